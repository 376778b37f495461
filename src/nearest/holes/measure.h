/* Nearest sites by two-point distances. The query's legs are listed once, and each distance is
 * given up as soon as it is known to be beyond the cutoff. Both calls add their work to `steps`. */
#ifndef PN_NEAREST_HOLES_MEASURE_H
#define PN_NEAREST_HOLES_MEASURE_H

#include "nearest/euclid/grid.h"
#include "sites/query.h"

/* Measures the sites in the order of their straight distances, until that passes the cutoff. If
 * that does not settle the query soon, the list is empty again, with any cutoff that was proved. */
pn_status pn_measure_nearest(pn_query *query, const pn_grid *grid, uint64_t *steps,
                             bool *is_settled);

/* Offers each of a few sites, which may be on the list already. */
pn_status pn_measure_each(pn_query *query, const uint32_t *slots, size_t count, uint64_t *steps);

#endif
