/* The nodes that may see some sites: those in the sites' patches, and those whose views come in at
 * the gates. It takes O(1) time for each site and each such view, however many sites share it. */
#ifndef PN_NEAREST_HOLES_ONLOOKERS_H
#define PN_NEAREST_HOLES_ONLOOKERS_H

#include "nearest/holes/propagation.h"

/* Adds each such node to the list once, and the work to `steps`. The region must have its views.
 * False if memory ran out. */
bool pn_list_onlookers(const pn_region *region, const pn_sites *sites, const pn_node_list *slots,
                       pn_node_list *nodes, uint64_t *steps);

#endif
