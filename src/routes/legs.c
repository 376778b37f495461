/* Listing legs, from the network's tables or by looking. */
#include "routes/network.h"

typedef struct {
    pn_observer observer;
    const pn_shore *shore;
    pn_scout *scout;
    uint32_t heading;
    uint16_t sweep;
} leg_finder;

static void note_onward_leg(pn_observer *observer, uint32_t vertex) {
    leg_finder *finder = (leg_finder *)observer;
    pn_leg leg;
    if (pn_leg_between(finder->shore, finder->heading, vertex, &leg) &&
        leg.sweep <= finder->sweep) {
        PN_SCRATCH_PUSH(finder->scout->legs, leg);
    }
}

pn_legs pn_legs_onward(const pn_network *network, uint32_t heading, uint16_t sweep,
                       pn_scout *scout) {
    if (network->leg_starts) {
        pn_legs legs = pn_stored_legs(network, heading);
        while (legs.count > 0 && legs.items[legs.count - 1].sweep > sweep) {
            legs.count--;
        }
        scout->steps += 2 + legs.count / 2;
        return legs;
    }
    scout->legs.count = 0;
    leg_finder finder = {.observer = {.meet = note_onward_leg, .range = INFINITY},
                         .shore = network->shore,
                         .scout = scout,
                         .heading = heading,
                         .sweep = sweep};
    bool complete = pn_look_along(network->shore, heading, &finder.observer);
    scout->legs.failed |= !complete;
    scout->steps += finder.observer.steps;
    return (pn_legs){scout->legs.items, scout->legs.count};
}

typedef struct {
    pn_observer observer;
    const pn_shore *shore;
    pn_point eye;
    pn_prospects *prospects;
} prospector;

static void note_prospect(pn_observer *observer, uint32_t vertex) {
    prospector *finder = (prospector *)observer;
    uint32_t heading = pn_shore_passing(finder->shore, finder->eye, vertex);
    if (heading != PN_NONE) {
        PN_SCRATCH_PUSH(*finder->prospects, pn_prospect(heading, false));
    }
}

void pn_prospects_near(const pn_shore *shore, pn_station from, double range,
                       pn_prospects *prospects) {
    prospector finder = {{.meet = note_prospect, .range = range}, shore, from.point, prospects};
    bool complete = pn_look_around(shore, from, &finder.observer);
    prospects->failed |= !complete;
}

void pn_prospects_from(const pn_network *network, pn_station from, pn_prospects *prospects) {
    if (network->views.starts && from.vertex == PN_NONE) {
        pn_views_scan(&network->views, network->shore->mesh, from, prospects);
    } else {
        pn_prospects_near(network->shore, from, INFINITY, prospects);
    }
}

bool pn_prospect_holds(const pn_shore *shore, pn_station from, uint32_t prospect) {
    uint32_t heading = pn_prospect_heading(prospect);
    uint32_t vertex = pn_heading_vertex(heading);
    return !pn_prospect_is_doubtful(prospect) ||
           (pn_shore_passing(shore, from.point, vertex) == heading &&
            pn_sees(shore, from, pn_vertex_station(shore, vertex)));
}
