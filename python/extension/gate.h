/* A lock for many readers or one writer, whose waits can be given up.
 *
 * Readers and writers take turns, so neither starves: a waiting writer holds new readers back, and
 * a writer that leaves lets in every reader that waited. */
#ifndef PYTHON_GATE_H
#define PYTHON_GATE_H

#include <pthread.h>
#include <stdbool.h>

typedef struct {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    unsigned readers, waiting_readers, waiting_writers;
    unsigned writes; /* how many writers have left */
    bool writing;
} gate;

typedef enum { TO_READ, TO_WRITE } gate_purpose;

/* Asked before each short wait, with the mutex released. False gives up. */
typedef bool (*gate_patience)(void *context);

bool gate_init(gate *self);
void gate_free(gate *self);

/* False if `keep_waiting` gave up. */
bool gate_enter(gate *self, gate_purpose purpose, gate_patience keep_waiting, void *context);
void gate_leave(gate *self);

#endif
