#include "paths/depths.h"

#include "base/memory.h"

typedef struct {
    double from[PN_DEPTH_MARKS];
} exact_depth;

/* Any diagonal of a triangle at the vertex, as a separator whose piece is the whole part. */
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
static uint32_t sound(pn_sweep *sweep, const pn_part *part, uint32_t vertex, unsigned mark,
                      exact_depth *depths) {
    pn_separator whole = diagonal_near(sweep->decomposition->mesh, part, vertex);
    pn_sweep_piece(sweep, &whole);
    uint32_t deepest = sweep->vertices[PN_BOTTOM].vertex;
    depths[deepest].from[mark] = 0;
    for (uint32_t index = 1; index < sweep->vertex_count; index++) {
        const pn_swept_vertex *swept = &sweep->vertices[index];
        const pn_swept_vertex *parent = &sweep->vertices[swept->parent[PN_BOTTOM]];
        double depth = depths[parent->vertex].from[mark] + pn_length(parent->point, swept->point);
        depths[swept->vertex].from[mark] = depth;
        deepest = depth > depths[deepest].from[mark] ? swept->vertex : deepest;
    }
    return deepest;
}

pn_status pn_depths_build(pn_depths *depths, pn_sweep *sweep) {
    const pn_mesh *mesh = sweep->decomposition->mesh;
    exact_depth *exact = PN_ALLOCATE_ZEROED(exact_depth, mesh->vertex_count);
    depths->of_vertex = PN_ALLOCATE(pn_depth, mesh->vertex_count);
    if (!exact || !depths->of_vertex) {
        free(exact);
        return PN_NO_MEMORY;
    }
    double greatest = pn_length(mesh->bounds.low, mesh->bounds.high);
    for (uint32_t index = 0; index < mesh->part_count; index++) {
        const pn_part *part = &mesh->parts[index];
        if (part->hole_count == 0 && part->triangle_count > 1) {
            uint32_t deepest = sound(sweep, part, part->first_vertex, 0, exact);
            for (unsigned mark = 0; mark < PN_DEPTH_MARKS; mark++) {
                deepest = sound(sweep, part, deepest, mark, exact);
                greatest = pn_max(greatest, exact[deepest].from[mark]);
            }
        }
    }
    depths->unit = greatest * 0x1p-30;
    depths->per_unit = 1 / depths->unit;
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        for (unsigned mark = 0; mark < PN_DEPTH_MARKS; mark++) {
            depths->of_vertex[vertex].from[mark] =
                (int32_t)(exact[vertex].from[mark] * depths->per_unit);
        }
    }
    free(exact);
    return PN_OK;
}
