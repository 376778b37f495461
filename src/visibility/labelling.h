/* The labels of the core in the making: the pruned labelling of Akiba, Iwata and Yoshida.
 *
 * Vertices become hubs in turn. Each grows a tree of the shortest paths from it that pass no
 * earlier hub, and joins the label of every node in that tree. The earlier labels show where a path
 * has stopped being shortest, so the trees soon get small.
 *
 * Of the vertices on a shortest path, take the first to become a hub. Nothing on the path is an
 * earlier hub, and no part of it has a shorter rival, so that tree reaches both ends. Hence they
 * share a hub. A tree costs a run of Dijkstra's algorithm, with a scan of a label at each node.
 *
 * Trees grow in batches, on all threads. Those of one batch do not prune each other, which only
 * leaves a few entries too many. Nodes and vertices have the core's numbers here. */
#ifndef PN_VISIBILITY_LABELLING_H
#define PN_VISIBILITY_LABELLING_H

#include "base/heap.h"
#include "base/tasks.h"
#include "visibility/core.h"
#include "visibility/labels.h"

/* Pruning reads the labels over and over, so it has a coarse copy. Units of the margin keep the
 * distances within the range of a float, at any scale of the region. */
typedef struct {
    float distance;
    uint32_t hub;
} pn_coarse_label;

typedef PN_ARRAY(pn_coarse_label) pn_coarse_labels;

typedef struct {
    double distance;
    uint32_t node;
    uint32_t parent; /* an earlier place in the tree, or PN_NONE at the root */
    uint32_t arc;    /* from there */
} pn_grown_node;

typedef PN_ARRAY(pn_grown_node) pn_tree;

/* The best path to a node while a tree grows, besides its distance. */
typedef struct {
    uint32_t parent, arc;
    bool is_taut;
} pn_best_path;

/* What one thread needs. */
typedef struct {
    float *root_to_hub; /* by rank; infinite between trees */
    double *distances;  /* by node; likewise */
    pn_best_path *best; /* by node */
    uint32_t *touched;  /* the nodes that have a distance */
    size_t touched_count;
    pn_indexed_heap queue;
} pn_grower;

typedef struct {
    const pn_core *core;
    pn_coarse_labels *coarse; /* by vertex, for both its nodes */
    uint32_t *ranks;          /* by vertex; PN_NONE until it is a hub */
    uint32_t *hubs;           /* by rank: its vertex */
    pn_tree *trees;           /* by rank */
    uint32_t hub_count, grown_count;
    uint64_t entry_count;
    _Atomic uint64_t steps;
    size_t worker_count;
    pn_grower workers[PN_MOST_THREADS];
} pn_labelling;

/* False if memory ran out. End it either way. */
bool pn_labelling_start(pn_labelling *work, const pn_core *core, size_t workers);
void pn_labelling_end(pn_labelling *work);

/* Grows the trees of some vertices into empty `trees`, for free(). It changes no label. */
pn_status pn_labelling_grow(pn_labelling *work, const uint32_t *roots, size_t count,
                            pn_tree *trees);

/* Makes a vertex the next hub. Its tree waits for the end of the batch. */
static inline void pn_labelling_add_hub(pn_labelling *work, uint32_t vertex) {
    work->ranks[vertex] = work->hub_count;
    work->hubs[work->hub_count++] = vertex;
}

pn_status pn_labelling_end_batch(pn_labelling *work);

/* Writes the labels, after a batch has ended. False if memory ran out. */
bool pn_labelling_finish(pn_labelling *work, pn_labels *labels);

#endif
