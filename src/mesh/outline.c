#include "mesh/outline.h"

#include "base/memory.h"
#include "base/predicates.h"
#include "base/random.h"
#include "base/status.h"
#include "mesh/mesh.h"

#include <string.h>

static pn_status count_points(const pn_ring *rings, size_t ring_count, size_t *total,
                              pn_error *error) {
    if (ring_count == 0) {
        return pn_fail(error, PN_BAD_REGION, PN_NO_ITEM, PN_NOWHERE, "the region has no rings");
    }
    if (!rings) {
        return pn_fail(error, PN_BAD_ARGUMENT, PN_NO_ITEM, PN_NOWHERE, "the rings are null");
    }
    for (size_t ring = 0; ring < ring_count; ring++) {
        if (!rings[ring].points && rings[ring].count > 0) {
            return pn_fail(error, PN_BAD_ARGUMENT, ring, PN_NOWHERE,
                           "the points of ring %zu are null", ring);
        }
        if (rings[ring].count > PN_MAX_VERTICES - *total) {
            return pn_fail(error, PN_TOO_LARGE, ring, PN_NOWHERE,
                           "ring %zu takes the region past the limit of %u vertices", ring,
                           PN_MAX_VERTICES);
        }
        *total += rings[ring].count;
    }
    return PN_OK;
}

static pn_status check_coordinates(pn_ring given, size_t ring, pn_error *error) {
    for (size_t i = 0; i < given.count; i++) {
        pn_point point = given.points[i];
        if (pn_point_in_range(point)) {
            continue;
        }
        if (!isfinite(point.x) || !isfinite(point.y)) {
            return pn_fail(error, PN_BAD_COORDINATE, ring, point,
                           "vertex %zu of ring %zu is NaN or infinite: " PN_POINT_FORMAT, i, ring,
                           point.x, point.y);
        }
        return pn_fail(error, PN_BAD_COORDINATE, ring, point,
                       "vertex %zu of ring %zu is out of range: " PN_POINT_FORMAT
                       "; a coordinate must be 0 or of a size from %g to %g",
                       i, ring, point.x, point.y, PN_MIN_COORDINATE, PN_MAX_COORDINATE);
    }
    return PN_OK;
}

static size_t copy_without_repeats(pn_ring given, pn_point *points) {
    size_t count = 0;
    for (size_t i = 0; i < given.count; i++) {
        if (count == 0 || !pn_same_point(given.points[i], points[count - 1])) {
            /* Adding zero turns -0 into 0, so that equal points have equal bits. */
            points[count++] = (pn_point){given.points[i].x + 0.0, given.points[i].y + 0.0};
        }
    }
    return count > 1 && pn_same_point(points[0], points[count - 1]) ? count - 1 : count;
}

/* Keeps the points where the ring turns. `spike` gets one where it doubles back, if any. */
static size_t keep_turns(pn_point *points, size_t count, pn_point *spike) {
    pn_point first = points[0];
    pn_point before = points[count - 1];
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        pn_point here = points[i];
        pn_point after = i + 1 < count ? points[i + 1] : first;
        if (pn_orient(before, here, after) != 0) {
            points[kept++] = here;
        } else if (pn_precedes(before, here) != pn_precedes(here, after)) {
            /* Along one line, pn_precedes is the order of the points, and here it reverses. */
            *spike = here;
        }
        before = here;
    }
    return kept;
}

/* Until share_vertices, each ring vertex has a point of its own. */
static pn_status add_ring(pn_outline *outline, pn_ring given, size_t ring, pn_error *error) {
    pn_status status = check_coordinates(given, ring, error);
    if (status != PN_OK) {
        return status;
    }
    uint32_t first = outline->ring_vertex_count;
    pn_point *points = outline->points + first;
    size_t count = copy_without_repeats(given, points);
    if (count == 0) {
        return pn_fail(error, PN_BAD_REGION, ring, PN_NOWHERE,
                       "ring %zu has too few vertices: it is empty", ring);
    }
    pn_point start = points[0];
    if (count < 3) {
        return pn_fail(error, PN_BAD_REGION, ring, start,
                       "ring %zu has too few vertices: it needs 3 distinct ones and has %zu, "
                       "starting at " PN_POINT_FORMAT,
                       ring, count, start.x, start.y);
    }
    pn_point spike = PN_NOWHERE;
    count = keep_turns(points, count, &spike);
    if (count == 0) {
        return pn_fail(
            error, PN_BAD_REGION, ring, start,
            "ring %zu has no area: its vertices lie on one line through " PN_POINT_FORMAT, ring,
            start.x, start.y);
    }
    if (!isnan(spike.x)) {
        return pn_fail(error, PN_BAD_REGION, ring, spike,
                       "ring %zu has a spike: it doubles back on itself at " PN_POINT_FORMAT, ring,
                       spike.x, spike.y);
    }
    uint32_t end = first + (uint32_t)count;
    for (uint32_t index = first; index < end; index++) {
        uint32_t next = index + 1 < end ? index + 1 : first;
        outline->ring_vertices[index] = (pn_ring_vertex){index, next, (uint32_t)ring};
    }
    outline->ring_vertex_count = end;
    return PN_OK;
}

static uint64_t hash_point(pn_point point) {
    uint64_t bits[2];
    memcpy(bits, &point, sizeof bits);
    return pn_scramble(pn_scramble(bits[0]) + bits[1]);
}

/* Merges equal points through a hash table with linear probing, at most a third full. The distinct
 * points move to the front in place: none is written ahead of the one being read. */
uint32_t pn_number_points(pn_point *points, uint32_t count, uint32_t *numbers) {
    size_t size = 8;
    while (size < 3 * (size_t)count) {
        size *= 2;
    }
    uint32_t *table = PN_ALLOCATE(uint32_t, size);
    if (!table) {
        return PN_NONE;
    }
    memset(table, 0xff, size * sizeof *table);
    uint32_t distinct = 0;
    for (uint32_t index = 0; index < count; index++) {
        pn_point point = points[index];
        size_t slot = (size_t)hash_point(point) & (size - 1);
        while (table[slot] != PN_NONE && !pn_same_point(points[table[slot]], point)) {
            slot = (slot + 1) & (size - 1);
        }
        if (table[slot] == PN_NONE) {
            table[slot] = distinct;
            points[distinct++] = point;
        }
        numbers[index] = table[slot];
    }
    free(table);
    return distinct;
}

static pn_status share_vertices(pn_outline *outline) {
    uint32_t count = outline->ring_vertex_count;
    uint32_t *numbers = PN_ALLOCATE(uint32_t, count);
    uint32_t distinct = numbers ? pn_number_points(outline->points, count, numbers) : PN_NONE;
    for (uint32_t index = 0; distinct != PN_NONE && index < count; index++) {
        outline->ring_vertices[index].vertex = numbers[index];
    }
    free(numbers);
    outline->point_count = distinct;
    return distinct != PN_NONE ? PN_OK : PN_NO_MEMORY;
}

pn_status pn_outline_build(pn_outline *outline, const pn_ring *rings, size_t ring_count,
                           pn_error *error) {
    *outline = (pn_outline){0};
    size_t total = 0;
    pn_status status = count_points(rings, ring_count, &total, error);
    if (status != PN_OK) {
        return status;
    }
    outline->points = PN_ALLOCATE(pn_point, total);
    outline->ring_vertices = PN_ALLOCATE(pn_ring_vertex, total);
    if (!outline->points || !outline->ring_vertices) {
        return PN_NO_MEMORY;
    }
    for (size_t ring = 0; ring < ring_count && status == PN_OK; ring++) {
        status = add_ring(outline, rings[ring], ring, error);
    }
    return status == PN_OK ? share_vertices(outline) : status;
}

void pn_outline_free(pn_outline *outline) {
    free(outline->points);
    free(outline->ring_vertices);
    *outline = (pn_outline){0};
}
