/* The choice of hubs: the order in which the vertices of the core become hubs. It decides how short
 * the labels are, but any order gives exact distances, so no constant here affects an answer.
 *
 * After Delling, Goldberg, Pajor and Werneck: grow a sample of trees, take the vertex that lies on
 * the most paths in them, cut those paths out, and repeat. When little of the sample is left, draw
 * another. Its trees stop at the hubs so far, so they hold only paths that no hub covers yet.
 *
 *     root --- a --- v --- b       Each node of a tree stands for the path to it from the root.
 *               \     \            As a hub, v covers its subtree: the paths to v, b and c.
 *                d     c */
#include "visibility/labels.h"

#include "base/random.h"
#include "visibility/labelling.h"

#include <string.h>

/* A sample has SAMPLE_NODES nodes for each vertex that is not yet a hub, and serves until one in
 * SAMPLE_LEFT is left. */
enum { SAMPLE_NODES = 3, SAMPLE_LEFT = 6 };

/* A batch of trees has one for every HUBS_PER_TREE hubs so far, and no more than MOST_TREES. That
 * does not depend on the threads, so neither do the labels. */
enum { HUBS_PER_TREE = 16, MOST_TREES = 64 };

typedef struct {
    uint32_t vertex;
    uint32_t parent, first_child, next_sibling;
    uint32_t next_at_vertex; /* in the list of all nodes of the sample at this vertex */
    uint32_t paths;          /* that pass it or end at it; 0 once it is cut out */
} sample_node;

typedef struct {
    pn_labelling labelling;
    uint32_t *remaining; /* the vertices that were not hubs when the sample was drawn */
    size_t remaining_count;
    PN_ARRAY(sample_node) nodes;
    size_t live_nodes;
    uint32_t *first_nodes; /* by vertex */
    pn_heap by_merit;
    pn_random random;
    const pn_label_budget *budget;
    double expected_entries; /* in the end */
    const pn_phase *phase;
} ranking;

/* Trees shrink about in step with the number of hubs, or more slowly. So by the latest ones, this
 * is a low estimate, and it shows early that a core is hopeless. */
static void expect_entries(ranking *work, double tree_size) {
    const pn_labelling *labelling = &work->labelling;
    double hubs = labelling->hub_count;
    double latest =
        (double)labelling->entry_count + tree_size * hubs * log(labelling->core->size / hubs);
    /* Trees vary, so the estimate is a running mean. */
    work->expected_entries += (latest - work->expected_entries) / 4;
}

/* Labels that get most of the way still spare most of each search, so those are kept up. */
static bool is_in_budget(const ranking *work) {
    return work->labelling.entry_count <= work->budget->entries &&
           work->expected_entries <= 2 * (double)work->budget->entries &&
           work->labelling.steps <= work->budget->steps;
}

/* The first hubs have by far the largest trees, so the share of the work that is done goes by the
 * logarithm of their number. */
static pn_status report(const ranking *work) {
    double ratio = log(work->labelling.hub_count + 1.0) / log(work->labelling.core->size + 2.0);
    return pn_phase_report(work->phase, ratio * ratio * ratio);
}

static size_t batch_size(const ranking *work) {
    size_t size = 2 + work->labelling.grown_count / HUBS_PER_TREE;
    return size < MOST_TREES ? size : MOST_TREES;
}

static bool add_tree(ranking *work, pn_tree tree) {
    if (!PN_RESERVE(work->nodes, work->nodes.count + tree.count)) {
        return false;
    }
    uint32_t first = (uint32_t)work->nodes.count;
    sample_node *nodes = work->nodes.items;
    for (size_t index = 0; index < tree.count; index++) {
        pn_grown_node grown = tree.items[index];
        nodes[work->nodes.count++] =
            (sample_node){.vertex = pn_node_vertex(grown.node),
                          .parent = grown.parent == PN_NONE ? PN_NONE : first + grown.parent,
                          .first_child = PN_NONE,
                          .paths = 1};
    }
    /* Backward, so that a subtree is counted before it is added to its parent. */
    for (uint32_t index = (uint32_t)work->nodes.count; index-- > first;) {
        sample_node *node = &nodes[index];
        node->next_at_vertex = work->first_nodes[node->vertex];
        work->first_nodes[node->vertex] = index;
        if (node->parent != PN_NONE) {
            sample_node *parent = &nodes[node->parent];
            parent->paths += node->paths;
            node->next_sibling = parent->first_child;
            parent->first_child = index;
        }
    }
    return true;
}

/* Adds the trees of so many more vertices of `remaining`, after those that were drawn. */
static pn_status draw_trees(ranking *work, size_t drawn, size_t count) {
    for (size_t index = drawn; index < drawn + count; index++) {
        /* A partial shuffle, so that no root is drawn twice. */
        size_t pick =
            index + pn_random_below(&work->random, (uint32_t)(work->remaining_count - index));
        uint32_t root = work->remaining[pick];
        work->remaining[pick] = work->remaining[index];
        work->remaining[index] = root;
    }
    pn_tree trees[MOST_TREES] = {0};
    pn_status status = pn_labelling_grow(&work->labelling, work->remaining + drawn, count, trees);
    for (size_t index = 0; index < count; index++) {
        status = status != PN_OK || add_tree(work, trees[index]) ? status : PN_NO_MEMORY;
        free(trees[index].items);
    }
    return status == PN_OK ? report(work) : status;
}

static pn_status draw_sample(ranking *work, size_t *root_count) {
    size_t kept = 0;
    for (size_t index = 0; index < work->remaining_count; index++) {
        uint32_t vertex = work->remaining[index];
        work->first_nodes[vertex] = PN_NONE;
        work->remaining[kept] = vertex;
        kept += work->labelling.ranks[vertex] == PN_NONE;
    }
    work->remaining_count = kept;
    work->nodes.count = 0;
    size_t wanted = SAMPLE_NODES * kept;
    pn_status status = PN_OK;
    size_t drawn = 0;
    while (status == PN_OK && drawn < kept && work->nodes.count < wanted && is_in_budget(work)) {
        size_t count = batch_size(work) < kept - drawn ? batch_size(work) : kept - drawn;
        status = draw_trees(work, drawn, count);
        drawn += count;
    }
    work->live_nodes = work->nodes.count;
    *root_count = drawn;
    return status;
}

/* Removes the paths through a node from the sample. */
static void cut_subtree(ranking *work, uint32_t top) {
    sample_node *nodes = work->nodes.items;
    for (uint32_t above = nodes[top].parent; above != PN_NONE; above = nodes[above].parent) {
        nodes[above].paths -= nodes[top].paths;
    }
    /* Depth first, without a stack: each child is unlinked on the descent to it. */
    for (uint32_t index = top; nodes[top].paths > 0;) {
        sample_node *node = &nodes[index];
        uint32_t child = node->first_child;
        if (child == PN_NONE) {
            node->paths = 0;
            work->live_nodes--;
            index = node->parent;
        } else {
            node->first_child = nodes[child].next_sibling;
            index = nodes[child].paths > 0 ? child : index;
        }
    }
}

/* The paths that a hub would cover for each label entry that it would add, which is one in each
 * tree that holds it. The best tree is left out: a vertex next to a root lies on many paths, but
 * only by the luck of the draw. The 2 likewise holds back a vertex that few trees speak for. */
static double merit(const ranking *work, uint32_t vertex) {
    const sample_node *nodes = work->nodes.items;
    double paths = 0;
    double most = 0;
    double trees = 0;
    for (uint32_t index = work->first_nodes[vertex]; index != PN_NONE;
         index = nodes[index].next_at_vertex) {
        paths += nodes[index].paths;
        most = pn_max(most, nodes[index].paths);
        trees += nodes[index].paths > 0;
    }
    return (paths - most) / (trees + 2);
}

static pn_status end_batch(ranking *work) {
    pn_labelling *labelling = &work->labelling;
    double trees = labelling->hub_count - labelling->grown_count;
    uint64_t before = labelling->entry_count;
    pn_status status = pn_labelling_end_batch(labelling);
    if (trees > 0) {
        expect_entries(work, (double)(labelling->entry_count - before) / trees);
    }
    return status == PN_OK ? report(work) : status;
}

/* Makes hubs until only `enough` nodes of the sample are left. */
static pn_status choose_hubs(ranking *work, size_t enough) {
    pn_heap *by_merit = &work->by_merit;
    by_merit->count = 0;
    for (size_t index = 0; index < work->remaining_count; index++) {
        pn_heap_push(by_merit, -merit(work, work->remaining[index]), work->remaining[index]);
    }
    pn_status status = by_merit->failed ? PN_NO_MEMORY : PN_OK;
    while (status == PN_OK && by_merit->count > 0 && work->live_nodes > enough &&
           is_in_budget(work)) {
        uint32_t vertex = pn_heap_pop(by_merit).item;
        /* Cuts change merits, mostly downward. So a merit is renewed only when it comes to the
         * top, and the vertex goes back if it is then no longer the best. */
        double key = -merit(work, vertex);
        if (key > pn_heap_least(by_merit)) {
            pn_heap_push(by_merit, key, vertex);
            continue;
        }
        for (uint32_t index = work->first_nodes[vertex]; index != PN_NONE;
             index = work->nodes.items[index].next_at_vertex) {
            if (work->nodes.items[index].paths > 0) {
                cut_subtree(work, index);
            }
        }
        pn_labelling_add_hub(&work->labelling, vertex);
        if (work->labelling.hub_count - work->labelling.grown_count >= batch_size(work)) {
            status = end_batch(work);
        }
    }
    return status == PN_OK ? end_batch(work) : status;
}

static pn_status rank_vertices(ranking *work) {
    uint32_t size = work->labelling.core->size;
    for (uint32_t vertex = 0; vertex < size; vertex++) {
        work->remaining[work->remaining_count++] = vertex;
    }
    pn_status status = PN_OK;
    while (status == PN_OK && work->labelling.hub_count < size && is_in_budget(work)) {
        size_t root_count = 0;
        status = draw_sample(work, &root_count);
        if (status == PN_OK) {
            /* A sample with every root holds all the paths that are left, so it is used up. */
            status = choose_hubs(
                work, root_count == work->remaining_count ? 0 : work->live_nodes / SAMPLE_LEFT);
        }
    }
    return status;
}

/* The first hub goes last, at the top, as the labels below the core need. */
static void sort_core(const ranking *work, uint32_t *order) {
    const pn_core *core = work->labelling.core;
    uint32_t *sorted = work->remaining;
    for (uint32_t rank = 0; rank < core->size; rank++) {
        sorted[core->size - 1 - rank] = core->vertices[work->labelling.hubs[rank]];
    }
    memcpy(order + core->boundary->reflex_count - core->size, sorted, core->size * sizeof *sorted);
}

static pn_status label_core(pn_labels *labels, const pn_core *core, ranking *work,
                            uint32_t *order) {
    pn_status status = rank_vertices(work);
    if (status != PN_OK) {
        return status;
    }
    if (!pn_labelling_finish(&work->labelling, labels)) {
        return PN_NO_MEMORY;
    }
    if (labels->hub_count == core->size) {
        sort_core(work, order);
    }
    return PN_OK;
}

pn_status pn_label_core(pn_labels *labels, const pn_boundary *boundary, pn_contraction *hierarchy,
                        const pn_label_budget *budget, size_t workers, const pn_phase *phase) {
    ranking work = {.remaining = PN_ALLOCATE(uint32_t, hierarchy->core_size),
                    .first_nodes = PN_ALLOCATE(uint32_t, hierarchy->core_size),
                    .budget = budget,
                    .phase = phase};
    PN_SCRATCH_START(work.by_merit);
    pn_core core;
    bool started =
        pn_core_build(&core, boundary, hierarchy) && work.remaining && work.first_nodes &&
        pn_labelling_start(&work.labelling, &core, workers < MOST_TREES ? workers : MOST_TREES);
    pn_status status = started ? label_core(labels, &core, &work, hierarchy->order) : PN_NO_MEMORY;
    free(work.remaining);
    free(work.first_nodes);
    free(work.nodes.items);
    PN_SCRATCH_END(work.by_merit);
    pn_labelling_end(&work.labelling);
    pn_core_free(&core);
    return status;
}
