/* Every engine on the same workloads, beside the paper's bounds. */
#include "report.h"
#include "trial.h"

#include <math.h>
#include <stdio.h>

enum { ENGINES = PN_ENGINE_CUTTING + 1, SIZES = 3 };
static const size_t sizes[SIZES] = {1000, 10000, 100000};

/* Times are in seconds for one operation. All zeros is a case that was not run. */
typedef struct {
    double query, update, peer;
    double query_evaluations, update_evaluations;
    size_t updates, bytes;
} costs;

/* An amortized cost shows only over a long run, so this is a mean and not a best round. The run
 * is cut short after 0.4 s a round. */
static pn_status measure_updates(const report *out, trial *run, costs *cost) {
    uint64_t evaluations = trial_stats(run).distance_evaluations;
    pn_status status = PN_OK;
    double start = seconds_now();
    double elapsed = 0;
    while (status == PN_OK && run->updated < run->plan.updates && elapsed < 0.4 * out->rounds) {
        status = trial_update(run, 100);
        elapsed = seconds_now() - start;
    }
    cost->updates = run->updated;
    cost->update = elapsed / (double)run->updated;
    cost->update_evaluations =
        (double)(trial_stats(run).distance_evaluations - evaluations) / (double)run->updated;
    return status;
}

static pn_status measure_queries(const report *out, trial *run, costs *cost) {
    task peer = kd_tree_task(run);
    timing ours;
    timing theirs;
    pn_status status = time_tasks(out->rounds, nearest_task(run), &ours, &peer, &theirs);
    if (status != PN_OK) {
        return status;
    }
    /* Counted afterwards, so as to leave out what is built on first need. */
    size_t count = ours.operations < 1000 ? ours.operations : 1000;
    uint64_t evaluations = trial_stats(run).distance_evaluations;
    status = nearest_task(run).run(run, count);
    pn_index_stats stats = trial_stats(run);
    cost->query = ours.best;
    cost->peer = theirs.best;
    cost->query_evaluations = (double)(stats.distance_evaluations - evaluations) / (double)count;
    cost->bytes = stats.bytes;
    return status;
}

static costs print_case(report *out, pn_engine engine, arena *region, layout spread, size_t sites) {
    costs cost = {0};
    if (!is_listed(out->engines, pn_engine_name(engine)) || sites > out->most_sites ||
        !is_listed(out->regions, region->name)) {
        return cost;
    }
    bool grows = engine == PN_ENGINE_INSERT_ONLY;
    trial_plan plan = {.region = region,
                       .engine = engine,
                       .spread = spread,
                       .sites = sites,
                       .k = 1,
                       .updates = grows ? sites : 2 * sites,
                       .grows = grows,
                       .seed = out->seed};
    trial run;
    pn_status status = trial_start(&run, plan);
    status = status == PN_OK ? measure_queries(out, &run, &cost) : status;
    status = status == PN_OK ? measure_updates(out, &run, &cost) : status;
    begin_row(out, pn_engine_name(engine));
    text_cell(region->name);
    count_cell(region->outline.count);
    count_cell(sites);
    if (end_if_refused(out, status)) {
        cost = (costs){0};
    } else {
        size_t after_updates = trial_stats(&run).bytes;
        cost.bytes = !grows && after_updates > cost.bytes ? after_updates : cost.bytes;
        microseconds_cell(run.load_seconds / (double)sites);
        microseconds_cell(cost.query);
        number_cell(cost.query_evaluations);
        microseconds_cell(cost.update);
        number_cell(cost.update_evaluations);
        count_cell(cost.updates);
        count_cell(cost.bytes / sites);
        microseconds_cell(cost.peer);
        end_row();
    }
    trial_end(&run);
    return cost;
}

static bool begin_cases(report *out, const char *key, const char *title) {
    begin_table(out, title,
                "Engine | Region | m | n | Load, µs a site | Query, µs | Distances a query | "
                "Update, µs | Distances an update | Updates timed | Bytes a site | nanoflann, µs");
    return is_listed(out->rows, key);
}

static void print_bounds(report *out) {
    static const char *const bounds[ENGINES][2] = {
        [PN_ENGINE_GROUPS] = {"√n polylog n polylog m", "√n polylog n polylog m"},
        [PN_ENGINE_INSERT_ONLY] = {"log² n log² m", "log n log³ m, amortized"},
        [PN_ENGINE_OFFLINE] = {"log² n log² m", "log n log³ m, amortized"},
        [PN_ENGINE_CUTTING] = {"log² n log² m",
                               "insertion log⁵ n log m + log⁴ n log³ m, removal log⁷ n log m + "
                               "log⁶ n log³ m, amortized and expected"},
    };
    begin_table(out, "The paper's bounds, for n sites and m vertices", "Engine | Query | Update");
    for (pn_engine engine = PN_ENGINE_GROUPS; engine <= PN_ENGINE_CUTTING; engine++) {
        if (is_listed(out->rows, "bounds") && is_listed(out->engines, pn_engine_name(engine))) {
            begin_row(out, pn_engine_name(engine));
            text_cell(bounds[engine][0]);
            text_cell(bounds[engine][1]);
            end_row();
        }
    }
}

/* Prints nothing if a case behind the figure was not run. */
static void print_target(report *out, pn_engine engine, const char *label, double over,
                         double under, sense must_be, double required) {
    if (over > 0 && under > 0) {
        begin_row(out, pn_engine_name(engine));
        printf(" %-44s |", label);
        end_with_verdict(out, over / under, must_be, required, NAN);
    }
}

static void print_targets(report *out, costs circle[ENGINES][SIZES], const costs *americas) {
    begin_table(out, "Targets for the paper's engines",
                "Engine | Measure | Figure | Required | Goal | ");
    for (pn_engine engine = PN_ENGINE_INSERT_ONLY; engine <= PN_ENGINE_CUTTING; engine++) {
        const costs *few = &circle[engine][0];
        const costs *many = &circle[engine][SIZES - 1];
        bool cutting = engine == PN_ENGINE_CUTTING;
        print_target(out, engine, "Circle: query at 100,000 over 1,000 sites", many->query,
                     few->query, AT_MOST, cutting ? 8 : 6);
        if (cutting) {
            print_target(out, engine, "Circle: update at 100,000 over 1,000 sites", many->update,
                         few->update, AT_MOST, 30);
            print_target(out, engine, "Circle: GB at 100,000 sites", (double)many->bytes, 1e9,
                         AT_MOST, 4);
            print_target(out, engine, "americas: GB at 100,000 sites", (double)americas->bytes, 1e9,
                         AT_MOST, 4);
        } else {
            print_target(out, engine, "Circle: nanoflann over us at 100,000 sites", many->peer,
                         many->query, AT_LEAST, 20);
        }
    }
}

static void print_by_sites(report *out, arena *region, layout spread, costs cost[ENGINES][SIZES]) {
    for (pn_engine engine = PN_ENGINE_AUTO; engine <= PN_ENGINE_CUTTING; engine++) {
        for (size_t i = 0; i < SIZES; i++) {
            cost[engine][i] = print_case(out, engine, region, spread, sizes[i]);
        }
    }
}

static void print_by_vertices(report *out) {
    for (pn_engine engine = PN_ENGINE_AUTO; engine <= PN_ENGINE_CUTTING; engine++) {
        for (size_t i = 0; i < SIZES; i++) {
            arena coast = arena_fractal(out->seed, sizes[i]);
            print_case(out, engine, &coast, UNIFORM, 10000);
            arena_close(&coast);
        }
    }
}

static void print_by_region(report *out, layout spread) {
    for (size_t i = 0; i < out->arenas.count; i++) {
        arena *region = &out->arenas.items[i];
        for (pn_engine engine = PN_ENGINE_AUTO; engine <= PN_ENGINE_CUTTING; engine++) {
            if (region->kind != ISLANDS) {
                print_case(out, engine, region, spread, 10000);
            }
        }
    }
}

void print_engines(report *out) {
    costs americas[ENGINES][SIZES] = {0};
    costs circle[ENGINES][SIZES] = {0};
    print_bounds(out);
    if (begin_cases(out, "sites", "Engines as the sites grow")) {
        print_by_sites(out, catalog_find(&out->arenas, "americas"), UNIFORM, americas);
    }
    if (begin_cases(out, "vertices", "Engines as the region grows")) {
        print_by_vertices(out);
    }
    if (begin_cases(out, "circle", "Engines with sites on a circle and queries at its centre")) {
        arena square = arena_square();
        print_by_sites(out, &square, CIRCLE, circle);
        arena_close(&square);
    }
    if (begin_cases(out, "10k", "Engines on each region, with uniform sites")) {
        print_by_region(out, UNIFORM);
    }
    if (begin_cases(out, "cluster", "Engines on each region, with a cluster of sites")) {
        print_by_region(out, CLUSTER);
    }
    print_targets(out, circle, &americas[PN_ENGINE_CUTTING][SIZES - 1]);
}
