/* The Python binding: the limited API and the buffer protocol. Every length is checked here. */
#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <string.h>

#include "program.h"

enum { MAX_VIEWS = 3 };

typedef struct {
    Py_buffer views[MAX_VIEWS];
    Sample types[MAX_VIEWS];
    size_t samples[MAX_VIEWS];
    int count;
} Arrays;

static bool fail(const char *problem) {
    if (problem) PyErr_SetString(PyExc_ValueError, problem);
    return problem;
}

/* Adds a contiguous, aligned array of a sample type that the core knows. */
static bool hold(Arrays *arrays, PyObject *array, int flags) {
    static const char formats[] = "BHfd";
    int k = arrays->count;
    Py_buffer *view = &arrays->views[k];
    if (PyObject_GetBuffer(array, view, flags | PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)) return false;
    arrays->count++;
    const char *format = view->format ? view->format : "B";
    if (*format && strchr(PY_LITTLE_ENDIAN ? "@=<" : "@=>", *format)) format++;
    const char *known = strlen(format) == 1 ? strchr(formats, *format) : NULL;
    if (!known) return !fail("samples must be uint8, uint16, float32 or float64, in native order");
    arrays->types[k] = (Sample)(known - formats);
    size_t bytes = sample_bytes(arrays->types[k]);
    arrays->samples[k] = (size_t)view->len / bytes;
    return !fail(view->len && (uintptr_t)view->buf % bytes ? "the samples are not aligned" : NULL);
}

static void release(Arrays *arrays) {
    while (arrays->count) PyBuffer_Release(&arrays->views[--arrays->count]);
}

static const Core *named_core(const char *name) {
    const Core *core = find_core(name);
    return fail(core ? NULL : "this processor has no such core") ? NULL : core;
}

static PyObject *convert_arrays(const Core *core, const char *code, size_t code_bytes,
                                const Arrays *arrays, size_t channels) {
    const Py_buffer *views = arrays->views;
    size_t samples = arrays->samples[1], clipped;
    Program program;
    if (fail(!channels || samples % channels || samples != arrays->samples[2]
                 ? "the source and the target must hold the same whole pixels"
                 : read_program(&program, code, code_bytes, views[0].buf, (size_t)views[0].len)))
        return NULL;
    Job job = {views[1].buf,     views[2].buf,       arrays->types[1],
               arrays->types[2], samples / channels, channels};
    if (fail(check_job(core, &program, &job))) return NULL;
    Py_BEGIN_ALLOW_THREADS
    clipped = core->convert(&program, &job);
    Py_END_ALLOW_THREADS
    return PyLong_FromSize_t(clipped);
}

static PyObject *convert(PyObject *self, PyObject *arguments) {
    const char *name, *code;
    Py_ssize_t code_bytes, channels;
    PyObject *tables, *source, *target, *result = NULL;
    (void)self;
    if (!PyArg_ParseTuple(arguments, "sy#OOOn", &name, &code, &code_bytes, &tables, &source,
                          &target, &channels))
        return NULL;
    const Core *core = named_core(name);
    Arrays arrays = {.count = 0};
    if (core && hold(&arrays, tables, 0) && hold(&arrays, source, 0) &&
        hold(&arrays, target, PyBUF_WRITABLE))
        result = convert_arrays(core, code, (size_t)code_bytes, &arrays,
                                channels > 0 ? (size_t)channels : 0);
    release(&arrays);
    return result;
}

static PyObject *differ_arrays(const Core *core, const char *code, size_t code_bytes, int metric,
                               const Arrays *arrays) {
    const Sample *types = arrays->types;
    const size_t *samples = arrays->samples;
    bool suits = metric >= 0 && metric < METRICS && types[0] >= FLOAT32 && types[0] == types[1] &&
                 types[2] == (core == &exact_core ? FLOAT64 : FLOAT32) &&
                 samples[0] == samples[1] && samples[0] == 3 * samples[2];
    Program program;
    if (fail(suits ? read_program(&program, code, code_bytes, NULL, 0)
                   : "the metric or the arrays do not suit"))
        return NULL;
    const Py_buffer *views = arrays->views;
    Pairs pairs = {(Metric)metric, views[0].buf, views[1].buf, views[2].buf, types[0], samples[2]};
    Py_BEGIN_ALLOW_THREADS
    core->differ(program.steps, &pairs);
    Py_END_ALLOW_THREADS
    return Py_BuildValue("");
}

static PyObject *differ(PyObject *self, PyObject *arguments) {
    const char *name, *code;
    Py_ssize_t code_bytes;
    int metric;
    PyObject *first, *second, *distances, *result = NULL;
    (void)self;
    if (!PyArg_ParseTuple(arguments, "sy#iOOO", &name, &code, &code_bytes, &metric, &first,
                          &second, &distances))
        return NULL;
    const Core *core = named_core(name);
    Arrays arrays = {.count = 0};
    if (core && hold(&arrays, first, 0) && hold(&arrays, second, 0) &&
        hold(&arrays, distances, PyBUF_WRITABLE))
        result = differ_arrays(core, code, (size_t)code_bytes, metric, &arrays);
    release(&arrays);
    return result;
}

static PyObject *instruction_sets(PyObject *self, PyObject *unused) {
    (void)self, (void)unused;
    PyObject *names = PyDict_New();
    for (const Core *const *core = all_cores; names && *core != &exact_core; core++) {
        PyObject *fuses = (*core)->fuses ? Py_True : Py_False;
        if ((*core)->supported() && PyDict_SetItemString(names, (*core)->name, fuses))
            Py_CLEAR(names);
    }
    return names;
}

static PyMethodDef methods[] = {
    {"convert", convert, METH_VARARGS, "Run a program; return the number of clipped pixels."},
    {"differ", differ, METH_VARARGS, "Fill an array with the differences between Lab pairs."},
    {"instruction_sets", instruction_sets, METH_NOARGS, "What runs here, best first; which fuse."},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_core", .m_methods = methods};

PyMODINIT_FUNC PyInit__core(void) { return PyModuleDef_Init(&definition); }
