#include "voronoi/trapezoids.h"

enum { FEW_EDGES = 16, MAX_HALVINGS = 40 };

typedef struct edge {
    pn_point left, right;
    const struct edge *ceiling; /* of the open trapezoid that has this edge as its floor */
    double since;               /* where that trapezoid starts */
} edge;

/* A piece of the region: the points with an odd number of its edges below them. Vertical edges make
 * no difference to that, and are left out. */
typedef ARRAY(edge) block;

static double height_at(const edge *line, double x) {
    if (x == line->right.x) {
        return line->right.y;
    }
    double share = (x - line->left.x) / (line->right.x - line->left.x);
    return line->left.y + share * (line->right.y - line->left.y);
}

/* Edges may touch at one end of the stretch that they share, so both ends have a say. */
static bool is_below(const edge *a, const edge *b) {
    double from = fmax(a->left.x, b->left.x), to = fmin(a->right.x, b->right.x);
    return (height_at(a, from) - height_at(b, from)) + (height_at(a, to) - height_at(b, to)) < 0;
}

static int by_left_end(const void *a, const void *b) {
    double first = ((const edge *)a)->left.x, second = ((const edge *)b)->left.x;
    return (first > second) - (first < second);
}

static void close_trapezoid(edge *floor, double x, trapezoid_array *done) {
    if (!floor->ceiling) {
        return;
    }
    double from = floor->since, low[] = {height_at(floor, from), height_at(floor, x)};
    PUSH(*done, (trapezoid){{{from, low[0]},
                             {x, low[1]},
                             {x, fmax(low[1], height_at(floor->ceiling, x))},
                             {from, fmax(low[0], height_at(floor->ceiling, from))}}});
    floor->ceiling = NULL;
}

/* `crossed` holds numbers of edges, from the bottom up. */
static void insert_edge(size_array *crossed, const edge *edges, size_t number) {
    size_t low = 0, high = crossed->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (is_below(&edges[crossed->items[middle]], &edges[number])) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    PUSH(*crossed, number);
    memmove(crossed->items + low + 1, crossed->items + low,
            (crossed->count - 1 - low) * sizeof *crossed->items);
    crossed->items[low] = number;
}

static void sweep(edge *edges, size_t count, trapezoid_array *done) {
    qsort(edges, count, sizeof *edges, by_left_end);
    size_array crossed = {0};
    size_t next = 0;
    for (double x = edges->left.x; x < INFINITY;) {
        size_t kept = 0;
        for (size_t i = 0; i < crossed.count; i++) {
            if (edges[crossed.items[i]].right.x > x) {
                crossed.items[kept++] = crossed.items[i];
            } else {
                close_trapezoid(&edges[crossed.items[i]], x, done);
            }
        }
        crossed.count = kept;
        for (; next < count && edges[next].left.x == x; next++) {
            insert_edge(&crossed, edges, next);
        }

        /* Water lies above the first edge, the third, and so on. */
        double next_x = next < count ? edges[next].left.x : INFINITY;
        for (size_t i = 0; i < crossed.count; i++) {
            edge *floor = &edges[crossed.items[i]];
            const edge *ceiling =
                i % 2 == 0 && i + 1 < crossed.count ? &edges[crossed.items[i + 1]] : NULL;
            if (floor->ceiling != ceiling) {
                close_trapezoid(floor, x, done);
                floor->ceiling = ceiling;
                floor->since = x;
            }
            next_x = floor->right.x < next_x ? floor->right.x : next_x;
        }
        x = next_x;
    }
    free(crossed.items);
}

/* ---- Blocks ---- */

static void add_edge(block *piece, pn_point a, pn_point b) {
    if (a.x != b.x) {
        PUSH(*piece, (edge){.left = a.x < b.x ? a : b, .right = a.x < b.x ? b : a});
    }
}

static int by_value(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Gives both halves an edge wherever a horizontal cut runs through water. The parity of the edges
 * below it changes at each of their ends. */
static void seal(block halves[2], double y) {
    size_t count = 2 * halves[0].count;
    double *ends = ALLOCATE(double, count), since = 0;
    for (size_t i = 0; i < halves[0].count; i++) {
        ends[2 * i] = halves[0].items[i].left.x;
        ends[2 * i + 1] = halves[0].items[i].right.x;
    }
    qsort(ends, count, sizeof *ends, by_value);
    bool in_water = false;
    for (size_t i = 0; i < count; i++) {
        if (i + 1 < count && ends[i] == ends[i + 1]) {
            i++;
            continue;
        }
        for (int side = 0; in_water && side < 2; side++) {
            add_edge(&halves[side], (pn_point){since, y}, (pn_point){ends[i], y});
        }
        in_water = !in_water;
        since = ends[i];
    }
    free(ends);
}

static void halve(const block *whole, bool is_x, double cut, block halves[2]) {
    halves[0].count = halves[1].count = 0;
    for (size_t i = 0; i < whole->count; i++) {
        pn_point a = whole->items[i].left, b = whole->items[i].right;
        double start = is_x ? a.x : a.y, end = is_x ? b.x : b.y;
        if (fmin(start, end) < cut && cut < fmax(start, end)) {
            pn_point crossing = point_along(a, b, (cut - start) / (end - start));
            *(is_x ? &crossing.x : &crossing.y) = cut;
            add_edge(&halves[start > cut], a, crossing);
            add_edge(&halves[end > cut], crossing, b);
        } else {
            add_edge(&halves[fmax(start, end) > cut], a, b);
        }
    }
    if (!is_x) {
        seal(halves, cut);
    }
}

/* Across the longer side, unless that cuts too many edges, as it may in a comb. The cut is a little
 * off the middle, where a drawing is likely to have a wall. */
static bool try_halving(const block *whole, block halves[2]) {
    box around = {whole->items->left, whole->items->left};
    for (size_t i = 0; i < whole->count; i++) {
        around = box_around(
            (pn_point[]){around.low, around.high, whole->items[i].left, whole->items[i].right}, 4);
    }
    pn_point cut = point_along(around.low, around.high, 0.4987654321);
    bool is_x = around.high.x - around.low.x >= around.high.y - around.low.y;
    for (int attempt = 0; attempt < 2; attempt++, is_x = !is_x) {
        halve(whole, is_x, is_x ? cut.x : cut.y, halves);
        if (halves[0].count + halves[1].count <= whole->count + whole->count / 4 + FEW_EDGES / 4) {
            return true;
        }
    }
    return false;
}

/* Frees the block. */
static void cut_block(block whole, int depth, trapezoid_array *done) {
    block halves[2] = {0};
    if (whole.count > FEW_EDGES && depth < MAX_HALVINGS && try_halving(&whole, halves)) {
        free(whole.items);
        cut_block(halves[0], depth + 1, done);
        cut_block(halves[1], depth + 1, done);
        return;
    }
    if (whole.count > 0) {
        sweep(whole.items, whole.count, done);
    }
    free(whole.items);
    free(halves[0].items);
    free(halves[1].items);
}

trapezoid_array cut_into_trapezoids(const shape *rings) {
    block whole = {0};
    for (size_t i = 0; i < rings->parts.count; i++) {
        const pn_point *ring = rings->points.items + rings->parts.items[i].start;
        for (size_t j = 1; j < rings->parts.items[i].count; j++) {
            add_edge(&whole, ring[j - 1], ring[j]);
        }
    }
    trapezoid_array done = {0};
    cut_block(whole, 0, &done);
    return done;
}
