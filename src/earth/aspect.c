#include "earth/aspect.h"

/* A flat chart may use half of the promised error, which it does at a radius of 107 km. The rest is
 * ample for the shore's strokes. */
#define FLAT_ERROR (PN_EARTH_ERROR / 2)

/* Radii in metres. At the rim of the widest cap, the chart is stretched 33-fold. */
#define WIDEST_CAP 8.9e6
#define WIDEST_FLAT 9.1e6

/* In degrees. Between two samples, an edge strays from its chord by 15 m at most. */
#define SAMPLE_STEP 0.25
#define SAMPLE_SLACK 20.0

static void centre_on(pn_aspect *aspect, pn_vector up) {
    double from_axis = sqrt(up.x * up.x + up.y * up.y);
    pn_vector east = from_axis > 1e-12 ? (pn_vector){-up.y / from_axis, up.x / from_axis, 0}
                                       : (pn_vector){0, 1, 0};
    aspect->axes[0] = east;
    aspect->axes[1] = pn_vector_cross(up, east);
    aspect->axes[2] = up;
    aspect->chart.north_y = aspect->axes[1].z;
    aspect->chart.north_z = up.z;
}

typedef struct {
    pn_volume around;
    pn_vector centre;
    double squared_reach; /* of the longest chord from the centre */
} survey;

static void take_survey(const pn_shore *shore, survey *found) {
    for (const pn_shore_edge *stretch = shore->items; stretch < shore->items + shore->count;
         stretch++) {
        pn_point step = pn_minus(stretch->places.to, stretch->places.from);
        int count = 1 + (int)(pn_max(fabs(step.x), fabs(step.y)) / SAMPLE_STEP);
        for (int sample = 0; sample < count; sample++) {
            pn_vector direction =
                pn_direction_of(pn_along(stretch->places, (double)sample / count));
            found->around = pn_volume_with(found->around, direction);
            found->squared_reach =
                pn_max(found->squared_reach, pn_squared_chord(found->centre, direction));
        }
    }
}

static double flat_error(double radius) {
    /* The ellipsoid is nowhere more curved than a sphere of the polar radius. The 3% is for taking
     * the bearing of a normal section in place of the geodesic's, and the 1e-6 for the strokes. */
    double angle = pn_max(radius, 1) / PN_POLAR_RADIUS;
    return 1.03 * (angle / sin(angle) - 1) + 1e-6;
}

pn_aspect pn_aspect_for(const pn_map *map, const pn_shore *shore) {
    pn_aspect aspect = {.radius = PN_PI * PN_EQUATOR_RADIUS};
    /* The middle of the shore's box in space knows no seam and no pole. */
    survey found = {.around = pn_volume_empty()};
    take_survey(shore, &found);
    pn_vector middle = pn_volume_middle(&found.around);
    if (shore->count > 0 && pn_vector_norm(middle) > 1e-3) {
        found = (survey){.centre = pn_vector_unit(middle)};
        take_survey(shore, &found);
        /* The region is the side of its shore that does not hold the antipode of the centre. If it
         * is the other, as round a lone island, it takes up most of the Earth. */
        if (!pn_map_holds(map, pn_place_of(pn_vector_times(found.centre, -1)))) {
            double radius = 2 * asin(pn_min(sqrt(found.squared_reach) / 2, 1)) * PN_EQUATOR_RADIUS;
            aspect.radius = radius + pn_min(SAMPLE_SLACK, radius / 100);
        }
    }
    aspect.chart.kind = aspect.radius > WIDEST_CAP               ? PN_GLOBE
                        : flat_error(aspect.radius) > FLAT_ERROR ? PN_CAP
                                                                 : PN_FLAT;
    /* Where the two sheets meet, coordinates are huge and the predicates slow. So that circle
     * should be no meridian or parallel, which a shore may follow. */
    centre_on(&aspect, aspect.radius > WIDEST_FLAT ? pn_direction_of((pn_point){23.4567, 38.7654})
                                                   : found.centre);
    return aspect;
}

bool pn_aspect_flatten(pn_aspect *aspect) {
    aspect->chart.kind = PN_FLAT;
    return aspect->radius <= WIDEST_FLAT;
}

double pn_aspect_error(const pn_aspect *aspect) {
    return pn_is_curved(&aspect->chart) ? PN_EARTH_ERROR : flat_error(aspect->radius);
}

/* The true length from the centre, on the bearing that the place has in the tangent plane there. */
static pn_point flat_point(const pn_chart *chart, pn_vector direction) {
    pn_spot centre = pn_spot_of(chart, (pn_vector){0, 0, 1});
    pn_spot spot = pn_spot_of(chart, direction);
    pn_spot offset = pn_spot_of(chart, pn_vector_minus(direction, centre.direction));
    pn_spot north = pn_spot_of(chart, (pn_vector){0, 1, 0});
    pn_vector step = pn_position(chart, &offset);
    pn_point bearing = {step.x, pn_vector_dot(step, pn_vector_unit(pn_position(chart, &north)))};
    double squared = pn_dot(bearing, bearing);
    double scale = squared > 0 ? sqrt(pn_squared_arc(&centre, &spot) / squared) : 0;
    pn_point point = {bearing.x * scale, bearing.y * scale};
    return (pn_point){fabs(point.x) < PN_MIN_COORDINATE ? 0 : point.x,
                      fabs(point.y) < PN_MIN_COORDINATE ? 0 : point.y};
}

pn_point pn_point_at(const pn_aspect *aspect, pn_point place) {
    place.y = pn_is_pole(place) ? copysign(90, place.y) : place.y;
    pn_vector toward = pn_in_aspect(aspect, pn_toward(place));
    if (toward.z <= 0 && !pn_is_globe(&aspect->chart)) {
        return (pn_point){NAN, NAN};
    }
    return pn_is_curved(&aspect->chart) ? pn_project(&aspect->chart, toward)
                                        : flat_point(&aspect->chart, pn_vector_unit(toward));
}

static pn_vector flat_direction(const pn_chart *chart, pn_point point) {
    /* The sphere's inverse is off by less than 2%, so each round gains well over a digit. */
    pn_point guess = point;
    pn_vector direction = {0, 0, 1};
    for (int round = 0; round < 10 && pn_dot(guess, guess) > 0; round++) {
        double length = sqrt(pn_dot(guess, guess));
        double scale = sin(length / PN_EQUATOR_RADIUS) / length;
        direction = (pn_vector){guess.x * scale, guess.y * scale, cos(length / PN_EQUATOR_RADIUS)};
        guess = pn_minus(guess, pn_minus(flat_point(chart, direction), point));
    }
    return direction;
}

pn_point pn_place_at(const pn_aspect *aspect, pn_point point) {
    pn_vector local = pn_is_curved(&aspect->chart) ? pn_lift(&aspect->chart, point).direction
                                                   : flat_direction(&aspect->chart, point);
    pn_vector direction = pn_vector_times(aspect->axes[0], local.x);
    direction = pn_vector_along(direction, aspect->axes[1], local.y);
    return pn_place_of(pn_vector_along(direction, aspect->axes[2], local.z));
}
