/* Lower bounds on the geodesic distance d(q, p) from a query q to the points p of some set, in a
 * part without holes. There are four, and each takes O(1) time. |a p| is the straight distance.
 *
 * Anchor: every path runs through a point a.       d(q, p) >= d(q, a) + |a p|
 * Portal: every path crosses a separator s.        d(q, p) >= d(q, s) + |s p|
 * Depth:  the triangle inequality at a landmark.   d(q, p) >= offset + depth(p)
 * Image:  a measured path, pulled straight.        d(q, p) >= |image p|
 *
 * The first offset is -depth(q). For the image, take the path to any point x, its foot, and
 * straighten it, keeping its last segment in place:
 *
 *        q
 *         \
 *          o--o                           image . . . . . . o------x
 *              \___o------x                                         \
 *                          \                                         p
 *                           p
 *
 * A simple polygon has no positive curvature (it is a CAT(0) space), so the third side of the
 * triangle q x p is at least as long as in the plane, given the two sides and the angle at x. Hence
 * the bound holds for each p that x sees. It also holds for each point whose path runs through such
 * a p, since from there on the path grows at least as fast as the distance from the image.
 *
 * A cap of the Earth has positive curvature, and curved_space.h tells what takes the plane's place
 * there.
 *
 * Bounds that hold for a set hold for its subsets. So a search copies them on its way down the site
 * tree, and tightens the copy at each separator that it crosses. */
#ifndef PN_NEAREST_SIMPLE_LOWER_BOUNDS_H
#define PN_NEAREST_SIMPLE_LOWER_BOUNDS_H

#include "paths/geodesic.h"

#ifdef PN_ON_CAP
#include "nearest/simple/curved_space.h"
#else
#include "nearest/simple/flat_space.h"
#endif

typedef struct {
    pn_locus anchor;
    double anchor_distance;
    pn_node_bounds portal;  /* round the separator, which is cheaper to measure from */
    double portal_distance; /* no point of the separator is nearer */
    double offsets[PN_DEPTH_LANDMARKS];
    pn_image image;
#ifdef PN_ON_CAP
    pn_point anchor_point;
#endif
} pn_lower_bounds;

#ifdef PN_ON_CAP
#define PN_ANCHOR_POINT(known) ((known)->anchor_point)
#else
#define PN_ANCHOR_POINT(known) ((known)->anchor)
#endif

static inline bool pn_is_anchor(const pn_lower_bounds *known, pn_point point) {
    return pn_same_point(point, PN_ANCHOR_POINT(known));
}

static inline void pn_bounds_use_anchor(pn_lower_bounds *known, const pn_chart *chart,
                                        pn_point point, double distance) {
    PN_ANCHOR_POINT(known) = point;
    known->anchor = pn_locus_of(chart, point);
    known->anchor_distance = distance;
}

/* Takes the image of a measured path. The foot must see the `count` points of `hull`, and all paths
 * must run through their convex hull.
 *
 * The last bend may then serve as the anchor too. As a path's end moves away from the foot, the
 * path leaves that bend only when its end crosses the line of the segment before it. So the bend is
 * on every path if no point of the hull is across that line.
 *
 *     before o-----o - - - - - - -
 *           ///////|\    hull
 *           ///////| x foot
 */
static inline void pn_bounds_use_path(pn_lower_bounds *known, const pn_mesh *mesh, pn_point foot,
                                      const pn_approach *path, const pn_point *hull, size_t count) {
    pn_point bend = path->arrival.last_bend;
    known->image = pn_image_of(mesh, foot, path->arrival);
    int shadow = pn_is_anchor(known, bend) ? 0 : pn_orient(path->bend_before, bend, foot);
    for (size_t index = 0; shadow != 0 && index < count; index++) {
        shadow = pn_orient(path->bend_before, bend, hull[index]) == -shadow ? 0 : shadow;
    }
    double distance = path->arrival.length - pn_length_in(&mesh->chart, bend, foot);
    /* Both anchors are on every path, and the later one gives the better bound. */
    if (shadow != 0 && distance > known->anchor_distance) {
        pn_bounds_use_anchor(known, &mesh->chart, bend, distance);
    }
}

/* A stored depth plus this many units exceeds the true depth. Truncation loses less than one unit.
 * Before that, the depth was a sum of j lengths, off by about j 2^-53 of the greatest depth, which
 * is at most 2^30 units: so by e = j 2^-23 units, either way. A bound subtracts one depth that was
 * raised by this constant from one that was not, so it holds if 1 + 2e <= 2. That allows paths of
 * four million bends, even if every addition rounds the same way. */
enum { PN_DEPTH_ERROR = 2 };

/* The bounds that hold for every site: all are the straight line, and there are no offsets yet. */
static inline pn_lower_bounds pn_bounds_from(pn_point query, pn_locus locus) {
    pn_lower_bounds known = {.anchor = locus,
                             .portal = pn_cell_at(&locus),
                             .offsets = {-INFINITY, -INFINITY},
                             .image = pn_image_at(locus)};
    PN_ANCHOR_POINT(&known) = query;
    return known;
}

/* Gives offsets to the result of pn_bounds_from. The query sees each corner of its triangle, so its
 * depth is at most that of a corner plus the step to it. */
static inline void pn_bounds_use_landmarks(pn_lower_bounds *known, const pn_paths *paths,
                                           uint32_t triangle) {
    for (unsigned corner = 0; corner < 3; corner++) {
        uint32_t vertex = paths->mesh->triangles[triangle].corner[corner];
        double step = pn_length_in(&paths->mesh->chart, PN_ANCHOR_POINT(known),
                                   paths->mesh->vertices[vertex]);
        for (unsigned landmark = 0; landmark < PN_DEPTH_LANDMARKS; landmark++) {
            int32_t units = paths->depths.of_vertex[vertex].from[landmark] + PN_DEPTH_ERROR;
            known->offsets[landmark] =
                pn_max(known->offsets[landmark], -step - units * paths->depths.unit);
        }
    }
}

static inline double pn_bound_by_portal(const pn_lower_bounds *known, const pn_node_bounds *cell) {
    return known->portal_distance + sqrt(pn_squared_cells_gap(&known->portal, cell));
}

PN_ALWAYS_INLINE double pn_bound_to_cell(const pn_lower_bounds *known, const pn_chart *chart,
                                         const pn_node_bounds *cell) {
    double by_anchor = known->anchor_distance + pn_gap_to_cell(chart, &known->anchor, cell);
    return pn_max(pn_max(by_anchor, pn_bound_by_portal(known, cell)),
                  pn_image_bound(chart, &known->image, cell));
}

PN_ALWAYS_INLINE double pn_bound_to_locus(const pn_lower_bounds *known, const pn_locus *locus) {
    pn_node_bounds cell = pn_cell_at(locus);
    double by_anchor = known->anchor_distance + pn_gap_between(locus, &known->anchor);
    return pn_max(pn_max(by_anchor, pn_bound_by_portal(known, &cell)),
                  pn_image_distance(&known->image, locus));
}

static inline double pn_depth_bound(const pn_lower_bounds *known, pn_depth least, double unit) {
    return pn_max(known->offsets[0] + least.from[0] * unit,
                  known->offsets[1] + least.from[1] * unit);
}

/* A separator, as the bounds need it. Geodesic distance is convex along a segment, so the depth on
 * it is at most the linear interpolation between its ends. */
typedef struct {
    pn_point points[2];
    pn_locus ends[2];
    double depths[2][PN_DEPTH_LANDMARKS]; /* by end, rounded up */
    double width, depth_error;
} pn_portal;

static inline pn_portal pn_portal_at(const pn_paths *paths, uint32_t bottom, uint32_t top) {
    const pn_depths *depths = &paths->depths;
    const pn_chart *chart = &paths->mesh->chart;
    pn_portal portal = {.points = {paths->mesh->vertices[bottom], paths->mesh->vertices[top]}};
    portal.ends[PN_BOTTOM] = pn_locus_of(chart, portal.points[PN_BOTTOM]);
    portal.ends[PN_TOP] = pn_locus_of(chart, portal.points[PN_TOP]);
    portal.width = pn_gap_between(&portal.ends[PN_BOTTOM], &portal.ends[PN_TOP]);
    portal.depth_error = PN_DEPTH_ERROR * depths->unit + pn_concavity(paths->mesh, portal.width);
    for (unsigned landmark = 0; landmark < PN_DEPTH_LANDMARKS; landmark++) {
        portal.depths[PN_BOTTOM][landmark] =
            depths->of_vertex[bottom].from[landmark] * depths->unit + portal.depth_error;
        portal.depths[PN_TOP][landmark] =
            depths->of_vertex[top].from[landmark] * depths->unit + portal.depth_error;
    }
    return portal;
}

/* Tightens the bounds for the sites beyond a separator, on which the bounds must hold too. The
 * anchor and the image stay as they are. */
static inline void pn_bounds_pass_portal(pn_lower_bounds *known, const pn_chart *chart,
                                         const pn_portal *portal) {
    pn_node_bounds box = pn_cell_of_segment(&portal->ends[PN_BOTTOM], &portal->ends[PN_TOP]);
    /* Each of the four bounds says how near the separator can be. */
    double by_anchor = known->anchor_distance + pn_segment_gap(chart, &known->anchor, portal->ends);
    double by_portal = pn_bound_by_portal(known, &box);
    double by_image = pn_image_segment_gap(chart, &known->image, portal->ends);
    double distance = pn_max(by_anchor, pn_max(by_portal, by_image));
    for (unsigned landmark = 0; landmark < PN_DEPTH_LANDMARKS; landmark++) {
        /* Depth changes no faster than one walks. From ends at depths a and b, it can fall to (a +
         * b - width) / 2 at the lowest. */
        double sum = portal->depths[PN_BOTTOM][landmark] + portal->depths[PN_TOP][landmark];
        double shallowest = (sum - portal->width) / 2 - portal->depth_error;
        distance = pn_max(distance, known->offsets[landmark] + shallowest);
    }
    for (unsigned landmark = 0; landmark < PN_DEPTH_LANDMARKS; landmark++) {
        /* A path that crosses at x has d(q, p) = d(q, x) + d(x, p), which is at least distance +
         * depth(p) - depth(x). So a detour that is known by now stays in the offset for all that
         * lies beyond. */
        double deepest =
            pn_max(portal->depths[PN_BOTTOM][landmark], portal->depths[PN_TOP][landmark]);
        known->offsets[landmark] = pn_max(known->offsets[landmark], distance - deepest);
    }
    known->portal = box;
    known->portal_distance = distance;
}

/* Uses the exact distances to both ends of the separator that was passed last. Going in from either
 * end, the distance falls no faster than one walks, so it stays above a V:
 *
 *     to_bottom o
 *                \       o to_top
 *                 \     /
 *                  \   /
 *                   \ /
 *                    o tip
 *        bottom |----+---| top
 *               share
 *
 * The offset is the least of distance less depth along the separator. Depth stays below a line with
 * a slope of at most 1, so the V less that line is least at the tip. */
static inline void pn_bounds_use_portal_ends(pn_lower_bounds *known, const pn_portal *portal,
                                             double to_bottom, double to_top) {
    double tip = (to_bottom + to_top - portal->width) / 2;
    double share = pn_min(1, pn_max(0, (to_bottom - tip) / portal->width));
    known->portal_distance = pn_max(known->portal_distance, tip);
    for (unsigned landmark = 0; landmark < PN_DEPTH_LANDMARKS; landmark++) {
        double depth_at_tip = (1 - share) * portal->depths[PN_BOTTOM][landmark] +
                              share * portal->depths[PN_TOP][landmark];
        known->offsets[landmark] =
            pn_max(known->offsets[landmark], tip - depth_at_tip - portal->depth_error);
    }
}

#endif
