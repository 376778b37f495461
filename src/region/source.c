#include "region/source.h"

#include "base/checksum.h"
#include "base/memory.h"
#include "base/predicates.h"

#include <string.h>

void pn_kept_source_free(pn_kept_source *kept) {
    free(kept->points);
    free(kept->rings);
    for (unsigned i = 0; i < PN_SOURCE_TEXTS; i++) {
        free(kept->texts[i]);
    }
    *kept = (pn_kept_source){0};
}

static size_t count_points(const pn_ring *rings, size_t ring_count) {
    size_t count = 0;
    for (size_t ring = 0; ring < ring_count; ring++) {
        count += rings[ring].count;
    }
    return count;
}

size_t pn_kept_source_bytes(const pn_kept_source *kept) {
    size_t bytes = kept->ring_count * sizeof(pn_ring) +
                   count_points(kept->rings, kept->ring_count) * sizeof(pn_point);
    for (unsigned i = 0; i < PN_SOURCE_TEXTS; i++) {
        bytes += kept->texts[i] ? strlen(kept->texts[i]) + 1 : 0;
    }
    return bytes;
}

uint64_t pn_rings_fingerprint(const pn_ring *rings, size_t ring_count) {
    uint64_t sum = 0;
    for (size_t ring = 0; ring < ring_count; ring++) {
        size_t count = rings[ring].points ? rings[ring].count : 0;
        sum = pn_checksum(rings[ring].points, count * sizeof(pn_point), sum);
    }
    return sum;
}

/* Turns 64-bit words from this machine's order to little-endian, or back. */
static void swap_order(void *words, size_t count) {
    for (uint8_t *at = words; count > 0; count--, at += sizeof(uint64_t)) {
        uint64_t word = pn_load_64(at);
        memcpy(at, &word, sizeof word);
    }
}

/* ---- Writing -------------------------------------------------------------------------------- */

static bool write_rings(pn_archive *archive, const pn_ring *rings, size_t ring_count) {
    size_t point_count = count_points(rings, ring_count);
    uint64_t *lengths = PN_ALLOCATE(uint64_t, ring_count);
    pn_point *points = PN_ALLOCATE(pn_point, point_count);
    bool done = false;
    if (lengths && points) {
        for (size_t ring = 0, first = 0; ring < ring_count; first += rings[ring++].count) {
            lengths[ring] = rings[ring].count;
            memcpy(points + first, rings[ring].points, rings[ring].count * sizeof(pn_point));
        }
        swap_order(lengths, ring_count);
        swap_order(points, 2 * point_count);
        done = pn_archive_number(archive, &(uint64_t){ring_count}) &&
               PN_ARCHIVE_ARRAY(archive, lengths, ring_count) &&
               PN_ARCHIVE_ARRAY(archive, points, point_count);
    }
    free(lengths);
    free(points);
    return done || pn_archive_fail(archive, PN_NO_MEMORY);
}

static bool write_text(pn_archive *archive, const char *text) {
    uint64_t length = text ? strlen(text) : 0;
    return pn_archive_number(archive, &length) && PN_ARCHIVE_ARRAY(archive, text, length);
}

bool pn_source_write(pn_archive *archive, const pn_region_source *source) {
    return write_rings(archive, source->rings, source->ring_count) &&
           pn_archive_end_section(archive) && write_text(archive, source->crs) &&
           write_text(archive, source->plane_crs) && write_text(archive, source->notes) &&
           pn_archive_end_section(archive);
}

/* ---- Reading -------------------------------------------------------------------------------- */

static bool read_points(pn_archive *archive, pn_kept_source *kept, const uint64_t *lengths,
                        size_t ring_count) {
    uint64_t total = 0;
    for (size_t ring = 0; ring < ring_count; ring++) {
        if (lengths[ring] < 3 || lengths[ring] > UINT32_MAX - total) {
            return pn_archive_reject(archive, "the length of a ring is impossible");
        }
        total += lengths[ring];
    }
    if (!PN_ARCHIVE_ARRAY(archive, kept->points, total)) {
        return false;
    }
    swap_order(kept->points, 2 * (size_t)total);
    for (size_t i = 0; i < total; i++) {
        if (!pn_point_in_range(kept->points[i])) {
            return pn_archive_reject(archive, "a point of a ring is out of range");
        }
    }
    kept->rings = PN_ALLOCATE(pn_ring, ring_count);
    if (!kept->rings) {
        return pn_archive_fail(archive, PN_NO_MEMORY);
    }
    kept->ring_count = ring_count;
    for (size_t ring = 0, first = 0; ring < ring_count; first += kept->rings[ring++].count) {
        kept->rings[ring] = (pn_ring){kept->points + first, (size_t)lengths[ring]};
    }
    return true;
}

static bool read_rings(pn_archive *archive, pn_kept_source *kept) {
    uint64_t ring_count = 0;
    uint64_t *lengths = NULL;
    bool done = pn_archive_number(archive, &ring_count) &&
                PN_ARCHIVE_REQUIRE(archive, ring_count > 0, "it has no rings") &&
                PN_ARCHIVE_ARRAY(archive, lengths, ring_count);
    if (done) {
        swap_order(lengths, (size_t)ring_count);
        done = read_points(archive, kept, lengths, (size_t)ring_count);
    }
    free(lengths);
    return done;
}

static bool read_text(pn_archive *archive, char **text) {
    uint64_t length = 0;
    if (!pn_archive_number(archive, &length) || length == 0) {
        return archive->status == PN_OK;
    }
    if (!PN_ARCHIVE_ARRAY(archive, *text, length) ||
        !PN_ARCHIVE_REQUIRE(archive, !memchr(*text, 0, (size_t)length), "a text has a zero byte")) {
        return false;
    }
    char *ended = realloc(*text, (size_t)length + 1);
    if (!ended) {
        return pn_archive_fail(archive, PN_NO_MEMORY);
    }
    ended[length] = '\0';
    *text = ended;
    return true;
}

bool pn_source_read(pn_archive *archive, pn_kept_source *kept) {
    return read_rings(archive, kept) && pn_archive_end_section(archive) &&
           read_text(archive, &kept->texts[0]) && read_text(archive, &kept->texts[1]) &&
           read_text(archive, &kept->texts[2]) && pn_archive_end_section(archive);
}
