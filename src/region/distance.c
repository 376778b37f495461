/* The public calls for distances and paths between two points. Each locates the points, and asks
 * paths/ in a part without holes, or visibility/ in a part with them. */
#include "region/region.h"

#include "base/parallel.h"
#include "base/status.h"

typedef struct {
    pn_located from, to;
    double length;
} located_pair;

static inline pn_status measure(const pn_region *region, located_pair *pair) {
    uint32_t part = pn_region_part(region, pair->from.triangle);
    if (part != pn_region_part(region, pair->to.triangle)) {
        pair->length = INFINITY;
        return PN_OK;
    }
    if (!pn_is_simple(&region->mesh, &region->mesh.parts[part])) {
        return pn_visibility_distance(&region->visibility, pair->from, pair->to, &pair->length);
    }
    pn_source source = pn_source_at(&region->paths, part, pair->from);
    pair->length = pn_source_reach(&source, pair->to).length;
    return PN_OK;
}

/* A point at a pinch lies in several wedges, maybe of different parts, and a path may start or end
 * in any of them. Keeps the pair of wedges with the shortest path. */
static pn_status try_every_wedge(const pn_region *region, located_pair *best) {
    pn_wedges starts;
    pn_wedges ends;
    bool has_starts = pn_wedges_at(region, best->from, &starts);
    pn_status status = pn_wedges_at(region, best->to, &ends) && has_starts ? PN_OK : PN_NO_MEMORY;
    best->length = INFINITY;
    for (size_t start = 0; status == PN_OK && start < starts.count; start++) {
        for (size_t end = 0; status == PN_OK && end < ends.count; end++) {
            located_pair tried = {{best->from.point, starts.triangles[start]},
                                  {best->to.point, ends.triangles[end]},
                                  0};
            status = measure(region, &tried);
            *best = tried.length < best->length ? tried : *best;
        }
    }
    pn_wedges_release(&starts);
    pn_wedges_release(&ends);
    return status;
}

static inline pn_status shorten(const pn_region *region, located_pair *best) {
    if (pn_is_pinch(&region->locator, best->from) || pn_is_pinch(&region->locator, best->to)) {
        return try_every_wedge(region, best);
    }
    return measure(region, best);
}

static pn_status shortest_pair(const pn_region *region, pn_point from, pn_point to,
                               located_pair *best) {
    pn_status status = pn_region_locate(region, from, &best->from);
    status = status == PN_OK ? pn_region_locate(region, to, &best->to) : status;
    return status == PN_OK ? shorten(region, best) : status;
}

pn_status pn_region_measure(const pn_region *region, pn_located from, pn_located to,
                            double *distance) {
    located_pair best = {from, to, 0};
    pn_status status = shorten(region, &best);
    *distance = best.length;
    return status;
}

pn_status pn_region_distance(const pn_region *region, pn_point from, pn_point to,
                             double *distance) {
    if (!region || !distance) {
        return PN_BAD_ARGUMENT;
    }
    located_pair best;
    pn_status status = shortest_pair(region, from, to, &best);
    if (status == PN_OK) {
        *distance = best.length;
    }
    return status;
}

pn_status pn_region_path(const pn_region *region, pn_point from, pn_point to, pn_point *points,
                         size_t capacity, size_t *count) {
    if (!region || !count || (!points && capacity > 0)) {
        return PN_BAD_ARGUMENT;
    }
    *count = 0;
    located_pair best;
    pn_status status = shortest_pair(region, from, to, &best);
    if (status != PN_OK || best.length == INFINITY) {
        return status;
    }
    if (pn_region_has_holes_at(region, best.from.triangle)) {
        status =
            pn_visibility_path(&region->visibility, best.from, best.to, points, capacity, count);
    } else {
        pn_source source =
            pn_source_at(&region->paths, pn_region_part(region, best.from.triangle), best.from);
        *count = pn_source_path(&source, best.to, points, capacity);
    }
    for (size_t index = 0; region->earth.map && index < *count && index < capacity; index++) {
        points[index] = index == 0 ? from
                        : index + 1 == *count
                            ? to
                            : pn_earth_place(&region->earth, &region->locator, points[index]);
    }
    return status;
}

typedef struct {
    const pn_region *region;
    const pn_point *from, *to;
    double *distances;
} pair_batch;

static pn_status measure_rows(void *context, size_t *row, size_t end) {
    const pair_batch *batch = context;
    for (; *row < end; ++*row) {
        pn_status status = pn_region_distance(batch->region, batch->from[*row], batch->to[*row],
                                              &batch->distances[*row]);
        if (status != PN_OK) {
            return status;
        }
    }
    return PN_OK;
}

/* NOLINTBEGIN(readability-non-const-parameter): the batch writes the distances */
pn_status pn_region_distance_many(const pn_region *region, const pn_point *from, const pn_point *to,
                                  size_t count, unsigned threads, double *distances,
                                  pn_error *error) {
    /* NOLINTEND(readability-non-const-parameter) */
    if (!region || (count > 0 && (!from || !to || !distances))) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    pair_batch batch = {region, from, to, distances};
    size_t row = 0;
    const size_t rows_per_thread = 256;
    pn_status status = pn_parallel(measure_rows, &batch, &row, count, rows_per_thread, threads);
    if (status == PN_OK || row >= count) {
        return pn_report(error, status);
    }
    /* Of the row's two points, the first that is not in the region is at fault. */
    return pn_fail_at_point(error, status, row,
                            pn_region_contains(region, from[row]) ? to[row] : from[row]);
}
