/* Labels for the nodes below the core, from the top down, after Abraham, Delling, Goldberg and
 * Werneck. The hubs of a node are itself, and those of the nodes that its arcs lead to. One that is
 * clearly nearer through another hub is on no shortest path from it, and is left out.
 *
 * The top of a shortest path is then a hub of both its ends. Vertices with no arc between them are
 * labelled in parallel. */
#include "visibility/labels.h"

#include "base/tasks.h"

#include <string.h>

enum { TASK_VERTICES = 64 };

typedef PN_ARRAY(pn_label) label_list;

/* The best paths from one vertex to a hub, by hand. */
typedef struct {
    double distances[2];
    uint16_t angles[2];
} hub_paths;

typedef struct {
    hub_paths *paths; /* by hub; infinite between vertices */
    double *nearest;  /* by hub, on either hand */
    uint32_t *hubs;   /* those that are not */
} labeller;

typedef struct {
    pn_labels *labels;
    const pn_boundary *boundary;
    const pn_contraction *hierarchy;
    size_t first_hub, end_hub; /* of the vertices that are being labelled */
    label_list *made;          /* by task */
    labeller workers[PN_MOST_THREADS];
} labelling;

static uint32_t vertex_of_hub(const labelling *work, size_t hub) {
    return work->hierarchy->order[work->boundary->reflex_count - 1 - hub];
}

/* Returns the number of hubs. */
static size_t merge_labels(const labelling *work, const labeller *own, uint32_t vertex) {
    size_t count = 0;
    for (pn_hand hand = PN_RIGHT; hand <= PN_LEFT; hand++) {
        pn_legs arcs = pn_arcs_of(work->hierarchy, pn_node(vertex, hand));
        for (const pn_leg *arc = arcs.items; arc < arcs.items + arcs.count; arc++) {
            const pn_label *end = NULL;
            for (const pn_label *label = pn_label_of(work->labels, arc->node, &end);
                 label < end && label->angle <= arc->onward; label++) {
                double distance = arc->length + label->distance;
                hub_paths *best = &own->paths[label->hub];
                if (distance < best->distances[hand]) {
                    own->hubs[count] = label->hub;
                    count += own->nearest[label->hub] == INFINITY;
                    own->nearest[label->hub] = pn_min(own->nearest[label->hub], distance);
                    best->distances[hand] = distance;
                    best->angles[hand] = arc->angle;
                }
            }
        }
    }
    return count;
}

/* Any path to a hub that is below the bound, or else the shortest that the labels know. */
static double find_rival(const labelling *work, const labeller *own, uint32_t hub, double bound) {
    const pn_label *end = NULL;
    const pn_label *label =
        pn_label_of(work->labels, pn_node(vertex_of_hub(work, hub), PN_RIGHT), &end);
    /* The label of the other hand follows at once. */
    pn_label_of(work->labels, pn_node(vertex_of_hub(work, hub), PN_LEFT), &end);
    double shortest = own->nearest[hub];
    for (; label < end && shortest >= bound; label++) {
        shortest = pn_min(shortest, own->nearest[label->hub] + label->distance);
    }
    return shortest;
}

/* A label is short, and making it took longer than an insertion sort does. */
static bool insert_by_angle(label_list *list, size_t first, pn_label next) {
    if (!PN_RESERVE(*list, list->count + 1)) {
        return false;
    }
    size_t hole = list->count++;
    for (; hole > first && list->items[hole - 1].angle > next.angle; hole--) {
        list->items[hole] = list->items[hole - 1];
    }
    list->items[hole] = next;
    return true;
}

static bool label_vertex(const labelling *work, const labeller *own, uint32_t own_hub,
                         label_list *made) {
    uint32_t vertex = vertex_of_hub(work, own_hub);
    size_t count = merge_labels(work, own, vertex);
    for (const uint32_t *hub = own->hubs; hub < own->hubs + count; hub++) {
        double bound = pn_clearly_shorter(work->boundary, own->nearest[*hub]);
        own->nearest[*hub] = find_rival(work, own, *hub, bound);
    }
    bool complete = true;
    for (pn_hand hand = PN_RIGHT; hand <= PN_LEFT; hand++) {
        size_t first = made->count;
        complete &= insert_by_angle(made, first, (pn_label){0, own_hub, 0});
        for (const uint32_t *hub = own->hubs; hub < own->hubs + count; hub++) {
            hub_paths best = own->paths[*hub];
            if (own->nearest[*hub] >= pn_clearly_shorter(work->boundary, best.distances[hand])) {
                complete &= insert_by_angle(
                    made, first, (pn_label){best.distances[hand], *hub, best.angles[hand]});
            }
        }
        work->labels->spans[pn_node(vertex, hand)].count = (uint32_t)(made->count - first);
    }
    for (const uint32_t *hub = own->hubs; hub < own->hubs + count; hub++) {
        own->paths[*hub] = (hub_paths){.distances = {INFINITY, INFINITY}};
        own->nearest[*hub] = INFINITY;
    }
    return complete;
}

static pn_status label_vertices(void *context, size_t worker, size_t task) {
    const labelling *work = context;
    label_list made = work->made[task];
    size_t end = pn_task_end(task, TASK_VERTICES, work->end_hub - work->first_hub);
    bool complete = true;
    for (size_t index = task * TASK_VERTICES; complete && index < end; index++) {
        complete =
            label_vertex(work, &work->workers[worker], (uint32_t)(work->first_hub + index), &made);
    }
    work->made[task] = made;
    return complete ? PN_OK : PN_NO_MEMORY;
}

static bool has_labels_above(const labelling *work, uint32_t vertex) {
    for (pn_hand hand = PN_RIGHT; hand <= PN_LEFT; hand++) {
        pn_legs arcs = pn_arcs_of(work->hierarchy, pn_node(vertex, hand));
        for (size_t index = 0; index < arcs.count; index++) {
            if (work->labels->spans[arcs.items[index].node].count == 0) {
                return false;
            }
        }
    }
    return true;
}

static bool file_labels(labelling *work, size_t tasks) {
    pn_labels *labels = work->labels;
    size_t first = labels->entries.count;
    for (label_list *made = work->made; made < work->made + tasks; made++) {
        if (!PN_RESERVE(labels->entries, labels->entries.count + made->count)) {
            return false;
        }
        memcpy(labels->entries.items + labels->entries.count, made->items,
               made->count * sizeof(pn_label));
        labels->entries.count += made->count;
        made->count = 0;
    }
    for (size_t index = 2 * work->first_hub; index < 2 * work->end_hub; index++) {
        pn_span *span = &labels->spans[pn_node(vertex_of_hub(work, index / 2), index % 2)];
        span->first = (uint32_t)first;
        first += span->count;
    }
    return true;
}

static void drop_inherited(const labelling *work) {
    for (size_t index = 2 * (size_t)work->hierarchy->core_size; index < 2 * work->end_hub;
         index++) {
        work->labels->spans[pn_node(vertex_of_hub(work, index / 2), index % 2)] = (pn_span){0, 0};
    }
    work->labels->entries.count = work->labels->core_entries;
}

/* So many vertices at a time keep all threads busy, and notice soon that the budget is spent. */
enum { MOST_TASKS = 64 };

static pn_status label_all(labelling *work, uint64_t most_entries, size_t workers,
                           const pn_phase *phase) {
    size_t count = work->boundary->reflex_count;
    pn_status status = PN_OK;
    for (; status == PN_OK && work->first_hub < count; work->first_hub = work->end_hub) {
        while (work->end_hub < count &&
               work->end_hub - work->first_hub < (size_t)MOST_TASKS * TASK_VERTICES &&
               has_labels_above(work, vertex_of_hub(work, work->end_hub))) {
            work->end_hub++;
        }
        size_t tasks = pn_task_count(work->end_hub - work->first_hub, TASK_VERTICES);
        pn_phase part = pn_phase_part(phase, (double)work->first_hub / (double)count,
                                      (double)work->end_hub / (double)count);
        status = pn_run_tasks(label_vertices, work, tasks, workers, &part);
        status = status != PN_OK || file_labels(work, tasks) ? status : PN_NO_MEMORY;
        /* The labels further down are hardly shorter, so their number shows early. */
        size_t inherited = work->labels->entries.count - work->labels->core_entries;
        double share = (double)(work->end_hub - work->hierarchy->core_size) /
                       (double)(count - work->hierarchy->core_size);
        if ((double)work->labels->core_entries + (double)inherited / pn_min(1, 0.01 + 2 * share) >
            (double)most_entries) {
            drop_inherited(work);
            break;
        }
    }
    PN_TRIM(work->labels->entries);
    return status;
}

static bool start_labeller(labeller *own, size_t count) {
    *own = (labeller){PN_ALLOCATE(hub_paths, count), PN_ALLOCATE(double, count),
                      PN_ALLOCATE(uint32_t, count + 1)};
    for (size_t hub = 0; own->paths && own->nearest && hub < count; hub++) {
        own->paths[hub] = (hub_paths){.distances = {INFINITY, INFINITY}};
        own->nearest[hub] = INFINITY;
    }
    return own->paths && own->nearest && own->hubs;
}

pn_status pn_inherit_labels(pn_labels *labels, const pn_boundary *boundary,
                            const pn_contraction *hierarchy, uint64_t most_entries, size_t workers,
                            const pn_phase *phase) {

    label_list made[MOST_TASKS] = {0};
    labelling work = {.labels = labels,
                      .boundary = boundary,
                      .hierarchy = hierarchy,
                      .first_hub = hierarchy->core_size,
                      .end_hub = hierarchy->core_size,
                      .made = made};
    size_t tasks = pn_task_count(boundary->reflex_count, TASK_VERTICES);
    workers = workers < tasks ? workers : tasks;
    bool complete = true;
    for (size_t worker = 0; complete && worker < workers; worker++) {
        complete = start_labeller(&work.workers[worker], boundary->reflex_count);
    }
    pn_status status = complete ? label_all(&work, most_entries, workers, phase) : PN_NO_MEMORY;
    for (size_t worker = 0; worker < workers; worker++) {
        free(work.workers[worker].paths);
        free(work.workers[worker].nearest);
        free(work.workers[worker].hubs);
    }
    for (size_t task = 0; task < MOST_TASKS; task++) {
        free(made[task].items);
    }
    return status;
}
