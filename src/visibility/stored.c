/* The tables in a saved region. The checks keep a query within its arrays, and make its loops end.
 * They do not make a forged table give right answers. */
#include "visibility/stored.h"

typedef struct {
    pn_visibility *all;
    size_t node_count;
    size_t limit; /* for the array that is being checked */
} checker;

static bool is_node(const checker *check, uint32_t node) {
    return node < check->node_count &&
           check->all->boundary.vertices[pn_node_vertex(node)].is_reflex;
}

/* A search ends because no arc makes a path shorter. */
static bool is_length(double length) { return length >= 0 && length < INFINITY; }

static const char *check_starts(void *context, const void *items, size_t first, size_t end) {
    (void)context;
    const uint32_t *starts = items;
    bool rises = true;
    for (size_t index = first; index < end; index++) {
        rises &= index > 0 ? starts[index] >= starts[index - 1] : starts[index] == 0;
    }
    return rises ? NULL : "a table is out of order";
}

static const char *check_legs(void *context, const void *items, size_t first, size_t end) {
    const pn_leg *legs = items;
    bool is_sound = true;
    for (size_t index = first; index < end; index++) {
        is_sound &= is_node(context, legs[index].node) && is_length(legs[index].length);
    }
    return is_sound ? NULL : "a leg leads nowhere";
}

static const char *check_views(void *context, const void *items, size_t first, size_t end) {
    const pn_view_block *blocks = items;
    bool is_sound = true;
    for (size_t index = first; index < end; index++) {
        for (size_t place = 0; place < PN_BLOCK_VIEWS; place++) {
            is_sound &= is_node(context, pn_candidate_node(blocks[index].candidates[place]));
        }
    }
    return is_sound ? NULL : "a view is of no node";
}

static const char *check_spans(void *context, const void *items, size_t first, size_t end) {
    const checker *check = context;
    const pn_span *spans = items;
    bool is_sound = true;
    for (size_t index = first; index < end; index++) {
        is_sound &= (uint64_t)spans[index].first + spans[index].count <= check->limit;
    }
    return is_sound ? NULL : "a list is out of range";
}

static bool is_route(const checker *check, uint32_t route, size_t shortcut_count) {
    return route < check->node_count ? is_node(check, route)
                                     : route - check->node_count < shortcut_count;
}

static const char *check_shortcuts(void *context, const void *items, size_t first, size_t end) {
    const pn_shortcut *shortcuts = items;
    bool is_sound = true;
    for (size_t index = first; index < end; index++) {
        is_sound &= is_route(context, shortcuts[index].first_half, index) &&
                    is_route(context, shortcuts[index].second_half, index);
    }
    return is_sound ? NULL : "a shortcut is made of no arcs";
}

static const char *check_routes(void *context, const void *items, size_t first, size_t end) {
    const checker *check = context;
    const uint32_t *routes = items;
    bool is_sound = true;
    for (size_t index = first; index < end; index++) {
        is_sound &= is_route(check, routes[index], check->all->hierarchy.shortcuts.count);
    }
    return is_sound ? NULL : "an arc has no route";
}

static const char *check_order(void *context, const void *items, size_t first, size_t end) {
    const uint32_t *order = items;
    bool is_sound = true;
    for (size_t index = first; index < end; index++) {
        is_sound &=
            order[index] < PN_MAX_VERTICES && is_node(context, pn_node(order[index], PN_RIGHT));
    }
    return is_sound ? NULL : "the hierarchy has a stray vertex";
}

static const char *check_parents(void *context, const void *items, size_t first, size_t end) {
    const uint32_t *parents = items;
    bool is_sound = true;
    for (size_t index = first; index < end; index++) {
        is_sound &= parents[index] == PN_NONE || is_node(context, parents[index]);
    }
    return is_sound ? NULL : "a label leads nowhere";
}

static bool archive_views(pn_archive *archive, checker *check) {
    pn_views *views = &check->all->graph.views;
    uint64_t triangles = check->all->boundary.mesh->triangle_count;
    return PN_ARCHIVE_ARRAY(archive, views->gates, triangles) &&
           PN_ARCHIVE_CHECKED(archive, views->starts, 3 * triangles + 1, check_starts, check) &&
           PN_ARCHIVE_CHECKED(archive, views->blocks, views->starts[3 * triangles], check_views,
                              check);
}

static bool archive_legs(pn_archive *archive, checker *check) {
    pn_visibility_graph *graph = &check->all->graph;
    return PN_ARCHIVE_CHECKED(archive, graph->leg_starts, check->node_count + 1, check_starts,
                              check) &&
           PN_ARCHIVE_CHECKED(archive, graph->legs, pn_leg_count(graph), check_legs, check);
}

static bool archive_hierarchy(pn_archive *archive, checker *check) {
    pn_contraction *hierarchy = &check->all->hierarchy;
    uint32_t vertex_count = check->all->boundary.reflex_count;
    bool is_read = PN_ARCHIVE_VALUE(archive, hierarchy->core_size) &&
                   PN_ARCHIVE_VALUE(archive, hierarchy->first_core_arc) &&
                   PN_ARCHIVE_CHECKED_LIST(archive, hierarchy->shortcuts, check_shortcuts, check) &&
                   PN_ARCHIVE_CHECKED_LIST(archive, hierarchy->arcs, check_legs, check) &&
                   PN_ARCHIVE_CHECKED_LIST(archive, hierarchy->routes, check_routes, check);
    check->limit = hierarchy->arcs.count;
    return is_read &&
           PN_ARCHIVE_REQUIRE(archive,
                              hierarchy->routes.count == hierarchy->arcs.count &&
                                  hierarchy->arcs.count <= INT32_MAX &&
                                  hierarchy->first_core_arc <= hierarchy->arcs.count &&
                                  hierarchy->core_size <= vertex_count,
                              "the hierarchy is out of shape") &&
           PN_ARCHIVE_CHECKED(archive, hierarchy->spans, check->node_count, check_spans, check) &&
           PN_ARCHIVE_CHECKED(archive, hierarchy->order, vertex_count, check_order, check);
}

/* The coordinates of a point must fit a float in these units. */
static bool has_sound_units(const pn_landmarks *landmarks, const pn_mesh *mesh) {
    pn_point origin = {landmarks->origin.x, landmarks->origin.y};
    if (pn_is_curved(&mesh->chart)) {
        return pn_vector_norm(landmarks->origin) < 2 * PN_EQUATOR_RADIUS &&
               landmarks->units_per_length > 1e-9 && landmarks->units_per_length < 1e9;
    }
    pn_box box = pn_box_with(mesh->bounds, origin);
    return pn_point_in_range(origin) && landmarks->units_per_length > 0 &&
           landmarks->units_per_length < INFINITY && box.low.x == mesh->bounds.low.x &&
           box.low.y == mesh->bounds.low.y && box.high.x == mesh->bounds.high.x &&
           box.high.y == mesh->bounds.high.y;
}

static bool archive_landmarks(pn_archive *archive, checker *check) {
    pn_landmarks *landmarks = &check->all->landmarks;
    const pn_mesh *mesh = check->all->boundary.mesh;
    if (pn_archive_is_reading(archive)) {
        landmarks->mesh = mesh;
    }
    return PN_ARCHIVE_VALUE(archive, landmarks->group_count) &&
           PN_ARCHIVE_VALUE(archive, landmarks->vertex_count) &&
           pn_archive_value(archive, &landmarks->origin,
                            pn_is_curved(&mesh->chart) ? sizeof(pn_vector) : sizeof(pn_point)) &&
           PN_ARCHIVE_VALUE(archive, landmarks->units_per_length) &&
           PN_ARCHIVE_REQUIRE(archive,
                              landmarks->group_count > 0 &&
                                  landmarks->vertex_count == mesh->vertex_count &&
                                  has_sound_units(landmarks, mesh),
                              "the landmarks are out of shape") &&
           PN_ARCHIVE_ARRAY(archive, landmarks->vectors,
                            (uint64_t)landmarks->group_count * landmarks->vertex_count);
}

static const char *check_entries(void *context, const void *items, size_t first, size_t end) {
    const checker *check = context;
    const pn_label *entries = items;
    bool is_sound = true;
    for (size_t index = first; index < end; index++) {
        is_sound &= (entries[index].hub < check->node_count) & is_length(entries[index].distance);
    }
    return is_sound ? NULL : "a label has no hub";
}

static bool archive_labels(pn_archive *archive, checker *check) {
    pn_labels *labels = &check->all->labels;
    bool is_read = PN_ARCHIVE_VALUE(archive, labels->hub_count) &&
                   PN_ARCHIVE_VALUE(archive, labels->core_entries) &&
                   PN_ARCHIVE_CHECKED_LIST(archive, labels->entries, check_entries, check);
    check->limit = labels->entries.count;
    return is_read &&
           PN_ARCHIVE_REQUIRE(archive,
                              labels->core_entries <= labels->entries.count &&
                                  labels->entries.count <= INT32_MAX,
                              "the labels are out of shape") &&
           PN_ARCHIVE_CHECKED(archive, labels->spans, check->node_count, check_spans, check) &&
           PN_ARCHIVE_CHECKED(archive, labels->parents, labels->core_entries, check_parents, check);
}

bool pn_visibility_archive(pn_archive *archive, pn_visibility *visibility) {
    checker check = {visibility, pn_node_count(&visibility->boundary), 0};
    uint8_t has_views = visibility->graph.views.starts != NULL;
    uint8_t has_legs = visibility->graph.leg_starts != NULL;
    bool is_done =
        PN_ARCHIVE_VALUE(archive, has_views) && PN_ARCHIVE_VALUE(archive, has_legs) &&
        (!has_views || archive_views(archive, &check)) &&
        (!has_legs || (archive_legs(archive, &check) && archive_hierarchy(archive, &check) &&
                       archive_landmarks(archive, &check) && archive_labels(archive, &check)));
    if (is_done && pn_archive_is_reading(archive)) {
        visibility->is_prepared = true;
    }
    return is_done;
}

size_t pn_visibility_stored_bytes(const pn_visibility *visibility) {
    pn_visibility tight = *visibility;
    tight.hierarchy.arcs.capacity = tight.hierarchy.arcs.count;
    tight.hierarchy.routes.capacity = tight.hierarchy.routes.count;
    tight.hierarchy.shortcuts.capacity = tight.hierarchy.shortcuts.count;
    tight.labels.entries.capacity = tight.labels.entries.count;
    return pn_visibility_bytes(&tight);
}
