/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for madvise */
#define _DEFAULT_SOURCE
#include "base/memory.h"

#include <stdint.h>
#include <string.h>

#if defined(__linux__)
#include <sys/mman.h>
#include <unistd.h>
#endif

void *pn_allocate(size_t count, size_t item_size) {
    if (count > SIZE_MAX / item_size) {
        return NULL;
    }
    return malloc(count > 0 ? count * item_size : 1);
}

void *pn_allocate_zeroed(size_t count, size_t item_size) {
    return calloc(count > 0 ? count : 1, item_size);
}

static bool resize(void *array, size_t *capacity, size_t count, size_t item_size) {
    void *items = NULL;
    memcpy(&items, array, sizeof items);
    items = count <= SIZE_MAX / item_size ? realloc(items, count * item_size) : NULL;
    if (!items) {
        return false;
    }
    memcpy(array, &items, sizeof items);
    *capacity = count;
    return true;
}

bool pn_grow(void *array, size_t *capacity, size_t needed, size_t item_size) {
    if (needed <= *capacity) {
        return true;
    }
    size_t roomy = *capacity + *capacity / 2 + 2;
    return resize(array, capacity, needed > roomy ? needed : roomy, item_size);
}

void pn_shrink(void *array, size_t *capacity, size_t count, size_t item_size) {
    if (count > 0 && count < *capacity) {
        resize(array, capacity, count, item_size);
    }
}

void pn_expect_filling(void *block, size_t bytes) {
#if defined(MADV_HUGEPAGE)
    enum { LARGE = 2 << 20 };
    if (bytes >= LARGE) {
        /* The advice is for whole pages, and failure does no harm. */
        size_t past_page = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)block - past_page, bytes + past_page, MADV_HUGEPAGE);
    }
#else
    (void)block;
    (void)bytes;
#endif
}
