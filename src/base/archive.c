#include "base/archive.h"

#include "base/checksum.h"
#include "base/memory.h"

#include <string.h>

/* An array gets room for at most this many times the bytes that have come so far, and grows as more
 * do. So a false count wastes little, while a true one seldom needs a second allocation. */
enum { MOST_ADVANCE = 16 };

static const char wrong_length[] = "a block has the wrong length";

bool pn_archive_fail(pn_archive *archive, pn_status status) {
    archive->status = archive->status == PN_OK ? status : archive->status;
    return false;
}

bool pn_archive_reject(pn_archive *archive, const char *fault) {
    archive->fault = archive->status == PN_OK ? fault : archive->fault;
    return pn_archive_fail(archive, PN_BAD_FILE);
}

bool pn_archive_raw(pn_archive *archive, void *bytes, size_t count) {
    for (size_t done = 0; archive->status == PN_OK && done < count;) {
        uint8_t *rest = (uint8_t *)bytes + done;
        size_t moved = count - done;
        if (pn_archive_is_reading(archive)) {
            moved = archive->read(archive->context, rest, moved);
        } else if (!archive->write(archive->context, rest, moved)) {
            moved = SIZE_MAX;
        }
        if (moved == 0 || moved > count - done) {
            return pn_archive_fail(archive, moved == 0 ? PN_BAD_FILE : PN_IO_FAILED);
        }
        done += moved;
        archive->position += moved;
    }
    return archive->status == PN_OK;
}

static bool block_length(pn_archive *archive, uint32_t *length) {
    uint8_t bytes[4];
    pn_store_32(bytes, *length);
    bool done = pn_archive_raw(archive, bytes, sizeof bytes);
    *length = pn_load_32(bytes);
    return done;
}

static bool block_body(pn_archive *archive, void *bytes, size_t length) {
    if (!pn_archive_raw(archive, bytes, length)) {
        return false;
    }
    archive->checksum = pn_checksum(bytes, length, archive->checksum);
    uint8_t sum[8];
    pn_store_64(sum, archive->checksum);
    return pn_archive_raw(archive, sum, sizeof sum) &&
           PN_ARCHIVE_REQUIRE(archive, pn_load_64(sum) == archive->checksum, "a checksum is wrong");
}

bool pn_archive_value(pn_archive *archive, void *value, size_t size) {
    uint32_t length = (uint32_t)size;
    return block_length(archive, &length) &&
           PN_ARCHIVE_REQUIRE(archive, length == size, wrong_length) &&
           block_body(archive, value, size);
}

bool pn_archive_number(pn_archive *archive, uint64_t *number) {
    uint8_t bytes[8];
    pn_store_64(bytes, *number);
    bool done = PN_ARCHIVE_VALUE(archive, bytes);
    if (done && pn_archive_is_reading(archive)) {
        *number = pn_load_64(bytes);
    }
    return done;
}

static bool report(pn_archive *archive) {
    double done = archive->expected > 0 ? (double)archive->position / (double)archive->expected : 0;
    return pn_phase_report(&archive->phase, done) == PN_OK ||
           pn_archive_fail(archive, PN_CANCELLED);
}

/* Gives the array room for another block at least, or for all its `count` items. */
static bool make_room(pn_archive *archive, void *array, size_t *room, uint64_t count,
                      size_t item_size) {
    uint64_t most = (MOST_ADVANCE * archive->position + PN_BLOCK_SIZE) / item_size;
    uint64_t wanted = count < most ? count : most;
    void *items = NULL;
    memcpy(&items, array, sizeof items);
    items = wanted <= SIZE_MAX / item_size
                ? realloc(items, wanted > 0 ? (size_t)wanted * item_size : 1)
                : NULL;
    if (!items) {
        return pn_archive_fail(archive, PN_NO_MEMORY);
    }
    memcpy(array, &items, sizeof items);
    *room = (size_t)wanted;
    pn_expect_filling(items, *room * item_size);
    return true;
}

bool pn_archive_array(pn_archive *archive, void *array, uint64_t count, size_t item_size,
                      pn_item_check check, void *context) {
    bool is_reading = pn_archive_is_reading(archive);
    size_t room = 0;
    if (archive->status != PN_OK ||
        (is_reading && !make_room(archive, array, &room, count, item_size))) {
        return false;
    }
    size_t block_items = PN_BLOCK_SIZE / item_size;
    for (size_t first = 0; first < count;) {
        size_t end = count - first < block_items ? (size_t)count : first + block_items;
        if (is_reading && end > room && !make_room(archive, array, &room, count, item_size)) {
            return false;
        }
        uint8_t *items = NULL;
        memcpy(&items, array, sizeof items);
        if (!pn_archive_value(archive, items + first * item_size, (end - first) * item_size) ||
            !report(archive)) {
            return false;
        }
        const char *fault = is_reading && check ? check(context, items, first, end) : NULL;
        if (fault) {
            return pn_archive_reject(archive, fault);
        }
        first = end;
    }
    return true;
}

bool pn_archive_end_section(pn_archive *archive) {
    uint8_t *skipped = NULL;
    uint32_t length = 0;
    while (block_length(archive, &length) && length > 0 &&
           PN_ARCHIVE_REQUIRE(archive, length <= PN_BLOCK_SIZE, wrong_length)) {
        skipped = skipped ? skipped : PN_ALLOCATE(uint8_t, PN_BLOCK_SIZE);
        if (!skipped) {
            return pn_archive_fail(archive, PN_NO_MEMORY);
        }
        if (!block_body(archive, skipped, length) || !report(archive)) {
            break;
        }
    }
    free(skipped);
    return block_body(archive, NULL, 0);
}
