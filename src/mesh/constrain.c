#include "mesh/constrain.h"

#include "base/predicates.h"
#include "base/status.h"
#include "mesh/cavity.h"
#include "mesh/globe_delaunay.h"
#include "mesh/mesh.h"

#include <stdio.h>

typedef struct {
    pn_dcel *dcel;
    const pn_outline *outline;
    pn_error *error;
    pn_cavity cavity;
    PN_ARRAY(uint32_t) missing, open_passes;
} builder;

static uint32_t segment_start(const builder *work, uint32_t segment) {
    return work->outline->ring_vertices[segment].vertex;
}

static uint32_t segment_end(const builder *work, uint32_t segment) {
    return segment_start(work, work->outline->ring_vertices[segment].next);
}

static pn_point point_of(const builder *work, uint32_t vertex) {
    return work->dcel->vertices[vertex].point;
}

/* ---- Faults --------------------------------------------------------------------------------- */

/* The rings of two segments as a message names them: the later is at fault. */
typedef struct {
    size_t ring;
    char other[32];
} culprits;

static culprits name_rings(const builder *work, uint32_t segment, uint32_t other_segment) {
    size_t a = work->outline->ring_vertices[segment].ring;
    size_t b = work->outline->ring_vertices[other_segment].ring;
    culprits named = {a > b ? a : b, "itself"};
    if (a != b) {
        snprintf(named.other, sizeof named.other, "ring %zu", a > b ? b : a);
    }
    return named;
}

static pn_status fail_crossing(const builder *work, uint32_t segment, uint32_t other,
                               pn_point where) {
    culprits named = name_rings(work, segment, other);
    return pn_fail(work->error, PN_BAD_REGION, named.ring, where,
                   "ring %zu crosses %s at " PN_POINT_FORMAT, named.ring, named.other, where.x,
                   where.y);
}

static pn_status fail_overlap(const builder *work, uint32_t segment, uint32_t edge) {
    culprits named = name_rings(work, segment, work->dcel->edges[edge].segment);
    pn_point from = pn_edge_tail(work->dcel, edge);
    pn_point to = pn_edge_head(work->dcel, edge);
    return pn_fail(work->error, PN_BAD_REGION, named.ring, from,
                   "ring %zu overlaps %s along the edge from " PN_POINT_FORMAT
                   " to " PN_POINT_FORMAT,
                   named.ring, named.other, from.x, from.y, to.x, to.y);
}

/* Rounded, but always on the segment cd. */
static pn_point crossing_point(pn_point a, pn_point b, pn_point c, pn_point d) {
    double at_c = fabs(pn_cross(pn_minus(b, a), pn_minus(c, a)));
    double at_d = fabs(pn_cross(pn_minus(b, a), pn_minus(d, a)));
    double share = at_c > 0 ? at_c / (at_c + at_d) : 0;
    return (pn_point){c.x + share * (d.x - c.x), c.y + share * (d.y - c.y)};
}

/* ---- Segments ------------------------------------------------------------------------------- */

static pn_status claim(builder *work, uint32_t edge, uint32_t segment) {
    pn_dcel *dcel = work->dcel;
    if (dcel->edges[edge].segment != PN_NONE) {
        return fail_overlap(work, segment, edge);
    }
    pn_dcel_set_segment(dcel, edge, segment);
    dcel->segment_counts[pn_edge_origin(dcel, edge)]++;
    dcel->segment_counts[pn_edge_target(dcel, edge)]++;
    return PN_OK;
}

/* The edge between two vertices, or PN_NONE. Searching from both in step costs the lesser degree,
 * so the centre of a fan is not circled once for each spoke. */
static uint32_t find_edge(const pn_dcel *dcel, uint32_t a, uint32_t b) {
    uint32_t from_a = dcel->vertices[a].edge;
    uint32_t from_b = dcel->vertices[b].edge;
    do {
        if (pn_edge_target(dcel, from_a) == b) {
            return from_a;
        }
        if (pn_edge_target(dcel, from_b) == a) {
            return from_b;
        }
        from_a = pn_swing_right(dcel, from_a);
        from_b = pn_swing_right(dcel, from_b);
    } while (from_a != dcel->vertices[a].edge && from_b != dcel->vertices[b].edge);
    return PN_NONE;
}

/* Whether the line from the half-edge's origin to `goal` runs along it, or into its triangle. */
static bool leads_to(const pn_dcel *dcel, uint32_t edge, pn_point goal) {
    int turn = pn_edge_side(dcel, edge, goal);
    if (turn == 0) {
        return pn_lie_same_way(&dcel->chart, pn_edge_tail(dcel, edge), pn_edge_head(dcel, edge),
                               goal);
    }
    return turn > 0 && pn_edge_side(dcel, pn_swing_left(dcel, edge), goal) < 0;
}

static bool fill(builder *work, uint32_t base) {
    return pn_is_globe(&work->dcel->chart) ? pn_globe_fill(work->dcel, base)
                                           : pn_cavity_fill(&work->cavity, work->dcel, base);
}

/* Digs from the origin of `*edge` toward `goal`, as far as the first vertex on the line. `*edge`
 * leads there, and becomes the new edge.
 *
 *              o-----o-----o
 *             /|    /|    / \          The edges that the line crosses are removed. That leaves
 *      start o.|../..|../....o goal    one face, which the new edge cuts into two cavities.
 *             \|/    |/     /          If a crossed edge is on a segment, the rings cross.
 *              o-----o-----o
 */
static pn_status dig(builder *work, uint32_t segment, uint32_t *edge, pn_point goal) {
    pn_dcel *dcel = work->dcel;
    pn_point start = pn_edge_tail(dcel, *edge);
    uint32_t into_start = pn_edge_previous(dcel, *edge);
    uint32_t ahead = pn_edge_next(dcel, *edge);
    for (int turn = 1; turn != 0;) {
        uint32_t crossed = ahead; /* from right to left */
        if (dcel->edges[crossed].segment != PN_NONE) {
            pn_point tail = pn_edge_tail(dcel, crossed);
            return fail_crossing(
                work, segment, dcel->edges[crossed].segment,
                pn_is_globe(&dcel->chart)
                    ? tail
                    : crossing_point(start, goal, tail, pn_edge_head(dcel, crossed)));
        }
        /* The line enters the triangle beyond, and leaves it on the side away from its tip. If it
         * meets the tip, the dig ends there. */
        uint32_t from_tip = pn_edge_previous(dcel, pn_twin(crossed));
        turn = pn_orient_on(&dcel->chart, start, goal, pn_edge_tail(dcel, from_tip));
        ahead = turn > 0 ? pn_edge_previous(dcel, from_tip) : from_tip;
        pn_dcel_remove(dcel, crossed);
    }
    *edge = pn_dcel_connect(dcel, into_start, ahead);
    return fill(work, *edge) && fill(work, pn_twin(*edge)) ? PN_OK : PN_NO_MEMORY;
}

/* Works inward from whichever end finds its way first, for the same reason as find_edge. */
static pn_status insert_segment(builder *work, uint32_t segment) {
    pn_dcel *dcel = work->dcel;
    uint32_t ends[2] = {segment_start(work, segment), segment_end(work, segment)};
    pn_status status = PN_OK;
    /* Each round claims one edge: the segment is split wherever it passes through a vertex. */
    while (ends[0] != ends[1] && status == PN_OK) {
        uint32_t edges[2] = {dcel->vertices[ends[0]].edge, dcel->vertices[ends[1]].edge};
        unsigned end = 0;
        while (!leads_to(dcel, edges[end], point_of(work, ends[1 - end]))) {
            edges[end] = pn_swing_left(dcel, edges[end]);
            end = 1 - end;
        }
        uint32_t edge = edges[end];
        pn_point goal = point_of(work, ends[1 - end]);
        if (pn_edge_side(dcel, edge, goal) != 0) {
            status = dig(work, segment, &edge, goal);
        }
        if (status == PN_OK) {
            status = claim(work, edge, segment);
            ends[end] = pn_edge_target(dcel, edge);
        }
    }
    return status;
}

static pn_status insert_segments(builder *work) {
    pn_status status = PN_OK;
    for (uint32_t segment = 0; segment < work->outline->ring_vertex_count && status == PN_OK;
         segment++) {
        uint32_t edge =
            find_edge(work->dcel, segment_start(work, segment), segment_end(work, segment));
        if (edge != PN_NONE) {
            status = claim(work, edge, segment);
        } else if (!PN_PUSH(work->missing, segment)) {
            status = PN_NO_MEMORY;
        }
    }
    /* The random order bounds the expected number of edges that are cut. */
    pn_random random = {0};
    while (work->missing.count > 0 && status == PN_OK) {
        uint32_t pick = pn_random_below(&random, (uint32_t)work->missing.count);
        status = insert_segment(work, work->missing.items[pick]);
        work->missing.items[pick] = work->missing.items[--work->missing.count];
    }
    return status;
}

/* ---- Pinches -------------------------------------------------------------------------------- */

/* Among the passes that did not cancel, the first to come round again crosses the one before it. */
static pn_status fail_interleaved(const builder *work, uint32_t vertex, size_t depth) {
    const uint32_t *open = work->open_passes.items;
    bool *seen = PN_ALLOCATE_ZEROED(bool, work->outline->ring_vertex_count);
    if (!seen) {
        return PN_NO_MEMORY;
    }
    size_t again = 0;
    while (again + 1 < depth && !seen[open[again]]) {
        seen[open[again++]] = true;
    }
    free(seen);
    return fail_crossing(work, open[again], open[again - 1], point_of(work, vertex));
}

/* Each pass of a ring through a vertex has two edges there. The passes only touch if their edges
 * nest like brackets around the vertex. A pass is named by the segment on which it leaves. */
static pn_status check_pinch(builder *work, uint32_t vertex) {
    const pn_dcel *dcel = work->dcel;
    if (!PN_RESERVE(work->open_passes, dcel->segment_counts[vertex])) {
        return PN_NO_MEMORY;
    }
    uint32_t *open = work->open_passes.items;
    size_t depth = 0;
    uint32_t edge = dcel->vertices[vertex].edge;
    do {
        uint32_t segment = dcel->edges[edge].segment;
        if (segment != PN_NONE) {
            /* A segment that ends here belongs to the pass of the next one. A segment that runs
             * straight through is a pass by itself. Around the vertex, ABBA is a touch and ABAB a
             * crossing. */
            uint32_t pass = segment_end(work, segment) == vertex
                                ? work->outline->ring_vertices[segment].next
                                : segment;
            if (depth > 0 && open[depth - 1] == pass) {
                depth--;
            } else {
                open[depth++] = pass;
            }
        }
        edge = pn_swing_left(dcel, edge);
    } while (edge != dcel->vertices[vertex].edge);
    return depth == 0 ? PN_OK : fail_interleaved(work, vertex, depth);
}

pn_status pn_constrain(pn_dcel *dcel, const pn_outline *outline, pn_error *error) {
    builder work = {.dcel = dcel, .outline = outline, .error = error};
    pn_status status = insert_segments(&work);
    for (uint32_t vertex = 0; vertex < dcel->vertex_count && status == PN_OK; vertex++) {
        if (!outline->is_oriented && pn_dcel_is_pinch(dcel, vertex)) {
            status = check_pinch(&work, vertex);
        }
    }
    pn_cavity_free(&work.cavity);
    free(work.missing.items);
    free(work.open_passes.items);
    return status;
}
