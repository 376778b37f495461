#include "support/generate_holes.h"

#include "base/random.h"
#include "support/generate.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void add_square(shape *outline, double x, double y, double width, bool is_hole) {
    pn_point low = {x + width, y};
    pn_point high = {x, y + width};
    pn_point ring[] = {{x, y}, is_hole ? high : low, {x + width, y + width}, is_hole ? low : high};
    shape_add_ring(outline, ring, 4);
}

shape generate_pillars(size_t side, double width) {
    shape outline = {0};
    add_square(&outline, -4, -4, 4 * (double)side + 4 + width, false);
    for (size_t row = 0; row < side; row++) {
        for (size_t column = 0; column < side; column++) {
            add_square(&outline, 4 * (double)column, 4 * (double)row, width, true);
        }
    }
    snprintf(outline.name, sizeof outline.name, "pillars(%zu, %g)", side, width);
    return outline;
}

shape generate_winding(size_t lanes) {
    double side = 4 * (double)lanes - 1;
    pn_point *ring = MUST_ALLOCATE(pn_point, 4 * lanes);
    size_t first = 0;
    size_t last = 4 * lanes;
    /* The ring grows from both ends: up the right side, and backward up the left. */
    ring[--last] = (pn_point){0, 0};
    ring[first++] = (pn_point){side, 0};
    for (size_t wall = 1; wall < lanes; wall++) {
        double root = wall % 2 ? 0 : side;
        double tip = wall % 2 ? side - 3 : 3;
        double y = 4 * (double)wall;
        const pn_point corners[] = {{root, y - 1}, {tip, y - 1}, {tip, y}, {root, y}};
        for (size_t corner = 0; corner < 4; corner++) {
            ring[wall % 2 ? --last : first++] = corners[corner];
        }
    }
    ring[first++] = (pn_point){side, side};
    ring[first] = (pn_point){0, side};
    shape outline = {0};
    shape_add_ring(&outline, ring, 4 * lanes);
    free(ring);
    for (size_t lane = 0; lane < lanes; lane++) {
        add_square(&outline, side / 2 + (double)(lane % 3) - 1, 4 * (double)lane + 1, 1, true);
    }
    snprintf(outline.name, sizeof outline.name, "winding(%zu)", lanes);
    return outline;
}

/* Scales a simple polygon by a power of two, which keeps its ties, to fit a square cell. */
static void add_fitted(shape *outline, shape piece, pn_point corner, double width, bool is_hole) {
    double size = fmax(piece.high.x - piece.low.x, piece.high.y - piece.low.y);
    double scale = ldexp(1, ilogb(width / size));
    pn_point *ring = MUST_ALLOCATE(pn_point, piece.count);
    for (size_t index = 0; index < piece.count; index++) {
        pn_point point = piece.points[is_hole ? piece.count - 1 - index : index];
        ring[index] = (pn_point){corner.x + (point.x - piece.low.x) * scale,
                                 corner.y + (point.y - piece.low.y) * scale};
    }
    shape_add_ring(outline, ring, piece.count);
    free(ring);
    shape_free(&piece);
}

/* Islands in the cells of a board. With `ponds`, some hold a pond with an islet in it. */
static shape archipelago(uint64_t seed, size_t side, shape (*island)(uint64_t, size_t),
                         bool ponds) {
    pn_random random = {seed};
    shape outline = {0};
    add_square(&outline, -1, -1, 16 * (double)side + 1, false);
    for (size_t row = 0; row < side; row++) {
        for (size_t column = 0; column < side; column++) {
            pn_point corner = {16 * (double)column, 16 * (double)row};
            double width = 15;
            if (ponds && pn_random_below(&random, 3) == 0) {
                add_square(&outline, corner.x, corner.y, 14, true);
                add_square(&outline, corner.x + 1, corner.y + 1, 12, false);
                corner = (pn_point){corner.x + 2, corner.y + 2};
                width = 10;
            }
            add_fitted(&outline, island(pn_random_bits(&random), 12), corner, width, true);
        }
    }
    return outline;
}

static shape plain_sample(uint64_t seed, size_t vertices) {
    size_t side = 1 + (size_t)sqrt((double)vertices / 16);
    switch (seed % HOLES_KINDS) {
    case 0:
        return archipelago(seed, side, generate_tangle, false);
    case 1:
        return archipelago(seed, side, generate_lattice, false);
    case 2:
        return archipelago(seed, side, generate_lattice, true);
    default:
        return generate_pillars(2 * side - 1, (double)(1 + seed % 3));
    }
}

shape generate_holes_sample(uint64_t seed, size_t vertices) {
    const struct {
        double radians, scale;
        pn_point shift;
    } moves[] = {{0, 1, {0, 0}},
                 {0.1 + (double)(seed % 97), 1, {0, 0}},
                 {0, 1e-9, {0, 0}},
                 {0, 1.1e12, {0, 0}},
                 {0, 0.1, {5e5, 6e6}}};
    size_t move = seed / HOLES_KINDS % (sizeof moves / sizeof *moves);
    shape outline = plain_sample(seed, vertices);
    shape_transform(&outline, moves[move].radians, moves[move].scale, moves[move].shift);
    snprintf(outline.name, sizeof outline.name, "holes_sample(%llu, %zu)", (unsigned long long)seed,
             vertices);
    return outline;
}

/* ---- Checkers ------------------------------------------------------------------------------- */

typedef struct {
    uint64_t seed;
    int side;
} board;

static bool is_wall(board squares, int x, int y) {
    return x < 0 || y < 0 || x >= squares.side || y >= squares.side ||
           ((x + y) % 2 == 1 &&
            pn_scramble(squares.seed << 32 | (uint64_t)(y * squares.side + x)) % 5 < 2 && x > 0 &&
            y > 0 && x + 1 < squares.side && y + 1 < squares.side);
}

/* Follows the boundary with the region on the left, from the bottom of the square at x, y. */
static void trace(shape *outline, board squares, int x, int y, double shrink, bool *traced) {
    pn_point *ring = MUST_ALLOCATE(pn_point, 4 * (size_t)(squares.side * squares.side));
    size_t count = 0;
    int dx = 1;
    int dy = 0;
    while (dx != 1 || !traced[y * squares.side + x]) {
        traced[y * squares.side + x] |= dx == 1;
        int turn = is_wall(squares, x + dx, y + dy)             ? 1
                   : is_wall(squares, x + dx + dy, y + dy - dx) ? 0
                                                                : -1;
        if (turn != 0) {
            ring[count++] = (pn_point){x + 0.5 + 0.5 * (dx + dy) - shrink * (dy + turn * dx),
                                       y + 0.5 + 0.5 * (dy - dx) + shrink * (dx - turn * dy)};
        }
        x += turn > 0 ? 0 : turn == 0 ? dx : dx + dy;
        y += turn > 0 ? 0 : turn == 0 ? dy : dy - dx;
        int turned_dx = turn == 0 ? dx : -turn * dy;
        dy = turn == 0 ? dy : turn * dx;
        dx = turned_dx;
    }
    shape_add_ring(outline, ring, count);
    free(ring);
}

shape generate_checkers(uint64_t seed, size_t side, double shrink) {
    board squares = {seed, (int)side};
    shape outline = {0};
    bool *traced = MUST_ALLOCATE(bool, (side * side));
    if (shrink == 0) {
        add_square(&outline, 0, 0, (double)side, false);
    }
    for (int y = 0; y < squares.side; y++) {
        for (int x = 0; x < squares.side; x++) {
            if (shrink == 0 && is_wall(squares, x, y)) {
                add_square(&outline, x, y, 1, true);
            } else if (shrink > 0 && !is_wall(squares, x, y) && is_wall(squares, x, y - 1) &&
                       !traced[y * squares.side + x]) {
                trace(&outline, squares, x, y, shrink, traced);
            }
        }
    }
    free(traced);
    snprintf(outline.name, sizeof outline.name, "checkers(%llu, %zu)", (unsigned long long)seed,
             side);
    return outline;
}
