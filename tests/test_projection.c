/* The error of a projection, and rings on their way to the Earth. */
#include "earth/rings.h"
#include "support/projections.h"
#include "support/testing.h"

#include <string.h>

#define RING(...) ((pn_ring){(pn_point[]){__VA_ARGS__}, COUNT_OF(((pn_point[]){__VA_ARGS__}))})
#define BOX(west, south, east, north)                                                              \
    RING({west, south}, {east, south}, {east, north}, {west, north})
#define RINGS(...) (pn_ring[]){__VA_ARGS__}, COUNT_OF(((pn_ring[]){__VA_ARGS__}))

static const double e2 = PN_SQUARED_ECCENTRICITY;

typedef struct {
    inverse_formula formula;
    double meridian;
    size_t calls, failing_call;
    pn_ring_list taken;
} session;

static bool unproject(void *context, pn_point *points, size_t count) {
    session *with = context;
    for (size_t i = 0; i < count; i++) {
        points[i] = unprojected(with->formula, with->meridian, points[i]);
    }
    return ++with->calls != with->failing_call;
}

static bool take(void *context, pn_ring ring, size_t source) {
    session *with = context;
    for (size_t i = 0; i < ring.count; i++) {
        assert_true(PN_PUSH(with->taken.points, ring.points[i]));
    }
    assert_true(pn_ring_list_end(&with->taken, source));
    return ++with->calls != with->failing_call;
}

/* ---- The error ------------------------------------------------------------------------------ */

static double error_of(inverse_formula formula, double meridian, const pn_ring *rings,
                       size_t count) {
    session with = {.formula = formula, .meridian = meridian};
    double found = NAN;
    assert_status(pn_projection_error(rings, count, unproject, &with, &found, NULL), PN_OK);
    assert_in_range(with.calls, 1, 5);
    return found;
}

static void assert_bounds(double found, double truth, double looseness) {
    if (!(found >= truth && found <= truth * (1 + looseness))) {
        fail_msg("%.9g is no close bound on %.9g", found, truth);
    }
}

/* What the ellipsoid adds to a sphere's scale: the radius over its radii of curvature. */
static double east_factor(double latitude) { return sqrt(1 - e2 * pow(sin(latitude), 2)); }
static double north_factor(double latitude) { return pow(east_factor(latitude), 3) / (1 - e2); }

static void errors_are_bounded_along_edges(void **state) {
    (void)state;
    /* The scale is the secant of the latitude: 2 at 60 degrees. The box is across 180. */
    double top = RADIUS * asinh(sqrt(3));
    assert_bounds(error_of(mercator, 180, RINGS(BOX(-1e6, 0, 1e6, top))),
                  2 * north_factor(PN_PI / 3) - 1, 0.006);
    /* The scale is cosh x, and the ellipsoid adds most on the equator, in the middle of an edge. */
    assert_bounds(error_of(transverse_mercator, 15, RINGS(BOX(0, -2e6, 3e5, 3e6))),
                  cosh(3e5 / RADIUS) / (1 - e2) - 1, 0.006);
}

static void errors_are_bounded_inside(void **state) {
    (void)state;
    assert_bounds(error_of(north_stereographic, 0, RINGS(BOX(-3e5, -4e5, 5e5, 2e5))),
                  1 - sqrt(1 - e2), 0.006);
    /* A parallel has the length r / 2 on the map. That is true at the equator and near 63 degrees,
     * and falls short most in the middle of the strip. */
    double worst = 0;
    for (int i = 0; i < 5800; i++) {
        double latitude = i / 100.0 * PN_DEGREE;
        worst = fmax(worst, 1 - (2 - latitude) / 2 / cos(latitude) * east_factor(latitude));
    }
    assert_true(worst > 0.1);
    assert_bounds(error_of(conic, 10, RINGS(BOX(-2e5, -2 * RADIUS, 2e5, -RADIUS))), worst, 0.006);
}

static void only_the_region_counts(void **state) {
    (void)state;
    /* A diamond reaches 2,000 km from the pole. Its box would give twice the error. */
    pn_ring diamond = RING({2e6, 0}, {0, 2e6}, {-2e6, 0}, {0, -2e6});
    double half = 1e6 / RADIUS;
    assert_bounds(error_of(north_stereographic, 0, &diamond, 1),
                  (1 + half * half) * north_factor(PN_PI / 2 - 2 * atan(half)) - 1, 0.006);
    /* A hole takes the pole away, where the error is largest. */
    double with_hole = error_of(north_stereographic, 0,
                                RINGS(BOX(-5e5, -5e5, 5e5, 5e5), BOX(-4e5, -4e5, 4e5, 4e5)));
    half = 2e5 / RADIUS;
    assert_bounds(with_hole, 1 - (1 + half * half) * east_factor(PN_PI / 2 - 2 * atan(half)), 0.03);
    assert_true(isinf(error_of(mollweide, 0, RINGS(BOX(0, 0, 2e7, 1e6)))));
}

/* ---- Rings ---------------------------------------------------------------------------------- */

typedef struct {
    pn_region *region;
    pn_box box;
    size_t rings;
} outcome;

static bool holds(const outcome *made, pn_point place) {
    place.x -= 360 * floor((place.x - made->box.low.x) / 360);
    return pn_region_contains(made->region, place);
}

static outcome convert(session *with, const pn_ring *rings, size_t count) {
    assert_status(
        pn_rings_to_earth(rings, count, with->formula ? unproject : NULL, take, with, NULL), PN_OK);
    outcome made = {NULL,
                    pn_box_of_ring((pn_ring){with->taken.points.items, with->taken.points.count}),
                    with->taken.ends.count};
    pn_ring taken[8];
    assert_in_range(made.rings, 1, COUNT_OF(taken));
    for (size_t i = 0; i < made.rings; i++) {
        taken[i] = pn_ring_list_at(&with->taken, i);
    }
    pn_error error = {0};
    if (pn_region_create(taken, made.rings, NULL, &made.region, &error) != PN_OK) {
        fail_msg("%s", error.message);
    }
    pn_ring_list_free(&with->taken);
    return made;
}

/* The result must agree with the plane on both sides of each edge, at `gap` and far beyond. */
static outcome check_followed(inverse_formula formula, double meridian, double gap,
                              const pn_ring *rings, size_t count) {
    outcome made = convert(&(session){.formula = formula, .meridian = meridian}, rings, count);
    assert_true(made.box.high.x - made.box.low.x <= 360);
    pn_region *plane = NULL;
    assert_status(pn_region_create(rings, count, NULL, &plane, NULL), PN_OK);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < 200 * rings[i].count; j++) {
            pn_point a = rings[i].points[j / 200];
            pn_point b = rings[i].points[pn_after(j / 200, rings[i].count)];
            pn_point step = pn_minus(b, a);
            double along = ((double)(j % 200) + 0.37) / 200;
            double aside = (j % 2 ? gap : -gap) * (j % 4 < 2 ? 1 : 1e4) / pn_length(a, b);
            pn_point at = {a.x + along * step.x - aside * step.y,
                           a.y + along * step.y + aside * step.x};
            if (fabs(at.x) < HALF_WORLD) {
                assert_int_equal(holds(&made, unprojected(formula, meridian, at)),
                                 pn_region_contains(plane, at));
            }
        }
    }
    pn_region_destroy(plane);
    pn_region_destroy(made.region);
    return made;
}

static void edges_are_followed(void **state) {
    (void)state;
    check_followed(transverse_mercator, 15, 0.01, RINGS(BOX(2e5, 6e6, 2.1e5, 6.01e6)));
    check_followed(conic, 10, 1.5, RINGS(BOX(-2e6, -9e6, 2e6, -5e6)));
    /* The long edge is an S about the origin. */
    check_followed(mercator, 0, 2, RINGS(RING({-2e6, -3e6}, {2e6, 3e6}, {-2e6, 3e6})));
    outcome made = check_followed(transverse_mercator, 179, 0.5,
                                  RINGS(BOX(-3e5, 0, 4e5, 3e5), BOX(2e5, 1e5, 3e5, 2e5)));
    assert_int_equal(made.rings, 2);
    assert_true(made.box.low.x > 176 && made.box.high.x < 183);
}

static void poles_are_closed(void **state) {
    (void)state;
    const inverse_formula formulas[] = {north_stereographic, south_stereographic};
    for (int i = 0; i < 6; i++) {
        inverse_formula polar = formulas[i % 2];
        double meridian = (const double[]){0, -45, 17.3}[i / 2];
        pn_ring sea = BOX(-2e6, -2e6, 2e6, 2e6);
        check_followed(polar, meridian, 2,
                       RINGS(sea, BOX(-1e5, 1e6, 2e5, 1.2e6), BOX(-1e5, -1.2e6, 2e5, -1e6),
                             BOX(5e5, 0, 6e5, 1e5)));
        check_followed(polar, meridian, 2, RINGS(sea, BOX(-1e6, -1e6, 1e6, 1e6)));
        /* Islands that touch the cut, and the pole, at one vertex. */
        check_followed(polar, meridian, 2,
                       RINGS(sea, RING({0, 1e6}, {3e5, 9e5}, {3e5, 12e5}),
                             RING({0, -1e6}, {-3e5, -9e5}, {-3e5, -12e5}),
                             RING({0, 0}, {3e5, 1e5}, {3e5, -1e5})));
        check_followed(polar, meridian, 2, RINGS(BOX(0, 0, 1e6, 1e6)));
        check_followed(polar, meridian, 2, RINGS(BOX(-1e6, 0, 1.7e6, 1e6)));
        check_followed(polar, meridian, 2, RINGS(BOX(-1e6, -3, 1.7e6, 1e6)));
        check_followed(
            polar, meridian, 2,
            RINGS(RING({0, 0}, {1e6, 0}, {1e6, 1e6}, {-1e6, 1e6}, {-1e6, -1e6}, {0, -1e6})));
    }
}

static void whole_maps_are_cut_at_their_seam(void **state) {
    (void)state;
    for (int i = 0; i < 6; i++) {
        double side = HALF_WORLD + (const double[]){0, 0.004, -0.34}[i / 2];
        double meridian = i % 2 ? 150 : 0;
        outcome made = check_followed(mercator, meridian, 4,
                                      RINGS(BOX(-side, -1e7, side, 1e7), BOX(3e6, 0, 4e6, 1e6)));
        assert_int_equal(made.rings, 2);
        assert_true(made.box.low.x == meridian - 180 && made.box.high.x == meridian + 180);
        made = check_followed(mercator, meridian, 4,
                              RINGS(BOX(-side, 0, -1e7, 1e6), BOX(1e7, 0, side, 2e6)));
        assert_true(made.box.low.x == meridian - 180 && made.box.high.x == meridian + 180);
    }
    pn_point oval[120];
    for (size_t i = 0; i < COUNT_OF(oval); i++) {
        pn_point unit = pn_unit_at(3.0 * (double)i);
        oval[i] = (pn_point){(sqrt(8) * RADIUS + 0.01) * unit.x, sqrt(2) * RADIUS * unit.y};
    }
    outcome made = convert(&(session){.formula = mollweide},
                           RINGS({oval, COUNT_OF(oval)}, BOX(0, 0, 1e6, 1e6)));
    assert_true(holds(&made, (pn_point){-180, 31}) && holds(&made, (pn_point){179.999999, -62}));
    assert_false(holds(&made, (pn_point){3, 3}));
    pn_region_destroy(made.region);
}

static void shared_edges_stay_shared(void **state) {
    (void)state;
    session with = {.formula = conic};
    assert_status(pn_rings_to_earth(RINGS(RING({0, -8e6}, {2e6, -5e6}, {0, -5e6}),
                                          RING({0, -8e6}, {2e6, -8e6}, {2e6, -5e6})),
                                    unproject, take, &with, NULL),
                  PN_OK);
    pn_ring one = pn_ring_list_at(&with.taken, 0);
    pn_ring other = pn_ring_list_at(&with.taken, 1);
    size_t shared = 0;
    while (shared < one.count &&
           pn_same_point(one.points[shared], other.points[other.count - 1 - shared])) {
        shared++;
    }
    assert_true(shared > 100);
    assert_true(
        pn_same_point(one.points[shared - 1], unprojected(conic, 0, (pn_point){2e6, -5e6})));
    pn_ring_list_free(&with.taken);
}

/* ---- Longitude and latitude as files have them ---------------------------------------------- */

static void assert_becomes(const pn_ring *rings, size_t count, pn_ring last) {
    session with = {0};
    assert_status(pn_rings_to_earth(rings, count, NULL, take, &with, NULL), PN_OK);
    assert_int_equal(with.taken.ends.count, count);
    assert_int_equal(with.taken.ends.items[count - 1].source, count - 1);
    pn_ring got = pn_ring_list_at(&with.taken, count - 1);
    assert_int_equal(got.count, last.count);
    assert_memory_equal(got.points, last.points, last.count * sizeof(pn_point));
    pn_ring_list_free(&with.taken);
}

static void long_edges_are_kept(void **state) {
    (void)state;
    const pn_ring rings[] = {
        BOX(-170, -10, 170, 10),
        BOX(-180, -90, 180, 90),
        BOX(-180, -60, 180, 60),
        BOX(-100, -0.0, 100, 10),
        BOX(120, -40, 280, 40),
        BOX(0, 80, 40, 90.00000000000003),
        RING({-179, 0}, {179, 0}, {179, 9}, {90, 9}, {0, 9}, {-90, 9}, {-179, 9}),
        RING({-180, 70}, {-60, 70}, {60, 70}, {180, 70}, {180, 90}, {-180, 90}),
        RING({-175, -60}, {175, -60}, {180, -50}, {180, 60}, {-180, 60}, {-180, -50}),
        RING({-175, 80}, {175, 80}, {175, 90}, {0, 90}, {-175, 90}),
        RING({-170, 0}, {170, 0}, {160, 9}, {-160, 9}),
        RING({-180, 0}, {180, 0}, {0, 50}),
        RING({-135, 0}, {135, 1}, {130, 9}, {-130, 8})};
    for (size_t i = 0; i < COUNT_OF(rings); i++) {
        assert_becomes(&rings[i], 1, rings[i]);
    }
}

static void jumps_are_mended(void **state) {
    (void)state;
    assert_becomes(RINGS(BOX(179, -1, -179, 1)), BOX(179, -1, 181, 1));
    assert_becomes(RINGS(BOX(-171, -1, 170, 1)), BOX(189, -1, 170, 1));
    assert_becomes(RINGS(BOX(359, -1, 1, 1)), BOX(359, -1, 361, 1));
    assert_becomes(RINGS(BOX(179, 80, -179, 90)),
                   RING({179, 90}, {179, 80}, {181, 80}, {181, 90}, {179, 90}));
    assert_becomes(RINGS(RING({136, 0}, {-135, 1}, {-130, 9}, {130, 8})),
                   RING({136, 0}, {225, 1}, {230, 9}, {130, 8}));
    assert_becomes(RINGS(RING({120, 0}, {160, 0}, {-160, 0}, {-160, 9}, {120, 9})),
                   RING({120, 0}, {160, 0}, {200, 0}, {200, 9}, {120, 9}));
    assert_becomes(RINGS(BOX(175, -5, -175, 5), BOX(-178, 0, -177, 1)), BOX(182, 0, 183, 1));
    assert_becomes(RINGS(BOX(-200, -5, -100, 5), BOX(179, 0, -179, 1)), BOX(-181, 0, -179, 1));

    session with = {0};
    assert_status(pn_rings_to_earth(RINGS(BOX(-180, -90, 180, 90), BOX(179, 0, -178, 1)), NULL,
                                    take, &with, NULL),
                  PN_OK);
    assert_int_equal(with.taken.ends.count, 3);
    for (size_t i = 1; i < 3; i++) {
        pn_box box = pn_box_of_ring(pn_ring_list_at(&with.taken, i));
        assert_true(box.low.x < 0 ? box.low.x == -180 && box.high.x == -178
                                  : box.low.x == 179 && box.high.x == 180);
        assert_int_equal(with.taken.ends.items[i].source, 1);
    }
    pn_ring_list_free(&with.taken);
}

static void winding_rings_are_caps(void **state) {
    (void)state;
    for (int kind = 0; kind < 8; kind++) {
        pn_point parallel[73];
        size_t count = kind % 2 ? 72 : 73; /* from -177 to 178, or from -180 to 180 */
        double sign = kind & 2 ? -1 : 1;
        for (size_t i = 0; i < count; i++) {
            double x = (kind % 2 ? -177 : -180) + 5.0 * (double)i;
            parallel[kind & 4 ? count - 1 - i : i] = (pn_point){x, sign * 70};
        }
        outcome made = convert(&(session){0}, RINGS({parallel, count}));
        assert_true(made.box.low.x == -180 && made.box.high.x == 180);
        assert_true(holds(&made, (pn_point){179.5, sign * 89}));
        assert_false(holds(&made, (pn_point){0, sign * 69}));
        pn_region_destroy(made.region);
    }
}

/* ---- Failures ------------------------------------------------------------------------------- */

static void bad_arguments_are_refused(void **state) {
    (void)state;
    session with = {.formula = mollweide};
    pn_ring good = BOX(0, 0, 1, 1);
    double found = -1;
    pn_error error;
    assert_status(pn_projection_error(&good, 1, NULL, &with, &found, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_projection_error(&good, 1, unproject, &with, NULL, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_rings_to_earth(&good, 1, unproject, NULL, &with, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_rings_to_earth(NULL, 1, unproject, take, &with, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_rings_to_earth(RINGS(good, BOX(0, 0, 1, 91)), NULL, take, &with, &error),
                  PN_BAD_COORDINATE);
    assert_int_equal(error.item, 1);
    const pn_ring bad[] = {{NULL, 4}, RING({0, 0}, {1, 1}), BOX(0, 0, NAN, 1), BOX(3e7, 0, 4e7, 1)};
    const pn_status statuses[] = {PN_BAD_ARGUMENT, PN_BAD_REGION, PN_BAD_COORDINATE,
                                  PN_BAD_COORDINATE};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_status(pn_projection_error(&bad[i], 1, unproject, &with, &found, NULL), statuses[i]);
        assert_status(pn_rings_to_earth(&bad[i], 1, unproject, take, &with, &error), statuses[i]);
    }
    assert_non_null(strstr(error.message, "off the map"));
    assert_true(found == -1 && with.taken.ends.count == 0);
}

static void any_callback_can_cancel(void **state) {
    (void)state;
    pn_ring sea = BOX(-3e5, -4e5, 5e5, 2e5);
    for (int call = 0; call < 2; call++) {
        pn_status status = PN_CANCELLED;
        for (size_t failing = 1; status == PN_CANCELLED; failing++) {
            session with = {.formula = north_stereographic, .failing_call = failing};
            double found;
            status = call ? pn_rings_to_earth(&sea, 1, unproject, take, &with, NULL)
                          : pn_projection_error(&sea, 1, unproject, &with, &found, NULL);
            assert_status(status, with.calls == failing ? PN_CANCELLED : PN_OK);
            assert_in_range(with.calls, 1, failing);
            pn_ring_list_free(&with.taken);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_are_bounded_along_edges),
        cmocka_unit_test(errors_are_bounded_inside),
        cmocka_unit_test(only_the_region_counts),
        cmocka_unit_test(edges_are_followed),
        cmocka_unit_test(poles_are_closed),
        cmocka_unit_test(whole_maps_are_cut_at_their_seam),
        cmocka_unit_test(shared_edges_stay_shared),
        cmocka_unit_test(long_edges_are_kept),
        cmocka_unit_test(jumps_are_mended),
        cmocka_unit_test(winding_rings_are_caps),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(any_callback_can_cancel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
