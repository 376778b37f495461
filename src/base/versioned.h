/* Public structs that open with their own size, so that they can grow between releases.
 *
 * The rules for a new field:
 * - It goes at the end, never into padding. A released caller may leave anything there, even one
 *   that starts from pn_region_defaults(), as a struct returned by value need not keep its padding.
 *   Only pn_region_options ends in padding. A bit-field of width 0 closes it, after another
 *   bit-field, without which Windows' layout would ignore it. Initialisers skip both.
 * - Zero is its default. The functions for the defaults are compiled into the callers, so a release
 *   can neither change a default nor have them set a field that they did not know.
 * - In options, it leaves no padding before or after it: an older library would take a dirty byte
 *   there for an option that it does not know. A size_t or a pointer always fits.
 *
 * versioned.c pins the released layouts, and tests/test_versioned.c checks the padding. */
#ifndef PN_BASE_VERSIONED_H
#define PN_BASE_VERSIONED_H

#include "polynear.h"

#include <string.h>

/* The sizes of the options in release 0.1.0: four words each, with their padding. */
enum {
    PN_FIRST_REGION_OPTIONS_SIZE = 4 * sizeof(size_t),
    PN_FIRST_INDEX_OPTIONS_SIZE = 4 * sizeof(size_t),
    PN_FIRST_INSPECT_OPTIONS_SIZE = 4 * sizeof(size_t)
};

enum {
    PN_FIRST_REGION_SOURCE_SIZE = 6 * sizeof(size_t),
    PN_FIRST_CELLS_OPTIONS_SIZE = offsetof(pn_cells_options, context) + sizeof(void *),
    PN_FIRST_TRACING_SIZE = offsetof(pn_tracing, are_paths) + sizeof(unsigned),
    PN_FIRST_DRAWING_SIZE = 4 * sizeof(size_t) + 2 * sizeof(unsigned)
};

/* Copies the caller's options, which may be NULL, into our zeroed struct. A size of 0 comes from
 * `= {0}` and stands for `first_size`, that of the first release. False if the caller set a field
 * that this release does not know. */
static inline bool pn_read_options(void *ours, size_t our_size, size_t first_size,
                                   const void *theirs) {
    size_t size = 0;
    if (!theirs) {
        return true;
    }
    memcpy(&size, theirs, sizeof size);
    size = size == 0 ? first_size : size;
    memcpy(ours, theirs, size < our_size ? size : our_size);
    for (size_t byte = our_size; byte < size; byte++) {
        if (((const unsigned char *)theirs)[byte] != 0) {
            return false;
        }
    }
    return true;
}

/* Fills the fields that both structs have, and keeps the caller's size. False if that is unset. */
static inline bool pn_write_stats(void *theirs, const void *ours, size_t our_size) {
    size_t size = 0;
    memcpy(&size, theirs, sizeof size);
    if (size < sizeof size) {
        return false;
    }
    memcpy(theirs, ours, size < our_size ? size : our_size);
    memcpy(theirs, &size, sizeof size);
    return true;
}

#endif
