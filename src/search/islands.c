#include "search/islands.h"

void pn_islands_free(pn_islands *islands) { (void)islands; }
size_t pn_islands_bytes(const pn_islands *islands) { return (void)islands, 0; }

bool pn_islands_reserve(pn_islands *islands, size_t slot_count) {
    (void)islands, (void)slot_count;
    return true;
}

void pn_islands_insert(pn_islands *islands, uint32_t slot) { (void)islands, (void)slot; }
void pn_islands_remove(pn_islands *islands, uint32_t slot) { (void)islands, (void)slot; }
void pn_islands_settle(pn_islands *islands) { (void)islands; }

pn_status pn_islands_answer(const pn_islands *islands, const pn_grid *grid, pn_query *query) {
    (void)islands, (void)grid, (void)query;
    return PN_UNSUPPORTED;
}
