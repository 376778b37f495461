/* Shortest paths along the edges of the mesh. They are real paths, so they bound the shortest ones
 * from above, and as a rule they are not much longer. */
#ifndef PN_VISIBILITY_MESH_PATHS_H
#define PN_VISIBILITY_MESH_PATHS_H

#include "base/heap.h"
#include "visibility/boundary.h"

/* Visits the neighbours of a vertex in a part with holes:
 *
 *     for (pn_fan fan = pn_fan_start(boundary, vertex); fan.neighbour != PN_NONE;
 * pn_fan_next(&fan))
 */
typedef struct {
    const pn_triangle *triangles;
    uint32_t vertex, neighbour, triangle;
} pn_fan;

static inline pn_fan pn_fan_start(const pn_boundary *boundary, uint32_t vertex) {
    const pn_boundary_vertex *here = &boundary->vertices[vertex];
    return (pn_fan){boundary->mesh->triangles, vertex, here->neighbour[PN_RIGHT],
                    here->fan[PN_RIGHT]};
}

static inline void pn_fan_next(pn_fan *fan) {
    if (fan->triangle == PN_NONE) {
        fan->neighbour = PN_NONE;
        return;
    }
    const pn_triangle *here = &fan->triangles[fan->triangle];
    unsigned corner = pn_corner_number(here, fan->vertex);
    fan->neighbour = here->corner[pn_previous_corner(corner)];
    fan->triangle = pn_next_in_fan(here, corner, PN_RIGHT);
}

/* Lowers each of `distances`, by vertex, to the distance from `source`. It goes only where it
 * lowers one. The queue is for all vertices, and empty. Returns the longest that it set. */
double pn_spread_on_mesh(const pn_boundary *boundary, uint32_t source, double *distances,
                         pn_indexed_heap *queue);

#endif
