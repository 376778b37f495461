/* Preparing the tables: progress, cancellation, budgets, and the same bytes from any threads. */
#include "support/check_region.h"
#include "support/generate_holes.h"
#include "support/saved.h"
#include "support/testing.h"
#include "support/tiers.h"

#include <pthread.h>

typedef struct {
    size_t calls, last_call;
    double fraction;
    pthread_t caller;
} listener;

static bool listen_until_last(void *context, double fraction) {
    listener *heard = context;
    assert_true(pthread_equal(pthread_self(), heard->caller));
    assert_true(fraction >= heard->fraction && fraction <= 1);
    heard->fraction = fraction;
    return ++heard->calls != heard->last_call;
}

static void creation_reports_progress_and_can_be_cancelled(void **state) {
    (void)state;
    shape outline = generate_holes_sample(0, 200);
    pn_status status = PN_CANCELLED;
    for (size_t last_call = 1; status == PN_CANCELLED; last_call++) {
        listener heard = {.last_call = last_call, .caller = pthread_self()};
        pn_region_options options = {
            sizeof options, listen_until_last, &heard, false, 0, PN_PLANE, 0};
        pn_region *region = NULL;
        status = pn_region_create(outline.rings, outline.ring_count, &options, &region, NULL);
        if (status == PN_CANCELLED) {
            assert_true(!region && heard.calls == last_call);
        } else {
            assert_true(status == PN_OK && heard.fraction == 1);
            assert_in_range(heard.calls, 10, last_call - 1);
        }
        pn_region_destroy(region);
    }
    shape_free(&outline);
}

static void check_cancelling(pn_visibility *visibility, const pn_budget *budget, size_t threads,
                             size_t bare) {
    pn_status status = PN_CANCELLED;
    for (size_t last_call = 1; status == PN_CANCELLED; last_call++) {
        listener heard = {.last_call = last_call, .caller = pthread_self()};
        status = pn_visibility_prepare_within(visibility, budget, threads,
                                              &(pn_phase){listen_until_last, &heard, 0, 1});
        if (status == PN_CANCELLED) {
            assert_true(heard.calls == last_call && !visibility->is_prepared);
            assert_int_equal(pn_visibility_bytes(visibility), bare);
        } else {
            assert_true(status == PN_OK && heard.fraction == 1 && visibility->is_prepared);
            assert_in_range(heard.calls, 1, last_call - 1);
        }
    }
}

/* The region has enough vertices for several tasks in every phase. */
static void every_report_can_cancel(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_winding(33), 1);
    pn_visibility *visibility = &world->region->visibility;
    assert_true(enter_tier(world->region, TIER_UNPREPARED, NULL));
    size_t bare = pn_visibility_bytes(visibility);
    const table_tier tiers[] = {TIER_INHERITED_LABELS, TIER_SOME_HUBS, TIER_ONLY_VIEWS,
                                TIER_NO_TABLES};
    for (size_t which = 0; which < COUNT_OF(tiers); which++) {
        pn_budget budget;
        assert_true(enter_tier(world->region, tiers[which], &budget));
        check_cancelling(visibility, &budget, 1, bare);
        check_cancelling(visibility, &budget, 3, bare);
    }
    fixture_close(world);
}

static void check_same_bytes(shape outline) {
    pn_region *region = NULL;
    assert_status(pn_region_create(outline.rings, outline.ring_count, NULL, &region, NULL), PN_OK);
    for (table_tier tier = 0; tier < TIER_UNPREPARED; tier++) {
        pn_budget budget;
        assert_true(enter_tier(region, tier, &budget));
        saved_file alone = saved_region(region, &outline);
        const size_t threads[] = {2, 5, 1000};
        for (size_t which = 0; which < COUNT_OF(threads); which++) {
            listener heard = {.caller = pthread_self()};
            assert_status(
                pn_visibility_prepare_within(&region->visibility, &budget, threads[which],
                                             &(pn_phase){listen_until_last, &heard, 0, 1}),
                PN_OK);
            saved_file together = saved_region(region, &outline);
            assert_int_equal(together.count, alone.count);
            assert_memory_equal(together.bytes, alone.bytes, alone.count);
            free(together.bytes);
        }
        free(alone.bytes);
    }
    pn_region_destroy(region);
    shape_free(&outline);
}

static void threads_change_no_byte_of_the_tables(void **state) {
    (void)state;
    check_same_bytes(generate_holes_sample(6, 600));
    check_same_bytes(generate_pillars(10, 2));
}

/* The sample of nodes can miss most legs. Here it has a corner of the room, and nothing else. */
static void tables_that_outgrow_their_sample_are_dropped(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_pillars(2, 2), 1);
    pn_visibility *visibility = &world->region->visibility;
    pn_budget budget = pn_usual_budget(&visibility->boundary);
    size_t legs = pn_leg_count(&visibility->graph);
    for (size_t fits = 0; fits < 2; fits++) {
        budget.graph.legs = legs / 2 - 1 + fits;
        assert_status(pn_visibility_prepare_within(visibility, &budget, 2, &(pn_phase){0}), PN_OK);
        assert_int_equal(pn_leg_count(&visibility->graph), fits * legs);
        check_distance(world, (pn_point){-1, 1}, (pn_point){7, 5});
    }
    fixture_close(world);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(creation_reports_progress_and_can_be_cancelled),
        cmocka_unit_test(every_report_can_cancel),
        cmocka_unit_test(threads_change_no_byte_of_the_tables),
        cmocka_unit_test(tables_that_outgrow_their_sample_are_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
