#include "nearest/holes/mending.h"

#include "base/heap.h"
#include "nearest/holes/look.h"
#include "nearest/holes/pockets.h"

#include <string.h>

/* Pockets that have emptied are closed after so many times the steps that closing them takes. It
 * only affects speed. */
enum { CLOSING_SHARE = 16 };

static size_t count_nodes(const pn_mender *mender) {
    return pn_node_count(&mender->field->region->visibility.boundary);
}

void pn_mender_free(pn_mender *mender) {
    pn_field_destroy(mender->field);
    pn_descents_free(&mender->descents);
    free(mender->bounds[PN_DESCENDING]);
    free(mender->owners[PN_DESCENDING]);
    free(mender->numbers[PN_CLIMBING]);
    free(mender->numbers[PN_DESCENDING]);
    free(mender->visits.items);
    free(mender->links.items);
    *mender = (pn_mender){0};
}

size_t pn_mender_bytes(const pn_mender *mender) {
    return mender->field ? pn_field_bytes(mender->field) + mender->descents.bytes +
                               PN_BYTES(mender->visits) + PN_BYTES(mender->links) +
                               count_nodes(mender) * (sizeof(double) + 3 * sizeof(uint32_t))
                         : 0;
}

/* ---- The start ---- */

static bool allocate(pn_mender *mender, const pn_site_tree *tree) {
    mender->field = pn_field_create(tree->region, tree->sites);
    if (!mender->field) {
        return false;
    }
    size_t count = count_nodes(mender);
    mender->bounds[PN_CLIMBING] = mender->field->remaining;
    mender->owners[PN_CLIMBING] = mender->field->owners;
    mender->bounds[PN_DESCENDING] = PN_ALLOCATE(double, count);
    mender->owners[PN_DESCENDING] = PN_ALLOCATE(uint32_t, count);
    for (pn_stage stage = 0; stage < PN_STAGES; stage++) {
        mender->numbers[stage] = PN_ALLOCATE(uint32_t, count);
        if (!mender->bounds[stage] || !mender->owners[stage] || !mender->numbers[stage]) {
            return false;
        }
        memset(mender->numbers[stage], 0xff, count * sizeof(uint32_t));
    }
    return pn_descents_build(&mender->descents, &tree->region->visibility);
}

static bool start_from_zero(pn_field *field, const pn_extent *extent) {
    for (size_t node = 0; node < pn_node_count(&field->region->visibility.boundary); node++) {
        field->remaining[node] = field->in_sight[node] = 0;
        field->owners[node] = field->seen[node] = PN_UNKNOWN;
    }
    field->extent = *extent;
    return pn_field_clear_marks(field);
}

static void close_pockets(pn_mender *mender) {
    pn_field *field = mender->field;
    pn_pockets_close(field->pockets, &field->region->mesh, field->sites);
    mender->steps = 0;
}

bool pn_mender_start(pn_mender *mender, const pn_graph_search *search) {
    if (!mender->field && !allocate(mender, search->tree)) {
        return false;
    }
    pn_field *field = mender->field;
    if (!(search->field ? pn_field_copy(field, search->field)
                        : start_from_zero(field, search->extent))) {
        return false;
    }
    /* A bound on all paths is one on those that only come down. */
    memcpy(mender->bounds[PN_DESCENDING], field->remaining, count_nodes(mender) * sizeof(double));
    memcpy(mender->owners[PN_DESCENDING], field->owners, count_nodes(mender) * sizeof(uint32_t));
    close_pockets(mender);
    return true;
}

/* All of them, taut or not. A bound rests on them all, and one that no search took would keep it
 * low for ever. */
static inline pn_legs arcs_of(const pn_mender *mender, pn_visit visit) {
    return visit.stage == PN_CLIMBING
               ? pn_arcs_of(&mender->field->region->visibility.hierarchy, visit.node)
               : pn_descents_of(&mender->descents, visit.node);
}

/* ---- The search ---- */

/* What is to be done at a visit. A look is dear, so it waits for its own bound. */
typedef enum { FOLLOW, LOOK } task_kind;

typedef struct {
    pn_mender *mender;
    pn_graph_search *search;
    pn_shortlist *found;
    pn_heap queue; /* of twice the visit plus the task, by the bound on the whole path */
    bool failed;
} searcher;

/* Takes a bound below the cutoff, and the site that set it. If that lasts, the bound is the length
 * of a path to it, and there is no more to do. */
static inline bool offer_if_there(searcher *work, double bound, uint32_t slot) {
    if (pn_has_gone(work->mender->field, slot)) {
        return false;
    }
    pn_query *query = work->search->query;
    query->evaluations++;
    pn_shortlist_offer_again(work->found, (pn_neighbor){query->sites[slot].id, bound});
    return true;
}

static void queue_state(searcher *work, pn_stage stage, uint32_t node, double so_far) {
    pn_mender *mender = work->mender;
    uint32_t *number = &mender->numbers[stage][node];
    if (*number == PN_NONE) {
        if (!PN_PUSH(mender->visits,
                     (pn_visit){INFINITY, INFINITY, PN_NONE, node, PN_NONE, stage, false})) {
            work->failed = true;
            return;
        }
        *number = (uint32_t)mender->visits.count - 1;
    }
    pn_visit *visit = &mender->visits.items[*number];
    if (so_far < visit->so_far) {
        visit->so_far = so_far;
        pn_heap_push(&work->queue, so_far + mender->bounds[stage][node], 2 * *number + FOLLOW);
    }
}

static inline void reach(searcher *work, pn_stage stage, uint32_t node, double so_far) {
    double bound = so_far + work->mender->bounds[stage][node];
    if (bound < work->found->cutoff &&
        !offer_if_there(work, bound, work->mender->owners[stage][node])) {
        queue_state(work, stage, node, so_far);
    }
}

static void take_first_legs(searcher *work, bool is_near) {
    const pn_field *field = work->mender->field;
    const pn_visibility_graph *graph = &field->region->visibility.graph;
    pn_viewpoint from = work->search->from;
    pn_candidates candidates;
    PN_SCRATCH_START(candidates);
    pn_graph_search_candidates(work->search, is_near, &candidates);
    for (size_t index = 0; index < candidates.count; index++) {
        uint32_t node = pn_candidate_node(candidates.items[index]);
        double length =
            pn_leg_length(graph->boundary, from.point, pn_node_point(graph->boundary, node));
        if (length + field->remaining[node] < work->found->cutoff &&
            pn_candidate_holds(graph->boundary, from, candidates.items[index])) {
            reach(work, PN_CLIMBING, node, length);
        }
    }
    PN_SCRATCH_END(candidates);
    work->failed |= candidates.failed;
}

/* Besides its arcs, a climb may turn to come down, and a descent may take a last leg to a site. */
static void follow(searcher *work, uint32_t number) {
    const pn_field *field = work->mender->field;
    work->mender->visits.items[number].is_followed = true;
    pn_visit visit = work->mender->visits.items[number];
    if (visit.stage == PN_CLIMBING) {
        reach(work, PN_DESCENDING, visit.node, visit.so_far);
    } else {
        double bound = visit.so_far + field->in_sight[visit.node];
        if (bound < work->found->cutoff && !offer_if_there(work, bound, field->seen[visit.node])) {
            pn_heap_push(&work->queue, bound, 2 * number + LOOK);
        }
    }
    pn_legs arcs = arcs_of(work->mender, visit);
    for (const pn_leg *arc = arcs.items; arc < arcs.items + arcs.count; arc++) {
        reach(work, visit.stage, arc->node, visit.so_far + arc->length);
    }
    work->search->steps += 2 + arcs.count / 4;
}

static void look(searcher *work, pn_visit visit) {
    pn_field *field = work->mender->field;
    work->failed |= !pn_look(field, work->search->tree, visit.node, &work->search->steps);
    double length = visit.so_far + field->in_sight[visit.node];
    if (length < work->found->cutoff) {
        offer_if_there(work, length, field->seen[visit.node]);
    }
}

static void find_nearest(searcher *work, bool is_near) {
    const pn_mender *mender = work->mender;
    take_first_legs(work, is_near);
    work->failed |= !is_near && pn_graph_search_visible(work->search) != PN_OK;
    while (!work->failed && pn_heap_least(&work->queue) < work->found->cutoff) {
        pn_heap_entry next = pn_heap_pop(&work->queue);
        pn_visit visit = mender->visits.items[next.item / 2];
        if (next.item % 2 == LOOK) {
            look(work, visit);
        } else if (next.key <= visit.so_far + mender->bounds[visit.stage][visit.node]) {
            /* Any other entry is of a path that a shorter one has replaced. */
            follow(work, next.item / 2);
        }
    }
}

/* ---- Raising the bounds ---- */

static void link_to(searcher *work, uint32_t target, uint32_t from, double length) {
    pn_mender *mender = work->mender;
    pn_visit *visit = &mender->visits.items[target];
    work->failed |= !PN_PUSH(mender->links, (pn_link){length, from, visit->first_link});
    visit->first_link = (uint32_t)mender->links.count - 1;
}

/* Takes one way on from a followed state. If that leads to a followed one, whose bound is infinite
 * for now, it becomes a link. */
static inline void try_way(searcher *work, uint32_t number, pn_stage stage, pn_leg arc) {
    pn_mender *mender = work->mender;
    pn_visit *visit = &mender->visits.items[number];
    double onward = mender->bounds[stage][arc.node];
    if (arc.length + onward < visit->way_out) {
        visit->way_out = arc.length + onward;
        visit->owner = mender->owners[stage][arc.node];
    } else if (onward == INFINITY && mender->numbers[stage][arc.node] != PN_NONE) {
        link_to(work, mender->numbers[stage][arc.node], number, arc.length);
    }
}

static void find_way_out(searcher *work, uint32_t number) {
    pn_mender *mender = work->mender;
    pn_visit *visit = &mender->visits.items[number];
    if (visit->stage == PN_CLIMBING) {
        try_way(work, number, PN_DESCENDING, (pn_leg){.node = visit->node});
    } else {
        visit->way_out = mender->field->in_sight[visit->node];
        visit->owner = mender->field->seen[visit->node];
    }
    pn_legs arcs = arcs_of(mender, *visit);
    pn_stage stage = visit->stage;
    for (const pn_leg *arc = arcs.items; arc < arcs.items + arcs.count; arc++) {
        try_way(work, number, stage, *arc);
    }
}

/* Dijkstra's algorithm among the followed states, backward from their ways out. */
static void raise_bounds(searcher *work) {
    pn_mender *mender = work->mender;
    pn_visit *visits = mender->visits.items;
    work->queue.count = mender->links.count = 0;
    for (uint32_t number = 0; number < mender->visits.count; number++) {
        if (visits[number].is_followed) {
            mender->bounds[visits[number].stage][visits[number].node] = INFINITY;
            mender->owners[visits[number].stage][visits[number].node] = PN_NONE;
        }
    }
    for (uint32_t number = 0; number < mender->visits.count; number++) {
        if (visits[number].is_followed) {
            find_way_out(work, number);
            pn_heap_push(&work->queue, visits[number].way_out, number);
        }
    }
    while (!work->failed && pn_heap_least(&work->queue) < INFINITY) {
        pn_visit visit = visits[pn_heap_pop(&work->queue).item];
        if (mender->bounds[visit.stage][visit.node] < INFINITY) {
            continue;
        }
        mender->bounds[visit.stage][visit.node] = visit.way_out;
        mender->owners[visit.stage][visit.node] = visit.owner;
        for (uint32_t index = visit.first_link; index != PN_NONE;) {
            pn_link link = mender->links.items[index];
            if (link.length + visit.way_out < visits[link.from].way_out) {
                visits[link.from].way_out = link.length + visit.way_out;
                visits[link.from].owner = visit.owner;
                pn_heap_push(&work->queue, visits[link.from].way_out, link.from);
            }
            index = link.next;
        }
    }
}

pn_status pn_mender_search(pn_mender *mender, pn_graph_search *search, bool is_near) {
    uint64_t before = search->steps;
    searcher work;
    work.mender = mender;
    work.search = search;
    work.found = &search->query->found;
    work.failed = false;
    PN_SCRATCH_START(work.queue);
    find_nearest(&work, is_near);
    raise_bounds(&work);
    PN_SCRATCH_END(work.queue);
    while (mender->visits.count > 0) {
        pn_visit visit = mender->visits.items[--mender->visits.count];
        mender->numbers[visit.stage][visit.node] = PN_NONE;
    }
    const pn_field *field = mender->field;
    mender->steps += search->steps - before;
    if (mender->steps > CLOSING_SHARE * pn_pockets_price(&field->region->mesh, field->sites)) {
        close_pockets(mender);
    }
    return work.failed || work.queue.failed ? PN_NO_MEMORY : PN_OK;
}
