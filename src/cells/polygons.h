/* Makes polygons of the lines around a zone, as simple features have them: no ring touches itself,
 * and each polygon's inside is connected. O(n + k log k) for k lines, and a search for each hole if
 * there are several shells. */
#ifndef PN_CELLS_POLYGONS_H
#define PN_CELLS_POLYGONS_H

#include "earth/rings.h"

/* All zeros is empty. */
typedef struct {
    PN_ARRAY(pn_polygon) polygons;
    PN_ARRAY(pn_ring) rings;
    pn_ring_list loops;
} pn_polygons;

/* Replaces the polygons. The lines have the zone on their left, and meet only at their ends, where
 * as many come as go. False if memory ran out. */
bool pn_make_polygons(const pn_ring_list *lines, pn_polygons *made);

void pn_polygons_free(pn_polygons *made);

/* In square metres on the Earth. */
double pn_polygons_area(const pn_polygons *made, bool on_earth);

#endif
