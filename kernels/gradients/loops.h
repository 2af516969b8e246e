/* The loop around each formula, and around its pullback, which carries a gradient back through it.
   The includer defines Real, Run and BATCH. */
#pragma once
#include "../polyline.h"
#include "tape.h"

_Static_assert(TAPE_BLOCK % BATCH == 0, "a block holds whole batches");

/* The slope of along_samples. At a sample it is that of the segment which starts there. */
static inline double slope_of_samples(const Step *step, size_t low, double x) {
    const double *table = step->table, *samples = table + 1;
    size_t last = last_sample(step);
    double slope = (samples[low + 1] - samples[low]) * (double)last;
    return !table[0] ? slope : x < samples[0] ? 0 : 1 / slope;
}

static UNUSED Run polyline_slope(const Step *step, Run x) {
    Real values[BATCH];
    size_t starts[BATCH];
    memcpy(values, &x, sizeof x);
    find_segments(step->table, last_sample(step), values, true, starts);
    for (int n = 0; n < BATCH; n++) values[n] = (Real)slope_of_samples(step, starts[n], values[n]);
    memcpy(&x, values, sizeof x);
    return x;
}

#define TAPE_LOOP(name, inputs, outputs)                                                      \
    static void name##_loop(const TapeEntry *entry, void *planes, size_t count) {             \
        Real *from[inputs], *to[outputs];                                                     \
        for (int c = 0; c < inputs; c++) from[c] = (Real *)planes + entry->reads[c] * TAPE_BLOCK; \
        for (int c = 0; c < outputs; c++) to[c] = (Real *)planes + entry->writes[c] * TAPE_BLOCK; \
        for (size_t at = 0; at < count; at += BATCH) {                                        \
            Run p[MOST_OPERANDS];                                                             \
            UNROLLED for (int c = 0; c < inputs; c++) p[c] = load_run(from[c] + at);          \
            name(&entry->step, entry->step.numbers, p, NULL);                                 \
            UNROLLED for (int c = 0; c < outputs; c++) store_run(to[c] + at, p[c]);           \
        }                                                                                     \
    }
