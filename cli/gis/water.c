#include "gis/water.h"

#include "gis/dataset.h"
#include "gis/frame.h"
#include "gis/longitudes.h"
#include "gis/mend.h"
#include "gis/saved.h"
#include "parse/wkt.h"

#include <inttypes.h>
#include <strings.h>

/* Reads one geometry after another. The first may follow "SRID=4326;", which gives the CRS. */
static OGRSpatialReferenceH parse_wkt(const char *path, char *text, shape *polygons) {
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
        shape_add_polygons(polygons, geometry);
        OGR_G_DestroyGeometry(geometry);
    }
    return crs;
}

static OGRSpatialReferenceH read_wkt(text_reader file, const settings *given, shape *polygons) {
    const char *path = text_name(given->files[0]);
    if (given->layer) {
        fail_usage("--layer does not apply to %s, which is read as WKT", path);
    }
    buffer whole = text_read_rest(file, given->files[0], "WKT");
    OGRSpatialReferenceH crs = parse_wkt(path, whole.items, polygons);
    free(whole.items);
    if (crs && given->planar) {
        OSRRelease(crs);
        return NULL;
    }
    return crs ? crs : crs_given(given);
}

/* A drawing starts near its origin. A lake in degrees is small, and far from it. */
static bool looks_drawn(box around) {
    return hypot(around.low.x, around.low.y) <= 3 * length_between(around.low, around.high);
}

/* GeoJSON has no way to say that it has no CRS. What starts at the antimeridian is no drawing. */
static void warn_of_drawing(const dataset *file, const shape *polygons) {
    box around = box_around(polygons->points.items, polygons->points.count);
    if (strcmp(dataset_format(file), "GeoJSON") == 0 && file->crs && OSRIsGeographic(file->crs) &&
        polygons->points.count && looks_drawn(around) && around.low.x > -179.99) {
        note("%s is read as longitude and latitude; if it is a plan in other units, add --planar",
             file->path);
    }
}

static OGRSpatialReferenceH read_dataset(const settings *given, shape *polygons) {
    dataset file = dataset_open(given->files[0], given->layer, 2, given);
    size_t others = 0;
    for (OGRFeatureH feature; (feature = dataset_next(&file)) != NULL; OGR_F_Destroy(feature)) {
        size_t before = polygons->parts.count;
        if (OGR_F_GetGeometryRef(feature)) {
            shape_add_polygons(polygons, OGR_F_GetGeometryRef(feature));
        }
        others += polygons->parts.count == before;
    }
    if (others && polygons->parts.count) {
        note("%s: left out %zu feature%s without a polygon", file.path, others, plural(others));
    }
    if (!given->crs) {
        warn_of_drawing(&file, polygons);
    }
    OGRSpatialReferenceH crs = file.crs;
    file.crs = NULL;
    dataset_close(&file);
    return crs;
}

static void check_coordinates(const char *path, const shape *polygons, double turn) {
    if (polygons->parts.count == 0) {
        fail("%s holds no polygon", path);
    }
    for (size_t i = 0; i < polygons->points.count; i++) {
        pn_point p = polygons->points.items[i];
        if (!isfinite(p.x) || !isfinite(p.y)) {
            fail("%s: the vertex (%g, %g) is not finite", path, p.x, p.y);
        }
        if (turn != 0 && !fits_angles(p, turn)) {
            fail("%s: (%.10g, %.10g) is no longitude and latitude; check --crs, or use --planar",
                 path, p.x, p.y);
        }
    }
}

static void warn_of_degrees(const char *path, box around) {
    if (fits_degrees(around.low) && fits_degrees(around.high) && !looks_drawn(around)) {
        note("%s has no CRS, so distances are in its own units; if those are degrees, add --crs "
             "EPSG:4326 to get metres",
             path);
    }
}

static bool has_several(const shape *polygons) {
    for (size_t i = 1; i < polygons->parts.count; i++) {
        if (!polygons->parts.items[i].is_hole) {
            return true;
        }
    }
    return false;
}

static void scale(shape *polygons, double times, double over) {
    for (size_t i = 0; times != over && i < polygons->points.count; i++) {
        pn_point *point = &polygons->points.items[i];
        *point = (pn_point){point->x * times / over, point->y * times / over};
    }
}

/* Makes one planar region of polygons in degrees. */
static void combine_in_degrees(const char *path, shape *polygons, const settings *given) {
    unwrap_polygons(path, polygons, given->repair);
    box around = box_around(polygons->points.items, polygons->points.count);
    bool laps = around.high.x - around.low.x > 360 + 1e-6; /* so it may cover a place twice */
    if (given->land || laps || has_several(polygons)) {
        dissolve(path, polygons, given->repair);
    }
    if (laps) {
        fold_polygons(path, polygons, -180, 360);
    }
    if (given->land) {
        flood_earth(path, polygons, given->margin);
    }
}

/* Whether the box's corners are places, each on the projection's first lap of the Earth. */
static bool is_on_map(const coordinates *both, box frame) {
    for (int i = 0; i < 4; i++) {
        pn_point corner = {i % 2 ? frame.low.x : frame.high.x, i / 2 ? frame.low.y : frame.high.y};
        pn_point place = corner;
        convert(&both->way, &place, 1);
        if (!(length_between(convert_back(&both->way, place), corner) <
              1e-3 * length_between(frame.low, frame.high))) {
            return false;
        }
    }
    return true;
}

static pn_status build(water *lake, const settings *given, pn_error *error) {
    return region_from_shape(&lake->rings, lake->coords.surface, given->threads, &lake->region,
                             error);
}

/* The rings are the library's already. */
static void build_or_mend(water *lake, const settings *given) {
    pn_error error;
    pn_status status = build(lake, given, &error);
    if (status == PN_BAD_REGION) {
        dissolve(lake->path, &lake->rings, given->repair);
        status = build(lake, given, &error);
    }
    if (status != PN_OK) {
        fail("%s: %s", lake->path, error.message);
    }
}

static void carry_and_build(water *lake, const settings *given) {
    if (!lake->coords.way.forward) {
        coordinates_carry(lake->path, &lake->coords, &lake->rings);
        build_or_mend(lake, given);
        return;
    }
    dissolve(lake->path, &lake->rings, given->repair);
    coordinates_carry(lake->path, &lake->coords, &lake->rings);
    pn_error error;
    if (build(lake, given, &error) != PN_OK) {
        note("%s: edges that touch or nearly touch came to cross in longitude and latitude, and "
             "were mended",
             lake->path);
        nest_rings(lake->path, &lake->rings);
        build_or_mend(lake, given);
    }
}

static void build_geographic(water *lake, const settings *given) {
    scale(&lake->rings, 360, lake->coords.turn);
    combine_in_degrees(lake->path, &lake->rings, given);
    scale(&lake->rings, lake->coords.turn, 360);
    box own = box_around(lake->rings.points.items, lake->rings.points.count);
    double degree = lake->coords.turn / 360;
    own = (box){{own.low.x / degree, 0}, {own.high.x / degree, 0}};
    lake->coords.centre_longitude = (western_side(own) + 180) * degree;
    carry_and_build(lake, given);
    note_earth();
}

/* In a projection, or without a CRS. */
static void build_flat(water *lake, const settings *given) {
    coordinates *both = &lake->coords;
    shape *polygons = &lake->rings;
    if (given->land || has_several(polygons)) {
        dissolve(lake->path, polygons, given->repair);
    }
    if (given->land && both->crs && !is_on_map(both, frame_on_plane(polygons, given->margin))) {
        coordinates_carry(lake->path, both, polygons);
        nest_rings(lake->path, polygons);
        flood_earth(lake->path, polygons, given->margin);
        build_or_mend(lake, given);
        note_earth();
        return;
    }
    if (given->land) {
        flood_plane(lake->path, polygons, given->margin);
    }
    if (!both->crs) {
        build_or_mend(lake, given);
        return;
    }
    double error = coordinates_error(lake->path, both, polygons);
    if (error <= PN_TRUE_ENOUGH) {
        coordinates_keep_plane(both);
        build_or_mend(lake, given);
        note_plane(OSRGetName(both->crs), error);
        return;
    }
    if (OSRGetLinearUnits(both->file_crs, NULL) == 1 && isfinite(error)) {
        note("lengths in %s are off by up to %g%% here, so the region is reprojected",
             OSRGetName(both->file_crs), percent_rounded_up(error));
    }
    carry_and_build(lake, given);
    note_earth();
}

/* Polygons are dissolved and mended in the file's coordinates, where shared edges are exactly
 * shared and a fault has the place that the user knows. It takes over the polygons and the CRS. */
static water from_polygons(const char *path, shape *polygons, OGRSpatialReferenceH crs,
                           const settings *given) {
    check_coordinates(path, polygons, crs_turn(crs));
    water lake = {.path = path, .rings = *polygons};
    if (crs) {
        lake.coords = coordinates_on_earth(path, crs, &polygons->points);
    } else if (!given->planar) {
        warn_of_degrees(path, box_around(polygons->points.items, polygons->points.count));
    }
    (lake.coords.turn != 0 ? build_geographic : build_flat)(&lake, given);
    water_measure(&lake);
    return lake;
}

void water_measure(water *lake) {
    bool on_earth = lake->coords.surface == PN_EARTH;
    lake->bounds = box_around(lake->rings.points.items, lake->rings.points.count);
    lake->extent = on_earth ? extent_of(&lake->rings) : lake->bounds;
    lake->size = on_earth ? size_of_extent(lake->extent)
                          : length_between(lake->bounds.low, lake->bounds.high);
    /* As closely as pn_rings_to_earth follows an edge. */
    lake->coords.slack = lake->coords.crs ? fmin(1e-6 * lake->size / 2, 1) : 0;
}

bool water_has_seam(const water *lake) {
    return lake->coords.surface == PN_EARTH &&
           lake->bounds.high.x - lake->bounds.low.x > NEARLY_A_TURN;
}

water water_open(const settings *given) {
    gdal_start();
    OGRSpatialReferenceH checked = crs_given(given);
    if (checked) {
        OSRRelease(checked);
    }
    shape polygons = {0};
    const char *path = given->files[0];
    OGRSpatialReferenceH crs = NULL;
    if (is_dataset(path)) {
        crs = read_dataset(given, &polygons);
    } else {
        text_reader file = text_open(path);
        if (is_saved_region(path, &file)) {
            return saved_read(&file, given);
        }
        crs = read_wkt(file, given, &polygons);
    }
    return from_polygons(text_name(path), &polygons, crs, given);
}

water water_from_wkt(const char *path, const char *wkt) {
    gdal_start();
    buffer text = {0};
    buffer_add_text(&text, wkt);
    shape polygons = {0};
    OGRSpatialReferenceH crs = parse_wkt(path, text.items, &polygons);
    free(text.items);
    return from_polygons(path, &polygons, crs, &(settings){.planar = true});
}

void water_close(water *lake) {
    pn_region_destroy(lake->region);
    shape_free(&lake->rings);
    coordinates_free(&lake->coords);
}

void water_prepare(water *lake) {
    static char task[] = "Preparing the routes around islands";
    require(pn_region_prepare(lake->region, progress_of_task, task));
    progress_clear();
}

void water_prepare_for(water *lake, pn_workload coming) {
    coming.size = sizeof coming;
    if (!pn_region_should_prepare(lake->region, &coming)) {
        return;
    }
    if (lake->is_saved) {
        note("%s has no routes around islands that this release can use; to spare the wait next "
             "time, give it to `polynear prepare`",
             lake->path);
    }
    water_prepare(lake);
}

bool water_holds(const water *lake, pn_point *point) {
    if (pn_region_contains(lake->region, *point)) {
        return true;
    }
    pn_point ashore;
    if (lake->coords.slack == 0 || pn_region_snap(lake->region, *point, &ashore) != PN_OK ||
        pn_straight_length(lake->coords.surface, *point, ashore) > lake->coords.slack) {
        return false;
    }
    *point = ashore;
    return true;
}

pn_region_stats water_stats(const water *lake) {
    pn_region_stats stats = {.size = sizeof stats};
    require(pn_region_get_stats(lake->region, &stats));
    return stats;
}

pn_index *water_new_index(const water *lake, const pn_index_options *options) {
    pn_index *index = NULL;
    pn_status status = pn_index_create(lake->region, options, &index);
    if (status == PN_UNSUPPORTED) {
        size_t holes = water_stats(lake).holes;
        if (holes == 0) {
            fail("the %s engine works on a flat map, and %s reaches over 9,000 km from its centre, "
                 "too far for one; use --engine auto",
                 pn_engine_name(options->engine), lake->path);
        }
        fail("the %s engine needs a region without holes, because it relies on every diagonal "
             "cutting the region in two, and %s has %zu hole%s; use --engine auto",
             pn_engine_name(options->engine), lake->path, holes, plural(holes));
    }
    require(status);
    pn_index_stats stats = {.size = sizeof stats};
    require(pn_index_get_stats(index, &stats));
    if (stats.length_error > 1e-4) {
        note("the %s engine works on a flat map; its lengths are off by at most %g%%",
             pn_engine_name(options->engine), percent_rounded_up(stats.length_error));
    }
    return index;
}

void water_report(const water *lake, const pn_index *index, pn_engine engine) {
    pn_region_stats region = water_stats(lake);
    pn_index_stats work = {.size = sizeof work};
    require(pn_index_get_stats(index, &work));
    note("region: vertices %zu, triangles %zu, parts %zu, holes %zu, bytes %zu", region.vertices,
         region.triangles, region.parts, region.holes, region.bytes);
    note("engine %s: sites %zu, distance evaluations %" PRIu64 ", forests built %" PRIu64
         ", rebuilds %" PRIu64 ", bytes %zu, dropped structures %" PRIu64,
         pn_engine_name(engine), work.sites, work.distance_evaluations, work.forests_built,
         work.rebuilds, work.bytes, work.dropped_structures);
}
