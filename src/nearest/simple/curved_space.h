/* How the lower bounds measure on a cap of the Earth, under the names of flat_space.h. A locus is a
 * position in space, and a gap is the least arc over a chord. Each function takes O(1) time. */
#ifndef PN_NEAREST_SIMPLE_CURVED_SPACE_H
#define PN_NEAREST_SIMPLE_CURVED_SPACE_H

#include "sites/site_tree.h"

#define PN_IN_SPACE(name) name##_on_cap

typedef pn_vector pn_locus;
typedef pn_volume pn_cell;

static inline pn_locus pn_locus_of(const pn_chart *chart, pn_point point) {
    return pn_position_of(chart, point);
}

static inline double pn_length_in(const pn_chart *chart, pn_point a, pn_point b) {
    return pn_curved_length(chart, a, b);
}

static inline const pn_cell *pn_cell_of(const pn_site_tree *tree, uint32_t node) {
    return &tree->volumes[node];
}

/* An arc rises above its chord by c^2 / 8R if it is short, and by c^2 / 4R at most. */
static inline double pn_rise(double squared_chord) {
    double share = squared_chord * (1 / (PN_EQUATOR_RADIUS * PN_EQUATOR_RADIUS));
    return PN_EQUATOR_RADIUS * share * (0.127 + share * (1.0 / 32));
}

static inline pn_cell pn_cell_of_segment(const pn_locus *a, const pn_locus *b) {
    double rise = pn_rise(pn_squared_chord(*a, *b));
    pn_vector all = {rise, rise, rise};
    pn_cell cell = pn_volume_with((pn_cell){*a, *a}, *b);
    return (pn_cell){pn_vector_minus(cell.low, all), pn_vector_plus(cell.high, all)};
}

static inline double pn_gap_between(const pn_locus *a, const pn_locus *b) {
    return pn_least_arc(pn_squared_chord(*a, *b));
}

static inline double pn_squared_cell_gap(const pn_locus *low, const pn_locus *high,
                                         const pn_cell *cell) {
    return low == high ? pn_volume_squared_gap(cell, *low)
                       : pn_volumes_squared_gap(&(pn_cell){*low, *high}, cell);
}

static inline double pn_cell_gap(const pn_locus *low, const pn_locus *high, const pn_cell *cell) {
    return pn_least_arc(pn_squared_cell_gap(low, high, cell));
}

/* On a sphere, a point that is h below the surface is at most h^2 farther in the square than the
 * point above it. The ellipsoid's normal is up to 0.0034 off its radius, which adds 0.007 h times
 * the gap. */
static inline double pn_segment_gap(const pn_locus *from, const pn_locus ends[2]) {
    pn_vector start = pn_vector_minus(ends[0], *from);
    pn_vector step = pn_vector_minus(ends[1], ends[0]);
    double width = pn_vector_dot(step, step);
    double share = pn_min(1, pn_max(0, -pn_vector_dot(start, step) / width));
    pn_vector nearest = pn_vector_along(start, step, share);
    double squared = pn_vector_dot(nearest, nearest);
    double rise = pn_rise(width);
    return pn_least_arc(pn_max(squared - rise * (rise + 0.007 * sqrt(squared)), 0));
}

/* Geodesic distance bends by the cotangent of its last leg, which is negative beyond a quarter of
 * the way round. A cap has no leg of over 160 degrees, where that is -2.75. */
static inline double pn_concavity(double width) {
    return width * width * (2.8 / 8 / PN_EQUATOR_RADIUS);
}

/* The path is pulled straight along the great circle of its last leg. The bound holds on a sphere
 * as on the plane, and for any image that is farther back, less the excess. So the image lies 1%
 * farther back, which covers the ellipsoid's changes of curvature. */
typedef struct {
    pn_locus locus;
    double excess; /* infinite if there is no image */
} pn_image;

static inline pn_image pn_image_at(pn_locus locus) { return (pn_image){locus, 0}; }

static inline pn_image pn_image_of(const pn_chart *chart, pn_point foot, pn_arrival arrival) {
    pn_spot end = pn_lift(chart, foot);
    pn_vector step = pn_vector_minus(pn_lift(chart, arrival.last_bend).direction, end.direction);
    double squared = pn_vector_dot(step, step);
    double angle = arrival.length * (1.01 / PN_EQUATOR_RADIUS);
    /* A last leg of under 6 cm has no sure bearing, and near the antipode there is no bound. */
    if (squared < 1e-16 || angle > 2.5) {
        return (pn_image){pn_position(chart, &end), INFINITY};
    }
    pn_point turn = pn_unit_at(angle / PN_DEGREE);
    pn_vector back = pn_vector_unit(pn_vector_along(step, end.direction, squared / 2));
    pn_spot image =
        pn_spot_of(chart, pn_vector_along(pn_vector_times(end.direction, turn.x), back, turn.y));
    /* The geodesics from the image and from the last bend reach the foot at slightly different
     * angles. The square of that deviation is what the bound could gain by it. */
    double doubt = arrival.length * (1e-5 * angle * angle + 1e-12);
    return (pn_image){pn_position(chart, &image), pn_arc(&image, &end) - arrival.length + doubt};
}

static inline double pn_image_distance(const pn_image *image, const pn_locus *locus) {
    return pn_gap_between(&image->locus, locus) - image->excess;
}

static inline double pn_image_bound(const pn_image *image, const pn_cell *cell) {
    return pn_cell_gap(&image->locus, &image->locus, cell) - image->excess;
}

static inline double pn_image_segment_gap(const pn_image *image, const pn_locus ends[2]) {
    return pn_segment_gap(&image->locus, ends) - image->excess;
}

#endif
