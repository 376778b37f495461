/* A plane graph in half-edges: the triangulation while it is being built.
 *
 * Half-edges 2e and 2e + 1 are twins. `next` and `previous` run around the face on a half-edge's
 * left; the outside of the convex hull is a face like any other. A plane graph has fewer than three
 * edges for each vertex, so the arrays never grow. Every operation is O(1). */
#ifndef PN_MESH_GRAPH_H
#define PN_MESH_GRAPH_H

#include "base/geometry.h"

typedef struct {
    pn_point point;
    uint32_t edge;   /* any half-edge that leaves it */
    uint32_t source; /* its number in the outline */
} pn_graph_vertex;

typedef struct {
    uint32_t origin, next, previous;
    uint32_t side; /* the side of the outline that runs along it, or PN_NONE */
} pn_half_edge;

typedef struct {
    pn_graph_vertex *vertices;
    pn_half_edge *edges;
    uint32_t *side_counts; /* for each vertex, the edges at it that have a side */
    uint32_t vertex_count, edge_count;
    uint32_t spare;   /* removed edges, linked through `next` */
    uint32_t outside; /* a half-edge with the outside of the hull on its left */
} pn_graph;

static inline uint32_t pn_twin(uint32_t edge) { return edge ^ 1; }
static inline uint32_t pn_edge_next(const pn_graph *graph, uint32_t edge) {
    return graph->edges[edge].next;
}
static inline uint32_t pn_edge_previous(const pn_graph *graph, uint32_t edge) {
    return graph->edges[edge].previous;
}
static inline uint32_t pn_edge_origin(const pn_graph *graph, uint32_t edge) {
    return graph->edges[edge].origin;
}
static inline uint32_t pn_edge_target(const pn_graph *graph, uint32_t edge) {
    return graph->edges[pn_twin(edge)].origin;
}
static inline pn_point pn_edge_tail(const pn_graph *graph, uint32_t edge) {
    return graph->vertices[pn_edge_origin(graph, edge)].point;
}
static inline pn_point pn_edge_head(const pn_graph *graph, uint32_t edge) {
    return pn_edge_tail(graph, pn_twin(edge));
}

/* The next half-edge with the same origin, counterclockwise and clockwise. */
static inline uint32_t pn_swing_left(const pn_graph *graph, uint32_t edge) {
    return pn_twin(pn_edge_previous(graph, edge));
}
static inline uint32_t pn_swing_right(const pn_graph *graph, uint32_t edge) {
    return pn_edge_next(graph, pn_twin(edge));
}

/* Whether the rings touch here, and do not just pass through once. */
static inline bool pn_graph_is_touch(const pn_graph *graph, uint32_t vertex) {
    return graph->side_counts[vertex] > 2;
}

static inline void pn_graph_set_side(pn_graph *graph, uint32_t edge, uint32_t side) {
    graph->edges[edge].side = side;
    graph->edges[pn_twin(edge)].side = side;
}

static inline void pn_graph_link(pn_graph *graph, uint32_t first, uint32_t second) {
    graph->edges[first].next = second;
    graph->edges[second].previous = first;
}

/* An edge that is linked to no other. It takes the number of the half-edge removed last. */
static inline uint32_t pn_graph_add(pn_graph *graph, uint32_t origin, uint32_t target) {
    uint32_t edge = graph->spare;
    if (edge == PN_NONE) {
        edge = graph->edge_count;
        graph->edge_count += 2;
    } else {
        graph->spare = graph->edges[edge].next;
    }
    graph->edges[edge] = (pn_half_edge){origin, pn_twin(edge), pn_twin(edge), PN_NONE};
    graph->edges[pn_twin(edge)] = (pn_half_edge){target, edge, edge, PN_NONE};
    graph->vertices[origin].edge = edge;
    graph->vertices[target].edge = pn_twin(edge);
    return edge;
}

/* Adds the half-edge that follows `before` and precedes `after`, and its twin. */
static inline uint32_t pn_graph_connect(pn_graph *graph, uint32_t before, uint32_t after) {
    uint32_t edge =
        pn_graph_add(graph, pn_edge_target(graph, before), pn_edge_origin(graph, after));
    pn_graph_link(graph, pn_twin(edge), pn_edge_next(graph, before));
    pn_graph_link(graph, pn_edge_previous(graph, after), pn_twin(edge));
    pn_graph_link(graph, before, edge);
    pn_graph_link(graph, edge, after);
    return edge;
}

/* Both ends must have another edge. */
static inline void pn_graph_remove(pn_graph *graph, uint32_t edge) {
    pn_half_edge forth = graph->edges[edge];
    pn_half_edge back = graph->edges[pn_twin(edge)];
    pn_graph_link(graph, forth.previous, back.next);
    pn_graph_link(graph, back.previous, forth.next);
    graph->vertices[forth.origin].edge = back.next;
    graph->vertices[back.origin].edge = forth.next;
    graph->edges[edge].next = graph->spare;
    graph->spare = edge;
}

#endif
