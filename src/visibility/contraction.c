/* Building the hierarchy, in rounds. A round counts the shortcuts that each vertex would need, and
 * contracts cheap ones of which no two are neighbours. Each node finds its own new arcs, so the
 * work is parallel, and its result does not depend on the threads. Any order of contraction gives
 * exact distances, so no constant here affects an answer. */
#include "visibility/hierarchy.h"

#include "base/heap.h"
#include "base/tasks.h"
#include "visibility/witness.h"

#include <stdatomic.h>
#include <string.h>

/* Rounds get dearer as the graph gets denser. They stop once one has taken more steps for each
 * vertex than a label for it would. */
enum { TASK_VERTICES = 128, STEPS_PER_VERTEX = 20000 };

/* A vertex stays if its shortcuts would be more than so many times its arcs, as in a hall of
 * pillars. Searches would only get slower. */
enum { MOST_GROWTH = 3 };

/* Until its round ends, a new shortcut has this bit in its route, and its place in its task. */
#define NEW_SHORTCUT 0x80000000U

/* What one task has made: the arcs of its nodes, one node after another. */
typedef struct {
    PN_ARRAY(pn_leg) arcs;
    PN_ARRAY(uint32_t) routes;
    PN_ARRAY(pn_shortcut) shortcuts;
} batch;

typedef struct {
    pn_leg arc;
    pn_shortcut halves; /* an arc that stays has its route first, and then PN_NONE */
} new_arc;

typedef struct {
    _Alignas(64) pn_witness_search search;

} contractor;

typedef struct {
    _Atomic uint32_t shortcuts; /* that its contraction would add */
    uint32_t depth;             /* the most arcs by which a search climbs to it */
    bool is_blocked;            /* a neighbour is leaving */
} standing;

typedef struct {
    pn_contraction *hierarchy;
    pn_overlay overlay;
    const uint32_t **routes; /* by node, beside its arcs; NULL while those are legs */
    uint32_t *new_counts;    /* by node */
    standing *vertices;
    uint32_t *left; /* the end of the hierarchy's order */
    size_t left_count, arc_count;
    batch *batches, *new_batches; /* by task */
    size_t most_tasks, worker_count;
    contractor workers[PN_MOST_THREADS];
} contraction;

static uint32_t route_of(const contraction *work, uint32_t node, uint32_t place) {
    return work->routes[node] ? work->routes[node][place]
                              : work->overlay.arcs[node].items[place].node;
}

static size_t degree_of(const contraction *work, uint32_t vertex) {
    return work->overlay.arcs[pn_node(vertex, PN_RIGHT)].count +
           work->overlay.arcs[pn_node(vertex, PN_LEFT)].count;
}

/* ---- Choosing the vertices ---- */

static pn_status count_shortcuts(void *context, size_t worker, size_t task) {
    contraction *work = context;
    pn_witness_search *search = &work->workers[worker].search;
    size_t end = pn_task_end(task, TASK_VERTICES, work->left_count);
    for (size_t index = 2 * task * TASK_VERTICES; index < 2 * end; index++) {
        uint32_t source = pn_node(work->left[index / 2], index % 2);
        pn_witness_run(search, &work->overlay, source);
        /* Paths by one arc were mostly reached in a run, which spares atomic additions. */
        uint32_t first = 0;
        uint32_t run = 0;
        for (size_t place = 0; place <= search->reached_count; place++) {
            pn_short_path path = {0, PN_NONE, PN_NONE};
            if (place < search->reached_count) {
                path = search->paths[search->reached[place]];
                if (path.second == PN_NONE ||
                    !pn_may_be_shortest(search, work->overlay.boundary, search->reached[place])) {
                    continue;
                }
            }
            if (path.first != first && run > 0) {
                uint32_t middle = pn_node_vertex(work->overlay.arcs[source].items[first].node);
                atomic_fetch_add_explicit(&work->vertices[middle].shortcuts, run,
                                          memory_order_relaxed);
                run = 0;
            }
            first = path.first;
            run++;
        }
    }
    return PN_OK;
}

/* Low for a vertex with few shortcuts for the arcs that go, with few arcs, and with little below
 * it. The weights did best on real seas. */
static double importance(const contraction *work, uint32_t vertex) {
    const standing *here = &work->vertices[vertex];
    double degree = (double)degree_of(work, vertex);
    return log((here->shortcuts + 1.0) / sqrt(degree + 1)) + 0.05 * here->depth;
}

static void try_to_choose(contraction *work, uint32_t vertex) {
    const pn_legs *arcs = &work->overlay.arcs[pn_node(vertex, PN_RIGHT)];
    /* As many arcs come in as go out. */
    bool is_free = !work->vertices[vertex].is_blocked &&
                   work->vertices[vertex].shortcuts <= MOST_GROWTH * 2 * degree_of(work, vertex);
    /* An arc need not have a twin, so a neighbour that is leaving may not have said so. */
    for (pn_hand hand = PN_RIGHT; hand <= PN_LEFT; hand++) {
        for (size_t index = 0; is_free && index < arcs[hand].count; index++) {
            is_free = !work->overlay.is_leaving[pn_node_vertex(arcs[hand].items[index].node)];
        }
    }
    for (pn_hand hand = PN_RIGHT; is_free && hand <= PN_LEFT; hand++) {
        for (size_t index = 0; index < arcs[hand].count; index++) {
            standing *above = &work->vertices[pn_node_vertex(arcs[hand].items[index].node)];
            uint32_t depth = work->vertices[vertex].depth + 1;
            above->depth = depth > above->depth ? depth : above->depth;
            above->is_blocked = true;
        }
    }
    work->overlay.is_leaving[vertex] = is_free;
}

/* Marks those that leave. False if memory ran out. */
static bool choose_vertices(contraction *work) {
    pn_heap cheapest;
    PN_SCRATCH_START(cheapest);
    for (size_t index = 0; index < work->left_count; index++) {
        pn_heap_push(&cheapest, importance(work, work->left[index]), work->left[index]);
    }
    size_t rest = work->left_count / 2;
    while (cheapest.count > rest) {
        try_to_choose(work, pn_heap_pop(&cheapest).item);
    }
    for (size_t index = 0; index < work->left_count; index++) {
        work->vertices[work->left[index]].shortcuts = 0;
        work->vertices[work->left[index]].is_blocked = false;
    }
    PN_SCRATCH_END(cheapest);
    return !cheapest.failed;
}

/* ---- Taking them out ---- */

/* Moves the arcs of a vertex into the hierarchy. */
static bool file_vertex(contraction *work, uint32_t vertex) {
    pn_contraction *hierarchy = work->hierarchy;
    size_t needed = hierarchy->arcs.count + degree_of(work, vertex);
    if (!PN_RESERVE(hierarchy->arcs, needed) || !PN_RESERVE(hierarchy->routes, needed)) {
        return false;
    }
    for (uint32_t node = pn_node(vertex, PN_RIGHT); node <= pn_node(vertex, PN_LEFT); node++) {
        pn_legs arcs = work->overlay.arcs[node];
        hierarchy->spans[node] = (pn_span){(uint32_t)hierarchy->arcs.count, (uint32_t)arcs.count};
        for (uint32_t place = 0; place < arcs.count; place++) {
            hierarchy->arcs.items[hierarchy->arcs.count++] = arcs.items[place];
            hierarchy->routes.items[hierarchy->routes.count++] = route_of(work, node, place);
        }
    }
    return true;
}

/* Files those that leave, and puts them first. Both kinds keep their order, which is good for the
 * cache. */
static bool file_leaving(contraction *work) {
    uint32_t *staying = work->new_counts; /* not yet in use */
    size_t staying_count = 0;
    size_t count = work->left_count;
    const uint32_t *all = work->left;
    bool complete = true;
    for (size_t index = 0; complete && index < count; index++) {
        uint32_t vertex = all[index];
        if (work->overlay.is_leaving[vertex]) {
            *work->left++ = vertex;
            complete = file_vertex(work, vertex);
        } else {
            staying[staying_count++] = vertex;
        }
    }
    memcpy(work->left, staying, staying_count * sizeof *staying);
    work->left_count = staying_count;
    return complete;
}

/* The arc that stands for the best path to a node, if one must. */
static bool find_new_arc(const contraction *work, pn_witness_search *search, uint32_t source,
                         uint32_t node, new_arc *found) {
    const pn_overlay *overlay = &work->overlay;
    pn_short_path path = search->paths[node];
    pn_leg first = overlay->arcs[source].items[path.first];
    /* A single arc stays if its end does, and two become a shortcut if their middle does not. */
    if (overlay->is_leaving[pn_node_vertex(first.node)] == (path.second == PN_NONE) ||
        pn_node_vertex(node) == pn_node_vertex(source) ||
        !pn_may_be_shortest(search, overlay->boundary, node)) {
        return false;
    }
    *found = (new_arc){first, {route_of(work, source, path.first), PN_NONE}};
    if (path.second == PN_NONE) {
        return true;
    }
    found->arc = (pn_leg){path.length, node, first.angle,
                          overlay->arcs[first.node].items[path.second].onward};
    found->halves.second_half = route_of(work, first.node, path.second);
    return !pn_has_longer_witness(search, overlay, node);
}

static bool add_arc(batch *made, new_arc found) {
    uint32_t route = found.halves.first_half;
    if (found.halves.second_half != PN_NONE) {
        route = NEW_SHORTCUT | (uint32_t)made->shortcuts.count;
        if (!PN_PUSH(made->shortcuts, found.halves)) {
            return false;
        }
    }
    return PN_PUSH(made->arcs, found.arc) && PN_PUSH(made->routes, route);
}

static bool renew_node(contraction *work, pn_witness_search *search, uint32_t source, batch *made) {
    pn_witness_run(search, &work->overlay, source);
    pn_legs arcs = work->overlay.arcs[source];
    size_t before = made->arcs.count;
    bool complete = true;
    /* Each arc is replaced where it stands, by arcs with its angle, so the list stays sorted. */
    for (uint32_t first = 0; complete && first < arcs.count; first++) {
        pn_leg arc = arcs.items[first];
        bool is_leaving = work->overlay.is_leaving[pn_node_vertex(arc.node)];
        pn_legs ends = is_leaving ? work->overlay.arcs[arc.node] : (pn_legs){&arc, 1};
        for (size_t index = 0; complete && index < ends.count &&
                               (!is_leaving || ends.items[index].angle <= arc.onward);
             index++) {
            uint32_t node = ends.items[index].node;
            new_arc found;
            if (search->paths[node].length < INFINITY && search->paths[node].first == first &&
                find_new_arc(work, search, source, node, &found)) {
                complete = add_arc(made, found);
            }
        }
    }
    work->new_counts[source] = (uint32_t)(made->arcs.count - before);
    return complete;
}

static pn_status renew_arcs(void *context, size_t worker, size_t task) {
    contraction *work = context;
    batch made = {0};
    size_t end = pn_task_end(task, TASK_VERTICES, work->left_count);
    size_t expected = 1;
    for (size_t index = task * TASK_VERTICES; index < end; index++) {
        expected += degree_of(work, work->left[index]);
    }
    bool complete = PN_RESERVE(made.arcs, expected) && PN_RESERVE(made.routes, expected);
    for (size_t index = 2 * task * TASK_VERTICES; complete && index < 2 * end; index++) {
        complete = renew_node(work, &work->workers[worker].search,
                              pn_node(work->left[index / 2], index % 2), &made);
    }
    work->new_batches[task] = made;
    return complete ? PN_OK : PN_NO_MEMORY;
}

static void empty_batches(batch *batches, size_t count) {
    for (size_t task = 0; batches && task < count; task++) {
        free(batches[task].arcs.items);
        free(batches[task].routes.items);
        free(batches[task].shortcuts.items);
        batches[task] = (batch){0};
    }
}

static bool number_shortcuts(contraction *work, batch *made) {
    pn_contraction *hierarchy = work->hierarchy;
    size_t first = pn_node_count(work->overlay.boundary) + hierarchy->shortcuts.count;
    if (first + made->shortcuts.count >= NEW_SHORTCUT ||
        !PN_RESERVE(hierarchy->shortcuts, hierarchy->shortcuts.count + made->shortcuts.count)) {
        return false;
    }
    for (size_t index = 0; index < made->shortcuts.count; index++) {
        hierarchy->shortcuts.items[hierarchy->shortcuts.count++] = made->shortcuts.items[index];
    }
    for (size_t index = 0; index < made->routes.count; index++) {
        uint32_t route = made->routes.items[index];
        made->routes.items[index] =
            route & NEW_SHORTCUT ? (uint32_t)first + (route ^ NEW_SHORTCUT) : route;
    }
    return true;
}

static bool adopt_new_arcs(contraction *work) {
    batch *made = work->new_batches;
    work->new_batches = work->batches;
    work->batches = made;
    empty_batches(work->new_batches, work->most_tasks);
    work->arc_count = 0;
    for (size_t task = 0; task * TASK_VERTICES < work->left_count; task++) {
        if (!number_shortcuts(work, &made[task])) {
            return false;
        }
        size_t place = 0;
        size_t end = pn_task_end(task, TASK_VERTICES, work->left_count);
        for (size_t index = 2 * task * TASK_VERTICES; index < 2 * end; index++) {
            uint32_t node = pn_node(work->left[index / 2], index % 2);
            work->overlay.arcs[node] =
                (pn_legs){made[task].arcs.items + place, work->new_counts[node]};
            work->routes[node] = made[task].routes.items + place;
            place += work->new_counts[node];
        }
        work->arc_count += place;
    }
    return true;
}

/* ---- The rounds ---- */

static pn_status for_all_left(contraction *work, pn_task task, const pn_phase *phase) {
    return pn_run_tasks(task, work, pn_task_count(work->left_count, TASK_VERTICES),
                        work->worker_count, phase);
}

static uint64_t steps_so_far(const contraction *work) {
    uint64_t steps = 0;
    for (size_t worker = 0; worker < work->worker_count; worker++) {
        steps += work->workers[worker].search.steps;
    }
    return steps;
}

static pn_status run_round(contraction *work, const pn_phase *phase) {
    pn_status status = for_all_left(work, count_shortcuts, phase);
    if (status == PN_OK && !(choose_vertices(work) && file_leaving(work))) {
        return PN_NO_MEMORY;
    }
    status = status == PN_OK ? for_all_left(work, renew_arcs, phase) : status;
    return status != PN_OK || adopt_new_arcs(work) ? status : PN_NO_MEMORY;
}

/* About the steps of the next round. A vertex joins each arc in to a share of its arcs out. */
static double price_of_round(const contraction *work) {
    double steps = 0;
    for (size_t index = 0; index < work->left_count; index++) {
        double degree = (double)degree_of(work, work->left[index]);
        steps += degree * (16 + degree / 8);
    }
    return steps;
}

static pn_status run_rounds(contraction *work, const pn_contraction_budget *budget,
                            const pn_phase *phase) {
    pn_contraction *hierarchy = work->hierarchy;
    pn_status status = PN_OK;
    for (bool pays = true; status == PN_OK && pays && work->left_count > 0;) {
        uint64_t steps = steps_so_far(work);
        size_t count = work->left_count;
        double after = (double)steps + price_of_round(work);
        if (after > (double)budget->steps ||
            hierarchy->arcs.count + work->arc_count > budget->arcs) {
            break;
        }
        /* Later rounds take out fewer vertices. */
        double done = 1 - sqrt((double)count / work->overlay.boundary->reflex_count);
        pn_phase standing_still = pn_phase_part(phase, done, done);
        status = run_round(work, &standing_still);
        pays = steps_so_far(work) - steps < STEPS_PER_VERTEX * (count - work->left_count);
    }
    hierarchy->core_size = (uint32_t)work->left_count;
    hierarchy->first_core_arc = (uint32_t)hierarchy->arcs.count;
    for (size_t index = 0; status == PN_OK && index < work->left_count; index++) {
        status = file_vertex(work, work->left[index]) ? PN_OK : PN_NO_MEMORY;
    }
    PN_TRIM(hierarchy->arcs);
    PN_TRIM(hierarchy->routes);
    PN_TRIM(hierarchy->shortcuts);
    return status;
}

static bool start_contraction(contraction *work, const pn_visibility_graph *graph) {
    const pn_boundary *boundary = graph->boundary;
    size_t node_count = pn_node_count(boundary);
    pn_contraction *hierarchy = work->hierarchy;
    *hierarchy = (pn_contraction){.spans = PN_ALLOCATE_ZEROED(pn_span, node_count),
                                  .order = PN_ALLOCATE(uint32_t, boundary->reflex_count)};
    work->overlay = (pn_overlay){boundary, PN_ALLOCATE(pn_legs, node_count),
                                 PN_ALLOCATE_ZEROED(bool, node_count / 2)};
    work->routes = PN_ALLOCATE_ZEROED(const uint32_t *, node_count);
    work->new_counts = PN_ALLOCATE(uint32_t, node_count);
    work->vertices = PN_ALLOCATE_ZEROED(standing, node_count / 2);
    work->batches = PN_ALLOCATE_ZEROED(batch, work->most_tasks);
    work->new_batches = PN_ALLOCATE_ZEROED(batch, work->most_tasks);
    bool complete = hierarchy->spans && hierarchy->order && PN_RESERVE(hierarchy->arcs, 1) &&
                    work->overlay.arcs && work->overlay.is_leaving && work->routes &&
                    work->new_counts && work->vertices && work->batches && work->new_batches;
    for (size_t worker = 0; complete && worker < work->worker_count; worker++) {
        complete = pn_witness_start(&work->workers[worker].search, boundary);
    }
    work->left = hierarchy->order;
    work->arc_count = pn_leg_count(graph);
    for (uint32_t node = 0; complete && node < node_count; node++) {
        work->overlay.arcs[node] = pn_stored_legs(graph, node);
        if (pn_node_hand(node) == PN_RIGHT && boundary->vertices[pn_node_vertex(node)].is_reflex) {
            work->left[work->left_count++] = pn_node_vertex(node);
        }
    }
    return complete;
}

pn_status pn_contraction_build(pn_contraction *hierarchy, const pn_visibility_graph *graph,
                               const pn_contraction_budget *budget, size_t workers,
                               const pn_phase *phase) {
    size_t tasks = pn_task_count(graph->boundary->reflex_count, TASK_VERTICES);
    contraction work = {.hierarchy = hierarchy,
                        .most_tasks = tasks,
                        .worker_count = workers < tasks ? workers : tasks};
    pn_status status =
        start_contraction(&work, graph) ? run_rounds(&work, budget, phase) : PN_NO_MEMORY;
    for (size_t worker = 0; worker < work.worker_count; worker++) {
        pn_witness_end(&work.workers[worker].search);
    }
    empty_batches(work.batches, tasks);
    empty_batches(work.new_batches, tasks);
    free(work.batches);
    free(work.new_batches);
    free(work.overlay.arcs);
    free(work.overlay.is_leaving);
    free((void *)work.routes);
    free(work.new_counts);
    free(work.vertices);
    return status;
}

void pn_contraction_free(pn_contraction *hierarchy) {
    free(hierarchy->spans);
    free(hierarchy->arcs.items);
    free(hierarchy->routes.items);
    free(hierarchy->shortcuts.items);
    free(hierarchy->order);
    *hierarchy = (pn_contraction){0};
}

size_t pn_contraction_bytes(const pn_contraction *hierarchy, const pn_boundary *boundary) {
    return hierarchy->spans
               ? pn_node_count(boundary) * sizeof *hierarchy->spans + PN_BYTES(hierarchy->arcs) +
                     PN_BYTES(hierarchy->routes) + PN_BYTES(hierarchy->shortcuts) +
                     boundary->reflex_count * sizeof *hierarchy->order
               : 0;
}
