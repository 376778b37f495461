/* Full-resolution seas, with all points near a shore, and the hall of pillars and the world,
 * with uniform ones.
 * A round with sites starts from a new index, so its load and all that the queries build count. */
#include "divisors.h"
#include "report.h"
#include "timing.h"
#include "trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SITES = 100, MATRIX_SIDE = 1000, MOST_OPERATIONS = 100000 };

typedef struct {
    const pn_region *region;
    pn_point *from, *to; /* MOST_OPERATIONS of each; the sites start at the last of `to` */
    pn_point *path;      /* with room for any */
    size_t path_capacity;
    pn_index *index;
} voyage;

typedef struct {
    const char *key, *label;
    pn_status (*operate)(voyage *work, size_t step); /* NULL for the matrix */
    size_t operations;
    bool has_sites;
} workload;

typedef struct {
    pn_status status;
    size_t operations;
    double seconds; /* for each */
} round_result;

/* ---- Operations ----------------------------------------------------------------------------- */

static pn_status ask_distance(voyage *work, size_t step) {
    double distance = 0;
    return pn_region_distance(work->region, work->from[step], work->to[step], &distance);
}

static pn_status ask_path(voyage *work, size_t step) {
    size_t count = 0;
    return pn_region_path(work->region, work->from[step], work->to[step], work->path,
                          work->path_capacity, &count);
}

static pn_status ask_neighbors(const voyage *work, size_t step, size_t k) {
    pn_neighbor neighbors[MOST_NEIGHBORS];
    size_t found = 0;
    return pn_index_nearest(work->index, work->from[step], k, neighbors, &found);
}

static pn_status ask_nearest(voyage *work, size_t step) { return ask_neighbors(work, step, 1); }
static pn_status ask_five(voyage *work, size_t step) { return ask_neighbors(work, step, 5); }

static pn_status move_and_ask(voyage *work, size_t step) {
    int64_t id = (int64_t)(pn_scramble(step) % SITES);
    pn_status status = pn_index_move(work->index, id, work->to[step]);
    return status == PN_OK ? ask_nearest(work, step) : status;
}

static const workload workloads[] = {
    {"distance", "Two-point distance", ask_distance, 10000, false},
    {"path", "Path", ask_path, 10000, false},
    {"matrix", "One cell of a matrix", NULL, 0, false},
    {"100", "Nearest of 100", ask_nearest, MOST_OPERATIONS, true},
    {"five", "5 nearest of 100", ask_five, 10000, true},
    {"move", "Move, then a query", move_and_ask, 10000, true},
};

/* ---- Rounds --------------------------------------------------------------------------------- */

static pn_status load_sites(const report *out, voyage *work) {
    pn_update sites[SITES];
    for (size_t id = 0; id < SITES; id++) {
        sites[id] = (pn_update){PN_INSERT, (int64_t)id, work->to[MOST_OPERATIONS - 1 - id]};
    }
    pn_index_options options = pn_index_defaults();
    options.engine = chosen_engine(out);
    pn_status status = pn_index_create(work->region, &options, &work->index);
    return status == PN_OK ? pn_index_update(work->index, sites, SITES, NULL) : status;
}

static round_result run_operations(const report *out, const workload *row, voyage *work) {
    double start = seconds_now();
    round_result round = {.status = row->has_sites ? load_sites(out, work) : PN_OK};
    while (round.status == PN_OK && round.operations < row->operations &&
           (round.operations % 50 != 0 || seconds_now() - start < out->seconds)) {
        round.status = row->operate(work, round.operations++);
    }
    round.seconds = (seconds_now() - start) / (double)round.operations;
    pn_index_destroy(work->index);
    work->index = NULL;
    return round;
}

/* One call cannot be cut short, so smaller matrices show first whether there is time for it. */
static round_result run_matrix(const report *out, const voyage *work) {
    static const size_t sides[] = {10, 30, 100, 300, MATRIX_SIDE};
    double *distances = MUST_ALLOCATE(double, MATRIX_SIDE *MATRIX_SIDE);
    round_result round = {0};
    for (size_t i = 0; i < sizeof sides / sizeof *sides && round.status == PN_OK; i++) {
        size_t side = sides[i];
        /* A large matrix takes about the same time for each row, however long that is. */
        if (i > 0 && round.seconds * (double)(sides[i - 1] * side) > out->seconds) {
            break;
        }
        double start = seconds_now();
        round.status = pn_region_distance_matrix(work->region, work->from, side, work->to, side, 1,
                                                 distances, NULL);
        round.operations = side * side;
        round.seconds = (seconds_now() - start) / (double)round.operations;
    }
    free(distances);
    return round;
}

/* ---- Rows ----------------------------------------------------------------------------------- */

static bool begin_if_chosen(report *out, const char *key, const char *label, const arena *sea) {
    if (!is_listed(out->rows, key)) {
        return false;
    }
    begin_row(out, label);
    text_cell(sea->name);
    return true;
}

static void end_with_figure(double figure) {
    number_cell(figure);
    end_row();
}

static void print_workload(report *out, const workload *row, const arena *sea, layout spread,
                           voyage *work) {
    if (!begin_if_chosen(out, row->key, row->label, sea)) {
        return;
    }
    round_result best = {.seconds = INFINITY};
    double start = seconds_now();
    for (unsigned done = 0; has_another_round(out, done, start); done++) {
        round_result round = row->operate ? run_operations(out, row, work) : run_matrix(out, work);
        if (end_if_refused(out, round.status)) {
            return;
        }
        best = round.seconds < best.seconds ? round : best;
    }
    double divisor = kd_tree_query_seconds(sea, spread, out->seed, out->rounds);
    count_cell(best.operations);
    printf(" %.4g µs, nanoflann %.3g µs |", 1e6 * best.seconds, 1e6 * divisor);
    end_with_figure(best.seconds / divisor);
}

/* The other rows use the region that this builds. Unless it is timed, it gets every processor. */
static bool prepare(report *out, arena *sea, double *seconds) {
    bool is_timed = is_listed(out->rows, "prepare") || is_listed(out->rows, "open");
    pn_region_options options = arena_options(sea);
    options.threads = is_timed ? 1 : 0;
    double start = processor_seconds();
    pn_status status =
        pn_region_create(sea->outline.rings, sea->outline.ring_count, &options, &sea->built, NULL);
    *seconds = processor_seconds() - start;
    if (!is_timed && status == PN_OK) {
        return true;
    }
    begin_row(out, "Preparing, over CGAL");
    text_cell(sea->name);
    if (end_if_refused(out, status)) {
        return false;
    }
    double divisor = cgal_seconds(&sea->outline, out->rounds);
    count_cell(1);
    printf(" %.3g s, CGAL %.3g s, in processor time |", *seconds, divisor);
    end_with_figure(*seconds / divisor);
    return true;
}

static bool write_file(void *file, const void *bytes, size_t count) {
    return fwrite(bytes, 1, count, file) == count;
}

static size_t read_file(void *file, void *bytes, size_t count) {
    size_t got = fread(bytes, 1, count, file);
    return ferror(file) ? SIZE_MAX : got;
}

static pn_status time_opening(const report *out, FILE *file, double *best) {
    pn_region_options options = pn_region_defaults();
    options.threads = 1;
    pn_status status = PN_OK;
    double row_start = seconds_now();
    for (unsigned done = 0; status == PN_OK && has_another_round(out, done, row_start); done++) {
        rewind(file);
        pn_region *region = NULL;
        double start = processor_seconds();
        status = pn_region_load(read_file, file, &options, &region, NULL);
        *best = fmin(*best, processor_seconds() - start);
        pn_region_destroy(region);
    }
    return status;
}

/* The file was just written, so it comes from the system's cache and not from the disk. */
static void print_opening(report *out, const arena *sea, double preparing) {
    if (!begin_if_chosen(out, "open", "Open, over preparing", sea)) {
        return;
    }
    FILE *file = tmpfile();
    if (!file) {
        end_if_refused(out, PN_IO_FAILED);
        return;
    }
    pn_region_source source = {
        .size = sizeof source, .rings = sea->outline.rings, .ring_count = sea->outline.ring_count};
    double best = INFINITY;
    if (!end_if_refused(out, pn_region_save(sea->built, &source, write_file, file, NULL)) &&
        !end_if_refused(out, time_opening(out, file, &best))) {
        count_cell(1);
        printf(" %.3g s for %.0f MB, in processor time |", best, 1e-6 * (double)ftell(file));
        end_with_figure(best / preparing);
    }
    fclose(file);
}

static void print_bytes(report *out, const arena *sea) {
    if (begin_if_chosen(out, "bytes", "Bytes per vertex", sea)) {
        printf(" %9s | %zu vertices, %zu rings |", "", sea->outline.count, sea->outline.ring_count);
        end_with_figure((double)region_bytes(sea) / (double)sea->outline.count);
    }
}

/* It closes the arena, because several prepared seas together may not fit in memory. */
static void print_sea(report *out, arena *sea, layout spread) {
    double preparing = 0;
    if (prepare(out, sea, &preparing)) {
        print_bytes(out, sea);
        print_opening(out, sea, preparing);
        pn_random random = {out->seed};
        voyage work = {.region = sea->built, .path_capacity = sea->outline.count + 2};
        work.from = arena_points(sea, spread, MOST_OPERATIONS, &random);
        work.to = arena_points(sea, spread, MOST_OPERATIONS, &random);
        work.path = MUST_ALLOCATE(pn_point, work.path_capacity);
        for (size_t i = 0; i < sizeof workloads / sizeof *workloads; i++) {
            print_workload(out, &workloads[i], sea, spread, &work);
        }
        free(work.from);
        free(work.to);
        free(work.path);
    }
    arena_close(sea);
}

static bool has_chosen_row(const report *out) {
    bool found = is_listed(out->rows, "prepare") || is_listed(out->rows, "bytes") ||
                 is_listed(out->rows, "open");
    for (size_t i = 0; i < sizeof workloads / sizeof *workloads; i++) {
        found = found || is_listed(out->rows, workloads[i].key);
    }
    return found;
}

void print_seas(report *out) {
    if (!has_chosen_row(out)) {
        return;
    }
    begin_table(out, "Large seas", "Workload | Region | Operations | Detail | Figure");
    bool has_files = false;
    for (size_t i = 0; i < out->arenas.count; i++) {
        arena *sea = &out->arenas.items[i];
        has_files = has_files || sea->kind == SEA;
        if (sea->kind == SEA && is_listed(out->regions, sea->name)) {
            print_sea(out, sea, sea->surface == PN_EARTH && !out->is_on_earth ? UNIFORM : SHORE);
        }
    }
    if (out->regions ? is_listed(out->regions, "generated") : !has_files) {
        arena sea = arena_sea(out->seed, chosen_vertices(out));
        print_sea(out, &sea, SHORE);
    }
    if (is_listed(out->regions, "hall")) {
        arena hall = arena_hall();
        print_sea(out, &hall, UNIFORM);
    }
}
