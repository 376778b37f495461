/* Long work as numbered tasks, which a team of threads takes in turn. A task knows its worker, so
 * that each worker can keep large arrays of its own. */
#ifndef PN_BASE_TASKS_H
#define PN_BASE_TASKS_H

#include "base/progress.h"

enum { PN_MOST_THREADS = 256 };

/* The threads that a caller's number stands for: 0 asks for every processor. */
size_t pn_thread_count(size_t threads);

/* A result must not depend on which worker did which task. */
typedef pn_status (*pn_task)(void *context, size_t worker, size_t task);

/* Does the tasks below `count` with at most so many workers. Worker 0 is the calling thread, and it
 * alone reports to `phase`, which may be NULL. Tasks are taken in order, and one that is taken is
 * finished. After a failure the rest are left undone. */
pn_status pn_run_tasks(pn_task task, void *context, size_t count, size_t workers,
                       const pn_phase *phase);

/* Tasks that each take `size` of so many items. */
static inline size_t pn_task_count(size_t items, size_t size) { return (items + size - 1) / size; }
static inline size_t pn_task_end(size_t task, size_t size, size_t items) {
    return (task + 1) * size < items ? (task + 1) * size : items;
}

#endif
