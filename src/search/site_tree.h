/* The sites of each part as a binary tree with bounding boxes.
 *
 * Its upper nodes are the separators that have sites on both sides. Within one triangle it goes on
 * as a quadtree, halving x and y in turn, and sites in one cell of 2^-32 of the region's width are
 * told apart by slot. Splits that would leave a side empty are skipped, so n sites have n - 1
 * nodes. The shape depends only on the sites, and an update takes O(depth) time, where the depth
 * is O(log m) + 96 at worst and about log n on ordinary data. */
#ifndef PN_SEARCH_SITE_TREE_H
#define PN_SEARCH_SITE_TREE_H

#include "region/region.h"
#include "sites/sites.h"

/* What a node splits by. A site goes to child 1 if its key exceeds the node's threshold. */
typedef enum { PN_BY_RANK, PN_BY_X, PN_BY_Y, PN_BY_SLOT } pn_split_key;

typedef struct {
    pn_box box;
    uint32_t child[2];  /* subtrees */
    uint32_t threshold; /* for PN_BY_RANK, the separator */
    uint32_t parent : 30;
    uint32_t key : 2;
} pn_site_node;

/* A subtree is a node's number, or a slot with this bit set, or PN_NONE if it is empty. */
#define PN_LEAF_BIT 0x80000000U

static inline bool pn_is_leaf(uint32_t subtree) { return subtree >= PN_LEAF_BIT; }
static inline uint32_t pn_leaf_slot(uint32_t subtree) { return subtree - PN_LEAF_BIT; }

typedef struct {
    const pn_region *region;
    const pn_sites *sites;
    PN_ARRAY(pn_site_node) nodes;
    PN_ARRAY(uint32_t) leaf_parents; /* by slot */
    uint32_t *roots;                 /* subtrees, by part */
    uint32_t first_free;
    double cells_per_unit;
} pn_site_tree;

bool pn_site_tree_init(pn_site_tree *tree, const pn_region *region, const pn_sites *sites);
void pn_site_tree_free(pn_site_tree *tree);
size_t pn_site_tree_bytes(const pn_site_tree *tree);

/* Makes room for the slots below `slot_count`, after which updates cannot fail. */
bool pn_site_tree_reserve(pn_site_tree *tree, size_t slot_count);
void pn_site_tree_insert(pn_site_tree *tree, uint32_t slot);
void pn_site_tree_remove(pn_site_tree *tree, uint32_t slot);

/* NULL if every invariant holds, else the one that is broken. */
const char *pn_site_tree_validate(const pn_site_tree *tree);

static inline pn_box pn_subtree_box(const pn_site_tree *tree, uint32_t subtree) {
    if (pn_is_leaf(subtree)) {
        pn_point point = tree->sites->slots.items[pn_leaf_slot(subtree)].point;
        return (pn_box){point, point};
    }
    return tree->nodes.items[subtree].box;
}

#endif
