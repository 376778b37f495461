#include "earth/pins.h"

/* In radians. A lattice point is left out if a vertex is within ROOM, less up to STRIDE for the
 * vertices that are not looked at. That is still more than half of the longest stroke. */
#define ROOM 0.04
#define STRIDE 0.01

/* The Fibonacci lattice: equal steps in height, a golden angle apart. */
static pn_point lattice_place(unsigned index) {
    double height = (2 * index + 1.0) / PN_LATTICE_POINTS - 1;
    return (pn_point){remainder(11.1 + index * 137.50776405003785, 360), asin(height) / PN_DEGREE};
}

/* The next point along x that is on the same sheet, and the next along y. */
static void shape_pin(const pn_chart *chart, pn_point point, pn_point pin[3]) {
    pn_point along_x = {nextafter(nextafter(point.x, 0), 0), point.y};
    pn_point along_y = {point.x, nextafter(point.y, 0)};
    bool is_clockwise = pn_orient_on(chart, point, along_x, along_y) < 0;
    pin[0] = point;
    pin[1] = is_clockwise ? along_x : along_y;
    pin[2] = is_clockwise ? along_y : along_x;
}

void pn_place_pins(const pn_map *map, const pn_aspect *aspect, const pn_strokes *strokes,
                   pn_lattice *lattice) {
    const pn_chart *chart = &aspect->chart;
    pn_vector directions[PN_LATTICE_POINTS];
    bool is_crowded[PN_LATTICE_POINTS] = {false};
    lattice->pin_count = lattice->land_count = 0;
    if (!pn_is_globe(chart)) {
        return;
    }
    for (unsigned index = 0; index < PN_LATTICE_POINTS; index++) {
        directions[index] = pn_lift(chart, pn_point_at(aspect, lattice_place(index))).direction;
    }
    pn_vector latest = {0, 0, 0};
    for (size_t stroke = 0; stroke < strokes->count; stroke++) {
        pn_vector direction = pn_lift(chart, strokes->items[stroke].points.from).direction;
        if (pn_squared_chord(direction, latest) > STRIDE * STRIDE) {
            latest = direction;
            for (unsigned index = 0; index < PN_LATTICE_POINTS; index++) {
                is_crowded[index] |= pn_squared_chord(direction, directions[index]) < ROOM * ROOM;
            }
        }
    }
    for (unsigned index = 0; index < PN_LATTICE_POINTS; index++) {
        pn_point place = lattice_place(index);
        if (!is_crowded[index] && pn_map_holds(map, place)) {
            shape_pin(chart, pn_point_at(aspect, place), lattice->pins[lattice->pin_count++]);
        } else if (!is_crowded[index]) {
            lattice->on_land[lattice->land_count++] = pn_point_at(aspect, place);
        }
    }
}
