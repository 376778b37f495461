/* An engine's life, and its share of updates and queries. Only a batch's net effect reaches the
 * dividers, in one pass, so loading n sites builds each subset once. */
#include "paper/engines/answer.h"
#include "paper/engines/auto.h"

#include <sched.h>

/* Chosen on the benchmark's circle and coasts. */
static const pn_engine_tuning default_tuning = {.leaf = 32,
                                                .flat = 8,
                                                .unranked = 64,
                                                .patience = 512,
                                                .wake_price = 32,
                                                .build_price = 512,
                                                .query_price = 80,
                                                .stint = 1 << 15,
                                                .envelope = PN_ENVELOPE_TUNING};

static const pn_store_type *store_type_of(pn_engine engine) {
    switch (engine) {
    case PN_ENGINE_GROUPS:
        return &pn_groups_store;
    case PN_ENGINE_INSERT_ONLY:
        return &pn_insert_only_store;
    case PN_ENGINE_OFFLINE:
        return &pn_offline_store;
    default:
        return &pn_cutting_store;
    }
}

static bool is_eager(const pn_engines *engines) {
    return engines->engine != PN_ENGINE_AUTO && engines->engine != PN_ENGINE_SEARCH;
}

static bool raise_dividers(pn_engines *engines) {
    engines->dividers =
        pn_divider_tree_create(engines->region, &engines->common, false, &engines->work);
    return engines->dividers != NULL;
}

static pn_status start_eager(pn_engines *engines, const pn_index_options *options) {
    const pn_mesh *mesh = &engines->region->mesh;
    for (uint32_t part = 0; part < mesh->part_count; part++) {
        if (mesh->parts[part].hole_count > 0) {
            return PN_UNSUPPORTED;
        }
    }
    if (engines->engine == PN_ENGINE_OFFLINE) {
        pn_status status = pn_schedule_read(&engines->schedule, engines->region, options->schedule,
                                            options->schedule_count);
        if (status != PN_OK) {
            return status;
        }
        engines->common.deaths = PN_ALLOCATE(uint32_t, engines->schedule.most_slots);
        if (!engines->common.deaths) {
            return PN_NO_MEMORY;
        }
    }
    return raise_dividers(engines) ? PN_OK : PN_NO_MEMORY;
}

pn_status pn_engines_create(const pn_region *region, const pn_sites *sites,
                            const pn_index_options *options, pn_engines **engines) {
    pn_engines *made = *engines = PN_ALLOCATE_ZEROED(pn_engines, 1);
    if (!made) {
        return PN_NO_MEMORY;
    }
    /* The paper's structures are planar, so on a curved chart `auto` only searches. */
    made->engine = pn_is_curved(&region->mesh.chart) ? PN_ENGINE_SEARCH : options->engine;
    made->region = region;
    made->common = (pn_common){
        .type = store_type_of(options->engine), .tuning = default_tuning, .sites = sites};
    return is_eager(made) ? start_eager(made, options) : PN_OK;
}

static void forget_batch(pn_engines *engines) {
    for (size_t index = 0; index < engines->touched.count; index++) {
        engines->common.news.items[engines->touched.items[index]] = PN_UNTOUCHED;
    }
    engines->touched.count = engines->removed.count = engines->added.count = 0;
    const size_t small = 64;
    pn_shrink(&engines->touched.items, &engines->touched.capacity, small, sizeof(uint32_t));
    pn_shrink(&engines->removed.items, &engines->removed.capacity, small, sizeof(pn_ranked_site));
    pn_shrink(&engines->added.items, &engines->added.capacity, small, sizeof(pn_ranked_site));
}

void pn_engines_drop_dividers(pn_engines *engines) {
    pn_auto_unlist(engines);
    pn_divider_tree_destroy(engines->dividers);
    engines->dividers = NULL;
    forget_batch(engines);
    engines->idle_updates = 0;
}

void pn_engines_destroy(pn_engines *engines) {
    if (engines) {
        pn_divider_tree_destroy(engines->dividers);
        pn_schedule_free(&engines->schedule);
        free(engines->common.deaths);
        free(engines->common.news.items);
        free(engines->touched.items);
        free(engines->removed.items);
        free(engines->added.items);
        free(engines);
    }
}

void pn_engines_tally(pn_engines *engines, pn_index_stats *stats) {
    while (!pn_auto_enter(engines)) {
        sched_yield();
    }
    const pn_work *work = &engines->work;
    stats->bytes +=
        sizeof *engines + (engines->dividers ? pn_divider_tree_bytes(engines->dividers) : 0) +
        engines->schedule.count * (sizeof(pn_update) + sizeof(uint32_t)) +
        engines->schedule.most_slots * sizeof(uint32_t) + PN_BYTES(engines->common.news);
    stats->distance_evaluations += work->evaluations;
    stats->forests_built += work->forests + atomic_load(&engines->forests_built);
    stats->rebuilds += work->rebuilds + work->merges;
    stats->dropped_structures += work->dropped + atomic_load(&engines->dropped);
    pn_auto_leave(engines);
}

/* ---- Updates -------------------------------------------------------------------------------- */

pn_status pn_engines_admit(const pn_engines *engines, const pn_update *update, size_t row) {
    if (engines->engine == PN_ENGINE_INSERT_ONLY) {
        return update->kind == PN_REMOVE || update->kind == PN_MOVE ? PN_UNSUPPORTED : PN_OK;
    }
    return engines->engine != PN_ENGINE_OFFLINE ||
                   pn_schedule_has(&engines->schedule, engines->common.time + row, update)
               ? PN_OK
               : PN_OFF_SCHEDULE;
}

static bool note(pn_engines *engines, const pn_divider_tree *dividers, uint32_t slot,
                 pn_slot_news news) {
    pn_common *common = &engines->common;
    while (common->news.count <= slot) {
        if (!PN_PUSH(common->news, PN_UNTOUCHED)) {
            return false;
        }
    }
    if (common->news.items[slot] == PN_UNTOUCHED &&
        !(PN_PUSH(engines->touched, slot) &&
          (news == PN_FILLED ||
           PN_PUSH(engines->removed, pn_ranked_site_in(common, &dividers->local, slot))))) {
        return false;
    }
    common->news.items[slot] = (uint8_t)news;
    return true;
}

void pn_engines_add(pn_engines *engines, uint32_t slot, size_t row) {
    if (engines->common.deaths) {
        engines->common.deaths[slot] = engines->schedule.deaths[engines->common.time + row];
    }
    const pn_divider_tree *dividers = engines->dividers;
    if (dividers && !note(engines, dividers, slot, PN_FILLED)) {
        pn_engines_drop_dividers(engines);
    }
}

void pn_engines_drop(pn_engines *engines, uint32_t slot) {
    const pn_divider_tree *dividers = engines->dividers;
    if (dividers && !note(engines, dividers, slot, PN_EMPTIED)) {
        pn_engines_drop_dividers(engines);
    }
}

static bool apply_batch(pn_engines *engines, pn_divider_tree *dividers) {
    const pn_common *common = &engines->common;
    for (size_t index = 0; index < engines->touched.count; index++) {
        uint32_t slot = engines->touched.items[index];
        if (common->news.items[slot] == PN_FILLED &&
            !PN_PUSH(engines->added, pn_ranked_site_in(common, &dividers->local, slot))) {
            return false;
        }
    }
    pn_change change = {engines->removed.items, engines->added.items, engines->removed.count,
                        engines->added.count};
    if (!is_eager(engines)) {
        pn_auto_unlist(engines);
        pn_work_allow(&engines->work, pn_auto_stint(engines));
    }
    return pn_divider_tree_update(dividers, &change, &engines->work);
}

/* `auto` keeps its dividers up for as many updates as would build them anew. */
static bool is_wanted(pn_engines *engines, size_t row_count) {
    if (atomic_load(&engines->was_in_demand)) {
        atomic_store(&engines->was_in_demand, false);
        engines->idle_updates = 0;
    }
    engines->idle_updates += row_count;
    return is_eager(engines) || engines->idle_updates <= engines->common.sites->used_slots;
}

void pn_engines_settle(pn_engines *engines, size_t row_count) {
    engines->common.time += row_count;
    pn_divider_tree *dividers = engines->dividers;
    if (!dividers) {
        if (is_eager(engines)) {
            engines->work.rebuilds += raise_dividers(engines);
        }
    } else if (is_wanted(engines, row_count) && apply_batch(engines, dividers)) {
        forget_batch(engines);
    } else {
        pn_engines_drop_dividers(engines);
    }
}

/* ---- Queries -------------------------------------------------------------------------------- */

uint64_t pn_engines_patience(const pn_engines *engines) {
    if (engines->engine == PN_ENGINE_SEARCH) {
        return UINT64_MAX;
    }
    return engines->engine == PN_ENGINE_AUTO ? engines->common.tuning.patience : 0;
}

bool pn_engines_may_adapt(const pn_engines *engines) { return engines->engine == PN_ENGINE_AUTO; }

bool pn_engines_answer(pn_engines *engines, pn_query *query) {
    if (engines->engine == PN_ENGINE_AUTO) {
        return pn_auto_answer(engines, query);
    }
    if (!engines->dividers) {
        return false;
    }
    pn_walk walk;
    pn_walk_start(&walk, engines->dividers, query);
    pn_walk_ask_leaf(&walk);
    for (size_t index = walk.path.count; index-- > 0;) {
        pn_walk_ask(&walk, walk.path.subsets[index]);
    }
    pn_walk_finish(&walk);
    if (walk.work.forests + walk.work.dropped > 0) {
        atomic_fetch_add(&engines->forests_built, walk.work.forests);
        atomic_fetch_add(&engines->dropped, walk.work.dropped);
    }
    return true;
}
