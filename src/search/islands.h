/* The search in parts with holes. A query takes the first of these that settles it:
 *
 * 1. the nearest sites in a straight line, if they are all in sight;
 * 2. for one site, the best way round a corner that the field knows, unless one in sight is nearer;
 * 3. among few sites, the labels' distances to the nearest in a straight line;
 * 4. a search over the headings. */
#ifndef PN_SEARCH_ISLANDS_H
#define PN_SEARCH_ISLANDS_H

#include "search/grid.h"
#include "search/islands_berths.h"
#include "search/islands_ledger.h"
#include "sites/query.h"

/* All zeros but for the first two is an empty one. */
typedef struct {
    const pn_region *region;
    const pn_sites *sites;
    pn_berths berths;
    pn_ledger *ledger; /* apart, because queries write it; NULL until room is reserved */
} pn_islands;

void pn_islands_free(pn_islands *islands);
size_t pn_islands_bytes(const pn_islands *islands);

/* Makes room for the slots below `slot_count`, after which updates cannot fail. */
bool pn_islands_reserve(pn_islands *islands, size_t slot_count);

/* For slots in parts with holes. A batch settles once at its end. */
void pn_islands_insert(pn_islands *islands, uint32_t slot);
void pn_islands_remove(pn_islands *islands, uint32_t slot);
void pn_islands_settle(pn_islands *islands);

/* Completes the list of a query in a part with holes. The grid holds the sites of all parts. */
pn_status pn_islands_answer(const pn_islands *islands, const pn_grid *grid, pn_query *query);

/* Builds what slow queries have paid for. Safe beside queries. A batch calls it only between its
 * rounds, so that the timing of threads has no say in how a row is answered. */
void pn_islands_review(const pn_islands *islands);

#endif
