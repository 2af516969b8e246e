/* A sampled tone curve. It has no vector form: each lane finds its own segment, in doubles.

   The step's table holds 1 if the curve is inverted or else 0, and then the samples. */
#pragma once
#include "flow.h"

static UNUSED bool holds_polyline(const Step *step) { return step->table_bytes >= 3 * sizeof(double); }

/* The sample at which x's segment starts. Where an inverted curve's x equals a sample, `ties_go_up`
   chooses the segment that starts there, and not the one that ends there. */
INLINE size_t segment_of(const double *table, size_t last, double x, bool ties_go_up) {
    const double *samples = table + 1;
    size_t low = 0, high = last;
    if (!table[0]) {
        double position = x * (double)last;
        return position >= 0 && position < (double)last ? (size_t)position : last - 1;
    }
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (ties_go_up ? samples[middle] <= x : samples[middle] < x) low = middle;
        else high = middle;
    }
    return low;
}

INLINE size_t last_sample(const Step *step) { return step->table_bytes / sizeof(double) - 2; }

static inline double along_samples(const Step *step, double x) {
    const double *table = step->table, *samples = table + 1;
    size_t last = last_sample(step), low = segment_of(table, last, x, false);
    double rise = samples[low + 1] - samples[low];
    if (!table[0]) return samples[low] + (x * (double)last - (double)low) * rise;
    double position = (double)low + (x - samples[low]) / rise;
    return (position < 0 ? 0 : position) / (double)last;
}

INLINE Run polyline(const Step *step, Run x) {
    Real values[BATCH];
    memcpy(values, &x, sizeof x);
    for (int n = 0; n < BATCH; n++) values[n] = (Real)along_samples(step, values[n]);
    memcpy(&x, values, sizeof x);
    return x;
}
