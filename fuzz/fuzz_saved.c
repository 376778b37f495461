/* libFuzzer target for saved regions. A file is refused with a message, or gives a region that
 * survives every kind of query.
 *
 * An input that starts as a file does is one. Any other names a region and a tier, which are saved,
 * and then changes to its blocks. Those inputs reach the tables whatever their layout. Either way
 * the checksums are put right, so that the checks behind them get their turn. */
#include "base/checksum.h"
#include "input.h"
#include "support/generate.h"
#include "support/generate_holes.h"
#include "support/saved.h"
#include "support/tiers.h"

#include <string.h>

enum { MOST_BLOCKS = 256, MOST_CHANGES = 24 };

static shape choose_shape(uint8_t choice) {
    switch (choice % 4) {
    case 0:
        return generate_sample(choice / 4, 16);
    case 1:
        return generate_checkers(choice / 4, 4, 0);
    default:
        return generate_holes_sample(choice / 4, 24);
    }
}

static size_t next_place(input *bytes, size_t count) {
    size_t low = next_byte(bytes);
    return (low + 256 * (size_t)next_byte(bytes)) % count;
}

/* Most changes keep a word plausible, as an index or as a coordinate. */
static void change(uint8_t *block, size_t length, input *bytes) {
    uint8_t *word = block + 4 * next_place(bytes, length / 4);
    uint8_t kind = next_byte(bytes);
    uint8_t amount = next_byte(bytes);
    uint8_t *other = block + 4 * next_place(bytes, length / 4);
    uint32_t old = pn_load_32(word);
    uint32_t choices[] = {amount,
                          UINT32_MAX - amount,
                          old + amount - 128,
                          old + ((amount - 128U) << 14),
                          old ^ 1U << amount % 32,
                          pn_load_32(other)};
    pn_store_32(word, choices[kind % 6]);
    if (kind % 12 == 11) {
        pn_store_32(other, old);
    }
}

static saved_file changed_file(input *bytes) {
    shape outline = choose_shape(next_byte(bytes));
    table_tier tier = (table_tier)(next_byte(bytes) % TIERS);
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = true;
    pn_region *region = NULL;
    EXPECT(pn_region_create(outline.rings, outline.ring_count, &options, &region, NULL) == PN_OK);
    if (!region->visibility.is_prepared) {
        enter_tier(region, tier, NULL);
    }
    saved_file file = saved_region(region, &outline);
    pn_region_destroy(region);
    shape_free(&outline);
    saved_block blocks[MOST_BLOCKS];
    size_t count = 0;
    for (saved_block block = {0}; count < MOST_BLOCKS && saved_next_block(&file, &block);) {
        blocks[count] = block;
        count += block.length >= 4;
    }
    EXPECT(count > 0 && count < MOST_BLOCKS);
    for (unsigned i = 0; i < MOST_CHANGES && bytes->left > 0; i++) {
        saved_block block = blocks[next_byte(bytes) % count];
        change(file.bytes + block.start, block.length, bytes);
    }
    return file;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    input bytes = {.data = data, .left = size};
    bool is_file = size >= 4 && memcmp(data, "\x89PNR", 4) == 0;
    uint8_t seed = next_byte(&bytes);
    saved_file file = is_file ? saved_copy(data, size) : changed_file(&bytes);
    saved_reseal(&file);
    pn_region *region = NULL;
    pn_error error;
    pn_status status = saved_load(&file, true, &region, &error);
    if (status == PN_OK) {
        pn_region_source source = {.size = sizeof source};
        EXPECT(pn_region_get_source(region, &source) == PN_OK);
        shape outline = {0};
        for (size_t ring = 0; ring < source.ring_count; ring++) {
            shape_add_ring(&outline, source.rings[ring].points, source.rings[ring].count);
        }
        saved_exercise(region, &outline, seed);
        shape_free(&outline);
    } else {
        EXPECT((status == PN_BAD_FILE || status == PN_NEWER_FILE) && !region && error.message[0]);
    }
    pn_region_destroy(region);
    free(file.bytes);
    return 0;
}
