#include "search/site_tree.h"

enum { NO_PARENT = (1 << 30) - 1 };

typedef struct {
    uint32_t of[4]; /* by pn_split_key */
} site_keys;

typedef struct {
    pn_split_key key;
    uint32_t threshold;
} split;

bool pn_site_tree_init(pn_site_tree *tree, const pn_region *region, const pn_sites *sites) {
    pn_point extent = pn_minus(region->mesh.bounds.high, region->mesh.bounds.low);
    *tree = (pn_site_tree){.region = region,
                           .sites = sites,
                           .roots = PN_ALLOCATE(uint32_t, region->mesh.part_count),
                           .first_free = PN_NONE,
                           .cells_per_unit = UINT32_MAX / pn_max(extent.x, extent.y)};
    for (uint32_t part = 0; tree->roots && part < region->mesh.part_count; part++) {
        tree->roots[part] = PN_NONE;
    }
    return tree->roots != NULL;
}

void pn_site_tree_free(pn_site_tree *tree) {
    free(tree->nodes.items);
    free(tree->leaf_parents.items);
    free(tree->roots);
}

size_t pn_site_tree_bytes(const pn_site_tree *tree) {
    return PN_BYTES(tree->nodes) + PN_BYTES(tree->leaf_parents) +
           tree->region->mesh.part_count * sizeof *tree->roots;
}

bool pn_site_tree_reserve(pn_site_tree *tree, size_t slot_count) {
    return PN_RESERVE(tree->nodes, slot_count) && PN_RESERVE(tree->leaf_parents, slot_count);
}

static site_keys keys_of(const pn_site_tree *tree, uint32_t slot) {
    const pn_site *site = &tree->sites->slots.items[slot];
    pn_point offset = pn_minus(site->point, tree->region->mesh.bounds.low);
    return (site_keys){{tree->region->paths.decomposition.ranks[site->triangle],
                        (uint32_t)(offset.x * tree->cells_per_unit),
                        (uint32_t)(offset.y * tree->cells_per_unit), slot}};
}

/* The highest set bit and all below it. */
static uint32_t smear(uint32_t bits) {
    for (unsigned shift = 1; shift < 32; shift *= 2) {
        bits |= bits >> shift;
    }
    return bits;
}

/* The first split that parts two sites of one part. */
static split split_between(const pn_site_tree *tree, uint32_t part, const site_keys *a,
                           const site_keys *b) {
    if (a->of[PN_BY_RANK] != b->of[PN_BY_RANK]) {
        return (split){PN_BY_RANK, pn_separator_between(&tree->region->paths.decomposition, part,
                                                        a->of[PN_BY_RANK], b->of[PN_BY_RANK])};
    }
    uint32_t x_span = smear(a->of[PN_BY_X] ^ b->of[PN_BY_X]);
    uint32_t y_span = smear(a->of[PN_BY_Y] ^ b->of[PN_BY_Y]);
    pn_split_key key = x_span >= y_span ? PN_BY_X : PN_BY_Y;
    key = (x_span | y_span) == 0 ? PN_BY_SLOT : key;
    uint32_t span = smear(a->of[key] ^ b->of[key]);
    return (split){key, (a->of[key] & ~span) | span >> 1};
}

/* Of two splits on the way to one site, the higher has the greater value. */
static uint64_t height_of(const pn_site_tree *tree, split at) {
    if (at.key == PN_BY_RANK) {
        return UINT64_MAX - tree->region->paths.decomposition.separators[at.threshold].level;
    }
    uint64_t span = at.threshold ^ (at.threshold + 1);
    return at.key == PN_BY_SLOT ? span : (uint64_t)1 << 40 | span << 1 | (at.key == PN_BY_X);
}

static split split_of(const pn_site_node *node) {
    return (split){(pn_split_key)node->key, node->threshold};
}

static void set_parent(pn_site_tree *tree, uint32_t subtree, uint32_t parent) {
    if (pn_is_leaf(subtree)) {
        tree->leaf_parents.items[pn_leaf_slot(subtree)] = parent;
    } else {
        tree->nodes.items[subtree].parent = parent & NO_PARENT;
    }
}

static void replace_child(pn_site_tree *tree, uint32_t part, uint32_t parent, uint32_t old,
                          uint32_t subtree) {
    set_parent(tree, subtree, parent);
    if (parent == NO_PARENT) {
        tree->roots[part] = subtree;
    } else {
        uint32_t *child = tree->nodes.items[parent].child;
        child[child[1] == old] = subtree;
    }
}

static pn_box children_box(const pn_site_tree *tree, const pn_site_node *node) {
    return pn_box_union(pn_subtree_box(tree, node->child[0]), pn_subtree_box(tree, node->child[1]));
}

static bool same_box(pn_box a, pn_box b) {
    return pn_same_point(a.low, b.low) && pn_same_point(a.high, b.high);
}

static void refit_from(pn_site_tree *tree, uint32_t index) {
    while (index != NO_PARENT) {
        pn_site_node *node = &tree->nodes.items[index];
        pn_box box = children_box(tree, node);
        if (same_box(box, node->box)) {
            return;
        }
        node->box = box;
        index = node->parent;
    }
}

static uint32_t take_node(pn_site_tree *tree) {
    uint32_t index = tree->first_free;
    if (index == PN_NONE) {
        return (uint32_t)tree->nodes.count++;
    }
    tree->first_free = tree->nodes.items[index].child[0];
    return index;
}

void pn_site_tree_insert(pn_site_tree *tree, uint32_t slot) {
    pn_site_node *nodes = tree->nodes.items;
    uint32_t part = pn_region_part(tree->region, tree->sites->slots.items[slot].triangle);
    uint32_t sibling = tree->roots[part];
    if (sibling == PN_NONE) {
        replace_child(tree, part, NO_PARENT, PN_NONE, slot + PN_LEAF_BIT);
        return;
    }
    /* The leaf that the keys lead to shares the most splits with the new site. */
    site_keys keys = keys_of(tree, slot);
    uint32_t parent = NO_PARENT;
    while (!pn_is_leaf(sibling)) {
        parent = sibling;
        sibling = nodes[parent].child[keys.of[nodes[parent].key] > nodes[parent].threshold];
    }
    site_keys other_keys = keys_of(tree, pn_leaf_slot(sibling));
    split parting = split_between(tree, part, &keys, &other_keys);
    uint64_t height = height_of(tree, parting);
    while (parent != NO_PARENT && height_of(tree, split_of(&nodes[parent])) < height) {
        sibling = parent;
        parent = nodes[parent].parent;
    }

    uint32_t index = take_node(tree);
    nodes[index] = (pn_site_node){
        .child = {sibling, sibling}, .threshold = parting.threshold, .key = parting.key & 3U};
    nodes[index].child[keys.of[parting.key] > parting.threshold] = slot + PN_LEAF_BIT;
    nodes[index].box = children_box(tree, &nodes[index]);
    replace_child(tree, part, parent, sibling, index);
    set_parent(tree, sibling, index);
    set_parent(tree, slot + PN_LEAF_BIT, index);
    refit_from(tree, parent);
}

void pn_site_tree_remove(pn_site_tree *tree, uint32_t slot) {
    uint32_t part = pn_region_part(tree->region, tree->sites->slots.items[slot].triangle);
    uint32_t index = tree->leaf_parents.items[slot];
    if (index == NO_PARENT) {
        tree->roots[part] = PN_NONE;
        return;
    }
    pn_site_node *node = &tree->nodes.items[index];
    uint32_t sibling = node->child[node->child[0] == slot + PN_LEAF_BIT];
    replace_child(tree, part, node->parent, index, sibling);
    refit_from(tree, node->parent);
    node->child[0] = tree->first_free;
    tree->first_free = index;
}

static const char *validate_way_up(const pn_site_tree *tree, uint32_t slot) {
    site_keys keys = keys_of(tree, slot);
    uint32_t subtree = slot + PN_LEAF_BIT;
    uint64_t height = 0;
    for (uint32_t index = tree->leaf_parents.items[slot]; index != NO_PARENT;) {
        const pn_site_node *node = &tree->nodes.items[index];
        if (node->child[keys.of[node->key] > node->threshold] != subtree) {
            return "a site is on the wrong side of a split";
        }
        if (height_of(tree, split_of(node)) <= height) {
            return "splits are out of order";
        }
        if (!same_box(node->box, children_box(tree, node))) {
            return "a box does not fit its sites";
        }
        height = height_of(tree, split_of(node));
        subtree = index;
        index = node->parent;
    }
    uint32_t part = pn_region_part(tree->region, tree->sites->slots.items[slot].triangle);
    return tree->roots[part] == subtree ? NULL : "a site is not under the root of its part";
}

const char *pn_site_tree_validate(const pn_site_tree *tree) {
    const char *fault = NULL;
    for (uint32_t slot = 0; !fault && slot < tree->sites->slots.count; slot++) {
        uint32_t triangle = tree->sites->slots.items[slot].triangle;
        if (triangle != PN_NONE && !pn_region_has_holes_at(tree->region, triangle)) {
            fault = validate_way_up(tree, slot);
        }
    }
    return fault;
}
