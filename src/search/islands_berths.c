#include "search/islands_berths.h"

#include "base/bits.h"

/* The bits of x and y in turn, and then those of the slot. */
typedef struct {
    uint32_t x, y, slot;
} key;

static key key_of(const pn_berths *berths, uint32_t slot) {
    pn_point offset =
        pn_minus(berths->sites->slots.items[slot].point, berths->region->mesh.bounds.low);
    return (key){(uint32_t)(offset.x * berths->cells_per_unit),
                 (uint32_t)(offset.y * berths->cells_per_unit), slot};
}

static unsigned bit_of(key site, uint32_t bit) {
    return (bit < 64 ? (bit % 2 ? site.y : site.x) << (bit / 2) : site.slot << (bit - 64)) >> 31;
}

static uint32_t leading_zeros(uint32_t word) { return word == 0 ? 32 : 31 - pn_top_bit(word); }

static uint32_t first_difference(key a, key b) {
    uint32_t in_x = 2 * leading_zeros(a.x ^ b.x);
    uint32_t in_y = 2 * leading_zeros(a.y ^ b.y) + 1;
    uint32_t bit = in_x < in_y ? in_x : in_y;
    return bit < 64 ? bit : 64 + leading_zeros(a.slot ^ b.slot);
}

static uint32_t *root_of(const pn_berths *berths, uint32_t slot) {
    const pn_mesh *mesh = &berths->region->mesh;
    pn_station station = pn_station_at(mesh, pn_site_place(&berths->sites->slots.items[slot]));
    return &berths->roots[station.vertex == PN_NONE ? station.triangle
                                                    : mesh->triangle_count + station.vertex];
}

static uint32_t *child_toward(const pn_berths *berths, uint32_t subtree, key site) {
    pn_berth_node *node = pn_berth_node_of(berths, subtree);
    return &node->child[bit_of(site, node->bit)];
}

static uint32_t leaf_toward(const pn_berths *berths, uint32_t subtree, key site) {
    while (!pn_berth_is_leaf(subtree)) {
        subtree = *child_toward(berths, subtree, site);
    }
    return subtree;
}

static size_t berth_count(const pn_berths *berths) {
    return (size_t)berths->region->mesh.triangle_count + berths->region->mesh.vertex_count;
}

void pn_berths_free(pn_berths *berths) {
    free(berths->roots);
    free(berths->nodes.items);
}

size_t pn_berths_bytes(const pn_berths *berths) {
    return berths->roots ? berth_count(berths) * sizeof *berths->roots + PN_BYTES(berths->nodes)
                         : 0;
}

bool pn_berths_reserve(pn_berths *berths, size_t slot_count) {
    if (!berths->roots) {
        const pn_box *bounds = &berths->region->mesh.bounds;
        pn_point extent = pn_minus(bounds->high, bounds->low);
        berths->cells_per_unit = UINT32_MAX / pn_max(extent.x, extent.y);
        berths->roots = PN_ALLOCATE_ZEROED(uint32_t, berth_count(berths));
    }
    return berths->roots && PN_RESERVE(berths->nodes, slot_count);
}

static uint32_t take_node(pn_berths *berths) {
    uint32_t subtree = berths->first_free;
    if (subtree == 0) {
        return 2 * (uint32_t)++berths->nodes.count;
    }
    berths->first_free = pn_berth_node_of(berths, subtree)->child[0];
    return subtree;
}

void pn_berths_insert(pn_berths *berths, uint32_t slot) {
    uint32_t leaf = 2 * slot + 1;
    uint32_t *link = root_of(berths, slot);
    if (*link == 0) {
        *link = leaf;
        return;
    }
    key site = key_of(berths, slot);
    pn_point point = berths->sites->slots.items[slot].point;
    uint32_t bit =
        first_difference(site, key_of(berths, pn_berth_slot(leaf_toward(berths, *link, site))));
    while (!pn_berth_is_leaf(*link) && pn_berth_node_of(berths, *link)->bit < bit) {
        pn_berth_node *node = pn_berth_node_of(berths, *link);
        node->box = pn_box_with(node->box, point);
        link = child_toward(berths, *link, site);
    }
    pn_berth_node fork = {pn_box_with(pn_berth_box(berths, *link), point), {*link, *link}, bit};
    fork.child[bit_of(site, bit)] = leaf;
    *link = take_node(berths);
    *pn_berth_node_of(berths, *link) = fork;
}

static pn_box box_of_children(const pn_berths *berths, const pn_berth_node *node) {
    return pn_box_union(pn_berth_box(berths, node->child[0]), pn_berth_box(berths, node->child[1]));
}

static bool same_box(pn_box a, pn_box b) {
    return pn_same_point(a.low, b.low) && pn_same_point(a.high, b.high);
}

void pn_berths_remove(pn_berths *berths, uint32_t slot) {
    key site = key_of(berths, slot);
    uint32_t *links[PN_BERTH_DEPTH];
    size_t depth = 0;
    uint32_t *link = root_of(berths, slot);
    for (; !pn_berth_is_leaf(*link); link = child_toward(berths, *link, site)) {
        links[depth++] = link;
    }
    if (depth == 0) {
        *link = 0;
        return;
    }
    uint32_t fork = *links[--depth];
    pn_berth_node *node = pn_berth_node_of(berths, fork);
    *links[depth] = node->child[!bit_of(site, node->bit)];
    node->child[0] = berths->first_free;
    berths->first_free = fork;
    while (depth > 0) {
        node = pn_berth_node_of(berths, *links[--depth]);
        pn_box box = box_of_children(berths, node);
        if (same_box(box, node->box)) {
            break;
        }
        node->box = box;
    }
}

static const char *validate_subtree(const pn_berths *berths, uint32_t subtree, uint32_t least_bit,
                                    size_t *leaves) {
    if (pn_berth_is_leaf(subtree)) {
        ++*leaves;
        return NULL;
    }
    const pn_berth_node *node = pn_berth_node_of(berths, subtree);
    if (node->bit < least_bit || node->bit >= PN_BERTH_DEPTH) {
        return "a berth's splits are out of order";
    }
    if (!same_box(node->box, box_of_children(berths, node))) {
        return "a berth's box is not tight";
    }
    const char *fault = validate_subtree(berths, node->child[0], node->bit + 1, leaves);
    return fault ? fault : validate_subtree(berths, node->child[1], node->bit + 1, leaves);
}

const char *pn_berths_validate(const pn_berths *berths) {
    size_t leaves = 0;
    for (size_t berth = 0; berths->roots && berth < berth_count(berths); berth++) {
        uint32_t root = berths->roots[berth];
        const char *fault = root ? validate_subtree(berths, root, 0, &leaves) : NULL;
        if (fault) {
            return fault;
        }
    }
    for (uint32_t slot = 0; slot < berths->sites->slots.count; slot++) {
        uint32_t triangle = berths->sites->slots.items[slot].triangle;
        if (triangle == PN_NONE || !pn_region_has_holes_at(berths->region, triangle)) {
            continue;
        }
        uint32_t root = *root_of(berths, slot);
        if (root == 0 || pn_berth_slot(leaf_toward(berths, root, key_of(berths, slot))) != slot) {
            return "a site is not in its berth";
        }
        leaves--;
    }
    return leaves == 0 ? NULL : "a berth holds a site that is gone";
}
