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

/* The views that one call holds. */
typedef struct {
    Py_buffer views[MAX_ARRAYS + 4];
    int count;
} Views;

static const Py_buffer *view_of(Views *held, PyObject *object, int flags) {
    Py_buffer *view = &held->views[held->count];
    if (PyObject_GetBuffer(object, view, flags)) return NULL;
    held->count++;
    return view;
}

static bool read_extremes(Job *job, Views *held, PyObject *object) {
    const Py_buffer *view = view_of(held, object, PyBUF_RECORDS);
    Sample type;
    if (!view) return false;
    bool suits = !read_type(view, &type) && type == F64 && PyBuffer_IsContiguous(view, 'C') &&
                 view->len == WATCHES * sizeof *job->extremes;
    job->extremes = view->buf;
    return !fail(suits ? NULL : "the extremes must be doubles, in the shape (3, 2, 4)");
}

/* `object` is (Cb, Cr, first, steps, is_bilinear). */
static bool read_chroma(Job *job, Views *held, PyObject *object, Chroma *chroma) {
    PyObject *planes[2];
    Py_ssize_t first[2], steps[2];
    int is_bilinear;
    if (!PyArg_ParseTuple(object, "OO(nn)(nn)p", &planes[0], &planes[1], &first[0], &first[1],
                          &steps[0], &steps[1], &is_bilinear))
        return false;
    for (int c = 0; c < 2; c++) {
        const Py_buffer *view = view_of(held, planes[c], PyBUF_RECORDS_RO);
        Sample type;
        if (!view || fail(read_type(view, &type))) return false;
        bool suits = view->ndim == 2 && type == job->arrays[0].type;
        for (int axis = 0; suits && axis < 2; axis++) {
            suits = !c || chroma->lengths[axis] == view->shape[axis];
            chroma->lengths[axis] = view->shape[axis], chroma->strides[c][axis] = view->strides[axis];
            chroma->first[axis] = first[axis], chroma->steps[axis] = steps[axis];
        }
        if (fail(suits ? NULL : "Cb and Cr must be planes of one size, and of Y's type")) return false;
        chroma->planes[c] = view->buf;
    }
    chroma->is_bilinear = is_bilinear, job->chroma = chroma;
    return true;
}

/* The channels may lie any distance apart, so a grey map gives one row three times. */
static bool read_gains(Job *job, Views *held, PyObject *object) {
    const Py_buffer *view = view_of(held, object, PyBUF_RECORDS_RO);
    Sample type;
    if (!view) return false;
    size_t pixels = 1;
    for (int axis = 0; axis < job->axes; axis++) pixels *= job->lengths[axis];
    bool suits = !read_type(view, &type) && type == F64 && view->ndim == 2 && view->shape[0] == 3 &&
                 (size_t)view->shape[1] == pixels &&
                 (pixels < 2 || view->strides[1] == sizeof(double));
    for (int c = 0; suits && c < 3; c++)
        job->gains[c] = (const double *)((const char *)view->buf + c * view->strides[0]);
    return !fail(suits ? NULL : "the gains must be three rows of doubles, with one for each pixel");
}

/* After the program and the channels' axis come the arrays, of which the last is written. Two may be
   followed by the extremes, the chroma and the gains, or None for any of those. */
static PyObject *run_holding(Views *held, PyObject *arguments, int arrays) {
    const char *name, *code;
    Py_ssize_t code_bytes;
    int channel_axis;
    PyObject *data, *objects[5] = {Py_None, Py_None, Py_None, Py_None, Py_None};
    if (!PyArg_ParseTuple(arguments, arrays == 2 ? "sy#OiOO|OOO" : "sy#OiOOO", &name, &code,
                          &code_bytes, &data, &channel_axis, &objects[0], &objects[1], &objects[2],
                          &objects[3], &objects[4]))
        return NULL;
    const Core *core = find_core(name);
    if (fail(core ? NULL : "this processor has no such core")) return NULL;
    if (fail(channel_axis >= 0 ? NULL : "there is no such axis")) return NULL;
    Program program;
    Chroma chroma;
    Job job;
    job.array_count = 0, job.extremes = NULL, job.chroma = NULL, job.gains[0] = NULL;
    const Py_buffer *view = view_of(held, data, PyBUF_SIMPLE);
    if (!view || fail(read_program(&program, core, code, (size_t)code_bytes, view->buf,
                                   (size_t)view->len)))
        return NULL;
    for (int k = 0; k < arrays; k++) {
        view = view_of(held, objects[k], k + 1 < arrays ? PyBUF_RECORDS_RO : PyBUF_RECORDS);
        if (!view || fail(add_array(&job, view, k == 2 ? -1 : channel_axis))) return NULL;
    }
    if (arrays == 2 && objects[2] != Py_None && !read_extremes(&job, held, objects[2])) return NULL;
    if (objects[3] != Py_None && !read_chroma(&job, held, objects[3], &chroma)) return NULL;
    if (objects[4] != Py_None && !read_gains(&job, held, objects[4])) return NULL;
    if (fail(check_job(core, &program, &job))) return NULL;
    merge_axes(&job);
    size_t clipped = 0;
    Py_BEGIN_ALLOW_THREADS
    if (arrays == 2) clipped = core->convert(&program, &job);
    else core->differ(&program, &job);
    Py_END_ALLOW_THREADS
    return PyLong_FromSize_t(clipped);
}

static PyObject *call(PyObject *arguments, int arrays) {
    Views held;
    held.count = 0;
    PyObject *result = run_holding(&held, arguments, arrays);
    while (held.count) PyBuffer_Release(&held.views[--held.count]);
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
