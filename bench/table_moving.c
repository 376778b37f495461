/* Sites that move or leave between queries, among islands. Every call after the load is timed on
 * its own, so all that the updates and queries set off counts. */
#include "divisors.h"
#include "report.h"
#include "timing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { TICKS = 20, QUERIES_PER_TICK = 200, QUERIES = TICKS * QUERIES_PER_TICK, MANY = 100000 };

/* In seconds: the sums over all queries and all updates, and the longest of either. */
typedef struct {
    double querying, updating, longest_call;
} costs;

typedef struct {
    const arena *region;
    pn_index *index;
    pn_point *sites, *queries;
    size_t count;
    pn_random random;
    pn_status status;
    double last_call;
    costs spent;
} run;

typedef struct {
    const char *key, *label;
    void (*play)(run *work);
    size_t sites;
    layout site_spread, query_spread;
    const char *update_label;
    size_t updates;
} workload;

static void after_call(run *work, double *sum, pn_status status) {
    double now = seconds_now();
    *sum += now - work->last_call;
    work->spent.longest_call = fmax(work->spent.longest_call, now - work->last_call);
    work->last_call = now;
    work->status = work->status == PN_OK ? status : work->status;
}

/* The id of the nearest site, or -1 if none can be reached. */
static int64_t ask(run *work, size_t query) {
    pn_neighbor nearest = {0};
    size_t found = 0;
    after_call(work, &work->spent.querying,
               pn_index_nearest(work->index, work->queries[query], 1, &nearest, &found));
    return found > 0 ? nearest.id : -1;
}

/* A step with the herd, or in another direction where that would end on land. */
static pn_point swim(run *work, pn_point site, double heading) {
    double length = (work->region->outline.high.x - work->region->outline.low.x) / 500;
    for (unsigned attempt = 0; attempt < 16; attempt++) {
        pn_point next = step_from(site, length, heading);
        if (pn_region_contains(work->region->built, next)) {
            return next;
        }
        heading = random_heading(&work->random);
    }
    return site;
}

static void play_herd(run *work) {
    double heading = random_heading(&work->random);
    for (size_t tick = 0; tick < TICKS && work->status == PN_OK; tick++) {
        for (size_t id = 0; id < work->count; id++) {
            work->sites[id] = swim(work, work->sites[id], heading);
        }
        work->last_call = seconds_now();
        for (size_t id = 0; id < work->count; id++) {
            after_call(work, &work->spent.updating,
                       pn_index_move(work->index, (int64_t)id, work->sites[id]));
        }
        for (size_t i = 0; i < QUERIES_PER_TICK; i++) {
            ask(work, tick * QUERIES_PER_TICK + i);
        }
    }
}

static void play_dispatch(run *work) {
    work->last_call = seconds_now();
    for (size_t query = 0; query < QUERIES && work->status == PN_OK; query++) {
        int64_t nearest = ask(work, query);
        if (nearest >= 0) {
            after_call(work, &work->spent.updating, pn_index_remove(work->index, nearest));
        }
    }
}

static const workload workloads[] = {
    {"herd", "Herd", play_herd, 10000, CLUSTER, UNIFORM, "Move", TICKS * 10000},
    {"herd-100k", "Herd of 100,000", play_herd, MANY, CLUSTER, UNIFORM, "Move", TICKS *MANY},
    {"dispatch", "Dispatch", play_dispatch, 10000, UNIFORM, CLUSTER, "Removal", QUERIES},
};

static pn_status load(run *work, pn_engine engine) {
    pn_update *updates = MUST_ALLOCATE(pn_update, work->count);
    for (size_t id = 0; id < work->count; id++) {
        updates[id] = (pn_update){PN_INSERT, (int64_t)id, work->sites[id]};
    }
    pn_index_options options = pn_index_defaults();
    options.engine = engine;
    pn_status status = pn_index_create(work->region->built, &options, &work->index);
    if (status == PN_OK) {
        status = pn_index_update(work->index, updates, work->count, NULL);
    }
    free(updates);
    return status;
}

/* Rounds make the same calls, so each figure in `best` is the least of any round. */
static pn_status run_round(const report *out, const workload *row, const arena *region,
                           costs *best) {
    run work = {.region = region, .count = row->sites, .random = {out->seed}};
    work.sites = arena_points(region, row->site_spread, row->sites, &work.random);
    work.queries = arena_points(region, row->query_spread, QUERIES, &work.random);
    work.status = load(&work, chosen_engine(out));
    row->play(&work);
    *best = (costs){fmin(best->querying, work.spent.querying),
                    fmin(best->updating, work.spent.updating),
                    fmin(best->longest_call, work.spent.longest_call)};
    pn_index_destroy(work.index);
    free(work.sites);
    free(work.queries);
    return work.status;
}

static void print_figure(report *out, const workload *row, const arena *region, const char *measure,
                         double ours, double divisor) {
    begin_row(out, row->label);
    text_cell(region->name);
    printf(" %-34s |", measure);
    microseconds_cell(ours);
    microseconds_cell(divisor);
    number_cell(ours / divisor);
    end_row();
}

static void print_workload(report *out, const workload *row, arena *region) {
    costs best = {INFINITY, INFINITY, INFINITY};
    pn_status status = arena_open(region, out->seed);
    double start = seconds_now();
    for (unsigned done = 0; status == PN_OK && has_another_round(out, done, start); done++) {
        status = run_round(out, row, region, &best);
    }
    if (status != PN_OK) {
        begin_row(out, row->label);
        text_cell(region->name);
        end_if_refused(out, status);
        return;
    }
    double query = kd_tree_query_seconds(region, UNIFORM, out->seed, out->rounds);
    print_figure(out, row, region, "Query", best.querying / QUERIES, query);
    print_figure(out, row, region, row->update_label, best.updating / (double)row->updates, query);
    print_figure(out, row, region, "Query with its share of updates",
                 (best.querying + best.updating) / QUERIES, query);

    pn_point *sites = arena_points(region, UNIFORM, MANY, &(pn_random){out->seed});
    print_figure(out, row, region, "Longest call, over kd-tree's build", best.longest_call,
                 kd_tree_build_seconds(sites, MANY, out->rounds));
    free(sites);
}

void print_moving(report *out) {
    begin_table(out, "Moving sites among islands: 4,000 queries",
                "Workload | Region | Measure | polynear, µs | nanoflann, µs | Ratio");
    for (size_t i = 0; i < sizeof workloads / sizeof *workloads; i++) {
        const workload *row = &workloads[i];
        for (size_t j = 0; j < out->arenas.count; j++) {
            arena *region = &out->arenas.items[j];
            if (region->kind == ISLANDS && row->sites <= out->most_sites &&
                is_listed(out->rows, row->key) && is_listed(out->regions, region->name)) {
                print_workload(out, row, region);
            }
        }
    }
}
