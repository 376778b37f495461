/* One stretch of work in the library, between giving up the GIL and taking it back.
 *
 *     call work;
 *     call_begin(&work);
 *     if (call_lock(&work, &some_lock, TO_READ)) {
 *         call_enter_gate(&work);
 *         work.status = pn_something(..., &work.error);
 *     }
 *     if (!call_end(&work)) { an exception is set }
 *
 * Nobody waits for a lock while holding the GIL, so the two cannot deadlock. */
#ifndef PYTHON_CALL_H
#define PYTHON_CALL_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "fork.h"
#include "polynear.h"

typedef struct call {
    pn_status status;
    pn_error error;
    const char *item_name; /* what `error.item` counts */

    PyThreadState *thread;
    double last_look;    /* when signals were last handled */
    bool is_interrupted; /* a signal handler or other Python code has raised an exception */
    struct {
        object_lock *lock;
        rwlock_mode mode;
    } held[3]; /* an index's, its region's, and that of a region that it moves to */
    size_t held_count;
    bool is_inside_gate;
    struct call *outer; /* the call that a signal handler has interrupted for this one */
} call;

void call_begin(call *work);

/* False, with the status set, if the wait was interrupted. */
bool call_lock(call *work, object_lock *lock, rwlock_mode mode);

/* Holds up any fork until the call ends or runs Python. It comes after the locks. */
void call_enter_gate(call *work);

/* In a forked child: takes again the locks of the calls that this thread is in the middle of. */
void call_resume_in_child(void);

/* Releases the locks, and turns a bad status into an exception. */
bool call_end(call *work);

/* Takes the GIL in the middle of a call, and gives it up again. An exception that is left set
 * interrupts the call. The process may fork meanwhile, so nothing shared may be half changed. */
void call_enter_python(call *work);
void call_leave_python(call *work);

/* A pn_progress that runs Python's signal handlers now and then. `context` is the call. */
bool call_goes_on(void *context, double fraction);

/* Work that is half done whenever it reports its progress. */
typedef pn_status (*long_work)(void *context, pn_progress progress, void *progress_context);

/* Does it inside the gate on another thread, while this one runs the signal handlers. One that
 * forks then waits for the work's end. */
void call_aside(call *work, long_work do_work, void *context);

/* Does `count` rows from `first` on. On failure, `error->item` counts from `first`. */
typedef pn_status (*slice_work)(void *context, size_t first, size_t count, pn_error *error);

/* The most rows that call_in_slices puts in a slice. */
size_t longest_slice(unsigned threads);

/* Does all the rows in slices that are short enough for Ctrl-C to be heard, and a fork to pass. */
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
