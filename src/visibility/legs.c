/* Listing legs, from the graph's tables or by triangular expansion. */
#include "visibility/graph.h"

typedef struct {
    pn_visitor visitor;
    const pn_boundary *boundary;
    pn_leg_buffer *buffer;
    uint32_t node;
    uint16_t angle;
} leg_finder;

static void note_onward_leg(pn_visitor *visitor, uint32_t vertex) {
    leg_finder *finder = (leg_finder *)visitor;
    pn_leg leg;
    if (pn_leg_between(finder->boundary, finder->node, vertex, &leg) &&
        leg.angle <= finder->angle) {
        PN_SCRATCH_PUSH(finder->buffer->legs, leg);
    }
}

pn_legs pn_legs_onward(const pn_visibility_graph *graph, uint32_t node, uint16_t angle,
                       pn_leg_buffer *buffer) {
    if (graph->leg_starts) {
        pn_legs legs = pn_stored_legs(graph, node);
        while (legs.count > 0 && legs.items[legs.count - 1].angle > angle) {
            legs.count--;
        }
        buffer->steps += 2 + legs.count / 2;
        return legs;
    }
    buffer->legs.count = 0;
    leg_finder finder = {.visitor = {.meet = note_onward_leg, .range = INFINITY},
                         .boundary = graph->boundary,
                         .buffer = buffer,
                         .node = node,
                         .angle = angle};
    bool complete = pn_expand_along(graph->boundary, node, &finder.visitor);
    buffer->legs.failed |= !complete;
    buffer->steps += finder.visitor.steps;
    return (pn_legs){buffer->legs.items, buffer->legs.count};
}

typedef struct {
    pn_visitor visitor;
    const pn_boundary *boundary;
    pn_point eye;
    pn_candidates *candidates;
    const pn_views *views;
} candidate_finder;

static void note_candidate(pn_visitor *visitor, uint32_t vertex) {
    candidate_finder *finder = (candidate_finder *)visitor;
    uint32_t node = pn_tangent_node(finder->boundary, finder->eye, vertex);
    if (node != PN_NONE) {
        PN_SCRATCH_PUSH(*finder->candidates, pn_candidate(node, false));
    }
}

static bool scan_views(pn_visitor *visitor, const pn_window *window) {
    candidate_finder *finder = (candidate_finder *)visitor;
    pn_views_scan(finder->views, finder->boundary->mesh, finder->eye, window, finder->candidates);
    return false;
}

void pn_candidates_near(const pn_boundary *boundary, pn_viewpoint from, double range,
                        pn_candidates *candidates) {
    candidate_finder finder = {
        {.meet = note_candidate, .range = range}, boundary, from.point, candidates, NULL};
    bool complete = pn_expand_around(boundary, from, &finder.visitor);
    candidates->failed |= !complete;
}

void pn_candidates_from(const pn_visibility_graph *graph, pn_viewpoint from,
                        pn_candidates *candidates) {
    candidate_finder finder = {{.meet = note_candidate,
                                .pass = scan_views,
                                .gates = graph->views.gates,
                                .range = INFINITY},
                               graph->boundary,
                               from.point,
                               candidates,
                               &graph->views};
    bool complete = pn_expand_around(graph->boundary, from, &finder.visitor);
    candidates->failed |= !complete;
}

bool pn_candidate_holds(const pn_boundary *boundary, pn_viewpoint from, uint32_t candidate) {
    uint32_t node = pn_candidate_node(candidate);
    uint32_t vertex = pn_node_vertex(node);
    return !pn_candidate_is_doubtful(candidate) ||
           (pn_tangent_node(boundary, from.point, vertex) == node &&
            pn_sees(boundary, from, pn_vertex_viewpoint(boundary, vertex)));
}
