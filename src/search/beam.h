/* What is known about the paths from a query to some sites. It gives four lower bounds, in O(1).
 *
 * Anchor: every path runs through one point, at a known distance.
 * Gate:   every path crosses a separator, which is at least so far away.
 * Depth:  no path is shorter than its site's depth from a landmark, plus a known offset.
 * Image:  take the path to any point x, and pull it straight, keeping its last segment. The query
 *         moves to its image. Geodesic distance is convex, so no point that x sees, and none
 *         behind such a point, is nearer to the query than it is to the image.
 *
 *        query
 *           \
 *            o--o                      image . . . . o------x
 *                \___o------x
 */
#ifndef PN_SEARCH_BEAM_H
#define PN_SEARCH_BEAM_H

#include "base/pair.h"
#include "base/predicates.h"
#include "paths/geodesic.h"

/* It lies at foot + shift. Adding them would lose digits far from the origin. */
typedef struct {
    pn_point foot, shift;
} pn_image;

static inline pn_image pn_image_of(pn_point foot, pn_arrival arrival) {
    pn_point back = pn_minus(arrival.last_bend, foot);
    double squared_length = pn_dot(back, back);
    double stretch = squared_length > 0 ? arrival.length / sqrt(squared_length) : 0;
    return (pn_image){foot, {back.x * stretch, back.y * stretch}};
}

static inline pn_point pn_from_image(const pn_image *image, pn_point point) {
    return pn_minus(pn_minus(point, image->foot), image->shift);
}

typedef struct {
    pn_point anchor;
    double anchor_distance;
    pn_box gate;
    double gate_distance;
    double offsets[PN_DEPTH_MARKS];
    pn_image image;
} pn_beam;

/* Takes the image of a measured path. If the foot sees the `count` points, and all paths run
 * through their convex hull, then the last bend may serve as the anchor too. It does if the hull is
 * in its shadow, on the foot's side of the segment that leads to it.
 *
 *     before o-----o - - - - - - -
 *           ///////|\    hull
 *           ///////| x foot
 */
static inline void pn_beam_aim(pn_beam *beam, pn_point foot, const pn_approach *path,
                               const pn_point *hull, size_t count) {
    pn_point bend = path->arrival.last_bend;
    beam->image = pn_image_of(foot, path->arrival);
    int shadow = pn_same_point(bend, beam->anchor) ? 0 : pn_orient(path->bend_before, bend, foot);
    for (size_t index = 0; shadow != 0 && index < count; index++) {
        shadow = pn_orient(path->bend_before, bend, hull[index]) == -shadow ? 0 : shadow;
    }
    double distance = path->arrival.length - pn_length(bend, foot);
    if (shadow != 0 && distance > beam->anchor_distance) {
        beam->anchor = bend;
        beam->anchor_distance = distance;
    }
}

/* Stored depths are rounded down, by less than this many units. */
enum { PN_DEPTH_ERROR = 2 };

/* The beam that holds for every site, but without offsets. */
static inline pn_beam pn_beam_from(pn_point query) {
    return (pn_beam){.anchor = query,
                     .gate = {query, query},
                     .offsets = {-INFINITY, -INFINITY},
                     .image.foot = query};
}

/* Sets its offsets: the query is no deeper than a corner of its triangle, and the step from there.
 */
static inline void pn_beam_sound(pn_beam *beam, const pn_paths *paths, uint32_t triangle) {
    for (unsigned corner = 0; corner < 3; corner++) {
        uint32_t vertex = paths->mesh->triangles[triangle].corner[corner];
        double step = pn_length(beam->anchor, paths->mesh->vertices[vertex]);
        for (unsigned mark = 0; mark < PN_DEPTH_MARKS; mark++) {
            int32_t units = paths->depths.of_vertex[vertex].from[mark] + PN_DEPTH_ERROR;
            beam->offsets[mark] = pn_max(beam->offsets[mark], -step - units * paths->depths.unit);
        }
    }
}

static inline double pn_boxes_gap(const pn_point *low, const pn_point *high, const pn_box *box) {
    return sqrt(pn_pair_squared_gap(pn_pair_at(low), pn_pair_at(high), pn_pair_at(&box->low),
                                    pn_pair_at(&box->high)));
}

/* From the origin to the segment between a and b. */
static inline double pn_segment_gap(pn_point a, pn_point b) {
    pn_point step = pn_minus(b, a);
    double share = pn_min(1, pn_max(0, -pn_dot(a, step) / pn_dot(step, step)));
    pn_point nearest = {a.x + share * step.x, a.y + share * step.y};
    return sqrt(pn_dot(nearest, nearest));
}

static inline double pn_image_distance(const pn_image *image, const pn_point *point) {
    pn_pair from_foot = pn_pair_minus(pn_pair_at(point), pn_pair_at(&image->foot));
    return pn_pair_length(pn_pair_minus(from_foot, pn_pair_at(&image->shift)));
}

static inline double pn_image_bound(const pn_image *image, const pn_box *box) {
    pn_pair foot = pn_pair_at(&image->foot);
    pn_pair shift = pn_pair_at(&image->shift);
    return sqrt(pn_pair_squared_gap(pn_pair_minus(pn_pair_at(&box->low), foot),
                                    pn_pair_minus(pn_pair_at(&box->high), foot), shift, shift));
}

static inline double pn_beam_bound(const pn_beam *beam, const pn_box *box) {
    double by_anchor = beam->anchor_distance + pn_boxes_gap(&beam->anchor, &beam->anchor, box);
    double by_gate = beam->gate_distance + pn_boxes_gap(&beam->gate.low, &beam->gate.high, box);
    return pn_max(pn_max(by_anchor, by_gate), pn_image_bound(&beam->image, box));
}

static inline double pn_beam_point_bound(const pn_beam *beam, const pn_point *point) {
    pn_pair ray = pn_pair_minus(pn_pair_at(point), pn_pair_at(&beam->anchor));
    double by_gate = beam->gate_distance + pn_boxes_gap(point, point, &beam->gate);
    return pn_max(pn_max(beam->anchor_distance + pn_pair_length(ray), by_gate),
                  pn_image_distance(&beam->image, point));
}

static inline double pn_depth_bound(const pn_beam *beam, pn_depth least, double unit) {
    return pn_max(beam->offsets[0] + least.from[0] * unit, beam->offsets[1] + least.from[1] * unit);
}

/* A separator, as a beam needs it. Depth is convex along it, so greatest at one of its ends. */
typedef struct {
    pn_point ends[2];
    double depths[2][PN_DEPTH_MARKS]; /* by end, rounded up */
    double width, depth_error;
} pn_threshold;

static inline pn_threshold pn_threshold_at(const pn_paths *paths, uint32_t bottom, uint32_t top) {
    const pn_depths *depths = &paths->depths;
    pn_threshold gate = {.ends = {paths->mesh->vertices[bottom], paths->mesh->vertices[top]},
                         .depth_error = PN_DEPTH_ERROR * depths->unit};
    gate.width = pn_length(gate.ends[PN_BOTTOM], gate.ends[PN_TOP]);
    for (unsigned mark = 0; mark < PN_DEPTH_MARKS; mark++) {
        gate.depths[PN_BOTTOM][mark] =
            depths->of_vertex[bottom].from[mark] * depths->unit + gate.depth_error;
        gate.depths[PN_TOP][mark] =
            depths->of_vertex[top].from[mark] * depths->unit + gate.depth_error;
    }
    return gate;
}

/* Narrows the beam to the sites beyond a separator. */
static inline void pn_beam_pass(pn_beam *beam, const pn_threshold *gate) {
    pn_point bottom = gate->ends[PN_BOTTOM];
    pn_point top = gate->ends[PN_TOP];
    pn_box box = pn_box_with((pn_box){bottom, bottom}, top);
    double by_anchor = beam->anchor_distance +
                       pn_segment_gap(pn_minus(bottom, beam->anchor), pn_minus(top, beam->anchor));
    double by_gate = beam->gate_distance + pn_boxes_gap(&box.low, &box.high, &beam->gate);
    double by_image =
        pn_segment_gap(pn_from_image(&beam->image, bottom), pn_from_image(&beam->image, top));
    double distance = pn_max(by_anchor, pn_max(by_gate, by_image));
    for (unsigned mark = 0; mark < PN_DEPTH_MARKS; mark++) {
        double sum = gate->depths[PN_BOTTOM][mark] + gate->depths[PN_TOP][mark];
        double shallowest = (sum - gate->width) / 2 - gate->depth_error;
        distance = pn_max(distance, beam->offsets[mark] + shallowest);
    }
    for (unsigned mark = 0; mark < PN_DEPTH_MARKS; mark++) {
        double deepest = pn_max(gate->depths[PN_BOTTOM][mark], gate->depths[PN_TOP][mark]);
        beam->offsets[mark] = pn_max(beam->offsets[mark], distance - deepest);
    }
    beam->gate = box;
    beam->gate_distance = distance;
}

/* Uses the distances to both ends of the separator that the beam has passed last. Going in from
 * either end, the distance falls no faster than one walks: it stays above a V. Depth stays below
 * its chord, so their difference is least at the tip of the V. */
static inline void pn_beam_focus(pn_beam *beam, const pn_threshold *gate, double to_bottom,
                                 double to_top) {
    double tip = (to_bottom + to_top - gate->width) / 2;
    double share = pn_min(1, pn_max(0, (to_bottom - tip) / gate->width));
    beam->gate_distance = pn_max(beam->gate_distance, tip);
    for (unsigned mark = 0; mark < PN_DEPTH_MARKS; mark++) {
        double chord =
            (1 - share) * gate->depths[PN_BOTTOM][mark] + share * gate->depths[PN_TOP][mark];
        beam->offsets[mark] = pn_max(beam->offsets[mark], tip - chord - gate->depth_error);
    }
}

#endif
