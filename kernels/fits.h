/* Evaluates fits whose coefficients come with the program. engine/fits/ lays out their numbers, and
   gives the proof these same operations as a graph. A count of 0 is read from the numbers. */
#pragma once
#include "elementary.h"

enum { MAX_TERMS = 25, PIECES = 32 };
enum { TOP_COUNT, BOTTOM_COUNT, CENTER, INVERSE_SCALE, TOP, BOTTOM = TOP + MAX_TERMS };

INLINE int term_count(Real number) { return number >= 1 && number <= MAX_TERMS ? (int)number : 1; }

/* A fit whose counts are known here is not shifted, and its denominator leads with 1. */
INLINE Run plain_fit(const Real *k, int top, int bottom, Run x) {
    if (!top) {
        if (k[CENTER] != 0 || k[INVERSE_SCALE] != 1)
            x = multiply(subtract(x, splat(k[CENTER])), splat(k[INVERSE_SCALE]));
        Run found = polynomial(k + TOP, term_count(k[TOP_COUNT]), x);
        bottom = term_count(k[BOTTOM_COUNT]);
        return bottom > 1 ? divide(found, polynomial(k + BOTTOM, bottom, x)) : found;
    }
    Run found = polynomial(k + TOP, top, x);
    if (bottom == 1) return found;
    Run divisor = add(x, splat(k[BOTTOM + bottom - 2]));
    UNROLLED for (int n = bottom - 3; n >= 0; n--) divisor = mad(divisor, x, splat(k[BOTTOM + n]));
    return divide(found, divisor);
}

INLINE Run odd_fit(const Real *k, int top, int bottom, Run x) {
    return multiply(x, plain_fit(k, top, bottom, multiply(x, x)));
}

INLINE Run mirrored_fit(const Real *k, int top, int bottom, Run x) {
    return with_sign_of(plain_fit(k, top, bottom, magnitude(x)), x);
}

INLINE Run root_fit(const Real *k, int top, int bottom, Run x) {
    return plain_fit(k, top, bottom, square_root(x));
}

/* The cube root of t >= 0, by a fit that holds from 0.008856 to just above 1. Outside that,
   cbrt(8 t) = 2 cbrt(t) brings t to 1/8...1, exactly. Below the least normal float it gives 0. */
INLINE Run cube_root_fit(const Real *k, int top, int bottom, Run t, bool may_be_small) {
    Mask outside = less(splat(CBRT_FIT_HIGH), t);
    if (may_be_small) outside = one_or_both(outside, less(t, splat(CBRT_FIT_LOW)));
    if (may_be_small ? !any(outside) : !may_exceed(t, CBRT_FIT_HIGH)) return plain_fit(k, top, bottom, t);
    /* A third of the exponent, rounded up. Multiplying by 21846 / 2^16 divides by three. */
    enum { PAD = BY_PRECISION(2, 0), THIRDS_OF_ONE = (EXPONENT_BIAS - 3 + PAD) / 3 };
    Run exponent = RUN((F)(((U)t.v[i] - 1) >> MANTISSA_BITS & (2 * EXPONENT_BIAS + 1)));
    Run thirds = RUN((F)((((U)exponent.v[i] + PAD) * 21846 >> 16) - THIRDS_OF_ONE));
    outside = both(outside, less_equal(t, splat(LARGEST)));
    Run reduced = where(outside, RUN((F)((U)t.v[i] - (3 * (U)thirds.v[i] << MANTISSA_BITS))), t);
    Run scale = where(outside, RUN((F)(((U)thirds.v[i] + EXPONENT_BIAS) << MANTISSA_BITS)), splat(1));
    Run root = multiply(plain_fit(k, top, bottom, reduced), scale);
    return where(less(t, splat(LEAST_NORMAL)), splat(0), root);
}

#if PERMUTES
/* A polynomial for each of 32 pieces, which five bits of x slope + shift name. A row of
   coefficients fills two registers with AVX-512, and one instruction reads it for every lane. */
INLINE Run piecewise_fit(const Real *k, int terms, int low_bits, Run x) {
    const Real *rows = k, *line = k + terms * PIECES;
    Run place = mad(x, splat(line[0]), splat(line[1]));
    Run piece = RUN((F)((U)place.v[i] >> low_bits));
    Run sum = RUN(v_entries(rows + (terms - 1) * PIECES, (U)piece.v[i]));
    UNROLLED for (int n = terms - 2; n >= 0; n--)
        sum = mad(sum, x, RUN(v_entries(rows + n * PIECES, (U)piece.v[i])));
    return sum;
}
#endif
