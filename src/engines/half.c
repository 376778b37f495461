#include "engines/half.h"

/* An update costs about as much as building so many sites, since merges build each again. */
enum { BUILDS_PER_UPDATE = 3 };

static uint64_t price_of_site(const pn_half *half, const pn_engine_tuning *tuning) {
    return half->count > tuning->envelope.scanned ? tuning->build_price : 1;
}

uint64_t pn_half_price(const pn_half *half, const pn_engine_tuning *tuning) {
    return half->count * price_of_site(half, tuning);
}

static void discard(void *store, const pn_keeper *keeper) {
    if (store) {
        keeper->release(store);
        free(store);
    }
}

void pn_half_release(pn_half *half, const pn_keeper *keeper) {
    discard(atomic_load(&half->store), keeper);
    atomic_store_explicit(&half->store, NULL, memory_order_relaxed);
    atomic_store_explicit(&half->is_due, false, memory_order_relaxed);
}

size_t pn_half_bytes(const pn_half *half, const pn_keeper *keeper) {
    const void *store = atomic_load(&half->store);
    return store ? keeper->size + keeper->bytes(store) : 0;
}

/* False if the credit does not cover the change. Savings are capped, so that a half that was once
 * in demand is not kept up for ever. */
static bool draw_credit(pn_half *half, const pn_engine_tuning *tuning, const pn_change *change) {
    uint64_t cost = BUILDS_PER_UPDATE * price_of_site(half, tuning) *
                    (change->removed_count + change->added_count);
    uint64_t cap = BUILDS_PER_UPDATE * pn_half_price(half, tuning);
    uint64_t credit = atomic_load(&half->credit);
    credit = credit < cap ? credit : cap;
    atomic_store_explicit(&half->credit, credit > cost ? credit - cost : 0, memory_order_relaxed);
    return credit > cost;
}

bool pn_half_update(pn_half *half, const pn_pass *pass, const pn_change *change) {
    const pn_keeper *keeper = pass->common->keeper;
    if (change->removed_count + change->added_count == 0) {
        return true;
    }
    half->count += (uint32_t)(change->added_count - change->removed_count);
    if (half->count == 0 || (pass->is_lazy && !draw_credit(half, &pass->common->tuning, change))) {
        pn_half_release(half, keeper);
        return true;
    }
    void *store = atomic_load(&half->store);
    if (!store && pass->is_lazy) {
        return true;
    }
    if (!store) {
        store = pn_allocate_zeroed(1, keeper->size);
        atomic_store_explicit(&half->store, store, memory_order_relaxed);
    }
    pn_scene scene = pn_scene_at(pass->stage, &half->wall, pass->work);
    return store && keeper->update(store, pass->common, &scene, change);
}

void pn_half_build(pn_half *half, const pn_pass *pass, const pn_change *all) {
    const pn_keeper *keeper = pass->common->keeper;
    pn_scene scene = pn_scene_at(pass->stage, &half->wall, pass->work);
    void *store = all->added ? pn_allocate_zeroed(1, keeper->size) : NULL;
    if (store && keeper->update(store, pass->common, &scene, all)) {
        atomic_store(&half->store, store);
        return;
    }
    discard(store, keeper);
    atomic_store(&half->credit, 0);
    atomic_store(&half->is_due, false);
}

const char *pn_half_validate(const pn_half *half, const pn_pass *pass, size_t count) {
    const void *store = atomic_load(&half->store);
    if (half->count != count) {
        return "a side has miscounted its sites";
    }
    if (!store) {
        return pass->is_lazy || count == 0 ? NULL : "a side has no store";
    }
    return pass->common->keeper->validate(store, pass->common, count);
}
