#include "gis/frame.h"

#include "base/number.h"
#include "gis/longitudes.h"
#include "gis/mend.h"

/* In metres. No map is larger. */
#define ROUND_THE_EARTH 4.1e7

/* Around holes, the library rounds lengths by about 3e-15 of the region's size, as measured. So at
 * FAR times the land's size the user hears of it, and a point beyond FARTHEST stays outside. */
#define FAR 1e6
#define FARTHEST 1e9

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
    lake->reach = lake->land_box = frame_around(land, NULL, lake->coords.surface, 0);
    *land = (shape){0};
}

static double diagonal_of(box around) { return length_between(around.low, around.high); }

/* In the land's turn of longitude. */
static pn_point beside_land(const water *lake, pn_point point) {
    if (lake->coords.surface == PN_EARTH) {
        point.x = longitude_near(point.x, (lake->land_box.low.x + lake->land_box.high.x) / 2, 360);
    }
    return point;
}

bool frame_may_cut_off(const water *lake, pn_point point) {
    if (lake->land.parts.count == 0) {
        return false;
    }
    point = beside_land(lake, point);
    if (boxes_meet(lake->reach, (box){point, point})) {
        return false;
    }
    if (lake->coords.surface == PN_EARTH) {
        return isfinite(point.x) && fabs(point.y) <= 90;
    }
    return length_between(point, lake->land_box.low) <=
           (lake->coords.crs ? ROUND_THE_EARTH : FARTHEST * diagonal_of(lake->land_box));
}

static void flood_again(water *lake, const point_array *rim) {
    shape_free(&lake->rings);
    lake->rings = frame_polygons(lake->path, &lake->land, rim, lake->coords.surface,
                                 frame_margin(lake->given));
    if (lake->rings.parts.count == 1 &&
        box_encloses(shape_bounds(&lake->rings), shape_bounds(&lake->land))) {
        shape_append(&lake->rings, &lake->land); /* nesting makes holes of them */
        return;
    }
    nest_rings(lake->path, &lake->land);
    subtract(lake->path, &lake->rings, &lake->land);
}

static void check_projection(const water *lake) {
    shape frame = {0};
    shape_add_box(&frame, lake->bounds);
    coordinates both =
        coordinates_on_earth(lake->path, OSRClone(lake->coords.crs), &lake->land.points);
    double error = coordinates_error(lake->path, &both, &frame);
    if (error > PN_TRUE_ENOUGH) {
        note("lengths in %s are off by up to %g%% at the edge of that water; a --margin that takes "
             "in all the points measures on the ellipsoid instead",
             OSRGetName(both.file_crs), percent_rounded_up(error));
    }
    coordinates_free(&both);
    shape_free(&frame);
}

static void note_growth(const water *lake, const pn_point *points, size_t count) {
    size_t beyond = 0;
    double farthest = 0;
    for (const pn_point *point = points; point < points + count; point++) {
        pn_point ashore;
        if (!pn_region_contains(lake->region, *point) &&
            pn_region_snap(lake->region, *point, &ashore) == PN_OK) {
            beyond++;
            farthest = fmax(farthest, pn_straight_length(lake->coords.surface, *point, ashore));
        }
    }
    if (beyond > 0) {
        note("widened the water around %s for %zu point%s up to %.9g%s beyond it", lake->path,
             beyond, plural(beyond), roughly(farthest), lake->coords.crs ? " m" : "");
    }
    if (!lake->coords.crs && diagonal_of(lake->reach) > FAR * diagonal_of(lake->land_box)) {
        note("all lengths are now rounded by about %.1g; --margin or --clip refuses such points",
             3e-15 * diagonal_of(lake->reach));
    }
}

static void grow(water *lake, const point_array *rim) {
    flood_again(lake, rim);
    PUSH(lake->former, lake->region);
    lake->growths++;
    water_build(lake);
    if (lake->given->largest_part) {
        water_keep_largest_part(lake);
    }
    water_measure(lake);
    if (lake->coords.surface == PN_EARTH) {
        lake->coords.centre_longitude =
            (western_side(lake->bounds) + 180) * lake->coords.turn / 360;
    } else if (lake->coords.crs) {
        check_projection(lake);
    }
}

static void take_in(water *lake, pn_point point) {
    pn_point corners[] = {lake->reach.low, lake->reach.high, beside_land(lake, point)};
    lake->reach = box_around(corners, COUNT_OF(corners));
}

void frame_take_in_reach(water *lake, pn_point point, double distance) {
    pn_point corners[2];
    pn_reach_box(lake->coords.surface, point, distance, corners);
    for (size_t i = 0; i < 2; i++) {
        if (frame_may_cut_off(lake, corners[i])) {
            take_in(lake, corners[i]);
        }
    }
}

void frame_make_room(water *lake, const pn_point *points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        take_in(lake, points[i]);
    }
    pn_point room[PN_RIM_POINTS];
    point_array rim = {.items = room};
    rim.count =
        pn_land_rim((pn_point[]){lake->land_box.low, lake->land_box.high},
                    (pn_point[]){lake->reach.low, lake->reach.high}, lake->coords.surface, room);
    size_t held = 0;
    while (held < rim.count && pn_region_contains(lake->region, room[held])) {
        held++;
    }
    if (held < rim.count) {
        note_growth(lake, points, count);
        grow(lake, &rim);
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
