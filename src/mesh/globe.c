#include "mesh/globe.h"

#include "mesh/constrain.h"
#include "mesh/globe_delaunay.h"
#include "mesh/interior.h"

/* For each vertex. It only affects speed and memory. */
enum { CELLS_EACH = 4 };

static bool fill_hints(pn_globe *globe) {
    uint32_t side = globe->side = (uint32_t)sqrt((double)CELLS_EACH * globe->dcel.vertex_count);
    globe->hints = PN_ALLOCATE(uint32_t, (size_t)side * side);
    uint32_t edge = 0;
    for (uint32_t row = 0; globe->hints && row < side; row++) {
        for (uint32_t step = 0; step < side; step++) {
            /* To and fro, so that each walk starts from the cell beside. */
            uint32_t column = row % 2 ? side - 1 - step : step;
            pn_point centre = {(2 * column + 1.0) / side - 1, (2 * row + 1.0) / side - 1};
            edge =
                pn_globe_walk(&globe->dcel, edge, pn_project(&globe->dcel.chart, pn_fold(centre)));
            globe->hints[(size_t)row * side + column] = edge;
        }
    }
    return globe->hints != NULL;
}

/* A half-edge of the first segment, with the region on its right. */
static uint32_t outer_side(const pn_dcel *dcel, const pn_outline *outline) {
    uint32_t edge = dcel->vertices[outline->ring_vertices[0].vertex].edge;
    while (dcel->edges[edge].segment != 0) {
        edge = pn_swing_left(dcel, edge);
    }
    return pn_twin(edge);
}

pn_status pn_globe_build(pn_globe *globe, pn_mesh *mesh, const pn_outline *outline,
                         pn_error *error) {
    *globe = (pn_globe){0};
    pn_status status = pn_globe_delaunay_build(&globe->dcel, outline);
    status = status == PN_OK ? pn_constrain(&globe->dcel, outline, error) : status;
    if (status != PN_OK) {
        return status;
    }
    globe->dcel.outside = outer_side(&globe->dcel, outline);
    status = pn_interior_extract(mesh, &globe->dcel, &globe->triangles);
    free(globe->dcel.segment_counts);
    globe->dcel.segment_counts = NULL;
    return status == PN_OK && !fill_hints(globe) ? PN_NO_MEMORY : status;
}

void pn_globe_free(pn_globe *globe) {
    pn_dcel_free(&globe->dcel);
    free(globe->triangles);
    free(globe->hints);
    *globe = (pn_globe){0};
}

size_t pn_globe_bytes(const pn_globe *globe) {
    return globe->dcel.vertex_count * sizeof(pn_dcel_vertex) +
           globe->dcel.edge_count * (sizeof(pn_dcel_edge) + sizeof *globe->triangles) +
           (size_t)globe->side * globe->side * sizeof *globe->hints;
}

static size_t cell_along(const pn_globe *globe, double coordinate) {
    return (size_t)pn_min(pn_max((coordinate + 1) / 2 * globe->side, 0), globe->side - 1);
}

/* A point of the boundary is also in a triangle on land, and the walk may have ended there. */
static uint32_t look_across(const pn_globe *globe, uint32_t edge, pn_point point) {
    const pn_dcel *dcel = &globe->dcel;
    if (!pn_same_point(pn_edge_tail(dcel, edge), point)) {
        return pn_edge_side(dcel, edge, point) == 0 ? globe->triangles[pn_twin(edge)] : PN_NONE;
    }
    uint32_t spoke = pn_swing_left(dcel, edge);
    while (spoke != edge && globe->triangles[spoke] == PN_NONE) {
        spoke = pn_swing_left(dcel, spoke);
    }
    return globe->triangles[spoke];
}

uint32_t pn_globe_locate(const pn_globe *globe, pn_point point) {
    pn_point place = pn_overview(&globe->dcel.chart, point);
    uint32_t hint =
        globe->hints[cell_along(globe, place.y) * globe->side + cell_along(globe, place.x)];
    uint32_t edge = pn_globe_walk(&globe->dcel, hint, point);
    uint32_t triangle = globe->triangles[edge];
    for (unsigned side = 0; side < 3 && triangle == PN_NONE; side++) {
        triangle = look_across(globe, edge, point);
        edge = pn_edge_next(&globe->dcel, edge);
    }
    return triangle;
}
