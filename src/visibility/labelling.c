#include "visibility/labelling.h"

enum { BLOCK = 16 };

static bool start_grower(pn_grower *own, size_t size) {
    *own = (pn_grower){.root_to_hub = PN_ALLOCATE(float, size),
                       .distances = PN_ALLOCATE(double, 2 * size),
                       .best = PN_ALLOCATE(pn_best_path, 2 * size),
                       .touched = PN_ALLOCATE(uint32_t, 2 * size)};
    if (!pn_indexed_heap_init(&own->queue, 2 * size) || !own->root_to_hub || !own->distances ||
        !own->best || !own->touched) {
        return false;
    }
    for (size_t node = 0; node < 2 * size; node++) {
        own->root_to_hub[node / 2] = INFINITY;
        own->distances[node] = INFINITY;
    }
    return true;
}

bool pn_labelling_start(pn_labelling *work, const pn_core *core, size_t workers) {
    *work = (pn_labelling){.core = core,
                           .coarse = PN_ALLOCATE_ZEROED(pn_coarse_labels, core->size),
                           .ranks = PN_ALLOCATE(uint32_t, core->size),
                           .hubs = PN_ALLOCATE(uint32_t, core->size),
                           .trees = PN_ALLOCATE_ZEROED(pn_tree, core->size),
                           .worker_count = workers};
    bool complete = work->coarse && work->ranks && work->hubs && work->trees;
    for (size_t worker = 0; complete && worker < workers; worker++) {
        complete = start_grower(&work->workers[worker], core->size);
    }
    for (uint32_t vertex = 0; complete && vertex < core->size; vertex++) {
        work->ranks[vertex] = PN_NONE;
    }
    return complete;
}

static void free_coarse_labels(pn_labelling *work) {
    for (uint32_t vertex = 0; work->coarse && vertex < work->core->size; vertex++) {
        free(work->coarse[vertex].items);
    }
    free(work->coarse);
    work->coarse = NULL;
}

void pn_labelling_end(pn_labelling *work) {
    for (uint32_t rank = 0; rank < work->hub_count; rank++) {
        free(work->trees[rank].items);
    }
    for (pn_grower *own = work->workers; own < work->workers + work->worker_count; own++) {
        free(own->root_to_hub);
        free(own->distances);
        free(own->best);
        free(own->touched);
        pn_indexed_heap_free(&own->queue);
    }
    free_coarse_labels(work);
    free(work->ranks);
    free(work->hubs);
    free(work->trees);
}

/* ---- One tree ---- */

typedef struct {
    const pn_labelling *all;
    pn_grower own;
    uint32_t rank; /* of the root */
    pn_tree tree;
    uint64_t steps;
} growth;

/* A path that is not taut leads nowhere, but it still shows up longer paths to the same vertex. */
static inline void reach(growth *work, uint32_t node, double distance, pn_best_path path) {
    pn_grower *own = &work->own;
    if (own->distances[node] == INFINITY) {
        own->touched[own->touched_count++] = node;
    }
    own->distances[node] = distance;
    own->best[node] = path;
    if (path.is_taut && work->all->ranks[pn_node_vertex(node)] >= work->rank) {
        pn_indexed_heap_lower(&own->queue, distance, node);
    }
}

/* Whether the vertex is clearly nearer on the other hand, or through an earlier hub. A wrong "no"
 * only makes the labels longer. */
static bool has_shorter_path(growth *work, uint32_t node, double distance) {
    const pn_core *core = work->all->core;
    double clearly_shorter = pn_clearly_shorter(core->boundary, distance);
    if (work->own.distances[pn_reverse(node)] < clearly_shorter) {
        return true;
    }
    const pn_coarse_labels *known = &work->all->coarse[pn_node_vertex(node)];
    const float *root_to_hub = work->own.root_to_hub;
    /* Rounding to floats moves the two terms, their sum and the bound by 2^-24 of each. That is
     * 1.8e-7 in all, so with 1e-6 taken off, a sum below the bound is clearly shorter. */
    float bound = (float)(clearly_shorter * (1 - 1e-6) / core->boundary->margin);
    PN_PREFETCH(core->arcs + core->starts[node]);
    for (size_t end = known->count; end > 0; end -= end < BLOCK ? end : BLOCK) {
        /* A block at a time, to spare branches, and the latest hubs first. The block at the front
         * may overlap the next. */
        const pn_coarse_label *block = known->items + (end < BLOCK ? 0 : end - BLOCK);
        PN_PREFETCH(end > 5 * BLOCK ? block - 4 * BLOCK : block);
        PN_PREFETCH(end > 5 * BLOCK ? block - 7 * BLOCK / 2 : block);
        float least[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
        for (size_t index = 0; index < BLOCK; index++) {
            float length = root_to_hub[block[index].hub] + block[index].distance;
            least[index % 4] = length < least[index % 4] ? length : least[index % 4];
        }
        work->steps += BLOCK / 2;
        if ((least[0] < bound) | (least[1] < bound) | (least[2] < bound) | (least[3] < bound)) {
            return true;
        }
    }
    return false;
}

static bool settle(growth *work, uint32_t node, double distance) {
    const pn_core *core = work->all->core;
    pn_best_path path = work->own.best[node];
    uint32_t place = (uint32_t)work->tree.count;
    uint16_t onward = path.parent == PN_NONE ? PN_STRAIGHT_ANGLE : core->arcs[path.arc].onward;
    const double *distances = work->own.distances;
    for (uint32_t index = core->starts[node], end = core->starts[node + 1]; index < end; index++) {
        pn_leg arc = core->arcs[index];
        if (distance + arc.length < distances[arc.node]) {
            reach(work, arc.node, distance + arc.length,
                  (pn_best_path){place, index, arc.angle <= onward});
        }
    }
    /* The 200 stands for the work on the queue. Steps only count against the budget. */
    work->steps += 200 + 2 * (core->starts[node + 1] - core->starts[node]);
    return PN_PUSH(work->tree, (pn_grown_node){distance, node, path.parent, path.arc});
}

static bool grow(growth *work, uint32_t root) {
    pn_grower *own = &work->own;
    const pn_coarse_labels *known = &work->all->coarse[root];
    for (size_t index = 0; index < known->count; index++) {
        /* A hub may be listed for both hands. */
        float *distance = &own->root_to_hub[known->items[index].hub];
        *distance = (float)pn_min(*distance, known->items[index].distance);
    }
    reach(work, pn_node(root, PN_RIGHT), 0, (pn_best_path){PN_NONE, PN_NONE, true});
    reach(work, pn_node(root, PN_LEFT), 0, (pn_best_path){PN_NONE, PN_NONE, true});
    bool complete = true;
    while (own->queue.count > 0) {
        pn_heap_entry next = pn_indexed_heap_pop(&own->queue);
        /* The key is out of date if a shorter path that is not taut has come since. */
        if (complete && next.key == own->distances[next.item] &&
            !has_shorter_path(work, next.item, next.key)) {
            complete = settle(work, next.item, next.key);
        }
    }
    for (size_t index = 0; index < known->count; index++) {
        own->root_to_hub[known->items[index].hub] = INFINITY;
    }
    while (own->touched_count > 0) {
        own->distances[own->touched[--own->touched_count]] = INFINITY;
    }
    return complete;
}

/* ---- Batches ---- */

typedef struct {
    pn_labelling *all;
    const uint32_t *roots;
    pn_tree *trees;
} batch;

static pn_status grow_tree(void *context, size_t worker, size_t task) {
    const batch *some = context;
    uint32_t root = some->roots[task];
    growth work = {some->all, some->all->workers[worker], .rank = some->all->ranks[root]};
    bool complete = grow(&work, root);
    PN_TRIM(work.tree);
    some->trees[task] = work.tree;
    some->all->steps += work.steps;
    return complete ? PN_OK : PN_NO_MEMORY;
}

pn_status pn_labelling_grow(pn_labelling *work, const uint32_t *roots, size_t count,
                            pn_tree *trees) {
    return pn_run_tasks(grow_tree, &(batch){work, roots, trees}, count, work->worker_count, NULL);
}

/* A coarse label starts with a whole block of its first entry, so that no scan runs short. */
static bool add_coarse_label(pn_coarse_labels *known, pn_coarse_label coarse) {
    if (!PN_RESERVE(*known, 2 * (size_t)BLOCK)) {
        return false;
    }
    for (size_t index = 0; known->count == 0 && index < BLOCK; index++) {
        known->items[index] = coarse;
    }
    return PN_PUSH(*known, coarse);
}

pn_status pn_labelling_end_batch(pn_labelling *work) {
    pn_status status =
        pn_labelling_grow(work, work->hubs + work->grown_count, work->hub_count - work->grown_count,
                          work->trees + work->grown_count);
    double scale = 1 / work->core->boundary->margin;
    for (; status == PN_OK && work->grown_count < work->hub_count; work->grown_count++) {
        pn_tree tree = work->trees[work->grown_count];
        work->entry_count += tree.count;
        for (size_t index = 0; status == PN_OK && index < tree.count; index++) {
            pn_coarse_label coarse = {(float)(tree.items[index].distance * scale),
                                      work->grown_count};
            status = add_coarse_label(&work->coarse[pn_node_vertex(tree.items[index].node)], coarse)
                         ? PN_OK
                         : PN_NO_MEMORY;
        }
    }
    return status;
}

/* ---- The result ---- */

/* The path back to the root is an entry of the node that faces it. */
static void file_tree(const pn_labelling *work, uint32_t rank, pn_labels *labels) {
    const pn_core *core = work->core;
    pn_tree tree = work->trees[rank];
    for (const pn_grown_node *grown = tree.items; grown < tree.items + tree.count; grown++) {
        pn_span *span = &labels->spans[pn_reverse(pn_node_in_mesh(core, grown->node))];
        uint32_t place = span->first + span->count++;
        bool is_root = grown->parent == PN_NONE;
        labels->entries.items[place] =
            (pn_label){grown->distance, rank, is_root ? 0 : core->back_angles[grown->arc]};
        labels->parents[place] =
            is_root ? PN_NONE : pn_node_in_mesh(core, tree.items[grown->parent].node);
    }
}

typedef struct {
    pn_label label;
    uint32_t parent;
} full_entry;

/* A radix sort, a byte at a time.  `spare` has room for the entries. */
static void sort_by_angle(pn_labels *labels, pn_span span, full_entry *spare) {
    enum { DIGITS = 256 };
    uint32_t starts[2][DIGITS + 1] = {{0}};
    for (uint32_t place = span.first; place < span.first + span.count; place++) {
        starts[0][labels->entries.items[place].angle % DIGITS + 1]++;
        starts[1][labels->entries.items[place].angle / DIGITS + 1]++;
    }
    for (size_t digit = 0; digit < DIGITS; digit++) {
        starts[0][digit + 1] += starts[0][digit];
        starts[1][digit + 1] += starts[1][digit];
    }
    for (uint32_t place = span.first; place < span.first + span.count; place++) {
        full_entry entry = {labels->entries.items[place], labels->parents[place]};
        spare[starts[0][entry.label.angle % DIGITS]++] = entry;
    }
    for (const full_entry *entry = spare; entry < spare + span.count; entry++) {
        uint32_t place = span.first + starts[1][entry->label.angle / DIGITS]++;
        labels->entries.items[place] = entry->label;
        labels->parents[place] = entry->parent;
    }
}

bool pn_labelling_finish(pn_labelling *work, pn_labels *labels) {
    const pn_core *core = work->core;
    free_coarse_labels(work);
    *labels = (pn_labels){.spans = PN_ALLOCATE_ZEROED(pn_span, pn_node_count(core->boundary)),
                          .parents = PN_ALLOCATE(uint32_t, work->entry_count),
                          .core_entries = (uint32_t)work->entry_count,
                          .hub_count = work->hub_count};
    full_entry *spare = PN_ALLOCATE_ZEROED(full_entry, core->size);
    if (!labels->spans || !labels->parents || !spare ||
        !PN_RESERVE(labels->entries, work->entry_count + 1)) {
        free(spare);
        return false;
    }
    for (const pn_tree *tree = work->trees; tree < work->trees + work->hub_count; tree++) {
        for (size_t index = 0; index < tree->count; index++) {
            labels->spans[pn_reverse(pn_node_in_mesh(core, tree->items[index].node))].count++;
        }
    }
    for (uint32_t node = 0; node < 2 * core->size; node++) {
        pn_span *span = &labels->spans[pn_node_in_mesh(core, node)];
        span->first = (uint32_t)labels->entries.count;
        labels->entries.count += span->count;
        span->count = 0;
    }
    for (uint32_t rank = 0; rank < work->hub_count; rank++) {
        file_tree(work, rank, labels);
    }
    for (uint32_t node = 0; node < 2 * core->size; node++) {
        sort_by_angle(labels, labels->spans[pn_node_in_mesh(core, node)], spare);
    }
    free(spare);
    return true;
}
