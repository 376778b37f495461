/* A quadtree of boxes that cover a region closely.
 *
 * A grid divides the region's box. Each cell has a box round its share of the region, and a point
 * of the region in or next to it. Building takes O(n), and a step for each cell that an edge
 * crosses. */
#ifndef PN_EARTH_COVER_H
#define PN_EARTH_COVER_H

#include "base/geometry.h"

/* A box at the bottom reaches at most 1/128 of the region's width beyond it. All take 1 MB. */
enum { PN_COVER_DEPTH = 7 };

typedef struct {
    pn_box box;
    pn_point witness;
    bool is_used;
} pn_patch;

/* The root is patch 0, and the children of patch i are 4i + 1 to 4i + 4. */
static inline uint32_t pn_cover_level_start(unsigned depth) { return ((1U << 2 * depth) - 1) / 3; }

/* `box` is the rings', and has an area. NULL if memory ran out; else release it with free(). */
pn_patch *pn_cover_build(const pn_ring *rings, size_t ring_count, pn_box box);

#endif
