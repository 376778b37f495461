/* From the region's file to its water:
 *
 *     read -> widen lines -> unwrap -> dissolve -> close gaps -> clip, or flood the land
 *          -> carry to the Earth -> build -> keep the largest part
 *
 * Polygons are dissolved and mended in the file's coordinates, where shared edges are exactly
 * shared and a fault has the place that the user knows. */
#ifndef CLI_ASSEMBLE_H
#define CLI_ASSEMBLE_H

#include "gis/water.h"

/* The region in the first file, which may be a saved one. */
water water_open(const settings *given);

/* A region on a plane, in units unknown. `path` is for messages. */
water water_from_wkt(const char *path, const char *wkt);

#endif
