/* Cells at the default tolerance, and rasters. Both include the spreading from the sites, and are
 * in processor time. Sites are uniform, or near a shore in a large sea. */
#include "divisors.h"
#include "report.h"
#include "timing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { RASTER_SIDE = 1000, PIXELS = RASTER_SIDE * RASTER_SIDE };

typedef struct {
    const char *key, *label;
    size_t sites;
    unsigned kinds;
    bool is_raster;
} workload;

static const workload workloads[] = {
    {"cells-1", "Cells of 1, over preparing", 1, ISLANDS | SEA, false},
    {"cells-40", "Cells of 40, over preparing", 40, ISLANDS | SEA, false},
    {"cells-1k", "Cells of 1,000, over preparing", 1000, ISLANDS | SEA, false},
    {"cells-1k", "Cells of 1,000, over building", 1000, COAST, false},
    {"pixel", "A pixel, 40 sites", 40, COAST | WINDING | ISLANDS | SEA, true},
};

/* The centres of a grid over the region's box, row by row. */
typedef struct {
    pn_point *centres;
    pn_neighbor *nearest;
} raster;

static bool count_points(void *count, const pn_cell *cell) {
    for (const pn_polygon *p = cell->polygons; p < cell->polygons + cell->polygon_count; p++) {
        for (size_t i = 0; i < p->ring_count; i++) {
            *(size_t *)count += p->rings[i].count;
        }
    }
    return true;
}

/* `*count` gets the points that were drawn, or the pixels in the region. */
static pn_status run_once(const pn_index *index, const raster *pixels, size_t *count) {
    pn_cells *cells = NULL;
    pn_status status = pn_cells_create(index, INFINITY, NULL, NULL, &cells);
    *count = 0;
    if (status == PN_OK && pixels->centres) {
        status = pn_cells_sample(cells, pixels->centres, PIXELS, 1, pixels->nearest);
        for (size_t i = 0; i < PIXELS; i++) {
            *count += isnan(pixels->nearest[i].distance) ? 0 : 1;
        }
    } else if (status == PN_OK) {
        status =
            pn_cells_draw(cells, &(pn_cells_options){.take = count_points, .context = count}, NULL);
    }
    pn_cells_destroy(cells);
    return status;
}

static raster raster_over(const shape *outline) {
    raster pixels = {MUST_ALLOCATE(pn_point, PIXELS), MUST_ALLOCATE(pn_neighbor, PIXELS)};
    pn_point step = {(outline->high.x - outline->low.x) / RASTER_SIDE,
                     (outline->high.y - outline->low.y) / RASTER_SIDE};
    for (int i = 0; i < PIXELS; i++) {
        div_t at = div(i, RASTER_SIDE);
        pixels.centres[i] = (pn_point){outline->low.x + (at.rem + 0.5) * step.x,
                                       outline->high.y - (at.quot + 0.5) * step.y};
    }
    return pixels;
}

static pn_status time_row(const report *out, const workload *row, const arena *region,
                          double *seconds, size_t *count) {
    layout spread = region->kind == SEA && region->surface == PN_PLANE ? SHORE : UNIFORM;
    pn_point *sites = arena_points(region, spread, row->sites, &(pn_random){out->seed});
    raster pixels = row->is_raster ? raster_over(&region->outline) : (raster){0};
    pn_index *index = NULL;
    pn_status status = pn_index_create(region->built, NULL, &index);
    for (size_t id = 0; status == PN_OK && id < row->sites; id++) {
        status = pn_index_insert(index, (int64_t)id, sites[id]);
    }
    *seconds = INFINITY;
    for (unsigned round = 0; status == PN_OK && round < out->rounds; round++) {
        double start = processor_seconds();
        status = run_once(index, &pixels, count);
        *seconds = fmin(*seconds, processor_seconds() - start);
    }
    pn_index_destroy(index);
    free(sites);
    free(pixels.centres);
    free(pixels.nearest);
    return status;
}

/* On one thread. Rounds go on for a second at most. */
static double building_seconds(const report *out, const arena *region) {
    pn_region_options options = arena_options(region);
    options.threads = 1;
    double best = INFINITY;
    double first_start = processor_seconds();
    for (unsigned round = 0; round < out->rounds && processor_seconds() < first_start + 1;
         round++) {
        pn_region *built = NULL;
        double start = processor_seconds();
        pn_region_create(region->outline.rings, region->outline.ring_count, &options, &built, NULL);
        best = fmin(best, processor_seconds() - start);
        pn_region_destroy(built);
    }
    return best;
}

static void print_region(report *out, arena *region) {
    double building = NAN;
    for (size_t i = 0; i < sizeof workloads / sizeof *workloads; i++) {
        const workload *row = &workloads[i];
        if (!is_listed(out->rows, row->key) || !(row->kinds & region->kind) ||
            row->sites > out->most_sites) {
            continue;
        }
        pn_status status = arena_open(region, out->seed);
        begin_row(out, row->label);
        text_cell(region->name);
        double seconds = 0;
        size_t count = 0;
        if (end_if_refused(out, status) ||
            end_if_refused(out, time_row(out, row, region, &seconds, &count))) {
            continue;
        }
        if (row->is_raster) {
            double divisor = kd_tree_query_seconds(region, UNIFORM, out->seed, out->rounds);
            printf(" %.3g µs, nanoflann %.3g µs, %.0f%% water |", 1e6 * seconds / PIXELS,
                   1e6 * divisor, 100.0 * (double)count / PIXELS);
            end_with_verdict(out, seconds / PIXELS / divisor, AT_MOST, 3, NAN);
        } else {
            building = isnan(building) ? building_seconds(out, region) : building;
            printf(" %.3g s for %zu points, the region %.3g s |", seconds, count, building);
            end_with_verdict(out, seconds / building, AT_MOST, region->kind == COAST ? 10 : 1, NAN);
        }
    }
}

void print_cells(report *out) {
    begin_table(out, "Cells and rasters",
                "Workload | Region | Detail | Figure | Required | Goal | ");
    bool has_files = false;
    for (size_t i = 0; i < out->arenas.count; i++) {
        arena *region = &out->arenas.items[i];
        has_files = has_files || region->kind == SEA;
        if (is_listed(out->regions, region->name)) {
            print_region(out, region);
        }
        if (region->kind == SEA) {
            arena_close(region);
        }
    }
    if (out->regions ? is_listed(out->regions, "generated") : !has_files) {
        arena sea = arena_sea(out->seed, chosen_vertices(out));
        print_region(out, &sea);
        arena_close(&sea);
    }
}
