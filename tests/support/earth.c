#include "support/earth.h"

#include <math.h>

static const double degree = 0.017453292519943295, equator = 6378137,
                    flattening = 1 / 298.257223563;

double geodesic_length(pn_point from, pn_point to) {
    const double f = flattening;
    double u1 = atan((1 - f) * tan(from.y * degree));
    double u2 = atan((1 - f) * tan(to.y * degree));
    double apart = remainder(to.x - from.x, 360) * degree;
    double lambda = apart;
    for (int round = 0; round < 100; round++) {
        double sine =
            hypot(cos(u2) * sin(lambda), cos(u1) * sin(u2) - sin(u1) * cos(u2) * cos(lambda));
        double cosine = sin(u1) * sin(u2) + cos(u1) * cos(u2) * cos(lambda);
        if (sine == 0) {
            return cosine > 0 ? 0 : INFINITY;
        }
        double sigma = atan2(sine, cosine);
        double across = cos(u1) * cos(u2) * sin(lambda) / sine;
        double along = 1 - across * across;
        double middle = along > 1e-15 ? cosine - 2 * sin(u1) * sin(u2) / along : 0;
        double doubled = 2 * middle * middle - 1;
        double c = f / 16 * along * (4 + f * (4 - 3 * along));
        double next =
            apart + (1 - c) * f * across * (sigma + c * sine * (middle + c * cosine * doubled));
        if (fabs(next - lambda) <= 1e-14 * fabs(next)) {
            double k = along * f * (2 - f) / ((1 - f) * (1 - f));
            double a = 1 + k / 16384 * (4096 + k * (-768 + k * (320 - 175 * k)));
            double b = k / 1024 * (256 + k * (-128 + k * (74 - 47 * k)));
            double third = b / 6 * middle * (4 * sine * sine - 3) * (4 * middle * middle - 3);
            return equator * (1 - f) * a *
                   (sigma - b * sine * (middle + b / 4 * (cosine * doubled - third)));
        }
        lambda = next;
    }
    return INFINITY;
}

bearing_vector vector_at(pn_point place) {
    double radius = cos(place.y * degree);
    return (bearing_vector){radius * cos(place.x * degree), radius * sin(place.x * degree),
                            sin(place.y * degree)};
}

pn_point place_at(bearing_vector vector) {
    return (pn_point){atan2(vector.y, vector.x) / degree,
                      atan2(vector.z, hypot(vector.x, vector.y)) / degree};
}

double triple_product(bearing_vector a, bearing_vector b, bearing_vector c) {
    return a.x * (b.y * c.z - b.z * c.y) + a.y * (b.z * c.x - b.x * c.z) +
           a.z * (b.x * c.y - b.y * c.x);
}

pn_point random_place(pn_random *random) {
    double longitude = 360 * pn_random_unit(random) - 180;
    return (pn_point){longitude, asin(2 * pn_random_unit(random) - 1) / degree};
}

tangent_plane plane_somewhere(uint64_t seed) {
    pn_random random = {seed};
    pn_point anywhere = random_place(&random);
    const pn_point centres[] = {anywhere, {anywhere.x, 90}, {180, anywhere.y}, anywhere, {0, -90}};
    return (tangent_plane){
        .centre = centres[seed % 5], .turn = 7 * pn_random_unit(&random), .scale = 1};
}

pn_point place_on_globe(const tangent_plane *plane, pn_point point) {
    double x = (point.x - plane->middle.x) * plane->scale;
    double y = (point.y - plane->middle.y) * plane->scale;
    double east = x * cos(plane->turn) - y * sin(plane->turn);
    double north = x * sin(plane->turn) + y * cos(plane->turn);
    double up = plane->is_stereographic ? 1 - (x * x + y * y) / 4 : 1;
    bearing_vector u = vector_at(plane->centre);
    bearing_vector e = vector_at((pn_point){plane->centre.x + 90, 0});
    bearing_vector n = vector_at((pn_point){plane->centre.x, plane->centre.y + 90});
    return place_at((bearing_vector){up * u.x + east * e.x + north * n.x,
                                     up * u.y + east * e.y + north * n.y,
                                     up * u.z + east * e.z + north * n.z});
}

bool unproject_from_plane(void *plane, pn_point *points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        points[i] = place_on_globe(plane, points[i]);
    }
    return true;
}
