/* All that can be seen from a point or along a node, decided exactly.
 *
 * This is the triangular expansion of Bungiu, Hemmer, Hershberger, Huang and Kroeller. A cone goes
 * from triangle to triangle, each vertex strictly inside it splits it in two, and a boundary edge
 * ends it. That costs O(1) each time a cone enters a triangle.
 *
 *                     left ----___
 *              . '     |          ---___          The cone enters by the portal right-left.
 *     eye <  . . . . . | . . . . . . . . tip      The ray through the tip splits it, and each
 *              ` .     |       ___---             part leaves by one of the other two edges.
 *                     right ---
 *
 * As with one line of sight, a vertex hides the vertices straight behind it. On the globe, all
 * cones close again at the antipode of the eye, and end there. */
#ifndef PN_VISIBILITY_EXPANSION_H
#define PN_VISIBILITY_EXPANSION_H

#include "base/extent.h"
#include "visibility/gates.h"
#include "visibility/line_of_sight.h"

/* A side of a cone: the ray from the eye toward a vertex (facing +1), or straight away from it
 * (-1). Facing 0 is no limit at all. No direction is ever computed, so every test is exact. */
typedef struct {
    uint32_t vertex;
    int32_t facing;
} pn_limit;

typedef struct {
    pn_point eye;
    pn_limit right, left;
} pn_cone;

/* +1 if the point is left of the limit, -1 if it is right of it, and 0 if neither. */
static inline int pn_limit_side(const pn_mesh *mesh, pn_point eye, pn_limit limit, pn_point point) {
    return limit.facing
               ? limit.facing * pn_orient_in(mesh, eye, mesh->vertices[limit.vertex], point)
               : 0;
}

/* A cone is closed, and if it has limits it is narrower than 180 degrees. */
static inline bool pn_cone_holds(const pn_mesh *mesh, const pn_cone *cone, pn_point point) {
    return pn_limit_side(mesh, cone->eye, cone->right, point) >= 0 &&
           pn_limit_side(mesh, cone->eye, cone->left, point) <= 0;
}

/* False only if the cone holds no point within the bounds. `volume` is read only on the globe. */
bool pn_cone_may_meet(const pn_mesh *mesh, const pn_cone *cone, const pn_box *box,
                      const pn_volume *volume);

/* An edge as it is seen from the eye, and the triangle behind it. */
typedef struct {
    uint32_t right, left, behind;
} pn_opening;

static inline uint32_t pn_half_edge_behind(const pn_mesh *mesh, pn_opening edge) {
    return pn_half_edge(
        edge.behind, pn_next_corner(pn_corner_number(&mesh->triangles[edge.behind], edge.right)));
}

static inline uint32_t pn_half_edge_before(const pn_mesh *mesh, pn_opening edge) {
    uint32_t before = mesh->triangles[edge.behind].across[pn_half_edge_behind(mesh, edge) % 3];
    return pn_half_edge_behind(mesh, (pn_opening){edge.left, edge.right, before});
}

/* A cone, and the portal that it is about to pass. */
typedef struct {
    pn_opening edge;
    pn_limit right, left;
} pn_window;

/* Receives what an expansion finds. To keep state, make it the first member of a larger struct. */
typedef struct pn_visitor pn_visitor;
struct pn_visitor {
    /* The eye sees the points of the triangle that the cone holds. It may be NULL. */
    void (*enter)(pn_visitor *visitor, uint32_t triangle, const pn_cone *cone);
    /* The eye sees a vertex other than itself. */
    void (*meet)(pn_visitor *visitor, uint32_t vertex);
    /* A cone has come to a gate, and goes on if this returns true. Only if `gates` is not NULL. */
    bool (*pass)(pn_visitor *visitor, const pn_window *window);
    const uint8_t *gates;
    /* The range is compared in rounded arithmetic. */
    double range;           /* what is farther may be left out; the calls may shorten it */
    const pn_extent *focus; /* and so may what is outside this, unless it is NULL */
    uint64_t steps;         /* grows by the number of triangles entered */
};

/* Expand all around a point, or over the directions in which a leg can leave a node. Both return
 * false if memory ran out. */
bool pn_expand_around(const pn_boundary *boundary, pn_viewpoint eye, pn_visitor *visitor);
bool pn_expand_along(const pn_boundary *boundary, uint32_t node, pn_visitor *visitor);

#endif
