#include "gis/area.h"

#include "base/number.h"
#include "gis/conversion.h"
#include "gis/guard.h"
#include "gis/longitudes.h"
#include "gis/mend.h"
#include "gis/source.h"

#include <cpl_string.h>
#include <unistd.h>

static bool parse_box(const char *text, box *corners) {
    char **words = CSLTokenizeString2(
        text, ",", CSLT_ALLOWEMPTYTOKENS | CSLT_STRIPLEADSPACES | CSLT_STRIPENDSPACES);
    double *values[] = {&corners->low.x, &corners->low.y, &corners->high.x, &corners->high.y};
    bool is_box = CSLCount(words) == COUNT_OF(values);
    for (size_t i = 0; is_box && i < COUNT_OF(values); i++) {
        is_box = number_parse(words[i], '.', values[i]);
    }
    CSLDestroy(words);
    return is_box;
}

static shape area_of_box(box corners, double turn, const char *text) {
    if (turn != 0 && !(fits_angles(corners.low, turn) && fits_angles(corners.high, turn))) {
        fail_usage("--clip %s is no box of longitude and latitude, which the region is in", text);
    }
    if (turn != 0 && corners.high.x < corners.low.x) { /* across the antimeridian */
        corners.high.x += turn;
    }
    if (!(corners.low.x < corners.high.x && corners.low.y < corners.high.y)) {
        fail_usage("--clip %s is empty; its order is west, south, east, north", text);
    }
    shape area = {.kind = SHAPE_POLYGONS};
    if (turn != 0) {
        corners.high.x = fmin(corners.high.x, corners.low.x + turn);
    }
    shape_add_box(&area, corners);
    if (turn != 0) {
        shape_scale(&area, 360, turn);
    }
    return area;
}

/* Its edges are straight in its own CRS, and gain vertices to stay where they are. */
static void convert_area(outline *drawn, OGRSpatialReferenceH crs) {
    shape *area = &drawn->polygons;
    box bounds = shape_bounds(area);
    OGRGeometryH geometry = shape_to_ogr(area);
    OGR_G_Segmentize(geometry, length_between(bounds.low, bounds.high) / 1000);
    shape_reset(area, SHAPE_POLYGONS);
    shape_add_polygons(area, geometry);
    OGR_G_DestroyGeometry(geometry);
    conversion way = conversion_between(drawn->crs, crs, area_around(drawn->crs, &area->points));
    convert(&way, area->points.items, area->points.count);
    conversion_free(&way);
    for (size_t i = 0; i < area->points.count; i++) {
        if (isnan(area->points.items[i].x)) {
            fail("%s reaches off the map of the region's CRS, %s", drawn->path, OSRGetName(crs));
        }
    }
}

static void make_planar(const char *path, shape *area, double turn, bool repair) {
    if (turn != 0) {
        shape_scale(area, 360, turn);
        unwrap_polygons(path, area, repair);
    }
    dissolve(path, area, repair);
}

static shape area_of_file(OGRSpatialReferenceH crs, const settings *given) {
    const char *path = given->clip;
    settings own = {.crs = given->crs, .planar = !crs};
    outline drawn = is_dataset(path) ? outline_from_dataset(path, &own)
                                     : outline_from_text(text_open(path), path, &own);
    if (drawn.crs && !OSRIsSame(drawn.crs, crs)) {
        double turn = crs_turn(drawn.crs);
        make_planar(drawn.path, &drawn.polygons, turn, given->repair);
        if (turn != 0) {
            shape_scale(&drawn.polygons, turn, 360);
        }
        convert_area(&drawn, crs);
    }
    make_planar(drawn.path, &drawn.polygons, crs_turn(crs), given->repair);
    if (drawn.crs) {
        OSRRelease(drawn.crs);
    }
    return drawn.polygons;
}

shape area_read(OGRSpatialReferenceH crs, const settings *given) {
    box corners;
    if (parse_box(given->clip, &corners)) {
        return area_of_box(corners, crs_turn(crs), given->clip);
    }
    if (strchr(given->clip, ',') && access(given->clip, F_OK) != 0) {
        fail_usage("--clip takes four plain numbers, as in 10.5,54,11,54.5, or a file; `%s` is "
                   "neither",
                   given->clip);
    }
    return area_of_file(crs, given);
}

static bool is_near(box ring, box window, map_kind map) {
    if (map == IN_DEGREES_WITH_JUMPS && ring.high.x - ring.low.x > 180) {
        return true;
    }
    if (map != ON_PLANE) { /* to the first turn in which it ends east of the window's start */
        double shift = 360 * ceil((window.low.x - ring.high.x) / 360);
        ring.low.x += shift;
        ring.high.x += shift;
    }
    return boxes_meet(ring, window);
}

void keep_near(shape *polygons, box window, map_kind map) {
    shape kept = {.kind = SHAPE_POLYGONS};
    bool has_shell = false;
    for (size_t i = 0; i < polygons->parts.count; i++) {
        bool is_hole = polygons->parts.items[i].is_hole;
        bool is_kept =
            (has_shell || !is_hole) && is_near(shape_part_bounds(polygons, i), window, map);
        has_shell = is_hole ? has_shell : is_kept;
        shape_append_parts(&kept, polygons, i, i + is_kept);
    }
    shape_free(polygons);
    *polygons = kept;
}
