/* Each status of the public interface, and that a refused call changes nothing. */
#include "support/check_index.h"
#include "support/generate.h"
#include "support/testing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of any comb. */
static const pn_point inside = {5.3, 4.7};
static const pn_point between_teeth = {9.5, 20};

static void names_and_messages_are_distinct(void **state) {
    (void)state;
    for (pn_status a = PN_OK; a <= PN_NEWER_FILE; a++) {
        assert_string_not_equal(pn_status_message(a), pn_status_message((pn_status)15));
        for (pn_status b = PN_OK; b < a; b++) {
            assert_string_not_equal(pn_status_message(a), pn_status_message(b));
        }
    }
    const char *names[] = {"auto", "search", "groups", "insert-only", "offline", "cutting"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_string_equal(pn_engine_name((pn_engine)i), names[i]);
    }
    assert_null(pn_engine_name((pn_engine)COUNT_OF(names)));
    assert_string_equal(pn_version(), PN_VERSION);
}

static pn_error refuse_ring(const pn_point *points, size_t count, pn_status expected) {
    pn_ring ring = {points, count};
    /* Neither starts as what the call should leave there. */
    pn_region *region = (pn_region *)&ring;
    pn_error error = {.item = 77};
    assert_status(pn_region_create(&ring, 1, NULL, &region, NULL), expected);
    assert_status(pn_region_create(&ring, 1, NULL, &region, &error), expected);
    assert_null(region);
    assert_status(error.status, expected);
    assert_int_equal(error.item, 0);
    assert_true(strlen(error.message) > 0);
    return error;
}

static void bad_rings_are_refused_with_the_place(void **state) {
    (void)state;
    pn_error error = refuse_ring((pn_point[]){{0, 0}, {14, 6}, {14, 0}, {0, 6}}, 4, PN_BAD_REGION);
    assert_true(error.where.x == 7 && error.where.y == 3);
    assert_non_null(strstr(error.message, "cross"));

    refuse_ring((pn_point[]){{0, 0}, {1, 1}}, 2, PN_BAD_REGION);
    refuse_ring((pn_point[]){{0, 0}, {1, 1}, {1, 1}, {0, 0}}, 4, PN_BAD_REGION);
    refuse_ring((pn_point[]){{0, 0}, {1, 1}, {2, 2}}, 3, PN_BAD_REGION);
    const double bad[] = {NAN, INFINITY, -INFINITY, 1e300, 1e-300};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        refuse_ring((pn_point[]){{0, 0}, {1, 0}, {bad[i], 1}}, 3, PN_BAD_COORDINATE);
        refuse_ring((pn_point[]){{0, 0}, {1, bad[i]}, {0, 1}}, 3, PN_BAD_COORDINATE);
    }
}

static void too_many_vertices_are_refused_unread(void **state) {
    (void)state;
    pn_ring ring = {(pn_point[]){{0, 0}, {1, 0}, {0, 1}}, SIZE_MAX / sizeof(pn_point)};
    pn_region *region = NULL;
    assert_status(pn_region_create(&ring, 1, NULL, &region, NULL), PN_TOO_LARGE);
}

static void bad_points_are_refused_by_every_call(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_comb(3), 1);
    pn_index *index = open_index(world, PN_ENGINE_AUTO, NULL, 0);
    assert_status(pn_index_insert(index, 1, inside), PN_OK);
    const struct {
        pn_point point;
        pn_status status;
    } cases[] = {{between_teeth, PN_OUTSIDE},        {{-1e9, 1e9}, PN_OUTSIDE},
                 {{NAN, 5}, PN_BAD_COORDINATE},      {{5, NAN}, PN_BAD_COORDINATE},
                 {{INFINITY, 5}, PN_BAD_COORDINATE}, {{5, -1e300}, PN_BAD_COORDINATE}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pn_point bad = cases[i].point;
        pn_status status = cases[i].status;
        double distance = 0;
        pn_point path[4];
        pn_neighbor neighbor;
        size_t count = 0;
        assert_false(pn_region_contains(world->region, bad));
        assert_status(pn_region_snap(world->region, bad, path),
                      status == PN_OUTSIDE ? PN_OK : status);
        assert_status(pn_region_distance(world->region, bad, inside, &distance), status);
        assert_status(pn_region_distance(world->region, inside, bad, &distance), status);
        assert_status(pn_region_distance(world->region, bad, bad, &distance), status);
        assert_status(pn_region_path(world->region, bad, inside, path, 4, &count), status);
        assert_status(pn_region_path(world->region, inside, bad, path, 4, &count), status);
        assert_status(pn_index_insert(index, 2, bad), status);
        assert_status(pn_index_move(index, 1, bad), status);
        assert_status(pn_index_nearest(index, bad, 1, &neighbor, &count), status);
        assert_status(pn_index_within(index, bad, 1, 1, &neighbor, &count), status);
    }
    pn_index_destroy(index);
    fixture_close(world);
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_comb(3), 1);
    pn_region *region = world->region;
    pn_index *index = open_index(world, PN_ENGINE_AUTO, NULL, 0);
    assert_status(pn_index_insert(index, 1, inside), PN_OK);
    pn_region *no_region = region;
    pn_index *no_index = index;
    pn_index_options unknown_engine = options_for((pn_engine)7, NULL, 0);
    pn_update unknown_kind = {(pn_update_kind)3, 2, inside};
    pn_point point;
    pn_neighbor neighbor;
    double distance = 0;
    size_t count = 0;
    const pn_status statuses[] = {
        pn_region_create(NULL, 1, NULL, &no_region, NULL),
        pn_region_create(&(pn_ring){NULL, 3}, 1, NULL, &no_region, NULL),
        pn_region_create(world->outline.rings, 1, NULL, NULL, NULL),
        pn_region_prepare(NULL, NULL, NULL),
        pn_region_snap(NULL, inside, &point),
        pn_region_snap(region, inside, NULL),
        pn_region_distance(NULL, inside, inside, &distance),
        pn_region_distance(region, inside, inside, NULL),
        pn_region_distance_many(NULL, &inside, &inside, 1, 1, &distance, NULL),
        pn_region_distance_many(region, NULL, &inside, 1, 1, &distance, NULL),
        pn_region_distance_many(region, &inside, NULL, 1, 1, &distance, NULL),
        pn_region_distance_many(region, &inside, &inside, 1, 1, NULL, NULL),
        pn_region_path(NULL, inside, inside, &point, 1, &count),
        pn_region_path(region, inside, inside, NULL, 1, &count),
        pn_region_path(region, inside, inside, &point, 1, NULL),
        pn_region_get_stats(NULL, &(pn_region_stats){.size = sizeof(pn_region_stats)}),
        pn_region_get_stats(region, NULL),
        pn_index_create(NULL, NULL, &no_index),
        pn_index_create(region, NULL, NULL),
        pn_index_create(region, &unknown_engine, &no_index),
        pn_index_insert(NULL, 2, inside),
        pn_index_remove(NULL, 1),
        pn_index_move(NULL, 1, inside),
        pn_index_update(NULL, &unknown_kind, 1, NULL),
        pn_index_update(index, NULL, 1, NULL),
        pn_index_update(index, &unknown_kind, 1, NULL),
        pn_index_list(NULL, &neighbor.id, &point),
        pn_index_nearest(NULL, inside, 1, &neighbor, &count),
        pn_index_nearest(index, inside, 1, NULL, &count),
        pn_index_nearest(index, inside, 1, &neighbor, NULL),
        pn_index_within(index, inside, -1, 1, &neighbor, &count),
        pn_index_within(index, inside, NAN, 1, &neighbor, &count),
        pn_index_nearest_many(NULL, &inside, 1, 1, 1, 1, &neighbor, &count, NULL),
        pn_index_nearest_many(index, NULL, 1, 1, 1, 1, &neighbor, &count, NULL),
        pn_index_nearest_many(index, &inside, 1, -1, 1, 1, &neighbor, &count, NULL),
        pn_index_nearest_many(index, &inside, 1, 1, 1, 1, NULL, &count, NULL),
        pn_index_nearest_many(index, &inside, 1, 1, 1, 1, &neighbor, NULL, NULL),
        pn_index_get_stats(NULL, &(pn_index_stats){.size = sizeof(pn_index_stats)}),
        pn_index_get_stats(index, NULL),
    };
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        if (statuses[i] != PN_BAD_ARGUMENT) {
            fail_msg("call %zu: %s", i, pn_status_message(statuses[i]));
        }
    }
    assert_true(!no_region && !no_index && pn_index_count(index) == 1);

    /* Nothing to do is not an error. */
    assert_status(pn_region_distance_many(region, NULL, NULL, 0, 0, NULL, NULL), PN_OK);
    assert_status(pn_index_update(index, NULL, 0, NULL), PN_OK);
    assert_status(pn_index_nearest_many(index, NULL, 0, 1, 1, 0, NULL, NULL, NULL), PN_OK);
    pn_region_destroy(NULL);
    pn_index_destroy(NULL);
    pn_index_destroy(index);
    fixture_close(world);
}

/* A caller built against an older header passes shorter structs. */
static void short_structs_are_not_overrun(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_comb(3), 1);
    pn_region_stats region_stats = {.size = offsetof(pn_region_stats, parts), .parts = 77};
    assert_status(pn_region_get_stats(world->region, &region_stats), PN_OK);
    assert_true(region_stats.vertices == 12 && region_stats.parts == 77);

    pn_index_options options = {.size = offsetof(pn_index_options, engine), .engine = (pn_engine)7};
    pn_index *index = NULL;
    assert_status(pn_index_create(world->region, &options, &index), PN_OK);
    pn_index_stats stats = {.size = offsetof(pn_index_stats, bytes), .sites = 77, .bytes = 77};
    assert_status(pn_index_get_stats(index, &stats), PN_OK);
    assert_true(stats.sites == 0 && stats.bytes == 77);
    pn_index_destroy(index);
    fixture_close(world);
}

static bool cancel(void *context, double fraction) {
    assert_true(fraction >= 0 && fraction <= 1);
    ++*(int *)context;
    return false;
}

static void building_can_be_cancelled(void **state) {
    (void)state;
    shape outline = generate_coast(1, 20000);
    int calls = 0;
    pn_region_options options = pn_region_defaults();
    options.progress = cancel;
    options.progress_context = &calls;
    pn_region *region = NULL;
    pn_error error = {0};
    assert_status(pn_region_create(outline.rings, 1, &options, &region, &error), PN_CANCELLED);
    assert_status(error.status, PN_CANCELLED);
    assert_true(calls == 1 && !region);
    shape_free(&outline);
}

/* An update that must be refused after those that `later` has seen, and the reason. */
static pn_status spoil(const model *later, uint32_t fault, pn_update *update) {
    enum { UNUSED_ID = 12345 };
    int64_t taken = later->sites[later->count - 1].id;
    const struct {
        pn_update update;
        pn_status status;
    } faults[] = {{{PN_INSERT, taken, inside}, PN_ID_TAKEN},
                  {{PN_INSERT, UNUSED_ID, between_teeth}, PN_OUTSIDE},
                  {{PN_INSERT, UNUSED_ID, {NAN, 0}}, PN_BAD_COORDINATE},
                  {{PN_REMOVE, UNUSED_ID, inside}, PN_ID_UNKNOWN},
                  {{PN_MOVE, UNUSED_ID, inside}, PN_ID_UNKNOWN},
                  {{PN_MOVE, taken, between_teeth}, PN_OUTSIDE}};
    if (later->engine == PN_ENGINE_INSERT_ONLY && fault >= 3) {
        *update = (pn_update){fault == 3 ? PN_REMOVE : PN_MOVE, taken, inside};
        return PN_UNSUPPORTED;
    }
    if (later->engine == PN_ENGINE_OFFLINE) {
        *update =
            (pn_update){fault % 2 ? PN_MOVE : PN_INSERT, fault % 2 ? taken : UNUSED_ID, inside};
        return PN_OFF_SCHEDULE;
    }
    *update = faults[fault].update;
    return faults[fault].status;
}

/* Before each stride of a script, tries it with a bad update after it and another after that. */
static void spoil_each_stride(fixture *world, pn_engine engine, uint64_t seed) {
    script plan = write_script(world, engine, seed % SITE_LAYOUTS, 100, 200);
    pn_update *batch = MUST_ALLOCATE(pn_update, plan.count + 2);
    pn_index *index = open_index(world, engine, plan.updates, plan.count);
    model now = model_start(world, engine, plan.count);
    model later = model_start(world, engine, plan.count);
    for (uint32_t turn = 0; now.applied < plan.count; turn++) {
        size_t stride = turn == 0 ? 60 : 1 + pn_random_below(&world->points.random, 30);
        stride = stride < plan.count - now.applied ? stride : plan.count - now.applied;
        memcpy(batch, plan.updates + now.applied, stride * sizeof *batch);
        model_apply(&later, batch, stride);
        pn_status refusal = spoil(&later, turn % 6, &batch[stride]);
        spoil(&later, (turn + 1) % 6, &batch[stride + 1]);

        pn_error error = {0};
        assert_status(pn_index_update(index, batch, stride + 2, &error), refusal);
        assert_status(error.status, refusal);
        assert_int_equal(error.item, stride);
        check_contents(&now, index);
        check_query(&now, index, pick_any(&world->points), INFINITY, 1);
        check_query(&now, index, pick_any(&world->points), INFINITY, SIZE_MAX);

        assert_status(pn_index_update(index, batch, stride, NULL), PN_OK);
        model_apply(&now, batch, stride);
        assert_status(apply_singly(index, batch[stride]), refusal);
        check_contents(&now, index);
        check_query(&now, index, pick_any(&world->points), INFINITY, 1);
    }
    model_end(&now);
    model_end(&later);
    pn_index_destroy(index);
    free(batch);
    free(plan.updates);
}

static void updates_are_all_or_nothing(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(SITE_LAYOUTS); seed++) {
        on_every_engine(generate_comb(3 + seed % 8), seed, spoil_each_stride);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_and_messages_are_distinct),
        cmocka_unit_test(bad_rings_are_refused_with_the_place),
        cmocka_unit_test(too_many_vertices_are_refused_unread),
        cmocka_unit_test(bad_points_are_refused_by_every_call),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(short_structs_are_not_overrun),
        cmocka_unit_test(building_can_be_cancelled),
        cmocka_unit_test(updates_are_all_or_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
