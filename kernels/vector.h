/* Vectors of GCC and Clang, and the few operations on them that need an intrinsic.

   The includer sets VECTOR_BYTES and DOUBLES. The compiler is told never to fuse a product into a
   sum by itself, so each operation here rounds exactly as the proof of its bound assumes. */
#pragma once
#include "intrinsics.h"
#include "real.h"

#define LANES (VECTOR_BYTES / BY_PRECISION(4, 8))

/* Vectors of floating-point numbers, of signed integers and of unsigned ones. */
typedef Real F __attribute__((vector_size(VECTOR_BYTES)));
typedef Whole I __attribute__((vector_size(VECTOR_BYTES)));
typedef Bits U __attribute__((vector_size(VECTOR_BYTES)));

#if defined __x86_64__ && VECTOR_BYTES == 64
#define ON_AVX512 1
#define NATIVE(op) BY_PRECISION(_mm512_##op##_ps, _mm512_##op##_pd)
#elif defined __x86_64__ && VECTOR_BYTES == 32
#define ON_AVX2 1
#define NATIVE(op) BY_PRECISION(_mm256_##op##_ps, _mm256_##op##_pd)
#elif defined __x86_64__ && VECTOR_BYTES == 16
#define ON_SSE2 1
#define NATIVE(op) BY_PRECISION(_mm_##op##_ps, _mm_##op##_pd)
#else
#define ON_NEON 1
#define NEON(op) BY_PRECISION(v##op##q_f32, v##op##q_f64)
#endif

/* Whether v_mad rounds once. */
#ifdef ON_SSE2
#define FUSES 0
#else
#define FUSES 1
#endif

/* Whether a table of 32 floats can stay in registers and be indexed by lane. AVX2 has too few
   registers. NEON can, but it then needs more instructions than the fits that the tables replace. */
#if !DOUBLES && (VECTOR_BYTES == 64 || (defined ON_NEON && defined MACT_NEON_TABLES))
#define PERMUTES 1
#else
#define PERMUTES 0
#endif

#define v_bits(vector) ((U)(vector))
#define v_from_bits(bits) ((F)(bits))
/* A comparison as an integer with every bit set or none, which is how vectors compare anyway. */
#define ALL_ONES_IF(comparison) (comparison)

INLINE F v_splat(Real value) { return value - (F){0}; }
INLINE F v_from_whole(I whole) { return __builtin_convertvector(whole, F); }
INLINE I v_truncated(F x) { return __builtin_convertvector(x, I); }

INLINE F v_load(const Real *from) {
    F vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

INLINE void v_store(Real *to, F vector) { memcpy(to, &vector, sizeof vector); }

/* M is a mask, which is true or false for each lane. Every comparison with a NaN is false. */
#ifdef ON_AVX512
typedef BY_PRECISION(__mmask16, __mmask8) M;
#define COMPARE(a, b, how) BY_PRECISION(_mm512_cmp_ps_mask, _mm512_cmp_pd_mask)(a, b, how)
INLINE M v_less(F a, F b) { return COMPARE(a, b, _CMP_LT_OQ); }
INLINE M v_less_equal(F a, F b) { return COMPARE(a, b, _CMP_LE_OQ); }
INLINE M v_equal(F a, F b) { return COMPARE(a, b, _CMP_EQ_OQ); }
INLINE F v_pick(M mask, F yes, F no) { return NATIVE(mask_blend)(mask, no, yes); }
INLINE unsigned v_truths(M mask) { return mask; }
INLINE M v_both(M a, M b) { return BY_PRECISION(_kand_mask16, _kand_mask8)(a, b); }
INLINE M v_one_or_both(M a, M b) { return BY_PRECISION(_kor_mask16, _kor_mask8)(a, b); }
#else
typedef I M;
INLINE M v_less(F a, F b) { return (M)(a < b); }
INLINE M v_less_equal(F a, F b) { return (M)(a <= b); }
INLINE M v_equal(F a, F b) { return (M)(a == b); }
INLINE M v_both(M a, M b) { return a & b; }
INLINE M v_one_or_both(M a, M b) { return a | b; }

INLINE F v_pick(M mask, F yes, F no) {
#ifdef ON_AVX2
    return NATIVE(blendv)(no, yes, (F)mask);
#else
    return (F)((mask & (I)yes) | (~mask & (I)no));
#endif
}

/* The mask as an integer, with a bit for each lane. */
INLINE unsigned v_truths(M mask) {
#ifdef NATIVE
    return (unsigned)NATIVE(movemask)((F)mask);
#else
    unsigned bits = 0;
    EACH_LANE(lane) bits |= (unsigned)(mask[lane] & 1) << lane;
    return bits;
#endif
}
#endif

INLINE I v_pick_whole(M mask, I yes, I no) { return (I)v_pick(mask, (F)yes, (F)no); }

/* a + b where the mask holds, else a. */
INLINE F v_add_where(M mask, F a, F b) {
#ifdef ON_AVX512
    return NATIVE(mask_add)(a, mask, a, b);
#else
    return a + (F)(mask & (I)b);
#endif
}

INLINE bool v_any(M mask) {
#ifdef ON_NEON
    return vmaxvq_u32((uint32x4_t)mask);
#else
    return v_truths(mask);
#endif
}

/* v_mad is a * b + c. A NaN in the second operand of v_lesser or v_greater comes through. */
#ifdef NATIVE
INLINE F v_lesser(F a, F b) { return NATIVE(min)(a, b); }
INLINE F v_greater(F a, F b) { return NATIVE(max)(a, b); }
INLINE F v_sqrt(F a) { return NATIVE(sqrt)(a); }
#if FUSES
INLINE F v_mad(F a, F b, F c) { return NATIVE(fmadd)(a, b, c); }
#else
INLINE F v_mad(F a, F b, F c) { return a * b + c; }
#endif

#else
INLINE F v_lesser(F a, F b) { return NEON(min)(a, b); }
INLINE F v_greater(F a, F b) { return NEON(max)(a, b); }
INLINE F v_sqrt(F a) { return NEON(sqrt)(a); }
INLINE F v_mad(F a, F b, F c) { return NEON(fma)(c, a, b); }
#endif

#if PERMUTES
/* The entries of a table of 32 that the lanes' low five bits name. */
INLINE F v_entries(const float *table, U index) {
#ifdef ON_AVX512
    return _mm512_permutex2var_ps(v_load(table), (__m512i)index, v_load(table + 16));
#else
    uint8x16_t bytes = (uint8x16_t)((index & 31) * 0x04040404 + 0x03020100);
    uint8x16_t low = vqtbl4q_u8(vld1q_u8_x4((const uint8_t *)table), bytes);
    return (F)vqtbx4q_u8(low, vld1q_u8_x4((const uint8_t *)(table + 16)), bytes - 64);
#endif
}
#endif

/* A run is WAYS vectors of one value, for a batch of pixels. Each operation goes over a whole run,
   so the processor has that many independent instructions to hide its latency. Fewer ways leave it
   waiting, and more spill registers. */
#ifdef MACT_EMULATED_AVX512
#define WAYS 1 /* more would take many minutes to compile */
#define OTHER_WAYS(...)
#elif VECTOR_BYTES == 64
#define WAYS 4
#define OTHER_WAYS(...) ONE_WAY(1, __VA_ARGS__) ONE_WAY(2, __VA_ARGS__) ONE_WAY(3, __VA_ARGS__)
#else
#define WAYS 3
#define OTHER_WAYS(...) ONE_WAY(1, __VA_ARGS__) ONE_WAY(2, __VA_ARGS__)
#endif
enum { BATCH = WAYS * LANES };

typedef struct {
    F v[WAYS];
} Run;

typedef struct {
    M v[WAYS];
} Mask;

/* EACH_WAY writes a statement out for each way `i`, and in it WAY(x) is that vector of the run x.
   With a loop, compilers would keep the runs in memory for longer. */
#define ONE_WAY(number, ...) { enum { i = number }; __VA_ARGS__; }
#define EACH_WAY(...) ONE_WAY(0, __VA_ARGS__) OTHER_WAYS(__VA_ARGS__)
#define WAY_AT(run, way) (run).v[way]
#define WAY(run) WAY_AT(run, i)

/* The run or mask that an expression gives, way by way. */
#define OF_EACH_WAY(Type, ...) ({ Type each; EACH_WAY(WAY(each) = (__VA_ARGS__)) each; })
#define RUN(...) OF_EACH_WAY(Run, __VA_ARGS__)
#define MASK(...) OF_EACH_WAY(Mask, __VA_ARGS__)

INLINE Run load_run(const Real *from) { return RUN(v_load(from + i * LANES)); }
INLINE void store_run(Real *to, Run run) { EACH_WAY(v_store(to + i * LANES, WAY(run))) }
