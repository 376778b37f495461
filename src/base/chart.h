/* The surface on which a mesh lies. Points always have two coordinates, those of a *chart*.
 *
 * - PN_FLAT: lengths are the chart's own. The plane is flat, and so is a small piece of the Earth.
 * - PN_CAP: directions are projected from the Earth's centre onto a plane. That is the gnomonic
 *   chart. Great circles stay straight, so every predicate is the plane's, and only lengths change.
 * - PN_GLOBE: the same, but the far hemisphere shows through, upside down. As in Stolfi's oriented
 *   projective geometry, a point has a sign that says on which *sheet* it lies.
 *
 *                p     q
 *       ---------+-----+------ chart       The orientation of three directions is the sign of
 *              .-|-.  /                    their determinant. That is the orientation of their
 *             (  o   )                     points in the chart, times their three signs. So the
 *             q'`-.-'                      plane's exact predicate serves here too.
 *
 * The sign is the last bit of x, which moves a point by a nanometre at most. It also means that no
 * two points are exact antipodes, so there is always one great circle through both. */
#ifndef PN_BASE_CHART_H
#define PN_BASE_CHART_H

#include "base/ellipsoid.h"
#include "base/predicates.h"

#include <string.h>

typedef enum { PN_FLAT, PN_CAP, PN_GLOBE } pn_chart_kind;

/* All zeros is the plane. Directions have the chart's x and y, and z toward its centre. */
typedef struct {
    pn_chart_kind kind;
    double north_y, north_z; /* the direction of the North Pole */
} pn_chart;

static inline bool pn_is_curved(const pn_chart *chart) { return chart->kind != PN_FLAT; }
static inline bool pn_is_globe(const pn_chart *chart) { return chart->kind == PN_GLOBE; }

/* 1 if a point of the globe is on the far sheet, and else 0. */
static inline int pn_sheet(pn_point point) {
    uint64_t bits = 0;
    memcpy(&bits, &point.x, sizeof bits);
    return (int)(bits & 1);
}

/* ---- Exact ---------------------------------------------------------------------------------- */

/* +1 if c is left of the line a->b, -1 if it is right of it, and 0 if it is on it. */
static inline int pn_orient_on(const pn_chart *chart, pn_point a, pn_point b, pn_point c) {
    int side = pn_orient(a, b, c);
    return pn_is_globe(chart) && (pn_sheet(a) ^ pn_sheet(b) ^ pn_sheet(c)) ? -side : side;
}

/* For three points of one line: whether p and q lie the same way from `at`, which is neither. The
 * way to a point of the other sheet leads away from it in the chart. */
static inline bool pn_lie_same_way(const pn_chart *chart, pn_point at, pn_point p, pn_point q) {
    bool in_chart = pn_precedes(at, p) == pn_precedes(at, q);
    return in_chart != (pn_is_globe(chart) && pn_sheet(p) != pn_sheet(q));
}

/* ---- On a curved surface -------------------------------------------------------------------- */

static inline pn_spot pn_spot_of(const pn_chart *chart, pn_vector direction) {
    return (pn_spot){direction, direction.y * chart->north_y + direction.z * chart->north_z};
}

/* The chart is scaled so that its unit is a metre at its centre. */
static inline pn_spot pn_lift(const pn_chart *chart, pn_point point) {
    double scale = 1 / sqrt(pn_dot(point, point) + PN_EQUATOR_RADIUS * PN_EQUATOR_RADIUS);
    scale = pn_is_globe(chart) && pn_sheet(point) ? -scale : scale;
    return pn_spot_of(chart,
                      (pn_vector){point.x * scale, point.y * scale, PN_EQUATOR_RADIUS * scale});
}

/* The point of any multiple of a direction. On a cap, that must be in the near hemisphere. */
pn_point pn_project(const pn_chart *chart, pn_vector direction);

double pn_curved_length(const pn_chart *chart, pn_point a, pn_point b);

/* No point of the edge between two directions is nearer to a third, in metres. */
double pn_gap_to_arc(pn_vector from, pn_vector tail, pn_vector head);

/* No direction in the volume is nearer to the spot. */
static inline double pn_gap_to_volume(const pn_chart *chart, const pn_spot *spot,
                                      const pn_volume *volume) {
    return pn_least_arc(spot, pn_spot_of(chart, pn_step_to_volume(volume, spot->direction)));
}

/* Where a spot is in space, in metres. */
static inline pn_vector pn_position(const pn_chart *chart, const pn_spot *spot) {
    double squash = PN_FLATTENING * spot->height;
    pn_vector at = spot->direction;
    return pn_vector_times(
        (pn_vector){at.x, at.y - squash * chart->north_y, at.z - squash * chart->north_z},
        PN_EQUATOR_RADIUS);
}

/* ---- On any surface ------------------------------------------------------------------------- */

/* The length of the straight line. It is the same both ways to the last bit. */
static inline double pn_length_on(const pn_chart *chart, pn_point a, pn_point b) {
    return pn_is_curved(chart) ? pn_curved_length(chart, a, b) : pn_length(a, b);
}

/* Whether no path beats a straight line of this length. */
static inline bool pn_is_sure(const pn_chart *chart, double length) {
    return !pn_is_globe(chart) || length <= PN_LONGEST_SURE_LEG;
}

/* No path is shorter, if the straight line has this length. */
static inline double pn_least_length(const pn_chart *chart, double straight) {
    return pn_is_sure(chart, straight) ? straight : PN_LONGEST_SURE_LEG;
}

/* Where a point is when the Earth is seen from far above the chart's centre. No length grows. */
static inline pn_point pn_shadow_of(const pn_spot *spot) {
    return (pn_point){spot->direction.x * PN_POLAR_RADIUS, spot->direction.y * PN_POLAR_RADIUS};
}

static inline pn_point pn_shadow(const pn_chart *chart, pn_point point) {
    if (pn_is_curved(chart)) {
        pn_spot spot = pn_lift(chart, point);
        return pn_shadow_of(&spot);
    }
    return point;
}

/* The radius of a disc on the surface that fits in one of the chart. At r from its centre, a
 * gnomonic chart stretches by 1 + r^2 / R^2 at most. */
static inline double pn_true_radius(const pn_chart *chart, pn_point centre, double radius) {
    if (pn_is_curved(chart) && radius > 0) {
        double reach = (sqrt(pn_dot(centre, centre)) + radius) * (1 / PN_EQUATOR_RADIUS);
        return radius * (1 - PN_FLATTENING) / (1 + reach * reach);
    }
    return radius;
}

/* A picture in which points are spread about as they are on the surface. It is the chart itself,
 * but for the globe, which is blown onto an octahedron and unfolded into the square from -1 to 1.
 * It only serves to sort points by place. */
pn_point pn_unfold(pn_vector direction);
pn_vector pn_fold(pn_point unfolded);

static inline pn_point pn_overview(const pn_chart *chart, pn_point point) {
    return pn_is_globe(chart) ? pn_unfold(pn_lift(chart, point).direction) : point;
}

#endif
