/* Checks the invariants of mesh.h, in linear time and without allocating. */
#include "mesh/mesh.h"

#include "base/predicates.h"

static bool is_among(uint32_t index, uint32_t first, uint32_t count) {
    return index >= first && index - first < count;
}

static const char *check_numbers(const pn_mesh *mesh, const pn_part *part, uint32_t triangle) {
    const pn_triangle *here = &mesh->triangles[triangle];
    bool joins_earlier = triangle == part->first_triangle;
    for (unsigned i = 0; i < 3; i++) {
        if (!is_among(here->corner[i], part->first_vertex, part->vertex_count)) {
            return "a corner is not a vertex of its part";
        }
        if (here->across[i] != PN_NONE &&
            !is_among(here->across[i], part->first_triangle, part->triangle_count)) {
            return "a neighbour is not a triangle of its part";
        }
        joins_earlier |= here->across[i] < triangle;
    }
    return joins_earlier ? NULL : "a triangle has no earlier neighbour";
}

static const char *check_diagonal(const pn_mesh *mesh, uint32_t triangle, unsigned corner) {
    const pn_triangle *here = &mesh->triangles[triangle];
    const pn_triangle *there = &mesh->triangles[here->across[corner]];
    for (unsigned far = 0; far < 3; far++) {
        if (there->across[far] == triangle &&
            there->corner[pn_next_corner(far)] == here->corner[pn_previous_corner(corner)] &&
            there->corner[pn_previous_corner(far)] == here->corner[pn_next_corner(corner)]) {
            int inside =
                pn_incircle(pn_corner_point(mesh, triangle, 0), pn_corner_point(mesh, triangle, 1),
                            pn_corner_point(mesh, triangle, 2), mesh->vertices[there->corner[far]]);
            return inside > 0 && !pn_is_globe(&mesh->chart) ? "a diagonal is not locally Delaunay"
                                                            : NULL;
        }
    }
    return "neighbours disagree about their edge";
}

static const char *check_shapes(const pn_mesh *mesh, const pn_part *part) {
    uint32_t boundary_edges = 0;
    uint32_t loops = 0;
    for (uint32_t i = 0; i < part->triangle_count; i++) {
        uint32_t triangle = part->first_triangle + i;
        const pn_triangle *here = &mesh->triangles[triangle];
        if (pn_orient_in(mesh, pn_corner_point(mesh, triangle, 0),
                         pn_corner_point(mesh, triangle, 1),
                         pn_corner_point(mesh, triangle, 2)) <= 0) {
            return "a triangle is not counterclockwise";
        }
        for (unsigned corner = 0; corner < 3; corner++) {
            if (here->across[corner] != PN_NONE) {
                const char *fault = check_diagonal(mesh, triangle, corner);
                if (fault) {
                    return fault;
                }
                continue;
            }
            uint32_t from = here->corner[pn_next_corner(corner)];
            uint32_t to = here->corner[pn_previous_corner(corner)];
            /* Vertices are numbered along each loop, so only the edge that closes a loop runs
             * back. */
            if (to > from + 1) {
                return "the boundary skips a vertex";
            }
            boundary_edges++;
            loops += to < from;
        }
    }
    if (boundary_edges != part->vertex_count) {
        return "a vertex does not have exactly one fan";
    }
    /* By Euler's formula, v vertices and h holes give v + 2h - 2 triangles. */
    if (loops != part->hole_count + 1 ||
        part->triangle_count + 2 != part->vertex_count + 2 * part->hole_count) {
        return "the number of holes is wrong";
    }
    return NULL;
}

static const char *check_part(const pn_mesh *mesh, const pn_part *part) {
    for (uint32_t i = 0; i < part->triangle_count; i++) {
        const char *fault = check_numbers(mesh, part, part->first_triangle + i);
        if (fault) {
            return fault;
        }
    }
    return check_shapes(mesh, part);
}

static const char *check_wedges(const pn_mesh *mesh) {
    for (uint32_t i = 0; i < mesh->wedge_count; i++) {
        const pn_located *wedge = &mesh->wedges[i];
        if (wedge->triangle >= mesh->triangle_count || !pn_is_corner(mesh, *wedge)) {
            return "a wedge is not at a corner of its triangle";
        }
        if (i > 0 && pn_precedes(wedge->point, wedge[-1].point)) {
            return "the wedges are out of order";
        }
        if (!(i > 0 && pn_same_point(wedge->point, wedge[-1].point)) &&
            !(i + 1 < mesh->wedge_count && pn_same_point(wedge->point, wedge[1].point))) {
            return "a pinch has only one wedge";
        }
    }
    return NULL;
}

const char *pn_mesh_validate(const pn_mesh *mesh) {
    uint32_t triangles = 0;
    uint32_t vertices = 0;
    for (uint32_t i = 0; i < mesh->part_count; i++) {
        const pn_part *part = &mesh->parts[i];
        if (part->first_triangle != triangles || part->first_vertex != vertices ||
            part->triangle_count > mesh->triangle_count - triangles ||
            part->vertex_count > mesh->vertex_count - vertices) {
            return "the parts are not consecutive";
        }
        const char *fault = check_part(mesh, part);
        if (fault) {
            return fault;
        }
        triangles += part->triangle_count;
        vertices += part->vertex_count;
    }
    if (triangles != mesh->triangle_count || vertices != mesh->vertex_count) {
        return "the parts do not cover the mesh";
    }
    pn_box bounds = pn_box_empty();
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        bounds = pn_box_with(bounds, mesh->vertices[i]);
    }
    if (!pn_same_point(bounds.low, mesh->bounds.low) ||
        !pn_same_point(bounds.high, mesh->bounds.high)) {
        return "the bounds are wrong";
    }
    return check_wedges(mesh);
}
