/* The *aspect* of a chart: where on the Earth it has its centre. It takes places to points and
 * back.
 *
 * A small region gets a flat chart, the azimuthal equidistant projection. Lengths from the centre
 * are true in it, and those across are too long by at most s / sin s - 1, at the angle s from the
 * centre. A larger region gets a gnomonic chart: a cap, or else the globe. */
#ifndef PN_EARTH_ASPECT_H
#define PN_EARTH_ASPECT_H

#include "earth/glue.h"

/* The library's promise for a distance on the Earth. */
#define PN_EARTH_ERROR 1e-4

typedef struct {
    pn_chart chart;
    pn_vector axes[3]; /* east, north and up at the centre, among directions */
    double radius;     /* in metres: no place of the region is farther from the centre */
} pn_aspect;

/* The simplest chart that keeps the promise. */
pn_aspect pn_aspect_for(const pn_map *map, const pn_shore *shore);

/* Makes the chart flat, whatever that costs in truth. False if the region is too large for that. */
bool pn_aspect_flatten(pn_aspect *aspect);

/* A bound on the relative error of a distance. */
double pn_aspect_error(const pn_aspect *aspect);

static inline pn_vector pn_in_aspect(const pn_aspect *aspect, pn_vector toward) {
    return (pn_vector){pn_vector_dot(aspect->axes[0], toward),
                       pn_vector_dot(aspect->axes[1], toward),
                       pn_vector_dot(aspect->axes[2], toward)};
}

/* The point of a place, which is in the range of the predicates. It is NaN if the chart does not
 * reach so far. */
pn_point pn_point_at(const pn_aspect *aspect, pn_point place);

pn_point pn_place_at(const pn_aspect *aspect, pn_point point);

#endif
