/* The elementary functions of every core but the exact one.

   engine/bounds/elementary.py states each one's range and error. scripts/sweep_elementary.py tries
   every float32 in that range. */
#pragma once
#include "runs.h"
#include "generated/coefficients.h"

#define POLYNOMIAL(terms, x) polynomial(terms, sizeof terms / sizeof *terms, x)

/* By Horner's rule; the constant term comes first. Estrin's scheme would only add a product, since
   a run's independent vectors already hide the latency. */
INLINE Run polynomial(const Real *terms, int count, Run x) {
    Run sum = splat(terms[count - 1]);
    if (IS_CONSTANT(count)) {
        UNROLLED for (int k = count - 2; k >= 0; k--) sum = mad(sum, x, splat(terms[k]));
    } else {
        for (int k = count - 2; k >= 0; k--) sum = mad(sum, x, splat(terms[k]));
    }
    return sum;
}

/* 2^x. Underflow gives 0, and overflow infinity. */
INLINE Run power_of_two(Run x) {
    x = minimum(splat(EXPONENT_BIAS + 1), maximum(splat(-EXPONENT_BIAS), x));
    Run shifted = add(x, splat(ROUNDER));
    Run scale = RUN(v_from_bits((v_bits(WAY(shifted)) + EXPONENT_BIAS) << MANTISSA_BITS));
    Run fraction = subtract(x, subtract(shifted, splat(ROUNDER)));
    return multiply(POLYNOMIAL(EXP2_TERMS, fraction), scale);
}

/* log2(x) for normal x > 0. With the mantissa m within a factor of sqrt(2) of 1, it is an odd
   function of (m - 1) / (m + 1). */
INLINE Run logarithm_two(Run x) {
    const U root_half = v_bits(v_splat((Real)0.70710678118654752)), one = v_bits(v_splat(1));
    Run biased = RUN(v_from_bits((v_bits(WAY(x)) + (one - root_half)) >> MANTISSA_BITS));
    Run m = RUN(v_from_bits(v_bits(WAY(x)) + one - (v_bits(WAY(biased)) << MANTISSA_BITS)));
    const U rounder = v_bits(v_splat(ROUNDER));
    Run exponent = RUN(v_from_bits(v_bits(WAY(biased)) | rounder) - (ROUNDER + EXPONENT_BIAS));
    Run s = divide(subtract(m, splat(1)), add(m, splat(1)));
    exponent = where(less_equal(x, splat(LARGEST)), exponent, x);
    return mad(s, POLYNOMIAL(LOG2_TERMS, multiply(s, s)), exponent);
}

/* The same, for branches that are seldom taken. Inlining them there would slow the build. */
static UNUSED NOINLINE Run rare_power_of_two(Run x) { return power_of_two(x); }
static UNUSED NOINLINE Run rare_logarithm_two(Run x) { return logarithm_two(x); }

/* A product that is not yet multiplied out, so that a following sum can be fused with it. */
typedef struct {
    Run first, second;
} Factors;

INLINE Run product(Factors f) { return multiply(f.first, f.second); }
INLINE Run product_plus(Factors f, Run c) { return mad(f.first, f.second, c); }

/* The cube root of t >= 0. With r near t^(-1/3), y = t r^2 and e = y r, it is y e^(-2/3).
   engine/fits/seeded_root.py explains the seed and the factored quartic. */
INLINE Factors cube_root(Run t) {
    enum { SEED, CENTER, INNER, SLOPE, LIFT };
    const Real *k = CBRT_TERMS;
#if DOUBLES
    /* A double's upper half is like a float with three bits more of exponent. */
    const double seed = k[SEED] / 8 + (EXPONENT_BIAS - 127) * 0x1p22 / 3;
    Run upper = RUN(v_from_bits(v_bits(WAY(t)) >> 32 | v_bits(v_splat(ROUNDER))) - ROUNDER);
    Run bits = mad(upper, splat(-1.0 / 3), splat(seed + ROUNDER));
    Run r = RUN(v_from_bits(v_bits(WAY(bits)) << 32));
#else
    /* Converting the bits to a float divides them by 3 as quickly as integer products would. */
    Run bits = mad(RUN(v_from_whole((I)v_bits(WAY(t)))), splat(-1.0f / 3), splat(k[SEED]));
    Run r = RUN(v_from_bits((U)v_truncated(WAY(bits))));
#endif
    Run y = multiply(multiply(t, r), r);
    Run d = mad(y, r, splat(-k[CENTER])), square = mad(d, d, splat(k[INNER]));
    Run w = mad(square, square, mad(d, splat(k[SLOPE]), splat(k[LIFT])));
#if DOUBLES
    Run we = multiply(w, multiply(y, r)); /* one step of Newton's method for w^3 e^2 = 1 */
    w = multiply(w, mad(multiply(we, we), multiply(w, splat(-1.0 / 3)), splat(4.0 / 3)));
#endif
    return (Factors){y, w};
}

/* sin(x + quarters pi / 2). The compiler shares the work of a sine and a cosine of one angle. */
INLINE Run shifted_sine(Run x, Bits quarters) {
    /* A quarter turn in two parts, the first so short that its products are exact. */
    const Real high = BY_PRECISION(1.5703125f, 0x1.921fb544p0);
    const Real low = BY_PRECISION(4.83826792e-4f, 0x1.0b4611a626331p-34);
    Run shifted = mad(x, splat((Real)0.63661977236758134), splat(ROUNDER));
    Run whole = subtract(shifted, splat(ROUNDER));
    Run rest = mad(whole, splat(-low), mad(whole, splat(-high), x)), square = multiply(rest, rest);
    Run sine = multiply(rest, POLYNOMIAL(SIN_TERMS, square));
    Run cosine = POLYNOMIAL(COS_TERMS, square);
    /* The lowest bit of the count of quarters picks the function, and the next its sign. */
    const F one = v_splat(1);
    Mask even = MASK(v_equal(v_from_bits((v_bits(WAY(shifted)) & 1) | v_bits(one)), one));
    Run found = quarters & 1 ? where(even, cosine, sine) : where(even, sine, cosine);
    Run sign = RUN(v_from_bits((v_bits(WAY(shifted)) + quarters) << (8 * sizeof(Real) - 2)));
    return with_sign_of(found, sign);
}

INLINE Run sine(Run x) { return shifted_sine(x, 0); }
INLINE Run cosine(Run x) { return shifted_sine(x, 1); }
