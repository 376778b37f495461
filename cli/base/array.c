#include "base/array.h"

#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

void *allocate(size_t count, size_t item_size) {
    void *items = calloc(count ? count : 1, item_size);
    if (!items) {
        fail("out of memory");
    }
    return items;
}

void *grown(void *items, size_t *capacity, size_t needed, size_t item_size) {
    if (items && needed <= *capacity) {
        return items;
    }
    if (needed > SIZE_MAX / 4 / item_size) {
        fail("out of memory");
    }
    *capacity = needed + needed / 2 + 8;
    items = realloc(items, *capacity * item_size);
    if (!items) {
        fail("out of memory");
    }
    return items;
}

void buffer_format(buffer *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0) {
        fail("a text is too long to format");
    }
    RESERVE(*text, text->count + (size_t)length + 1);
    va_start(arguments, format);
    (void)vsnprintf(text->items + text->count, (size_t)length + 1, format, arguments);
    va_end(arguments);
    text->count += (size_t)length;
}

bool has_extension(const char *path, const char *extension) {
    size_t length = strlen(path), tail = strlen(extension);
    return length >= tail && strcasecmp(path + length - tail, extension) == 0;
}
