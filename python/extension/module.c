/* The module itself: its functions, its constants and the names of the engines. */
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

PyMODINIT_FUNC PyInit__core(void);

PyMODINIT_FUNC PyInit__core(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module && PyModule_AddFunctions(module, region_functions) == 0 &&
        PyModule_AddFunctions(module, saved_functions) == 0 &&
        PyModule_AddFunctions(module, index_functions) == 0 &&
        PyModule_AddFunctions(module, nearest_functions) == 0 &&
        PyModule_AddFunctions(module, earth_functions) == 0 &&
        add_float(module, "TRUE_ENOUGH", PN_TRUE_ENOUGH) &&
        PyModule_AddStringConstant(module, "VERSION", pn_version()) == 0 &&
        add_engine_names(module)) {
        return module;
    }
    Py_XDECREF(module);
    return NULL;
}
