/* The Earth, for judging the library: no code here comes from it. */
#ifndef SUPPORT_EARTH_H
#define SUPPORT_EARTH_H

#include "base/random.h"
#include "support/shape.h"

/* The geodesic's length on WGS 84, by Vincenty's iteration: right to a millimetre. It is infinite
 * within a degree or so of the antipode, where that does not converge. */
double geodesic_length(pn_point from, pn_point to);

/* A unit vector, with the latitude taken as on a sphere. Its great circles are the library's. */
typedef struct {
    double x, y, z;
} bearing_vector;

bearing_vector vector_at(pn_point place);
pn_point place_at(bearing_vector vector);
double triple_product(bearing_vector a, bearing_vector b, bearing_vector c);

pn_point random_place(pn_random *random);

/* A plane that touches the globe at `centre`, turned by an angle. The point `middle` lies on the
 * centre, and a unit is `scale` radii long there. */
typedef struct {
    pn_point centre, middle;
    double turn, scale;
    bool is_stereographic; /* or else gnomonic, which keeps straight lines straight */
} tangent_plane;

/* Seeds take turns among the poles, the antimeridian and random places. */
tangent_plane plane_somewhere(uint64_t seed);

pn_point place_on_globe(const tangent_plane *plane, pn_point point);

/* A pn_unprojection whose context starts with a tangent_plane. */
bool unproject_from_plane(void *plane, pn_point *points, size_t count);

#endif
