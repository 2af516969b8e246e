/* The Python binding: the limited API and the buffer protocol. Every length is checked here. */
#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdlib.h>
#include <string.h>

#include "program.h"

/* Raises ValueError if there is a problem, and says whether there is. */
static bool fail(const char *problem) {
    if (problem) PyErr_SetString(PyExc_ValueError, problem);
    return problem != NULL;
}

static const char *read_type(const Py_buffer *view, Sample *type) {
    static const char formats[] = "BHefd"; /* in the order of Sample */
    const char *format = view->format ? view->format : "B";
    if (*format && strchr(PY_LITTLE_ENDIAN ? "@=<" : "@=>", *format)) format++;
    const char *known = *format && !format[1] ? strchr(formats, *format) : NULL;
    if (!known) return "samples must be uint8, uint16 or floats, in native order";
    *type = (Sample)(known - formats);
    uintptr_t places = (uintptr_t)view->buf;
    for (int axis = 0; axis < view->ndim; axis++)
        if (view->shape[axis] > 1) places |= (uintptr_t)view->strides[axis];
    return view->len && places % (size_t)sample_bytes(*type) ? "the samples are not aligned" : NULL;
}

/* The first array sets the job's shape. `channel_axis` is -1 for an array of distances. */
static const char *add_array(Job *job, const Py_buffer *view, int channel_axis) {
    const char *mismatch = "the arrays must hold the same pixels";
    bool first = job->array_count == 0;
    Array *array = &job->arrays[job->array_count++];
    int axes = 0;
    if (channel_axis >= view->ndim || view->ndim > MAX_AXES) return "there is no such axis";
    array->start = view->buf;
    array->channels = 1, array->channel_stride = 0;
    for (int axis = 0; axis < view->ndim; axis++) {
        size_t length = (size_t)view->shape[axis];
        if (axis == channel_axis) {
            array->channels = length, array->channel_stride = view->strides[axis];
            continue;
        }
        if (first) job->lengths[axes] = length;
        else if (axes >= job->axes || job->lengths[axes] != length) return mismatch;
        array->strides[axes++] = view->strides[axis];
    }
    if (first) job->axes = axes;
    return axes != job->axes ? mismatch : read_type(view, &array->type);
}

/* The first view is the program's data. The arrays follow, and then perhaps the extremes. */
static PyObject *run_views(const Core *core, const char *code, size_t code_bytes, int channel_axis,
                           const Py_buffer *views, int count, int arrays) {
    Program program;
    Job job;
    job.array_count = 0, job.extremes = NULL;
    if (count > 1 + arrays) {
        const Py_buffer *view = &views[1 + arrays];
        Sample type;
        bool suits = !read_type(view, &type) && type == F64 && PyBuffer_IsContiguous(view, 'C') &&
                     view->len == 2 * sizeof *job.extremes;
        if (fail(suits ? NULL : "the extremes must be eight doubles")) return NULL;
        job.extremes = view->buf;
    }
    if (fail(read_program(&program, core, code, code_bytes, views[0].buf, (size_t)views[0].len)))
        return NULL;
    for (int k = 0; k < arrays; k++)
        if (fail(add_array(&job, &views[1 + k], k == 2 ? -1 : channel_axis))) return NULL;
    if (fail(check_job(core, &program, &job))) return NULL;
    merge_axes(&job);
    size_t clipped = 0;
    Py_BEGIN_ALLOW_THREADS
    if (arrays == 2) clipped = core->convert(&program, &job);
    else core->differ(&program, &job);
    Py_END_ALLOW_THREADS
    return PyLong_FromSize_t(clipped);
}

/* The last of the `arrays` is written. */
static PyObject *call(PyObject *arguments, int arrays) {
    const char *name, *code;
    Py_ssize_t code_bytes;
    int channel_axis, held = 0;
    PyObject *objects[1 + MAX_ARRAYS] = {NULL}, *result = NULL;
    Py_buffer views[1 + MAX_ARRAYS];
    if (!PyArg_ParseTuple(arguments, arrays == 2 ? "sy#OiOO|O" : "sy#OiOOO", &name, &code,
                          &code_bytes, &objects[0], &channel_axis, &objects[1], &objects[2],
                          &objects[3]))
        return NULL;
    const Core *core = find_core(name);
    if (fail(core ? NULL : "this processor has no such core")) return NULL;
    if (fail(channel_axis >= 0 ? NULL : "there is no such axis")) return NULL;
    int count = arrays == 3 || (objects[3] && objects[3] != Py_None) ? 4 : 3;
    for (; held < count; held++) {
        int flags = !held ? PyBUF_SIMPLE : held < arrays ? PyBUF_RECORDS_RO : PyBUF_RECORDS;
        if (PyObject_GetBuffer(objects[held], &views[held], flags)) break;
    }
    if (held == count)
        result = run_views(core, code, (size_t)code_bytes, channel_axis, views, count, arrays);
    while (held) PyBuffer_Release(&views[--held]);
    return result;
}

static PyObject *run(PyObject *self UNUSED, PyObject *arguments) { return call(arguments, 2); }
static PyObject *differ(PyObject *self UNUSED, PyObject *arguments) { return call(arguments, 3); }

static PyObject *cores(PyObject *self, PyObject *unused) {
    (void)self, (void)unused;
    PyObject *found = PyDict_New();
    for (const Core *const *core = all_cores; found && *core; core++) {
        if (!(*core)->supported()) continue;
        PyObject *traits = Py_BuildValue("NN", PyBool_FromLong((*core)->fuses),
                                         PyBool_FromLong((*core)->permutes));
        if (!traits || PyDict_SetItemString(found, (*core)->name, traits)) Py_CLEAR(found);
        Py_XDECREF(traits);
    }
    return found;
}

static PyObject *has_kernel(PyObject *self, PyObject *arguments) {
    const char *core_name, *name;
    (void)self;
    if (!PyArg_ParseTuple(arguments, "ss", &core_name, &name)) return NULL;
    const Core *core = find_core(core_name);
    return PyBool_FromLong(core && find_kernel(core, name));
}

static PyObject *forced_isa(PyObject *self, PyObject *unused) {
    (void)self, (void)unused;
    return Py_BuildValue("y", getenv("MACT_ISA"));
}

static PyMethodDef methods[] = {
    {"run", run, METH_VARARGS, "Convert an array. Returns the pixels clipped."},
    {"differ", differ, METH_VARARGS, "Write the colour differences of two arrays."},
    {"cores", cores, METH_NOARGS, "The cores that run here, quickest first: (fuses, permutes)."},
    {"has_kernel", has_kernel, METH_VARARGS, "Whether a core has a kernel of that name."},
    {"forced_isa", forced_isa, METH_NOARGS, "Read MACT_ISA, many times faster than os.environ."},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_core", .m_methods = methods};

PyMODINIT_FUNC PyInit__core(void) { return PyModuleDef_Init(&definition); }
