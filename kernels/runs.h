/* The operations that generated code is written in.

   A Run holds one value for each pixel of a batch: in several vectors (vector.h), or in plain C in
   a single number (one_lane.h). So the same generated text serves every core. */
#pragma once
#include "compiler.h"
#if PLAIN_C
#include "one_lane.h"
#else
#include "vector.h"
#endif

INLINE Run splat(Real value) { return RUN(v_splat(value)); }
INLINE Run add(Run a, Run b) { return RUN(WAY(a) + WAY(b)); }
INLINE Run subtract(Run a, Run b) { return RUN(WAY(a) - WAY(b)); }
INLINE Run multiply(Run a, Run b) { return RUN(WAY(a) * WAY(b)); }
INLINE Run divide(Run a, Run b) { return RUN(WAY(a) / WAY(b)); }
INLINE Run negate(Run a) { return RUN(-WAY(a)); }
INLINE Run mad(Run a, Run b, Run c) { return RUN(v_mad(WAY(a), WAY(b), WAY(c))); }
INLINE Run square_root(Run a) { return RUN(v_sqrt(WAY(a))); }
INLINE Run magnitude(Run a) { return RUN(v_from_bits(v_bits(WAY(a)) & ~SIGN_BIT)); }
INLINE Run minimum(Run a, Run b) { return RUN(v_lesser(WAY(a), WAY(b))); }
INLINE Run maximum(Run a, Run b) { return RUN(v_greater(WAY(a), WAY(b))); }
INLINE Run nearest_whole(Run a) { return RUN((WAY(a) + ROUNDER) - ROUNDER); }

/* a, negated where b's sign bit is set. */
INLINE Run with_sign_of(Run a, Run b) {
    return RUN(v_from_bits(v_bits(WAY(a)) ^ (v_bits(WAY(b)) & SIGN_BIT)));
}

INLINE Mask less(Run a, Run b) { return MASK(v_less(WAY(a), WAY(b))); }
#ifdef ON_AVX2
/* a < knee, for a knee above 0. A NaN may fall on either side. Comparing the bits as integers
   leaves the floating-point units free. */
INLINE Mask below_knee(Run a, Run knee) { return MASK((I)WAY(a) < (I)WAY(knee)); }
#else
#define below_knee less
#endif
INLINE Mask less_equal(Run a, Run b) { return MASK(v_less_equal(WAY(a), WAY(b))); }
INLINE Mask equal(Run a, Run b) { return MASK(v_equal(WAY(a), WAY(b))); }
INLINE Mask both(Mask a, Mask b) { return MASK(v_both(WAY(a), WAY(b))); }
INLINE Mask one_or_both(Mask a, Mask b) { return MASK(v_one_or_both(WAY(a), WAY(b))); }
INLINE Run where(Mask mask, Run yes, Run no) { return RUN(v_pick(WAY(mask), WAY(yes), WAY(no))); }
INLINE Run add_where(Mask mask, Run a, Run b) { return RUN(v_add_where(WAY(mask), WAY(a), WAY(b))); }

INLINE bool any(Mask mask) {
    M found = WAY_AT(mask, 0);
    EACH_WAY(if (i > 0) found = v_one_or_both(found, WAY(mask)))
    return RARELY(v_any(found));
}

/* Whether any lane is above a positive limit. A NaN may count as above it. */
INLINE bool may_exceed(Run a, Real limit) {
#if defined ON_AVX2 && !DOUBLES
    __m256i most = (__m256i)a.v[0];
    EACH_WAY(if (i > 0) most = _mm256_max_epi32(most, (__m256i)WAY(a)))
    return RARELY(v_any((I)most > (I)v_splat(limit)));
#else
    return any(less(splat(limit), a));
#endif
}

/* a / b, or 0 where |b| is at most `least`. Dividing by infinity gives that 0, and keeps a NaN. */
INLINE Run quotient(Run a, Run b, Real least) {
    Mask cut = least == 0 ? equal(b, splat(0)) : less_equal(magnitude(b), splat(least));
    return divide(a, add_where(cut, b, splat(INFINITY)));
}
