/* Seeded points of a tidy shape, with a taste for awkward places. Every point is in the shape,
 * exactly. A pick looks at every edge. */
#ifndef SUPPORT_PICK_H
#define SUPPORT_PICK_H

#include "base/random.h"
#include "support/shape.h"

enum { PICKER_MEMORY = 32 };

typedef struct {
    const shape *outline;
    pn_random random;
    pn_point earlier[PICKER_MEMORY];
    size_t picked;
} picker;

picker picker_start(const shape *outline, uint64_t seed);

/* Any of the kinds below, or a point that this function gave before. */
pn_point pick_any(picker *from);

pn_point pick_uniform(picker *from);
pn_point pick_vertex(picker *from);

/* On an edge if doubles allow it, or else a rounding error inside. */
pn_point pick_on_edge(picker *from);

/* Likewise between two vertices that see each other. Short diagonals are favoured, as a
 * triangulation favours them. */
pn_point pick_on_diagonal(picker *from);

/* On a grid whose step is a power of two: whole and half numbers in the integer shapes. */
pn_point pick_grid_point(picker *from);

/* Not in the shape: in its bounding box or near it. */
pn_point pick_outside(picker *from);

#endif
