/* The nearest site and its distance at many points, such as the pixels of a raster.
 *
 * The points of one triangle are gathered, and halved as in a kd-tree until few beams can serve a
 * half. So a pixel takes O(1) time if the pixels are finer than the cells and the shadows, and a
 * triangle's beams are all looked at only a few times for each block of points. */
#include "base/parallel.h"
#include "base/status.h"
#include "cells/beams.h"

enum { BLOCK_ROWS = 65536, FEW_BEAMS = 3, FEW_PIXELS = 12 };

typedef struct {
    const pn_cells *map;
    const pn_point *points;
    pn_neighbor *nearest;
} sampling;

typedef struct {
    pn_vector at;
    pn_neighbor *answer;
} pixel;

/* Pixels that follow one another in a triangle. */
typedef struct {
    uint32_t triangle, first, count;
} run;

typedef struct {
    const pn_cells *map;
    pn_beams beams;                  /* of one triangle */
    PN_SCRATCH(uint32_t, 64) chosen; /* a stack of lists of them */
    PN_SCRATCH(double, 32) lengths;
    PN_SCRATCH(pixel, 16) pixels, gathered;
    PN_SCRATCH(run, 16) runs;
} sampler;

/* ---- One triangle ---- */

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

/* How fast the lengths from two sites or corners can draw apart within a disc. If those are g
 * apart, and a and b away, that is 2 g / (a + b) at most (Dunkl and Williams). A tenth more covers
 * a curved triangle. */
static double slope_between(const sampler *work, const pn_beam *one, const pn_beam *other,
                            const double lengths[2], double radius) {
    const pn_generator *first = pn_generator_at(&work->map->generators, one->funnel.apex);
    const pn_generator *second = pn_generator_at(&work->map->generators, other->funnel.apex);
    double gap = sqrt(pn_squared_chord(first->ray.start, second->ray.start)) *
                 pn_unit_length(&work->map->generators.space);
    double away = lengths[0] - first->distance + lengths[1] - second->distance - 2 * radius;
    return away > 1.1 * gap ? 2.2 * gap / away : 2;
}

/* Pushes those beams from `first_beam` on that may be the shortest somewhere in a disc. */
static void choose_near(sampler *work, size_t first_beam, pn_vector centre, double radius) {
    size_t count = work->chosen.count - first_beam;
    work->lengths.count = 0;
    if (!PN_SCRATCH_FITS(work->lengths, count) || !PN_SCRATCH_FITS(work->chosen, count)) {
        return;
    }
    const uint32_t *listed = work->chosen.items + first_beam;
    const pn_beam *beams = work->beams.items;
    double *lengths = work->lengths.items;
    size_t best = 0;
    size_t best_point = SIZE_MAX; /* among sites and corners */
    for (size_t i = 0; i < count; i++) {
        lengths[i] = pn_beam_reach(&work->map->generators, &beams[listed[i]], centre).length;
        best = lengths[i] < lengths[best] ? i : best;
        if (beams[listed[i]].slot == PN_NONE &&
            (best_point == SIZE_MAX || lengths[i] < lengths[best_point])) {
            best_point = i;
        }
    }
    double tie = pn_tie(&work->map->generators.space, lengths[best]);
    for (size_t i = 0; i < count; i++) {
        const pn_beam *beam = &beams[listed[i]];
        bool is_out = lengths[i] > lengths[best] + 2 * radius + tie;
        if (!is_out && beam->slot != PN_NONE) {
            is_out = pn_max(pn_left_of(&beam->rays[0], centre),
                            -pn_left_of(&beam->rays[1], centre)) > radius + beam->pad;
        } else if (!is_out) {
            double pair[2] = {lengths[i], lengths[best_point]};
            is_out = pair[0] - pair[1] - tie >
                     radius * slope_between(work, beam, &beams[listed[best_point]], pair, radius);
        }
        if (i == best || !is_out) {
            work->chosen.items[work->chosen.count++] = listed[i];
        }
    }
}

/* Moves those to the front that are before the centre on the longest axis. Returns how many. */
static size_t halve(pixel *pixels, size_t count, pn_vector centre, pn_vector extent) {
    double longest = pn_max(extent.x, pn_max(extent.y, extent.z));
    pn_vector axis = {extent.x == longest, extent.y == longest, extent.z == longest};
    double middle = pn_vector_dot(centre, axis);
    size_t front = 0;
    for (size_t i = 0; i < count; i++) {
        if (pn_vector_dot(pixels[i].at, axis) < middle) {
            pixel moved = pixels[i];
            pixels[i] = pixels[front];
            pixels[front++] = moved;
        }
    }
    return front;
}

/* NOLINTNEXTLINE(misc-no-recursion): it halves */
static void sample_group(sampler *work, size_t first_beam, pixel *pixels, size_t count) {
    const pn_space *space = &work->map->generators.space;
    size_t end = work->chosen.count;
    size_t front = 0;
    if (end - first_beam > FEW_BEAMS && count > FEW_PIXELS / 2) {
        pn_volume box = pn_volume_empty();
        pn_vector sum = {0, 0, 0};
        for (size_t i = 0; i < count; i++) {
            box = pn_volume_with(box, pixels[i].at);
            sum = pn_vector_plus(sum, pixels[i].at);
        }
        /* The mean is in the triangle, as the middle of the box may not be. */
        pn_vector mean = pn_vector_times(sum, 1 / (double)count);
        pn_vector centre = pn_on_surface(space, mean);
        double squared = 0;
        for (size_t i = 0; i < count; i++) {
            squared = pn_max(squared, pn_squared_chord(centre, pixels[i].at));
        }
        /* An arc of a triangle is under a tenth longer than its chord. */
        choose_near(work, first_beam, centre, 1.1 * sqrt(squared) * pn_unit_length(space));
        first_beam = end;
        if (work->chosen.count - end > FEW_BEAMS && count > FEW_PIXELS) {
            front = halve(pixels, count, mean, pn_vector_minus(box.high, box.low));
        }
    }
    if (front > 0 && front < count) {
        sample_group(work, first_beam, pixels, front);
        sample_group(work, first_beam, pixels + front, count - front);
    } else {
        for (size_t i = 0; i < count; i++) {
            *pixels[i].answer = nearest_by(work, first_beam, pixels[i].at);
        }
    }
    work->chosen.count = end;
}

static void sample_triangle(sampler *work, uint32_t triangle, pixel *pixels, size_t count) {
    pn_gather_beams(work->map, triangle, &work->beams);
    work->chosen.count = 0;
    for (uint32_t i = 0; i < work->beams.count; i++) {
        PN_SCRATCH_PUSH(work->chosen, i);
    }
    sample_group(work, 0, pixels, count);
}

/* ---- One block ---- */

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
        pixel alone = {pn_vector_at(&work->map->generators.space, at.point), &found};
        sample_triangle(work, wedges.triangles[i], &alone, 1);
        *nearest = found.distance < nearest->distance ? found : *nearest;
    }
    pn_wedges_release(&wedges);
    return has_room;
}

/* Answers for the points that are outside or in a pinch, and lists the others. */
static bool list_runs(sampler *work, const pn_point *points, size_t count, pn_neighbor *nearest) {
    const pn_region *region = work->map->region;
    work->pixels.count = work->gathered.count = work->runs.count = 0;
    bool has_room = PN_SCRATCH_FITS(work->pixels, count) && PN_SCRATCH_FITS(work->gathered, count);
    pn_located at = {.triangle = PN_NONE};
    for (size_t i = 0; has_room && i < count; i++) {
        at = locate(region, points[i], at.triangle);
        if (at.triangle == PN_NONE) {
            nearest[i] = (pn_neighbor){-1, NAN};
        } else if (pn_is_pinch(&region->locator, at)) {
            has_room = sample_pinch(work, at, &nearest[i]);
        } else {
            size_t runs = work->runs.count;
            if (runs > 0 && work->runs.items[runs - 1].triangle == at.triangle) {
                work->runs.items[runs - 1].count++;
            } else {
                PN_SCRATCH_PUSH(work->runs, (run){at.triangle, (uint32_t)work->pixels.count, 1});
            }
            work->pixels.items[work->pixels.count++] =
                (pixel){pn_vector_at(&work->map->generators.space, at.point), &nearest[i]};
        }
    }
    return has_room && !work->runs.failed;
}

static int by_triangle(const void *a, const void *b) {
    const run *first = a;
    const run *second = b;
    return first->triangle != second->triangle
               ? (first->triangle > second->triangle) - (first->triangle < second->triangle)
               : (first->first > second->first) - (first->first < second->first);
}

static void sample_runs(sampler *work) {
    const run *runs = work->runs.items;
    qsort(work->runs.items, work->runs.count, sizeof *runs, by_triangle);
    for (size_t i = 0, count = 0; i < work->runs.count; i++) {
        memcpy(work->gathered.items + count, work->pixels.items + runs[i].first,
               runs[i].count * sizeof(pixel));
        count += runs[i].count;
        if (i + 1 == work->runs.count || runs[i + 1].triangle != runs[i].triangle) {
            sample_triangle(work, runs[i].triangle, work->gathered.items, count);
            count = 0;
        }
    }
}

static pn_status sample_rows(void *context, size_t *row, size_t end) {
    const sampling *job = context;
    sampler work = {.map = job->map};
    PN_SCRATCH_START(work.beams);
    PN_SCRATCH_START(work.chosen);
    PN_SCRATCH_START(work.lengths);
    PN_SCRATCH_START(work.pixels);
    PN_SCRATCH_START(work.gathered);
    PN_SCRATCH_START(work.runs);
    bool has_room = true;
    for (size_t first = *row; has_room && first < end; first += BLOCK_ROWS) {
        size_t count = end - first < BLOCK_ROWS ? end - first : BLOCK_ROWS;
        has_room = list_runs(&work, job->points + first, count, job->nearest + first);
        if (has_room) {
            sample_runs(&work);
        }
    }
    has_room = has_room && !work.beams.failed && !work.chosen.failed && !work.lengths.failed;
    PN_SCRATCH_END(work.beams);
    PN_SCRATCH_END(work.chosen);
    PN_SCRATCH_END(work.lengths);
    PN_SCRATCH_END(work.pixels);
    PN_SCRATCH_END(work.gathered);
    PN_SCRATCH_END(work.runs);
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
                                    BLOCK_ROWS / 4, threads);
}
