#include "mesh/dcel.h"

#include "base/memory.h"

bool pn_dcel_open(pn_dcel *dcel, const pn_point *points, uint32_t count, const pn_chart *chart) {
    *dcel = (pn_dcel){.vertices = PN_ALLOCATE(pn_dcel_vertex, count),
                      .edges = PN_ALLOCATE(pn_dcel_edge, 6 * (size_t)count),
                      .segment_counts = PN_ALLOCATE_ZEROED(uint32_t, count),
                      .vertex_count = count,
                      .spare = PN_NONE,
                      .chart = *chart};
    for (uint32_t vertex = 0; dcel->vertices && vertex < count; vertex++) {
        dcel->vertices[vertex] = (pn_dcel_vertex){points[vertex], PN_NONE, vertex};
    }
    return dcel->vertices && dcel->edges && dcel->segment_counts;
}

void pn_dcel_free(pn_dcel *dcel) {
    free(dcel->vertices);
    free(dcel->edges);
    free(dcel->segment_counts);
    *dcel = (pn_dcel){0};
}
