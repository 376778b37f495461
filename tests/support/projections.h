/* Map projections by formula. Each treats latitudes as if they were on a sphere with the radius of
 * the equator, as Web Mercator does. */
#ifndef SUPPORT_PROJECTIONS_H
#define SUPPORT_PROJECTIONS_H

#include "base/ellipsoid.h"

#define RADIUS PN_EQUATOR_RADIUS
#define HALF_WORLD (PN_PI * RADIUS)

/* In radians, from a point in radii. */
typedef pn_point (*inverse_formula)(pn_point at);

static inline pn_point mercator(pn_point at) { return (pn_point){at.x, atan(sinh(at.y))}; }

static inline pn_point north_stereographic(pn_point at) {
    return (pn_point){atan2(at.x, -at.y), PN_PI / 2 - 2 * atan(hypot(at.x, at.y) / 2)};
}

static inline pn_point south_stereographic(pn_point at) {
    return (pn_point){atan2(at.x, at.y), 2 * atan(hypot(at.x, at.y) / 2) - PN_PI / 2};
}

static inline pn_point transverse_mercator(pn_point at) {
    return (pn_point){atan2(sinh(at.x), cos(at.y)), asin(sin(at.y) / cosh(at.x))};
}

/* Equidistant, with its apex at the origin, 2 radii from the equator, and a cone constant of 1/2.
 */
static inline pn_point conic(pn_point at) {
    return (pn_point){2 * atan2(at.x, -at.y), 2 - hypot(at.x, at.y)};
}

static inline pn_point mollweide(pn_point at) {
    double angle = asin(at.y / sqrt(2));
    double longitude = PN_PI * at.x / (sqrt(8) * cos(angle));
    return (pn_point){fabs(longitude) <= PN_PI ? longitude : NAN,
                      asin((2 * angle + sin(2 * angle)) / PN_PI)};
}

static inline pn_point unprojected(inverse_formula formula, double central_meridian, pn_point at) {
    pn_point place = formula((pn_point){at.x / RADIUS, at.y / RADIUS});
    return (pn_point){remainder(place.x / PN_DEGREE + central_meridian, 360), place.y / PN_DEGREE};
}

#endif
