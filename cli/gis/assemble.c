#include "gis/assemble.h"

#include "gis/frame.h"
#include "gis/guard.h"
#include "gis/join.h"
#include "gis/longitudes.h"
#include "gis/mend.h"
#include "gis/saved.h"
#include "gis/source.h"

/* ---- In the file's coordinates, with angles scaled to degrees ---- */

static void scale_to_degrees(const coordinates *both, shape *figure) {
    if (both->turn != 0) {
        shape_scale(figure, 360, both->turn);
    }
}

static void scale_back(const coordinates *both, shape *figure) {
    if (both->turn != 0) {
        shape_scale(figure, both->turn, 360);
    }
}

/* Makes the rings one planar set of polygons, which is valid if anything is to be cut from it. It
 * may be empty if there is a study area. */
static void gather(water *lake, shape *lines, const shape *area) {
    const settings *given = lake->given;
    const coordinates *both = &lake->coords;
    shape *polygons = &lake->rings;
    bool in_degrees = both->turn != 0;
    box window = shape_bounds(area);
    scale_to_degrees(both, polygons);
    scale_to_degrees(both, lines);
    if (given->clip) {
        keep_near(polygons, window, in_degrees ? IN_DEGREES_WITH_JUMPS : ON_PLANE);
    }
    if (in_degrees) {
        unwrap_polygons(lake->path, polygons, given->repair);
    }
    if (in_degrees && given->clip) {
        keep_near(polygons, window, IN_DEGREES);
    }
    if (lines->parts.count > 0) {
        add_channels(lake->path, polygons, lines, both, given->width, given->clip ? &window : NULL);
    }
    if (polygons->parts.count == 0) {
        return;
    }
    box around = shape_bounds(polygons);
    bool laps = in_degrees && around.high.x - around.low.x > 360 + 1e-6; /* a place may be twice */
    if (given->land || given->clip || given->largest_part || laps ||
        shape_polygon_end(polygons, 0) < polygons->parts.count) {
        join_polygons(lake->path, polygons, both, given);
    }
    if (laps) {
        fold_polygons(lake->path, polygons, -180, 360);
    }
}

/* Replaces the rings, which are land, by what they leave of the frame. It takes over the frame,
 * and returns the land. */
static shape flood(water *lake, shape *frame) {
    shape land = lake->rings;
    if (land.parts.count > 0) {
        subtract(lake->path, frame, &land);
    }
    lake->rings = *frame;
    *frame = (shape){0};
    if (lake->rings.parts.count == 0) {
        fail("%s leaves no water; %s", lake->path,
             lake->given->clip ? "all of --clip is land" : "raise --margin");
    }
    return land;
}

static shape flood_frame(water *lake, pn_surface_kind surface) {
    shape frame =
        frame_polygons(lake->path, &lake->rings, NULL, surface, frame_margin(lake->given));
    return flood(lake, &frame);
}

/* `whole` is the box of the file's shapes. */
static void cut_to_area(water *lake, shape *area, box whole) {
    if (lake->rings.parts.count > 0 && lake->coords.turn != 0) {
        fit_to_map(lake->path, area, shape_bounds(&lake->rings));
    }
    bool is_empty = lake->rings.parts.count == 0;
    if (lake->given->land) {
        shape land = flood(lake, area);
        shape_free(&land);
    } else if (!is_empty) {
        intersect(lake->path, &lake->rings, area);
        is_empty = lake->rings.parts.count == 0;
    }
    if (is_empty) {
        (lake->given->land ? note : fail)("nothing of %s is within --clip, which is in its CRS; it "
                                          "reaches over %.9g,%.9g,%.9g,%.9g",
                                          lake->path, whole.low.x, whole.low.y, whole.high.x,
                                          whole.high.y);
    }
}

/* ---- In the library's coordinates ---- */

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

static void carry_and_build(water *lake) {
    if (!lake->coords.way.forward) {
        coordinates_carry(lake->path, &lake->coords, &lake->rings);
        water_build(lake);
        return;
    }
    dissolve(lake->path, &lake->rings, lake->given->repair);
    coordinates_carry(lake->path, &lake->coords, &lake->rings);
    pn_error error;
    if (water_try_to_build(lake, &error) != PN_OK) {
        note("%s: edges that touch or nearly touch came to cross in longitude and latitude, and "
             "were mended",
             lake->path);
        nest_rings(lake->path, &lake->rings);
        water_build(lake);
    }
}

/* Builds the region in the file's own projection, if that is true enough. */
static bool build_in_projection(water *lake) {
    coordinates *both = &lake->coords;
    if (both->turn != 0) {
        return false;
    }
    double error = coordinates_error(lake->path, both, &lake->rings);
    if (error <= PN_TRUE_ENOUGH) {
        coordinates_keep_plane(both);
        water_build(lake);
        note_plane(OSRGetName(both->crs), error);
        return true;
    }
    if (OSRGetLinearUnits(both->file_crs, NULL) == 1 && isfinite(error)) {
        note("lengths in %s are off by up to %g%% here, so the region is reprojected",
             OSRGetName(both->file_crs), percent_rounded_up(error));
    }
    return false;
}

/* Builds the region. `land` follows its rings into the library's coordinates, and may be empty. */
static void settle(water *lake, shape *land) {
    coordinates *both = &lake->coords;
    both->centre_longitude = (western_side(shape_bounds(&lake->rings)) + 180) * both->turn / 360;
    scale_back(both, &lake->rings);
    scale_back(both, land);
    if (!both->crs) {
        water_build(lake);
    } else if (!build_in_projection(lake)) {
        carry_and_build(lake);
        note_earth();
        if (land->parts.count > 0) {
            coordinates_carry(lake->path, both, land);
        }
    }
}

/* For land in a projection whose frame would run off the map. Returns the land. */
static shape settle_round_land(water *lake) {
    coordinates_carry(lake->path, &lake->coords, &lake->rings);
    nest_rings(lake->path, &lake->rings);
    shape land = flood_frame(lake, PN_EARTH);
    water_build(lake);
    note_earth();
    return land;
}

/* Builds the region from what was gathered. Returns the land of a frame that may grow, if any. */
static shape frame_and_settle(water *lake) {
    const settings *given = lake->given;
    const coordinates *both = &lake->coords;
    bool is_framed = given->land && !given->clip;
    if (is_framed && both->crs && both->turn == 0 &&
        !is_on_map(both, frame_around(&lake->rings, NULL, PN_PLANE, frame_margin(given)))) {
        return settle_round_land(lake);
    }
    shape land = is_framed ? flood_frame(lake, both->turn != 0 ? PN_EARTH : PN_PLANE) : (shape){0};
    settle(lake, &land);
    return land;
}

/* If the largest part is a lake in the land, the frame goes with the other parts. */
static void drop_other_parts(water *lake, shape *land) {
    box before = shape_bounds(&lake->rings);
    size_t dropped = water_keep_largest_part(lake);
    if (dropped > 0) {
        note("%s: dropped %zu smaller part%s", lake->path, dropped, plural(dropped));
    }
    if (box_encloses(before, shape_bounds(&lake->rings))) {
        shape_free(land);
    }
}

/* The datum's shift is chosen for the study area, if there is one. */
static coordinates coordinates_of(const outline *drawn, const shape *area) {
    shape sample = {0};
    shape_copy(&sample, area->parts.count             ? area
                        : drawn->polygons.parts.count ? &drawn->polygons
                                                      : &drawn->lines);
    if (area->parts.count && crs_turn(drawn->crs) != 0) {
        shape_scale(&sample, crs_turn(drawn->crs), 360);
    }
    coordinates both = coordinates_on_earth(drawn->path, drawn->crs, &sample.points);
    shape_free(&sample);
    return both;
}

static water assemble(outline drawn, const settings *given) {
    if (!given->planar) {
        outline_warn_of_degrees(&drawn);
    }
    water lake = {.path = drawn.path, .given = given, .rings = drawn.polygons};
    shape area = given->clip ? area_read(drawn.crs, given) : (shape){0};
    if (drawn.crs) {
        lake.coords = coordinates_of(&drawn, &area);
    }
    box whole = shape_bounds(lake.rings.parts.count ? &lake.rings : &drawn.lines);
    gather(&lake, &drawn.lines, &area);
    if (given->clip) {
        cut_to_area(&lake, &area, whole);
    }
    shape land = frame_and_settle(&lake);
    if (given->largest_part) {
        drop_other_parts(&lake, &land);
    }
    water_measure(&lake);
    if (land.parts.count > 0 && given->margin < 0) {
        frame_loosen(&lake, &land);
    }
    shape_free(&land);
    shape_free(&area);
    shape_free(&drawn.lines);
    return lake;
}

water water_open(const settings *given) {
    gdal_start();
    OGRSpatialReferenceH checked = crs_given(given);
    if (checked) {
        OSRRelease(checked);
    }
    const char *path = given->files[0];
    if (is_dataset(path)) {
        return assemble(outline_from_dataset(path, given), given);
    }
    text_reader file = text_open(path);
    return is_saved_region(path, &file) ? saved_read(&file, given)
                                        : assemble(outline_from_text(file, path, given), given);
}

water water_from_wkt(const char *path, const char *wkt) {
    static const settings plain = {.planar = true};
    gdal_start();
    return assemble(outline_from_wkt(path, wkt), &plain);
}
