#include "sites/site_tree.h"

#include "sites/splits.h"
#include "sites/strip_fit.h"

#include <string.h>

/* It drops no bit: each point of the rings gives two vertices at most, and PN_MAX_VERTICES is below
 * 2^28. */
enum { VERTEX_MASK = (1 << 29) - 1 };

/* Nor does this, as there are fewer than two triangles for each vertex. */
enum { TRIANGLE_MASK = (1 << 30) - 1, NO_TRIANGLE = TRIANGLE_MASK };

static bool has_holes(const pn_mesh *mesh) {
    for (uint32_t part = 0; part < mesh->part_count; part++) {
        if (!pn_is_simple(mesh, &mesh->parts[part])) {
            return true;
        }
    }
    return false;
}

bool pn_site_tree_init(pn_site_tree *tree, const pn_region *region, const pn_sites *sites) {
    const pn_mesh *mesh = &region->mesh;
    pn_box bounds =
        pn_is_globe(&mesh->chart) ? (pn_box){{-1.01, -1.01}, {1.01, 1.01}} : mesh->bounds;
    pn_point extent = pn_minus(bounds.high, bounds.low);
    size_t local_roots = has_holes(mesh) ? (size_t)mesh->triangle_count + mesh->vertex_count : 0;
    size_t root_count = mesh->part_count + local_roots;
    *tree = (pn_site_tree){.region = region,
                           .sites = sites,
                           .roots = PN_ALLOCATE(uint32_t, root_count),
                           .root_count = root_count,
                           .first_free = PN_NONE,
                           .origin = bounds.low,
                           .cells_per_unit = UINT32_MAX / pn_max(extent.x, extent.y)};
    if (!tree->roots) {
        return false;
    }
    memset(tree->roots, 0xff, root_count * sizeof *tree->roots);
    if (local_roots > 0) {
        tree->triangle_roots = tree->roots + mesh->part_count;
        tree->vertex_roots = tree->triangle_roots + mesh->triangle_count;
    }
    return true;
}

void pn_site_tree_free(pn_site_tree *tree) {
    free(tree->block);
    free(tree->links.items);
    free(tree->roots);
}

/* What a node has besides its cache line. */
static size_t shape_size(const pn_site_tree *tree) {
    return pn_is_curved(&tree->region->mesh.chart) ? sizeof(pn_volume) : sizeof(pn_strip);
}

size_t pn_site_tree_bytes(const pn_site_tree *tree) {
    return PN_BYTES(tree->nodes) + tree->nodes.capacity * shape_size(tree) + PN_BYTES(tree->links) +
           tree->root_count * sizeof *tree->roots;
}

/* The allocator does not align to cache lines, so the block has one node to spare. */
static bool move_nodes(pn_site_tree *tree, size_t capacity) {
    const size_t line = sizeof(pn_site_node);
    char *block = pn_allocate(capacity + 1, line + shape_size(tree));
    if (!block) {
        return false;
    }
    void *aligned = block + (line - (uintptr_t)block % line);
    void *strips = (pn_site_node *)aligned + capacity;
    if (tree->nodes.count > 0) {
        memcpy(strips, tree->strips, tree->nodes.count * shape_size(tree));
        memcpy(aligned, tree->nodes.items, tree->nodes.count * line);
    }
    free(tree->block);
    tree->block = block;
    tree->nodes.items = aligned;
    tree->strips = strips;
    tree->volumes = pn_is_curved(&tree->region->mesh.chart) ? strips : NULL;
    tree->nodes.capacity = capacity;
    return true;
}

bool pn_site_tree_reserve(pn_site_tree *tree, size_t slot_count, size_t insertions) {
    /* An insertion adds a leaf and a branch at most, and each leaf has a site. */
    size_t needed = tree->used_nodes + 2 * insertions;
    needed = needed < 2 * slot_count ? needed : 2 * slot_count;
    return (needed <= tree->nodes.capacity || move_nodes(tree, needed + tree->nodes.count / 4)) &&
           PN_RESERVE(tree->links, slot_count);
}

void pn_site_tree_relax(pn_site_tree *tree) {
    size_t count = tree->nodes.count;
    if (tree->nodes.capacity > 2 * count + 64) {
        move_nodes(tree, count + count / 8 + 2);
    }
}

/* ---- Boxes, depths and shapes --------------------------------------------------------------- */

static bool same_box(pn_box a, pn_box b) {
    return pn_same_point(a.low, b.low) && pn_same_point(a.high, b.high);
}

static pn_point point_of(const pn_site_tree *tree, uint32_t slot) {
    return tree->sites->slots.items[slot].point;
}

static pn_box box_of_sites(const pn_site_tree *tree, const pn_site_node *leaf) {
    pn_box box = pn_box_empty();
    for (uint32_t slot = leaf->first_slot; slot != PN_NONE; slot = tree->links.items[slot].next) {
        box = pn_box_with(box, point_of(tree, slot));
    }
    return box;
}

static inline void fit_leaf(const pn_site_tree *tree, pn_site_node *leaf, pn_box box) {
    const pn_region *region = tree->region;
    leaf->box = box;
    if (leaf->triangle != NO_TRIANGLE) {
        leaf->least = pn_least_depth(&region->paths.depths, &region->mesh, leaf->triangle, &box);
    }
}

/* Fits a node to its children, and tells whether that changed it. */
static inline bool fit_branch(const pn_site_tree *tree, pn_site_node *node) {
    const pn_site_node *low = &tree->nodes.items[node->child[0]];
    const pn_site_node *high = &tree->nodes.items[node->child[1]];
    pn_box box = pn_box_union(low->box, high->box);
    int changed = (box.low.x != node->box.low.x) | (box.low.y != node->box.low.y) |
                  (box.high.x != node->box.high.x) | (box.high.y != node->box.high.y);
    node->box = box;
    for (unsigned landmark = 0; landmark < PN_DEPTH_LANDMARKS; landmark++) {
        int32_t least = low->least.from[landmark] < high->least.from[landmark]
                            ? low->least.from[landmark]
                            : high->least.from[landmark];
        changed |= least != node->least.from[landmark];
        node->least.from[landmark] = least;
    }
    return changed;
}

/* A node's *shape* is its strip, or on a curved chart its volume. Strips spread upward from the
 * leaves, so a branch among scattered sites never tries one. */
static inline bool may_have_shape(const pn_site_tree *tree, const pn_site_node *branch) {
    const pn_site_node *nodes = tree->nodes.items;
    return tree->volumes || branch->slant != PN_NO_STRIP ||
           nodes[branch->child[0]].slant != PN_NO_STRIP ||
           nodes[branch->child[1]].slant != PN_NO_STRIP;
}

static pn_volume volume_below(const pn_site_tree *tree, const pn_site_node *node) {
    if (node->key != PN_LEAF) {
        return pn_volume_union(tree->volumes[node->child[0]], tree->volumes[node->child[1]]);
    }
    pn_volume volume = pn_volume_empty();
    for (uint32_t slot = node->first_slot; slot != PN_NONE; slot = tree->links.items[slot].next) {
        volume = pn_volume_with(volume,
                                pn_lift(&tree->region->mesh.chart, point_of(tree, slot)).direction);
    }
    return volume;
}

static bool same_volume(const pn_volume *a, const pn_volume *b) {
    return pn_squared_chord(a->low, b->low) + pn_squared_chord(a->high, b->high) == 0;
}

/* Tells whether that changed it. */
static inline bool fit_shape(pn_site_tree *tree, uint32_t index) {
    if (!tree->volumes) {
        return pn_fit_strip(tree, index);
    }
    pn_volume old = tree->volumes[index];
    tree->volumes[index] = volume_below(tree, &tree->nodes.items[index]);
    return !same_volume(&old, &tree->volumes[index]);
}

static void refit_with_shapes(pn_site_tree *tree, uint32_t index) {
    for (bool changed = true; changed && index != PN_NONE;
         index = tree->nodes.items[index].parent) {
        pn_site_node *node = &tree->nodes.items[index];
        changed = fit_branch(tree, node);
        changed |= may_have_shape(tree, node) && fit_shape(tree, index);
    }
}

/* A node depends only on its children, so nothing changes above one that did not. The loop for
 * scattered sites is kept free of calls, which would cost it its registers. */
static void refit_from(pn_site_tree *tree, uint32_t index) {
    pn_site_node *nodes = tree->nodes.items;
    for (; index != PN_NONE; index = nodes[index].parent) {
        if (may_have_shape(tree, &nodes[index])) {
            refit_with_shapes(tree, index);
            return;
        }
        if (!fit_branch(tree, &nodes[index])) {
            return;
        }
    }
}

/* Tells whether the leaf's shape has changed. */
static inline bool refit_leaf_shape(pn_site_tree *tree, uint32_t index) {
    const pn_site_node *leaf = &tree->nodes.items[index];
    return (tree->volumes || leaf->slant != PN_NO_STRIP || pn_may_be_run(tree, leaf)) &&
           fit_shape(tree, index);
}

/* ---- Updates -------------------------------------------------------------------------------- */

/* Where a site belongs. */
typedef struct {
    uint32_t *root;
    uint32_t part;
    uint32_t triangle; /* as its leaf records it */
} address;

static inline address address_of(const pn_site_tree *tree, uint32_t slot) {
    const pn_mesh *mesh = &tree->region->mesh;
    const pn_site *site = &tree->sites->slots.items[slot];
    uint32_t part = pn_region_part(tree->region, site->triangle);
    if (pn_is_simple(mesh, &mesh->parts[part])) {
        return (address){&tree->roots[part], part, site->triangle};
    }
    uint32_t vertex = pn_viewpoint_at(mesh, pn_site_place(site)).vertex;
    uint32_t *root =
        vertex == PN_NONE ? &tree->triangle_roots[site->triangle] : &tree->vertex_roots[vertex];
    return (address){root, part, NO_TRIANGLE};
}

static uint32_t take_node(pn_site_tree *tree) {
    uint32_t index = tree->first_free;
    tree->used_nodes++;
    if (index == PN_NONE && tree->volumes) {
        tree->volumes[tree->nodes.count] = (pn_volume){0};
    }
    if (index == PN_NONE) {
        return (uint32_t)tree->nodes.count++;
    }
    tree->first_free = tree->nodes.items[index].parent;
    return index;
}

static void release_node(pn_site_tree *tree, uint32_t index) {
    tree->nodes.items[index].parent = tree->first_free;
    tree->first_free = index;
    tree->used_nodes--;
}

static uint32_t empty_leaf(pn_site_tree *tree, uint32_t triangle) {
    uint32_t index = take_node(tree);
    tree->nodes.items[index] = (pn_site_node){.first_slot = PN_NONE,
                                              .parent = PN_NONE,
                                              .key = PN_LEAF,
                                              .triangle = triangle & TRIANGLE_MASK};
    return index;
}

static void enlist(pn_site_tree *tree, uint32_t index, uint32_t slot) {
    pn_site_node *leaf = &tree->nodes.items[index];
    tree->links.items[slot] = (pn_leaf_link){index, leaf->first_slot};
    leaf->first_slot = slot;
    leaf->count++;
}

/* The pointer to a node, from its parent or else the root. */
static uint32_t *holder_of(pn_site_tree *tree, uint32_t *root, uint32_t index) {
    uint32_t parent = tree->nodes.items[index].parent;
    if (parent == PN_NONE) {
        return root;
    }
    uint32_t *child = tree->nodes.items[parent].child;
    return &child[child[1] == index];
}

/* Puts a new node in the place of `old`, with `old` on one side and the leaf on `side`. */
static void fork_at(pn_site_tree *tree, uint32_t *root, uint32_t old, pn_split parting,
                    uint32_t leaf, bool side) {
    pn_site_node *nodes = tree->nodes.items;
    uint32_t index = take_node(tree);
    pn_site_node *node = &nodes[index];
    *node = (pn_site_node){.child = {old, old},
                           .parent = nodes[old].parent,
                           .threshold = parting.threshold,
                           .key = parting.key & 7U,
                           .triangle = nodes[leaf].triangle};
    node->child[side] = leaf;
    if (parting.key == PN_BY_RANK) {
        const pn_region *region = tree->region;
        const pn_separator *separator = &region->paths.decomposition.separators[parting.threshold];
        node->bottom = pn_separator_vertex(&region->mesh, separator, PN_BOTTOM) & VERTEX_MASK;
        node->top = pn_separator_vertex(&region->mesh, separator, PN_TOP) & VERTEX_MASK;
    }
    *holder_of(tree, root, old) = index;
    nodes[old].parent = nodes[leaf].parent = index;
    fit_branch(tree, node);
    if (may_have_shape(tree, node)) {
        fit_shape(tree, index);
    }
    refit_from(tree, node->parent);
}

/* Splits a leaf that has one site too many, at the highest split between any two. That split parts
 * the first site from some other, so only those pairs are tried. */
static void split_leaf(pn_site_tree *tree, uint32_t *root, uint32_t index) {
    pn_site_node *leaf = &tree->nodes.items[index];
    pn_site_keys keys[PN_LEAF_SITES + 1];
    pn_split highest = {PN_BY_SLOT, 0};
    uint32_t slot = leaf->first_slot;
    for (size_t member = 0; member <= PN_LEAF_SITES; member++) {
        keys[member] = pn_keys_of(tree, slot);
        pn_split parting = member > 0 ? pn_split_in_triangle(&keys[0], &keys[member]) : highest;
        highest = pn_is_below(tree, parting, highest) ? highest : parting;
        slot = tree->links.items[slot].next;
    }
    const uint32_t leaves[2] = {index, empty_leaf(tree, leaf->triangle)};
    leaf->first_slot = PN_NONE;
    leaf->count = 0;
    for (size_t member = 0; member <= PN_LEAF_SITES; member++) {
        const uint32_t *key = keys[member].of;
        enlist(tree, leaves[key[highest.key] > highest.threshold], key[PN_BY_SLOT]);
    }
    for (size_t side = 0; side < 2; side++) {
        pn_site_node *filled = &tree->nodes.items[leaves[side]];
        fit_leaf(tree, filled, box_of_sites(tree, filled));
        refit_leaf_shape(tree, leaves[side]);
    }
    fork_at(tree, root, index, highest, leaves[1], true);
}

static void join_leaf(pn_site_tree *tree, uint32_t *root, uint32_t index, uint32_t slot) {
    pn_site_node *leaf = &tree->nodes.items[index];
    pn_box box = pn_box_with(leaf->box, point_of(tree, slot));
    enlist(tree, index, slot);
    if (leaf->count > PN_LEAF_SITES) {
        split_leaf(tree, root, index);
        return;
    }
    bool changed = !same_box(box, leaf->box);
    if (changed) {
        fit_leaf(tree, leaf, box);
    }
    /* One more site seldom turns scattered sites into a run, so a growing leaf tries only once. */
    if (tree->volumes || leaf->slant != PN_NO_STRIP || leaf->count == PN_SHORTEST_RUN) {
        changed |= refit_leaf_shape(tree, index);
    }
    if (changed) {
        refit_from(tree, leaf->parent);
    }
}

static uint32_t lone_leaf(pn_site_tree *tree, uint32_t triangle, uint32_t slot) {
    const pn_site *site = &tree->sites->slots.items[slot];
    uint32_t index = empty_leaf(tree, triangle);
    enlist(tree, index, slot);
    fit_leaf(tree, &tree->nodes.items[index], (pn_box){site->point, site->point});
    refit_leaf_shape(tree, index);
    return index;
}

void pn_site_tree_insert(pn_site_tree *tree, uint32_t slot) {
    const pn_decomposition *decomposition = &tree->region->paths.decomposition;
    const pn_site_node *nodes = tree->nodes.items;
    address home = address_of(tree, slot);
    uint32_t at = *home.root;
    if (at == PN_NONE) {
        *home.root = lone_leaf(tree, home.triangle, slot);
        return;
    }
    /* The leaf that the keys lead to shares the most splits with the new site. */
    pn_site_keys keys = pn_keys_of(tree, slot);
    while (nodes[at].key != PN_LEAF) {
        at = nodes[at].child[keys.of[nodes[at].key] > nodes[at].threshold];
    }
    pn_split parting = {PN_BY_RANK, 0};
    if (nodes[at].triangle == home.triangle) {
        pn_site_keys other = pn_keys_of(tree, nodes[at].first_slot);
        parting = pn_split_in_triangle(&keys, &other);
    } else {
        parting.threshold = pn_separator_between(decomposition, home.part, keys.of[PN_BY_RANK],
                                                 decomposition->ranks[nodes[at].triangle]);
    }
    /* The new split belongs above all the lower ones on this path. */
    while (nodes[at].parent != PN_NONE &&
           pn_is_below(tree, pn_split_of(&nodes[nodes[at].parent]), parting)) {
        at = nodes[at].parent;
    }
    /* A leaf leaves the splits within its triangle unmade until it is full. */
    if (nodes[at].key == PN_LEAF && parting.key != PN_BY_RANK) {
        join_leaf(tree, home.root, at, slot);
    } else {
        fork_at(tree, home.root, at, parting, lone_leaf(tree, home.triangle, slot),
                keys.of[parting.key] > parting.threshold);
    }
}

/* The sibling takes over the parent's place, and any sites that the leaf has left. */
static void dissolve_leaf(pn_site_tree *tree, uint32_t *root, uint32_t index, uint32_t sibling) {
    pn_site_node *nodes = tree->nodes.items;
    uint32_t parent = nodes[index].parent;
    for (uint32_t slot = nodes[index].first_slot; slot != PN_NONE;) {
        uint32_t next = tree->links.items[slot].next;
        enlist(tree, sibling, slot);
        slot = next;
    }
    if (nodes[index].count > 0) {
        fit_leaf(tree, &nodes[sibling], box_of_sites(tree, &nodes[sibling]));
        refit_leaf_shape(tree, sibling);
    }
    *holder_of(tree, root, parent) = sibling;
    nodes[sibling].parent = nodes[parent].parent;
    release_node(tree, index);
    release_node(tree, parent);
    refit_from(tree, nodes[sibling].parent);
}

static bool is_on_side_of(const pn_box *box, pn_point point) {
    return point.x == box->low.x || point.x == box->high.x || point.y == box->low.y ||
           point.y == box->high.y;
}

void pn_site_tree_remove(pn_site_tree *tree, uint32_t slot) {
    pn_site_node *nodes = tree->nodes.items;
    uint32_t index = tree->links.items[slot].leaf;
    pn_site_node *leaf = &nodes[index];
    uint32_t *link = &leaf->first_slot;
    while (*link != slot) {
        link = &tree->links.items[*link].next;
    }
    *link = tree->links.items[slot].next;
    leaf->count--;

    if (leaf->parent != PN_NONE) {
        const pn_site_node *parent = &nodes[leaf->parent];
        uint32_t sibling = parent->child[parent->child[0] == index];
        /* Two leaves of one triangle merge well short of full, so that a site that comes and goes
         * does not split and merge them each time. */
        if (leaf->count == 0 || (parent->key != PN_BY_RANK && nodes[sibling].key == PN_LEAF &&
                                 leaf->count + nodes[sibling].count <= 2 * PN_LEAF_SITES / 3)) {
            dissolve_leaf(tree, address_of(tree, slot).root, index, sibling);
            return;
        }
    }
    if (leaf->count == 0) {
        *address_of(tree, slot).root = PN_NONE;
        release_node(tree, index);
        return;
    }
    bool may_shrink = is_on_side_of(&leaf->box, point_of(tree, slot));
    if (may_shrink) {
        fit_leaf(tree, leaf, box_of_sites(tree, leaf));
    }
    if (refit_leaf_shape(tree, index) || may_shrink) {
        refit_from(tree, leaf->parent);
    }
}

/* ---- Validation ----------------------------------------------------------------------------- */

static const char *validate_ancestors(const pn_site_tree *tree, uint32_t slot) {
    const pn_site_node *nodes = tree->nodes.items;
    pn_site_keys keys = pn_keys_of(tree, slot);
    uint32_t at = tree->links.items[slot].leaf;
    address home = address_of(tree, slot);
    if (nodes[at].triangle != home.triangle ||
        !same_box(nodes[at].box, box_of_sites(tree, &nodes[at]))) {
        return "a leaf does not fit its sites";
    }
    for (; nodes[at].parent != PN_NONE; at = nodes[at].parent) {
        pn_site_node above = nodes[nodes[at].parent];
        if (above.child[keys.of[above.key] > above.threshold] != at) {
            return "a site is on the wrong side of a split";
        }
        if (nodes[at].key != PN_LEAF &&
            !pn_is_below(tree, pn_split_of(&nodes[at]), pn_split_of(&above))) {
            return "splits are out of order";
        }
        if (fit_branch(tree, &above)) {
            return "a node does not fit its children";
        }
    }
    return *home.root == at ? NULL : "a site is not under its root";
}

static const char *validate_shapes(const pn_site_tree *tree, uint32_t slot) {
    const char *fault = NULL;
    for (uint32_t at = tree->links.items[slot].leaf; !fault && at != PN_NONE;
         at = tree->nodes.items[at].parent) {
        if (tree->volumes) {
            pn_volume fitting = volume_below(tree, &tree->nodes.items[at]);
            fault = same_volume(&fitting, &tree->volumes[at]) ? NULL : "a volume does not fit";
        } else {
            fault = pn_validate_strip(tree, at, point_of(tree, slot));
        }
    }
    return fault;
}

/* The entries in the leaves below a node, stopping past `most` in case a list has a cycle.
 * NOLINTNEXTLINE(misc-no-recursion): at most PN_TREE_HEIGHT deep */
static size_t count_below(const pn_site_tree *tree, uint32_t index, size_t most) {
    const pn_site_node *node = &tree->nodes.items[index];
    if (node->key != PN_LEAF) {
        return count_below(tree, node->child[0], most) + count_below(tree, node->child[1], most);
    }
    size_t count = 0;
    for (uint32_t slot = node->first_slot; slot != PN_NONE && count <= most; count++) {
        slot = tree->links.items[slot].next;
    }
    return count;
}

const char *pn_site_tree_validate(const pn_site_tree *tree) {
    size_t expected = tree->sites->used_slots;
    size_t held = 0;
    for (size_t root = 0; root < tree->root_count; root++) {
        held += tree->roots[root] == PN_NONE ? 0 : count_below(tree, tree->roots[root], expected);
    }
    const char *fault = held == expected ? NULL : "the leaves hold too many sites or too few";
    for (uint32_t slot = 0; !fault && slot < tree->sites->slots.count; slot++) {
        if (tree->sites->slots.items[slot].triangle != PN_NONE) {
            fault = validate_ancestors(tree, slot);
            fault = fault ? fault : validate_shapes(tree, slot);
        }
    }
    return fault;
}
