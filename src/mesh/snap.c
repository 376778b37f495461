#include "mesh/snap.h"

#include "base/clusters.h"

/* The length of a run only affects speed. See pn_nudge_inside for the number of nudges. */
enum { RUN_LENGTH = 16, NUDGES = 6 };

static uint32_t run_end(const pn_snapper *snapper, uint32_t first) {
    uint32_t count = snapper->locator->mesh->vertex_count;
    return count - first > RUN_LENGTH ? first + RUN_LENGTH : count;
}

/* A node of the tree, and the runs below it. */
typedef struct {
    uint32_t node, first, count;
} subtree;

/* In preorder, the second child comes after the 2 * half - 1 nodes of the first. */
static subtree child_of(subtree parent, unsigned which) {
    uint32_t half = parent.count / 2;
    return which == 0 ? (subtree){parent.node + 1, parent.first, half}
                      : (subtree){parent.node + 2 * half, parent.first + half, parent.count - half};
}

/* ---- Building ------------------------------------------------------------------------------- */

static pn_box box_of_run(const pn_snapper *snapper, uint32_t first) {
    pn_box box = pn_box_empty();
    for (uint32_t vertex = first; vertex < run_end(snapper, first); vertex++) {
        pn_segment edge = pn_edge_from(snapper, vertex);
        box = pn_box_with(box, pn_in_frame(&snapper->frame, edge.from));
        box = pn_box_with(box, pn_in_frame(&snapper->frame, edge.to));
    }
    return box;
}

/* A run stands as the middle of its box, with its first vertex as its number. */
static pn_box build_subtree(pn_snapper *snapper, pn_numbered_point *runs, subtree tree,
                            pn_random *random) {
    pn_box box;
    if (tree.count == 1) {
        snapper->runs[tree.first] = (uint32_t)runs[tree.first].number;
        box = box_of_run(snapper, snapper->runs[tree.first]);
    } else {
        pn_divide_points(runs + tree.first, tree.count, tree.count / 2, random);
        box = build_subtree(snapper, runs, child_of(tree, 0), random);
        box = pn_box_union(box, build_subtree(snapper, runs, child_of(tree, 1), random));
    }
    snapper->boxes[tree.node] = box;
    return box;
}

static void list_runs(pn_snapper *snapper, pn_numbered_point *runs) {
    const pn_mesh *mesh = snapper->locator->mesh;

    for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const pn_triangle *here = &mesh->triangles[triangle];
        for (unsigned corner = 0; corner < 3; corner++) {
            if (here->across[corner] == PN_NONE) {
                snapper->edges[here->corner[pn_next_corner(corner)]] = 3 * triangle + corner;
            }
        }
    }
    for (uint32_t i = 0; i < snapper->run_count; i++) {
        uint32_t first = i * RUN_LENGTH;
        pn_box box = box_of_run(snapper, first);
        runs[i] = (pn_numbered_point){pn_along((pn_segment){box.low, box.high}, 0.5), first};
    }
}

pn_status pn_snapper_build(pn_snapper *snapper, const pn_locator *locator, pn_frame frame) {
    uint32_t run_count = (locator->mesh->vertex_count + RUN_LENGTH - 1) / RUN_LENGTH;
    *snapper = (pn_snapper){.locator = locator,
                            .frame = frame,
                            .edges = PN_ALLOCATE(uint32_t, locator->mesh->vertex_count),
                            .runs = PN_ALLOCATE(uint32_t, run_count),
                            .boxes = PN_ALLOCATE(pn_box, 2 * (size_t)run_count),
                            .run_count = run_count};
    pn_numbered_point *runs = PN_ALLOCATE(pn_numbered_point, run_count);
    bool done = snapper->edges && snapper->runs && snapper->boxes && runs;
    if (done) {
        pn_random random = {0};
        list_runs(snapper, runs);
        build_subtree(snapper, runs, (subtree){0, 0, run_count}, &random);
    } else {
        pn_snapper_free(snapper);
    }
    free(runs);
    return done ? PN_OK : PN_NO_MEMORY;
}

void pn_snapper_free(pn_snapper *snapper) {
    free(snapper->edges);
    free(snapper->runs);
    free(snapper->boxes);
    *snapper = (pn_snapper){0};
}

size_t pn_snapper_bytes(const pn_snapper *snapper) {
    return snapper->locator->mesh->vertex_count * sizeof(uint32_t) +
           snapper->run_count * (sizeof(uint32_t) + 2 * sizeof(pn_box));
}

/* ---- Searching ------------------------------------------------------------------------------ */

static void search_subtree(const pn_snapper *snapper, subtree tree, pn_ruler *ruler) {
    if (tree.count == 1) {
        uint32_t first = snapper->runs[tree.first];
        for (uint32_t vertex = first; vertex < run_end(snapper, first); vertex++) {
            ruler->try_edge(ruler, vertex);
        }
        return;
    }
    double gaps[2] = {ruler->to_box(ruler, &snapper->boxes[child_of(tree, 0).node]),
                      ruler->to_box(ruler, &snapper->boxes[child_of(tree, 1).node])};
    unsigned nearer = gaps[1] < gaps[0];
    for (unsigned i = 0; i < 2; i++) {
        if (gaps[nearer ^ i] < ruler->gap) {
            search_subtree(snapper, child_of(tree, nearer ^ i), ruler);
        }
    }
}

void pn_search_edges(const pn_snapper *snapper, pn_ruler *ruler) {
    search_subtree(snapper, (subtree){0, 0, snapper->run_count}, ruler);
}

/* ---- On the plane --------------------------------------------------------------------------- */

typedef struct {
    pn_ruler ruler; /* in squares */
    const pn_snapper *snapper;
    pn_point point, in_frame;
    uint32_t vertex; /* where the best edge starts */
} search;

/* How far along the edge its nearest point is, from 0 to 1. */
static double project(pn_segment edge, pn_point point) {
    pn_point step = pn_minus(edge.to, edge.from);
    return pn_min(pn_max(pn_dot(pn_minus(point, edge.from), step) / pn_dot(step, step), 0), 1);
}

static double squared_gap_to_box(const pn_ruler *ruler, const pn_box *box) {
    return pn_box_squared_gap(box, ((const search *)ruler)->in_frame);
}

static void try_edge(pn_ruler *ruler, uint32_t vertex) {
    search *best = (search *)ruler;
    pn_segment edge = pn_edge_from(best->snapper, vertex);
    double share = project(edge, best->point);
    /* Relative to the edge, so that distance from the origin costs no precision. */
    pn_point step = pn_minus(edge.to, edge.from);
    double squared_gap = pn_squared_length((pn_point){share * step.x, share * step.y},
                                           pn_minus(best->point, edge.from));
    if (squared_gap < ruler->gap) {
        ruler->gap = squared_gap;
        best->vertex = vertex;
    }
}

/* Rounds a coordinate that is too small for the predicates to one that is not. */
static double into_range(double coordinate) {
    if (fabs(coordinate) < PN_MIN_COORDINATE) {
        return fabs(coordinate) < PN_MIN_COORDINATE / 2 ? 0
                                                        : copysign(PN_MIN_COORDINATE, coordinate);
    }
    return pn_min(pn_max(coordinate, -PN_MAX_COORDINATE), PN_MAX_COORDINATE);
}

/* The foot is rounded, so it may lie just outside. With u = PN_ROUNDOFF, a coordinate of a trial is
 * off by u |foot - end| for each of the step and its product, and by u |foot| for each of two sums.
 * That is at most 4 u (|end| + |foot|), or 4 times `inward`, and into_range adds at most half. An
 * error in the share only moves the foot along the edge.
 *
 * The nudges are 0, 0.5, 1.5, 3.5, 7.5, 15.5 and 31.5 times `inward`, least first so that the point
 * moves little. From 7.5 on, a trial is surely on the region's side of the edge's line, and fails
 * only if it has passed another edge. pn_locate has the last word on each. */
pn_point pn_nudge_inside(const pn_locator *locator, pn_segment edge, double share) {
    pn_point step = pn_minus(edge.to, edge.from);
    pn_point end = share < 0.5 ? edge.from : edge.to;
    pn_point foot = pn_along(edge, share);
    /* One rounding of each coordinate, toward the left of the edge, where the region is. */
    pn_point inward = {
        copysign(pn_max(PN_ROUNDOFF * (fabs(end.x) + fabs(foot.x)), PN_MIN_COORDINATE), -step.y),
        copysign(pn_max(PN_ROUNDOFF * (fabs(end.y) + fabs(foot.y)), PN_MIN_COORDINATE), step.x)};
    for (unsigned nudge = 0; nudge <= NUDGES; nudge++) {
        double size = ((1U << nudge) - 1) / 2.0;
        pn_point trial = {into_range(foot.x + size * inward.x),
                          into_range(foot.y + size * inward.y)};
        if (pn_locate(locator, trial) != PN_NONE) {
            return trial;
        }
    }
    return end;
}

pn_point pn_snap(const pn_snapper *snapper, pn_point point) {
    const pn_locator *locator = snapper->locator;
    if (pn_locate(locator, point) != PN_NONE) {
        return point;
    }
    search best = {{squared_gap_to_box, try_edge, INFINITY},
                   snapper,
                   point,
                   pn_in_frame(&snapper->frame, point),
                   0};
    pn_search_edges(snapper, &best.ruler);
    pn_segment edge = pn_edge_from(snapper, best.vertex);
    return pn_nudge_inside(locator, edge, project(edge, point));
}
