/* What lets a process fork while other threads are in the library.
 *
 * The child has none of those threads, so it must find no region or index half changed, and no lock
 * held. Queries change them too, as they build what they need. So all such work happens inside a
 * gate, which a fork closes. Whoever is inside neither waits for a lock nor runs Python, and so is
 * sure to come out. */
#ifndef PYTHON_FORK_H
#define PYTHON_FORK_H

#include "rwlock.h"

/* The lock of a region or an index. Both calls need the GIL, which guards the list of them all. */
typedef struct object_lock {
    rwlock turns;
    struct object_lock *previous, *next;
} object_lock;

bool object_lock_init(object_lock *self);
void object_lock_free(object_lock *self);

/* Without the GIL. Another thread may leave than the one that entered. */
void gate_enter(void);
void gate_leave(void);

/* Before a fork, without the GIL: waits until no one is inside. */
void gate_close(void);

/* Such a thread must wait for no other, since that may be waiting at the gate. */
bool gate_is_closed_by_this_thread(void);

/* After it, in the parent. */
void gate_open(void);

/* After it, in the child: opens the gate, and makes every lock free. */
void forget_other_threads(void);

#endif
