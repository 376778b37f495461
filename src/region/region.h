/* What a pn_region is made of, and how points enter it. Every structure here refers to `mesh`, so a
 * region stays at one address. Only pn_region_prepare changes it after it is built. */
#ifndef PN_REGION_REGION_H
#define PN_REGION_REGION_H

#include "base/predicates.h"
#include "mesh/locator.h"
#include "mesh/snap.h"
#include "paths/geodesic.h"
#include "region/source.h"
#include "visibility/visibility.h"

struct pn_region {
    pn_mesh mesh;
    pn_locator locator;
    pn_snapper snapper;
    pn_paths paths;           /* in the parts without holes */
    pn_visibility visibility; /* in the others */
    size_t threads;           /* for preparation */
    double area, diagonal;    /* of the region, and of its bounding box */
    double scale; /* that the rounding of lengths goes by: the diagonal, or more among holes */
    uint64_t rings_fingerprint;
    pn_kept_source source; /* if it was loaded */
};

/* A region with nothing built, for pn_region_destroy. NULL if memory ran out. */
pn_region *pn_region_allocate(const pn_region_options *options);

/* Builds what the region lacks. Loading may have brought the mesh, the locator and `visibility`. */
pn_status pn_region_build(pn_region *region, const pn_ring *rings, size_t ring_count,
                          bool defer_preparation, const pn_phase *whole, pn_error *error);

static inline pn_status pn_region_locate(const pn_region *region, pn_point point,
                                         pn_located *located) {
    if (!pn_point_in_range(point)) {
        return PN_BAD_COORDINATE;
    }
    *located = (pn_located){point, pn_locate(&region->locator, point)};
    return located->triangle == PN_NONE ? PN_OUTSIDE : PN_OK;
}

static inline uint32_t pn_region_part(const pn_region *region, uint32_t triangle) {
    return region->mesh.part_count == 1 ? 0 : pn_mesh_part_of(&region->mesh, triangle);
}

static inline bool pn_region_has_holes_at(const pn_region *region, uint32_t triangle) {
    return region->mesh.parts[pn_region_part(region, triangle)].hole_count > 0;
}

/* A triangle for each wedge of the region at a point. There are several only at a pinch, where the
 * boundary touches itself: a path may start in any of them, though none passes through. */
typedef struct {
    uint32_t *triangles;
    size_t count;
    uint32_t room[8];
} pn_wedges;

/* False if memory ran out. Release the wedges either way. */
bool pn_wedges_at(const pn_region *region, pn_located located, pn_wedges *wedges);
void pn_wedges_release(pn_wedges *wedges);

/* The distance between two points that are located. */
pn_status pn_region_measure(const pn_region *region, pn_located from, pn_located to,
                            double *distance);

/* Describes why the point of a batch's row was refused. */
pn_status pn_fail_at_point(pn_error *error, pn_status status, size_t row, pn_point point);

#endif
