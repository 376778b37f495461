#include "gis/outline.h"

#include "gis/dataset.h"
#include "parse/wkt.h"

#include <strings.h>

typedef struct {
    outline drawn;
    bool takes_lines;
    size_t left_out, lines_left_out; /* features */
} reading;

static size_t part_count(const outline *drawn) {
    return drawn->polygons.parts.count + drawn->lines.parts.count;
}

/* `geometry` may be NULL. */
static void take_geometry(reading *file, OGRGeometryH geometry) {
    size_t before = part_count(&file->drawn);
    if (geometry) {
        shape_add_polygons(&file->drawn.polygons, geometry);
    }
    if (geometry && file->takes_lines) {
        shape_add_lines(&file->drawn.lines, geometry);
    }
    if (part_count(&file->drawn) == before) {
        file->left_out++;
        file->lines_left_out +=
            geometry && !OGR_G_IsEmpty(geometry) && OGR_G_GetDimension(geometry) == 1;
    }
}

static void check_coordinates(const char *path, const point_array *points, double turn) {
    for (size_t i = 0; i < points->count; i++) {
        pn_point p = points->items[i];
        if (!isfinite(p.x) || !isfinite(p.y)) {
            fail("%s: the vertex (%g, %g) is not finite", path, p.x, p.y);
        }
        if (turn != 0 && !fits_angles(p, turn)) {
            fail("%s: (%.10g, %.10g) is no longitude and latitude; check --crs, or use --planar",
                 path, p.x, p.y);
        }
    }
}

static outline finish(reading *file) {
    outline *drawn = &file->drawn;
    const char *advice = file->lines_left_out ? "; --width D makes channels of its lines" : "";
    if (part_count(drawn) == 0) {
        fail("%s holds no polygon%s%s", drawn->path, file->takes_lines ? " and no line" : "",
             advice);
    }
    if (file->left_out) {
        note("%s: left out %zu feature%s without a polygon%s%s", drawn->path, file->left_out,
             plural(file->left_out), file->takes_lines ? " or a line" : "", advice);
    }
    if (file->takes_lines && drawn->lines.parts.count == 0) {
        note("%s has no lines, so --width changes nothing", drawn->path);
    }
    check_coordinates(drawn->path, &drawn->polygons.points, crs_turn(drawn->crs));
    check_coordinates(drawn->path, &drawn->lines.points, crs_turn(drawn->crs));
    drawn->polygons.kind = SHAPE_POLYGONS;
    return *drawn;
}

/* ---- WKT ---- */

/* Reads one geometry after another. The first may follow "SRID=4326;", which gives the CRS. */
static void parse_wkt(reading *file, char *text) {
    const char *path = file->drawn.path;
    buffer fault = {0};
    if (!wkt_check(text, &fault)) {
        fail("%s, %s", path, fault.items);
    }
    OGRSpatialReferenceH crs = NULL;
    text += strspn(text, " \t\n");
    char *semicolon = strchr(text, ';');
    if (strncasecmp(text, "SRID=", 5) == 0 && semicolon) {
        *semicolon = '\0';
        crs = text[5] > '0' && text[5] <= '9' ? crs_parse(text + 5) : NULL;
        if (!crs && strcmp(text + 5, "0") != 0) {
            fail("%s: %.40s is not a known CRS", path, text);
        }
        text = semicolon + 1;
    }
    while (*(text += strspn(text, " \t\n;"))) {
        const char *start = text;
        OGRGeometryH geometry = NULL;
        if (OGR_G_CreateFromWkt(&text, NULL, &geometry) != OGRERR_NONE || text == start) {
            fail("%s: cannot read `%.*s` as WKT; a region is WKT, GeoJSON, a Shapefile, a "
                 "GeoPackage, FlatGeobuf or KML",
                 path, strcspn(start, "\n") < 40 ? (int)strcspn(start, "\n") : 40, start);
        }
        take_geometry(file, geometry);
        OGR_G_DestroyGeometry(geometry);
    }
    file->drawn.crs = crs;
}

outline outline_from_text(text_reader file, const char *path, const settings *given) {
    if (given->layer) {
        fail_usage("--layer does not apply to %s, which is read as WKT", text_name(path));
    }
    reading text = {.drawn.path = text_name(path), .takes_lines = given->width > 0};
    buffer whole = text_read_rest(file, path, "WKT");
    parse_wkt(&text, whole.items);
    free(whole.items);
    if (text.drawn.crs && given->planar) {
        OSRRelease(text.drawn.crs);
        text.drawn.crs = NULL;
    }
    text.drawn.crs = text.drawn.crs ? text.drawn.crs : crs_given(given);
    return finish(&text);
}

outline outline_from_wkt(const char *path, const char *wkt) {
    reading text = {.drawn.path = path};
    buffer copy = {0};
    buffer_add_text(&copy, wkt);
    parse_wkt(&text, copy.items);
    free(copy.items);
    return finish(&text);
}

/* ---- Through GDAL ---- */

/* A drawing starts near its origin. A lake in degrees is small, and far from it. */
static bool looks_drawn(box around) {
    return hypot(around.low.x, around.low.y) <= 3 * length_between(around.low, around.high);
}

/* GeoJSON has no way to say that it has no CRS. What starts at the antimeridian is no drawing. */
static void warn_of_drawing(const dataset *file, const shape *polygons) {
    box around = shape_bounds(polygons);
    if (strcmp(dataset_format(file), "GeoJSON") == 0 && file->crs && OSRIsGeographic(file->crs) &&
        polygons->points.count && looks_drawn(around) && around.low.x > -179.99) {
        note("%s is read as longitude and latitude; if it is a plan in other units, add --planar",
             file->path);
    }
}

outline outline_from_dataset(const char *path, const settings *given) {
    reading layer = {.drawn.path = path, .takes_lines = given->width > 0};
    dataset file =
        dataset_open(path, given->layer, layer.takes_lines ? WANT_SHAPES : WANT_POLYGONS, given);
    for (OGRFeatureH feature; (feature = dataset_next(&file)) != NULL; OGR_F_Destroy(feature)) {
        take_geometry(&layer, OGR_F_GetGeometryRef(feature));
    }
    if (!given->crs) {
        warn_of_drawing(&file, &layer.drawn.polygons);
    }
    layer.drawn.crs = file.crs;
    file.crs = NULL;
    dataset_close(&file);
    return finish(&layer);
}

void outline_warn_of_degrees(const outline *drawn) {
    box around = shape_bounds(drawn->polygons.parts.count ? &drawn->polygons : &drawn->lines);
    if (!drawn->crs && fits_degrees(around.low) && fits_degrees(around.high) &&
        !looks_drawn(around)) {
        note("%s has no CRS, so distances are in its own units; if those are degrees, add --crs "
             "EPSG:4326 to get metres",
             drawn->path);
    }
}
