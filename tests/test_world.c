/* The world as it is published, with its seam, its poles and its antipodes. Lengths that are not
 * along the equator are from GeographicLib's GeodSolve. */
#include "region/region.h"
#include "support/check_earth.h"
#include "support/check_region.h"
#include "support/generate.h"
#include "support/generate_holes.h"
#include "support/saved.h"
#include "support/testing.h"

#include <math.h>

static const double equator_degree = 111319.490793274, quarter_meridian = 10001965.729;

static shape boxes(size_t count, const double sides[][4]) {
    shape places = {0};
    for (size_t i = 0; i < count; i++) {
        add_box(&places, sides[i][0], sides[i][1], sides[i][2], sides[i][3]);
    }
    return places;
}

static pn_region *open_shape(shape places) {
    pn_region *region = open_on_earth(&places, false);
    shape_free(&places);
    return region;
}

#define BOXES(...) boxes(COUNT_OF(((double[][4]){__VA_ARGS__})), (const double[][4]){__VA_ARGS__})

static void check_once(shape places, pn_point from, pn_point to, double expected) {
    pn_region *region = open_shape(places);
    check_near(region, from, to, expected, 5e-5, 0);
    check_ways_agree(region, (pn_point[]){from, to}, 2);
    pn_region_destroy(region);
}

static void the_seam_is_no_wall(void **state) {
    (void)state;
    const pn_point east = {179, 0};
    const pn_point west = {-179, 0};
    const double across = 2 * equator_degree;
    check_once(BOXES({178, -1, 182, 1}), east, west, across);
    check_once(BOXES({178, -1, 180, 1}, {-180, -1, -178, 1}), east, west, across);
    check_once(BOXES({178, -1, 179.99999999999994, 1}, {-179.9999999, -1, -178, 1}), east, west,
               across);
    check_once(BOXES({178, -1, 180.00000000000014, 1.0000000000000002}, {-180, -2, -178, 1}), east,
               west, across);
    check_once(BOXES({178, -1, 179.9999, 1}, {-179.9999, -1, -178, 1}), east, west, across);
    check_once(BOXES({358, -1, 360, 1}, {0, -1, 2, 1}), (pn_point){-1, 0}, (pn_point){721, 0},
               across);
    check_once(BOXES({120, -40, 280, 40}), (pn_point){130, 0}, (pn_point){-90, 0},
               140 * equator_degree);
    /* A real gap stays one, and so do halves that only touch. */
    check_once(BOXES({178, -1, 179.999, 1}, {-179.999, -1, -178, 1}), east, west, INFINITY);
    check_once(BOXES({178, -1, 180, 0.5}, {-180, 0.5, -178, 1}), east, (pn_point){-179, 1},
               INFINITY);
}

static void long_edges_are_as_written(void **state) {
    (void)state;
    check_once(BOXES({-170, -10, 170, 10}), (pn_point){-80, 0}, (pn_point){80, 0},
               160 * equator_degree);
    /* The way back is closed, so this is the long way round. */
    pn_region *band = open_shape(BOXES({-170, -0.01, 170, 0.01}));
    check_near(band, (pn_point){-165, 0}, (pn_point){165, 0}, 330 * equator_degree, 1e-5, 0);
    pn_region_destroy(band);
    /* A path hugs the parallel at 60 degrees, whose degree is 55,800.0016 m long. */
    check_once(BOXES({0, 50, 40, 60}), (pn_point){5, 60}, (pn_point){35, 60}, 30 * 55800.0016);
}

static void poles_are_points(void **state) {
    (void)state;
    check_once(BOXES({-180, 70, 180, 90}), (pn_point){179, 75}, (pn_point){-179, 75}, 57801.27);
    check_once(BOXES({-180, -90, 180, -70}), (pn_point){10, -80}, (pn_point){190, -80},
               2 * 1116825.857);
    check_once(BOXES({0, 80, 40, 90.00000000000003}), (pn_point){20, 82}, (pn_point){20, 87},
               558414.52);
    check_once(BOXES({0, 80, 40, 90}), (pn_point){20, 80}, (pn_point){-100, 90}, 1116825.857);
    /* Two sectors meet in a pinch. */
    check_once(BOXES({0, 80, 40, 90}, {90, 80, 130, 90}), (pn_point){20, 85}, (pn_point){99, 85},
               INFINITY);
}

/* Land that is cut at the seam and stops short of it leaves slivers of water, which must not leak.
 */
static void land_at_the_seam_is_a_wall(void **state) {
    (void)state;
    pn_region *region = open_shape(BOXES({-180, -30, 180, 30}, {170, -10, 179.99995, 10},
                                         {-179.99999999999994, -10, -170, 10}));
    double expected = 0;
    pn_region *whole = open_shape(BOXES({0, -30, 360, 30}, {170, -10, 190, 10}));
    assert_status(pn_region_distance(whole, (pn_point){180, 20}, (pn_point){180, -20}, &expected),
                  PN_OK);
    assert_true(expected > 5e6);
    check_near(region, (pn_point){180, 20}, (pn_point){180, -20}, expected, 1e-7, 0);
    assert_false(pn_region_contains(region, (pn_point){179.99999, 0}));
    pn_point snapped;
    assert_status(pn_region_snap(region, (pn_point){179.9, 9}, &snapped), PN_OK);
    assert_true(fabs(snapped.x - 179.9) < 1e-6 && fabs(snapped.y - 10) < 1e-12);
    pn_region_destroy(whole);
    pn_region_destroy(region);
}

static void antipodes_take_the_shortest_way(void **state) {
    (void)state;
    static const struct {
        pn_point from, to;
        double metres;
    } known[] = {
        {{0, 0}, {180, 0}, 20003931.4586},       {{10, 0}, {-170.3, 0}, 19995624.8900},
        {{10, 0.1}, {-170.6, 0}, 19965337.5216}, {{-100, 20}, {80.2, -20.1}, 19989761.0136},
        {{40, -5}, {-141.5, 6}, 19824742.5752},  {{70, 45}, {-110, -45}, 20003931.4586}};
    shape places = BOXES({-180, -90, 180, 90});
    for (int is_prepared = 0; is_prepared < 2; is_prepared++) {
        pn_region *region = open_on_earth(&places, is_prepared);
        check_near(region, (pn_point){0, 90}, (pn_point){0, -90}, 2 * quarter_meridian, 1e-5, 0);
        pn_point ends[2 * COUNT_OF(known)];
        for (size_t i = 0; i < COUNT_OF(known); i++) {
            ends[2 * i] = known[i].from;
            ends[2 * i + 1] = known[i].to;
            check_near(region, known[i].from, known[i].to, known[i].metres, 5e-5, 0);
            check_ways_agree(region, ends + 2 * i, 2);
            pn_index *index = NULL;
            pn_neighbor nearest = {0};
            size_t found = 0;
            assert_status(pn_index_create(region, NULL, &index), PN_OK);
            assert_status(pn_index_insert(index, 7, known[i].to), PN_OK);
            assert_status(pn_index_within(index, known[i].from, known[i].metres * 1.00005, 1,
                                          &nearest, &found),
                          PN_OK);
            assert_true(found == 1 && fabs(nearest.distance / known[i].metres - 1) < 5e-5);
            pn_index_destroy(index);
        }
        check_ways_agree(region, ends, COUNT_OF(ends));
        pn_region_destroy(region);
    }
    shape_free(&places);
    /* Where the poles are out of reach, the way is 33 km longer. */
    check_once(BOXES({-180, -2, 180, 2}), (pn_point){0, 0}, (pn_point){180, 0},
               180 * equator_degree);
}

static void containment_and_snapping_follow_the_parallel(void **state) {
    (void)state;
    /* One for each kind of chart. The southern edge bulges into the land, and the northern away. */
    static const double sides[][4] = {{10, 60, 11, 60.5}, {-30, 40, 30, 60}, {-170, 10, 170, 50}};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        pn_region *region = open_shape(boxes(1, &sides[i]));
        assert_int_equal(region->mesh.chart.kind, i);
        for (int step = 1; step < 200; step++) {
            double longitude = sides[i][0] + (sides[i][2] - sides[i][0]) * step / 200.3;
            double latitude = sides[i][1 + step % 2 * 2];
            double outward = step % 2 ? 1 : -1;
            pn_point shore = {longitude, latitude};
            pn_point off = {longitude, latitude - outward * 0.01};
            pn_point snapped;
            assert_true(pn_region_contains(region, shore));
            assert_false(
                pn_region_contains(region, (pn_point){longitude, latitude + outward * 1e-12}));
            check_near(region, shore, off, geodesic_length(shore, off), 5e-5, 0);
            assert_status(pn_region_snap(region,
                                         (pn_point){longitude + 360, latitude + outward * 0.3},
                                         &snapped),
                          PN_OK);
            assert_true(pn_region_contains(region, snapped) &&
                        geodesic_length(snapped, shore) < 0.1);
        }
        pn_region_destroy(region);
    }
}

/* Between its ends, a great circle would stray from these shores by far more than the gaps. */
static void close_shores_stay_apart(void **state) {
    (void)state;
    for (int power = 2; power <= 10; power += 2) {
        double gap = pow(10, -power);
        /* A thin wall, an islet beside a shore, and a pond beside one. */
        shape places =
            BOXES({0, 50, 10, 60}, {1.03, 55, 8.9, 55 + gap}, {4.1, 50 + gap, 4.101, 50 + 2 * gap},
                  {6.1, 60 + gap, 6.101, 60 + 2 * gap}, {-1.3, 50 - 2 * gap, 9.7, 50 - gap});
        pn_region *region = open_shape(places);
        pn_region_stats stats = {.size = sizeof stats};
        assert_status(pn_region_get_stats(region, &stats), PN_OK);
        assert_true(stats.parts == 3 && stats.holes == 2);
        for (int step = 0; step < 9; step++) {
            double longitude = 2 + 0.31 * step;
            /* Places are told apart across a wall if they are a millimetre apart. */
            double round_the_end = 0;
            assert_status(pn_region_distance(region, (pn_point){longitude, 55},
                                             (pn_point){longitude, 55 + fmax(gap, 1e-8)},
                                             &round_the_end),
                          PN_OK);
            assert_true(round_the_end >
                        1.99 * geodesic_length((pn_point){1.03, 55}, (pn_point){longitude, 55}));
            /* Along the thin channel, where a degree is 71,695.754 m long. */
            check_near(region, (pn_point){longitude, 50 - 1.5 * gap}, (pn_point){9, 50 - gap},
                       (9 - longitude) * 71695.754, 1e-4 + gap / 20, 0);
        }
        pn_region_destroy(region);
    }
}

/* Stretches a shape over a box, whose sides may be given either way round. */
static shape stretched(const shape *outline, const double sides[4]) {
    shape places = {0};
    pn_point *points = MUST_ALLOCATE(pn_point, outline->count);
    for (const pn_ring *ring = outline->rings; ring < outline->rings + outline->ring_count;
         ring++) {
        for (size_t i = 0; i < ring->count; i++) {
            double x = (ring->points[i].x - outline->low.x) / (outline->high.x - outline->low.x);
            double y = (ring->points[i].y - outline->low.y) / (outline->high.y - outline->low.y);
            points[i] = (pn_point){sides[0] + x * (sides[2] - sides[0]),
                                   sides[1] + y * (sides[3] - sides[1])};
        }
        shape_add_ring(&places, points, ring->count);
    }
    free(points);
    memcpy(places.name, outline->name, sizeof places.name);
    return places;
}

/* Rings that touch each other, the seam and the poles. The mirror image lies quite differently in
 * its chart, but has the same distances. */
static void degenerate_shapes_agree_with_their_mirror_images(void **state) {
    (void)state;
    static const double frames[][4] = {{-180, -90, 180, 90},  {0, 80, 360, 90},
                                       {-180, 89.5, 180, 90}, {-180, -8, 180, 8},
                                       {170, -90, 190, -70},  {5, 45, 5.5, 45.5}};
    for (uint64_t seed = 0; seed < with_effort(100); seed++) {
        const double *frame = frames[seed % COUNT_OF(frames)];
        shape outline = seed / COUNT_OF(frames) % 2 ? generate_checkers(seed, 4, 0)
                                                    : generate_lattice(seed, 20);
        shape places = stretched(&outline, frame);
        pn_region *region = open_shape(stretched(&outline, frame));
        pn_region *mirrored =
            open_shape(stretched(&outline, (double[]){frame[0], -frame[1], frame[2], -frame[3]}));
        picker picks = picker_start(&places, seed);
        pn_point ends[8];
        for (size_t i = 0; i < COUNT_OF(ends); i++) {
            pn_point vertex = pick_vertex(&picks);
            pn_point other = pick_vertex(&picks);
            assert_true(pn_region_contains(region, vertex));
            pn_point between =
                pn_along((pn_segment){vertex, other}, i % 2 ? 0 : pn_random_unit(&picks.random));
            assert_status(pn_region_snap(region, between, &ends[i]), PN_OK);
            double expected = 0;
            assert_status(pn_region_distance(region, ends[i], ends[i / 2], &expected), PN_OK);
            check_near(mirrored, (pn_point){ends[i].x, -ends[i].y},
                       (pn_point){ends[i / 2].x, -ends[i / 2].y}, expected, 5e-5, 0.1);
        }
        check_ways_agree(region, ends, 4);
        pn_region_destroy(region);
        pn_region_destroy(mirrored);
        shape_free(&places);
        shape_free(&outline);
    }
}

/* Two edges spiral into the pole less than a micrometre apart. */
static void shores_that_all_but_coincide_are_welded(void **state) {
    (void)state;
    shape places = {0};
    shape_add_ring(&places,
                   (pn_point[]){{0, -90},
                                {20, -90 + 8 / 12.0},
                                {19.999999999999996, -89},
                                {30, -89},
                                {30, -90},
                                {29.999999999999996, -89}},
                   6);
    pn_region *region = open_shape(places);
    assert_true(region->mesh.vertex_count < 5000);
    const pn_point ends[] = {{21, -89.1}, {25, -89.05}};
    check_near(region, ends[0], ends[1], geodesic_length(ends[0], ends[1]), 5e-5, 0);
    pn_region_destroy(region);
}

static void check_refusal(shape places, pn_status expected, const char *words) {
    pn_region *region = NULL;
    pn_error error;
    assert_status(try_on_earth(&places, false, &region, &error), expected);
    assert_null(region);
    assert_non_null(strstr(error.message, words));
    shape_free(&places);
}

static void bad_input_is_named(void **state) {
    (void)state;
    check_refusal(BOXES({0, 80, 10, 90.001}), PN_BAD_COORDINATE,
                  "vertex 2 of ring 0 is no longitude and latitude");
    check_refusal(BOXES({0, 0, NAN, 1}), PN_BAD_COORDINATE, "NaN");
    check_refusal(BOXES({0, 0, 2, 2}, {1, 1, 3, 3}), PN_BAD_REGION, "ring 1 crosses ring 0");
    check_refusal(BOXES({-181, 0, 181, 5}), PN_BAD_REGION, "overlaps itself");
    check_refusal(BOXES({0, 0, 20, 20}, {365, 5, 370, 10}), PN_BAD_REGION, "overlaps itself");
    check_refusal(BOXES({0, 89.9999999, 20, 90}), PN_BAD_REGION, "no area");

    shape places = BOXES({-170, -10, 170, 10});
    pn_region *region = NULL;
    pn_region_options options = {.size = sizeof options, .surface = (pn_surface_kind)2};
    assert_status(pn_region_create(places.rings, 1, &options, &region, NULL), PN_BAD_ARGUMENT);
    region = open_shape(places);
    double distance = 0;
    pn_index *index = NULL;
    assert_status(pn_region_distance(region, (pn_point){0, 0}, (pn_point){0, 91}, &distance),
                  PN_BAD_COORDINATE);
    assert_status(pn_region_distance(region, (pn_point){0, 0}, (pn_point){0, 90}, &distance),
                  PN_OUTSIDE);
    assert_status(pn_index_create(region, &(pn_index_options){.engine = PN_ENGINE_CUTTING}, &index),
                  PN_UNSUPPORTED);
    assert_true(isnan(pn_straight_length(PN_EARTH, (pn_point){0, 0}, (pn_point){0, 91})));
    assert_true(isnan(pn_straight_point(PN_PLANE, (pn_point){0, 0}, (pn_point){0, 1}, 2).x));
    pn_region_destroy(region);
    /* A cap would take the far pole for the near one. */
    region = open_shape(BOXES({-180, 70, 180, 90}));
    assert_false(pn_region_contains(region, (pn_point){0, -90}));
    pn_region_destroy(region);
}

static void check_mark(void *count, pn_mark mark, const pn_point *points, size_t point_count) {
    (void)mark;
    for (size_t i = 0; i < point_count; i++) {
        assert_true(points[i].x > -0.01 && points[i].x < 20.01 && points[i].y > 39.99 &&
                    points[i].y < 60.01);
    }
    ++*(size_t *)count;
}

static void pictures_are_in_longitude_and_latitude(void **state) {
    (void)state;
    pn_region *region = open_shape(BOXES({0, 40, 20, 60}));
    pn_index *index = NULL;
    pn_random random = {1};
    assert_status(pn_index_create(region, NULL, &index), PN_OK);
    for (int64_t id = 0; id < 50; id++) {
        double longitude = 20 * pn_random_unit(&random);
        assert_status(
            pn_index_insert(index, id, (pn_point){longitude, 40 + 20 * pn_random_unit(&random)}),
            PN_OK);
    }
    size_t count = 0;
    assert_status(pn_index_inspect(index, NULL, check_mark, &count, NULL), PN_OK);
    assert_true(count > 10);
    pn_index_destroy(index);
    pn_region_destroy(region);
}

static void check_same_distance(const pn_region *region, saved_file *file, pn_point from,
                                pn_point to) {
    pn_region *loaded = NULL;
    double expected = 0;
    pn_region_stats stats = {.size = sizeof stats};
    assert_status(saved_load(file, true, &loaded, NULL), PN_OK);
    assert_status(pn_region_get_stats(loaded, &stats), PN_OK);
    assert_int_equal(stats.surface, PN_EARTH);
    assert_status(pn_region_distance(region, from, to, &expected), PN_OK);
    check_near(loaded, from, to, expected, 1e-12, 0);
    check_ways_agree(loaded, (pn_point[]){from, to}, 2);
    pn_region_destroy(loaded);
}

static void saved_regions_keep_their_surface(void **state) {
    (void)state;
    static const double sides[][2][4] = {{{0, 0, 0.9, 0.9}, {0.2, 0.2, 0.5, 0.5}},
                                         {{0, 0, 9, 9}, {0.2, 0.2, 5, 5}},
                                         {{0, 0, 200, 6}, {0.2, 0.2, 5, 5}}};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        shape places = boxes(2, sides[i]);
        pn_region *region = open_on_earth(&places, true);
        saved_file file = saved_region(region, &places);
        pn_point far = {sides[i][0][2], sides[i][0][3] - 0.1};
        check_same_distance(region, &file, (pn_point){0.1, 0.1}, far);
        /* A forger changes one byte of the tables. The file is refused, or safe to use. */
        pn_random random = {i};
        size_t refused = 0;
        size_t tables = saved_find(&file, SAVED_TABLES, 4).start;
        for (size_t turn = 0; turn < with_effort(60); turn++) {
            saved_file forged = saved_copy(file.bytes, file.count);
            size_t reach = (file.count - tables) >> turn % 4 * 3;
            forged.bytes[tables + pn_random_below(&random, (uint32_t)reach)] ^=
                (uint8_t)(1 << turn % 8);
            saved_reseal(&forged);
            pn_region *loaded = NULL;
            if (saved_load(&forged, true, &loaded, NULL) == PN_OK) {
                saved_exercise(loaded, &places, turn);
            }
            refused += !loaded;
            pn_region_destroy(loaded);
            free(forged.bytes);
        }
        assert_true(refused > 0);
        /* Another layout: the tables are built from the rings. */
        file.bytes[saved_find(&file, SAVED_TABLES, 0).start]++;
        saved_reseal(&file);
        check_same_distance(region, &file, (pn_point){0.1, 0.1}, far);
        free(file.bytes);
        pn_region_destroy(region);
        shape_free(&places);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_seam_is_no_wall),
        cmocka_unit_test(long_edges_are_as_written),
        cmocka_unit_test(poles_are_points),
        cmocka_unit_test(land_at_the_seam_is_a_wall),
        cmocka_unit_test(antipodes_take_the_shortest_way),
        cmocka_unit_test(containment_and_snapping_follow_the_parallel),
        cmocka_unit_test(close_shores_stay_apart),
        cmocka_unit_test(degenerate_shapes_agree_with_their_mirror_images),
        cmocka_unit_test(shores_that_all_but_coincide_are_welded),
        cmocka_unit_test(bad_input_is_named),
        cmocka_unit_test(pictures_are_in_longitude_and_latitude),
        cmocka_unit_test(saved_regions_keep_their_surface),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
