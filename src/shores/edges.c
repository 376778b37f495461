#include "shores/edges.h"

#include "base/status.h"
#include "earth/rings.h"

enum { RUN_LENGTH = 16 };

static pn_volume flat(pn_box box) {
    return (pn_volume){{box.low.x, box.low.y, 0}, {box.high.x, box.high.y, 0}};
}

static bool add_ring(pn_ring_edges *shore, pn_ring ring, bool is_shell, uint32_t polygon) {
    if (!PN_RESERVE(shore->edges, shore->edges.count + ring.count)) {
        return false;
    }
    bool is_forward = (pn_ring_area(ring) > 0) == is_shell;
    uint32_t first = (uint32_t)shore->edges.count;
    for (size_t i = 0; i < ring.count; i++) {
        size_t at = is_forward ? i : ring.count - 1 - i;
        pn_point here = ring.points[at];
        pn_point next = ring.points[pn_after(at, ring.count)];
        if (!pn_same_point(here, next)) {
            shore->edges.items[shore->edges.count++] =
                (pn_ring_edge){is_forward ? (pn_segment){here, next} : (pn_segment){next, here},
                               (uint32_t)shore->rings.count};
        }
    }
    uint32_t end = (uint32_t)shore->edges.count;
    bool has_room = PN_PUSH(shore->rings, (pn_edge_range){first, end, polygon});
    for (; has_room && first < end; first += RUN_LENGTH) {
        uint32_t stop = end - first < RUN_LENGTH ? end : first + RUN_LENGTH;
        has_room = PN_PUSH(shore->runs, (pn_edge_range){first, stop, polygon});
    }
    return has_room;
}

pn_box pn_box_of_run(const pn_ring_edges *shore, pn_edge_range run) {
    pn_box box = pn_box_of_segment(shore->edges.items[run.first].segment);
    for (uint32_t edge = run.first + 1; edge < run.end; edge++) {
        box = pn_box_with(box, shore->edges.items[edge].segment.to);
    }
    return box;
}

static bool build_tree(pn_ring_edges *shore) {
    pn_volume *boxes = PN_ALLOCATE(pn_volume, shore->runs.count);
    for (size_t i = 0; boxes && i < shore->runs.count; i++) {
        boxes[i] = flat(pn_box_of_run(shore, shore->runs.items[i]));
    }
    bool has_room = boxes && pn_volume_tree_build(&shore->tree, boxes, (uint32_t)shore->runs.count);
    free(boxes);
    return has_room;
}

pn_status pn_ring_edges_build(pn_ring_edges *shore, const pn_polygon *polygons, size_t count,
                              pn_error *error) {
    *shore = (pn_ring_edges){.bounds = pn_box_empty()};
    for (size_t i = 0; i < count; i++) {
        pn_box box;
        pn_status status = pn_rings_check(polygons[i].rings, polygons[i].ring_count, &box, error);
        if (status != PN_OK) {
            return status;
        }
        shore->bounds = pn_box_union(shore->bounds, box);
        for (size_t j = 0; j < polygons[i].ring_count; j++) {
            pn_ring ring = polygons[i].rings[j];
            if (ring.count + shore->edges.count + shore->rings.count > PN_NONE / 2) {
                return pn_report(error, PN_TOO_LARGE);
            }
            if (!add_ring(shore, ring, j == 0, (uint32_t)i)) {
                return pn_report(error, PN_NO_MEMORY);
            }
        }
    }
    return pn_report(error, build_tree(shore) ? PN_OK : PN_NO_MEMORY);
}

void pn_ring_edges_free(pn_ring_edges *shore) {
    free(shore->edges.items);
    free(shore->rings.items);
    free(shore->runs.items);
    pn_volume_tree_free(&shore->tree);
}

pn_edge_search pn_edges_in(const pn_ring_edges *shore, pn_box window) {
    return (pn_edge_search){shore, window, pn_volumes_in(&shore->tree, flat(window)), {0}};
}

uint32_t pn_next_edge(pn_edge_search *search) {
    for (;;) {
        while (search->rest.first < search->rest.end) {
            uint32_t edge = search->rest.first++;
            pn_box box = pn_box_of_segment(search->shore->edges.items[edge].segment);
            if (pn_boxes_meet(box, search->window)) {
                return edge;
            }
        }
        uint32_t run = pn_next_volume(&search->runs);
        if (run == PN_NONE) {
            return PN_NONE;
        }
        search->rest = search->shore->runs.items[run];
    }
}
