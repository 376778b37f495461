#include "voronoi/stage.h"

/* By Sterbenz's lemma, a difference is exact between numbers within a factor of two. If the range
 * is wider than that, it is near zero already. */
static double origin_for(double low, double high) {
    if (low > 0 && high <= 2 * low) {
        return low;
    }
    return high < 0 && low >= 2 * high ? high : 0;
}

static bool is_shifted(const pn_stage *stage) { return stage->locator == &stage->shifted_locator; }

bool pn_stage_open(pn_stage *stage, const pn_paths *paths, const pn_locator *locator) {
    const pn_mesh *mesh = paths->mesh;
    pn_box bounds = mesh->bounds;
    pn_point origin = {origin_for(bounds.low.x, bounds.high.x),
                       origin_for(bounds.low.y, bounds.high.y)};
    *stage = (pn_stage){.origin = origin,
                        .size = pn_length(bounds.low, bounds.high),
                        .mesh = *mesh,
                        .paths = *paths,
                        .locator = locator};
    if (origin.x == 0 && origin.y == 0) {
        return true;
    }
    pn_point *vertices = PN_ALLOCATE(pn_point, mesh->vertex_count);
    if (!vertices) {
        return false;
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        vertices[vertex] = pn_minus(mesh->vertices[vertex], origin);
    }
    stage->mesh.vertices = vertices;
    stage->mesh.bounds = (pn_box){pn_minus(bounds.low, origin), pn_minus(bounds.high, origin)};
    stage->mesh.wedge_count = 0;
    stage->paths.mesh = stage->paths.decomposition.mesh = &stage->mesh;
    stage->locator = &stage->shifted_locator;
    return pn_locator_build(&stage->shifted_locator, &stage->mesh) == PN_OK;
}

void pn_stage_close(pn_stage *stage) {
    if (is_shifted(stage)) {
        pn_locator_free(&stage->shifted_locator);
        free(stage->mesh.vertices);
    }
}

size_t pn_stage_bytes(const pn_stage *stage) {
    return is_shifted(stage) ? stage->mesh.vertex_count * sizeof(pn_point) +
                                   pn_locator_bytes(&stage->shifted_locator)
                             : 0;
}
