/* Growing arrays and text. Running out of memory ends the command. Release with free(). */
#ifndef CLI_ARRAY_H
#define CLI_ARRAY_H

#include "base/report.h"

#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Zeroed, and never NULL. */
void *allocate(size_t count, size_t item_size);
#define ALLOCATE(type, count) ((type *)allocate((count), sizeof(type)))

/* `items` with room for `needed` of them; never NULL. */
void *grown(void *items, size_t *capacity, size_t needed, size_t item_size);

/* All zeros is an empty array. */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count, capacity;                                                                    \
    }

#define RESERVE(array, needed)                                                                     \
    ((array).items = grown((array).items, &(array).capacity, (needed), sizeof *(array).items))

#define PUSH(array, ...)                                                                           \
    ((array).items && (array).count < (array).capacity ? 0 : RESERVE(array, (array).count + 1),    \
     (array).items[(array).count] = (__VA_ARGS__), (void)(array).count++)

typedef ARRAY(pn_point) point_array;
typedef ARRAY(size_t) size_array;

/* Once anything has been added, a NUL follows the `count` bytes. */
typedef ARRAY(char) buffer;

/* The end of the text, with room for `count` more bytes and a NUL. */
static inline char *buffer_room(buffer *text, size_t count) {
    if (text->count + count >= text->capacity || !text->items) {
        RESERVE(*text, text->count + count + 1);
    }
    return text->items + text->count;
}

static inline void buffer_add(buffer *text, const char *bytes, size_t count) {
    memcpy(buffer_room(text, count), bytes, count);
    text->count += count;
    text->items[text->count] = '\0';
}

static inline void buffer_add_text(buffer *text, const char *more) {
    buffer_add(text, more, strlen(more));
}

static inline void buffer_add_char(buffer *text, char c) { buffer_add(text, &c, 1); }

static inline void buffer_clear(buffer *text) {
    text->count = 0;
    buffer_add(text, "", 0);
}

PRINTF_LIKE(2, 3) void buffer_format(buffer *text, const char *format, ...);

/* Keeps `more` with its NUL, and returns where it starts. */
static inline size_t buffer_keep(buffer *text, const char *more) {
    size_t start = text->count;
    buffer_add(text, more, strlen(more) + 1);
    return start;
}

/* Whether `path` ends with `extension`, in any case. */
bool has_extension(const char *path, const char *extension);

#endif
