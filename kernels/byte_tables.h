/* From 8-bit RGB to 8-bit RGB by look-ups and two additions. byte_tables.py makes the tables.

   A pixel's three parts add up to three fields of one integer, which are the target's linear
   light. A field's upper bits name its cell, and each cell has a code. */
#pragma once
#include "blocks.h"
#if !PLAIN_C
#include "shuffles.h"
#endif

/* A field, without so many of its lowest bits. */
INLINE size_t field_of(uint64_t sum, int channel, int dropped) {
    uint32_t mask = (1u << (FIELD_BITS - dropped)) - 1;
    return (size_t)(sum >> (FIELD_BITS * channel + 1 + dropped) & mask);
}

INLINE uint64_t sum_of(const ByteTables *tables, size_t first, size_t second, size_t third) {
    return tables->parts[0][first] + tables->parts[1][second] + tables->parts[2][third];
}

/* `spacing` is from one channel's codes to the next's, and `stride` from one sample to the next. */
INLINE void put_codes(const uint8_t *restrict codes, size_t spacing, uint64_t sum,
                      uint8_t *restrict to, ptrdiff_t stride) {
    UNROLLED for (int c = 0; c < 3; c++)
        to[c * stride] = (codes + (size_t)c * spacing)[field_of(sum, c, FINE_BITS)];
}

/* `sums` may be NULL. The strides are those of the source and of the target. */
INLINE void recode(const ByteTables *restrict tables, size_t spacing, const uint8_t *restrict from,
                   uint8_t *restrict to, size_t count, const ptrdiff_t pixel[2],
                   const ptrdiff_t channel[2], uint64_t *restrict sums) {
    UNROLLED_BY(4) for (size_t n = 0; n < count; n++, from += pixel[0], to += pixel[1]) {
        uint64_t sum = sum_of(tables, from[0], from[channel[0]], from[2 * channel[0]]);
        if (sums) sums[n] = sum;
        put_codes(tables->codes, spacing, sum, to, channel[1]);
    }
}

INLINE size_t two_codes(const uint8_t *from) {
#if PLAIN_C
    size_t pair = from[0] | (size_t)from[1] << 8;
#else
    size_t pair = READ_AS(uint16_t, from);
    __asm__("" : "+r"(pair)); /* or GCC would shift it as 16 bits, and then widen it again */
#endif
    return pair;
}

/* Packed triples, eight at a time. Loads are the limit, so it reads two codes with each. */
enum { EIGHT = 8 };
INLINE void recode_eights(const ByteTables *restrict tables, const uint8_t *restrict from,
                          uint8_t *restrict to, size_t count, uint64_t *restrict sums) {
    for (size_t at = 0; at < count; at += EIGHT, from += 3 * EIGHT, to += 3 * EIGHT) {
        PREFETCH((uintptr_t)from + 3 * BLOCK), PREFETCH((uintptr_t)to + 3 * BLOCK);
        UNROLLED for (size_t n = 0; n < EIGHT; n += 2) {
            size_t a = two_codes(from + 3 * n), b = two_codes(from + 3 * n + 2);
            size_t c = two_codes(from + 3 * n + 4);
            uint64_t first = sum_of(tables, a & 255, a >> 8, b & 255);
            uint64_t second = sum_of(tables, b >> 8, c & 255, c >> 8);
            if (sums) sums[at + n] = first, sums[at + n + 1] = second;
            put_codes(tables->codes, 0, first, to + 3 * n, 1);
            put_codes(tables->codes, 0, second, to + 3 * n + 3, 1);
        }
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
    const ptrdiff_t ones[2] = {1, 1};
    bool is_packed = channel[0] == 1 && channel[1] == 1 && !spacing;
    if (is_packed && pixel[0] == 3 && pixel[1] == 3 && job->arrays[0].channels == 3) {
        size_t done = count / EIGHT * EIGHT;
        if (sums) recode_eights(tables, from, to, done, sums), sums += done;
        else recode_eights(tables, from, to, done, NULL);
        from += 3 * done, to += 3 * done, count -= done;
    }
    if (is_packed) recode(tables, 0, from, to, count, pixel, ones, sums);
    else recode(tables, spacing, from, to, count, pixel, channel, sums);
    for (ptrdiff_t c = 3; c < (ptrdiff_t)job->arrays[0].channels; c++)
        UNROLLED_BY(8) for (ptrdiff_t n = 0; n < (ptrdiff_t)count; n++)
            to[c * channel[1] + n * pixel[1]] = from[c * channel[0] + n * pixel[0]];
}

/* The fields of LANES sums, in some order of the pixels. */
INLINE void fields_of(const uint64_t *sums, F fields[3]) {
#if PLAIN_C
    for (int c = 0; c < 3; c++) fields[c] = (F)field_of(*sums, c, 0);
#else
    F a = READ_AS(F, sums), b = READ_AS(F, sums + LANES / 2);
#if LANES == 16
    U low = (U)UNZIP(a, b, 0), high = (U)UNZIP(a, b, 1);
#else
    U low = (U)PAIRS(a, b, 0, 2, 0, 2), high = (U)PAIRS(a, b, 1, 3, 1, 3);
#endif
    const uint32_t mask = (1u << FIELD_BITS) - 1;
    fields[0] = v_from_whole((I)(low >> 1 & mask));
    fields[1] = v_from_whole((I)((low >> (FIELD_BITS + 1) | high << (31 - FIELD_BITS)) & mask));
    fields[2] = v_from_whole((I)(high >> (32 - FIELD_BITS)));
#endif
}

/* Counts the clipped pixels of a block, and widens `low` and `high`. */
INLINE size_t watch_sums(const ByteTables *tables, uint64_t *sums, size_t count, F low[3],
                         F high[3]) {
    const F none = v_splat(0);
    F clipped = none, least[3], most[3];
    for (int c = 0; c < 3; c++)
        least[c] = v_splat(tables->least[c]), most[c] = v_splat(tables->most[c]);
    /* The last vector is filled with no light, which is never clipped. */
    uint64_t dark = 0;
    for (int c = 0; c < 3; c++) dark |= tables->zero << (FIELD_BITS * c + 1);
    for (size_t n = count; n % LANES; n++) sums[n] = dark;
    for (size_t n = 0; n < count; n += LANES) {
        F fields[3];
        M outside = v_less(none, none);
        fields_of(sums + n, fields);
        UNROLLED for (int c = 0; c < 3; c++) {
            low[c] = v_lesser(fields[c], low[c]), high[c] = v_greater(fields[c], high[c]);
            outside = v_one_or_both(outside, v_less(fields[c], least[c]));
            outside = v_one_or_both(outside, v_less(most[c], fields[c]));
        }
        clipped = v_add_where(outside, clipped, v_splat(1));
    }
    float lanes[LANES], total = 0;
    v_store(lanes, clipped);
    EACH_LANE(lane) total += lanes[lane];
    return (size_t)total;
}

static void report_light(const Program *program, const F low[3], const F high[3],
                         double extremes[2][4]) {
    double zero = (double)program->byte_tables->zero, unit = program->byte_tables->unit;
    for (int c = 0; c < 3; c++) {
        float ends[2][LANES];
        v_store(ends[0], low[c]), v_store(ends[1], high[c]);
        int plane = plane_of(c, program->header.writes_bgr);
        EACH_LANE(lane) {
            extremes[0][plane] = fmin(extremes[0][plane], (ends[0][lane] - zero) * unit);
            extremes[1][plane] = fmax(extremes[1][plane], (ends[1][lane] - zero) * unit);
        }
    }
}

/* Counting adds a quarter to the time, so it is only for a caller who asks for the extremes. */
static size_t convert_bytes(const Program *program, const Job *job) {
    _Alignas(64) uint64_t sums[BLOCK];
    size_t clipped = 0;
    F low[3], high[3];
    for (int c = 0; c < 3; c++) low[c] = high[c] = v_splat((float)program->byte_tables->zero);
    Block block;
    for (start_blocks(job, &block); next_block(job, &block);) {
        EACH_STRETCH(stretch, &block)
            recode_stretch(program, job, stretch, job->extremes ? sums + stretch->place : NULL);
        if (job->extremes) clipped += watch_sums(program->byte_tables, sums, block.count, low, high);
    }
    if (job->extremes) report_light(program, low, high, job->extremes[RESULT]);
    return clipped;
}
