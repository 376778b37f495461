/* Read backward from the target, a path has these stretches. Any but the bridge may be empty.
 *
 *     target, far.first_bend ... far.apex, far.next ... bridge.to,
 *         bridge.from ... near.next, near.apex ... near.first_bend, source
 *
 * On the target's side that order climbs the trees. On the source's side it descends them. */
#include "paths/geodesic.h"

const pn_funnel *pn_source_funnel(pn_source *source, uint32_t separator) {
    if (source->separator != separator) {
        source->separator = separator;
        source->funnel = pn_funnel_of(source->paths, separator, source->point, source->rank);
    }
    return &source->funnel;
}

/* Turns the source to the separator between it and a rank, and gives the target's funnel there. */
static pn_funnel far_funnel(pn_source *source, pn_point target, uint32_t rank) {
    const pn_decomposition *decomposition = &source->paths->decomposition;
    uint32_t last = source->separator;
    /* Only one separator has the two ranks on opposite sides of its piece. If the last one does,
     * the source's funnel still serves. */
    if (last == PN_NONE || !pn_piece_holds(&decomposition->separators[last], rank) ||
        pn_side_of(last, rank) == source->funnel.side) {
        pn_source_funnel(source,
                         pn_separator_between(decomposition, source->part, source->rank, rank));
    }
    return pn_funnel_of(source->paths, source->separator, target, rank);
}

/* The first point after the target, in the order above. */
static pn_point last_bend_of(const pn_path_trees *trees, const pn_funnel *far,
                             const pn_bridge *bridge) {
    if (far->first_bend != PN_NONE) {
        return pn_tree_point(trees, PN_BOTTOM, far->first_bend);
    }
    if (bridge->to.node != PN_NONE) {
        return pn_tree_point(trees, bridge->to.end, far->next[bridge->to.end]);
    }
    return bridge->from.point;
}

pn_arrival pn_source_reach(pn_source *source, pn_located target) {
    uint32_t rank = source->paths->decomposition.ranks[target.triangle];
    if (rank == source->rank) {
        return (pn_arrival){pn_length_on(&source->paths->mesh->chart, source->point, target.point),
                            source->point};
    }
    pn_funnel far = far_funnel(source, target.point, rank);
    pn_path_trees trees = pn_path_trees_of(source->paths, source->separator);
    pn_bridge bridge = pn_funnel_join(&trees, &source->funnel, &far);
    return (pn_arrival){bridge.length, last_bend_of(&trees, &far, &bridge)};
}

/* The second point after the target, in the order above, or else the first again. */
static pn_point bend_before_last(const pn_path_trees *trees, const pn_funnel *near,
                                 const pn_funnel *far, const pn_bridge *bridge) {
    const pn_tree_node *bottom = trees->of[PN_BOTTOM];
    /* The last bend is on the way to the far apex, so the one before is its parent. */
    if (far->first_bend != PN_NONE && bottom[far->first_bend].hidden) {
        return pn_tree_point(trees, PN_BOTTOM, pn_tree_parent(bottom, far->first_bend));
    }
    if (bridge->to.node != PN_NONE) {
        /* The path follows a far chain. The last bend is the apex, or else the chain's first
         * node. */
        pn_end end = bridge->to.end;
        uint32_t next = far->next[end];
        if (far->first_bend != PN_NONE) {
            return pn_tree_point(trees, end, next);
        }
        if (next != bridge->to.node) {
            return pn_tree_point(trees, end, pn_tree_parent(trees->of[end], next));
        }
    }
    /* If the far side has a bend, it has just one, and the bridge comes before it. If it has none
     * and the bridge starts at the near apex, the bend before would be a child of the apex. The
     * tables do not say which, so the apex is given again. */
    pn_tangent from = bridge->from;
    if (far->first_bend != PN_NONE || bridge->to.node != PN_NONE || from.node == PN_NONE) {
        return from.point;
    }
    /* The last bend is on a near chain, and the one before is its child there. A node does not know
     * its children, so count the edges up from the chain's first node, and stop one short. */
    const pn_tree_node *tree = trees->of[from.end];
    uint32_t next = near->next[from.end];
    uint32_t steps = pn_tree_hops(tree, next) - pn_tree_hops(tree, from.node);
    return steps == 0 ? near->apex
                      : pn_tree_point(trees, from.end, pn_tree_ancestor(tree, next, steps - 1));
}

pn_approach pn_source_approach(pn_source *source, pn_located target) {
    uint32_t rank = source->paths->decomposition.ranks[target.triangle];
    if (rank == source->rank) {
        return (pn_approach){pn_source_reach(source, target), source->point};
    }
    pn_funnel far = far_funnel(source, target.point, rank);
    pn_path_trees trees = pn_path_trees_of(source->paths, source->separator);
    pn_bridge bridge = pn_funnel_join(&trees, &source->funnel, &far);
    return (pn_approach){{bridge.length, last_bend_of(&trees, &far, &bridge)},
                         bend_before_last(&trees, &source->funnel, &far, &bridge)};
}

/* Counts every point, and stores those that fit. */
typedef struct {
    pn_point *points;
    size_t capacity, count;
} path_writer;

static void write_point(path_writer *writer, pn_point point) {
    if (writer->count < writer->capacity) {
        writer->points[writer->count] = point;
    }
    writer->count++;
}

/* Writes the bends from a funnel's point to its tangent. The apex may be an end of the separator
 * and the path's other end at once; then it is no bend. */
static void write_bends(path_writer *writer, const pn_path_trees *trees, const pn_funnel *funnel,
                        pn_tangent tangent, pn_point other_end) {
    if (funnel->first_bend != PN_NONE) {
        const pn_tree_node *tree = trees->of[PN_BOTTOM];
        for (uint32_t node = funnel->first_bend; tree[node].hidden;
             node = pn_tree_parent(tree, node)) {
            write_point(writer, pn_tree_point(trees, PN_BOTTOM, node));
        }
        if (!pn_same_point(funnel->apex, other_end)) {
            write_point(writer, funnel->apex);
        }
    }
    if (tangent.node != PN_NONE) {
        for (uint32_t node = funnel->next[tangent.end]; node != tangent.node;
             node = pn_tree_parent(trees->of[tangent.end], node)) {
            write_point(writer, pn_tree_point(trees, tangent.end, node));
        }
        write_point(writer, tangent.point);
    }
}

size_t pn_source_path(pn_source *source, pn_located target, pn_point *points, size_t capacity) {
    path_writer writer = {points, capacity, 0};
    write_point(&writer, source->point);
    uint32_t rank = source->paths->decomposition.ranks[target.triangle];
    if (rank != source->rank) {
        pn_funnel far = far_funnel(source, target.point, rank);
        pn_path_trees trees = pn_path_trees_of(source->paths, source->separator);
        pn_bridge bridge = pn_funnel_join(&trees, &source->funnel, &far);
        write_bends(&writer, &trees, &source->funnel, bridge.from, target.point);
        /* The far bends come from the target toward the bridge, so they are then reversed. */
        size_t low = writer.count;
        write_bends(&writer, &trees, &far, bridge.to, source->point);
        for (size_t high = writer.count - 1; writer.count <= capacity && low < high;
             low++, high--) {
            pn_point swapped = points[low];
            points[low] = points[high];
            points[high] = swapped;
        }
    }
    write_point(&writer, target.point);
    return writer.count;
}
