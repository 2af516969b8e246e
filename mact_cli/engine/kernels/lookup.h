/* Tone curves for 8- and 16-bit codes, from a table. */
#pragma once
#include "interleave.h"

typedef struct {
    const float *channels[3];
} Tables;

/* Four pixels' codes are read as whole words and taken apart in registers, since loads are what
   limits this. That beats gathers, and tables of ready-mixed XYZ rows. */
INLINE void look_up_quads(Tables tables, const char *words, int bits, Quad quads[3]) {
    float light[12];
    UNROLLED for (int k = 0; k < 12; k++) {
        uint32_t word;
        memcpy(&word, words + k * bits / 32 * 4, sizeof word);
        light[k] = tables.channels[k % 3][(word >> (k * bits % 32)) & ((1u << bits) - 1)];
    }
    EACH_CHANNEL(c) quads[c] = (Quad){light[c], light[c + 3], light[c + 6], light[c + 9]};
}

INLINE F joined(Quad quads[LANES / 4][3], int c) {
#if LANES == 4
    return quads[0][c];
#elif LANES == 8
    return _mm256_set_m128(quads[1][c], quads[0][c]);
#else
    return ((Halves){.half = {_mm256_set_m128(quads[1][c], quads[0][c]),
                              _mm256_set_m128(quads[3][c], quads[2][c])}}).whole;
#endif
}

INLINE Triple look_up_triples(Tables tables, const char *codes, int bits) {
    Quad quads[LANES / 4][3];
    UNROLLED for (int q = 0; q < LANES / 4; q++)
        look_up_quads(tables, codes + q * 12 * bits / 8, bits, quads[q]);
    return (Triple){joined(quads, 0), joined(quads, 1), joined(quads, 2)};
}

/* A whole block at once, for the steps that do not look up as they go. */
INLINE void look_up_runs(Tables tables, const char *codes, int bits, size_t count,
                         float *restrict runs) {
    for (size_t at = 0; at < count; at += BATCH)
        UNROLLED for (size_t n = 0; n < BATCH; n += 4) {
            Quad quads[3];
            look_up_quads(tables, codes + 3 * (at + n) * (size_t)bits / 8, bits, quads);
            EACH_CHANNEL(c) memcpy(runs + 3 * at + BATCH * c + n, &quads[c], sizeof(Quad));
        }
}
