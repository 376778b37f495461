#include "call.h"

#include <stdatomic.h>
#include <time.h>

static const double seconds_between_looks = 0.1, seconds_per_slice = 0.05;

/* A slice on several threads has to be long enough to give each a share and repay starting it. */
enum { LONE_ROWS = 4096, LEAST_ROWS_PER_THREAD = 512, MOST_ROWS_PER_THREAD = 32768 };

/* A signal handler runs in the middle of a call, so it must not wait for that call to finish. Any
 * Python code that a call runs may start one. */
static _Thread_local unsigned nested_in_calls;
static _Thread_local call *innermost;

static double now(void) {
    struct timespec moment;
    clock_gettime(CLOCK_MONOTONIC, &moment);
    return (double)moment.tv_sec + 1e-9 * (double)moment.tv_nsec;
}

void call_begin(call *work) {
    *work = (call){.error.item = SIZE_MAX, .item_name = "row", .last_look = now()};
    work->outer = innermost;
    innermost = work;
    work->thread = PyEval_SaveThread();
}

void call_enter_gate(call *work) {
    gate_enter();
    work->is_inside_gate = true;
}

void call_enter_python(call *work) {
    if (work->is_inside_gate) {
        gate_leave();
    }
    PyEval_RestoreThread(work->thread);
    nested_in_calls++;
}

void call_leave_python(call *work) {
    nested_in_calls--;
    work->is_interrupted = PyErr_Occurred() != NULL;
    work->thread = PyEval_SaveThread();
    if (work->is_inside_gate) {
        gate_enter();
    }
}

bool call_goes_on(void *context, double fraction) {
    (void)fraction;
    call *work = context;
    if (!work->is_interrupted && nested_in_calls == 0 &&
        now() - work->last_look >= seconds_between_looks) {
        call_enter_python(work);
        (void)PyErr_CheckSignals();
        call_leave_python(work);
        work->last_look = now();
    }
    return !work->is_interrupted;
}

static bool keep_waiting(void *context) {
    return nested_in_calls == 0 && !gate_is_closed_by_this_thread() && call_goes_on(context, 0);
}

bool call_lock(call *work, object_lock *lock, rwlock_mode mode) {
    if (!rwlock_acquire(&lock->turns, mode, keep_waiting, work)) {
        work->status = PN_CANCELLED;
        return false;
    }
    work->held[work->held_count].lock = lock;
    work->held[work->held_count++].mode = mode;
    return true;
}

void call_resume_in_child(void) {
    for (const call *work = innermost; work; work = work->outer) {
        for (size_t i = 0; i < work->held_count; i++) {
            rwlock_acquire(&work->held[i].lock->turns, work->held[i].mode, NULL, NULL);
        }
    }
}

static PyObject *exception_for(pn_status status) {
    switch (status) {
    case PN_NO_MEMORY:
        return PyExc_MemoryError;
    case PN_ID_UNKNOWN:
        return PyExc_KeyError;
    case PN_TOO_LARGE:
        return PyExc_OverflowError;
    default:
        return PyExc_ValueError;
    }
}

bool call_end(call *work) {
    if (work->is_inside_gate) {
        gate_leave();
    }
    while (work->held_count > 0) {
        rwlock_release(&work->held[--work->held_count].lock->turns);
    }
    innermost = work->outer;
    PyEval_RestoreThread(work->thread);
    if (work->is_interrupted || work->status == PN_OK) {
        return !work->is_interrupted;
    }
    PyObject *kind = exception_for(work->status);
    if (work->status == PN_CANCELLED) {
        PyErr_SetString(PyExc_RuntimeError,
                        "a signal handler cannot wait for a region or an index that is in use");
    } else if (work->error.status != work->status) {
        PyErr_SetString(kind, pn_status_message(work->status));
    } else if (work->error.item == SIZE_MAX || !work->item_name) {
        PyErr_SetString(kind, work->error.message);
    } else {
        PyErr_Format(kind, "%s %zu: %s", work->item_name, work->error.item, work->error.message);
    }
    return false;
}

typedef struct {
    call *work;
    long_work do_work;
    void *context;
    rwlock running; /* held for writing until the work is done */
    atomic_bool is_cancelled;
    pn_status status;
} errand;

static bool errand_goes_on(void *context, double Py_UNUSED(fraction)) {
    return !((const errand *)context)->is_cancelled;
}

static void *run_errand(void *context) {
    errand *job = context;
    job->status = job->do_work(job->context, errand_goes_on, job);
    rwlock_release(&job->running); /* first, so that a child finds it done */
    gate_leave();
    return NULL;
}

static bool watch_errand(void *context) {
    errand *job = context;
    job->is_cancelled = !call_goes_on(job->work, 0);
    return true;
}

void call_aside(call *work, long_work do_work, void *context) {
    errand job = {.work = work, .do_work = do_work, .context = context};
    if (!rwlock_init(&job.running)) {
        work->status = PN_NO_MEMORY;
        return;
    }
    rwlock_acquire(&job.running, TO_WRITE, NULL, NULL);
    gate_enter();
    pthread_t helper;
    if (!gate_is_closed_by_this_thread() && pthread_create(&helper, NULL, run_errand, &job) == 0) {
        pthread_detach(helper); /* a child could not join it */
    } else {
        run_errand(&job);
    }
    rwlock_acquire(&job.running, TO_WRITE, watch_errand, &job);
    rwlock_free(&job.running);
    work->status = job.status;
}

size_t longest_slice(unsigned threads) {
    return threads > 1 ? (size_t)threads * MOST_ROWS_PER_THREAD : LONE_ROWS;
}

void call_in_slices(call *work, slice_work do_slice, void *context, size_t rows, unsigned threads) {
    size_t shortest = threads > 1 ? (size_t)threads * LEAST_ROWS_PER_THREAD : 1;
    size_t length = shortest;
    for (size_t first = 0; first < rows && work->status == PN_OK;) {
        double start = now();
        size_t count = Py_MIN(length, rows - first);
        work->status = do_slice(context, first, count, &work->error);
        renumber_row(&work->error, first);
        first += count;
        length = now() - start < seconds_per_slice ? Py_MIN(2 * length, longest_slice(threads))
                                                   : Py_MAX(length / 2, shortest);
        if (!call_goes_on(work, 0)) {
            work->status = PN_CANCELLED;
        }
    }
}

pn_status blame_point(pn_error *error, pn_status status, size_t row, pn_point point) {
    if (status == PN_OUTSIDE || status == PN_BAD_COORDINATE) {
        *error = (pn_error){.status = status, .item = row, .where = point};
        (void)snprintf(error->message, sizeof error->message, "%s: (%.15g, %.15g)",
                       pn_status_message(status), point.x, point.y);
    }
    return status;
}
