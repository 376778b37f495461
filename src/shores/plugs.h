/* Convex plugs, each between two polygons, which are collected and then handed over by pair. */
#ifndef PN_SHORES_PLUGS_H
#define PN_SHORES_PLUGS_H

#include "earth/rings.h"

typedef struct {
    uint32_t polygons[2]; /* the lower number first */
    size_t ring;
} pn_plug;

/* All zeros is empty. Push points to `corners`, and then end the plug. */
typedef struct {
    PN_ARRAY(pn_point) corners;
    pn_ring_list rings;
    PN_ARRAY(pn_plug) plugs;
} pn_plugs;

/* Takes the convex hull of the corners, in O(n log n) time. False if memory ran out. */
bool pn_plugs_end(pn_plugs *list, uint32_t polygon, uint32_t other);

/* A plug's source is the number of its pair. False if the taker cancelled. */
bool pn_plugs_hand_over(pn_plugs *list, const pn_drawing *drawing);

void pn_plugs_free(pn_plugs *list);

#endif
