/* The complete search in a part with holes: Dijkstra's algorithm over the headings, with a look
 * for sites from the query and from each heading, until the list's cutoff is reached. A field
 * turns it into A*, and spares it the looks that cannot find a site. */
#ifndef PN_SEARCH_ISLANDS_SEARCH_H
#define PN_SEARCH_ISLANDS_SEARCH_H

#include "search/islands_berths.h"
#include "search/islands_field.h"
#include "sites/query.h"

typedef struct {
    const pn_berths *berths;
    const pn_field *field; /* may be NULL */
    pn_query *query;
    pn_station from;
    uint64_t steps; /* grows by the work done */
} pn_hunt;

/* Completes the query's list, which is empty. */
pn_status pn_hunt_everywhere(pn_hunt *hunt);

/* Offers only the sites that the query sees. It needs a field. */
pn_status pn_hunt_in_sight(pn_hunt *hunt);

#endif
