/* How fast `polynear nearest` streams CSV, start-up included, and whether its memory grows with the
 * rows. The points are uniform in the region, and the results are read from a pipe and counted.
 *
 *     polynear-bench-stream [REGION.wkt [SITES [QUERIES]]]
 *
 * The region is one ring. As a peer, awk reads the same file and prints one product a row. */
#include "base/random.h"
#include "parse/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static point_array read_ring(const char *path) {
    point_array ring = {0};
    text_reader text = text_open(path);
    text.max_line = SIZE_MAX;
    while (text_next(&text) == TEXT_LINE) {
        for (char *c = text.line.items; *c;) {
            if (!isdigit((unsigned char)*c) && *c != '-') {
                c++;
                continue;
            }
            double x = strtod(c, &c), y = strtod(c, &c);
            PUSH(ring, (pn_point){x, y});
        }
    }
    text_close(&text);
    return ring;
}

static void write_points(const char *path, size_t count, const point_array *ring, uint64_t seed) {
    pn_region *region;
    require(pn_region_create(&(pn_ring){ring->items, ring->count}, 1, NULL, &region, NULL));
    pn_point low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (size_t i = 0; i < ring->count; i++) {
        low = (pn_point){fmin(low.x, ring->items[i].x), fmin(low.y, ring->items[i].y)};
        high = (pn_point){fmax(high.x, ring->items[i].x), fmax(high.y, ring->items[i].y)};
    }
    FILE *file = fopen(path, "w");
    if (!file) {
        fail("cannot write %s", path);
    }
    fputs("id,x,y\n", file);
    pn_random random = {seed};
    for (size_t written = 0; written < count;) {
        pn_point point = {round(1e3 * (low.x + pn_random_unit(&random) * (high.x - low.x))) / 1e3,
                          round(1e3 * (low.y + pn_random_unit(&random) * (high.y - low.y))) / 1e3};
        if (pn_region_contains(region, point)) {
            fprintf(file, "p%zu,%.3f,%.3f\n", ++written, point.x, point.y);
        }
    }
    if (fclose(file) != 0) {
        fail("cannot write %s", path);
    }
    pn_region_destroy(region);
}

/* Runs in a process of its own, so that the peak memory of its children is this command's. */
static bool measure(const char *title, const char *command, size_t rows) {
    fflush(stdout);
    int status = 1;
    pid_t child = fork();
    if (child != 0) {
        return child > 0 && waitpid(child, &status, 0) == child && status == 0;
    }
    double start = seconds_now();
    FILE *results = popen(command, "r"); /* NOLINT(cert-env33-c): our own command */
    size_t lines = 0;
    static char block[1 << 16];
    for (size_t count; results && (count = fread(block, 1, sizeof block, results)) > 0;) {
        for (size_t i = 0; i < count; i++) {
            lines += block[i] == '\n';
        }
    }
    if (!results || pclose(results) != 0 || lines != rows + 1) {
        fail("`%s` gave %zu lines for %zu rows", command, lines, rows);
    }
    double seconds = seconds_now() - start;
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    printf("| %-20s | %9zu | %7.2f | %13.0f | %7.1f |\n", title, rows, seconds,
           (double)rows / seconds, (double)usage.ru_maxrss / 1024);
    fflush(stdout);
    _Exit(0);
}

int main(int count, char **words) {
    const char *region = count > 1 ? words[1] : DATA_FOLDER "/britain.wkt";
    size_t sites = count > 2 ? strtoul(words[2], NULL, 10) : 10000;
    size_t queries = count > 3 ? strtoul(words[3], NULL, 10) : 5000000;
    char *absolute = realpath(region, NULL), folder[] = "/tmp/polynear-bench-XXXXXX";
    point_array ring = read_ring(region);
    if (!absolute || setenv("REGION", absolute, true) || setenv("POLYNEAR", PROGRAM, true) ||
        !mkdtemp(folder) || chdir(folder)) {
        fail("cannot set up a scratch folder");
    }
    write_points("sites.csv", sites, &ring, 1);
    write_points("few.csv", queries / 10, &ring, 2);
    write_points("many.csv", queries, &ring, 3);

#define NEAREST "\"$POLYNEAR\" nearest \"$REGION\" sites.csv "
    printf("Nearest of %zu sites in %s, from CSV to CSV\n\n"
           "| Command              |      Rows | Seconds | Rows a second | Peak MB |\n"
           "|---|--:|--:|--:|--:|\n",
           sites, strrchr(absolute, '/') + 1);
    bool succeeded =
        measure("nearest, two threads", NEAREST "few.csv --threads 2", queries / 10) &&
        measure("nearest, two threads", NEAREST "many.csv --threads 2", queries) &&
        measure("nearest, one thread", NEAREST "many.csv --threads 1", queries) &&
        measure("awk, one product", "awk -F, '{ print $1, $2 * $3 }' many.csv", queries);
    free(absolute);
    free(ring.items);
    return remove("sites.csv") || remove("few.csv") || remove("many.csv") || chdir("/") ||
           remove(folder) || !succeeded;
}
