/* The way between two points, by A* over the headings. */
#include "routes/frontier.h"

typedef struct {
    const pn_routes *routes;
    pn_station from, to;
    pn_frontier frontier;
    pn_ways last_legs; /* by the heading on which they start */
    double length;      /* of the best path so far */
    uint32_t last_heading;
} journey;

static void start_journey(journey *trip, const pn_routes *routes, pn_station from, pn_station to) {
    trip->routes = routes;
    trip->from = from;
    trip->to = to;
    trip->length = INFINITY;
    trip->last_heading = PN_NO_HEADING;
    pn_frontier_start(&trip->frontier, &routes->shore);
    pn_ways_start(&trip->last_legs);
}

static pn_status end_journey(journey *trip) {
    PN_SCRATCH_END(trip->last_legs);
    return pn_frontier_end(&trip->frontier) && !trip->last_legs.failed ? PN_OK : PN_NO_MEMORY;
}

static double least_remaining(const journey *trip, uint32_t heading) {
    const pn_shore *shore = &trip->routes->shore;
    return pn_leg_length(shore, pn_heading_point(shore, heading), trip->to.point);
}

static void take_legs(journey *trip, pn_way way, pn_legs legs) {
    for (size_t index = 0; index < legs.count; index++) {
        pn_leg leg = legs.items[index];
        double distance = way.distance + leg.length;
        double key = distance + least_remaining(trip, leg.heading);
        if (key < trip->length) {
            pn_frontier_reach(&trip->frontier, (pn_way){distance, leg.heading, way.item}, key);
        }
    }
}

static void search(journey *trip) {
    const pn_routes *routes = trip->routes;
    pn_scout *scout = &trip->frontier.scout;
    pn_legs back = pn_legs_from(routes, trip->to, INFINITY, scout);
    for (size_t index = 0; index < back.count; index++) {
        pn_leg leg = back.items[index];
        pn_ways_improve(&trip->last_legs, (pn_way){leg.length, pn_reverse(leg.heading), 0});
    }
    pn_way way = {.item = PN_NO_HEADING};
    take_legs(trip, way, pn_legs_from(routes, trip->from, INFINITY, scout));
    while (pn_frontier_next(&trip->frontier, trip->length, &way)) {
        double length = way.distance + pn_ways_distance(&trip->last_legs, way.item);
        if (length < trip->length) {
            trip->length = length;
            trip->last_heading = way.item;
        } else {
            take_legs(trip, way, pn_legs_onward(routes, way.item, INFINITY, scout));
        }
    }
}

pn_status pn_routes_distance(const pn_routes *routes, pn_located from, pn_located to,
                             double *distance) {
    pn_station start = pn_station_at(routes->shore.mesh, from);
    pn_station end = pn_station_at(routes->shore.mesh, to);
    if (pn_sees(&routes->shore, start, end)) {
        *distance = pn_length(from.point, to.point);
        return PN_OK;
    }
    journey trip;
    start_journey(&trip, routes, start, end);
    search(&trip);
    *distance = trip.length;
    return end_journey(&trip);
}

/* ---- Paths ---------------------------------------------------------------------------------- */

typedef PN_SCRATCH(pn_station, 64) trail;

/* A corner that the path only brushes is no bend. Nor is one that won a tie by rounding. */
static bool is_needless(const pn_shore *shore, pn_station before, pn_station at, pn_station after) {
    return pn_orient(before.point, at.point, after.point) == 0 || pn_sees(shore, before, after);
}

static void extend_trail(const pn_shore *shore, trail *path, pn_station next) {
    while (path->count > 1 &&
           is_needless(shore, path->items[path->count - 2], path->items[path->count - 1], next)) {
        path->count--;
    }
    PN_SCRATCH_PUSH(*path, next);
}

pn_status pn_routes_path(const pn_routes *routes, pn_located from, pn_located to, pn_point *points,
                         size_t capacity, size_t *count) {
    const pn_shore *shore = &routes->shore;
    journey trip;
    start_journey(&trip, routes, pn_station_at(shore->mesh, from), pn_station_at(shore->mesh, to));
    if (!pn_sees(shore, trip.from, trip.to)) {
        search(&trip);
    }
    trail backward;
    PN_SCRATCH_START(backward);
    extend_trail(shore, &backward, trip.to);
    for (uint32_t heading = trip.last_heading; heading != PN_NO_HEADING;
         heading = pn_frontier_before(&trip.frontier, heading)) {
        extend_trail(shore, &backward, pn_vertex_station(shore, pn_heading_vertex(heading)));
    }
    extend_trail(shore, &backward, trip.from);
    bool complete = end_journey(&trip) == PN_OK && !backward.failed;
    *count = complete ? backward.count : 0;
    for (size_t index = 0; index < *count && index < capacity; index++) {
        points[index] = backward.items[backward.count - 1 - index].point;
    }
    PN_SCRATCH_END(backward);
    return complete ? PN_OK : PN_NO_MEMORY;
}
