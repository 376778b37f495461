#include "write/trace.h"

#include "gis/longitudes.h"
#include "gis/mend.h"

/* A leg is followed to this share of its length, or to a metre if that is more. So one of 5 km
 * gains no point in middle latitudes, and one across an ocean about two hundred. */
static const double leg_share = 1e-5, least_leg_tolerance = 1;

/* Enough to bring half the Earth down to a metre. */
enum { MAX_HALVINGS = 24 };

/* One place, in the coordinates of the library and of the file. */
typedef struct {
    pn_point place, file;
} twin;

typedef struct {
    coordinates both;
    bool is_path; /* its legs are geodesics; the edges of polygons are straight in coordinates */
    bool may_cut;
    double tolerance;
    shape traced;
} tracer;

static twin twin_of(const tracer *pen, pn_point place) {
    return (twin){place, coordinates_in_file(&pen->both, place)};
}

/* The halfway point of an edge does not depend on its direction, so two polygons that share an
 * edge still do afterwards. */
static twin twin_between(const tracer *pen, twin a, twin b, double share) {
    return twin_of(pen, pen->is_path ? pn_straight_point(pen->both.surface, a.place, b.place, share)
                                     : (pn_point){(1 - share) * a.place.x + share * b.place.x,
                                                  (1 - share) * a.place.y + share * b.place.y});
}

/* In the file's coordinates, the copy of `point` that is nearest to `other`. */
static pn_point beside(const tracer *pen, pn_point point, pn_point other) {
    point.x = pen->both.turn != 0 ? longitude_near(point.x, other.x, pen->both.turn) : point.x;
    return point;
}

static double gap_to(const tracer *pen, pn_point place, pn_point in_file) {
    convert(&pen->both.way, &in_file, 1);
    return pn_straight_length(pen->both.surface, place, in_file);
}

/* Whether the line that a GIS draws from `a` to `b` strays from the true one. Two places are tried,
 * since a geodesic across the equator is an S, with its middle on that line. */
static bool strays(const tracer *pen, twin a, twin b) {
    pn_point end = beside(pen, b.file, a.file), step = {end.x - a.file.x, end.y - a.file.y};
    for (int i = 0; i < 2; i++) {
        twin probe = twin_between(pen, a, b, i ? 0.75 : 0.25);
        pn_point at = beside(pen, probe.file, a.file);
        double share = ((at.x - a.file.x) * step.x + (at.y - a.file.y) * step.y) /
                       (step.x * step.x + step.y * step.y);
        /* At a quarter of its length, an arc has three quarters of its height. */
        if (gap_to(pen, probe.place, point_along(a.file, end, fmax(0, fmin(1, share)))) >
            0.75 * pen->tolerance) {
            return true;
        }
    }
    return false;
}

/* Ends a part of a line, unless that would be a lone point. */
static void lift_pen(shape *line) {
    shape_end_part(line, false);
    if (line->parts.count && line->parts.items[line->parts.count - 1].count == 1) {
        line->parts.count--;
        line->points.count--;
    }
}

/* Adds the points after `a`, up to `b`. */
static void follow(tracer *pen, twin a, twin b, int halvings) {
    if (halvings < MAX_HALVINGS && strays(pen, a, b)) {
        twin middle = twin_between(pen, a, b, 0.5);
        follow(pen, a, middle, halvings + 1);
        follow(pen, middle, b, halvings + 1);
        return;
    }
    /* A step that leaves a projection at one side and comes back at the other. */
    if (pen->may_cut && pen->both.turn == 0 &&
        !(gap_to(pen, a.place, point_along(a.file, b.file, 0.5)) <=
          2 * pn_straight_length(pen->both.surface, a.place, b.place) + pen->tolerance)) {
        lift_pen(&pen->traced);
    }
    if (!isnan(b.file.x)) {
        PUSH(pen->traced.points, b.file);
    }
}

/* ---- Lines ---- */

static void follow_leg(tracer *pen, pn_point from, pn_point to) {
    pen->tolerance = fmax(fmax(least_leg_tolerance, pen->both.slack),
                          leg_share * pn_straight_length(pen->both.surface, from, to));
    /* A pole is a whole side of the map, and a leg meets it along a meridian. */
    bool has_sides = pen->both.surface == PN_EARTH && pen->both.turn != 0;
    twin a = twin_of(pen, from), b = twin_of(pen, to);
    if (has_sides && fabs(from.y) >= 90 && from.x != to.x) {
        a = twin_of(pen, (pn_point){to.x, from.y});
        PUSH(pen->traced.points, a.file);
    }
    if (has_sides && fabs(to.y) >= 90 && a.place.x != to.x) {
        follow(pen, a, twin_of(pen, (pn_point){from.x, to.y}), 0);
        PUSH(pen->traced.points, b.file);
    } else {
        follow(pen, a, b, 0);
    }
}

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
    const pn_point *bends = line->points.items;
    point_array *points = &pen->traced.points;
    PUSH(*points, twin_of(pen, bends[0]).file);
    for (size_t i = 1; i < line->points.count; i++) {
        follow_leg(pen, bends[i - 1], bends[i]);
    }
    lift_pen(&pen->traced);
    if (pen->both.turn == 0 || points->count == 0) {
        return;
    }
    if (pen->may_cut) {
        cut_at_sides(&pen->traced, pen->both.centre_longitude, pen->both.turn);
        return;
    }
    for (size_t i = 1; i < points->count; i++) {
        pn_point near = beside(pen, points->items[i], points->items[i - 1]);
        points->items[i] = same_point(near, points->items[i]) ? near : point_rounded(near, 1e12);
    }
}

/* ---- Polygons ---- */

static void follow_rings(tracer *pen, const shape *polygons) {
    point_array *points = &pen->traced.points;
    for (size_t i = 0; i < polygons->parts.count; i++) {
        pn_ring ring = shape_ring(polygons, i);
        twin last = twin_of(pen, ring.points[0]);
        PUSH(*points, last.file);
        for (size_t j = 1; j < ring.count; j++) {
            twin next = twin_of(pen, ring.points[j]);
            follow(pen, last, next, 0);
            last = next;
        }
        shape_end_part(&pen->traced, polygons->parts.items[i].is_hole);
    }
}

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
    pen->tolerance = both->slack / 2;
    follow_rings(pen, polygons);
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
        pen.is_path = true;
        pen.may_cut = rule != CUT_NOWHERE;
        pen.both.centre_longitude = rule == CUT_AT_ANTIMERIDIAN ? 0 : both->centre_longitude;
        if (figure->kind == SHAPE_LINE) {
            trace_line(&pen, figure);
        } else if (!isnan(twin_of(&pen, *figure->points.items).file.x)) {
            shape_set_point(&pen.traced, twin_of(&pen, *figure->points.items).file);
        }
    }
    shape_free(figure);
    *figure = pen.traced;
}
