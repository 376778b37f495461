/* An engine's side of a query: the walk over the walls above it, and for `auto`, the accounts that
 * decide what is worth building. */
#include "engines/state.h"

uint64_t pn_engines_patience(const pn_engines *engines, size_t k) {
    if (engines->engine == PN_ENGINE_SEARCH || (k > 1 && !engines->common.keeper->find_several)) {
        return UINT64_MAX;
    }
    return engines->engine == PN_ENGINE_AUTO ? engines->common.tuning.patience : 0;
}

typedef struct {
    const pn_skeleton *skeleton;
    pn_ranked place;
    pn_outlook outlook;
    pn_work work;
} walk;

static void start_walk(walk *way, const pn_skeleton *skeleton, const pn_query *query) {
    way->skeleton = skeleton;
    way->place = pn_stage_place(&skeleton->stage, query->place);
    way->work = (pn_work){0};
    pn_skeleton_look(skeleton, query->source.part, way->place, &way->outlook);
}

/* Sets up the query before a half. False if the wall alone is too far for its sites to matter. */
static bool face(walk *way, const pn_half *half, const pn_query *query, pn_scene *scene,
                 pn_spot *spot) {
    double wanted = pn_wanted_height(&way->skeleton->stage, query);
    if (pn_wall_gap(&half->wall, way->place.point) >= wanted) {
        return false;
    }
    *scene = pn_scene_at(&way->skeleton->stage, &half->wall, &way->work);
    *spot = pn_spot_at(scene, way->place);
    return spot->funnel.lead + pn_wall_gap(&half->wall, spot->funnel.apex) < wanted;
}

static bool is_missed(walk *way, pn_half *half, const pn_query *query) {
    pn_scene scene;
    pn_spot spot;
    return !atomic_load(&half->store) && face(way, half, query, &scene, &spot);
}

/* False if the half's nearest site is just past the radius, where it may hide one just within. */
static bool ask(walk *way, pn_half *half, const void *store, pn_query *query) {
    const pn_common *common = way->skeleton->common;
    pn_scene scene;
    pn_spot spot;
    if (!face(way, half, query, &scene, &spot)) {
        return true;
    }
    if (way->skeleton->is_lazy) {
        atomic_fetch_add_explicit(&half->credit, half->count, memory_order_relaxed);
    }
    if (query->found.k > 1) {
        common->keeper->find_several(store, common, &scene, &spot, query);
        return true;
    }
    pn_lowest lowest = {pn_wanted_height(scene.stage, query), PN_NONE};
    common->keeper->find_lowest(store, &scene, &spot, &lowest);
    return lowest.slot == PN_NONE ||
           pn_query_try(query, lowest.slot).length <= query->found.radius || query->found.count > 0;
}

static void count_builds(pn_engines *engines, const pn_work *work) {
    if (work->forests > 0) {
        atomic_fetch_add_explicit(&engines->built_forests, work->forests, memory_order_relaxed);
    }
}

bool pn_engines_answer(pn_engines *engines, pn_query *query) {
    const pn_skeleton *skeleton = atomic_load(&engines->skeleton);
    if (!skeleton) {
        return false;
    }
    if (!atomic_load_explicit(&engines->was_asked, memory_order_relaxed)) {
        atomic_store_explicit(&engines->was_asked, true, memory_order_relaxed);
    }
    walk way;
    start_walk(&way, skeleton, query);
    for (size_t index = 0; index < way.outlook.leaf->slots.count; index++) {
        pn_query_try(query, way.outlook.leaf->slots.items[index]);
    }
    bool answered = true;
    size_t unbuilt = way.outlook.count;
    for (size_t index = way.outlook.count; answered && index-- > 0;) {
        pn_half *half = way.outlook.halves[index];
        const void *store = atomic_load(&half->store);
        if (store) {
            answered = ask(&way, half, store, query);
        } else {
            way.outlook.halves[--unbuilt] = half;
        }
    }
    /* The halves without a store come last, when the most can be ruled out. */
    for (; answered && unbuilt < way.outlook.count; unbuilt++) {
        pn_scene scene;
        pn_spot spot;
        answered = !face(&way, way.outlook.halves[unbuilt], query, &scene, &spot);
    }
    query->evaluations += way.work.evaluations;
    count_builds(engines, &way.work);
    if (!answered) {
        pn_shortlist_restart(&query->found, pn_shortlist_reach(&query->found));
    }
    return answered;
}

static void pay(pn_engines *engines, pn_half *half, uint64_t amount) {
    uint64_t credit = amount + atomic_fetch_add(&half->credit, amount);
    if (credit >= pn_half_price(half, &engines->common.tuning) &&
        !atomic_exchange(&half->is_due, true)) {
        half->next_due = atomic_load(&engines->due);
        while (!atomic_compare_exchange_weak(&engines->due, &half->next_due, half)) {
        }
    }
}

/* The query needed all the halves that it missed, so they share its cost by their prices. */
static void pay_missed(pn_engines *engines, const pn_skeleton *skeleton, const pn_query *query) {
    const pn_engine_tuning *tuning = &engines->common.tuning;
    walk way;
    start_walk(&way, skeleton, query);
    pn_half **halves = way.outlook.halves;
    size_t missed = 0;
    uint64_t total = 0;
    for (size_t index = 0; index < way.outlook.count; index++) {
        if (is_missed(&way, halves[index], query)) {
            total += pn_half_price(halves[index], tuning);
            halves[missed++] = halves[index];
        }
    }
    for (size_t index = 0; index < missed; index++) {
        double share = (double)pn_half_price(halves[index], tuning) / (double)total;
        pay(engines, halves[index], 1 + (uint64_t)(share * (double)query->evaluations));
    }
}

void pn_engines_charge(pn_engines *engines, const pn_query *query) {
    if (engines->engine != PN_ENGINE_AUTO) {
        return;
    }
    const pn_skeleton *skeleton = atomic_load(&engines->skeleton);
    if (skeleton) {
        pay_missed(engines, skeleton, query);
    } else if (query->evaluations + atomic_fetch_add(&engines->hard_cost, query->evaluations) >=
               (uint64_t)engines->common.tuning.wake_price * engines->common.sites->used_slots) {
        atomic_store(&engines->is_due, true);
    }
}

static void wake(pn_engines *engines, pn_work *work) {
    pn_skeleton *skeleton = pn_skeleton_create(engines->region, &engines->common, true, work);
    atomic_store(&engines->skeleton, skeleton);
    if (!skeleton) {
        atomic_store(&engines->hard_cost, 0);
        atomic_store(&engines->is_waking, false);
    }
}

void pn_engines_review(pn_engines *engines) {
    if (!atomic_load(&engines->is_due) && !atomic_load(&engines->due)) {
        return;
    }
    pn_work work = {0};
    if (atomic_exchange(&engines->is_due, false) && !atomic_exchange(&engines->is_waking, true)) {
        wake(engines, &work);
    }
    for (pn_half *half = atomic_exchange(&engines->due, NULL); half;) {
        pn_half *next = half->next_due;
        pn_skeleton_build_half(atomic_load(&engines->skeleton), half, &work);
        half = next;
    }
    atomic_fetch_add(&engines->built_evaluations, work.evaluations);
    count_builds(engines, &work);
}
