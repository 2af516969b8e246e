/* From 8-bit RGB to 8-bit RGB by look-ups and two additions. engine/byte_tables.py makes the tables.

   A pixel's three parts add up to three fields of one integer, which are the target's linear
   light. A field's upper bits name its cell, and each cell has a code. */
#pragma once
#include "blocks.h"

INLINE uint32_t field_of(uint64_t sum, int channel) {
    return (uint32_t)(sum >> (FIELD_BITS * channel + 1)) & ((1u << FIELD_BITS) - 1);
}

/* `sums` may be NULL. The strides are those of the source and of the target. */
INLINE void recode(const ByteTables *restrict tables, size_t spacing, const uint8_t *restrict from,
                   uint8_t *restrict to, size_t count, const ptrdiff_t pixel[2],
                   const ptrdiff_t channel[2], uint64_t *restrict sums) {
    UNROLLED_BY(8) for (size_t n = 0; n < count; n++, from += pixel[0], to += pixel[1]) {
        uint64_t sum = tables->parts[0][from[0]] + tables->parts[1][from[channel[0]]] +
                       tables->parts[2][from[2 * channel[0]]];
        if (sums) sums[n] = sum;
        UNROLLED for (int c = 0; c < 3; c++)
            to[c * channel[1]] = (tables->codes + c * spacing)[field_of(sum, c) >> FINE_BITS];
    }
}

static NOINLINE void recode_stretch(const Program *program, const Job *job, const Stretch *stretch,
                                    uint64_t *sums) {
    const ByteTables *tables = program->byte_tables;
    size_t count = stretch->count;
    size_t spacing = program->header.byte_tables_bytes > sizeof *tables + CELLS ? CELLS : 0;
    const uint8_t *from = (const uint8_t *)stretch->at[0];
    uint8_t *to = (uint8_t *)stretch->at[1];
    const ptrdiff_t pixel[2] = {pixel_stride(job, 0), pixel_stride(job, 1)};
    const ptrdiff_t channel[2] = {job->arrays[0].channel_stride, job->arrays[1].channel_stride};
    const ptrdiff_t threes[2] = {3, 3}, ones[2] = {1, 1};
    bool is_packed = channel[0] == 1 && channel[1] == 1 && !spacing;
    bool is_plain = is_packed && pixel[0] == 3 && pixel[1] == 3;
    if (is_plain && sums) recode(tables, 0, from, to, count, threes, ones, sums);
    else if (is_plain) recode(tables, 0, from, to, count, threes, ones, NULL);
    else if (is_packed) recode(tables, 0, from, to, count, pixel, ones, sums);
    else recode(tables, spacing, from, to, count, pixel, channel, sums);
    for (ptrdiff_t c = 3; c < (ptrdiff_t)job->arrays[0].channels; c++)
        UNROLLED_BY(8) for (ptrdiff_t n = 0; n < (ptrdiff_t)count; n++)
            to[c * channel[1] + n * pixel[1]] = from[c * channel[0] + n * pixel[0]];
}

/* Widens the extremes, and counts the clipped pixels. Compilers vectorise this. */
static NOINLINE size_t watch_sums(const Program *program, const uint64_t *sums, size_t count,
                                  double extremes[2][4]) {
    const ByteTables *tables = program->byte_tables;
    int32_t low[3] = {INT32_MAX, INT32_MAX, INT32_MAX}, high[3] = {0}, clipped = 0;
    for (size_t n = 0; n < count; n++) {
        int32_t outside = 0;
        UNROLLED for (int c = 0; c < 3; c++) {
            int32_t field = (int32_t)field_of(sums[n], c);
            low[c] = field < low[c] ? field : low[c], high[c] = field > high[c] ? field : high[c];
            outside |= (field < tables->least[c]) | (field > tables->most[c]);
        }
        clipped += outside;
    }
    for (int c = 0; c < 3; c++) {
        int plane = plane_of(c, program->header.writes_bgr);
        extremes[0][plane] = fmin(extremes[0][plane], (low[c] - tables->zero) * tables->unit);
        extremes[1][plane] = fmax(extremes[1][plane], (high[c] - tables->zero) * tables->unit);
    }
    return (size_t)clipped;
}

/* Counting takes a fifth of the time, so it is done only for a caller who asks for the extremes. */
static size_t convert_bytes(const Program *program, const Job *job) {
    _Alignas(64) uint64_t sums[BLOCK];
    size_t clipped = 0;
    Block block;
    for (start_blocks(job, &block); next_block(job, &block);) {
        EACH_STRETCH(stretch, &block)
            recode_stretch(program, job, stretch, job->extremes ? sums + stretch->place : NULL);
        if (job->extremes) clipped += watch_sums(program, sums, block.count, job->extremes[RESULT]);
    }
    return clipped;
}
