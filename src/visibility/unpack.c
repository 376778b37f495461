/* Turning arcs and label entries back into the vertices that they pass. Each side of the path is
 * traced from the meeting back to its end. */
#include "visibility/climb.h"

/* A sound path passes no node twice, which bounds the work even if a forged file has made a route
 * endless. */
static bool has_room(const pn_visibility *visibility, const pn_polyline *points) {
    return points->count <= pn_node_count(&visibility->boundary) && !points->failed;
}

/* Adds the vertices of a route, last first. The one that it starts from is not among them. */
static void add_route(const pn_visibility *visibility, uint32_t route, pn_polyline *points) {
    size_t node_count = pn_node_count(&visibility->boundary);
    PN_SCRATCH(uint32_t, 64) pending;
    PN_SCRATCH_START(pending);
    PN_SCRATCH_PUSH(pending, route);
    while (pending.count > 0 && has_room(visibility, points)) {
        route = pending.items[--pending.count];
        if (route < node_count) {
            PN_SCRATCH_PUSH(*points,
                            pn_vertex_viewpoint(&visibility->boundary, pn_node_vertex(route)));
        } else {
            pn_shortcut halves = visibility->hierarchy.shortcuts.items[route - node_count];
            PN_SCRATCH_PUSH(pending, halves.first_half);
            PN_SCRATCH_PUSH(pending, halves.second_half);
        }
    }
    points->failed |= pending.failed;
    PN_SCRATCH_END(pending);
}

static void reverse_from(pn_polyline *points, size_t first) {
    for (size_t low = first, high = points->count; low + 1 < high; low++, high--) {
        pn_viewpoint point = points->items[low];
        points->items[low] = points->items[high - 1];
        points->items[high - 1] = point;
    }
}

/* The route of the arc between two nodes, or PN_NONE. */
static uint32_t route_between(const pn_contraction *hierarchy, uint32_t from, uint32_t to) {
    pn_span span = hierarchy->spans[from];
    for (uint32_t arc = span.first; arc < span.first + span.count; arc++) {
        if (hierarchy->arcs.items[arc].node == to) {
            return hierarchy->routes.items[arc];
        }
    }
    return PN_NONE;
}

/* Adds the path from a hub to the vertex of a node of the core, without that vertex. */
static void add_from_hub(const pn_visibility *visibility, uint32_t hub, uint32_t node,
                         pn_polyline *points) {
    const pn_labels *labels = &visibility->labels;
    size_t first = points->count;
    /* The hub's tree leads from the node to the hub, so this list is turned round in the end. */
    while (has_room(visibility, points)) {
        uint32_t parent = pn_parent_of(labels, pn_find_entry(labels, node, hub));
        uint32_t route = parent == PN_NONE
                             ? PN_NONE
                             : route_between(&visibility->hierarchy, parent, pn_reverse(node));
        if (route == PN_NONE) {
            break;
        }
        add_route(visibility, route, points);
        node = pn_reverse(parent);
    }
    add_route(visibility, node, points);
    reverse_from(points, first);
    points->count -= points->count > first;
}

static void add_side(const pn_visibility *visibility, pn_viewpoint end, const pn_step *steps,
                     uint32_t last, uint32_t hub, pn_polyline *points) {
    pn_step step = steps[last];
    if (hub != PN_NONE) {
        add_from_hub(visibility, hub, step.whole.node, points);
    }
    for (; step.before >= 2; step = steps[step.before]) {
        add_route(visibility, visibility->hierarchy.routes.items[step.arc], points);
    }
    add_route(visibility, step.whole.node, points);
    PN_SCRATCH_PUSH(*points, end);
}

void pn_unpack_path(const pn_visibility *visibility, const pn_viewpoint ends[2],
                    const pn_step *steps, pn_meeting meeting, pn_polyline *points) {
    add_side(visibility, ends[0], steps, meeting.steps[0], meeting.hub, points);
    reverse_from(points, 0);
    /* Both sides have the vertex where they meet. */
    points->count -= points->count > 0;
    add_side(visibility, ends[1], steps, meeting.steps[1], meeting.hub, points);
}
