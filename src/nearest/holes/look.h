/* A *look*: the nearest site that a node sees, by a triangular expansion along the node. */
#ifndef PN_NEAREST_HOLES_LOOK_H
#define PN_NEAREST_HOLES_LOOK_H

#include "nearest/holes/field.h"
#include "sites/site_tree.h"

/* Sets the node's `in_sight` and `seen`, and adds the work to `steps`. False if memory ran out. */
bool pn_look(pn_field *field, const pn_site_tree *tree, uint32_t node, uint64_t *steps);

#endif
