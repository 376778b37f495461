/* The cells of an index's sites in a capsule, which needs only the region afterwards. */
#include "core.h"

static const char capsule_name[] = "polynear.Cells";

typedef struct {
    pn_cells *cells;
    region_handle *home;
    PyObject *home_capsule; /* keeps `home` alive */
} cells_handle;

static int to_cells(PyObject *capsule, void *handle) {
    return (*(cells_handle **)handle = PyCapsule_GetPointer(capsule, capsule_name)) != NULL;
}

static void destroy(cells_handle *handle) {
    pn_cells_destroy(handle->cells);
    Py_XDECREF(handle->home_capsule);
    free(handle);
}

static void destroy_capsule(PyObject *capsule) {
    destroy(PyCapsule_GetPointer(capsule, capsule_name));
}

static PyObject *create_cells(PyObject *Py_UNUSED(module), PyObject *arguments) {
    index_handle *index;
    double max_distance;
    if (!PyArg_ParseTuple(arguments, "O&d", to_index, &index, &max_distance)) {
        return NULL;
    }
    cells_handle *handle = calloc(1, sizeof *handle);
    if (!handle) {
        return PyErr_NoMemory();
    }
    int64_t *ids = NULL;
    size_t count = 0;
    call work;
    if (begin_on_index(&work, index, TO_READ)) {
        /* The index may move to another region as soon as the lock is gone. */
        call_enter_python(&work);
        handle->home = index->home;
        handle->home_capsule = Py_NewRef(index->home_capsule);
        call_leave_python(&work);
        count = pn_index_count(index->index);
        ids = calloc(count + 1, sizeof *ids);
        pn_point *sites = calloc(count + 1, sizeof *sites);
        work.status = ids && sites ? pn_index_list(index->index, ids, sites) : PN_NO_MEMORY;
        free(sites);
        if (work.status == PN_OK) {
            work.status =
                pn_cells_create(index->index, max_distance, call_goes_on, &work, &handle->cells);
        }
    }
    PyObject *capsule =
        call_end(&work) ? PyCapsule_New(handle, capsule_name, destroy_capsule) : NULL;
    PyObject *result = NULL;
    if (capsule) {
        result = Py_BuildValue("NN", capsule, copy_out(ids, count, sizeof *ids));
    } else {
        destroy(handle);
    }
    free(ids);
    return result;
}

static PyObject *cells_tolerance(PyObject *Py_UNUSED(module), PyObject *arguments) {
    region_handle *handle;
    double max_distance;
    if (!PyArg_ParseTuple(arguments, "O&d", to_region, &handle, &max_distance)) {
        return NULL;
    }
    call work;
    double tolerance =
        begin_on_region(&work, handle) ? pn_cells_tolerance(handle->region, max_distance) : 0;
    return call_end(&work) ? PyFloat_FromDouble(tolerance) : NULL;
}

/* ---- Polygons ---- */

typedef struct {
    call work;
    PyObject *taken;
} drawing;

static PyObject *rings_as_list(const pn_polygon *polygon) {
    PyObject *list = PyList_New((Py_ssize_t)polygon->ring_count);
    for (size_t i = 0; list && i < polygon->ring_count; i++) {
        pn_ring ring = polygon->rings[i];
        PyObject *points = copy_out(ring.points, ring.count, sizeof *ring.points);
        if (!points) {
            Py_DECREF(list);
            return NULL;
        }
        PyList_SET_ITEM(list, (Py_ssize_t)i, points);
    }
    return list;
}

static bool take_cell(void *context, const pn_cell *cell) {
    drawing *job = context;
    call_enter_python(&job->work);
    for (size_t i = 0; cell->has_site && i < cell->polygon_count && !PyErr_Occurred(); i++) {
        PyObject *item = Py_BuildValue("LnN", (long long)cell->id, (Py_ssize_t)cell->band,
                                       rings_as_list(&cell->polygons[i]));
        if (item) {
            (void)PyList_Append(job->taken, item);
            Py_DECREF(item);
        }
    }
    call_leave_python(&job->work);
    return call_goes_on(&job->work, 1);
}

static bool drawing_goes_on(void *context, double fraction) {
    return call_goes_on(&((drawing *)context)->work, fraction);
}

static PyObject *draw_cells(PyObject *Py_UNUSED(module), PyObject *arguments) {
    cells_handle *handle;
    drawing job;
    Py_buffer levels;
    pn_cells_options options = {
        .size = sizeof options, .progress = drawing_goes_on, .take = take_cell, .context = &job};
    if (!PyArg_ParseTuple(arguments, "O&dy*O!", to_cells, &handle, &options.tolerance, &levels,
                          &PyList_Type, &job.taken)) {
        return NULL;
    }
    options.levels = levels.buf;
    options.level_count = count_of(&levels, sizeof(double));
    if (begin_on_region(&job.work, handle->home)) {
        job.work.item_name = NULL;
        job.work.status = pn_cells_draw(handle->cells, &options, &job.work.error);
    }
    bool succeeded = call_end(&job.work);
    PyBuffer_Release(&levels);
    return none_if(succeeded);
}

/* ---- Pixels ---- */

static PyObject *sample_cells(PyObject *Py_UNUSED(module), PyObject *arguments) {
    cells_handle *handle;
    Py_buffer points, nearest;
    unsigned threads;
    if (!PyArg_ParseTuple(arguments, "O&y*Iw*", to_cells, &handle, &points, &threads, &nearest)) {
        return NULL;
    }
    size_t count = count_of(&points, sizeof(pn_point));
    bool succeeded = holds(&nearest, count, sizeof(pn_neighbor));
    if (succeeded) {
        call work;
        if (begin_on_region(&work, handle->home)) {
            work.status = pn_cells_sample(handle->cells, points.buf, count, threads, nearest.buf);
        }
        succeeded = call_end(&work);
    }
    PyBuffer_Release(&points);
    PyBuffer_Release(&nearest);
    return none_if(succeeded);
}

PyMethodDef cell_functions[] = {
    {"create_cells", create_cells, METH_VARARGS, NULL},
    {"cells_tolerance", cells_tolerance, METH_VARARGS, NULL},
    {"draw_cells", draw_cells, METH_VARARGS, NULL},
    {"sample_cells", sample_cells, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
