/* Nearest sites among holes against brute force, in every tier, and the life of an index's field.
 */
#include "index/index.h"
#include "support/check_board.h"
#include "support/check_index.h"
#include "support/generate_holes.h"
#include "support/testing.h"
#include "support/tiers.h"

static void build_field(pn_index *index) {
    index->holes.policy->steps = UINT32_MAX;
    for (size_t stint = 0; stint < 100 && pn_holes_may_adapt(&index->holes); stint++) {
        pn_holes_review(&index->holes);
    }
    assert_true(pn_field_is_exact(index->holes.policy->field));
}

static void ask_around(fixture *world, const model *expected, const pn_index *index,
                       pn_point focus) {
    const size_t counts[] = {1, 1, 1, 3, 40};
    for (size_t which = 0; which < COUNT_OF(counts); which++) {
        check_query(expected, index, pick_any(&world->points), INFINITY, counts[which]);
    }
    check_query(expected, index, focus, INFINITY, 2);
    double radius = world->extent * pn_random_unit(&world->points.random) / 2;
    check_query(expected, index, pick_any(&world->points), radius, 1);
    check_query(expected, index, pick_any(&world->points), radius, 100);
}

/* A field comes a third of the way through, goes stale, and is replaced at two thirds. Returns how
 * often it was validated. */
static size_t run_script(fixture *world, site_layout layout, size_t loaded) {
    enum { MIXED = 30 };
    script plan = write_script(world, PN_ENGINE_AUTO, layout, loaded, MIXED);
    pn_index *index = open_index(world, PN_ENGINE_AUTO, NULL, 0);
    model expected = model_start(world, PN_ENGINE_AUTO, plan.count);
    assert_status(pn_index_update(index, plan.updates, loaded, NULL), PN_OK);
    model_apply(&expected, plan.updates, loaded);
    size_t validated = 0;
    for (size_t step = 0; step < MIXED; step++) {
        if (step > 0 && step % (MIXED / 3) == 0) {
            build_field(index);
        }
        ask_around(world, &expected, index, plan.focus);
        assert_status(apply_singly(index, plan.updates[loaded + step]), PN_OK);
        model_apply(&expected, &plan.updates[loaded + step], 1);
        assert_sound(pn_site_tree_validate(&index->tree));
        const pn_field *field = index->holes.policy->field;
        if (field && step % 5 == 4) {
            assert_sound(pn_field_validate(field));
            validated++;
        }
    }
    check_contents(&expected, index);
    model_end(&expected);
    pn_index_destroy(index);
    free(plan.updates);
    return validated;
}

static void nearest_sites_are_nearest(void **state) {
    (void)state;
    size_t validated = 0;
    for (uint64_t seed = 0; seed < with_effort(3 * HOLES_ROUND); seed++) {
        fixture *world = fixture_open(
            generate_holes_sample(seed, seed % 9 == 0 ? 500 : 10 + seed % 3 * 40), seed);
        enter_tier(world->region, (table_tier)(seed % TIERS), NULL);
        validated +=
            run_script(world, (site_layout)(seed % SITE_LAYOUTS), seed % 9 < 5 ? 2 + seed % 9 : 70);
        fixture_close(world);
    }
    assert_true(validated > 0);
}

enum { BOARD_SITES = 12 };

static void check_board_query(const pn_index *index, const board *game, const pn_point *sites,
                              pn_point query) {
    double distances[BOARD_SITES];
    size_t reachable = 0;
    double nearest = INFINITY;
    for (size_t site = 0; site < BOARD_SITES; site++) {
        double distance = NAN;
        distances[site] = board_distance(game, query, sites[site]);
        assert_status(pn_region_distance(index->region, query, sites[site], &distance), PN_OK);
        assert_near(distance, distances[site]);
        reachable += distance < INFINITY;
        nearest = fmin(nearest, distance);
    }
    pn_neighbor neighbors[BOARD_SITES];
    size_t found = 0;
    assert_status(pn_index_nearest(index, query, 1, neighbors, &found), PN_OK);
    assert_near(found ? neighbors[0].distance : INFINITY, nearest);
    assert_status(pn_index_nearest(index, query, BOARD_SITES, neighbors, &found), PN_OK);
    assert_int_equal(found, reachable);
    for (size_t rank = 0; rank < found; rank++) {
        assert_near(neighbors[rank].distance, distances[neighbors[rank].id]);
    }
}

static void no_site_is_reached_between_touching_holes(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(12); seed++) {
        board *game = board_open(seed);
        pn_index *index = NULL;
        assert_status(pn_index_create(game->region, NULL, &index), PN_OK);
        pn_point sites[BOARD_SITES];
        for (size_t site = 0; site < BOARD_SITES; site++) {
            sites[site] = pick_on_board(game);
            assert_status(pn_index_insert(index, (int64_t)site, sites[site]), PN_OK);
        }
        for (table_tier tier = 0; tier < TIERS; tier++) {
            enter_tier(game->region, tier, NULL);
            if (tier == 1 + seed % (TIERS - 1)) {
                build_field(index);
            }
            for (size_t query = 0; query < 2; query++) {
                check_board_query(index, game, sites, pick_on_board(game));
            }
        }
        pn_index_destroy(index);
        board_close(game);
    }
}

static bool count_down(void *context, double fraction) {
    (void)fraction;
    return --*(size_t *)context > 0;
}

enum { POINTS = 40 };

static void answer_all(const pn_index *index, const pn_point *points, double answers[2 * POINTS]) {
    for (size_t row = 0; row < POINTS; row++) {
        pn_neighbor nearest = {0};
        size_t found = 0;
        assert_status(pn_index_nearest(index, points[row], 1, &nearest, &found), PN_OK);
        assert_int_equal(found, 1);
        answers[row] = nearest.distance;
        assert_status(pn_region_distance(index->region, points[row], points[(row + 1) % POINTS],
                                         &answers[POINTS + row]),
                      PN_OK);
    }
}

/* Bit for bit, as legs are rounded alike whichever table adds them up. */
static void preparation_changes_no_answer_of_a_live_index(void **state) {
    (void)state;
    shape outline = generate_holes_sample(0, 400);
    picker source = picker_start(&outline, 1);
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = true;
    pn_region *region = NULL;
    assert_status(pn_region_create(outline.rings, outline.ring_count, &options, &region, NULL),
                  PN_OK);
    size_t bare = pn_visibility_bytes(&region->visibility);
    pn_index *index = NULL;
    assert_status(pn_index_create(region, NULL, &index), PN_OK);
    pn_point points[POINTS];
    for (size_t row = 0; row < POINTS; row++) {
        points[row] = pick_uniform(&source);
    }
    for (int64_t id = 0; id < 3; id++) {
        assert_status(pn_index_insert(index, id, pick_uniform(&source)), PN_OK);
    }
    double before[2 * POINTS];
    double after[2 * POINTS];
    answer_all(index, points, before);
    pn_status status = PN_CANCELLED;
    size_t last_call = 1;
    for (; status == PN_CANCELLED; last_call++) {
        assert_int_equal(pn_visibility_bytes(&region->visibility), bare);
        status = pn_region_prepare(region, count_down, &(size_t){last_call});
        answer_all(index, points, after);
        assert_memory_equal(before, after, sizeof before);
    }
    assert_status(status, PN_OK);
    assert_true(last_call > 10); /* it was cancelled at many points */
    assert_true(pn_visibility_bytes(&region->visibility) > bare && region->visibility.labels.spans);
    assert_status(pn_region_prepare(region, count_down, &(size_t){1}), PN_OK);
    pn_index_destroy(index);
    pn_region_destroy(region);
    shape_free(&outline);
}

static void ask_until_exact_field(fixture *world, const pn_index *index) {
    for (size_t asked = 0; pn_holes_may_adapt(&index->holes); asked++) {
        pn_neighbor nearest;
        size_t found = 0;
        assert_true(asked < 10000);
        assert_status(pn_index_nearest(index, pick_uniform(&world->points), 1, &nearest, &found),
                      PN_OK);
    }
}

static void queries_buy_a_field_and_updates_only_mark_it(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_holes_sample(0, 300), 1);
    pn_index *index = open_index(world, PN_ENGINE_AUTO, NULL, 0);
    assert_status(pn_index_insert(index, 0, pick_uniform(&world->points)), PN_OK);
    const pn_field_policy *policy = index->holes.policy;
    assert_null(policy->field);
    ask_until_exact_field(world, index);
    const pn_field *first = policy->field;
    for (int64_t id = 1; id <= PN_MOST_NEW + 1; id++) {
        assert_ptr_equal(pn_usable_field(policy), first);
        assert_status(pn_index_insert(index, id, pick_uniform(&world->points)), PN_OK);
        assert_int_equal(first->new_count, id);
    }
    assert_null(pn_usable_field(policy));
    ask_until_exact_field(world, index);
    assert_ptr_not_equal(policy->field, first);
    pn_index_destroy(index);
    fixture_close(world);
}

enum { HERD = 1500, TICKS = 4 };

typedef struct {
    fixture *world;
    pn_index *index;
    model expected;
    pn_point places[9]; /* each of the herd is at one of them, or near the first */
} herd;

static herd open_herd(shape outline, uint64_t seed, table_tier tier) {
    herd all = {.world = fixture_open(outline, seed)};
    enter_tier(all.world->region, tier, NULL);
    all.index = open_index(all.world, PN_ENGINE_AUTO, NULL, 0);
    all.expected = model_start(all.world, PN_ENGINE_AUTO, HERD);
    return all;
}

static void close_herd(herd *all) {
    model_end(&all->expected);
    pn_index_destroy(all->index);
    fixture_close(all->world);
}

static void apply(herd *all, pn_update update) {
    assert_status(pn_index_update(all->index, &update, 1, NULL), PN_OK);
    model_apply(&all->expected, &update, 1);
}

static void place_some(herd *all, pn_update_kind kind, int64_t count) {
    picker *points = &all->world->points;
    for (size_t place = 0; place < COUNT_OF(all->places); place++) {
        all->places[place] = pick_any(points);
    }
    for (int64_t id = 0; id < count; id++) {
        double reach = all->world->extent / 20;
        pn_point near = {all->places[0].x + reach * pn_random_unit(&points->random),
                         all->places[0].y + reach * pn_random_unit(&points->random)};
        bool is_near = id % 8 > 0 && pn_region_contains(all->world->region, near);
        apply(all, (pn_update){kind, id,
                               is_near ? near : all->places[(size_t)id % COUNT_OF(all->places)]});
    }
}

static void check_nearest(herd *all, size_t count) {
    for (size_t query = 0; query < count; query++) {
        check_query(&all->expected, all->index, pick_any(&all->world->points), INFINITY,
                    1 + query % 4 / 3);
    }
}

/* Starts a draft, and does a little of it. Returns whether the nodes look for the new sites. */
static bool begin_draft(herd *all) {
    pn_field_policy *policy = all->index->holes.policy;
    pn_draft_free(&policy->draft);
    assert_true(pn_draft_start(&policy->draft,
                               pn_field_create(all->world->region, &all->index->sites),
                               policy->field, &all->index->tree));
    bool nodes_look = policy->draft.newcomers.count == 0;
    assert_true(pn_draft_advance(&policy->draft, policy->draft.steps + 300));
    return nodes_look;
}

/* All sites move, and some move again between the stints of the next field. */
static void a_herd_is_found_wherever_it_moves(void **state) {
    (void)state;
    size_t ends[2] = {0};
    for (uint64_t seed = 0; seed < TIERS || seed < with_effort(TIERS); seed++) {
        herd all = open_herd(generate_holes_sample(seed, 60), seed, (table_tier)(seed % TIERS));
        for (size_t tick = 0; tick < TICKS; tick++) {
            place_some(&all, tick == 0 ? PN_INSERT : PN_MOVE, tick == 2 ? HERD / 4 : HERD);
            ends[begin_draft(&all)]++;
            place_some(&all, PN_MOVE, 5);
            all.index->holes.policy->steps = UINT32_MAX;
            pn_holes_review(&all.index->holes);
            const pn_field *field = all.index->holes.policy->field;
            assert_true(field && (field->new_count > 0 || all.index->holes.policy->draft.field));
            assert_sound(pn_field_validate(field));
            check_nearest(&all, 4);
            build_field(all.index);
            check_nearest(&all, 8);
        }
        close_herd(&all);
    }
    assert_true(ends[0] > 0 && ends[1] > 0);
}

/* Each site that a query finds is removed. */
static void a_field_is_repaired_as_its_sites_are_taken(void **state) {
    (void)state;
    enum { SITES = 60 };
    size_t repairs[2] = {0};
    for (uint64_t seed = 0; seed < TIERS || seed < with_effort(TIERS); seed++) {
        herd all = open_herd(generate_holes_sample(seed, 120), seed, (table_tier)(seed % TIERS));
        for (int64_t id = 0; id < SITES; id++) {
            apply(&all, (pn_update){PN_INSERT, id, pick_any(&all.world->points)});
        }
        for (int64_t id = 0; id + 1 < SITES; id++) {
            if (id % 3 == 0) {
                build_field(all.index);
                repairs[all.index->holes.policy->draft.only_repairs] += id > 0;
            }
            apply(&all, (pn_update){.kind = PN_REMOVE, .id = id});
            check_nearest(&all, 4);
        }
        close_herd(&all);
    }
    assert_true(repairs[0] > 0 && repairs[1] > 0);
}

static void take_nearest(herd *all, pn_point query) {
    pn_neighbor nearest = {0};
    size_t found = 0;
    check_query(&all->expected, all->index, query, INFINITY, 1);
    assert_status(pn_index_nearest(all->index, query, 1, &nearest, &found), PN_OK);
    if (found > 0) {
        apply(all, (pn_update){.kind = PN_REMOVE, .id = nearest.id});
    }
}

/* Most queries come from one place, and each takes its answer away. Some sites come back. */
static void a_mender_finds_the_sites_that_are_left(void **state) {
    (void)state;
    enum { SITES = 120 };
    size_t mended[2] = {0};
    for (uint64_t seed = 0; seed < 2 * TIERS || seed < with_effort(2 * TIERS); seed++) {
        herd all = open_herd(generate_holes_sample(seed, 120), seed, (table_tier)(seed % TIERS));
        picker *points = &all.world->points;
        for (int64_t id = 0; id < SITES; id++) {
            apply(&all, (pn_update){PN_INSERT, id, pick_any(points)});
        }
        const pn_field_policy *policy = all.index->holes.policy;
        pn_point depot = pick_any(points);
        for (int64_t step = 0; step < SITES - 10; step++) {
            take_nearest(&all, step % 4 ? depot : pick_any(points));
            if (step % 25 == 24) {
                apply(&all, (pn_update){PN_INSERT, SITES + step, pick_any(points)});
            }
            if (policy->mender_is_current && step % 5 == 0) {
                assert_sound(pn_field_validate(policy->mender.field));
                mended[policy->mender.field->new_count > 0]++;
            }
        }
        close_herd(&all);
    }
    assert_true(mended[0] > 0 && mended[1] > 0);
}

static void a_mender_keeps_what_it_has_learned(void **state) {
    (void)state;
    enum { SITES = 600, TAKEN = 400 };
    herd all = open_herd(generate_pillars(12, 3), 1, TIER_USUAL);
    for (int64_t id = 0; id < SITES; id++) {
        apply(&all, (pn_update){PN_INSERT, id, pick_uniform(&all.world->points)});
    }
    pn_point depot = pick_uniform(&all.world->points);
    for (size_t step = 0; step < TAKEN; step++) {
        take_nearest(&all, depot);
    }
    pn_mender mender = {0};
    uint64_t steps[2];
    for (size_t round = 0; round < 2; round++) {
        pn_neighbor nearest;
        pn_query query = {all.world->region, all.index->sites.slots.items,
                          .found =
                              pn_shortlist_start(&nearest, 1, INFINITY, all.world->region->scale)};
        assert_status(pn_region_locate(query.region, depot, &query.place), PN_OK);
        pn_graph_search search = {&all.index->tree,
                                  NULL,
                                  &all.index->grid.occupied,
                                  &query,
                                  pn_viewpoint_at(&query.region->mesh, query.place),
                                  0};
        assert_true(round > 0 || pn_mender_start(&mender, &search));
        search.field = mender.field;
        assert_status(pn_mender_search(&mender, &search, false), PN_OK);
        assert_int_equal(query.found.count, 1);
        steps[round] = search.steps;
    }
    assert_true(10 * steps[1] < steps[0]);
    pn_mender_free(&mender);
    close_herd(&all);
}

static void a_field_that_served_well_is_renewed_before_the_next_search(void **state) {
    (void)state;
    herd all = open_herd(generate_pillars(12, 3), 1, TIER_USUAL);
    place_some(&all, PN_INSERT, 100);
    ask_until_exact_field(all.world, all.index);
    check_nearest(&all, 300);
    place_some(&all, PN_MOVE, 100);
    assert_null(pn_usable_field(all.index->holes.policy));
    pn_holes_anticipate(&all.index->holes);
    assert_false(pn_holes_may_adapt(&all.index->holes));
    /* No query has used that one. */
    place_some(&all, PN_MOVE, 100);
    pn_holes_anticipate(&all.index->holes);
    assert_null(pn_usable_field(all.index->holes.policy));
    close_herd(&all);
}

/* Threads answer rows beyond the bad one, which must leave no trace. */
static void a_failed_batch_credits_the_field_for_its_earlier_rows(void **state) {
    (void)state;
    enum { ROWS = 4000, BAD = 1500 };
    fixture *world = fixture_open(generate_holes_sample(0, 300), 1);
    pn_index *index = open_index(world, PN_ENGINE_AUTO, NULL, 0);
    assert_status(pn_index_insert(index, 1, pick_uniform(&world->points)), PN_OK);
    ask_until_exact_field(world, index);
    static pn_point queries[ROWS];
    static pn_neighbor nearest[ROWS];
    static size_t found[ROWS];
    for (size_t row = 0; row < ROWS; row++) {
        queries[row] = row == BAD ? (pn_point){NAN, NAN} : pick_uniform(&world->points);
    }
    uint64_t before = index->holes.policy->searches;
    for (size_t row = 0; row < BAD; row++) {
        assert_status(pn_index_nearest(index, queries[row], 1, nearest, found), PN_OK);
    }
    uint64_t singly = index->holes.policy->searches - before;
    assert_true(singly > 0);
    assert_status(pn_index_nearest_many(index, queries, ROWS, INFINITY, 1, 4, nearest, found, NULL),
                  PN_BAD_COORDINATE);
    assert_int_equal(index->holes.policy->searches - before, 2 * singly);
    for (size_t row = 0; row < ROWS; row++) {
        assert_int_equal(found[row], row < BAD);
    }
    pn_index_destroy(index);
    fixture_close(world);
}

static void a_crowd_of_equal_sites_is_not_searched_through(void **state) {
    (void)state;
    enum { CROWD = 20000 };
    fixture *world = fixture_open(generate_pillars(4, 2), 1);
    pn_index *index = open_index(world, PN_ENGINE_AUTO, NULL, 0);
    for (int64_t id = 0; id < CROWD; id++) {
        assert_status(pn_index_insert(index, id, (pn_point){3, 1}), PN_OK);
    }
    pn_neighbor nearest[2];
    size_t found = 0;
    assert_status(pn_index_nearest(index, (pn_point){-1, 1}, 2, nearest, &found), PN_OK);
    assert_true(found == 2 && distances_agree(nearest[1].distance, 2 + 2 * sqrt(2), 1));
    /* The review that followed has booked the search's steps. */
    assert_in_range((uint64_t)index->holes.policy->saving, 1, CROWD / 20);
    pn_index_destroy(index);
    fixture_close(world);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nearest_sites_are_nearest),
        cmocka_unit_test(no_site_is_reached_between_touching_holes),
        cmocka_unit_test(preparation_changes_no_answer_of_a_live_index),
        cmocka_unit_test(queries_buy_a_field_and_updates_only_mark_it),
        cmocka_unit_test(a_herd_is_found_wherever_it_moves),
        cmocka_unit_test(a_field_is_repaired_as_its_sites_are_taken),
        cmocka_unit_test(a_mender_finds_the_sites_that_are_left),
        cmocka_unit_test(a_mender_keeps_what_it_has_learned),
        cmocka_unit_test(a_field_that_served_well_is_renewed_before_the_next_search),
        cmocka_unit_test(a_failed_batch_credits_the_field_for_its_earlier_rows),
        cmocka_unit_test(a_crowd_of_equal_sites_is_not_searched_through),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
