#include "base/names.h"

/* The slot that holds `name`, or the empty one where it belongs. The hash is FNV-1a. */
static size_t *slot_of(const name_set *names, const char *name) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (const char *c = name; *c; c++) {
        hash = (hash ^ (unsigned char)*c) * 0x100000001b3U;
    }
    for (size_t i = (size_t)(hash ^ (hash >> 32));; i++) {
        size_t *slot = &names->slots[i & (names->slot_count - 1)];
        if (*slot == 0 || strcmp(names_text(names, *slot - 1), name) == 0) {
            return slot;
        }
    }
}

size_t names_add(name_set *names, const char *name) {
    if (2 * names->starts.count >= names->slot_count) {
        free(names->slots);
        names->slot_count = names->slot_count ? 2 * names->slot_count : 64;
        names->slots = ALLOCATE(size_t, names->slot_count);
        for (size_t i = 0; i < names->starts.count; i++) {
            *slot_of(names, names_text(names, i)) = i + 1;
        }
    }
    size_t *slot = slot_of(names, name);
    if (*slot == 0) {
        PUSH(names->starts, buffer_keep(&names->texts, name));
        *slot = names->starts.count;
    }
    return *slot - 1;
}

size_t names_find(const name_set *names, const char *name) {
    return names->slots ? *slot_of(names, name) - 1 : NO_NAME;
}

void names_free(name_set *names) {
    free(names->texts.items);
    free(names->starts.items);
    free(names->slots);
}
