#include "support/pick.h"

#include <math.h>

picker picker_start(const shape *outline, uint64_t seed) {
    return (picker){.outline = outline, .random = {pn_scramble(seed)}};
}

static size_t any_vertex(picker *from) {
    return pn_random_below(&from->random, (uint32_t)from->outline->count);
}

/* In the bounding box, grown on each side by a share of its size. */
static pn_point in_box(picker *from, double margin) {
    pn_point low = from->outline->low;
    pn_point high = from->outline->high;
    double across = pn_random_unit(&from->random) * (1 + 2 * margin) - margin;
    double up = pn_random_unit(&from->random) * (1 + 2 * margin) - margin;
    return (pn_point){low.x + (high.x - low.x) * across, low.y + (high.y - low.y) * up};
}

/* Eighths are exact between integer points. */
static pn_point along(picker *from, pn_point a, pn_point b) {
    double share = (1 + pn_random_below(&from->random, 7)) / 8.0;
    return (pn_point){a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share};
}

pn_point pick_uniform(picker *from) {
    for (;;) {
        pn_point point = in_box(from, 0);
        if (shape_contains(from->outline, point)) {
            return point;
        }
    }
}

pn_point pick_outside(picker *from) {
    for (;;) {
        pn_point point = in_box(from, 0.05);
        if (!shape_contains(from->outline, point)) {
            return point;
        }
    }
}

pn_point pick_vertex(picker *from) { return from->outline->points[any_vertex(from)]; }

pn_point pick_on_edge(picker *from) {
    const shape *outline = from->outline;
    for (;;) {
        size_t vertex = any_vertex(from);
        pn_point point =
            along(from, outline->points[vertex], outline->points[shape_next(outline, vertex)]);
        if (shape_contains(outline, point)) {
            return point;
        }
    }
}

pn_point pick_on_diagonal(picker *from) {
    const shape *outline = from->outline;
    for (;;) {
        size_t start = any_vertex(from);
        pn_point a = outline->points[start];
        pn_point b = outline->points[shape_next(outline, start)];
        double shortest = INFINITY;
        for (size_t tries = 1 + any_vertex(from); tries > 0; tries--) {
            size_t end = any_vertex(from);
            double length = hypot(outline->points[end].x - a.x, outline->points[end].y - a.y);
            if (length < shortest && end != start && end != shape_next(outline, start) &&
                start != shape_next(outline, end) && shape_sees(outline, a, outline->points[end])) {
                shortest = length;
                b = outline->points[end];
            }
        }
        pn_point point = along(from, a, b);
        if (shape_contains(outline, point)) {
            return point;
        }
    }
}

pn_point pick_grid_point(picker *from) {
    double step = exp2(floor(log2(shape_extent(from->outline) / 16)));
    for (unsigned misses = 1;; misses++) {
        pn_point point = in_box(from, 0);
        point = (pn_point){round(point.x / step) * step, round(point.y / step) * step};
        if (shape_contains(from->outline, point)) {
            return point;
        }
        step /= misses % 16 == 0 ? 2 : 1;
    }
}

static pn_point pick_again(picker *from) {
    size_t known = from->picked < PICKER_MEMORY ? from->picked : PICKER_MEMORY;
    return known > 0 ? from->earlier[pn_random_below(&from->random, (uint32_t)known)]
                     : pick_uniform(from);
}

pn_point pick_any(picker *from) {
    static pn_point (*const kinds[])(picker *) = {
        pick_uniform,     pick_uniform,    pick_vertex,     pick_on_edge,
        pick_on_diagonal, pick_grid_point, pick_grid_point, pick_again};
    pn_point point = kinds[pn_random_below(&from->random, sizeof kinds / sizeof *kinds)](from);
    from->earlier[from->picked++ % PICKER_MEMORY] = point;
    return point;
}
