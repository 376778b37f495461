/* Saving a region to a Python file object, and loading one. The file's own exceptions, such as a
 * full disk's, reach the caller as they are. */
#include "core.h"

/* Python gets copies, since it could keep a view of the library's memory for too long. */
enum { MOST_BYTES_AT_ONCE = 1 << 20 };

typedef struct {
    call work;
    PyObject *file; /* buffered, so that a write takes everything */
} transfer;

static bool write_bytes(void *context, const void *bytes, size_t count) {
    transfer *to = context;
    for (size_t done = 0; done < count && call_goes_on(&to->work, 0); done += MOST_BYTES_AT_ONCE) {
        Py_ssize_t length = (Py_ssize_t)Py_MIN(count - done, MOST_BYTES_AT_ONCE);
        call_enter_python(&to->work);
        Py_XDECREF(
            PyObject_CallMethod(to->file, "write", "y#", (const char *)bytes + done, length));
        call_leave_python(&to->work);
    }
    return !to->work.is_interrupted;
}

static size_t read_bytes(void *context, void *bytes, size_t count) {
    transfer *from = context;
    if (!call_goes_on(&from->work, 0)) {
        return SIZE_MAX;
    }
    Py_ssize_t wanted = (Py_ssize_t)Py_MIN(count, MOST_BYTES_AT_ONCE), length = -1;
    char *got = NULL;
    call_enter_python(&from->work);
    PyObject *piece = PyObject_CallMethod(from->file, "read", "n", wanted);
    bool has_read = piece && PyBytes_AsStringAndSize(piece, &got, &length) == 0 && length <= wanted;
    if (has_read) {
        memcpy(bytes, got, (size_t)length);
    }
    Py_XDECREF(piece);
    call_leave_python(&from->work);
    return has_read ? (size_t)length : SIZE_MAX;
}

/* A region that was loaded keeps the notes of its file, some of which may be another program's. */
static pn_status write_region(transfer *to, const pn_region *region, const Py_buffer *points,
                              const Py_buffer *counts, pn_region_source source) {
    pn_region_source loaded = {.size = sizeof loaded};
    pn_ring *rings = NULL;
    pn_status status = pn_region_get_source(region, &loaded);
    source.notes = loaded.notes ? loaded.notes : source.notes;
    status = status == PN_OK ? split_rings(points, counts, &rings, &source.ring_count) : status;
    if (status == PN_OK) {
        source.rings = rings;
        status = pn_region_save(region, &source, write_bytes, to, &to->work.error);
    }
    free(rings);
    return status;
}

static PyObject *save(PyObject *Py_UNUSED(module), PyObject *arguments) {
    region_handle *handle;
    Py_buffer points, counts;
    pn_region_source texts = {.size = sizeof texts};
    transfer to;
    if (!PyArg_ParseTuple(arguments, "O&y*y*zzO", to_region, &handle, &points, &counts, &texts.crs,
                          &texts.notes, &to.file)) {
        return NULL;
    }
    if (begin_on_region(&to.work, handle)) {
        to.work.status = write_region(&to, handle->region, &points, &counts, texts);
    }
    bool succeeded = call_end(&to.work);
    PyBuffer_Release(&points);
    PyBuffer_Release(&counts);
    return none_if(succeeded);
}

static PyObject *load(PyObject *Py_UNUSED(module), PyObject *arguments) {
    transfer from;
    unsigned threads;
    if (!PyArg_ParseTuple(arguments, "OI", &from.file, &threads)) {
        return NULL;
    }
    pn_region_options options = begin_making_region(&from.work, threads);
    pn_region *region = NULL;
    from.work.status = pn_region_load(read_bytes, &from, &options, &region, &from.work.error);
    return end_making_region(&from.work, region);
}

/* No other thread has the region yet, so this needs no lock. */
static PyObject *read_source(PyObject *Py_UNUSED(module), PyObject *capsule) {
    region_handle *handle;
    if (!to_region(capsule, &handle)) {
        return NULL;
    }
    pn_region_source source = {.size = sizeof source};
    pn_region_get_source(handle->region, &source);
    PyObject *rings = PyList_New((Py_ssize_t)source.ring_count);
    for (size_t i = 0; rings && i < source.ring_count; i++) {
        PyObject *ring = copy_out(source.rings[i].points, source.rings[i].count, sizeof(pn_point));
        if (!ring || PyList_SetItem(rings, (Py_ssize_t)i, ring) != 0) {
            Py_CLEAR(rings);
        }
    }
    pn_region_stats stats = {.size = sizeof stats};
    pn_region_get_stats(handle->region, &stats);
    return rings ? Py_BuildValue("NOyyy", rings, stats.surface == PN_EARTH ? Py_True : Py_False,
                                 source.crs, source.plane_crs, source.notes)
                 : NULL;
}

PyMethodDef saved_functions[] = {
    {"save", save, METH_VARARGS, NULL},
    {"load", load, METH_VARARGS, NULL},
    {"read_source", read_source, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};
