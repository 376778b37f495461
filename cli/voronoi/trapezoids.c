#include "voronoi/trapezoids.h"

typedef struct edge {
    pn_point left, right;
    const struct edge *ceiling; /* of the open trapezoid that has this edge as its floor */
    double since;               /* where that trapezoid starts */
} edge;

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

trapezoid_array cut_into_trapezoids(const shape *rings) {
    edge *edges = ALLOCATE(edge, rings->points.count);
    size_t count = 0;
    for (size_t i = 0; i < rings->parts.count; i++) {
        const pn_point *p = rings->points.items + rings->parts.items[i].start;
        for (size_t j = 1; j < rings->parts.items[i].count; j++, p++) {
            if (p[0].x != p[1].x) {
                edges[count++] = (edge){p[p[0].x > p[1].x], p[p[0].x < p[1].x], NULL, 0};
            }
        }
    }
    qsort(edges, count, sizeof *edges, by_left_end);

    trapezoid_array done = {0};
    size_array crossed = {0};
    size_t next = 0;
    for (double x = edges->left.x; x < INFINITY;) {
        size_t kept = 0;
        for (size_t i = 0; i < crossed.count; i++) {
            if (edges[crossed.items[i]].right.x > x) {
                crossed.items[kept++] = crossed.items[i];
            } else {
                close_trapezoid(&edges[crossed.items[i]], x, &done);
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
                close_trapezoid(floor, x, &done);
                floor->ceiling = ceiling;
                floor->since = x;
            }
            next_x = floor->right.x < next_x ? floor->right.x : next_x;
        }
        x = next_x;
    }
    free(crossed.items);
    free(edges);
    return done;
}
