/* The frame that --land puts around the polygons.
 *
 * Unless --margin or --clip fixes it, it grows to take in any point beyond it. The region is then
 * built again in the same coordinates, so the points that were placed before stay as they are. Each
 * time the frame at least doubles its reach on that side, so this is rare. */
#ifndef CLI_FRAME_H
#define CLI_FRAME_H

#include "gis/water.h"

/* As a share of the land's longer side. */
static inline double frame_margin(const settings *given) {
    return given->margin >= 0 ? given->margin / 100 : 0.5;
}

/* The frame as polygons. In degrees it lies on the land's map, and may be cut at its sides. */
shape frame_polygons(const char *path, const shape *land, const point_array *points,
                     pn_surface_kind surface, double margin);

/* Lets the frame grow. It takes over the land, which is in the library's coordinates. */
void frame_loosen(water *lake, shape *land);

/* Whether a frame that may grow keeps the point out, or would bend its paths. */
bool frame_cuts_off(const water *lake, pn_point point);

void frame_take_in(water *lake, const pn_point *points, size_t count);

/* For a saved region: the ring that is a frame which may grow, with all the others as its land.
 * SIZE_MAX if there is no such ring. */
size_t frame_ring(const water *lake);
void frame_restore(water *lake, size_t ring);

#endif
