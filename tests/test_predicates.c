/* The exact predicates, on input where doubles alone get the sign wrong. */
#include "base/predicates.h"
#include "base/random.h"
#include "support/shape.h"
#include "support/testing.h"

static double some_ulps_from(double value, pn_random *random) {
    double toward = pn_random_below(random, 2) ? INFINITY : -INFINITY;
    for (uint32_t steps = pn_random_below(random, 3); steps > 0; steps--) {
        value = nextafter(value, toward);
    }
    return value;
}

static void orientation_is_exact_near_a_line(void **state) {
    (void)state;
    pn_random random = {1};
    size_t misjudged = 0;
    const double scales[] = {1, 1e-50, 1e50};
    for (size_t turn = 0; turn < 60000; turn++) {
        double scale = scales[turn % 3];
        pn_point a = {scale * pn_random_unit(&random), scale * pn_random_unit(&random)};
        pn_point b = {scale * (9 + pn_random_unit(&random)), scale * (9 + pn_random_unit(&random))};
        double share = 3 * pn_random_unit(&random);
        pn_point c = {some_ulps_from(a.x + share * (b.x - a.x), &random),
                      a.y + share * (b.y - a.y)};
        int side = exact_side(a, b, c);
        assert_int_equal(pn_orient(a, b, c), side);
        assert_int_equal(pn_orient(b, c, a), side);
        assert_int_equal(pn_orient(b, a, c), -side);
        double rounded = pn_cross(pn_minus(b, a), pn_minus(c, a));
        misjudged += (rounded > 0) - (rounded < 0) != side;
    }
    assert_true(misjudged > 1000);
}

/* The corners of any upright rectangle lie on one circle, whatever their digits. */
static void the_circle_test_is_exact_on_rectangles(void **state) {
    (void)state;
    pn_random random = {2};
    const double scales[] = {1, 1e-50, 1e50};
    for (size_t turn = 0; turn < 30000; turn++) {
        double scale = scales[turn % 3];
        pn_point low = {scale * (1 + pn_random_unit(&random)),
                        -scale * (1 + pn_random_unit(&random))};
        pn_point high = {scale * (3 + 1e3 * pn_random_unit(&random)),
                         scale * pn_random_unit(&random)};
        pn_point right = {high.x, low.y};
        assert_int_equal(pn_incircle(low, right, high, (pn_point){low.x, high.y}), 0);
        pn_point inward = {nextafter(low.x, INFINITY), high.y};
        pn_point outward = {nextafter(low.x, -INFINITY), high.y};
        assert_int_equal(pn_incircle(low, right, high, inward), 1);
        assert_int_equal(pn_incircle(low, right, high, outward), -1);
        assert_int_equal(pn_incircle(right, low, high, inward), -1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(orientation_is_exact_near_a_line),
        cmocka_unit_test(the_circle_test_is_exact_on_rectangles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
