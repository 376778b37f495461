/* A balanced tree over boxes in space, split at the median of the longest side. The plane is z = 0.
 * The build takes O(n log^2 n), so let a box stand for a run of small things. */
#ifndef PN_BASE_VOLUME_TREE_H
#define PN_BASE_VOLUME_TREE_H

#include "base/vector.h"

/* All zeros is a tree that can be freed. */
typedef struct {
    pn_volume *volumes; /* by node, in preorder */
    uint32_t *items;    /* by leaf: the number of its box */
    uint32_t count;
} pn_volume_tree;

/* A node, and the leaves below it. */
typedef struct {
    uint32_t node, first, end;
} pn_branch;

/* Room for the branches that wait in a depth-first search. */
enum { PN_BRANCH_STACK = 34 };

/* There is at least one box. False if memory ran out. */
bool pn_volume_tree_build(pn_volume_tree *tree, const pn_volume *boxes, uint32_t count);
void pn_volume_tree_free(pn_volume_tree *tree);

static inline pn_branch pn_trunk(const pn_volume_tree *tree) {
    return (pn_branch){0, 0, tree->count};
}

static inline bool pn_is_twig(pn_branch branch) { return branch.end - branch.first == 1; }

/* `side` is 0 or 1. A subtree with k leaves has 2k - 1 nodes. */
static inline pn_branch pn_fork(pn_branch branch, int side) {
    uint32_t half = (branch.end - branch.first) / 2;
    return side ? (pn_branch){branch.node + 2 * half, branch.first + half, branch.end}
                : (pn_branch){branch.node + 1, branch.first, branch.first + half};
}

/* The boxes that meet a window, one by one. */
typedef struct {
    const pn_volume_tree *tree;
    pn_volume window;
    pn_branch waiting[PN_BRANCH_STACK];
    size_t count;
} pn_volume_search;

pn_volume_search pn_volumes_in(const pn_volume_tree *tree, pn_volume window);

/* The number of the next box, or PN_NONE. */
uint32_t pn_next_volume(pn_volume_search *search);

#endif
