#include "support/check_heap.h"

#include <errno.h>
#include <malloc.h>
#include <pthread.h>

watched_heap heap;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
void __real_free(void *block);
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*start)(void *), void *context);
__typeof__(__real_malloc) __wrap_malloc;
__typeof__(__real_calloc) __wrap_calloc;
__typeof__(__real_realloc) __wrap_realloc;
__typeof__(__real_aligned_alloc) __wrap_aligned_alloc;
__typeof__(__real_free) __wrap_free;
__typeof__(__real_pthread_create) __wrap_pthread_create;

static bool must_fail(void) {
    if (!heap.watching) {
        return false;
    }
    size_t attempt = heap.attempts++;
    return attempt >= heap.first_failure && attempt <= heap.last_failure;
}

static void *counted(void *block) {
    heap.live_blocks += block != NULL;
    heap.live_bytes += malloc_usable_size(block);
    return block;
}

static void *uncounted(void *block) {
    heap.live_blocks -= block != NULL;
    heap.live_bytes -= malloc_usable_size(block);
    return block;
}

void *__wrap_malloc(size_t size) { return must_fail() ? NULL : counted(__real_malloc(size)); }

void *__wrap_calloc(size_t count, size_t size) {
    return must_fail() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    return must_fail() ? NULL : counted(__real_realloc(uncounted(block), size));
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    return must_fail() ? NULL : counted(__real_aligned_alloc(alignment, size));
}

void __wrap_free(void *block) { __real_free(uncounted(block)); }

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*start)(void *), void *context) {
    if (heap.threads_fail) {
        heap.refused_threads++;
        return EAGAIN;
    }
    return __real_pthread_create(thread, attributes, start, context);
}
