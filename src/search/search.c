/* The walk starts at the query's own place in the tree, and climbs. At each separator above, the
 * query's funnel gives a beam for the far side, and the beam narrows at each separator on the way
 * down.
 *
 * Vertices are numbered counterclockwise, so what lies beyond a diagonal is an arc of numbers. */
#include "search/search.h"

#include "search/beam.h"

/* The boundary edges that start at the vertices from `from` up to `to`, which may wrap around. */
typedef struct {
    uint32_t from, to;
} arc;

static inline bool arc_holds(arc beyond, uint32_t edge) {
    return edge - beyond.from < beyond.to - beyond.from;
}

/* Two or three of a triangle's corners start edges of an arc only if the triangle lies in it. */
static inline bool arc_holds_triangle(arc beyond, const uint32_t corner[3]) {
    return arc_holds(beyond, corner[0]) + arc_holds(beyond, corner[1]) +
               arc_holds(beyond, corner[2]) >
           1;
}

typedef struct {
    const pn_site_tree *tree;
    const pn_site_node *nodes;
    const pn_paths *paths;
    pn_query *query;
    const uint32_t *corners; /* of the query's triangle */
    double clearance;
    uint64_t last_evaluation;
    pn_located latest; /* the site measured last; its triangle is PN_NONE before the first */
    pn_approach path;  /* to it */
} searcher;

static inline double cutoff_of(const searcher *search) { return search->query->found.cutoff; }

static inline void spend(searcher *search, uint64_t evaluations) {
    search->query->evaluations += evaluations;
    if (search->query->evaluations > search->last_evaluation) {
        search->query->found.cutoff = 0; /* nothing competes any more, so the walk unwinds */
    }
}

static inline double bound_of(searcher *search, const pn_beam *beam, uint32_t index) {
    const pn_site_node *node = &search->nodes[index];
    spend(search, 1);
    return pn_max(pn_beam_bound(beam, &node->box),
                  pn_depth_bound(beam, node->least, search->paths->depths.unit));
}

/* ---- Sites that see each other: each that is measured gives the image for the rest ---------- */

static void measure(searcher *search, uint32_t slot) {
    pn_query *query = search->query;
    pn_point point = query->place.point;
    search->latest = pn_site_place(&query->sites[slot]);
    search->path = (pn_approach){{pn_length(point, search->latest.point), point}, point};
    if (search->path.arrival.length >= search->clearance) {
        search->path = pn_source_approach(&query->source, search->latest);
    }
    spend(search, 1);
    pn_query_offer(query, slot, search->path.arrival.length);
}

/* `hull` is the box of all the sites for which the beam is used. True if the beam has changed. */
static bool search_leaf(searcher *search, pn_beam *beam, const pn_site_node *leaf,
                        const pn_box *hull) {
    const pn_point corners[4] = {
        hull->low, hull->high, {hull->low.x, hull->high.y}, {hull->high.x, hull->low.y}};
    bool is_news = false;
    const pn_site *sites = search->query->sites;
    uint32_t slots[PN_LEAF_SITES];
    double bounds[PN_LEAF_SITES];
    size_t count = 0;
    for (uint32_t slot = leaf->first_slot; slot != PN_NONE;
         slot = search->tree->links.items[slot].next) {
        slots[count] = slot;
        bounds[count] = pn_beam_point_bound(beam, &sites[slot].point);
        count += bounds[count] < cutoff_of(search);
    }
    spend(search, leaf->count);
    while (count > 0) {
        size_t best = 0;
        for (size_t index = 1; index < count; index++) {
            best = bounds[index] < bounds[best] ? index : best;
        }
        measure(search, slots[best]);
        bool bends = !pn_same_point(search->path.arrival.last_bend, beam->anchor);
        if (bends) {
            pn_beam_aim(beam, search->latest.point, &search->path, corners, 4);
        }
        is_news |= bends;
        bounds[best] = INFINITY;
        size_t kept = 0;
        for (size_t index = 0; index < count; index++) {
            double anew = bends ? pn_beam_point_bound(beam, &sites[slots[index]].point) : 0;
            slots[kept] = slots[index];
            bounds[kept] = pn_max(bounds[index], anew);
            kept += bounds[kept] < cutoff_of(search);
        }
        count = kept;
    }
    return is_news;
}

typedef struct {
    double bound;
    uint32_t index;
} prospect;

/* Bounds the waiting subtrees afresh, and puts the most promising last. */
static void reorder(searcher *search, const pn_beam *beam, prospect *waiting, size_t count) {
    for (size_t sorted = 0; sorted < count; sorted++) {
        prospect next = waiting[sorted];
        if (next.bound < cutoff_of(search)) {
            next.bound = pn_max(next.bound, bound_of(search, beam, next.index));
        }
        size_t hole = sorted;
        for (; hole > 0 && waiting[hole - 1].bound < next.bound; hole--) {
            waiting[hole] = waiting[hole - 1];
        }
        waiting[hole] = next;
    }
}

/* A leaf may show that the paths come from elsewhere, which changes the order. */
static void search_convex(searcher *search, pn_beam beam, uint32_t index) {
    prospect waiting[2 * PN_TREE_HEIGHT];
    size_t count = 0;
    const pn_box *hull = &search->nodes[index].box;
    for (;;) {
        const pn_site_node *node = &search->nodes[index];
        if (node->key == PN_LEAF) {
            if (search_leaf(search, &beam, node, hull)) {
                reorder(search, &beam, waiting, count);
            }
        } else {
            const double bounds[2] = {bound_of(search, &beam, node->child[0]),
                                      bound_of(search, &beam, node->child[1])};
            size_t near = bounds[1] < bounds[0];
            waiting[count] = (prospect){bounds[1 - near], node->child[1 - near]};
            count += bounds[1 - near] < cutoff_of(search);
            if (bounds[near] < cutoff_of(search)) {
                index = node->child[near];
                continue;
            }
        }
        do {
            if (count == 0) {
                return;
            }
            index = waiting[--count].index;
        } while (waiting[count].bound >= cutoff_of(search));
    }
}

static bool is_offshore(const searcher *search, const pn_box *box) {
    pn_point half = {(box->high.x - box->low.x) / 2, (box->high.y - box->low.y) / 2};
    pn_point middle = {box->low.x + half.x, box->low.y + half.y};
    double room = pn_clearance_at(&search->query->region->locator.clearance, middle);
    return pn_max(half.x, half.y) < 0.99 * room;
}

/* ---- Down through the separators ------------------------------------------------------------ */

/* Whether the paths to an arc run through the triangle of the latest site. */
static bool image_leads_to(const searcher *search, arc beyond) {
    const uint32_t *corner = search->paths->mesh->triangles[search->latest.triangle].corner;
    arc branch = {corner[2], corner[0]};
    for (unsigned side = 0; side < 2; side++) {
        arc tried = {corner[side], corner[side + 1]};
        branch = arc_holds(tried, beyond.from) ? tried : branch;
    }
    return !arc_holds_triangle(beyond, corner) && !arc_holds_triangle(branch, search->corners);
}

/* Whether the latest path bends after the beam's anchor, which is then a poor guide. */
static bool is_outdated(const searcher *search, const pn_beam *beam) {
    return search->latest.triangle != PN_NONE &&
           !pn_same_point(search->path.arrival.last_bend, beam->anchor);
}

static void aim_through_latest(const searcher *search, pn_beam *beam) {
    pn_point corners[3];
    for (unsigned corner = 0; corner < 3; corner++) {
        corners[corner] = pn_corner_point(search->paths->mesh, search->latest.triangle, corner);
    }
    pn_beam_aim(beam, search->latest.point, &search->path, corners, 3);
}

/* Measures the way to the end of the separator that is nearer to the sites. */
static void aim_through_gate(searcher *search, pn_beam *beam, uint32_t separator,
                             const pn_threshold *gate, const pn_box *sites) {
    bool by_top = pn_box_squared_gap(sites, gate->ends[PN_TOP]) <
                  pn_box_squared_gap(sites, gate->ends[PN_BOTTOM]);
    pn_located foot = {gate->ends[by_top],
                       search->paths->decomposition.separators[separator].east_triangle};
    pn_approach path = pn_source_approach(&search->query->source, foot);
    spend(search, 1);
    pn_beam_aim(beam, foot.point, &path, gate->ends, 2);
    pn_beam_pass(beam, gate);
}

static void search_piece(searcher *search, const pn_beam *beam, uint32_t index);

/* Narrows the beam for the far side of a node, by the cheapest means first, and searches there
 * unless that rules it out. NOLINTNEXTLINE(misc-no-recursion): as deep as the decomposition */
static void search_across(searcher *search, pn_beam beam, const pn_site_node *node, arc beyond,
                          uint32_t far) {
    bool is_aimed = !is_outdated(search, &beam);
    if (!is_aimed && image_leads_to(search, beyond)) {
        is_aimed = true;
        aim_through_latest(search, &beam);
        if (bound_of(search, &beam, far) >= cutoff_of(search)) {
            return;
        }
    }
    pn_threshold gate = pn_threshold_at(search->paths, node->bottom, node->top);
    pn_beam_pass(&beam, &gate);
    double bound = bound_of(search, &beam, far);
    if (bound < cutoff_of(search) && !is_aimed && search->nodes[far].key != PN_LEAF) {
        aim_through_gate(search, &beam, node->threshold, &gate, &search->nodes[far].box);
        bound = bound_of(search, &beam, far);
    }
    if (bound < cutoff_of(search)) {
        search_piece(search, &beam, far);
    }
}

/* Searches a subtree that may compete, and whose piece does not hold the query.
 * NOLINTNEXTLINE(misc-no-recursion): as deep as the decomposition */
static void search_piece(searcher *search, const pn_beam *beam, uint32_t index) {
    const pn_site_node *node = &search->nodes[index];
    if (node->key != PN_BY_RANK || is_offshore(search, &node->box)) {
        search_convex(search, *beam, index);
        return;
    }
    arc east = {node->bottom, node->top};
    bool from_east = arc_holds_triangle(east, search->corners);
    uint32_t near = node->child[from_east];
    uint32_t far = node->child[!from_east];
    double near_bound = bound_of(search, beam, near);
    double far_bound = bound_of(search, beam, far);
    if (far_bound < near_bound && near_bound < cutoff_of(search)) {
        pn_threshold gate = pn_threshold_at(search->paths, node->bottom, node->top);
        pn_beam narrowed = *beam;
        pn_beam_pass(&narrowed, &gate);
        far_bound = bound_of(search, &narrowed, far);
    }
    bool near_first = near_bound <= far_bound;
    if (near_first && near_bound < cutoff_of(search)) {
        search_piece(search, beam, near);
    }
    if (far_bound < cutoff_of(search)) {
        search_across(search, *beam, node, from_east ? (arc){east.to, east.from} : east, far);
    }
    if (!near_first && near_bound < cutoff_of(search)) {
        search_piece(search, beam, near);
    }
}

/* ---- Up through the separators above the query ---------------------------------------------- */

/* The beams so far, each with the arc for which it holds. The first holds everywhere. */
typedef struct {
    pn_beam beams[PN_MAX_LEVELS + 2];
    arc arcs[PN_MAX_LEVELS + 2];
    size_t count;
} horizon;

static double distance_to_end(const pn_gate *trees, const pn_funnel *funnel, pn_end end) {
    uint32_t node = funnel->next[end] == PN_NONE ? PN_NONE : PN_TREE_ROOT;
    return pn_funnel_length(trees, funnel, (pn_tangent){.node = node, .end = end});
}

/* Searches a subtree on the far side of a separator whose piece holds the query. A funnel is dear,
 * so the beam of a nearer separator that is in the way gets the first try. */
static void search_beyond(searcher *search, horizon *seen, uint32_t separator, arc east,
                          uint32_t far) {
    pn_query *query = search->query;
    if (seen->beams[0].offsets[0] == -INFINITY) {
        pn_beam_sound(&seen->beams[0], search->paths, query->place.triangle);
    }
    arc beyond = query->source.rank > separator ? (arc){east.to, east.from} : east;
    size_t nearer = seen->count - 1;
    while (nearer > 0 && !arc_holds(seen->arcs[nearer], beyond.from)) {
        nearer--;
    }
    if (seen->beams[nearer].gate_distance >= cutoff_of(search) ||
        bound_of(search, &seen->beams[nearer], far) >= cutoff_of(search)) {
        return;
    }
    pn_threshold gate = pn_threshold_at(search->paths, east.from, east.to);
    pn_beam *beam = &seen->beams[seen->count];
    seen->arcs[seen->count++] = beyond;
    *beam = seen->beams[nearer];
    pn_beam_pass(beam, &gate);
    if (bound_of(search, beam, far) >= cutoff_of(search)) {
        return;
    }
    const pn_funnel *funnel = pn_source_funnel(&query->source, separator);
    pn_gate trees = pn_gate_at(search->paths, separator);
    beam->anchor = funnel->apex;
    beam->anchor_distance = funnel->lead;
    pn_beam_focus(beam, &gate, distance_to_end(&trees, funnel, PN_BOTTOM),
                  distance_to_end(&trees, funnel, PN_TOP));
    pn_beam_pass(beam, &gate);
    if (bound_of(search, beam, far) < cutoff_of(search)) {
        search_piece(search, beam, far);
    }
}

/* Most separators above are out of reach even in a straight line. */
static inline bool is_within_reach(const searcher *search, arc east, uint32_t far) {
    const pn_point *point = &search->query->place.point;
    pn_pair query = pn_pair_at(point);
    pn_pair bottom = pn_pair_at(&search->paths->mesh->vertices[east.from]);
    pn_pair top = pn_pair_at(&search->paths->mesh->vertices[east.to]);
    return pn_pair_squared_gap(pn_pair_min(bottom, top), pn_pair_max(bottom, top), query, query) <
               cutoff_of(search) * cutoff_of(search) &&
           pn_boxes_gap(point, point, &search->nodes[far].box) < cutoff_of(search);
}

/* The subtree where the query's way down ends: its own triangle, or a piece beside it. */
static void search_first(searcher *search, horizon *seen, uint32_t index) {
    const pn_decomposition *decomposition = &search->paths->decomposition;
    const pn_source *source = &search->query->source;
    const pn_site_node *node = &search->nodes[index];
    uint32_t rank =
        node->key == PN_BY_RANK ? node->threshold : decomposition->ranks[node->triangle];
    if (rank == source->rank) {
        search_convex(search, seen->beams[0], index);
        return;
    }
    uint32_t between = pn_separator_between(decomposition, source->part, source->rank, rank);
    const pn_separator *separator = &decomposition->separators[between];
    arc east = {pn_separator_vertex(decomposition->mesh, separator, PN_BOTTOM),
                pn_separator_vertex(decomposition->mesh, separator, PN_TOP)};
    search_beyond(search, seen, between, east, index);
}

bool pn_search(const pn_site_tree *tree, pn_query *query, uint64_t budget) {
    const pn_region *region = query->region;
    const pn_site_node *nodes = tree->nodes.items;
    uint32_t rank = query->source.rank;
    uint32_t index = tree->roots[query->source.part];
    if (index == PN_NONE) {
        return true;
    }
    searcher search = {.tree = tree,
                       .nodes = nodes,
                       .paths = &region->paths,
                       .query = query,
                       .corners = region->mesh.triangles[query->place.triangle].corner,
                       .clearance = pn_clearance_at(&region->locator.clearance, query->place.point),
                       .last_evaluation =
                           budget == UINT64_MAX ? budget : query->evaluations + budget,
                       .latest.triangle = PN_NONE};
    horizon seen;
    seen.beams[0] = pn_beam_from(query->place.point);
    seen.count = 1;

    /* The way down may leave the pieces that hold the query; then it backs up. */
    const pn_separator *separators = region->paths.decomposition.separators;
    while (nodes[index].key == PN_BY_RANK) {
        index = nodes[index].child[pn_side_of(nodes[index].threshold, rank)];
    }
    uint32_t above = nodes[index].parent;
    while (above != PN_NONE && !pn_piece_holds(&separators[nodes[above].threshold], rank)) {
        index = above;
        above = nodes[above].parent;
    }
    search_first(&search, &seen, index);
    for (; above != PN_NONE; above = nodes[above].parent) {
        const pn_site_node *node = &nodes[above];
        arc east = {node->bottom, node->top};
        uint32_t far = node->child[pn_other_side(pn_side_of(node->threshold, rank))];
        if (is_within_reach(&search, east, far)) {
            search_beyond(&search, &seen, node->threshold, east, far);
        }
    }
    if (query->evaluations > search.last_evaluation) {
        pn_shortlist_restart(&query->found, pn_shortlist_reach(&query->found));
        return false;
    }
    return true;
}
