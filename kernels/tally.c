/* The inner loop of `mact stats`: adds runs of pixels to their regions' sums and histograms.
   mact_cli/region_stats/tally.py describes the arrays, and has the same loop in NumPy.
   A quicker loop for whole images serves --match. */
#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "compiler.h"

enum { MOST_BINS = 1 << 24 }; /* a float holds every whole number up to this */

/* Consecutive pixels of one region. The slot is that region's place in the arrays. */
typedef struct { int64_t start, stop, slot; } PixelRun;
/* Sums are of distances from the region's first value, so that their squares do not cancel. */
typedef struct { double count, origin, sum, squares; } Moments;
/* Values from least to most are counted, in bin (value - start) * scale or the nearest one. */
typedef struct { float least, most, start, scale; } Bracket;
typedef struct { int64_t count; float least, most; } Bin;

INLINE void add_to_bin(float value, Bin *bin) {
    bin->count++;
    bin->least = bin->least < value ? bin->least : value;
    bin->most = bin->most > value ? bin->most : value;
}

/* Both versions of add_run give the same bits, and pass over pixels that are not finite. Either
   `moments` or `bins` may be null. Each channel has `width` bins. */
#if PLAIN_C

INLINE bool is_finite(const float *pixel, int channels) {
    bool finite = true;
    for (int c = 0; c < channels; c++) finite &= fabsf(pixel[c]) <= FLT_MAX;
    return finite;
}

INLINE Py_ssize_t bin_of(float value, const Bracket *bracket, Py_ssize_t width) {
    float place = (value - bracket->start) * bracket->scale;
    return !(place > 0) ? 0 : place < (float)(width - 1) ? (Py_ssize_t)place : width - 1;
}

INLINE void add_run(const float *pixel, const float *end, Py_ssize_t stride, int channels,
                    Moments *moments, const Bracket *bracket, Bin *bins, Py_ssize_t width) {
    double sum[4] = {0}, squares[4] = {0};
    for (; pixel < end; pixel += stride) {
        if (!is_finite(pixel, channels)) continue;
        for (int c = 0; moments && c < channels; c++) {
            if (moments[c].count++ == 0) moments[c].origin = pixel[c];
            double distance = pixel[c] - moments[c].origin;
            sum[c] += distance, squares[c] += distance * distance;
        }
        for (int c = 0; bins && c < channels; c++)
            if (pixel[c] >= bracket[c].least && pixel[c] <= bracket[c].most)
                add_to_bin(pixel[c], bins + c * width + bin_of(pixel[c], bracket + c, width));
    }
    for (int c = 0; moments && c < channels; c++)
        moments[c].sum += sum[c], moments[c].squares += squares[c];
}

#else

enum { BLOCK = 128 };

/* A pixel's channels, side by side. With three, the last lane is 0. */
typedef float Lanes __attribute__((vector_size(16)));
typedef int32_t Flags __attribute__((vector_size(16)));
typedef double Pair __attribute__((vector_size(16)));

INLINE Lanes load(const float *pixel, int channels) {
    return (Lanes){pixel[0], pixel[1], pixel[2], channels > 3 ? pixel[3] : 0};
}

INLINE int is_any(Flags flags) {
    uint64_t halves[2];
    memcpy(halves, &flags, sizeof halves);
    return (halves[0] | halves[1]) != 0;
}

INLINE int is_finite(Lanes value) { return !is_any(((Flags)value & 0x7F800000) == 0x7F800000); }

/* What one run adds to its region's moments. The doubles are in pairs, which fit the registers of
   every processor. */
typedef struct { Pair origin[2], sum[2], squares[2]; int64_t count; } Sums;

INLINE void add_to_sums(Lanes value, Sums *sums) {
    for (int half = 0; half < 2; half++) {
        Pair distance = (Pair){value[2 * half], value[2 * half + 1]} - sums->origin[half];
        sums->sum[half] += distance;
        sums->squares[half] += distance * distance;
    }
    sums->count++;
}

typedef struct { Lanes least, most, start, scale, last; } Brackets;

/* Each channel's bin, or -1 outside its bracket. */
INLINE Flags bins_of(Lanes value, const Brackets *brackets) {
    Flags inside = (value >= brackets->least) & (value <= brackets->most);
    Lanes place = (value - brackets->start) * brackets->scale;
    place = (Lanes)((Flags)place & (place > 0));
    Flags fits = place < brackets->last;
    place = (Lanes)(((Flags)place & fits) | ((Flags)brackets->last & ~fits));
    return __builtin_convertvector(place, Flags) | ~inside;
}

INLINE void add_run(const float *pixel, const float *end, Py_ssize_t stride, int channels,
                    Moments *moments, const Bracket *bracket, Bin *bins, Py_ssize_t width) {
    while (pixel < end && !is_finite(load(pixel, channels))) pixel += stride;
    if (pixel == end) return;
    Sums sums = {0};
    Brackets brackets = {.last = (Lanes){0} + (float)(width - 1)};
    for (int c = 0; c < channels; c++) {
        if (moments && !moments[c].count) moments[c].origin = pixel[c];
        if (moments) sums.origin[c / 2][c % 2] = moments[c].origin;
        if (!bins) continue;
        brackets.least[c] = bracket[c].least, brackets.most[c] = bracket[c].most;
        brackets.start[c] = bracket[c].start, brackets.scale[c] = bracket[c].scale;
    }
    /* A block's bins are found before any is changed, so that no store waits for its address. */
    while (pixel < end) {
        Lanes values[BLOCK];
        Flags places[BLOCK];
        int kept = 0;
        for (; kept < BLOCK && pixel < end; pixel += stride) {
            Lanes value = load(pixel, channels);
            if (!is_finite(value)) continue;
            if (moments) add_to_sums(value, &sums);
            if (!bins) continue;
            values[kept] = value;
            places[kept++] = bins_of(value, &brackets);
        }
        for (int k = 0; k < kept; k++)
            for (int c = 0; c < channels; c++)
                if (places[k][c] >= 0) add_to_bin(values[k][c], bins + c * width + places[k][c]);
    }
    for (int c = 0; moments && c < channels; c++) {
        moments[c].count += sums.count;
        moments[c].sum += sums.sum[c / 2][c % 2];
        moments[c].squares += sums.squares[c / 2][c % 2];
    }
}

#endif

/* Whether every run lies within the values, and names a slot that exists. */
static int runs_fit(const Py_buffer *runs, const Py_buffer *values, Py_ssize_t stride,
                    int channels, Py_ssize_t slot_channels) {
    Py_ssize_t pixels = values->len / (Py_ssize_t)sizeof(float) / stride;
    const PixelRun *run = runs->buf, *end = run + runs->len / sizeof(PixelRun);
    for (; run < end; run++)
        if (run->start < 0 || run->stop < run->start || run->stop > pixels || run->slot < 0 ||
            run->slot >= slot_channels / channels)
            return 0;
    return 1;
}

static PyObject *add(PyObject *Py_UNUSED(self), PyObject *arguments) {
    Py_buffer values, runs, sums, brackets, bins;
    Py_ssize_t stride, width;
    int channels;
    if (!PyArg_ParseTuple(arguments, "y*niy*w*y*w*n", &values, &stride, &channels, &runs, &sums,
                          &brackets, &bins, &width))
        return NULL;
    Py_ssize_t summed = sums.len / sizeof(Moments), binned = brackets.len / sizeof(Bracket);
    int sound = (channels == 3 || channels == 4) && stride >= channels && width > 0 &&
                width <= MOST_BINS && bins.len / (Py_ssize_t)sizeof(Bin) / width == binned &&
                (!summed || !binned || summed == binned) &&
                runs_fit(&runs, &values, stride, channels, summed ? summed : binned);
    if (sound) {
        Py_BEGIN_ALLOW_THREADS
        const PixelRun *run = runs.buf, *last = run + runs.len / sizeof(PixelRun);
        for (; run < last; run++) {
            const float *first = (const float *)values.buf + run->start * stride;
            const float *end = (const float *)values.buf + run->stop * stride;
            Py_ssize_t at = run->slot * channels;
            Moments *moments = summed ? (Moments *)sums.buf + at : NULL;
            const Bracket *bracket = binned ? (const Bracket *)brackets.buf + at : NULL;
            Bin *bin = binned ? (Bin *)bins.buf + at * width : NULL;
            /* With a constant count of channels, the compiler unrolls the loops over them. */
            if (channels == 3) add_run(first, end, stride, 3, moments, bracket, bin, width);
            else add_run(first, end, stride, 4, moments, bracket, bin, width);
        }
        Py_END_ALLOW_THREADS
    }
    Py_buffer *all[] = {&values, &runs, &sums, &brackets, &bins};
    for (size_t k = 0; k < sizeof all / sizeof *all; k++) PyBuffer_Release(all[k]);
    if (!sound) return PyErr_Format(PyExc_ValueError, "the arrays do not fit each other");
    Py_RETURN_NONE;
}

/* Sums in floats are quick, and so few terms keep them within a few millionths. */
enum { SIDE_BY_SIDE = 8 * 3, FLOAT_TERMS = 32 };

/* Adds to `totals` each channel's distances from `origin`, and then their squares. */
static void add_moments(const float *values, size_t count, const float origin[3], double totals[6]) {
    float origins[SIDE_BY_SIDE];
    for (int k = 0; k < SIDE_BY_SIDE; k++) origins[k] = origin[k % 3];
    for (; count >= SIDE_BY_SIDE * FLOAT_TERMS; count -= SIDE_BY_SIDE * FLOAT_TERMS) {
        float sums[SIDE_BY_SIDE] = {0}, squares[SIDE_BY_SIDE] = {0};
        for (int term = 0; term < FLOAT_TERMS; term++, values += SIDE_BY_SIDE)
            for (int k = 0; k < SIDE_BY_SIDE; k++) {
                float distance = values[k] - origins[k];
                sums[k] += distance, squares[k] += distance * distance;
            }
        for (int k = 0; k < SIDE_BY_SIDE; k++)
            totals[k % 3] += sums[k], totals[3 + k % 3] += squares[k];
    }
    for (size_t k = 0; k < count; k++) {
        double distance = (double)values[k] - origin[k % 3];
        totals[k % 3] += distance, totals[3 + k % 3] += distance * distance;
    }
}

static PyObject *moments_about(PyObject *Py_UNUSED(self), PyObject *arguments) {
    Py_buffer values;
    float origin[3];
    double t[6] = {0};
    if (!PyArg_ParseTuple(arguments, "y*fff", &values, origin, origin + 1, origin + 2)) return NULL;
    Py_BEGIN_ALLOW_THREADS
    add_moments(values.buf, (size_t)values.len / sizeof(float), origin, t);
    Py_END_ALLOW_THREADS
    PyBuffer_Release(&values);
    return Py_BuildValue("(ddd)(ddd)", t[0], t[1], t[2], t[3], t[4], t[5]);
}

static PyMethodDef methods[] = {
    {"moments_about", moments_about, METH_VARARGS, "Sum distances from a colour, and squares."},
    {"add", add, METH_VARARGS, "Add runs of pixels to sums and histograms."},
    {NULL, NULL, 0, NULL},
};
static PyModuleDef module = {PyModuleDef_HEAD_INIT, .m_name = "_tally", .m_methods = methods};

PyMODINIT_FUNC PyInit__tally(void) { return PyModuleDef_Init(&module); }
