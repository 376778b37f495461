/* Writes structures to a stream and reads them back. One function describes a structure for both:
 *
 *     bool graph_archive(pn_archive *archive, graph *all) {
 *         return PN_ARCHIVE_VALUE(archive, all->node_count) &&
 *                PN_ARCHIVE_ARRAY(archive, all->starts, (uint64_t)all->node_count + 1) &&
 *                PN_ARCHIVE_REQUIRE(archive, starts_rise(all), "the legs are out of order") &&
 *                PN_ARCHIVE_CHECKED(archive, all->legs, all->starts[all->node_count],
 *                                   check_legs, all);
 *     }
 *
 * - Each call returns false once the archive has failed, and then does nothing.
 * - Writing only reads the structure, since other threads may be querying it. So whatever else the
 *   function assigns, it assigns only if pn_archive_is_reading.
 * - Reading fills a structure of zeros. After a failure, its usual destructor frees what has come.
 * - Values and items go as they lie in memory. They must hold no pointer, and no padding or other
 *   byte that was never set. Nor may they hold a bool, for which most bytes are undefined.
 * - What a call has read has passed its checksum, so accidents go no further. But a checksum can be
 *   forged: require whatever keeps a query within its arrays and makes its loops end.
 * - A count needs no check before its array. Memory is taken in step with the bytes that arrive.
 *
 * The stream is a chain of blocks: a length, at most PN_BLOCK_SIZE bytes, and their checksum, whose
 * seed is the checksum before. A value is one block, and an array as many as it needs. An empty
 * block ends a section, so a reader can skip what it does not know. See docs/format.md. */
#ifndef PN_BASE_ARCHIVE_H
#define PN_BASE_ARCHIVE_H

#include "base/progress.h"

/* A block is summed and checked while it is still in the second-level cache. */
enum { PN_BLOCK_SIZE = 1 << 17 };

/* Set `write` or `read`, and `context`. The rest may be zero. */
typedef struct {
    pn_writer write;
    pn_reader read;
    void *context;
    pn_phase phase;    /* hears of each block of an array, and may cancel */
    uint64_t expected; /* the position at which the phase is done */
    uint64_t position, checksum;
    pn_status status;
    const char *fault; /* with PN_BAD_FILE, what is wrong; NULL if the stream ended early */
} pn_archive;

static inline bool pn_archive_is_reading(const pn_archive *archive) { return archive->read; }

/* These return false, and the first failure stands. `fault` is static text. */
bool pn_archive_fail(pn_archive *archive, pn_status status);
bool pn_archive_reject(pn_archive *archive, const char *fault);

/* Rejects the stream unless `condition` holds. It is evaluated only while reading goes well. */
#define PN_ARCHIVE_REQUIRE(archive, condition, fault)                                              \
    ((archive)->status == PN_OK &&                                                                 \
     (!pn_archive_is_reading(archive) || (condition) || pn_archive_reject((archive), (fault))))

/* From 1 to PN_BLOCK_SIZE bytes. */
bool pn_archive_value(pn_archive *archive, void *value, size_t size);
#define PN_ARCHIVE_VALUE(archive, value) pn_archive_value((archive), &(value), sizeof(value))

/* A number in a form that every machine reads. */
bool pn_archive_number(pn_archive *archive, uint64_t *number);

/* NULL if the items from `first` up to `end` are sound, else the fault. Earlier items are there
 * too. This spares a large array a second trip from memory. */
typedef const char *(*pn_item_check)(void *context, const void *items, size_t first, size_t end);

/* The `count` items of the array whose pointer is at `array`. The count itself is not stored: it
 * comes from an earlier value. Reading allocates the array, for free(), even an empty one, and
 * shows each block to `check`, which may be NULL. */
bool pn_archive_array(pn_archive *archive, void *array, uint64_t count, size_t item_size,
                      pn_item_check check, void *context);
#define PN_ARCHIVE_CHECKED(archive, items, count, check, context)                                  \
    pn_archive_array((archive), &(items), (count), sizeof *(items), (check), (context))
#define PN_ARCHIVE_ARRAY(archive, items, count)                                                    \
    PN_ARCHIVE_CHECKED(archive, items, count, NULL, NULL)

/* A PN_ARRAY, with its count. */
#define PN_ARCHIVE_CHECKED_LIST(archive, list, check, context)                                     \
    (PN_ARCHIVE_VALUE(archive, (list).count) &&                                                    \
     PN_ARCHIVE_CHECKED(archive, (list).items, (list).count, check, context) &&                    \
     (!pn_archive_is_reading(archive) || ((list).capacity = (list).count, true)))
#define PN_ARCHIVE_LIST(archive, list) PN_ARCHIVE_CHECKED_LIST(archive, list, NULL, NULL)

/* Ends a section. Reading skips the blocks that are left in it, and checks their sums. */
bool pn_archive_end_section(pn_archive *archive);

/* Bytes outside any block, such as those that open a file. */
bool pn_archive_raw(pn_archive *archive, void *bytes, size_t count);

#endif
