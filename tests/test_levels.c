/* Forests and levels against sorted heights. */
#include "base/bits.h"
#include "support/check_wall.h"
#include "support/generate.h"
#include "support/testing.h"

enum { ROUNDS = 7 * SAMPLE_ROUND, HIGHEST_LEVEL = 5 };

static size_t inner_vertices;

static void check_forest(wall_case *wall) {
    pn_forest forest;
    pn_outcome outcome = pn_forest_build(&forest, &wall->setting, wall->surfaces, wall->count);
    check_fault(wall, outcome == PN_BUILT ? NULL : "the forest was not built");
    assert_true(forest.atlas.first_link[forest.count] < 2 * forest.count);
    for (uint32_t index = 0; index < wall->spot_count; index++) {
        double *heights = sorted_heights(wall, &wall->spots[index]);
        pn_lowest lowest = {INFINITY, PN_NONE};
        uint64_t before = wall->work.evaluations;
        pn_forest_search(&forest, &wall->setting, &wall->spots[index], &lowest);
        assert_true(wall->work.evaluations - before <= 2 * pn_top_bit(forest.count) + 3);
        bool is_lowest = lowest.height <= heights[0] + wall_rounding(wall, heights[0]);
        check_fault(wall, is_lowest ? NULL : "the forest found the wrong site");
        free(heights);
    }
    pn_forest_free(&forest);
}

static void forests_find_the_nearest_site(void **state) {
    (void)state;
    on_walls(with_effort(ROUNDS), 80, 8, check_forest);
    on_walls(with_effort(ROUNDS), 40, 200, check_forest);
    on_wall(generate_hourglass(8000), SITES_UNIFORM, 300, check_forest);
    on_wall(generate_spiral(6, 500), SITES_UNIFORM, 300, check_forest);
}

static void check_location(wall_case *wall, const pn_level *level, uint32_t number) {
    pn_atlas atlas;
    assert_true(pn_atlas_build(&atlas, level));
    for (uint32_t index = 0; index < wall->spot_count; index++) {
        const pn_spot *spot = &wall->spots[index];
        double *heights = sorted_heights(wall, spot);
        uint32_t face = pn_atlas_locate(&atlas, &wall->setting, wall->surfaces, spot);
        double height =
            pn_height(&wall->setting, &wall->surfaces[level->ceilings.items[face]], spot);
        bool fits = fabs(height - heights[number]) <= wall_rounding(wall, height);
        check_fault(wall, fits ? NULL : "the face's ceiling has the wrong rank");
        free(heights);
    }
    pn_atlas_free(&atlas);
}

static void check_levels(wall_case *wall) {
    pn_sample all = {wall->surfaces, NULL, wall->count};
    for (uint32_t number = 0; number <= HIGHEST_LEVEL && number < wall->count; number++) {
        pn_level level;
        pn_outcome outcome = pn_level_build(&level, &wall->setting, all, number);
        check_fault(wall, outcome == PN_BUILT ? NULL : "the level was not built");
        check_fault(wall, pn_level_validate(&level, &wall->setting, all, number));
        /* The diagram of order k has fewer than 3 k n edges. */
        assert_true(level.edges.count <= 3 * (2 * (size_t)number + 1) * wall->count);
        inner_vertices += level.corners.count - 2 - level.entry_count - level.root_count;
        check_location(wall, &level, number);
        pn_level_free(&level);
    }
}

static void levels_have_the_right_rank_everywhere(void **state) {
    (void)state;
    on_walls(with_effort(ROUNDS), 80, 16, check_levels);
    on_walls(with_effort(ROUNDS), 40, 120, check_levels);
    on_wall(generate_hourglass(8000), SITES_UNIFORM, 200, check_levels);
    assert_true(inner_vertices > 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forests_find_the_nearest_site),
        cmocka_unit_test(levels_have_the_right_rank_everywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
