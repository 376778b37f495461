#include "visibility/boundary.h"

#include "visibility/mesh_paths.h"

/* Lowers the clearance of a vertex to its distance from a far edge of its fan. */
static void lower_clearance(pn_boundary *boundary, uint32_t vertex, uint32_t tail, uint32_t head) {
    const pn_point *points = boundary->mesh->vertices;
    pn_point to_tail = pn_minus(points[tail], points[vertex]);
    pn_point to_head = pn_minus(points[head], points[vertex]);
    pn_point along = pn_minus(points[head], points[tail]);
    /* The nearest point is an end, unless the foot of the perpendicular lies between them. */
    double gap = pn_dot(along, to_tail) * pn_dot(along, to_head) > 0
                     ? sqrt(pn_min(pn_dot(to_tail, to_tail), pn_dot(to_head, to_head)))
                     : fabs(pn_cross(to_tail, along)) / sqrt(pn_dot(along, along));
    float *clearance = &boundary->vertices[vertex].clearance;
    *clearance = (float)pn_min(*clearance, gap / boundary->margin);
}

static void find_clearances(pn_boundary *boundary, const pn_part *part) {
    for (uint32_t index = 0; index < part->vertex_count; index++) {
        boundary->vertices[part->first_vertex + index].clearance = INFINITY;
    }
    for (uint32_t index = 0; index < part->triangle_count; index++) {
        const uint32_t *corners = boundary->mesh->triangles[part->first_triangle + index].corner;
        for (unsigned corner = 0; corner < 3; corner++) {
            lower_clearance(boundary, corners[corner], corners[pn_next_corner(corner)],
                            corners[pn_previous_corner(corner)]);
        }
    }
}

static void follow_boundary(pn_boundary *boundary, const pn_part *part) {
    for (uint32_t index = 0; index < part->triangle_count; index++) {
        uint32_t triangle = part->first_triangle + index;
        const pn_triangle *here = &boundary->mesh->triangles[triangle];
        for (unsigned corner = 0; corner < 3; corner++) {
            uint32_t tail = here->corner[pn_next_corner(corner)];
            uint32_t head = here->corner[pn_previous_corner(corner)];

            /* The region is left of tail->head, so that direction has the boundary on the right. */
            if (here->across[corner] == PN_NONE) {
                boundary->vertices[tail].neighbour[PN_RIGHT] = head;
                boundary->vertices[tail].fan[PN_RIGHT] = triangle;
                boundary->vertices[head].neighbour[PN_LEFT] = tail;
                boundary->vertices[head].fan[PN_LEFT] = triangle;
            }
        }
    }
}

static void find_reflex_vertices(pn_boundary *boundary, const pn_part *part) {
    const pn_point *points = boundary->mesh->vertices;
    for (uint32_t index = 0; index < part->vertex_count; index++) {
        uint32_t vertex = part->first_vertex + index;
        pn_boundary_vertex *here = &boundary->vertices[vertex];
        /* A straight vertex counts, because lines of sight stop at it. */
        here->is_reflex = pn_orient(points[here->neighbour[PN_LEFT]], points[vertex],
                                    points[here->neighbour[PN_RIGHT]]) <= 0;
        boundary->reflex_count += here->is_reflex;
    }
}

/* A larger scale would round the legs of a short path by more than the library's accuracy. */
enum { MOST_DIAGONALS = 256 };

/* No point is farther than the diagonal from a corner of its triangle, and no two corners are
 * farther apart than twice the longest path from any one vertex. False if memory ran out. */
static bool find_scale(pn_boundary *boundary) {
    const pn_mesh *mesh = boundary->mesh;
    double diagonal = pn_length(mesh->bounds.low, mesh->bounds.high);
    double *distances = PN_ALLOCATE(double, mesh->vertex_count);
    pn_indexed_heap queue;
    bool complete = pn_indexed_heap_init(&queue, mesh->vertex_count) && distances;
    for (uint32_t vertex = 0; complete && vertex < mesh->vertex_count; vertex++) {
        distances[vertex] = INFINITY;
    }
    boundary->scale = diagonal;
    for (const pn_part *part = mesh->parts; complete && part < mesh->parts + mesh->part_count;
         part++) {
        if (part->hole_count > 0) {
            double radius = pn_spread_on_mesh(boundary, part->first_vertex, distances, &queue);
            boundary->scale =
                pn_max(boundary->scale, pn_min((diagonal + radius) / 2, MOST_DIAGONALS * diagonal));
        }
    }
    pn_indexed_heap_free(&queue);
    free(distances);
    return complete;
}

static void for_parts_with_holes(pn_boundary *boundary,
                                 void (*step)(pn_boundary *, const pn_part *)) {
    for (uint32_t part = 0; part < boundary->mesh->part_count; part++) {
        if (boundary->mesh->parts[part].hole_count > 0) {
            step(boundary, &boundary->mesh->parts[part]);
        }
    }
}

bool pn_boundary_build(pn_boundary *boundary, const pn_mesh *mesh) {
    *boundary = (pn_boundary){
        .mesh = mesh, .vertices = PN_ALLOCATE_ZEROED(pn_boundary_vertex, mesh->vertex_count)};
    if (!boundary->vertices) {
        return false;
    }
    for_parts_with_holes(boundary, follow_boundary);
    for_parts_with_holes(boundary, find_reflex_vertices);
    if (!find_scale(boundary)) {
        return false;
    }
    /* pn_round_length and pn_clearly_shorter derive the rounder and the margin. */
    boundary->rounder = ldexp(4, ilogb(boundary->scale));
    boundary->margin = 1e-12 * boundary->scale;
    for_parts_with_holes(boundary, find_clearances);
    return true;
}

void pn_boundary_free(pn_boundary *boundary) {
    free(boundary->vertices);
    boundary->vertices = NULL;
}

uint32_t pn_tangent_node(const pn_boundary *boundary, pn_point from, uint32_t vertex) {
    const pn_boundary_vertex *here = &boundary->vertices[vertex];
    if (!here->is_reflex) {
        return PN_NONE;
    }
    const pn_point *points = boundary->mesh->vertices;
    pn_point at = points[vertex];
    pn_point next = points[here->neighbour[PN_RIGHT]];
    /* The line is a tangent unless it has the two neighbours on opposite sides. The side that
     * they are on is the hand. One of them may be on the line. */
    int next_side = pn_orient(from, at, next);
    int sides = next_side + pn_orient(from, at, points[here->neighbour[PN_LEFT]]);
    if (sides != 0) {
        return pn_node(vertex, sides < 0 ? PN_RIGHT : PN_LEFT);
    }
    if (next_side != 0) {
        return PN_NONE;
    }
    /* Both are on the line, so the leg runs along the boundary: with it, or against it. */
    return pn_node(vertex, pn_precedes(from, at) == pn_precedes(at, next) ? PN_RIGHT : PN_LEFT);
}
