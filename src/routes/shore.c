#include "routes/shore.h"

#include "base/memory.h"

/* Bounds the clearance of a vertex by an edge of its fan. */
static void keep_clear(pn_shore *shore, uint32_t vertex, uint32_t tail, uint32_t head) {
    const pn_point *points = shore->mesh->vertices;
    pn_point to_tail = pn_minus(points[tail], points[vertex]);
    pn_point to_head = pn_minus(points[head], points[vertex]);
    pn_point along = pn_minus(points[head], points[tail]);
    double gap = pn_dot(along, to_tail) * pn_dot(along, to_head) > 0
                     ? sqrt(pn_min(pn_dot(to_tail, to_tail), pn_dot(to_head, to_head)))
                     : fabs(pn_cross(to_tail, along)) / sqrt(pn_dot(along, along));
    float *clearance = &shore->vertices[vertex].clearance;
    *clearance = (float)pn_min(*clearance, gap / shore->margin);
}

static void follow_walls(pn_shore *shore, const pn_part *part) {
    for (uint32_t index = 0; index < part->vertex_count; index++) {
        shore->vertices[part->first_vertex + index].clearance = INFINITY;
    }
    for (uint32_t index = 0; index < part->triangle_count; index++) {
        uint32_t triangle = part->first_triangle + index;
        const pn_triangle *here = &shore->mesh->triangles[triangle];
        for (unsigned corner = 0; corner < 3; corner++) {
            uint32_t tail = here->corner[pn_next_corner(corner)];
            uint32_t head = here->corner[pn_previous_corner(corner)];
            keep_clear(shore, here->corner[corner], tail, head);
            if (here->across[corner] == PN_NONE) {
                shore->vertices[tail].wall[PN_RIGHT] = head;
                shore->vertices[tail].fan[PN_RIGHT] = triangle;
                shore->vertices[head].wall[PN_LEFT] = tail;
                shore->vertices[head].fan[PN_LEFT] = triangle;
            }
        }
    }
}

static void find_corners(pn_shore *shore, const pn_part *part) {
    const pn_point *points = shore->mesh->vertices;
    for (uint32_t index = 0; index < part->vertex_count; index++) {
        uint32_t vertex = part->first_vertex + index;
        pn_shore_vertex *here = &shore->vertices[vertex];
        here->is_corner = pn_orient(points[here->wall[PN_LEFT]], points[vertex],
                                    points[here->wall[PN_RIGHT]]) <= 0;
        shore->corner_count += here->is_corner;
    }
}

bool pn_shore_build(pn_shore *shore, const pn_mesh *mesh) {
    double size = pn_length(mesh->bounds.low, mesh->bounds.high);
    *shore = (pn_shore){.mesh = mesh,
                        .vertices = PN_ALLOCATE_ZEROED(pn_shore_vertex, mesh->vertex_count),
                        .rounder = ldexp(4, ilogb(size)),
                        .margin = 1e-12 * size};
    for (uint32_t part = 0; shore->vertices && part < mesh->part_count; part++) {
        if (mesh->parts[part].hole_count > 0) {
            follow_walls(shore, &mesh->parts[part]);
            find_corners(shore, &mesh->parts[part]);
        }
    }
    return shore->vertices != NULL;
}

void pn_shore_free(pn_shore *shore) {
    free(shore->vertices);
    shore->vertices = NULL;
}

uint32_t pn_shore_passing(const pn_shore *shore, pn_point from, uint32_t vertex) {
    const pn_shore_vertex *here = &shore->vertices[vertex];
    if (!here->is_corner) {
        return PN_NONE;
    }
    const pn_point *points = shore->mesh->vertices;
    pn_point at = points[vertex];
    pn_point next = points[here->wall[PN_RIGHT]];
    int next_side = pn_orient(from, at, next);
    int sides = next_side + pn_orient(from, at, points[here->wall[PN_LEFT]]);
    if (sides != 0) {
        return pn_heading(vertex, sides < 0 ? PN_RIGHT : PN_LEFT);
    }
    if (next_side != 0) {
        return PN_NONE;
    }
    /* Along a straight wall. */
    return pn_heading(vertex, pn_precedes(from, at) == pn_precedes(at, next) ? PN_RIGHT : PN_LEFT);
}
