#include "divisors.h"

#include "peers.h"
#include "timing.h"

#include <math.h>
#include <stdlib.h>

double kd_tree_query_seconds(const arena *region, layout spread, uint64_t seed, unsigned rounds) {
    enum { SITES = 10000, QUERIES = 100000 };
    pn_random random = {seed};
    pn_point *points = arena_points(region, spread, SITES + QUERIES, &random);
    kd_tree *tree = kd_tree_create(points, SITES);
    double best = INFINITY;
    for (unsigned round = 0; round < rounds; round++) {
        double start = seconds_now();
        kd_tree_query(tree, points + SITES, QUERIES, 1);
        best = fmin(best, seconds_now() - start);
    }
    kd_tree_destroy(tree);
    free(points);
    return best / QUERIES;
}

double kd_tree_build_seconds(const pn_point *sites, size_t count, unsigned rounds) {
    double best = INFINITY;
    for (unsigned round = 0; round < rounds; round++) {
        double start = seconds_now();
        kd_tree *tree = kd_tree_create(sites, count);
        best = fmin(best, seconds_now() - start);
        kd_tree_destroy(tree);
    }
    return best;
}

double cgal_seconds(const shape *outline, unsigned rounds) {
    double best = INFINITY;
    for (unsigned round = 0; round < rounds; round++) {
        double start = processor_seconds();
        cgal_triangulate(outline->rings, outline->ring_count);
        best = fmin(best, processor_seconds() - start);
    }
    return best;
}
