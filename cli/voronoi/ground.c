#include "voronoi/ground.h"

static const double polar_radius = 6356752.314245, eccentricity = 0.0818191908426215; /* WGS 84 */

/* The area between the equator and a parallel, for each radian of longitude. */
static double zone_area(double latitude) {
    double s = eccentricity * sin(latitude * RADIANS_PER_DEGREE);
    return polar_radius * polar_radius * (s / (1 - s * s) + atanh(s)) / (2 * eccentricity);
}

/* Green's theorem, with Simpson's rule over each degree of latitude, which is true to 1e-10. */
static double ring_on_earth(pn_ring ring) {
    double base = zone_area(ring.points->y), sum = 0;
    for (size_t i = 1; i < ring.count; i++) {
        pn_point a = ring.points[i - 1], b = ring.points[i];
        int halves = 2 + 2 * (int)fabs(b.y - a.y);
        double mean = 0;
        for (int j = 0; j <= halves; j++) {
            int weight = j == 0 || j == halves ? 1 : 2 + 2 * (j % 2);
            mean += weight * (zone_area(a.y + (b.y - a.y) * j / halves) - base) / (3 * halves);
        }
        sum += mean * (b.x - a.x) * RADIANS_PER_DEGREE;
    }
    return fabs(sum);
}

double ground_area(pn_surface_kind surface, const shape *polygons) {
    if (surface == PN_PLANE) {
        return shape_area(polygons);
    }
    double area = 0;
    for (size_t i = 0; i < polygons->parts.count; i++) {
        double enclosed = ring_on_earth(shape_ring(polygons, i));
        area += polygons->parts.items[i].is_hole ? -enclosed : enclosed;
    }
    return area;
}
