/* Notes the least and the greatest sample of each colour, while a block is still in the cache.

   Samples that follow each other in memory are compared a row at a time with a row of extremes,
   which any compiler can vectorise. A comparison with a NaN is false, so NaN is skipped. */
#pragma once
#include "samples.h"

enum { ROW = 48 }; /* whole vectors of any size, and whole pixels of 3 or 4 samples */

/* The lows and the highs. Packed pixels share the first pair, and any other layout has a pair for
   each channel. */
typedef union {
    uint8_t U8[4][2][ROW];
    uint16_t U16[4][2][ROW];
    float F32[4][2][ROW];
    double F64[4][2][ROW];
} Extremes;

#define WIDEN(j, x) low[j] = (x) < low[j] ? (x) : low[j], high[j] = (x) > high[j] ? (x) : high[j]
#define WIDENER(name, Type)                                                                   \
    static NOINLINE void name(Type rows[2][ROW], const char *start, ptrdiff_t stride,         \
                              size_t count) {                                                 \
        Type low[ROW], high[ROW];                                                             \
        const Type *from = (const Type *)start;                                               \
        size_t whole = stride == sizeof(Type) ? count / ROW * ROW : 0;                        \
        memcpy(low, rows[0], sizeof low), memcpy(high, rows[1], sizeof high);                 \
        for (size_t n = 0; n < whole; n += ROW)                                               \
            for (size_t j = 0; j < ROW; j++) WIDEN(j, from[n + j]);                           \
        memcpy(rows[0], low, sizeof low), memcpy(rows[1], high, sizeof high);                 \
        for (size_t n = whole; n < count; n++) {                                              \
            Type sample = *(const Type *)(start + (ptrdiff_t)n * stride);                     \
            if (sample < rows[0][n % ROW]) rows[0][n % ROW] = sample;                         \
            if (sample > rows[1][n % ROW]) rows[1][n % ROW] = sample;                         \
        }                                                                                     \
    }
WIDENER(widen_U8, uint8_t)
WIDENER(widen_U16, uint16_t)
WIDENER(widen_F32, float)
WIDENER(widen_F64, double)

/* The samples in a packed pixel of the source, or 0 if it is not packed. */
INLINE size_t packed_samples(const Job *job) {
    ptrdiff_t bytes = sample_bytes(job->arrays[0].type), pixel = pixel_stride(job, 0);
    bool is_packed = job->arrays[0].channel_stride == bytes;
    return is_packed && (pixel == 3 * bytes || pixel == 4 * bytes) ? (size_t)(pixel / bytes) : 0;
}

static inline void widen_extremes(Extremes *seen, const Program *program, const Job *job,
                                  const Block *block) {
    const Array *source = &job->arrays[0];
    size_t packed = packed_samples(job), colors = program->header.source_colors;
    ptrdiff_t stride = packed ? source->channel_stride : pixel_stride(job, 0);
    EACH_STRETCH(stretch, block) for (size_t c = 0; c < (packed ? 1 : colors); c++) {
        const char *from = stretch->at[0] + (ptrdiff_t)c * source->channel_stride;
        /* The last pixel's fourth sample may lie outside the array. */
        bool stops_short = packed > source->channels;
        size_t count = packed ? stretch->count * packed - stops_short : stretch->count;
        switch (source->type) {
        case U8: widen_U8(seen->U8[c], from, stride, count); break;
        case U16: widen_U16(seen->U16[c], from, stride, count); break;
        case F32: widen_F32(seen->F32[c], from, stride, count); break;
        default: widen_F64(seen->F64[c], from, stride, count);
        }
    }
}

static inline void report_extremes(const Extremes *seen, const Program *program, const Job *job) {
    Sample type = job->arrays[0].type;
    size_t packed = packed_samples(job);
    for (size_t c = 0; c < program->header.source_colors; c++) {
        int plane = plane_of((int)c, program->header.reads_bgr);
        double *low = &job->extremes[0][plane], *high = &job->extremes[1][plane];
        const char *rows = (const char *)seen + (packed ? 0 : c * 2 * ROW) * sample_bytes(type);
        for (size_t j = packed ? c : 0; j < 2 * ROW; j += packed ? packed : 1)
            WIDEN(0, read_sample(rows + j * sample_bytes(type), type));
    }
}
