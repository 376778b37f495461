/* The edges of polygons, each with the inside on its left, and a search among them by box. */
#ifndef PN_SHORES_EDGES_H
#define PN_SHORES_EDGES_H

#include "base/memory.h"
#include "base/volume_tree.h"

typedef struct {
    pn_segment segment;
    uint32_t ring;
} pn_ring_edge;

/* A range of edges. */
typedef struct {
    uint32_t first, end, polygon;
} pn_edge_range;

/* All zeros is empty. */
typedef struct {
    PN_ARRAY(pn_ring_edge) edges;
    PN_ARRAY(pn_edge_range)
    rings, runs; /* a run is a few edges of one ring, and a leaf of the tree */
    pn_volume_tree tree;
    pn_box bounds;
} pn_ring_edges;

/* Free them whatever the status. */
pn_status pn_ring_edges_build(pn_ring_edges *shore, const pn_polygon *polygons, size_t count,
                              pn_error *error);
void pn_ring_edges_free(pn_ring_edges *shore);

static inline pn_box pn_box_of_segment(pn_segment segment) {
    return pn_box_with((pn_box){segment.from, segment.from}, segment.to);
}

static inline pn_box pn_box_widened(pn_box box, pn_point reach) {
    return (pn_box){pn_minus(box.low, reach), {box.high.x + reach.x, box.high.y + reach.y}};
}

static inline bool pn_boxes_meet(pn_box a, pn_box b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

pn_box pn_box_of_run(const pn_ring_edges *shore, pn_edge_range run);

/* The edges whose boxes meet a window, one by one. */
typedef struct {
    const pn_ring_edges *shore;
    pn_box window;
    pn_volume_search runs;
    pn_edge_range rest;
} pn_edge_search;

pn_edge_search pn_edges_in(const pn_ring_edges *shore, pn_box window);

/* PN_NONE after the last. */
uint32_t pn_next_edge(pn_edge_search *search);

#endif
