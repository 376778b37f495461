/* The sites as binary trees, in which each node knows the bounding box of its sites. Where the
 * sites run along a line or a curve, it also knows a strip that follows them. On a curved chart, it
 * knows their box in space instead.
 *
 * A part without holes has one root. Its upper nodes are the separators that have sites on both
 * sides, and each node also knows the least depth of its sites. A part with holes has no
 * separators. There each vertex has a root, and so has each triangle less its corners, because a
 * triangular expansion reports what it sees in those terms.
 *
 *        without holes                        with holes
 *          separator
 *          /       \               triangle   triangle   vertex
 *     separator     x                 x         leaf      leaf
 *      /    \      / \               / \
 *    leaf  leaf  leaf leaf         leaf leaf
 *
 * Within one triangle a tree is a quadtree, halving x and y in turn, down to leaves of a few sites.
 * Sites in one cell of 2^-32 of the region's width are told apart by slot. Splits that would leave
 * a side empty are skipped, so n sites have fewer than 2n nodes. Nothing is ever rebalanced: an
 * update takes O(height) time, which is O(log m) + 96 at worst and about log n on ordinary data. */
#ifndef PN_SITES_SITE_TREE_H
#define PN_SITES_SITE_TREE_H

#include "region/region.h"
#include "sites/sites.h"
#include "sites/strip.h"

/* The size of a leaf only affects speed. Below the separators, a path from the root splits at most
 * once by each of the 32 bits of x, y and the slot. */
enum { PN_LEAF_SITES = 12, PN_TREE_HEIGHT = PN_MAX_LEVELS + 3 * 32 };

/* What a node splits by. A site goes to child 1 if its key exceeds the node's threshold. */
typedef enum { PN_BY_RANK, PN_BY_X, PN_BY_Y, PN_BY_SLOT, PN_LEAF } pn_split_key;

/* 64 bytes. */
typedef struct {
    pn_box box;
    pn_depth least;
    union {
        uint32_t child[2];
        struct {
            uint32_t first_slot, count; /* in a leaf */
        };
    };
    uint32_t parent;
    uint32_t threshold; /* for PN_BY_RANK, the separator */
    uint32_t key : 3;
    uint32_t bottom : 29; /* for PN_BY_RANK, the separator's two vertices */
    union {
        struct {
            uint32_t top : 30;
            uint32_t slant : 2; /* a pn_slant, in every kind of node */
        };
        struct {
            uint32_t triangle : 30;  /* in place of `top`; all ones in a part with holes */
            uint32_t slant_bits : 2; /* named, so that a store to `triangle` keeps them */
        };
    };
} pn_site_node;

typedef struct {
    uint32_t leaf, next; /* PN_NONE after the leaf's last slot */
} pn_leaf_link;

typedef struct {
    const pn_region *region;
    const pn_sites *sites;
    PN_ARRAY(pn_site_node) nodes; /* each in one cache line of `block` */
    pn_strip *strips;             /* by node, for those with a slant; also in `block` */
    pn_volume *volumes;           /* by node, in their place if the chart is curved; else NULL */
    char *block;
    PN_ARRAY(pn_leaf_link) links; /* by slot */
    uint32_t *roots;              /* by part; each root is PN_NONE while it has no sites */
    uint32_t *triangle_roots, *vertex_roots; /* the rest of that array, if any part has holes */
    size_t root_count;
    uint32_t first_free; /* free nodes are chained by `parent` */
    size_t used_nodes;
    pn_point origin;       /* of the overview */
    double cells_per_unit; /* scales a coordinate of that to its 32-bit key */
} pn_site_tree;

/* Whether a node's sites follow an arc. */
static inline bool pn_has_bend(const pn_site_tree *tree, uint32_t index) {
    return tree->nodes.items[index].slant != PN_NO_STRIP && tree->strips[index].centre != 0;
}

bool pn_site_tree_init(pn_site_tree *tree, const pn_region *region, const pn_sites *sites);
void pn_site_tree_free(pn_site_tree *tree);
size_t pn_site_tree_bytes(const pn_site_tree *tree);

/* Makes room for so many insertions of slots below `slot_count`, which then cannot fail. */
bool pn_site_tree_reserve(pn_site_tree *tree, size_t slot_count, size_t insertions);

/* Gives back the room that a large batch has not used. */
void pn_site_tree_relax(pn_site_tree *tree);

void pn_site_tree_insert(pn_site_tree *tree, uint32_t slot);
void pn_site_tree_remove(pn_site_tree *tree, uint32_t slot);

/* NULL if every invariant holds, else the one that is broken. */
const char *pn_site_tree_validate(const pn_site_tree *tree);

#endif
