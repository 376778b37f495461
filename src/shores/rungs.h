/* The gap between two edges, each of which has the inside on its left. A *rung* is a straight line
 * across it, from the outer side of one edge to that of the other. The rungs below bound all those
 * that are short enough and square to either edge, so their convex hull covers the gap.
 *
 *     -----+-----------+---------->  first
 *          |           |
 *          +<----------+             second                                                     */
#ifndef PN_SHORES_RUNGS_H
#define PN_SHORES_RUNGS_H

#include "shores/metric.h"

typedef struct {
    double shares[2]; /* along each edge */
    double length;
} pn_rung;

typedef struct {
    pn_rung items[8];
    size_t count;
    size_t shortest, longest;
    bool is_parting; /* the edges are far from parallel, like the sides of a spit */
} pn_rungs;

/* Those under `width` on the ground. Edges that do not run against each other only get rungs
 * between their ends. O(1). */
pn_rungs pn_rungs_between(pn_segment first, pn_segment second, pn_metric metric, double width);

/* Where two polygons meet, the land between them is a spit if the shore round it is at most so
 * many times its width, and else a crack. That is an angle of 2.3 degrees: rivers meet at wider
 * ones, and two tracings of one line at narrower ones. */
#define PN_SLENDER 50.0

#endif
