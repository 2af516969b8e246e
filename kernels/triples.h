/* Lets a kernel's own loop read and write packed triples. */
#pragma once
#include "lookup.h"

/* For SSE2, these loops are not worth their time to compile. Only AVX2 looks codes up inside the
   loop; the other instruction sets look up a whole block beforehand. */
#define HAS_INLET(inlet) (FUSES && (inlet < FROM_CODES_8 || LANES == 8))
#define ALSO(name, inlet) [inlet] = HAS_INLET(inlet) ? name##_##inlet : NULL

INLINE void look_up_triples(const Flow *flow UNUSED, int bits UNUSED, const char *codes UNUSED,
                            F v[4] UNUSED) {
#ifdef ON_AVX2
    Quad low[3], high[3];
    look_up_quads(3, bits, 3, flow->tables, codes, 0, low);
    look_up_quads(3, bits, 3, flow->tables, codes + 12 * bits / 8, 0, high);
    UNROLLED for (int c = 0; c < 3; c++) v[c] = _mm256_set_m128(high[c], low[c]);
#endif
}

/* Prefetches the batch that lies a block further on. */
INLINE void prefetch_triples(const void *batch, Sample type) {
    uintptr_t pixel = 3 * (uintptr_t)sample_bytes(type);
    UNROLLED for (uintptr_t offset = 0; offset < 3 * BATCH * sizeof(float); offset += CACHE_LINE)
        if (offset < BATCH * pixel) prefetch((uintptr_t)batch + BLOCK * pixel + offset);
}

INLINE void load_triples(const Flow *flow, Inlet inlet, int source, size_t at, Run p[3]) {
    Sample type = inlet == FROM_FLOATS ? F32 : inlet == FROM_CODES_16 ? U16 : U8;
    prefetch_triples(flow->sources[source] + 3 * (ptrdiff_t)at * sample_bytes(type), type);
    EACH_WAY({
        F v[4] = {{0}};
        const char *from =
            flow->sources[source] + 3 * (ptrdiff_t)(at + LANES * i) * sample_bytes(type);
        if (inlet >= FROM_CODES_8) look_up_triples(flow, 8 * (int)sample_bytes(type), from, v);
        else get_pixels(type, 3, from, v);
        WAY(p[0]) = v[0], WAY(p[1]) = v[1], WAY(p[2]) = v[2];
    })
}

INLINE void store_triples(float *to, const Run p[3]) {
    prefetch_triples(to, F32);
    EACH_WAY(put_pixels(F32, 3, (char *)(to + 3 * LANES * i), (F[4]){WAY(p[0]), WAY(p[1]), WAY(p[2])}))
}
