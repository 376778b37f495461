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
pn_status region_from_shape(const shape *rings, pn_surface_kind surface, int64_t threads,
                            pn_region **region, pn_error *error);

/* Replaces the polygons by their union. An invalid one ends the command, or with `repair` becomes
 * its shell less its holes, and the change is reported. */
void dissolve(const char *path, shape *polygons, bool repair);

/* The two halves of that. The first returns whether the second is needed. */
bool mend_each(const char *path, shape *polygons, bool repair);
void unite(const char *path, shape *polygons);

/* Mends polygons that came to cross or touch when their coordinates were converted. Returns
 * whether it had to. */
bool mend_rounding(const char *path, shape *polygons);

/* Makes polygons of rings whose nesting decides which are holes. */
void nest_rings(const char *path, shape *rings);

/* Both are valid. */
void add_area(const char *path, shape *polygons, const shape *more);

/* These replace valid polygons by a part of them, which may be empty. */
void subtract(const char *path, shape *polygons, const shape *taken);
void intersect(const char *path, shape *polygons, const shape *kept);
void clip(const char *path, shape *polygons, box kept);

#endif
