/* The mesh of a region that no hemisphere holds, and point location in it.
 *
 * The triangulation of the whole globe is kept, land and all, so nothing stops a walk. A grid over
 * the unfolded globe gives it a start nearby. That takes O(1) steps on ordinary coasts, and O(m)
 * at worst. */
#ifndef PN_MESH_GLOBE_H
#define PN_MESH_GLOBE_H

#include "mesh/dcel.h"
#include "mesh/mesh.h"
#include "mesh/outline.h"

/* All zeros is none. */
typedef struct {
    pn_dcel dcel;
    uint32_t *triangles; /* by half-edge: that of the mesh on its left, or PN_NONE */
    uint32_t *hints;     /* half-edges, row by row */
    uint32_t side;       /* of the grid */
} pn_globe;

/* The outline must be oriented, and have a segment. Free the globe and the mesh whatever the
 * status. PN_NO_MEMORY is left for the caller to describe. */
pn_status pn_globe_build(pn_globe *globe, pn_mesh *mesh, const pn_outline *outline,
                         pn_error *error);
void pn_globe_free(pn_globe *globe);
size_t pn_globe_bytes(const pn_globe *globe);

/* A triangle of the mesh that holds the point, edges included, or PN_NONE. */
uint32_t pn_globe_locate(const pn_globe *globe, pn_point point);

#endif
