#include "voronoi/raster.h"

#include "gis/mend.h"
#include "write/geopackage.h"
#include "write/trace.h"

#include <cpl_string.h>

static const double no_data = -1, max_side = 100000;

typedef struct {
    pn_point corner, step; /* from the top left */
    int width, height;
} grid;

/* The region's box in its own CRS. */
static box own_extent(const water *lake) {
    const coordinates *both = &lake->coords;
    if (!both->way.forward) {
        return (box){convert_back(&both->way, lake->extent.low),
                     convert_back(&both->way, lake->extent.high)};
    }
    shape outline = {0};
    shape_copy(&outline, &lake->rings);
    if (both->surface == PN_EARTH) {
        nest_rings(lake->path, &outline);
    }
    trace(both, &outline, CUT_LIKE_REGION);
    box own = box_around(outline.points.items, outline.points.count);
    shape_free(&outline);
    return own;
}

static grid lay_grid(const water *lake, double pixel_size) {
    const coordinates *both = &lake->coords;
    box own = own_extent(lake);

    /* A degree east and a degree north differ in length. */
    pn_point centre = point_along(own.low, own.high, 0.5), step = {pixel_size, pixel_size};
    if (both->surface == PN_EARTH || both->way.forward) {
        pn_point nudge = {1e-4 * (own.high.x - own.low.x), 1e-4 * (own.high.y - own.low.y)};
        pn_point probes[] = {
            centre, {centre.x + nudge.x, centre.y}, {centre.x, centre.y + nudge.y}};
        convert(&both->way, probes, COUNT_OF(probes));
        step.x *= nudge.x / pn_straight_length(both->surface, probes[0], probes[1]);
        step.y *= nudge.y / pn_straight_length(both->surface, probes[0], probes[2]);
    }
    double width = ceil((own.high.x - own.low.x) / step.x);
    double height = ceil((own.high.y - own.low.y) / step.y);
    if (!(width <= max_side && height <= max_side)) {
        fail_usage("that would be %.0f by %.0f pixels; raise --tolerance", width, height);
    }
    return (grid){{own.low.x, own.high.y}, {step.x, -step.y}, (int)width, (int)height};
}

static GDALDatasetH create_image(output *out, const water *lake, grid pixels) {
    /* A GIS leaves statistics, overviews and masks there, and would show them again. */
    static const char *const sidecars[] = {".aux.xml", ".ovr", ".msk", NULL};
    char **options = CSLTokenizeString("COMPRESS=DEFLATE PREDICTOR=3 BIGTIFF=IF_SAFER");
    GDALDriverH driver = gdal_driver("GTiff");
    GDALDatasetH image = GDALCreate(driver, output_hand_over(out, sidecars), pixels.width,
                                    pixels.height, 2, GDT_Float32, options);
    CSLDestroy(options);
    if (!image) {
        fail("cannot write %s: %s", out->path, gdal_message());
    }
    double placement[] = {pixels.corner.x, pixels.step.x, 0, pixels.corner.y, 0, pixels.step.y};
    GDALSetGeoTransform(image, placement);
    if (lake->coords.file_crs) {
        GDALSetSpatialRef(image, lake->coords.file_crs);
    }
    for (int band = 1; band <= 2; band++) {
        GDALSetDescription(GDALGetRasterBand(image, band), band == 1 ? "site" : "distance");
        GDALSetRasterNoDataValue(GDALGetRasterBand(image, band), no_data);
    }
    return image;
}

void write_raster(const settings *given, water *lake, const point_list *sites,
                  const pn_index *index, double pixel_size) {
    grid pixels = lay_grid(lake, pixel_size);
    output out = output_open(given->output);
    GDALDatasetH image = create_image(&out, lake, pixels);
    size_t width = (size_t)pixels.width;
    pn_point *centres = ALLOCATE(pn_point, width);
    pn_neighbor *nearest = ALLOCATE(pn_neighbor, width);
    size_t *columns = ALLOCATE(size_t, width), *found = ALLOCATE(size_t, width);
    float *line = ALLOCATE(float, 2 * width);

    for (int y = 0; y < pixels.height; y++) {
        for (size_t x = 0; x < width; x++) {
            centres[x] = (pn_point){pixels.corner.x + ((double)x + 0.5) * pixels.step.x,
                                    pixels.corner.y + (y + 0.5) * pixels.step.y};
            line[x] = line[width + x] = (float)no_data;
        }
        convert(&lake->coords.way, centres, width);
        size_t wet = 0;
        for (size_t x = 0; x < width; x++) {
            if (pn_region_contains(lake->region, centres[x])) {
                columns[wet] = x;
                centres[wet++] = centres[x];
            }
        }
        /* The rows to come are taken to be as wet as this one. */
        water_prepare_for(lake, (pn_workload){.queries = wet * (size_t)(pixels.height - y),
                                              .sites = pn_index_count(index)});
        require(pn_index_nearest_many(index, centres, wet, INFINITY, 1, (unsigned)given->threads,
                                      nearest, found, NULL));
        for (size_t i = 0; i < wet; i++) {
            if (found[i]) {
                line[columns[i]] = (float)sites->rows.items[nearest[i].id].number;
                line[width + columns[i]] = (float)nearest[i].distance;
            }
        }
        if (GDALDatasetRasterIO(image, GF_Write, 0, y, pixels.width, 1, line, pixels.width, 1,
                                GDT_Float32, 2, NULL, 0, 0, 0) != CE_None) {
            fail("cannot write %s: %s", out.path, gdal_message());
        }
        progress_show("Pixels", (double)y / pixels.height, 0);
    }
    close_written_dataset(image, out.path);
    output_finish(&out);
    note("%d by %d pixels of %.4g%s", pixels.width, pixels.height, pixel_size,
         lake->coords.crs ? " m" : "");
    void *arrays[] = {centres, nearest, columns, found, line};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(arrays[i]);
    }
}
