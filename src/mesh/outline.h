/* The rings, tidied: each is a cycle of at least three ring vertices, and turns at every one. Ring
 * vertices at the same point share one vertex of the triangulation. Faults that one ring shows by
 * itself are found here, in O(m). */
#ifndef PN_MESH_OUTLINE_H
#define PN_MESH_OUTLINE_H

#include "base/chart.h"

/* A ring vertex also stands for the segment that runs from it to the next, under the same number.
 * `vertex` is its place in `points`. */
typedef struct {
    uint32_t vertex, next, ring;
} pn_ring_vertex;

typedef struct {
    pn_point *points; /* of the vertices, all distinct */
    pn_ring_vertex *ring_vertices;
    uint32_t point_count, ring_vertex_count;
    pn_chart chart;
    /* The segments come from a region that was checked before, and have it on their left. They may
     * run straight on, and are linked in any way at a pinch. */
    bool is_oriented;
} pn_outline;

/* How messages print a point. */
#define PN_POINT_FORMAT "(%.15g, %.15g)"

/* Free the outline whatever the status. PN_NO_MEMORY is left for the caller to describe. */
pn_status pn_outline_build(pn_outline *outline, const pn_ring *rings, size_t ring_count,
                           pn_error *error);
void pn_outline_free(pn_outline *outline);

/* Moves the distinct points to the front, in the order of their first occurrence, and gives each
 * point its new number. Returns how many there are, or PN_NONE if memory ran out. No point may have
 * the coordinate -0. O(n) expected time. */
uint32_t pn_number_points(pn_point *points, uint32_t count, uint32_t *numbers);

#endif
