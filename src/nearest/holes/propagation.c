#include "nearest/holes/propagation.h"

#include <string.h>

/* Estimates, which only affect speed: the arcs that a sweep takes in one step, and the steps for a
 * node on the queue, if its legs are stored or need an expansion. */
enum { ARCS_PER_STEP = 3, STORED_PRICE = 4, EXPANSION_PRICE = 80 };

/* Passes a node's distance on along the arcs of its reverse. The queue may be NULL. */
static inline void pass_on(pn_field *field, uint32_t node, pn_legs arcs, pn_indexed_heap *queue) {
    double here = field->remaining[node];
    for (const pn_leg *arc = arcs.items; arc < arcs.items + arcs.count; arc++) {
        uint32_t next = pn_reverse(arc->node);
        if (here + arc->length < field->remaining[next]) {
            field->remaining[next] = here + arc->length;
            field->owners[next] = field->owners[node];
            if (queue) {
                pn_indexed_heap_lower(queue, here + arc->length, next);
            }
        }
    }
}

/* Lowers a node's distance to the best that its own arcs lead to. */
static inline void take_best(pn_field *field, uint32_t node, pn_legs arcs) {
    double least = field->remaining[node];
    uint32_t best = node;
    for (const pn_leg *arc = arcs.items; arc < arcs.items + arcs.count; arc++) {
        double distance = arc->length + field->remaining[arc->node];
        best = distance < least ? arc->node : best;
        least = pn_min(distance, least);
    }
    field->remaining[node] = least;
    field->owners[node] = field->owners[best];
}

static void enqueue(const pn_field *field, uint32_t node, pn_indexed_heap *queue) {
    if (field->remaining[node] < INFINITY) {
        pn_indexed_heap_lower(queue, field->remaining[node], node);
    }
}

static void spread_on_legs(pn_field *field, pn_indexed_heap *queue, pn_leg_buffer *buffer) {
    while (queue->count > 0) {
        uint32_t node = pn_indexed_heap_pop(queue).item;
        pass_on(field, node,
                pn_legs_onward(&field->region->visibility.graph, pn_reverse(node),
                               PN_STRAIGHT_ANGLE, buffer),
                queue);
    }
}

/* The order leaps through the arrays, where the processor cannot foresee it. */
static inline void fetch_vertex(const pn_field *field, uint32_t vertex) {
    uint32_t node = pn_node(vertex, PN_RIGHT);
    PN_PREFETCH(&field->region->visibility.hierarchy.spans[node]);
    PN_PREFETCH(&field->remaining[node]);
    PN_PREFETCH(&field->owners[node]);
}

static void sweep_hierarchy(pn_field *field, pn_indexed_heap *queue) {
    const pn_contraction *hierarchy = &field->region->visibility.hierarchy;
    size_t count = 2 * (size_t)field->region->visibility.boundary.reflex_count;
    enum { AHEAD = 32, ARCS_AHEAD = 96 };
    size_t below_core = count - 2 * (size_t)hierarchy->core_size;
    for (size_t index = 0; index < count; index++) {
        uint32_t node = pn_node(hierarchy->order[index / 2], index % 2);
        if (index >= below_core) {
            enqueue(field, node, queue);
        } else if (field->remaining[node] < INFINITY) {
            pass_on(field, node, pn_arcs_of(hierarchy, pn_reverse(node)), NULL);
        }
    }
    while (queue->count > 0) {
        uint32_t node = pn_indexed_heap_pop(queue).item;
        pass_on(field, node, pn_arcs_of(hierarchy, pn_reverse(node)), queue);
    }
    for (size_t index = below_core; index-- > 0;) {
        uint32_t node = pn_node(hierarchy->order[index / 2], index % 2);
        pn_legs arcs = pn_arcs_of(hierarchy, node);
        fetch_vertex(field, hierarchy->order[index < AHEAD ? 0 : (index - AHEAD) / 2]);
        PN_PREFETCH(arcs.items - (hierarchy->spans[node].first < ARCS_AHEAD ? 0 : ARCS_AHEAD));
        take_best(field, node, arcs);
    }
}

uint64_t pn_propagation_price(const pn_visibility *visibility) {
    const pn_contraction *hierarchy = &visibility->hierarchy;
    return hierarchy->spans ? hierarchy->arcs.count / ARCS_PER_STEP +
                                  2 * (uint64_t)hierarchy->core_size * STORED_PRICE
                            : 2 * (uint64_t)visibility->boundary.reflex_count * EXPANSION_PRICE;
}

bool pn_propagate(pn_field *field, pn_indexed_heap *queue, uint64_t *steps) {
    const pn_visibility *visibility = &field->region->visibility;
    size_t count = pn_node_count(&visibility->boundary);
    memcpy(field->remaining, field->in_sight, count * sizeof *field->remaining);
    memcpy(field->owners, field->seen, count * sizeof *field->owners);
    *steps += pn_propagation_price(visibility);
    if (visibility->hierarchy.spans) {
        sweep_hierarchy(field, queue);
        return true;
    }
    for (uint32_t node = 0; node < count; node++) {
        enqueue(field, node, queue);
    }
    pn_leg_buffer buffer;
    pn_leg_buffer_start(&buffer);
    spread_on_legs(field, queue, &buffer);
    return pn_leg_buffer_end(&buffer);
}

bool pn_repair(pn_field *field, const pn_node_list *orphans, pn_indexed_heap *queue,
               uint64_t *steps) {
    const uint32_t *end = orphans->items + orphans->count;
    for (const uint32_t *node = orphans->items; node < end; node++) {
        field->remaining[*node] = field->in_sight[*node];
        field->owners[*node] = field->seen[*node];
    }
    pn_leg_buffer buffer;
    pn_leg_buffer_start(&buffer);
    for (const uint32_t *node = orphans->items; node < end; node++) {
        take_best(
            field, *node,
            pn_legs_onward(&field->region->visibility.graph, *node, PN_STRAIGHT_ANGLE, &buffer));
        enqueue(field, *node, queue);
    }
    spread_on_legs(field, queue, &buffer);
    *steps += buffer.steps;
    return pn_leg_buffer_end(&buffer);
}
