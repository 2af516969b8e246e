/* Notes the least and the greatest value of each colour, while a block is still in the cache.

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

typedef struct {
    Extremes seen[WATCHES];
    bool is_used[WATCHES];
} Watch;

/* Most calls use one watch or none, so each is cleared when it is first needed. */
INLINE Extremes *extremes_of(Watch *watch, int k) {
    if (!watch->is_used[k]) memset(&watch->seen[k], 0, sizeof(Extremes)), watch->is_used[k] = true;
    return &watch->seen[k];
}

/* The samples in a packed pixel of the source, or 0 if it is not packed. */
INLINE size_t packed_samples(const Job *job) {
    ptrdiff_t bytes = sample_bytes(job->arrays[0].type), pixel = pixel_stride(job, 0);
    bool is_packed = job->arrays[0].channel_stride == bytes;
    return is_packed && (pixel == 3 * bytes || pixel == 4 * bytes) ? (size_t)(pixel / bytes) : 0;
}

INLINE size_t colors_of(const Header *header, int k) {
    return k == DECODED ? header->source_colors : header->target_colors;
}

static inline void watch_source(Watch *watch, const Header *header, const Job *job,
                                const Block *block) {
    if (!job->extremes || header->watch_after[DECODED] != IN_SOURCE) return;
    Extremes *seen = extremes_of(watch, DECODED);
    const Array *source = &job->arrays[0];
    size_t packed = packed_samples(job), rows = packed ? 1 : header->source_colors;
    ptrdiff_t stride = packed ? source->channel_stride : pixel_stride(job, 0);
    EACH_STRETCH(stretch, block) for (size_t c = 0; c < rows; c++) {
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

static inline void watch_planes(Watch *watch, int k, const Header *header, const Job *job,
                                const Real *planes, size_t count) {
    for (size_t c = 0; job->extremes && c < colors_of(header, k); c++)
        BY_PRECISION(widen_F32, widen_F64)(extremes_of(watch, k)->BY_PRECISION(F32, F64)[c],
                                           (const char *)(planes + c * PLANE), sizeof(Real), count);
}

/* Whether the planes are wanted once so many steps are done. */
INLINE bool is_watched(const Header *header, const Job *job, int steps) {
    const int64_t *after = header->watch_after;
    return job->extremes && (after[0] == steps || after[1] == steps || after[2] == steps);
}

INLINE void watch_after(int steps, Watch *watch, const Header *header, const Job *job,
                        const Real *planes, size_t count) {
    for (int k = 0; job->extremes && k < WATCHES; k++)
        if (header->watch_after[k] == steps) watch_planes(watch, k, header, job, planes, count);
}

static inline void report_extremes(const Watch *watch, const Header *header, const Job *job) {
    for (int k = 0; k < WATCHES; k++) {
        bool in_source = header->watch_after[k] == IN_SOURCE && k == DECODED;
        Sample type = in_source ? job->arrays[0].type : BY_PRECISION(F32, F64);
        size_t packed = in_source ? packed_samples(job) : 0, bytes = (size_t)sample_bytes(type);
        for (size_t c = 0; watch->is_used[k] && c < colors_of(header, k); c++) {
            int plane = plane_of((int)c, in_source && header->reads_bgr);
            double *low = &job->extremes[k][0][plane], *high = &job->extremes[k][1][plane];
            const char *rows = (const char *)&watch->seen[k] + (packed ? 0 : c * 2 * ROW) * bytes;
            for (size_t j = packed ? c : 0; j < 2 * ROW; j += packed ? packed : 1)
                WIDEN(0, read_sample(rows + j * bytes, type));
        }
    }
}
