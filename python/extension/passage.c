#include "passage.h"

static bool convert(passage *way, PyObject *function, pn_point *points, size_t count) {
    call_enter_python(&way->work);
    PyObject *given = copy_out(points, count, sizeof *points);
    PyObject *result = given ? PyObject_CallOneArg(function, given) : NULL;
    Py_buffer places;
    if (result && PyObject_GetBuffer(result, &places, PyBUF_SIMPLE) == 0) {
        if (holds(&places, count, sizeof *points) && count > 0) {
            memcpy(points, places.buf, count * sizeof *points);
        }
        PyBuffer_Release(&places);
    }
    Py_XDECREF(given);
    Py_XDECREF(result);
    call_leave_python(&way->work);
    return !way->work.is_interrupted;
}

bool unproject_in_python(void *context, pn_point *points, size_t count) {
    passage *way = context;
    return convert(way, way->unproject, points, count);
}

bool project_in_python(void *context, pn_point *points, size_t count) {
    passage *way = context;
    return convert(way, way->project, points, count);
}

bool take_ring(void *context, pn_ring ring, size_t source) {
    passage *way = context;
    call_enter_python(&way->work);
    PyObject *pair = Py_BuildValue("Nn", copy_out(ring.points, ring.count, sizeof(pn_point)),
                                   source == SIZE_MAX ? -1 : (Py_ssize_t)source);
    if (pair) {
        (void)PyList_Append(way->taken, pair);
        Py_DECREF(pair);
    }
    call_leave_python(&way->work);
    return !way->work.is_interrupted;
}

bool begin_passage(passage *way) {
    call_begin(&way->work);
    way->work.item_name = NULL; /* the library's message names the place */
    way->work.status = split_rings(&way->points, &way->counts, &way->rings, &way->ring_count);
    return way->work.status == PN_OK;
}

bool end_passage(passage *way) {
    bool succeeded = call_end(&way->work);
    free(way->rings);
    PyBuffer_Release(&way->points);
    PyBuffer_Release(&way->counts);
    return succeeded;
}
