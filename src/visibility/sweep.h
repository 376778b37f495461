/* The distances from a few points to many, by one search up the hierarchy and one sweep down it:
 * PHAST (Delling, Goldberg, Nowatzyk and Werneck), kept to the nodes that the points can climb to.
 *
 * A node holds its distance from each of the few, side by side, so an arc serves them all at
 * once. It takes a run of Dijkstra's algorithm on the core, and O(1) time for each arc below. */
#ifndef PN_VISIBILITY_SWEEP_H
#define PN_VISIBILITY_SWEEP_H

#include "base/heap.h"
#include "visibility/buckets.h"
#include "visibility/hierarchy.h"

/* The *width* of a sweep is the most rows that it takes. */
enum { PN_NARROW_SWEEP = 4, PN_WIDE_SWEEP = 16 };

/* A wide sweep pays only if its rows lie together, and so only among many. The two cost the same at
 * about this many rows, spread over a sea. */
static inline size_t pn_sweep_width(size_t row_count) {
    return row_count < 256 ? PN_NARROW_SWEEP : PN_WIDE_SWEEP;
}

typedef struct {
    double from[PN_WIDE_SWEEP];
} pn_distances;

/* A node below the core, and the most angle with which a path from some point goes on there. */
typedef struct {
    uint32_t node;
    uint16_t onward;
} pn_stop;

/* What all sweeps between two sets of points share. */
typedef struct {
    const pn_boundary *boundary;
    const pn_contraction *hierarchy;
    size_t width;
    uint32_t *slots;             /* by vertex: its number among those that take part, or PN_NONE */
    PN_ARRAY(uint32_t) vertices; /* by slot */
    pn_span *spans;              /* by twice the slot plus the hand: the arcs */
    PN_ARRAY(pn_stop) stops;     /* of the many, from the bottom up */
} pn_sweep_plan;

/* Each point is given by its legs. False if memory ran out. Free the plan either way. */
bool pn_sweep_plan_make(pn_sweep_plan *plan, const pn_boundary *boundary,
                        const pn_contraction *hierarchy, const pn_legs *rows, size_t row_count,
                        const pn_legs *columns, size_t column_count);
void pn_sweep_plan_free(pn_sweep_plan *plan);

typedef struct {
    double unsent;   /* the least of its distances that it has yet to pass on, once it is late */
    uint16_t onward; /* the most that any of its paths allows */
    uint16_t visits;
} pn_sweep_node;

/* One thread's arrays, by twice the slot plus the hand. */
typedef struct {
    const pn_sweep_plan *plan;
    void *block;
    double *distances; /* as many to a node as the width; in `block`, aligned */
    pn_sweep_node *nodes;
    pn_buckets early;     /* the nodes that are due for one of their first visits */
    pn_indexed_heap late; /* and for any other */
} pn_sweep;

/* False if memory ran out. End it either way. */
bool pn_sweep_start(pn_sweep *sweep, const pn_sweep_plan *plan);
void pn_sweep_end(pn_sweep *sweep);

/* From as many of the plan's rows as its width, or fewer. It is fastest if they lie together. */
void pn_sweep_run(pn_sweep *sweep, const pn_legs *rows, size_t count);

/* The shortest paths that bend, from those rows to one of the plan's columns. */
pn_distances pn_sweep_reach(const pn_sweep *sweep, pn_legs column);

#endif
