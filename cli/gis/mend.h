/* Turning a file's polygons into rings that the library accepts, with GEOS through GDAL.
 *
 * The library decides what is valid. It accepts more than GEOS does: a ring may touch itself, and
 * holes may cut a polygon in two. */
#ifndef CLI_MEND_H
#define CLI_MEND_H

#include "gis/shape.h"

/* These show progress as `task`, and leave the routes around holes for later. */
pn_region_options region_options(char *task, int64_t threads);

/* A region of the rings, with those options. */
pn_status region_from_shape(const shape *rings, int64_t threads, pn_region **region,
                            pn_error *error);

/* Replaces the polygons by their union. An invalid one ends the command, or with `repair` becomes
 * its shell less its holes, and the change is reported. */
void dissolve(const char *path, shape *polygons, bool repair);

/* Mends valid polygons whose edges came to cross when they were projected. */
void mend_rounding(const char *path, shape *polygons);

/* Replaces valid polygons by what they leave free of `frame`. */
void subtract_from(const char *path, box frame, shape *polygons);

#endif
