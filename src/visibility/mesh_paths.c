#include "visibility/mesh_paths.h"

double pn_spread_on_mesh(const pn_boundary *boundary, uint32_t source, double *distances,
                         pn_indexed_heap *queue) {
    const pn_point *points = boundary->mesh->vertices;
    pn_heap_entry next = {0, source};
    distances[source] = 0;
    pn_indexed_heap_lower(queue, 0, source);
    while (queue->count > 0) {
        next = pn_indexed_heap_pop(queue);
        for (pn_fan fan = pn_fan_start(boundary, next.item); fan.neighbour != PN_NONE;
             pn_fan_next(&fan)) {
            double distance =
                next.key + pn_straight(boundary, points[next.item], points[fan.neighbour]);
            if (distance < distances[fan.neighbour]) {
                distances[fan.neighbour] = distance;
                pn_indexed_heap_lower(queue, distance, fan.neighbour);
            }
        }
    }
    return next.key;
}
