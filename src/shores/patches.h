/* Convex patches, each between two polygons, which are collected and then handed over by pair. */
#ifndef PN_SHORES_PATCHES_H
#define PN_SHORES_PATCHES_H

#include "earth/rings.h"

typedef struct {
    uint32_t polygons[2]; /* the lower number first */
    size_t ring;
} pn_patch;

/* All zeros is empty. Push points to `corners`, and then end the patch. */
typedef struct {
    PN_ARRAY(pn_point) corners;
    pn_ring_list rings;
    PN_ARRAY(pn_patch) patches;
} pn_patches;

/* Takes the convex hull of the corners, in O(n log n) time. False if memory ran out. */
bool pn_patches_end(pn_patches *list, uint32_t polygon, uint32_t other);

/* A patch's source is the number of its pair. False if the taker cancelled. */
bool pn_patches_hand_over(pn_patches *list, const pn_drawing *drawing);

void pn_patches_free(pn_patches *list);

#endif
