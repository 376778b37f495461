#include "write/raster.h"

#include "gis/mend.h"
#include "write/geopackage.h"
#include "write/trace.h"

#include <cpl_string.h>

static const double no_data = -1, max_side = 100000;

enum { BLOCK_PIXELS = 1 << 19 };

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

raster_grid raster_over(const water *lake, double pixel_size) {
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
    return (raster_grid){
        {own.low.x, own.high.y}, {step.x, -step.y}, (int)width, (int)height, pixel_size};
}

static GDALDatasetH create_image(output *out, const water *lake, raster_grid pixels) {
    /* A GIS leaves statistics, overviews and masks there, and would show them again. */
    static const char *const sidecars[] = {".aux.xml", ".ovr", ".msk", NULL};
    char **options = CSLTokenizeString("COMPRESS=DEFLATE PREDICTOR=3 BIGTIFF=IF_SAFER");
    options =
        CSLSetNameValue(options, "NUM_THREADS", CPLSPrintf("%u", settings_threads(lake->given)));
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

void write_raster(const water *lake, const point_list *sites, const pn_cells *cells,
                  raster_grid pixels) {
    output out = output_open(lake->given->output);
    GDALDatasetH image = create_image(&out, lake, pixels);
    unsigned threads = settings_threads(lake->given);
    int strip_width, strip_rows;
    GDALGetBlockSize(GDALGetRasterBand(image, 1), &strip_width, &strip_rows);
    int block_rows = strip_rows * (1 + BLOCK_PIXELS / pixels.width / strip_rows);
    size_t width = (size_t)pixels.width, most = width * (size_t)block_rows;
    pn_point *centres = ALLOCATE(pn_point, most);
    pn_neighbor *nearest = ALLOCATE(pn_neighbor, most);
    float *values = ALLOCATE(float, 2 * most);

    for (int top = 0; top < pixels.height; top += block_rows) {
        int rows = pixels.height - top < block_rows ? pixels.height - top : block_rows;
        size_t count = 0;
        for (int y = top; y < top + rows; y++) {
            for (int x = 0; x < pixels.width; x++) {
                centres[count++] = (pn_point){pixels.corner.x + (x + 0.5) * pixels.step.x,
                                              pixels.corner.y + (y + 0.5) * pixels.step.y};
            }
        }
        convert_on_threads(&lake->coords.way, centres, count, threads);
        require(pn_cells_sample(cells, centres, count, threads, nearest));
        for (size_t i = 0; i < count; i++) {
            bool is_reached = isfinite(nearest[i].distance);
            values[i] =
                (float)(is_reached ? (double)sites->rows.items[nearest[i].id].number : no_data);
            values[count + i] = (float)(is_reached ? nearest[i].distance : no_data);
        }
        /* Unless flushed, GDAL keeps the strips, up to a twentieth of all memory. */
        if (GDALDatasetRasterIO(image, GF_Write, 0, top, pixels.width, rows, values, pixels.width,
                                rows, GDT_Float32, 2, NULL, 0, 0, 0) != CE_None ||
            GDALFlushRasterCache(GDALGetRasterBand(image, 1)) != CE_None ||
            GDALFlushRasterCache(GDALGetRasterBand(image, 2)) != CE_None) {
            fail("cannot write %s: %s", out.path, gdal_message());
        }
        progress_show("Pixels", (double)(top + rows) / pixels.height, 0);
    }
    close_written_dataset(image, out.path);
    output_finish(&out);
    note("%d by %d pixels of %.4g%s", pixels.width, pixels.height, pixels.pixel_size,
         lake->coords.crs ? " m" : "");
    free(centres);
    free(nearest);
    free(values);
}
