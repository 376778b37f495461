/* The module itself: its functions, its constants, the names of the engines, and its hooks for a
 * fork. */
#include "core.h"

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "polynear._core"};

static bool add_engine_names(PyObject *module) {
    Py_ssize_t count = 0;
    while (pn_engine_name((pn_engine)count)) {
        count++;
    }
    PyObject *names = PyTuple_New(count);
    bool added = names != NULL;
    for (Py_ssize_t engine = 0; added && engine < count; engine++) {
        PyObject *name = PyUnicode_FromString(pn_engine_name((pn_engine)engine));
        added = name && PyTuple_SetItem(names, engine, name) == 0;
    }
    added = added && PyModule_AddObjectRef(module, "ENGINES", names) == 0;
    Py_XDECREF(names);
    return added;
}

static bool add_float(PyObject *module, const char *name, double value) {
    PyObject *number = PyFloat_FromDouble(value);
    bool added = number && PyModule_AddObjectRef(module, name, number) == 0;
    Py_XDECREF(number);
    return added;
}

static PyObject *before_fork(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(none)) {
    PyThreadState *thread = PyEval_SaveThread();
    gate_close();
    PyEval_RestoreThread(thread);
    Py_RETURN_NONE;
}

static PyObject *after_fork_in_parent(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(none)) {
    gate_open();
    Py_RETURN_NONE;
}

static PyObject *after_fork_in_child(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(none)) {
    forget_other_threads();
    call_resume_in_child();
    Py_RETURN_NONE;
}

static PyMethodDef fork_functions[] = {
    {"before_fork", before_fork, METH_NOARGS, NULL},
    {"after_fork_in_parent", after_fork_in_parent, METH_NOARGS, NULL},
    {"after_fork_in_child", after_fork_in_child, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

PyMODINIT_FUNC PyInit__core(void);

PyMODINIT_FUNC PyInit__core(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module && PyModule_AddFunctions(module, region_functions) == 0 &&
        PyModule_AddFunctions(module, saved_functions) == 0 &&
        PyModule_AddFunctions(module, index_functions) == 0 &&
        PyModule_AddFunctions(module, nearest_functions) == 0 &&
        PyModule_AddFunctions(module, cell_functions) == 0 &&
        PyModule_AddFunctions(module, earth_functions) == 0 &&
        PyModule_AddFunctions(module, shore_functions) == 0 &&
        PyModule_AddFunctions(module, fork_functions) == 0 &&
        add_float(module, "CRACKS", PN_CRACKS) &&
        add_float(module, "TRUE_ENOUGH", PN_TRUE_ENOUGH) &&
        PyModule_AddStringConstant(module, "VERSION", pn_version()) == 0 &&
        add_engine_names(module)) {
        return module;
    }
    Py_XDECREF(module);
    return NULL;
}
