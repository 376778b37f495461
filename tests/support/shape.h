/* Rings held in memory, and exact questions about them, each answered by looking at every edge.
 * No code here comes from the library, so that it can judge the library.
 *
 * The questions take a tidy shape: open rings that do not touch or repeat a vertex, with the
 * interior on their left. The generators make only such shapes. */
#ifndef SUPPORT_SHAPE_H
#define SUPPORT_SHAPE_H

#include "polynear.h"

/* All zeros is an empty shape. */
typedef struct {
    pn_point *points; /* of all rings, one ring after another */
    size_t count;
    pn_ring *rings; /* ready for pn_region_create */
    size_t ring_count;
    pn_point low, high; /* the bounding box */
    char name[96];      /* enough to make the shape again */
} shape;

/* Zeroed memory, for free(). These helpers end the program when memory runs out. */
void *must_allocate(size_t count, size_t item_size);
#define MUST_ALLOCATE(type, count) ((type *)must_allocate((count), sizeof(type)))

/* Copies the points. */
void shape_add_ring(shape *outline, const pn_point *points, size_t count);
void shape_free(shape *outline);

/* Rotates about the origin, then scales, then shifts. Rounding can untidy a shape. */
void shape_transform(shape *outline, double radians, double scale, pn_point shift);

/* The diagonal of the bounding box: the L of the tolerances. */
double shape_extent(const shape *outline);

/* The neighbours of a vertex on its ring. */
size_t shape_next(const shape *outline, size_t vertex);
size_t shape_previous(const shape *outline, size_t vertex);

/* 1 if `c` is left of the line from `a` to `b`, -1 if it is right, 0 if it is on it. */
int exact_side(pn_point a, pn_point b, pn_point c);

/* Whether the closed segments ab and cd share a point. */
bool exact_segments_meet(pn_point a, pn_point b, pn_point c, pn_point d);

/* Whether edges meet only their two neighbours, and only at their ends. Quadratic. */
bool shape_is_simple(const shape *outline);

/* The boundary is inside. */
bool shape_contains(const shape *outline, pn_point point);

/* Whether the segment between two points of the shape stays in it. */
bool shape_sees(const shape *outline, pn_point from, pn_point to);

#endif
