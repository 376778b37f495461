/* Puts points that lie together next to each other, by halving at the median as a kd-tree does. */
#ifndef PN_BASE_CLUSTERS_H
#define PN_BASE_CLUSTERS_H

#include "base/geometry.h"
#include "base/random.h"

typedef struct {
    pn_point point;
    size_t number;
} pn_numbered_point;

/* Moves so many to the front as come first along the longer side of their box. O(n) expected time.
 */
void pn_divide_points(pn_numbered_point *items, size_t count, size_t front, pn_random *random);

/* Each run of `size` items from the start becomes a cluster. So does each run that is 2, 4, 8...
 * times as long. O(n log n) expected time. */
void pn_sort_into_clusters(pn_numbered_point *items, size_t count, size_t size);

#endif
