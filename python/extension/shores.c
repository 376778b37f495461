/* The calls for untidy outlines: plugs for gaps, channels along lines, and the frame of land. */
#include "passage.h"

static pn_drawing drawing_of(passage *way, bool is_earth) {
    return (pn_drawing){sizeof(pn_drawing), take_ring, unprojection_of(way), way,
                        .surface = is_earth ? PN_EARTH : PN_PLANE};
}

/* `sizes` holds the number of rings in each polygon, as an int64. The caller frees `*polygons`,
 * also after a failure. */
static pn_status group_rings(const passage *way, const Py_buffer *sizes, pn_polygon **polygons) {
    size_t count = count_of(sizes, sizeof(int64_t));
    *polygons = calloc(count + 1, sizeof **polygons);
    pn_status status = *polygons ? PN_OK : PN_NO_MEMORY;
    for (size_t i = 0, used = 0; status == PN_OK && i < count; i++) {
        size_t size = (size_t)((const int64_t *)sizes->buf)[i];
        status = size <= way->ring_count - used ? PN_OK : PN_BAD_ARGUMENT;
        (*polygons)[i] = (pn_polygon){way->rings + used, size};
        used += size;
    }
    return status;
}

static PyObject *bridge(PyObject *Py_UNUSED(module), PyObject *arguments) {
    passage way = {0};
    Py_buffer sizes;
    Py_ssize_t drawn_count;
    double width;
    int is_earth;
    if (!PyArg_ParseTuple(arguments, "y*y*y*ndpOO!", &way.points, &way.counts, &sizes, &drawn_count,
                          &width, &is_earth, &way.unproject, &PyList_Type, &way.taken)) {
        return NULL;
    }
    size_t count = count_of(&sizes, sizeof(int64_t)), drawn = Py_MIN((size_t)drawn_count, count);
    pn_polygon *polygons = NULL;
    pn_gap widest = {0};
    if (begin_passage(&way) && (way.work.status = group_rings(&way, &sizes, &polygons)) == PN_OK) {
        pn_drawing drawing = drawing_of(&way, is_earth);
        way.work.status = pn_polygons_bridge(polygons, drawn, polygons + drawn, count - drawn,
                                             width, &drawing, &widest, &way.work.error);
    }
    free(polygons);
    bool succeeded = end_passage(&way);
    PyBuffer_Release(&sizes);
    return succeeded ? gap_as_tuple(widest) : NULL;
}

static PyObject *widen(PyObject *Py_UNUSED(module), PyObject *arguments) {
    passage way = {0};
    double width;
    int is_earth;
    if (!PyArg_ParseTuple(arguments, "y*y*dpOO!", &way.points, &way.counts, &width, &is_earth,
                          &way.unproject, &PyList_Type, &way.taken)) {
        return NULL;
    }
    if (begin_passage(&way)) {
        pn_drawing drawing = drawing_of(&way, is_earth);
        way.work.status =
            pn_lines_widen(way.rings, way.ring_count, width, &drawing, &way.work.error);
    }
    return none_if(end_passage(&way));
}

static PyObject *land_frame(PyObject *Py_UNUSED(module), PyObject *arguments) {
    passage way = {0};
    Py_buffer others;
    int is_earth;
    double margin;
    if (!PyArg_ParseTuple(arguments, "y*y*y*pd", &way.points, &way.counts, &others, &is_earth,
                          &margin)) {
        return NULL;
    }
    pn_point corners[2] = {{0}};
    if (begin_passage(&way)) {
        way.work.status = pn_land_frame(way.rings, way.ring_count, others.buf,
                                        count_of(&others, sizeof(pn_point)),
                                        is_earth ? PN_EARTH : PN_PLANE, margin, corners);
    }
    bool succeeded = end_passage(&way);
    PyBuffer_Release(&others);
    return succeeded ? Py_BuildValue("dddd", corners[0].x, corners[0].y, corners[1].x, corners[1].y)
                     : NULL;
}

static PyObject *land_rim(PyObject *Py_UNUSED(module), PyObject *arguments) {
    pn_point land[2], box[2], rim[PN_RIM_POINTS];
    int is_earth;
    if (!PyArg_ParseTuple(arguments, "(dddd)(dddd)p", &land[0].x, &land[0].y, &land[1].x,
                          &land[1].y, &box[0].x, &box[0].y, &box[1].x, &box[1].y, &is_earth)) {
        return NULL;
    }
    return copy_out(rim, pn_land_rim(land, box, is_earth ? PN_EARTH : PN_PLANE, rim), sizeof *rim);
}

static PyObject *reach_boxes(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Py_buffer points, corners;
    int is_earth;
    double distance;
    if (!PyArg_ParseTuple(arguments, "y*pdw*", &points, &is_earth, &distance, &corners)) {
        return NULL;
    }
    size_t count = count_of(&points, sizeof(pn_point));
    bool fits = holds(&corners, 2 * count, sizeof(pn_point));
    for (size_t row = 0; fits && row < count; row++) {
        pn_reach_box(is_earth ? PN_EARTH : PN_PLANE, ((const pn_point *)points.buf)[row], distance,
                     (pn_point *)corners.buf + 2 * row);
    }
    PyBuffer_Release(&points);
    PyBuffer_Release(&corners);
    return none_if(fits);
}

PyMethodDef shore_functions[] = {
    {"bridge", bridge, METH_VARARGS, NULL},           {"widen", widen, METH_VARARGS, NULL},
    {"land_frame", land_frame, METH_VARARGS, NULL},   {"land_rim", land_rim, METH_VARARGS, NULL},
    {"reach_boxes", reach_boxes, METH_VARARGS, NULL}, {NULL, NULL, 0, NULL},
};
