#include "write/trace.h"

#include "gis/longitudes.h"
#include "gis/mend.h"

typedef struct {
    coordinates both;
    const shape *given;
    bool may_cut;
    shape traced;
} tracer;

static bool to_file(void *context, pn_point *points, size_t count) {
    const tracer *pen = context;
    for (size_t i = 0; i < count; i++) {
        points[i] = coordinates_in_file(&pen->both, points[i]);
    }
    return true;
}

static bool from_file(void *context, pn_point *points, size_t count) {
    convert(&((const tracer *)context)->both.way, points, count);
    return true;
}

/* Ends a part of a line, unless that would be a lone point. */
static void lift_pen(shape *line) {
    shape_end_part(line, false);
    if (line->parts.count && line->parts.items[line->parts.count - 1].count == 1) {
        line->parts.count--;
        line->points.count--;
    }
}

/* Whether a step leaves a projection at one side and comes back at the other. */
static bool leaps(const coordinates *both, const pn_point places[2], pn_point from, pn_point to) {
    pn_point middle = point_along(from, to, 0.5);
    convert(&both->way, &middle, 1);
    return !(pn_straight_length(both->surface, places[0], middle) <=
             2 * pn_straight_length(both->surface, places[0], places[1]) + fmax(1, both->slack));
}

static bool take_part(void *context, pn_ring line, size_t part) {
    tracer *pen = context;
    pn_point last = {0, 0};
    for (size_t i = 0; i < line.count; i++) {
        pn_point next = coordinates_in_file(&pen->both, line.points[i]);
        if (i > 0 && pen->may_cut && pen->both.turn == 0 &&
            leaps(&pen->both, &line.points[i - 1], last, next)) {
            lift_pen(&pen->traced);
        }
        if (!isnan(next.x)) {
            PUSH(pen->traced.points, next);
        }
        last = next;
    }
    if (pen->given->kind == SHAPE_LINE) {
        lift_pen(&pen->traced);
    } else {
        shape_end_part(&pen->traced, pen->given->parts.items[part].is_hole);
    }
    return true;
}

static void follow(tracer *pen, const shape *figure, double tolerance) {
    pn_ring *parts = shape_rings(figure);
    pen->given = figure;
    require(pn_lines_trace(parts, figure->parts.count,
                           &(pn_tracing){sizeof(pn_tracing), take_part, to_file, from_file, pen,
                                         pen->both.turn, tolerance, pen->both.surface,
                                         figure->kind == SHAPE_LINE}));
    free(parts);
}

/* ---- Lines ---- */

/* Each step of the line goes the short way round. A point on a side of the map counts as on both.
 */
static void cut_at_sides(shape *line, double centre, double turn) {
    shape cut = {.kind = SHAPE_LINE};
    pn_point last = line->points.items[0];
    PUSH(cut.points, last);
    for (size_t i = 1; i < line->points.count; i++) {
        pn_point next = line->points.items[i];
        double ahead = longitude_near(next.x, last.x, turn);
        if (ahead != next.x && fabs(ahead - centre) <= turn / 2) {
            next.x = ahead;
        } else if (ahead != next.x) {
            double side = centre + copysign(turn / 2, ahead - centre);
            double share = fmax(0, (side - last.x) / (ahead - last.x));
            double y = last.y + share * (next.y - last.y);
            if (share > 0) {
                PUSH(cut.points, (pn_point){side, y});
            }
            lift_pen(&cut);
            PUSH(cut.points, (pn_point){2 * centre - side, y});
        }
        PUSH(cut.points, next);
        last = next;
    }
    shape_end_part(&cut, false);
    shape_free(line);
    *line = cut;
}

static void trace_line(tracer *pen, const shape *line) {
    point_array *points = &pen->traced.points;
    follow(pen, line, pen->both.slack);
    if (pen->both.turn == 0 || points->count == 0) {
        return;
    }
    if (pen->may_cut) {
        cut_at_sides(&pen->traced, pen->both.centre_longitude, pen->both.turn);
        return;
    }
    for (size_t i = 1; i < points->count; i++) {
        pn_point near = {longitude_near(points->items[i].x, points->items[i - 1].x, pen->both.turn),
                         points->items[i].y};
        points->items[i] = same_point(near, points->items[i]) ? near : point_rounded(near, 1e12);
    }
}

/* ---- Polygons ---- */

static void trace_polygons(tracer *pen, shape *polygons) {
    const coordinates *both = &pen->both;
    const char *name = "a cell";
    if (!both->way.forward) { /* straight edges stay straight, and where they are */
        shape_copy(&pen->traced, polygons);
        for (size_t i = 0; both->way.scale != 0 && i < polygons->points.count; i++) {
            pen->traced.points.items[i] =
                point_rounded(convert_back(&both->way, polygons->points.items[i]), 1e12);
        }
        return;
    }
    if (both->surface == PN_EARTH &&
        both->turn == 0) { /* no ring may cross the projection's side */
        double middle = OSRGetNormProjParm(both->file_crs, SRS_PP_CENTRAL_MERIDIAN, 0, NULL);
        fold_polygons(name, polygons, middle - 180, 360);
    }
    follow(pen, polygons, both->slack / 2);
    if (both->surface == PN_EARTH) { /* a cut along a meridian may have closed up */
        mend_rounding(name, &pen->traced);
    }
}

void trace(const coordinates *both, shape *figure, cut_rule rule) {
    if (figure->parts.count == 0 || (both->surface == PN_PLANE && !both->way.forward)) {
        return;
    }
    tracer pen = {.both = *both, .traced = {.kind = figure->kind}};
    if (figure->kind == SHAPE_POLYGONS) {
        trace_polygons(&pen, figure);
        if (rule == CUT_AT_ANTIMERIDIAN && both->turn != 0) {
            fold_polygons("a cell", &pen.traced, -both->turn / 2, both->turn);
        }
    } else {
        pen.may_cut = rule != CUT_NOWHERE;
        pen.both.centre_longitude = rule == CUT_AT_ANTIMERIDIAN ? 0 : both->centre_longitude;
        pn_point first = coordinates_in_file(&pen.both, *figure->points.items);
        if (figure->kind == SHAPE_LINE) {
            trace_line(&pen, figure);
        } else if (!isnan(first.x)) {
            shape_set_point(&pen.traced, first);
        }
    }
    shape_free(figure);
    *figure = pen.traced;
}
