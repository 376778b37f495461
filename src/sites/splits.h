/* The splits of the site tree. They have a fixed order from the top down: separators by level, the
 * bits of x and y in turn, and the bits of the slot. So two sites always part at the same split,
 * whatever the order of updates, as in a crit-bit tree. Each function takes O(1) time.
 *
 * A split by one bit of a key is stored as a threshold, so that all splits are tested alike:
 *
 *     one key      1 0 1 1 0 0 1 0
 *     another      1 0 1 1 1 0 0 1
 *     threshold    1 0 1 1 0 1 1 1      their common bits, a zero, and then ones
 *     span         0 0 0 0 1 1 1 1      threshold ^ (threshold + 1)
 */
#ifndef PN_SITES_SPLITS_H
#define PN_SITES_SPLITS_H

#include "base/bits.h"
#include "sites/site_tree.h"

typedef struct {
    uint32_t of[4]; /* by pn_split_key */
} pn_site_keys;

typedef struct {
    pn_split_key key;
    uint32_t threshold;
} pn_split;

/* A coordinate's key is at most UINT32_MAX and two roundings, which the cast drops. Keys only shape
 * the tree: searches go by the boxes, which are exact. */
static inline pn_site_keys pn_keys_of(const pn_site_tree *tree, uint32_t slot) {
    const pn_site *site = &tree->sites->slots.items[slot];
    pn_point offset = pn_minus(pn_overview(&tree->region->mesh.chart, site->point), tree->origin);
    return (pn_site_keys){{tree->region->paths.decomposition.ranks[site->triangle],
                           (uint32_t)(offset.x * tree->cells_per_unit),
                           (uint32_t)(offset.y * tree->cells_per_unit), slot}};
}

/* The highest set bit and all below it. */
static inline uint32_t pn_smear(uint32_t bits) {
    return bits ? UINT32_MAX >> (31 - pn_top_bit(bits)) : 0;
}

/* The first split that parts two sites of one triangle. */
static inline pn_split pn_split_in_triangle(const pn_site_keys *a, const pn_site_keys *b) {
    uint32_t x_span = pn_smear(a->of[PN_BY_X] ^ b->of[PN_BY_X]);
    uint32_t y_span = pn_smear(a->of[PN_BY_Y] ^ b->of[PN_BY_Y]);
    pn_split_key key = x_span >= y_span ? PN_BY_X : PN_BY_Y;
    key = (x_span | y_span) == 0 ? PN_BY_SLOT : key;
    uint32_t span = pn_smear(a->of[key] ^ b->of[key]);
    return (pn_split){key, (a->of[key] & ~span) | span >> 1};
}

/* Of two splits above one site, the higher has the greater value. */
static inline uint64_t pn_split_height(const pn_site_tree *tree, pn_split at) {
    if (at.key == PN_BY_RANK) {
        return UINT64_MAX - tree->region->paths.decomposition.separators[at.threshold].level;
    }
    uint64_t span = at.threshold ^ (at.threshold + 1);
    /* Bit 40 puts x and y above every bit of the slot. At equal spans, x is above y. */
    return at.key == PN_BY_SLOT ? span : (uint64_t)1 << 40 | span << 1 | (at.key == PN_BY_X);
}

static inline pn_split pn_split_of(const pn_site_node *node) {
    return (pn_split){(pn_split_key)node->key, node->threshold};
}

static inline bool pn_is_below(const pn_site_tree *tree, pn_split lower, pn_split upper) {
    if ((lower.key == PN_BY_RANK) != (upper.key == PN_BY_RANK)) {
        return upper.key == PN_BY_RANK;
    }
    return pn_split_height(tree, lower) < pn_split_height(tree, upper);
}

#endif
