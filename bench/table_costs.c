/* Building, memory and threads. */
#include "report.h"
#include "trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MILLION = 1000000 };

static bool begin_if_chosen(report *out, const char *key, const char *label, const char *region,
                            size_t sites) {
    if (!is_listed(out->rows, key) || !is_listed(out->regions, region) || sites > out->most_sites) {
        return false;
    }
    begin_row(out, label);
    text_cell(region);
    return true;
}

static trial_plan plan_for(const report *out, arena *region, layout spread, size_t sites) {
    return (trial_plan){.region = region,
                        .engine = chosen_engine(out),
                        .spread = spread,
                        .sites = sites,
                        .k = 1,
                        .seed = out->seed};
}

static void print_build(report *out, arena *region) {
    if (!begin_if_chosen(out, "build", "Build, over CGAL", region->name, 0) ||
        end_if_refused(out, arena_open(region, out->seed))) {
        return;
    }
    task cgal = cgal_task(region);
    timing ours;
    timing theirs;
    if (!end_if_refused(out, time_tasks(out->rounds, build_task(region), &ours, &cgal, &theirs))) {
        printf(" %.1f ms, CGAL %.1f ms; %zu vertices, %zu bytes each |", 1e3 * ours.best,
               1e3 * theirs.best, region->outline.count,
               region_bytes(region) / region->outline.count);
        bool islands = region->kind == ISLANDS;
        end_with_verdict(out, ours.best / theirs.best, AT_MOST, islands ? 100 : 5,
                         islands ? 20 : 1.5);
    }
}

static void print_vertex_bytes(report *out) {
    if (!begin_if_chosen(out, "bytes", "Bytes per vertex", "fractal", 0)) {
        return;
    }
    arena coast = arena_fractal(out->seed, MILLION);
    double start = seconds_now();
    if (!end_if_refused(out, arena_open(&coast, out->seed))) {
        printf(" 1,000,000 vertices, built in %.2f s |", seconds_now() - start);
        end_with_verdict(out, (double)region_bytes(&coast) / MILLION, AT_MOST, 500, 150);
    }
    arena_close(&coast);
}

static void print_site_bytes(report *out, arena *region) {
    if (!begin_if_chosen(out, "bytes", "Bytes per site", region->name, MILLION)) {
        return;
    }
    trial run;
    if (!end_if_refused(out, trial_start(&run, plan_for(out, region, UNIFORM, MILLION))) &&
        !end_if_refused(out, nearest_task(&run).run(&run, QUERY_COUNT))) {
        printf(" 1,000,000 sites, loaded in %.2f s |", run.load_seconds);
        end_with_verdict(out, (double)trial_stats(&run).bytes / MILLION, AT_MOST, 150, 64);
    }
    trial_end(&run);
}

typedef struct {
    const trial *run;
    unsigned threads;
    pn_neighbor *neighbors;
    size_t *found;
} batch;

static pn_status run_batch(void *context, size_t count) {
    const batch *work = context;
    return pn_index_nearest_many(work->run->index, work->run->queries, count, INFINITY, 1,
                                 work->threads, work->neighbors, work->found, NULL);
}

static void print_threads(report *out, arena *region) {
    if (!begin_if_chosen(out, "threads", "Two-thread speed-up", region->name, 10000)) {
        return;
    }
    trial run;
    size_t count = 2 * QUERY_COUNT;
    batch alone = {&run, 1, MUST_ALLOCATE(pn_neighbor, count), MUST_ALLOCATE(size_t, count)};
    batch shared = {&run, 2, alone.neighbors, alone.found};
    task on_one = {run_batch, &alone, count, count};
    task on_two = {run_batch, &shared, count, count};
    timing one;
    timing two;
    if (!end_if_refused(out, trial_start(&run, plan_for(out, region, UNIFORM, 10000))) &&
        !end_if_refused(out, time_tasks(2 * out->rounds, on_one, &one, &on_two, &two))) {
        printf(" nearest of 10,000: %.3g µs, then %.3g µs |", 1e6 * one.best, 1e6 * two.best);
        end_with_verdict(out, one.best / two.best, AT_LEAST, 1.7, 1.95);
    }
    trial_end(&run);
    free(alone.neighbors);
    free(alone.found);
}

void print_costs(report *out) {
    begin_table(out, "Building, memory and threads",
                "Measure | Region | Detail | Figure | Required | Goal | ");
    for (size_t i = 0; i < out->arenas.count; i++) {
        if (out->arenas.items[i].kind != SEA) {
            print_build(out, &out->arenas.items[i]);
        }
    }
    arena *americas = catalog_find(&out->arenas, "americas");
    print_vertex_bytes(out);
    print_site_bytes(out, americas);
    print_threads(out, americas);
}
