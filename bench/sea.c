/* The shore is the contour at sea level of a fractal terrain, traced on a grid (marching squares).
 * Contours neither cross nor touch, so the polygon is valid without a check, and the areas of the
 * islands follow a power law, as real ones do (Korcak's law).
 *
 * The constants were chosen to resemble full-resolution charts of Norway and the Baltic: edges of
 * about 180 m, an island for each 35 vertices, and 12 vertices on the median island. */
#include "sea.h"

#include "base/random.h"
#include "outline.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double cell_metres = 220;

/* A node's low four bits say in which directions its shore has been traced. */
enum { BELOW_SEA_LEVEL = 16, IN_SEA = 32 };

/* Nodes are numbered row by row. Those on the rim count as land, which closes every contour. */
typedef struct {
    uint64_t seed;
    size_t side;
    uint8_t *nodes;
} grid;

/* ---- The terrain ---------------------------------------------------------------------------- */

/* From -1 to 1. */
static double hashed(uint64_t seed, uint64_t column, uint64_t row) {
    return (double)(pn_scramble(seed + (column << 32) + row) >> 11) * 0x1p-52 - 1;
}

static double blend(double from, double to, double share) {
    return from + (to - from) * share * share * (3 - 2 * share);
}

/* Value noise, in `octaves` layers from `wavelength` cells down. Each has `gain` times the
 * amplitude of the one before, and is turned against it so that no direction stands out. */
static double noise(uint64_t seed, pn_point at, double wavelength, unsigned octaves, double gain) {
    double sum = 0;
    double amplitude = 1;
    at = (pn_point){at.x / wavelength, at.y / wavelength};
    for (unsigned octave = 0; octave < octaves; octave++) {
        seed = pn_scramble(seed + 1);
        double x = at.x + 0x1p20;
        double y = at.y + 0x1p20;
        uint32_t column = (uint32_t)x;
        uint32_t row = (uint32_t)y;
        double south = blend(hashed(seed, column, row), hashed(seed, column + 1, row), x - column);
        double north =
            blend(hashed(seed, column, row + 1), hashed(seed, column + 1, row + 1), x - column);
        sum += amplitude * blend(south, north, y - row);
        amplitude *= gain;
        at = (pn_point){1.6 * at.x - 1.2 * at.y, 1.2 * at.x + 1.6 * at.y};
    }
    return sum;
}

static pn_point cell_of(const grid *chart, size_t node) {
    size_t row = node / chart->side;
    return (pn_point){(double)(node % chart->side), (double)row};
}

static double height(const grid *chart, size_t node) {
    pn_point at = cell_of(chart, node);
    double side = (double)chart->side;
    /* The floor rises to the north-east: from deep water, over a long shelf, to the mainland. */
    double inland = (0.3 * at.x + 0.7 * at.y) / side - 0.45;
    inland += 0.1 * noise(chart->seed + 1, at, side / 3, 2, 0.5);
    double floor = -1.05 + 2.5 * inland + 40 * inland * inland * inland;
    /* Fjords follow the lines where a smoother noise is zero. */
    double valley = fabs(noise(chart->seed + 2, at, 110, 7, 0.62));
    double fjord = fmax(0, 1 - valley / 0.2) * fmin(fmax(0, 2.2 * (floor + 0.9)), 4.2);
    return floor - fjord + 0.68 * noise(chart->seed + 3, at, 96, 7, 0.92);
}

/* How many nodes lie between this one and the rim. */
static size_t margin(const grid *chart, size_t node) {
    pn_point at = cell_of(chart, node);
    return (size_t)fmin(fmin(at.x, at.y), (double)chart->side - 1 - fmax(at.x, at.y));
}

/* Directions are east, north, west and south, modulo 4. */
static size_t neighbor(const grid *chart, size_t node, unsigned direction) {
    size_t stride = direction % 2 == 0 ? 1 : chart->side;
    return direction % 4 < 2 ? node + stride : node - stride;
}

static bool is_sea(const grid *chart, size_t node) { return chart->nodes[node] & IN_SEA; }

/* Marks the water that joins the deep corner, and so leaves out lakes. */
static void flood(grid *chart) {
    size_t node_count = chart->side * chart->side;
    for (size_t node = 0; node < node_count; node++) {
        if (margin(chart, node) > 0 && height(chart, node) < 0) {
            chart->nodes[node] = BELOW_SEA_LEVEL;
        }
    }
    uint32_t *stack = MUST_ALLOCATE(uint32_t, node_count);
    size_t count = 1;
    stack[0] = (uint32_t)chart->side + 1;
    chart->nodes[stack[0]] = IN_SEA;
    while (count > 0) {
        size_t node = stack[--count];
        for (unsigned direction = 0; direction < 4; direction++) {
            size_t next = neighbor(chart, node, direction);
            if (chart->nodes[next] == BELOW_SEA_LEVEL) {
                chart->nodes[next] = IN_SEA;
                stack[count++] = (uint32_t)next;
            }
        }
    }
    free(stack);
}

/* ---- The shore ------------------------------------------------------------------------------ */

/* Nodes are shaken to hide the grid: by less than a quarter of a cell, so cells stay convex. Those
 * at the rim are not, so the sea's frame is straight. */
static pn_point position(const grid *chart, size_t node) {
    pn_point at = cell_of(chart, node);
    double shake = margin(chart, node) > 1 ? 0.22 : 0;
    return (pn_point){cell_metres * (at.x + shake * hashed(chart->seed, node, 0)),
                      cell_metres * (at.y + shake * hashed(chart->seed, node, 1))};
}

/* Where the shore passes between two nodes. It keeps clear of both, so that rounding to metres
 * cannot make two shores meet. */
static pn_point crossing(const grid *chart, size_t sea, size_t land) {
    double share = 0.5;
    if (margin(chart, land) > 0) {
        double depth = -height(chart, sea);
        share = fmin(fmax(depth / (depth + height(chart, land)), 0.2), 0.8);
    }
    pn_point from = position(chart, sea);
    pn_point to = position(chart, land);
    return (pn_point){round(from.x + share * (to.x - from.x)),
                      round(from.y + share * (to.y - from.y))};
}

static bool is_untraced_shore(const grid *chart, size_t node, unsigned landward) {
    return is_sea(chart, node) && !is_sea(chart, neighbor(chart, node, landward)) &&
           !(chart->nodes[node] & 1U << landward);
}

/* Follows one shore with the sea on the left, and returns the number of its vertices. */
static size_t trace(grid *chart, size_t node, unsigned landward, pn_point *ring) {
    size_t count = 0;
    while (is_untraced_shore(chart, node, landward)) {
        chart->nodes[node] |= (uint8_t)(1U << landward);
        pn_point point = crossing(chart, node, neighbor(chart, node, landward));
        bool goes_straight = count >= 2 && exact_side(ring[count - 2], ring[count - 1], point) == 0;
        count -= goes_straight;
        ring[count++] = point;

        size_t ahead = neighbor(chart, node, landward + 1);
        if (!is_sea(chart, ahead)) {
            landward = (landward + 1) % 4;
        } else if (!is_sea(chart, neighbor(chart, ahead, landward))) {
            node = ahead;
        } else {
            node = neighbor(chart, ahead, landward);
            landward = (landward + 3) % 4;
        }
    }
    return count;
}

static shape sea_on_grid(uint64_t seed, size_t side) {
    grid chart = {pn_scramble(seed), side, MUST_ALLOCATE(uint8_t, side * side)};
    flood(&chart);
    size_t crossings = 0;
    for (size_t i = 0; i < 4 * side * side; i++) {
        crossings += is_untraced_shore(&chart, i / 4, i % 4);
    }
    pn_point *points = MUST_ALLOCATE(pn_point, crossings);
    size_t *ring_sizes = MUST_ALLOCATE(size_t, crossings / 4);
    size_t count = 0;
    size_t ring_count = 0;
    /* The deep corner comes first, and with it the outer ring. */
    for (size_t i = 4 * (side + 1) + 3; i < 4 * side * side; i++) {
        size_t traced = trace(&chart, i / 4, i % 4, points + count);
        /* Charts leave out the smallest rocks. */
        if (traced > 4 || (traced > 0 && ring_count == 0)) {
            ring_sizes[ring_count++] = traced;
            count += traced;
        }
    }
    shape sea = outline_from_rings(points, ring_sizes, ring_count);
    free(ring_sizes);
    free(chart.nodes);
    return sea;
}

shape generate_sea(uint64_t seed, size_t vertices) {
    /* The shore grows with the area, so a few corrections find the grid's size. */
    double side = sqrt(15.5 * (double)vertices);
    for (unsigned attempt = 1;; attempt++) {
        shape sea = sea_on_grid(seed, (size_t)side);
        double shortfall = (double)vertices / (double)sea.count;
        if (fabs(shortfall - 1) < 0.03 || attempt == 6) {
            snprintf(sea.name, sizeof sea.name, "sea(%llu, %zu)", (unsigned long long)seed,
                     vertices);
            return sea;
        }
        side *= sqrt(fmin(shortfall, 2));
        shape_free(&sea);
    }
}
