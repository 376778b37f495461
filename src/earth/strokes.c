#include "earth/strokes.h"

/* The most that a stroke spans, in degrees of either coordinate, and that its edge turns within it,
 * in radians. */
#define LONGEST_STROKE 2.0
#define SHARPEST_TURN 0.01

/* A parabola that turns by t bulges by t / 8 of its length. On a flat chart the bulge also stays in
 * proportion to the region, as the chart's own error does. */
static bool is_fine_enough(const pn_aspect *aspect, const pn_stroke *stroke) {
    double length = sqrt(pn_raise_line(&aspect->chart, stroke->points).squared_length);
    double most = pn_min(SHARPEST_TURN / 8 * length,
                         pn_is_curved(&aspect->chart) ? INFINITY : 1e-6 * aspect->radius);
    return stroke->bulge <= pn_max(most, 1e-5);
}

void pn_shape_stroke(const pn_aspect *aspect, pn_stroke *stroke) {
    const pn_chart *chart = &aspect->chart;
    pn_raised_line line = pn_raise_line(chart, stroke->points);
    pn_point middle = pn_point_at(aspect, pn_along(stroke->shore.places, 0.5));
    double aside = pn_beside(&line, pn_raise(chart, middle)).y;
    /* The middle shows nothing of an S, as where an edge slants across the equator. Its curvature
     * changes with the latitude, and on a flat chart also with the distance from the centre. */
    pn_point span = pn_minus(stroke->shore.places.to, stroke->shore.places.from);
    double change = fabs(span.x * span.y) * (PN_DEGREE * PN_DEGREE);
    change +=
        pn_is_curved(chart) ? 0 : line.squared_length / (PN_EQUATOR_RADIUS * PN_EQUATOR_RADIUS);
    double wave = change * sqrt(line.squared_length) / 16;
    /* Under a centimetre an edge is straight, and only the welding of its ends could show. */
    aside = line.squared_length < 1e-4 ? 0 : aside;
    stroke->bulge = fabs(aside) + wave;
    stroke->height =
        wave - aside > pn_negligible_bulge(aspect) ? PN_PEAK_HEIGHT * (wave - aside) : 0;
    if (stroke->height > 0) {
        pn_vector halfway = pn_vector_along(line.start, line.step, 0.5);
        stroke->peak = pn_lower(chart, pn_vector_along(halfway, line.left, -stroke->height));
    }
}

static void split_ends(const pn_aspect *aspect, const pn_stroke *whole, double share,
                       pn_stroke parts[2]) {
    pn_point place = pn_along(whole->shore.places, share);
    parts[0] = parts[1] = *whole;
    parts[0].shore.places.to = parts[1].shore.places.from = place;
    parts[0].points.to = parts[1].points.from = pn_point_at(aspect, place);
}

void pn_split_stroke(const pn_aspect *aspect, const pn_stroke *whole, double share,
                     pn_stroke parts[2]) {
    split_ends(aspect, whole, share, parts);
    pn_shape_stroke(aspect, &parts[0]);
    pn_shape_stroke(aspect, &parts[1]);
}

/* NOLINTNEXTLINE(misc-no-recursion): each halving leaves a quarter of the bulge */
static bool draw(const pn_aspect *aspect, pn_stroke *stroke, pn_strokes *strokes) {
    pn_point span = pn_minus(stroke->shore.places.to, stroke->shore.places.from);
    if (pn_max(fabs(span.x), fabs(span.y)) <= LONGEST_STROKE) {
        pn_shape_stroke(aspect, stroke);
        if (is_fine_enough(aspect, stroke)) {
            return PN_PUSH(*strokes, *stroke);
        }
    }
    pn_stroke halves[2];
    split_ends(aspect, stroke, 0.5, halves);
    return draw(aspect, &halves[0], strokes) && draw(aspect, &halves[1], strokes);
}

bool pn_draw_strokes(const pn_aspect *aspect, const pn_shore *shore, pn_strokes *strokes) {
    bool complete = PN_RESERVE(*strokes, shore->count + shore->count / 8);
    pn_stroke stroke = {.shore.places.to = {NAN, NAN}};
    for (size_t index = 0; complete && index < shore->count; index++) {
        pn_segment places = shore->items[index].places;
        pn_point from = pn_same_point(places.from, stroke.shore.places.to)
                            ? stroke.points.to
                            : pn_point_at(aspect, places.from);
        stroke = (pn_stroke){.shore = shore->items[index],
                             .points = {from, pn_point_at(aspect, places.to)}};
        complete = draw(aspect, &stroke, strokes);
    }
    return complete;
}
