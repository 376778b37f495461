/* The arcs of the hierarchy that lead down from each node. The hierarchy stores only those that
 * lead up, and these are their twins: from a up to b, so from the reverse of b down to the reverse
 * of a. Arcs within the core count as leading up. O(1) time and space for each arc and node. */
#ifndef PN_NEAREST_HOLES_DESCENTS_H
#define PN_NEAREST_HOLES_DESCENTS_H

#include "visibility/visibility.h"

typedef struct {
    uint32_t *starts; /* by node, and two more */
    pn_leg *arcs;     /* without their angles */
    size_t bytes;
} pn_descents;

/* False if memory ran out. Free them either way. */
bool pn_descents_build(pn_descents *descents, const pn_visibility *visibility);
void pn_descents_free(pn_descents *descents);

static inline pn_legs pn_descents_of(const pn_descents *descents, uint32_t node) {
    uint32_t first = descents->starts[node];
    return (pn_legs){descents->arcs + first, descents->starts[node + 1] - first};
}

#endif
