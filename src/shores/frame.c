/* The frame around land, in O(n + r log r) time for n points in r rings, and what it must hold. */
#include "base/ellipsoid.h"
#include "earth/place.h"
#include "earth/rings.h"

/* Files of the whole world often stop a little short of its sides. */
#define NEARLY_A_TURN 359.99

/* In metres: that of latitude at the equator. */
#define SHORTEST_DEGREE 110574.0

static pn_box widened(pn_box box, double x, double y) {
    return (pn_box){{box.low.x - x, box.low.y - y}, {box.high.x + x, box.high.y + y}};
}

static int by_western_side(const void *a, const void *b) {
    double first = ((const pn_box *)a)->low.x;
    double second = ((const pn_box *)b)->low.x;
    return (first > second) - (first < second);
}

/* It leaves out the widest gap between the boxes, which may be the one round the back. */
static pn_box narrowest(pn_box *boxes, size_t count, pn_box bounds) {
    qsort(boxes, count, sizeof *boxes, by_western_side);
    pn_box extent = bounds;
    double reached = bounds.low.x;
    for (size_t i = 0; i < count; i++) {
        double west = boxes[i].low.x;
        if (west > reached && reached + 360 - west < extent.high.x - extent.low.x) {
            extent.low.x = west;
            extent.high.x = reached + 360;
        }
        reached = pn_max(reached, boxes[i].high.x);
    }
    return extent;
}

/* How far to either side a circle reaches, if its centre is that far from the equator. All are in
 * degrees. */
static double half_width_of_circle(double radius, double latitude) {
    double sine = radius > 0 ? sin(radius * PN_DEGREE) / cos(latitude * PN_DEGREE) : 0;
    return latitude + radius > 90 ? 180 : asin(pn_min(1, sine)) / PN_DEGREE;
}

/* The margin holds both in degrees and on the ground, where a degree of longitude is shorter. */
static pn_box with_margin_on_earth(pn_box land, double margin) {
    double width = land.high.x - land.low.x;
    double height = land.high.y - land.low.y;
    double lowest = pn_min(90, pn_max(0, pn_max(land.low.y, -land.high.y)));
    double highest = pn_min(90, pn_max(-land.low.y, land.high.y));
    double degrees = margin * pn_max(width, height);
    double arc = margin * pn_max(width * cos(lowest * PN_DEGREE), height);
    pn_box frame = widened(land, pn_max(degrees, half_width_of_circle(arc, highest)), degrees);
    /* Land that goes round a pole has the pole in its midst, whatever the margin. */
    bool goes_round = width > NEARLY_A_TURN;
    frame.low.y = goes_round && land.high.y < 0 ? -90 : pn_max(frame.low.y, -90);
    frame.high.y = goes_round && land.low.y > 0 ? 90 : pn_min(frame.high.y, 90);
    return frame;
}

static pn_box frame_on_earth(pn_box *boxes, size_t count, pn_box bounds, double margin) {
    pn_box extent = narrowest(boxes, count, bounds);
    /* Land on all sides of a pole or of the Earth has no far side. Its widest gap is just a sea. */
    bool is_polar = bounds.low.y > 0 || bounds.high.y < 0;
    if (extent.high.x - extent.low.x > 270 &&
        (is_polar || bounds.high.x - bounds.low.x > NEARLY_A_TURN)) {
        extent.high.x = extent.low.x + 360;
    }
    pn_box frame = with_margin_on_earth(extent, margin);
    if (frame.high.x - frame.low.x > NEARLY_A_TURN) {
        frame.low.x = -180;
        frame.high.x = 180;
    }
    return frame;
}

pn_status pn_land_frame(const pn_ring *land, size_t ring_count, const pn_point *points,
                        size_t point_count, pn_surface_kind surface, double margin,
                        pn_point corners[2]) {
    if (!corners || (point_count > 0 && !points) || (size_t)surface > PN_EARTH ||
        !(margin >= 0 && isfinite(margin))) {
        return PN_BAD_ARGUMENT;
    }
    pn_box bounds;
    pn_status status = pn_rings_check(land, ring_count, &bounds, NULL);
    if (status != PN_OK) {
        return status;
    }
    pn_box *boxes = PN_ALLOCATE(pn_box, ring_count + point_count);
    if (!boxes) {
        return PN_NO_MEMORY;
    }
    for (size_t i = 0; i < ring_count; i++) {
        boxes[i] = pn_box_of_ring(land[i]);
    }
    double middle = (bounds.low.x + bounds.high.x) / 2;
    for (size_t i = 0; i < point_count; i++) {
        pn_point point = points[i];
        if (!(surface == PN_EARTH ? pn_is_place(point) : pn_point_in_range(point))) {
            free(boxes);
            return PN_BAD_COORDINATE;
        }
        point.x = surface == PN_EARTH ? pn_longitude_near(point.x, middle) : point.x;
        boxes[ring_count + i] = (pn_box){point, point};
        bounds = pn_box_with(bounds, point);
    }
    double room = margin * pn_max(bounds.high.x - bounds.low.x, bounds.high.y - bounds.low.y);
    pn_box frame = surface == PN_EARTH
                       ? frame_on_earth(boxes, ring_count + point_count, bounds, margin)
                       : widened(bounds, room, room);
    free(boxes);
    corners[0] = frame.low;
    corners[1] = frame.high;
    return PN_OK;
}

/* Paths stay within the convex hull of their ends and the land. A great circle between two corners
 * of the box bulges most. From half a turn on, paths go round the back and over the poles. */
static pn_box hull_on_earth(pn_box box, bool *goes_round) {
    double room = 1e-3 * pn_max(box.high.x - box.low.x, box.high.y - box.low.y);
    double middle = (box.low.x + box.high.x) / 2;
    pn_box hull = widened(box, room, 0);
    *goes_round = hull.high.x - hull.low.x >= 180;
    if (*goes_round) {
        hull = (pn_box){{middle - 180, box.low.y < 0 ? -90 : box.low.y},
                        {middle + 180, box.high.y > 0 ? 90 : box.high.y}};
    } else {
        pn_point south =
            pn_straight_point(PN_EARTH, hull.low, (pn_point){hull.high.x, hull.low.y}, 0.5);
        pn_point north =
            pn_straight_point(PN_EARTH, (pn_point){hull.low.x, hull.high.y}, hull.high, 0.5);
        hull.low.y = pn_min(south.y, hull.low.y);
        hull.high.y = pn_max(north.y, hull.high.y);
    }
    hull.low.y = pn_max(hull.low.y - room, -90);
    hull.high.y = pn_min(hull.high.y + room, 90);
    return hull;
}

size_t pn_land_rim(const pn_point land[2], const pn_point box[2], pn_surface_kind surface,
                   pn_point rim[PN_RIM_POINTS]) {
    if (!land || !box || !rim || (size_t)surface > PN_EARTH) {
        return 0;
    }
    bool on_earth = surface == PN_EARTH;
    bool goes_round = false;
    pn_box hull = {box[0], box[1]};
    hull = on_earth ? hull_on_earth(hull, &goes_round) : hull;
    /* A frame that was drawn in a projection has curved sides, so its corners would not do. */
    int steps = on_earth ? PN_RIM_POINTS / 4 : 1;
    size_t count = 0;
    for (int row = 0; row <= steps; row++) {
        bool is_level = row == 0 || row == steps;
        bool is_land = on_earth && (row == 0 ? land[0].y <= -90 : land[1].y >= 90);
        if (is_level ? is_land : goes_round) {
            continue;
        }
        pn_segment diagonal = {hull.low, hull.high};
        for (int column = 0; column <= steps; column += is_level ? 1 : steps) {
            rim[count++] = (pn_point){pn_along(diagonal, (double)column / steps).x,
                                      pn_along(diagonal, (double)row / steps).y};
        }
    }
    return count;
}

void pn_reach_box(pn_surface_kind surface, pn_point point, double distance, pn_point corners[2]) {
    pn_box box = widened((pn_box){point, point}, distance, distance);
    if (surface == PN_EARTH) {
        double arc = pn_min(distance / SHORTEST_DEGREE, 180);
        box = widened((pn_box){point, point},
                      pn_min(half_width_of_circle(arc, fabs(point.y)), NEARLY_A_TURN / 2), arc);
        box.low.y = pn_max(box.low.y, -90);
        box.high.y = pn_min(box.high.y, 90);
    }
    if (corners) {
        corners[0] = box.low;
        corners[1] = box.high;
    }
}
