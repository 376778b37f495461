/* The search among sites that all see each other: those of one triangle, or of a box that the
 * boundary does not meet. The path to any of them gives an image that bounds all the rest, and is
 * tight near that site. So this is the search of a kd-tree, for the nearest site to an image that
 * moves as the search learns more. */
#include "nearest/simple/searcher.h"

#include "mesh/sight.h"

/* Offers a site, and keeps its path. A straight path needs no funnels, if it is cheap to prove. */
static void measure(pn_searcher *search, uint32_t slot) {
    pn_query *query = search->query;
    pn_point point = query->place.point;
    search->latest = pn_site_place(&query->sites[slot]);
    search->path =
        (pn_approach){{pn_length_in(search->chart, point, search->latest.point), point}, point};
    if (search->path.arrival.length >= search->clearance &&
        !(pn_is_adjacent(search, search->latest.triangle) &&
          pn_sight_between(search->paths->mesh, query->place, search->latest) == PN_IN_SIGHT)) {
        search->path = pn_source_approach(&query->source, search->latest);
    }
    pn_spend(search, 1);
    pn_query_offer(query, slot, search->path.arrival.length);
}

static inline double bound_to_site(const pn_searcher *search, const pn_lower_bounds *known,
                                   uint32_t slot) {
    pn_locus locus = pn_locus_of(search->chart, search->query->sites[slot].point);
    return pn_bound_to_locus(known, &locus);
}

/* `hull` is the box of all the sites for which the bounds are used. True if they have changed. */
static bool search_leaf(pn_searcher *search, pn_lower_bounds *known, const pn_site_node *leaf,
                        const pn_box *hull) {
    const pn_point corners[4] = {
        hull->low, hull->high, {hull->low.x, hull->high.y}, {hull->high.x, hull->low.y}};
    bool has_changed = false;
    uint32_t slots[PN_LEAF_SITES];
    double bounds[PN_LEAF_SITES];
    size_t count = 0;
    for (uint32_t slot = leaf->first_slot; slot != PN_NONE;
         slot = search->tree->links.items[slot].next) {
        slots[count] = slot;
        bounds[count] = bound_to_site(search, known, slot);
        count += bounds[count] < pn_cutoff(search) ? 1 : 0;
    }
    pn_spend(search, leaf->count);
    /* The site with the least bound is measured, and its path may rule out the others. */
    while (count > 0) {
        size_t best = 0;
        for (size_t index = 1; index < count; index++) {
            best = bounds[index] < bounds[best] ? index : best;
        }
        measure(search, slots[best]);
        /* If the last bend is the anchor, the image is nowhere better than the anchor. */
        bool bends = !pn_is_anchor(known, search->path.arrival.last_bend);
        if (bends) {
            pn_bounds_use_path(known, search->paths->mesh, search->latest.point, &search->path,
                               corners, 4);
        }
        has_changed |= bends;
        bounds[best] = INFINITY;
        size_t kept = 0;
        for (size_t index = 0; index < count; index++) {
            double fresh = bends ? bound_to_site(search, known, slots[index]) : 0;
            slots[kept] = slots[index];
            bounds[kept] = pn_max(bounds[index], fresh);
            kept += bounds[kept] < pn_cutoff(search) ? 1 : 0;
        }
        count = kept;
    }
    return has_changed;
}

/* Past this many waiting subtrees the walk is strictly depth first, which adds one for each
 * level at most. The number only affects speed. */
enum { MOST_TO_REORDER = 48 };

typedef struct {
    double bound;
    uint32_t index;
} waiting_subtree;

/* Adds a subtree to those before `count`, behind all that are less promising. */
static inline void insert_waiting(waiting_subtree *waiting, size_t count, waiting_subtree next) {
    size_t hole = count;
    for (; hole > 0 && waiting[hole - 1].bound < next.bound; hole--) {
        waiting[hole] = waiting[hole - 1];
    }
    waiting[hole] = next;
}

/* Bounds the waiting subtrees afresh, and puts the most promising last. */
static void reorder(pn_searcher *search, const pn_lower_bounds *known, waiting_subtree *waiting,
                    size_t count) {
    for (size_t sorted = 0; sorted < count; sorted++) {
        waiting_subtree next = waiting[sorted];
        if (next.bound < pn_cutoff(search)) {
            next.bound = pn_max(next.bound, pn_bound_of(search, known, next.index));
        }
        insert_waiting(waiting, sorted, next);
    }
}

/* A leaf may show that the paths come from elsewhere, which changes the order. */
void PN_IN_SPACE(pn_search_convex)(pn_searcher *search, pn_lower_bounds known, uint32_t index) {
    waiting_subtree waiting[MOST_TO_REORDER + PN_TREE_HEIGHT + 1];
    size_t count = 0;
    const pn_box *hull = &search->nodes[index].box;
    for (;;) {
        const pn_site_node *node = &search->nodes[index];
        if (node->key == PN_LEAF) {
            if (search_leaf(search, &known, node, hull) && count <= MOST_TO_REORDER) {
                reorder(search, &known, waiting, count);
            }
        } else {
            pn_spend(search, 2);
            const double bounds[2] = {pn_node_bound(search, &known, node->child[0]),
                                      pn_node_bound(search, &known, node->child[1])};
            size_t near = bounds[1] < bounds[0];
            /* Near an arc's centre, only the bounds of small nodes tell which way the answer lies.
             * So there the walk is best first, and does not go deep in each wrong direction. */
            if (count < MOST_TO_REORDER && pn_has_bend(search->tree, node->child[near])) {
                for (size_t side = 0; side < 2; side++) {
                    if (bounds[side] < pn_cutoff(search)) {
                        insert_waiting(waiting, count++,
                                       (waiting_subtree){bounds[side], node->child[side]});
                    }
                }
            } else {
                waiting[count] = (waiting_subtree){bounds[1 - near], node->child[1 - near]};
                count += bounds[1 - near] < pn_cutoff(search) ? 1 : 0;
                if (bounds[near] < pn_cutoff(search)) {
                    index = node->child[near];
                    continue;
                }
            }
        }
        do {
            if (count == 0) {
                return;
            }
            index = waiting[--count].index;
        } while (waiting[count].bound >= pn_cutoff(search));
    }
}
