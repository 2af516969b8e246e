/* Tone curves for 8- and 16-bit codes, from a table in memory. */
#pragma once
#include "layouts.h"

typedef struct Tables Tables;
struct Tables {
    const float *planes[4]; /* the table of each plane; only inks have a fourth */
    /* If set, this function looks up 8-bit codes instead. It reads the same tables from `bytes`. */
    void (*in_registers)(const Tables *, const Layout *, const char *from, size_t count,
                         float *planes);
    const uint8_t *bytes[3];
};

/* Looks up `count` slots of four pixels, after the first `skipped` slots. Loads are what limits
   this, so the codes are read as whole words and taken apart in registers. Gather instructions,
   or evaluating a fit of the curve, take about three times as long. */
INLINE void look_up_quads(int slots, int bits, int count, const float *const tables[],
                          const char *words, int skipped, Quad quads[]) {
    float light[4][4];
    UNROLLED for (int n = 0; n < 4; n++) UNROLLED for (int s = 0; s < count; s++) {
        int bit = (n * slots + s + skipped) * bits;
        uint32_t word = READ_AS(uint32_t, words + bit / 32 * 4);
        light[s][n] = tables[s][(word >> bit % 32) & ((1u << bits) - 1)];
    }
    UNROLLED for (int s = 0; s < count; s++)
        quads[s] = (Quad){light[s][0], light[s][1], light[s][2], light[s][3]};
}

INLINE void look_up_stretch(int slots, int colors, int bits, int skipped, const Tables *tables,
                            const int plane_numbers[], const char *from, size_t count, float *planes) {
    const float *own[4];
    float *to[4];
    for (int s = 0; s < colors; s++)
        own[s] = tables->planes[plane_numbers[s]], to[s] = planes + plane_numbers[s] * PLANE;
    for (size_t at = 0; at < count; at += 16)
        UNROLLED for (size_t n = 0; n < 16; n += 4) {
            Quad quads[4];
            look_up_quads(slots, bits, colors, own, from + (at + n) * (size_t)(slots * bits / 8),
                          skipped, quads);
            UNROLLED for (int s = 0; s < colors; s++) WRITE_AS(Quad, to[s] + at + n, quads[s]);
        }
}

/* Fills the colour planes. An alpha slot is the last, or in a reversed view the first. */
INLINE void look_up_colors(int slots, int bits, const Tables *tables, const Layout *layout,
                           const char *from, size_t count, float *planes) {
    const int *numbers = layout->planes;
    if (slots == 1)
        for (int c = 0; c < (tables->planes[3] ? 4 : 3); c++)
            look_up_stretch(1, 1, bits, 0, tables, numbers + c, from + c * layout->channel_stride,
                            count, planes);
    else if (slots == 4 && tables->planes[3])
        look_up_stretch(4, 4, bits, 0, tables, numbers, from, count, planes);
    else if (slots == 4 && numbers[0] == 3)
        look_up_stretch(4, 3, bits, 1, tables, numbers + 1, from, count, planes);
    else look_up_stretch(slots, 3, bits, 0, tables, numbers, from, count, planes);
}
