/* The libraries that we measure against. Their loops run inside the wrappers, where the compiler
 * can inline all that it would in a C++ program. */
#ifndef BENCH_PEERS_H
#define BENCH_PEERS_H

#include "polynear.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MOST_NEIGHBORS = 16 };

/* nanoflann's static kd-tree, with its default leaves. `sites` must outlive it. */
typedef struct kd_tree kd_tree;
kd_tree *kd_tree_create(const pn_point *sites, size_t count);
void kd_tree_destroy(kd_tree *tree);

/* Finds the `k` nearest sites to each query. The sum of the answers keeps the work alive. */
double kd_tree_query(const kd_tree *tree, const pn_point *queries, size_t count, size_t k);

/* Builds and drops CGAL's constrained Delaunay triangulation, and returns its triangle count. */
size_t cgal_triangulate(const pn_ring *rings, size_t ring_count);

#ifdef __cplusplus
}
#endif

#endif
