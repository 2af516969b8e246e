/* All that vector.h offers, in ISO C, for a "vector" of one number.

   The plain core and the exact core are built on this. Each operation gives the bits that it gives
   with SSE2, so the bounds that are proved for a core which never fuses hold here too. */
#pragma once
#include "real.h"

#define LANES 1
#define WAYS 1
#define FUSES 0
#define PERMUTES 0
enum { BATCH = 1 };

typedef Real F, Run;
typedef Whole I;
typedef Bits U;
typedef bool M, Mask;

#define EACH_WAY(...) { enum { i = 0 }; __VA_ARGS__; }
#define WAY(run) (run)
#define WAY_AT(run, way) (&(run))[way] /* `way` is always 0 */
#define RUN(...) (__VA_ARGS__)
#define MASK(...) (__VA_ARGS__)
#define ALL_ONES_IF(comparison) (-(I)(comparison))

typedef union {
    F number;
    U bits;
} NumberOrBits;

INLINE U v_bits(F number) { return (NumberOrBits){.number = number}.bits; }
INLINE F v_from_bits(U bits) { return (NumberOrBits){.bits = bits}.number; }
INLINE F v_splat(Real value) { return value; }
INLINE F v_from_whole(I whole) { return (F)whole; }
INLINE I v_truncated(F x) { return (I)x; }
INLINE F v_load(const Real *from) { return *from; }
INLINE void v_store(Real *to, F value) { *to = value; }
#define load_run v_load
#define store_run v_store

INLINE M v_less(F a, F b) { return a < b; }
INLINE M v_less_equal(F a, F b) { return a <= b; }
INLINE M v_equal(F a, F b) { return a == b; }
INLINE M v_both(M a, M b) { return a & b; }
INLINE M v_one_or_both(M a, M b) { return a | b; }
INLINE bool v_any(M mask) { return mask; }
INLINE I v_pick_whole(M mask, I yes, I no) { return mask ? yes : no; }

/* With bits in place of a branch, compilers can vectorise the loop around it. */
INLINE F v_pick(M mask, F yes, F no) {
    U ones = (U)ALL_ONES_IF(mask);
    return v_from_bits((ones & v_bits(yes)) | (~ones & v_bits(no)));
}

INLINE F v_add_where(M mask, F a, F b) { return a + v_pick(mask, b, 0); }
INLINE F v_lesser(F a, F b) { return a < b ? a : b; }
INLINE F v_greater(F a, F b) { return a > b ? a : b; }
INLINE F v_sqrt(F a) { return BY_PRECISION(sqrtf, sqrt)(a); }
INLINE F v_mad(F a, F b, F c) { return a * b + c; }
