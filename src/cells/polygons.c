#include "cells/polygons.h"

#include "base/ellipsoid.h"
#include "shores/edges.h"

#include <string.h>

/* ---- Areas ---- */

/* Between the equator and a parallel, for each radian of longitude. */
static double area_below(double latitude) {
    double eccentricity = sqrt(PN_SQUARED_ECCENTRICITY);
    double s = eccentricity * sin(latitude * PN_DEGREE);
    return PN_POLAR_RADIUS * PN_POLAR_RADIUS * (s / (1 - s * s) + atanh(s)) / (2 * eccentricity);
}

/* Green's theorem, with Simpson's rule over each degree of latitude, which is true to 1e-10. */
static double area_on_earth(pn_ring ring) {
    double base = area_below(ring.points[0].y);
    double last = 0;
    double sum = 0;
    for (size_t i = 1; i < ring.count; i++) {
        pn_point from = ring.points[i - 1];
        pn_point to = ring.points[i];
        int halves = 2 + 2 * (int)fabs(to.y - from.y);
        double mean = last;
        for (int j = 1; j <= halves; j++) {
            last = area_below(from.y + (to.y - from.y) * j / halves) - base;
            mean += last * (j == halves ? 1 : 2 + 2 * (j % 2));
        }
        sum += mean / (3 * halves) * (from.x - to.x) * PN_DEGREE;
    }
    return sum;
}

double pn_polygons_area(const pn_polygons *made, bool on_earth) {
    double area = 0;
    for (size_t i = 0; i < made->rings.count; i++) {
        area += (on_earth ? area_on_earth : pn_ring_area)(made->rings.items[i]);
    }
    return area;
}

/* ---- Loops ---- */

/* The lines in the order of their starts. */
typedef struct {
    pn_ring line;
    bool is_used;
    size_t depth; /* for the first from a point: one more than that point's place in the walk */
} outgoing;

typedef struct {
    outgoing *lines;
    size_t count;
    size_t *walk;
} tracing;

static int by_start(const void *a, const void *b) {
    const pn_point *first = ((const outgoing *)a)->line.points;
    const pn_point *second = ((const outgoing *)b)->line.points;
    int order = pn_precedes(*second, *first) - pn_precedes(*first, *second);
    return order ? order : (first > second) - (first < second);
}

/* The first line that starts there, or after. */
static size_t first_from(const tracing *job, pn_point point) {
    size_t low = 0;
    for (size_t high = job->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (pn_precedes(job->lines[middle].line.points[0], point)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool starts_at(const tracing *job, size_t line, pn_point point) {
    return line < job->count && pn_same_point(job->lines[line].line.points[0], point);
}

/* A step there and back has the zone on both sides, or on neither. */
static void cancel_opposites(tracing *job) {
    for (outgoing *each = job->lines; each < job->lines + job->count; each++) {
        const pn_point *ends = each->line.points;
        for (size_t i = first_from(job, ends[1]);
             each->line.count == 2 && !each->is_used && starts_at(job, i, ends[1]); i++) {
            outgoing *other = &job->lines[i];
            if (!other->is_used && other->line.count == 2 &&
                pn_same_point(other->line.points[1], ends[0])) {
                each->is_used = other->is_used = true;
            }
        }
    }
}

/* The one that keeps to the same wedge of the zone: the first clockwise from the way back.
 * SIZE_MAX if there is none. */
static size_t next_line(const tracing *job, size_t first, pn_ring line) {
    pn_point point = line.points[line.count - 1];
    pn_point back = pn_minus(line.points[line.count - 2], point);
    size_t best = SIZE_MAX;
    double least = INFINITY;
    for (size_t i = first; starts_at(job, i, point); i++) {
        pn_point way = pn_minus(job->lines[i].line.points[1], point);
        double angle = atan2(pn_cross(way, back), pn_dot(way, back));
        angle += angle <= 0 ? 2 * PN_PI : 0;
        if (!job->lines[i].is_used && angle < least) {
            least = angle;
            best = i;
        }
    }
    return best;
}

/* Of the lines of the walk from `first` to `end`. Its source is 0 for a shell and 1 for a hole. */
static bool add_loop(tracing *job, size_t first, size_t end, pn_ring_list *loops) {
    size_t start = loops->points.count;
    for (size_t i = first; i < end; i++) {
        pn_ring line = job->lines[job->walk[i]].line;
        size_t skipped = i > first;
        job->lines[first_from(job, line.points[0])].depth = 0;
        if (!PN_RESERVE(loops->points, loops->points.count + line.count)) {
            return false;
        }
        memcpy(loops->points.items + loops->points.count, line.points + skipped,
               (line.count - skipped) * sizeof *line.points);
        loops->points.count += line.count - skipped;
    }
    double area = pn_ring_area((pn_ring){loops->points.items + start, loops->points.count - start});
    loops->points.count = area == 0 ? start : loops->points.count;
    return area == 0 || pn_ring_list_end(loops, area < 0);
}

/* Walks round the zone, and takes off a loop whenever it comes to a point again. */
static bool trace_from(tracing *job, size_t line, pn_ring_list *loops) {
    size_t depth = 0;
    size_t first = first_from(job, job->lines[line].line.points[0]);
    while (line != SIZE_MAX) {
        pn_ring taken = job->lines[line].line;
        job->lines[line].is_used = true;
        job->walk[depth++] = line;
        job->lines[first].depth = depth;
        pn_point end = taken.points[taken.count - 1];
        first = first_from(job, end);
        size_t earlier = starts_at(job, first, end) ? job->lines[first].depth : 0;
        if (earlier > 0 && !add_loop(job, earlier - 1, depth, loops)) {
            return false;
        }
        depth = earlier > 0 ? earlier - 1 : depth;
        line = next_line(job, first, taken);
    }
    while (depth > 0) { /* only lines that do not close leave any */
        job->lines[first_from(job, job->lines[job->walk[--depth]].line.points[0])].depth = 0;
    }
    return true;
}

static bool find_loops(const pn_ring_list *lines, pn_ring_list *loops) {
    size_t count = lines->ends.count;
    tracing job = {PN_ALLOCATE(outgoing, count), count, PN_ALLOCATE(size_t, count)};
    bool has_room = job.lines && job.walk;
    for (size_t i = 0; has_room && i < count; i++) {
        job.lines[i] = (outgoing){.line = pn_ring_list_at(lines, i)};
    }
    if (has_room) {
        qsort(job.lines, count, sizeof *job.lines, by_start);
        cancel_opposites(&job);
    }
    for (size_t i = 0; has_room && i < count; i++) {
        has_room = job.lines[i].is_used || trace_from(&job, i, loops);
    }
    free(job.lines);
    free(job.walk);
    return has_room;
}

/* ---- Holes to their shells ---- */

typedef struct {
    size_t loop;
    size_t shell; /* its number among them; SIZE_MAX for a hole in none */
    bool is_hole;
} member;

/* The smallest of the shells that a ray from the hole crosses an odd number of times. */
static size_t shell_around(const pn_ring_edges *edges, const double *areas, bool *is_around,
                           pn_ring hole) {
    pn_point point = pn_along((pn_segment){hole.points[0], hole.points[1]}, 0.381966);
    pn_box ray = {{edges->bounds.low.x, point.y}, point};
    size_t best = SIZE_MAX;
    for (int round = 0; round < 2; round++) {
        pn_edge_search search = pn_edges_in(edges, ray);
        for (uint32_t at; (at = pn_next_edge(&search)) != PN_NONE;) {
            pn_segment edge = edges->edges.items[at].segment;
            uint32_t shell = edges->edges.items[at].ring;
            bool rises = edge.to.y > point.y;
            double side = pn_cross(pn_minus(edge.to, edge.from), pn_minus(point, edge.from));
            if (round == 0) {
                is_around[shell] ^= rises != (edge.from.y > point.y) && (side < 0) == rises;
            } else if (is_around[shell]) {
                best = best == SIZE_MAX || areas[shell] < areas[best] ? shell : best;
                is_around[shell] = false;
            }
        }
    }
    return best;
}

static bool find_shells(const pn_ring_list *loops, member *members, size_t shell_count) {
    pn_ring *shells = PN_ALLOCATE(pn_ring, shell_count);
    pn_polygon *polygons = PN_ALLOCATE(pn_polygon, shell_count);
    double *areas = PN_ALLOCATE(double, shell_count);
    bool *is_around = PN_ALLOCATE_ZEROED(bool, shell_count);
    pn_ring_edges edges = {0};
    bool has_room = shells && polygons && areas && is_around;
    for (size_t i = 0; has_room && i < loops->ends.count; i++) {
        if (!members[i].is_hole) {
            size_t number = members[i].shell;
            shells[number] = pn_ring_list_at(loops, i);
            polygons[number] = (pn_polygon){&shells[number], 1};
            areas[number] = pn_ring_area(shells[number]);
        }
    }
    has_room = has_room && pn_ring_edges_build(&edges, polygons, shell_count, NULL) == PN_OK;
    for (size_t i = 0; has_room && i < loops->ends.count; i++) {
        if (members[i].is_hole) {
            members[i].shell = shell_around(&edges, areas, is_around, pn_ring_list_at(loops, i));
        }
    }
    pn_ring_edges_free(&edges);
    free(shells);
    free(polygons);
    free(areas);
    free(is_around);
    return has_room;
}

static int by_shell(const void *a, const void *b) {
    const member *first = a;
    const member *second = b;
    if (first->shell != second->shell) {
        return first->shell > second->shell ? 1 : -1;
    }
    return first->is_hole != second->is_hole
               ? first->is_hole - second->is_hole
               : (first->loop > second->loop) - (first->loop < second->loop);
}

bool pn_make_polygons(const pn_ring_list *lines, pn_polygons *made) {
    pn_ring_list *loops = &made->loops;
    loops->points.count = loops->ends.count = made->rings.count = made->polygons.count = 0;
    member *members = find_loops(lines, loops) ? PN_ALLOCATE(member, loops->ends.count) : NULL;
    size_t count = loops->ends.count;
    size_t shell_count = 0;
    for (size_t i = 0; members && i < count; i++) {
        bool is_hole = loops->ends.items[i].source == 1;
        members[i] = (member){i, is_hole ? 0 : shell_count++, is_hole};
    }
    bool has_room =
        members && PN_RESERVE(made->rings, count) && PN_RESERVE(made->polygons, shell_count) &&
        (shell_count < 2 || shell_count == count || find_shells(loops, members, shell_count));
    if (has_room) {
        qsort(members, count, sizeof *members, by_shell);
    }
    for (size_t i = 0; has_room && i < count && members[i].shell < shell_count; i++) {
        pn_ring *ring = &made->rings.items[made->rings.count++];
        *ring = pn_ring_list_at(loops, members[i].loop);
        if (!members[i].is_hole) {
            made->polygons.items[made->polygons.count++] = (pn_polygon){ring, 0};
        }
        made->polygons.items[made->polygons.count - 1].ring_count++;
    }
    free(members);
    return has_room;
}

void pn_polygons_free(pn_polygons *made) {
    free(made->polygons.items);
    free(made->rings.items);
    pn_ring_list_free(&made->loops);
}
