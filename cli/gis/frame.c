#include "gis/frame.h"

#include "gis/longitudes.h"
#include "gis/mend.h"

static void flood(const char *path, shape *land, const box *frames, size_t count) {
    shape water = {.kind = SHAPE_POLYGONS};
    for (size_t i = 0; i < count; i++) {
        shape_add_box(&water, frames[i]);
    }
    subtract(path, &water, land);
    if (water.parts.count == 0) {
        fail("%s leaves no water; raise --margin", path);
    }
    shape_free(land);
    *land = water;
}

static box widened(box around, double x, double y) {
    return (box){{around.low.x - x, around.low.y - y}, {around.high.x + x, around.high.y + y}};
}

box frame_on_plane(const shape *land, double percent) {
    box around = box_around(land->points.items, land->points.count);
    double margin =
        percent / 100 * fmax(around.high.x - around.low.x, around.high.y - around.low.y);
    return widened(around, margin, margin);
}

void flood_plane(const char *path, shape *land, double percent) {
    box frame = frame_on_plane(land, percent);
    flood(path, land, &frame, 1);
}

/* The margin holds both in degrees and on the ground, where a degree of longitude is shorter. */
static box frame_on_earth(box land, double percent) {
    double width = land.high.x - land.low.x, height = land.high.y - land.low.y;
    double margin = percent / 100 * fmax(width, height);
    double arc =
        percent / 100 * fmax(width * cos(least_latitude(land) * RADIANS_PER_DEGREE), height);
    double highest = fmin(90, fmax(-land.low.y, land.high.y));
    /* A circle of radius r at the latitude y spans asin(sin r / cos y) to either side. */
    double sideways =
        highest + arc > 90 ? 180
        : arc == 0
            ? 0
            : asin(fmin(1, sin(arc * RADIANS_PER_DEGREE) / cos(highest * RADIANS_PER_DEGREE))) /
                  RADIANS_PER_DEGREE;
    box frame = widened(land, fmax(margin, sideways), margin);
    /* Land that goes round a pole has the pole in its midst, whatever the margin. */
    bool goes_round = width > NEARLY_A_TURN;
    frame.low.y = goes_round && land.high.y < 0 ? -90 : fmax(frame.low.y, -90);
    frame.high.y = goes_round && land.low.y > 0 ? 90 : fmin(frame.high.y, 90);
    return frame;
}

void flood_earth(const char *path, shape *land, double percent) {
    box bounds = box_around(land->points.items, land->points.count), extent = extent_of(land);
    double west = western_side(bounds);
    /* Land on all sides of a pole or of the Earth has no far side. Its widest gap is just a sea. */
    bool is_polar = bounds.low.y > 0 || bounds.high.y < 0;
    if (extent.high.x - extent.low.x > 270 &&
        (is_polar || bounds.high.x - bounds.low.x > NEARLY_A_TURN)) {
        extent = (box){{west, bounds.low.y}, {west + 360, bounds.high.y}};
    }
    box frame = frame_on_earth(extent, percent);
    box frames[] = {{{west, frame.low.y}, {west + 360, frame.high.y}}, frame};
    if (frame.high.x - frame.low.x > NEARLY_A_TURN) {
        flood(path, land, frames, 1);
    } else if (extent.low.x == bounds.low.x) {
        flood(path, land, &frame, 1);
    } else { /* the land lies at both sides of its map, and the library glues those */
        frames[0].high.x = frame.high.x - 360;
        frames[1].high.x = west + 360;
        flood(path, land, frames, 2);
    }
}
