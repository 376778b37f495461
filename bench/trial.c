#include "trial.h"

#include <stdlib.h>

/* A prime, so that the script does not fall into step with the sites. */
enum { SPARE_PLACES = 100003 };

/* The load, and then the script. */
static pn_update update_at(const trial *run, size_t step) {
    size_t sites = run->plan.sites;
    if (step < sites || run->plan.grows) {
        return (pn_update){PN_INSERT, (int64_t)step, run->sites[step % (sites + SPARE_PLACES)]};
    }
    size_t pair = (step - sites) / 2;
    int64_t id = (int64_t)(((pn_scramble(pair) >> 32) * sites) >> 32);
    if ((step - sites) % 2 == 0) {
        return (pn_update){PN_REMOVE, id, {0, 0}};
    }
    return (pn_update){PN_INSERT, id, run->sites[sites + pair % SPARE_PLACES]};
}

static pn_status load(trial *run) {
    pn_index_options options = pn_index_defaults();
    options.engine = run->plan.engine;
    bool scheduled = options.engine == PN_ENGINE_OFFLINE;
    size_t count = run->plan.sites + (scheduled ? run->plan.updates : 0);
    pn_update *updates = MUST_ALLOCATE(pn_update, count);
    for (size_t i = 0; i < count; i++) {
        updates[i] = update_at(run, i);
    }
    if (scheduled) {
        options.schedule = updates;
        options.schedule_count = count;
    }
    double start = seconds_now();
    pn_status status = pn_index_create(run->plan.region->built, &options, &run->index);
    if (status == PN_OK) {
        status = pn_index_update(run->index, updates, run->plan.sites, NULL);
    }
    run->load_seconds = seconds_now() - start;
    free(updates);
    return status;
}

pn_status trial_start(trial *run, trial_plan plan) {
    *run = (trial){.plan = plan};
    pn_status status = arena_open(plan.region, plan.seed);
    if (status != PN_OK) {
        return status;
    }
    pn_random random = {plan.seed};
    run->queries = arena_points(plan.region, plan.spread == CIRCLE ? CIRCLE_CENTRE : UNIFORM,
                                2 * QUERY_COUNT, &random);
    size_t spare = plan.updates > 0 ? SPARE_PLACES : 0;
    run->sites = arena_points(plan.region, plan.spread, plan.sites + spare, &random);
    return load(run);
}

void trial_end(trial *run) {
    kd_tree_destroy(run->peer);
    pn_index_destroy(run->index);
    free(run->sites);
    free(run->queries);
}

pn_index_stats trial_stats(const trial *run) {
    pn_index_stats stats = {.size = sizeof stats};
    pn_index_get_stats(run->index, &stats);
    return stats;
}

size_t region_bytes(const arena *region) {
    pn_region_stats stats = {.size = sizeof stats};
    pn_region_get_stats(region->built, &stats);
    return stats.bytes;
}

pn_status trial_update(trial *run, size_t count) {
    pn_status status = PN_OK;
    for (size_t i = 0; i < count && status == PN_OK; i++) {
        pn_update update = update_at(run, run->plan.sites + run->updated++);
        status = update.kind == PN_REMOVE ? pn_index_remove(run->index, update.id)
                                          : pn_index_insert(run->index, update.id, update.site);
    }
    return status;
}

/* ---- Tasks ---------------------------------------------------------------------------------- */

static pn_status run_distance(void *context, size_t count) {
    const trial *run = context;
    const pn_region *region = run->plan.region->built;
    pn_status status = PN_OK;
    for (size_t i = 0; i < count && status == PN_OK; i++) {
        double distance = 0;

        status =
            pn_region_distance(region, run->queries[i], run->queries[QUERY_COUNT + i], &distance);
    }
    return status;
}

static pn_status run_nearest(void *context, size_t count) {
    const trial *run = context;
    pn_neighbor neighbors[MOST_NEIGHBORS];
    pn_status status = PN_OK;
    for (size_t i = 0; i < count && status == PN_OK; i++) {
        size_t found = 0;
        status = pn_index_nearest(run->index, run->queries[i], run->plan.k, neighbors, &found);
    }
    return status;
}

static pn_status run_churn(void *context, size_t count) { return trial_update(context, 2 * count); }

static pn_status run_kd_tree(void *context, size_t count) {
    const trial *run = context;
    kd_tree_query(run->peer, run->queries, count, run->plan.k);
    return PN_OK;
}

static pn_status run_build(void *context, size_t count) {
    const arena *source = context;
    const shape *outline = &source->outline;
    pn_region_options options = arena_options(source);
    pn_status status = PN_OK;
    for (size_t i = 0; i < count && status == PN_OK; i++) {
        pn_region *region = NULL;
        status = pn_region_create(outline->rings, outline->ring_count, &options, &region, NULL);
        pn_region_destroy(region);
    }
    return status;
}

static pn_status run_cgal(void *context, size_t count) {
    const shape *outline = context;
    for (size_t i = 0; i < count; i++) {
        cgal_triangulate(outline->rings, outline->ring_count);
    }
    return PN_OK;
}

task distance_task(trial *run) { return (task){run_distance, run, 20, QUERY_COUNT}; }
task nearest_task(trial *run) { return (task){run_nearest, run, 20, QUERY_COUNT}; }
task churn_task(trial *run) { return (task){run_churn, run, 20, QUERY_COUNT}; }
task build_task(arena *region) { return (task){run_build, region, 1, 1}; }
task cgal_task(arena *region) { return (task){run_cgal, &region->outline, 1, 1}; }

task kd_tree_task(trial *run) {
    if (!run->peer) {
        run->peer = kd_tree_create(run->sites, run->plan.sites);
    }
    return (task){run_kd_tree, run, 20, QUERY_COUNT};
}

size_t churn_updates(unsigned rounds) { return ((size_t)rounds + 2) * 2 * QUERY_COUNT; }
