#include "nearest/holes/graph_search.h"

#include "nearest/holes/site_scan.h"
#include "visibility/frontier.h"

/* A site may be reached by several paths. A list up to this long is scanned for it each time, and a
 * longer one has a hash table. This only affects speed. */
enum { SHORT_LIST = 32 };

typedef struct {
    pn_site_scan scan;       /* its eye is the query, or the node that is being expanded */
    const pn_extent *extent; /* holds the sites that are sought */
    const pn_field *field;
    const pn_boundary *boundary;
    pn_query *query;
    pn_reached path; /* to the eye; its item is PN_NO_NODE at the query */
    uint16_t angle;  /* the most with which it may go on */
    pn_frontier frontier;
    pn_distance_map met; /* by slot, for a longer list */
} searcher;

static void update_range(searcher *work) {
    work->scan.so_far = work->path.distance;
    work->scan.bends = work->path.item != PN_NO_NODE;
    pn_site_scan_limit(&work->scan, work->query->found.cutoff);
}

static void offer(pn_site_scan *scan, uint32_t slot, double distance) {
    searcher *work = (searcher *)scan;
    pn_query *query = work->query;
    if (query->found.k <= SHORT_LIST) {
        pn_shortlist_offer_again(&query->found, (pn_neighbor){query->sites[slot].id, distance});
    } else {
        size_t known = work->met.count;
        pn_distance_map_lower(&work->met, (pn_reached){distance, slot, 0});
        if (work->met.count > known) {
            pn_query_offer(query, slot, distance);
        }
    }
    query->evaluations++;
    update_range(work);
}

/* A long list has heard only of the first path to each site, which gave a cutoff that is too high
 * at worst. It is filled again with the shortest. */
static void offer_shortest_paths(searcher *work) {
    pn_shortlist_restart(&work->query->found, pn_shortlist_reach(&work->query->found));
    for (size_t index = 0; index < work->met.capacity; index++) {
        pn_reached site = work->met.items[index];
        if (site.item != PN_NONE) {
            pn_query_offer(work->query, site.item, site.distance);
        }
    }
}

static double gap_to_sites(const searcher *work, pn_point point) {
    return pn_extent_gap(&work->boundary->mesh->chart, work->extent, point);
}

static void take_leg(searcher *work, uint32_t node, double length) {
    double distance = work->path.distance + length;
    /* Both are lower bounds on the rest of the path, as A* needs. Rounded legs may add up to a
     * little less than a straight line, which the margin covers. */
    double key = distance + (work->field ? work->field->remaining[node]
                                         : gap_to_sites(work, pn_node_point(work->boundary, node)) -
                                               work->boundary->margin);
    if (key < work->query->found.cutoff) {
        pn_frontier_reach(&work->frontier, (pn_reached){distance, node, work->path.item}, key);
    }
}

/* Offers the sites at a vertex, and takes the leg to it if a taut path can go on from there. */
static void scan_and_pass_vertex(pn_visitor *visitor, uint32_t vertex) {
    searcher *work = (searcher *)visitor;
    const pn_boundary *boundary = work->boundary;
    pn_scan_vertex(visitor, vertex);
    pn_point point = boundary->mesh->vertices[vertex];
    double length = pn_leg_length(boundary, work->scan.eye, point);
    uint32_t node =
        length <= visitor->range ? pn_tangent_node(boundary, work->scan.eye, vertex) : PN_NONE;
    if (node != PN_NONE && (work->path.item == PN_NO_NODE ||
                            pn_angle_of(boundary, work->path.item, point) <= work->angle)) {
        take_leg(work, node, length);
    }
}

/* From now on, expansions are only for sites, and legs come from the graph. */
static void focus_on_sites(searcher *work) {
    work->scan.visitor.meet = pn_scan_vertex;
    work->scan.visitor.focus = work->extent;
}

static bool expand_from_query(searcher *work, pn_viewpoint from) {
    update_range(work);
    /* An expansion does not report the vertex that it starts from. */
    if (from.vertex != PN_NONE) {
        pn_scan_vertex(&work->scan.visitor, from.vertex);
    }
    return pn_expand_around(work->boundary, from, &work->scan.visitor);
}

static bool take_first_legs(searcher *work, pn_viewpoint from) {
    pn_candidates candidates;
    PN_SCRATCH_START(candidates);
    pn_candidates_from(&work->query->region->visibility.graph, from, &candidates);
    for (size_t index = 0; index < candidates.count; index++) {
        uint32_t node = pn_candidate_node(candidates.items[index]);
        if (pn_candidate_holds(work->boundary, from, candidates.items[index])) {
            take_leg(
                work, node,
                pn_leg_length(work->boundary, from.point, pn_node_point(work->boundary, node)));
        }
    }
    PN_SCRATCH_END(candidates);
    return !candidates.failed;
}

static bool expand_node(searcher *work) {
    const pn_visibility_graph *graph = &work->query->region->visibility.graph;
    uint32_t node = work->path.item;
    work->scan.eye = pn_node_point(work->boundary, node);
    work->angle = pn_frontier_angle(&work->frontier, work->path, work->query->place.point);
    update_range(work);
    /* One expansion may find both the sites and the legs. With a field, it is needed only if some
     * site is within range by a single leg. */
    if (!work->scan.visitor.focus) {
        return pn_expand_along(work->boundary, node, &work->scan.visitor);
    }
    bool complete = (work->field && work->field->in_sight[node] > work->scan.visitor.range) ||
                    pn_expand_along(work->boundary, node, &work->scan.visitor);
    pn_legs legs = pn_legs_onward(graph, node, work->angle, &work->frontier.buffer);
    for (size_t index = 0; index < legs.count; index++) {
        take_leg(work, legs.items[index].node, legs.items[index].length);
    }
    return complete;
}

static void start_searcher(searcher *work, const pn_graph_search *search) {
    work->scan =
        (pn_site_scan){.visitor = {.enter = pn_scan_triangle, .meet = scan_and_pass_vertex},
                       .tree = search->tree,
                       .find = offer};
    work->extent = search->field ? &search->field->extent : search->extent;
    work->field = search->field;
    work->boundary = &search->query->region->visibility.boundary;
    work->query = search->query;
    work->scan.eye = search->from.point;
    work->path = (pn_reached){.item = PN_NO_NODE};
    pn_frontier_start(&work->frontier, work->boundary);
    pn_distance_map_start(&work->met);
}

static pn_status end_searcher(searcher *work, pn_graph_search *search, bool complete) {
    if (work->met.count > 0) {
        offer_shortest_paths(work);
    }
    search->steps += work->scan.visitor.steps + work->frontier.buffer.steps;
    PN_SCRATCH_END(work->met);
    return pn_frontier_end(&work->frontier) && complete && !work->met.failed ? PN_OK : PN_NO_MEMORY;
}

pn_status pn_graph_search_all(pn_graph_search *search) {
    searcher work;
    start_searcher(&work, search);
    /* Among the sites an expansion soon meets the cutoff, and finds the first legs as it goes. From
     * outside their box it would spread widely, so it is aimed at the box, and the legs come from
     * the views. */
    bool is_outside_box = (work.field || search->query->region->visibility.graph.leg_starts) &&
                          gap_to_sites(&work, work.scan.eye) > 0;
    if (is_outside_box) {
        focus_on_sites(&work);
    }
    bool complete = expand_from_query(&work, search->from) &&
                    (!is_outside_box || take_first_legs(&work, search->from));
    if (work.field) {
        focus_on_sites(&work);
    }
    while (complete && pn_frontier_next(&work.frontier, work.query->found.cutoff, &work.path)) {
        complete = expand_node(&work);
    }
    return end_searcher(&work, search, complete);
}

void pn_graph_search_candidates(const pn_graph_search *search, bool is_near,
                                pn_candidates *candidates) {
    const pn_visibility *visibility = &search->query->region->visibility;
    if (is_near) {
        pn_candidates_near(&visibility->boundary, search->from,
                           search->query->found.cutoff + visibility->boundary.margin, candidates);
    } else {
        pn_candidates_from(&visibility->graph, search->from, candidates);
    }
}

pn_status pn_graph_search_visible(pn_graph_search *search) {
    searcher work;
    start_searcher(&work, search);
    focus_on_sites(&work);
    pn_site_scan_aim(&work.scan, work.field);
    return end_searcher(&work, search, expand_from_query(&work, search->from));
}
