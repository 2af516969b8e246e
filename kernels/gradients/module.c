/* The Python binding of the backward kernels, and their driver. Every length is checked here. */
#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdlib.h>
#include <string.h>

#include "tape.h"

enum { ALIGNMENT = 64 };

typedef struct {
    const TapeCore *core;
    TapeEntry entries[TAPE_ENTRIES];
    Py_buffer views[TAPE_ARRAYS];       /* the sources and then the targets, channels last */
    const uint8_t *values[TAPE_ARRAYS]; /* for each array, the value that each channel holds */
    Py_ssize_t entry_count, array_count, source_count;
    size_t value_count;
} Tape;

static const TapeCore *const cores[] = {
#if BUILDS_AVX
    &avx2_tape_core,
#endif
    &baseline_tape_core, &exact_tape_core, NULL};

static bool refuse(const char *problem) {
    PyErr_SetString(PyExc_ValueError, problem);
    return false;
}

/* Makes sure that the tape will have a plane for each of these values. */
static const uint8_t *reserve(Tape *tape, const char *values, Py_ssize_t count) {
    const uint8_t *numbers = (const uint8_t *)values;
    for (Py_ssize_t n = 0; n < count; n++)
        if (numbers[n] >= tape->value_count) tape->value_count = numbers[n] + 1u;
    return numbers;
}

static bool add_entry(Tape *tape, PyObject *given) {
    const char *name, *reads, *writes, *numbers, *table;
    Py_ssize_t inputs, outputs, number_bytes, table_bytes;
    if (!PyArg_ParseTuple(given, "sy#y#y#y#", &name, &reads, &inputs, &writes, &outputs, &numbers,
                          &number_bytes, &table, &table_bytes))
        return false;
    const TapeKernel *kernel = tape->core->kernels;
    while (kernel->name && strcmp(kernel->name, name)) kernel++;
    if (!kernel->name || (size_t)inputs != kernel->inputs || (size_t)outputs != kernel->outputs ||
        (size_t)number_bytes != kernel->numbers * tape->core->number_bytes ||
        (kernel->reads_table && (size_t)table_bytes < 3 * sizeof(double)) ||
        (number_bytes && (uintptr_t)numbers % sizeof(double)) ||
        (table_bytes && (uintptr_t)table % sizeof(double)))
        return refuse("the tape is malformed");
    Step step = {.numbers = numbers, .table = table, .table_bytes = (size_t)table_bytes};
    tape->entries[tape->entry_count++] =
        (TapeEntry){kernel, step, reserve(tape, reads, inputs), reserve(tape, writes, outputs)};
    return true;
}

static bool add_array(Tape *tape, PyObject *given) {
    PyObject *array;
    const char *values;
    Py_ssize_t channels, k = tape->array_count;
    Py_buffer *view = &tape->views[k];
    if (!PyArg_ParseTuple(given, "Oy#", &array, &values, &channels) ||
        PyObject_GetBuffer(array, view, k < tape->source_count ? PyBUF_RECORDS_RO : PyBUF_RECORDS))
        return false;
    tape->array_count++;
    tape->values[k] = reserve(tape, values, channels);
    if (!view->format || strcmp(view->format, tape->core->number_bytes == sizeof(float) ? "f" : "d"))
        return refuse("the samples must be of the core's own type");
    int axes = view->ndim - 1;
    if (axes < 1 || view->ndim != tape->views->ndim || view->shape[axes] != channels ||
        memcmp(view->shape, tape->views->shape, (size_t)axes * sizeof *view->shape))
        return refuse("the arrays must hold the same pixels");
    return true;
}

static inline void copy_samples(char *to, ptrdiff_t to_step, const char *from, ptrdiff_t from_step,
                                ptrdiff_t count, ptrdiff_t bytes) {
    if (to_step == bytes && from_step == bytes) {
        memcpy(to, from, (size_t)(count * bytes));
        return;
    }
#define COPY(size) for (ptrdiff_t n = 0; n < count; n++) memcpy(to + n * to_step, from + n * from_step, size)
    if (bytes == sizeof(float)) COPY(sizeof(float));
    else COPY(sizeof(double));
}

/* Copies pixels from source k to its planes, or from its planes to target k, a row at a time. */
static void exchange(const Tape *tape, Py_ssize_t k, char *planes, ptrdiff_t first, ptrdiff_t count) {
    const Py_buffer *view = &tape->views[k];
    int last = view->ndim - 2;
    ptrdiff_t bytes = (ptrdiff_t)tape->core->number_bytes, step = view->strides[last];
    for (ptrdiff_t done = 0, stretch; done < count; done += stretch) {
        char *start = view->buf;
        ptrdiff_t rest = first + done;
        stretch = view->shape[last] - rest % view->shape[last];
        if (stretch > count - done) stretch = count - done;
        for (int axis = last; axis >= 0; rest /= view->shape[axis--])
            start += rest % view->shape[axis] * view->strides[axis];
        for (ptrdiff_t c = 0; c < view->shape[last + 1]; c++) {
            char *samples = start + c * view->strides[last + 1];
            char *plane = planes + (tape->values[k][c] * TAPE_BLOCK + done) * bytes;
            if (k < tape->source_count) copy_samples(plane, bytes, samples, step, stretch, bytes);
            else copy_samples(samples, step, plane, bytes, stretch, bytes);
        }
    }
}

/* Kernels work on whole batches. The last batch may hold pixels left over from the block before,
   which are computed and never stored. */
static void play(const Tape *tape, char *planes) {
    ptrdiff_t pixels = 1;
    for (int axis = 0; axis < tape->views->ndim - 1; axis++) pixels *= tape->views->shape[axis];
    for (ptrdiff_t first = 0; first < pixels; first += TAPE_BLOCK) {
        ptrdiff_t count = pixels - first < TAPE_BLOCK ? pixels - first : TAPE_BLOCK;
        for (Py_ssize_t k = 0; k < tape->source_count; k++) exchange(tape, k, planes, first, count);
        for (const TapeEntry *entry = tape->entries; entry < tape->entries + tape->entry_count; entry++)
            entry->kernel->run(entry, planes, (size_t)count);
        for (Py_ssize_t k = tape->source_count; k < tape->array_count; k++)
            exchange(tape, k, planes, first, count);
    }
}

static bool read_tape(Tape *tape, const char *core_name, PyObject *entries, PyObject *arrays) {
    for (const TapeCore *const *core = cores; *core; core++)
        if (!strcmp((*core)->name, core_name) && (*core)->supported()) tape->core = *core;
    if (!tape->core) return refuse("this processor has no such core");
    Py_ssize_t entry_count = PyTuple_Size(entries), array_count = PyTuple_Size(arrays);
    if (entry_count > TAPE_ENTRIES || array_count > TAPE_ARRAYS || tape->source_count < 1 ||
        tape->source_count > array_count)
        return refuse("the tape is malformed");
    for (Py_ssize_t n = 0; n < entry_count; n++)
        if (!add_entry(tape, PyTuple_GetItem(entries, n))) return false;
    for (Py_ssize_t n = 0; n < array_count; n++)
        if (!add_array(tape, PyTuple_GetItem(arrays, n))) return false;
    return true;
}

static PyObject *run(PyObject *self, PyObject *arguments) {
    const char *core_name;
    PyObject *entries, *arrays;
    Tape tape = {.core = NULL};
    (void)self;
    if (!PyArg_ParseTuple(arguments, "sO!O!n", &core_name, &PyTuple_Type, &entries, &PyTuple_Type,
                          &arrays, &tape.source_count))
        return NULL;
    if (read_tape(&tape, core_name, entries, arrays)) {
        char *memory = calloc(tape.value_count * TAPE_BLOCK * tape.core->number_bytes + ALIGNMENT, 1);
        Py_BEGIN_ALLOW_THREADS
        if (memory) play(&tape, memory + ALIGNMENT - (uintptr_t)memory % ALIGNMENT);
        Py_END_ALLOW_THREADS
        if (!memory) PyErr_NoMemory();
        free(memory);
    }
    while (tape.array_count) PyBuffer_Release(&tape.views[--tape.array_count]);
    return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
}

static PyMethodDef methods[] = {
    {"run", run, METH_VARARGS, "Play a tape on every pixel of some arrays."},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_gradients", .m_methods = methods};

PyMODINIT_FUNC PyInit__gradients(void) { return PyModuleDef_Init(&definition); }
