/* The complete search in a part with holes: Dijkstra's algorithm over the headings, with a look
 * for sites from the query and from each heading, until the list's cutoff is reached. */
#ifndef PN_SEARCH_ISLANDS_SEARCH_H
#define PN_SEARCH_ISLANDS_SEARCH_H

#include "search/islands_berths.h"
#include "sites/query.h"

/* Completes the query's list, which is empty. */
pn_status pn_islands_search(const pn_berths *berths, pn_query *query);

#endif
