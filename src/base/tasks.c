#include "base/tasks.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

size_t pn_thread_count(size_t threads) {
    long processors = threads > 0 ? 1 : sysconf(_SC_NPROCESSORS_ONLN);
    size_t count = threads > 0 ? threads : processors > 1 ? (size_t)processors : 1;
    return count < PN_MOST_THREADS ? count : PN_MOST_THREADS;
}

typedef struct {
    pn_task task;
    void *context;
    size_t count;
    const pn_phase *phase;
    atomic_size_t next;
    _Atomic pn_status status;
} team;

typedef struct {
    team *all;
    size_t number;
    pthread_t thread;
} member;

static void *take_tasks(void *argument) {
    const member *self = argument;
    team *all = self->all;
    for (size_t task = 0; all->status == PN_OK && (task = all->next++) < all->count;) {
        pn_status status = all->task(all->context, self->number, task);
        if (status == PN_OK && self->number == 0 && all->phase) {
            status = pn_phase_report(all->phase, (double)task / (double)all->count);
        }
        if (status != PN_OK) {
            all->status = status;
        }
    }
    return NULL;
}

pn_status pn_run_tasks(pn_task task, void *context, size_t count, size_t workers,
                       const pn_phase *phase) {
    team all = {task, context, count, phase, 0, PN_OK};
    member members[PN_MOST_THREADS];
    members[0] = (member){.all = &all};
    size_t started = 1;
    /* A thread that cannot start leaves its share to the rest. */
    for (; started < workers && started < count; started++) {
        members[started] = (member){.all = &all, .number = started};
        if (pthread_create(&members[started].thread, NULL, take_tasks, &members[started]) != 0) {
            break;
        }
    }
    take_tasks(&members[0]);
    for (size_t index = 1; index < started; index++) {
        pthread_join(members[index].thread, NULL);
    }
    return all.status;
}
