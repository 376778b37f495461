/* The shortest path between two points, by A* over the nodes, with an expansion along each. */
#include "visibility/frontier.h"
#include "visibility/methods.h"

typedef struct {
    const pn_visibility_graph *graph;
    pn_viewpoint from, to;
    pn_frontier frontier;
    /* The candidates of `to`, by the node that a path leaves them on. They stay unchecked until a
     * path arrives. The note is the candidate. */
    pn_distance_map last_legs;
    double length; /* of the best path so far */
    uint32_t last_node;
} astar;

static double length_to(const astar *search, pn_viewpoint end, uint32_t node) {
    const pn_boundary *boundary = search->graph->boundary;
    return pn_leg_length(boundary, end.point, pn_node_point(boundary, node));
}

static void reach(astar *search, pn_reached path) {
    /* Rounded legs may add up to a little less than the straight line, and the margin covers it. */
    const pn_boundary *boundary = search->graph->boundary;
    double rest = pn_least_length(&boundary->mesh->chart, length_to(search, search->to, path.item));
    double key = path.distance + rest - boundary->margin;
    if (key < search->length) {
        pn_frontier_reach(&search->frontier, path, key);
    }
}

static void take_both_ends(astar *search, const pn_candidates *first, const pn_candidates *last) {
    for (size_t index = 0; index < last->count; index++) {
        uint32_t node = pn_candidate_node(last->items[index]);
        pn_distance_map_lower(&search->last_legs,
                              (pn_reached){length_to(search, search->to, node), pn_reverse(node),
                                           last->items[index]});
    }
    for (size_t index = 0; index < first->count; index++) {
        uint32_t node = pn_candidate_node(first->items[index]);
        if (pn_candidate_holds(search->graph->boundary, search->from, first->items[index])) {
            reach(search, (pn_reached){length_to(search, search->from, node), node, PN_NO_NODE});
        }
    }
}

static void run(astar *search) {
    pn_reached path;
    while (pn_frontier_next(&search->frontier, search->length, &path)) {
        const pn_reached *last = pn_distance_map_find(&search->last_legs, path.item);
        if (last && path.distance + last->distance < search->length &&
            pn_candidate_holds(search->graph->boundary, search->to, last->note)) {
            search->length = path.distance + last->distance;
            search->last_node = path.item;
        }
        /* Even then, rounded legs that run beside the last one may add up to less than it. */
        uint16_t angle = pn_frontier_angle(&search->frontier, path, search->from.point);
        pn_legs legs = pn_legs_onward(search->graph, path.item, angle, &search->frontier.buffer);
        for (const pn_leg *leg = legs.items; leg < legs.items + legs.count; leg++) {
            reach(search, (pn_reached){path.distance + leg->length, leg->node, path.item});
        }
    }
}

static void trace(const astar *search, pn_polyline *backward) {
    PN_SCRATCH_PUSH(*backward, search->to);
    for (uint32_t node = search->last_node; node != PN_NO_NODE;
         node = pn_frontier_before(&search->frontier, node)) {
        PN_SCRATCH_PUSH(*backward,
                        pn_vertex_viewpoint(search->graph->boundary, pn_node_vertex(node)));
    }
    PN_SCRATCH_PUSH(*backward, search->from);
}

bool pn_astar(const pn_visibility *visibility, const pn_path_end *from, const pn_path_end *to,
              double *distance, pn_polyline *backward) {
    astar search;
    search.graph = &visibility->graph;
    search.from = from->viewpoint;
    search.to = to->viewpoint;
    search.length = *distance;
    search.last_node = PN_NO_NODE;
    pn_frontier_start(&search.frontier, &visibility->boundary);
    pn_distance_map_start(&search.last_legs);
    take_both_ends(&search, &from->candidates, &to->candidates);
    run(&search);
    *distance = search.length;
    if (backward && search.last_node != PN_NO_NODE) {
        trace(&search, backward);
    }
    /* The expansions from the two ends took about ten steps for each leg. */
    pn_visibility_charge(visibility, search.frontier.buffer.steps +
                                         10 * (from->candidates.count + to->candidates.count));
    PN_SCRATCH_END(search.last_legs);
    return pn_frontier_end(&search.frontier) && !search.last_legs.failed;
}
