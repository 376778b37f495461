/* Filling the graph's tables, by one expansion along each node. */
#include "visibility/graph.h"

#include "base/tasks.h"

#include <string.h>

/* These only affect speed and memory. Patches of FIRST_PATCH triangles keep about a quarter of the
 * cones of a real coast. The stride is odd, so both hands are sampled. */
enum { TASK_NODES = 512, FIRST_PATCH = 8, SAMPLE_STRIDE = 61 };

typedef struct {
    pn_visitor visitor;
    const pn_boundary *boundary;
    uint32_t node;
    pn_leg_list legs;
    pn_view_list views;
    uint32_t *crossings; /* in a sample: how many cones came in to each half-edge */
    bool failed;
} expander;

static bool note_view(pn_visitor *visitor, const pn_window *window) {
    expander *work = (expander *)visitor;
    work->failed |= !PN_PUSH(work->views, pn_view_of(work->boundary->mesh, work->node, window));
    return true;
}

static bool count_crossing(pn_visitor *visitor, const pn_window *window) {
    expander *work = (expander *)visitor;
    work->crossings[pn_half_edge_behind(work->boundary->mesh, window->edge)]++;
    return true;
}

static void note_leg(pn_visitor *visitor, uint32_t vertex) {
    expander *work = (expander *)visitor;
    pn_leg leg;
    if (pn_leg_between(work->boundary, work->node, vertex, &leg)) {
        work->failed |= !PN_PUSH(work->legs, leg);
    }
}

static int compare_angles(const void *first, const void *second) {
    const pn_leg *a = first;
    const pn_leg *b = second;
    return a->angle != b->angle ? a->angle - b->angle : (a->node > b->node) - (a->node < b->node);
}

/* Returns the number of its legs. */
static size_t expand_node(expander *work, uint32_t node) {
    size_t first = work->legs.count;
    work->node = node;
    if (work->boundary->vertices[pn_node_vertex(node)].is_reflex) {
        bool complete = pn_expand_along(work->boundary, node, &work->visitor);
        work->failed |= !complete;
    }
    if (work->legs.count > first + 1) {
        qsort(work->legs.items + first, work->legs.count - first, sizeof(pn_leg), compare_angles);
    }
    return work->legs.count - first;
}

/* ---- A sample, so that a table far beyond its budget is not even begun ---- */

/* The smallest patches whose views fit. One patch for each part would have none at all. */
static uint8_t *fit_gates(const pn_mesh *mesh, const uint32_t *crossings, uint64_t most_views) {
    for (uint64_t size = FIRST_PATCH;; size *= 2) {
        uint8_t *gates = pn_choose_gates(mesh, (uint32_t)size);
        uint64_t views = 0;
        for (uint32_t half_edge = 0; gates && half_edge < 3 * mesh->triangle_count; half_edge++) {
            views += pn_is_gate(gates, half_edge) ? crossings[half_edge] : 0;
        }
        if (views <= most_views / SAMPLE_STRIDE) {
            return gates;
        }
        free(gates);
    }
}

/* Sets the gates, unless the expansions would take too long. */
static pn_status sample_nodes(pn_visibility_graph *graph, const pn_graph_budget *budget,
                              const pn_phase *phase, bool *legs_fit) {
    const pn_mesh *mesh = graph->boundary->mesh;
    uint8_t *every_edge = PN_ALLOCATE(uint8_t, mesh->triangle_count);
    expander work = {.visitor = {.meet = note_leg,
                                 .pass = count_crossing,
                                 .gates = every_edge,
                                 .range = INFINITY},
                     .boundary = graph->boundary,
                     .crossings = PN_ALLOCATE_ZEROED(uint32_t, 3 * (size_t)mesh->triangle_count)};
    pn_status status = every_edge && work.crossings ? PN_OK : PN_NO_MEMORY;
    if (status == PN_OK) {
        memset(every_edge, 7, mesh->triangle_count);
    }
    uint64_t legs = 0;
    uint64_t most_steps = budget->steps / SAMPLE_STRIDE;
    size_t count = pn_node_count(graph->boundary);
    for (uint32_t node = 0; status == PN_OK && node < count && work.visitor.steps <= most_steps;
         node += SAMPLE_STRIDE) {
        legs += expand_node(&work, node);
        work.legs.count = 0;
        status = work.failed             ? PN_NO_MEMORY
                 : node % TASK_NODES > 0 ? PN_OK
                                         : pn_phase_report(phase, node / (double)count);
    }
    *legs_fit = legs <= budget->legs / SAMPLE_STRIDE;
    if (status == PN_OK && work.visitor.steps <= most_steps) {
        graph->views.gates = fit_gates(mesh, work.crossings, budget->views);
        status = graph->views.gates ? PN_OK : PN_NO_MEMORY;
    }
    free(every_edge);
    free(work.crossings);
    free(work.legs.items);
    return status;
}

/* ---- All nodes ---- */

typedef struct {
    pn_visibility_graph *graph;
    pn_leg_list *legs;   /* by task */
    pn_view_list *views; /* likewise */
    /* A sample can be wrong, so the work stops at twice the budget. */
    const pn_graph_budget *budget;
    _Atomic uint64_t leg_count, view_count, steps;
} builder;

static bool is_in_budget(const builder *all) {
    return all->leg_count / 2 <= all->budget->legs && all->view_count / 2 <= all->budget->views &&
           all->steps / 2 <= all->budget->steps;
}

static void ignore_vertex(pn_visitor *visitor, uint32_t vertex) {
    (void)visitor;
    (void)vertex;
}

static pn_status expand_nodes(void *context, size_t worker, size_t task) {
    (void)worker;
    builder *all = context;
    pn_visibility_graph *graph = all->graph;
    expander work = {.visitor = {.meet = graph->leg_starts ? note_leg : ignore_vertex,
                                 .pass = note_view,
                                 .gates = graph->views.gates,
                                 .range = INFINITY},
                     .boundary = graph->boundary};
    size_t end =
        is_in_budget(all) ? pn_task_end(task, TASK_NODES, pn_node_count(work.boundary)) : 0;
    for (size_t node = task * TASK_NODES; node < end; node++) {
        size_t count = expand_node(&work, (uint32_t)node);
        if (graph->leg_starts) {
            graph->leg_starts[node + 1] = (uint32_t)count;
        }
    }
    PN_TRIM(work.legs);
    PN_TRIM(work.views);
    all->legs[task] = work.legs;
    all->views[task] = work.views;
    all->leg_count += work.legs.count;
    all->view_count += work.views.count;
    all->steps += work.visitor.steps;
    return work.failed ? PN_NO_MEMORY : PN_OK;
}

static bool gather_legs(builder *all, size_t tasks) {
    pn_visibility_graph *graph = all->graph;
    graph->legs = PN_ALLOCATE(pn_leg, all->leg_count);
    for (size_t node = 0; node < pn_node_count(graph->boundary); node++) {
        graph->leg_starts[node + 1] += graph->leg_starts[node];
    }
    for (size_t task = 0; graph->legs && task < tasks; task++) {
        if (all->legs[task].count > 0) {
            memcpy(graph->legs + graph->leg_starts[task * TASK_NODES], all->legs[task].items,
                   all->legs[task].count * sizeof(pn_leg));
        }
    }
    return graph->legs != NULL;
}

static pn_status expand_all(pn_visibility_graph *graph, const pn_graph_budget *budget,
                            size_t workers, const pn_phase *phase) {
    size_t tasks = pn_task_count(pn_node_count(graph->boundary), TASK_NODES);
    builder all = {.graph = graph,
                   .legs = PN_ALLOCATE_ZEROED(pn_leg_list, tasks),
                   .views = PN_ALLOCATE_ZEROED(pn_view_list, tasks),
                   .budget = budget};
    pn_status status = all.legs && all.views
                           ? pn_run_tasks(expand_nodes, &all, tasks, workers, phase)
                           : PN_NO_MEMORY;
    if (status == PN_OK && !is_in_budget(&all)) {
        pn_visibility_graph_free(graph);
    } else if (status == PN_OK &&
               !(pn_views_file(&graph->views, graph->boundary->mesh, all.views, tasks) &&
                 (!graph->leg_starts || gather_legs(&all, tasks)))) {
        status = PN_NO_MEMORY;
    }
    for (size_t task = 0; all.legs && all.views && task < tasks; task++) {
        free(all.legs[task].items);
        free(all.views[task].items);
    }
    free(all.legs);
    free(all.views);
    return status;
}

pn_status pn_visibility_graph_build(pn_visibility_graph *graph, const pn_graph_budget *budget,
                                    size_t workers, const pn_phase *phase) {
    pn_phase sampling = pn_phase_part(phase, 0, 0.05);
    pn_phase expanding = pn_phase_part(phase, 0.05, 1);
    bool legs_fit = false;
    pn_status status = sample_nodes(graph, budget, &sampling, &legs_fit);
    if (status != PN_OK || !graph->views.gates) {
        return status;
    }
    if (legs_fit) {
        graph->leg_starts = PN_ALLOCATE_ZEROED(uint32_t, pn_node_count(graph->boundary) + 1);
    }
    return legs_fit && !graph->leg_starts ? PN_NO_MEMORY
                                          : expand_all(graph, budget, workers, &expanding);
}

void pn_visibility_graph_free(pn_visibility_graph *graph) {
    free(graph->leg_starts);
    free(graph->legs);
    pn_views_free(&graph->views);
    *graph = (pn_visibility_graph){.boundary = graph->boundary};
}

size_t pn_visibility_graph_bytes(const pn_visibility_graph *graph) {
    size_t starts = graph->leg_starts ? pn_node_count(graph->boundary) + 1 : 0;
    return starts * sizeof *graph->leg_starts + pn_leg_count(graph) * sizeof *graph->legs +
           pn_views_bytes(&graph->views, graph->boundary->mesh);
}
