/* Channels along lines. A line is cut into strips, each of which is a simple polygon. A strip goes
 * on through gentle bends, with a mitre on each side. At a sharp one it ends in an arc round the
 * outside of the bend, and the next starts with a tail inside it, so that no rounding can open a
 * crack between them. It takes O(n) time.
 *
 *           |     |
 *     ------+---. |        The first strip's end runs from its right side round to the right side
 *           '\ / \|        of the second, whose tail is the V.
 *     --------'--'                                                                              */
#include "base/ellipsoid.h"
#include "base/status.h"
#include "earth/place.h"
#include "earth/rings.h"
#include "shores/metric.h"

/* An arc's chords, and a mitre, are then within 2% of the radius. */
#define GENTLE (PN_PI / 8)

typedef PN_ARRAY(pn_point) point_list;

typedef struct {
    pn_drawing drawing;
    double radius;
    point_list vertices; /* of all lines, without repeats */
    pn_metric *metrics;
    point_list left;     /* the strip's left side; its right side goes straight into `strips` */
    pn_ring_list strips; /* counterclockwise */
} widening;

/* The edge from vertex `edge` on the ground, as it is seen from `vertex`. */
static pn_point edge_on_ground(const widening *job, size_t edge, size_t vertex) {
    const pn_point *ends = job->vertices.items + edge;
    return pn_to_ground(job->metrics[vertex], pn_minus(ends[1], ends[0]));
}

static double heading_of(pn_point step) { return atan2(step.y, step.x); }

/* So many radii from a vertex. */
static pn_point beside(const widening *job, size_t vertex, double heading, double radii) {
    double length = radii * job->radius;
    pn_point step = pn_from_ground(job->metrics[vertex],
                                   (pn_point){length * cos(heading), length * sin(heading)});
    pn_point point = job->vertices.items[vertex];
    point = (pn_point){point.x + step.x, point.y + step.y};
    if (pn_is_in_degrees(&job->drawing)) {
        point.y = pn_max(-90, pn_min(point.y, 90));
    }
    return point;
}

/* `side` is 1 for the left and -1 for the right. */
static bool add_to_side(widening *job, int side, pn_point point) {
    return side > 0 ? PN_PUSH(job->left, point) : PN_PUSH(job->strips.points, point);
}

static bool add_both_sides(widening *job, size_t vertex, double heading, double radii) {
    return add_to_side(job, 1, beside(job, vertex, heading + PN_PI / 2, radii)) &&
           add_to_side(job, -1, beside(job, vertex, heading - PN_PI / 2, radii));
}

/* The points strictly between the ends of an arc. */
static bool add_arc(widening *job, int side, size_t vertex, double start, double turn) {
    int steps = (int)ceil(fabs(turn) / GENTLE - 1e-9);
    bool has_room = true;
    for (int i = 1; has_room && i < steps; i++) {
        has_room = add_to_side(job, side, beside(job, vertex, start + turn * i / steps, 1));
    }
    return has_room;
}

static bool end_strip(widening *job, size_t line) {
    bool has_room = true;
    while (has_room && job->left.count > 0) {
        has_room = PN_PUSH(job->strips.points, job->left.items[--job->left.count]);
    }
    size_t count = job->strips.ends.count;
    pn_point first = job->strips.points.items[count ? job->strips.ends.items[count - 1].end : 0];
    return has_room && PN_PUSH(job->strips.points, first) && pn_ring_list_end(&job->strips, line);
}

static bool break_strip(widening *job, size_t line, size_t vertex, double heading, double turn) {
    int outer = turn > 0 ? -1 : 1;
    double next = heading + turn;
    return add_both_sides(job, vertex, heading, 1) &&
           add_arc(job, outer, vertex, heading + outer * PN_PI / 2, turn) &&
           /* After a full turn about, the arc ends where the other side does. */
           (fabs(turn) > PN_PI - 1e-6 ||
            add_to_side(job, outer, beside(job, vertex, next + outer * PN_PI / 2, 1))) &&
           end_strip(job, line) && add_to_side(job, -1, beside(job, vertex, next + PN_PI, 0.25)) &&
           add_both_sides(job, vertex, next, 1);
}

static bool widen_line(widening *job, size_t line, size_t first, size_t last) {
    double heading = first < last ? heading_of(edge_on_ground(job, first, first)) : 0;
    bool has_room = add_arc(job, -1, first, heading + PN_PI / 2, PN_PI) &&
                    add_both_sides(job, first, heading, 1);
    double bearing = 0; /* from the strip's first edge */
    for (size_t vertex = first + 1; has_room && vertex < last; vertex++) {
        pn_point in = edge_on_ground(job, vertex - 1, vertex);
        pn_point out = edge_on_ground(job, vertex, vertex);
        double turn = atan2(pn_cross(in, out), pn_dot(in, out));
        double shorter = sqrt(pn_min(pn_dot(in, in), pn_dot(out, out)));
        bearing += turn;
        /* If each mitre takes under half of an edge, and all edges are within a right angle of
         * each other, both sides run forward and cannot meet. */
        if (fabs(turn) <= GENTLE && job->radius * tan(fabs(turn) / 2) < shorter / 3 &&
            fabs(bearing) < PN_PI / 4) {
            has_room = add_both_sides(job, vertex, heading_of(in) + turn / 2, 1 / cos(turn / 2));
        } else {
            has_room = break_strip(job, line, vertex, heading_of(in), turn);
            bearing = 0;
        }
    }
    if (first < last) {
        heading = heading_of(edge_on_ground(job, last - 1, last));
        has_room = has_room && add_both_sides(job, last, heading, 1);
    }
    return has_room && add_arc(job, -1, last, heading - PN_PI / 2, PN_PI) && end_strip(job, line);
}

static pn_status read_line(widening *job, pn_ring line, size_t number, pn_error *error) {
    if (line.count > 0 && !line.points) {
        return pn_fail(error, PN_BAD_ARGUMENT, number, PN_NOWHERE, "a line's points are NULL");
    }
    bool in_degrees = pn_is_in_degrees(&job->drawing);
    pn_point last = PN_NOWHERE;
    for (size_t i = 0; i < line.count; i++) {
        pn_point point = line.points[i];
        if (!(fabs(point.x) <= PN_MAX_COORDINATE && fabs(point.y) <= PN_MAX_COORDINATE) ||
            (in_degrees && !pn_is_place(point))) {
            return pn_fail(error, PN_BAD_COORDINATE, number, point,
                           "the vertex (%.15g, %.15g) is out of range", point.x, point.y);
        }
        if (in_degrees && fabs(point.x - last.x) > 180) {
            point.x = pn_longitude_near(point.x, last.x);
        }
        if (!pn_same_point(point, last) && !PN_PUSH(job->vertices, point)) {
            return pn_report(error, PN_NO_MEMORY);
        }
        last = point;
    }
    return PN_OK;
}

/* `ends` has where the vertices of each line stop. */
static pn_status widen_all(widening *job, const size_t *ends, size_t line_count) {
    job->metrics = PN_ALLOCATE(pn_metric, job->vertices.count);
    pn_status status = job->metrics ? pn_metrics_at(&job->drawing, job->vertices.items,
                                                    job->vertices.count, job->metrics)
                                    : PN_NO_MEMORY;
    for (size_t i = 0, first = 0; status == PN_OK && i < line_count; first = ends[i++]) {
        status = first == ends[i] || widen_line(job, i, first, ends[i] - 1) ? PN_OK : PN_NO_MEMORY;
    }
    for (size_t i = 0; status == PN_OK && i < job->strips.ends.count; i++) {
        if (!job->drawing.take(job->drawing.context, pn_ring_list_at(&job->strips, i),
                               job->strips.ends.items[i].source)) {
            status = PN_CANCELLED;
        }
    }
    return status;
}

pn_status pn_lines_widen(const pn_ring *lines, size_t line_count, double width,
                         const pn_drawing *drawing, pn_error *error) {
    widening job = {.radius = width / 2};
    if (!pn_read_drawing(&job.drawing, drawing) || (line_count > 0 && !lines) ||
        !(width > 0 && width <= PN_MAX_COORDINATE)) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    size_t *ends = PN_ALLOCATE(size_t, line_count);
    pn_status status = pn_report(error, ends ? PN_OK : PN_NO_MEMORY);
    for (size_t i = 0; ends && status == PN_OK && i < line_count; i++) {
        status = read_line(&job, lines[i], i, error);
        ends[i] = job.vertices.count;
    }
    if (ends && status == PN_OK && job.vertices.count > 0) {
        status = pn_report(error, widen_all(&job, ends, line_count));
    }
    free(ends);
    free(job.vertices.items);
    free(job.metrics);
    free(job.left.items);
    pn_ring_list_free(&job.strips);
    return status;
}
