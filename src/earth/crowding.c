#include "earth/crowding.h"

#include "base/clusters.h"
#include "base/scratch.h"

/* In metres. A point of an edge is less than NOISE off, for the rounding of its place and of its
 * way into the chart. Vertices within WELD are made one. */
#define NOISE 5e-8
#define WELD 5e-7

/* Half the width of a zone, in bulges. It leaves room for an edge that is not quite a parabola. */
#define ZONE (1.2 * PN_PEAK_HEIGHT)

/* A place beside a wall that is thinner than the bulge may come to lie behind it. So there the
 * bulge is brought down to this, in metres. */
#define THINNEST_WALL 5e-4

/* Each round passes a split on to one more of several shores that run side by side. */
enum { LEAF_VERTICES = 8, MOST_ROUNDS = 64, MOST_SPLITS = 48 };

/* The start of a stroke, or its peak. */
typedef struct {
    pn_vector raised;
    pn_point point;
    double height; /* of a peak */
    uint32_t stroke, edge;
} vertex;

typedef struct {
    const pn_aspect *aspect;
    vertex *vertices; /* in clusters */
    size_t vertex_count;
    pn_volume *boxes; /* a complete binary tree from 1, whose leaves start at `leaf_count` */
    size_t leaf_count;
    PN_SCRATCH(size_t, 64) near; /* the vertices near the stroke in hand */
    bool *has_stray_peak;        /* by stroke */
    pn_strokes refined;
    bool has_changed;
} crowd;

/* ---- The tree of vertices ---- */

static bool sort_vertices(crowd *work, const pn_strokes *strokes) {
    const pn_chart *chart = &work->aspect->chart;
    pn_numbered_point *order = PN_ALLOCATE(pn_numbered_point, 2 * strokes->count);
    size_t count = 0;
    for (size_t index = 0; order && index < strokes->count; index++) {
        const pn_stroke *stroke = &strokes->items[index];
        order[count++] = (pn_numbered_point){pn_overview(chart, stroke->points.from), 2 * index};
        if (stroke->height > 0) {
            order[count++] = (pn_numbered_point){pn_overview(chart, stroke->peak), 2 * index + 1};
        }
    }
    work->vertices = order ? PN_ALLOCATE(vertex, count) : NULL;
    work->vertex_count = work->vertices ? count : 0;
    pn_sort_into_clusters(order, work->vertex_count, LEAF_VERTICES);
    for (size_t index = 0; index < work->vertex_count; index++) {
        uint32_t number = (uint32_t)(order[index].number / 2);
        const pn_stroke *stroke = &strokes->items[number];
        bool is_peak = order[index].number % 2;
        pn_point point = is_peak ? stroke->peak : stroke->points.from;
        work->vertices[index] = (vertex){pn_raise(chart, point), point,
                                         is_peak ? stroke->height : 0, number, stroke->shore.edge};
    }
    free(order);
    return work->vertices != NULL;
}

static bool fit_boxes(crowd *work) {
    for (work->leaf_count = 1; work->leaf_count * LEAF_VERTICES < work->vertex_count;) {
        work->leaf_count *= 2;
    }
    pn_volume *boxes = work->boxes = PN_ALLOCATE(pn_volume, 2 * work->leaf_count);
    for (size_t node = 2 * work->leaf_count - 1; boxes && node >= work->leaf_count; node--) {
        size_t first = (node - work->leaf_count) * LEAF_VERTICES;
        boxes[node] = pn_volume_empty();
        for (size_t index = first; index < first + LEAF_VERTICES && index < work->vertex_count;
             index++) {
            const vertex *one = &work->vertices[index];
            boxes[node] = pn_volume_union(
                boxes[node], pn_volume_widened((pn_volume){one->raised, one->raised}, one->height));
        }
    }
    for (size_t node = work->leaf_count - 1; boxes && node > 0; node--) {
        boxes[node] = pn_volume_union(boxes[2 * node], boxes[2 * node + 1]);
    }
    return boxes != NULL;
}

static bool overlap(const pn_volume *a, const pn_volume *b) {
    return (a->low.x <= b->high.x) & (b->low.x <= a->high.x) & (a->low.y <= b->high.y) &
           (b->low.y <= a->high.y) & (a->low.z <= b->high.z) & (b->low.z <= a->high.z);
}

/* The box of a slanting stroke holds far more than its zone does. */
static bool comes_within(const pn_volume *box, const pn_raised_line *line, double width) {
    pn_vector size = pn_vector_minus(box->high, box->low);
    double spread =
        fabs(size.x * line->left.x) + fabs(size.y * line->left.y) + fabs(size.z * line->left.z);
    return fabs(pn_beside(line, pn_volume_middle(box)).y) <= width + spread / 2;
}

static void gather_near(crowd *work, const pn_stroke *stroke) {
    pn_raised_line line = pn_raise_line(&work->aspect->chart, stroke->points);
    double width = ZONE * stroke->bulge + 2 * WELD;
    /* The stroke is a chord, and lies below the surface. */
    pn_volume around = pn_volume_widened(
        pn_volume_with((pn_volume){line.start, line.start}, pn_vector_plus(line.start, line.step)),
        width + line.squared_length / (4 * PN_EQUATOR_RADIUS));
    size_t pending[64] = {1};
    work->near.count = 0;
    for (size_t count = 1; count > 0;) {
        size_t node = pending[--count];
        if (!overlap(&work->boxes[node], &around) ||
            !comes_within(&work->boxes[node], &line, width)) {
            continue;
        }
        if (node < work->leaf_count) {
            pending[count++] = 2 * node;
            pending[count++] = 2 * node + 1;
            continue;
        }
        size_t first = (node - work->leaf_count) * LEAF_VERTICES;
        for (size_t index = first; index < first + LEAF_VERTICES && index < work->vertex_count;
             index++) {
            const vertex *one = &work->vertices[index];
            if (fabs(pn_beside(&line, one->raised).y) <= width + one->height) {
                PN_SCRATCH_PUSH(work->near, index);
            }
        }
    }
}

/* ---- One stroke ---- */

/* Every stroke that has this end picks the same one in its place. */
static pn_point weld(crowd *work, pn_point end) {
    pn_vector raised = pn_raise(&work->aspect->chart, end);
    for (size_t index = 0; index < work->near.count; index++) {
        const vertex *one = &work->vertices[work->near.items[index]];
        if (one->height == 0 && pn_precedes(one->point, end) &&
            pn_squared_chord(one->raised, raised) <= WELD * WELD) {
            end = one->point;
            work->has_changed = true;
        }
    }
    return end;
}

/* Where to split a stroke for the first vertex in its zone, or 0. That vertex goes to `intruder` if
 * the split is beside it. Other strokes whose peaks could reach across this one are marked. */
static double find_split(crowd *work, const pn_stroke *stroke, const vertex **intruder) {
    pn_raised_line line = pn_raise_line(&work->aspect->chart, stroke->points);
    double length = sqrt(line.squared_length);
    bool faces_wall = false;
    for (size_t index = 0; index < work->near.count; index++) {
        const vertex *one = &work->vertices[work->near.items[index]];
        pn_point at = pn_beside(&line, one->raised);
        double inside = pn_min(at.x, 1 - at.x);
        double width = ZONE * stroke->bulge * 2 * pn_max(inside, 0) + NOISE;
        if (one->edge == stroke->shore.edge || pn_same_point(one->point, stroke->points.from) ||
            pn_same_point(one->point, stroke->points.to)) {
            continue;
        }
        bool is_in_zone = fabs(at.y) <= width + one->height;
        if (is_in_zone && one->height > 0) {
            work->has_stray_peak[one->stroke] |= inside * length > -one->height;
        } else if (is_in_zone && inside * length > WELD / 2) {
            *intruder = stroke->bulge > pn_negligible_bulge(work->aspect) ? NULL : one;
            return *intruder ? at.x : 0.5;
        }
        faces_wall |=
            fabs(at.y) > WELD && fabs(at.y) < stroke->bulge && inside * length > -stroke->bulge;
    }
    return faces_wall && stroke->bulge > THINNEST_WALL ? 0.5 : 0;
}

/* An edge is not run at an even speed, so the share of the stroke is only a first guess at where
 * the edge passes the vertex. If it passes through it, or the stroke is straight, the vertex itself
 * is the joint. So no new vertices pile up that rounding could put in each other's way. */
static void split_beside(const crowd *work, const pn_stroke *stroke, const vertex *intruder,
                         double share, pn_stroke parts[2]) {
    const pn_chart *chart = &work->aspect->chart;
    pn_raised_line line = pn_raise_line(chart, stroke->points);
    double wanted = share;
    pn_vector joint = {0, 0, 0};
    for (int round = 0; round < 5; round++) {
        share += round > 0 ? wanted - pn_beside(&line, joint).x : 0;
        share = share > 0 && share < 1 ? share : wanted;
        joint = pn_raise(chart, pn_point_at(work->aspect, pn_along(stroke->shore.places, share)));
    }
    pn_split_stroke(work->aspect, stroke, share, parts);
    if (stroke->bulge <= NOISE || pn_squared_chord(joint, intruder->raised) <= WELD * WELD) {
        parts[0].points.to = parts[1].points.from = intruder->point;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): at most MOST_SPLITS deep */
static bool refine(crowd *work, const pn_stroke *stroke, unsigned depth) {
    const vertex *intruder = NULL;
    double share = depth < MOST_SPLITS ? find_split(work, stroke, &intruder) : 0;
    if (share == 0) {
        return pn_same_point(stroke->points.from, stroke->points.to) ||
               PN_PUSH(work->refined, *stroke);
    }
    pn_stroke parts[2];
    if (intruder) {
        split_beside(work, stroke, intruder, share, parts);
    } else {
        pn_split_stroke(work->aspect, stroke, share, parts);
    }
    work->has_changed = true;
    return refine(work, &parts[0], depth + 1) && refine(work, &parts[1], depth + 1);
}

/* ---- Rounds ---- */

/* `starts` tells where each old stroke's parts begin among the refined. One that is still whole,
 * but has a stray peak, is halved. */
static bool lower_peaks(crowd *work, const size_t *starts, pn_strokes *strokes) {
    size_t old_count = strokes->count;
    bool complete = true;
    strokes->count = 0;
    for (size_t old = 0; complete && old < old_count; old++) {
        bool halves = work->has_stray_peak[old] && starts[old + 1] == starts[old] + 1;
        for (size_t index = starts[old]; complete && index < starts[old + 1]; index++) {
            pn_stroke parts[2] = {work->refined.items[index]};
            if (halves) {
                pn_split_stroke(work->aspect, &work->refined.items[index], 0.5, parts);
                work->has_changed = true;
            }
            complete = PN_PUSH(*strokes, parts[0]) && (!halves || PN_PUSH(*strokes, parts[1]));
        }
    }
    return complete;
}

static bool run_round(crowd *work, pn_strokes *strokes) {
    size_t *starts = PN_ALLOCATE_ZEROED(size_t, strokes->count + 1);
    work->has_stray_peak = PN_ALLOCATE_ZEROED(bool, strokes->count);
    work->boxes = NULL;
    work->refined.count = 0;
    work->has_changed = false;
    bool complete = sort_vertices(work, strokes) && fit_boxes(work) && starts &&
                    work->has_stray_peak && PN_RESERVE(work->refined, strokes->count);
    for (size_t index = 0; complete && index < strokes->count; index++) {
        pn_stroke stroke = strokes->items[index];
        gather_near(work, &stroke);
        stroke.points = (pn_segment){weld(work, stroke.points.from), weld(work, stroke.points.to)};
        complete = !work->near.failed && refine(work, &stroke, 0);
        starts[index + 1] = work->refined.count;
    }
    complete = complete && lower_peaks(work, starts, strokes);
    free(starts);
    free(work->has_stray_peak);
    free(work->vertices);
    free(work->boxes);
    return complete;
}

bool pn_ease_crowding(const pn_aspect *aspect, pn_strokes *strokes) {
    crowd work = {.aspect = aspect, .has_changed = true};
    PN_SCRATCH_START(work.near);
    bool complete = true;
    for (unsigned round = 0; complete && work.has_changed && round < MOST_ROUNDS; round++) {
        complete = run_round(&work, strokes);
    }
    PN_SCRATCH_END(work.near);
    free(work.refined.items);
    return complete;
}
