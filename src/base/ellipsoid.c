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

/* An angle of up to 90 degrees, to 1e-11 of itself, in a quarter of the time of atan2. Half of it
 * has the tangent sin / (1 + cos). That is brought within tan 22.5 degrees of 0 for Gregory's
 * series. */
static inline double angle_with(double sine, double cosine) {
    bool is_large = sine > cosine;
    double t = is_large ? (sine - 1 - cosine) / (sine + 1 + cosine) : sine / (1 + cosine);
    double u = t * t;
    double uu = u * u;
    double quartic = uu * uu;
    double first = (1 - u * (1.0 / 3)) + uu * (1.0 / 5 - u * (1.0 / 7));
    double second = (1.0 / 9 - u * (1.0 / 11)) + uu * (1.0 / 13 - u * (1.0 / 15));
    double third =
        (1.0 / 17 - u * (1.0 / 19)) + uu * (1.0 / 21 - u * (1.0 / 23)) + quartic * (1.0 / 25);
    return 2 * t * (first + quartic * (second + quartic * third)) + (is_large ? PN_PI / 2 : 0);
}

/* The tangent of half the angle of PN_LONGEST_SURE_LEG, rounded up. */
#define STEEPEST 19.0

double pn_long_arc(double chord, double middle, double sum, double rise) {
    const double e2 = PN_SQUARED_ECCENTRICITY;
    double sine = sqrt(chord) / 2;
    double cosine = sqrt(middle) / 2;
    double half = angle_with(sine, cosine);
    double per_chord = 1 / chord;
    /* Between antipodes, rounding hides which way the arc runs, and it is taken as the longest. */
    double per_middle = middle > 4e-18 ? 1 / middle : 0;
    double bb = rise * rise * per_chord;
    double aa = pn_min(sum * sum * per_middle, 1 - bb);
    double both = sine * cosine;
    double sinc = both / half;
    double doubled_sinc = sinc * (middle - chord) / 4;
    double mean = (aa * (1 - sinc) + bb * (1 + sinc)) / 2;
    double variance = (bb - aa) * (bb - aa) / 4 * ((1 + doubled_sinc) / 2 - sinc * sinc) +
                      aa * bb * (1 - doubled_sinc) / 2;
    /* Within the surface, the ellipse has the curvature k = e^2 n z(t), where n is the height of
     * its normal. The geodesic lies y to its side, with y'' + y = -k, and gains half the integral
     * of k y. That grows without limit toward the antipode, so it is held at the last sure value.
     */
    double tangent = pn_min(4 * both * per_middle, STEEPEST);
    double cotangent = 4 * both * per_chord;
    double gain = (1 - aa - bb) / 4 *
                  (aa * (half * half * tangent + (half - both) / 2) +
                   bb * ((half + both) / 2 - half * half * cotangent));
    return PN_EQUATOR_RADIUS *
           (2 * half * sqrt(1 - e2 * mean) - e2 * e2 * (half * variance / 4 + gain));
}
