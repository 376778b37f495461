/* The frame that --land puts around the polygons.
 *
 * Unless --margin or --clip fixes it, it grows to take in any point beyond it. The region is then
 * built again in the same coordinates, so the points that were placed before stay as they are. The
 * new frame has a margin around the points too, so this is rare. */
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

/* Whether the point is outside the box of the land and the points so far, but not so far that no
 * frame could take it in. */
bool frame_may_cut_off(const water *lake, pn_point point);

/* For such points. The frame grows if it would keep one out, or lengthen a path between any. */
void frame_make_room(water *lake, const pn_point *points, size_t count);

/* It also grows to hold all within `distance` of a point. That takes effect with the next call of
 * frame_make_room, which may have no points. */
void frame_take_in_reach(water *lake, pn_point point, double distance);

/* For a saved region: the ring that is a frame which may grow, with all the others as its land.
 * SIZE_MAX if there is no such ring. */
size_t frame_ring(const water *lake);
void frame_restore(water *lake, size_t ring);

#endif
