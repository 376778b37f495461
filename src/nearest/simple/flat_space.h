/* How the lower bounds measure on a flat chart. curved_space.h has the same names, and
 * lower_bounds.h takes one of the two. Each function takes O(1) time.
 *
 * A *locus* is a point, and a *cell* a box, in the form that is quickest to measure from. */
#ifndef PN_NEAREST_SIMPLE_FLAT_SPACE_H
#define PN_NEAREST_SIMPLE_FLAT_SPACE_H

#include "base/pair.h"
#include "sites/site_tree.h"

#define PN_IN_SPACE(name) name##_on_flat

typedef pn_point pn_locus;
typedef pn_box pn_node_bounds;

static inline pn_locus pn_locus_of(const pn_chart *chart, pn_point point) {
    (void)chart;
    return point;
}

static inline double pn_length_in(const pn_chart *chart, pn_point a, pn_point b) {
    (void)chart;
    return pn_length(a, b);
}

static inline const pn_node_bounds *pn_cell_of(const pn_site_tree *tree, uint32_t node) {
    return &tree->nodes.items[node].box;
}

static inline pn_node_bounds pn_cell_at(const pn_locus *locus) {
    return (pn_node_bounds){*locus, *locus};
}

static inline pn_node_bounds pn_cell_of_segment(const pn_locus *a, const pn_locus *b) {
    pn_node_bounds cell;
    pn_pair_store(&cell.low.x, pn_pair_min(pn_pair_at(a), pn_pair_at(b)));
    pn_pair_store(&cell.high.x, pn_pair_max(pn_pair_at(a), pn_pair_at(b)));
    return cell;
}

static inline double pn_gap_between(const pn_locus *a, const pn_locus *b) {
    return pn_pair_length(pn_pair_minus(pn_pair_at(a), pn_pair_at(b)));
}

static inline double pn_gap_to_cell(const pn_chart *chart, const pn_locus *from,
                                    const pn_node_bounds *cell) {
    (void)chart;
    return sqrt(pn_pair_squared_gap(pn_pair_at(from), pn_pair_at(from), pn_pair_at(&cell->low),
                                    pn_pair_at(&cell->high)));
}

static inline double pn_squared_cells_gap(const pn_node_bounds *a, const pn_node_bounds *b) {
    return pn_pair_squared_gap(pn_pair_at(&a->low), pn_pair_at(&a->high), pn_pair_at(&b->low),
                               pn_pair_at(&b->high));
}

/* From the origin to the segment between a and b. */
static inline double pn_gap_from_origin(pn_point a, pn_point b) {
    pn_point step = pn_minus(b, a);
    double share = pn_min(1, pn_max(0, -pn_dot(a, step) / pn_dot(step, step)));
    pn_point nearest = {a.x + share * step.x, a.y + share * step.y};
    return sqrt(pn_dot(nearest, nearest));
}

static inline double pn_segment_gap(const pn_chart *chart, const pn_locus *from,
                                    const pn_locus ends[2]) {
    (void)chart;
    return pn_gap_from_origin(pn_minus(ends[0], *from), pn_minus(ends[1], *from));
}

/* How far geodesic distance may rise above the line between its values at the ends of a segment. */
static inline double pn_concavity(const pn_mesh *mesh, double width) {
    (void)mesh;
    (void)width;
    return 0;
}

/* It lies at foot + shift. Adding them would lose digits far from the origin. */
typedef struct {
    pn_point foot, shift;
} pn_image;

static inline pn_image pn_image_at(pn_locus locus) { return (pn_image){.foot = locus}; }

static inline pn_image pn_image_of(const pn_mesh *mesh, pn_point foot, pn_arrival arrival) {
    (void)mesh;
    pn_point back = pn_minus(arrival.last_bend, foot);
    double squared_length = pn_dot(back, back);
    double stretch = squared_length > 0 ? arrival.length / sqrt(squared_length) : 0;
    return (pn_image){foot, {back.x * stretch, back.y * stretch}};
}

static inline pn_point pn_from_image(const pn_image *image, pn_point point) {
    return pn_minus(pn_minus(point, image->foot), image->shift);
}

static inline double pn_image_distance(const pn_image *image, const pn_locus *locus) {
    pn_pair from_foot = pn_pair_minus(pn_pair_at(locus), pn_pair_at(&image->foot));
    return pn_pair_length(pn_pair_minus(from_foot, pn_pair_at(&image->shift)));
}

static inline double pn_image_bound(const pn_chart *chart, const pn_image *image,
                                    const pn_node_bounds *cell) {
    (void)chart;
    pn_pair foot = pn_pair_at(&image->foot);
    pn_pair shift = pn_pair_at(&image->shift);
    return sqrt(pn_pair_squared_gap(pn_pair_minus(pn_pair_at(&cell->low), foot),
                                    pn_pair_minus(pn_pair_at(&cell->high), foot), shift, shift));
}

static inline double pn_image_segment_gap(const pn_chart *chart, const pn_image *image,
                                          const pn_locus ends[2]) {
    (void)chart;
    return pn_gap_from_origin(pn_from_image(image, ends[0]), pn_from_image(image, ends[1]));
}

/* Raises a bound by the node's strip: from an anchor that is so far along the paths,
 * and from the image. A portal's bound is too coarse to gain from it. */
static inline double pn_raise_by_strip(double bound, const pn_site_tree *tree, uint32_t index,
                                       const pn_locus *anchor, double distance,
                                       const pn_image *image) {
    const pn_site_node *node = &tree->nodes.items[index];
    const pn_strip *strip = &tree->strips[index];
    pn_strip_axis axis = pn_strip_axis_of(&node->box, (pn_slant)node->slant);
    bound = pn_max(bound, distance + pn_strip_gap(strip, axis.step, pn_minus(*anchor, axis.start)));
    /* Until a path has bent, the image is the query itself, and no better than the anchor. */
    if (pn_same_point(image->shift, (pn_point){0, 0})) {
        return bound;
    }
    pn_point back = pn_from_image(image, axis.start);
    return pn_max(bound, pn_strip_gap(strip, axis.step, (pn_point){-back.x, -back.y}));
}

#endif
