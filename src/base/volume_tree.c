#include "base/volume_tree.h"

#include "base/memory.h"

typedef struct {
    double key;
    uint32_t item;
} leaf;

static int by_key(const void *a, const void *b) {
    const leaf *first = a;
    const leaf *second = b;
    return first->key != second->key ? (first->key > second->key) - (first->key < second->key)
                                     : (first->item > second->item) - (first->item < second->item);
}

/* Gives the branch its volume, and sorts its leaves along that volume's longest side. */
static pn_volume arrange(pn_branch branch, const pn_volume *boxes, leaf *leaves) {
    pn_volume around = pn_volume_empty();
    for (uint32_t i = branch.first; i < branch.end; i++) {
        around = pn_volume_union(around, boxes[leaves[i].item]);
    }
    pn_vector size = pn_vector_minus(around.high, around.low);
    double longest = pn_max(size.x, pn_max(size.y, size.z));
    for (uint32_t i = branch.first; i < branch.end; i++) {
        pn_vector middle = pn_volume_middle(&boxes[leaves[i].item]);
        leaves[i].key = size.x == longest ? middle.x : size.y == longest ? middle.y : middle.z;
    }
    qsort(leaves + branch.first, branch.end - branch.first, sizeof *leaves, by_key);
    return around;
}

bool pn_volume_tree_build(pn_volume_tree *tree, const pn_volume *boxes, uint32_t count) {
    *tree = (pn_volume_tree){PN_ALLOCATE(pn_volume, 2 * (size_t)count),
                             PN_ALLOCATE(uint32_t, count), count};
    leaf *leaves = PN_ALLOCATE(leaf, count);
    bool has_room = tree->volumes && tree->items && leaves;
    for (uint32_t i = 0; has_room && i < count; i++) {
        leaves[i].item = i;
    }
    pn_branch waiting[PN_BRANCH_STACK] = {pn_trunk(tree)};
    for (size_t left = has_room && count > 0; left > 0;) {
        pn_branch branch = waiting[--left];
        tree->volumes[branch.node] = arrange(branch, boxes, leaves);
        if (pn_is_twig(branch)) {
            tree->items[branch.first] = leaves[branch.first].item;
        } else {
            waiting[left++] = pn_fork(branch, 1);
            waiting[left++] = pn_fork(branch, 0);
        }
    }
    free(leaves);
    return has_room;
}

void pn_volume_tree_free(pn_volume_tree *tree) {
    free(tree->volumes);
    free(tree->items);
    *tree = (pn_volume_tree){0};
}

pn_volume_search pn_volumes_in(const pn_volume_tree *tree, pn_volume window) {
    return (pn_volume_search){tree, window, {pn_trunk(tree)}, tree->count > 0};
}

uint32_t pn_next_volume(pn_volume_search *search) {
    while (search->count > 0) {
        pn_branch branch = search->waiting[--search->count];
        if (pn_volumes_squared_gap(&search->tree->volumes[branch.node], &search->window) > 0) {
            continue;
        }
        if (pn_is_twig(branch)) {
            return search->tree->items[branch.first];
        }
        search->waiting[search->count++] = pn_fork(branch, 1);
        search->waiting[search->count++] = pn_fork(branch, 0);
    }
    return PN_NONE;
}
