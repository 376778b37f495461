#include "gis/frame.h"

#include "gis/longitudes.h"
#include "gis/mend.h"

/* In metres. No map is larger. */
#define ROUND_THE_EARTH 4.1e7

shape frame_polygons(const char *path, const shape *land, const point_array *points,
                     pn_surface_kind surface, double margin) {
    box frame = frame_around(land, points, surface, margin), bounds = shape_bounds(land);
    if (surface == PN_EARTH && frame.high.x - frame.low.x > NEARLY_A_TURN) {
        frame.low.x = western_side(bounds);
        frame.high.x = frame.low.x + 360;
    }
    shape polygons = {.kind = SHAPE_POLYGONS};
    shape_add_box(&polygons, frame);
    if (surface == PN_EARTH) {
        fit_to_map(path, &polygons, bounds);
    }
    return polygons;
}

void frame_loosen(water *lake, shape *land) {
    lake->land = *land;
    lake->core = frame_around(land, NULL, lake->coords.surface, 0);
    *land = (shape){0};
}

/* A great circle that spans w radians of longitude rises toward the pole by about w^2 / 16 at most.
 * Below w = 0.05, following a parallel instead costs under 1e-4 of the length. */
static bool is_near_poleward_side(box frame, double latitude) {
    double width = (frame.high.x - frame.low.x) * RADIANS_PER_DEGREE;
    double rise = width * width / 8 / RADIANS_PER_DEGREE;
    return width > 0.05 &&
           ((frame.high.y > 0 && frame.high.y < 90 && latitude + rise > frame.high.y) ||
            (frame.low.y < 0 && frame.low.y > -90 && latitude - rise < frame.low.y));
}

bool frame_cuts_off(const water *lake, pn_point point) {
    if (lake->land.parts.count == 0) {
        return false;
    }
    box core = lake->core;
    pn_point at = point, ashore;
    bool on_earth = lake->coords.surface == PN_EARTH;
    if (on_earth) {
        at.x = longitude_near(at.x, (core.low.x + core.high.x) / 2, 360);
    }
    if (boxes_meet(core, (box){at, at})) {
        return false;
    }
    if (pn_region_contains(lake->region, point)) {
        return on_earth && (at.y < core.low.y || at.y > core.high.y) &&
               is_near_poleward_side(lake->extent, at.y);
    }
    return pn_region_snap(lake->region, point, &ashore) == PN_OK &&
           !(lake->coords.crs && length_between(point, ashore) > ROUND_THE_EARTH);
}

static void flood_again(water *lake) {
    shape_free(&lake->rings);
    lake->rings = frame_polygons(lake->path, &lake->land, &lake->far_points, lake->coords.surface,
                                 frame_margin(lake->given));
    if (lake->rings.parts.count == 1 &&
        box_encloses(shape_bounds(&lake->rings), shape_bounds(&lake->land))) {
        shape_append(&lake->rings, &lake->land); /* nesting makes holes of them */
        return;
    }
    nest_rings(lake->path, &lake->land);
    subtract(lake->path, &lake->rings, &lake->land);
}

/* Paths stay within the core. */
static void check_projection(const water *lake) {
    shape core = {0};
    shape_add_box(&core, lake->core);
    coordinates both =
        coordinates_on_earth(lake->path, OSRClone(lake->coords.crs), &lake->land.points);
    double error = coordinates_error(lake->path, &both, &core);
    if (error > PN_TRUE_ENOUGH) {
        note("that far out, lengths in %s are off by up to %g%%; a --margin that takes in all the "
             "points measures on the ellipsoid instead",
             OSRGetName(both.file_crs), percent_rounded_up(error));
    }
    coordinates_free(&both);
    shape_free(&core);
}

void frame_take_in(water *lake, const pn_point *points, size_t count) {
    double farthest = 0;
    for (size_t i = 0; i < count; i++) {
        pn_point ashore;
        require(pn_region_snap(lake->region, points[i], &ashore));
        farthest = fmax(farthest, pn_straight_length(lake->coords.surface, points[i], ashore));
        PUSH(lake->far_points, points[i]);
    }
    lake->core = frame_around(&lake->land, &lake->far_points, lake->coords.surface, 0);
    flood_again(lake);
    PUSH(lake->former, lake->region);
    water_build(lake);
    if (lake->given->largest_part) {
        water_keep_largest_part(lake);
    }
    water_measure(lake);
    if (farthest > 0) {
        note("widened the water around %s for %zu point%s up to %.6g%s beyond it", lake->path,
             count, plural(count), farthest, lake->coords.crs ? " m" : "");
    }
    if (lake->coords.surface == PN_EARTH) {
        lake->coords.centre_longitude =
            (western_side(lake->bounds) + 180) * lake->coords.turn / 360;
    } else if (lake->coords.crs) {
        check_projection(lake);
    }
}

size_t frame_ring(const water *lake) {
    if (lake->land.parts.count == 0 || lake->rings.parts.count < 2) {
        return SIZE_MAX;
    }
    size_t found = SIZE_MAX, inner = 0;
    for (size_t i = 0; i < lake->rings.parts.count; i++) {
        bool is_inner = box_encloses(lake->bounds, shape_part_bounds(&lake->rings, i));
        inner += is_inner;
        found = is_inner ? found : i;
    }
    return inner + 1 == lake->rings.parts.count &&
                   box_encloses(lake->bounds, shape_bounds(&lake->land))
               ? found
               : SIZE_MAX;
}

void frame_restore(water *lake, size_t ring) {
    shape land = {.kind = SHAPE_POLYGONS};
    shape_append_parts(&land, &lake->rings, 0, ring);
    shape_append_parts(&land, &lake->rings, ring + 1, lake->rings.parts.count);
    if (land.parts.count > 0) {
        frame_loosen(lake, &land);
    }
}
