/* Triangulates the whole globe, where there is no left and right to divide the vertices by, and no
 * outside. Vertices go in one by one, in rounds that are random samples, and Lawson's flips follow
 * each. The expected number of flips is O(m).
 *
 * Every triangle is counterclockwise by the exact predicate. The test for a flip is rounded, so the
 * result is Delaunay only where that is clear. No later step needs more. */
#ifndef PN_MESH_GLOBE_DELAUNAY_H
#define PN_MESH_GLOBE_DELAUNAY_H

#include "base/memory.h"
#include "mesh/dcel.h"
#include "mesh/outline.h"

/* Every place must be within 25 degrees of a vertex. Free the DCEL whatever the status. */
pn_status pn_globe_delaunay_build(pn_dcel *dcel, const pn_outline *outline);

/* Triangulates the face left of `base`, which sees all of it. False if memory ran out. */
bool pn_globe_fill(pn_dcel *dcel, uint32_t base);

/* A half-edge of a triangle that holds the point, found by walking from that of `start`. */
uint32_t pn_globe_walk(const pn_dcel *dcel, uint32_t start, pn_point point);

#endif
