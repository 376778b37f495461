#include "paths/landmarks.h"

#include "base/memory.h"

typedef struct {
    double from[PN_DEPTH_LANDMARKS];
} unrounded_depth;

/* Any diagonal of a triangle at the vertex, as a separator whose piece is the whole part. A
 * traversal starts from a separator, so the landmark is this one's bottom end. */
static pn_separator diagonal_near(const pn_mesh *mesh, const pn_part *part, uint32_t vertex) {
    pn_separator whole = {.first = part->first_triangle,
                          .end = part->first_triangle + part->triangle_count,
                          .east_triangle = part->first_triangle};
    const pn_triangle *triangle = &mesh->triangles[whole.east_triangle];
    while (triangle->corner[0] != vertex && triangle->corner[1] != vertex &&
           triangle->corner[2] != vertex) {
        triangle = &mesh->triangles[++whole.east_triangle];
    }
    while (triangle->across[whole.opposite_corner] == PN_NONE) {
        whole.opposite_corner++;
    }
    return whole;
}

/* Measures from a landmark next to `vertex`, and returns the deepest vertex. */
static uint32_t measure_depths(pn_traversal *traversal, const pn_part *part, uint32_t vertex,
                               unsigned landmark, unrounded_depth *depths) {
    pn_separator whole = diagonal_near(traversal->decomposition->mesh, part, vertex);
    pn_traverse_piece(traversal, &whole);
    uint32_t deepest = traversal->vertices[PN_BOTTOM].vertex;
    depths[deepest].from[landmark] = 0;
    for (uint32_t index = 1; index < traversal->vertex_count; index++) {
        const pn_visited_vertex *visited = &traversal->vertices[index];
        const pn_visited_vertex *parent = &traversal->vertices[visited->parent[PN_BOTTOM]];
        double depth =
            depths[parent->vertex].from[landmark] +
            pn_length_on(&traversal->decomposition->mesh->chart, parent->point, visited->point);
        depths[visited->vertex].from[landmark] = depth;
        deepest = depth > depths[deepest].from[landmark] ? visited->vertex : deepest;
    }
    return deepest;
}

pn_status pn_depths_build(pn_depths *depths, pn_traversal *traversal) {
    const pn_mesh *mesh = traversal->decomposition->mesh;
    unrounded_depth *unrounded = PN_ALLOCATE_ZEROED(unrounded_depth, mesh->vertex_count);
    depths->of_vertex = PN_ALLOCATE(pn_depth, mesh->vertex_count);
    if (!unrounded || !depths->of_vertex) {
        free(unrounded);
        return PN_NO_MEMORY;
    }
    /* Starting from the diagonal keeps the unit positive where no part has depths. */
    double greatest = pn_mesh_diagonal(mesh);
    for (uint32_t index = 0; index < mesh->part_count; index++) {
        const pn_part *part = &mesh->parts[index];
        if (pn_is_simple(mesh, part) && part->triangle_count > 1) {
            /* The vertex farthest from any start lies at a far end of the part, and the one
             * farthest from that at another. The first traversal only serves to find the first
             * landmark. */
            uint32_t deepest = measure_depths(traversal, part, part->first_vertex, 0, unrounded);
            for (unsigned landmark = 0; landmark < PN_DEPTH_LANDMARKS; landmark++) {
                deepest = measure_depths(traversal, part, deepest, landmark, unrounded);
                greatest = pn_max(greatest, unrounded[deepest].from[landmark]);
            }
        }
    }
    depths->unit = greatest * 0x1p-30;
    depths->per_unit = 1 / depths->unit;
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        for (unsigned landmark = 0; landmark < PN_DEPTH_LANDMARKS; landmark++) {
            depths->of_vertex[vertex].from[landmark] =
                (int32_t)(unrounded[vertex].from[landmark] * depths->per_unit);
        }
    }
    free(unrounded);
    return PN_OK;
}
