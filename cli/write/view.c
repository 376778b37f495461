#include "write/view.h"

#include "gis/longitudes.h"
#include "write/trace.h"

static const double earth_radius = 6371000;
static const double widest_azimuthal = 9.1e6; /* in metres from the centre */
static const double seam_slack = 2e-4;        /* in degrees, for halves that nearly meet */

/* The longitude is taken as it is, so that both sides of the world can be drawn. */
static pn_point project(const view *seen, pn_point place) {
    double x = (place.x - seen->centre.x) * RADIANS_PER_DEGREE, y = place.y * RADIANS_PER_DEGREE;
    if (seen->kind == VIEW_WORLD) {
        return (pn_point){earth_radius * 1.5 * x * sqrt(1.0 / 3 - y * y / (M_PI * M_PI)),
                          earth_radius * y};
    }
    double tilt = seen->centre.y * RADIANS_PER_DEGREE;
    double east = cos(y) * sin(x), north = cos(tilt) * sin(y) - sin(tilt) * cos(y) * cos(x);
    double up = sin(tilt) * sin(y) + cos(tilt) * cos(y) * cos(x), aside = hypot(east, north);
    double scale = aside > 0 ? earth_radius * atan2(aside, up) / aside : 0;
    return (pn_point){scale * east, scale * north};
}

pn_point view_point(const view *seen, pn_point place) {
    if (seen->kind == VIEW_PLANE) {
        return place;
    }
    return project(seen, (pn_point){longitude_near(place.x, seen->centre.x, 360), place.y});
}

/* Adds a line that is straight in degrees, without its start. */
static void add_edge(const view *seen, pn_point from, pn_point to, shape *picture) {
    /* A step of s radians bends by about R s^2 / 8, and twice that at the sides of the world. */
    double longest = sqrt(4 * seen->grain / earth_radius) / RADIANS_PER_DEGREE;
    int steps = 1 + (int)(length_between(from, to) / longest);
    for (int i = 1; i <= steps; i++) {
        PUSH(picture->points, project(seen, point_along(from, to, (double)i / steps)));
    }
}

static bool is_cut(const view *seen, pn_point a, pn_point b) {
    return (fabs(a.y) >= 90 && a.y == b.y) ||
           (fabs(a.x - b.x) <= seam_slack && fabs(remainder(a.x - seen->seam, 360)) <= seam_slack);
}

/* Each part moves as a whole to the turn that is shown. Returns whether a cut was left out. */
static bool add_parts(const view *seen, const shape *figure, bool without_cuts, shape *picture) {
    bool has_cut = false;
    for (size_t i = 0; i < figure->parts.count; i++) {
        pn_ring part = shape_ring(figure, i);
        box around = box_around(part.points, part.count);
        double middle = (around.low.x + around.high.x) / 2;
        double shift = longitude_near(middle, seen->centre.x, 360) - middle;
        for (size_t j = 1, start = 1; j < part.count; j++) {
            pn_point from = {part.points[j - 1].x + shift, part.points[j - 1].y};
            pn_point to = {part.points[j].x + shift, part.points[j].y};
            if (without_cuts && is_cut(seen, from, to)) {
                has_cut = true;
                start = j + 1;
                shape_end_part(picture, false);
                continue;
            }
            if (j == start) {
                PUSH(picture->points, project(seen, from));
            }
            add_edge(seen, from, to, picture);
        }
        shape_end_part(picture, false);
    }
    return has_cut;
}

void view_shape(const view *seen, const shape *figure, shape *picture) {
    shape_copy(picture, figure);
    if (seen->kind == VIEW_PLANE) {
        return;
    }
    if (figure->kind == SHAPE_LINE) {
        coordinates degrees = {.surface = PN_EARTH,
                               .turn = 360,
                               .centre_longitude = seen->centre.x,
                               .slack = seen->grain};
        trace(&degrees, picture, CUT_LIKE_REGION);
    }
    shape in_degrees = *picture;
    *picture = (shape){.kind = figure->kind};
    add_parts(seen, &in_degrees, false, picture);
    shape_free(&in_degrees);
}

bool view_shore(const view *seen, const shape *polygons, shape *picture) {
    shape_reset(picture, SHAPE_LINE);
    return seen->kind != VIEW_PLANE && add_parts(seen, polygons, true, picture);
}

void view_outline(const view *seen, shape *picture) {
    shape world = {.kind = SHAPE_POLYGONS};
    if (seen->kind == VIEW_WORLD) {
        shape_add_box(&world, (box){{seen->centre.x - 180, -90}, {seen->centre.x + 180, 90}});
    }
    view_shape(seen, &world, picture);
    shape_free(&world);
}

static void add_line(const view *seen, pn_point from, pn_point to, shape *picture) {
    enum { STEPS = 90 };
    for (int i = 0; i <= STEPS; i++) {
        PUSH(picture->points, project(seen, point_along(from, to, (double)i / STEPS)));
    }
    shape_end_part(picture, false);
}

void view_graticule(const view *seen, shape *picture) {
    shape_reset(picture, SHAPE_LINE);
    if (seen->kind == VIEW_PLANE || size_of_extent(seen->extent) < 2e6) {
        return;
    }
    box over = seen->kind == VIEW_WORLD
                   ? (box){{seen->centre.x - 180, -90}, {seen->centre.x + 180, 90}}
                   : seen->extent;
    int east = over.high.x - over.low.x > 100 ? 30 : 10;
    int north = over.high.y - over.low.y > 60 ? 30 : 10;
    for (int x = east * (int)ceil(over.low.x / east); x <= over.high.x; x += east) {
        add_line(seen, (pn_point){x, over.low.y}, (pn_point){x, over.high.y}, picture);
    }
    for (int y = north * (int)ceil(over.low.y / north); y <= over.high.y; y += north) {
        add_line(seen, (pn_point){over.low.x, y}, (pn_point){over.high.x, y}, picture);
    }
}

/* Sets the bounds, and returns how far the rings reach from the centre. */
static double fit(view *seen, const shape *rings) {
    shape picture = {0};
    view_shape(seen, rings, &picture);
    double reach = 0;
    for (size_t i = 0; i < picture.points.count; i++) {
        reach = fmax(reach, length_between(picture.points.items[i], (pn_point){0, 0}));
    }
    seen->bounds = box_around(picture.points.items, picture.points.count);
    shape_free(&picture);
    return reach;
}

view view_of(const water *lake) {
    view seen = {.in_metres = lake->coords.crs != NULL, .bounds = lake->bounds};
    if (lake->coords.surface == PN_PLANE) {
        return seen;
    }
    box extent = seen.extent = lake->extent;
    seen.kind = VIEW_AZIMUTHAL;
    seen.grain = 1e-4 * lake->size;
    seen.centre = point_along(extent.low, extent.high, 0.5);
    seen.seam = water_has_seam(lake) ? lake->bounds.low.x : NAN;
    view polar = seen;
    polar.centre.y = copysign(90, seen.centre.y);
    double reach = fit(&seen, &lake->rings);
    if (extent.high.x - extent.low.x > 180) {
        double polar_reach = fit(&polar, &lake->rings);
        seen = polar_reach < reach ? polar : seen;
        reach = fmin(reach, polar_reach);
    }
    if (reach > widest_azimuthal) {
        seen.kind = VIEW_WORLD;
        fit(&seen, &lake->rings);
    }
    return seen;
}
