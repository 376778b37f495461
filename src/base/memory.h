/* Arrays on the heap, with overflow checked. Release them with free(). */
#ifndef PN_BASE_MEMORY_H
#define PN_BASE_MEMORY_H

#include "base/compiler.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

/* Room for `count` items, or NULL if memory ran out. An empty array is not NULL. */
void *pn_allocate(size_t count, size_t item_size);
void *pn_allocate_zeroed(size_t count, size_t item_size);

/* Makes room for `needed` items in the array whose pointer is at `array`, growing it
 * geometrically. On failure the array is as it was. */
bool pn_grow(void *array, size_t *capacity, size_t needed, size_t item_size);

/* Gives back the room past `count` items. It cannot fail: the array then stays as it was. */
void pn_shrink(void *array, size_t *capacity, size_t count, size_t item_size);

/* Says that a block is about to be filled. On Linux a large one then gets huge pages, which takes a
 * third off the time to open a saved region. */
void pn_expect_filling(void *block, size_t bytes);

#define PN_ALLOCATE(type, count) ((type *)pn_allocate((count), sizeof(type)))
#define PN_ALLOCATE_ZEROED(type, count) ((type *)pn_allocate_zeroed((count), sizeof(type)))

/* A growing array. All zeros is an empty one. */
#define PN_ARRAY(type)                                                                             \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count, capacity;                                                                    \
    }

#define PN_RESERVE(array, needed)                                                                  \
    ((needed) <= (array).capacity ||                                                               \
     pn_grow(&(array).items, &(array).capacity, (needed), sizeof *(array).items))

/* False if memory ran out. */
#define PN_PUSH(array, ...)                                                                        \
    (PN_RESERVE(array, (array).count + 1) &&                                                       \
     ((array).items[(array).count] = (__VA_ARGS__), (array).count++, true))

#define PN_TRIM(array)                                                                             \
    pn_shrink(&(array).items, &(array).capacity, (array).count, sizeof *(array).items)

#define PN_BYTES(array) ((array).capacity * sizeof *(array).items)

#endif
