/* The calls on the Earth that need no region: straight lines, and rings on their way there. */
#include "passage.h"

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

/* ---- Rings ---- */

static PyObject *projection_error(PyObject *Py_UNUSED(module), PyObject *arguments) {
    passage way = {0};
    if (!PyArg_ParseTuple(arguments, "y*y*O", &way.points, &way.counts, &way.unproject)) {
        return NULL;
    }
    double length_error = 0;
    if (begin_passage(&way)) {
        way.work.status = pn_projection_error(way.rings, way.ring_count, unproject_in_python, &way,
                                              &length_error, &way.work.error);
    }
    return end_passage(&way) ? PyFloat_FromDouble(length_error) : NULL;
}

static PyObject *rings_to_earth(PyObject *Py_UNUSED(module), PyObject *arguments) {
    passage way = {0};
    if (!PyArg_ParseTuple(arguments, "y*y*OO!", &way.points, &way.counts, &way.unproject,
                          &PyList_Type, &way.taken)) {
        return NULL;
    }
    if (begin_passage(&way)) {
        way.work.status = pn_rings_to_earth(way.rings, way.ring_count, unprojection_of(&way),
                                            take_ring, &way, &way.work.error);
    }
    return none_if(end_passage(&way));
}

PyMethodDef earth_functions[] = {
    {"leg_lengths", leg_lengths, METH_VARARGS, NULL},
    {"leg_middles", leg_middles, METH_VARARGS, NULL},
    {"projection_error", projection_error, METH_VARARGS, NULL},
    {"rings_to_earth", rings_to_earth, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
