/* How preparing grows with the sea. Each size is prepared once, on every processor, in a process
 * of its own: the peak of a process's memory cannot be reset. */
#include "outline.h"
#include "report.h"
#include "timing.h"
#include "trial.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { SMALLEST = 25000, LARGEST = 2000000, PAIRS = 10000 };

typedef struct {
    pn_status status;
    double processor, wall, distance; /* in seconds */
    double bytes, peak_bytes;
} result;

static double peak_bytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return (double)usage.ru_maxrss;
#else
    return 1024 * (double)usage.ru_maxrss;
#endif
}

static pn_status time_distances(const report *out, const arena *sea, double *seconds) {
    pn_point *ends = arena_points(sea, SHORE, 2 * PAIRS, &(pn_random){out->seed});
    pn_status status = PN_OK;
    size_t done = 0;
    double start = seconds_now();
    for (; done < PAIRS && status == PN_OK && seconds_now() - start < out->seconds; done++) {
        double distance = 0;
        status = pn_region_distance(sea->built, ends[done], ends[PAIRS + done], &distance);
    }
    *seconds = (seconds_now() - start) / (double)done;
    free(ends);
    return status;
}

static result measure(const report *out, arena *sea) {
    double peak_before = peak_bytes();
    double processor_start = processor_seconds();
    double start = seconds_now();
    result figures = {.status = arena_open(sea, out->seed)};
    figures.wall = seconds_now() - start;
    figures.processor = processor_seconds() - processor_start;
    figures.peak_bytes = peak_bytes() - peak_before;
    if (figures.status == PN_OK) {
        figures.bytes = (double)region_bytes(sea);
        figures.status = time_distances(out, sea, &figures.distance);
    }
    return figures;
}

static result measure_apart(const report *out, arena *sea) {
#ifdef __GLIBC__
    malloc_trim(0); /* or the child would reuse freed pages, which the peak already counts */
#endif
    int ends[2];
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0) {
        give_up("preparing", "cannot start a process");
    }
    result figures;
    if (child == 0) {
        figures = measure(out, sea);
        _exit(write(ends[1], &figures, sizeof figures) != sizeof figures);
    }
    close(ends[1]);
    if (read(ends[0], &figures, sizeof figures) != sizeof figures) {
        give_up("preparing", "the process that measured this sea died");
    }
    close(ends[0]);
    waitpid(child, NULL, 0);
    return figures;
}

static void print_size(report *out, size_t size) {
    arena sea = arena_sea(out->seed, size);
    result figures = measure_apart(out, &sea);
    begin_row(out, sea.name);
    count_cell(sea.outline.count);
    count_cell(sea.outline.ring_count - 1);
    if (!end_if_refused(out, figures.status)) {
        double vertices = (double)sea.outline.count;
        number_cell(figures.wall);
        microseconds_cell(figures.wall / vertices);
        microseconds_cell(figures.processor / vertices);
        number_cell(figures.bytes / vertices);
        number_cell(figures.peak_bytes / vertices);
        microseconds_cell(figures.distance);
        end_row();
    }
    arena_close(&sea);
}

void print_preparing(report *out) {
    if (!is_listed(out->rows, "sea") || !is_listed(out->regions, "generated")) {
        return;
    }
    begin_table(out, "Growth of preparing",
                "Region | Vertices | Islands | Wall, s | Wall, µs a vertex | "
                "Processor, µs a vertex | Bytes a vertex | Peak bytes a vertex | Distance, µs");
    size_t largest = out->vertices > 0 ? out->vertices : LARGEST;
    size_t divisor = 1;
    while (largest / (2 * divisor) >= SMALLEST) {
        divisor *= 2;
    }
    for (; divisor > 0; divisor /= 2) {
        print_size(out, largest / divisor);
    }
}
