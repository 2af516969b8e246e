/* Vector types, and the few operations that need an intrinsic. The includer sets LANES. */
#pragma once
#include <float.h>
#include <math.h>
#include <string.h>

#include "program.h"

#define INLINE static inline __attribute__((always_inline))

typedef float F __attribute__((vector_size(4 * LANES)));
typedef int32_t I __attribute__((vector_size(4 * LANES)));
typedef uint32_t U __attribute__((vector_size(4 * LANES)));
typedef float Quad __attribute__((vector_size(16)));

/* A run is WAYS vectors of one channel. Each line of a formula goes over a whole run, so that
   the processor always has that many independent operations to hide its latency. */
enum { WAYS = 3, BATCH = WAYS * LANES };
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif
#define EACH(i) UNROLLED for (int i = 0; i < WAYS; i++)
#define EACH_CHANNEL(c) UNROLLED for (int c = 0; c < 3; c++)
#define EACH_LANE(lane) for (int lane = 0; lane < LANES; lane++)

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (I){__VA_ARGS__})
#endif

INLINE F splat(float value) { return value - (F){0}; }
INLINE F to_float(I whole) { return __builtin_convertvector(whole, F); }
INLINE I truncated(F x) { return __builtin_convertvector(x, I); }
INLINE F only_if(I mask, F x) { return (F)(mask & (I)x); }
INLINE F magnitude(F x) { return (F)((I)x & INT32_MAX); }
INLINE I sign_of(F x) { return (I)x & INT32_MIN; }
INLINE F flip(F x, I sign) { return (F)((I)x ^ sign); }

INLINE F pick(I mask, F yes, F no) {
#if LANES == 8
    return _mm256_blendv_ps(no, yes, (F)mask);
#else
    return (F)((mask & (I)yes) | (~mask & (I)no));
#endif
}

/* x < limit, as a mask for `pick` and `any` alone, where a NaN may go either way. With AVX2 a
   difference's sign will do, and that takes no slot from the multipliers. */
INLINE I below(F x, F limit) { return LANES == 8 ? (I)(x - limit) : x < limit; }

INLINE I pick_whole(I mask, I yes, I no) { return (I)pick(mask, (F)yes, (F)no); }

/* mad is a b + c, fused where the processor can. The compiler is told never to fuse by itself,
   so that equal inputs give equal bits in every channel and lane. A NaN in the second operand
   of lesser or greater comes through. */
#ifdef __x86_64__
#define FUSES (LANES > 4)
#if LANES == 16
typedef union {
    F whole;
    __m256 half[2];
} Halves;
#define HALF(x, h) ((Halves){x}).half[h]
#endif

#if LANES == 16 && defined MACT_NARROW_AVX512
#define NATIVE(op, OPERANDS)                                                                  \
    ((Halves){.half = {_mm256_##op(OPERANDS(LOW)), _mm256_##op(OPERANDS(HIGH))}}).whole
#define LOW(x) HALF(x, 0)
#define HIGH(x) HALF(x, 1)
#elif LANES == 16
#define NATIVE(op, OPERANDS) _mm512_##op(OPERANDS(+))
#elif LANES == 8
#define NATIVE(op, OPERANDS) _mm256_##op(OPERANDS(+))
#else
#define NATIVE(op, OPERANDS) _mm_##op(OPERANDS(+))
#endif
#define ONE(part) part(a)
#define TWO(part) part(a), part(b)
#define THREE(part) part(a), part(b), part(c)

INLINE F lesser(F a, F b) { return NATIVE(min_ps, TWO); }
INLINE F greater(F a, F b) { return NATIVE(max_ps, TWO); }
INLINE F square_root(F a) { return NATIVE(sqrt_ps, ONE); }
#if LANES == 4
INLINE F mad(F a, F b, F c) { return a * b + c; }
INLINE Quad mad_quad(Quad a, float b, Quad c) { return a * b + c; }
INLINE bool any(I mask) { return _mm_movemask_ps((F)mask); }
#else
INLINE F mad(F a, F b, F c) { return NATIVE(fmadd_ps, THREE); }
INLINE Quad mad_quad(Quad a, float b, Quad c) { return _mm_fmadd_ps(a, _mm_set1_ps(b), c); }
INLINE bool any(I mask) {
#if LANES == 16
    return _mm256_movemask_ps(_mm256_or_ps(HALF((F)mask, 0), HALF((F)mask, 1)));
#else
    return _mm256_movemask_ps((F)mask);
#endif
}
#endif

#elif defined __aarch64__
#define FUSES true
INLINE F lesser(F a, F b) { return vminq_f32(a, b); }
INLINE F greater(F a, F b) { return vmaxq_f32(a, b); }
INLINE F square_root(F a) { return vsqrtq_f32(a); }
INLINE F mad(F a, F b, F c) { return vfmaq_f32(c, a, b); }
INLINE Quad mad_quad(Quad a, float b, Quad c) { return vfmaq_n_f32(c, a, b); }
INLINE bool any(I mask) { return vmaxvq_u32((uint32x4_t)mask); }

#else
#error "The kernels are written for x86-64 and AArch64; mact runs on NumPy elsewhere."
#endif

INLINE F at_least(F x, float limit) { return greater(splat(limit), x); }
INLINE F at_most(F x, float limit) { return lesser(splat(limit), x); }
INLINE F scale_add(F x, float factor, F c) { return mad(x, splat(factor), c); }
INLINE F line(F x, float slope, float lift) { return mad(x, splat(slope), splat(lift)); }
INLINE F length(F x, F y) { return square_root(mad(x, x, y * y)); }

/* A quotient that is 0 where both parts are, for a divisor that is never negative. */
INLINE F ratio(F dividend, F divisor) { return dividend / (divisor + FLT_MIN); }
