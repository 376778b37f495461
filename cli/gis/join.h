/* What is added to a file's polygons: channels along its lines, and plugs in the gaps between
 * them. The library makes the pieces, and GEOS joins them. Shapes are in the file's coordinates,
 * with angles scaled to degrees. */
#ifndef CLI_JOIN_H
#define CLI_JOIN_H

#include "base/settings.h"
#include "gis/area.h"
#include "gis/coordinates.h"

/* Adds the polygons of each line's channel. With a `window`, it leaves out what is clear of that.
 */
void add_channels(const char *path, shape *polygons, const shape *lines, const coordinates *both,
                  double width, const box *window);

/* Dissolves the polygons, closes the gaps between them as --close-gaps asks, and says so. */
void join_polygons(const char *path, shape *polygons, const coordinates *both,
                   const settings *given);

#endif
