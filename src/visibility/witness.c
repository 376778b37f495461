#include "visibility/witness.h"

bool pn_witness_start(pn_witness_search *search, const pn_boundary *boundary) {
    size_t count = pn_node_count(boundary);
    /* `reach` writes one place beyond the last. */
    *search = (pn_witness_search){.paths = PN_ALLOCATE(pn_short_path, count),
                                  .reached = PN_ALLOCATE(uint32_t, count + 1)};
    for (size_t node = 0; search->paths && node < count; node++) {
        search->paths[node].length = INFINITY;
    }
    return search->paths && search->reached;
}

void pn_witness_end(pn_witness_search *search) {
    free(search->paths);
    free(search->reached);
}

/* Of paths that tie, the first stays. */
static inline size_t reach(pn_witness_search *search, size_t count, uint32_t node,
                           pn_short_path path) {
    pn_short_path *best = &search->paths[node];
    if (path.length < best->length) {
        search->reached[count] = node;
        count += best->length == INFINITY;
        *best = path;
    }
    return count;
}

static void follow_arcs(pn_witness_search *search, const pn_overlay *overlay, pn_legs arcs,
                        bool through_leaving) {
    enum { AHEAD = 4 };
    size_t count = search->reached_count;
    for (uint32_t first = 0; first < arcs.count; first++) {
        pn_leg arc = arcs.items[first];
        if (first + AHEAD < arcs.count) {
            PN_PREFETCH(overlay->arcs[arcs.items[first + AHEAD].node].items);
        }
        if (overlay->is_leaving[pn_node_vertex(arc.node)] != through_leaving ||
            search->paths[arc.node].length < arc.length ||
            !pn_may_be_shortest(search, overlay->boundary, arc.node)) {
            continue;
        }
        pn_legs onward = overlay->arcs[arc.node];
        uint32_t second = 0;
        for (; second < onward.count && onward.items[second].angle <= arc.onward; second++) {
            count = reach(search, count, onward.items[second].node,
                          (pn_short_path){arc.length + onward.items[second].length, first, second});
        }
        search->steps += second;
    }
    search->reached_count = count;
}

void pn_witness_run(pn_witness_search *search, const pn_overlay *overlay, uint32_t source) {
    for (size_t index = 0; index < search->reached_count; index++) {
        search->paths[search->reached[index]].length = INFINITY;
    }
    pn_legs arcs = overlay->arcs[source];
    size_t count = 0;
    for (uint32_t first = 0; first < arcs.count; first++) {
        PN_PREFETCH(&overlay->arcs[arcs.items[first].node]);
        count = reach(search, count, arcs.items[first].node,
                      (pn_short_path){arcs.items[first].length, first, PN_NONE});
    }
    search->reached_count = count;
    /* An arc of the source costs about as much as this many beyond it. */
    search->steps += 8 * arcs.count;
    /* In this order, a tie goes to an arc that is there, or else to a path that stays. */
    follow_arcs(search, overlay, arcs, false);
    follow_arcs(search, overlay, arcs, true);
}

bool pn_has_longer_witness(pn_witness_search *search, const pn_overlay *overlay, uint32_t node) {
    /* The arcs of the reverse node, taken backward, are paths to this one. They may pass vertices
     * that are leaving, so a tie would prove nothing. */
    pn_legs back = overlay->arcs[pn_reverse(node)];
    double length = search->paths[node].length;
    size_t index = 0;
    while (index < back.count &&
           search->paths[pn_reverse(back.items[index].node)].length + back.items[index].length >=
               length) {
        index++;
    }
    search->steps += index / 2;
    return index < back.count;
}
