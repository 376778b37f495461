/* Turns each traversal into its compact table: the two trees in the layout of path_tree.h, the
 * twins, and the packed hooks. */
#include "paths/tables.h"

#include "paths/traversal.h"

/* A visited vertex's place in the tree that is being laid out. */
typedef struct {
    uint32_t size; /* of its subtree, in nodes; 0 if it is no node */
    uint32_t heaviest_size;
    uint32_t next_free; /* where its next light child goes */
} placement;

typedef struct {
    pn_paths *paths;
    pn_traversal traversal;
    placement *placements;
    uint32_t *hooks[2]; /* by end and visited vertex: its node, or the nearest one above it */
} table_builder;

/* A pair of hooks starts up to 7 bits into a byte, and is read or written as one word of 64 bits: 7
 * + 2 * 28 fit. That word may reach up to 8 bytes past the last hook. */
enum { WIDEST_HOOK = 28, LOAD_PADDING = 8 };

static bool is_hidden(const pn_visited_vertex *vertex) {
    return vertex->parent[PN_BOTTOM] == vertex->parent[PN_TOP];
}

/* The visited vertices in an order that starts at the root and keeps parents first. That is the
 * order of the visit, with the separator's two ends swapped for the top tree. */
static uint32_t in_tree_order(uint32_t position, pn_end root) {
    return position < 2 ? position ^ root : position;
}

/* Counts the nodes in each subtree, children first, and returns the count of the whole tree. */
static uint32_t weigh_subtrees(table_builder *builder, pn_end end) {
    const pn_visited_vertex *vertices = builder->traversal.vertices;
    placement *placements = builder->placements;
    uint32_t count = builder->traversal.vertex_count;
    for (uint32_t index = 0; index < count; index++) {
        placements[index] = (placement){0};
    }
    for (uint32_t position = count - 1; position > 0; position--) {
        uint32_t index = in_tree_order(position, end);
        placement *parent = &placements[vertices[index].parent[end]];
        uint32_t size = end == PN_TOP && is_hidden(&vertices[index]) ? 0 : placements[index].size;
        placements[index].size = size;
        /* A vertex becomes a node, and counts itself, when its first child is met, whether or not
         * that child is a node. */
        parent->size += size + (parent->size == 0);
        parent->heaviest_size = size > parent->heaviest_size ? size : parent->heaviest_size;
    }
    return placements[end].size;
}

/* Numbers the nodes, parents first. A subtree takes consecutive numbers, so the sizes tell where
 * each child goes without a depth-first search:
 *
 *     [ node | subtree of the heavy child | subtree of a light child | ... ]
 */
static void place_nodes(table_builder *builder, pn_end end, pn_tree_node *tree) {
    const pn_visited_vertex *vertices = builder->traversal.vertices;
    placement *placements = builder->placements;
    uint32_t *hooks = builder->hooks[end];
    tree[PN_TREE_ROOT] = (pn_tree_node){.vertex = vertices[end].vertex, .is_head = true};
    hooks[end] = PN_TREE_ROOT;
    placements[end].next_free = 1 + placements[end].heaviest_size;
    for (uint32_t position = 1; position < builder->traversal.vertex_count; position++) {
        uint32_t index = in_tree_order(position, end);
        const pn_visited_vertex *vertex = &vertices[index];
        placement *own = &placements[index];
        placement *parent = &placements[vertex->parent[end]];
        uint32_t above = hooks[vertex->parent[end]];
        if (own->size == 0) {
            hooks[index] = above;
            continue;
        }
        bool is_heavy = own->size == parent->heaviest_size;
        uint32_t node = is_heavy ? above + 1 : parent->next_free;
        parent->next_free += is_heavy ? 0 : own->size;
        /* Of several children of the greatest size, only the first is heavy. */
        parent->heaviest_size = is_heavy ? 0 : parent->heaviest_size;
        own->next_free = node + 1 + own->heaviest_size;
        hooks[index] = node;
        double step = pn_length_on(&builder->traversal.decomposition->mesh->chart,
                                   vertices[vertex->parent[end]].point, vertex->point);
        tree[node] = (pn_tree_node){.length = tree[above].length + step,
                                    .vertex = vertex->vertex,
                                    .link = (is_heavy ? pn_tree_head(tree, above) : above) &
                                            PN_TREE_LINK_MASK,
                                    .hidden = is_hidden(vertex),
                                    .is_head = !is_heavy};
    }
}

static pn_status add_tree(table_builder *builder, pn_table *table, pn_end end) {
    pn_paths *paths = builder->paths;
    size_t first = paths->nodes[end].count;
    uint32_t count = weigh_subtrees(builder, end);
    if (first + count > UINT32_MAX || count >> WIDEST_HOOK) {
        return PN_TOO_LARGE;
    }
    if (!PN_RESERVE(paths->nodes[end], first + count)) {
        return PN_NO_MEMORY;
    }
    place_nodes(builder, end, paths->nodes[end].items + first);
    paths->nodes[end].count += count;
    table->first_node[end] = (uint32_t)first;
    while ((count - 1) >> table->hook_bits[end]) {
        table->hook_bits[end]++;
    }
    return PN_OK;
}

/* Must come straight after the top tree, whose placements tell which vertices are its nodes. */
static pn_status add_twins(table_builder *builder) {
    pn_paths *paths = builder->paths;
    if (!PN_RESERVE(paths->twins, paths->nodes[PN_TOP].count)) {
        return PN_NO_MEMORY;
    }
    uint32_t *twins = paths->twins.items + paths->twins.count;
    for (uint32_t index = 0; index < builder->traversal.vertex_count; index++) {
        if (builder->placements[index].size > 0) {
            twins[builder->hooks[PN_TOP][index]] = builder->hooks[PN_BOTTOM][index];
        }
    }
    paths->twins.count = paths->nodes[PN_TOP].count;
    return PN_OK;
}

/* Compilers make this one store where the machine is little-endian. */
static void store_bits(uint8_t *at, uint64_t bits) {
    at[0] = (uint8_t)bits;
    at[1] = (uint8_t)(bits >> 8);
    at[2] = (uint8_t)(bits >> 16);
    at[3] = (uint8_t)(bits >> 24);
    at[4] = (uint8_t)(bits >> 32);
    at[5] = (uint8_t)(bits >> 40);
    at[6] = (uint8_t)(bits >> 48);
    at[7] = (uint8_t)(bits >> 56);
}

static pn_status add_hooks(table_builder *builder, pn_table *table) {
    pn_paths *paths = builder->paths;
    /* Every vertex but the separator's two ends is the tip of one triangle. */
    size_t triangle_count = builder->traversal.vertex_count - 2;
    size_t bits_each = 2 * ((size_t)table->hook_bits[PN_BOTTOM] + table->hook_bits[PN_TOP]);
    size_t first = paths->hooks.count;
    paths->hooks.count += (triangle_count * bits_each + 7) / 8;
    if (paths->hooks.count > UINT32_MAX) {
        return PN_TOO_LARGE;
    }
    if (!PN_RESERVE(paths->hooks, paths->hooks.count + LOAD_PADDING)) {
        return PN_NO_MEMORY;
    }
    table->first_hook_byte = (uint32_t)first;
    uint8_t *at = paths->hooks.items + first;
    uint64_t pending = 0;
    unsigned pending_bits = 0;
    for (size_t offset = 0; offset < triangle_count; offset++) {
        pn_entry_edge entry = builder->traversal.entries[offset];
        for (pn_end end = PN_BOTTOM; end <= PN_TOP; end++) {
            const uint32_t *hooks = builder->hooks[end];
            unsigned bits = table->hook_bits[end];
            pending |= (hooks[entry.left] | (uint64_t)hooks[entry.right] << bits) << pending_bits;
            pending_bits += 2 * bits;
            /* The whole word is stored. Its last, partial byte stays pending, and is stored
             * again. */
            store_bits(at, pending);
            at += pending_bits / 8;
            pending >>= pending_bits / 8 * 8;
            pending_bits %= 8;
        }
    }
    return PN_OK;
}

static pn_status add_table(table_builder *builder, uint32_t separator) {
    pn_table *table = &builder->paths->tables[separator];
    pn_traverse_piece(&builder->traversal, &builder->paths->decomposition.separators[separator]);
    pn_status status = add_tree(builder, table, PN_BOTTOM);
    status = status == PN_OK ? add_tree(builder, table, PN_TOP) : status;
    status = status == PN_OK ? add_twins(builder) : status;
    return status == PN_OK ? add_hooks(builder, table) : status;
}

static pn_status add_tables(pn_paths *paths) {
    const pn_mesh *mesh = paths->mesh;
    size_t largest = 0;
    for (uint32_t index = 0; index < mesh->part_count; index++) {
        const pn_part *part = &mesh->parts[index];
        if (pn_is_simple(mesh, part) && part->triangle_count > largest) {
            largest = part->triangle_count;
        }
    }
    table_builder builder = {
        .paths = paths,
        .placements = PN_ALLOCATE(placement, largest + 2),
        .hooks = {PN_ALLOCATE(uint32_t, largest + 2), PN_ALLOCATE(uint32_t, largest + 2)}};
    bool allocated = pn_traversal_init(&builder.traversal, &paths->decomposition, largest) &&
                     builder.placements && builder.hooks[PN_BOTTOM] && builder.hooks[PN_TOP];
    pn_status status = allocated ? PN_OK : PN_NO_MEMORY;
    for (uint32_t separator = 0; status == PN_OK && separator < mesh->triangle_count; separator++) {
        /* The last rank of a part has no separator, and nor has any rank of a part with holes. */
        bool is_used = paths->decomposition.separators[separator].end > 0;
        status = is_used ? add_table(&builder, separator) : PN_OK;
    }
    status = status == PN_OK ? pn_depths_build(&paths->depths, &builder.traversal) : status;
    pn_traversal_free(&builder.traversal);
    free(builder.placements);
    free(builder.hooks[PN_BOTTOM]);
    free(builder.hooks[PN_TOP]);
    return status;
}

pn_status pn_paths_build(pn_paths *paths, const pn_mesh *mesh) {
    *paths = (pn_paths){.mesh = mesh, .tables = PN_ALLOCATE_ZEROED(pn_table, mesh->triangle_count)};
    pn_status status =
        paths->tables ? pn_decomposition_build(&paths->decomposition, mesh) : PN_NO_MEMORY;
    status = status == PN_OK ? add_tables(paths) : status;
    if (status != PN_OK) {
        pn_paths_free(paths);
        return status;
    }
    paths->hooks.count += LOAD_PADDING;
    PN_TRIM(paths->nodes[PN_BOTTOM]);
    PN_TRIM(paths->nodes[PN_TOP]);
    PN_TRIM(paths->twins);
    PN_TRIM(paths->hooks);
    return PN_OK;
}

void pn_paths_free(pn_paths *paths) {
    pn_decomposition_free(&paths->decomposition);
    free(paths->tables);
    free(paths->nodes[PN_BOTTOM].items);
    free(paths->nodes[PN_TOP].items);
    free(paths->twins.items);
    free(paths->hooks.items);
    free(paths->depths.of_vertex);
    *paths = (pn_paths){0};
}

size_t pn_paths_bytes(const pn_paths *paths) {
    return pn_decomposition_bytes(&paths->decomposition) +
           paths->mesh->triangle_count * sizeof(pn_table) + PN_BYTES(paths->nodes[PN_BOTTOM]) +
           PN_BYTES(paths->nodes[PN_TOP]) + PN_BYTES(paths->twins) + PN_BYTES(paths->hooks) +
           paths->mesh->vertex_count * sizeof(pn_depth);
}
