/* The public call for a matrix of distances. Among holes, sweeps fill it, if it is large enough to
 * pay for them. All other cells are measured pair by pair. */
#include "region/region.h"

#include "base/parallel.h"
#include "base/status.h"
#include "base/tasks.h"
#include "visibility/matrix.h"
#include "visibility/prices.h"

/* The rows or the columns. */
typedef struct {
    pn_located *points;
    bool *may_be_swept; /* by point */
    size_t *swept;      /* the numbers of those that may */
    size_t count, swept_count;
} side;

typedef struct {
    const pn_region *region;
    side sides[2];
    double *distances;
    unsigned threads;
    bool has_swept;
} matrix;

/* On PN_OUTSIDE or PN_BAD_COORDINATE, the side's count is the number of the point at fault. */
static pn_status locate_side(const pn_region *region, const pn_point *points, size_t count,
                             side *located) {
    *located = (side){.points = PN_ALLOCATE(pn_located, count),
                      .may_be_swept = PN_ALLOCATE(bool, count),
                      .swept = PN_ALLOCATE(size_t, count)};
    if (!located->points || !located->may_be_swept || !located->swept) {
        return PN_NO_MEMORY;
    }
    for (; located->count < count; located->count++) {
        pn_located *at = &located->points[located->count];
        pn_status status = pn_region_locate(region, points[located->count], at);
        if (status != PN_OK) {
            return status;
        }
        bool may =
            pn_region_has_holes_at(region, at->triangle) && !pn_is_pinch(&region->locator, *at);
        located->may_be_swept[located->count] = may;
        located->swept[located->swept_count] = located->count;
        located->swept_count += may;
    }
    return PN_OK;
}

static pn_status measure_cells(void *context, size_t *cell, size_t end) {
    const matrix *work = context;
    const side *sides = work->sides;
    size_t row = *cell / sides[1].count;
    size_t column = *cell % sides[1].count;
    for (; *cell < end; ++*cell) {
        if (!work->has_swept || !sides[0].may_be_swept[row] || !sides[1].may_be_swept[column]) {
            /* The rounding may depend on the direction, so the points decide it, and not the
             * sides. */
            pn_located ends[] = {sides[0].points[row], sides[1].points[column]};
            bool turns = pn_precedes(ends[1].point, ends[0].point);
            pn_status status =
                pn_region_measure(work->region, ends[turns], ends[!turns], &work->distances[*cell]);
            if (status != PN_OK) {
                return status;
            }
        }
        column = column + 1 < sides[1].count ? column + 1 : 0;
        row += column == 0;
    }
    return PN_OK;
}

static pn_status measure_up_to(matrix *work, size_t *cell, size_t end) {
    /* A pair among holes is slow, so far fewer of them are worth a thread. */
    const pn_visibility *visibility = &work->region->visibility;
    size_t least = work->has_swept || !visibility->spent ? 1024 : visibility->is_prepared ? 16 : 1;
    return *cell < end ? pn_parallel(measure_cells, work, cell, end, least, work->threads) : PN_OK;
}

/* Without tables, points that lie together are soon measured pair by pair, and others never. So
 * that is tried until it has cost as much as the legs that sweeps need. */
static pn_status try_without_tables(matrix *work, size_t *cell, size_t end) {
    const pn_visibility *visibility = &work->region->visibility;
    uint64_t start = visibility->spent->steps;
    double price = pn_price_of_graph(visibility);
    pn_status status = PN_OK;
    while (status == PN_OK && *cell < end) {
        double spent = (double)(visibility->spent->steps - start);
        /* A few cells show whether the rest would cost far more. */
        if (*cell > 0 && spent > price / 8 &&
            spent / (double)*cell * (double)(end - *cell) > price) {
            break;
        }
        size_t more = 2 + *cell / 4;
        status = measure_up_to(work, cell, end - *cell > more ? *cell + more : end);
    }
    return status;
}

static pn_status sweep(matrix *work) {
    const side *sides = work->sides;
    const pn_matrix_side swept[] = {
        {sides[0].points, sides[0].swept, sides[0].swept_count, sides[1].count},
        {sides[1].points, sides[1].swept, sides[1].swept_count, 1}};
    return pn_visibility_matrix(&work->region->visibility, swept, pn_thread_count(work->threads),
                                work->distances, &work->has_swept);
}

static pn_status fill(matrix *work) {
    const pn_visibility *visibility = &work->region->visibility;
    const side *sides = work->sides;
    size_t cell = 0;
    size_t end = sides[0].count * sides[1].count;
    pn_status status = PN_OK;
    bool sweeps = sides[0].swept_count > 0 && sides[1].swept_count > 0;
    if (sweeps && !visibility->is_prepared) {
        status = try_without_tables(work, &cell, end);
        sweeps = status == PN_OK && cell < end;
        pn_visibility_charge(visibility, sweeps ? (uint64_t)pn_price_of_graph(visibility) : 0);
    } else if (sweeps) {
        sweeps = visibility->hierarchy.spans &&
                 pn_sweeping_pays(visibility, sides[0].swept_count, sides[1].swept_count);
    }
    status = sweeps ? sweep(work) : status;
    return status == PN_OK ? measure_up_to(work, &cell, end) : status;
}

/* NOLINTBEGIN(readability-non-const-parameter): the matrix writes the distances */
pn_status pn_region_distance_matrix(const pn_region *region, const pn_point *from,
                                    size_t from_count, const pn_point *to, size_t to_count,
                                    unsigned threads, double *distances, pn_error *error) {
    /* NOLINTEND(readability-non-const-parameter) */
    if (!region || (from_count > 0 && !from) || (to_count > 0 && !to) ||
        (from_count > 0 && to_count > 0 && (!distances || from_count > SIZE_MAX / to_count))) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    matrix work = {.region = region, .distances = distances, .threads = threads};
    pn_status status = locate_side(region, from, from_count, &work.sides[0]);
    status = status == PN_OK ? locate_side(region, to, to_count, &work.sides[1]) : status;
    status = status == PN_OK ? fill(&work) : status;
    for (side *each = work.sides; each < work.sides + 2; each++) {
        free(each->points);
        free(each->may_be_swept);
        free(each->swept);
    }
    if (status != PN_OUTSIDE && status != PN_BAD_COORDINATE) {
        return pn_report(error, status);
    }
    size_t item = work.sides[0].count + work.sides[1].count;
    return pn_fail_at_point(error, status, item,
                            item < from_count ? from[item] : to[item - from_count]);
}
