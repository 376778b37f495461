/* What a region on the Earth has besides its mesh: the ways between the user's places and the
 * points of the chart. All other folders see only points.
 *
 *     rings -> map -> shore -> strokes -> outline -> mesh
 *            map.h   glue.h   strokes.h   outline.h
 *                             crowding.h  pins.h                                       */
#ifndef PN_EARTH_EARTH_H
#define PN_EARTH_EARTH_H

#include "earth/aspect.h"

/* All zeros on the plane. */
typedef struct {
    const pn_map *map;
    pn_map *own_map; /* the same, unless it is another region's */
    pn_aspect aspect;
    uint32_t *first_strokes; /* by edge of the map, and one more */
    pn_segment *strokes;     /* in the chart, without their peaks */
    pn_point *places;        /* by vertex of the mesh */
    uint32_t pin_count;
} pn_earth;

/* Builds the mesh from `earth->map`, and on the globe the locator too. The chart is flat if `flat`
 * is not NULL, and has that aspect. Free all three whatever the status. */
pn_status pn_earth_build(pn_earth *earth, const pn_aspect *flat, pn_mesh *mesh, pn_locator *locator,
                         pn_error *error);
void pn_earth_free(pn_earth *earth);
size_t pn_earth_bytes(const pn_earth *earth, const pn_mesh *mesh);

/* Turns a place into its point, unless it is surely not in the region. */
static inline pn_status pn_earth_admit(const pn_earth *earth, pn_point place, pn_point *point) {
    if (!pn_is_place(place)) {
        return PN_BAD_COORDINATE;
    }
    *point = pn_point_at(&earth->aspect, place);
    return !isnan(point->x) && (pn_map_holds(earth->map, place) || pn_is_glued(earth->map, place))
               ? PN_OK
               : PN_OUTSIDE;
}

/* For a place that was admitted, but whose point is in no triangle. If it lies between an edge and
 * its stroke, it is moved onto the stroke. */
pn_status pn_earth_rescue(const pn_earth *earth, const pn_locator *locator, pn_point place,
                          pn_located *located);

/* The nearest place of the region to one that is not in it. */
pn_point pn_earth_snap(const pn_earth *earth, const pn_locator *locator, pn_point place);

/* The place of a point of the mesh. For a vertex of the rings, it is exactly as that was given. */
pn_point pn_earth_place(const pn_earth *earth, const pn_locator *locator, pn_point point);

#endif
