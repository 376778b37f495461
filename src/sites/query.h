/* One query while it runs: where it stands, what it has found, and what that has cost. */
#ifndef PN_SITES_QUERY_H
#define PN_SITES_QUERY_H

#include "region/region.h"
#include "sites/shortlist.h"
#include "sites/sites.h"

typedef struct {
    const pn_region *region;
    const pn_site *sites; /* by slot */
    pn_located place;
    pn_source source;
    pn_shortlist found;
    uint64_t evaluations;
} pn_query;

static inline double pn_query_straight(const pn_query *query, pn_point point) {
    return pn_length_on(&query->region->mesh.chart, query->place.point, point);
}

static inline void pn_query_offer(pn_query *query, uint32_t slot, double distance) {
    const pn_site *site = &query->sites[slot];
    /* A site at a pinch has several slots, and may have been offered by another. */
    if (site->next != slot) {
        pn_shortlist_offer_again(&query->found, (pn_neighbor){site->id, distance});
    } else {
        pn_shortlist_offer(&query->found, (pn_neighbor){site->id, distance});
    }
}

/* Measures the shortest path to a site of the query's part, which has no holes, and offers it. */
static inline pn_arrival pn_query_try(pn_query *query, uint32_t slot) {
    pn_arrival arrival = pn_source_reach(&query->source, pn_site_place(&query->sites[slot]));
    query->evaluations++;
    pn_query_offer(query, slot, arrival.length);
    return arrival;
}

#endif
