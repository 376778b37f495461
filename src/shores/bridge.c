/* Plugs over the gaps between polygons.
 *
 * It works on the shore of their union, where shared edges have gone. Each edge there has *owners*:
 * the polygons as drawn on whose boundary it lies. Two edges with no owner in common and a rung
 * between them (rungs.h) get a plug, unless their own shores stand in the way or they are the
 * sides of a spit. It takes O(n log^2 n + nk) time, if k edges are within the width of each. */
#include "base/predicates.h"
#include "base/status.h"
#include "shores/edges.h"
#include "shores/plugs.h"
#include "shores/rungs.h"

#define CRACK_WIDTH 0.01

/* Where an edge faces many small ones, they share about so many plugs. */
enum { PLUGS_PER_EDGE = 8 };

/* The lowest and the highest, as polygons may be drawn twice. */
typedef struct {
    uint32_t numbers[2];
    bool is_known;
} owners;

typedef struct {
    uint32_t edge;
    pn_rungs rungs;
} neighbour;

typedef struct {
    pn_drawing drawing;
    double width;
    bool opens_pinches;
    double rounding; /* a thousand units in the last place of a coordinate */
    pn_ring_edges drawn, shore;
    owners *owners_by_edge;
    pn_metric *run_metrics; /* at the lowest and the highest point of each run */
    PN_ARRAY(uint32_t) near_run;
    PN_ARRAY(neighbour) neighbours;
    pn_plugs plugs;
    pn_gap widest;
} bridging;

static pn_segment segment_of(const bridging *job, uint32_t edge) {
    return job->shore.edges.items[edge].segment;
}

static double share_nearest(pn_segment segment, pn_point point) {
    pn_point way = pn_minus(segment.to, segment.from);
    return pn_max(0, pn_min(pn_dot(pn_minus(point, segment.from), way) / pn_dot(way, way), 1));
}

/* ---- Owners ---- */

/* The far side of a hairline crack is as near as the edge itself, but runs the other way. */
static owners owners_of(bridging *job, uint32_t edge) {
    owners *found = &job->owners_by_edge[edge];
    if (found->is_known) {
        return *found;
    }
    *found = (owners){{PN_NONE, PN_NONE}, true};
    pn_segment own = segment_of(job, edge);
    pn_point middle = pn_along(own, 0.5);
    double slack = 16 * job->rounding; /* an overlay in trouble snaps vertices together */
    pn_edge_search search = pn_edges_in(
        &job->drawn, pn_box_widened((pn_box){middle, middle}, (pn_point){slack, slack}));
    for (uint32_t next; (next = pn_next_edge(&search)) != PN_NONE;) {
        pn_segment other = job->drawn.edges.items[next].segment;
        uint32_t polygon = job->drawn.rings.items[job->drawn.edges.items[next].ring].polygon;
        if (pn_dot(pn_minus(own.to, own.from), pn_minus(other.to, other.from)) > 0 &&
            pn_length(middle, pn_along(other, share_nearest(other, middle))) <= slack) {
            uint32_t *numbers = found->numbers;
            numbers[1] = numbers[0] == PN_NONE || polygon > numbers[1] ? polygon : numbers[1];
            numbers[0] = polygon < numbers[0] ? polygon : numbers[0];
        }
    }
    return *found;
}

/* An edge whose owner was not found is taken to have every one, so that it changes nothing. */
static bool share_owner(bridging *job, uint32_t edge, uint32_t other) {
    owners first = owners_of(job, edge);
    owners second = owners_of(job, other);
    const uint32_t *a = first.numbers;
    const uint32_t *b = second.numbers;
    return a[0] == PN_NONE || b[0] == PN_NONE || a[0] == b[0] || a[0] == b[1] || a[1] == b[0] ||
           a[1] == b[1];
}

/* ---- What is no gap ---- */

static pn_segment rung_on_map(const bridging *job, const uint32_t edges[2], pn_rung rung) {
    return (pn_segment){pn_along(segment_of(job, edges[0]), rung.shares[0]),
                        pn_along(segment_of(job, edges[1]), rung.shares[1])};
}

static bool separates(pn_segment line, pn_segment ends) {
    return pn_orient(line.from, line.to, ends.from) * pn_orient(line.from, line.to, ends.to) < 0;
}

/* A third polygon in the gap, such as a pond, is no obstacle. */
static bool is_blocked(bridging *job, const uint32_t edges[2], pn_rung rung) {
    pn_segment line = rung_on_map(job, edges, rung);
    pn_edge_search search = pn_edges_in(&job->shore, pn_box_of_segment(line));
    for (uint32_t edge; (edge = pn_next_edge(&search)) != PN_NONE;) {
        if (edge != edges[0] && edge != edges[1] && separates(line, segment_of(job, edge)) &&
            separates(segment_of(job, edge), line) &&
            (share_owner(job, edge, edges[0]) || share_owner(job, edge, edges[1]))) {
            return true;
        }
    }
    return false;
}

static pn_rung mean_of(const pn_rungs *rungs) {
    pn_rung sum = {{0, 0}, 0};
    for (size_t i = 0; i < rungs->count; i++) {
        sum.shares[0] += rungs->items[i].shares[0];
        sum.shares[1] += rungs->items[i].shares[1];
        sum.length += rungs->items[i].length;
    }
    double count = (double)rungs->count;
    return (pn_rung){{sum.shares[0] / count, sum.shares[1] / count}, sum.length / count};
}

/* It tries the rungs halfway from their mean to each, which keep clear of the next edges. */
static bool is_hidden(bridging *job, const uint32_t edges[2], const pn_rungs *rungs) {
    pn_rung mean = mean_of(rungs);
    for (size_t i = 0; i < rungs->count; i++) {
        pn_rung rung = rungs->items[i];
        for (int side = 0; side < 2; side++) {
            rung.shares[side] = (rung.shares[side] + mean.shares[side]) / 2;
        }
        if (!is_blocked(job, edges, rung)) {
            return false;
        }
    }
    return true;
}

/* Whether the shore from the first edge on comes to the second soon, along their two polygons
 * alone, and round land that is not much wider than the rung. */
static bool rounds_spit(bridging *job, const uint32_t edges[2], pn_rung rung, pn_metric metric) {
    pn_edge_range ring = job->shore.rings.items[job->shore.edges.items[edges[0]].ring];
    pn_segment line = rung_on_map(job, edges, rung);
    pn_point last = {0, 0};
    double around = 0;
    double doubled_area = 0;
    for (uint32_t edge = edges[0];; edge = edge + 1 < ring.end ? edge + 1 : ring.first) {
        pn_point end = edge == edges[1] ? line.to : segment_of(job, edge).to;
        pn_point next = pn_to_ground(metric, pn_minus(end, line.from));
        around += pn_length(last, next);
        doubled_area += pn_cross(last, next);
        last = next;
        if (around > PN_SLENDER * rung.length ||
            !(share_owner(job, edge, edges[0]) || share_owner(job, edge, edges[1]))) {
            return false;
        }
        if (edge == edges[1]) {
            return fabs(doubled_area) <= 2 * around * rung.length;
        }
    }
}

static bool is_on_one_ring(const bridging *job, uint32_t edge, uint32_t other) {
    return job->shore.edges.items[edge].ring == job->shore.edges.items[other].ring;
}

static bool is_spit(bridging *job, const uint32_t edges[2], pn_rung rung, pn_metric metric) {
    pn_rung reversed = {{rung.shares[1], rung.shares[0]}, rung.length};
    return is_on_one_ring(job, edges[0], edges[1]) &&
           (rung.length == 0 || rounds_spit(job, edges, rung, metric) ||
            rounds_spit(job, (uint32_t[]){edges[1], edges[0]}, reversed, metric));
}

/* ---- Plugs ---- */

/* Within the box of the shore, so that none reaches past a pole or the antimeridian. */
static bool add_square(bridging *job, pn_point centre, pn_point reach) {
    pn_box square = pn_box_widened((pn_box){centre, centre}, reach);
    pn_box bounds = job->shore.bounds;
    bool has_room = true;
    for (int i = 0; has_room && i < 4; i++) {
        pn_point corner = {
            i % 2 ? pn_min(square.high.x, bounds.high.x) : pn_max(square.low.x, bounds.low.x),
            i / 2 ? pn_min(square.high.y, bounds.high.y) : pn_max(square.low.y, bounds.low.y)};
        has_room = PN_PUSH(job->plugs.corners, corner);
    }
    return has_room;
}

/* Whether all the rungs are the same, but for rounding. */
static bool are_one_line(const bridging *job, const uint32_t edges[2], const pn_rungs *rungs) {
    pn_segment first = rung_on_map(job, edges, rungs->items[0]);
    for (size_t i = 1; i < rungs->count; i++) {
        pn_segment other = rung_on_map(job, edges, rungs->items[i]);
        if (pn_length(first.from, other.from) + pn_length(first.to, other.to) > job->rounding) {
            return false;
        }
    }
    return true;
}

static bool is_pinch(const bridging *job, const uint32_t edges[2], const pn_rungs *rungs) {
    pn_segment first = rung_on_map(job, edges, rungs->items[0]);
    return pn_length(first.from, first.to) <= job->rounding && are_one_line(job, edges, rungs);
}

/* One plug from an edge to some neighbours that follow one another. */
static bool plug(bridging *job, uint32_t edge, const neighbour *others, size_t count,
                 pn_metric metric) {
    const pn_rungs *sample = &others[count / 2].rungs;
    uint32_t edges[2] = {edge, others[count / 2].edge};
    /* Each end of a sliver is like a spit, but its middle is not. */
    if ((is_spit(job, edges, sample->items[sample->longest], metric) &&
         is_spit(job, edges, mean_of(sample), metric)) ||
        is_hidden(job, edges, sample)) {
        return true;
    }
    /* A plug overlaps both shores, or rounding would leave new cracks along it. One that is a
     * mere line, from corner to corner, also needs some width. The Earth welds what is under a
     * micrometre. */
    bool is_line = count == 1 && are_one_line(job, edges, sample);
    double overlap = is_line ? job->width / 1000 : 0;
    pn_point reach =
        pn_reach_of(metric, job->drawing.surface == PN_EARTH ? pn_max(overlap, 4e-6) : overlap);
    reach = (pn_point){pn_max(reach.x, job->rounding), pn_max(reach.y, job->rounding)};
    bool has_room = true;
    for (const neighbour *other = others; other < others + count; other++) {
        for (size_t i = 0; has_room && i < other->rungs.count; i++) {
            pn_rung rung = other->rungs.items[i];
            pn_segment line = rung_on_map(job, (uint32_t[]){edge, other->edge}, rung);
            has_room = add_square(job, line.from, reach) && add_square(job, line.to, reach);
            if (i == other->rungs.shortest && !(rung.length <= job->widest.width)) {
                job->widest = (pn_gap){line.from, line.to, rung.length};
            }
        }
    }
    return has_room && pn_plugs_end(&job->plugs, owners_of(job, edges[0]).numbers[0],
                                    owners_of(job, edges[1]).numbers[0]);
}

static pn_rungs rungs_to_plug(const bridging *job, const uint32_t edges[2], pn_metric metric) {
    pn_segment first = segment_of(job, edges[0]);
    pn_segment second = segment_of(job, edges[1]);
    pn_rungs rungs = pn_rungs_between(first, second, metric, job->width);
    if (job->opens_pinches || rungs.count == 0) {
        return rungs;
    }
    /* Unasked, a plug goes little way into a widening gap, which is a shore like any other. */
    double enough = 2 * rungs.items[rungs.shortest].length;
    if (rungs.is_parting && enough < job->width) {
        rungs = pn_rungs_between(first, second, metric, enough);
    }
    rungs.count = rungs.count > 0 && is_pinch(job, edges, &rungs) ? 0 : rungs.count;
    return rungs;
}

/* Each pair of edges is taken once, from the earlier. The cheap tests come first. */
static bool may_face(bridging *job, uint32_t edge, uint32_t other, pn_box window, pn_metric rough) {
    pn_segment first = segment_of(job, edge);
    pn_segment second = segment_of(job, other);
    return other > edge && pn_boxes_meet(window, pn_box_of_segment(second)) &&
           (!is_on_one_ring(job, edge, other) ||
            pn_dot(pn_to_ground(rough, pn_minus(first.to, first.from)),
                   pn_to_ground(rough, pn_minus(second.to, second.from))) < 0) &&
           !share_owner(job, edge, other);
}

static pn_status bridge_edge(bridging *job, uint32_t edge, pn_point reach, pn_metric rough) {
    pn_segment own = segment_of(job, edge);
    pn_box window = pn_box_widened(pn_box_of_segment(own), reach);
    pn_metric metric = {0};
    job->neighbours.count = 0;
    for (size_t i = 0; i < job->near_run.count; i++) {
        uint32_t other = job->near_run.items[i];
        if (!may_face(job, edge, other, window, rough)) {
            continue;
        }
        pn_status status = PN_OK;
        if (metric.along == 0) { /* on a long edge, the scale depends on the place */
            pn_point at = pn_along(own, share_nearest(own, pn_along(segment_of(job, other), 0.5)));
            status = pn_metrics_at(&job->drawing, &at, 1, &metric);
        }
        if (status != PN_OK) {
            return status;
        }
        neighbour found = {other, rungs_to_plug(job, (uint32_t[]){edge, other}, metric)};
        if (found.rungs.count > 0 && !PN_PUSH(job->neighbours, found)) {
            return PN_NO_MEMORY;
        }
    }
    const neighbour *found = job->neighbours.items;
    size_t most = 1 + job->neighbours.count / PLUGS_PER_EDGE;
    for (size_t first = 0, end = 0; first < job->neighbours.count; first = end) {
        do {
            end++;
        } while (end < job->neighbours.count && end - first < most &&
                 found[end].edge == found[end - 1].edge + 1 &&
                 is_on_one_ring(job, found[end].edge, found[first].edge));
        if (!plug(job, edge, found + first, end - first, metric)) {
            return PN_NO_MEMORY;
        }
    }
    return PN_OK;
}

static int by_number(const void *a, const void *b) {
    uint32_t first = *(const uint32_t *)a;
    uint32_t second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static pn_status bridge_run(bridging *job, size_t number) {
    pn_edge_range run = job->shore.runs.items[number];
    const pn_metric *metrics = &job->run_metrics[2 * number];
    /* The scale of most maps is extreme at the top or the bottom. The fifth is for the others. */
    pn_point low = pn_reach_of(metrics[0], 1.2 * job->width);
    pn_point high = pn_reach_of(metrics[1], 1.2 * job->width);
    pn_point reach = {pn_max(low.x, high.x), pn_max(low.y, high.y)};
    pn_edge_search search =
        pn_edges_in(&job->shore, pn_box_widened(pn_box_of_run(&job->shore, run), reach));
    job->near_run.count = 0;
    for (uint32_t edge; (edge = pn_next_edge(&search)) != PN_NONE;) {
        if (edge >= run.first && !PN_PUSH(job->near_run, edge)) {
            return PN_NO_MEMORY;
        }
    }
    if (job->near_run.count > 1) {
        qsort(job->near_run.items, job->near_run.count, sizeof *job->near_run.items, by_number);
    }
    pn_status status = PN_OK;
    for (uint32_t edge = run.first; status == PN_OK && edge < run.end; edge++) {
        status = bridge_edge(job, edge, reach, metrics[0]);
    }
    return status;
}

static pn_status measure_runs(bridging *job) {
    size_t count = job->shore.runs.count;
    pn_point *extremes = PN_ALLOCATE(pn_point, 2 * count);
    job->run_metrics = PN_ALLOCATE(pn_metric, 2 * count);
    for (size_t i = 0; extremes && i < count; i++) {
        pn_edge_range run = job->shore.runs.items[i];
        pn_point *pair = &extremes[2 * i];
        pair[0] = pair[1] = segment_of(job, run.first).from;
        for (uint32_t edge = run.first; edge < run.end; edge++) {
            pn_point point = segment_of(job, edge).to;
            pair[0] = point.y < pair[0].y ? point : pair[0];
            pair[1] = point.y > pair[1].y ? point : pair[1];
        }
    }
    pn_status status = extremes && job->run_metrics
                           ? pn_metrics_at(&job->drawing, extremes, 2 * count, job->run_metrics)
                           : PN_NO_MEMORY;
    free(extremes);
    return status;
}

static pn_status bridge_all(bridging *job) {
    pn_box box = job->shore.bounds;
    job->rounding =
        0x1p-42 * pn_max(pn_max(-box.low.x, -box.low.y), pn_max(box.high.x, box.high.y));
    job->owners_by_edge = PN_ALLOCATE_ZEROED(owners, job->shore.edges.count);
    pn_status status = job->owners_by_edge ? measure_runs(job) : PN_NO_MEMORY;
    for (size_t run = 0; status == PN_OK && run < job->shore.runs.count; run++) {
        status = bridge_run(job, run);
    }
    return status != PN_OK || pn_plugs_hand_over(&job->plugs, &job->drawing) ? status
                                                                             : PN_CANCELLED;
}

pn_status pn_polygons_bridge(const pn_polygon *drawn, size_t drawn_count,
                             const pn_polygon *dissolved, size_t dissolved_count, double width,
                             const pn_drawing *drawing, pn_gap *widest, pn_error *error) {
    bridging job = {.width = width == PN_CRACKS ? CRACK_WIDTH : width,
                    .opens_pinches = width != PN_CRACKS,
                    .widest = {PN_NOWHERE, PN_NOWHERE, NAN}};
    if (!pn_read_drawing(&job.drawing, drawing) || (drawn_count > 0 && !drawn) ||
        (dissolved_count > 0 && !dissolved) ||
        !(job.width >= 0 && job.width <= PN_MAX_COORDINATE)) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    pn_status status = pn_report(error, PN_OK);
    if (job.width > 0 && drawn_count > 1 && dissolved_count > 0) {
        status = pn_ring_edges_build(&job.drawn, drawn, drawn_count, error);
        if (status == PN_OK) {
            status = pn_ring_edges_build(&job.shore, dissolved, dissolved_count, error);
        }
        status = status == PN_OK ? pn_report(error, bridge_all(&job)) : status;
    }
    if (status == PN_OK && widest) {
        *widest = job.widest;
    }
    pn_ring_edges_free(&job.drawn);
    pn_ring_edges_free(&job.shore);
    free(job.owners_by_edge);
    free(job.run_metrics);
    free(job.near_run.items);
    free(job.neighbours.items);
    pn_plugs_free(&job.plugs);
    return status;
}
