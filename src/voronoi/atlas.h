/* Point location in a level, by separating chains (Edelsbrunner, Guibas and Stolfi).
 *
 * Chain k runs between the faces numbered below k and the rest. The chains form a balanced tree,
 * and an edge is stored only in the highest that has it. A search finds the chain's edge at the
 * spot's x, and compares the distances to that edge's two sites. That is O(log n) comparisons of
 * distances and O(log^2 n) of x, in O(n) space. */
#ifndef PN_VORONOI_ATLAS_H
#define PN_VORONOI_ATLAS_H

#include "voronoi/level.h"

typedef struct {
    double x;             /* where it starts */
    uint32_t surfaces[2]; /* by end: the lower and the upper */
    uint32_t faces[2];
} pn_link;

typedef struct {
    pn_link *links;       /* by chain, and then by x */
    uint32_t *first_link; /* by chain, and one more */
    uint32_t face_count;
} pn_atlas;

/* False if memory ran out. Free the atlas either way. */
bool pn_atlas_build(pn_atlas *atlas, const pn_level *level);
void pn_atlas_free(pn_atlas *atlas);
size_t pn_atlas_bytes(const pn_atlas *atlas);

/* The face that holds the spot. */
uint32_t pn_atlas_locate(const pn_atlas *atlas, const pn_scene *scene, const pn_surface *surfaces,
                         const pn_spot *spot);

#endif
