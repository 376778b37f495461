/* Rounded arithmetic on points. Decisions that must be exact belong to predicates.h. */
#ifndef PN_BASE_GEOMETRY_H
#define PN_BASE_GEOMETRY_H

#include "polynear.h"

#include <math.h>

/* The index that stands for no vertex, triangle, node or site. */
#define PN_NONE UINT32_MAX

static inline double pn_min(double a, double b) { return a < b ? a : b; }
static inline double pn_max(double a, double b) { return a > b ? a : b; }

static inline bool pn_same_point(pn_point a, pn_point b) { return a.x == b.x && a.y == b.y; }
static inline pn_point pn_minus(pn_point a, pn_point b) { return (pn_point){a.x - b.x, a.y - b.y}; }
static inline double pn_dot(pn_point a, pn_point b) { return a.x * b.x + a.y * b.y; }
static inline double pn_cross(pn_point a, pn_point b) { return a.x * b.y - a.y * b.x; }

/* The order by x, and then by y. */
static inline bool pn_precedes(pn_point a, pn_point b) {
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

static inline double pn_squared_length(pn_point a, pn_point b) {
    pn_point step = pn_minus(b, a);
    return pn_dot(step, step);
}

static inline double pn_length(pn_point a, pn_point b) { return sqrt(pn_squared_length(a, b)); }

typedef struct {
    pn_point from, to;
} pn_segment;

/* The point at a share of the way. It is exact at both ends, and for a level or upright segment. */
static inline pn_point pn_along(pn_segment segment, double share) {
    pn_point step = pn_minus(segment.to, segment.from);
    pn_point end = share < 0.5 ? segment.from : segment.to;
    double from_end = share < 0.5 ? share : share - 1;
    return (pn_point){end.x + from_end * step.x, end.y + from_end * step.y};
}

typedef struct {
    pn_point low, high;
} pn_box;

static inline pn_box pn_box_empty(void) {
    return (pn_box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}

static inline pn_box pn_box_union(pn_box a, pn_box b) {
    return (pn_box){{pn_min(a.low.x, b.low.x), pn_min(a.low.y, b.low.y)},
                    {pn_max(a.high.x, b.high.x), pn_max(a.high.y, b.high.y)}};
}

static inline pn_box pn_box_with(pn_box box, pn_point point) {
    return pn_box_union(box, (pn_box){point, point});
}

static inline double pn_box_squared_gap(const pn_box *box, pn_point point) {
    pn_point nearest = {pn_min(pn_max(point.x, box->low.x), box->high.x),
                        pn_min(pn_max(point.y, box->low.y), box->high.y)};
    return pn_squared_length(point, nearest);
}

/* On the plane, open or closed; above 0 if it is counterclockwise. */
static inline double pn_ring_area(pn_ring ring) {
    double doubled = 0;
    for (size_t i = 2; i < ring.count; i++) {
        doubled += pn_cross(pn_minus(ring.points[i - 1], ring.points[0]),
                            pn_minus(ring.points[i], ring.points[0]));
    }
    return doubled / 2;
}

#endif
