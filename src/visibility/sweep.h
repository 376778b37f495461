/* The distances from a few points to many, by one search up the hierarchy and one sweep down it:
 * PHAST (Delling, Goldberg, Nowatzyk and Werneck), kept to the nodes that the points can climb to.
 *
 * A node holds its distance from each of the few, in one cache line, so an arc serves them all at
 * once. It takes a run of Dijkstra's algorithm on the core, and O(1) time for each arc below. */
#ifndef PN_VISIBILITY_SWEEP_H
#define PN_VISIBILITY_SWEEP_H

#include "base/heap.h"
#include "visibility/hierarchy.h"

enum { PN_SWEEP_ROWS = 8 };

typedef struct {
    double from[PN_SWEEP_ROWS];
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
    double unsent;   /* the least of its distances that have fallen since it last passed them on */
    uint16_t onward; /* the most that any of its paths allows */
    uint16_t visits;
} pn_sweep_node;

/* One thread's arrays, by twice the slot plus the hand. */
typedef struct {
    const pn_sweep_plan *plan;
    void *block;
    pn_distances *distances; /* in `block`, aligned */
    pn_sweep_node *nodes;
    pn_indexed_heap queue;
} pn_sweep;

/* False if memory ran out. End it either way. */
bool pn_sweep_start(pn_sweep *sweep, const pn_sweep_plan *plan);
void pn_sweep_end(pn_sweep *sweep);

/* From at most PN_SWEEP_ROWS of the plan's rows. It is fastest if they lie together. */
void pn_sweep_run(pn_sweep *sweep, const pn_legs *rows, size_t count);

/* The shortest paths that bend, from those rows to one of the plan's columns. */
pn_distances pn_sweep_reach(const pn_sweep *sweep, pn_legs column);

#endif
