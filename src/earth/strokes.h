/* An edge of the map is a curve in the chart. It is drawn as a chain of straight *strokes*, and the
 * chain errs toward the land, so that every place of the region has a triangle.
 *
 *                     region
 *        from o----------------------o to       Where the edge bulges into the region, a stroke
 *              `-.__   edge     __.-'           cuts the land anyway. Where it bulges into the
 *                 \  `--------'  /              land, the stroke goes round by a *peak*, a little
 *                   ` .      . '                beyond where the two tangents meet.
 *                        o peak
 *
 * The map says which places are in the region, so the land that this takes in only serves paths.
 * They gain a second-order amount: with strokes that turn by t = 0.01 radians, t^2 / 8 of their
 * length at most. A bulge of a few centimetres is not worth a peak, and a place in it is moved onto
 * the stroke. */
#ifndef PN_EARTH_STROKES_H
#define PN_EARTH_STROKES_H

#include "earth/aspect.h"

typedef struct {
    pn_shore_edge shore;
    pn_segment points; /* in the chart */
    pn_point peak;
    double bulge;  /* in metres: the edge strays no farther from the stroke */
    double height; /* of the peak; 0 if there is none */
} pn_stroke;

typedef PN_ARRAY(pn_stroke) pn_strokes;

/* A peak is this many times as high as the bulge. A parabola's tangents meet at 2. */
#define PN_PEAK_HEIGHT 2.2

/* The largest bulge that gets no peak. */
static inline double pn_negligible_bulge(const pn_aspect *aspect) {
    return pn_min(pn_max(1e-6 * aspect->radius, 1e-5), 0.05);
}

/* Fills an empty list, in the order of the shore. False if memory ran out. */
bool pn_draw_strokes(const pn_aspect *aspect, const pn_shore *shore, pn_strokes *strokes);

/* Finds the bulge and the peak of a stroke whose ends are set. */
void pn_shape_stroke(const pn_aspect *aspect, pn_stroke *stroke);

/* The two strokes that meet at a share of the stretch. */
void pn_split_stroke(const pn_aspect *aspect, const pn_stroke *whole, double share,
                     pn_stroke parts[2]);

/* A point in space, in metres or nearly, so that one rule measures in every kind of chart. */
static inline pn_vector pn_raise(const pn_chart *chart, pn_point point) {
    return pn_is_curved(chart) ? pn_vector_times(pn_lift(chart, point).direction, PN_EQUATOR_RADIUS)
                               : (pn_vector){point.x, point.y, 0};
}

static inline pn_point pn_lower(const pn_chart *chart, pn_vector raised) {
    return pn_is_curved(chart) ? pn_project(chart, raised)
                               : (pn_point){fabs(raised.x) < PN_MIN_COORDINATE ? 0 : raised.x,
                                            fabs(raised.y) < PN_MIN_COORDINATE ? 0 : raised.y};
}

/* A straight line there, with the unit vector to its left. */
typedef struct {
    pn_vector start, step, left;
    double squared_length;
} pn_raised_line;

static inline pn_raised_line pn_raise_line(const pn_chart *chart, pn_segment points) {
    pn_vector start = pn_raise(chart, points.from);
    pn_vector step = pn_vector_minus(pn_raise(chart, points.to), start);
    pn_vector up = pn_is_curved(chart) ? start : (pn_vector){0, 0, 1};
    return (pn_raised_line){start, step, pn_vector_unit(pn_vector_cross(up, step)),
                            pn_vector_dot(step, step)};
}

/* How far along the line a point lies, and how far to its left in metres, as x and y. */
static inline pn_point pn_beside(const pn_raised_line *line, pn_vector raised) {
    pn_vector offset = pn_vector_minus(raised, line->start);
    double along = pn_vector_dot(offset, line->step);
    return (pn_point){line->squared_length > 0 ? along / line->squared_length : 0,
                      pn_vector_dot(offset, line->left)};
}

#endif
