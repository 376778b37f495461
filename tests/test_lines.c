/* Points along paths, lines traced for a map, and the box around a reach. */
#include "support/earth.h"
#include "support/projections.h"
#include "support/testing.h"

static void points_come_at_even_steps(void **state) {
    (void)state;
    pn_ring path = {(pn_point[]){{0, 0}, {3, 4}, {3, 4}, {3, 6}}, 4};
    pn_point points[5];
    double along[5];
    size_t count = 0;
    assert_status(pn_path_every(PN_PLANE, path, 2.5, NULL, NULL, 0, &count), PN_OK);
    assert_int_equal(count, 4);
    assert_status(pn_path_every(PN_PLANE, path, 2.5, points, along, 5, &count), PN_OK);
    assert_memory_equal(points, ((pn_point[]){{0, 0}, {1.5, 2}, {3, 4}, {3, 6}}),
                        4 * sizeof *points);
    assert_memory_equal(along, ((double[]){0, 2.5, 5, 7}), 4 * sizeof *along);
    assert_status(pn_path_every(PN_PLANE, path, 3.5, points, NULL, 5, &count), PN_OK);
    assert_int_equal(count, 3); /* the end does not come twice */
    assert_status(pn_path_every(PN_PLANE, (pn_ring){NULL, 0}, 1, NULL, NULL, 0, &count), PN_OK);
    assert_int_equal(count, 0);
    assert_status(pn_path_every(PN_PLANE, path, 0, NULL, NULL, 0, &count), PN_BAD_ARGUMENT);
    assert_status(pn_path_every(PN_PLANE, path, NAN, NULL, NULL, 0, &count), PN_BAD_ARGUMENT);
    assert_status(pn_path_every(PN_PLANE, path, 1e-300, NULL, NULL, 0, &count), PN_TOO_LARGE);

    path = (pn_ring){(pn_point[]){{170, 50}, {-160, 60}}, 2};
    assert_status(pn_path_every(PN_EARTH, path, 6e5, points, along, 5, &count), PN_OK);
    assert_int_equal(count, 5);
    for (size_t i = 1; i < count; i++) {
        assert_true(fabs(geodesic_length(points[0], points[i]) - along[i]) < 0.1);
    }
}

static bool keep_line(void *kept, pn_ring line, size_t source) {
    assert_int_equal(source, ((shape *)kept)->ring_count);
    shape_add_ring(kept, line.points, line.count);
    return true;
}

static bool to_arctic_map(void *context, pn_point *points, size_t count) {
    (void)context;
    for (pn_point *p = points; p < points + count; p++) {
        double radius = 2 * RADIUS * tan((90 - p->y) * PN_DEGREE / 2);
        *p = (pn_point){radius * sin(p->x * PN_DEGREE), -radius * cos(p->x * PN_DEGREE)};
    }
    return true;
}

static bool from_arctic_map(void *context, pn_point *points, size_t count) {
    (void)context;
    for (size_t i = 0; i < count; i++) {
        points[i] = unprojected(north_stereographic, 0, points[i]);
    }
    return true;
}

static void a_path_is_traced_along_its_geodesic(void **state) {
    (void)state;
    const pn_ring paths[] = {{(pn_point[]){{-70, -35}, {50, 35}}, 2},
                             {(pn_point[]){{10, 50}, {10.01, 50}}, 2},
                             {(pn_point[]){{10, 80}, {0, 90}, {100, 80}}, 3}};
    shape kept = {0};
    pn_tracing how = {
        .take = keep_line, .context = &kept, .period = 360, .surface = PN_EARTH, .are_paths = 1};
    assert_status(pn_lines_trace(paths, COUNT_OF(paths), &how), PN_OK);
    pn_ring line = kept.rings[0];
    double whole = geodesic_length(paths[0].points[0], paths[0].points[1]);
    assert_in_range(line.count, 50, 500);
    for (size_t i = 1; i < line.count; i++) {
        pn_point drawn = pn_along((pn_segment){line.points[i - 1], line.points[i]}, 0.5);
        pn_point middle = pn_straight_point(PN_EARTH, line.points[i - 1], line.points[i], 0.5);
        /* Of a point that is h off the line, halfway along 2 s, the detour is h^2 / s. */
        double half = geodesic_length(line.points[i], middle);
        double detour = geodesic_length(line.points[i - 1], drawn) +
                        geodesic_length(drawn, line.points[i]) - 2 * half;
        assert_true(detour * half <= 1.2 * pow(1e-5 * whole, 2));
    }
    assert_int_equal(kept.rings[1].count, 2);
    const pn_point over_the_pole[] = {{10, 80}, {10, 90}, {0, 90}, {100, 90}, {100, 80}};
    assert_int_equal(kept.rings[2].count, COUNT_OF(over_the_pole));
    assert_memory_equal(kept.rings[2].points, over_the_pole, sizeof over_the_pole);
    shape_free(&kept);
}

static void an_edge_is_traced_alike_both_ways(void **state) {
    (void)state;
    const pn_ring edges[] = {{(pn_point[]){{-3.3, 70}, {81.7, 70}}, 2},
                             {(pn_point[]){{81.7, 70}, {-3.3, 70}}, 2}};
    shape kept = {0};
    pn_tracing how = {sizeof how, keep_line, to_arctic_map, from_arctic_map, &kept, 0, 100,
                      PN_EARTH,   0};
    assert_status(pn_lines_trace(edges, 2, &how), PN_OK);
    /* The parallel is a circle of 2,250 km. A chord of an angle a is r a^2 / 8 from it: 38 m for
     * 128 chords, and 151 m for 64. */
    assert_true(kept.rings[0].count == 129 && kept.rings[1].count == 129);
    for (size_t i = 0; i < 129; i++) {
        assert_true(pn_same_point(kept.rings[0].points[i], kept.rings[1].points[128 - i]));
    }
    shape_free(&kept);
    how.tolerance = 0;
    assert_status(pn_lines_trace(edges, 2, &how), PN_BAD_ARGUMENT);
    how.tolerance = 1;
    how.project = NULL;
    assert_status(pn_lines_trace(edges, 2, &how), PN_BAD_ARGUMENT);
    assert_status(pn_lines_trace(edges, 2, NULL), PN_BAD_ARGUMENT);
}

static void a_box_holds_a_reach(void **state) {
    (void)state;
    pn_point box[2];
    pn_reach_box(PN_PLANE, (pn_point){1, 2}, 3, box);
    assert_memory_equal(box, ((pn_point[]){{-2, -1}, {4, 5}}), sizeof box);
    pn_random random = {1};
    for (int i = 0; i < 5000; i++) {
        pn_point centre = random_place(&random);
        pn_point rim = random_place(&random);
        pn_reach_box(PN_EARTH, centre, pn_straight_length(PN_EARTH, centre, rim), box);
        assert_true(fabs(remainder(rim.x - centre.x, 360)) <= box[1].x - centre.x + 0.01);
        assert_true(-90 <= box[0].y && box[0].y <= rim.y && rim.y <= box[1].y && box[1].y <= 90);
    }
    pn_reach_box(PN_EARTH, (pn_point){0, 60}, 111e3, box);
    assert_true(box[1].x < 2.01 && box[1].y < 61.01);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_come_at_even_steps),
        cmocka_unit_test(a_path_is_traced_along_its_geodesic),
        cmocka_unit_test(an_edge_is_traced_alike_both_ways),
        cmocka_unit_test(a_box_holds_a_reach),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
