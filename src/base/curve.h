/* Orders points along Morton's space-filling curve, so that work on each finds the memory of the
 * one before still in the cache. O(n) time. The order only saves time, so any coordinates will do.
 */
#ifndef PN_BASE_CURVE_H
#define PN_BASE_CURVE_H

#include "base/geometry.h"

/* Point i lies `i * stride` bytes past `first`. */
typedef struct {
    const pn_point *first;
    size_t stride;
} pn_point_column;

/* The numbers of the points in order, for free(). NULL if they are too few to gain from it, or if
 * memory ran out. */
uint32_t *pn_curve_order(pn_point_column points, size_t count);

#endif
