/* The constrained Delaunay triangulation of a region: only the triangles inside, and no vertex
 * that the outline did not give.
 *
 *              corner[2]
 *               /    \            Corners run counterclockwise.
 *   across[1]  /      \  across[0]
 *             /        \          across[i] is the triangle opposite corner i,
 *     corner[0] ------ corner[1]  or PN_NONE where that edge is boundary.
 *              across[2]
 *
 * A pinch is a point where the boundary touches itself. There each wedge of the region has its own
 * copy of the vertex. So every vertex has one fan of triangles, and no path squeezes through. */
#ifndef PN_MESH_MESH_H
#define PN_MESH_MESH_H

#include "mesh/outline.h"

typedef struct {
    uint32_t corner[3];
    uint32_t across[3];
} pn_triangle;

/* Triangles connected through edges. A part's triangles and vertices are consecutive. Without
 * holes its triangles form a tree, and its vertices are numbered counterclockwise along the
 * boundary. A hole that touches the outer boundary is a dent, and does not count. */
typedef struct {
    uint32_t first_triangle, triangle_count;
    uint32_t first_vertex, vertex_count;
    uint32_t hole_count;
} pn_part;

/* A point, and a triangle that holds it. */
typedef struct {
    pn_point point;
    uint32_t triangle;
} pn_located;

typedef struct {
    pn_point *vertices;
    pn_triangle *triangles;
    pn_part *parts;
    /* Each wedge at each pinch, sorted by pn_precedes. */
    pn_located *wedges;
    uint32_t vertex_count, triangle_count, part_count, wedge_count;
    pn_box bounds; /* in the chart */
    pn_chart chart;
} pn_mesh;

static inline unsigned pn_next_corner(unsigned corner) { return corner == 2 ? 0 : corner + 1; }
static inline unsigned pn_previous_corner(unsigned corner) { return corner == 0 ? 2 : corner - 1; }

static inline pn_point pn_corner_point(const pn_mesh *mesh, uint32_t triangle, unsigned corner) {
    return mesh->vertices[mesh->triangles[triangle].corner[corner]];
}

static inline bool pn_is_corner(const pn_mesh *mesh, pn_located at) {
    return pn_same_point(at.point, pn_corner_point(mesh, at.triangle, 0)) ||
           pn_same_point(at.point, pn_corner_point(mesh, at.triangle, 1)) ||
           pn_same_point(at.point, pn_corner_point(mesh, at.triangle, 2));
}

/* Whether the methods for a simple polygon apply. On the globe they never do: a path may go round
 * the world either way. All that is said of parts with holes holds for the other parts. */
static inline bool pn_is_simple(const pn_mesh *mesh, const pn_part *part) {
    return part->hole_count == 0 && !pn_is_globe(&mesh->chart);
}

static inline int pn_orient_in(const pn_mesh *mesh, pn_point a, pn_point b, pn_point c) {
    return pn_orient_on(&mesh->chart, a, b, c);
}

/* No straight line in the region is longer. A gnomonic chart shortens nothing. */
static inline double pn_mesh_diagonal(const pn_mesh *mesh) {
    double diagonal = pn_length(mesh->bounds.low, mesh->bounds.high);
    double half_round = PN_PI * PN_EQUATOR_RADIUS;
    return pn_is_globe(&mesh->chart)    ? half_round
           : pn_is_curved(&mesh->chart) ? pn_min(diagonal, half_round)
                                        : diagonal;
}

/* The most points that the rings may have in all. Each needs up to six half-edges, and six corners
 * of triangles. Both are numbered in 32 bits, and 1.5e9 stays clear of the marks next to
 * PN_NONE. */
#define PN_MAX_VERTICES 250000000U

/* Validates the rings and triangulates them. Vertices that lie straight between their neighbours
 * are dropped, unless the boundary touches itself there. On failure the mesh is empty.
 *
 * The expected time is O(m log m) plus the Delaunay edges that the rings cut, which are
 * O(m log^2 m) in expectation for the worst rings. */
pn_status pn_mesh_build(pn_mesh *mesh, const pn_ring *rings, size_t ring_count, pn_error *error);
/* The same from an outline that is not on the globe. It is renumbered. Free the mesh whatever the
 * status. PN_NO_MEMORY is left for the caller to describe. */
pn_status pn_mesh_from_outline(pn_mesh *mesh, pn_outline *outline, pn_error *error);

void pn_mesh_free(pn_mesh *mesh);
size_t pn_mesh_bytes(const pn_mesh *mesh);

/* The index of the part that holds a triangle. */
uint32_t pn_mesh_part_of(const pn_mesh *mesh, uint32_t triangle);

/* NULL if every invariant holds, else the one that is broken. */
const char *pn_mesh_validate(const pn_mesh *mesh);

#endif
