/* lanes.h, quad.h and pair.h against plain arithmetic, bit for bit. A build tests the version that
 * it uses: SSE2, or the plain one with POLYNEAR_NO_SIMD or on other processors. */
#include "base/lanes.h"
#include "base/pair.h"
#include "base/quad.h"
#include "base/random.h"
#include "support/testing.h"

#include <string.h>

#if EXPECTS_NO_SIMD && PN_HAS_SSE2
#error "POLYNEAR_NO_SIMD has not turned SSE2 off"
#endif

/* Half are at the ends of the range or where the top bit turns, so that lanes tie, sums saturate
 * and a signed comparison would be wrong. */
static uint16_t pick_number(pn_random *random) {
    static const uint16_t special[] = {0, 1, INT16_MAX, INT16_MAX + 1, UINT16_MAX - 1, UINT16_MAX};
    if (pn_random_below(random, 2)) {
        return special[pn_random_below(random, COUNT_OF(special))];
    }
    return (uint16_t)pn_random_below(random, 1 << 16);
}

/* Both versions keep the lanes in order in memory. */
static int lane_of(pn_lanes lanes, size_t lane) {
    uint16_t numbers[PN_LANES];
    memcpy(numbers, &lanes, sizeof numbers);
    return numbers[lane];
}

static int saturated(int number) {
    return number < 0 ? 0 : number > UINT16_MAX ? UINT16_MAX : number;
}

static void each_lane_is_plain_arithmetic(void **state) {
    (void)state;
    pn_random random = {1};
    for (size_t turn = 0; turn < 2000; turn++) {
        uint16_t numbers[2 * PN_LANES + 1];
        for (size_t i = 0; i < COUNT_OF(numbers); i++) {
            numbers[i] = pick_number(&random);
        }
        /* The two lie an odd number of entries apart, so at least one is not aligned. */
        const uint16_t *a = numbers, *b = numbers + PN_LANES + 1;
        pn_lanes first = pn_lanes_load(a), second = pn_lanes_load(b);
        uint16_t limit = pick_number(&random);
        for (size_t i = 0; i < PN_LANES; i++) {
            assert_int_equal(lane_of(first, i), a[i]);
            assert_int_equal(lane_of(pn_lanes_all(limit), i), limit);
            assert_int_equal(lane_of(pn_lanes_plus(first, second), i), saturated(a[i] + b[i]));
            assert_int_equal(lane_of(pn_lanes_minus(first, second), i), saturated(a[i] - b[i]));
            assert_int_equal(lane_of(pn_lanes_min(first, second), i), a[i] < b[i] ? a[i] : b[i]);
            assert_int_equal(lane_of(pn_lanes_max(first, second), i), a[i] < b[i] ? b[i] : a[i]);
        }
    }
}

static void the_largest_is_found_in_any_lane(void **state) {
    (void)state;
    const uint16_t cases[][2] = {{0, 0}, {8, 9}, {INT16_MAX, INT16_MAX + 1}, {0, UINT16_MAX}};
    for (size_t which = 0; which < COUNT_OF(cases); which++) {
        for (size_t lane = 0; lane < PN_LANES; lane++) {
            uint16_t numbers[PN_LANES];
            for (size_t i = 0; i < PN_LANES; i++) {
                numbers[i] = cases[which][i == lane];
            }
            assert_int_equal(pn_lanes_largest(pn_lanes_load(numbers)), cases[which][1]);
        }
    }
}

static float float_of(pn_quad quad, size_t lane) {
    float numbers[4];
    memcpy(numbers, &quad, sizeof numbers);
    return numbers[lane];
}

static void quads_are_plain_arithmetic(void **state) {
    (void)state;
    pn_random random = {3};
    for (size_t turn = 0; turn < 2000; turn++) {
        float numbers[9];
        uint16_t narrow[5];
        for (size_t i = 0; i < COUNT_OF(numbers); i++) {
            double number = 4 * pn_random_unit(&random) - 2;
            numbers[i] = (float)(turn % 2 ? number : floor(number));
            narrow[i / 2] = pick_number(&random);
        }
        const float *a = numbers, *b = numbers + 5;
        pn_quad first = pn_quad_load(a), second = pn_quad_load(b);
        unsigned below = 0;
        for (size_t i = 0; i < 4; i++) {
            assert_true(float_of(first, i) == a[i] && float_of(pn_quad_all(b[0]), i) == b[0]);
            assert_true(float_of(pn_quad_widen(narrow + 1), i) == (float)narrow[i + 1]);
            assert_true(float_of(pn_quad_plus(first, second), i) == a[i] + b[i]);
            assert_true(float_of(pn_quad_minus(first, second), i) == a[i] - b[i]);
            assert_true(float_of(pn_quad_times(first, second), i) == a[i] * b[i]);
            assert_true(float_of(pn_quad_min(first, second), i) == fminf(a[i], b[i]));
            assert_true(float_of(pn_quad_max(first, second), i) == fmaxf(a[i], b[i]));
            below |= a[i] < b[i] ? 1U << i : 0;
        }
        assert_int_equal(pn_quad_below(first, second), below);
    }
}

/* Half lie on a small grid, so that boxes touch and shrink to points. */
static pn_point pick_point(pn_random *random, double scale) {
    double x = 4 * pn_random_unit(random) - 2, y = 4 * pn_random_unit(random) - 2;
    return pn_random_below(random, 2) ? (pn_point){scale * x, scale * y}
                                      : (pn_point){scale * floor(x), scale * floor(y)};
}

static void assert_pair(pn_pair pair, double x, double y) {
    double both[2];
    memcpy(both, &pair, sizeof both);
    assert_true(both[0] == x && both[1] == y);
}

static void pairs_are_plain_arithmetic(void **state) {
    (void)state;
    pn_random random = {2};
    const double scales[] = {1, 1e-59, 1e59};
    for (size_t turn = 0; turn < 6000; turn++) {
        pn_point points[4];
        for (size_t i = 0; i < COUNT_OF(points); i++) {
            points[i] = pick_point(&random, scales[turn % 3]);
        }
        pn_point p = points[0], q = points[1], r = points[2], s = points[3];
        pn_pair a = pn_pair_at(&p), b = pn_pair_at(&q), c = pn_pair_at(&r), d = pn_pair_at(&s);
        double stored[2];
        pn_pair_store(stored, a);
        assert_true(stored[0] == p.x && stored[1] == p.y);
        assert_pair(pn_pair_load(stored), p.x, p.y);
        assert_pair(pn_pair_all(q.x), q.x, q.x);
        assert_pair(pn_pair_plus(a, b), p.x + q.x, p.y + q.y);
        assert_int_equal(pn_pair_below(a, b), (p.x < q.x) + 2 * (p.y < q.y));
        assert_pair(pn_pair_minus(a, b), p.x - q.x, p.y - q.y);
        assert_pair(pn_pair_min(a, b), fmin(p.x, q.x), fmin(p.y, q.y));
        assert_pair(pn_pair_max(a, b), fmax(p.x, q.x), fmax(p.y, q.y));
        assert_true(pn_pair_squared_length(a) == p.x * p.x + p.y * p.y);
        assert_true(pn_pair_length(a) == sqrt(p.x * p.x + p.y * p.y));

        /* Between the box around p and q, and that around r and s. */
        double dx = fmax(0, fmax(fmin(p.x, q.x) - fmax(r.x, s.x), fmin(r.x, s.x) - fmax(p.x, q.x)));
        double dy = fmax(0, fmax(fmin(p.y, q.y) - fmax(r.y, s.y), fmin(r.y, s.y) - fmax(p.y, q.y)));
        assert_true(pn_pair_squared_gap(pn_pair_min(a, b), pn_pair_max(a, b), pn_pair_min(c, d),
                                        pn_pair_max(c, d)) == dx * dx + dy * dy);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_lane_is_plain_arithmetic),
        cmocka_unit_test(the_largest_is_found_in_any_lane),
        cmocka_unit_test(quads_are_plain_arithmetic),
        cmocka_unit_test(pairs_are_plain_arithmetic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
