/* Matrices of distances against pairs and brute force, and the advice on when to prepare. */
#include "support/check_board.h"
#include "support/check_region.h"
#include "support/generate.h"
#include "support/generate_holes.h"
#include "support/testing.h"
#include "support/tiers.h"
#include "visibility/prices.h"
#include "visibility/sweep.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const pn_point *points;
    size_t count;
} side;

static pn_point *pick_points(fixture *world, size_t count, pn_point (*pick)(picker *)) {
    pn_point *points = MUST_ALLOCATE(pn_point, count);
    for (size_t index = 0; index < count; index++) {
        points[index] = pick(&world->points);
    }
    return points;
}

/* A cell that the call leaves out stays NaN, which equals nothing. */
static double *matrix_of(const pn_region *region, side rows, side columns, unsigned threads) {
    double *cells = MUST_ALLOCATE(double, (rows.count * columns.count));
    memset(cells, 0xff, rows.count * columns.count * sizeof *cells);
    assert_status(pn_region_distance_matrix(region, rows.points, rows.count, columns.points,
                                            columns.count, threads, cells, NULL),
                  PN_OK);
    return cells;
}

/* Without holes the rounding depends on the direction, and a matrix starts at the lesser point. */
static double pair_of(const pn_region *region, pn_point one, pn_point other) {
    bool turns = pn_precedes(other, one);
    double distance = NAN;
    assert_status(pn_region_distance(region, turns ? other : one, turns ? one : other, &distance),
                  PN_OK);
    return distance;
}

static double *pairs_of(const pn_region *region, side rows, side columns) {
    double *cells = MUST_ALLOCATE(double, (rows.count * columns.count));
    for (size_t cell = 0; cell < rows.count * columns.count; cell++) {
        cells[cell] = pair_of(region, rows.points[cell / columns.count],
                              columns.points[cell % columns.count]);
    }
    return cells;
}

/* The matrix has the bits of `expected`, whose rows are `stride` apart. */
static void check_matrix(const pn_region *region, const char *name, side rows, side columns,
                         unsigned threads, const double *expected, size_t stride) {
    double *cells = matrix_of(region, rows, columns, threads);
    for (size_t cell = 0; cell < rows.count * columns.count; cell++) {
        pn_point from = rows.points[cell / columns.count];
        pn_point to = columns.points[cell % columns.count];
        double right = expected[cell / columns.count * stride + cell % columns.count];
        if (cells[cell] != right) {
            fail_msg("%s, %zu by %zu: from {%.17g, %.17g} to {%.17g, %.17g} is %.17g, not %.17g",
                     name, rows.count, columns.count, from.x, from.y, to.x, to.y, cells[cell],
                     right);
        }
    }
    free(cells);
}

enum { POINTS = 27 }; /* no multiple of a sweep's rows */

/* Square, wide, tall and single. The pairs are symmetric, so the matrices must be too. */
static void check_formats(const pn_region *region, const char *name, const pn_point *points,
                          const double *pairs, unsigned threads) {
    const size_t formats[][2] = {{POINTS, POINTS}, {1, POINTS}, {POINTS, 1}, {10, 3}, {1, 1}};
    for (size_t which = 0; which < COUNT_OF(formats); which++) {
        size_t first = POINTS - formats[which][1];
        check_matrix(region, name, (side){points, formats[which][0]},
                     (side){points + first, formats[which][1]}, threads, pairs + first, POINTS);
    }
}

static void check_tiers(pn_region *region, const shape *outline, const pn_point *points,
                        const double *pairs, size_t swept[TIERS]) {
    for (table_tier tier = 0; tier < TIERS; tier++) {
        bool is_reached = enter_tier(region, tier, NULL);
        swept[tier] += is_reached && region->visibility.hierarchy.spans &&
                       pn_sweeping_pays(&region->visibility, POINTS, POINTS);
        char name[160];
        snprintf(name, sizeof name, "%s, %s", outline->name, tier_name(tier));
        check_formats(region, name, points, pairs, 1);
    }
}

static void assert_swept(const size_t swept[TIERS], size_t least) {
    for (table_tier tier = 0; tier < TIER_ONLY_VIEWS; tier++) {
        assert_in_range(swept[tier], least, SIZE_MAX);
    }
}

/* Takes over the shape. */
static void check_shape(shape outline, uint64_t seed, size_t swept[TIERS]) {
    fixture *world = fixture_open(outline, seed);
    pn_point *points = pick_points(world, POINTS, pick_any);
    double *pairs = pairs_of(world->region, (side){points, POINTS}, (side){points, POINTS});
    reference_view *views[POINTS];
    for (size_t row = 0; row < POINTS; row++) {
        views[row] = reference_look(world->truth, points[row]);
        for (size_t column = 0; column <= row; column++) {
            double right = reference_between(world->truth, views[row], views[column]);
            assert_true(distances_agree(pairs[row * POINTS + column], right, world->extent));
        }
    }
    if (swept) {
        check_tiers(world->region, &outline, points, pairs, swept);
    } else {
        check_formats(world->region, outline.name, points, pairs, 2);
    }
    for (size_t row = 0; row < POINTS; row++) {
        free(views[row]);
    }
    free(pairs);
    free(points);
    fixture_close(world);
}

static void every_tier_gives_the_bits_of_the_pairs(void **state) {
    (void)state;
    size_t swept[TIERS] = {0};
    size_t count = with_effort((size_t)2 * HOLES_ROUND);
    for (uint64_t seed = 0; seed < count; seed++) {
        check_shape(generate_holes_sample(seed, 10 + seed % 7 * 25), seed, swept);
    }
    shape corridor = generate_winding(32);
    shape_transform(&corridor, 1, 1, (pn_point){0, 0});
    check_shape(corridor, 1, swept);
    assert_swept(swept, count / 4);
}

static void regions_without_holes_give_the_bits_of_the_pairs(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(SAMPLE_ROUND); seed++) {
        check_shape(generate_sample(seed, 60), seed, NULL);
    }
}

static void add_part(shape *outline, shape part, double x) {
    shape_transform(&part, 0, 1, (pn_point){x - part.low.x, 0});
    for (size_t ring = 0; ring < part.ring_count; ring++) {
        shape_add_ring(outline, part.rings[ring].points, part.rings[ring].count);
    }
    shape_free(&part);
}

static void parts_with_and_without_holes_share_a_matrix(void **state) {
    (void)state;
    size_t swept[TIERS] = {0};
    for (uint64_t seed = 0; seed < with_effort(4); seed++) {
        shape outline = {.name = "mixed parts"};
        for (uint64_t part = 0; part < 4; part++) {
            add_part(&outline,
                     (seed + part) % 2 ? generate_maze(seed, 4, 4, 1) : generate_pillars(4, 1),
                     32 * (double)part);
        }
        check_shape(outline, seed, swept);
    }
    assert_swept(swept, 1);
}

static void a_pinch_serves_all_its_wedges(void **state) {
    (void)state;
    size_t swept[TIERS] = {0};
    size_t pinches = 0;
    for (uint64_t seed = 0; seed < with_effort(12); seed++) {
        board *game = board_open(seed);
        pn_point points[POINTS];
        for (size_t row = 0; row < POINTS; row++) {
            pn_located at;
            points[row] = pick_on_board(game);
            assert_status(pn_region_locate(game->region, points[row], &at), PN_OK);
            pinches += pn_is_pinch(&game->region->locator, at);
        }
        double *pairs = pairs_of(game->region, (side){points, POINTS}, (side){points, POINTS});
        for (size_t cell = 0; cell < (size_t)POINTS * POINTS; cell += 7) {
            assert_near(pairs[cell],
                        board_distance(game, points[cell / POINTS], points[cell % POINTS]));
        }
        check_tiers(game->region, &game->touching, points, pairs, swept);
        free(pairs);
        board_close(game);
    }
    assert_true(pinches > 0);
    assert_swept(swept, 1);
}

/* Pairs read the labels and sweeps do not, so spoilt labels show which did the work. */
static void only_a_large_matrix_is_swept(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_pillars(12, 2), 1);
    pn_point *points = pick_points(world, POINTS, pick_uniform);
    points[0] = (pn_point){-1, 1};
    points[1] = (pn_point){19, 17};
    side all = {points, POINTS};
    double *pairs = pairs_of(world->region, all, all);
    pn_labels *labels = &world->region->visibility.labels;
    for (size_t entry = 0; entry < labels->entries.count; entry++) {
        labels->entries.items[entry].distance += 1;
    }
    check_matrix(world->region, "spoilt", all, all, 1, pairs, POINTS);
    check_matrix(world->region, "spoilt", (side){points, 1}, all, 1, pairs, POINTS);
    check_matrix(world->region, "spoilt", all, (side){points, 1}, 1, pairs, POINTS);
    double *single = matrix_of(world->region, (side){points, 1}, (side){points + 1, 1}, 1);
    assert_true(*single > pairs[1] + 1);
    free(single);
    free(pairs);
    free(points);
    fixture_close(world);
}

static uint64_t take_steps(const pn_region *region) {
    uint64_t steps = region->visibility.spent->steps;
    region->visibility.spent->steps = 0;
    return steps;
}

static void an_unprepared_region_sweeps_once_pairs_are_dear(void **state) {
    (void)state;
    enum { MANY = 80 };
    fixture *world = fixture_open(generate_pillars(7, 2), 1);
    pn_region *region = world->region;
    assert_true(enter_tier(region, TIER_UNPREPARED, NULL));
    pn_point *points = pick_points(world, MANY, pick_uniform);
    uint64_t graph = (uint64_t)pn_price_of_graph(&region->visibility);
    for (size_t count = 3; count <= MANY; count += MANY - 3) {
        side all = {points, count};
        double *pairs = pairs_of(region, all, all);
        uint64_t by_pairs = take_steps(region);
        check_matrix(region, "unprepared", all, all, 2, pairs, count);
        if (count < MANY) {
            assert_in_range(by_pairs, 1, graph);
            assert_int_equal(take_steps(region), by_pairs);
        } else {
            assert_true(by_pairs > 4 * graph);
            assert_in_range(take_steps(region), graph, 2 * graph);
        }
        free(pairs);
    }
    assert_true(!region->visibility.is_prepared && !region->visibility.graph.leg_starts);
    free(points);
    fixture_close(world);
}

static void threads_change_no_bit(void **state) {
    (void)state;
    enum { ROWS = 70, COLUMNS = 150 };
    fixture *world = fixture_open(generate_holes_sample(6, 150), 1);
    pn_point *points = pick_points(world, ROWS + COLUMNS, pick_any);
    side rows = {points, ROWS};
    side columns = {points + ROWS, COLUMNS};
    double *pairs = pairs_of(world->region, rows, columns);
    const table_tier tiers[] = {TIER_USUAL, TIER_SOME_HUBS, TIER_ONLY_VIEWS, TIER_UNPREPARED};
    const unsigned threads[] = {0, 2, 7, 1000};
    for (size_t tier = 0; tier < COUNT_OF(tiers); tier++) {
        assert_true(enter_tier(world->region, tiers[tier], NULL));
        for (size_t which = 0; which < COUNT_OF(threads); which++) {
            check_matrix(world->region, tier_name(tiers[tier]), rows, columns, threads[which],
                         pairs, COLUMNS);
        }
    }
    free(pairs);
    free(points);
    fixture_close(world);
}

static void wide_sweeps_agree_with_pairs(void **state) {
    (void)state;
    enum { MANY = 261 };
    const table_tier tiers[] = {TIER_USUAL, TIER_SOME_HUBS, TIER_UNPREPARED};
    assert_int_equal(pn_sweep_width(MANY), PN_WIDE_SWEEP);
    assert_int_equal(pn_sweep_width(POINTS), PN_NARROW_SWEEP);
    for (uint64_t seed = 0; seed < with_effort(4); seed++) {
        fixture *world = fixture_open(
            seed % 4 ? generate_holes_sample(seed, 150) : generate_pillars(6, 2), seed);
        pn_point *points = pick_points(world, MANY, pick_any);
        side all = {points, MANY};
        assert_true(enter_tier(world->region, TIER_USUAL, NULL));
        double *pairs = pairs_of(world->region, all, all);
        for (size_t tier = 0; tier < COUNT_OF(tiers); tier++) {
            enter_tier(world->region, tiers[tier], NULL);
            check_matrix(world->region, tier_name(tiers[tier]), all, all, 2, pairs, MANY);
        }
        free(pairs);
        free(points);
        fixture_close(world);
    }
}

static void a_side_may_have_several_blocks(void **state) {
    (void)state;
    enum { LONG = 32768 + 77, SHORT = 3 };
    fixture *world = fixture_open(generate_pillars(2, 2), 1);
    pn_point *points = pick_points(world, LONG, pick_uniform);
    const side sides[] = {{points, LONG}, {points + 5, SHORT}};
    for (size_t turn = 0; turn < 2; turn++) {
        side rows = sides[turn];
        side columns = sides[!turn];
        assert_true(enter_tier(world->region, TIER_USUAL, NULL));
        assert_true(pn_sweeping_pays(&world->region->visibility, rows.count, columns.count));
        double *pairs = pairs_of(world->region, rows, columns);
        check_matrix(world->region, "prepared", rows, columns, 2, pairs, columns.count);
        assert_true(enter_tier(world->region, TIER_UNPREPARED, NULL));
        check_matrix(world->region, "unprepared", rows, columns, 2, pairs, columns.count);
        free(pairs);
    }
    free(points);
    fixture_close(world);
}

static void check_refusal(const pn_region *region, const pn_point points[5], size_t from_count,
                          pn_status expected, size_t item) {
    double cells[6];
    pn_error error = {0};
    assert_status(pn_region_distance_matrix(region, points, from_count, points + from_count,
                                            5 - from_count, 2, cells, &error),
                  expected);
    assert_status(error.status, expected);
    assert_int_equal(error.item, item);
    assert_true(pn_same_point(error.where, points[item]));
}

static void the_first_bad_point_is_named(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_pillars(2, 2), 1);
    for (size_t from_count = 0; from_count <= 5; from_count++) {
        pn_point points[] = {{-1, -1}, {-1, 1}, {3, 1}, {3, 3}, {7, 7}};
        /* From the end, so that later points are bad too. */
        for (size_t item = 5; item-- > 0;) {
            points[item] = item % 2 ? (pn_point){1, 1} : (pn_point){3, INFINITY};
            check_refusal(world->region, points, from_count,
                          item % 2 ? PN_OUTSIDE : PN_BAD_COORDINATE, item);
        }
    }
    fixture_close(world);
}

static void only_an_empty_side_needs_no_array(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_pillars(2, 2), 1);
    const pn_region *region = world->region;
    const pn_point at = {3, 3};
    double cell = 7;
    for (table_tier tier = 0; tier < TIERS; tier += TIER_UNPREPARED) {
        assert_true(enter_tier(world->region, tier, NULL));
        assert_status(pn_region_distance_matrix(region, NULL, 0, NULL, 0, 0, NULL, NULL), PN_OK);
        assert_status(pn_region_distance_matrix(region, &at, 1, NULL, 0, 0, NULL, NULL), PN_OK);
        assert_status(pn_region_distance_matrix(region, NULL, 0, &at, 1, 0, &cell, NULL), PN_OK);
    }
    const pn_status refused[] = {
        pn_region_distance_matrix(NULL, &at, 1, &at, 1, 0, &cell, NULL),
        pn_region_distance_matrix(region, NULL, 1, &at, 1, 0, &cell, NULL),
        pn_region_distance_matrix(region, &at, 1, NULL, 1, 0, &cell, NULL),
        pn_region_distance_matrix(region, &at, 1, &at, 1, 0, NULL, NULL),
        pn_region_distance_matrix(region, &at, SIZE_MAX / 2, &at, 3, 0, &cell, NULL)};
    for (size_t which = 0; which < COUNT_OF(refused); which++) {
        assert_status(refused[which], PN_BAD_ARGUMENT);
    }
    assert_true(cell == 7);
    fixture_close(world);
}

/* ---- When to prepare ------------------------------------------------------------------------ */

static bool advises(const pn_region *region, pn_workload coming) {
    coming.size = sizeof coming;
    return pn_region_should_prepare(region, &coming);
}

static void much_work_to_come_calls_for_preparing(void **state) {
    (void)state;
    const pn_workload little[] = {{0},
                                  {.pairs = 3},
                                  {.rows = 20, .columns = 20},
                                  {.rows = SIZE_MAX},
                                  {.queries = 10, .sites = 100},
                                  {.sites = SIZE_MAX}};
    const pn_workload much[] = {{.pairs = 10000},
                                {.rows = 1000, .columns = 1000},
                                {.queries = 1000000, .sites = 100},
                                {.queries = 1000000},
                                {0, SIZE_MAX, SIZE_MAX, SIZE_MAX, SIZE_MAX, SIZE_MAX}};
    fixture *simple = fixture_open(generate_comb(5), 1);
    fixture *world = fixture_open(generate_pillars(7, 2), 1);
    for (size_t which = 0; which < COUNT_OF(much); which++) {
        assert_false(advises(world->region, much[which]) || advises(simple->region, much[which]) ||
                     advises(NULL, much[which]));
    }
    assert_true(enter_tier(world->region, TIER_UNPREPARED, NULL));
    for (size_t which = 0; which < COUNT_OF(little); which++) {
        assert_false(advises(world->region, little[which]));
    }
    for (size_t which = 0; which < COUNT_OF(much); which++) {
        assert_true(advises(world->region, much[which]));
    }
    /* Asking is no work, and preparing again would not bring tables that did not fit. */
    assert_false(pn_region_should_prepare(world->region, NULL));
    assert_true(enter_tier(world->region, TIER_NO_TABLES, NULL));
    assert_false(advises(world->region, much[0]));
    fixture_close(world);
    fixture_close(simple);
}

static void work_that_was_done_calls_for_preparing(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_pillars(7, 2), 1);
    const pn_point ends[] = {{-1, 1}, {27, 21}, {-1, 5}};
    for (unsigned kind = 0; kind < 3; kind++) {
        assert_true(enter_tier(world->region, TIER_UNPREPARED, NULL));
        size_t asked = 0;
        for (; !pn_region_should_prepare(world->region, NULL); asked++) {
            double cells[2];
            size_t count = 0;
            assert_true(asked < 10000);
            assert_status(kind == 0 ? pn_region_distance(world->region, ends[0], ends[1], cells)
                          : kind == 1
                              ? pn_region_path(world->region, ends[0], ends[1], NULL, 0, &count)
                              : pn_region_distance_matrix(world->region, ends, 1, ends + 1, 2, 1,
                                                          cells, NULL),
                          PN_OK);
        }
        assert_true(asked > 10);
        assert_status(pn_region_prepare(world->region, NULL, NULL), PN_OK);
        assert_false(pn_region_should_prepare(world->region, NULL));
    }
    fixture_close(world);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_tier_gives_the_bits_of_the_pairs),
        cmocka_unit_test(regions_without_holes_give_the_bits_of_the_pairs),
        cmocka_unit_test(parts_with_and_without_holes_share_a_matrix),
        cmocka_unit_test(a_pinch_serves_all_its_wedges),
        cmocka_unit_test(only_a_large_matrix_is_swept),
        cmocka_unit_test(an_unprepared_region_sweeps_once_pairs_are_dear),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(wide_sweeps_agree_with_pairs),
        cmocka_unit_test(a_side_may_have_several_blocks),
        cmocka_unit_test(the_first_bad_point_is_named),
        cmocka_unit_test(only_an_empty_side_needs_no_array),
        cmocka_unit_test(much_work_to_come_calls_for_preparing),
        cmocka_unit_test(work_that_was_done_calls_for_preparing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
