/* An index's life, and what it says about itself. */
#include "index/index.h"

#include "base/versioned.h"

const char *pn_engine_name(pn_engine engine) {
    static const char *const names[] = {"auto",        "search",  "groups",
                                        "insert-only", "offline", "cutting"};
    return (size_t)engine < sizeof names / sizeof *names ? names[engine] : NULL;
}

pn_status pn_index_create(const pn_region *region, const pn_index_options *options,
                          pn_index **index) {
    pn_index_options chosen = {0};
    if (index) {
        *index = NULL;
    }
    if (!region || !index ||
        !pn_read_options(&chosen, sizeof chosen, PN_FIRST_INDEX_OPTIONS_SIZE, options) ||
        !pn_engine_name(chosen.engine)) {
        return PN_BAD_ARGUMENT;
    }
    pn_index *made = PN_ALLOCATE_ZEROED(pn_index, 1);
    if (!made) {
        return PN_NO_MEMORY;
    }
    made->sites = pn_sites_empty();
    pn_status status = PN_OK;
    if (pn_is_curved(&region->mesh.chart) && chosen.engine > PN_ENGINE_SEARCH) {
        status = pn_region_hole_count(region) > 0 ? PN_UNSUPPORTED
                                                  : pn_region_flatten(region, &made->twin);
        region = made->twin;
    }
    made->region = region;
    made->grid = (pn_grid){.region = region, .sites = &made->sites};
    made->holes = (pn_holes){.tree = &made->tree};
    made->tally = PN_ALLOCATE_ZEROED(pn_query_tally, 1);
    if (status == PN_OK) {
        status = made->tally && pn_site_tree_init(&made->tree, region, &made->sites)
                     ? pn_engines_create(region, &made->sites, &chosen, &made->engines)
                     : PN_NO_MEMORY;
    }
    if (status != PN_OK) {
        pn_index_destroy(made);
        return status;
    }
    *index = made;
    return PN_OK;
}

void pn_index_destroy(pn_index *index) {
    if (index) {
        pn_engines_destroy(index->engines);
        pn_holes_free(&index->holes);
        pn_grid_free(&index->grid);
        pn_site_tree_free(&index->tree);
        pn_sites_free(&index->sites);
        pn_region_destroy(index->twin);
        free(index->places.items);
        free(index->tally);
        free(index);
    }
}

size_t pn_index_count(const pn_index *index) { return index ? index->sites.count : 0; }

bool pn_index_find(const pn_index *index, int64_t id, pn_point *site) {
    uint32_t slot = index ? pn_sites_find(&index->sites, id) : PN_NONE;
    if (slot != PN_NONE && site) {
        *site = pn_site_as_given(index, slot);
    }
    return slot != PN_NONE;
}

pn_status pn_index_list(const pn_index *index, int64_t *ids, pn_point *sites) {
    if (!index || (index->sites.count > 0 && (!ids || !sites))) {
        return PN_BAD_ARGUMENT;
    }
    size_t listed = 0;
    for (uint32_t slot = 0; listed < index->sites.count; slot++) {
        const pn_site *site = &index->sites.slots.items[slot];
        if (site->triangle != PN_NONE &&
            (site->next == slot || pn_sites_find(&index->sites, site->id) == slot)) {
            ids[listed] = site->id;
            sites[listed++] = pn_site_as_given(index, slot);
        }
    }
    return PN_OK;
}

pn_status pn_index_get_stats(const pn_index *index, pn_index_stats *stats) {
    if (!index || !stats) {
        return PN_BAD_ARGUMENT;
    }
    pn_index_stats ours = {.sites = index->sites.count,
                           .bytes = sizeof *index + pn_sites_bytes(&index->sites) +
                                    pn_site_tree_bytes(&index->tree) + pn_grid_bytes(&index->grid) +
                                    pn_holes_bytes(&index->holes) + PN_BYTES(index->places),
                           .distance_evaluations = atomic_load(&index->tally->evaluations)};
    pn_region_stats twin = {.size = sizeof twin};
    pn_region_get_stats(index->twin, &twin);
    ours.bytes += twin.bytes;
    ours.length_error =
        index->region->earth.map ? pn_aspect_error(&index->region->earth.aspect) : 0;
    pn_engines_tally(index->engines, &ours);
    return pn_write_stats(stats, &ours, sizeof ours) ? PN_OK : PN_BAD_ARGUMENT;
}
