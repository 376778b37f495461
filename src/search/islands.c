#include "search/islands.h"

#include "search/islands_search.h"

void pn_islands_free(pn_islands *islands) { pn_berths_free(&islands->berths); }
size_t pn_islands_bytes(const pn_islands *islands) { return pn_berths_bytes(&islands->berths); }

bool pn_islands_reserve(pn_islands *islands, size_t slot_count) {
    if (!islands->region->routes.shore.vertices) {
        return true;
    }
    islands->berths.region = islands->region;
    islands->berths.sites = islands->sites;
    return pn_berths_reserve(&islands->berths, slot_count);
}

void pn_islands_insert(pn_islands *islands, uint32_t slot) {
    pn_berths_insert(&islands->berths, slot);
}

void pn_islands_remove(pn_islands *islands, uint32_t slot) {
    pn_berths_remove(&islands->berths, slot);
}

void pn_islands_settle(pn_islands *islands) { (void)islands; }
void pn_islands_review(const pn_islands *islands) { (void)islands; }

pn_status pn_islands_answer(const pn_islands *islands, const pn_grid *grid, pn_query *query) {
    (void)grid;
    return pn_islands_search(&islands->berths, query);
}
