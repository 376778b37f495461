/* Saving and loading: the same answers afterward, and a refusal for every kind of bad file. */
#include "base/checksum.h"
#include "base/random.h"
#include "region/region.h"
#include "region/saved.h"
#include "support/check_region.h"
#include "support/generate.h"
#include "support/generate_holes.h"
#include "support/saved.h"
#include "support/testing.h"
#include "support/tiers.h"

#include <stdio.h>
#include <string.h>

/* A room with a pillar, and two more parts that each touch the one before at a corner. */
static shape small_shape(void) {
    shape outline = {.name = "small"};
    shape_add_ring(&outline, (pn_point[]){{0, 0}, {10, 0}, {10, 10}, {0, 10}}, 4);
    shape_add_ring(&outline, (pn_point[]){{4, 3}, {4, 7}, {6, 7}, {6, 3}}, 4);
    shape_add_ring(&outline, (pn_point[]){{10, 10}, {14, 11}, {11, 14}}, 3);
    shape_add_ring(&outline, (pn_point[]){{14, 11}, {15, 5}, {16, 7}, {18, 5}, {18, 9}}, 5);
    return outline;
}

static saved_file small_file(void) {
    shape outline = small_shape();
    saved_file file = saved_shape(&outline, true);
    shape_free(&outline);
    return file;
}

static pn_region *load(saved_file *file, bool defer_preparation) {
    pn_region *region = NULL;
    pn_error error;
    if (saved_load(file, defer_preparation, &region, &error) != PN_OK) {
        fail_msg("%s", error.message);
    }
    assert_int_equal(file->position, file->count);
    return region;
}

static void check_small(saved_file *file) {
    pn_region *region = load(file, false);
    double distance = 0;
    assert_status(pn_region_distance(region, (pn_point){2, 5}, (pn_point){8, 5}, &distance), PN_OK);
    assert_true(fabs(distance - (2 + 2 * sqrt(8))) < 1e-12);
    assert_status(pn_region_distance(region, (pn_point){10, 10}, (pn_point){14, 11}, &distance),
                  PN_OK);
    assert_true(fabs(distance - sqrt(17)) < 1e-12);
    assert_false(pn_region_contains(region, (pn_point){5, 5}));
    pn_region_source source = {.size = sizeof source};
    assert_status(pn_region_get_source(region, &source), PN_OK);
    assert_int_equal(source.ring_count, 4);
    assert_string_equal(source.crs, "user");
    assert_string_equal(source.plane_crs, "plane");
    assert_string_equal(source.notes, "name=value\n");
    pn_region_destroy(region);
}

static void check_refused(saved_file *file, pn_status expected, const char *words) {
    pn_region *region = NULL;
    pn_error error;
    assert_status(saved_load(file, false, &region, &error), expected);
    assert_status(error.status, expected);
    assert_null(region);
    if (!strstr(error.message, words)) {
        fail_msg("`%s` lacks `%s`", error.message, words);
    }
}

static void forge(saved_file *file, unsigned section, unsigned index, uint64_t number) {
    pn_store_64(file->bytes + saved_find(file, section, index).start, number);
    saved_reseal(file);
}

static void the_checksum_is_xxh64(void **state) {
    (void)state;
    uint8_t bytes[111];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)(7 * i + 1);
    }
    /* From libxxhash. */
    assert_true(pn_checksum(NULL, 0, 0) == 0xEF46DB3751D8E999);
    assert_true(pn_checksum(bytes, 15, 5) == 0xC701B62E0AA64888);
    assert_true(pn_checksum(bytes, 111, 5) == 0x2EB90F19167C1763);
}

static void check_same_answers(const pn_region *made, const pn_region *loaded,
                               const shape *outline) {
    for (uint64_t i = 0; i < 40; i++) {
        pn_point a = outline->points[pn_scramble(2 * i) % outline->count];
        pn_point b = outline->points[pn_scramble(2 * i + 1) % outline->count];
        pn_point between = {(a.x + b.x) / 2, (a.y + b.y) / 2};
        const pn_region *both[2] = {made, loaded};
        pn_point snapped[2];
        double distances[2];
        for (size_t which = 0; which < 2; which++) {
            assert_status(pn_region_snap(both[which], between, &snapped[which]), PN_OK);
            assert_status(pn_region_distance(both[which], a, snapped[which], &distances[which]),
                          PN_OK);
        }
        assert_true(pn_same_point(snapped[0], snapped[1]) && distances[0] == distances[1]);
    }
}

static void round_trip(shape outline, bool is_prepared) {
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = !is_prepared;
    pn_region *made = NULL;
    assert_status(pn_region_create(outline.rings, outline.ring_count, &options, &made, NULL),
                  PN_OK);
    saved_file file = saved_shape(&outline, is_prepared);
    pn_region *loaded = load(&file, !is_prepared);
    assert_true(loaded->visibility.is_prepared == made->visibility.is_prepared);
    check_same_answers(made, loaded, &outline);

    pn_region_source source = {.size = sizeof source};
    assert_status(pn_region_get_source(loaded, &source), PN_OK);
    assert_int_equal(source.ring_count, outline.ring_count);
    for (size_t ring = 0; ring < source.ring_count; ring++) {
        assert_int_equal(source.rings[ring].count, outline.rings[ring].count);
        assert_memory_equal(source.rings[ring].points, outline.rings[ring].points,
                            source.rings[ring].count * sizeof(pn_point));
    }
    /* An unset byte would differ between the two files. */
    saved_file again = {0};
    assert_status(pn_region_save(loaded, &source, saved_write, &again, NULL), PN_OK);
    assert_int_equal(again.count, file.count);
    assert_memory_equal(again.bytes, file.bytes, file.count);
    free(again.bytes);
    free(file.bytes);
    pn_region_destroy(loaded);
    pn_region_destroy(made);
    shape_free(&outline);
}

static void a_loaded_region_is_the_same(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(SAMPLE_ROUND); seed++) {
        round_trip(generate_sample(seed, 150), true);
        round_trip(generate_holes_sample(seed, 150), seed % 3 > 0);
    }
    round_trip(generate_checkers(1, 9, 0), true);
    round_trip(generate_coast(1, 30000), true); /* arrays of many blocks */
    round_trip(generate_pillars(12, 1), true);
}

/* Tables that did not fit stay away: loading must not prepare again. */
static void every_tier_is_loaded_as_it_was(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_pillars(7, 2), 1);
    for (table_tier tier = 0; tier < TIERS; tier++) {
        assert_true(enter_tier(world->region, tier, NULL));
        saved_file file = saved_region(world->region, &world->outline);
        fixture copy = *world;
        copy.region = load(&file, tier == TIER_UNPREPARED);
        assert_int_equal(copy.region->visibility.is_prepared, tier != TIER_UNPREPARED);
        assert_sound(pn_visibility_validate(&copy.region->visibility));
        check_same_answers(world->region, copy.region, &world->outline);
        check_path(&copy, (pn_point){-1, 1}, (pn_point){27, 21});
        saved_file again = saved_region(copy.region, &world->outline);
        assert_int_equal(again.count, file.count);
        assert_memory_equal(again.bytes, file.bytes, file.count);
        free(again.bytes);
        free(file.bytes);
        pn_region_destroy(copy.region);
    }
    fixture_close(world);
}

static void loading_prepares_unless_that_is_deferred(void **state) {
    (void)state;
    shape outline = small_shape();
    saved_file file = saved_shape(&outline, false);
    for (int defers = 0; defers < 2; defers++) {
        pn_region *region = load(&file, defers);
        assert_true(region->visibility.is_prepared == !defers);
        pn_region_destroy(region);
    }
    free(file.bytes);
    shape_free(&outline);
}

/* The sample is never written again: every release must open it. */
static void format_1_opens(void **state) {
    (void)state;
    static uint8_t bytes[1 << 14];
    FILE *sample = fopen(SAMPLE_PATH, "rb");
    assert_non_null(sample);
    saved_file file = saved_copy(bytes, fread(bytes, 1, sizeof bytes, sample));
    fclose(sample);
    check_small(&file);
    free(file.bytes);
}

static void every_cut_is_refused(void **state) {
    (void)state;
    saved_file file = small_file();
    size_t whole = file.count;
    for (int is_foreign = 0; is_foreign < 2; is_foreign++) {
        file.count = whole;
        forge(&file, SAVED_TABLES, 0, PN_TABLES_LAYOUT + (uint64_t)is_foreign);
        for (file.count = 0; file.count < whole; file.count++) {
            check_refused(&file, PN_BAD_FILE, "cut short");
        }
    }
    free(file.bytes);
}

static void every_changed_byte_is_refused(void **state) {
    (void)state;
    saved_file file = small_file();
    for (size_t i = 0; i < file.count; i++) {
        uint8_t flip = (uint8_t)(1U << pn_scramble(i) % 8);
        file.bytes[i] ^= flip;
        /* A longer length where a section should end looks like a block that was cut. */
        check_refused(&file, PN_BAD_FILE, i < 4 ? "not a saved region" : "the saved region is");
        file.bytes[i] ^= flip;
    }
    file.bytes[saved_find(&file, SAVED_RINGS, 2).start] ^= 1;
    check_refused(&file, PN_BAD_FILE, "damaged: a checksum is wrong");
    file.bytes[4] = '\n';
    check_refused(&file, PN_BAD_FILE, "copied as text");
    free(file.bytes);
}

static void a_newer_file_is_refused(void **state) {
    (void)state;
    saved_file file = small_file();
    forge(&file, SAVED_HEAD, 1, 77);
    check_refused(&file, PN_NEWER_FILE, "surface 77");
    forge(&file, SAVED_HEAD, 0, PN_FORMAT + 40);
    check_refused(&file, PN_NEWER_FILE, "newer release: it has format");
    free(file.bytes);
}

static void foreign_tables_are_built_again(void **state) {
    (void)state;
    /* The layout number, and then the kind of machine. */
    for (unsigned index = 0; index < 2; index++) {
        saved_file file = small_file();
        memset(file.bytes + saved_find(&file, SAVED_TABLES, 4).start, 0xff, 4);
        saved_reseal(&file);
        check_refused(&file, PN_BAD_FILE, "damaged");
        forge(&file, SAVED_TABLES, index, PN_TABLES_LAYOUT + 1);
        check_small(&file);
        pn_region *region = load(&file, true);
        assert_false(region->visibility.is_prepared);
        pn_region_destroy(region);

        /* The room's first corner goes inside the pillar, so that edges cross. */
        uint8_t *corner = file.bytes + saved_find(&file, SAVED_RINGS, 2).start;
        pn_store_64(corner, 0x4014000000000000);
        pn_store_64(corner + 8, 0x4014000000000000);
        saved_reseal(&file);
        check_refused(&file, PN_BAD_FILE, "damaged");
        free(file.bytes);
    }
}

static void blocks_at_the_end_of_a_section_are_skipped(void **state) {
    (void)state;
    saved_file file = small_file();
    saved_file longer = {0};
    const uint8_t extra[4 + 3 + 8] = {3};
    saved_write(&longer, file.bytes, 8);
    for (saved_block block = {0}; saved_next_block(&file, &block);) {
        if (block.length == 0) {
            saved_write(&longer, extra, sizeof extra);
        }
        saved_write(&longer, file.bytes + block.start - 4, 4 + block.length + 8);
    }
    saved_reseal(&longer);
    check_small(&longer);
    free(longer.bytes);
    free(file.bytes);
}

/* Trusting these counts would give PN_NO_MEMORY. */
static void a_forged_count_takes_no_memory(void **state) {
    (void)state;
    for (unsigned section = SAVED_RINGS; section <= SAVED_TEXTS; section++) {
        saved_file file = small_file();
        forge(&file, section, 0, UINT64_C(1) << 59);
        check_refused(&file, PN_BAD_FILE, "wrong length");
        free(file.bytes);
    }
}

/* Each word in turn gets values that are near its own, or far from it. */
static void forged_tables_are_refused_or_safe(void **state) {
    (void)state;
    shape outline = small_shape();
    saved_file file = saved_shape(&outline, true);
    size_t outcomes[2] = {0};
    for (saved_block block = {0}; saved_next_block(&file, &block);) {
        for (size_t at = block.start; at + 4 <= block.start + block.length; at += 4) {
            uint32_t word = pn_load_32(file.bytes + at);
            uint32_t forged[] = {word + 1, word - 1, 0, UINT32_MAX, word ^ 0x40000000};
            for (size_t i = 0; i < COUNT_OF(forged); i++) {
                pn_store_32(file.bytes + at, forged[i]);
                saved_reseal(&file);
                pn_region *region = NULL;
                pn_status status = saved_load(&file, true, &region, NULL);
                assert_true(status == PN_OK || status == PN_BAD_FILE || status == PN_NEWER_FILE);
                if (region) {
                    saved_exercise(region, &outline, at + i);
                }
                outcomes[status == PN_OK]++;
                pn_region_destroy(region);
            }
            pn_store_32(file.bytes + at, word);
        }
    }
    assert_true(outcomes[false] > 500 && outcomes[true] > 500);
    free(file.bytes);
    shape_free(&outline);
}

/* The blocks from the first that only a prepared region has. Returns their number. */
static size_t list_tables(const saved_file *file, const saved_file *bare, saved_block *blocks,
                          size_t room) {
    size_t count = 0;
    for (saved_block block = {0}; saved_next_block(file, &block);) {
        if (block.start >= bare->count && block.length >= 4) {
            assert_true(count < room);
            blocks[count++] = block;
        }
    }
    return count;
}

/* Words that are copied within a table pass its checks, and send arcs, routes and labels astray. */
static void shuffled_tables_are_refused_or_safe(void **state) {
    (void)state;
    shape outline = generate_pillars(3, 2);
    shape_add_ring(&outline, (pn_point[]){{20, 0}, {29, 0}, {29, 9}, {20, 9}}, 4);
    shape_add_ring(&outline, (pn_point[]){{22, 2}, {24, 7}, {27, 3}}, 3);
    saved_file bare = saved_shape(&outline, false);
    fixture *world = fixture_open(outline, 1);
    pn_random random = {1};
    for (table_tier tier = 0; tier < TIER_NO_TABLES; tier++) {
        assert_true(enter_tier(world->region, tier, NULL));
        saved_file sound = saved_region(world->region, &outline);
        saved_block blocks[64] = {0};
        size_t count = list_tables(&sound, &bare, blocks, COUNT_OF(blocks));
        size_t loaded = 0;
        for (size_t turn = 0; turn < with_effort(200); turn++) {
            saved_file file = saved_copy(sound.bytes, sound.count);
            saved_block block = blocks[pn_random_below(&random, (uint32_t)count)];
            /* Most tables have items of four words, or of a divisor of that. */
            uint32_t words = (uint32_t)block.length / 4;
            for (size_t change = 0; words > 0 && change < (size_t)1 << turn % 10; change++) {
                size_t to = pn_random_below(&random, words);
                size_t from = (to + 4 * (size_t)pn_random_below(&random, words)) % words;
                memcpy(file.bytes + block.start + 4 * to, sound.bytes + block.start + 4 * from, 4);
            }
            saved_reseal(&file);
            pn_region *region = NULL;
            pn_status status = saved_load(&file, true, &region, NULL);
            assert_status(status, region ? PN_OK : PN_BAD_FILE);
            if (region) {
                saved_exercise(region, &outline, pn_random_bits(&random));
                loaded++;
            }
            pn_region_destroy(region);
            free(file.bytes);
        }
        assert_true(loaded > with_effort(200) / 4);
        free(sound.bytes);
    }
    free(bare.bytes);
    fixture_close(world);
}

typedef struct {
    saved_file file;
    size_t calls, failing_call;
    double fraction;
} flaky;

static bool flaky_write(void *context, const void *bytes, size_t count) {
    flaky *stream = context;
    return ++stream->calls != stream->failing_call && saved_write(&stream->file, bytes, count);
}

/* It gives a few bytes at a time, as a pipe may. */
static size_t flaky_read(void *context, void *bytes, size_t count) {
    flaky *stream = context;
    return ++stream->calls == stream->failing_call
               ? SIZE_MAX
               : saved_read(&stream->file, bytes, count < 7 ? count : 7);
}

static void a_failed_callback_is_the_last(void **state) {
    (void)state;
    flaky in = {.file = small_file()};
    pn_region *region = NULL;
    pn_status status = PN_IO_FAILED;
    while (status != PN_OK) {
        in = (flaky){.file = in.file, .failing_call = in.failing_call + 1};
        in.file.position = 0;
        status = pn_region_load(flaky_read, &in, NULL, &region, NULL);
        assert_status(status, in.calls == in.failing_call ? PN_IO_FAILED : PN_OK);
        assert_true(in.calls <= in.failing_call && (region != NULL) == (status == PN_OK));
    }
    pn_region_source source = {.size = sizeof source};
    assert_status(pn_region_get_source(region, &source), PN_OK);
    status = PN_IO_FAILED;
    for (size_t failing_call = 1; status != PN_OK; failing_call++) {
        flaky out = {.failing_call = failing_call};
        status = pn_region_save(region, &source, flaky_write, &out, NULL);
        assert_status(status, out.calls == failing_call ? PN_IO_FAILED : PN_OK);
        assert_true(out.calls <= failing_call);
        free(out.file.bytes);
    }
    pn_region_destroy(region);
    free(in.file.bytes);
}

static bool flaky_progress(void *context, double fraction) {
    flaky *listener = context;
    assert_true(fraction >= listener->fraction && fraction <= 1);
    listener->fraction = fraction;
    return ++listener->calls != listener->failing_call;
}

static void loading_can_be_cancelled(void **state) {
    (void)state;
    saved_file file = small_file();
    for (uint64_t is_foreign = 0; is_foreign < 2; is_foreign++) {
        forge(&file, SAVED_TABLES, 0, PN_TABLES_LAYOUT + is_foreign);
        flaky listener = {0};
        pn_region_options options = {
            sizeof options, flaky_progress, &listener, false, 1, PN_PLANE, 0};
        pn_region *region = NULL;
        while (!region) {
            listener = (flaky){.failing_call = listener.failing_call + 1};
            file.position = 0;
            pn_status status = pn_region_load(saved_read, &file, &options, &region, NULL);
            assert_status(status, listener.calls < listener.failing_call ? PN_OK : PN_CANCELLED);
        }
        assert_true(listener.calls > 5 && listener.fraction == 1);
        pn_region_destroy(region);
    }
    free(file.bytes);
}

static void arguments_are_checked(void **state) {
    (void)state;
    shape outline = small_shape();
    pn_region *region = NULL;
    assert_status(pn_region_create(outline.rings, 4, NULL, &region, NULL), PN_OK);
    pn_region_source source = {.size = sizeof source, .crs = "stale"};
    assert_status(pn_region_get_source(region, &source), PN_OK);
    assert_true(!source.rings && source.ring_count == 0 && !source.crs);
    assert_status(pn_region_get_source(NULL, &source), PN_BAD_ARGUMENT);
    assert_status(pn_region_get_source(region, &(pn_region_source){0}), PN_BAD_ARGUMENT);

    saved_file file = {0};
    assert_status(pn_region_save(region, &source, saved_write, &file, NULL), PN_BAD_ARGUMENT);
    source = (pn_region_source){.rings = outline.rings, .ring_count = 3, .crs = ""};
    assert_status(pn_region_save(region, &source, saved_write, &file, NULL), PN_BAD_ARGUMENT);
    source.ring_count = 4;
    outline.points[5].x++;
    assert_status(pn_region_save(region, &source, saved_write, &file, NULL), PN_BAD_ARGUMENT);
    outline.points[5].x--;
    assert_status(pn_region_save(NULL, &source, saved_write, &file, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_region_save(region, NULL, saved_write, &file, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_region_save(region, &source, NULL, &file, NULL), PN_BAD_ARGUMENT);
    assert_int_equal(file.count, 0);
    assert_status(pn_region_save(region, &source, saved_write, &file, NULL), PN_OK);
    pn_region_destroy(region);

    assert_status(pn_region_load(NULL, &file, NULL, &region, NULL), PN_BAD_ARGUMENT);
    assert_status(pn_region_load(saved_read, &file, NULL, NULL, NULL), PN_BAD_ARGUMENT);
    region = load(&file, false);
    source.size = sizeof source;
    assert_status(pn_region_get_source(region, &source), PN_OK);
    assert_true(!source.crs && !source.plane_crs && !source.notes);
    pn_region_destroy(region);
    free(file.bytes);
    shape_free(&outline);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_checksum_is_xxh64),
        cmocka_unit_test(a_loaded_region_is_the_same),
        cmocka_unit_test(every_tier_is_loaded_as_it_was),
        cmocka_unit_test(loading_prepares_unless_that_is_deferred),
        cmocka_unit_test(format_1_opens),
        cmocka_unit_test(every_cut_is_refused),
        cmocka_unit_test(every_changed_byte_is_refused),
        cmocka_unit_test(a_newer_file_is_refused),
        cmocka_unit_test(foreign_tables_are_built_again),
        cmocka_unit_test(blocks_at_the_end_of_a_section_are_skipped),
        cmocka_unit_test(a_forged_count_takes_no_memory),
        cmocka_unit_test(forged_tables_are_refused_or_safe),
        cmocka_unit_test(shuffled_tables_are_refused_or_safe),
        cmocka_unit_test(a_failed_callback_is_the_last),
        cmocka_unit_test(loading_can_be_cancelled),
        cmocka_unit_test(arguments_are_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
