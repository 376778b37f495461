#include "cells/divide.h"

#include "cells/face.h"

/* Near the middle, but off it, where regular layouts have their borders. */
#define SPLIT_SHARE 0.4817

/* Faces that are smaller than the tolerance are still split, so that thin cells stay in one piece.
 * A junction takes some tens of splits. Where rounding decides between sites they would never end,
 * so there are only so many for each beam and band. */
enum { SPARE_SPLITS = 200 };

typedef struct {
    const pn_cells *map;
    const pn_bands *bands;
    pn_borders *borders;
    const pn_phase *phase;
    double done;
    size_t faces;
    pn_status status;

    pn_beams beams;                  /* of the triangle */
    PN_SCRATCH(uint32_t, 64) chosen; /* a stack of lists of them */
    PN_SCRATCH(bool, 64) is_chosen;  /* by beam, while a list is made */
    pn_intervals cuts;
    PN_SCRATCH(pn_interval, 16) projected;
    pn_changes changes; /* a stack too */
    pn_sectors sectors;
    PN_SCRATCH(pn_post, 16) posts;
    pn_face_work work;
    pn_banks banks, plain_shore;
    size_t spare_splits; /* in this triangle */
} dividing;

static bool has_failed(const dividing *job) {
    return job->beams.failed || job->chosen.failed || job->is_chosen.failed ||
           pn_intervals_failed(&job->cuts) || job->projected.failed || job->changes.failed ||
           job->sectors.failed || job->posts.failed || job->banks.failed ||
           job->plain_shore.failed || job->work.spokes.failed || job->work.open_posts.failed;
}

static bool goes_on(dividing *job) {
    if (job->status == PN_OK) {
        job->status = has_failed(job) ? PN_NO_MEMORY : job->borders->status;
    }
    if (job->status == PN_OK && ++job->faces % 4096 == 0) {
        job->status = pn_phase_report(job->phase, job->done);
    }
    return job->status == PN_OK;
}

static pn_shares shares_of(const pn_face_side *side) {
    return (pn_shares){pn_min(side->from, side->to), pn_max(side->from, side->to)};
}

/* ---- Posts ---- */

/* The changes of a side, from the one in force at its lower share. */
static void changes_on(const dividing *job, const pn_face_side *side, size_t *first, size_t *end) {
    const pn_change *changes = job->changes.items;
    pn_shares shares = shares_of(side);
    *first = side->transect->first;
    while (*first + 1 < side->transect->end && changes[*first + 1].share <= shares.low) {
        ++*first;
    }
    *end = *first + 1;
    while (*end < side->transect->end && changes[*end].share < shares.high) {
        ++*end;
    }
}

static void list_posts(dividing *job, pn_face *face) {
    const pn_change *changes = job->changes.items;
    size_t firsts[3];
    size_t ends[3];
    pn_zone zones[3][2]; /* at the start and the end of each side */
    for (unsigned i = 0; i < 3; i++) {
        changes_on(job, &face->sides[i], &firsts[i], &ends[i]);
        int is_backward = face->sides[i].from > face->sides[i].to;
        zones[i][is_backward] = changes[firsts[i]].zone;
        zones[i][!is_backward] = changes[ends[i] - 1].zone;
    }
    job->posts.count = 0;
    for (unsigned i = 0; i < 3; i++) {
        const pn_face_side *side = &face->sides[i];
        unsigned previous = pn_previous_corner(i);
        if (zones[previous][1] != zones[i][0]) {
            PN_SCRATCH_PUSH(job->posts, (pn_post){face->corners[i], zones[previous][1], zones[i][0],
                                                  1U << i | 1U << previous, 0});
        }
        size_t is_backward = side->from > side->to;
        for (size_t step = 1; firsts[i] + step < ends[i]; step++) {
            size_t at = is_backward ? ends[i] - step : firsts[i] + step;
            PN_SCRATCH_PUSH(
                job->posts,
                (pn_post){pn_station_along(job->borders, side->transect, changes[at].share),
                          changes[at - !is_backward].zone, changes[at - is_backward].zone, 1U << i,
                          changes[at].share});
        }
    }
    face->posts = job->posts.items;
    face->post_count = job->posts.count;
    face->first_zone = zones[0][0];
}

/* ---- Halving ---- */

static bool comes_in(const dividing *job, const pn_beam *beam, const pn_face *face) {
    if (beam->slot == PN_NONE) {
        pn_vector start = pn_generator_at(face->generators, beam->funnel.apex)->ray.start;
        return pn_depth_in(face, start) >= -job->bands->grain;
    }
    uint32_t slot = pn_lower_slot(pn_mesh_of(job->map), beam->slot);
    for (const pn_face_side *side = face->sides; side < face->sides + 3; side++) {
        pn_shares shares = shares_of(side);
        if (side->transect->slot == slot && beam->shares.low <= shares.high &&
            shares.low <= beam->shares.high) {
            return true;
        }
    }
    return false;
}

static bool crosses(const pn_beam *beam, const pn_face *face) {
    for (const pn_face_side *side = face->sides; side < face->sides + 3; side++) {
        pn_shares served = pn_beam_shares(&face->generators->space, beam, &side->transect->stride);
        if (pn_max(served.low, shares_of(side).low) <= pn_min(served.high, shares_of(side).high)) {
            return true;
        }
    }
    return false;
}

/* On a curved chart, a beam's splay may hide a thin neighbour that is needed farther on. */
static void keep_hidden_beams(dividing *job, pn_face *half, size_t first, size_t end) {
    size_t end_of_chosen = job->chosen.count;
    for (size_t i = first; i < end; i++) {
        uint32_t number = job->chosen.items[i];
        const pn_beam *beam = &job->beams.items[number];
        bool is_site = beam->slot == PN_NONE &&
                       pn_generator_at(half->generators, beam->funnel.apex)->depth == 0;
        for (size_t j = end; !is_site && !job->is_chosen.items[number] && j < end_of_chosen; j++) {
            if (job->beams.items[job->chosen.items[j]].site == beam->site) {
                if (crosses(beam, half)) {
                    PN_SCRATCH_PUSH(job->chosen, number);
                }
                break;
            }
        }
    }
    half->hidden_count = job->chosen.count - end_of_chosen;
}

/* Pushes those of the whole's beams that start in the half, or cross one of its sides. */
static void choose_beams(dividing *job, pn_face *half, size_t first, size_t end) {
    bool *is_chosen = job->is_chosen.items;
    for (size_t i = first; i < end; i++) {
        uint32_t beam = job->chosen.items[i];
        is_chosen[beam] = comes_in(job, &job->beams.items[beam], half);
    }
    for (const pn_face_side *side = half->sides; side < half->sides + 3; side++) {
        const pn_interval *pool = job->cuts.pool.items;
        pn_shares shares = shares_of(side);
        for (uint32_t at = side->transect->slot == PN_NONE ? side->transect->list : PN_NONE;
             at != PN_NONE && pool[at].shares.low <= shares.high; at = pool[at].next) {
            is_chosen[pool[at].tag] |= shares.low <= pool[at].shares.high;
        }
    }
    for (size_t i = first; i < end; i++) {
        uint32_t beam = job->chosen.items[i];
        if (is_chosen[beam]) {
            PN_SCRATCH_PUSH(job->chosen, beam);
        }
    }
    if (pn_is_curved(&half->generators->space.chart)) {
        keep_hidden_beams(job, half, first, end);
    }
}

/* Its intervals have their beams as tags. */
static pn_transect cut_across(dividing *job, pn_vector from, pn_vector to, size_t first_beam) {
    const pn_generators *generators = &job->map->generators;
    pn_transect cut = {pn_stride_between(&generators->space, from, to),
                       PN_NONE,
                       PN_NONE + (uint64_t)job->faces,
                       &job->cuts,
                       0,
                       0,
                       0};
    job->projected.count = 0;
    for (size_t i = first_beam; i < job->chosen.count; i++) {
        const pn_beam *beam = &job->beams.items[job->chosen.items[i]];
        pn_shares shares = pn_beam_shares(&generators->space, beam, &cut.stride);
        if (shares.low < shares.high) {
            PN_SCRATCH_PUSH(job->projected, pn_interval_on(generators, beam->funnel, &cut.stride,
                                                           shares, job->chosen.items[i]));
        }
    }
    cut.list = pn_intervals_of(&job->cuts, &cut.stride, job->projected.items, job->projected.count);
    pn_survey(&cut, job->bands, &job->sectors, &job->changes);
    return cut;
}

/* On a curved chart, lengths are not true enough to tell what lies within such a face. */
static bool is_blurred(const pn_face *face) {
    const pn_face_side *side = &face->sides[0];
    return pn_is_curved(&face->generators->space.chart) &&
           face->diameter < 2e-5 * pn_transect_top(side->transect, shares_of(side));
}

/* Its beams are those from `first_beam` on.
 * NOLINTNEXTLINE(misc-no-recursion): it halves, down to the grain */
static void divide_face(dividing *job, pn_face face, size_t first_beam) {
    if (!goes_on(job)) {
        return;
    }
    unsigned longest = 0;
    face.diameter = 0;
    for (unsigned i = 0; i < 3; i++) {
        double length =
            fabs(face.sides[i].to - face.sides[i].from) * face.sides[i].transect->stride.speed;
        longest = length > face.diameter ? i : longest;
        face.diameter = pn_max(face.diameter, length);
    }
    size_t end_beam = job->chosen.count;
    face.beams = job->chosen.items + first_beam;
    face.beam_count = end_beam - first_beam;
    list_posts(job, &face);
    if (pn_draw_face(&face, &job->work, &job->banks, job->borders)) {
        return;
    }
    bool is_small = pn_is_small_face(&face, job->borders->tolerance);
    if (pn_is_tiny_face(&face) || (is_small && (job->spare_splits == 0 || is_blurred(&face)))) {
        pn_draw_star(&face, job->borders);
        return;
    }
    job->spare_splits -= is_small;
    pn_face_side split = face.sides[longest];
    unsigned next = pn_next_corner(longest);
    unsigned far = pn_previous_corner(longest);
    double share = split.from + SPLIT_SHARE * (split.to - split.from);
    pn_station middle = pn_station_along(job->borders, split.transect, share);
    pn_transect cut = cut_across(job, middle.at, face.corners[far].at, first_beam);
    for (int second = 0; second < 2 && !has_failed(job); second++) {
        pn_face half = face;
        half.corners[second ? longest : next] = middle;
        half.sides[longest].from = second ? share : split.from;
        half.sides[longest].to = second ? split.to : share;
        half.sides[second ? far : next] = (pn_face_side){&cut, second, !second};
        choose_beams(job, &half, first_beam, end_beam);
        divide_face(job, half, end_beam);
        job->chosen.count = end_beam;
    }
    job->changes.count = cut.first;
    pn_intervals_drop(&job->cuts, cut.list);
}

/* ---- Triangles ---- */

/* Most triangles lie well within one zone, and need no beams. */
static bool is_plain(const dividing *job, uint32_t triangle, const pn_transect edges[3]) {
    pn_zone zone = job->changes.items[0].zone;
    if (job->changes.count > 3 || zone != job->changes.items[1].zone ||
        zone != job->changes.items[2].zone ||
        job->map->first_sources[triangle] < job->map->first_sources[triangle + 1]) {
        return false;
    }
    double level = pn_band_top(job->bands, pn_band_in(job->bands, zone));
    return isinf(level) || pn_transect_top(&edges[0], (pn_shares){0, 1}) + edges[1].stride.speed +
                                   edges[2].stride.speed <=
                               level;
}

static void divide_triangle(dividing *job, uint32_t triangle) {
    const pn_cells *map = job->map;
    const pn_mesh *mesh = pn_mesh_of(map);
    pn_transect edges[3];
    pn_face face = {.generators = &map->generators, .bands = job->bands};
    job->changes.count = 0;
    for (unsigned i = 0; i < 3; i++) {
        uint32_t own = 3 * triangle + pn_previous_corner(i);
        uint32_t slot = pn_lower_slot(mesh, own);
        edges[i] = (pn_transect){pn_slot_stride(map, slot), slot, slot, &map->intervals,
                                 map->lists[slot],          0,    0};
        pn_survey(&edges[i], job->bands, &job->sectors, &job->changes);
        face.sides[i] = (pn_face_side){&edges[i], slot != own, slot == own};
    }
    if (!goes_on(job)) {
        return;
    }
    job->borders->some_zone = job->changes.items[0].zone;
    bool is_whole = is_plain(job, triangle, edges);
    for (const pn_transect *edge = edges; edge < edges + 3; edge++) {
        if (pn_slot_across(mesh, edge->slot) == PN_NONE) {
            pn_add_shore(is_whole ? &job->plain_shore : &job->banks, job->borders, edge,
                         &job->changes);
            pn_join_banks(&job->plain_shore, job->borders);
        }
    }
    if (is_whole) {
        return;
    }
    for (unsigned i = 0; i < 3; i++) {
        face.corners[i] = pn_station_along(job->borders, &edges[i], face.sides[i].from);
    }
    pn_gather_beams(map, triangle, &job->beams);
    face.all_beams = job->beams.items;
    job->chosen.count = job->is_chosen.count = 0;
    for (uint32_t beam = 0; beam < job->beams.count; beam++) {
        PN_SCRATCH_PUSH(job->chosen, beam);
        PN_SCRATCH_PUSH(job->is_chosen, false);
    }
    job->spare_splits = SPARE_SPLITS * job->beams.count * (job->bands->level_count + 1);
    divide_face(job, face, 0);
}

pn_status pn_divide(const pn_bands *bands, pn_borders *borders, const pn_phase *phase) {
    dividing job = {.map = borders->map, .bands = bands, .borders = borders, .phase = phase};
    PN_SCRATCH_START(job.beams);
    PN_SCRATCH_START(job.chosen);
    PN_SCRATCH_START(job.is_chosen);
    PN_SCRATCH_START(job.projected);
    PN_SCRATCH_START(job.changes);
    PN_SCRATCH_START(job.sectors);
    PN_SCRATCH_START(job.posts);
    PN_SCRATCH_START(job.work.spokes);
    PN_SCRATCH_START(job.work.open_posts);
    pn_intervals_start(&job.cuts, &job.map->generators);
    uint32_t count = pn_mesh_of(job.map)->triangle_count;
    for (uint32_t triangle = 0; goes_on(&job) && triangle < count; triangle++) {
        job.done = (double)triangle / count;
        divide_triangle(&job, triangle);
    }
    if (job.status == PN_OK) {
        pn_join_banks(&job.banks, borders);
    }
    free(job.banks.list.items);
    free(job.plain_shore.list.items);
    PN_SCRATCH_END(job.beams);
    PN_SCRATCH_END(job.chosen);
    PN_SCRATCH_END(job.is_chosen);
    PN_SCRATCH_END(job.projected);
    PN_SCRATCH_END(job.changes);
    PN_SCRATCH_END(job.sectors);
    PN_SCRATCH_END(job.posts);
    PN_SCRATCH_END(job.work.spokes);
    PN_SCRATCH_END(job.work.open_posts);
    pn_intervals_end(&job.cuts);
    return job.status;
}
