/* The mesh and its locator in a saved region. Reading checks them in O(m).
 *
 * A mesh that passes has every invariant of mesh.h that a triangle and its neighbours can show,
 * though distant triangles may overlap. A locator that passes names only triangles that hold the
 * point, though it may miss some. Only a forged file has either fault. */
#ifndef PN_MESH_STORED_H
#define PN_MESH_STORED_H

#include "base/archive.h"
#include "mesh/locator.h"

bool pn_mesh_archive(pn_archive *archive, pn_mesh *mesh);
bool pn_locator_archive(pn_archive *archive, pn_locator *locator, const pn_mesh *mesh);

#endif
