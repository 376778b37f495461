/* A contraction hierarchy (Geisberger, Sanders, Schultes and Delling) on the visibility graph.
 *
 * Reflex vertices are taken out of the graph, the least important first. Where a shortest path
 * passed one, a *shortcut* takes the place of its two arcs. An *arc* is a leg or a shortcut, and
 * each node keeps the arcs that it had when it was taken out. Those all lead upward, to later ones.
 *
 *               ___ top ___
 *           ___/           \___           Every shortest path has a form that climbs from both
 *     from /                   \ to       ends, so two small searches find it.
 *
 * Open water has no bottleneck, and there the shortcuts would multiply. So contraction may stop
 * early, and leave a *core*: vertices that are level with each other, whose arcs stay among them.
 *
 * An arc has the angles of its first and last legs, so a search can tell a taut turn as before. */
#ifndef PN_VISIBILITY_HIERARCHY_H
#define PN_VISIBILITY_HIERARCHY_H

#include "visibility/graph.h"

/* A stretch of an array. */
typedef struct {
    uint32_t first, count;
} pn_span;

/* The *route* of an arc is a number. For a leg it is the node on which that arrives. For a shortcut
 * it is the number of nodes plus its place among the shortcuts, and its halves have lower ones. */
typedef struct {
    uint32_t first_half, second_half;
} pn_shortcut;

typedef struct {
    pn_span *spans;            /* by node: its arcs; NULL if there is no hierarchy */
    PN_ARRAY(pn_leg) arcs;     /* in the order of contraction, and for one node by rising angle */
    PN_ARRAY(uint32_t) routes; /* by arc */
    PN_ARRAY(pn_shortcut) shortcuts;
    uint32_t *order;    /* the reflex vertices from the bottom up, with the core at the end */
    uint32_t core_size; /* in vertices */
    uint32_t first_core_arc;
} pn_contraction;

/* Contraction stops before the arcs or its steps outgrow these. There are fewer than 2^31 arcs. */
typedef struct {
    uint64_t arcs, steps;
} pn_contraction_budget;

/* The graph must have its legs stored. On failure, free the hierarchy. */
pn_status pn_contraction_build(pn_contraction *hierarchy, const pn_visibility_graph *graph,
                               const pn_contraction_budget *budget, size_t workers,
                               const pn_phase *phase);
void pn_contraction_free(pn_contraction *hierarchy);
size_t pn_contraction_bytes(const pn_contraction *hierarchy, const pn_boundary *boundary);

static inline pn_legs pn_arcs_of(const pn_contraction *hierarchy, uint32_t node) {
    pn_span span = hierarchy->spans[node];
    return (pn_legs){hierarchy->arcs.items + span.first, span.count};
}

/* It may be wrong for a node without arcs, where it makes no difference. */
static inline bool pn_is_in_core(const pn_contraction *hierarchy, uint32_t node) {
    return hierarchy->spans[node].first >= hierarchy->first_core_arc;
}

#endif
