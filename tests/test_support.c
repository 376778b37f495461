/* The judges are judged first: the generators, the pickers and the brute-force reference. */
#include "support/generate.h"
#include "support/pick.h"
#include "support/reference.h"
#include "support/testing.h"

#include <math.h>

static void side_is_exact_next_to_a_line(void **state) {
    (void)state;
    for (int i = 0; i < 64; i++) {
        for (int j = 0; j < 64; j++) {
            pn_point point = {0.5 + i * 0x1p-53, 0.5 + j * 0x1p-53};
            assert_int_equal(exact_side(point, (pn_point){12, 12}, (pn_point){24, 24}),
                             (j > i) - (j < i));
        }
    }
}

static void crossings_and_spikes_are_not_simple(void **state) {
    (void)state;
    const pn_point rings[][5] = {{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {-1, 1}},
                                 {{0, 0}, {4, 0}, {4, 4}, {2, 0}, {0, 4}},
                                 {{0, 0}, {4, 0}, {2, 0}, {2, 2}, {0, 2}}};
    for (size_t i = 0; i < COUNT_OF(rings); i++) {
        shape outline = {0};
        shape_add_ring(&outline, rings[i], 5);
        assert_false(shape_is_simple(&outline));
        shape_free(&outline);
    }
}

static void generators_make_simple_polygons(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 30; seed++) {
        size_t size = 12 + seed * seed;
        shape made[] = {generate_coast(seed, size), generate_lattice(seed, 12 + 5 * seed),
                        generate_tangle(seed, 3 + 5 * seed), generate_cave(seed, 1 + seed / 3),
                        generate_maze(seed, 1 + seed / 3, 8, 2)};
        assert_int_equal(made[0].count, size);
        for (size_t i = 0; i < COUNT_OF(made); i++) {
            assert_true(shape_is_simple(&made[i]));
            shape_free(&made[i]);
        }
    }
}

static void reference_knows_distances_worked_by_hand(void **state) {
    (void)state;
    shape outline = {0};
    const pn_point horseshoe[] = {{0, 0}, {9, 0}, {9, 9}, {6, 9}, {6, 3}, {3, 3}, {3, 9}, {0, 9}};
    shape_add_ring(&outline, horseshoe, COUNT_OF(horseshoe));
    shape_add_ring(&outline, (pn_point[]){{20, 0}, {30, 0}, {30, 10}, {20, 10}}, 4);
    shape_add_ring(&outline, (pn_point[]){{24, 1}, {24, 8}, {26, 8}, {26, 1}}, 4);
    const struct {
        pn_point from, to;
        double distance;
    } known[] = {{{0, 7}, {9, 7}, 13},
                 {{3, 9}, {6, 9}, 15},
                 {{3, 5}, {6, 5}, 7},
                 {{0, 3}, {9, 3}, 9},
                 {{0, 9}, {9, 9}, 3 + 2 * sqrt(45)},
                 {{3, 0}, {3, 9}, 9},
                 {{1, 1}, {1, 1}, 0},
                 {{20, 5}, {30, 5}, 12},
                 {{24, 1}, {26, 8}, 9},
                 {{1, 1}, {21, 1}, INFINITY}};
    reference *truth = reference_create(&outline);
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        double distance = reference_distance(truth, known[i].from, known[i].to);
        assert_true(distances_agree(distance, known[i].distance, 1));
    }
    assert_false(shape_contains(&outline, (pn_point){4, 9}));
    assert_false(shape_contains(&outline, (pn_point){25, 5}));
    assert_false(distances_agree(1, 1 + 2e-9, 1) || distances_agree(1, INFINITY, 1));
    assert_false(distances_agree(1, NAN, 1));
    reference_destroy(truth);
    shape_free(&outline);
}

static void reference_is_a_metric_on_every_sample(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < SAMPLE_ROUND; seed++) {
        shape outline = generate_sample(seed, 12 + 2 * seed);
        double extent = shape_extent(&outline);
        reference *truth = reference_create(&outline);
        picker points = picker_start(&outline, seed);
        for (int i = 0; i < 20; i++) {
            pn_point a = pick_any(&points);
            pn_point b = pick_any(&points);
            pn_point c = pick_any(&points);
            double direct = reference_distance(truth, a, b);
            double detour = reference_distance(truth, a, c) + reference_distance(truth, c, b);
            assert_true(isfinite(direct));
            assert_true(distances_agree(direct, reference_distance(truth, b, a), extent));
            assert_true(direct < detour || distances_agree(direct, detour, extent));
        }
        reference_destroy(truth);
        shape_free(&outline);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(side_is_exact_next_to_a_line),
        cmocka_unit_test(crossings_and_spikes_are_not_simple),
        cmocka_unit_test(generators_make_simple_polygons),
        cmocka_unit_test(reference_knows_distances_worked_by_hand),
        cmocka_unit_test(reference_is_a_metric_on_every_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
