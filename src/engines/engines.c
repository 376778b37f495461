#include "engines/engines.h"

pn_status pn_engines_create(const pn_region *region, const pn_sites *sites,
                            const pn_index_options *options, pn_engines **engines) {
    (void)region, (void)sites;
    *engines = NULL;
    return options->engine > PN_ENGINE_SEARCH ? PN_UNSUPPORTED : PN_OK;
}

void pn_engines_destroy(pn_engines *engines) { (void)engines; }
void pn_engines_tally(pn_engines *engines, pn_index_stats *stats) { (void)engines, (void)stats; }

pn_status pn_engines_admit(const pn_engines *engines, const pn_update *update, size_t row) {
    (void)engines, (void)update, (void)row;
    return PN_OK;
}

void pn_engines_add(pn_engines *engines, uint32_t slot, size_t row) {
    (void)engines, (void)slot, (void)row;
}
void pn_engines_drop(pn_engines *engines, uint32_t slot) { (void)engines, (void)slot; }
void pn_engines_settle(pn_engines *engines, size_t row_count) { (void)engines, (void)row_count; }

uint64_t pn_engines_patience(const pn_engines *engines, size_t k) {
    (void)engines, (void)k;
    return UINT64_MAX;
}

bool pn_engines_answer(pn_engines *engines, pn_query *query) {
    (void)engines, (void)query;
    return false;
}

void pn_engines_charge(pn_engines *engines, const pn_query *query) { (void)engines, (void)query; }
void pn_engines_review(pn_engines *engines) { (void)engines; }
