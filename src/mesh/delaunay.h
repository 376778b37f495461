/* The Delaunay triangulation of the outline's vertices, by Guibas and Stolfi's divide and conquer.
 * As Dwyer proposed, the cuts run both ways, which keeps the merges short. The expected time is
 * O(m log m) for any points, collinear and cocircular ones included. */
#ifndef PN_MESH_DELAUNAY_H
#define PN_MESH_DELAUNAY_H

#include "mesh/dcel.h"
#include "mesh/outline.h"

/* Vertices that are close get close numbers, and the outline is renumbered to match.
 * Free the DCEL whatever the status. */
pn_status pn_delaunay_build(pn_dcel *dcel, pn_outline *outline);

#endif
