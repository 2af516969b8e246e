/* Moves LANES pixels between memory and vectors, with one vector for each slot.

   A pixel has 1, 3 or 4 slots, which are its samples in the order of memory. Integers are read as
   their values, and written from the low bits of a lane. No access reaches past the pixels. */
#pragma once
#include "quads.h"
#include "runs.h"
#include "samples.h"

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (I){__VA_ARGS__})
#endif

typedef uint8_t NarrowBytes __attribute__((vector_size(LANES)));
typedef uint16_t NarrowShorts __attribute__((vector_size(2 * LANES)));
typedef double WideDoubles __attribute__((vector_size(8 * LANES)));

#define READ_AS(Type, from) ({ Type read; memcpy(&read, from, sizeof read); read; })
#define WRITE_AS(Type, to, value) ({ Type written = (Type)(value); memcpy(to, &written, sizeof written); })

#ifdef ON_AVX2
/* GCC 9 lacks the intrinsics that load and store a vector's halves at two addresses. */
INLINE F load_halves(const char *low, const char *high) {
    __m256 lower = _mm256_castps128_ps256(_mm_loadu_ps((const float *)low));
    return _mm256_insertf128_ps(lower, _mm_loadu_ps((const float *)high), 1);
}

INLINE __m256i load_integer_halves(const char *low, const char *high) {
    __m256i lower = _mm256_castsi128_si256(_mm_loadu_si128((const void *)low));
    return _mm256_insertf128_si256(lower, _mm_loadu_si128((const void *)high), 1);
}

INLINE void store_halves(char *low, char *high, F v) {
    _mm_storeu_ps((float *)low, _mm256_castps256_ps128(v));
    _mm_storeu_ps((float *)high, _mm256_extractf128_ps(v, 1));
}
#endif

/* With AVX2 each 128-bit half handles four pixels by itself, since shuffles that cross halves are
   slow. The second half's samples start `gap` bytes after the first's. */
INLINE F get_samples(Sample type, const char *from, ptrdiff_t gap UNUSED) {
#ifdef ON_AVX2
    if (type == F32 && gap != 16) return load_halves(from, from + gap);
    if (type == F64)
        return _mm256_set_m128(_mm256_cvtpd_ps(READ_AS(__m256d, from + gap)),
                               _mm256_cvtpd_ps(READ_AS(__m256d, from)));
    if (type == U16) {
        __m128i codes = gap == 8 ? READ_AS(__m128i, from)
                                 : _mm_set_epi64x(READ_AS(int64_t, from + gap),
                                                  READ_AS(int64_t, from));
        return v_from_whole((I)_mm256_cvtepu16_epi32(codes));
    }
    if (type == U8) return v_from_whole((I)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)from)));
#elif defined ON_AVX512
    if (type == U8) return v_from_whole((I)_mm512_cvtepu8_epi32(READ_AS(__m128i, from)));
    if (type == U16) return v_from_whole((I)_mm512_cvtepu16_epi32(READ_AS(__m256i, from)));
#endif
    if (type == U8) return v_from_whole(__builtin_convertvector(READ_AS(NarrowBytes, from), I));
    if (type == U16) return v_from_whole(__builtin_convertvector(READ_AS(NarrowShorts, from), I));
    if (type == F64) return __builtin_convertvector(READ_AS(WideDoubles, from), F);
    return READ_AS(F, from);
}

INLINE void put_samples(Sample type, char *to, ptrdiff_t gap UNUSED, F v) {
#ifdef ON_AVX2
    if (type == F32 && gap != 16) return store_halves(to, to + gap, v);
    if (type != F32) {
        __m128i shorts = type == F16 ? _mm256_cvtps_ph(v, _MM_FROUND_TO_NEAREST_INT)
                                         : _mm_packus_epi32(_mm256_castsi256_si128((__m256i)v),
                                                            _mm256_extracti128_si256((__m256i)v, 1));
        if (type == U8) return _mm_storel_epi64((void *)to, _mm_packus_epi16(shorts, shorts));
        _mm_storel_epi64((void *)to, shorts);
        return _mm_storeh_pi((void *)(to + gap), (__m128)shorts);
    }
#elif defined ON_AVX512
    if (type == U8) return _mm_storeu_si128((void *)to, _mm512_cvtepi32_epi8((__m512i)v));
    if (type == U16) return _mm256_storeu_si256((void *)to, _mm512_cvtepi32_epi16((__m512i)v));
    if (type == F16)
        return _mm256_storeu_si256((void *)to, _mm512_cvtps_ph(v, _MM_FROUND_TO_NEAREST_INT));
#elif defined ON_NEON
    if (type == F16) return vst1_u16((uint16_t *)to, vreinterpret_u16_f16(vcvt_f16_f32(v)));
#endif
    if (type == U8) WRITE_AS(NarrowBytes, to, __builtin_convertvector((I)v, NarrowBytes));
    else if (type == U16) WRITE_AS(NarrowShorts, to, __builtin_convertvector((I)v, NarrowShorts));
    else if (type == F32) WRITE_AS(F, to, v);
    else EACH_LANE(lane) ((uint16_t *)to)[lane] = half_bits(v[lane]);
}

/* `separate` turns vectors of packed samples into a vector for each slot. `interleave` undoes it. */
#if LANES == 16

/* The shuffles' indices, as functions of the lane. */
#define SIXTEEN(f, k)                                                                         \
    f(k, 0), f(k, 1), f(k, 2), f(k, 3), f(k, 4), f(k, 5), f(k, 6), f(k, 7), f(k, 8), f(k, 9), \
        f(k, 10), f(k, 11), f(k, 12), f(k, 13), f(k, 14), f(k, 15)
/* Slot s of pixel n is in lane (3 n + s) % 16 of one of three vectors, and no two pixels share a
   lane. So one shuffle for each slot will do, with blends, which are cheaper. 11 × 3 % 16 is 1. */
#define LANE_OF_PIXEL(slot, pixel) ((3 * pixel + slot) % 16)
#define PIXEL_OF_LANE(slot, lane) ((lane + 16 - slot) * 11 % 16)
#define REORDER(a, f, slot) SHUFFLE(a, a, SIXTEEN(f, slot))

/* Lane n comes from a, b or c, where (n - first) % 3 is 0, 1 or 2. */
INLINE F in_turns(int first, F a, F b, F c) {
    const unsigned thirds = 0x49249;
    return v_pick((M)(thirds << first >> 3), a, v_pick((M)(thirds << first >> 2), b, c));
}

#define EVERY_OTHER(odd, lane) (2 * lane + odd)
#define UNZIP(a, b, odd) SHUFFLE(a, b, SIXTEEN(EVERY_OTHER, odd))
#define IN_TURN(high, lane) (8 * high + lane / 2 + lane % 2 * 16)
#define ZIP(a, b, high) SHUFFLE(a, b, SIXTEEN(IN_TURN, high))

INLINE void separate(int slots, F v[4]) {
    F a = v[0], b = v[1], c = v[2];
    if (slots == 3) {
        F x = in_turns(0, a, c, b), y = in_turns(1, a, c, b), z = in_turns(2, a, c, b);
        v[0] = REORDER(x, LANE_OF_PIXEL, 0), v[1] = REORDER(y, LANE_OF_PIXEL, 1);
        v[2] = REORDER(z, LANE_OF_PIXEL, 2);
        return;
    }
    F e0 = UNZIP(a, b, 0), o0 = UNZIP(a, b, 1), e1 = UNZIP(c, v[3], 0), o1 = UNZIP(c, v[3], 1);
    v[0] = UNZIP(e0, e1, 0), v[1] = UNZIP(o0, o1, 0);
    v[2] = UNZIP(e0, e1, 1), v[3] = UNZIP(o0, o1, 1);
}

INLINE void interleave(int slots, F v[4]) {
    F a = v[0], b = v[1], c = v[2];
    if (slots == 3) {
        a = REORDER(a, PIXEL_OF_LANE, 0), b = REORDER(b, PIXEL_OF_LANE, 1);
        c = REORDER(c, PIXEL_OF_LANE, 2);
        v[0] = in_turns(0, a, b, c), v[1] = in_turns(2, a, b, c), v[2] = in_turns(1, a, b, c);
        return;
    }
    F e0 = ZIP(a, c, 0), e1 = ZIP(a, c, 1), o0 = ZIP(b, v[3], 0), o1 = ZIP(b, v[3], 1);
    v[0] = ZIP(e0, o0, 0), v[1] = ZIP(e0, o0, 1), v[2] = ZIP(e1, o1, 0), v[3] = ZIP(e1, o1, 1);
}

#else

/* In each group of four lanes: lanes i and j of a, and then lanes k and l of b. */
#if LANES == 8
#define PAIRS(a, b, i, j, k, l) _mm256_shuffle_ps(a, b, _MM_SHUFFLE(l, k, j, i))
#else
#define PAIRS(a, b, i, j, k, l) SHUFFLE(a, b, i, j, k + 4, l + 4)
#endif

INLINE void transpose(F v[4]) {
    F a = PAIRS(v[0], v[1], 0, 1, 0, 1), b = PAIRS(v[0], v[1], 2, 3, 2, 3);
    F c = PAIRS(v[2], v[3], 0, 1, 0, 1), d = PAIRS(v[2], v[3], 2, 3, 2, 3);
    v[0] = PAIRS(a, c, 0, 2, 0, 2), v[1] = PAIRS(a, c, 1, 3, 1, 3);
    v[2] = PAIRS(b, d, 0, 2, 0, 2), v[3] = PAIRS(b, d, 1, 3, 1, 3);
}

INLINE void separate(int slots, F v[4]) {
    if (slots == 4) return transpose(v);
    F a = v[0], c = v[2], xy = PAIRS(v[1], c, 2, 3, 1, 2), yz = PAIRS(a, v[1], 1, 2, 0, 1);
    v[0] = PAIRS(a, xy, 0, 3, 0, 2), v[1] = PAIRS(yz, xy, 0, 2, 1, 3);
    v[2] = PAIRS(yz, c, 1, 3, 0, 3);
}

INLINE void interleave(int slots, F v[4]) {
    if (slots == 4) return transpose(v);
    F xy = PAIRS(v[0], v[1], 0, 2, 0, 2), yz = PAIRS(v[1], v[2], 1, 3, 1, 3);
    F zx = PAIRS(v[2], v[0], 0, 2, 1, 3);
    v[0] = PAIRS(xy, zx, 0, 2, 0, 2), v[1] = PAIRS(yz, xy, 0, 2, 1, 3);
    v[2] = PAIRS(zx, yz, 1, 3, 1, 3);
}

#endif

/* An 8-bit pixel is handled as one 32-bit word, which takes fewer shuffles. */
#define SPREAD_THREES 0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1
#define CLOSE_UP_THREES 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1

INLINE U get_words(int slots, const char *from) {
    if (slots == 4) return READ_AS(U, from);
#ifdef ON_AVX512
    const I spread = {0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11};
    __m512i quads = _mm512_permutexvar_epi32((__m512i)spread, _mm512_maskz_loadu_epi32(0xfff, from));
    return (U)_mm512_shuffle_epi8(quads, _mm512_broadcast_i32x4(_mm_setr_epi8(SPREAD_THREES)));
#else
    U words = {0};
    UNROLLED EACH_LANE(lane)
    words[lane] = lane ? READ_AS(uint32_t, from + 3 * lane - 1) >> 8 : READ_AS(uint32_t, from);
    return words;
#endif
}

INLINE void put_words(int slots, char *to, U words) {
    if (slots == 4) return (void)WRITE_AS(U, to, words);
#ifdef ON_AVX512
    __m512i quads = _mm512_shuffle_epi8((__m512i)words,
                                        _mm512_broadcast_i32x4(_mm_setr_epi8(CLOSE_UP_THREES)));
    const I close_up = {0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14};
    quads = _mm512_permutexvar_epi32((__m512i)close_up, quads);
    _mm512_mask_storeu_epi32(to, 0xfff, quads);
#elif defined ON_AVX2
    __m256i quads = _mm256_shuffle_epi8((__m256i)words,
                                        _mm256_setr_epi8(CLOSE_UP_THREES, CLOSE_UP_THREES));
    __m128i high = _mm256_extracti128_si256(quads, 1);
    _mm_storeu_si128((void *)to, _mm256_castsi256_si128(quads));
    _mm_storel_epi64((void *)(to + 12), high);
    WRITE_AS(int32_t, to + 20, _mm_extract_epi32(high, 2));
#else
    UNROLLED EACH_LANE(lane) {
        uint32_t word = words[lane];
        memcpy(to + 3 * lane, &word, lane < LANES - 1 ? 4 : 3);
    }
#endif
}

INLINE F byte_of(U words, int slot) { return v_from_whole((I)(words >> 8 * slot & 255)); }

enum { GROUP = LANES == 8 ? 4 : LANES }; /* the samples that lie together in one load */

INLINE void get_pixels(Sample type, int slots, const char *from, F v[4]) {
    ptrdiff_t group = GROUP * sample_bytes(type);
#ifdef ON_AVX2
    if (type == U8 && slots == 3) {
        __m256i quads = load_integer_halves(from, from + 8);
        I places = (I){0, 3, 6, 9, 4, 7, 10, 13} | (int32_t)0x80808000;
        UNROLLED for (int s = 0; s < 3; s++)
            v[s] = v_from_whole((I)_mm256_shuffle_epi8(quads, (__m256i)(places + s)));
        return;
    }
#endif
    if (type == U8 && slots > 1) {
        U words = get_words(slots, from);
        UNROLLED for (int s = 0; s < slots; s++) v[s] = byte_of(words, s);
        return;
    }
#ifdef ON_NEON
    if (type == F32 && slots == 3) {
        float32x4x3_t p = vld3q_f32((const float *)from);
        v[0] = p.val[0], v[1] = p.val[1], v[2] = p.val[2];
        return;
    }
#endif
    UNROLLED for (int s = 0; s < slots; s++)
        v[s] = get_samples(type, from + s * group, slots * group);
    if (slots > 1) separate(slots, v);
}

INLINE void put_pixels(Sample type, int slots, char *to, F v[4]) {
    ptrdiff_t group = GROUP * sample_bytes(type);
    if (type == U8 && slots > 1) {
        U words = (U)v[0];
        UNROLLED for (int s = 1; s < slots; s++) words |= (U)v[s] << 8 * s;
        return put_words(slots, to, words);
    }
#ifdef ON_NEON
    if (type == F32 && slots == 3) return vst3q_f32((float *)to, (float32x4x3_t){{v[0], v[1], v[2]}});
#endif
    if (slots > 1) interleave(slots, v);
    UNROLLED for (int s = 0; s < slots; s++) put_samples(type, to + s * group, slots * group, v[s]);
}
