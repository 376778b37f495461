/* Funnels from the tables, their tangents, and the bridge between two. Every decision is an exact
 * orientation test, and a path that only grazes a vertex does not bend there. In a simple polygon a
 * path that is taut at each bend is the shortest, so no lengths are compared. */
#include "paths/funnel.h"

#include "base/predicates.h"

/* How often alternate_tangents tries. This only affects speed. */
enum { MOST_ROUNDS = 3 };

/* A point, tested against the edges of one chain. `turn` is the sign of the chain's own turns, in
 * the direction in which a path follows it. */
typedef struct {
    const pn_point *vertices;
    const pn_tree_node *tree;
    pn_point point;
    int turn;
} chain_probe;

PN_ALWAYS_INLINE int turn_toward(const chain_probe *probe, uint32_t from, uint32_t over) {
    return pn_orient(probe->vertices[probe->tree[from].vertex],
                     probe->vertices[probe->tree[over].vertex], probe->point);
}

/* The path from the root to the point does not need `node`: it would not turn there, or would turn
 * away from the boundary. */
PN_ALWAYS_INLINE bool is_seen_from_parent(const void *context, uint32_t node, uint32_t parent) {
    const chain_probe *probe = context;
    return turn_toward(probe, parent, node) != probe->turn;
}

/* The path from `node` to the point must go round `parent`. */
PN_ALWAYS_INLINE bool is_behind_parent(const void *context, uint32_t node, uint32_t parent) {
    const chain_probe *probe = context;
    return turn_toward(probe, node, parent) == probe->turn;
}

/* The last node on the path from the root to a point of the triangle with these hooks.
 *
 *             point .
 *     left hook o._  ' .           _.o right hook      The extensions of the edges cut the
 *                  '-._ '.     _.-'                    triangle into sectors, and the point's
 *             last bend 'o    o                        sector names its last bend.
 *                         \  /
 *                   common ancestor
 *
 * Coming from the root, the left chain turns left, and the right chain right. The bend is the first
 * node, climbing from either hook, round which the path to the point turns as that chain does. At
 * most one chain has such a node. If neither has, the bend is the hooks' common ancestor, which is
 * not stored: the two climbs find it as they meet. */
PN_ALWAYS_INLINE uint32_t last_bend(const pn_path_trees *trees, pn_end end, pn_hooks hooks,
                                    pn_point point) {
    const pn_tree_node *tree = trees->of[end];
    chain_probe probe = {trees->vertices, tree, point, 1};
    uint32_t node = hooks.left;
    uint32_t other = hooks.right;
    while (node != other) {
        /* Parents come before children, so the later of two nodes is not their common ancestor, and
         * may climb. */
        if (node < other) {
            uint32_t earlier = node;
            node = other;
            other = earlier;
            probe.turn = -probe.turn;
        }
        uint32_t head = pn_tree_head(tree, node);
        /* If the other is in the same run, it is the common ancestor, and the climb ends below
         * it. */
        uint32_t last = head > other ? head : other + 1;
        uint32_t stop = pn_tree_climb_run(tree, node, last, is_seen_from_parent, &probe);
        if (stop != PN_NONE) {
            return stop;
        }
        node = pn_tree_parent(tree, last);
    }
    /* The hooks may meet at the point itself, which is no bend. */
    bool is_there = node != PN_TREE_ROOT && pn_same_point(point, pn_tree_point(trees, end, node));
    return is_there ? pn_tree_parent(tree, node) : node;
}

static uint32_t parent_or_none(const pn_tree_node *tree, uint32_t node) {
    return node == PN_TREE_ROOT ? PN_NONE : pn_tree_parent(tree, node);
}

pn_funnel pn_funnel_of(const pn_paths *paths, uint32_t separator, pn_point point, uint32_t rank) {
    const pn_table *table = &paths->tables[separator];
    pn_path_trees trees = pn_path_trees_of(paths, separator);
    uint32_t offset = rank - paths->decomposition.separators[separator].first;
    pn_hooks bottom_hooks = pn_table_hooks(paths, table, offset, PN_BOTTOM);
    pn_hooks top_hooks = pn_table_hooks(paths, table, offset, PN_TOP);
    uint32_t below = last_bend(&trees, PN_BOTTOM, bottom_hooks, point);
    uint32_t above = last_bend(&trees, PN_TOP, top_hooks, point);
    pn_side side = pn_side_of(separator, rank);

    const pn_tree_node *bottom = trees.of[PN_BOTTOM];
    const pn_tree_node *top = trees.of[PN_TOP];
    /* If the paths to the two ends start toward different vertices, the point is its own apex. A
     * hidden vertex is on both paths, and differs from `above` only since the top tree lacks it. */
    if (!bottom[below].hidden && bottom[below].vertex != top[above].vertex) {
        return (pn_funnel){point, 0, {below, above}, PN_NONE, side};
    }
    /* Otherwise the paths run together through hidden vertices, if any, and part at the first that
     * is not hidden. That is the last bend that the top tree has, so `above` is the apex.
     *
     *     point --- below --- (hidden) --- above, and its twin  <
     *
     * The shared stretch is in the bottom tree only, so it is measured there, up to the twin. */
    uint32_t twin = paths->twins.items[table->first_node[PN_TOP] + above];
    double lead = pn_length_on(trees.chart, point, pn_tree_point(&trees, PN_BOTTOM, below)) +
                  (bottom[below].length - bottom[twin].length);
    return (pn_funnel){pn_tree_point(&trees, PN_TOP, above),
                       lead,
                       {parent_or_none(bottom, twin), parent_or_none(top, above)},
                       below,
                       side};
}

PN_ALWAYS_INLINE bool chain_blocks(const pn_path_trees *trees, const pn_funnel *funnel, pn_end end,
                                   pn_point target) {
    return funnel->next[end] != PN_NONE &&
           pn_orient(funnel->apex, pn_tree_point(trees, end, funnel->next[end]), target) ==
               pn_chain_turn(funnel->side, end);
}

/* Whether a chain stands between the apex and the target, and which. The apex sees the cone between
 * the first edges of the two chains, so only those are tested. */
PN_ALWAYS_INLINE bool is_blocked(const pn_path_trees *trees, const pn_funnel *funnel,
                                 pn_point target, pn_end *end) {
    bool by_bottom = chain_blocks(trees, funnel, PN_BOTTOM, target);
    *end = by_bottom ? PN_BOTTOM : PN_TOP;
    return by_bottom || chain_blocks(trees, funnel, PN_TOP, target);
}

pn_tangent pn_funnel_tangent(const pn_path_trees *trees, const pn_funnel *funnel, pn_point target) {
    pn_end end = PN_BOTTOM;
    if (!is_blocked(trees, funnel, target, &end)) {
        return (pn_tangent){funnel->apex, PN_NONE, PN_BOTTOM};
    }
    /* The path winds along the chain until the target is no longer behind the next node. The chain
     * is convex, so it is not behind any later node either. */
    chain_probe probe = {trees->vertices, trees->of[end], target, pn_chain_turn(funnel->side, end)};
    uint32_t node = pn_tree_climb(probe.tree, funnel->next[end], is_behind_parent, &probe);
    return (pn_tangent){pn_tree_point(trees, end, node), node, end};
}

typedef struct {
    const pn_path_trees *trees;
    const pn_funnel *far;
    pn_end end;
    int turn;
} bridge_probe;

/* The path stays on a chain exactly as long as the chain hides the far funnel's tangent. If the
 * tangent from `node` clears the next edge of the chain, that segment is taut at both ends or the
 * path has left earlier. If not, the shortest path from `node` must go round `parent`. */
static bool hides_far_tangent(const void *context, uint32_t node, uint32_t parent) {
    const bridge_probe *probe = context;
    pn_point here = pn_tree_point(probe->trees, probe->end, node);
    pn_point onward = pn_tree_point(probe->trees, probe->end, parent);
    return pn_orient(here, onward, pn_funnel_tangent(probe->trees, probe->far, here).point) ==
           probe->turn;
}

/* Each end of the bridge in turn becomes the tangent from the other. When one stays put, the path
 * is taut at both. That takes a few rounds, as a rule, but has no bound. False if it gave up. */
static bool alternate_tangents(const pn_path_trees *trees, const pn_funnel *from,
                               const pn_funnel *to, pn_bridge *bridge) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        pn_tangent start = pn_funnel_tangent(trees, from, bridge->to.point);
        if (start.node == bridge->from.node && start.end == bridge->from.end) {
            return true;
        }
        bridge->from = start;
        pn_tangent finish = pn_funnel_tangent(trees, to, start.point);
        if (finish.node == bridge->to.node && finish.end == bridge->to.end) {
            return true;
        }
        bridge->to = finish;
    }
    return false;
}

pn_bridge pn_funnel_join(const pn_path_trees *trees, const pn_funnel *from, const pn_funnel *to) {
    /* First suppose that the path leaves `from` at its apex. It is then taut at the far end, and is
     * the answer unless one of the near chains is in its way. */
    const pn_bridge direct = {
        {from->apex, PN_NONE, PN_BOTTOM}, pn_funnel_tangent(trees, to, from->apex), 0};
    pn_bridge bridge = direct;
    pn_end end = PN_BOTTOM;
    if (is_blocked(trees, from, direct.to.point, &end) &&
        !alternate_tangents(trees, from, to, &bridge)) {
        /* The path follows the chain that was in the way. A binary search along it, with a search
         * of the far funnel in each test, gives the bound of O(log^2 m). */
        bridge_probe probe = {trees, to, end, pn_chain_turn(from->side, end)};
        uint32_t node = pn_tree_climb(trees->of[end], from->next[end], hides_far_tangent, &probe);
        bridge.from = (pn_tangent){pn_tree_point(trees, end, node), node, end};
        bridge.to = pn_funnel_tangent(trees, to, bridge.from.point);
    }
    bridge.length = pn_funnel_length(trees, from, bridge.from) +
                    pn_funnel_length(trees, to, bridge.to) +
                    pn_length_on(trees->chart, bridge.from.point, bridge.to.point);
    return bridge;
}
