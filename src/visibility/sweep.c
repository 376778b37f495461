#include "visibility/sweep.h"

#include "base/pair.h"

/* ---- The plan ---- */

/* `limits` has one more than the most angle for each node that a point can climb to, else 0. */
static void allow(uint32_t *limits, pn_leg arc) {
    limits[arc.node] = arc.onward < limits[arc.node] ? limits[arc.node] : arc.onward + 1U;
}

static bool give_slot(pn_sweep_plan *plan, uint32_t vertex) {
    if (plan->slots[vertex] != PN_NONE) {
        return true;
    }
    plan->slots[vertex] = (uint32_t)plan->vertices.count;
    return PN_PUSH(plan->vertices, vertex);
}

/* Gives a slot to each vertex that the points can climb to, and lists the nodes as `stops`. */
static bool plan_climbs(pn_sweep_plan *plan, const pn_legs *points, size_t count) {
    const pn_contraction *hierarchy = plan->hierarchy;
    uint32_t *limits = PN_ALLOCATE_ZEROED(uint32_t, pn_node_count(plan->boundary));
    bool complete = limits != NULL;
    for (const pn_legs *legs = points; complete && legs < points + count; legs++) {
        for (size_t index = 0; index < legs->count; index++) {
            allow(limits, legs->items[index]);
        }
    }
    plan->stops.count = 0;
    size_t below_core = plan->boundary->reflex_count - hierarchy->core_size;
    for (size_t index = 0; complete && index < 2 * below_core; index++) {
        uint32_t node = pn_node(hierarchy->order[index / 2], index % 2);
        if (limits[node] > 0) {
            pn_legs arcs = pn_arcs_of(hierarchy, node);
            for (size_t arc = 0; arc < arcs.count && arcs.items[arc].angle < limits[node]; arc++) {
                allow(limits, arcs.items[arc]);
            }
            complete = give_slot(plan, pn_node_vertex(node)) &&
                       PN_PUSH(plan->stops, (pn_stop){node, (uint16_t)(limits[node] - 1)});
        }
    }
    free(limits);
    return complete;
}

bool pn_sweep_plan_make(pn_sweep_plan *plan, const pn_boundary *boundary,
                        const pn_contraction *hierarchy, const pn_legs *rows, size_t row_count,
                        const pn_legs *columns, size_t column_count) {
    uint32_t vertex_count = boundary->mesh->vertex_count;
    *plan = (pn_sweep_plan){boundary, hierarchy, .slots = PN_ALLOCATE(uint32_t, vertex_count)};
    bool complete = plan->slots != NULL;
    for (uint32_t vertex = 0; complete && vertex < vertex_count; vertex++) {
        plan->slots[vertex] = PN_NONE;
    }
    for (size_t index = boundary->reflex_count - hierarchy->core_size;
         complete && index < boundary->reflex_count; index++) {
        complete = give_slot(plan, hierarchy->order[index]);
    }
    complete = complete && plan_climbs(plan, rows, row_count) &&
               plan_climbs(plan, columns, column_count) && give_slot(plan, 0);
    plan->spans = complete ? PN_ALLOCATE(pn_span, 2 * plan->vertices.count) : NULL;
    complete = plan->spans != NULL;
    for (size_t place = 0; complete && place < 2 * plan->vertices.count; place++) {
        plan->spans[place] = hierarchy->spans[pn_node(plan->vertices.items[place / 2], place % 2)];
    }
    /* Only a forged hierarchy leads anywhere else. */
    for (uint32_t vertex = 0; complete && vertex < vertex_count; vertex++) {
        plan->slots[vertex] = plan->slots[vertex] == PN_NONE ? plan->slots[0] : plan->slots[vertex];
    }
    return complete;
}

void pn_sweep_plan_free(pn_sweep_plan *plan) {
    free(plan->slots);
    free(plan->spans);
    free(plan->vertices.items);
    free(plan->stops.items);
}

/* ---- A sweep ---- */

bool pn_sweep_start(pn_sweep *sweep, const pn_sweep_plan *plan) {
    size_t count = 2 * plan->vertices.count;
    *sweep = (pn_sweep){.plan = plan,
                        .block = PN_ALLOCATE(pn_distances, count + 1),
                        .nodes = PN_ALLOCATE(pn_sweep_node, count)};
    if (!pn_indexed_heap_init(&sweep->queue, count) || !sweep->block || !sweep->nodes) {
        return false;
    }
    size_t past_line = (uintptr_t)sweep->block % sizeof(pn_distances);
    sweep->distances = (void *)((char *)sweep->block + sizeof(pn_distances) - past_line);
    return true;
}

void pn_sweep_end(pn_sweep *sweep) {
    free(sweep->block);
    free(sweep->nodes);
    pn_indexed_heap_free(&sweep->queue);
}

static inline uint32_t place_of(const pn_sweep *sweep, uint32_t node) {
    return pn_node(sweep->plan->slots[pn_node_vertex(node)], pn_node_hand(node));
}

static pn_distances unreached(void) {
    pn_distances all;
    for (size_t row = 0; row < PN_SWEEP_ROWS; row++) {
        all.from[row] = INFINITY;
    }
    return all;
}

static inline void lower_to(pn_distances *best, const pn_distances *before, double length) {
    for (size_t row = 0; row < PN_SWEEP_ROWS; row += 2) {
        pn_pair_store(best->from + row, pn_pair_min(pn_pair_plus(pn_pair_load(before->from + row),
                                                                 pn_pair_all(length)),
                                                    pn_pair_load(best->from + row)));
    }
}

static inline bool would_lower(const pn_distances *best, const pn_distances *before,
                               double length) {
    unsigned lower = 0;
    for (size_t row = 0; row < PN_SWEEP_ROWS; row += 2) {
        lower |= pn_pair_below(pn_pair_plus(pn_pair_load(before->from + row), pn_pair_all(length)),
                               pn_pair_load(best->from + row));
    }
    return lower;
}

/* Rows that lie together reach the nodes in much the same order. So a node is first due when the
 * nearest row reaches it, and as a rule all its distances are final by then. After EARLY_VISITS it
 * waits for the turn of a distance that has fallen, as in Dijkstra's algorithm, so each further
 * visit settles a row. */
enum { EARLY_VISITS = 3 };

static void reach(pn_sweep *sweep, uint32_t place, const pn_distances *before, pn_leg arc) {
    pn_distances *best = &sweep->distances[place];
    pn_sweep_node *node = &sweep->nodes[place];
    double nearest = INFINITY;
    double unsent = node->unsent;
    for (size_t row = 0; row < PN_SWEEP_ROWS; row++) {
        double distance = before->from[row] + arc.length;
        unsent = pn_min(unsent, distance < best->from[row] ? distance : INFINITY);
        best->from[row] = pn_min(distance, best->from[row]);
        nearest = pn_min(nearest, best->from[row]);
    }
    node->unsent = unsent;
    node->onward = arc.onward > node->onward ? arc.onward : node->onward;
    pn_indexed_heap_lower(&sweep->queue, node->visits < EARLY_VISITS ? nearest : unsent, place);
}

static inline pn_legs arcs_at(const pn_sweep_plan *plan, uint32_t place) {
    pn_span span = plan->spans[place];
    return (pn_legs){plan->hierarchy->arcs.items + span.first, span.count};
}

/* Most of the time goes to waiting for memory, so the nodes that are due next start to load. */
static void fetch_ahead(const pn_sweep *sweep) {
    for (uint32_t index = 0; index < 3 && index < sweep->queue.count; index++) {
        uint32_t place = sweep->queue.items[index].item;
        pn_legs arcs = arcs_at(sweep->plan, place);
        PN_PREFETCH(arcs.items);
        PN_PREFETCH(arcs.items + (arcs.count > 4 ? 4 : 0));
        PN_PREFETCH(arcs.items + (arcs.count > 8 ? 8 : 0));
        PN_PREFETCH(&sweep->distances[place]);
        PN_PREFETCH(&sweep->distances[pn_reverse(place)]);
    }
}

static void visit(pn_sweep *sweep, uint32_t place) {
    const pn_sweep_plan *plan = sweep->plan;
    pn_sweep_node *node = &sweep->nodes[place];
    node->unsent = INFINITY;
    node->visits = node->visits < EARLY_VISITS ? node->visits + 1 : EARLY_VISITS;
    /* A shortest path is shortest to each of its vertices, on whichever hand. */
    pn_distances here = sweep->distances[place];
    const pn_distances *other_hand = &sweep->distances[pn_reverse(place)];
    bool is_of_use = false;
    for (size_t row = 0; row < PN_SWEEP_ROWS; row++) {
        bool is_beaten = other_hand->from[row] < pn_clearly_shorter(plan->boundary, here.from[row]);
        here.from[row] = is_beaten ? INFINITY : here.from[row];
        is_of_use |= here.from[row] < INFINITY;
    }
    pn_legs arcs = arcs_at(plan, place);
    size_t count = 0;
    for (; is_of_use && count < arcs.count && arcs.items[count].angle <= node->onward; count++) {
        uint32_t next = place_of(sweep, arcs.items[count].node);
        PN_PREFETCH(&sweep->distances[next]);
        PN_PREFETCH(&sweep->nodes[next]);
    }

    for (const pn_leg *arc = arcs.items; arc < arcs.items + count; arc++) {
        uint32_t next = place_of(sweep, arc->node);
        if (would_lower(&sweep->distances[next], &here, arc->length)) {
            reach(sweep, next, &here, *arc);
        }
    }
}

/* A path that climbs from a column, taken backward, comes down on the reverse nodes. */
static inline void come_down(const pn_sweep *sweep, pn_legs arcs, uint16_t onward,
                             pn_distances *best) {
    pn_distances least = *best;
    for (size_t index = 0; index < arcs.count && arcs.items[index].angle <= onward; index++) {
        lower_to(&least, &sweep->distances[place_of(sweep, pn_reverse(arcs.items[index].node))],
                 arcs.items[index].length);
    }
    *best = least;
}

void pn_sweep_run(pn_sweep *sweep, const pn_legs *rows, size_t count) {
    const pn_sweep_plan *plan = sweep->plan;
    for (size_t place = 0; place < 2 * plan->vertices.count; place++) {
        sweep->distances[place] = unreached();
        sweep->nodes[place] = (pn_sweep_node){.unsent = INFINITY};
    }
    for (size_t row = 0; row < count; row++) {
        pn_distances start = unreached();
        start.from[row] = 0;
        for (const pn_leg *leg = rows[row].items; leg < rows[row].items + rows[row].count; leg++) {
            reach(sweep, place_of(sweep, leg->node), &start, *leg);
        }
    }
    while (sweep->queue.count > 0) {
        uint32_t place = pn_indexed_heap_pop(&sweep->queue).item;
        fetch_ahead(sweep);
        visit(sweep, place);
    }
    for (size_t index = plan->stops.count; index-- > 0;) {
        pn_stop stop = plan->stops.items[index];
        come_down(sweep, pn_arcs_of(plan->hierarchy, stop.node), stop.onward,
                  &sweep->distances[place_of(sweep, pn_reverse(stop.node))]);
    }
}

pn_distances pn_sweep_reach(const pn_sweep *sweep, pn_legs column) {
    pn_distances best = unreached();
    come_down(sweep, column, PN_STRAIGHT_ANGLE, &best);
    return best;
}
