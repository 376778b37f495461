/* Public structs that open with their own size, so that they can grow between releases. */
#ifndef PN_BASE_VERSIONED_H
#define PN_BASE_VERSIONED_H

#include <stdbool.h>
#include <string.h>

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
