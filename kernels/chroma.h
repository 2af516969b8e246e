/* Loads Y'CbCr from three planes, and brings Cb and Cr to the full size on the way.

   A weight is a whole number of eighths, and a code has at most 16 bits. So each result has at most
   22 bits, and float32 holds it exactly: this adds no error to a conversion. The loops are plain C,
   in forms that compilers vectorise. */
#pragma once
#include "samples.h"

/* The sample at or before a place, and the weight of the next one. */
typedef struct {
    ptrdiff_t sample;
    Real weight;
} Tap;

INLINE Tap tap_at(const Chroma *chroma, int axis, size_t pixel) {
    /* Whole samples are added first, so that the division rounds down. */
    ptrdiff_t place = chroma->first[axis] + chroma->steps[axis] * (ptrdiff_t)pixel + EIGHTHS;
    if (!chroma->is_bilinear) return (Tap){(place + EIGHTHS / 2) / EIGHTHS - 1, 0};
    return (Tap){place / EIGHTHS - 1, (Real)(place % EIGHTHS) / EIGHTHS};
}

/* Past a plane's edges, its outermost samples go on. */
INLINE ptrdiff_t inside(const Chroma *chroma, int axis, ptrdiff_t sample) {
    ptrdiff_t last = chroma->lengths[axis] - 1;
    return sample < 0 ? 0 : sample > last ? last : sample;
}

INLINE Real code_at(const char *row, ptrdiff_t offset, Sample type) {
    return type == U8 ? *(const uint8_t *)(row + offset) : *(const uint16_t *)(row + offset);
}

INLINE void mix_codes(Sample type, ptrdiff_t stride, const char *upper, const char *lower,
                      Real weight, ptrdiff_t count, Real *restrict to) {
    if (weight == 0)
        for (ptrdiff_t n = 0; n < count; n++) to[n] = code_at(upper, n * stride, type);
    else for (ptrdiff_t n = 0; n < count; n++)
        to[n] = (1 - weight) * code_at(upper, n * stride, type) +
                weight * code_at(lower, n * stride, type);
}

/* A row that lies between two rows of codes. */
static NOINLINE void mix_rows(Sample type, ptrdiff_t stride, const char *upper, const char *lower,
                              Real weight, ptrdiff_t count, Real *restrict to) {
    if (type == U8 && stride == 1) mix_codes(U8, 1, upper, lower, weight, count, to);
    else if (type == U8) mix_codes(U8, stride, upper, lower, weight, count, to);
    else if (stride == 2) mix_codes(U16, 2, upper, lower, weight, count, to);
    else mix_codes(U16, stride, upper, lower, weight, count, to);
}

/* Two pixels for each sample. It may write one value past the stretch. */
static NOINLINE void double_row(const Real *restrict even, Real even_weight,
                                const Real *restrict odd, Real odd_weight, size_t count,
                                Real *restrict to) {
    for (size_t n = 0; n < (count + 1) / 2; n++) {
        to[2 * n] = even[n] + even_weight * (even[n + 1] - even[n]);
        to[2 * n + 1] = odd[n] + odd_weight * (odd[n + 1] - odd[n]);
    }
}

static inline void load_planes(const Job *job, const Stretch *stretch, Real *planes) {
    const Chroma *chroma = job->chroma;
    Sample type = job->arrays[0].type;
    mix_rows(type, pixel_stride(job, 0), stretch->at[0], NULL, 0, (ptrdiff_t)stretch->count, planes);
    Tap down = tap_at(chroma, 0, stretch->row), left = tap_at(chroma, 1, stretch->column);
    /* `row` holds the samples from `left` to `right`, of which `first` to `last` exist. */
    ptrdiff_t right = tap_at(chroma, 1, stretch->column + stretch->count).sample + 1;
    ptrdiff_t first = inside(chroma, 1, left.sample), last = inside(chroma, 1, right);
    ptrdiff_t skipped = first > left.sample ? first - left.sample : 0, count = last - first + 1;
    Real row[BLOCK + 4];
    for (int c = 0; c < 2; c++) {
        const ptrdiff_t *strides = chroma->strides[c];
        const char *start = chroma->planes[c] + first * strides[1];
        mix_rows(type, strides[1], start + inside(chroma, 0, down.sample) * strides[0],
                 start + inside(chroma, 0, down.sample + 1) * strides[0], down.weight, count,
                 row + skipped);
        if (skipped) row[0] = row[1];
        for (ptrdiff_t n = skipped + count; n <= right - left.sample; n++) row[n] = row[n - 1];
        Real *to = planes + (1 + c) * PLANE;
        if (chroma->steps[1] == EIGHTHS / 2) {
            Tap next = tap_at(chroma, 1, stretch->column + 1);
            double_row(row, left.weight, row + (next.sample - left.sample), next.weight,
                       stretch->count, to);
        } else if (chroma->steps[1] == EIGHTHS && left.weight == 0)
            memcpy(to, row, stretch->count * sizeof(Real));
        else for (size_t n = 0; n < stretch->count; n++) {
            Tap tap = tap_at(chroma, 1, stretch->column + n);
            const Real *pair = row + (tap.sample - left.sample);
            to[n] = pair[0] + tap.weight * (pair[1] - pair[0]);
        }
    }
}
