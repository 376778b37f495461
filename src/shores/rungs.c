#include "shores/rungs.h"

typedef struct {
    double low, high;
} interval;

/* Keeps the shares t at which start + t * slope is from 0 to `limit`. */
static interval where_within(interval kept, double start, double slope, double limit) {
    if (slope == 0) {
        return start >= 0 && start <= limit ? kept : (interval){1, 0};
    }
    double at_zero = -start / slope;
    double at_limit = (limit - start) / slope;
    return (interval){pn_max(kept.low, pn_min(at_zero, at_limit)),
                      pn_min(kept.high, pn_max(at_zero, at_limit))};
}

static void add(pn_rungs *rungs, pn_rung rung) {
    rungs->items[rungs->count] = rung;
    if (rung.length < rungs->items[rungs->shortest].length) {
        rungs->shortest = rungs->count;
    }
    if (rung.length > rungs->items[rungs->longest].length) {
        rungs->longest = rungs->count;
    }
    rungs->count++;
}

/* The outermost rungs from `edges[side]` that are square to the other edge. Their feet and their
 * lengths both change linearly along the way. */
static void add_square_rungs(pn_rungs *rungs, const pn_segment edges[2], int side, double width) {
    pn_segment base = edges[!side];
    pn_point way = pn_minus(base.to, base.from);
    pn_point start = pn_minus(edges[side].from, base.from);
    pn_point step = pn_minus(edges[side].to, edges[side].from);
    double squared = pn_dot(way, way);
    double foot = pn_dot(start, way) / squared;
    double foot_slope = pn_dot(step, way) / squared;
    double height = pn_cross(start, way) / sqrt(squared);
    double height_slope = pn_cross(step, way) / sqrt(squared);
    interval kept = where_within((interval){0, 1}, foot, foot_slope, 1);
    kept = where_within(kept, height, height_slope, width * (1 - 1e-9));
    for (int end = 0; end < 2 && kept.low <= kept.high; end++) {
        double share = end ? kept.high : kept.low;
        pn_rung rung = {.length = pn_max(0, height + share * height_slope)};
        rung.shares[side] = share;
        rung.shares[!side] = pn_max(0, pn_min(foot + share * foot_slope, 1));
        add(rungs, rung);
    }
}

pn_rungs pn_rungs_between(pn_segment first, pn_segment second, pn_metric metric, double width) {
    pn_segment edges[2] = {{{0, 0}, pn_to_ground(metric, pn_minus(first.to, first.from))},
                           {pn_to_ground(metric, pn_minus(second.from, first.from)),
                            pn_to_ground(metric, pn_minus(second.to, first.from))}};
    pn_point ways[2] = {edges[0].to, pn_minus(edges[1].to, edges[1].from)};
    double against = -pn_dot(ways[0], ways[1]);
    double across = fabs(pn_cross(ways[0], ways[1]));
    pn_rungs rungs = {.is_parting = across * PN_SLENDER > 2 * against};
    /* At a right angle, as where a river meets a straight shore, rounding must not decide. */
    bool is_facing = against > 1e-3 * across;
    for (int side = 0; is_facing && side < 2; side++) {
        add_square_rungs(&rungs, edges, side, width);
    }
    for (int first_end = 0; first_end < 2; first_end++) {
        for (int second_end = 0; second_end < 2; second_end++) {
            pn_point step = pn_minus(pn_along(edges[1], second_end), pn_along(edges[0], first_end));
            double length = sqrt(pn_dot(step, step));
            bool is_outside = pn_cross(step, ways[0]) >= 0 && pn_cross(step, ways[1]) <= 0;
            if (is_outside && length < width) {
                add(&rungs, (pn_rung){{first_end, second_end}, length});
            }
        }
    }
    if (!is_facing && rungs.count > 1) {
        rungs = (pn_rungs){{rungs.items[rungs.shortest]}, 1, 0, 0, true};
    }
    return rungs;
}
