/* An index in a capsule: its life, its updates and its sites. */
#include "core.h"

static const char capsule_name[] = "polynear.Index";

int to_index(PyObject *capsule, void *handle) {
    return (*(index_handle **)handle = PyCapsule_GetPointer(capsule, capsule_name)) != NULL;
}

bool begin_on_index(call *work, index_handle *handle, rwlock_mode mode) {
    call_begin(work);
    if (!call_lock(work, &handle->lock, mode) || !call_lock(work, &handle->home->lock, TO_READ)) {
        return false;
    }
    call_enter_gate(work);
    return true;
}

static void destroy(index_handle *handle) {
    pn_index_destroy(handle->index);
    object_lock_free(&handle->lock);
    Py_DECREF(handle->home_capsule);
    free(handle);
}

static void destroy_capsule(PyObject *capsule) {
    destroy(PyCapsule_GetPointer(capsule, capsule_name));
}

/* ---- Updates arrive as three columns ---- */

typedef struct {
    Py_buffer kinds, ids, points;
} columns;

/* Returns a copy, which no other thread can change while the library checks and applies it, or
 * NULL with an exception. Releases the columns either way. */
static pn_update *take_updates(columns *given, size_t *count) {
    *count = count_of(&given->kinds, sizeof(uint8_t));
    pn_update *updates = NULL;
    if (holds(&given->ids, *count, sizeof(int64_t)) &&
        holds(&given->points, *count, sizeof(pn_point))) {
        updates = calloc(*count + 1, sizeof *updates);
        if (!updates) {
            PyErr_NoMemory();
        }
    }
    for (size_t row = 0; updates && row < *count; row++) {
        updates[row] = (pn_update){(pn_update_kind)((const uint8_t *)given->kinds.buf)[row],
                                   ((const int64_t *)given->ids.buf)[row],
                                   ((const pn_point *)given->points.buf)[row]};
    }
    PyBuffer_Release(&given->kinds);
    PyBuffer_Release(&given->ids);
    PyBuffer_Release(&given->points);
    return updates;
}

static PyObject *new_index(PyObject *home_capsule, size_t home_number,
                           const pn_index_options *options, uint64_t next_id) {
    region_handle *home;
    if (!to_region(home_capsule, &home)) {
        return NULL;
    }
    index_handle *handle = calloc(1, sizeof *handle);
    if (!handle || !object_lock_init(&handle->lock)) {
        free(handle);
        return PyErr_NoMemory();
    }
    handle->home = home;
    handle->home_capsule = Py_NewRef(home_capsule);
    handle->home_number = home_number;
    handle->next_id = next_id;
    call work;
    if (begin_on_region(&work, home)) {
        work.status = pn_index_create(home->region, options, &handle->index);
    }
    PyObject *capsule =
        call_end(&work) ? PyCapsule_New(handle, capsule_name, destroy_capsule) : NULL;
    if (!capsule) {
        destroy(handle);
    }
    return capsule;
}

static PyObject *create_index(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *home_capsule;
    Py_ssize_t home_number;
    int engine;
    unsigned long long next_id;
    columns given;
    if (!PyArg_ParseTuple(arguments, "OniKy*y*y*", &home_capsule, &home_number, &engine, &next_id,
                          &given.kinds, &given.ids, &given.points)) {
        return NULL;
    }
    pn_index_options options = pn_index_defaults();
    pn_update *schedule = take_updates(&given, &options.schedule_count);
    options.engine = (pn_engine)engine;
    options.schedule = options.schedule_count > 0 ? schedule : NULL;
    PyObject *capsule =
        schedule ? new_index(home_capsule, (size_t)home_number, &options, next_id) : NULL;
    free(schedule);
    return capsule;
}

static pn_status apply(index_handle *handle, pn_update *updates, size_t count, bool is_numbering,
                       pn_error *error) {
    if (is_numbering && handle->next_id + count > (uint64_t)INT64_MAX + 1) {
        *error = (pn_error){.status = PN_TOO_LARGE,
                            .item = SIZE_MAX,
                            .message = "no ids are left above the largest so far; pass `ids`"};
        return PN_TOO_LARGE;
    }
    uint64_t next_id = handle->next_id;
    for (size_t row = 0; row < count; row++) {
        if (is_numbering) {
            updates[row].id = (int64_t)next_id;
        }
        if (updates[row].id >= 0 && (uint64_t)updates[row].id >= next_id) {
            next_id = (uint64_t)updates[row].id + 1;
        }
    }
    pn_status status = pn_index_update(handle->index, updates, count, error);
    if (status == PN_OK) {
        handle->next_id = next_id;
        handle->updates_done += count;
    }
    return status;
}

static PyObject *update(PyObject *Py_UNUSED(module), PyObject *arguments) {
    index_handle *handle;
    int is_numbering;
    columns given;
    Py_ssize_t first_row = 0;
    if (!PyArg_ParseTuple(arguments, "O&py*y*y*|n", to_index, &handle, &is_numbering, &given.kinds,
                          &given.ids, &given.points, &first_row)) {
        return NULL;
    }
    size_t count;
    pn_update *updates = take_updates(&given, &count);
    if (!updates) {
        return NULL;
    }
    call work;
    if (begin_on_index(&work, handle, TO_WRITE)) {
        work.status = apply(handle, updates, count, is_numbering, &work.error);
        renumber_row(&work.error, (size_t)first_row);
    }
    int64_t first_id = updates[0].id;
    free(updates);
    return call_end(&work) ? PyLong_FromLongLong(first_id) : NULL;
}

static PyObject *length_error(PyObject *Py_UNUSED(module), PyObject *capsule) {
    index_handle *handle;
    if (!to_index(capsule, &handle)) {
        return NULL;
    }
    pn_index_stats stats = {.size = sizeof stats};
    call work;
    if (begin_on_index(&work, handle, TO_READ)) {
        work.status = pn_index_get_stats(handle->index, &stats);
    }
    return call_end(&work) ? PyFloat_FromDouble(stats.length_error) : NULL;
}

/* ---- The sites ---- */

static PyObject *count_sites(PyObject *Py_UNUSED(module), PyObject *capsule) {
    index_handle *handle;
    if (!to_index(capsule, &handle)) {
        return NULL;
    }
    call work;
    size_t count = begin_on_index(&work, handle, TO_READ) ? pn_index_count(handle->index) : 0;
    return call_end(&work) ? PyLong_FromSize_t(count) : NULL;
}

static PyObject *has_site(PyObject *Py_UNUSED(module), PyObject *arguments) {
    index_handle *handle;
    long long id;
    if (!PyArg_ParseTuple(arguments, "O&L", to_index, &handle, &id)) {
        return NULL;
    }
    call work;
    bool found = begin_on_index(&work, handle, TO_READ) && pn_index_find(handle->index, id, NULL);
    return call_end(&work) ? PyBool_FromLong(found) : NULL;
}

static PyObject *snapshot(PyObject *Py_UNUSED(module), PyObject *capsule) {
    index_handle *handle;
    if (!to_index(capsule, &handle)) {
        return NULL;
    }
    int64_t *ids = NULL;
    pn_point *sites = NULL;
    size_t count = 0, updates_done = 0;
    unsigned long long next_id = 0;
    call work;
    if (begin_on_index(&work, handle, TO_READ)) {
        count = pn_index_count(handle->index);
        next_id = handle->next_id;
        updates_done = handle->updates_done;
        ids = calloc(count + 1, sizeof *ids);
        sites = calloc(count + 1, sizeof *sites);
        work.status = ids && sites ? pn_index_list(handle->index, ids, sites) : PN_NO_MEMORY;
    }
    PyObject *result = NULL;
    if (call_end(&work)) {
        result =
            Py_BuildValue("y#y#Kn", sites, (Py_ssize_t)(count * sizeof *sites), ids,
                          (Py_ssize_t)(count * sizeof *ids), next_id, (Py_ssize_t)updates_done);
    }
    free(ids);
    free(sites);
    return result;
}

/* ---- Moving to a wider region ---- */

/* The caller destroys `*copy`, also after a failure. */
static pn_status copy_index(const pn_index *index, const pn_region *region, pn_engine engine,
                            pn_index **copy) {
    size_t count = pn_index_count(index);
    int64_t *ids = calloc(count + 1, sizeof *ids);
    pn_point *sites = calloc(count + 1, sizeof *sites);
    pn_update *updates = calloc(count + 1, sizeof *updates);
    pn_status status = ids && sites && updates ? pn_index_list(index, ids, sites) : PN_NO_MEMORY;
    for (size_t row = 0; status == PN_OK && row < count; row++) {
        updates[row] = (pn_update){.kind = PN_INSERT, .id = ids[row]};
        /* A shore that was converted is followed a little differently in each region. */
        status = pn_region_snap(region, sites[row], &updates[row].site);
    }
    pn_index_options options = pn_index_defaults();
    options.engine = engine;
    status = status == PN_OK ? pn_index_create(region, &options, copy) : status;
    status = status == PN_OK ? pn_index_update(*copy, updates, count, NULL) : status;
    free(ids);
    free(sites);
    free(updates);
    return status;
}

static PyObject *move_index(PyObject *Py_UNUSED(module), PyObject *arguments) {
    index_handle *handle;
    PyObject *capsule;
    region_handle *home;
    Py_ssize_t number;
    int engine;
    if (!PyArg_ParseTuple(arguments, "O&Oni", to_index, &handle, &capsule, &number, &engine) ||
        !to_region(capsule, &home)) {
        return NULL;
    }
    /* Whichever index and region are left over at the end are let go. */
    pn_index *spare = NULL;
    PyObject *spare_capsule = Py_NewRef(capsule);
    call work;
    call_begin(&work);
    if (call_lock(&work, &handle->lock, TO_WRITE) && (size_t)number > handle->home_number &&
        call_lock(&work, &handle->home->lock, TO_READ) && call_lock(&work, &home->lock, TO_READ)) {
        call_enter_gate(&work);
        pn_index *copy = NULL;
        work.status = copy_index(handle->index, home->region, (pn_engine)engine, &copy);
        spare = work.status == PN_OK ? handle->index : copy;
        if (work.status == PN_OK) {
            spare_capsule = handle->home_capsule;
            handle->index = copy;
            handle->home = home;
            handle->home_capsule = capsule;
            handle->home_number = (size_t)number;
        }
    }
    pn_index_destroy(spare);
    bool succeeded = call_end(&work);
    Py_DECREF(spare_capsule);
    return none_if(succeeded);
}

PyMethodDef index_functions[] = {
    {"create_index", create_index, METH_VARARGS, NULL},
    {"update", update, METH_VARARGS, NULL},
    {"move_index", move_index, METH_VARARGS, NULL},
    {"length_error", length_error, METH_O, NULL},
    {"count_sites", count_sites, METH_O, NULL},
    {"has_site", has_site, METH_VARARGS, NULL},
    {"snapshot", snapshot, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};
