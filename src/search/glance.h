/* The first attempt at a query: are the nearest sites in a straight line the answer?
 *
 * No path is shorter than the straight line. So once the paths to those sites are measured, only
 * sites inside the circle of the longest can still compete, and in open water there are none.
 * The attempt has a budget of O(k) cells, sites and measurements. */
#ifndef PN_SEARCH_GLANCE_H
#define PN_SEARCH_GLANCE_H

#include "search/grid.h"
#include "sites/query.h"

/* True if the query's list, which starts empty, is now complete. Otherwise the list is empty
 * again, with any cutoff that the attempt has proved. */
bool pn_glance(const pn_grid *grid, pn_query *query);

#endif
