/* Checks each table against what can be found without it. It takes up to quadratic time. */
#include "routes/routes.h"

static const char *validate_legs(const pn_routes *routes, uint32_t heading) {
    const pn_shore *shore = &routes->shore;
    pn_legs legs = pn_stored_legs(&routes->network, heading);
    for (size_t index = 0; index < legs.count; index++) {
        pn_leg leg = legs.items[index];
        uint32_t ends[] = {pn_heading_vertex(heading), pn_heading_vertex(leg.heading)};
        if (index > 0 && leg.sweep < legs.items[index - 1].sweep) {
            return "legs are not in the order of their sweep";
        }
        if (!pn_sees(shore, pn_vertex_station(shore, ends[0]), pn_vertex_station(shore, ends[1]))) {
            return "a leg is out of sight";
        }
        pn_legs back = pn_stored_legs(&routes->network, pn_reverse(leg.heading));
        while (back.count > 0 && back.items[back.count - 1].heading != pn_reverse(heading)) {
            back.count--;
        }
        if (back.count == 0) {
            return "a leg has no way back";
        }
        const pn_bearings *bearings = routes->landmarks.vertices;
        for (size_t landmark = 0; landmark < PN_LANES; landmark++) {
            int change = bearings[ends[0]].units[landmark] - bearings[ends[1]].units[landmark];
            if (change > leg.length * routes->landmarks.units_per_length + 1.001) {
                return "a leg is shorter than a landmark says";
            }
        }
    }
    return NULL;
}

static bool has_prospect(const pn_prospects *prospects, uint32_t heading) {
    for (size_t index = 0; index < prospects->count; index++) {
        if (pn_prospect_heading(prospects->items[index]) == heading) {
            return true;
        }
    }
    return false;
}

static const char *validate_views(const pn_routes *routes, pn_station at) {
    pn_prospects stored;
    pn_prospects seen;
    PN_SCRATCH_START(stored);
    PN_SCRATCH_START(seen);
    pn_prospects_from(&routes->network, at, &stored);
    pn_prospects_near(&routes->shore, at, INFINITY, &seen);
    const char *fault = NULL;
    for (size_t index = 0; index < seen.count; index++) {
        if (!has_prospect(&stored, pn_prospect_heading(seen.items[index]))) {
            fault = "the views miss a leg";
        }
    }
    for (size_t index = 0; index < stored.count; index++) {
        if (pn_prospect_holds(&routes->shore, at, stored.items[index]) &&
            !has_prospect(&seen, pn_prospect_heading(stored.items[index]))) {
            fault = "the views make up a leg";
        }
    }
    PN_SCRATCH_END(stored);
    PN_SCRATCH_END(seen);
    return fault;
}

static const char *validate_labels(const pn_routes *routes, pn_station from, pn_station to) {
    double labelled = NAN;
    double searched = NAN;
    if (pn_sees(&routes->shore, from, to)) {
        return NULL;
    }
    pn_routes_distance(routes, (pn_located){from.point, from.triangle},
                       (pn_located){to.point, to.triangle}, &labelled);
    pn_routes_search(routes, from, to, &searched);
    return fabs(labelled - searched) <= routes->shore.margin ? NULL : "the labels miss a path";
}

/* A point inside the triangle; or its first corner, if rounding leaves no room. */
static pn_station middle_of(const pn_mesh *mesh, uint32_t triangle) {
    pn_point a = pn_corner_point(mesh, triangle, 0);
    pn_point b = pn_corner_point(mesh, triangle, 1);
    pn_point c = pn_corner_point(mesh, triangle, 2);
    pn_point middle = {(a.x + b.x + 2 * c.x) / 4, (a.y + b.y + 2 * c.y) / 4};
    bool is_inside = pn_point_in_range(middle) && pn_orient(a, b, middle) > 0 &&
                     pn_orient(b, c, middle) > 0 && pn_orient(c, a, middle) > 0;
    return pn_station_at(mesh, (pn_located){is_inside ? middle : a, triangle});
}

static const char *validate_part(const pn_routes *routes, const pn_part *part) {
    const pn_mesh *mesh = routes->shore.mesh;
    const char *fault = NULL;
    for (uint32_t index = 0; !fault && routes->network.leg_starts && index < 2 * part->vertex_count;
         index++) {
        fault = validate_legs(routes, 2 * part->first_vertex + index);
    }
    for (uint32_t index = 0; !fault && index < part->triangle_count; index++) {
        pn_station from = middle_of(mesh, part->first_triangle + index);
        uint32_t other = (uint32_t)((index * UINT64_C(2654435761) + 1) % part->triangle_count);
        fault = validate_views(routes, from);
        fault = fault
                    ? fault
                    : validate_labels(routes, from, middle_of(mesh, part->first_triangle + other));
    }
    return fault;
}

const char *pn_routes_validate(const pn_routes *routes) {
    const pn_mesh *mesh = routes->shore.mesh;
    const char *fault = NULL;
    for (uint32_t part = 0; mesh && !fault && part < mesh->part_count; part++) {
        fault = mesh->parts[part].hole_count > 0 ? validate_part(routes, &mesh->parts[part]) : NULL;
    }
    return fault;
}
