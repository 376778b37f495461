/* The calls that need no region: lines on the Earth, and rings on their way there. */
#include "passage.h"

/* ---- Lines ---- */

static PyObject *leg_lengths(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Py_buffer from, to, lengths;
    if (!PyArg_ParseTuple(arguments, "y*y*w*", &from, &to, &lengths)) {
        return NULL;
    }
    size_t count = count_of(&from, sizeof(pn_point));
    bool succeeded = holds(&to, count, sizeof(pn_point)) && holds(&lengths, count, sizeof(double));
    if (succeeded) {
        call work;
        call_begin(&work);
        for (size_t row = 0; row < count; row++) {
            ((double *)lengths.buf)[row] = pn_straight_length(
                PN_EARTH, ((const pn_point *)from.buf)[row], ((const pn_point *)to.buf)[row]);
        }
        succeeded = call_end(&work);
    }
    PyBuffer_Release(&from);
    PyBuffer_Release(&to);
    PyBuffer_Release(&lengths);
    return none_if(succeeded);
}

static PyObject *path_every(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Py_buffer bends;
    int is_earth;
    double step;
    if (!PyArg_ParseTuple(arguments, "y*pd", &bends, &is_earth, &step)) {
        return NULL;
    }
    pn_ring path = {bends.buf, count_of(&bends, sizeof(pn_point))};
    pn_surface_kind surface = is_earth ? PN_EARTH : PN_PLANE;
    size_t count = 0;
    call work;
    call_begin(&work);
    work.status = pn_path_every(surface, path, step, NULL, NULL, 0, &count);
    pn_point *points = work.status == PN_OK ? calloc(count + 1, sizeof *points) : NULL;
    if (work.status == PN_OK) {
        work.status =
            points ? pn_path_every(surface, path, step, points, NULL, count, &count) : PN_NO_MEMORY;
    }
    PyObject *result = call_end(&work) ? copy_out(points, count, sizeof *points) : NULL;
    free(points);
    PyBuffer_Release(&bends);
    return result;
}

static PyObject *trace(PyObject *Py_UNUSED(module), PyObject *arguments) {
    passage way = {0};
    pn_tracing how = {.size = sizeof how, .take = take_ring, .context = &way, .surface = PN_EARTH};
    int are_paths;
    if (!PyArg_ParseTuple(arguments, "y*y*pddOOO!", &way.points, &way.counts, &are_paths,
                          &how.tolerance, &how.period, &way.project, &way.unproject, &PyList_Type,
                          &way.taken)) {
        return NULL;
    }
    how.are_paths = are_paths != 0;
    how.unproject = unprojection_of(&way);
    how.project = how.unproject ? project_in_python : NULL;
    if (begin_passage(&way)) {
        way.work.status = pn_lines_trace(way.rings, way.ring_count, &how);
    }
    return none_if(end_passage(&way));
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
    {"path_every", path_every, METH_VARARGS, NULL},
    {"trace", trace, METH_VARARGS, NULL},
    {"projection_error", projection_error, METH_VARARGS, NULL},
    {"rings_to_earth", rings_to_earth, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
