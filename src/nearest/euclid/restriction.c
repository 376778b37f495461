#include "nearest/euclid/restriction.h"

#include "mesh/sight.h"

/* The numbers in this file only affect speed: they decide when to give up, never what is proved.
 * A second round asks the grid for SPARE_SITES more than the first. */
enum { SPARE_SITES = 4, LARGEST_K = PN_GRID_MOST - SPARE_SITES };

/* The nearest sites in a straight line, in order. */
typedef struct {
    uint32_t slots[PN_GRID_MOST];
    size_t count, wanted;
} euclidean_list;

static bool gather(const pn_grid *grid, const pn_query *query, double cutoff, size_t wanted,
                   euclidean_list *list) {
    list->wanted = wanted;
    return pn_grid_nearest(grid, query->place.point, cutoff, wanted, list->slots, &list->count);
}

static double gap_to(const pn_query *query, uint32_t slot) {
    return pn_query_straight(query, query->sites[slot].point);
}

/* A longer list can only be completed here if the radius holds few sites. A circle of 3
 * cells holds about 28, if the sites are even. */
static size_t wanted_at_first(const pn_grid *grid, const pn_shortlist *found) {
    if (found->k <= LARGEST_K) {
        return found->k;
    }
    return found->radius <= 3 * grid->cell_size ? LARGEST_K : 0;
}

bool pn_restriction_answer_in_clearance(const pn_grid *grid, pn_query *query) {
    pn_shortlist *found = &query->found;
    double room = pn_room_at(&query->region->locator, query->place.point);
    /* The disc of radius `room` is in the region, so paths within it are straight, and every site
     * outside it is farther than those in it. It settles the query if it holds the whole radius, or
     * k sites. There is about one site to a cell, and 3 stands for pi. */
    bool holds_radius = found->cutoff < room;
    bool may_hold_k = 3 * room * room > (double)found->k * grid->cell_size * grid->cell_size;
    size_t wanted = wanted_at_first(grid, found);
    euclidean_list nearest;
    if (!(holds_radius || may_hold_k) || wanted == 0 ||
        !gather(grid, query, pn_min(room, found->cutoff), wanted, &nearest) ||
        !(nearest.count < wanted ? holds_radius : wanted == found->k)) {
        return false;
    }
    /* Farthest first, which is how the heap wants them. */
    for (size_t index = nearest.count; index-- > 0;) {
        pn_query_offer(query, nearest.slots[index], gap_to(query, nearest.slots[index]));
    }
    query->evaluations += nearest.count;
    return true;
}

/* Offers the site, and returns true; unless the boundary is known to hide it and no detours are
 * left. Where many sites are hidden, the site tree finds the nearest sooner than the straight line
 * does. A site in another part cannot be reached, and is passed over. */
static bool measure(pn_query *query, uint32_t slot, size_t *detours) {
    const pn_site *site = &query->sites[slot];
    if (pn_region_part(query->region, site->triangle) != query->source.part) {
        return true;
    }
    pn_sight sight = pn_sight_between(&query->region->mesh, query->place, pn_site_place(site));
    if (sight == PN_IN_SIGHT) {
        query->evaluations++;
        pn_query_offer(query, slot, gap_to(query, slot));
    } else if (sight == PN_BLOCKED && (*detours)-- == 0) {
        return false;
    } else {
        pn_query_try(query, slot);
    }
    return true;
}

/* Whether the list holds every site that could still compete. */
static bool is_exhaustive(const euclidean_list *list, const pn_query *query) {
    return list->count < list->wanted ||
           gap_to(query, list->slots[list->count - 1]) >= query->found.cutoff;
}

static bool is_among(const euclidean_list *list, uint32_t slot) {
    for (size_t index = 0; index < list->count; index++) {
        if (list->slots[index] == slot) {
            return true;
        }
    }
    return false;
}

/* A path that bends has left the cutoff beyond the last site of the first round. If it is at most
 * twice as far, a few more sites may be all that the larger circle holds. */
static bool try_second_round(const pn_grid *grid, pn_query *query, const euclidean_list *measured) {
    euclidean_list more;
    size_t detours = SIZE_MAX;
    if (query->found.cutoff > 2 * gap_to(query, measured->slots[measured->count - 1]) ||
        !gather(grid, query, query->found.cutoff, measured->wanted + SPARE_SITES, &more)) {
        return false;
    }
    for (size_t index = 0; index < more.count; index++) {
        uint32_t slot = more.slots[index];
        if (gap_to(query, slot) < query->found.cutoff && !is_among(measured, slot)) {
            measure(query, slot, &detours);
        }
    }
    return is_exhaustive(&more, query);
}

/* Whether the region is all narrow passages, so that most of the wanted sites would be hidden. They
 * fill a square of side sqrt(wanted) cells, and the test is that no passage is half as wide. A long
 * passage has area / perimeter as its half width, which serves where the raster is too coarse. */
static bool is_narrow(const pn_grid *grid, size_t wanted) {
    const pn_clearance *clearance = &grid->region->locator.clearance;
    double half_width = pn_max(grid->region->area / clearance->perimeter, clearance->widest);
    return 16 * half_width * half_width < (double)wanted * grid->cell_size * grid->cell_size;
}

bool pn_restriction_answer(const pn_grid *grid, pn_query *query) {
    size_t wanted = wanted_at_first(grid, &query->found);
    euclidean_list nearest;
    if (wanted == 0 || is_narrow(grid, wanted) ||
        !gather(grid, query, query->found.cutoff, wanted, &nearest)) {
        return false;
    }
    /* A detour costs two funnels, so only a third of the sites may need one. */
    size_t detours = wanted / 3;
    bool measured = true;
    for (size_t index = 0; measured && index < nearest.count; index++) {
        measured = measure(query, nearest.slots[index], &detours);
    }
    if (measured && (is_exhaustive(&nearest, query) || try_second_round(grid, query, &nearest))) {
        return true;
    }
    pn_shortlist_restart(&query->found, pn_shortlist_reach(&query->found));
    return false;
}
