/* What a pn_region is made of, and how points enter it. Every structure here refers to `mesh`, so a
 * region stays at one address. Only pn_region_prepare changes it after it is built. */
#ifndef PN_REGION_REGION_H
#define PN_REGION_REGION_H

#include "base/predicates.h"
#include "earth/earth.h"
#include "mesh/locator.h"
#include "mesh/snap.h"
#include "paths/geodesic.h"
#include "region/source.h"
#include "visibility/visibility.h"

struct pn_region {
    pn_mesh mesh;
    pn_locator locator;
    pn_snapper snapper;       /* on the plane */
    pn_earth earth;           /* on the Earth */
    pn_paths paths;           /* in the parts without holes */
    pn_visibility visibility; /* in the others */
    size_t threads;           /* for preparation */
    pn_box shadow;            /* holds that of each vertex */
    double area, diagonal;    /* of its shadow, and as in pn_mesh_diagonal */
    double scale; /* that the rounding of lengths goes by: the diagonal, or more among holes */
    uint64_t rings_fingerprint;
    pn_kept_source source; /* if it was loaded */
};

/* A region with nothing built, for pn_region_destroy. NULL if memory ran out. */
pn_region *pn_region_allocate(const pn_region_options *options);

/* Puts it on the Earth. False if memory ran out. */
bool pn_region_add_map(pn_region *region);

/* A twin on a flat chart, for a region on a curved one, which must outlive it. It is not prepared.
 * PN_UNSUPPORTED if the region is too large. Destroy the twin whatever the status. */
pn_status pn_region_flatten(const pn_region *region, pn_region **twin);

/* Those that the rings have. */
size_t pn_region_hole_count(const pn_region *region);

/* Builds what the region lacks. Loading may have brought the mesh, the locator and `visibility`. */
pn_status pn_region_build(pn_region *region, const pn_ring *rings, size_t ring_count,
                          bool defer_preparation, const pn_phase *whole, pn_error *error);

/* The first half of pn_region_locate: the point in the chart for one that the caller gave. */
static inline pn_status pn_region_admit(const pn_region *region, pn_point given, pn_point *point) {
    if (region->earth.map) {
        return pn_earth_admit(&region->earth, given, point);
    }
    *point = given;
    return pn_point_in_range(given) ? PN_OK : PN_BAD_COORDINATE;
}

/* The second half: the triangle for `located->point`, which on the Earth may move a little. */
static inline pn_status pn_region_settle(const pn_region *region, pn_point given,
                                         pn_located *located) {
    located->triangle = pn_locate(&region->locator, located->point);
    return located->triangle != PN_NONE ? PN_OK
           : region->earth.map ? pn_earth_rescue(&region->earth, &region->locator, given, located)
                               : PN_OUTSIDE;
}

static inline pn_status pn_region_locate(const pn_region *region, pn_point given,
                                         pn_located *located) {
    pn_status status = pn_region_admit(region, given, &located->point);
    return status == PN_OK ? pn_region_settle(region, given, located) : status;
}

static inline uint32_t pn_region_part(const pn_region *region, uint32_t triangle) {
    return region->mesh.part_count == 1 ? 0 : pn_mesh_part_of(&region->mesh, triangle);
}

static inline bool pn_region_has_holes_at(const pn_region *region, uint32_t triangle) {
    return !pn_is_simple(&region->mesh, &region->mesh.parts[pn_region_part(region, triangle)]);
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
