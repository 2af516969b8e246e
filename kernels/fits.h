/* Evaluates fits, whose coefficients come with the program.

   engine/fits/ lays out their numbers, and gives the proof these same operations as a graph. `top`
   and `bottom` count the terms of the numerator and the denominator. Where `top` is 0, the counts
   are among the numbers, so one slower kernel serves every degree. */
#pragma once
#include "elementary.h"

enum { MAX_TERMS = 25, PIECES = 32 };
enum { TOP_COUNT, BOTTOM_COUNT, CENTER, INVERSE_SCALE, TOP, BOTTOM = TOP + MAX_TERMS };

INLINE int term_count(Real number) { return number >= 1 && number <= MAX_TERMS ? (int)number : 1; }

/* With constant counts, x is not shifted or scaled, and the denominator's highest term is 1. */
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
    if (may_be_small ? !any(outside) : !may_exceed(t, CBRT_FIT_HIGH))
        return plain_fit(k, top, bottom, t);
    /* A third of the exponent, rounded up. Multiplying by 21846 / 2^16 divides by three. */
    enum { PAD = BY_PRECISION(2, 0), THIRDS_OF_ONE = (EXPONENT_BIAS - 3 + PAD) / 3 };
    Run exponent = RUN(v_from_bits((v_bits(WAY(t)) - 1) >> MANTISSA_BITS & (2 * EXPONENT_BIAS + 1)));
    Run thirds = RUN(v_from_bits(((v_bits(WAY(exponent)) + PAD) * 21846 >> 16) - THIRDS_OF_ONE));
    outside = both(outside, less_equal(t, splat(LARGEST)));
    Run reduced = RUN(v_from_bits(v_bits(WAY(t)) - (3 * v_bits(WAY(thirds)) << MANTISSA_BITS)));
    reduced = where(outside, reduced, t);
    Run scale = RUN(v_from_bits((v_bits(WAY(thirds)) + EXPONENT_BIAS) << MANTISSA_BITS));
    scale = where(outside, scale, splat(1));
    Run root = multiply(plain_fit(k, top, bottom, reduced), scale);
    return where(less(t, splat(LEAST_NORMAL)), splat(0), root);
}

#if PERMUTES
/* A polynomial for each of 32 pieces. Five bits of x * slope + shift say which piece x is in. With
   AVX-512 a row of coefficients fills two registers, and one instruction reads it for every lane.
   That replaces a tone curve's division, and its inverse's square root too. Cube roots are not done
   so: cubic pieces would save 2 operations of 13, and triple the error. */
INLINE Run piecewise_fit(const Real *k, int terms, int low_bits, Run x) {
    const Real *rows = k, *line = k + terms * PIECES;
    Run place = mad(x, splat(line[0]), splat(line[1]));
    Run piece = RUN(v_from_bits(v_bits(WAY(place)) >> low_bits));
    Run sum = RUN(v_entries(rows + (terms - 1) * PIECES, v_bits(WAY(piece))));
    UNROLLED for (int n = terms - 2; n >= 0; n--)
        sum = mad(sum, x, RUN(v_entries(rows + n * PIECES, v_bits(WAY(piece)))));
    return sum;
}
#endif
