/* The walk starts at the query's own place in the site tree, and climbs, so it meets the near sites
 * first. At each separator above, the query's funnel gives lower bounds for the far side. On the
 * way down that side, they are tightened at each separator that the paths must cross.
 *
 * Vertices are numbered counterclockwise, so what lies beyond a diagonal is an arc of numbers, and
 * "is this behind that?" takes O(1) time:
 *
 *            7 ---- 6 top
 *           /       | \
 *          0  west  |  5         east is the arc from 3 to 6: the edges 3-4, 4-5 and 5-6
 *          |        |  |         west is the arc from 6 to 3
 *          1        |  4
 *           \       | /
 *            2 ---- 3 bottom
 */
#include "nearest/simple/search.h"

#include "nearest/simple/searcher.h"

/* The boundary edges that start at the vertices from `from` up to `to`, which may wrap around. */
typedef struct {
    uint32_t from, to;
} arc;

/* Unsigned subtraction wraps around too, and keeps the cyclic order. */
static inline bool arc_holds(arc beyond, uint32_t edge) {
    return edge - beyond.from < beyond.to - beyond.from;
}

/* A triangle in the arc has at most one corner that starts no edge of it, namely `to`. A triangle
 * outside has at most one that does, namely `from`. */
static inline bool arc_holds_triangle(arc beyond, const uint32_t corner[3]) {
    return arc_holds(beyond, corner[0]) + arc_holds(beyond, corner[1]) +
               arc_holds(beyond, corner[2]) >
           1;
}

/* ---- Down through the separators ------------------------------------------------------------ */

/* Whether the box is clear of the boundary, so that all its sites see each other. Far from the
 * origin the middle is rounded coarsely, so the box is measured from where it came to lie. The
 * rounding that remains is relative, and the raster's margin covers it. */
static bool is_in_clearance(const pn_searcher *search, const pn_box *box) {
    pn_point middle = {(box->low.x + box->high.x) / 2, (box->low.y + box->high.y) / 2};
    pn_point below = pn_minus(middle, box->low);
    pn_point above = pn_minus(box->high, middle);
    double room = pn_clearance_at(&search->query->region->locator.clearance, middle);
    return pn_max(pn_max(below.x, below.y), pn_max(above.x, above.y)) < room;
}

/* Whether the paths to an arc run through the triangle of the latest site, so that its image holds
 * there. That triangle's edges cut off three branches. The paths do if the arc is within one
 * branch, and the query is not in the same. */
static bool latest_leads_to(const pn_searcher *search, arc beyond) {
    const uint32_t *corner = search->paths->mesh->triangles[search->latest.triangle].corner;
    arc branch = {corner[2], corner[0]};
    for (unsigned side = 0; side < 2; side++) {
        arc tried = {corner[side], corner[side + 1]};
        branch = arc_holds(tried, beyond.from) ? tried : branch;
    }
    return !arc_holds_triangle(beyond, corner) && !arc_holds_triangle(branch, search->corners);
}

/* Whether the latest path bends last elsewhere than at the anchor, which is then likely a poor
 * guide. */
static bool is_outdated(const pn_searcher *search, const pn_lower_bounds *known) {
    return search->latest.triangle != PN_NONE &&
           !pn_is_anchor(known, search->path.arrival.last_bend);
}

static void use_latest_path(const pn_searcher *search, pn_lower_bounds *known) {
    pn_point corners[3];
    for (unsigned corner = 0; corner < 3; corner++) {
        corners[corner] = pn_corner_point(search->paths->mesh, search->latest.triangle, corner);
    }
    pn_bounds_use_path(known, search->paths->mesh, search->latest.point, &search->path, corners, 3);
}

/* Measures the path to the end of the separator that is nearer to the sites. That end sees the
 * whole separator, so its image holds for everything beyond. */
static void use_path_to_portal(pn_searcher *search, pn_lower_bounds *known, uint32_t separator,
                               const pn_portal *portal, const pn_box *sites) {
    bool by_top = pn_box_squared_gap(sites, portal->points[PN_TOP]) <
                  pn_box_squared_gap(sites, portal->points[PN_BOTTOM]);
    pn_located foot = {portal->points[by_top],
                       search->paths->decomposition.separators[separator].east_triangle};
    pn_approach path = pn_source_approach(&search->query->source, foot);
    pn_spend(search, 1);
    pn_bounds_use_path(known, search->paths->mesh, foot.point, &path, portal->points, 2);
    pn_bounds_pass_portal(known, search->chart, portal);
}

static void search_piece(pn_searcher *search, const pn_lower_bounds *known, uint32_t index);

/* Tightens the bounds for the far side of a node, by the cheapest means first, and searches there
 * unless that rules it out. NOLINTNEXTLINE(misc-no-recursion): as deep as the decomposition */
static void search_across(pn_searcher *search, pn_lower_bounds known, const pn_site_node *node,
                          arc beyond, uint32_t far) {
    bool is_current = !is_outdated(search, &known);
    if (!is_current && latest_leads_to(search, beyond)) {
        is_current = true;
        use_latest_path(search, &known);
        if (pn_bound_of(search, &known, far) >= pn_cutoff(search)) {
            return;
        }
    }
    pn_portal portal = pn_portal_at(search->paths, node->bottom, node->top);
    pn_bounds_pass_portal(&known, search->chart, &portal);
    double bound = pn_bound_of(search, &known, far);
    const pn_site_node *sites = &search->nodes[far];
    /* A new path costs as much as a site does. It is not worth that for one leaf, or where depth is
     * the best bound, which an image does not improve directly. */
    if (bound < pn_cutoff(search) && !is_current && sites->key != PN_LEAF &&
        bound > pn_depth_bound(&known, sites->least, search->paths->depths.unit)) {
        use_path_to_portal(search, &known, node->threshold, &portal, &sites->box);
        bound = pn_bound_of(search, &known, far);
    }
    if (bound < pn_cutoff(search)) {
        search_piece(search, &known, far);
    }
}

/* Searches a subtree that may compete, and whose piece does not hold the query.
 * NOLINTNEXTLINE(misc-no-recursion): as deep as the decomposition */
static void search_piece(pn_searcher *search, const pn_lower_bounds *known, uint32_t index) {
    const pn_site_node *node = &search->nodes[index];
    if (node->key != PN_BY_RANK || is_in_clearance(search, &node->box)) {
        PN_IN_SPACE(pn_search_convex)(search, *known, index);
        return;
    }
    /* The query is outside the piece, but on one side of this diagonal all the same. Paths to the
     * other side cross it. */
    arc east = {node->bottom, node->top};
    bool from_east = arc_holds_triangle(east, search->corners);
    uint32_t near = node->child[from_east];
    uint32_t far = node->child[!from_east];
    double near_bound = pn_bound_of(search, known, near);
    double far_bound = pn_bound_of(search, known, far);
    /* The far side may only seem nearer, as its bound does not yet know of the separator. */
    if (far_bound < near_bound && near_bound < pn_cutoff(search)) {
        pn_portal portal = pn_portal_at(search->paths, node->bottom, node->top);
        pn_lower_bounds narrowed = *known;
        pn_bounds_pass_portal(&narrowed, search->chart, &portal);
        far_bound = pn_bound_of(search, &narrowed, far);
    }
    bool near_first = near_bound <= far_bound;
    if (near_first && near_bound < pn_cutoff(search)) {
        search_piece(search, known, near);
    }
    if (far_bound < pn_cutoff(search)) {
        search_across(search, *known, node, from_east ? (arc){east.to, east.from} : east, far);
    }
    if (!near_first && near_bound < pn_cutoff(search)) {
        search_piece(search, known, near);
    }
}

/* ---- Up through the separators above the query ---------------------------------------------- */

/* The bounds that the climb has made, each with the arc for which they hold. The first hold
 * everywhere. The others are one for each level, and one for the subtree where the climb starts. */
typedef struct {
    pn_lower_bounds bounds[PN_MAX_LEVELS + 2];
    arc arcs[PN_MAX_LEVELS + 2];
    size_t count;
} climb;

static double distance_to_end(const pn_path_trees *trees, const pn_funnel *funnel, pn_end end) {
    uint32_t node = funnel->next[end] == PN_NONE ? PN_NONE : PN_TREE_ROOT;
    return pn_funnel_length(trees, funnel, (pn_tangent){.node = node, .end = end});
}

/* Searches a subtree on the far side of a separator whose piece holds the query. A funnel is dear,
 * so the bounds of a nearer separator that is in the way get the first try. */
static void search_beyond(pn_searcher *search, climb *passed, uint32_t separator, arc east,
                          uint32_t far) {
    pn_query *query = search->query;
    if (search->nodes[far].key == PN_LEAF && pn_is_adjacent(search, search->nodes[far].triangle)) {
        PN_IN_SPACE(pn_search_convex)
        (search, pn_bounds_from(query->place.point, search->locus), far);
        return;
    }
    /* The offsets cost three square roots, which many queries never need. */
    if (passed->bounds[0].offsets[0] == -INFINITY) {
        pn_bounds_use_landmarks(&passed->bounds[0], search->paths, query->place.triangle);
    }
    arc beyond = query->source.rank > separator ? (arc){east.to, east.from} : east;
    /* Diagonals do not cross, and no earlier one is beyond this. So an earlier arc that holds one
     * edge of this arc holds it all. */
    size_t nearer = passed->count - 1;
    while (nearer > 0 && !arc_holds(passed->arcs[nearer], beyond.from)) {
        nearer--;
    }
    if (passed->bounds[nearer].portal_distance >= pn_cutoff(search) ||
        pn_bound_of(search, &passed->bounds[nearer], far) >= pn_cutoff(search)) {
        return;
    }
    pn_portal portal = pn_portal_at(search->paths, east.from, east.to);
    pn_lower_bounds *known = &passed->bounds[passed->count];
    passed->arcs[passed->count++] = beyond;
    *known = passed->bounds[nearer];
    pn_bounds_pass_portal(known, search->chart, &portal);
    if (pn_bound_of(search, known, far) >= pn_cutoff(search)) {
        return;
    }
    /* Every path across runs through the funnel's apex. The second pass below measures the
     * separator from that new anchor. */
    const pn_funnel *funnel = pn_source_funnel(&query->source, separator);
    pn_path_trees trees = pn_path_trees_of(search->paths, separator);
    pn_bounds_use_anchor(known, search->chart, funnel->apex, funnel->lead);
    pn_bounds_use_portal_ends(known, &portal, distance_to_end(&trees, funnel, PN_BOTTOM),
                              distance_to_end(&trees, funnel, PN_TOP));
    pn_bounds_pass_portal(known, search->chart, &portal);
    if (pn_bound_of(search, known, far) < pn_cutoff(search)) {
        search_piece(search, known, far);
    }
}

/* Most separators above are out of reach even in a straight line. */
static inline bool is_within_reach(const pn_searcher *search, arc east, uint32_t far) {
    pn_node_bounds query = pn_cell_at(&search->locus);
    double reach = pn_cutoff(search) * pn_cutoff(search);
    pn_locus bottom = pn_locus_of(search->chart, search->paths->mesh->vertices[east.from]);
    pn_locus top = pn_locus_of(search->chart, search->paths->mesh->vertices[east.to]);
    pn_node_bounds separator = pn_cell_of_segment(&bottom, &top);
    return pn_squared_cells_gap(&query, &separator) < reach &&
           pn_squared_cells_gap(&query, pn_cell_of(search->tree, far)) < reach;
}

/* Searches the subtree where the climb starts: the query's own triangle, or a piece beside it. The
 * separator before such a piece has no sites on the query's side, so the tree lacks it. */
static void search_first(pn_searcher *search, climb *passed, uint32_t index) {
    const pn_decomposition *decomposition = &search->paths->decomposition;
    const pn_source *source = &search->query->source;
    const pn_site_node *node = &search->nodes[index];
    uint32_t rank =
        node->key == PN_BY_RANK ? node->threshold : decomposition->ranks[node->triangle];
    if (rank == source->rank) {
        PN_IN_SPACE(pn_search_convex)(search, passed->bounds[0], index);
        return;
    }
    uint32_t between = pn_separator_between(decomposition, source->part, source->rank, rank);
    const pn_separator *separator = &decomposition->separators[between];
    arc east = {pn_separator_vertex(decomposition->mesh, separator, PN_BOTTOM),
                pn_separator_vertex(decomposition->mesh, separator, PN_TOP)};
    search_beyond(search, passed, between, east, index);
}

bool PN_IN_SPACE(pn_search)(const pn_site_tree *tree, pn_query *query, uint64_t budget) {
    const pn_region *region = query->region;
    const pn_site_node *nodes = tree->nodes.items;
    uint32_t rank = query->source.rank;
    uint32_t index = tree->roots[query->source.part];
    if (index == PN_NONE) {
        return true;
    }
    pn_searcher search = {.tree = tree,
                          .nodes = nodes,
                          .paths = &region->paths,
                          .query = query,
                          .chart = &region->mesh.chart,
                          .locus = pn_locus_of(&region->mesh.chart, query->place.point),
                          .corners = region->mesh.triangles[query->place.triangle].corner,
                          .clearance = pn_room_at(&region->locator, query->place.point),
                          .last_evaluation =
                              budget == UINT64_MAX ? budget : query->evaluations + budget,
                          .latest.triangle = PN_NONE};
    climb passed;
    passed.bounds[0] = pn_bounds_from(query->place.point, search.locus);
    passed.count = 1;

    /* The tree skips separators with sites on one side only. So the descent may enter a piece that
     * does not hold the query, and then it backs up to the lowest that does. */
    const pn_separator *separators = region->paths.decomposition.separators;
    while (nodes[index].key == PN_BY_RANK) {
        PN_PREFETCH(&region->mesh.vertices[nodes[index].bottom]);
        PN_PREFETCH(&region->mesh.vertices[nodes[index].top]);
        index = nodes[index].child[pn_side_of(nodes[index].threshold, rank)];
    }
    uint32_t above = nodes[index].parent;
    while (above != PN_NONE && !pn_piece_holds(&separators[nodes[above].threshold], rank)) {
        index = above;
        above = nodes[above].parent;
    }
    search_first(&search, &passed, index);
    for (; above != PN_NONE; above = nodes[above].parent) {
        const pn_site_node *node = &nodes[above];
        arc east = {node->bottom, node->top};
        uint32_t far = node->child[pn_other_side(pn_side_of(node->threshold, rank))];
        if (is_within_reach(&search, east, far)) {
            search_beyond(&search, &passed, node->threshold, east, far);
        }
    }
    /* The budget ran out. Any k sites that were found still bound the answer. */
    if (search.has_given_up) {
        pn_shortlist_restart(&query->found, pn_shortlist_reach(&query->found));
        return false;
    }
    return true;
}
