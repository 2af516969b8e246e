/* AVX-512's intrinsics from AVX2, by SIMDe 0.8, and the few that it lacks. */
#define MACT_EMULATED_AVX512
#define SIMDE_ENABLE_NATIVE_ALIASES
#define SIMDE_NO_INLINE /* inlined, it takes many minutes to compile */
#include <immintrin.h>
#define __mmask64 EmulatedMask64 /* the two headers give it different types */
#include <simde/x86/avx512.h>
#undef __mmask64

typedef int32_t SixteenInts __attribute__((vector_size(64)));
typedef uint16_t SixteenShorts __attribute__((vector_size(32)));
typedef uint8_t SixteenBytes __attribute__((vector_size(16)));

#undef _mm512_cvtps_ph
#undef _kand_mask16
#undef _kor_mask16
#define _kand_mask8(a, b) ((a) & (b))
#define _kand_mask16(a, b) ((a) & (b))
#define _kor_mask8(a, b) ((a) | (b))
#define _kor_mask16(a, b) ((a) | (b))
#define _mm512_cvtepi32_epi8(x) ((__m128i) __builtin_convertvector((SixteenInts)(x), SixteenBytes))
#define _mm512_cvtepi32_epi16(x) ((__m256i) __builtin_convertvector((SixteenInts)(x), SixteenShorts))
#define _mm512_cvtepu8_epi32(x) ((__m512i) __builtin_convertvector((SixteenBytes)(x), SixteenInts))
#define _mm512_cvtps_ph(x, how)                                                               \
    _mm256_set_m128i(_mm256_cvtps_ph(((__m256 *)&(x))[1], how), _mm256_cvtps_ph(((__m256 *)&(x))[0], how))
#define _mm512_maskz_loadu_epi32(mask, from)                                                  \
    ({                                                                                        \
        SixteenInts read = {0};                                                               \
        for (int n = 0; n < 16; n++)                                                          \
            if ((mask) >> n & 1) read[n] = ((const int32_t *)(from))[n];                      \
        (__m512i) read;                                                                       \
    })

/* SIMDe writes zeros where the mask is clear. The processor leaves that memory alone. */
#undef _mm512_mask_storeu_epi32
#define _mm512_mask_storeu_epi32(to, mask, x)                                                 \
    ({                                                                                        \
        for (int n = 0; n < 16; n++)                                                          \
            if ((mask) >> n & 1) ((int32_t *)(to))[n] = ((SixteenInts)(x))[n];                \
    })
