/* The nearest sites in a straight line: all that the search among islands asks of the grid. */
#ifndef PN_SEARCH_ISLANDS_NEARBY_H
#define PN_SEARCH_ISLANDS_NEARBY_H

#include "search/grid.h"

enum { PN_MOST_NEARBY = 32 };

/* The slots of up to `wanted` sites nearer than `cutoff`, nearest first. False if that would take
 * more than O(wanted) time. */
bool pn_grid_nearest(const pn_grid *grid, pn_point point, double cutoff, size_t wanted,
                     uint32_t *slots, size_t *count);

#endif
