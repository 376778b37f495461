#include "gis/longitudes.h"

#include "gis/mend.h"

/* What the library makes of one polygon. */
typedef struct {
    shape shells, holes;
} unwrapped;

static bool take_ring(void *context, pn_ring ring, size_t source) {
    unwrapped *polygon = context;
    shape_add_ring(source == 0 ? &polygon->shells : &polygon->holes, ring, false);
    return true;
}

void unwrap_polygons(const char *path, shape *polygons, bool repair) {
    pn_ring *rings = shape_rings(polygons);
    shape all = {.kind = SHAPE_POLYGONS};
    unwrapped one = {0};
    for (size_t first = 0, end = 0; first < polygons->parts.count; first = end) {
        size_t points = rings[end++].count;
        while (end < polygons->parts.count && polygons->parts.items[end].is_hole) {
            points += rings[end++].count;
        }
        shape_reset(&one.shells, SHAPE_POLYGONS);
        shape_reset(&one.holes, SHAPE_POLYGONS);
        pn_error error;
        if (pn_rings_to_earth(rings + first, end - first, NULL, take_ring, &one, &error) != PN_OK) {
            fail("%s: %s", path, error.message);
        }
        /* A hole that was cut lies along its shell, and is a hole no more. */
        bool is_cut = one.shells.points.count + one.holes.points.count != points;
        if (is_cut && one.holes.parts.count) {
            dissolve(path, &one.shells, repair);
            dissolve(path, &one.holes, repair);
            subtract(path, &one.shells, &one.holes);
            one.holes.parts.count = 0;
        }
        shape_append(&all, &one.shells);
        for (size_t i = 0; i < one.holes.parts.count; i++) {
            shape_add_ring(&all, shape_ring(&one.holes, i), true);
        }
    }
    shape_free(&one.shells);
    shape_free(&one.holes);
    free(rings);
    shape_free(polygons);
    *polygons = all;
}

void fold_polygons(const char *path, shape *polygons, double west, double turn) {
    box around = box_around(polygons->points.items, polygons->points.count);
    if (around.low.x >= west && around.high.x <= west + turn) {
        return;
    }
    shape all = {.kind = SHAPE_POLYGONS}, piece = {0};
    for (int i = (int)floor((around.low.x - west) / turn); west + i * turn < around.high.x; i++) {
        shape_copy(&piece, polygons);
        clip(path, &piece, (box){{west + i * turn, -turn}, {west + (i + 1) * turn, turn}});
        for (size_t j = 0; i != 0 && j < piece.points.count; j++) {
            pn_point *point = &piece.points.items[j];
            point->x = round(1e12 * (point->x - i * turn)) / 1e12; /* as it would be written */
        }
        shape_append(&all, &piece);
    }
    shape_free(&piece);
    shape_free(polygons);
    *polygons = all;
    mend_rounding(path, polygons);
}

double western_side(box bounds) {
    const double rounding = 1e-6;
    if (bounds.low.x >= -180 - rounding && bounds.high.x <= 180 + rounding) {
        return -180;
    }
    if (bounds.low.x >= -rounding && bounds.high.x <= 360 + rounding) {
        return 0;
    }
    return (bounds.low.x + bounds.high.x) / 2 - 180;
}

void fit_to_map(const char *path, shape *area, box others) {
    box own = shape_bounds(area);
    double middle = (own.low.x + own.high.x) / 2;
    double shift = longitude_near(middle, (others.low.x + others.high.x) / 2, 360) - middle;
    shift = 360 * round(shift / 360);
    for (size_t i = 0; i < area->points.count; i++) {
        area->points.items[i].x += shift;
    }
    if (fmax(own.high.x + shift, others.high.x) - fmin(own.low.x + shift, others.low.x) >
        360 + 1e-6) {
        fold_polygons(path, area, western_side(others), 360);
    }
}

double size_of_extent(box extent) {
    double latitude = least_latitude(extent);
    double width = (extent.high.x - extent.low.x) * cos(latitude * RADIANS_PER_DEGREE);
    double over_the_pole = 2 * (90 - latitude);
    return LONGEST_DEGREE * hypot(fmin(width, over_the_pole), extent.high.y - extent.low.y);
}
