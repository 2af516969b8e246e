/* From runs on 0...1 to interleaved 8- or 16-bit codes. */
#pragma once
#include "samples.h"
#include "step.h"

INLINE I nearest_code(F value, float largest) {
    return (I)line(value, largest, ROUNDER) ^ (I)splat(ROUNDER);
}

/* NaN becomes 0, and counts as clipped. */
INLINE void clip_to_range(const Program *program, F p[3][WAYS], I *clipped) {
    float lowest = (float)program->lowest, highest = (float)program->highest;
    EACH(i) {
        I inside = ~(I){0};
        EACH_CHANNEL(c) {
            inside &= (p[c][i] >= lowest) & (p[c][i] <= highest);
            p[c][i] = at_most(only_if(p[c][i] > 0, p[c][i]), 1);
        }
        *clipped -= ~inside;
    }
}

INLINE void store_codes(I codes[3][WAYS], Sample type, char *restrict to) {
#if LANES >= 8
    if (type == UINT8) {
        EACH(i) {
            I words = codes[0][i] | codes[1][i] << 8 | codes[2][i] << 16;
            store_byte_triples((uint8_t *)to + 3 * LANES * i, words);
        }
        return;
    }
#endif
    _Alignas(64) int32_t packed[3 * BATCH];
    EACH(i) {
        Triple bits = {(F)codes[0][i], (F)codes[1][i], (F)codes[2][i]};
        store_triples((float *)packed + 3 * LANES * i, bits);
    }
    for (int k = 0; k < 3 * BATCH; k++) {
        if (type == UINT8) ((uint8_t *)to)[k] = (uint8_t)packed[k];
        else ((uint16_t *)to)[k] = (uint16_t)packed[k];
    }
}

/* Most batches need no clipping, and one test of their codes' high bits shows it. */
INLINE void round_batches(const Program *program, Flow *flow, Sample type, char *target) {
    float largest = (float)largest_code(type);
    const Flow runs = {.from = flow->runs, .from_layout = RUNS};
    for (size_t at = 0, count = flow->count; at < count; at += BATCH) {
        F p[3][WAYS];
        I codes[3][WAYS], all = {0};
        prefetch_batch(target, at, sample_bytes(type));
        fetch_values(&runs, at, p);
        EACH_CHANNEL(c) EACH(i) all |= codes[c][i] = nearest_code(p[c][i], largest);
        if (any((all & ~(int32_t)largest) != 0)) {
            fetch_values(&runs, at, p);
            clip_to_range(program, p, &flow->clipped);
            EACH_CHANNEL(c) EACH(i) codes[c][i] = nearest_code(p[c][i], largest);
        }
        store_codes(codes, type, target + 3 * at * sample_bytes(type));
    }
}

static void round_to_codes(const Program *program, Flow *flow, Sample type, void *target) {
    if (type == UINT8) round_batches(program, flow, UINT8, target);
    else round_batches(program, flow, UINT16, target);
}
