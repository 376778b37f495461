/* Regions with holes against brute force, with each set of tables that preparation may leave. */
#include "support/check_board.h"
#include "support/check_region.h"
#include "support/generate_holes.h"
#include "support/testing.h"
#include "support/tiers.h"

#include <stdio.h>

enum { PAIRS = 60 };

typedef struct {
    pn_point from, to;
    double length; /* in the first tier */
} pair;

static double distance_of(const pn_region *region, pn_point from, pn_point to) {
    double distance = NAN;
    assert_status(pn_region_distance(region, from, to, &distance), PN_OK);
    return distance;
}

/* Neither the tier nor the direction may change a bit. */
static void check_bits(const pn_region *region, const shape *outline, table_tier tier, pair *ends) {
    double there = distance_of(region, ends->from, ends->to);
    double back = distance_of(region, ends->to, ends->from);
    ends->length = tier == 0 ? there : ends->length;
    if (there != ends->length || back != ends->length) {
        fail_msg(
            "%s, %s: from {%.17g, %.17g} to {%.17g, %.17g} is %.17g, and back %.17g, not %.17g",
            outline->name, tier_name(tier), ends->from.x, ends->from.y, ends->to.x, ends->to.y,
            there, back, ends->length);
    }
}

static void check_tables(const pn_region *region, const shape *outline, table_tier tier) {
    const char *fault = pn_visibility_validate(&region->visibility);
    if (fault) {
        fail_msg("%s, %s: %s", outline->name, tier_name(tier), fault);
    }
}

/* Takes over the shape, and counts the tiers that it has. Returns the longest distance, in
 * diagonals. */
static double check_every_tier(shape outline, uint64_t seed, size_t reached[TIERS]) {
    fixture *world = fixture_open(outline, seed);
    pair pairs[PAIRS];
    double longest = 0;
    for (pair *ends = pairs; ends < pairs + PAIRS; ends++) {
        ends->from = pick_any(&world->points);
        ends->to = pick_any(&world->points);
        check_distance(world, ends->from, ends->to);
    }
    for (table_tier tier = 0; tier < TIERS; tier++) {
        reached[tier] += enter_tier(world->region, tier, NULL);
        for (pair *ends = pairs; ends < pairs + PAIRS; ends++) {
            check_bits(world->region, &outline, tier, ends);
            if (ends->length < INFINITY) {
                check_path(world, ends->from, ends->to);
                longest = fmax(longest, ends->length / world->extent);
            }
        }
        check_tables(world->region, &outline, tier);
    }
    fixture_close(world);
    return longest;
}

static void assert_all_reached(const size_t reached[TIERS], size_t least) {
    for (table_tier tier = 0; tier < TIERS; tier++) {
        if (reached[tier] < least) {
            fail_msg("`%s` was reached %zu times, not %zu", tier_name(tier), reached[tier], least);
        }
    }
}

static void distances_and_paths_are_shortest(void **state) {
    (void)state;
    size_t reached[TIERS] = {0};
    size_t count = with_effort((size_t)2 * HOLES_ROUND);
    for (uint64_t seed = 0; seed < count; seed++) {
        check_every_tier(generate_holes_sample(seed, 10 + seed % 7 * 25), seed, reached);
    }
    /* The smallest samples have few holes, and lack some tiers. */
    assert_all_reached(reached, count / 4);
}

/* Between most points there are many shortest paths. When the hall is turned, rounding makes near
 * ties of them. */
static void ties_among_pillars_lose_no_path(void **state) {
    (void)state;
    size_t reached[TIERS] = {0};
    size_t count = with_effort(4);
    for (uint64_t seed = 0; seed < count; seed++) {
        shape hall = generate_pillars(7, (double)(1 + seed % 3));
        shape_transform(&hall, (double)(seed % 2 * seed), 1, (pn_point){0, 0});
        check_every_tier(hall, seed, reached);
    }
    assert_all_reached(reached, count);
}

/* Sums of legs that were rounded by the diagonal would not be exact on such paths. */
static void paths_of_many_diagonals_have_exact_sums(void **state) {
    (void)state;
    size_t reached[TIERS] = {0};
    size_t count = with_effort(2);
    for (uint64_t seed = 0; seed < count; seed++) {
        shape corridor = generate_winding(32);
        shape_transform(&corridor, (double)seed, 1, (pn_point){0, 0});
        assert_true(check_every_tier(corridor, seed, reached) > 8);
    }
    assert_all_reached(reached, count);
}

/* Lengths are rounded by the size of the whole region, so these holes have legs of a few quanta, or
 * of none. */
static void a_tiny_part_keeps_its_paths(void **state) {
    (void)state;
    size_t reached[TIERS] = {0};
    for (int digits = 8; digits <= 18; digits++) {
        shape outline = generate_pillars(5, 1);
        shape_transform(&outline, digits % 2, pow(10, -digits), (pn_point){0, 0});
        shape_add_ring(&outline, (pn_point[]){{1, 1}, {2, 1}, {1, 2}}, 3);
        snprintf(outline.name, sizeof outline.name, "pillars of 1e-%d", digits);
        check_every_tier(outline, (uint64_t)digits, reached);
    }
    assert_all_reached(reached, 1);
}

static double path_length(const pn_region *region, pn_point from, pn_point to) {
    pn_point path[64];
    size_t count = 0;
    assert_status(pn_region_path(region, from, to, path, COUNT_OF(path), &count), PN_OK);
    assert_in_range(count, 0, COUNT_OF(path));
    double length = count > 0 ? 0 : INFINITY;
    for (size_t index = 1; index < count; index++) {
        length += pn_length(path[index - 1], path[index]);
    }
    return length;
}

static void no_path_squeezes_between_touching_holes(void **state) {
    (void)state;
    size_t reached[TIERS] = {0};
    size_t count = with_effort(12);
    for (uint64_t seed = 0; seed < count; seed++) {
        board *game = board_open(seed);
        pair pairs[PAIRS];
        for (pair *ends = pairs; ends < pairs + PAIRS; ends++) {
            ends->from = pick_on_board(game);
            ends->to = pick_on_board(game);
            assert_near(distance_of(game->region, ends->from, ends->to),
                        board_distance(game, ends->from, ends->to));
        }
        for (table_tier tier = 0; tier < TIERS; tier++) {
            reached[tier] += enter_tier(game->region, tier, NULL);
            for (pair *ends = pairs; ends < pairs + PAIRS; ends++) {
                check_bits(game->region, &game->touching, tier, ends);
                assert_near(path_length(game->region, ends->from, ends->to), ends->length);
            }
            check_tables(game->region, &game->touching, tier);
        }
        board_close(game);
    }
    assert_all_reached(reached, count / 4);
}

/* Where a tip touches the middle of an edge, the edge's other side has a straight vertex. */
static void paths_run_past_a_straight_vertex(void **state) {
    (void)state;
    const pn_point room[] = {{0, 0}, {12, 0}, {12, 12}, {0, 12}};
    const pn_point hole[] = {{4, 4}, {8, 4}, {8, 8}, {4, 8}};
    const pn_point inner_part[] = {{6, 4}, {7, 6}, {5, 6}};
    const pn_ring rings[] = {{room, 4}, {hole, 4}, {inner_part, 3}};
    pn_region *region = NULL;
    assert_status(pn_region_create(rings, 3, NULL, &region, NULL), PN_OK);
    for (table_tier tier = 0; tier < TIERS; tier++) {
        enter_tier(region, tier, NULL);
        const struct {
            pn_point from, to;
            double length;
        } cases[] = {{{1, 4}, {11, 4}, 10},     {{5, 4}, {7, 4}, 2}, {{4, 5}, {8, 5}, 6},
                     {{7, 4}, {4, 5}, 4},       {{6, 4}, {6, 5}, 1}, {{6, 4}, {8, 6}, 4},
                     {{6, 3}, {6, 5}, INFINITY}};
        for (size_t which = 0; which < 2 * COUNT_OF(cases); which++) {
            pn_point ends[] = {cases[which / 2].from, cases[which / 2].to};
            double distance = NAN;
            pn_region_distance(region, ends[which % 2], ends[1 - which % 2], &distance);
            assert_near(distance, cases[which / 2].length);
        }
    }
    pn_region_destroy(region);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distances_and_paths_are_shortest),
        cmocka_unit_test(ties_among_pillars_lose_no_path),
        cmocka_unit_test(paths_of_many_diagonals_have_exact_sums),
        cmocka_unit_test(a_tiny_part_keeps_its_paths),
        cmocka_unit_test(no_path_squeezes_between_touching_holes),
        cmocka_unit_test(paths_run_past_a_straight_vertex),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
