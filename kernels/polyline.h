/* A sampled tone curve. It has no vector form: each lane finds its own segment, in doubles.

   The step's table holds 1 if the curve is inverted or else 0, and then the samples. */
#pragma once
#include "flow.h"

static UNUSED bool holds_polyline(const Step *step) { return step->table_bytes >= 3 * sizeof(double); }

static inline double along_samples(const Step *step, double x) {
    const double *table = step->table, *samples = table + 1;
    size_t last = step->table_bytes / sizeof(double) - 2, low = 0, high = last;
    if (!table[0]) {
        double position = x * (double)last;
        low = position >= 0 && position < (double)last ? (size_t)position : last - 1;
        return samples[low] + (position - (double)low) * (samples[low + 1] - samples[low]);
    }
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (samples[middle] < x) low = middle;
        else high = middle;
    }
    double position = (double)low + (x - samples[low]) / (samples[high] - samples[low]);
    return (position < 0 ? 0 : position) / (double)last;
}

INLINE Run polyline(const Step *step, Run x) {
    Real values[BATCH];
    memcpy(values, &x, sizeof x);
    for (int n = 0; n < BATCH; n++) values[n] = (Real)along_samples(step, values[n]);
    memcpy(&x, values, sizeof x);
    return x;
}
