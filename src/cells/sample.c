/* The nearest site and its distance at many points, such as the pixels of a raster.
 *
 * Points that follow one another in a triangle are a run. A run is halved until few beams can serve
 * it, so a pixel takes O(1) time if the pixels are finer than the cells and the shadows. */
#include "base/parallel.h"
#include "base/status.h"
#include "cells/beams.h"

enum { MOST_IN_RUN = 512, FEW_BEAMS = 3, LEAST_ROWS = 4096 };

typedef struct {
    const pn_cells *map;
    const pn_point *points;
    pn_neighbor *nearest;
} sampling;

typedef struct {
    const pn_cells *map;
    uint32_t triangle; /* of the beams */
    pn_beams beams;
    PN_SCRATCH(uint32_t, 64) chosen; /* a stack of lists of beams */
    PN_SCRATCH(double, 32) lengths;
    pn_vector run[MOST_IN_RUN];
} sampler;

static pn_neighbor nearest_by(const sampler *work, size_t first_beam, pn_vector point) {
    const pn_cells *map = work->map;
    pn_ending best = {.length = INFINITY};
    for (size_t i = first_beam; i < work->chosen.count; i++) {
        pn_ending by =
            pn_beam_reach(&map->generators, &work->beams.items[work->chosen.items[i]], point);
        best = by.length < best.length ? by : best;
    }
    return best.length <= map->limit && best.length < INFINITY
               ? (pn_neighbor){map->ids[pn_generator_at(&map->generators, best.generator)->site],
                               best.length}
               : (pn_neighbor){-1, INFINITY};
}

/* Pushes those beams from `first_beam` on that may be the shortest somewhere in a disc. */
static void choose_near(sampler *work, size_t first_beam, pn_vector centre, double radius) {
    size_t count = work->chosen.count - first_beam;
    work->lengths.count = 0;
    if (!PN_SCRATCH_FITS(work->lengths, count) || !PN_SCRATCH_FITS(work->chosen, count)) {
        return;
    }
    const uint32_t *listed = work->chosen.items + first_beam;
    double *lengths = work->lengths.items;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        lengths[i] =
            pn_beam_reach(&work->map->generators, &work->beams.items[listed[i]], centre).length;
        least = pn_min(least, lengths[i]);
    }
    for (size_t i = 0; i < count; i++) {
        const pn_beam *beam = &work->beams.items[listed[i]];
        bool passes_by = beam->slot != PN_NONE &&
                         pn_max(pn_left_of(&beam->rays[0], centre),
                                -pn_left_of(&beam->rays[1], centre)) > radius + beam->pad;
        if (lengths[i] == least || (lengths[i] <= least + 2 * radius && !passes_by)) {
            work->chosen.items[work->chosen.count++] = listed[i];
        }
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): it halves */
static void sample_run(sampler *work, size_t first_beam, const pn_vector *points, size_t count,
                       pn_neighbor *nearest) {
    size_t end = work->chosen.count;
    if (end - first_beam <= FEW_BEAMS || count < 8) {
        for (size_t i = 0; i < count; i++) {
            nearest[i] = nearest_by(work, first_beam, points[i]);
        }
        return;
    }
    for (size_t first = 0, half = (count + 1) / 2; first < count; first += half) {
        size_t size = first ? count - first : half;
        pn_vector centre = points[first + size / 2];
        double squared = 0;
        for (size_t i = first; i < first + size; i++) {
            squared = pn_max(squared, pn_squared_chord(centre, points[i]));
        }
        /* An arc of a triangle is under a tenth longer than its chord. */
        const pn_space *space = &work->map->generators.space;
        choose_near(work, first_beam, centre, 1.1 * sqrt(squared) * pn_unit_length(space));
        sample_run(work, end, points + first, size, nearest + first);
        work->chosen.count = end;
    }
}

static void finish_run(sampler *work, uint32_t triangle, size_t count, pn_neighbor *nearest) {
    if (count == 0) {
        return;
    }
    if (triangle != work->triangle) {
        pn_gather_beams(work->map, triangle, &work->beams);
        work->triangle = triangle;
        work->chosen.count = 0;
        for (uint32_t i = 0; i < work->beams.count; i++) {
            PN_SCRATCH_PUSH(work->chosen, i);
        }
    }
    sample_run(work, 0, work->run, count, nearest);
}

static bool is_within(const pn_mesh *mesh, uint32_t triangle, pn_point point) {
    for (unsigned corner = 0; corner < 3; corner++) {
        if (pn_orient_in(mesh, pn_corner_point(mesh, triangle, corner),
                         pn_corner_point(mesh, triangle, pn_next_corner(corner)), point) <= 0) {
            return false;
        }
    }
    return true;
}

/* Its triangle is PN_NONE if it is outside. `guess` may be PN_NONE too. */
static pn_located locate(const pn_region *region, pn_point given, uint32_t guess) {
    pn_located at = {.triangle = guess};
    if (pn_region_admit(region, given, &at.point) != PN_OK ||
        ((guess == PN_NONE || !is_within(&region->mesh, guess, at.point)) &&
         pn_region_settle(region, given, &at) != PN_OK)) {
        at.triangle = PN_NONE;
    }
    return at;
}

/* A path may end in any wedge of a pinch. */
static bool sample_pinch(sampler *work, pn_located at, pn_neighbor *nearest) {
    pn_wedges wedges;
    bool has_room = pn_wedges_at(work->map->region, at, &wedges);
    *nearest = (pn_neighbor){-1, INFINITY};
    for (size_t i = 0; has_room && i < wedges.count; i++) {
        pn_neighbor found;
        work->run[0] = pn_vector_at(&work->map->generators.space, at.point);
        finish_run(work, wedges.triangles[i], 1, &found);
        *nearest = found.distance < nearest->distance ? found : *nearest;
    }
    pn_wedges_release(&wedges);
    return has_room;
}

static pn_status sample_rows(void *context, size_t *row, size_t end) {
    const sampling *job = context;
    const pn_region *region = job->map->region;
    sampler work = {.map = job->map, .triangle = PN_NONE};
    PN_SCRATCH_START(work.beams);
    PN_SCRATCH_START(work.chosen);
    PN_SCRATCH_START(work.lengths);
    bool has_room = true;
    uint32_t triangle = PN_NONE;
    size_t count = 0;
    for (size_t i = *row; i < end; i++) {
        pn_located at = locate(region, job->points[i], triangle);
        bool is_pinch = at.triangle != PN_NONE && pn_is_pinch(&region->locator, at);
        if (at.triangle != triangle || count == MOST_IN_RUN || is_pinch) {
            finish_run(&work, triangle, count, job->nearest + i - count);
            triangle = at.triangle;
            count = 0;
        }
        if (is_pinch) {
            has_room = sample_pinch(&work, at, &job->nearest[i]) && has_room;
        } else if (triangle == PN_NONE) {
            job->nearest[i] = (pn_neighbor){-1, NAN};
        } else {
            work.run[count++] = pn_vector_at(&job->map->generators.space, at.point);
        }
    }
    finish_run(&work, triangle, count, job->nearest + end - count);
    has_room = has_room && !work.beams.failed && !work.chosen.failed && !work.lengths.failed;
    PN_SCRATCH_END(work.beams);
    PN_SCRATCH_END(work.chosen);
    PN_SCRATCH_END(work.lengths);
    *row = has_room ? end : *row;
    return has_room ? PN_OK : PN_NO_MEMORY;
}

pn_status pn_cells_sample(const pn_cells *cells, const pn_point *points, size_t count,
                          unsigned threads, pn_neighbor *nearest) {
    if (!cells || (count > 0 && (!points || !nearest))) {
        return PN_BAD_ARGUMENT;
    }
    size_t row = 0;
    return count == 0 ? PN_OK
                      : pn_parallel(sample_rows, &(sampling){cells, points, nearest}, &row, count,
                                    LEAST_ROWS, threads);
}
