/* What is known about the paths to a subtree's sites is a beam. It gives three lower bounds.
 *
 * Anchor: every path runs through one point, at a known distance.
 * Gate:   every path crosses a separator, which is at least so far away.
 * Image:  take the path to any point x, and pull it straight, keeping its last segment. The query
 *         moves to its image. Geodesic distance is convex, so no point that x sees, and none
 *         beyond a separator through x, is nearer to the query than it is to the image.
 *
 *        query
 *           \
 *            o--o                      image . . . . o------x
 *                \___o------x
 */
#include "search/search.h"

typedef struct {
    pn_point anchor;
    double anchor_distance;
    pn_box gate;
    double gate_distance;
    /* The image is foot + shift. Adding them would lose digits far from the origin. */
    pn_point foot, shift;
} beam;

typedef struct {
    const pn_site_tree *tree;
    pn_query *query;
    uint64_t last_evaluation;
} searcher;

static beam beam_from(pn_point anchor, double distance) {
    return (beam){anchor, distance, {anchor, anchor}, distance, anchor, {0, 0}};
}

static inline double squared_gap_between(const pn_box *a, const pn_box *b) {
    pn_point gap = {pn_max(0, pn_max(a->low.x - b->high.x, b->low.x - a->high.x)),
                    pn_max(0, pn_max(a->low.y - b->high.y, b->low.y - a->high.y))};
    return pn_dot(gap, gap);
}

/* From the origin to the segment between a and b. */
static inline double squared_gap_to_segment(pn_point a, pn_point b) {
    pn_point step = pn_minus(b, a);
    double share = pn_min(1, pn_max(0, -pn_dot(a, step) / pn_dot(step, step)));
    pn_point nearest = {a.x + share * step.x, a.y + share * step.y};
    return pn_dot(nearest, nearest);
}

static inline double lower_bound(const beam *light, const pn_box *box) {
    pn_box shifted = {pn_minus(box->low, light->foot), pn_minus(box->high, light->foot)};
    double by_anchor = light->anchor_distance + sqrt(pn_box_squared_gap(box, light->anchor));
    double by_gate = light->gate_distance + sqrt(squared_gap_between(&light->gate, box));
    double by_image = sqrt(pn_box_squared_gap(&shifted, light->shift));
    return pn_max(by_anchor, pn_max(by_gate, by_image));
}

static inline double subtree_bound(const searcher *search, const beam *light, uint32_t subtree) {
    pn_box box = pn_subtree_box(search->tree, subtree);
    if (++search->query->evaluations > search->last_evaluation) {
        search->query->found.cutoff = 0; /* nothing competes any more, so the walk unwinds */
    }
    return lower_bound(light, &box);
}

static inline bool may_compete(const searcher *search, const beam *light, uint32_t subtree) {
    return subtree_bound(search, light, subtree) < search->query->found.cutoff;
}

static void set_image(beam *light, pn_point foot, pn_arrival arrival) {
    pn_point back = pn_minus(arrival.last_bend, foot);
    double squared_length = pn_dot(back, back);
    double stretch = squared_length > 0 ? arrival.length / sqrt(squared_length) : 0;
    light->foot = foot;
    light->shift = (pn_point){back.x * stretch, back.y * stretch};
}

static void pass_gate(beam *light, pn_point bottom, pn_point top) {
    pn_box gate = pn_box_with((pn_box){bottom, bottom}, top);
    double by_anchor =
        light->anchor_distance +
        sqrt(squared_gap_to_segment(pn_minus(bottom, light->anchor), pn_minus(top, light->anchor)));
    double by_gate = light->gate_distance + sqrt(squared_gap_between(&light->gate, &gate));
    double by_image =
        sqrt(squared_gap_to_segment(pn_minus(pn_minus(bottom, light->foot), light->shift),
                                    pn_minus(pn_minus(top, light->foot), light->shift)));
    light->gate = gate;
    light->gate_distance = pn_max(by_anchor, pn_max(by_gate, by_image));
}

/* Sites of one triangle see each other, so each that is measured gives the image for the rest.
 * NOLINTNEXTLINE(misc-no-recursion): as deep as the site tree */
static void search_triangle(const searcher *search, beam *light, uint32_t subtree) {
    while (!pn_is_leaf(subtree)) {
        const uint32_t *child = search->tree->nodes.items[subtree].child;
        const double bounds[2] = {subtree_bound(search, light, child[0]),
                                  subtree_bound(search, light, child[1])};
        size_t near = bounds[1] < bounds[0];
        if (bounds[near] >= search->query->found.cutoff) {
            return;
        }
        search_triangle(search, light, child[near]);
        subtree = child[1 - near];
        if (bounds[1 - near] >= search->query->found.cutoff ||
            !may_compete(search, light, subtree)) {
            return;
        }
    }
    uint32_t slot = pn_leaf_slot(subtree);
    set_image(light, search->query->sites[slot].point, pn_query_try(search->query, slot));
}

/* Vertices are numbered counterclockwise, so those on the east lie between bottom and top. */
static pn_side side_of_triangle(const pn_triangle *triangle, uint32_t bottom, uint32_t top) {
    uint32_t east_count = top - bottom - 1;
    bool is_east = triangle->corner[0] - bottom - 1 < east_count ||
                   triangle->corner[1] - bottom - 1 < east_count ||
                   triangle->corner[2] - bottom - 1 < east_count;
    return is_east ? PN_EAST : PN_WEST;
}

/* Searches a subtree that may compete, and whose piece does not hold the query.
 * NOLINTNEXTLINE(misc-no-recursion): as deep as the decomposition */
static void search_piece(const searcher *search, beam light, uint32_t subtree) {
    pn_query *query = search->query;
    const pn_mesh *mesh = &query->region->mesh;
    const pn_site_node *nodes = search->tree->nodes.items;
    while (!pn_is_leaf(subtree) && nodes[subtree].key == PN_BY_RANK) {
        const pn_site_node *node = &nodes[subtree];
        const pn_separator *separator =
            &query->region->paths.decomposition.separators[node->threshold];
        uint32_t bottom = pn_separator_vertex(mesh, separator, PN_BOTTOM);
        uint32_t top = pn_separator_vertex(mesh, separator, PN_TOP);
        pn_side near = side_of_triangle(&mesh->triangles[query->place.triangle], bottom, top);
        if (may_compete(search, &light, node->child[near])) {
            search_piece(search, light, node->child[near]);
        }
        subtree = node->child[pn_other_side(near)];
        pass_gate(&light, mesh->vertices[bottom], mesh->vertices[top]);
        if (!may_compete(search, &light, subtree)) {
            return;
        }
        if (!pn_is_leaf(subtree)) {
            pn_located foot = {mesh->vertices[bottom], separator->east_triangle};
            query->evaluations++;
            set_image(&light, foot.point, pn_source_reach(&query->source, foot));
            pass_gate(&light, mesh->vertices[bottom], mesh->vertices[top]);
            if (!may_compete(search, &light, subtree)) {
                return;
            }
        }
    }
    search_triangle(search, &light, subtree);
}

/* Searches the far side of a separator whose piece holds the query. */
static void search_beyond(const searcher *search, const pn_site_node *node) {
    pn_query *query = search->query;
    pn_point point = query->place.point;
    uint32_t far = node->child[pn_other_side(pn_side_of(node->threshold, query->source.rank))];
    double squared_cutoff = query->found.cutoff * query->found.cutoff;
    pn_box box = pn_subtree_box(search->tree, far);
    if (pn_box_squared_gap(&box, point) >= squared_cutoff) {
        return;
    }
    pn_gate gate = pn_gate_at(&query->region->paths, node->threshold);
    pn_point bottom = pn_gate_point(&gate, PN_BOTTOM, PN_TREE_ROOT);
    pn_point top = pn_gate_point(&gate, PN_TOP, PN_TREE_ROOT);
    if (squared_gap_to_segment(pn_minus(bottom, point), pn_minus(top, point)) >= squared_cutoff) {
        return;
    }
    const pn_funnel *funnel = pn_source_funnel(&query->source, node->threshold);
    beam light = beam_from(funnel->apex, funnel->lead);
    pass_gate(&light, bottom, top);
    if (lower_bound(&light, &box) < query->found.cutoff) {
        search_piece(search, light, far);
    }
}

bool pn_search(const pn_site_tree *tree, pn_query *query, uint64_t budget) {
    const searcher search = {tree, query,
                             budget == UINT64_MAX ? budget : query->evaluations + budget};
    const pn_separator *separators = query->region->paths.decomposition.separators;
    const pn_site_node *above[PN_MAX_LEVELS];
    size_t above_count = 0;
    uint32_t rank = query->source.rank;
    uint32_t subtree = tree->roots[query->source.part];
    if (subtree == PN_NONE) {
        return true;
    }
    while (!pn_is_leaf(subtree)) {
        const pn_site_node *node = &tree->nodes.items[subtree];
        if (node->key != PN_BY_RANK || !pn_piece_holds(&separators[node->threshold], rank)) {
            break;
        }
        above[above_count++] = node;
        subtree = node->child[pn_side_of(node->threshold, rank)];
    }
    beam light = beam_from(query->place.point, 0);
    if (may_compete(&search, &light, subtree)) {
        search_piece(&search, light, subtree);
    }
    while (above_count > 0) {
        search_beyond(&search, above[--above_count]);
    }
    if (query->evaluations > search.last_evaluation) {
        pn_shortlist_restart(&query->found, pn_shortlist_reach(&query->found));
        return false;
    }
    return true;
}
