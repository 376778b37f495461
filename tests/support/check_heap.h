/* Counts the heap's blocks, and makes allocations and threads fail. The linker sends those calls
 * through the wrappers here, for the tests that CMakeLists.txt names. */
#ifndef SUPPORT_CHECK_HEAP_H
#define SUPPORT_CHECK_HEAP_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    atomic_size_t attempts, live_bytes, live_blocks;
    size_t first_failure, last_failure, refused_threads;
    bool watching, threads_fail;
} watched_heap;

extern watched_heap heap;

#endif
