/* How the lower bounds measure on a cap of the Earth, under the names of flat_space.h. A locus is a
 * spot, and a cell is a box of directions. Each function takes O(1) time. */
#ifndef PN_NEAREST_SIMPLE_CURVED_SPACE_H
#define PN_NEAREST_SIMPLE_CURVED_SPACE_H

#include "sites/site_tree.h"

#define PN_IN_SPACE(name) name##_on_cap

typedef pn_spot pn_locus;
typedef pn_volume pn_node_bounds;

static inline pn_locus pn_locus_of(const pn_chart *chart, pn_point point) {
    return pn_lift(chart, point);
}

static inline double pn_length_in(const pn_chart *chart, pn_point a, pn_point b) {
    return pn_curved_length(chart, a, b);
}

static inline double pn_gap_between(const pn_locus *a, const pn_locus *b) { return pn_arc(a, b); }

/* ---- Cells and segments ---- */

static inline const pn_node_bounds *pn_cell_of(const pn_site_tree *tree, uint32_t node) {
    return &tree->volumes[node];
}

static inline pn_node_bounds pn_cell_at(const pn_locus *locus) {
    return (pn_node_bounds){locus->direction, locus->direction};
}

/* An arc of the unit sphere rises above its chord c by less than this. */
static inline double pn_rise(double squared_chord) {
    return squared_chord * (1.0 / 8 + squared_chord * (1.0 / 32));
}

static inline pn_node_bounds pn_cell_of_segment(const pn_locus *a, const pn_locus *b) {
    double rise = pn_rise(pn_squared_chord(a->direction, b->direction));
    return pn_volume_widened(pn_volume_with(pn_cell_at(a), b->direction), rise);
}

static inline double pn_gap_to_cell(const pn_chart *chart, const pn_locus *from,
                                    const pn_node_bounds *cell) {
    return pn_gap_to_volume(chart, from, cell);
}

/* It is cheaper, and up to 0.34% less. */
static inline double pn_squared_cells_gap(const pn_node_bounds *a, const pn_node_bounds *b) {
    return pn_volumes_squared_gap(a, b) * (PN_POLAR_RADIUS * PN_POLAR_RADIUS);
}

/* A point that is h below the sphere is at most h^2 farther, in the square, than the one above it.
 * Squashing tilts the way up by less than twice the flattening. */
static inline double pn_segment_gap(const pn_chart *chart, const pn_locus *from,
                                    const pn_locus ends[2]) {
    pn_vector start = pn_vector_minus(ends[0].direction, from->direction);
    pn_vector step = pn_vector_minus(ends[1].direction, ends[0].direction);
    double width = pn_vector_dot(step, step);
    double share = pn_min(1, pn_max(0, -pn_vector_dot(start, step) / width));
    pn_vector nearest = pn_vector_along(start, step, share);
    double rise = pn_rise(width);
    double squared = pn_vector_dot(nearest, nearest);
    double shrunk = sqrt(pn_max(1 - rise * rise / squared, 0));
    return pn_least_arc(from, pn_spot_of(chart, pn_vector_times(nearest, shrunk))) -
           2 * PN_FLATTENING * PN_EQUATOR_RADIUS * rise;
}

/* Geodesic distance bends by the cotangent of its last leg, which is negative beyond a quarter of
 * the way round. A cap has no leg of over 160 degrees, where that is -2.75. */
static inline double pn_concavity(const pn_mesh *mesh, double width) {
    bool may_be_negative = pn_mesh_diagonal(mesh) > 1.5 * PN_POLAR_RADIUS;
    return may_be_negative ? width * width * (2.8 / 8 / PN_EQUATOR_RADIUS) : 0;
}

/* ---- Images ---- */

/* The path is pulled straight along the great circle of its last leg. The bound holds on a sphere
 * as on the plane, since waves from the image are flatter than those from any bend. For that, the
 * image need only be farther back than a leg can be long, and the rest of the path is then `extra`.
 */
typedef struct {
    pn_locus locus;
    double extra; /* minus infinity if there is no image */
} pn_image;

static inline pn_image pn_image_at(pn_locus locus) { return (pn_image){locus, -INFINITY}; }

static inline pn_image pn_image_of(const pn_mesh *mesh, pn_point foot, pn_arrival arrival) {
    const pn_chart *chart = &mesh->chart;
    pn_spot end = pn_lift(chart, foot);
    pn_vector step = pn_vector_minus(pn_lift(chart, arrival.last_bend).direction, end.direction);
    double squared = pn_vector_dot(step, step);
    /* Two diagonals leave one, however far the path's end moves back. The 1% covers the ellipsoid's
     * changes of curvature. */
    double angle = pn_min(arrival.length, 2 * pn_mesh_diagonal(mesh)) * (1.01 / PN_EQUATOR_RADIUS);
    /* A last leg of under 6 cm has no sure bearing, and near the antipode there is no bound. */
    if (squared < 1e-16 || angle > 2.5) {
        return pn_image_at(end);
    }
    pn_point turn = pn_unit_at(angle / PN_DEGREE);
    pn_vector back = pn_vector_unit(pn_vector_along(step, end.direction, squared / 2));
    pn_spot image =
        pn_spot_of(chart, pn_vector_along(pn_vector_times(end.direction, turn.x), back, turn.y));
    /* The geodesics from the image and from the last bend reach the foot at slightly different
     * angles. The square of that deviation is what the bound could gain by it. */
    double doubt = PN_EQUATOR_RADIUS * angle * (1e-5 * angle * angle + 1e-12);
    return (pn_image){image, arrival.length - pn_arc(&image, &end) - doubt};
}

static inline double pn_image_distance(const pn_image *image, const pn_locus *locus) {
    return image->extra > -INFINITY ? pn_arc(&image->locus, locus) + image->extra : 0;
}

static inline double pn_image_bound(const pn_chart *chart, const pn_image *image,
                                    const pn_node_bounds *cell) {
    return image->extra > -INFINITY ? pn_gap_to_cell(chart, &image->locus, cell) + image->extra : 0;
}

static inline double pn_image_segment_gap(const pn_chart *chart, const pn_image *image,
                                          const pn_locus ends[2]) {
    return image->extra > -INFINITY ? pn_segment_gap(chart, &image->locus, ends) + image->extra : 0;
}

#endif
