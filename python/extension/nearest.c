/* Queries. A batch holds the lock throughout, so all its rows see the same sites. */
#include "core.h"

/* ---- The k nearest, as two tables that are padded with inf and -1 ---- */

enum { MOST_SCRATCH_NEIGHBORS = 1 << 22 };

typedef struct {
    const pn_index *index;
    const pn_point *points;
    double radius;
    size_t k, width; /* `k` is at most the number of sites, and the tables are `width` wide */
    unsigned threads;
    double *distances;
    int64_t *ids;

    pn_neighbor *neighbors; /* scratch for `room` rows */
    size_t *found;
    size_t room;
} table_batch;

static void fill_rows(const table_batch *batch, size_t first, size_t count) {
    double *distance = batch->distances + first * batch->width;
    int64_t *id = batch->ids + first * batch->width;
    for (size_t row = 0; row < count; row++) {
        const pn_neighbor *neighbors = batch->neighbors + row * batch->k;
        size_t found = batch->found[row];
        for (size_t rank = 0; rank < batch->width; rank++) {
            *distance++ = rank < found ? neighbors[rank].distance : INFINITY;
            *id++ = rank < found ? neighbors[rank].id : -1;
        }
    }
}

static pn_status table_slice(void *context, size_t first, size_t count, pn_error *error) {
    const table_batch *batch = context;
    for (size_t done = 0; done < count; done += batch->room) {
        size_t rows = Py_MIN(batch->room, count - done);
        pn_status status =
            pn_index_nearest_many(batch->index, batch->points + first + done, rows, batch->radius,
                                  batch->k, batch->threads, batch->neighbors, batch->found, error);
        if (status != PN_OK) {
            renumber_row(error, done);
            return status;
        }
        fill_rows(batch, first + done, rows);
    }
    return PN_OK;
}

static void fill_tables(call *work, table_batch *batch, size_t count) {
    batch->k = Py_MAX(1, Py_MIN(batch->width, pn_index_count(batch->index)));
    batch->room = Py_MIN(count, longest_slice(batch->threads));
    batch->room = Py_MAX(1, Py_MIN(batch->room, MOST_SCRATCH_NEIGHBORS / batch->k));
    batch->neighbors = malloc(batch->room * batch->k * sizeof *batch->neighbors);
    batch->found = malloc(batch->room * sizeof *batch->found);
    work->status = batch->neighbors && batch->found ? PN_OK : PN_NO_MEMORY;
    call_in_slices(work, table_slice, batch, count, batch->threads);
    free(batch->neighbors);
    free(batch->found);
}

static PyObject *nearest(PyObject *Py_UNUSED(module), PyObject *arguments) {
    index_handle *handle;
    Py_buffer points, distances, ids;
    table_batch batch = {0};
    if (!PyArg_ParseTuple(arguments, "O&y*dIw*w*", to_index, &handle, &points, &batch.radius,
                          &batch.threads, &distances, &ids)) {
        return NULL;
    }
    size_t count = count_of(&points, sizeof(pn_point));
    size_t cells = count_of(&distances, sizeof(double));
    bool succeeded = holds(&ids, cells, sizeof(int64_t));
    if (succeeded && count > 0) {
        batch.points = points.buf;
        batch.width = cells / count;
        batch.distances = distances.buf;
        batch.ids = ids.buf;
        call work;
        if (begin_on_index(&work, handle, TO_READ)) {
            batch.index = handle->index;
            fill_tables(&work, &batch, count);
        }
        succeeded = call_end(&work);
    }
    PyBuffer_Release(&points);
    PyBuffer_Release(&distances);
    PyBuffer_Release(&ids);
    return none_if(succeeded);
}

/* ---- All within a radius, as one list and the place where each row ends in it ---- */

typedef struct {
    const pn_index *index;
    const pn_point *points;
    const double *radii;
    int64_t *ends;
    pn_neighbor *list;
    size_t count, capacity;
} list_batch;

static bool make_room(list_batch *batch, size_t more) {
    if (batch->count + more < batch->capacity) {
        return true;
    }
    size_t capacity = 2 * batch->count + more + 1;
    pn_neighbor *list = realloc(batch->list, capacity * sizeof *list);
    if (list) {
        batch->list = list;
        batch->capacity = capacity;
    }
    return list != NULL;
}

static pn_status list_slice(void *context, size_t first, size_t count, pn_error *error) {
    list_batch *batch = context;
    size_t sites = pn_index_count(batch->index);
    for (size_t row = first; row < first + count; row++) {
        if (!make_room(batch, sites)) {
            return PN_NO_MEMORY;
        }
        size_t found;
        pn_status status = pn_index_within(batch->index, batch->points[row], batch->radii[row],
                                           sites, batch->list + batch->count, &found);
        if (status != PN_OK) {
            return blame_point(error, status, row - first, batch->points[row]);
        }
        batch->count += found;
        batch->ends[row] = (int64_t)batch->count;
    }
    return PN_OK;
}

static PyObject *within(PyObject *Py_UNUSED(module), PyObject *arguments) {
    index_handle *handle;
    Py_buffer points, radii, ends;
    if (!PyArg_ParseTuple(arguments, "O&y*y*w*", to_index, &handle, &points, &radii, &ends)) {
        return NULL;
    }
    size_t count = count_of(&points, sizeof(pn_point));
    PyObject *result = NULL;
    if (holds(&radii, count, sizeof(double)) && holds(&ends, count, sizeof(int64_t))) {
        list_batch batch = {NULL, points.buf, radii.buf, ends.buf, NULL, 0, 0};
        call work;
        if (begin_on_index(&work, handle, TO_READ)) {
            batch.index = handle->index;
            call_in_slices(&work, list_slice, &batch, count, 1);
        }
        result = call_end(&work) ? copy_out(batch.list, batch.count, sizeof *batch.list) : NULL;
        free(batch.list);
    }
    PyBuffer_Release(&points);
    PyBuffer_Release(&radii);
    PyBuffer_Release(&ends);
    return result;
}

PyMethodDef nearest_functions[] = {
    {"nearest", nearest, METH_VARARGS, NULL},
    {"within", within, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
