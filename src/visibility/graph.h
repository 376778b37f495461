/* The visibility graph, reduced to its tangent edges. It lists the legs that a path can take: from
 * node to node, and from a point to the nodes that it sees on a tangent.
 *
 * Without tables, each list takes a triangular expansion. With them it takes a scan: each node
 * stores its legs, and each gate its views. Both come from one expansion along each node. A leg
 * from a to b has a twin from the reverse of b to the reverse of a. */
#ifndef PN_VISIBILITY_GRAPH_H
#define PN_VISIBILITY_GRAPH_H

#include "base/progress.h"
#include "visibility/views.h"

typedef struct {
    double length;
    uint32_t node;   /* on which it arrives */
    uint16_t angle;  /* with which it starts, if it starts at a node */
    uint16_t onward; /* the most angle with which the path may go on */
} pn_leg;

typedef struct {
    const pn_leg *items;
    size_t count;
} pn_legs;

typedef PN_ARRAY(pn_leg) pn_leg_list;

typedef struct {
    const pn_boundary *boundary;
    uint32_t *leg_starts; /* by node, and one more; NULL if the legs are not stored */
    pn_leg *legs;         /* those of a node are by rising angle */
    pn_views views;
} pn_visibility_graph;

/* The most entries, each below 2^31, and the most triangles that the expansions may enter. */
typedef struct {
    uint64_t legs, views, steps;
} pn_graph_budget;

/* Stores the tables as far as a sample says that they fit. The views always do, in larger patches,
 * unless the steps run out. On failure, free the graph. */
pn_status pn_visibility_graph_build(pn_visibility_graph *graph, const pn_graph_budget *budget,
                                    size_t workers, const pn_phase *phase);

static inline size_t pn_leg_count(const pn_visibility_graph *graph) {
    return graph->leg_starts ? graph->leg_starts[pn_node_count(graph->boundary)] : 0;
}

/* Drops the tables. */
void pn_visibility_graph_free(pn_visibility_graph *graph);
size_t pn_visibility_graph_bytes(const pn_visibility_graph *graph);

/* Where legs are listed that are not stored. A list lasts until the next is asked for. */
typedef struct {
    PN_SCRATCH(pn_leg, 64) legs;
    uint64_t steps; /* the work so far, in triangles entered or the like */
} pn_leg_buffer;

static inline void pn_leg_buffer_start(pn_leg_buffer *buffer) {
    PN_SCRATCH_START(buffer->legs);
    buffer->steps = 0;
}

/* False if memory ran out, so that some list was incomplete. */
static inline bool pn_leg_buffer_end(pn_leg_buffer *buffer) {
    PN_SCRATCH_END(buffer->legs);
    return !buffer->legs.failed;
}

/* Fills an empty list with candidates that include every leg from a point. */
void pn_candidates_from(const pn_visibility_graph *graph, pn_viewpoint from,
                        pn_candidates *candidates);

/* The same by an expansion, which may leave out the legs longer than `range`. */
void pn_candidates_near(const pn_boundary *boundary, pn_viewpoint from, double range,
                        pn_candidates *candidates);

/* False if a candidate turns out to be no leg. */
bool pn_candidate_holds(const pn_boundary *boundary, pn_viewpoint from, uint32_t candidate);

/* The legs that leave a node with at most this angle. */
pn_legs pn_legs_onward(const pn_visibility_graph *graph, uint32_t node, uint16_t angle,
                       pn_leg_buffer *buffer);

static inline pn_legs pn_stored_legs(const pn_visibility_graph *graph, uint32_t node) {
    size_t first = graph->leg_starts[node];
    return (pn_legs){graph->legs + first, graph->leg_starts[node + 1] - first};
}

/* The leg from a point to a node. It does not check that there is one. */
static inline pn_leg pn_leg_to(const pn_boundary *boundary, pn_point from, uint32_t node) {
    double length = pn_leg_length(boundary, from, pn_node_point(boundary, node));
    return (pn_leg){length, node, 0, pn_angle_allowed(boundary, node, from, length)};
}

/* The leg from a node to a vertex that it sees. False if that is no tangent at the vertex. */
static inline bool pn_leg_between(const pn_boundary *boundary, uint32_t node, uint32_t vertex,
                                  pn_leg *leg) {
    pn_point from = pn_node_point(boundary, node);
    uint32_t arrival = pn_tangent_node(boundary, from, vertex);
    if (arrival != PN_NONE) {
        *leg = pn_leg_to(boundary, from, arrival);
        leg->angle = pn_angle_of(boundary, node, boundary->mesh->vertices[vertex]);
    }
    return arrival != PN_NONE;
}

#endif
