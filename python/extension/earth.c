/* The calls on the Earth that need no region: straight lines, and rings on their way there. */
#include "core.h"

/* ---- Straight lines: one result for each pair ---- */

static void measure_leg(pn_point from, pn_point to, void *length) {
    *(double *)length = pn_straight_length(PN_EARTH, from, to);
}

static void halve_leg(pn_point from, pn_point to, void *middle) {
    *(pn_point *)middle = pn_straight_point(PN_EARTH, from, to, 0.5);
}

static PyObject *for_each_leg(PyObject *arguments, void (*answer)(pn_point, pn_point, void *),
                              size_t result_size) {
    Py_buffer from, to, results;
    if (!PyArg_ParseTuple(arguments, "y*y*w*", &from, &to, &results)) {
        return NULL;
    }
    size_t count = count_of(&from, sizeof(pn_point));
    bool succeeded = holds(&to, count, sizeof(pn_point)) && holds(&results, count, result_size);
    if (succeeded) {
        call work;
        call_begin(&work);
        for (size_t row = 0; row < count; row++) {
            answer(((const pn_point *)from.buf)[row], ((const pn_point *)to.buf)[row],
                   (char *)results.buf + row * result_size);
        }
        succeeded = call_end(&work);
    }
    PyBuffer_Release(&from);
    PyBuffer_Release(&to);
    PyBuffer_Release(&results);
    return none_if(succeeded);
}

static PyObject *leg_lengths(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return for_each_leg(arguments, measure_leg, sizeof(double));
}

static PyObject *leg_middles(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return for_each_leg(arguments, halve_leg, sizeof(pn_point));
}

/* ---- Rings, with a projection that is a Python function ---- */

typedef struct {
    call work;
    Py_buffer points, counts;
    pn_ring *rings;
    size_t ring_count;
    PyObject *unproject; /* from a bytearray of points to a buffer of as many, or None */
    PyObject *taken;     /* a list */
} passage;

static bool unproject_in_python(void *context, pn_point *points, size_t count) {
    passage *way = context;
    call_enter_python(&way->work);
    PyObject *given = copy_out(points, count, sizeof *points);
    PyObject *result = given ? PyObject_CallOneArg(way->unproject, given) : NULL;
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

static bool take_ring(void *context, pn_ring ring, size_t source) {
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

/* Unless it fails, end_passage must follow. */
static bool begin_passage(passage *way, PyObject *arguments) {
    if (!PyArg_ParseTuple(arguments, "y*y*O", &way->points, &way->counts, &way->unproject)) {
        return false;
    }
    call_begin(&way->work);
    way->work.item_name = NULL; /* the library's message names the place */
    way->work.status = split_rings(&way->points, &way->counts, &way->rings, &way->ring_count);
    return true;
}

static bool end_passage(passage *way) {
    bool succeeded = call_end(&way->work);
    free(way->rings);
    PyBuffer_Release(&way->points);
    PyBuffer_Release(&way->counts);
    return succeeded;
}

static PyObject *projection_error(PyObject *Py_UNUSED(module), PyObject *arguments) {
    passage way = {0};
    double length_error = 0;
    if (!begin_passage(&way, arguments)) {
        return NULL;
    }
    if (way.work.status == PN_OK) {
        way.work.status = pn_projection_error(way.rings, way.ring_count, unproject_in_python, &way,
                                              &length_error, &way.work.error);
    }
    return end_passage(&way) ? PyFloat_FromDouble(length_error) : NULL;
}

static PyObject *rings_to_earth(PyObject *Py_UNUSED(module), PyObject *arguments) {
    passage way = {.taken = PyList_New(0)};
    if (!way.taken || !begin_passage(&way, arguments)) {
        Py_XDECREF(way.taken);
        return NULL;
    }
    if (way.work.status == PN_OK) {
        way.work.status = pn_rings_to_earth(way.rings, way.ring_count,
                                            way.unproject == Py_None ? NULL : unproject_in_python,
                                            take_ring, &way, &way.work.error);
    }
    if (!end_passage(&way)) {
        Py_CLEAR(way.taken);
    }
    return way.taken;
}

PyMethodDef earth_functions[] = {
    {"leg_lengths", leg_lengths, METH_VARARGS, NULL},
    {"leg_middles", leg_middles, METH_VARARGS, NULL},
    {"projection_error", projection_error, METH_VARARGS, NULL},
    {"rings_to_earth", rings_to_earth, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
