/* Finds the triangle that holds a point, exactly.
 *
 * A short walk from a grid's hint answers most queries in O(1). Where the boundary or a crowd of
 * thin triangles stops the walk, and for points just outside, the skewers answer in O(log^2 m). */
#ifndef PN_MESH_LOCATOR_H
#define PN_MESH_LOCATOR_H

#include "mesh/clearance.h"
#include "mesh/globe.h"
#include "mesh/hints.h"
#include "mesh/mesh.h"
#include "mesh/skewers.h"

typedef struct {
    const pn_mesh *mesh;
    pn_hints hints;
    pn_skewers skewers;
    pn_clearance clearance;
    pn_globe globe; /* on the globe, in place of those three */
} pn_locator;

/* The mesh must stay where it is while the locator lives. On failure the locator is empty. Not for
 * the globe, whose locator comes with its mesh. */
pn_status pn_locator_build(pn_locator *locator, const pn_mesh *mesh);
void pn_locator_free(pn_locator *locator);
size_t pn_locator_bytes(const pn_locator *locator);

/* A triangle that holds the point, edges included, or PN_NONE. The point must be in range. */
uint32_t pn_locate(const pn_locator *locator, pn_point point);

/* The same, but where the boundary touches itself, one triangle for each wedge. Returns how many
 * there are, 0 for a point outside, and writes the first `capacity` of them. */
size_t pn_locate_wedges(const pn_locator *locator, pn_point point, uint32_t *triangles,
                        size_t capacity);

/* The disc of this radius round the point is in the region, if that is positive. */
static inline double pn_room_at(const pn_locator *locator, pn_point point) {
    return pn_true_radius(&locator->mesh->chart, point,
                          pn_clearance_at(&locator->clearance, point));
}

/* Whether the boundary touches itself at the point. */
static inline bool pn_is_pinch(const pn_locator *locator, pn_located at) {
    return locator->mesh->wedge_count > 0 && pn_is_corner(locator->mesh, at) &&
           pn_locate_wedges(locator, at.point, NULL, 0) > 1;
}

#endif
