/* The study area of --clip. It is in the coordinates of the region's file, with angles scaled to
 * degrees. */
#ifndef CLI_AREA_H
#define CLI_AREA_H

#include "gis/outline.h"

/* Valid polygons, from four numbers or from a file. `crs` is the region's, and may be NULL. */
shape area_read(OGRSpatialReferenceH crs, const settings *given);

typedef enum {
    ON_PLANE,
    IN_DEGREES,
    IN_DEGREES_WITH_JUMPS /* so the box of a wide ring says nothing about what it holds */
} map_kind;

/* Drops the polygons and holes whose boxes miss `window`, which spares the overlay their time and
 * their faults. */
void keep_near(shape *polygons, box window, map_kind map);

#endif
