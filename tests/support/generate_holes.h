/* Regions with holes. The same arguments give the same shape. Release each with shape_free. */
#ifndef SUPPORT_GENERATE_HOLES_H
#define SUPPORT_GENERATE_HOLES_H

#include "support/shape.h"

/* The next of a mixed series of tidy shapes, with about `vertices` vertices. HOLES_ROUND seeds in
 * a row have every kind: plain, rotated, tiny, huge and far from the origin. */
shape generate_holes_sample(uint64_t seed, size_t vertices);
enum { HOLES_KINDS = 4, HOLES_ROUND = 5 * HOLES_KINDS };

/* `side` by `side` squares, `width` wide and 4 apart, in a square room: ties everywhere. */
shape generate_pillars(size_t side, double width);

/* A square room that walls divide into one corridor of so many lanes, at least 4, with a pillar in
 * each. It runs from (0, 0) to the top of the room, and is about as long as all lanes together. */
shape generate_winding(size_t lanes);

/* Random squares of a board, each a ring. They meet only at corners, so the shape is not tidy. A
 * walled-in square is a part of its own. `shrink` moves every wall into the region, which closes
 * those corners and makes a tidy shape with nearly the same distances. */
shape generate_checkers(uint64_t seed, size_t side, double shrink);

#endif
