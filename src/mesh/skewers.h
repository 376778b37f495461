/* Exact point location in linear space, however thin the triangles are. It is a skewer tree, as
 * Edelsbrunner, Haring and Hilbert's is for rectangles.
 *
 * A kd-tree cuts the plane by level and upright lines. Each triangle is kept once, by the first
 * line that runs through it: its skewer. Triangles do not overlap, so those on a skewer have an
 * order along it, and one that reaches as far from it as the query tells which way to search.
 *
 *            <--|->
 *       q  <----|-->          Only the second and the fourth reach q.
 *              <|---->
 *     <---------|>
 *
 * A triangle that falls short tells nothing, so a plain binary search will not do. A balanced tree
 * over the order names the triangle of each range that reaches farthest, as in Cheng and Janardan's
 * point location. A skewer takes O(log m) to search and a query O(log^2 m). The build takes O(m log
 * m). Both are expected over the choice of cuts. */
#ifndef PN_MESH_SKEWERS_H
#define PN_MESH_SKEWERS_H

#include "base/memory.h"
#include "base/predicates.h"
#include "mesh/mesh.h"

/* A triangle on a skewer. The balanced tree has no nodes of its own: each range of two or more
 * entries is halved at a different place, and the entry just after that place keeps which of the
 * range reach farthest to the low and the high side. */
typedef struct {
    uint32_t triangle;
    uint32_t farthest[2];
} pn_skewer_entry;

typedef enum { PN_CUT_X, PN_CUT_Y, PN_UNCUT } pn_cut;

/* The line lies just above `position`, so it meets no vertex. A leaf has no line, and a few entries
 * in no order. */
typedef struct {
    double position;
    double reach[2];
    uint32_t begin, end; /* its entries */
    uint32_t child[2];   /* PN_NONE where there is no triangle */
    pn_cut cut;
    uint32_t unused; /* in place of padding, so that every byte of a saved node is set */
} pn_skewer;

typedef struct {
    PN_ARRAY(pn_skewer) nodes;
    pn_skewer_entry *entries;
} pn_skewers;

/* Free them whatever the status. */
pn_status pn_skewers_build(pn_skewers *skewers, const pn_mesh *mesh);
void pn_skewers_free(pn_skewers *skewers);

/* Whether every search stays within the arrays and ends, whatever they hold. O(m). */
bool pn_skewers_are_safe(const pn_skewers *skewers, const pn_mesh *mesh);

/* A triangle that holds the point, or PN_NONE. */
uint32_t pn_skewers_locate(const pn_skewers *skewers, const pn_mesh *mesh, pn_point point);

/* Exact. The triangle's edges are part of it. */
static inline bool pn_triangle_holds(const pn_mesh *mesh, uint32_t triangle, pn_point point) {
    pn_point a = pn_corner_point(mesh, triangle, 0);
    pn_point b = pn_corner_point(mesh, triangle, 1);
    pn_point c = pn_corner_point(mesh, triangle, 2);
    return pn_orient(point, a, b) >= 0 && pn_orient(point, b, c) >= 0 &&
           pn_orient(point, c, a) >= 0;
}

#endif
