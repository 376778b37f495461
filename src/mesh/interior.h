/* Copies the inside of a constrained triangulation into a mesh, in O(m) and a sort of the wedges.
 *
 * Faces are flooded from the outside in: crossing a ring leads into the region, or out of it. Each
 * part's triangles are numbered depth first, so that neighbours tend to be close in memory. */
#ifndef PN_MESH_INTERIOR_H
#define PN_MESH_INTERIOR_H

#include "mesh/dcel.h"
#include "mesh/mesh.h"

/* Unless `faces` is NULL, it gets an array with the triangle on the left of each half-edge, or
 * PN_NONE. Free that and the mesh whatever the status. */
pn_status pn_interior_extract(pn_mesh *mesh, const pn_dcel *dcel, uint32_t **faces);

#endif
