/* Regions with holes against brute force, with each set of tables that preparation may leave. */
#include "support/check_board.h"
#include "support/check_region.h"
#include "support/generate_holes.h"
#include "support/testing.h"
#include "support/tiers.h"

static void distances_and_paths_are_shortest(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(2 * HOLES_ROUND); seed++) {
        fixture *world = fixture_open(generate_holes_sample(seed, 10 + seed % 7 * 25), seed);
        assert_non_null(world->region->visibility.labels.spans);
        assert_sound(pn_visibility_validate(&world->region->visibility));
        for (table_tier tier = 0; tier < TIERS; tier++) {
            enter_tier(world->region, tier, NULL);
            for (size_t pair = 0; pair < (tier == 0 ? 120U : 40U); pair++) {
                pn_point from = pick_any(&world->points);
                pn_point to = pick_any(&world->points);
                check_distance(world, from, to);
                if (reference_distance(world->truth, from, to) < INFINITY) {
                    check_path(world, from, to);
                }
            }
        }
        fixture_close(world);
    }
}

/* ---- Rings that touch ----------------------------------------------------------------------- */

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
        cmocka_unit_test(paths_run_past_a_straight_vertex),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
