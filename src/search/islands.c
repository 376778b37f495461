#include "search/islands.h"

#include "search/islands_search.h"

/* The most sites that are tried one by one after a detour. */
enum { FEW_RIVALS = 8 };

/* With this many corners to a site, a distance from the labels is quicker than a search, though it
 * takes about as long as MEASURE_STEPS of one. */
enum { SPARSE = 50, MEASURE_STEPS = 1000 };

/* With this few, a look as far as the nearest site in sight is quicker than a scan of the views. */
enum { DENSE = 16 };

void pn_islands_free(pn_islands *islands) {
    pn_berths_free(&islands->berths);
    pn_ledger_destroy(islands->ledger);
}

size_t pn_islands_bytes(const pn_islands *islands) {
    return pn_berths_bytes(&islands->berths) +
           (islands->ledger ? sizeof(pn_ledger) + pn_field_bytes(islands->ledger->field) : 0);
}

bool pn_islands_reserve(pn_islands *islands, size_t slot_count) {
    if (!islands->region->routes.shore.vertices) {
        return true;
    }
    if (!islands->ledger) {
        islands->ledger = PN_ALLOCATE_ZEROED(pn_ledger, 1);
        if (!islands->ledger) {
            return false;
        }
        islands->berths.region = islands->ledger->region = islands->region;
        islands->berths.sites = islands->ledger->sites = islands->sites;
    }
    return pn_berths_reserve(&islands->berths, slot_count);
}

void pn_islands_insert(pn_islands *islands, uint32_t slot) {
    pn_berths_insert(&islands->berths, slot);
    pn_ledger_insert(islands->ledger, slot);
}

void pn_islands_remove(pn_islands *islands, uint32_t slot) {
    pn_berths_remove(&islands->berths, slot);
    pn_ledger_remove(islands->ledger, slot);
}

void pn_islands_settle(pn_islands *islands) {
    if (islands->ledger) {
        pn_ledger_settle(islands->ledger);
    }
}

void pn_islands_review(const pn_islands *islands) {
    if (islands->ledger) {
        pn_ledger_review(islands->ledger);
    }
}

/* Offers the site if the straight way to it is clear. */
static bool offer_if_seen(pn_query *query, pn_station from, uint32_t slot) {
    const pn_region *region = query->region;
    pn_station site = pn_station_at(&region->mesh, pn_site_place(&query->sites[slot]));
    query->evaluations++;
    if (!pn_sees(&region->routes.shore, from, site)) {
        return false;
    }
    pn_query_offer(query, slot, pn_length(from.point, site.point));
    return true;
}

/* True if the nearest sites in a straight line are all in sight. If not, the list is empty. */
static bool glance(const pn_grid *grid, pn_query *query, pn_station from) {
    uint32_t slots[PN_GLANCE_MOST];
    size_t wanted = query->found.k < PN_GLANCE_MOST ? query->found.k : PN_GLANCE_MOST;
    size_t count = 0;
    if ((wanted < query->found.k && query->found.radius == INFINITY) ||
        !pn_grid_nearest(grid, from.point, query->found.cutoff, wanted, slots, &count)) {
        return false;
    }
    size_t seen = 0;
    while (seen < count && offer_if_seen(query, from, slots[seen])) {
        seen++;
    }
    if (seen == count && (count < wanted || query->found.count == query->found.k)) {
        return true;
    }
    pn_shortlist_restart(&query->found, query->found.radius);
    return false;
}

/* The shortest way to a site that bends, from the field. Its item is the first heading. */
static pn_status find_detour(const pn_field *field, pn_station from, bool is_near, pn_way *best) {
    const pn_routes *routes = &field->region->routes;
    pn_prospects prospects;
    PN_SCRATCH_START(prospects);
    if (is_near) {
        pn_prospects_near(&routes->shore, from, best->distance + routes->shore.margin, &prospects);
    } else {
        pn_prospects_from(&routes->network, from, &prospects);
    }
    for (size_t index = 0; index < prospects.count; index++) {
        uint32_t heading = pn_prospect_heading(prospects.items[index]);
        double remaining = field->remaining[heading];
        double distance =
            pn_leg_length(&routes->shore, from.point, pn_heading_point(&routes->shore, heading)) +
            remaining;
        if (distance < best->distance &&
            pn_prospect_holds(&routes->shore, from, prospects.items[index])) {
            *best = (pn_way){distance, heading, 0};
        }
    }
    PN_SCRATCH_END(prospects);
    return prospects.failed ? PN_NO_MEMORY : PN_OK;
}

/* Offers the nearest site in sight, if few enough are within the cutoff to try them in turn. */
static bool try_rivals(const pn_grid *grid, pn_query *query, pn_station from) {
    uint32_t slots[FEW_RIVALS];
    size_t count = 0;
    if (!pn_grid_nearest(grid, from.point, query->found.cutoff, FEW_RIVALS, slots, &count)) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        if (offer_if_seen(query, from, slots[index])) {
            return true;
        }
    }
    return count < FEW_RIVALS;
}

/* Measures the way to each site in the order of their straight distances. If that does not settle
 * the query soon, the list is empty again, with any cutoff that was proved. */
static pn_status measure_rivals(pn_hunt *hunt, const pn_grid *grid, bool *is_settled) {
    pn_query *query = hunt->query;
    const pn_region *region = query->region;
    uint32_t slots[PN_GLANCE_MOST];
    size_t wanted = 2 * query->found.k + FEW_RIVALS;
    size_t count = 0;
    if (wanted > PN_GLANCE_MOST ||
        !pn_grid_nearest(grid, query->place.point, query->found.cutoff, wanted, slots, &count)) {
        return PN_OK;
    }
    size_t index = 0;
    for (; index < count; index++) {
        pn_located site = pn_site_place(&query->sites[slots[index]]);
        double straight = pn_length(query->place.point, site.point);
        double distance = INFINITY;
        if (straight >= query->found.cutoff) {
            break;
        }
        if (pn_region_part(region, site.triangle) ==
            pn_region_part(region, query->place.triangle)) {
            if (pn_routes_distance(&region->routes, query->place, site, &distance) != PN_OK) {
                return PN_NO_MEMORY;
            }
            hunt->steps += distance > straight ? MEASURE_STEPS : 0;
            query->evaluations++;
            pn_query_offer(query, slots[index], distance);
        }
    }
    *is_settled = index < wanted;
    if (!*is_settled) {
        pn_shortlist_restart(&query->found, pn_shortlist_reach(&query->found));
    }
    return PN_OK;
}

static pn_status search_at_length(pn_hunt *hunt, const pn_grid *grid) {
    const pn_routes *routes = &hunt->query->region->routes;
    bool is_settled = false;
    pn_status status = PN_OK;
    if (routes->labels.starts &&
        hunt->berths->sites->count <= routes->shore.corner_count / SPARSE) {
        status = measure_rivals(hunt, grid, &is_settled);
    }
    return status != PN_OK || is_settled ? status : pn_hunt_everywhere(hunt);
}

static pn_status search(pn_hunt *hunt, const pn_grid *grid) {
    pn_query *query = hunt->query;
    if (!hunt->field || query->found.k > 1) {
        return search_at_length(hunt, grid);
    }
    bool is_near = hunt->berths->sites->count > query->region->routes.shore.corner_count / DENSE &&
                   try_rivals(grid, query, hunt->from);
    pn_way detour = {query->found.cutoff, PN_NONE, 0};
    if (find_detour(hunt->field, hunt->from, is_near, &detour) != PN_OK) {
        return PN_NO_MEMORY;
    }
    if (detour.item != PN_NONE) {
        uint32_t slot = pn_field_owner(hunt->field, detour.item);
        if (slot == PN_NONE) {
            pn_shortlist_restart(&query->found, pn_shortlist_reach(&query->found));
            return search_at_length(hunt, grid);
        }
        pn_query_offer(query, slot, detour.distance);
    }
    return is_near || try_rivals(grid, query, hunt->from) ? PN_OK : pn_hunt_in_sight(hunt);
}

pn_status pn_islands_answer(const pn_islands *islands, const pn_grid *grid, pn_query *query) {
    pn_station from = pn_station_at(&islands->region->mesh, query->place);
    if (glance(grid, query, from)) {
        return PN_OK;
    }
    pn_hunt hunt = {&islands->berths, islands->ledger->field, query, from, 0};
    pn_status status = search(&hunt, grid);
    pn_ledger_charge(islands->ledger, hunt.steps);
    return status;
}
