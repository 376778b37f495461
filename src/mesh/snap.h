/* The nearest point of the region to a point outside it.
 *
 * Runs of boundary edges are the leaves of a balanced tree of boxes, in the frame of the locator's
 * grid. A query opens the boxes that are nearer than the best edge so far: O(log m) of them for an
 * ordinary boundary, but up to all where many edges are about equally near, as at the centre of a
 * round hole. The build takes O(m log m). */
#ifndef PN_MESH_SNAP_H
#define PN_MESH_SNAP_H

#include "mesh/locator.h"

typedef struct {
    const pn_locator *locator;
    uint32_t *edges; /* for each vertex, the boundary edge from it: 3 * triangle + far corner */
    uint32_t *runs;  /* the first vertex of each run, in the order of the leaves */
    pn_box *boxes;   /* in preorder */
    uint32_t run_count;
} pn_snapper;

/* The locator must stay where it is while the snapper lives. On failure the snapper is empty. */
pn_status pn_snapper_build(pn_snapper *snapper, const pn_locator *locator);
void pn_snapper_free(pn_snapper *snapper);
size_t pn_snapper_bytes(const pn_snapper *snapper);

/* The point itself if it is inside. Else the nearest point of the boundary, moved inward by a few
 * roundings if pn_locate needs that to find it. Where the region is too thin to hold a pair of
 * doubles, it is the nearer end of that edge. The point must be in range, and so is the result. */
pn_point pn_snap(const pn_snapper *snapper, pn_point point);

#endif
