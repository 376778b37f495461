/* `polynear voronoi`: the region divided among the sites, as polygons or as a raster. */
#include "commands/commands.h"
#include "gis/assemble.h"
#include "gis/census.h"
#include "gis/frame.h"
#include "gis/mend.h"
#include "gis/sites.h"
#include "write/raster.h"
#include "write/table.h"

static const svg_style unreached_style = {"no site within reach", "#ddd", "#51606b", 0.5, 0, false};

/* There is a row for each site and band, also where that has no water. */
typedef struct {
    const settings *given;
    const point_list *sites;
    double *distances; /* of --max-distance */
    size_t band_count, rows_done;
    column columns[5];
    table results;
    shape figure;
    size_t without_cell, mended;
    bool has_cell; /* the site of the last row, in any band so far */
} listing;

static void add_row(listing *job, const char *name, size_t band, double area, double moved) {
    cell cells[COUNT_OF(job->columns)] = {TEXT_CELL(name)};
    size_t count = 1;
    if (job->band_count > 1) {
        cells[count++] = NUMBER_CELL(band > 0 ? job->distances[band - 1] : 0);
        cells[count++] = NUMBER_CELL(job->distances[band]);
    }
    cells[count++] = NUMBER_CELL(area);
    cells[count] = NUMBER_CELL(moved);
    job->results.map.depth = job->band_count > 1 ? (double)band / (double)(job->band_count - 1) : 0;
    job->results.map.is_next_band = band > 0 && job->has_cell;
    table_add(&job->results, cells, &job->figure);
    shape_reset(&job->figure, SHAPE_POLYGONS);
}

static void add_site_row(listing *job, double area) {
    size_t site = job->rows_done / job->band_count, band = job->rows_done++ % job->band_count;
    const point_row *row = &job->sites->rows.items[site];
    add_row(job, point_name(job->sites, site), band, area, row->moved);
    job->has_cell = area > 0 || (band > 0 && job->has_cell);
    job->without_cell += band + 1 == job->band_count && !job->has_cell && !row->skipped;
}

static void add_empty_rows(listing *job, size_t end) {
    while (job->rows_done < end) {
        add_site_row(job, 0);
    }
}

static bool take_cell(void *context, const pn_cell *found) {
    listing *job = context;
    size_t site = found->has_site ? (size_t)found->id : job->sites->rows.count;
    add_empty_rows(job, site * job->band_count + found->band);
    job->figure.kind = SHAPE_POLYGONS;
    for (const pn_polygon *p = found->polygons; p < found->polygons + found->polygon_count; p++) {
        for (size_t i = 0; i < p->ring_count; i++) {
            shape_add_ring(&job->figure, p->rings[i], i > 0);
        }
    }
    job->mended += mend_rounding("a cell", &job->figure);
    if (found->has_site) {
        add_site_row(job, found->area);
        progress_show("Writing the cells", (double)site / (double)job->sites->rows.count, 0);
        return true;
    }
    note("some of the region reaches no site; it is in a last row without one");
    if (job->results.kind == FORMAT_SVG) {
        svg_shape(&job->results.map, &job->figure, &unreached_style, NULL);
    } else {
        add_row(job, NULL, 0, found->area, NAN);
    }
    return true;
}

static bool show_drawing(void *context, double fraction) {
    (void)context;
    progress_show("Drawing the cells", fraction, 0);
    return true;
}

static void open_listing(listing *job, format kind, const water *lake) {
    size_t count = 0;
    job->distances = settings_distances(job->given, &job->band_count);
    job->band_count += job->band_count == 0;
    job->columns[count++] = (column){"site", COLUMN_TEXT};
    if (job->band_count > 1) {
        job->columns[count++] = (column){"min_distance", COLUMN_REAL};
        job->columns[count++] = (column){"max_distance", COLUMN_REAL};
    }
    job->columns[count++] = (column){"area", COLUMN_REAL};
    job->columns[count] = (column){"site_moved", COLUMN_REAL};
    table_layout layout = {"voronoi",      "Cells of the nearest site by the shortest path",
                           job->columns,   count + (job->given->snap >= 0),
                           SHAPE_POLYGONS, NULL};
    table_open(&job->results, job->given->output, kind, layout, lake);
    if (kind == FORMAT_SVG && job->distances) {
        svg_shape(&job->results.map, &lake->rings, &unreached_style, NULL);
    }
}

static void write_cells(format kind, const water *lake, const point_list *sites,
                        const pn_cells *cells, double tolerance) {
    listing job = {.given = lake->given, .sites = sites};
    open_listing(&job, kind, lake);
    pn_cells_options options = {sizeof options, tolerance, job.distances, job.band_count - 1,
                                show_drawing,   take_cell, &job};
    pn_error error;
    if (pn_cells_draw(cells, &options, &error) != PN_OK) {
        fail("%s", error.message);
    }
    shape_reset(&job.figure, SHAPE_POLYGONS);
    add_empty_rows(&job, sites->rows.count * job.band_count);
    table_draw_points(&job.results, sites, &svg_site, true);
    table_finish(&job.results);
    if (job.without_cell && job.given->max_distance > 0) {
        note("%zu site%s the place of an earlier one, and so no cell", job.without_cell,
             job.without_cell == 1 ? " has" : "s have");
    }
    if (job.mended) {
        note("mended %zu cell%s in which rounding made edges cross", job.mended,
             plural(job.mended));
    }
    note("tolerance %g%s: no point of a cell is nearer to another site by more than that",
         tolerance, lake->coords.crs ? " m" : "");
    shape_free(&job.figure);
    free(job.distances);
}

/* A raster covers the whole region, however short the reach. */
static double choose_tolerance(const water *lake, format kind) {
    const settings *given = lake->given;
    double usual =
        pn_cells_tolerance(lake->region, kind == FORMAT_GEOTIFF ? INFINITY : given->max_distance);
    if (given->tolerance > 0 && given->tolerance < 0.999 * usual / 1000) {
        fail_usage("--tolerance must be at least %.3g here, a thousandth of the default",
                   usual / 1000);
    }
    return given->tolerance > 0 ? given->tolerance : usual;
}

/* The default frame around land must not cut a site's reach off. */
static void make_room_for_reach(water *lake, point_list *sites) {
    const point_row *rows = sites->rows.items;
    if (lake->land.parts.count == 0 || isinf(lake->given->max_distance)) {
        return;
    }
    for (size_t i = 0; i < sites->rows.count; i++) {
        if (!rows[i].skipped) {
            frame_take_in_reach(lake, rows[i].point, lake->given->max_distance);
        }
    }
    frame_make_room(lake, NULL, 0);
    water_release_former(lake);
    point_list_resettle(sites, lake);
}

static int divide(const settings *given) {
    format kind = format_chosen(given, true);
    if (kind == FORMAT_GEOTIFF && given->distances && strchr(given->distances, ',')) {
        fail_usage("a raster has the distances themselves; give --max-distance one number");
    }
    water lake = water_open(given);
    point_file file;
    points_open(&file, given->files[1], AS_SITES, &lake);
    points_check_flags(file.source.found, given);
    site_set sites = sites_read(&file);
    make_room_for_reach(&lake, &sites.list);
    double tolerance = choose_tolerance(&lake, kind);
    raster_grid pixels = kind == FORMAT_GEOTIFF ? raster_over(&lake, tolerance) : (raster_grid){0};
    if (kind == FORMAT_GEOTIFF && file.source.count > 1 << 24) { /* what a float holds exactly */
        fail("a GeoTIFF can number at most 16,777,216 sites");
    }

    static char task[] = "Spreading from the sites";
    pn_index *index = sites_index(&sites, &lake, PN_ENGINE_SEARCH);
    pn_cells *cells = NULL;
    require(pn_cells_create(index, given->max_distance, progress_of_task, task, &cells));
    if (kind == FORMAT_GEOTIFF) {
        write_raster(&lake, &sites.list, cells, pixels);
    } else {
        write_cells(kind, &lake, &sites.list, cells, tolerance);
    }
    census counted = {0};
    census_add(&counted, &lake, &sites.list);
    census_report(&counted, &lake);
    pn_cells_destroy(cells);
    pn_index_destroy(index);
    sites_free(&sites);
    water_close(&lake);
    return 0;
}

const command voronoi_command = {
    .name = "voronoi",
    .summary = "divide the region into cells, bands or a raster by the nearest site",
    .files = "REGION SITES",
    .min_files = 2,
    .max_files = 2,
    .options = "output max-distance tolerance threads " REGION_OPTIONS " " POINT_OPTIONS,
    .description =
        "Writes site,area and a polygon for each site: the part of REGION that is nearest to it\n"
        "by the shortest path. The cells cover the region without gaps or overlaps. No point\n"
        "of a cell is nearer to another site by more than the tolerance, which is about a\n"
        "thousandth of the region's size unless given. -o takes .csv, .geojson, .gpkg or .svg,\n"
        "or .tif for a raster of the site's row number (band 1) and its distance (band 2).\n"
        "--max-distance D ends each cell at D, and a list such as 1000,2000,5000 gives bands.\n",
    .examples = "  polynear voronoi lake.shp receivers.csv -o cells.gpkg\n"
                "  polynear voronoi --max-distance 1000,5000 lake.shp receivers.csv -o reach.svg\n"
                "  polynear voronoi --tolerance 25 lake.shp receivers.csv -o nearest.tif\n",
    .run = divide,
};
