/* Preparing the visibility graph and its tables. */
#include "support/check_region.h"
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(creation_reports_progress_and_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
