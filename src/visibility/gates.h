/* A division of the triangles into small *patches*. An edge between two patches is a *gate*.
 *
 * Lines of sight are stored where they cross a gate, and found anew within a patch. The number that
 * cross an edge goes by its length, so patches are grown across the longest edges first, as in
 * Kruskal's algorithm. O(m log m) time. */
#ifndef PN_VISIBILITY_GATES_H
#define PN_VISIBILITY_GATES_H

#include "mesh/mesh.h"

/* The edge opposite a corner, as one of its two triangles has it. */
static inline uint32_t pn_half_edge(uint32_t triangle, unsigned corner) {
    return 3 * triangle + corner;
}

/* For each triangle, bit i is set if the edge opposite corner i is a gate. No patch has more than
 * so many triangles, and parts without holes have no gates. NULL if memory ran out. */
uint8_t *pn_choose_gates(const pn_mesh *mesh, uint32_t most_triangles);

static inline bool pn_is_gate(const uint8_t *gates, uint32_t half_edge) {
    return gates[half_edge / 3] >> half_edge % 3 & 1;
}

#endif
