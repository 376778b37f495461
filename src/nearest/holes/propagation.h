/* From the sites that the nodes of a field see to the nearest ones by any path.
 *
 * Paths are followed backward from the sites, and one that has the boundary on one hand has it on
 * the other when reversed. So an arc that arrives on a node gives a distance to its reverse.
 *
 * All arcs of a node are taken, not only those that continue its shortest path tautly. The node
 * keeps one distance, but that must also bound the paths to other sites, which leave it at other
 * angles. Both calls add their work to `steps`, and return false if memory ran out. */
#ifndef PN_NEAREST_HOLES_PROPAGATION_H
#define PN_NEAREST_HOLES_PROPAGATION_H

#include "base/heap.h"
#include "nearest/holes/field.h"

typedef PN_ARRAY(uint32_t) pn_node_list;

/* Sets all distances: by one sweep up the hierarchy, Dijkstra's algorithm on its core, and one
 * sweep down; or by Dijkstra's algorithm alone if there is none. The queue is for all nodes, and
 * empty. */
bool pn_propagate(pn_field *field, pn_indexed_heap *queue, uint64_t *steps);

/* About the steps of that. */
uint64_t pn_propagation_price(const pn_visibility *visibility);

/* Sets only those of the nodes whose owners have gone. No site may have come since the others were
 * set. It is Dijkstra's algorithm on these nodes' legs. */
bool pn_repair(pn_field *field, const pn_node_list *orphans, pn_indexed_heap *queue,
               uint64_t *steps);

#endif
