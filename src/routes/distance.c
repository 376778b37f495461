/* The distance between two points, from the labels.
 *
 * A point in open water has hundreds of legs, but the landmarks show that few can start a short
 * path to the other point. So legs are admitted in the order of that bound, at both ends, until
 * the bound passes the best path through the labels of those admitted. */
#include "routes/routes.h"

typedef struct {
    pn_station station;
    pn_prospects prospects;
    PN_SCRATCH(int32_t, 1024) bounds; /* on a path that takes each prospect, in units */
    pn_fix fix;
    PN_SCRATCH(pn_leg, 64) admitted;
} terminus;

/* False if memory ran out. Close it either way. */
static bool open_terminus(terminus *end, const pn_routes *routes, pn_station station) {
    end->station = station;
    PN_SCRATCH_START(end->prospects);
    PN_SCRATCH_START(end->bounds);
    PN_SCRATCH_START(end->admitted);
    pn_prospects_from(&routes->network, station, &end->prospects);
    if (end->prospects.failed || !PN_SCRATCH_FITS(end->bounds, end->prospects.count)) {
        return false;
    }
    end->fix =
        pn_landmarks_fix(&routes->landmarks, station.point, &end->prospects, end->bounds.items);
    return true;
}

static bool close_terminus(terminus *end) {
    PN_SCRATCH_END(end->prospects);
    PN_SCRATCH_END(end->bounds);
    PN_SCRATCH_END(end->admitted);
    return !end->admitted.failed;
}

/* Adds the rest of the way to each bound, and returns the least. */
static int32_t aim(terminus *end, const pn_landmarks *landmarks, const terminus *other) {
    int32_t least = INT32_MAX;
    pn_fix fix = other->fix;
    for (size_t index = 0; index < end->prospects.count; index++) {
        const pn_bearings *corner =
            &landmarks
                 ->vertices[pn_heading_vertex(pn_prospect_heading(end->prospects.items[index]))];
        int32_t rest = pn_units_between(corner, &fix);
        int32_t straight = pn_units_in(landmarks, pn_length(corner->point, other->station.point));
        int32_t bound = end->bounds.items[index] += rest > straight ? rest : straight;
        least = bound < least ? bound : least;
    }
    return least;
}

/* Admits the legs whose bounds are above `low`, up to `high`. */
static void admit(terminus *end, const pn_shore *shore, int32_t low, int32_t high) {
    for (size_t index = 0; index < end->prospects.count; index++) {
        uint32_t prospect = end->prospects.items[index];
        if ((uint32_t)(end->bounds.items[index] - low - 1) < (uint32_t)(high - low) &&
            pn_prospect_holds(shore, end->station, prospect)) {
            PN_SCRATCH_PUSH(end->admitted,
                            pn_leg_to(shore, end->station.point, pn_prospect_heading(prospect)));
        }
    }
}

static double join(const pn_routes *routes, terminus *from, terminus *to, pn_hubs *hubs) {
    const int32_t every_bound = 3 * PN_MOST_UNITS;
    int32_t least = aim(from, &routes->landmarks, to);
    int32_t other_least = aim(to, &routes->landmarks, from);
    least = least > other_least ? least : other_least;
    least = least < every_bound ? least : every_bound;
    int32_t step = 4 + least / 128;
    int32_t low = -1;
    int32_t high = least + step;
    for (;;) {
        size_t gathered = to->admitted.count;
        admit(to, &routes->shore, low, high);
        admit(from, &routes->shore, low, high);
        for (; gathered < to->admitted.count; gathered++) {
            pn_hubs_gather(hubs, &routes->labels, to->admitted.items[gathered]);
        }
        double shortest = INFINITY;
        for (size_t index = 0; index < from->admitted.count; index++) {
            shortest =
                pn_min(pn_hubs_reach(hubs, &routes->labels, from->admitted.items[index]), shortest);
        }
        int32_t enough =
            (int32_t)pn_min(shortest * routes->landmarks.units_per_length + 1, every_bound);
        if (high >= enough) {
            return shortest;
        }
        step *= 4;
        low = high;
        high = enough < high + step ? enough : high + step;
    }
}

pn_status pn_routes_distance(const pn_routes *routes, pn_located from, pn_located to,
                             double *distance) {
    pn_station start = pn_station_at(routes->shore.mesh, from);
    pn_station finish = pn_station_at(routes->shore.mesh, to);
    if (pn_sees(&routes->shore, start, finish)) {
        *distance = pn_length(from.point, to.point);
        return PN_OK;
    }
    if (!routes->labels.starts) {
        return pn_routes_search(routes, start, finish, distance);
    }
    terminus ends[2];
    pn_hubs hubs;
    pn_hubs_start(&hubs);
    bool complete = open_terminus(&ends[0], routes, start);
    complete &= open_terminus(&ends[1], routes, finish);
    if (complete) {
        *distance = join(routes, &ends[0], &ends[1], &hubs);
    }
    complete &= close_terminus(&ends[0]);
    complete &= close_terminus(&ends[1]);
    return pn_hubs_end(&hubs) && complete ? PN_OK : PN_NO_MEMORY;
}
