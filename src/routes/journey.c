/* The way between two points, by A* over the headings. The landmarks guide it, if there are any. */
#include "routes/frontier.h"
#include "routes/routes.h"
#include "routes/trail.h"

typedef struct {
    const pn_routes *routes;
    pn_station from, to;
    pn_frontier frontier;
    pn_ways last_legs; /* the prospects of `to`, by the heading on which they leave the corner */
    pn_fix fix;        /* of `to` */
    double length;     /* of the best path so far */
    uint32_t last_heading;
    bool failed;
} journey;

static void start_journey(journey *trip, const pn_routes *routes, pn_station from, pn_station to) {
    trip->routes = routes;
    trip->from = from;
    trip->to = to;
    trip->length = INFINITY;
    trip->last_heading = PN_NO_HEADING;
    trip->failed = false;
    pn_frontier_start(&trip->frontier, &routes->shore);
    pn_ways_start(&trip->last_legs);
}

static pn_status end_journey(journey *trip) {
    PN_SCRATCH_END(trip->last_legs);
    bool complete = pn_frontier_end(&trip->frontier) && !trip->last_legs.failed && !trip->failed;
    return complete ? PN_OK : PN_NO_MEMORY;
}

static double least_remaining(const journey *trip, uint32_t heading) {
    const pn_landmarks *landmarks = &trip->routes->landmarks;
    const pn_shore *shore = &trip->routes->shore;
    double straight = pn_leg_length(shore, pn_heading_point(shore, heading), trip->to.point);
    return landmarks->vertices
               ? pn_max(straight, pn_units_between(pn_bearings_at(landmarks, heading), &trip->fix) *
                                      landmarks->unit)
               : straight;
}

static void reach(journey *trip, pn_way way) {
    double key = way.distance + least_remaining(trip, way.item);
    if (key < trip->length) {
        pn_frontier_reach(&trip->frontier, way, key);
    }
}

static void list_both_ends(journey *trip) {
    const pn_routes *routes = trip->routes;
    const pn_shore *shore = &routes->shore;
    pn_prospects prospects;
    PN_SCRATCH_START(prospects);
    pn_prospects_from(&routes->network, trip->to, &prospects);
    if (routes->landmarks.vertices) {
        trip->fix = pn_landmarks_fix(&routes->landmarks, trip->to.point, &prospects, NULL);
    }
    for (size_t index = 0; index < prospects.count; index++) {
        uint32_t heading = pn_prospect_heading(prospects.items[index]);
        double length = pn_leg_length(shore, trip->to.point, pn_heading_point(shore, heading));
        pn_ways_improve(&trip->last_legs,
                        (pn_way){length, pn_reverse(heading), prospects.items[index]});
    }
    prospects.count = 0;
    pn_prospects_from(&routes->network, trip->from, &prospects);
    for (size_t index = 0; index < prospects.count; index++) {
        uint32_t heading = pn_prospect_heading(prospects.items[index]);
        if (pn_prospect_holds(shore, trip->from, prospects.items[index])) {
            double length =
                pn_leg_length(shore, trip->from.point, pn_heading_point(shore, heading));
            reach(trip, (pn_way){length, heading, PN_NO_HEADING});
        }
    }
    trip->failed = prospects.failed;
    PN_SCRATCH_END(prospects);
}

static void search(journey *trip) {
    const pn_network *network = &trip->routes->network;
    list_both_ends(trip);
    pn_way way;
    while (pn_frontier_next(&trip->frontier, trip->length, &way)) {
        const pn_way *last = pn_ways_find(&trip->last_legs, way.item);
        if (last && way.distance + last->distance < trip->length &&
            pn_prospect_holds(network->shore, trip->to, last->note)) {
            trip->length = way.distance + last->distance;
            trip->last_heading = way.item;
            continue;
        }
        uint16_t sweep = pn_frontier_sweep(&trip->frontier, way, trip->from.point);
        pn_legs legs = pn_legs_onward(network, way.item, sweep, &trip->frontier.scout);
        for (const pn_leg *leg = legs.items; leg < legs.items + legs.count; leg++) {
            reach(trip, (pn_way){way.distance + leg->length, leg->heading, way.item});
        }
    }
}

pn_status pn_routes_search(const pn_routes *routes, pn_station from, pn_station to,
                           double *distance) {
    journey trip;
    start_journey(&trip, routes, from, to);
    search(&trip);
    *distance = trip.length;
    return end_journey(&trip);
}

pn_status pn_routes_path(const pn_routes *routes, pn_located from, pn_located to, pn_point *points,
                         size_t capacity, size_t *count) {
    const pn_shore *shore = &routes->shore;
    journey trip;
    start_journey(&trip, routes, pn_station_at(shore->mesh, from), pn_station_at(shore->mesh, to));
    if (!pn_sees(shore, trip.from, trip.to)) {
        search(&trip);
    }
    pn_trail backward;
    pn_trail path;
    PN_SCRATCH_START(backward);
    PN_SCRATCH_START(path);
    PN_SCRATCH_PUSH(backward, trip.to);
    for (uint32_t heading = trip.last_heading; heading != PN_NO_HEADING;
         heading = pn_frontier_before(&trip.frontier, heading)) {
        PN_SCRATCH_PUSH(backward, pn_vertex_station(shore, pn_heading_vertex(heading)));
    }
    PN_SCRATCH_PUSH(backward, trip.from);
    bool complete = end_journey(&trip) == PN_OK && pn_trail_tighten(shore, &backward, &path);
    *count = complete ? path.count : 0;
    for (size_t index = 0; index < *count && index < capacity; index++) {
        points[index] = path.items[index].point;
    }
    PN_SCRATCH_END(backward);
    PN_SCRATCH_END(path);
    return complete ? PN_OK : PN_NO_MEMORY;
}
