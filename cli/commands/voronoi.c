/* `polynear voronoi`: the region divided among the sites, as polygons or as a raster. */
#include "base/number.h"
#include "commands/commands.h"
#include "gis/assemble.h"
#include "gis/census.h"
#include "voronoi/cells.h"
#include "voronoi/ground.h"
#include "voronoi/raster.h"
#include "write/table.h"

static const column columns[] = {
    {"site", COLUMN_TEXT}, {"area", COLUMN_REAL}, {"site_moved", COLUMN_REAL}};

static const svg_style unreached_style = {"no site within reach", "#ddd", "#51606b", 0.5, 0, false};

/* A round number near a thousandth of the region's size, unless one is given. */
static double choose_tolerance(const settings *given, const water *lake) {
    double size = lake->size;
    if (given->tolerance == 0) {
        return round_number_below(size / 1000);
    }
    if (given->tolerance < 1e-6 * size) {
        fail_usage("--tolerance must be at least %.3g, a millionth of the region's size",
                   1.005e-6 * size);
    }
    return given->tolerance;
}

static void write_cells(const settings *given, format kind, water *lake, const point_list *sites,
                        const pn_index *index) {
    double tolerance = choose_tolerance(given, lake);
    table results;
    table_layout layout = {"voronoi",      "Cells of the nearest site by the shortest path",
                           columns,        given->snap >= 0 ? 3 : 2,
                           SHAPE_POLYGONS, NULL};
    table_open(&results, given->output, kind, layout, lake);
    /* The cutting cannot stop for preparation. It probes about four places for each vertex. */
    water_prepare_for(lake, (pn_workload){.queries = 4 * lake->rings.points.count + 1000,
                                          .sites = pn_index_count(index)});
    shape *cells = voronoi_cells(lake, sites, index, tolerance);
    size_t count = sites->rows.count, without_cell = 0;
    for (size_t i = 0; i < count; i++) {
        without_cell += cells[i].parts.count == 0 && !sites->rows.items[i].skipped;
        table_add(&results,
                  (cell[]){TEXT_CELL(point_name(sites, i)),
                           NUMBER_CELL(ground_area(lake->coords.surface, &cells[i])),
                           NUMBER_CELL(sites->rows.items[i].moved)},
                  &cells[i]);
        shape_free(&cells[i]);
    }
    shape *unreached = &cells[count];
    if (unreached->parts.count) {
        note("some of the region reaches no site; it is in a last row without one");
        if (kind == FORMAT_SVG) {
            svg_shape(&results.map, unreached, &unreached_style, NULL);
        } else {
            table_add(&results,
                      (cell[]){EMPTY_CELL,
                               NUMBER_CELL(ground_area(lake->coords.surface, unreached)),
                               EMPTY_CELL},
                      unreached);
        }
    }
    shape_free(unreached);
    free(cells);
    table_draw_points(&results, sites, &svg_site, true);
    table_finish(&results);
    if (without_cell) {
        note("%zu site%s the place of an earlier one, and so no cell", without_cell,
             without_cell == 1 ? " has" : "s have");
    }
    note("tolerance %g%s: no point of a cell is nearer to another site by more than that",
         tolerance, lake->coords.crs ? " m" : "");
}

static int divide(const settings *given) {
    format kind = format_chosen(given, true);
    water lake = water_open(given);
    point_file file;
    points_open(&file, given->files[1], AS_SITES, &lake);
    points_check_flags(file.source.found, given);
    site_set sites = sites_read(&file);
    pn_index *index = sites_index(&sites, &lake, PN_ENGINE_AUTO);
    sites_drop_twins(&sites, index);
    if (kind != FORMAT_GEOTIFF) {
        write_cells(given, kind, &lake, &sites.list, index);
    } else if (file.source.count <= 1 << 24) { /* what a float holds exactly */
        write_raster(given, &lake, &sites.list, index, choose_tolerance(given, &lake));
    } else {
        fail("a GeoTIFF can number at most 16,777,216 sites");
    }
    census counted = {0};
    census_add(&counted, &lake, &sites.list);
    census_report(&counted, &lake);
    pn_index_destroy(index);
    sites_free(&sites);
    water_close(&lake);
    return 0;
}

const command voronoi_command = {
    .name = "voronoi",
    .summary = "divide the region into the cells of the nearest site",
    .files = "REGION SITES",
    .min_files = 2,
    .max_files = 2,
    .options = "output tolerance threads " REGION_OPTIONS " " POINT_OPTIONS,
    .description =
        "Writes site,area and a polygon for each site: the part of REGION that is nearest to it\n"
        "by the shortest path. The cells cover the region without gaps or overlaps. No point\n"
        "of a cell is nearer to another site by more than the tolerance, which is about a\n"
        "thousandth of the region's size unless given. -o takes .csv, .geojson, .gpkg or .svg,\n"
        "or .tif for a raster of the site's row number (band 1) and its distance (band 2).\n",
    .examples = "  polynear voronoi lake.shp receivers.csv -o cells.gpkg\n"
                "  polynear voronoi --tolerance 25 lake.shp receivers.csv -o nearest.tif\n",
    .run = divide,
};
