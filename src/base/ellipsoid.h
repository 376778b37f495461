/* Lengths on the WGS 84 ellipsoid.
 *
 * The ellipsoid is a sphere that has been squashed along its axis. A place is known by its
 * *direction*: the unit vector to where it was before that. Squashing keeps planes, so a great
 * circle becomes a *great ellipse*, which a geodesic follows within a fraction of a degree. The
 * sphere can thus decide what is seen, while the ellipsoid gives the lengths.
 *
 * Let an arc of the angle 2h have the height z(t) = A cos t + B sin t above the equator, for t from
 * -h to h. Squashed, it is run at the speed sqrt(1 - e^2 z'^2). The mean of z'^2 gives the length
 * to first order in e^2, and exactly for a short arc. Two terms in e^4 remain: the variance of
 * z'^2, and what the geodesic gains by leaving the ellipse. With them, the length is the geodesic's
 * to 1e-11 up to 100 km, to 1e-7 up to 15,000 km, and to 2e-6 up to PN_LONGEST_SURE_LEG. */
#ifndef PN_BASE_ELLIPSOID_H
#define PN_BASE_ELLIPSOID_H

#include "base/vector.h"

#define PN_PI 3.14159265358979323846
#define PN_DEGREE (PN_PI / 180)
#define PN_EQUATOR_RADIUS 6378137.0
#define PN_FLATTENING (1 / 298.257223563)
#define PN_POLAR_RADIUS (PN_EQUATOR_RADIUS * (1 - PN_FLATTENING))
#define PN_FLATTEST_RADIUS (PN_EQUATOR_RADIUS / (1 - PN_FLATTENING)) /* of curvature */
#define PN_SQUARED_ECCENTRICITY (PN_FLATTENING * (2 - PN_FLATTENING))

/* Near the antipode all ways round are about equally long, and the shortest may be far from the
 * great ellipse. Past this length, in metres, a leg is only a path, and may be 0.17% longer than
 * another. */
#define PN_LONGEST_SURE_LEG 19.3e6

/* The cosine and sine of an angle in degrees, as x and y. Whole turns change no bit, and neither
 * does the C library, so a place has the same direction on every machine. */
pn_point pn_unit_at(double degrees);

/* A multiple of the direction of a longitude and latitude, with z to the north. */
static inline pn_vector pn_toward(pn_point place) {
    pn_point round = pn_unit_at(place.x);
    pn_point up = pn_unit_at(place.y);
    return (pn_vector){up.x * round.x, up.x * round.y, up.y * (1 - PN_FLATTENING)};
}

static inline pn_vector pn_direction_of(pn_point place) { return pn_vector_unit(pn_toward(place)); }

/* The longitude, from -180 to 180, and the latitude of any multiple of a direction. */
pn_point pn_place_of(pn_vector direction);

/* A direction in any frame, and its height above the equator. */
typedef struct {
    pn_vector direction;
    double height;
} pn_spot;

static inline pn_spot pn_spot_at(pn_point place) {
    pn_vector direction = pn_direction_of(place);
    return (pn_spot){direction, direction.z};
}

/* The length of a long arc, from the squares of its chord and of the sum of its ends, and from the
 * sum and the difference of their heights. */
double pn_long_arc(double chord, double middle, double sum, double rise);

/* Up to this square of its chord, an arc is short. That is 1,800 km. */
#define PN_SHORT_CHORD 0.08

/* The square of the length of a short arc, by the series in H = sin^2 h, which needs no angle. With
 * S and D for the sum and the difference of the heights, A^2 = S^2 / (4 - 4H) and B^2 = D^2 / 4H.
 * The mean of z'^2 is A^2 (1 - sinc) / 2 + B^2 (1 + sinc) / 2, where sinc is that of 2h. */
static inline double pn_squared_short_arc(double chord, double sum, double rise) {
    const double e2 = PN_SQUARED_ECCENTRICITY;
    double h = chord / 4;
    double hh = h * h;
    double stretch = (1 + h * (1.0 / 3)) + hh * (8.0 / 45 + h * (4.0 / 35) + hh * (128.0 / 1575));
    double by_rise = rise * rise * (1 - h * (1.0 / 3) - hh * (1.0 / 15));
    /* The terms in e^4 come to e^4 A^2 (1 - A^2) H / 3 of the square. */
    double by_sum = sum * sum * hh * (1.0 / 3 + h * 0.41 + (4 - sum * sum) * (e2 / 12));
    return (chord - e2 * (by_rise + by_sum)) * (stretch * (PN_EQUATOR_RADIUS * PN_EQUATOR_RADIUS));
}

/* The square of the length between two spots, in metres: the same both ways, to the last bit. */
static inline double pn_squared_arc(const pn_spot *a, const pn_spot *b) {
    double chord = pn_squared_chord(a->direction, b->direction);
    if (chord <= PN_SHORT_CHORD) {
        /* Between directions a nanometre apart, rounding may make the heights differ more. */
        return fabs(pn_squared_short_arc(chord, a->height + b->height, a->height - b->height));
    }
    pn_vector middle = pn_vector_plus(a->direction, b->direction);
    double length = pn_long_arc(chord, pn_vector_dot(middle, middle), a->height + b->height,
                                a->height - b->height);
    return length * length;
}

static inline double pn_arc(const pn_spot *a, const pn_spot *b) {
    return sqrt(pn_squared_arc(a, b));
}

/* No direction in some convex set is nearer to the spot, if this step leads to the point of the set
 * that is nearest on the unit sphere's scale. Its height is the change in that.
 *
 * The step's end need not be on the sphere, but the length is a smooth function of the step all the
 * same. It is least a little to the side, as it grows in a direction that is at an angle t to the
 * step. That gains t^2 / 2 of the chord. Squashing makes t up to 0.0034, and the deviation adds to
 * that. */
static inline double pn_least_arc(const pn_spot *from, pn_spot step) {
    double chord = pn_vector_dot(step.direction, step.direction);
    double sum = 2 * from->height + step.height;
    if (chord <= PN_SHORT_CHORD) {
        return sqrt(pn_squared_short_arc(chord, sum, step.height)) * (1 - 1e-5);
    }
    chord = pn_min(chord, 3.98); /* short of PN_LONGEST_SURE_LEG */
    return pn_long_arc(chord, 4 - chord, sum, step.height) *
           (1 - 2e-5 - 3e-5 * chord / (4 - chord));
}

/* How far, in radians, the geodesic may leave its ends at an angle to the great ellipse.
 *
 * The ellipse has a curvature of at most e^2 / 2 within the surface. On a sphere, that turns the
 * ends of an arc by tan h times as much. */
static inline double pn_deviation(double squared_chord) {
    return 0.6 * PN_SQUARED_ECCENTRICITY * sqrt(squared_chord / pn_max(4 - squared_chord, 1e-12));
}

#endif
