/* A sampled tone curve. It has no vector form: each lane finds its own segment, in doubles.

   The step's table holds 1 if the curve is inverted or else 0, and then the samples. */
#pragma once
#include "flow.h"

static UNUSED bool holds_polyline(const Step *step) { return step->table_bytes >= 3 * sizeof(double); }

/* The samples at which the segments of a batch start. Where an inverted curve's x equals a sample,
   `ties_go_up` chooses the segment that starts there, and not the one that ends there. */
INLINE void find_segments(const double *table, size_t last, const Real x[BATCH], bool ties_go_up,
                          size_t starts[BATCH]) {
    const double *samples = table + 1;
    for (int n = 0; n < BATCH; n++) {
        double position = (double)x[n] * (double)last;
        bool is_inside = position >= 0 && position < (double)last;
        starts[n] = table[0] ? 0 : is_inside ? (size_t)position : last - 1;
    }
    /* The lanes search in step and without branches, so that their loads overlap. */
    for (size_t left = table[0] ? last : 0; left > 1; left -= left / 2)
        UNROLLED_BY(4) for (int n = 0; n < BATCH; n++) {
            double sample = samples[starts[n] + left / 2];
            starts[n] += left / 2 & -(size_t)(ties_go_up ? x[n] >= sample : x[n] > sample);
        }
}

INLINE size_t last_sample(const Step *step) { return step->table_bytes / sizeof(double) - 2; }

static inline double along_samples(const Step *step, size_t low, double x) {
    const double *table = step->table, *samples = table + 1;
    size_t last = last_sample(step);
    double rise = samples[low + 1] - samples[low];
    if (!table[0]) return samples[low] + (x * (double)last - (double)low) * rise;
    double position = (double)low + (x - samples[low]) / rise;
    return (position < 0 ? 0 : position) / (double)last;
}

static UNUSED Run polyline(const Step *step, Run x) {
    Real values[BATCH];
    size_t starts[BATCH];
    memcpy(values, &x, sizeof x);
    find_segments(step->table, last_sample(step), values, false, starts);
    for (int n = 0; n < BATCH; n++) values[n] = (Real)along_samples(step, starts[n], values[n]);
    memcpy(&x, values, sizeof x);
    return x;
}
