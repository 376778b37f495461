#include "routes/routes.h"

pn_status pn_routes_build(pn_routes *routes, const pn_mesh *mesh) {
    *routes = (pn_routes){0};
    for (uint32_t part = 0; part < mesh->part_count; part++) {
        if (mesh->parts[part].hole_count > 0) {
            return pn_shore_build(&routes->shore, mesh) ? PN_OK : PN_NO_MEMORY;
        }
    }
    return PN_OK;
}

void pn_routes_free(pn_routes *routes) { pn_shore_free(&routes->shore); }

size_t pn_routes_bytes(const pn_routes *routes) {
    const pn_shore *shore = &routes->shore;
    return shore->vertices ? shore->mesh->vertex_count * sizeof *shore->vertices : 0;
}

typedef struct {
    pn_observer observer;
    const pn_shore *shore;
    pn_point eye;
    pn_scout *scout;
} leg_finder;

static void note_leg(pn_observer *observer, uint32_t vertex) {
    leg_finder *finder = (leg_finder *)observer;
    uint32_t heading = pn_shore_passing(finder->shore, finder->eye, vertex);
    if (heading != PN_NONE) {
        pn_point corner = pn_heading_point(finder->shore, heading);
        PN_SCRATCH_PUSH(finder->scout->legs,
                        (pn_leg){pn_leg_length(finder->shore, finder->eye, corner), heading});
    }
}

static leg_finder start_finding(const pn_shore *shore, pn_point eye, double range,
                                pn_scout *scout) {
    scout->legs.count = 0;
    return (leg_finder){{.meet = note_leg, .range = range}, shore, eye, scout};
}

static pn_legs found_legs(const leg_finder *finder, bool complete) {
    pn_scout *scout = finder->scout;
    scout->legs.failed |= !complete;
    scout->steps += finder->observer.steps;
    return (pn_legs){scout->legs.items, scout->legs.count};
}

pn_legs pn_legs_from(const pn_routes *routes, pn_station from, double range, pn_scout *scout) {
    leg_finder finder = start_finding(&routes->shore, from.point, range, scout);
    return found_legs(&finder, pn_look_around(&routes->shore, from, &finder.observer));
}

pn_legs pn_legs_onward(const pn_routes *routes, uint32_t heading, double range, pn_scout *scout) {
    const pn_shore *shore = &routes->shore;
    leg_finder finder = start_finding(shore, pn_heading_point(shore, heading), range, scout);
    return found_legs(&finder, pn_look_along(shore, heading, &finder.observer));
}
