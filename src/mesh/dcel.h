/* A doubly connected edge list (DCEL): the triangulation while it is being built.
 *
 * Half-edges 2e and 2e + 1 are twins. `next` and `previous` run around the face on a half-edge's
 * left; the outside of the convex hull is a face like any other. A plane graph has fewer than three
 * edges for each vertex, so the arrays never grow. Every operation is O(1). */
#ifndef PN_MESH_DCEL_H
#define PN_MESH_DCEL_H

#include "base/chart.h"

typedef struct {
    pn_point point;
    uint32_t edge;   /* any half-edge that leaves it */
    uint32_t source; /* its number in the outline */
} pn_dcel_vertex;

typedef struct {
    uint32_t origin, next, previous;
    uint32_t segment; /* the segment of the outline that runs along it, or PN_NONE */
} pn_dcel_edge;

typedef struct {
    pn_dcel_vertex *vertices;
    pn_dcel_edge *edges;
    uint32_t *segment_counts; /* for each vertex, the edges at it that have a segment */
    uint32_t vertex_count, edge_count;
    uint32_t spare;   /* removed edges, linked through `next` */
    uint32_t outside; /* a half-edge with the outside of the hull, or any land, on its left */
    pn_chart chart;
} pn_dcel;

/* Vertices without edges. False if memory ran out. Free the DCEL either way. */
bool pn_dcel_open(pn_dcel *dcel, const pn_point *points, uint32_t count, const pn_chart *chart);
void pn_dcel_free(pn_dcel *dcel);

static inline uint32_t pn_twin(uint32_t edge) { return edge ^ 1; }
static inline uint32_t pn_edge_next(const pn_dcel *dcel, uint32_t edge) {
    return dcel->edges[edge].next;
}
static inline uint32_t pn_edge_previous(const pn_dcel *dcel, uint32_t edge) {
    return dcel->edges[edge].previous;
}
static inline uint32_t pn_edge_origin(const pn_dcel *dcel, uint32_t edge) {
    return dcel->edges[edge].origin;
}
static inline uint32_t pn_edge_target(const pn_dcel *dcel, uint32_t edge) {
    return dcel->edges[pn_twin(edge)].origin;
}
static inline pn_point pn_edge_tail(const pn_dcel *dcel, uint32_t edge) {
    return dcel->vertices[pn_edge_origin(dcel, edge)].point;
}
static inline pn_point pn_edge_head(const pn_dcel *dcel, uint32_t edge) {
    return pn_edge_tail(dcel, pn_twin(edge));
}

/* +1 if the point is left of the half-edge, -1 if it is right of it, and 0 if neither. */
static inline int pn_edge_side(const pn_dcel *dcel, uint32_t edge, pn_point point) {
    return pn_orient_on(&dcel->chart, pn_edge_tail(dcel, edge), pn_edge_head(dcel, edge), point);
}

/* The next half-edge with the same origin, counterclockwise and clockwise. */
static inline uint32_t pn_swing_left(const pn_dcel *dcel, uint32_t edge) {
    return pn_twin(pn_edge_previous(dcel, edge));
}
static inline uint32_t pn_swing_right(const pn_dcel *dcel, uint32_t edge) {
    return pn_edge_next(dcel, pn_twin(edge));
}

/* Whether the rings touch here. A ring that just passes through once has two edges at a vertex. */
static inline bool pn_dcel_is_pinch(const pn_dcel *dcel, uint32_t vertex) {
    return dcel->segment_counts[vertex] > 2;
}

static inline void pn_dcel_set_segment(pn_dcel *dcel, uint32_t edge, uint32_t segment) {
    dcel->edges[edge].segment = segment;
    dcel->edges[pn_twin(edge)].segment = segment;
}

static inline void pn_dcel_link(pn_dcel *dcel, uint32_t first, uint32_t second) {
    dcel->edges[first].next = second;
    dcel->edges[second].previous = first;
}

/* An edge that is linked to no other. It takes the number of the half-edge removed last. */
static inline uint32_t pn_dcel_add(pn_dcel *dcel, uint32_t origin, uint32_t target) {
    uint32_t edge = dcel->spare;
    if (edge == PN_NONE) {
        edge = dcel->edge_count;
        dcel->edge_count += 2;
    } else {
        dcel->spare = dcel->edges[edge].next;
    }
    dcel->edges[edge] = (pn_dcel_edge){origin, pn_twin(edge), pn_twin(edge), PN_NONE};
    dcel->edges[pn_twin(edge)] = (pn_dcel_edge){target, edge, edge, PN_NONE};
    dcel->vertices[origin].edge = edge;
    dcel->vertices[target].edge = pn_twin(edge);
    return edge;
}

/* Adds the half-edge that follows `before` and precedes `after`, and its twin. */
static inline uint32_t pn_dcel_connect(pn_dcel *dcel, uint32_t before, uint32_t after) {
    uint32_t edge = pn_dcel_add(dcel, pn_edge_target(dcel, before), pn_edge_origin(dcel, after));
    pn_dcel_link(dcel, pn_twin(edge), pn_edge_next(dcel, before));
    pn_dcel_link(dcel, pn_edge_previous(dcel, after), pn_twin(edge));
    pn_dcel_link(dcel, before, edge);
    pn_dcel_link(dcel, edge, after);
    return edge;
}

/* Both ends must have another edge. */
static inline void pn_dcel_remove(pn_dcel *dcel, uint32_t edge) {
    pn_dcel_edge forth = dcel->edges[edge];
    pn_dcel_edge back = dcel->edges[pn_twin(edge)];
    pn_dcel_link(dcel, forth.previous, back.next);
    pn_dcel_link(dcel, back.previous, forth.next);
    dcel->vertices[forth.origin].edge = back.next;
    dcel->vertices[back.origin].edge = forth.next;
    dcel->edges[edge].next = dcel->spare;
    dcel->spare = edge;
}

#endif
