/* The core of the hierarchy as a graph of its own. Its vertices are numbered from 0, so that the
 * arrays of a search over it are small, and its nodes follow from those numbers as usual. */
#ifndef PN_VISIBILITY_CORE_H
#define PN_VISIBILITY_CORE_H

#include "visibility/hierarchy.h"

typedef struct {
    const pn_boundary *boundary;
    const uint32_t *vertices; /* of the mesh, by the core's numbers */
    uint32_t size;
    uint32_t *starts; /* by node, and one more */
    pn_leg *arcs;
    uint16_t *back_angles; /* by arc: the angle with which it starts when it is taken backward */
} pn_core;

/* False if memory ran out. Free it either way. Linear time. */
bool pn_core_build(pn_core *core, const pn_boundary *boundary, const pn_contraction *hierarchy);
void pn_core_free(pn_core *core);

static inline uint32_t pn_node_in_mesh(const pn_core *core, uint32_t node) {
    return pn_node(core->vertices[pn_node_vertex(node)], pn_node_hand(node));
}

#endif
