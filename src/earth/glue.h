/* Glues the map into a piece of the Earth. What is left of its boundary is the *shore*: an edge
 * along a pole has no length, and a cut with the region on both sides is no wall.
 *
 *      west        east
 *       |####   ~~~~|      Along a meridian, the edges that run south cancel those that run
 *       v~~~~   ~~~~^      north, as far as they overlap. That also closes the sliver that is left
 *       |~~~~   ####|      where land stops just short of its frame.
 *
 * O(m) time, and a sort of the edges along meridians. */
#ifndef PN_EARTH_GLUE_H
#define PN_EARTH_GLUE_H

#include "earth/map.h"

/* A stretch of one edge of the map, with the region on its left. */
typedef struct {
    pn_segment places;
    uint32_t edge; /* the vertex of the map at which that starts */
} pn_shore_edge;

typedef PN_ARRAY(pn_shore_edge) pn_shore;

/* Fills an empty list, in the order of the edges. False if memory ran out. */
bool pn_glue(const pn_map *map, pn_shore *shore);

#endif
