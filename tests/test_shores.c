/* The calls for untidy outlines and for separate parts, against values worked out by hand. */
#include "base/random.h"
#include "polynear.h"
#include "support/projections.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

#define EQUATOR_DEGREE 111319.49079327357
#define BOX(west, south, east, north)                                                              \
    { (const pn_point[]){{west, south}, {east, south}, {east, north}, {west, north}}, 4 }

static void assert_near(double got, double wanted, double tolerance) {
    if (!(fabs(got - wanted) <= tolerance)) {
        fail_msg("got %.15g, wanted %.15g", got, wanted);
    }
}

/* ---- What the library draws ----------------------------------------------------------------- */

static struct {
    pn_point points[1 << 14];
    pn_ring rings[1 << 10];
    size_t point_count, count, last_source;
} drawn;

static bool take(void *context, pn_ring ring, size_t source) {
    (void)context;
    assert_true(drawn.count < COUNT_OF(drawn.rings) && source >= drawn.last_source);
    assert_true(drawn.point_count + ring.count <= COUNT_OF(drawn.points));
    pn_point *copy = drawn.points + drawn.point_count;
    memcpy(copy, ring.points, ring.count * sizeof *copy);
    drawn.point_count += ring.count;
    drawn.rings[drawn.count++] = (pn_ring){copy, ring.count};
    drawn.last_source = source;
    return true;
}

static bool unproject_mercator(void *context, pn_point *points, size_t count) {
    (void)context;
    for (size_t i = 0; i < count; i++) {
        points[i] = unprojected(mercator, 0, points[i]);
    }
    return true;
}

static const pn_drawing on_plane = {.take = take};
static const pn_drawing in_degrees = {.take = take, .surface = PN_EARTH};
static const pn_drawing in_mercator = {
    .take = take, .unproject = unproject_mercator, .surface = PN_EARTH};

static void start_drawing(void) { drawn.point_count = drawn.count = drawn.last_source = 0; }

/* Each ring must be a valid region by itself. */
static size_t count_covered(const pn_point *points, size_t count) {
    bool is_covered[256] = {false};
    size_t covered = 0;
    for (size_t i = 0; i < drawn.count; i++) {
        pn_region *region = NULL;
        assert_status(pn_region_create(&drawn.rings[i], 1, NULL, &region, NULL), PN_OK);
        for (size_t j = 0; j < count; j++) {
            bool is_new = !is_covered[j] && pn_region_contains(region, points[j]);
            is_covered[j] |= is_new;
            covered += is_new;
        }
        pn_region_destroy(region);
    }
    return covered;
}

static bool covers(double x, double y) { return count_covered(&(pn_point){x, y}, 1) == 1; }

/* ---- Gaps ----------------------------------------------------------------------------------- */

/* Each ring is a polygon. `whole` is their union, or NULL if they are apart. */
static pn_gap bridge(const pn_ring *rings, size_t count, const pn_polygon *whole, double width,
                     const pn_drawing *drawing) {
    pn_polygon polygons[4];
    for (size_t i = 0; i < count; i++) {
        polygons[i] = (pn_polygon){&rings[i], 1};
    }
    pn_gap widest;
    start_drawing();
    assert_status(pn_polygons_bridge(polygons, count, whole ? whole : polygons, whole ? 1 : count,
                                     width, drawing, &widest, NULL),
                  PN_OK);
    return widest;
}

static void a_plug_fills_the_gap_and_no_more(void **state) {
    (void)state;
    /* A river that ends short of a lake, and a pond that is too far. */
    const pn_ring water[] = {BOX(0, 0, 500, 100), BOX(512, -900, 1000, 900), BOX(0, 115, 99, 200)};
    assert_near(bridge(water, 3, NULL, 15, &on_plane).width, 12, 1e-9);
    assert_true(covers(506, 0.001) && covers(506, 99.999) && covers(500, 50) && covers(512, 50));
    assert_false(covers(511, 100.001) || covers(511, -0.001) || covers(50, 107));
    assert_int_equal(drawn.last_source, 0);

    bridge(water, 3, NULL, 15.001, &on_plane);
    assert_true(covers(50, 107) && drawn.last_source == 1);
    assert_true(isnan(bridge(water, 3, NULL, 12, &on_plane).width) && drawn.count == 0);
    assert_true(isnan(bridge(water, 3, NULL, PN_CRACKS, &on_plane).width));
}

static void shores_within_one_polygon_stay(void **state) {
    (void)state;
    /* A pier of 2, with a strip of 3 between it and the gap. */
    const pn_point harbour[] = {{0, 0},  {50, 0}, {50, 100}, {47, 100},
                                {47, 9}, {45, 9}, {45, 100}, {0, 100}};
    const pn_ring water[] = {{harbour, COUNT_OF(harbour)}, BOX(52, 0, 90, 100)};
    bridge(water, 2, NULL, 15, &on_plane);
    assert_true(covers(51, 50));
    assert_false(covers(46, 50) || covers(46, 99));
}

/* Two polygons share the edge from (-100, 0) to the origin, and then part at an angle. */
static bool is_fork_filled(double opening, double width) {
    const pn_point upper[] = {{-100, 0}, {0, 0}, {100, opening}, {0, 90}};
    const pn_point lower[] = {{-100, 0}, {0, -90}, {100, 0}, {0, 0}};
    const pn_point both[] = {{-100, 0}, {0, -90}, {100, 0}, {0, 0}, {100, opening}, {0, 90}};
    const pn_ring rings[] = {{upper, 4}, {lower, 4}, {both, 6}};
    bridge(rings, 2, &(pn_polygon){&rings[2], 1}, width, &on_plane);
    return drawn.count > 0 && covers(50, opening / 4);
}

static void a_spit_stays_and_a_sliver_goes(void **state) {
    (void)state;
    assert_true(is_fork_filled(3e-4, PN_CRACKS) && is_fork_filled(1e-13, PN_CRACKS));
    assert_true(is_fork_filled(1, 15));
    assert_false(is_fork_filled(1, PN_CRACKS));
    assert_true(!is_fork_filled(10, 15) && drawn.count == 0);
    assert_true(!is_fork_filled(10, PN_CRACKS) && drawn.count == 0);
}

/* Each of its ends is like the tip of a spit. */
static void a_sliver_with_two_blunt_ends_goes(void **state) {
    (void)state;
    const pn_point notched[] = {{0, 0},     {9, 0},     {9, 5}, {8, 5},
                                {8, 4.999}, {1, 4.999}, {1, 5}, {0, 5}};
    const pn_ring pieces[] = {{notched, COUNT_OF(notched)}, BOX(0, 5, 9, 9)};
    const pn_ring whole[] = {BOX(0, 0, 9, 9), BOX(1, 4.999, 8, 5)};
    bridge(pieces, 2, &(pn_polygon){whole, 2}, PN_CRACKS, &on_plane);
    assert_true(covers(4, 4.9995));
}

static void a_pinch_opens_only_on_request(void **state) {
    (void)state;
    const pn_ring touching[] = {BOX(0, 0, 5, 5), BOX(5, 5, 9, 9)};
    bridge(touching, 2, NULL, PN_CRACKS, &on_plane);
    assert_int_equal(drawn.count, 0);
    bridge(touching, 2, NULL, 1, &on_plane);
    assert_true(covers(5.0001, 4.9999) && !covers(5.01, 4.99));
    const pn_ring missing[] = {BOX(0, 0, 5, 5), BOX(5.001, 5.001, 9, 9)};
    bridge(missing, 2, NULL, PN_CRACKS, &on_plane);
    assert_true(covers(5.0005, 5.0005) && covers(5, 5) && covers(5.001, 5.001));
}

static void widths_are_metres_on_the_ground(void **state) {
    (void)state;
    /* At 60 degrees north, a degree of longitude is 55,800 m, and Mercator's metre about a half. */
    const pn_ring degrees[] = {BOX(9, 60, 10, 60.001), BOX(10.0002, 60, 11, 60.001)};
    assert_near(bridge(degrees, 2, NULL, 12, &in_degrees).width, 11.16, 0.01);
    assert_true(isnan(bridge(degrees, 2, NULL, 11, &in_degrees).width));
    const pn_ring projected[] = {BOX(0, 8399738, 500, 8399838), BOX(520, 8399738, 900, 8399838)};
    assert_near(bridge(projected, 2, NULL, 12, &in_mercator).width, 10.025, 0.01);
    assert_true(isnan(bridge(projected, 2, NULL, 12, &on_plane).width));
}

/* ---- Channels ------------------------------------------------------------------------------- */

static void widen(const pn_point *points, size_t count, double width, const pn_drawing *drawing) {
    start_drawing();
    assert_status(pn_lines_widen(&(pn_ring){points, count}, 1, width, drawing, NULL), PN_OK);
}

static double distance_to_line(const pn_point *line, size_t count, pn_point point) {
    double least = pn_length(line[0], point);
    for (size_t i = 1; i < count; i++) {
        pn_point way = pn_minus(line[i], line[i - 1]);
        double share = pn_dot(pn_minus(point, line[i - 1]), way) / pn_dot(way, way);
        pn_segment edge = {line[i - 1], line[i]};
        least = fmin(least, pn_length(point, pn_along(edge, fmax(0, fmin(share, 1)))));
    }
    return least;
}

static void a_channel_holds_what_is_near_its_line(void **state) {
    (void)state;
    pn_random random = {5};
    for (int round = 0; round < 200; round++) {
        /* From smooth to jagged, with steps from far below the width to far above it, and some
         * turns right about. */
        pn_point line[24] = {{0, 0}};
        size_t count = 1 + pn_random_below(&random, COUNT_OF(line));
        double wildness = round % 2 ? 0.5 : 6;
        double heading = 0;
        for (size_t i = 1; i < count; i++) {
            heading +=
                round % 7 == 0 && i % 5 == 0 ? PN_PI : wildness * (pn_random_unit(&random) - 0.5);
            double step = pow(10, 3 * pn_random_unit(&random) - 2);
            line[i] = (pn_point){line[i - 1].x + step * cos(heading),
                                 line[i - 1].y + step * sin(heading)};
        }
        widen(line, count, 2, &on_plane);
        pn_point within[256];
        pn_point beyond[256];
        size_t near_count = 0;
        size_t far_count = 0;
        for (size_t i = 0; i < COUNT_OF(within); i++) {
            pn_point at = line[i % count];
            at.x += 3 * pn_random_unit(&random) - 1.5;
            at.y += 3 * pn_random_unit(&random) - 1.5;
            double distance = distance_to_line(line, count, at);
            if (distance < 0.98) {
                within[near_count++] = at;
            } else if (distance > 1.02) {
                beyond[far_count++] = at;
            }
        }
        assert_int_equal(count_covered(within, near_count), near_count);
        assert_int_equal(count_covered(beyond, far_count), 0);
    }
}

static void a_channel_crosses_the_antimeridian(void **state) {
    (void)state;
    widen((pn_point[]){{179.9, 0}, {-179.9, 0}, {-179.9, 0}}, 3, 200, &in_degrees);
    assert_true(covers(180.05, 99 / 110574.0) && !covers(180.05, 101 / 110574.0) && !covers(0, 0));
}

/* ---- Frames --------------------------------------------------------------------------------- */

static void check_frame(const pn_ring *land, size_t count, const pn_point *point,
                        pn_surface_kind surface, double margin, const double wanted[4]) {
    pn_point corners[2];
    assert_status(pn_land_frame(land, count, point, point != NULL, surface, margin, corners),
                  PN_OK);
    double got[] = {corners[0].x, corners[0].y, corners[1].x, corners[1].y};
    for (size_t i = 0; i < COUNT_OF(got); i++) {
        assert_near(got[i], wanted[i], 0.01);
    }
}

static void a_frame_is_the_narrowest_box_and_a_margin(void **state) {
    (void)state;
    const pn_ring isles[] = {BOX(178, 0, 180, 1), BOX(-180, 0, -178, 1), BOX(-170, 80, 170, 85)};
    check_frame(isles, 1, NULL, PN_PLANE, 0.5, (double[]){177, -1, 181, 2});
    check_frame(isles, 1, &(pn_point){170, 0}, PN_PLANE, 0.1, (double[]){169, -1, 181, 2});
    check_frame(isles, 2, NULL, PN_EARTH, 0.5, (double[]){176, -2, 184, 3});
    check_frame(isles, 1, &(pn_point){-170, 0}, PN_EARTH, 0, (double[]){178, 0, 190, 1});
    check_frame(isles + 2, 1, NULL, PN_EARTH, 0, (double[]){-180, 80, 180, 90});
}

static void a_rim_holds_the_great_circles(void **state) {
    (void)state;
    const pn_point land[] = {{-1, 44}, {1, 45}};
    /* With 0.09 of room, the tangent of the latitude rises to 1 / cos 45.09 in the middle. */
    const double wanted[][2] = {{45, 54.78 + 0.09}, {100, 90}};
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        pn_point rim[PN_RIM_POINTS];
        size_t count =
            pn_land_rim(land, (pn_point[]){{-wanted[i][0], 44}, {wanted[i][0], 45}}, PN_EARTH, rim);
        assert_in_range(count, 4, PN_RIM_POINTS);
        assert_near(rim[count - 1].y, wanted[i][1], 0.01);
        assert_near(rim[count - 1].x, i ? 180 : 45.09, 0.01);
    }
}

/* ---- Parts ---------------------------------------------------------------------------------- */

static pn_region *region_of(const pn_ring *rings, size_t count, pn_surface_kind surface) {
    pn_region_options options = pn_region_defaults();
    options.surface = surface;
    options.defer_preparation = true;
    pn_region *region = NULL;
    assert_status(pn_region_create(rings, count, &options, &region, NULL), PN_OK);
    return region;
}

static double gap_between(const pn_region *region, pn_point from, pn_point to) {
    pn_gap gap;
    assert_status(
        pn_region_gap(region, pn_region_part_at(region, from), pn_region_part_at(region, to), &gap),
        PN_OK);
    return gap.width;
}

/* Floyd and Warshall's algorithm on the gaps between boxes gives the widest on the best way. */
static void the_gap_is_the_widest_on_the_best_way(void **state) {
    (void)state;
    enum { SIDE = 6, COUNT = SIDE * SIDE };
    pn_random random = {9};
    pn_point corners[COUNT][4];
    pn_ring rings[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        size_t row = i / SIDE;
        double x = (double)(i % SIDE) + 0.4 * pn_random_unit(&random);
        double y = (double)row + 0.4 * pn_random_unit(&random);
        memcpy(corners[i], (pn_point[]){{x, y}, {x + 0.5, y}, {x + 0.5, y + 0.5}, {x, y + 0.5}},
               sizeof *corners);
        rings[i] = (pn_ring){corners[i], 4};
    }
    double widest[COUNT][COUNT];
    for (size_t i = 0; i < (size_t)COUNT * COUNT; i++) {
        pn_point step = pn_minus(corners[i / COUNT][0], corners[i % COUNT][0]);
        widest[i / COUNT][i % COUNT] =
            hypot(fmax(fabs(step.x) - 0.5, 0), fmax(fabs(step.y) - 0.5, 0));
    }
    for (size_t via = 0; via < COUNT; via++) {
        for (size_t i = 0; i < (size_t)COUNT * COUNT; i++) {
            double *direct = &widest[i / COUNT][i % COUNT];
            *direct = fmin(*direct, fmax(widest[i / COUNT][via], widest[via][i % COUNT]));
        }
    }
    pn_region *region = region_of(rings, COUNT, PN_PLANE);
    for (size_t i = 0; i < COUNT; i++) {
        for (size_t j = 0; j < i; j++) {
            assert_near(gap_between(region, corners[i][0], corners[j][0]), widest[i][j], 1e-12);
        }
    }
    assert_true(pn_region_part_at(region, (pn_point){-1, -1}) == SIZE_MAX);
    assert_status(pn_region_gap(region, 0, 0, &(pn_gap){0}), PN_BAD_ARGUMENT);
    assert_status(pn_region_gap(region, 0, COUNT, &(pn_gap){0}), PN_BAD_ARGUMENT);
    pn_region_destroy(region);
}

static void parts_on_the_earth_go_by_the_ground(void **state) {
    (void)state;
    /* The first is the largest on the map, and the second of those that the seam does not join. */
    const pn_ring seas[] = {BOX(0, 80, 90, 85),   BOX(100, -5, 112, 5),
                            BOX(173, -5, 180, 5), BOX(-180, -5, -173, 5),
                            BOX(175, 1, 176, 2),  BOX(-172, -0.01, -171, 0.01)};
    pn_region *region = region_of(seas, COUNT_OF(seas), PN_EARTH);
    bool kept[COUNT_OF(seas)];
    assert_status(pn_region_mark_largest(region, seas, COUNT_OF(seas), kept), PN_OK);
    assert_memory_equal(kept, ((bool[]){false, false, true, true, true, false}), sizeof kept);
    assert_near(gap_between(region, (pn_point){179, 0}, (pn_point){-171.5, 0}), EQUATOR_DEGREE, 1);
    pn_region_destroy(region);
}

/* ---- Refusals ------------------------------------------------------------------------------- */

static bool cancel(void *context, pn_ring ring, size_t source) {
    (void)context, (void)ring, (void)source;
    return false;
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    const pn_ring rings[] = {BOX(0, 0, 5, 5), BOX(6, 0, 9, 5), BOX(0, 0, NAN, 5)};
    const pn_polygon two[] = {{rings, 1}, {rings + 1, 1}, {rings + 2, 1}};
    const pn_drawing cancelling = {.take = cancel};
    pn_error error;
    assert_status(pn_polygons_bridge(two, 2, two, 2, 2, &cancelling, NULL, NULL), PN_CANCELLED);
    assert_status(pn_polygons_bridge(two, 2, two, 2, -2, &on_plane, NULL, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_polygons_bridge(two, 2, two, 2, NAN, &on_plane, NULL, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_polygons_bridge(two, 2, two, 2, 2, NULL, NULL, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_polygons_bridge(NULL, 2, two, 2, 2, &on_plane, NULL, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_polygons_bridge(two, 3, two, 3, 2, &on_plane, NULL, NULL), PN_BAD_COORDINATE);
    assert_status(pn_lines_widen(rings, 1, 1, &cancelling, NULL), PN_CANCELLED);
    assert_status(pn_lines_widen(rings, 1, 0, &on_plane, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_lines_widen(rings, 3, 1, &on_plane, &error), PN_BAD_COORDINATE);
    assert_int_equal(error.item, 2);
    pn_point corners[2];
    assert_status(pn_land_frame(rings, 1, NULL, 0, PN_PLANE, -1, corners), PN_BAD_ARGUMENT);
    assert_status(pn_land_frame(rings, 1, &(pn_point){0, 91}, 1, PN_EARTH, 0, corners),
                  PN_BAD_COORDINATE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plug_fills_the_gap_and_no_more),
        cmocka_unit_test(shores_within_one_polygon_stay),
        cmocka_unit_test(a_spit_stays_and_a_sliver_goes),
        cmocka_unit_test(a_sliver_with_two_blunt_ends_goes),
        cmocka_unit_test(a_pinch_opens_only_on_request),
        cmocka_unit_test(widths_are_metres_on_the_ground),
        cmocka_unit_test(a_channel_holds_what_is_near_its_line),
        cmocka_unit_test(a_channel_crosses_the_antimeridian),
        cmocka_unit_test(a_frame_is_the_narrowest_box_and_a_margin),
        cmocka_unit_test(a_rim_holds_the_great_circles),
        cmocka_unit_test(the_gap_is_the_widest_on_the_best_way),
        cmocka_unit_test(parts_on_the_earth_go_by_the_ground),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
