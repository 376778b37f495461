/* A readers-writer lock whose waits can be given up, so that Ctrl-C ends them.
 *
 * Readers and writers take turns, so neither starves: a waiting writer holds new readers back, and
 * a writer that leaves lets in every reader that waited. */
#ifndef PYTHON_RWLOCK_H
#define PYTHON_RWLOCK_H

#include <pthread.h>
#include <stdbool.h>

typedef struct {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    unsigned readers, waiting_readers, waiting_writers;
    unsigned writes; /* how many writers have left */
    unsigned resets;
    bool writing;
} rwlock;

typedef enum { TO_READ, TO_WRITE } rwlock_mode;

/* Asked before each short wait, with the mutex released. False gives up. */
typedef bool (*rwlock_keep_waiting)(void *context);

bool rwlock_init(rwlock *self);
void rwlock_free(rwlock *self);

/* Makes it free in a forked child, whatever state the parent's threads left it in. A wait of the
 * thread that forked, from its `keep_waiting`, starts over. */
void rwlock_reset(rwlock *self);

/* False if `keep_waiting`, which may be NULL, gave up. */
bool rwlock_acquire(rwlock *self, rwlock_mode mode, rwlock_keep_waiting keep_waiting,
                    void *context);
void rwlock_release(rwlock *self);

#endif
