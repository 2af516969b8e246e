/* Plain conversions between a job's samples and numbers, for both drivers. */
#pragma once
#include "vector.h"

static inline double largest_code(Sample type) { return type == UINT8 ? 255 : 65535; }

INLINE double read_sample(const void *samples, Sample type, size_t index) {
    switch (type) {
    case UINT8: return ((const uint8_t *)samples)[index];
    case UINT16: return ((const uint16_t *)samples)[index];
    case FLOAT32: return ((const float *)samples)[index];
    default: return ((const double *)samples)[index];
    }
}

/* Integer samples get the rounded, clipped code of a value on 0...1; NaN gets 0. */
INLINE void write_sample(void *samples, Sample type, size_t index, double value) {
    double code = (value > 1 ? 1 : value > 0 ? value : 0) * largest_code(type) + 0.5;
    switch (type) {
    case UINT8: ((uint8_t *)samples)[index] = (uint8_t)code; break;
    case UINT16: ((uint16_t *)samples)[index] = (uint16_t)code; break;
    case FLOAT32: ((float *)samples)[index] = (float)value; break;
    default: ((double *)samples)[index] = value;
    }
}

INLINE bool is_clipped(const Program *program, Sample type, double value) {
    return type <= UINT16 && !(value >= program->lowest && value <= program->highest);
}

/* Copies the channels past the third. Returns how many of those samples it clipped. */
static inline size_t pass_extras(const Program *program, const Job *given, size_t start,
                                 size_t count) {
    const Job job = *given;
    double scale = program->extra_scale;
    size_t clipped = 0;
    for (size_t c = 3; c < job.channels; c++)
        for (size_t at = start * job.channels + c, n = 0; n < count; n++, at += job.channels) {
            double value = read_sample(job.source, job.source_type, at) * scale;
            clipped += is_clipped(program, job.target_type, value);
            write_sample(job.target, job.target_type, at, value);
        }
    return clipped;
}

static inline double exact_difference_at(const Pairs *pairs, size_t n) {
    double first[3], second[3];
    EACH_CHANNEL(c) {
        first[c] = read_sample(pairs->first, pairs->type, 3 * n + c);
        second[c] = read_sample(pairs->second, pairs->type, 3 * n + c);
    }
    return exact_difference(pairs->metric, first, second);
}
