/* The sites of the parts with holes, by where they lie: a *berth* is a vertex, or a triangle less
 * its vertices. That is how a look reports what it sees.
 *
 * Each berth has a binary tree with bounding boxes. It halves x and y in turn, skips the splits
 * that would leave a side empty, and tells equal sites apart by slot. An update takes O(depth)
 * time, where the depth is at most 96, and about the logarithm of the berth's sites. */
#ifndef PN_SEARCH_ISLANDS_BERTHS_H
#define PN_SEARCH_ISLANDS_BERTHS_H

#include "region/region.h"
#include "sites/sites.h"

enum { PN_BERTH_DEPTH = 96 };

typedef struct {
    pn_box box;
    uint32_t child[2];
    uint32_t bit; /* of the key, from 0 for the highest */
} pn_berth_node;

typedef struct {
    const pn_region *region;
    const pn_sites *sites;
    uint32_t *roots; /* the triangles, then the vertices; NULL until room is reserved */
    PN_ARRAY(pn_berth_node) nodes;
    uint32_t first_free;
    double cells_per_unit;
} pn_berths;

/* A subtree is 0 if it is empty, odd if it is one slot, and otherwise a node. */
static inline bool pn_berth_is_leaf(uint32_t subtree) { return subtree % 2; }
static inline uint32_t pn_berth_slot(uint32_t leaf) { return leaf / 2; }

static inline pn_berth_node *pn_berth_node_of(const pn_berths *berths, uint32_t subtree) {
    return &berths->nodes.items[subtree / 2 - 1];
}

static inline pn_box pn_berth_box(const pn_berths *berths, uint32_t subtree) {
    if (pn_berth_is_leaf(subtree)) {
        pn_point point = berths->sites->slots.items[pn_berth_slot(subtree)].point;
        return (pn_box){point, point};
    }
    return pn_berth_node_of(berths, subtree)->box;
}

static inline uint32_t pn_berth_at_vertex(const pn_berths *berths, uint32_t vertex) {
    return berths->roots[berths->region->mesh.triangle_count + vertex];
}

void pn_berths_free(pn_berths *berths);
size_t pn_berths_bytes(const pn_berths *berths);

/* Makes room for the slots below `slot_count`, after which updates cannot fail. */
bool pn_berths_reserve(pn_berths *berths, size_t slot_count);
void pn_berths_insert(pn_berths *berths, uint32_t slot);
void pn_berths_remove(pn_berths *berths, uint32_t slot);

/* NULL if every invariant holds, else the one that is broken. */
const char *pn_berths_validate(const pn_berths *berths);

#endif
