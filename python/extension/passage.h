/* A call that takes rings and may give rings, with a projection that is a Python function. */
#ifndef PYTHON_PASSAGE_H
#define PYTHON_PASSAGE_H

#include "core.h"

typedef struct {
    /* The caller's arguments */
    Py_buffer points, counts;
    PyObject *unproject; /* from a bytearray of points to a buffer of as many, or None */
    PyObject *project;   /* likewise, for the few calls that go both ways */
    PyObject *taken;     /* a list, which gets each ring that is made, with its source or -1 */

    call work;
    pn_ring *rings;
    size_t ring_count;
} passage;

/* end_passage must follow even if this fails. It releases the buffers. */
bool begin_passage(passage *way);
bool end_passage(passage *way);

/* `context` is the passage. */
bool unproject_in_python(void *context, pn_point *points, size_t count);
bool project_in_python(void *context, pn_point *points, size_t count);
bool take_ring(void *context, pn_ring ring, size_t source);

static inline pn_unprojection unprojection_of(const passage *way) {
    return way->unproject == Py_None ? NULL : unproject_in_python;
}

#endif
