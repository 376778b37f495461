/* The two ends of a straight walk: its first exit, and what a stop at a vertex means. */
#include "visibility/line_of_sight.h"

#include "mesh/sight.h"

/* Where the walk can go no further: has it come far enough? */
static inline bool ends_before(const pn_mesh *mesh, pn_exit exit, pn_viewpoint to) {
    const uint32_t *corners = mesh->triangles[exit.triangle].corner;
    uint32_t right = corners[pn_next_corner(exit.corner)];
    uint32_t left = corners[pn_previous_corner(exit.corner)];
    if (to.vertex != PN_NONE) {
        /* By number, since a vertex where the boundary touches itself has a copy in each wedge. */
        return to.vertex == right || to.vertex == left;
    }
    return pn_orient_in(mesh, mesh->vertices[right], mesh->vertices[left], to.point) >= 0;
}

static bool sees_through(const pn_mesh *mesh, pn_point from, pn_exit exit, pn_viewpoint to) {
    pn_located end = {to.point, to.triangle};
    return pn_straight_walk(mesh, from, end, mesh->triangle_count, &exit) == PN_IN_SIGHT ||
           ends_before(mesh, exit, to);
}

/* Searches the fan of `from` for an edge that ends at `to`, or that the segment crosses. */
static bool vertex_sees_vertex(const pn_boundary *boundary, pn_viewpoint from, pn_viewpoint to) {
    const pn_mesh *mesh = boundary->mesh;
    for (uint32_t triangle = boundary->vertices[from.vertex].fan[PN_RIGHT]; triangle != PN_NONE;) {
        const pn_triangle *here = &mesh->triangles[triangle];
        unsigned corner = pn_corner_number(here, from.vertex);
        uint32_t right = here->corner[pn_next_corner(corner)];
        uint32_t left = here->corner[pn_previous_corner(corner)];
        if (to.vertex == right || to.vertex == left) {
            return true;
        }
        if (pn_orient_in(mesh, from.point, to.point, mesh->vertices[right]) < 0 &&
            pn_orient_in(mesh, from.point, to.point, mesh->vertices[left]) > 0) {
            return sees_through(mesh, from.point, (pn_exit){triangle, corner}, to);
        }
        triangle = pn_next_in_fan(here, corner, PN_RIGHT);
    }
    return from.vertex == to.vertex;
}

static bool sees_from_triangle(const pn_mesh *mesh, pn_viewpoint from, pn_viewpoint to) {
    int sides[3];
    for (unsigned corner = 0; corner < 3; corner++) {
        sides[corner] =
            pn_orient_in(mesh, from.point, to.point, pn_corner_point(mesh, from.triangle, corner));
    }
    for (unsigned corner = 0; corner < 3; corner++) {
        int right = sides[pn_next_corner(corner)];
        int left = sides[pn_previous_corner(corner)];
        /* The line leaves by an edge that runs from its right to its left, or by an end of one. */
        if (right < left) {
            pn_exit exit = {from.triangle, corner};
            return right < 0 && left > 0 ? sees_through(mesh, from.point, exit, to)
                                         : ends_before(mesh, exit, to);
        }
    }
    return true; /* the same point */
}

bool pn_sees(const pn_boundary *boundary, pn_viewpoint from, pn_viewpoint to) {
    if (from.triangle == to.triangle) {
        return true;
    }
    /* An end that is no vertex is the better start, as it has no fan to search. */
    if (from.vertex == PN_NONE) {
        return sees_from_triangle(boundary->mesh, from, to);
    }
    return to.vertex == PN_NONE ? sees_from_triangle(boundary->mesh, to, from)
                                : vertex_sees_vertex(boundary, from, to);
}
