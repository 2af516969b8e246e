/* Between LANES interleaved pixels in memory and a vector for each channel. */
#pragma once
#include "vector.h"

typedef struct {
    F x, y, z;
} Triple;

INLINE F load(const float *from) {
    F vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

INLINE void store(float *to, F vector) { memcpy(to, &vector, sizeof vector); }

#if LANES == 16

#define SIXTEEN(f, k)                                                                         \
    f(k, 0), f(k, 1), f(k, 2), f(k, 3), f(k, 4), f(k, 5), f(k, 6), f(k, 7), f(k, 8), f(k, 9), \
        f(k, 10), f(k, 11), f(k, 12), f(k, 13), f(k, 14), f(k, 15)
#define FROM_FIRST_TWO(c, lane) ((3 * lane + c) % 32)
#define FROM_THIRD(c, lane) (3 * lane + c < 32 ? lane : 3 * lane + c - 16)
#define CHANNEL(k) SHUFFLE(SHUFFLE(a, b, SIXTEEN(FROM_FIRST_TWO, k)), c, SIXTEEN(FROM_THIRD, k))
#define FROM_XY(v, lane) ((16 * v + lane) / 3 + ((16 * v + lane) % 3 == 1 ? 16 : 0))
#define FROM_Z(v, lane) ((16 * v + lane) % 3 == 2 ? 16 + (16 * v + lane) / 3 : lane)
#define PACKED(v) SHUFFLE(SHUFFLE(p.x, p.y, SIXTEEN(FROM_XY, v)), p.z, SIXTEEN(FROM_Z, v))

INLINE Triple load_triples(const float *from) {
    F a = load(from), b = load(from + 16), c = load(from + 32);
    return (Triple){CHANNEL(0), CHANNEL(1), CHANNEL(2)};
}

INLINE void store_triples(float *to, Triple p) {
    store(to, PACKED(0));
    store(to + 16, PACKED(1));
    store(to + 32, PACKED(2));
}

#elif defined __aarch64__

INLINE Triple load_triples(const float *from) {
    float32x4x3_t p = vld3q_f32(from);
    return (Triple){p.val[0], p.val[1], p.val[2]};
}

INLINE void store_triples(float *to, Triple p) { vst3q_f32(to, (float32x4x3_t){{p.x, p.y, p.z}}); }

#else

/* Each 128-bit half handles four pixels by itself: shuffles that cross halves are slow. */
#if LANES == 8
#define PAIRS(a, b, i, j, k, l) _mm256_shuffle_ps(a, b, _MM_SHUFFLE(l, k, j, i))
INLINE F load_quads(const float *from) { return _mm256_loadu2_m128(from + 12, from); }
INLINE void store_quads(float *to, F quads) { _mm256_storeu2_m128(to + 12, to, quads); }
#else
#define PAIRS(a, b, i, j, k, l) _mm_shuffle_ps(a, b, _MM_SHUFFLE(l, k, j, i))
INLINE F load_quads(const float *from) { return load(from); }
INLINE void store_quads(float *to, F quads) { store(to, quads); }
#endif

INLINE Triple load_triples(const float *from) {
    F a = load_quads(from), b = load_quads(from + 4), c = load_quads(from + 8);
    F xy = PAIRS(b, c, 2, 3, 1, 2), yz = PAIRS(a, b, 1, 2, 0, 1);
    return (Triple){PAIRS(a, xy, 0, 3, 0, 2), PAIRS(yz, xy, 0, 2, 1, 3), PAIRS(yz, c, 1, 3, 0, 3)};
}

INLINE void store_triples(float *to, Triple p) {
    F xy = PAIRS(p.x, p.y, 0, 2, 0, 2), yz = PAIRS(p.y, p.z, 1, 3, 1, 3);
    F zx = PAIRS(p.z, p.x, 0, 2, 1, 3);
    store_quads(to, PAIRS(xy, zx, 0, 2, 0, 2));
    store_quads(to + 4, PAIRS(yz, xy, 0, 2, 1, 3));
    store_quads(to + 8, PAIRS(zx, yz, 1, 3, 1, 3));
}

#endif

/* Bytes, where one shuffle a channel can do it. This reaches four bytes past its pixels. */
#define SHUFFLES_BYTES (LANES == 8)
#if SHUFFLES_BYTES

INLINE Triple load_byte_triples(const uint8_t *from) {
    __m256i bytes = _mm256_loadu2_m128i((const __m128i *)(from + 12), (const __m128i *)from);
    I first = (I){0, 3, 6, 9, 0, 3, 6, 9} | (int32_t)0x80808000;
    return (Triple){to_float((I)_mm256_shuffle_epi8(bytes, (__m256i)first)),
                    to_float((I)_mm256_shuffle_epi8(bytes, (__m256i)(first + 1))),
                    to_float((I)_mm256_shuffle_epi8(bytes, (__m256i)(first + 2)))};
}

#endif

#if LANES >= 8

/* Each word's low three bytes. This too reaches four bytes past its pixels. */
INLINE void store_byte_triples(uint8_t *to, I words) {
    const __m256i close_up = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1));
    UNROLLED for (int half = 0; half < LANES / 8; half++, to += 24) {
        __m256i bytes;
        memcpy(&bytes, (const char *)&words + 32 * half, sizeof bytes);
        bytes = _mm256_shuffle_epi8(bytes, close_up);
        _mm_storeu_si128((__m128i *)to, _mm256_castsi256_si128(bytes));
        _mm_storeu_si128((__m128i *)(to + 12), _mm256_extracti128_si256(bytes, 1));
    }
}

#endif
