/* The funnel of a point: its shortest paths to the two ends of a separator.
 *
 *                            .--o---o top
 *    point --- o --- apex  <        |
 *                            '---o--o bottom
 *
 * Every path across the separator runs through the apex. From there on, the two chains are convex,
 * and lie on the point's side of the separator's line. A chain is a path in that end's tree, so a
 * funnel takes constant space, and has search and random access in O(log m) time.
 *
 * The trees have their roots at the separator's ends. So to follow a chain away from the apex is to
 * climb its tree, from child to parent. */
#ifndef PN_PATHS_FUNNEL_H
#define PN_PATHS_FUNNEL_H

#include "paths/tables.h"

/* One separator's trees, ready for use. */
typedef struct {
    const pn_chart *chart;
    const pn_point *vertices;
    const pn_tree_node *of[2]; /* by end */
} pn_path_trees;

static inline pn_path_trees pn_path_trees_of(const pn_paths *paths, uint32_t separator) {
    const pn_table *table = &paths->tables[separator];
    return (pn_path_trees){&paths->mesh->chart,
                           paths->mesh->vertices,
                           {paths->nodes[PN_BOTTOM].items + table->first_node[PN_BOTTOM],
                            paths->nodes[PN_TOP].items + table->first_node[PN_TOP]}};
}

static inline pn_point pn_tree_point(const pn_path_trees *trees, pn_end end, uint32_t node) {
    return trees->vertices[trees->of[end][node].vertex];
}

typedef struct {
    pn_point apex;
    double lead;         /* the distance from the point to the apex */
    uint32_t next[2];    /* by end: the chain's first node, or PN_NONE if the apex is that end */
    uint32_t first_bend; /* in the bottom tree; PN_NONE if the point is the apex */
    pn_side side;
} pn_funnel;

/* The funnel of a point in the triangle of that rank, which is in the piece. O(log m). */
pn_funnel pn_funnel_of(const pn_paths *paths, uint32_t separator, pn_point point, uint32_t rank);

/* The sign of the turns that a path makes as it follows a chain away from the apex. The chains bend
 * away from each other: coming from the west, the top one turns left, and the bottom one right. */
static inline int pn_chain_turn(pn_side side, pn_end end) {
    return (side == PN_WEST) == (end == PN_TOP) ? 1 : -1;
}

/* Where a path leaves a funnel for the separator. */
typedef struct {
    pn_point point;
    uint32_t node; /* PN_NONE at the apex */
    pn_end end;
} pn_tangent;

/* Where the path to `target` leaves the funnel, if nothing else is in its way. The target is on
 * the separator's line or beyond it. O(log m). */
pn_tangent pn_funnel_tangent(const pn_path_trees *trees, const pn_funnel *funnel, pn_point target);

/* The distance from the funnel's point to one of its tangents. */
static inline double pn_funnel_length(const pn_path_trees *trees, const pn_funnel *funnel,
                                      pn_tangent tangent) {
    if (tangent.node == PN_NONE) {
        return funnel->lead;
    }
    const pn_tree_node *tree = trees->of[tangent.end];
    uint32_t next = funnel->next[tangent.end];
    /* The apex need not be a node, so the first edge is measured. The rest of the chain is a
     * difference of two lengths from the root. */
    return funnel->lead +
           pn_length_on(trees->chart, funnel->apex, pn_tree_point(trees, tangent.end, next)) +
           (tree[next].length - tree[tangent.node].length);
}

/* The segment in which the shortest path between two funnels' points crosses the separator: a
 * common tangent of the two funnels.
 *
 *                   .--o top o--.
 *     apex  <           |           >  apex
 *            '--o-------+-------o--'
 *             from\     |     /to
 *                  '--bottom-'
 */
typedef struct {
    pn_tangent from, to;
    double length; /* of the whole path */
} pn_bridge;

/* Joins two funnels from opposite sides. O(log^2 m). */
pn_bridge pn_funnel_join(const pn_path_trees *trees, const pn_funnel *from, const pn_funnel *to);

#endif
