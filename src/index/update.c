/* Updates happen in two steps. Planning checks every row and reserves the memory, and changes
 * nothing that a caller can see. Applying the plan cannot fail. So a batch applies whole or not at
 * all. */
#include "index/index.h"

#include "base/curve.h"
#include "base/status.h"

#include <inttypes.h>

enum { SHORT_PLAN = 8, LOOKAHEAD = 8, POINT_WORDS = sizeof(pn_point) / sizeof(uint32_t) };

/* For each row that places a site: the number of its wedges, then a triangle in each. On the Earth
 * its point in the chart follows. */
typedef struct {
    uint32_t *words;
    size_t count;
    uint32_t room[SHORT_PLAN]; /* spares single updates an allocation */
    PN_ARRAY(uint32_t) overflow;
    const uint32_t *order;    /* in which the rows are taken; NULL for their own */
    pn_id_map latest_rows;    /* the last row so far that names each id */
    size_t slots, most_slots; /* in use after the rows so far, and at the peak; never too few */
    size_t insertions;        /* of slots */
} plan;

static size_t row_at(const plan *work, size_t turn) {
    return work->order ? work->order[turn] : turn;
}

/* Rows and ids are scattered in memory, so a long batch fetches them some turns ahead. */
static inline void prefetch_rows(const plan *work, const pn_id_map *ids, const pn_update *updates,
                                 size_t turn, size_t count) {
    if (turn + 2 * LOOKAHEAD < count) {
        const pn_update *later = &updates[row_at(work, turn + 2 * LOOKAHEAD)];
        PN_PREFETCH(later);
        PN_PREFETCH(&later->site.y);
        pn_id_map_expect(ids, updates[row_at(work, turn + LOOKAHEAD)].id);
    }
}

static bool plan_word(plan *work, uint32_t word) {
    if (work->count >= SHORT_PLAN) {
        if (!PN_RESERVE(work->overflow, work->count + 1)) {
            return false;
        }
        for (size_t index = 0; work->count == SHORT_PLAN && index < SHORT_PLAN; index++) {
            work->overflow.items[index] = work->room[index];
        }
        work->words = work->overflow.items;
    }
    work->words[work->count++] = word;
    return true;
}

static pn_status plan_place(const pn_index *index, plan *work, pn_point point) {
    pn_located located;
    pn_status status = pn_region_locate(index->region, point, &located);
    if (status != PN_OK) {
        return status;
    }
    pn_wedges wedges;
    bool planned =
        pn_wedges_at(index->region, located, &wedges) && plan_word(work, (uint32_t)wedges.count);
    for (size_t wedge = 0; planned && wedge < wedges.count; wedge++) {
        planned = plan_word(work, wedges.triangles[wedge]);
    }
    pn_wedges_release(&wedges);
    uint32_t words[POINT_WORDS];
    memcpy(words, &located.point, sizeof words);
    for (size_t word = 0; planned && index->region->earth.map && word < POINT_WORDS; word++) {
        planned = plan_word(work, words[word]);
    }
    work->slots += wedges.count;
    work->insertions += wedges.count;
    work->most_slots = work->slots > work->most_slots ? work->slots : work->most_slots;
    return planned ? PN_OK : PN_NO_MEMORY;
}

static pn_id_column ids_of(const pn_update *updates) {
    return (pn_id_column){(const char *)&updates->id, sizeof *updates};
}

static pn_status plan_row(const pn_index *index, plan *work, const pn_update *updates, size_t row) {
    const pn_update *update = &updates[row];
    if (update->kind != PN_INSERT && update->kind != PN_REMOVE && update->kind != PN_MOVE) {
        return PN_BAD_ARGUMENT;
    }
    pn_status status = pn_engines_admit(index->engines, update, row);
    if (status != PN_OK) {
        return status;
    }
    /* The index does not have the earlier rows yet, so the last of them with this id decides. */
    uint32_t earlier = pn_id_map_find(&work->latest_rows, ids_of(updates), update->id);
    bool exists = earlier != PN_NONE ? updates[earlier].kind != PN_REMOVE
                                     : pn_sites_find(&index->sites, update->id) != PN_NONE;
    if (exists == (update->kind == PN_INSERT)) {
        return exists ? PN_ID_TAKEN : PN_ID_UNKNOWN;
    }
    if (work->latest_rows.buckets) {
        pn_id_map_put(&work->latest_rows, ids_of(updates), (uint32_t)row);
    }
    /* A site at a pinch frees more than one slot, which only leaves room to spare. */
    work->slots -= exists;
    return update->kind == PN_REMOVE ? PN_OK : plan_place(index, work, update->site);
}

/* On failure, `*row` is the row at fault, if one is. */
static pn_status make_plan(pn_index *index, plan *work, const pn_update *updates, size_t count,
                           size_t *row) {
    if (count > PN_MOST_SLOTS) {
        return PN_TOO_LARGE;
    }
    if (count > 1 && !pn_id_map_reserve(&work->latest_rows, ids_of(updates), count)) {
        return PN_NO_MEMORY;
    }
    for (size_t turn = 0; turn < count; turn++) {
        prefetch_rows(work, &work->latest_rows, updates, turn, count);
        pn_status status = plan_row(index, work, updates, row_at(work, turn));
        if (status != PN_OK) {
            *row = row_at(work, turn);
            return status;
        }
    }
    if (work->most_slots > PN_MOST_SLOTS) {
        return PN_TOO_LARGE;
    }
    bool reserved = pn_sites_reserve(&index->sites, work->most_slots) &&
                    pn_site_tree_reserve(&index->tree, work->most_slots, work->insertions) &&
                    pn_grid_reserve(&index->grid, work->most_slots) &&
                    pn_holes_reserve(&index->holes) &&
                    (!index->region->earth.map || PN_RESERVE(index->places, work->most_slots));
    return reserved ? PN_OK : PN_NO_MEMORY;
}

/* Returns the words of the next site. */
static const uint32_t *add_site(pn_index *index, const pn_update *update, size_t row,
                                const uint32_t *words) {
    const uint32_t *after = words + 1 + *words;
    pn_point point = update->site;
    if (index->region->earth.map) {
        memcpy(&point, after, sizeof point);
        after += POINT_WORDS;
    }
    uint32_t first = pn_sites_add(&index->sites, update->id, point, words + 1, *words);
    uint32_t slot = first;
    do {
        if (index->region->earth.map) {
            index->places.items[slot] = update->site;
        }
        if (pn_region_has_holes_at(index->region, index->sites.slots.items[slot].triangle)) {
            pn_holes_insert(&index->holes, slot);
        } else {
            pn_engines_add(index->engines, slot, row);
        }
        pn_site_tree_insert(&index->tree, slot);
        pn_grid_insert(&index->grid, slot);
        slot = index->sites.slots.items[slot].next;
    } while (slot != first);
    return after;
}

static void remove_site(pn_index *index, int64_t id) {
    uint32_t first = pn_sites_find(&index->sites, id);
    uint32_t slot = first;
    do {
        if (pn_region_has_holes_at(index->region, index->sites.slots.items[slot].triangle)) {
            pn_holes_remove(&index->holes, slot);
        } else {
            pn_engines_drop(index->engines, slot);
        }
        pn_site_tree_remove(&index->tree, slot);
        pn_grid_remove(&index->grid, slot);
        slot = index->sites.slots.items[slot].next;
    } while (slot != first);
    pn_sites_remove(&index->sites, id);
}

static void apply_plan(pn_index *index, const plan *work, const pn_update *updates, size_t count) {
    const uint32_t *word = work->words;
    for (size_t turn = 0; turn < count; turn++) {
        size_t row = row_at(work, turn);
        prefetch_rows(work, &index->sites.by_id, updates, turn, count);
        if (updates[row].kind != PN_INSERT) {
            remove_site(index, updates[row].id);
        }
        if (updates[row].kind != PN_REMOVE) {
            word = add_site(index, &updates[row], row, word);
        }
    }
    pn_grid_relax(&index->grid);
    pn_site_tree_relax(&index->tree);
    pn_holes_settle(&index->holes);
    pn_engines_settle(index->engines, count);
}

static pn_status describe(pn_error *error, pn_status status, size_t row, const pn_update *update) {
    switch (status) {
    case PN_ID_TAKEN:
    case PN_ID_UNKNOWN:
        return pn_fail(error, status, row, PN_NOWHERE, "%s: %" PRId64, pn_status_message(status),
                       update->id);
    case PN_UNSUPPORTED:
        return pn_fail(error, status, row, PN_NOWHERE,
                       "the insert-only engine cannot remove or move a site");
    case PN_OFF_SCHEDULE:
        return pn_fail(error, status, row, PN_NOWHERE, "%s", pn_status_message(status));
    case PN_BAD_ARGUMENT:
        return pn_fail(error, status, row, PN_NOWHERE, "unknown kind of update");
    default:
        return pn_fail_at_point(error, status, row, update->site);
    }
}

static pn_status update_in_order(pn_index *index, const pn_update *updates, size_t count,
                                 const uint32_t *order, size_t *row) {
    plan work = {.order = order, .slots = index->sites.used_slots};
    work.words = work.room;
    *row = PN_NO_ITEM;
    pn_status status = make_plan(index, &work, updates, count, row);
    free(work.latest_rows.buckets);
    if (status == PN_OK) {
        pn_round_cut_short(&index->tally->round, index->engines, &index->holes);
        apply_plan(index, &work, updates, count);
    }
    free(work.overflow.items);
    return status;
}

/* Insertions may come in any order. Along a curve they load faster, and neighbours get slots that
 * are neighbours too. */
static uint32_t *loading_order(const pn_update *updates, size_t count) {
    size_t row = 0;
    while (row < count && updates[row].kind == PN_INSERT) {
        row++;
    }
    return row == count && count > 1
               ? pn_curve_order((pn_point_column){&updates->site, sizeof *updates}, count)
               : NULL;
}

pn_status pn_index_update(pn_index *index, const pn_update *updates, size_t count,
                          pn_error *error) {
    if (!index || (!updates && count > 0)) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    size_t row = PN_NO_ITEM;
    uint32_t *order = loading_order(updates, count);
    pn_status status = update_in_order(index, updates, count, order, &row);
    if (order && status != PN_OK && status != PN_NO_MEMORY) {
        status = update_in_order(index, updates, count, NULL, &row); /* for the first bad row */
    }
    free(order);
    return row < count ? describe(error, status, row, &updates[row]) : pn_report(error, status);
}

pn_status pn_index_insert(pn_index *index, int64_t id, pn_point site) {
    return pn_index_update(index, &(pn_update){PN_INSERT, id, site}, 1, NULL);
}

pn_status pn_index_remove(pn_index *index, int64_t id) {
    return pn_index_update(index, &(pn_update){.kind = PN_REMOVE, .id = id}, 1, NULL);
}

pn_status pn_index_move(pn_index *index, int64_t id, pn_point site) {
    return pn_index_update(index, &(pn_update){PN_MOVE, id, site}, 1, NULL);
}
