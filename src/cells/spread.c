/* Builds the shortest path map by the continuous Dijkstra method. The nearest interval that waits
 * goes through its triangle, and contests the two edges beyond.
 *
 * An interval that reaches an end of its edge takes that vertex into its funnel, as in the
 * algorithm of Guibas and others for one site in a simple polygon. Any other end is *cut*: a ray
 * bounds it, beyond which a neighbour serves. Each interval is the length of true paths, so the
 * order of work only affects the time. With w intervals in the end, that is O(w log w) for ordinary
 * regions, where w is a few for each edge. At worst w is the edges times the sites and holes. */
#include "base/heap.h"
#include "cells/map.h"

typedef struct {
    pn_cells *map;
    const pn_mesh *mesh;
    const pn_space *space;
    pn_heap queue;
    pn_sectors sectors;
    size_t reached; /* vertices */
} spreading;

/* A path must be longer by this much before it is dropped uncontested, since what it leaves must be
 * served by another. Each contest may give an edge to a path that is longer by a tie. And lengths
 * on the ellipsoid are not quite those of the sphere's straight lines, which decide what is seen:
 * a leg that is nearly half the way round may be 0.17% too long. */
static double margin_at(const pn_space *space, double length) {
    double share = !pn_is_curved(&space->chart) ? 0 : length < 1.9e7 ? 2e-5 : 2e-3;
    return 1e5 * pn_tie(space, length) + share * length;
}

/* On a curved chart, a ray through two nearer points would have no sure direction. */
static bool is_at(const spreading *job, uint32_t generator, pn_vector point) {
    double near = pn_is_curved(&job->space->chart) ? 1e-5 / PN_EQUATOR_RADIUS : job->space->pad;
    return pn_squared_chord(pn_generator_at(&job->map->generators, generator)->ray.start, point) <=
           near * near;
}

static double shortest_to(const spreading *job, uint32_t vertex) {
    uint32_t generator = job->map->vertex_generators[vertex];
    return generator == PN_NONE ? INFINITY
                                : pn_generator_at(&job->map->generators, generator)->distance;
}

/* The generator at a vertex for a path of this length from `parent`, or PN_NONE if a shorter is
 * known.
 */
static uint32_t reach_vertex(spreading *job, uint32_t vertex, uint32_t parent, double length) {
    pn_generators *generators = &job->map->generators;
    uint32_t *best = &job->map->vertex_generators[vertex];
    double shortest = shortest_to(job, vertex);
    if (length > shortest + margin_at(job->space, length)) {
        return PN_NONE;
    }
    if (*best != PN_NONE &&
        (*best == parent || pn_generator_at(generators, *best)->parent == parent)) {
        return *best;
    }
    /* Two sites that tie here tie for all that lies behind. The first to come gets it whole. */
    double tie = pn_tie(job->space, length);
    uint32_t site =
        pn_generator_at(generators, fabs(length - shortest) <= tie ? *best : parent)->site;
    pn_vector at = job->map->vertices[vertex];
    uint32_t generator =
        is_at(job, parent, at) ? parent : pn_generators_add(generators, parent, at, length, site);
    if (length < shortest - tie) {
        job->reached += *best == PN_NONE;
        *best = generator;
    }
    return generator;
}

/* ---- Arriving at an edge ---- */

static void queue_arrivals(spreading *job) {
    pn_intervals *intervals = &job->map->intervals;
    for (size_t i = 0; i < intervals->arrivals.count; i++) {
        const pn_interval *interval = &intervals->pool.items[intervals->arrivals.items[i]];
        pn_heap_push(&job->queue, (interval->lengths[0] + interval->lengths[1]) / 2,
                     intervals->arrivals.items[i]);
    }
    intervals->arrivals.count = 0;
}

/* Xin and Wang's filter: a path by one end of the edge, and then along it, beats all of the
 * interval if it beats the interval's far end. */
static bool is_useless(const spreading *job, uint32_t slot, const pn_stride *stride,
                       const pn_interval *interval) {
    double by_first = shortest_to(job, pn_slot_vertex(job->mesh, slot, 0)) +
                      interval->shares.high * stride->speed;
    double by_last = shortest_to(job, pn_slot_vertex(job->mesh, slot, 1)) +
                     (1 - interval->shares.low) * stride->speed;
    double margin = margin_at(job->space, interval->lengths[0]);
    return interval->lengths[1] > by_first + margin || interval->lengths[0] > by_last + margin ||
           pn_interval_least(interval, stride) > job->map->limit;
}

static void offer(spreading *job, uint32_t slot, const pn_stride *stride, pn_interval interval) {
    if (is_useless(job, slot, stride, &interval)) {
        return;
    }
    for (int end = 0; end < 2; end++) {
        uint32_t vertex = pn_slot_vertex(job->mesh, slot, end);
        if ((end ? interval.shares.high == 1 : interval.shares.low == 0) &&
            interval.lengths[end] < shortest_to(job, vertex) - job->space->pad) {
            reach_vertex(
                job, vertex,
                pn_contact_for(&job->map->generators, interval.funnel, stride->ends[end]).generator,
                interval.lengths[end]);
        }
    }
    interval.is_waiting = job->mesh->triangles[slot / 3].across[slot % 3] != PN_NONE;
    pn_intervals_add(&job->map->intervals, &job->map->lists[slot], stride, interval);
    queue_arrivals(job);
}

/* Past its antipode a ray has left and right exchanged, which would mislead the search of a funnel.
 * So one whose apex is in the far hemisphere goes on generator by generator. */
static void arrive(spreading *job, uint32_t slot, const pn_stride *stride, pn_interval interval) {
    const pn_generators *generators = &job->map->generators;
    if (!pn_is_globe(&job->space->chart) || interval.funnel.left == interval.funnel.right ||
        pn_vector_dot(pn_generator_at(generators, interval.funnel.apex)->ray.start,
                      stride->ends[0]) > -0.5) {
        offer(job, slot, stride, interval);
        return;
    }
    pn_list_sectors(generators, interval.funnel, stride, interval.shares, &job->sectors);
    pn_shares shares = {0, interval.shares.low};
    for (size_t i = 0; i < job->sectors.count; i++) {
        shares = (pn_shares){shares.high, job->sectors.items[i].end};
        if (shares.low < shares.high) {
            offer(job, slot, stride,
                  pn_interval_on(generators, pn_lone_bundle(job->sectors.items[i].generator),
                                 stride, shares, interval.tag));
        }
    }
}

/* ---- Crossing a triangle ---- */

/* One side of an interval, as it goes into the triangle. */
typedef struct {
    uint32_t generator;
    bool is_cut;
    pn_ray ray; /* of the cut */
} flank;

/* The direction of a path at a point of a stride, along it and square to it. NaN if it
 * has bent within a metre, as it does on edges that lie on one another. */
static pn_point heading_at(const pn_generators *generators, pn_bundle funnel,
                           const pn_stride *stride, double share) {
    pn_vector point = pn_stride_at(&generators->space, stride, share);
    pn_vector from =
        pn_generator_at(generators, pn_contact_for(generators, funnel, point).generator)->ray.start;
    if (pn_squared_chord(from, point) < 1 / (PN_EQUATOR_RADIUS * PN_EQUATOR_RADIUS)) {
        return (pn_point){NAN, NAN};
    }
    pn_vector path = pn_vector_unit(pn_vector_cross(point, pn_vector_minus(point, from)));
    pn_vector edge =
        pn_vector_unit(pn_vector_cross(point, pn_vector_minus(stride->ends[1], stride->ends[0])));
    return (pn_point){pn_vector_dot(path, edge), pn_vector_norm(pn_vector_cross(path, edge))};
}

/* Where two intervals tie, their rays close in on each other. On the ellipsoid, near-parallel ones
 * may part instead, and leave a wedge that neither serves. */
static bool parts_from_neighbour(const spreading *job, uint32_t slot, const pn_stride *stride,
                                 const pn_interval *interval, int end) {
    const pn_interval *pool = job->map->intervals.pool.items;
    double share = end ? interval->shares.high : interval->shares.low;
    uint32_t at = end ? interval->next : job->map->lists[slot];
    while (!end && at != PN_NONE && pool[at].shares.high < share) {
        at = pool[at].next;
    }
    if (at == PN_NONE || (end ? pool[at].shares.low : pool[at].shares.high) != share ||
        fabs(pool[at].lengths[!end] - interval->lengths[end]) >
            margin_at(job->space, interval->lengths[end])) {
        return false;
    }
    const pn_generators *generators = &job->map->generators;
    double turn = pn_cross(heading_at(generators, interval->funnel, stride, share),
                           heading_at(generators, pool[at].funnel, stride, share));
    return !((end ? -turn : turn) <= 1e-14);
}

static flank flank_of(spreading *job, uint32_t slot, const pn_stride *stride,
                      const pn_interval *interval, int end, uint32_t contact) {
    pn_generators *generators = &job->map->generators;
    double share = end ? interval->shares.high : interval->shares.low;
    uint32_t generator = PN_NONE;
    if (share == end) {
        generator = reach_vertex(job, pn_slot_vertex(job->mesh, slot, end), contact,
                                 interval->lengths[end]);
    } else if (pn_is_curved(&job->space->chart) &&
               parts_from_neighbour(job, slot, stride, interval, end)) {
        /* The paths then bend there, as if at a vertex. */
        pn_vector point = pn_stride_at(job->space, stride, share);
        generator = is_at(job, contact, point)
                        ? contact
                        : pn_generators_add(generators, contact, point, interval->lengths[end],
                                            pn_generator_at(generators, contact)->site);
    }
    if (generator != PN_NONE) {
        return (flank){.generator = generator};
    }
    return (flank){
        contact, true,
        pn_ray_toward(job->space, pn_generator_at(generators, contact)->ray.start, stride, share)};
}

static void cross_triangle(spreading *job, pn_interval interval) {
    const pn_generators *generators = &job->map->generators;
    uint32_t entry = pn_slot_across(job->mesh, interval.tag);
    uint32_t slot = entry < interval.tag ? entry : interval.tag;
    pn_stride stride = pn_slot_stride(job->map, slot);
    int left_end = entry != slot;
    pn_bundle funnel = pn_bundle_beyond(generators, &interval, &stride, left_end);
    int end = pn_grazed_end(job->space, &interval, &stride);
    if (end >= 0) {
        funnel = pn_lone_bundle(reach_vertex(job, pn_slot_vertex(job->mesh, slot, end),
                                             end == left_end ? funnel.left : funnel.right,
                                             interval.lengths[end]));
        if (funnel.apex == PN_NONE) {
            return;
        }
    }
    flank left = flank_of(job, slot, &stride, &interval, left_end, funnel.left);
    flank right = flank_of(job, slot, &stride, &interval, !left_end, funnel.right);
    funnel = (pn_bundle){left.generator, funnel.apex, right.generator};

    for (uint32_t exit = entry / 3 * 3; exit < entry / 3 * 3 + 3; exit++) {
        if (exit == entry) {
            continue;
        }
        uint32_t beyond = pn_lower_slot(job->mesh, exit);
        pn_stride far = pn_slot_stride(job->map, beyond);
        pn_shares shares = {0, 1};
        shares =
            left.is_cut ? pn_shares_beside(shares, &far, &left.ray, -1, job->space->pad) : shares;
        shares =
            right.is_cut ? pn_shares_beside(shares, &far, &right.ray, 1, job->space->pad) : shares;
        if (shares.low < shares.high) {
            arrive(job, beyond, &far, pn_interval_on(generators, funnel, &far, shares, exit));
        }
    }
}

/* ---- The whole ---- */

/* The sources of a triangle first contest each of its edges among themselves. */
static bool leave_sources(spreading *job, uint32_t triangle) {
    pn_cells *map = job->map;
    uint32_t first = map->first_sources[triangle];
    size_t count = map->first_sources[triangle + 1] - first;
    pn_interval *whole = PN_ALLOCATE(pn_interval, count);
    for (uint32_t exit = 3 * triangle; whole && exit < 3 * triangle + 3; exit++) {
        uint32_t slot = pn_lower_slot(job->mesh, exit);
        pn_stride stride = pn_slot_stride(map, slot);
        for (uint32_t i = 0; i < count; i++) {
            whole[i] = pn_interval_on(&map->generators, pn_lone_bundle(first + i), &stride,
                                      (pn_shares){0, 1}, exit);
        }
        for (uint32_t at = pn_intervals_of(&map->intervals, &stride, whole, count);
             at != PN_NONE;) {
            pn_interval interval = map->intervals.pool.items[at];
            offer(job, slot, &stride, interval);
            at = interval.next;
        }
    }
    free(whole);
    return whole != NULL;
}

static bool start(pn_cells *map, const pn_seed *sources, size_t count) {
    const pn_mesh *mesh = pn_mesh_of(map);
    map->generators.space = pn_space_of(mesh);
    pn_intervals_start(&map->intervals, &map->generators);
    map->vertices = PN_ALLOCATE(pn_vector, mesh->vertex_count);
    map->vertex_generators = PN_ALLOCATE(uint32_t, mesh->vertex_count);
    map->first_sources = PN_ALLOCATE_ZEROED(uint32_t, (size_t)mesh->triangle_count + 1);
    map->lists = PN_ALLOCATE(uint32_t, 3 * (size_t)mesh->triangle_count);
    if (!map->vertices || !map->vertex_generators || !map->first_sources || !map->lists) {
        return false;
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        map->vertices[vertex] = pn_vector_at(&map->generators.space, mesh->vertices[vertex]);
        map->vertex_generators[vertex] = PN_NONE;
    }
    memset(map->lists, 0xff, 3 * (size_t)mesh->triangle_count * sizeof *map->lists);
    for (size_t i = 0; i < count; i++) {
        pn_generators_add_site(&map->generators,
                               pn_vector_at(&map->generators.space, sources[i].point),
                               sources[i].site);
        map->first_sources[sources[i].triangle + 1]++;
    }
    for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        map->first_sources[triangle + 1] += map->first_sources[triangle];
    }
    return !map->generators.failed;
}

static pn_status check(const spreading *job, const pn_phase *phase) {
    if (job->map->generators.failed || pn_intervals_failed(&job->map->intervals) ||
        job->queue.failed || job->sectors.failed) {
        return PN_NO_MEMORY;
    }
    return pn_phase_report(phase, 0.99 * (double)job->reached / job->mesh->vertex_count);
}

pn_status pn_spread(pn_cells *map, const pn_seed *sources, size_t count, const pn_phase *phase) {
    if (!start(map, sources, count)) {
        return PN_NO_MEMORY;
    }
    spreading job = {.map = map, .mesh = pn_mesh_of(map), .space = &map->generators.space};
    PN_SCRATCH_START(job.queue);
    PN_SCRATCH_START(job.sectors);
    pn_status status = PN_OK;
    for (size_t i = 0; status == PN_OK && i < count;
         i = map->first_sources[sources[i].triangle + 1]) {
        status = leave_sources(&job, sources[i].triangle) ? check(&job, phase) : PN_NO_MEMORY;
    }
    for (size_t steps = 1; status == PN_OK && job.queue.count > 0; steps++) {
        uint32_t interval = pn_heap_pop(&job.queue).item;
        if (pn_intervals_take(&map->intervals, interval)) {
            cross_triangle(&job, map->intervals.pool.items[interval]);
        }
        status = steps % 4096 == 0 ? check(&job, phase) : PN_OK;
    }
    status = status == PN_OK ? check(&job, phase) : status;
    PN_SCRATCH_END(job.queue);
    PN_SCRATCH_END(job.sectors);
    return status;
}

void pn_spread_release(pn_cells *map) {
    free(map->vertices);
    free(map->vertex_generators);
    free(map->first_sources);
    free(map->lists);
    free(map->generators.list.items);
    pn_intervals_end(&map->intervals);
}
