/* The nearest point of the region to a point outside it.
 *
 * Runs of boundary edges are the leaves of a balanced tree of boxes, in a frame that may
 * follow the mesh. A query opens the boxes that are nearer than the best edge so far: O(log m) of
 * them for an ordinary boundary, but up to all where many edges are about equally near, as at the
 * centre of a round hole. The build takes O(m log m). */
#ifndef PN_MESH_SNAP_H
#define PN_MESH_SNAP_H

#include "mesh/locator.h"

typedef struct {
    const pn_locator *locator;
    pn_frame frame;  /* of the boxes */
    uint32_t *edges; /* for each vertex, the boundary edge from it: 3 * triangle + far corner */
    uint32_t *runs;  /* the first vertex of each run, in the order of the leaves */
    pn_box *boxes;   /* in preorder */
    uint32_t run_count;
} pn_snapper;

/* The locator must stay where it is while the snapper lives. On failure the snapper is empty. */
pn_status pn_snapper_build(pn_snapper *snapper, const pn_locator *locator, pn_frame frame);
void pn_snapper_free(pn_snapper *snapper);
size_t pn_snapper_bytes(const pn_snapper *snapper);

/* The vertex at which the boundary edge from this one ends. */
static inline uint32_t pn_vertex_after(const pn_snapper *snapper, uint32_t vertex) {
    uint32_t edge = snapper->edges[vertex];
    return snapper->locator->mesh->triangles[edge / 3].corner[pn_previous_corner(edge % 3)];
}

static inline pn_segment pn_edge_from(const pn_snapper *snapper, uint32_t vertex) {
    const pn_point *vertices = snapper->locator->mesh->vertices;
    return (pn_segment){vertices[vertex], vertices[pn_vertex_after(snapper, vertex)]};
}

/* Measures from some point, in any way that grows with distance. To keep state, make it the first
 * member of a larger struct. */
typedef struct pn_ruler pn_ruler;
struct pn_ruler {
    double (*to_box)(const pn_ruler *ruler, const pn_box *box); /* a lower bound */
    void (*try_edge)(pn_ruler *ruler, uint32_t vertex);         /* may lower `gap` */
    double gap;
};

/* Tries every edge that may be nearer than the ruler's gap. */
void pn_search_edges(const pn_snapper *snapper, pn_ruler *ruler);

/* A point of the region at or next to the given share of a boundary edge. */
pn_point pn_nudge_inside(const pn_locator *locator, pn_segment edge, double share);

/* The point itself if it is inside. Else the nearest point of the boundary, moved inward by a few
 * roundings if pn_locate needs that to find it. Where the region is too thin to hold a pair of
 * doubles, it is the nearer end of that edge. The point must be in range, and so is the result. */
pn_point pn_snap(const pn_snapper *snapper, pn_point point);

#endif
