#include "routes/landmarks.h"

typedef struct {
    const pn_network *network;
    double *distances; /* from the latest landmarks, one in each part */
    double *nearest;   /* from any landmark so far */
    pn_queue queue;
} survey;

static inline void reach(survey *work, uint32_t vertex, double distance) {
    if (distance < work->distances[vertex]) {
        work->distances[vertex] = distance;
        pn_queue_push(&work->queue, distance, vertex);
    }
}

static void spread_from(survey *work, uint32_t vertex, double distance) {
    const pn_shore *shore = work->network->shore;
    const pn_mesh *mesh = shore->mesh;
    for (pn_hand hand = PN_RIGHT; hand <= PN_LEFT; hand++) {
        pn_legs legs = pn_stored_legs(work->network, pn_heading(vertex, hand));
        for (const pn_leg *leg = legs.items; leg < legs.items + legs.count; leg++) {
            reach(work, pn_heading_vertex(leg->heading), distance + leg->length);
        }
    }
    pn_point from = mesh->vertices[vertex];
    uint32_t neighbour = shore->vertices[vertex].wall[PN_RIGHT];
    reach(work, neighbour, distance + pn_length(from, mesh->vertices[neighbour]));
    for (uint32_t triangle = shore->vertices[vertex].fan[PN_RIGHT]; triangle != PN_NONE;) {
        const pn_triangle *here = &mesh->triangles[triangle];
        unsigned corner = pn_corner_number(here, vertex);
        neighbour = here->corner[pn_previous_corner(corner)];
        reach(work, neighbour, distance + pn_length(from, mesh->vertices[neighbour]));
        triangle = here->across[pn_next_corner(corner)];
    }
}

/* Puts a landmark at the vertex of each part that is farthest from the others, and returns the
 * longest distance from one. */
static double add_landmarks(survey *work, bool is_first) {
    const pn_mesh *mesh = work->network->shore->mesh;
    for (const pn_part *part = mesh->parts; part < mesh->parts + mesh->part_count; part++) {
        uint32_t farthest = part->first_vertex;
        for (uint32_t index = 0; index < part->vertex_count; index++) {
            uint32_t vertex = part->first_vertex + index;
            work->nearest[vertex] =
                pn_min(is_first ? INFINITY : work->nearest[vertex], work->distances[vertex]);
            work->distances[vertex] = part->hole_count > 0 ? INFINITY : 0;
            farthest = work->nearest[vertex] > work->nearest[farthest] ? vertex : farthest;
        }
        reach(work, farthest, 0);
    }
    double longest = 0;
    while (work->queue.count > 0) {
        pn_queued next = pn_queue_pop(&work->queue);
        if (next.key == work->distances[next.item]) {
            longest = next.key;
            spread_from(work, next.item, next.key);
        }
    }
    return longest;
}

static pn_status place_landmarks(pn_landmarks *landmarks, survey *work,
                                 const pn_stage_of_work *stage) {
    const pn_mesh *mesh = work->network->shore->mesh;
    pn_status status = PN_OK;
    /* A trial from anywhere finds the first outlying vertices. */
    add_landmarks(work, true);
    for (size_t index = 0; status == PN_OK && index < PN_LANDMARKS; index++) {
        double longest = add_landmarks(work, index <= 1);
        if (index == 0) {
            /* A longer distance is cut off at the limit, which no leg can notice. */
            landmarks->unit = 1.25 * longest / PN_MOST_UNITS;
            landmarks->units_per_length = 1 / landmarks->unit;
        }
        for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
            landmarks->vertices[vertex].point = mesh->vertices[vertex];
            landmarks->vertices[vertex].units[index] =
                pn_units_in(landmarks, work->distances[vertex]);
        }
        status = work->queue.failed ? PN_NO_MEMORY
                                    : pn_stage_report(stage, (double)index / PN_LANDMARKS);
    }
    return status;
}

pn_status pn_landmarks_build(pn_landmarks *landmarks, const pn_network *network,
                             const pn_stage_of_work *stage) {
    uint32_t count = network->shore->mesh->vertex_count;
    *landmarks = (pn_landmarks){.vertices = PN_ALLOCATE(pn_bearings, count),
                                .bytes = count * sizeof(pn_bearings)};
    survey work = {.network = network,
                   .distances = PN_ALLOCATE_ZEROED(double, count),
                   .nearest = PN_ALLOCATE(double, count)};
    PN_SCRATCH_START(work.queue);
    pn_status status = landmarks->vertices && work.distances && work.nearest
                           ? place_landmarks(landmarks, &work, stage)
                           : PN_NO_MEMORY;
    PN_SCRATCH_END(work.queue);
    free(work.distances);
    free(work.nearest);
    return status;
}

void pn_landmarks_free(pn_landmarks *landmarks) {
    free(landmarks->vertices);
    *landmarks = (pn_landmarks){0};
}

static inline int16_t smaller_units(int a, int b) {
    return (int16_t)((int16_t)a < (int16_t)b ? (int16_t)a : (int16_t)b);
}

pn_fix pn_landmarks_fix(const pn_landmarks *landmarks, pn_point point,
                        const pn_prospects *prospects, int32_t *lengths) {
    pn_fix fix;
    for (size_t index = 0; index < PN_LANDMARKS; index++) {
        fix.plus[index] = 2 * PN_MOST_UNITS;
        fix.minus[index] = PN_MOST_UNITS;
    }
    for (size_t leg = 0; leg < prospects->count; leg++) {
        const pn_bearings *corner =
            &landmarks->vertices[pn_heading_vertex(pn_prospect_heading(prospects->items[leg]))];
        int16_t length = pn_units_in(landmarks, pn_length(point, corner->point));
        if (lengths) {
            lengths[leg] = length;
        }
        for (size_t index = 0; index < PN_LANDMARKS; index++) {
            fix.plus[index] = smaller_units(fix.plus[index], length + corner->units[index]);
            fix.minus[index] = smaller_units(fix.minus[index], length - corner->units[index]);
        }
    }
    return fix;
}
