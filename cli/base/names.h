/* A set of texts, numbered from 0 in order of arrival. All zeros is an empty set. */
#ifndef CLI_NAMES_H
#define CLI_NAMES_H

#include "base/array.h"

#define NO_NAME SIZE_MAX

typedef struct {
    buffer texts;
    size_array starts;
    size_t *slots; /* open addressing, at most half full: a number plus one, or 0 */
    size_t slot_count;
} name_set;

/* The number of `name`, which is added if it is new. */
size_t names_add(name_set *names, const char *name);

/* The number of `name`, or NO_NAME. */
size_t names_find(const name_set *names, const char *name);

static inline const char *names_text(const name_set *names, size_t number) {
    return names->texts.items + names->starts.items[number];
}

void names_free(name_set *names);

#endif
