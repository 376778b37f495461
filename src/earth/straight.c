/* The public calls for straight lines, which take no notice of a region. */
#include "base/ellipsoid.h"
#include "earth/place.h"

double pn_straight_length(pn_surface_kind surface, pn_point from, pn_point to) {
    if (surface == PN_PLANE) {
        return pn_length(from, to);
    }
    if (surface != PN_EARTH || !pn_is_place(from) || !pn_is_place(to)) {
        return NAN;
    }
    pn_spot ends[2] = {pn_spot_at(from), pn_spot_at(to)};
    return pn_arc(&ends[0], &ends[1]);
}

static pn_point along_great_ellipse(pn_point from, pn_point to, double share) {
    pn_spot start = pn_spot_at(from);
    pn_spot end = pn_spot_at(to);
    pn_vector step = pn_vector_minus(end.direction, start.direction);
    pn_vector ahead = pn_vector_along(step, start.direction, -pn_vector_dot(step, start.direction));
    double whole = atan2(pn_vector_norm(ahead), pn_vector_dot(start.direction, end.direction));
    if (whole > PN_PI - 1e-9) {
        /* Between antipodes the meridian is a shortest way. */
        ahead = pn_direction_of((pn_point){from.x, from.y + 90});
        ahead = pn_vector_along(ahead, start.direction, -pn_vector_dot(ahead, start.direction));
    }
    ahead = pn_vector_unit(ahead);
    double wanted = share * pn_arc(&start, &end);
    double angle = share * whole;
    pn_spot here = start;
    /* The speed along the ellipse varies by 0.3%, so each round gains over two digits. */
    for (int round = 0; round < 5; round++) {
        here.direction =
            pn_vector_along(pn_vector_times(start.direction, cos(angle)), ahead, sin(angle));
        here.height = here.direction.z;
        angle += (wanted - pn_arc(&start, &here)) / PN_EQUATOR_RADIUS;
    }
    pn_point place = pn_place_of(here.direction);
    return (pn_point){pn_longitude_near(place.x, from.x), place.y};
}

pn_point pn_straight_point(pn_surface_kind surface, pn_point from, pn_point to, double share) {
    if (isnan(pn_straight_length(surface, from, to)) || !(share >= 0 && share <= 1)) {
        return (pn_point){NAN, NAN};
    }
    if (share == 0 || share == 1) {
        return share == 0 ? from : to;
    }
    return surface == PN_EARTH ? along_great_ellipse(from, to, share)
                               : pn_along((pn_segment){from, to}, share);
}
