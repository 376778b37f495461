/* A grid that names, for each cell, a triangle at or near its centre. Hints only save time, so the
 * arithmetic here is rounded.
 *
 * The grid is turned and stretched to follow the mesh's long edges, so that few edges meet each
 * cell. Its size, and the time to fill it, are O(m). */
#ifndef PN_MESH_HINTS_H
#define PN_MESH_HINTS_H

#include "mesh/mesh.h"

/* Coordinates along and across a unit vector. */
typedef struct {
    pn_point origin, direction;
} pn_frame;

static inline pn_point pn_in_frame(const pn_frame *frame, pn_point point) {
    pn_point offset = pn_minus(point, frame->origin);
    return (pn_point){pn_dot(frame->direction, offset), pn_cross(frame->direction, offset)};
}

typedef struct {
    pn_frame frame;
    pn_point low, scale; /* from the frame to columns and rows */
    uint32_t columns, rows;
    uint32_t *cells;
} pn_hints;

pn_status pn_hints_build(pn_hints *hints, const pn_mesh *mesh);
void pn_hints_free(pn_hints *hints);

static inline pn_point pn_hints_place(const pn_hints *hints, pn_point point) {
    pn_point offset = pn_minus(pn_in_frame(&hints->frame, point), hints->low);
    return (pn_point){offset.x * hints->scale.x, offset.y * hints->scale.y};
}

/* The column or row, of `count`, that is nearest to a place. */
static inline uint32_t pn_hints_index(double place, uint32_t count) {
    return (uint32_t)pn_min(pn_max(place, 0), count - 1);
}

/* The hint of one of the four cells whose centres surround a place: 0 is its own cell, 1 is in the
 * next column, 2 in the next row, and 3 in both. PN_NONE if no triangle seemed to meet the cell. */
static inline uint32_t pn_hint(const pn_hints *hints, pn_point place, unsigned neighbour) {
    uint32_t column = pn_hints_index(place.x, hints->columns);
    uint32_t row = pn_hints_index(place.y, hints->rows);
    if (neighbour & 1) {
        column = pn_hints_index(place.x + (place.x < column + 0.5 ? -1 : 1), hints->columns);
    }
    if (neighbour & 2) {
        row = pn_hints_index(place.y + (place.y < row + 0.5 ? -1 : 1), hints->rows);
    }
    return hints->cells[(size_t)row * hints->columns + column];
}

#endif
