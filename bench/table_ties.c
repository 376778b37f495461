/* Where pruning fails: how the mean step grows from 1,000 to 100,000 sites, and the longest call.
 * A run is timed from its first query, so all that the index builds for the queries counts. */
#include "divisors.h"
#include "peers.h"
#include "report.h"
#include "support/ties.h"
#include "timing.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { FEW = 1000, MANY = 100000, STEPS = 200000, STEPS_PER_UPDATE = 100 };

typedef struct {
    const char *key, *label;
    ties family;
    size_t k;
    double required, goal; /* for the growth; NaN if there is none */
} workload;

/* No bound follows the rough circle closely, so there `auto` needs its envelopes. */
static const workload workloads[] = {
    {"circle", "Circle", {.kind = TIES_CIRCLE}, 1, 4, 2},
    {"circle-ten", "Circle, 10 nearest", {.kind = TIES_CIRCLE}, 10, 8, 3},
    {"arc", "Arc", {.kind = TIES_ARC}, 1, 8, 2},
    {"shore", "Shore", {.kind = TIES_SHORE}, 1, 8, 3},
    {"rough", "Rough circle", {.kind = TIES_CIRCLE, .jitter = 0.01}, 1, NAN, NAN},
};

typedef struct {
    const workload *row;
    pn_index *index;
    pn_update *sites;
    size_t count;
    pn_point *queries;
    pn_status status;
    double last_call, longest_call;
} run;

/* Times are in seconds. */
typedef struct {
    double load, step, churned_step, longest_call, kd_tree_build;
    pn_index_stats stats;
} result;

static void after_call(run *work, pn_status status) {
    double now = seconds_now();
    work->longest_call = fmax(work->longest_call, now - work->last_call);
    work->last_call = now;
    work->status = work->status == PN_OK ? status : work->status;
}

static int64_t ask(run *work, size_t step) {
    pn_neighbor neighbors[MOST_NEIGHBORS] = {{0}};
    size_t found = 0;
    after_call(work, pn_index_nearest(work->index, work->queries[step % STEPS], work->row->k,
                                      neighbors, &found));
    return neighbors[0].id;
}

static void put_back(run *work, int64_t id) {
    after_call(work, pn_index_remove(work->index, id));
    after_call(work, pn_index_insert(work->index, id, work->sites[id].site));
}

static double mean_step(run *work) {
    double start = work->last_call = seconds_now();
    for (size_t step = 1; step <= STEPS && work->status == PN_OK; step++) {
        int64_t nearest = ask(work, step);
        if (step % STEPS_PER_UPDATE == 0) {
            put_back(work, nearest);
        }
    }
    return (seconds_now() - start) / STEPS;
}

/* As many random sites are removed and inserted again as there are, with a query after each. */
static void churn(run *work, pn_random *random) {
    for (size_t step = 0; step < work->count && work->status == PN_OK; step++) {
        put_back(work, pn_random_below(random, (uint32_t)work->count));
        ask(work, step);
    }
}

static double time_kd_tree(const run *work, unsigned rounds) {
    pn_point *points = MUST_ALLOCATE(pn_point, work->count);
    for (size_t id = 0; id < work->count; id++) {
        points[id] = work->sites[id].site;
    }
    double best = kd_tree_build_seconds(points, work->count, rounds);
    free(points);
    return best;
}

static pn_status measure(const report *out, const workload *row, const pn_region *region,
                         pn_engine engine, size_t count, result *figures) {
    pn_random random = {out->seed};
    run work = {.row = row,
                .sites = ties_sites(&row->family, region, count, &random),
                .count = count,
                .queries = MUST_ALLOCATE(pn_point, STEPS)};
    for (size_t step = 0; step < STEPS; step++) {
        work.queries[step] = ties_query(&row->family, region, &random);
    }
    pn_index_options options = pn_index_defaults();
    options.engine = engine;
    double start = seconds_now();
    work.status = pn_index_create(region, &options, &work.index);
    if (work.status == PN_OK) {
        work.status = pn_index_update(work.index, work.sites, count, NULL);
    }
    *figures = (result){.load = seconds_now() - start, .stats.size = sizeof figures->stats};
    figures->step = mean_step(&work);
    churn(&work, &random);
    figures->churned_step = mean_step(&work);
    figures->longest_call = work.longest_call;
    figures->kd_tree_build = time_kd_tree(&work, out->rounds);
    pn_index_get_stats(work.index, &figures->stats);
    pn_index_destroy(work.index);
    free(work.sites);
    free(work.queries);
    return work.status;
}

static void begin_figure(report *out, const workload *row, pn_engine engine, const char *measure) {
    begin_row(out, row->label);
    text_cell(pn_engine_name(engine));
    printf(" %-26s |", measure);
}

static void end_figure(report *out, double figure, double required, double goal) {
    if (!isnan(required)) {
        end_with_verdict(out, figure, AT_MOST, required, goal);
        return;
    }
    number_cell(figure);
    number_cell(NAN);
    number_cell(NAN);
    fputs(" |", stdout);
    end_row();
}

static void print_workload(report *out, const workload *row, const pn_region *region,
                           pn_engine engine) {
    result few = {0};
    result many = {0};
    pn_status status = measure(out, row, region, engine, FEW, &few);
    status = status == PN_OK ? measure(out, row, region, engine, MANY, &many) : status;
    begin_figure(out, row, engine, "Growth");
    if (end_if_refused(out, status)) {
        return;
    }
    printf(" %.3g µs over %.3g µs, after a load of %.2g s |", 1e6 * many.step, 1e6 * few.step,
           many.load);
    end_figure(out, many.step / few.step, row->required, row->goal);

    begin_figure(out, row, engine, "Growth after churn");
    printf(" %.3g µs over %.3g µs; %zu bytes a site, %" PRIu64 " structures dropped |",
           1e6 * many.churned_step, 1e6 * few.churned_step, many.stats.bytes / MANY,
           few.stats.dropped_structures + many.stats.dropped_structures);
    end_figure(out, many.churned_step / few.churned_step, NAN, NAN);

    /* Only `auto` spreads its building. */
    begin_figure(out, row, engine, "Longest call, over kd-tree");
    double longest = fmax(few.longest_call, many.longest_call);
    printf(" %.3g ms over %.3g ms to build |", 1e3 * longest, 1e3 * many.kd_tree_build);
    end_figure(out, longest / many.kd_tree_build, engine == PN_ENGINE_AUTO ? 2 : NAN, 0.1);
}

void print_ties(report *out) {
    begin_table(out, "Where pruning fails: 100,000 sites over 1,000",
                "Workload | Engine | Measure | Detail | Figure | Required | Goal | ");
    for (size_t i = 0; i < sizeof workloads / sizeof *workloads; i++) {
        const workload *row = &workloads[i];
        if (!is_listed(out->rows, row->key) || out->regions || out->most_sites < MANY) {
            continue;
        }
        shape outline = ties_outline(&row->family);
        pn_region *region = NULL;
        pn_region_create(outline.rings, outline.ring_count, NULL, &region, NULL);
        print_workload(out, row, region, chosen_engine(out));
        pn_region_destroy(region);
        shape_free(&outline);
    }
}
