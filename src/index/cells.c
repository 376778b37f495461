/* The public calls that make and end the cells of an index's sites. */
#include "base/status.h"
#include "cells/map.h"
#include "index/index.h"

static int by_id(const void *a, const void *b) {
    int64_t first = *(const int64_t *)a;
    int64_t second = *(const int64_t *)b;
    return (first > second) - (first < second);
}

static int by_triangle_place_and_site(const void *a, const void *b) {
    const pn_seed *first = a;
    const pn_seed *second = b;
    if (first->triangle != second->triangle) {
        return first->triangle > second->triangle ? 1 : -1;
    }
    int order = pn_precedes(second->point, first->point) - pn_precedes(first->point, second->point);
    return order ? order : (first->site > second->site) - (first->site < second->site);
}

/* Numbers the sites in the order of their ids. Of several at one place, only the first is a source.
 * Returns how many sources there are. */
static size_t list_sources(const pn_sites *sites, int64_t *ids, pn_seed *sources) {
    size_t count = 0;
    for (uint32_t slot = 0; slot < sites->slots.count; slot++) {
        const pn_site *site = &sites->slots.items[slot];
        if (site->triangle != PN_NONE && pn_sites_find(sites, site->id) == slot) {
            ids[count++] = site->id;
        }
    }
    qsort(ids, count, sizeof *ids, by_id);
    size_t listed = 0;
    for (uint32_t number = 0; number < count; number++) {
        uint32_t first = pn_sites_find(sites, ids[number]);
        uint32_t slot = first;
        do {
            const pn_site *site = &sites->slots.items[slot];
            sources[listed++] = (pn_seed){site->triangle, number, site->point};
            slot = site->next;
        } while (slot != first);
    }
    qsort(sources, listed, sizeof *sources, by_triangle_place_and_site);
    size_t kept = 0;
    for (size_t i = 0; i < listed; i++) {
        if (kept == 0 || sources[i].triangle != sources[kept - 1].triangle ||
            !pn_same_point(sources[i].point, sources[kept - 1].point)) {
            sources[kept++] = sources[i];
        }
    }
    return kept;
}

pn_status pn_cells_create(const pn_index *index, double max_distance, pn_progress progress,
                          void *context, pn_cells **cells) {
    if (cells) {
        *cells = NULL;
    }
    if (!index || !cells || !(max_distance >= 0)) {
        return PN_BAD_ARGUMENT;
    }
    pn_cells *map = PN_ALLOCATE_ZEROED(pn_cells, 1);
    int64_t *ids = PN_ALLOCATE(int64_t, index->sites.count);
    pn_seed *sources = PN_ALLOCATE(pn_seed, index->sites.used_slots);
    if (!map || !ids || !sources) {
        free(map);
        free(ids);
        free(sources);
        return PN_NO_MEMORY;
    }
    *map = (pn_cells){.region = index->region,
                      .limit = max_distance,
                      .site_count = index->sites.count,
                      .ids = ids};
    pn_phase whole = {progress, context, 0, 1};
    pn_status status = pn_spread(map, sources, list_sources(&index->sites, ids, sources), &whole);
    status = status == PN_OK ? pn_phase_report(&whole, 1) : status;
    free(sources);
    if (status != PN_OK) {
        pn_cells_destroy(map);
        return status;
    }
    *cells = map;
    return PN_OK;
}

void pn_cells_destroy(pn_cells *cells) {
    if (cells) {
        pn_spread_release(cells);
        free(cells->ids);
        free(cells);
    }
}
