/* A region's geometry, with the origin nearby.
 *
 * The Voronoi structures construct points, and need them to about 1e-16 of the region's size. A
 * region far from the origin is therefore copied and shifted. The shift is exact for every point
 * in its bounding box, so the triangles and the tables of paths stay valid. */
#ifndef PN_VORONOI_STAGE_H
#define PN_VORONOI_STAGE_H

#include "mesh/locator.h"
#include "paths/tables.h"

/* It must stay where it is once it is open. */
typedef struct {
    pn_point origin;
    double size; /* the diagonal of the bounding box */
    pn_mesh mesh;
    pn_paths paths;
    const pn_locator *locator;
    pn_locator shifted_locator;
} pn_stage;

/* False if memory ran out. Close the stage either way. */
bool pn_stage_open(pn_stage *stage, const pn_paths *paths, const pn_locator *locator);
void pn_stage_close(pn_stage *stage);
size_t pn_stage_bytes(const pn_stage *stage);

/* A point on the stage, and the rank of its triangle. */
typedef struct {
    pn_point point;
    uint32_t rank;
} pn_ranked;

typedef struct {
    pn_ranked place;
    uint32_t slot;
} pn_resident;

static inline pn_ranked pn_stage_place(const pn_stage *stage, pn_located located) {
    return (pn_ranked){pn_minus(located.point, stage->origin),
                       stage->paths.decomposition.ranks[located.triangle]};
}

#endif
