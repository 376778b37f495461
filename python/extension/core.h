/* polynear._core: the library's calls on flat buffers. _core.pyi lists them.
 *
 * The Python side converts arguments and shapes results. This side keeps threads apart: work on a
 * region takes its lock, and work on an index takes its own and then the region's. */
#ifndef PYTHON_CORE_H
#define PYTHON_CORE_H

#include "call.h"

typedef struct {
    pn_region *region;
    object_lock lock;
} region_handle;

typedef struct {
    pn_index *index;
    object_lock lock;
    region_handle *home;
    PyObject *home_capsule; /* keeps `home` alive */
    size_t home_number;     /* it moves only to regions with higher ones, under its lock */
    /* These change with the sites, under the lock, so that no interrupt can come between. */
    uint64_t next_id; /* above every id so far */
    size_t updates_done;
} index_handle;

/* Converters for "O&". */
int to_region(PyObject *capsule, void *handle);
int to_index(PyObject *capsule, void *handle);

/* Begins the call, takes the locks and enters the gate. call_end must follow even if that fails. */
bool begin_on_region(call *work, region_handle *handle);
bool begin_on_index(call *work, index_handle *handle, rwlock_mode mode);

/* A call that makes a region, unprepared. The second ends it, and puts the region in a capsule or
 * destroys it. */
pn_region_options begin_making_region(call *work, unsigned threads);
PyObject *end_making_region(call *work, pn_region *region);

/* `counts` holds an int64 for each ring. The caller frees `*rings`, also after a failure. */
pn_status split_rings(const Py_buffer *points, const Py_buffer *counts, pn_ring **rings,
                      size_t *ring_count);

static inline size_t count_of(const Py_buffer *view, size_t item_size) {
    return (size_t)view->len / item_size;
}

/* Sets an exception unless the buffer has exactly `count` items. */
static inline bool holds(const Py_buffer *view, size_t count, size_t item_size) {
    bool fits = count_of(view, item_size) == count;
    if (!fits) {
        PyErr_SetString(PyExc_ValueError, "the buffers differ in length");
    }
    return fits;
}

static inline PyObject *copy_out(const void *items, size_t count, size_t item_size) {
    return PyByteArray_FromStringAndSize(items, (Py_ssize_t)(count * item_size));
}

static inline PyObject *gap_as_tuple(pn_gap gap) {
    return Py_BuildValue("(dd)(dd)d", gap.from.x, gap.from.y, gap.to.x, gap.to.y, gap.width);
}

static inline PyObject *none_if(bool succeeded) { return succeeded ? Py_NewRef(Py_None) : NULL; }

extern PyMethodDef region_functions[], saved_functions[], index_functions[], nearest_functions[],
    cell_functions[], earth_functions[], shore_functions[];

#endif
