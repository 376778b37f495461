#include "nearest/holes/descents.h"

bool pn_descents_build(pn_descents *descents, const pn_visibility *visibility) {
    const pn_contraction *hierarchy = &visibility->hierarchy;
    size_t count = pn_node_count(&visibility->boundary);
    size_t arc_count = 0;
    uint32_t *starts = descents->starts = PN_ALLOCATE_ZEROED(uint32_t, count + 2);
    if (!starts) {
        return false;
    }
    /* A counting sort. A node's start is first kept one place on, where filling moves it to the
     * node's end, which is the next node's start. */
    size_t below_core = 2 * (size_t)(visibility->boundary.reflex_count - hierarchy->core_size);
    for (size_t index = 0; index < below_core; index++) {
        pn_legs arcs = pn_arcs_of(hierarchy, pn_node(hierarchy->order[index / 2], index % 2));
        for (const pn_leg *arc = arcs.items; arc < arcs.items + arcs.count; arc++) {
            starts[pn_reverse(arc->node) + 2]++;
        }
        arc_count += arcs.count;
    }
    for (size_t node = 0; node < count; node++) {
        starts[node + 2] += starts[node + 1];
    }
    descents->arcs = PN_ALLOCATE(pn_leg, arc_count);
    descents->bytes = (count + 2) * sizeof *starts + arc_count * sizeof *descents->arcs;
    for (size_t index = 0; descents->arcs && index < below_core; index++) {
        uint32_t node = pn_node(hierarchy->order[index / 2], index % 2);
        pn_legs arcs = pn_arcs_of(hierarchy, node);
        for (const pn_leg *arc = arcs.items; arc < arcs.items + arcs.count; arc++) {
            descents->arcs[starts[pn_reverse(arc->node) + 1]++] =
                (pn_leg){.length = arc->length, .node = pn_reverse(node)};
        }
    }
    return descents->arcs != NULL;
}

void pn_descents_free(pn_descents *descents) {
    free(descents->starts);
    free(descents->arcs);
}
