/* A region in a capsule, and the calls that need nothing else. */
#include "core.h"

static const char capsule_name[] = "polynear.Region";

enum { USUAL_PATH_POINTS = 256 };

int to_region(PyObject *capsule, void *handle) {
    return (*(region_handle **)handle = PyCapsule_GetPointer(capsule, capsule_name)) != NULL;
}

bool begin_on_region(call *work, region_handle *handle) {
    call_begin(work);
    if (!call_lock(work, &handle->lock, TO_READ)) {
        return false;
    }
    call_enter_gate(work);
    return true;
}

static void destroy(region_handle *handle) {
    pn_region_destroy(handle->region);
    object_lock_free(&handle->lock);
    free(handle);
}

static void destroy_capsule(PyObject *capsule) {
    destroy(PyCapsule_GetPointer(capsule, capsule_name));
}

pn_region_options begin_making_region(call *work, unsigned threads) {
    call_begin(work);
    work->item_name = NULL; /* the library's message names the ring */
    return (pn_region_options){sizeof(pn_region_options), call_goes_on, work,
                               .defer_preparation = true, .threads = threads};
}

PyObject *end_making_region(call *work, pn_region *region) {
    if (!call_end(work)) {
        pn_region_destroy(region);
        return NULL;
    }
    region_handle *handle = calloc(1, sizeof *handle);
    if (!handle || !object_lock_init(&handle->lock)) {
        free(handle);
        pn_region_destroy(region);
        return PyErr_NoMemory();
    }
    handle->region = region;
    PyObject *capsule = PyCapsule_New(handle, capsule_name, destroy_capsule);
    if (!capsule) {
        destroy(handle);
    }
    return capsule;
}

pn_status split_rings(const Py_buffer *points, const Py_buffer *counts, pn_ring **rings,
                      size_t *ring_count) {
    *ring_count = count_of(counts, sizeof(int64_t));
    *rings = calloc(*ring_count + 1, sizeof **rings);
    pn_status status = *rings ? PN_OK : PN_NO_MEMORY;
    for (size_t ring = 0, used = 0; status == PN_OK && ring < *ring_count; ring++) {
        size_t count = (size_t)((const int64_t *)counts->buf)[ring];
        status = count <= count_of(points, sizeof(pn_point)) - used ? PN_OK : PN_BAD_ARGUMENT;
        (*rings)[ring] = (pn_ring){(const pn_point *)points->buf + used, count};
        used += count;
    }
    return status;
}

static PyObject *create_region(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Py_buffer points, counts;
    int is_earth;
    unsigned threads;
    if (!PyArg_ParseTuple(arguments, "y*y*pI", &points, &counts, &is_earth, &threads)) {
        return NULL;
    }
    call work;
    pn_region_options options = begin_making_region(&work, threads);
    options.surface = is_earth ? PN_EARTH : PN_PLANE;
    pn_region *region = NULL;
    pn_ring *rings = NULL;
    size_t ring_count = 0;
    work.status = split_rings(&points, &counts, &rings, &ring_count);
    if (work.status == PN_OK) {
        work.status = pn_region_create(rings, ring_count, &options, &region, &work.error);
    }
    free(rings);
    PyObject *capsule = end_making_region(&work, region);
    PyBuffer_Release(&points);
    PyBuffer_Release(&counts);
    return capsule;
}

static PyObject *should_prepare(PyObject *Py_UNUSED(module), PyObject *arguments) {
    region_handle *handle;
    Py_ssize_t pairs, rows, columns, queries, sites;
    if (!PyArg_ParseTuple(arguments, "O&nnnnn", to_region, &handle, &pairs, &rows, &columns,
                          &queries, &sites)) {
        return NULL;
    }
    pn_workload coming = {sizeof coming,   (size_t)pairs,   (size_t)rows,
                          (size_t)columns, (size_t)queries, (size_t)sites};
    call work;
    bool should =
        begin_on_region(&work, handle) && pn_region_should_prepare(handle->region, &coming);
    return call_end(&work) ? PyBool_FromLong(should) : NULL;
}

static pn_status prepare_region(void *region, pn_progress progress, void *context) {
    return pn_region_prepare(region, progress, context);
}

static PyObject *prepare(PyObject *Py_UNUSED(module), PyObject *capsule) {
    region_handle *handle;
    if (!to_region(capsule, &handle)) {
        return NULL;
    }
    call work;
    call_begin(&work);
    if (call_lock(&work, &handle->lock, TO_WRITE)) {
        call_aside(&work, prepare_region, handle->region);
    }
    return none_if(call_end(&work));
}

static PyObject *describe(PyObject *Py_UNUSED(module), PyObject *capsule) {
    region_handle *handle;
    if (!to_region(capsule, &handle)) {
        return NULL;
    }
    pn_region_stats stats = {.size = sizeof stats};
    call work;
    if (begin_on_region(&work, handle)) {
        work.status = pn_region_get_stats(handle->region, &stats);
    }
    return call_end(&work)
               ? Py_BuildValue("nnnn", (Py_ssize_t)stats.vertices, (Py_ssize_t)stats.parts,
                               (Py_ssize_t)stats.holes, (Py_ssize_t)stats.bytes)
               : NULL;
}

/* ---- Batches: one result for each point, or for each pair ---- */

typedef struct {
    const pn_region *region;
    const pn_point *points, *others;
    void *results;
    unsigned threads;
} batch;

static pn_status contain_slice(void *context, size_t first, size_t count,
                               pn_error *Py_UNUSED(error)) {
    const batch *rows = context;
    bool *inside = rows->results;
    for (size_t row = first; row < first + count; row++) {
        inside[row] = pn_region_contains(rows->region, rows->points[row]);
    }
    return PN_OK;
}

static pn_status part_slice(void *context, size_t first, size_t count, pn_error *Py_UNUSED(error)) {
    const batch *rows = context;
    int64_t *parts = rows->results;
    for (size_t row = first; row < first + count; row++) {
        size_t part = pn_region_part_at(rows->region, rows->points[row]);
        parts[row] = part == SIZE_MAX ? -1 : (int64_t)part;
    }
    return PN_OK;
}

static pn_status snap_slice(void *context, size_t first, size_t count, pn_error *error) {
    const batch *rows = context;
    pn_point *snapped = rows->results;
    for (size_t row = first; row < first + count; row++) {
        pn_status status = pn_region_snap(rows->region, rows->points[row], &snapped[row]);
        if (status != PN_OK) {
            return blame_point(error, status, row - first, rows->points[row]);
        }
    }
    return PN_OK;
}

static pn_status measure_slice(void *context, size_t first, size_t count, pn_error *error) {
    const batch *rows = context;
    return pn_region_distance_many(rows->region, rows->points + first, rows->others + first, count,
                                   rows->threads, (double *)rows->results + first, error);
}

/* The arguments are the region, the points and the results; for pairs, then the other points and
 * the number of threads. */
static PyObject *run_batch(PyObject *arguments, const char *format, slice_work do_slice,
                           size_t result_size) {
    region_handle *handle;
    Py_buffer points, results, others = {0};
    unsigned threads = 1;
    if (!PyArg_ParseTuple(arguments, format, to_region, &handle, &points, &results, &others,
                          &threads)) {
        return NULL;
    }
    size_t count = count_of(&points, sizeof(pn_point));
    bool succeeded = holds(&results, count, result_size) &&
                     (!others.obj || holds(&others, count, sizeof(pn_point)));
    if (succeeded) {
        batch rows = {handle->region, points.buf, others.buf, results.buf, threads};
        call work;
        if (begin_on_region(&work, handle)) {
            call_in_slices(&work, do_slice, &rows, count, threads);
        }
        succeeded = call_end(&work);
    }
    PyBuffer_Release(&points);
    PyBuffer_Release(&results);
    PyBuffer_Release(&others);
    return none_if(succeeded);
}

static PyObject *contains(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return run_batch(arguments, "O&y*w*", contain_slice, sizeof(bool));
}

static PyObject *parts_at(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return run_batch(arguments, "O&y*w*", part_slice, sizeof(int64_t));
}

static PyObject *snap(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return run_batch(arguments, "O&y*w*", snap_slice, sizeof(pn_point));
}

static PyObject *distance(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return run_batch(arguments, "O&y*w*y*I", measure_slice, sizeof(double));
}

/* ---- Separate parts ---- */

static PyObject *gap(PyObject *Py_UNUSED(module), PyObject *arguments) {
    region_handle *handle;
    Py_ssize_t part, other_part;
    if (!PyArg_ParseTuple(arguments, "O&nn", to_region, &handle, &part, &other_part)) {
        return NULL;
    }
    pn_gap found = {0};
    call work;
    if (begin_on_region(&work, handle)) {
        work.status = pn_region_gap(handle->region, (size_t)part, (size_t)other_part, &found);
    }
    return call_end(&work) ? gap_as_tuple(found) : NULL;
}

static PyObject *mark_largest(PyObject *Py_UNUSED(module), PyObject *arguments) {
    region_handle *handle;
    Py_buffer points, counts, kept;
    if (!PyArg_ParseTuple(arguments, "O&y*y*w*", to_region, &handle, &points, &counts, &kept)) {
        return NULL;
    }
    bool succeeded = holds(&kept, count_of(&counts, sizeof(int64_t)), sizeof(bool));
    if (succeeded) {
        pn_ring *rings = NULL;
        size_t count = 0;
        call work;
        if (begin_on_region(&work, handle) &&
            (work.status = split_rings(&points, &counts, &rings, &count)) == PN_OK) {
            work.status = pn_region_mark_largest(handle->region, rings, count, kept.buf);
        }
        free(rings);
        succeeded = call_end(&work);
    }
    PyBuffer_Release(&points);
    PyBuffer_Release(&counts);
    PyBuffer_Release(&kept);
    return none_if(succeeded);
}

/* ---- One block of a matrix ---- */

static PyObject *distance_matrix(PyObject *Py_UNUSED(module), PyObject *arguments) {
    region_handle *handle;
    Py_buffer from, to, distances;
    unsigned threads;
    if (!PyArg_ParseTuple(arguments, "O&y*y*Iw*", to_region, &handle, &from, &to, &threads,
                          &distances)) {
        return NULL;
    }
    size_t rows = count_of(&from, sizeof(pn_point)), columns = count_of(&to, sizeof(pn_point));
    bool succeeded = holds(&distances, rows * columns, sizeof(double));
    if (succeeded) {
        call work;
        if (begin_on_region(&work, handle)) {
            work.status = pn_region_distance_matrix(handle->region, from.buf, rows, to.buf, columns,
                                                    threads, distances.buf, &work.error);
        }
        succeeded = call_end(&work);
    }
    PyBuffer_Release(&from);
    PyBuffer_Release(&to);
    PyBuffer_Release(&distances);
    return none_if(succeeded);
}

/* ---- Paths ---- */

/* The caller frees `*points`, also after a failure. */
static pn_status trace(const pn_region *region, pn_point from, pn_point to, pn_point **points,
                       size_t *count) {
    pn_status status = PN_OK;
    *count = USUAL_PATH_POINTS;
    for (size_t capacity = 0; status == PN_OK && *count > capacity;) {
        capacity = *count;
        free(*points);
        *points = malloc(capacity * sizeof **points);
        status =
            *points ? pn_region_path(region, from, to, *points, capacity, count) : PN_NO_MEMORY;
    }
    return status;
}

static PyObject *path(PyObject *Py_UNUSED(module), PyObject *arguments) {
    region_handle *handle;
    pn_point from, to, *points = NULL;
    if (!PyArg_ParseTuple(arguments, "O&dddd", to_region, &handle, &from.x, &from.y, &to.x,
                          &to.y)) {
        return NULL;
    }
    size_t count = 0;
    call work;
    if (begin_on_region(&work, handle)) {
        work.status = trace(handle->region, from, to, &points, &count);
    }
    PyObject *result = call_end(&work) ? copy_out(points, count, sizeof *points) : NULL;
    free(points);
    return result;
}

PyMethodDef region_functions[] = {
    {"create_region", create_region, METH_VARARGS, NULL},
    {"should_prepare", should_prepare, METH_VARARGS, NULL},
    {"prepare", prepare, METH_O, NULL},
    {"describe", describe, METH_O, NULL},
    {"contains", contains, METH_VARARGS, NULL},
    {"parts_at", parts_at, METH_VARARGS, NULL},
    {"gap", gap, METH_VARARGS, NULL},
    {"mark_largest", mark_largest, METH_VARARGS, NULL},
    {"snap", snap, METH_VARARGS, NULL},
    {"distance", distance, METH_VARARGS, NULL},
    {"distance_matrix", distance_matrix, METH_VARARGS, NULL},
    {"path", path, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
