#include "support/shape.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *must_allocate(size_t count, size_t item_size) {
    void *items = calloc(count > 0 ? count : 1, item_size);
    if (!items) {
        fputs("out of memory\n", stderr);
        abort();
    }
    return items;
}

/* ---- Storage -------------------------------------------------------------------------------- */

static void measure_box(shape *outline) {
    outline->low = (pn_point){INFINITY, INFINITY};
    outline->high = (pn_point){-INFINITY, -INFINITY};
    for (size_t i = 0; i < outline->count; i++) {
        pn_point p = outline->points[i];
        outline->low = (pn_point){fmin(outline->low.x, p.x), fmin(outline->low.y, p.y)};
        outline->high = (pn_point){fmax(outline->high.x, p.x), fmax(outline->high.y, p.y)};
    }
}

void shape_add_ring(shape *outline, const pn_point *points, size_t count) {
    pn_point *all = MUST_ALLOCATE(pn_point, outline->count + count);
    pn_ring *rings = MUST_ALLOCATE(pn_ring, outline->ring_count + 1);
    size_t filled = 0;
    for (size_t i = 0; i <= outline->ring_count; i++) {
        pn_ring ring = i < outline->ring_count ? outline->rings[i] : (pn_ring){points, count};
        memcpy(all + filled, ring.points, ring.count * sizeof *all);
        rings[i] = (pn_ring){all + filled, ring.count};
        filled += ring.count;
    }
    free(outline->points);
    free(outline->rings);
    outline->points = all;
    outline->count = filled;
    outline->rings = rings;
    outline->ring_count++;
    measure_box(outline);
}

void shape_free(shape *outline) {
    free(outline->points);
    free(outline->rings);
    *outline = (shape){0};
}

void shape_transform(shape *outline, double radians, double scale, pn_point shift) {
    double cosine = cos(radians);
    double sine = sin(radians);
    for (size_t i = 0; i < outline->count; i++) {
        pn_point p = outline->points[i];
        outline->points[i] = (pn_point){(p.x * cosine - p.y * sine) * scale + shift.x,
                                        (p.x * sine + p.y * cosine) * scale + shift.y};
    }
    measure_box(outline);
}

double shape_extent(const shape *outline) {
    return hypot(outline->high.x - outline->low.x, outline->high.y - outline->low.y);
}

static size_t step_along_ring(const shape *outline, size_t vertex, bool forward) {
    size_t first = 0;
    const pn_ring *ring = outline->rings;
    for (; vertex >= first + ring->count; ring++) {
        first += ring->count;
    }
    return first + (vertex - first + (forward ? 1 : ring->count - 1)) % ring->count;
}

size_t shape_next(const shape *outline, size_t vertex) {
    return step_along_ring(outline, vertex, true);
}

size_t shape_previous(const shape *outline, size_t vertex) {
    return step_along_ring(outline, vertex, false);
}

/* ---- Exact arithmetic ----------------------------------------------------------------------- */

/* Adds `term` to a sum held without error as `count` parts of rising size (Shewchuk). */
static void add_exactly(double *parts, size_t count, double term) {
    for (size_t i = 0; i < count; i++) {
        bool term_is_larger = fabs(term) > fabs(parts[i]);
        double larger = term_is_larger ? term : parts[i];
        double smaller = term_is_larger ? parts[i] : term;
        term = larger + smaller;
        parts[i] = smaller - (term - larger);
    }
    parts[count] = term;
}

static int side_by_shoelace(pn_point a, pn_point b, pn_point c) {
    const double factors[6][2] = {{a.x, b.y},  {-a.y, b.x}, {b.x, c.y},
                                  {-b.y, c.x}, {c.x, a.y},  {-c.y, a.x}};
    double parts[12];
    for (size_t i = 0; i < 6; i++) {
        double product = factors[i][0] * factors[i][1];
        add_exactly(parts, 2 * i, fma(factors[i][0], factors[i][1], -product));
        add_exactly(parts, 2 * i + 1, product);
    }
    for (size_t i = 12; i-- > 0;) {
        if (parts[i] != 0) {
            return parts[i] > 0 ? 1 : -1;
        }
    }
    return 0;
}

static bool same(pn_point a, pn_point b) { return a.x == b.x && a.y == b.y; }

int exact_side(pn_point a, pn_point b, pn_point c) {
    double left = (b.x - a.x) * (c.y - a.y);
    double right = (b.y - a.y) * (c.x - a.x);
    if (fabs(left - right) > 1e-14 * (fabs(left) + fabs(right))) {
        return left > right ? 1 : -1;
    }
    return (left == 0 && right == 0) || same(b, c) ? 0 : side_by_shoelace(a, b, c);
}

static bool all_below(double a, double b, double c, double d) {
    return a < c && a < d && b < c && b < d;
}

static bool boxes_apart(pn_point a, pn_point b, pn_point c, pn_point d) {
    return all_below(a.x, b.x, c.x, d.x) || all_below(c.x, d.x, a.x, b.x) ||
           all_below(a.y, b.y, c.y, d.y) || all_below(c.y, d.y, a.y, b.y);
}

static bool on_segment(pn_point a, pn_point b, pn_point point) {
    return !boxes_apart(a, b, point, point) && exact_side(a, b, point) == 0;
}

bool exact_segments_meet(pn_point a, pn_point b, pn_point c, pn_point d) {
    return !boxes_apart(a, b, c, d) && exact_side(a, b, c) * exact_side(a, b, d) <= 0 &&
           exact_side(c, d, a) * exact_side(c, d, b) <= 0;
}

/* ---- Questions ------------------------------------------------------------------------------ */

bool shape_is_simple(const shape *outline) {
    const pn_point *p = outline->points;
    for (size_t i = 0; i < outline->count; i++) {
        size_t next = shape_next(outline, i);
        size_t previous = shape_previous(outline, i);
        if (on_segment(p[i], p[next], p[previous]) || on_segment(p[previous], p[i], p[next])) {
            return false;
        }
        for (size_t j = 0; j < i; j++) {
            if (j != next && j != previous &&
                exact_segments_meet(p[i], p[next], p[j], p[shape_next(outline, j)])) {
                return false;
            }
        }
    }
    return true;
}

bool shape_contains(const shape *outline, pn_point point) {
    bool inside = false;
    for (size_t r = 0; r < outline->ring_count; r++) {
        pn_ring ring = outline->rings[r];
        for (size_t i = 0, before = ring.count - 1; i < ring.count; before = i++) {
            pn_point a = ring.points[before];
            pn_point b = ring.points[i];
            if (on_segment(a, b, point)) {
                return true;
            }
            if ((a.y > point.y) != (b.y > point.y) &&
                (exact_side(a, b, point) > 0) == (b.y > a.y)) {
                inside = !inside;
            }
        }
    }
    return inside;
}

/* Whether the way from the vertex `at` to `target` starts inside. */
static bool leaves_inward(pn_point before, pn_point at, pn_point after, pn_point target) {
    bool left_of_first = exact_side(before, at, target) >= 0;
    bool left_of_second = exact_side(at, after, target) >= 0;
    return exact_side(before, at, after) >= 0 ? left_of_first && left_of_second
                                              : left_of_first || left_of_second;
}

/* Whether the segment goes outside at the vertex `a`, or between `a` and the next vertex `b`. */
static bool escapes(pn_point before, pn_point a, pn_point b, pn_point from, pn_point to) {
    if (boxes_apart(a, b, from, to)) {
        return false;
    }
    if (on_segment(from, to, a)) {
        return !leaves_inward(before, a, b, from) || !leaves_inward(before, a, b, to);
    }
    if (exact_side(from, to, a) * exact_side(from, to, b) >= 0) {
        return false;
    }
    int from_side = exact_side(a, b, from);
    int to_side = exact_side(a, b, to);
    return from_side * to_side <= 0 && (from_side < 0 || to_side < 0);
}

bool shape_sees(const shape *outline, pn_point from, pn_point to) {
    for (size_t r = 0; r < outline->ring_count; r++) {
        pn_ring ring = outline->rings[r];
        pn_point before = ring.points[ring.count - 2];
        pn_point at = ring.points[ring.count - 1];
        for (size_t i = 0; i < ring.count; i++) {
            if (escapes(before, at, ring.points[i], from, to)) {
                return false;
            }
            before = at;
            at = ring.points[i];
        }
    }
    return true;
}
