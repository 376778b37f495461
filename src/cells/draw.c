/* The public calls that draw cells: borders are found, joined, and handed over zone by zone. */
#include "base/status.h"
#include "base/versioned.h"
#include "cells/divide.h"
#include "cells/estimate.h"
#include "cells/polygons.h"
#include "cells/seam.h"

enum { MOST_LEVELS = 100000 };

/* One side of a chain. */
typedef struct {
    pn_zone zone;
    size_t chain;
    bool is_right;
} chain_side;

typedef struct {
    const pn_cells_options *options;
    const pn_borders *borders;
    pn_ring_list lines, laid;
    pn_polygons made;
} handing;

double pn_cells_tolerance(const pn_region *region, double max_distance) {
    if (!region || !(max_distance >= 0)) {
        return NAN;
    }
    double size = pn_mesh_diagonal(&region->mesh);
    double limit = pn_max(pn_min(size, 2 * max_distance), 1e-6 * size) / 1000;
    double power = pow(10, floor(log10(limit)));
    return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}

/* Some hundred units in the last place of a coordinate, and of the rounding of a long path. */
static double grain_of(const pn_cells *cells) {
    const pn_space *space = &cells->generators.space;
    double rounding =
        cells->region->earth.map ? PN_EQUATOR_RADIUS : sqrt(pn_dot(space->origin, space->origin));
    return pn_max(500 * space->pad, 0x1p-45 * rounding);
}

static int by_zone(const void *a, const void *b) {
    const chain_side *first = a;
    const chain_side *second = b;
    return first->zone != second->zone
               ? (first->zone > second->zone) - (first->zone < second->zone)
               : (first->chain > second->chain) - (first->chain < second->chain);
}

static bool add_line(handing *job, const chain_side *side) {
    const pn_border *chain = &job->borders->chains.items[side->chain];
    const pn_point *points = job->borders->points.items;
    bool has_room = true;
    for (size_t i = chain->first; has_room && i < chain->end; i++) {
        has_room = PN_PUSH(job->lines.points,
                           points[side->is_right ? chain->first + chain->end - 1 - i : i]);
    }
    return has_room && pn_ring_list_end(&job->lines, 0);
}

/* Of the lines that have been added. */
static pn_status hand_over(handing *job, pn_zone zone) {
    const pn_cells *cells = job->borders->map;
    bool on_earth = pn_are_on_earth(job->borders);
    bool is_globe = pn_is_globe(&pn_mesh_of(cells)->chart);
    bool has_area = job->lines.ends.count > 0;
    if ((on_earth && !pn_lay_on_map(&job->lines, job->borders->west, is_globe,
                                    is_globe && !has_area, &job->laid)) ||
        !pn_make_polygons(on_earth ? &job->laid : &job->lines, &job->made)) {
        return PN_NO_MEMORY;
    }
    job->lines.points.count = job->lines.ends.count = 0;
    bool has_site = zone != PN_UNREACHED;
    pn_cell cell = {.size = sizeof cell,
                    .has_site = has_site,
                    .id = has_site ? cells->ids[pn_zone_site(zone)] : -1,
                    .band = has_site ? pn_zone_band(zone) : 0,
                    .polygons = job->made.polygons.items,
                    .polygon_count = job->made.polygons.count,
                    .area = pn_polygons_area(&job->made, on_earth)};
    return cell.polygon_count == 0 || job->options->take(job->options->context, &cell)
               ? PN_OK
               : PN_CANCELLED;
}

static pn_status hand_over_all(const pn_borders *borders, const pn_cells_options *options) {
    const pn_cells *cells = borders->map;
    pn_zone end = isinf(cells->limit) ? PN_OUTSIDE_ZONE : PN_UNREACHED;
    chain_side *sides = PN_ALLOCATE(chain_side, 2 * borders->chains.count);
    if (!sides) {
        return PN_NO_MEMORY;
    }
    size_t count = 0;
    for (size_t i = 0; i < 2 * borders->chains.count; i++) {
        const pn_border *chain = &borders->chains.items[i / 2];
        sides[count] = (chain_side){i % 2 ? chain->right : chain->left, i / 2, i % 2};
        count += sides[count].zone < end;
    }
    qsort(sides, count, sizeof *sides, by_zone);
    handing job = {.options = options, .borders = borders};
    /* A world without a shore may be all one zone. */
    pn_status status = borders->chains.count == 0 && borders->some_zone < end
                           ? hand_over(&job, borders->some_zone)
                           : PN_OK;
    for (size_t i = 0; status == PN_OK && i < count; i++) {
        status = add_line(&job, &sides[i]) ? PN_OK : PN_NO_MEMORY;
        if (status == PN_OK && (i + 1 == count || sides[i + 1].zone != sides[i].zone)) {
            status = hand_over(&job, sides[i].zone);
        }
    }
    free(sides);
    pn_ring_list_free(&job.lines);
    pn_ring_list_free(&job.laid);
    pn_polygons_free(&job.made);
    return status;
}

static pn_status check_options(const pn_cells *cells, const pn_cells_options *options,
                               pn_error *error) {
    double finest = pn_cells_tolerance(cells->region, cells->limit) / 1000;
    if (!(options->tolerance == 0 ||
          (options->tolerance >= 0.999 * finest && isfinite(options->tolerance)))) {
        return pn_fail(error, PN_BAD_ARGUMENT, PN_NO_ITEM, PN_NOWHERE,
                       "the tolerance must be at least %.3g here, not %.3g", finest,
                       options->tolerance);
    }
    if (options->level_count > MOST_LEVELS) {
        return pn_fail(error, PN_TOO_LARGE, PN_NO_ITEM, PN_NOWHERE, "there are over %d bands",
                       MOST_LEVELS);
    }
    for (size_t i = 0; i < options->level_count; i++) {
        double level = options->levels[i];
        if (!(level > (i ? options->levels[i - 1] : 0) && level < cells->limit)) {
            return pn_fail(error, PN_BAD_ARGUMENT, i, PN_NOWHERE,
                           "the distances of bands must rise from above 0, and %.15g does not",
                           level);
        }
    }
    return PN_OK;
}

pn_status pn_cells_draw(const pn_cells *cells, const pn_cells_options *options, pn_error *error) {
    pn_cells_options chosen = {0};
    if (!cells || !pn_read_options(&chosen, sizeof chosen, PN_FIRST_CELLS_OPTIONS_SIZE, options) ||
        !chosen.take || (chosen.level_count > 0 && !chosen.levels)) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    pn_status status = check_options(cells, &chosen, error);
    if (status != PN_OK) {
        return status;
    }
    pn_bands bands = {chosen.levels, chosen.level_count, cells->limit, grain_of(cells)};
    double tolerance =
        chosen.tolerance > 0 ? chosen.tolerance : pn_cells_tolerance(cells->region, cells->limit);
    pn_borders borders = pn_borders_start(cells, pn_max(tolerance, 16 * bands.grain), bands.grain);
    pn_phase whole = {chosen.progress, chosen.context, 0, 1};
    pn_phase dividing = pn_phase_part(&whole, 0, 0.9);
    /* The faces make two to five times as many edges as the arcs need. */
    status = 2 * pn_estimate_edges(cells, &bands, tolerance) > PN_MOST_STEPS ? PN_TOO_LARGE
                                                                             : borders.status;
    status = status == PN_OK ? pn_divide(&bands, &borders, &dividing) : status;
    if (status == PN_OK) {
        pn_join_borders(&borders);
        status = borders.status == PN_OK ? pn_phase_report(&whole, 1) : borders.status;
    }
    status = status == PN_OK ? hand_over_all(&borders, &chosen) : status;
    pn_borders_free(&borders);
    return status == PN_TOO_LARGE ? pn_fail(error, status, PN_NO_ITEM, PN_NOWHERE,
                                            "the cells would have over 50 million edges; take a "
                                            "larger tolerance or fewer bands")
                                  : pn_report(error, status);
}
