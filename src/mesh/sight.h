/* The straight walk: from triangle to triangle along a segment, with one exact predicate a step.
 *
 * It decides sight unless the segment meets a vertex. pn_sight_between then gives up, and pn_sees
 * in visibility/line_of_sight.h looks closer. */
#ifndef PN_MESH_SIGHT_H
#define PN_MESH_SIGHT_H

#include "base/compiler.h"
#include "base/predicates.h"
#include "mesh/mesh.h"

/* Only PN_IN_SIGHT is a promise. The walk gives up if it is long, or if it grazes a vertex. */
typedef enum { PN_IN_SIGHT, PN_BLOCKED, PN_SIGHT_UNKNOWN } pn_sight;

/* The edge by which a line leaves a triangle, named by the corner opposite. */
typedef struct {
    uint32_t triangle;
    unsigned corner;
} pn_exit;

/* Walks on from an exit whose ends lie strictly on either side of the line, and leaves in `exit`
 * the edge at which it stopped. If it stopped at a vertex, that is an end of this edge.
 *
 *            left ------ tip
 *              |        /        The tip is left of the line, so the next exit
 *    from -----|------/----> to  joins it to the end on the right.
 *              |    /
 *            right                                                              */
PN_ALWAYS_INLINE pn_sight pn_straight_walk(const pn_mesh *mesh, pn_point from, pn_located to,
                                           unsigned most_steps, pn_exit *exit) {
    for (unsigned step = 0; step < most_steps; step++) {
        uint32_t next = mesh->triangles[exit->triangle].across[exit->corner];
        if (next == to.triangle || next == PN_NONE) {
            return next == PN_NONE ? PN_BLOCKED : PN_IN_SIGHT;
        }
        const uint32_t *across = mesh->triangles[next].across;
        unsigned tip = (across[1] == exit->triangle) + 2U * (across[2] == exit->triangle);
        int side = pn_orient_in(mesh, from, to.point, pn_corner_point(mesh, next, tip));
        *exit = (pn_exit){next, side > 0 ? pn_next_corner(tip) : pn_previous_corner(tip)};
        if (side == 0) {
            break;
        }
    }
    return PN_SIGHT_UNKNOWN;
}

/* It only affects speed: the callers then find the shortest path instead. */
enum { PN_LONGEST_SIGHT = 10 };

/* Whether two nearby points see each other, in O(1) time. */
static inline pn_sight pn_sight_between(const pn_mesh *mesh, pn_located from, pn_located to) {
    if (from.triangle == to.triangle) {
        return PN_IN_SIGHT;
    }
    int sides[3];
    for (unsigned corner = 0; corner < 3; corner++) {
        sides[corner] =
            pn_orient_in(mesh, from.point, to.point, pn_corner_point(mesh, from.triangle, corner));
    }
    if (sides[0] * sides[1] * sides[2] == 0) {
        return PN_SIGHT_UNKNOWN;
    }
    /* The line leaves by the edge that runs from its right to its left. */
    pn_exit exit = {from.triangle, (sides[2] < sides[0]) + 2U * (sides[0] < sides[1])};
    return pn_straight_walk(mesh, from.point, to, PN_LONGEST_SIGHT, &exit);
}

#endif
