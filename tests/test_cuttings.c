/* The hierarchy, shallow cuttings and the dynamic envelope, against all heights. */
#include "support/check_wall.h"
#include "support/generate.h"
#include "support/testing.h"

enum { ROUNDS = 3 * SAMPLE_ROUND };

typedef struct {
    const wall_case *wall;
    const pn_spot *spot;
    double limit;
    uint32_t taken;
} counter;

static double count_surface(void *context, const pn_surface *surface) {
    counter *count = context;
    count->taken += pn_height(&count->wall->setting, surface, count->spot) <= count->limit;
    return count->limit;
}

static void check_hierarchy(wall_case *wall) {
    pn_random random = {wall->seed};
    pn_hierarchy hierarchy;
    assert_true(
        pn_hierarchy_build(&hierarchy, &wall->setting, wall->surfaces, wall->count, &random));
    pn_sample all = {wall->surfaces, NULL, wall->count};
    for (uint32_t index = 0; index < wall->spot_count; index += 3) {
        const pn_spot *spot = &wall->spots[index];
        for (size_t floor = 0; floor < hierarchy.floors.count; floor++) {
            check_fault(wall, pn_prisms_validate_at(&hierarchy.floors.items[floor].prisms,
                                                    &wall->setting, all, spot));
        }
        double *heights = sorted_heights(wall, spot);
        uint32_t k = 1 + pn_random_below(&random, 1 + pn_random_below(&random, wall->count));
        while (k < wall->count && heights[k] == heights[k - 1]) {
            k++;
        }
        pn_surface_list below = {0};
        assert_true(
            pn_hierarchy_below(&hierarchy, &wall->setting, spot, heights[k - 1], k, &below));
        counter count = {wall, spot, heights[k - 1], 0};
        pn_hierarchy_lowest(&hierarchy, &wall->setting, spot, INFINITY, count_surface, &count);
        check_fault(wall, below.count == k && count.taken == k ? NULL : "not the k lowest");
        free(below.items);
        free(heights);
    }
    pn_hierarchy_free(&hierarchy);
}

static void the_hierarchy_reports_the_lowest_surfaces(void **state) {
    (void)state;
    assert_int_equal(on_walls(with_effort(ROUNDS), 40, 600, check_hierarchy), 0);
}

static void check_cutting(wall_case *wall, const pn_hierarchy *hierarchy, pn_cutting_plan plan) {
    pn_random random = {wall->seed};
    uint32_t *crowding = MUST_ALLOCATE(uint32_t, wall->count);
    pn_cutting cutting;
    pn_outcome outcome =
        pn_cutting_build(&cutting, &wall->setting, hierarchy, plan, &random, crowding, NULL);
    check_fault(wall, outcome == PN_BUILT ? NULL : "the cutting was not built");
    const pn_prisms *prisms = &cutting.prisms;
    for (uint32_t index = 0; index < wall->spot_count; index += 2) {
        const pn_spot *spot = &wall->spots[index];
        check_fault(wall, pn_prisms_validate_at(prisms, &wall->setting, plan.playing, spot));
        uint32_t face = pn_atlas_locate(&prisms->atlas, &wall->setting, wall->surfaces, spot);
        double ceiling = pn_height(&wall->setting, &wall->surfaces[prisms->ceilings[face]], spot);
        double *heights = sorted_heights(wall, spot);
        bool covers = heights[cutting.depth - 1] <= ceiling + wall_rounding(wall, ceiling);
        check_fault(wall, covers ? NULL : "the cutting does not cover the level of its depth");
        free(heights);
    }
    /* O(n / k) prisms, with O(k) conflicts at a corner on average. */
    size_t k = (plan.level + 1) * (size_t)(wall->count / plan.size);
    assert_true(prisms->count <= 8 * (plan.level + 1) * plan.size);
    assert_in_range(prisms->conflicts.count, 1, 12 * k * prisms->corner_count);
    pn_prisms_free(&cutting.prisms);
    free(crowding);
}

static void check_cuttings(wall_case *wall) {
    pn_random random = {wall->seed};
    pn_hierarchy hierarchy;
    assert_true(
        pn_hierarchy_build(&hierarchy, &wall->setting, wall->surfaces, wall->count, &random));
    for (uint32_t spacing = 1; spacing <= 16; spacing *= 4) {
        pn_cutting_plan plan = {{wall->surfaces, NULL, wall->count},
                                wall->count / spacing,
                                (uint32_t)(wall->seed + spacing) % 4};
        if (plan.size > plan.level) {
            check_cutting(wall, &hierarchy, plan);
        }
    }
    pn_hierarchy_free(&hierarchy);
}

static void cuttings_cover_their_level_with_complete_lists(void **state) {
    (void)state;
    assert_int_equal(on_walls(with_effort(ROUNDS), 40, 400, check_cuttings), 0);
}

static const pn_envelope_tuning tiny = PN_TINY_ENVELOPE_TUNING;

static pn_work envelope_work;

typedef struct {
    wall_case *wall;
    pn_envelope envelope;
    bool *is_in; /* by slot */
} tracked;

static void toggle(tracked *set, uint32_t slot) {
    pn_resident *site = &set->wall->sites[slot];
    pn_change change = {site, site, set->is_in[slot], !set->is_in[slot]};
    set->is_in[slot] = !set->is_in[slot];
    assert_true(pn_envelope_update(&set->envelope, &set->wall->setting, &tiny, &change));
    check_fault(set->wall, pn_envelope_validate(&set->envelope, &tiny));
}

/* Returns the slot that the envelope found. */
static uint32_t check_lowest(const tracked *set, const pn_spot *spot) {
    const wall_case *wall = set->wall;
    pn_lowest found = {INFINITY, PN_NONE};
    pn_envelope_search(&set->envelope, &wall->setting, spot, &found);
    assert_true(found.slot == PN_NONE || set->is_in[found.slot]);
    for (uint32_t slot = 0; slot < wall->count; slot++) {
        pn_surface surface = pn_surface_of(&wall->setting, wall->sites[slot], 0);
        double height = pn_height(&wall->setting, &surface, spot);
        if (set->is_in[slot] && height + wall_rounding(wall, height) < found.height) {
            check_fault(wall, "the envelope missed the lowest surface");
        }
    }
    return found.slot;
}

/* The adversary removes the nearest site again and again, and now and then puts some back. */
static void check_envelope(wall_case *wall) {
    pn_random random = {wall->seed};
    tracked set = {.wall = wall, .is_in = MUST_ALLOCATE(bool, wall->count)};
    pn_change all = {.added = wall->sites, .added_count = wall->count};
    assert_true(pn_envelope_update(&set.envelope, &wall->setting, &tiny, &all));
    for (uint32_t slot = 0; slot < wall->count; slot++) {
        set.is_in[slot] = true;
    }
    const pn_spot *target = wall->spots;
    for (uint32_t turn = 0; turn < wall->count + 20; turn++) {
        const pn_spot *other = &wall->spots[pn_random_below(&random, wall->spot_count)];
        target = turn % 16 == 0 ? other : target;
        check_lowest(&set, other);
        uint32_t nearest = check_lowest(&set, target);
        if (nearest != PN_NONE) {
            toggle(&set, nearest);
        }
        toggle(&set, pn_random_below(&random, wall->count));
    }
    envelope_work.pruned += wall->work.pruned;
    envelope_work.purged += wall->work.purged;
    envelope_work.merges += wall->work.merges;
    envelope_work.rebuilds += wall->work.rebuilds;
    pn_envelope_free(&set.envelope);
    free(set.is_in);
}

static void the_envelope_outlasts_the_adversary(void **state) {
    (void)state;
    on_walls(ROUNDS, 40, 200, check_envelope);
    assert_true(envelope_work.pruned > 100 && envelope_work.purged > 100);
    assert_true(envelope_work.merges > 10 && envelope_work.rebuilds > 10);
}

/* A negative size makes a negative tolerance, which no tie can meet. */
static void check_uncertified_layer(wall_case *wall) {
    pn_surfaces surfaces = {0};
    for (uint32_t index = 0; index < wall->count; index++) {
        assert_true(PN_PUSH(surfaces, wall->surfaces[index]));
    }
    pn_layer layer;
    wall->stage.size = -wall->stage.size;
    assert_true(pn_layer_build(&layer, &wall->setting, &tiny, &(pn_random){0}, &surfaces));
    wall->stage.size = -wall->stage.size;
    for (uint32_t index = 0; index < wall->spot_count; index += 8) {
        const pn_spot *spot = &wall->spots[index];
        pn_lowest found = {INFINITY, PN_NONE};
        pn_layer_search(&layer, &wall->setting, spot, &found);
        for (size_t pruned = 0; pruned < surfaces.count; pruned++) {
            pn_lowest_try(&found, &wall->setting, &surfaces.items[pruned], spot);
        }
        double *heights = sorted_heights(wall, spot);
        assert_true(found.height <= heights[0] + wall_rounding(wall, heights[0]));
        free(heights);
    }
    pn_layer_free(&layer);
    free(surfaces.items);
}

static void failed_checks_cost_no_answer(void **state) {
    (void)state;
    assert_true(on_walls(SAMPLE_ROUND, 40, 200, check_uncertified_layer) > 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_hierarchy_reports_the_lowest_surfaces),
        cmocka_unit_test(cuttings_cover_their_level_with_complete_lists),
        cmocka_unit_test(the_envelope_outlasts_the_adversary),
        cmocka_unit_test(failed_checks_cost_no_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
