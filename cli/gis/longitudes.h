/* Polygons in degrees, whose longitudes count modulo 360. GEOS knows nothing of that. */
#ifndef CLI_LONGITUDES_H
#define CLI_LONGITUDES_H

#include "gis/shape.h"

/* Files of the whole world often stop a little short of its sides. */
#define NEARLY_A_TURN 359.99

/* Makes planar polygons of those that jump at the antimeridian or wind round a pole. */
void unwrap_polygons(const char *path, shape *polygons, bool repair);

/* Cuts valid polygons at `west` and each whole `turn` from it, and joins all the pieces in the one
 * turn east of it. */
void fold_polygons(const char *path, shape *polygons, double west, double turn);

/* The western side of a map, one turn wide, that holds the box. It is -180 or 0 if those will do.
 */
double western_side(box bounds);

/* Moves or cuts valid polygons, so that they meet on the map whatever they meet on the Earth in the
 * box `others`. */
void fit_to_map(const char *path, shape *area, box others);

/* The length in metres of the diagonal of a box, roughly. */
double size_of_extent(box extent);

#endif
