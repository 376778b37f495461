/* Preparing the visibility graph and its tables, and the life of an index's field. */
#include "index/index.h"
#include "support/check_index.h"
#include "support/generate_holes.h"
#include "support/testing.h"

typedef struct {
    size_t calls, last_call;
    double fraction;
} listener;

static bool listen_until_last(void *context, double fraction) {
    listener *heard = context;
    assert_true(fraction >= heard->fraction && fraction <= 1);
    heard->fraction = fraction;
    return ++heard->calls != heard->last_call;
}

static pn_region *open_deferred(const shape *outline) {
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = true;
    pn_region *region = NULL;
    assert_status(pn_region_create(outline->rings, outline->ring_count, &options, &region, NULL),
                  PN_OK);
    return region;
}

static size_t bytes_of(const pn_region *region) {
    pn_region_stats stats = {.size = sizeof stats};
    assert_status(pn_region_get_stats(region, &stats), PN_OK);
    return stats.bytes;
}

static void creation_reports_progress_and_can_be_cancelled(void **state) {
    (void)state;
    shape outline = generate_holes_sample(0, 200);
    pn_status status = PN_CANCELLED;
    for (size_t last_call = 1; status == PN_CANCELLED; last_call++) {
        listener heard = {.last_call = last_call};
        pn_region_options options = {sizeof options, listen_until_last, &heard, false, 0};
        pn_region *region = NULL;
        status = pn_region_create(outline.rings, outline.ring_count, &options, &region, NULL);
        if (status == PN_CANCELLED) {
            assert_true(!region && heard.calls == last_call);
        } else {
            assert_true(status == PN_OK && heard.fraction == 1 && heard.calls > 10);
        }
        pn_region_destroy(region);
    }
    shape_free(&outline);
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
    pn_region *region = open_deferred(&outline);
    size_t bare = bytes_of(region);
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
        assert_int_equal(bytes_of(region), bare);
        status = pn_region_prepare(region, listen_until_last, &(listener){.last_call = last_call});
        answer_all(index, points, after);
        assert_memory_equal(before, after, sizeof before);
    }
    assert_status(status, PN_OK);
    assert_true(last_call > 10); /* it was cancelled at many points */
    assert_true(bytes_of(region) > bare && region->visibility.labels.starts);
    assert_status(pn_region_prepare(region, listen_until_last, &(listener){.last_call = 1}), PN_OK);
    pn_index_destroy(index);
    pn_region_destroy(region);
    shape_free(&outline);
}

static void a_table_over_its_budget_is_left_out(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_pillars(7, 1), 1);
    pn_visibility *visibility = &world->region->visibility;
    const pn_phase silent = {0};
    pn_labels_free(&visibility->labels);
    assert_status(
        pn_labels_build(&visibility->labels, &visibility->graph, 500, UINT32_MAX, &silent), PN_OK);
    assert_null(visibility->labels.starts);
    assert_status(
        pn_labels_build(&visibility->labels, &visibility->graph, UINT32_MAX, 500, &silent), PN_OK);
    assert_null(visibility->labels.starts);
    assert_status(
        pn_labels_build(&visibility->labels, &visibility->graph, UINT32_MAX, UINT32_MAX, &silent),
        PN_OK);
    assert_non_null(visibility->labels.starts);
    pn_labels_free(&visibility->labels);
    size_t legs = visibility->graph.legs.count;
    size_t views = visibility->graph.views.starts[world->region->mesh.triangle_count];
    for (size_t over = 1; over < 4; over++) {
        pn_visibility_graph_free(&visibility->graph);
        assert_status(pn_visibility_graph_build(&visibility->graph, over & 1 ? legs - 1 : 9 * legs,
                                                over & 2 ? views - 1 : 9 * views, &silent),
                      PN_OK);
        assert_int_equal(!visibility->graph.leg_starts, over & 1);
        assert_int_equal(!visibility->graph.views.starts, over >> 1);
        for (size_t pair = 0; pair < 50; pair++) {
            pn_point from = pick_any(&world->points);
            check_distance(world, from, pick_any(&world->points));
        }
    }
    fixture_close(world);
}

static void ask_until_exact_field(fixture *world, const pn_index *index) {
    const pn_field_policy *policy = index->holes.policy;
    for (size_t asked = 0; !policy->field || !policy->field->is_exact; asked++) {
        pn_neighbor nearest;
        size_t found = 0;
        assert_true(asked < 10000);
        assert_status(pn_index_nearest(index, pick_uniform(&world->points), 1, &nearest, &found),
                      PN_OK);
    }
}

static void queries_buy_a_field_and_updates_alone_drop_it(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_holes_sample(0, 300), 1);
    pn_index *index = open_index(world, PN_ENGINE_AUTO, NULL, 0);
    assert_status(pn_index_insert(index, 1, pick_uniform(&world->points)), PN_OK);
    assert_null(index->holes.policy->field);
    ask_until_exact_field(world, index);
    assert_status(pn_index_move(index, 1, pick_uniform(&world->points)), PN_OK);
    assert_true(index->holes.policy->field && !index->holes.policy->field->is_exact);
    ask_until_exact_field(world, index);
    for (size_t moves = 0; index->holes.policy->field; moves++) {
        assert_true(moves < 10000);
        assert_status(pn_index_move(index, 1, pick_uniform(&world->points)), PN_OK);
    }
    pn_index_destroy(index);
    fixture_close(world);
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
    assert_in_range(index->holes.policy->steps, 1, CROWD / 20);
    pn_index_destroy(index);
    fixture_close(world);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(creation_reports_progress_and_can_be_cancelled),
        cmocka_unit_test(preparation_changes_no_answer_of_a_live_index),
        cmocka_unit_test(a_table_over_its_budget_is_left_out),
        cmocka_unit_test(queries_buy_a_field_and_updates_alone_drop_it),
        cmocka_unit_test(a_failed_batch_credits_the_field_for_its_earlier_rows),
        cmocka_unit_test(a_crowd_of_equal_sites_is_not_searched_through)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
