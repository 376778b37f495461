/* The bays that hold no site, so that an expansion for sites need not enter them.
 *
 * A *pocket* is a set of triangles that one edge, its mouth, cuts off from the rest of its part.
 * Pockets nest, and most triangles of a real coast lie in one. Nothing is seen through a pocket, so
 * a cone that comes to the mouth of an empty one can stop.
 *
 * Each triangle has a byte. If it is the first behind a mouth, the byte names that edge, and while
 * the pocket is *closed* it also marks the edge as a gate, in the manner of gates.h. */
#ifndef PN_NEAREST_HOLES_POCKETS_H
#define PN_NEAREST_HOLES_POCKETS_H

#include "mesh/mesh.h"
#include "sites/sites.h"

/* All are open at first. NULL if memory ran out. O(m). */
uint8_t *pn_pockets_find(const pn_mesh *mesh);

/* Closes just those that hold no site. O(m + n). */
void pn_pockets_close(uint8_t *pockets, const pn_mesh *mesh, const pn_sites *sites);

/* About the steps of that. */
static inline uint64_t pn_pockets_price(const pn_mesh *mesh, const pn_sites *sites) {
    return mesh->triangle_count / 64 + sites->slots.count / 2;
}

#endif
