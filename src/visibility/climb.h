/* The state of a search between two points, which climb.c runs and unpack.c turns into a path. */
#ifndef PN_VISIBILITY_CLIMB_H
#define PN_VISIBILITY_CLIMB_H

#include "visibility/methods.h"

/* A path from one of the ends. */
typedef struct {
    pn_leg whole;    /* its length, its last node, and how it may go on */
    uint32_t before; /* the step that it extends. The steps 0 and 1 stand for the two ends. */
    uint32_t arc;    /* by which it does; after an end, a candidate */
} pn_step;

typedef PN_SCRATCH(pn_step, 256) pn_steps;

/* How the two sides of the best path meet: at the node of both steps, or else at a hub. */
typedef struct {
    uint32_t steps[2];
    uint32_t hub;
} pn_meeting;

/* Fills an empty list with the path's points, from `ends[0]` to `ends[1]`. It takes O(1) time for
 * each, and a scan of a label for each arc in the core. */
void pn_unpack_path(const pn_visibility *visibility, const pn_viewpoint ends[2],
                    const pn_step *steps, pn_meeting meeting, pn_polyline *points);

#endif
