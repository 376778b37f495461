/* The frame that --land puts around the polygons: their box, and a margin in percent of its longer
 * side. These replace valid polygons of land by the water that they leave in it. */
#ifndef CLI_FRAME_H
#define CLI_FRAME_H

#include "gis/shape.h"

box frame_on_plane(const shape *land, double percent);
void flood_plane(const char *path, shape *land, double percent);

/* In degrees. The frame crosses the antimeridian or takes in a pole where the land calls for it,
 * and is the whole Earth at most. */
void flood_earth(const char *path, shape *land, double percent);

#endif
