/* Regions turned to random places on the globe, against brute force with Vincenty's lengths. */
#include "support/check_earth.h"
#include "support/check_region.h"
#include "support/generate.h"
#include "support/generate_holes.h"
#include "support/saved.h"
#include "support/testing.h"
#include "support/tiers.h"

#include <math.h>
#include <stdio.h>

enum { PLACES = 60 };

static void straight_lines_are_geodesics(void **state) {
    (void)state;
    /* From GeographicLib's GeodSolve. They also vouch for the reference. */
    static const struct {
        pn_point from, to;
        double metres;
    } known[] = {{{10, 48}, {10.1, 48.1}, 13387.1874},
                 {{55, 0}, {55, 40}, 4429529.0304},
                 {{179, 75}, {-179, 75}, 57801.2735},
                 {{-73.8, 40.6}, {103.9, 1.4}, 15347181.6679},
                 {{0, 90}, {30, -20}, 12214331.9835}};
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        assert_true(fabs(geodesic_length(known[i].from, known[i].to) - known[i].metres) < 1e-3);
        assert_true(
            fabs(pn_straight_length(PN_EARTH, known[i].from, known[i].to) / known[i].metres - 1) <
            1e-7);
    }
    pn_random random = {1};
    for (size_t turn = 0; turn < with_effort(20000); turn++) {
        tangent_plane plane = plane_somewhere(turn);
        plane.is_stereographic = true;
        pn_point from = place_on_globe(&plane, (pn_point){0, 1e-6});
        pn_point to =
            place_on_globe(&plane, (pn_point){pow(10, 7.4 * pn_random_unit(&random) - 6), 0});
        double expected = geodesic_length(from, to);
        double length = pn_straight_length(PN_EARTH, from, to);
        assert_true(fabs(length - expected) <= 1e-8 + expected * (expected < 1e5    ? 1e-10
                                                                  : expected < 15e6 ? 1e-7
                                                                                    : 2e-6));
        assert_true(length == pn_straight_length(PN_EARTH, to, from));
        pn_point part = pn_straight_point(PN_EARTH, from, to, 0.3);
        assert_true(fabs(geodesic_length(from, part) - 0.3 * expected) <= 1e-6 + 1e-6 * expected);
        assert_true(fabs(geodesic_length(part, to) - 0.7 * expected) <= 1e-6 + 5e-5 * expected);
    }
}

/* ---- Within a hemisphere: a gnomonic plane decides what is seen ---- */

static double length_from_plane(void *plane, pn_point from, pn_point to) {
    return geodesic_length(place_on_globe(plane, from), place_on_globe(plane, to));
}

static tangent_plane plane_for(const shape *outline, uint64_t seed, double radius) {
    tangent_plane plane = plane_somewhere(seed);
    plane.middle = (pn_point){outline->low.x / 2 + outline->high.x / 2,
                              outline->low.y / 2 + outline->high.y / 2};
    plane.scale = tan(radius / 6.37e6) / (shape_extent(outline) / 2);
    return plane;
}

static void check_turned(shape outline, uint64_t seed, double radius, pn_engine engine) {
    tangent_plane plane = plane_for(&outline, seed, radius);
    shape rings = carry_to_earth(&outline, plane);
    pn_region *region = open_on_earth(&rings, seed % 3 > 0 || radius > 5e5);
    reference *truth = reference_create_with(&outline, length_from_plane, &plane);
    picker picks = picker_start(&outline, seed);
    pn_point points[PLACES];
    pn_point places[PLACES];
    /* Carrying the rings over has moved the shore by this much at most. */
    double slack = 3 * fmin(1e-6 * radius, 1);
    for (size_t i = 0; i < PLACES; i++) {
        points[i] = i % 4 == 0 ? pick_any(&picks) : pick_uniform(&picks);
        pn_point place = place_on_globe(&plane, points[i]);
        assert_status(pn_region_snap(region, place, &places[i]), PN_OK);
        assert_true(geodesic_length(place, places[i]) <= slack);
    }
    /* A small region must be far truer than the promise: as true as one flat map can make it. */
    double share = radius < 1.1e5 ? pow(radius / 6.3e6, 2) / 5 + 1e-7 : 2e-5;
    for (size_t i = 0; i + 1 < PLACES; i++) {
        check_near(region, places[i], places[i + 1],
                   reference_distance(truth, points[i], points[i + 1]), share, slack);
    }
    check_ways_agree(region, places, PLACES);
    check_index_agrees(region, engine, places, PLACES);
    reference_destroy(truth);
    pn_region_destroy(region);
    shape_free(&rings);
    shape_free(&outline);
}

static const double radii[] = {300, 2e4, 1e5, 2e5, 1e6, 8e6, 4e6};

static void coasts_are_right_anywhere(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(21); seed++) {
        check_turned(generate_sample(seed % (2 * SAMPLE_KINDS), 60), seed,
                     radii[seed % COUNT_OF(radii)], PN_ENGINE_AUTO);
    }
}

static void islands_are_right_anywhere(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(7); seed++) {
        check_turned(generate_holes_sample(seed % (2 * HOLES_KINDS), 40), seed,
                     radii[seed % COUNT_OF(radii)], PN_ENGINE_AUTO);
    }
}

/* Short steps in all directions, up to the rim of a flat chart, which is where it is least true. */
static void the_error_of_a_flat_chart_is_a_bound(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(35); seed++) {
        shape outline = generate_disc(16);
        tangent_plane plane = plane_for(&outline, seed, radii[seed % COUNT_OF(radii)]);
        plane.scale *= seed % COUNT_OF(radii) == 5 ? 2.5 : 1;
        shape rings = carry_to_earth(&outline, plane);
        pn_region *region = open_on_earth(&rings, false);
        pn_aspect aspect = region->earth.aspect;
        assert_true(pn_aspect_flatten(&aspect));
        double worst = 0;
        for (size_t step = 0; step < 36 * outline.count; step++) {
            pn_point from = outline.points[step / 36];
            double heading = (double)step * (PN_PI / 36);
            double length = 1e-3 * shape_extent(&outline);
            pn_point ends[2] = {place_on_globe(&plane, from),
                                place_on_globe(&plane, (pn_point){from.x + length * cos(heading),
                                                                  from.y + length * sin(heading)})};
            double flat = pn_length(pn_point_at(&aspect, ends[0]), pn_point_at(&aspect, ends[1]));
            worst = fmax(worst, fabs(flat / geodesic_length(ends[0], ends[1]) - 1));
        }
        assert_true(worst <= pn_aspect_error(&aspect) &&
                    pn_aspect_error(&aspect) <= 1.1 * worst + 1.1e-6);
        pn_region_destroy(region);
        shape_free(&rings);
        shape_free(&outline);
    }
}

/* The check holds each to the error that it states. */
static void the_papers_engines_state_their_error(void **state) {
    (void)state;
    static const pn_engine engines[] = {PN_ENGINE_GROUPS, PN_ENGINE_INSERT_ONLY, PN_ENGINE_CUTTING};
    for (uint64_t seed = 0; seed < with_effort(7); seed++) {
        check_turned(generate_coast(seed, 40), seed, radii[seed % COUNT_OF(radii)],
                     engines[seed % 3]);
    }
}

/* An island's corner touches the middle of a shore. No path gets through there, on either side of
 * the equator, though the shore bends toward the island on one and away on the other. */
static void touching_rings_still_touch(void **state) {
    (void)state;
    for (int side = -1; side <= 1; side += 2) {
        shape outline = {.name = "touching"};
        shape_add_ring(&outline, (pn_point[]){{0, 0}, {20, 20}, {0, 20}}, 3);
        shape_add_ring(&outline, (pn_point[]){{7, 7}, {7, 9}, {5, 7}}, 3);
        tangent_plane plane = {.centre = {10, side * 50}, .scale = 0.01};
        shape rings = carry_to_earth(&outline, plane);
        pn_region *region = open_on_earth(&rings, true);
        const pn_point way[] = {{6.8, 6.9}, {5, 7}, {7, 9}, {7.1, 7.2}};
        double expected = 0;
        for (size_t i = 1; i < COUNT_OF(way); i++) {
            expected += length_from_plane(&plane, way[i - 1], way[i]);
        }
        check_near(region, place_on_globe(&plane, way[0]), place_on_globe(&plane, way[3]), expected,
                   1e-5, 0);
        pn_region_destroy(region);
        shape_free(&rings);
        shape_free(&outline);
    }
}

/* Lower bounds matter most among many sites, and far from a cluster. */
static void searches_find_the_nearest_of_many(void **state) {
    (void)state;
    enum { MANY = 3000 };
    for (uint64_t seed = 0; seed < with_effort(8); seed++) {
        shape outline = seed % 4 == 3 ? generate_holes_sample(seed % HOLES_KINDS, 60)
                                      : generate_sample(seed % SAMPLE_KINDS, 100);
        tangent_plane plane = plane_for(&outline, seed, radii[4 + seed % 3]);
        shape rings = carry_to_earth(&outline, plane);
        pn_region *region = open_on_earth(&rings, true);
        picker picks = picker_start(&outline, seed);
        pn_point *places = MUST_ALLOCATE(pn_point, MANY);
        pn_point focus = pick_uniform(&picks);
        for (size_t i = 0; i < MANY; i++) {
            pn_point point = pick_uniform(&picks);
            double nearness = seed % 2 && i < MANY / 2 ? 0.05 : 1;
            point = (pn_point){focus.x + nearness * (point.x - focus.x),
                               focus.y + nearness * (point.y - focus.y)};
            assert_status(pn_region_snap(region, place_on_globe(&plane, point), &places[i]), PN_OK);
        }
        check_index_agrees(region, PN_ENGINE_AUTO, places, MANY);
        free(places);
        pn_region_destroy(region);
        shape_free(&rings);
        shape_free(&outline);
    }
}

/* ---- The whole globe: convex islands, and Dijkstra's algorithm over their corners ---- */

enum { MOST_ISLANDS = 24, CORNERS = 5, NODES = MOST_ISLANDS * CORNERS + 2 };

typedef struct {
    tangent_plane plane; /* stereographic, with the first island round its antipode */
    pn_point corners[MOST_ISLANDS]
                    [CORNERS]; /* counterclockwise, as if that plane were not turned */
    size_t count;
} ocean;

static ocean make_ocean(uint64_t seed, size_t count) {
    ocean sea = {.plane = plane_somewhere(seed)};
    sea.plane.is_stereographic = true;
    pn_random random = {seed};
    pn_point centres[MOST_ISLANDS];
    double sizes[MOST_ISLANDS];
    while (sea.count < count) {
        tangent_plane local = {.centre = sea.count ? random_place(&random) : (pn_point){180, 0},
                               .scale = 1};
        double size = sea.count ? 0.02 + 0.4 * pn_random_unit(&random) : 0.1;
        bool has_room = true;
        for (size_t other = 0; other < sea.count; other++) {
            has_room &=
                geodesic_length(local.centre, centres[other]) > 6.5e6 * (size + sizes[other]);
        }
        for (size_t corner = 0; has_room && corner < CORNERS; corner++) {
            double angle =
                6.283185307179586 * ((double)corner + 0.4 * pn_random_unit(&random)) / CORNERS;
            sea.corners[sea.count][corner] =
                place_on_globe(&local, (pn_point){size * cos(angle), size * sin(angle)});
        }
        centres[sea.count] = local.centre;
        sizes[sea.count] = size;
        sea.count += has_room;
    }
    return sea;
}

/* From the globe before it is turned, whose centre is at (0, 0), into the plane. */
static pn_point stereographic(bearing_vector at) {
    double norm = sqrt(at.x * at.x + at.y * at.y + at.z * at.z);
    return (pn_point){2 * at.y / (norm + at.x), 2 * at.z / (norm + at.x)};
}

static shape draw_ocean(ocean *sea) {
    enum { STEPS = 100 };
    shape outline = {0};
    for (size_t island = 0; island < sea->count; island++) {
        pn_point ring[CORNERS * STEPS];
        for (size_t i = 0; i < COUNT_OF(ring); i++) {
            bearing_vector a = vector_at(sea->corners[island][i / STEPS]);
            bearing_vector b = vector_at(sea->corners[island][(i / STEPS + 1) % CORNERS]);
            double t = (double)(i % STEPS) / STEPS;
            ring[i] = stereographic((bearing_vector){a.x + t * (b.x - a.x), a.y + t * (b.y - a.y),
                                                     a.z + t * (b.z - a.z)});
        }
        shape_add_ring(&outline, ring, COUNT_OF(ring));
        for (size_t corner = 0; corner < CORNERS; corner++) {
            sea->corners[island][corner] = place_on_globe(&sea->plane, ring[corner * STEPS]);
        }
    }
    shape rings = carry_to_earth(&outline, sea->plane);
    shape_free(&outline);
    return rings;
}

/* Cuts the arc down to what is left of each side of each island. */
static bool is_open_water(const ocean *sea, pn_point from, pn_point to) {
    for (size_t island = 0; island < sea->count; island++) {
        double first = 0;
        double last = 1;
        for (size_t corner = 0; corner < CORNERS && first < last; corner++) {
            bearing_vector a = vector_at(sea->corners[island][corner]);
            bearing_vector b = vector_at(sea->corners[island][(corner + 1) % CORNERS]);
            double at_from = triple_product(a, b, vector_at(from)) - 1e-12;
            double at_to = triple_product(a, b, vector_at(to)) - 1e-12;
            first = at_from < 0 ? fmax(first, at_to < 0 ? 1 : at_from / (at_from - at_to)) : first;
            last = at_to < 0 ? fmin(last, at_from / (at_from - at_to)) : last;
        }
        if (first < last) {
            return false;
        }
    }
    return true;
}

static double distance_by_sea(const ocean *sea, pn_point from, pn_point to) {
    pn_point nodes[NODES] = {from, to};
    double distances[NODES] = {0};
    bool is_settled[NODES] = {false};
    size_t count = 2 + sea->count * CORNERS;
    for (size_t node = 0; node < count; node++) {
        nodes[node] =
            node < 2 ? nodes[node] : sea->corners[(node - 2) / CORNERS][(node - 2) % CORNERS];
        distances[node] = node == 0 ? 0 : INFINITY;
    }
    for (size_t here = 0; here != 1;) {
        is_settled[here] = true;
        size_t next = 1;
        for (size_t node = 1; node < count; node++) {
            if (!is_settled[node] && is_open_water(sea, nodes[here], nodes[node])) {
                distances[node] = fmin(distances[node],
                                       distances[here] + geodesic_length(nodes[here], nodes[node]));
            }
            next = !is_settled[node] && distances[node] < distances[next] ? node : next;
        }
        here = next;
    }
    return distances[1];
}

static void pick_at_sea(const ocean *sea, const pn_region *region, uint64_t seed, pn_point *places,
                        size_t count) {
    pn_random random = {~seed};
    for (size_t i = 0; i < count;) {
        places[i] = random_place(&random);
        bool is_wet = is_open_water(sea, places[i], places[i]);
        assert_int_equal(pn_region_contains(region, places[i]), is_wet);
        i += is_wet;
    }
}

static void oceans_are_right_however_they_are_turned(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(5); seed++) {
        ocean sea = make_ocean(seed, seed % 5 == 4 ? 3 : MOST_ISLANDS);
        shape rings = draw_ocean(&sea);
        pn_region *region = open_on_earth(&rings, true);
        assert_int_equal(region->mesh.chart.kind, PN_GLOBE);
        pn_region_stats stats = {.size = sizeof stats};
        assert_status(pn_region_get_stats(region, &stats), PN_OK);
        assert_true(stats.parts == 1 && stats.holes == sea.count - 1 && stats.surface == PN_EARTH);
        pn_point places[PLACES];
        pick_at_sea(&sea, region, seed, places, PLACES);
        for (size_t i = 0; i + 1 < PLACES; i++) {
            if (geodesic_length(places[i], places[i + 1]) < 19.5e6) {
                check_near(region, places[i], places[i + 1],
                           distance_by_sea(&sea, places[i], places[i + 1]), 2e-5, 0);
            }
        }
        check_ways_agree(region, places, PLACES);
        check_index_agrees(region, PN_ENGINE_AUTO, places, PLACES);
        pn_region_destroy(region);
        shape_free(&rings);
    }
}

static void every_tier_serves_on_the_globe(void **state) {
    (void)state;
    shape rings = {0};
    add_box(&rings, -180, -40, 180, 40);
    for (int island = 0; island < 12; island++) {
        double west = -175 + 29 * island;
        double south = island % 3 * 17 - 35;
        shape_add_ring(
            &rings, (pn_point[]){{west, south}, {west + 9, south + 2}, {west + 3, south + 33}}, 3);
    }
    pn_region *region = open_on_earth(&rings, true);
    pn_random random = {1};
    pn_point places[PLACES];
    double expected[PLACES];
    for (size_t i = 0; i < PLACES; i++) {
        assert_status(pn_region_snap(region, random_place(&random), &places[i]), PN_OK);
        assert_status(pn_region_distance(region, places[i], places[i / 2], &expected[i]), PN_OK);
    }
    size_t entered = 0;
    for (table_tier tier = 0; tier < TIERS; tier++) {
        entered += enter_tier(region, tier, NULL);
        for (size_t i = 0; i < PLACES; i++) {
            check_near(region, places[i / 2], places[i], expected[i], 3e-6, 0);
        }
        check_ways_agree(region, places, PLACES / 3);
    }
    assert_true(entered >= TIERS - 2);
    pn_region_destroy(region);
    shape_free(&rings);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(straight_lines_are_geodesics),
        cmocka_unit_test(coasts_are_right_anywhere),
        cmocka_unit_test(islands_are_right_anywhere),
        cmocka_unit_test(the_error_of_a_flat_chart_is_a_bound),
        cmocka_unit_test(the_papers_engines_state_their_error),
        cmocka_unit_test(touching_rings_still_touch),
        cmocka_unit_test(searches_find_the_nearest_of_many),
        cmocka_unit_test(oceans_are_right_however_they_are_turned),
        cmocka_unit_test(every_tier_serves_on_the_globe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
