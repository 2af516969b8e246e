/* The inner loop of `mact stats`: adds runs of pixels to their regions' sums and histograms.
 * mact_cli/region_stats/tally.py describes the arrays, and has the same loop in NumPy. */
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <math.h>
#include <stdint.h>

enum { MOST_CHANNELS = 4 };

typedef struct { int64_t start, stop, slot; } Run;
/* Sums are of distances from the region's first value, so that their squares do not cancel. */
typedef struct { double count, origin, sum, squares; } Moments;
/* Values from least to most are counted, in bin (value - start) * scale or the nearest one. */
typedef struct { double least, most, start, scale; } Bracket;
typedef struct { int64_t count; float least, most; } Bin;

static inline int is_finite(const float *pixel, int channels) {
    float zero = 0;
    for (int c = 0; c < channels; c++) zero += pixel[c] * 0;
    return zero == 0;
}

static inline void add_moments(const float *pixel, const float *end, Py_ssize_t stride,
                               int channels, Moments *moments) {
    while (pixel < end && !is_finite(pixel, channels)) pixel += stride;
    if (pixel == end) return;
    double origin[MOST_CHANNELS], sum[MOST_CHANNELS] = {0}, squares[MOST_CHANNELS] = {0};
    int64_t count = 0;
    for (int c = 0; c < channels; c++) origin[c] = moments[c].count ? moments[c].origin : pixel[c];
    for (; pixel < end; pixel += stride) {
        if (!is_finite(pixel, channels)) continue;
        count++;
        for (int c = 0; c < channels; c++) {
            double distance = pixel[c] - origin[c];
            sum[c] += distance;
            squares[c] += distance * distance;
        }
    }
    for (int c = 0; c < channels; c++) {
        moments[c].count += count;
        moments[c].origin = origin[c];
        moments[c].sum += sum[c];
        moments[c].squares += squares[c];
    }
}

static inline void add_to_bins(const float *pixel, const float *end, Py_ssize_t stride,
                               int channels, const Bracket *restrict brackets,
                               Bin *restrict bins, Py_ssize_t width) {
    for (; pixel < end; pixel += stride) {
        if (!is_finite(pixel, channels)) continue;
        for (int c = 0; c < channels; c++) {
            float value = pixel[c];
            if (value < brackets[c].least || value > brackets[c].most) continue;
            double place = (value - brackets[c].start) * brackets[c].scale;
            Py_ssize_t index = place > 0 ? place < width ? (Py_ssize_t)place : width - 1 : 0;
            Bin *bin = bins + c * width + index;
            bin->count++;
            bin->least = value < bin->least ? value : bin->least;
            bin->most = value > bin->most ? value : bin->most;
        }
    }
}

/* Whether every run lies within the values, and names a slot that exists. */
static int runs_fit(const Py_buffer *runs, const Py_buffer *values, Py_ssize_t stride,
                    int channels, Py_ssize_t slots) {
    Py_ssize_t pixels = values->len / (Py_ssize_t)sizeof(float) / stride;
    const Run *run = runs->buf, *end = run + runs->len / sizeof(Run);
    for (; run < end; run++)
        if (run->start < 0 || run->stop < run->start || run->stop > pixels || run->slot < 0 ||
            run->slot >= slots / channels)
            return 0;
    return 1;
}

static PyObject *add(PyObject *self, PyObject *arguments) {
    Py_buffer values, runs, sums, brackets, bins;
    Py_ssize_t stride, width;
    int channels;
    if (!PyArg_ParseTuple(arguments, "y*niy*w*y*w*n", &values, &stride, &channels, &runs, &sums,
                          &brackets, &bins, &width))
        return NULL;
    Py_ssize_t summed = sums.len / sizeof(Moments), binned = brackets.len / sizeof(Bracket);
    int sound = (channels == 3 || channels == 4) && stride >= channels && width > 0 &&
                bins.len / (Py_ssize_t)sizeof(Bin) / width == binned &&
                (!summed || !binned || summed == binned) &&
                runs_fit(&runs, &values, stride, channels, summed ? summed : binned);
    if (sound) {
        Py_BEGIN_ALLOW_THREADS
        const Run *run = runs.buf, *last = run + runs.len / sizeof(Run);
        for (; run < last; run++) {
            const float *first = (const float *)values.buf + run->start * stride;
            const float *end = (const float *)values.buf + run->stop * stride;
            Py_ssize_t at = run->slot * channels;
            /* With a constant count of channels, the compiler unrolls the loops over them. */
            if (summed) {
                Moments *moments = (Moments *)sums.buf + at;
                if (channels == 3) add_moments(first, end, stride, 3, moments);
                else add_moments(first, end, stride, 4, moments);
            }
            if (binned) {
                const Bracket *bracket = (const Bracket *)brackets.buf + at;
                Bin *bin = (Bin *)bins.buf + at * width;
                if (channels == 3) add_to_bins(first, end, stride, 3, bracket, bin, width);
                else add_to_bins(first, end, stride, 4, bracket, bin, width);
            }
        }
        Py_END_ALLOW_THREADS
    }
    Py_buffer *all[] = {&values, &runs, &sums, &brackets, &bins};
    for (size_t k = 0; k < sizeof all / sizeof *all; k++) PyBuffer_Release(all[k]);
    if (!sound) return PyErr_Format(PyExc_ValueError, "the arrays do not fit each other");
    Py_RETURN_NONE;
}

static PyMethodDef methods[] = {
    {"add", add, METH_VARARGS, "Add runs of pixels to sums and histograms."},
    {NULL},
};
static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "_tally", NULL, 0, methods};

PyMODINIT_FUNC PyInit__tally(void) { return PyModuleDef_Init(&module); }
