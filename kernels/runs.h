/* The operations that generated vector code is written in.

   A run is WAYS vectors of one value. Each operation goes over a whole run, so that the processor
   always has that many independent instructions to hide its latency. */
#pragma once
#include "vector.h"

#ifdef MACT_EMULATED_AVX512
#define WAYS 1 /* more would take many minutes to compile */
#define OTHER_WAYS(...)
#elif VECTOR_BYTES == 64
#define WAYS 4
#define OTHER_WAYS(...) WAY(1, __VA_ARGS__) WAY(2, __VA_ARGS__) WAY(3, __VA_ARGS__)
#else
#define WAYS 3 /* more would spill sixteen registers */
#define OTHER_WAYS(...) WAY(1, __VA_ARGS__) WAY(2, __VA_ARGS__)
#endif
enum { BATCH = WAYS * LANES };

typedef struct {
    F v[WAYS];
} Run;

typedef struct {
    M v[WAYS];
} Mask;

/* The statement is written out for each way `i`. A loop would keep runs in memory for longer. */
#define WAY(number, ...) { enum { i = number }; __VA_ARGS__; }
#define EACH_WAY(...) WAY(0, __VA_ARGS__) OTHER_WAYS(__VA_ARGS__)
#define WAY_OF(run) (run).v[i]
#define OF_EACH_WAY(Type, ...) ({ Type each; EACH_WAY(each.v[i] = (__VA_ARGS__)) each; })
#define RUN(...) OF_EACH_WAY(Run, __VA_ARGS__)
#define MASK(...) OF_EACH_WAY(Mask, __VA_ARGS__)

INLINE Run splat(Real value) { return RUN(v_splat(value)); }
INLINE Run add(Run a, Run b) { return RUN(a.v[i] + b.v[i]); }
INLINE Run subtract(Run a, Run b) { return RUN(a.v[i] - b.v[i]); }
INLINE Run multiply(Run a, Run b) { return RUN(a.v[i] * b.v[i]); }
INLINE Run divide(Run a, Run b) { return RUN(a.v[i] / b.v[i]); }
INLINE Run negate(Run a) { return RUN(-a.v[i]); }
INLINE Run mad(Run a, Run b, Run c) { return RUN(v_mad(a.v[i], b.v[i], c.v[i])); }
INLINE Run square_root(Run a) { return RUN(v_sqrt(a.v[i])); }
INLINE Run magnitude(Run a) { return RUN((F)((U)a.v[i] & ~SIGN_BIT)); }
INLINE Run minimum(Run a, Run b) { return RUN(v_lesser(a.v[i], b.v[i])); }
INLINE Run maximum(Run a, Run b) { return RUN(v_greater(a.v[i], b.v[i])); }
INLINE Run nearest_whole(Run a) { return RUN((a.v[i] + ROUNDER) - ROUNDER); }
INLINE Run with_sign_of(Run a, Run b) { return RUN((F)((U)a.v[i] ^ ((U)b.v[i] & SIGN_BIT))); }

INLINE Mask less(Run a, Run b) { return MASK(v_less(a.v[i], b.v[i])); }
#ifdef ON_AVX2
/* For a knee above 0, where either side will do for a NaN. Comparing bits spares the multipliers. */
INLINE Mask below_knee(Run a, Run knee) { return MASK((I)a.v[i] < (I)knee.v[i]); }
#else
#define below_knee less
#endif
INLINE Mask less_equal(Run a, Run b) { return MASK(v_less_equal(a.v[i], b.v[i])); }
INLINE Mask equal(Run a, Run b) { return MASK(v_equal(a.v[i], b.v[i])); }
INLINE Mask both(Mask a, Mask b) { return MASK(v_both(a.v[i], b.v[i])); }
INLINE Mask one_or_both(Mask a, Mask b) { return MASK(v_one_or_both(a.v[i], b.v[i])); }
INLINE Run where(Mask mask, Run yes, Run no) { return RUN(v_pick(mask.v[i], yes.v[i], no.v[i])); }

/* a + b where the mask holds, else a. */
INLINE Run add_where(Mask mask, Run a, Run b) {
#ifdef ON_AVX512
    return RUN(NATIVE(mask_add)(a.v[i], mask.v[i], a.v[i], b.v[i]));
#else
    return RUN(a.v[i] + (F)(mask.v[i] & (I)b.v[i]));
#endif
}

INLINE bool any(Mask mask) {
    M found = mask.v[0];
    EACH_WAY(if (i > 0) found = v_one_or_both(found, mask.v[i]))
    return __builtin_expect(v_any(found), 0);
}

/* For a limit above 0. A NaN may count. */
INLINE bool may_exceed(Run a, Real limit) {
#if defined ON_AVX2 && !DOUBLES
    __m256i most = (__m256i)a.v[0];
    EACH_WAY(if (i > 0) most = _mm256_max_epi32(most, (__m256i)a.v[i]))
    return __builtin_expect(v_any((I)most > (I)v_splat(limit)), 0);
#else
    return any(less(splat(limit), a));
#endif
}

INLINE size_t count(Mask mask) {
    size_t found = 0;
    if (any(mask)) { EACH_WAY(found += v_count(mask.v[i])) }
    return found;
}

/* Dividing by infinity gives 0, and keeps a NaN. */
INLINE Run quotient(Run a, Run b, Real least) {
    Mask cut = least == 0 ? equal(b, splat(0)) : less_equal(magnitude(b), splat(least));
    return divide(a, add_where(cut, b, splat(INFINITY)));
}

INLINE Run load_run(const Real *from) { return RUN(v_load(from + i * LANES)); }
INLINE void store_run(Real *to, Run run) { EACH_WAY(v_store(to + i * LANES, run.v[i])) }
