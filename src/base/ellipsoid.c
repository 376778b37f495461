#include "base/ellipsoid.h"

pn_point pn_unit_at(double degrees) {
    /* Taking whole quarters away is exact. Adding 1.5 * 2^52 rounds to a whole number. */
    degrees = fabs(degrees) < 1e6 ? degrees : fmod(degrees, 360);
    double quarters = (degrees / 90 + 0x1.8p52) - 0x1.8p52;
    double angle = (degrees - 90 * quarters) * PN_DEGREE;
    /* Taylor's series. Up to pi / 4, the terms that are left out are below 2^-54. */
    double u = angle * angle;
    double uu = u * u;
    double odd = (-1.0 / 6 + u * (1.0 / 120)) + uu * (-1.0 / 5040 + u * (1.0 / 362880)) +
                 uu * uu * (-1.0 / 39916800 + u * (1.0 / 6227020800) - uu * (1.0 / 1307674368000));
    double even = (-1.0 / 2 + u * (1.0 / 24)) + uu * (-1.0 / 720 + u * (1.0 / 40320)) +
                  uu * uu *
                      ((-1.0 / 3628800 + u * (1.0 / 479001600)) +
                       uu * (-1.0 / 87178291200 + u * (1.0 / 20922789888000)));
    double sine = angle + angle * u * odd;
    double cosine = 1 + u * even;
    const double turned[5] = {sine, cosine, -sine, -cosine, sine};
    unsigned quarter = (unsigned)(int)quarters % 4;
    return (pn_point){turned[quarter + 1], turned[quarter]};
}

pn_point pn_place_of(pn_vector direction) {
    double from_axis = sqrt(direction.x * direction.x + direction.y * direction.y);
    return (pn_point){atan2(direction.y, direction.x) / PN_DEGREE,
                      atan2(direction.z, from_axis * (1 - PN_FLATTENING)) / PN_DEGREE};
}

/* The tangent of half the angle of PN_LONGEST_SURE_LEG, rounded up. */
#define STEEPEST 19.0

double pn_long_arc(const pn_spot *a, const pn_spot *b) {
    const double e2 = PN_SQUARED_ECCENTRICITY;
    double sine = sqrt(pn_squared_chord(a->direction, b->direction)) / 2;
    double cosine = pn_vector_norm(pn_vector_plus(a->direction, b->direction)) / 2;
    double half = atan2(sine, cosine);
    /* Between antipodes, rounding hides which way the arc runs. It is taken as the longest. */
    double level = cosine > 1e-9 ? (a->height + b->height) / (2 * cosine) : 0;
    double slope = (a->height - b->height) / (2 * sine);
    double aa = level * level;
    double bb = slope * slope;
    double both = sine * cosine;
    double sinc = both / half;
    double doubled_sinc = sinc * (cosine - sine) * (cosine + sine);
    double mean = (aa * (1 - sinc) + bb * (1 + sinc)) / 2;
    double variance = (bb - aa) * (bb - aa) / 4 * ((1 + doubled_sinc) / 2 - sinc * sinc) +
                      aa * bb * (1 - doubled_sinc) / 2;
    /* Within the surface, the ellipse has the curvature k = e^2 n z(t), where n is the height of
     * its normal. The geodesic lies y to its side, with y'' + y = -k, and gains half the integral
     * of k y. That grows without limit toward the antipode, so it is held at the last sure value.
     */
    double tangent = sine < STEEPEST * cosine ? sine / cosine : STEEPEST;
    double gain = (1 - aa - bb) / 4 *
                  (aa * (half * half * tangent + (half - both) / 2) +
                   bb * ((half + both) / 2 - half * half * cosine / sine));
    return PN_EQUATOR_RADIUS *
           (2 * half * sqrt(1 - e2 * mean) - e2 * e2 * (half * variance / 4 + gain));
}
