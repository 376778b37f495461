/* The public calls for straight lines and paths of them, which take no notice of a region. */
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

pn_status pn_path_every(pn_surface_kind surface, pn_ring path, double step, pn_point *points,
                        double *along, size_t capacity, size_t *count) {
    if (!count || (capacity > 0 && !points) || (path.count > 0 && !path.points) || !(step > 0) ||
        (size_t)surface > PN_EARTH) {
        return PN_BAD_ARGUMENT;
    }
    double length = 0;
    for (size_t i = 0; i < path.count; i++) {
        length += pn_straight_length(surface, path.points[i ? i - 1 : 0], path.points[i]);
    }
    if (!isfinite(length)) {
        return PN_BAD_COORDINATE;
    }
    if (length / step > 1e7) {
        return PN_TOO_LARGE;
    }
    /* A last step that only rounding leaves is none. */
    size_t steps = length > 0 ? (size_t)pn_max(1, ceil(length / step * (1 - 1e-12))) : 0;
    *count = path.count > 0 ? steps + 1 : 0;
    double passed = 0; /* before the leg */
    for (size_t i = 0, leg = 0; *count <= capacity && i < *count; i++) {
        double wanted = i == steps ? length : i ? (double)i * step : 0;
        double share = 0;
        for (; i < steps; leg++) {
            double size = pn_straight_length(surface, path.points[leg], path.points[leg + 1]);
            if (passed + size >= wanted || leg + 2 == path.count) {
                share = size > 0 ? pn_min((wanted - passed) / size, 1) : 0;
                break;
            }
            passed += size;
        }
        points[i] = i == steps
                        ? path.points[path.count - 1]
                        : pn_straight_point(surface, path.points[leg], path.points[leg + 1], share);
        if (along) {
            along[i] = wanted;
        }
    }
    return PN_OK;
}
