/* One stretch of work in the library, between giving up the GIL and taking it back.
 *
 *     call work;
 *     call_begin(&work);
 *     if (call_lock(&work, &some_lock, TO_READ)) {
 *         work.status = pn_something(..., &work.error);
 *     }
 *     if (!call_end(&work)) { an exception is set }
 *
 * Nobody waits for a lock while holding the GIL, so the two cannot deadlock. */
#ifndef PYTHON_CALL_H
#define PYTHON_CALL_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "polynear.h"
#include "rwlock.h"

typedef struct {
    pn_status status;
    pn_error error;
    const char *item_name; /* what `error.item` counts */

    PyThreadState *thread;
    double last_look;    /* when signals were last handled */
    bool is_interrupted; /* a signal handler or other Python code has raised an exception */
    rwlock *held[2];     /* a region's, then an index's */
    size_t held_count;
} call;

void call_begin(call *work);

/* False, with the status set, if the wait was interrupted. */
bool call_lock(call *work, rwlock *lock, rwlock_mode mode);

/* Releases the locks, and turns a bad status into an exception. */
bool call_end(call *work);

/* Takes the GIL in the middle of a call, and gives it up again. An exception that is left set
 * interrupts the call. */
void call_enter_python(call *work);
void call_leave_python(call *work);

/* A pn_progress that runs Python's signal handlers now and then. `context` is the call. */
bool call_goes_on(void *context, double fraction);

/* Does `count` rows from `first` on. On failure, `error->item` counts from `first`. */
typedef pn_status (*slice_work)(void *context, size_t first, size_t count, pn_error *error);

/* The most rows that call_in_slices puts in a slice. */
size_t longest_slice(unsigned threads);

/* Does all the rows in slices that are short enough for Ctrl-C to be heard. */
void call_in_slices(call *work, slice_work do_slice, void *context, size_t rows, unsigned threads);

/* Makes the row of an error in a slice that starts at `first` count from the batch's start. */
static inline void renumber_row(pn_error *error, size_t first) {
    if (error->status != PN_OK && error->item != SIZE_MAX) {
        error->item += first;
    }
}

/* Fills `error` after a call on one point, which has none to fill. Returns `status`. */
pn_status blame_point(pn_error *error, pn_status status, size_t row, pn_point point);

#endif
