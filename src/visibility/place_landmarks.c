/* Choosing the landmarks, and measuring from each. */
#include "visibility/landmarks.h"

#include "base/tasks.h"
#include "visibility/mesh_paths.h"

#include <string.h>

static size_t group_size(const pn_landmarks *landmarks) {
    return PN_LANES - (pn_is_curved(&landmarks->mesh->chart) ? 3 : 2);
}

/* Lengths are rounded down to 1 / FINE of a unit, which keeps every bound. A distance has fewer
 * than 2^31 of those, and so has an edge. */
enum { FINE = 1 << 15, FARTHEST = PN_MOST_UNITS * FINE };

typedef struct {
    uint32_t vertex, length;
} edge;

typedef struct {
    uint32_t *distances; /* by vertex */
    pn_indexed_heap queue;
} surveyor;

typedef struct {
    pn_landmarks *landmarks;
    const pn_visibility_graph *graph;
    size_t count;              /* of landmarks in each part */
    PN_ARRAY(uint32_t) chosen; /* those of one part with holes after another */
    size_t *starts;            /* by vertex, and one more */
    PN_ARRAY(edge) edges;
    surveyor workers[PN_MOST_THREADS];
} builder;

/* ---- The choice ---- */

static uint32_t farthest_vertex(const pn_part *part, const double *distances) {
    uint32_t farthest = part->first_vertex;
    for (uint32_t vertex = farthest; vertex < part->first_vertex + part->vertex_count; vertex++) {
        farthest = distances[vertex] > distances[farthest] ? vertex : farthest;
    }
    return farthest;
}

/* Each landmark is the vertex farthest from those before, after Gonzalez. A trial from anywhere
 * finds the first. So each run of them is spread over the part. Returns the longest distance from
 * that one. */
static double choose_in_part(const builder *work, const pn_part *part, uint32_t *chosen,
                             double *distances, pn_indexed_heap *queue) {
    double longest = 0;
    uint32_t next = part->first_vertex;
    for (size_t turn = 0; turn <= work->count; turn++) {
        for (uint32_t index = 0; turn < 2 && index < part->vertex_count; index++) {
            distances[part->first_vertex + index] = INFINITY;
        }
        chosen[turn > 0 ? turn - 1 : 0] = next;
        longest = pn_max(longest, pn_spread_on_mesh(work->graph->boundary, next, distances, queue));
        next = farthest_vertex(part, distances);
    }
    return longest;
}

/* Also chooses the units. False if memory ran out. */
static bool choose_landmarks(builder *work) {
    const pn_mesh *mesh = work->graph->boundary->mesh;
    double *distances = PN_ALLOCATE(double, mesh->vertex_count);
    double longest = 0;
    pn_volume box = pn_volume_empty();
    bool complete = distances != NULL;
    for (const pn_part *part = mesh->parts; complete && part < mesh->parts + mesh->part_count;
         part++) {
        complete = PN_RESERVE(work->chosen, work->chosen.count + work->count) && work->chosen.items;
        if (complete && !pn_is_simple(mesh, part)) {
            uint32_t *chosen = work->chosen.items + work->chosen.count;
            work->chosen.count += work->count;
            longest = pn_max(
                longest, choose_in_part(work, part, chosen, distances, &work->workers[0].queue));
            for (uint32_t index = 0; index < part->vertex_count; index++) {
                box = pn_volume_with(
                    box,
                    pn_coordinates_of(&mesh->chart, mesh->vertices[part->first_vertex + index]));
            }
        }
    }
    free(distances);
    /* A distance that is longer still is cut off, which only affects speed. The diagonal makes sure
     * that no coordinate is. Legs are rounded by the whole region, however small these parts are.
     * With the floor, that costs each under 2^-21 units, so 0.01 covers 20,000 that all err one
     * way. */
    longest = pn_max(longest, 1e-4 * work->graph->boundary->scale);
    work->landmarks->origin = box.low;
    work->landmarks->units_per_length =
        PN_MOST_UNITS / pn_max(longest, sqrt(pn_squared_chord(box.low, box.high)));
    return complete;
}

/* ---- The distances ---- */

static bool add_edge(builder *work, uint32_t vertex, double length) {
    double fine = pn_min(length * work->landmarks->units_per_length * FINE, FARTHEST);
    return PN_PUSH(work->edges, (edge){vertex, (uint32_t)fine});
}

/* Legs join only reflex vertices, and need not connect them all. Mesh edges reach the rest, and
 * more edges cannot break the bound on what a leg changes. */
static bool list_edges(builder *work) {
    const pn_boundary *boundary = work->graph->boundary;
    const pn_point *points = boundary->mesh->vertices;
    bool complete = true;
    for (uint32_t vertex = 0; complete && vertex < boundary->mesh->vertex_count; vertex++) {
        for (pn_hand hand = PN_RIGHT; hand <= PN_LEFT; hand++) {
            pn_legs legs = pn_stored_legs(work->graph, pn_node(vertex, hand));
            for (const pn_leg *leg = legs.items; leg < legs.items + legs.count; leg++) {
                complete &= add_edge(work, pn_node_vertex(leg->node), leg->length);
            }
        }
        for (pn_fan fan = pn_fan_start(boundary, vertex);
             pn_is_among_holes(boundary, vertex) && fan.neighbour != PN_NONE; pn_fan_next(&fan)) {
            complete &= add_edge(work, fan.neighbour,
                                 pn_straight(boundary, points[vertex], points[fan.neighbour]));
        }
        work->starts[vertex + 1] = work->edges.count;
    }
    return complete;
}

static pn_status measure_from_landmark(void *context, size_t worker, size_t landmark) {
    builder *work = context;
    uint32_t *distances = work->workers[worker].distances;
    pn_indexed_heap queue = work->workers[worker].queue;
    uint32_t vertex_count = work->landmarks->vertex_count;
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++) {
        distances[vertex] = FARTHEST;
    }
    for (size_t index = landmark; index < work->chosen.count; index += work->count) {
        distances[work->chosen.items[index]] = 0;
        pn_indexed_heap_lower(&queue, 0, work->chosen.items[index]);
    }
    while (queue.count > 0) {
        uint32_t vertex = pn_indexed_heap_pop(&queue).item;
        uint32_t here = distances[vertex];
        const edge *end = work->edges.items + work->starts[vertex + 1];
        for (const edge *next = work->edges.items + work->starts[vertex]; next < end; next++) {
            if (here + next->length < distances[next->vertex]) {
                distances[next->vertex] = here + next->length;
                PN_PREFETCH(work->edges.items + work->starts[next->vertex]);
                pn_indexed_heap_lower(&queue, here + next->length, next->vertex);
            }
        }
    }
    size_t size = group_size(work->landmarks);
    pn_landmark_vector *group = work->landmarks->vectors + landmark / size * vertex_count;
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++) {
        group[vertex].units[PN_LANES - size + landmark % size] =
            (uint16_t)(distances[vertex] / FINE);
    }
    return PN_OK;
}

static void write_coordinates(pn_landmarks *landmarks, const pn_mesh *mesh) {
    pn_landmark_vector *vector = landmarks->vectors;
    for (uint32_t group = 0; group < landmarks->group_count; group++) {
        for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++, vector++) {
            pn_vector offset = pn_vector_minus(
                pn_coordinates_of(&mesh->chart, mesh->vertices[vertex]), landmarks->origin);
            vector->units[0] = pn_units_in(landmarks, offset.x);
            vector->units[1] = pn_units_in(landmarks, offset.y);
            vector->units[2] =
                pn_units_in(landmarks, offset.z); /* or else a landmark takes its place */
        }
    }
}

pn_status pn_landmarks_build(pn_landmarks *landmarks, const pn_visibility_graph *graph,
                             uint32_t group_count, size_t workers, const pn_phase *phase) {
    uint32_t count = graph->boundary->mesh->vertex_count;
    *landmarks =
        (pn_landmarks){.vectors = PN_ALLOCATE(pn_landmark_vector, (size_t)group_count * count),
                       .group_count = group_count,
                       .vertex_count = count,
                       .mesh = graph->boundary->mesh};
    builder work = {.landmarks = landmarks,
                    .graph = graph,
                    .count = (size_t)group_count * group_size(landmarks),
                    .starts = PN_ALLOCATE_ZEROED(size_t, (size_t)count + 1)};
    workers = workers < work.count ? workers : work.count;
    bool complete = landmarks->vectors && work.starts;
    for (surveyor *worker = work.workers; complete && worker < work.workers + workers; worker++) {
        worker->distances = PN_ALLOCATE(uint32_t, count);
        complete = pn_indexed_heap_init(&worker->queue, count) && worker->distances;
    }
    pn_status status = PN_NO_MEMORY;
    if (complete && choose_landmarks(&work) && list_edges(&work)) {
        write_coordinates(landmarks, graph->boundary->mesh);
        status = pn_run_tasks(measure_from_landmark, &work, work.count, workers, phase);
    }
    for (surveyor *worker = work.workers; worker < work.workers + workers; worker++) {
        free(worker->distances);
        pn_indexed_heap_free(&worker->queue);
    }
    free(work.chosen.items);
    free(work.starts);
    free(work.edges.items);
    return status;
}
