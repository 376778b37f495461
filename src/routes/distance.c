/* The distance between two points, from the labels.
 *
 * A point in open water has hundreds of legs, but the landmarks show that few can start a short
 * path to the other point. So legs are admitted in the order of that bound, at both ends, until
 * the bound passes the best path through the labels of those admitted. */
#include "routes/routes.h"

#include "base/bits.h"

/* No bound is above EVERY_BOUND until its prospect is admitted. */
enum { EVERY_BOUND = 2 * PN_MOST_UNITS, ADMITTED = EVERY_BOUND + 1 };

typedef struct {
    pn_station station;
    pn_prospects prospects;
    PN_SCRATCH(int16_t, 1024) bounds; /* on a path that takes each prospect, in units */
    pn_fix fix;
    PN_SCRATCH(uint32_t, 128) admitted;
} terminus;

/* False if memory ran out. Close it either way. */
static bool open_terminus(terminus *end, const pn_routes *routes, pn_station station) {
    end->station = station;
    PN_SCRATCH_START(end->prospects);
    PN_SCRATCH_START(end->bounds);
    PN_SCRATCH_START(end->admitted);
    pn_prospects_from(&routes->network, station, &end->prospects);
    if (end->prospects.failed || !PN_SCRATCH_FITS(end->bounds, end->prospects.count + PN_LANES)) {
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
static int32_t aim(terminus *end, const pn_landmarks *landmarks, pn_fix other) {
    const uint32_t *prospects = end->prospects.items;
    int16_t *bounds = end->bounds.items;
    int32_t least = EVERY_BOUND;
    for (size_t index = 0, count = end->prospects.count; index < count; index++) {
        const pn_bearings *corner =
            pn_bearings_at(landmarks, pn_prospect_heading(prospects[index]));
        int32_t bound = bounds[index] + pn_units_between(corner, &other);
        bounds[index] = (int16_t)(bound < 0 ? 0 : bound < EVERY_BOUND ? bound : EVERY_BOUND);
        least = bound < least ? bound : least;
    }
    for (size_t spare = 0; spare < PN_LANES; spare++) {
        bounds[end->prospects.count + spare] = ADMITTED;
    }
    return least;
}

static void admit_one(terminus *end, const pn_routes *routes, size_t index) {
    uint32_t heading = pn_prospect_heading(end->prospects.items[index]);
    PN_FETCH_AHEAD(&routes->labels.starts[heading]);
    PN_FETCH_AHEAD(&routes->shore.vertices[pn_heading_vertex(heading)]);
    PN_FETCH_AHEAD(&routes->shore.mesh->vertices[pn_heading_vertex(heading)]);
    PN_SCRATCH_PUSH(end->admitted, end->prospects.items[index]);
    end->bounds.items[index] = ADMITTED;
}

/* Admits the prospects whose bounds are at most `high`. */
static void admit(terminus *end, const pn_routes *routes, int16_t high) {
    size_t first = end->admitted.count;
    for (size_t block = 0; block < end->prospects.count; block += PN_LANES) {
        uint32_t chosen = pn_lanes_at_most(pn_lanes_load(end->bounds.items + block), high);
        for (; chosen; chosen ^= 1U << pn_top_bit(chosen)) {
            admit_one(end, routes, block + pn_top_bit(chosen));
        }
    }
    for (size_t index = first; index < end->admitted.count; index++) {
        size_t start = routes->labels.starts[pn_prospect_heading(end->admitted.items[index])];
        PN_FETCH_AHEAD(routes->labels.entries + start);
    }
}

static pn_leg admitted_leg(const terminus *end, const pn_shore *shore, size_t index) {
    return pn_leg_to(shore, end->station.point, pn_prospect_heading(end->admitted.items[index]));
}

/* Admits more legs at both ends, and returns the shortest path so far. */
static double widen(const pn_routes *routes, terminus ends[2], pn_hubs *hubs, int16_t high,
                    double shortest) {
    const pn_shore *shore = &routes->shore;
    size_t tried = ends[0].admitted.count;
    size_t gathered = ends[1].admitted.count;
    admit(&ends[1], routes, high);
    admit(&ends[0], routes, high);
    for (; gathered < ends[1].admitted.count; gathered++) {
        if (pn_prospect_holds(shore, ends[1].station, ends[1].admitted.items[gathered])) {
            pn_hubs_gather(hubs, &routes->labels, admitted_leg(&ends[1], shore, gathered));
            tried = 0;
        }
    }
    for (; tried < ends[0].admitted.count; tried++) {
        double length = pn_hubs_reach(hubs, &routes->labels, admitted_leg(&ends[0], shore, tried));
        if (length < shortest &&
            pn_prospect_holds(shore, ends[0].station, ends[0].admitted.items[tried])) {
            shortest = length;
        }
    }
    return shortest;
}

static double join(const pn_routes *routes, terminus ends[2], pn_hubs *hubs) {
    int32_t least = aim(&ends[0], &routes->landmarks, ends[1].fix);
    int32_t other_least = aim(&ends[1], &routes->landmarks, ends[0].fix);
    int32_t high = least > other_least ? least : other_least;
    int32_t step = 12 + high / 128;
    double shortest = INFINITY;
    int32_t enough = EVERY_BOUND;
    do {
        high = high + step < enough ? high + step : enough;
        shortest = widen(routes, ends, hubs, (int16_t)high, shortest);
        enough = (int32_t)pn_min(shortest * routes->landmarks.units_per_length + 1, EVERY_BOUND);
        step *= 4;
    } while (high < enough);
    return shortest;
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
        *distance = join(routes, ends, &hubs);
    }
    complete &= close_terminus(&ends[0]);
    complete &= close_terminus(&ends[1]);
    return pn_hubs_end(&hubs) && complete ? PN_OK : PN_NO_MEMORY;
}
