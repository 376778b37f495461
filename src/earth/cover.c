#include "earth/cover.h"

#include "earth/rings.h"

enum { SIDE = 1 << PN_COVER_DEPTH };

typedef struct {
    pn_patch *cells;
    pn_point origin, size, scale; /* of the grid; of a cell; cells per unit */
    uint16_t spread[SIDE];        /* a number with a 0 before each of its bits */
    /* Whether the boundary crosses a line of the grid an odd number of times just before a node. */
    bool flips[SIDE][SIDE + 1];
} grid;

typedef struct {
    int column, row;
} cell;

static cell cell_of(const grid *over, pn_point point) {
    return (cell){(int)pn_min((point.x - over->origin.x) * over->scale.x, SIDE - 1),
                  (int)pn_min((point.y - over->origin.y) * over->scale.y, SIDE - 1)};
}

static pn_point node_at(const grid *over, int column, int row) {
    return (pn_point){over->origin.x + column * over->size.x, over->origin.y + row * over->size.y};
}

/* Interleaving the bits of column and row puts siblings next to each other. */
static pn_patch *patch_at(const grid *over, int column, int row) {
    return &over->cells[over->spread[column] + 2 * over->spread[row]];
}

static void widen(pn_patch *patch, pn_box box, pn_point witness) {
    if (patch->is_used) {
        patch->box = pn_box_union(patch->box, box);
    } else {
        *patch = (pn_patch){box, witness, true};
    }
}

static pn_point clamped(pn_point point, pn_point low, pn_point high) {
    return (pn_point){pn_max(low.x, pn_min(point.x, high.x)),
                      pn_max(low.y, pn_min(point.y, high.y))};
}

/* A piece of an edge, shorter than a cell both ways. It meets one line of each kind at most. */
static void add_piece(grid *over, pn_point a, pn_point b) {
    pn_box box = pn_box_with((pn_box){a, a}, b);
    cell first = cell_of(over, box.low);
    cell last = cell_of(over, box.high);
    for (int row = first.row; row <= last.row; row++) {
        for (int column = first.column; column <= last.column; column++) {
            pn_point low = node_at(over, column, row);
            pn_point high = node_at(over, column + 1, row + 1);
            pn_box share = {clamped(box.low, low, high), clamped(box.high, low, high)};
            widen(patch_at(over, column, row), share, a);
        }
    }
    if (first.row != last.row) {
        double share = (node_at(over, 0, last.row).y - a.y) / (b.y - a.y);
        pn_point crossing = clamped((pn_point){a.x + share * (b.x - a.x), a.y}, box.low, box.high);
        over->flips[last.row][cell_of(over, crossing).column + 1] ^= true;
    }
}

static void add_edge(grid *over, pn_point from, pn_point to) {
    pn_point step = pn_minus(to, from);
    pn_box box = pn_box_with((pn_box){from, from}, to);
    int pieces = 1 + (int)(2 * pn_max(fabs(step.x) * over->scale.x, fabs(step.y) * over->scale.y));
    pn_point start = from;
    for (int i = 1; i < pieces; i++) {
        pn_point end = {from.x + step.x * i / pieces, from.y + step.y * i / pieces};
        end = clamped(end, box.low, box.high);
        add_piece(over, start, end);
        start = end;
    }
    add_piece(over, start, to);
}

static void add_ring(grid *over, pn_ring ring) {
    pn_point from = ring.points[ring.count - 1];
    cell here = cell_of(over, from);
    for (size_t i = 0; i < ring.count; i++) {
        pn_point to = ring.points[i];
        cell next = cell_of(over, to);
        if (next.column == here.column && next.row == here.row) {
            widen(patch_at(over, here.column, here.row), (pn_box){to, to}, to);
        } else {
            add_edge(over, from, to);
        }
        from = to;
        here = next;
    }
}

/* A cell's share of the region is spanned by its pieces of boundary and its corners inside. */
static void add_interior(const grid *over) {
    for (int row = 1; row < SIDE; row++) {
        bool is_inside = false;
        for (int column = 1; column < SIDE; column++) {
            is_inside ^= over->flips[row][column];
            pn_point node = node_at(over, column, row);
            for (int i = 0; is_inside && i < 4; i++) {
                widen(patch_at(over, column - i % 2, row - i / 2), (pn_box){node, node}, node);
            }
        }
    }
}

pn_patch *pn_cover_build(const pn_ring *rings, size_t ring_count, pn_box box) {
    uint32_t count = pn_cover_level_start(PN_COVER_DEPTH + 1);
    pn_patch *patches = PN_ALLOCATE_ZEROED(pn_patch, count);
    if (!patches) {
        return NULL;
    }
    pn_point extent = pn_minus(box.high, box.low);
    grid over = {.cells = patches + pn_cover_level_start(PN_COVER_DEPTH),
                 .origin = box.low,
                 .size = {extent.x / SIDE, extent.y / SIDE},
                 .scale = {SIDE / extent.x, SIDE / extent.y}};
    for (int i = 1; i < SIDE; i++) {
        over.spread[i] = (uint16_t)(4 * over.spread[i / 2] + i % 2);
    }
    for (size_t i = 0; i < ring_count; i++) {
        add_ring(&over, rings[i]);
    }
    add_interior(&over);
    for (uint32_t i = count - 1; i > 0; i--) {
        if (patches[i].is_used) {
            widen(&patches[(i - 1) / 4], patches[i].box, patches[i].witness);
        }
    }
    return patches;
}
