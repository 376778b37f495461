#include "visibility/core.h"

/* The nodes at the two ends of the last leg of a shortcut. */
typedef struct {
    uint32_t from, to;
} last_leg;

static void find_last_legs(const pn_contraction *hierarchy, size_t node_count, last_leg *legs) {
    for (size_t index = 0; index < hierarchy->shortcuts.count; index++) {
        pn_shortcut halves = hierarchy->shortcuts.items[index];
        uint32_t middle = halves.first_half < node_count ? halves.first_half
                                                         : legs[halves.first_half - node_count].to;
        legs[index] = halves.second_half < node_count ? (last_leg){middle, halves.second_half}
                                                      : legs[halves.second_half - node_count];
    }
}

static void copy_arcs(pn_core *core, const pn_contraction *hierarchy, const uint32_t *numbers,
                      const last_leg *last_legs) {
    const pn_boundary *boundary = core->boundary;
    size_t node_count = pn_node_count(boundary);
    uint32_t count = 0;
    for (uint32_t node = 0; node < 2 * core->size; node++) {
        pn_span span = hierarchy->spans[pn_node_in_mesh(core, node)];
        core->starts[node] = count;
        for (uint32_t index = span.first; index < span.first + span.count; index++, count++) {
            pn_leg arc = hierarchy->arcs.items[index];
            uint32_t route = hierarchy->routes.items[index];
            uint32_t before = route < node_count ? pn_node_in_mesh(core, node)
                                                 : last_legs[route - node_count].from;
            core->back_angles[count] =
                pn_angle_of(boundary, pn_reverse(arc.node), pn_node_point(boundary, before));
            arc.node = pn_node(numbers[pn_node_vertex(arc.node)], pn_node_hand(arc.node));
            core->arcs[count] = arc;
        }
    }
    core->starts[2 * (size_t)core->size] = count;
}

bool pn_core_build(pn_core *core, const pn_boundary *boundary, const pn_contraction *hierarchy) {
    size_t arc_count = hierarchy->arcs.count - hierarchy->first_core_arc;
    *core = (pn_core){boundary,
                      hierarchy->order + boundary->reflex_count - hierarchy->core_size,
                      hierarchy->core_size,
                      PN_ALLOCATE(uint32_t, 2 * (size_t)hierarchy->core_size + 1),
                      PN_ALLOCATE(pn_leg, arc_count),
                      PN_ALLOCATE(uint16_t, arc_count)};
    uint32_t *numbers = PN_ALLOCATE(uint32_t, boundary->mesh->vertex_count);
    last_leg *last_legs = PN_ALLOCATE_ZEROED(last_leg, hierarchy->shortcuts.count);
    bool complete = core->starts && core->arcs && core->back_angles && numbers && last_legs;
    if (complete) {
        for (uint32_t number = 0; number < core->size; number++) {
            numbers[core->vertices[number]] = number;
        }
        find_last_legs(hierarchy, pn_node_count(boundary), last_legs);
        copy_arcs(core, hierarchy, numbers, last_legs);
    }
    free(numbers);
    free(last_legs);
    return complete;
}

void pn_core_free(pn_core *core) {
    free(core->starts);
    free(core->arcs);
    free(core->back_angles);
}
