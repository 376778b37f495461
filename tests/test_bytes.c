/* The bytes in the statistics are those that the heap holds. */
#include "support/check_heap.h"
#include "support/check_index.h"
#include "support/check_ties.h"
#include "support/generate.h"
#include "support/generate_holes.h"
#include "support/testing.h"

#include <stdlib.h>

/* The heap rounds each block up by less than 32 bytes, or to a page if it is very large. */
static void assert_bytes_told(size_t told, size_t bytes_before, size_t blocks_before) {
    size_t held = heap.live_bytes - bytes_before;
    size_t rounding = 32 * (heap.live_blocks - blocks_before) + held / 32;
    assert_in_range(told, held - rounding, held);
}

static void weigh_engine(fixture *world, pn_engine engine, uint64_t seed) {
    script plan = write_script(world, engine, seed % SITE_LAYOUTS, 2000, 500);
    size_t bytes = heap.live_bytes;
    size_t blocks = heap.live_blocks;
    pn_index *index = open_index(world, engine, plan.updates, plan.count);
    assert_status(pn_index_update(index, plan.updates, plan.count, NULL), PN_OK);
    pn_index_stats stats = {.size = sizeof stats};
    assert_status(pn_index_get_stats(index, &stats), PN_OK);
    assert_bytes_told(stats.bytes, bytes, blocks);
    pn_index_destroy(index);
    free(plan.updates);
}

static void weigh_region_and_engines(shape outline) {
    size_t bytes = heap.live_bytes;
    size_t blocks = heap.live_blocks;
    pn_region *region = NULL;
    assert_status(pn_region_create(outline.rings, outline.ring_count, NULL, &region, NULL), PN_OK);
    pn_region_stats stats = {.size = sizeof stats};
    assert_status(pn_region_get_stats(region, &stats), PN_OK);
    assert_bytes_told(stats.bytes, bytes, blocks);
    pn_region_destroy(region);
    on_every_engine(outline, SITES_UNIFORM, weigh_engine);
}

/* At every stage of building too. */
static void weigh_auto_while_it_builds(void) {
    tied_index tied = tied_open((ties){.kind = TIES_ARC, .jitter = 1e-3}, PN_ENGINE_AUTO, 8000, 1);
    size_t empty = tied_stats(&tied).bytes;
    size_t bytes = heap.live_bytes - empty;
    size_t blocks = heap.live_blocks;
    tied_load(&tied);
    for (size_t round = 0; round < 300; round++) {
        tied_work(&tied, 1, 5);
        assert_bytes_told(tied_stats(&tied).bytes, bytes, blocks);
    }
    assert_true(tied_stats(&tied).forests_built > 3);
    tied_close(&tied);
}

/* The benchmark's memory figures rest on this. */
static void statistics_tell_the_bytes_held(void **state) {
    (void)state;
    weigh_region_and_engines(generate_coast(1, 1000));
    weigh_region_and_engines(generate_holes_sample(0, 300));
    weigh_auto_while_it_builds();
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(statistics_tell_the_bytes_held)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
