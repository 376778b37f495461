#include "visibility/boundary.h"

#include "visibility/mesh_paths.h"

static double gap_to_edge(const pn_chart *chart, pn_point point, pn_point tail, pn_point head) {
    if (pn_is_curved(chart)) {
        return pn_gap_to_arc(pn_lift(chart, point).direction, pn_lift(chart, tail).direction,
                             pn_lift(chart, head).direction);
    }
    pn_point to_tail = pn_minus(tail, point);
    pn_point to_head = pn_minus(head, point);
    pn_point along = pn_minus(head, tail);
    /* The nearest point is an end, unless the foot of the perpendicular lies between them. */
    return pn_dot(along, to_tail) * pn_dot(along, to_head) > 0
               ? sqrt(pn_min(pn_dot(to_tail, to_tail), pn_dot(to_head, to_head)))
               : fabs(pn_cross(to_tail, along)) / sqrt(pn_dot(along, along));
}

/* Lowers the clearance of a vertex to its distance from a far edge of its fan. */
static void lower_clearance(pn_boundary *boundary, uint32_t vertex, uint32_t tail, uint32_t head) {
    const pn_point *points = boundary->mesh->vertices;
    double gap = gap_to_edge(&boundary->mesh->chart, points[vertex], points[tail], points[head]);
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
        here->is_reflex = pn_orient_in(boundary->mesh, points[here->neighbour[PN_LEFT]],
                                       points[vertex], points[here->neighbour[PN_RIGHT]]) <= 0;
        boundary->reflex_count += here->is_reflex;
    }
}

/* A larger scale would round the legs of a short path by more than the library's accuracy. */
enum { MOST_DIAGONALS = 256 };

/* No point is farther than the diagonal from a corner of its triangle, and no two corners are
 * farther apart than twice the longest path from any one vertex. False if memory ran out. */
static bool find_scale(pn_boundary *boundary) {
    const pn_mesh *mesh = boundary->mesh;
    double diagonal = pn_mesh_diagonal(mesh);
    double *distances = PN_ALLOCATE(double, mesh->vertex_count);
    pn_indexed_heap queue;
    bool complete = pn_indexed_heap_init(&queue, mesh->vertex_count) && distances;
    for (uint32_t vertex = 0; complete && vertex < mesh->vertex_count; vertex++) {
        distances[vertex] = INFINITY;
    }
    boundary->scale = diagonal;
    for (const pn_part *part = mesh->parts; complete && part < mesh->parts + mesh->part_count;
         part++) {
        if (!pn_is_simple(mesh, part)) {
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
        if (!pn_is_simple(boundary->mesh, &boundary->mesh->parts[part])) {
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
    int next_side = pn_orient_in(boundary->mesh, from, at, next);
    int sides =
        next_side + pn_orient_in(boundary->mesh, from, at, points[here->neighbour[PN_LEFT]]);
    if (sides != 0) {
        return pn_node(vertex, sides < 0 ? PN_RIGHT : PN_LEFT);
    }
    if (next_side != 0) {
        return PN_NONE;
    }
    /* Both are on the line, so the leg runs along the boundary: with it, or against it. */
    return pn_node(vertex,
                   pn_lie_same_way(&boundary->mesh->chart, at, from, next) ? PN_LEFT : PN_RIGHT);
}

double pn_curved_angle(const pn_boundary *boundary, uint32_t node, pn_point point, int way) {
    const pn_chart *chart = &boundary->mesh->chart;
    uint32_t neighbour = boundary->vertices[pn_node_vertex(node)].neighbour[pn_node_hand(node)];
    pn_vector at = pn_lift(chart, pn_node_point(boundary, node)).direction;
    pn_vector along =
        pn_vector_minus(pn_lift(chart, boundary->mesh->vertices[neighbour]).direction, at);
    pn_vector step = pn_vector_minus(pn_lift(chart, point).direction, at);
    /* Each chord dips below the tangent plane by half its square. */
    double squared = pn_vector_dot(step, step);
    double ahead = pn_vector_dot(along, step) - pn_vector_dot(along, along) * squared / 4;
    double aside = fabs(pn_vector_dot(at, pn_vector_cross(along, step)));
    /* Points may be too close for their directions to differ. Any turn is allowed there. */
    double angle = aside > 0 || ahead != 0
                       ? pn_pseudo_angle(way * ahead, aside) -
                             way * pn_deviation(squared) * (PN_STRAIGHT_ANGLE / 2.0)
                       : -way * PN_STRAIGHT_ANGLE;
    return pn_min(pn_max(angle, 0), PN_STRAIGHT_ANGLE);
}
