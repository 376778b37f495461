#include "fork.h"

#include <stddef.h>

static rwlock gate = {.mutex = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
static object_lock all_locks = {.previous = &all_locks, .next = &all_locks};

/* Other packages' hooks run while the gate is closed, and may call the library. */
static _Thread_local bool has_closed_gate;

bool object_lock_init(object_lock *self) {
    if (!rwlock_init(&self->turns)) {
        return false;
    }
    self->previous = &all_locks;
    self->next = all_locks.next;
    self->previous->next = self->next->previous = self;
    return true;
}

void object_lock_free(object_lock *self) {
    self->previous->next = self->next;
    self->next->previous = self->previous;
    rwlock_free(&self->turns);
}

void gate_enter(void) {
    if (!has_closed_gate) {
        rwlock_acquire(&gate, TO_READ, NULL, NULL);
    }
}

void gate_leave(void) {
    if (!has_closed_gate) {
        rwlock_release(&gate);
    }
}

bool gate_is_closed_by_this_thread(void) { return has_closed_gate; }

void gate_close(void) {
    if (!has_closed_gate) {
        rwlock_acquire(&gate, TO_WRITE, NULL, NULL);
        has_closed_gate = true;
    }
}

void gate_open(void) {
    if (has_closed_gate) {
        has_closed_gate = false;
        rwlock_release(&gate);
    }
}

void forget_other_threads(void) {
    has_closed_gate = false;
    rwlock_reset(&gate);
    for (object_lock *lock = all_locks.next; lock != &all_locks; lock = lock->next) {
        rwlock_reset(&lock->turns);
    }
}
