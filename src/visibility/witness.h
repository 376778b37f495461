/* The witness search of a contraction: which paths of one or two arcs from a node may be shortest.
 *
 * One that loses to a rival, its *witness*, needs no arc. The search tries every taut pair of arcs
 * from its source, so one search serves all the neighbours that a round contracts. A witness that
 * it misses only leaves an arc too many.
 *
 * The invariant is that between any two nodes that are left, some path of least length is left too,
 * if it is part of a shortest path between points. Sums are exact, so a tie is a witness, if it
 * ends on the same node. A rival on the other hand must be clearly shorter. */
#ifndef PN_VISIBILITY_WITNESS_H
#define PN_VISIBILITY_WITNESS_H

#include "visibility/graph.h"

/* The graph that is left. */
typedef struct {
    const pn_boundary *boundary;
    pn_legs *arcs;    /* by node */
    bool *is_leaving; /* by vertex: this round contracts it. No arc joins two such. */
} pn_overlay;

/* The best path so far: an arc of the source, and an arc from there or PN_NONE, by their places. */
typedef struct {
    double length;
    uint32_t first, second;
} pn_short_path;

typedef struct {
    pn_short_path *paths; /* by node; of infinite length unless it is in `reached` */
    uint32_t *reached;
    size_t reached_count;
    uint64_t steps; /* grows by the arcs looked at */
} pn_witness_search;

/* False if memory ran out. End it either way. */
bool pn_witness_start(pn_witness_search *search, const pn_boundary *boundary);
void pn_witness_end(pn_witness_search *search);

/* Replaces the paths by those from another source. */
void pn_witness_run(pn_witness_search *search, const pn_overlay *overlay, uint32_t source);

/* Whether the best path to a node that was reached has no rival on the other hand. */
static inline bool pn_may_be_shortest(const pn_witness_search *search, const pn_boundary *boundary,
                                      uint32_t node) {
    return search->paths[pn_reverse(node)].length >=
           pn_clearly_shorter(boundary, search->paths[node].length);
}

/* Whether it loses to a path of three arcs. That takes a step for each arc of the node. */
bool pn_has_longer_witness(pn_witness_search *search, const pn_overlay *overlay, uint32_t node);

#endif
