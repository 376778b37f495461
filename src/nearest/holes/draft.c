#include "nearest/holes/draft.h"

#include "nearest/holes/look.h"
#include "nearest/holes/onlookers.h"
#include "nearest/holes/pockets.h"

#include <string.h>

/* Estimates, which only affect speed: the steps for a site besides its legs, and how many nodes
 * could look in the time that a site offers itself. Nodes are not even named for fewer sites than
 * FEW_SITES. A repair is left to a sweep if more than one node in REPAIR_SHARE needs it. */
enum { SITE_STEPS = 60, LOOKS_PER_SITE = 3, FEW_SITES = 200, REPAIR_SHARE = 16 };

void pn_draft_free(pn_draft *draft) {
    pn_field_destroy(draft->field);
    free(draft->lookers.items);
    free(draft->newcomers.items);
    free(draft->orphans.items);
    pn_indexed_heap_free(&draft->queue);
    *draft = (pn_draft){0};
}

size_t pn_draft_bytes(const pn_draft *draft) {
    size_t queued =
        draft->queue.items ? pn_node_count(&draft->tree->region->visibility.boundary) : 0;
    return pn_field_bytes(draft->field) + PN_BYTES(draft->lookers) + PN_BYTES(draft->newcomers) +
           PN_BYTES(draft->orphans) + queued * (sizeof(pn_heap_entry) + sizeof(uint32_t));
}

/* ---- The start ---- */

static bool is_among_holes(const pn_field *field, uint32_t slot) {
    uint32_t triangle = field->sites->slots.items[slot].triangle;
    return triangle != PN_NONE && pn_region_has_holes_at(field->region, triangle);
}

/* `last` is NULL if every site is new. */
static bool list_newcomers(pn_draft *draft, const pn_field *last) {
    pn_field *field = draft->field;
    field->extent = last ? last->extent : pn_extent_empty();
    size_t count = !last                 ? field->sites->slots.count
                   : last->new_count > 0 ? last->changes.count
                                         : 0;
    for (uint32_t slot = 0; slot < count; slot++) {
        if (last ? last->changes.items[slot] & PN_NEW : is_among_holes(field, slot)) {
            pn_extend(&field->region->mesh.chart, &field->extent,
                      field->sites->slots.items[slot].point);
            if (!PN_PUSH(draft->newcomers, slot)) {
                return false;
            }
        }
    }
    return true;
}

static void start_blank(pn_field *field, size_t count) {
    for (size_t node = 0; node < count; node++) {
        field->in_sight[node] = INFINITY;
        field->seen[node] = PN_NONE;
    }
}

static bool carry_over(pn_draft *draft, const pn_field *last, size_t count) {
    pn_field *field = draft->field;
    memcpy(field->in_sight, last->in_sight, count * sizeof *field->in_sight);
    memcpy(field->seen, last->seen, count * sizeof *field->seen);
    bool complete = true;
    for (uint32_t node = 0; node < count; node++) {
        if (pn_has_gone(last, last->seen[node])) {
            complete &= PN_PUSH(draft->lookers, node);
        }
        if (last->new_count == 0 && pn_has_gone(last, last->owners[node])) {
            complete &= PN_PUSH(draft->orphans, node);
        }
    }
    draft->only_repairs = last->new_count == 0 && (draft->orphans.count < count / REPAIR_SHARE ||
                                                   !field->region->visibility.hierarchy.spans);
    if (draft->only_repairs) {
        memcpy(field->remaining, last->remaining, count * sizeof *field->remaining);
        memcpy(field->owners, last->owners, count * sizeof *field->owners);
    }
    return complete;
}

/* Lets the nodes look for the new sites instead, if that is cheaper. */
static bool choose_end(pn_draft *draft) {
    const pn_field *field = draft->field;
    size_t before = draft->lookers.count;
    if (draft->newcomers.count < FEW_SITES || !field->region->visibility.graph.views.starts) {
        return true;
    }
    if (!pn_list_onlookers(field->region, field->sites, &draft->newcomers, &draft->lookers,
                           &draft->steps)) {
        return false;
    }
    if (draft->lookers.count - before < LOOKS_PER_SITE * draft->newcomers.count) {
        draft->newcomers.count = 0;
    } else {
        draft->lookers.count = before;
    }
    return true;
}

bool pn_draft_start(pn_draft *draft, pn_field *field, const pn_field *last,
                    const pn_site_tree *tree) {
    size_t count = pn_node_count(&field->region->visibility.boundary);
    draft->field = field;
    draft->tree = tree;
    draft->lookers.count = draft->newcomers.count = draft->orphans.count = 0;
    draft->only_repairs = false;
    draft->steps += (count + field->sites->slots.count) / 16;
    if ((!draft->queue.items && !pn_indexed_heap_init(&draft->queue, count)) ||
        !pn_field_clear_marks(field)) {
        return false;
    }
    pn_pockets_close(field->pockets, &field->region->mesh, field->sites);
    draft->steps += pn_pockets_price(&field->region->mesh, field->sites);
    /* When most sites have changed, little of the last field would stand. */
    last = last && last->gone_count + last->new_count < field->sites->used_slots ? last : NULL;
    if (!last) {
        start_blank(field, count);
    }
    return (!last || carry_over(draft, last, count)) && list_newcomers(draft, last) &&
           choose_end(draft);
}

/* ---- The nearest site in sight ---- */

static bool offer_site(pn_draft *draft, uint32_t slot) {
    pn_field *field = draft->field;
    const pn_visibility_graph *graph = &field->region->visibility.graph;
    pn_viewpoint site =
        pn_viewpoint_at(graph->boundary->mesh, pn_site_place(&field->sites->slots.items[slot]));
    pn_candidates candidates;
    PN_SCRATCH_START(candidates);
    pn_candidates_from(graph, site, &candidates);
    for (size_t index = 0; index < candidates.count; index++) {
        uint32_t node = pn_reverse(pn_candidate_node(candidates.items[index]));
        double length =
            pn_leg_length(graph->boundary, site.point, pn_node_point(graph->boundary, node));
        if (length < field->in_sight[node] &&
            pn_candidate_holds(graph->boundary, site, candidates.items[index])) {
            field->in_sight[node] = length;
            field->seen[node] = slot;
        }
    }
    draft->steps += SITE_STEPS + candidates.count * (graph->views.starts ? 1 : 8);
    PN_SCRATCH_END(candidates);
    return !candidates.failed;
}

bool pn_draft_advance(pn_draft *draft, uint64_t limit) {
    bool complete = true;
    /* The nodes go first, since those that lost a site still hold its distance. */
    while (complete && draft->lookers.count > 0 && draft->steps < limit) {
        uint32_t node = draft->lookers.items[--draft->lookers.count];
        complete = pn_look(draft->field, draft->tree, node, &draft->steps);
    }
    while (complete && draft->newcomers.count > 0 && draft->steps < limit) {
        uint32_t slot = draft->newcomers.items[--draft->newcomers.count];
        complete = pn_has_gone(draft->field, slot) || offer_site(draft, slot);
    }
    return complete;
}

bool pn_draft_finish(pn_draft *draft) {
    return draft->only_repairs
               ? pn_repair(draft->field, &draft->orphans, &draft->queue, &draft->steps)
               : pn_propagate(draft->field, &draft->queue, &draft->steps);
}
