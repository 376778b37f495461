/* Lengths and areas of what is straight in the library's coordinates. On the Earth those are
 * degrees, while the results are in metres. */
#ifndef CLI_GROUND_H
#define CLI_GROUND_H

#include "gis/shape.h"

/* The most that a unit of x and a unit of y measure anywhere in the box. */
static inline pn_point greatest_units(pn_surface_kind surface, box around) {
    if (surface == PN_PLANE) {
        return (pn_point){1, 1};
    }
    return (pn_point){LONGEST_DEGREE * cos(least_latitude(around) * RADIANS_PER_DEGREE),
                      LONGEST_DEGREE};
}

static inline double length_in(pn_point units, pn_point a, pn_point b) {
    return length_between((pn_point){0, 0},
                          (pn_point){units.x * (b.x - a.x), units.y * (b.y - a.y)});
}

/* The segment is no longer than this, and no share of it is longer than that share of this. */
static inline double greatest_length(pn_surface_kind surface, pn_point a, pn_point b) {
    return length_in(greatest_units(surface, (box){{0, fmin(a.y, b.y)}, {0, fmax(a.y, b.y)}}), a,
                     b);
}

/* Of polygons: the shells less the holes. */
double ground_area(pn_surface_kind surface, const shape *polygons);

#endif
