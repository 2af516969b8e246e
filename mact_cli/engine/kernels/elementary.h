/* The costly functions, by their fits. Each replaces a run of arguments with its results. */
#pragma once
#include "vector.h"

#define PI 3.14159265358979323846
/* The float nearest to a right angle is past it; this is the one before. */
#define RIGHT_ANGLE 1.57079625f

/* A leading 1 turns the first step into a plain sum. */
INLINE void horner(const float *terms, int count, bool monic, const F x[WAYS], F sum[WAYS]) {
    EACH(i) sum[i] = monic ? x[i] + terms[count - 2] : splat(count > 0 ? terms[count - 1] : 0);
    for (int k = count - 2 - monic; k >= 0; k--)
        EACH(i) sum[i] = mad(sum[i], x[i], splat(terms[k]));
}

INLINE void evaluate(const Fit *fit, F x[WAYS]) {
    F numerator[WAYS], denominator[WAYS];
    if (__builtin_expect(fit->shifted, 0)) EACH(i) x[i] = (x[i] - fit->center) * fit->inverse_scale;
    horner(fit->numerator, fit->numerator_terms, false, x, numerator);
    if (fit->denominator_terms > 1) {
        horner(fit->denominator, fit->denominator_terms, fit->monic, x, denominator);
        EACH(i) numerator[i] /= denominator[i];
    }
    EACH(i) x[i] = numerator[i];
}

/* An odd function, from a fit in x squared or from one that holds for x >= 0 alone. */
INLINE void evaluate_odd(const Fit *fit, F x[WAYS]) {
    F y[WAYS];
    if (fit->form == ODD) {
        EACH(i) y[i] = x[i] * x[i];
        evaluate(fit, y);
        EACH(i) x[i] *= y[i];
    } else {
        EACH(i) y[i] = magnitude(x[i]);
        evaluate(fit, y);
        EACH(i) x[i] = flip(y[i], sign_of(x[i]));
    }
}

/* cbrt(t) + offset for any t >= 0, with no division; engine/seeded_root.py explains it. */
INLINE void seeded_cube_root(const Fit *fit, F t[WAYS], float offset) {
    enum { SEED, CENTER, INNER, SLOPE, LIFT };
    const float *k = fit->numerator;
    F r[WAYS], y[WAYS], d[WAYS], square[WAYS];
    EACH(i) r[i] = (F)truncated(line(to_float((I)t[i]), -1.0f / 3, k[SEED]));
    EACH(i) y[i] = t[i] * r[i];
    EACH(i) y[i] *= r[i];
    EACH(i) d[i] = mad(y[i], r[i], splat(-k[CENTER]));
    EACH(i) square[i] = mad(d[i], d[i], splat(k[INNER]));
    EACH(i) d[i] = line(d[i], k[SLOPE], k[LIFT]);
    EACH(i) d[i] = mad(square[i], square[i], d[i]);
    EACH(i) t[i] = mad(y[i], d[i], splat(offset));
}

/* Rounding may leave white this far above 1, which is no reason to reduce it. */
#define JUST_ABOVE_ONE 1.000001f

/* Brings t into 0.008856...1, where the fitted cube roots hold, and returns what the root must then
   be multiplied by. In the lanes outside, cbrt(8t) = 2 cbrt(t) takes t to 1/8...1. */
INLINE F reduce_for_cube_root(F *t) {
    I outside = (*t > JUST_ABOVE_ONE) | ((*t < 0.008856f) & (*t >= FLT_MIN));
    I exponent = (I)(((U)*t - 1) >> 23) & 255;
    I thirds = ((((exponent + 2) * 21846) >> 16) - 42) & outside;
    *t = pick(*t <= FLT_MAX, (F)((U)*t - ((U)(3 * thirds) << 23)), *t);
    return (F)((U)(thirds + 127) << 23);
}

/* The angle of (x, y), both >= 0, into y; 0 at the origin. The fit is atan on 0...1. */
INLINE void quadrant_angle(const Fit *fit, F y[WAYS], const F x[WAYS]) {
    F slope[WAYS];
    EACH(i) slope[i] = ratio(lesser(y[i], x[i]), greater(x[i], y[i]));
    evaluate_odd(fit, slope);
    EACH(i) y[i] = pick(y[i] > x[i], RIGHT_ANGLE - slope[i], slope[i]);
}

/* atan2(y, x) into y, in -pi...pi. */
INLINE void signed_angle(const Fit *fit, F y[WAYS], const F x[WAYS]) {
    F angle[WAYS], across[WAYS];
    EACH(i) angle[i] = magnitude(y[i]), across[i] = magnitude(x[i]);
    quadrant_angle(fit, angle, across);
    EACH(i) y[i] = flip(pick(x[i] < 0, (float)PI - angle[i], angle[i]), sign_of(y[i]));
}

/* Brings an angle that is less than a turn outside 0 <= angle < turn into that range. */
INLINE F wrapped(F angle, float turn) {
    angle += only_if(angle < 0, splat(turn));
    return angle - only_if(angle >= turn, splat(turn));
}

static inline double exact_wrapped(double angle, double turn) {
    if (angle < 0) angle += turn;
    return (float)angle >= (float)turn ? 0 : angle + 0.0;
}

/* Adding this rounds a float to a whole number, which is then in the low bits. */
#define ROUNDER 12582912.0f

/* The fits are sin and cos on -pi/4...pi/4. */
INLINE void sine_cosine(const Fit fits[2], const F angle[WAYS], F sine[WAYS], F cosine[WAYS]) {
    /* A quarter turn in two parts, the first so short that its products are exact. */
    const float high = 1.5703125f, low = (float)(PI / 2 - 1.5703125);
    F quarters[WAYS];
    EACH(i) {
        quarters[i] = line(angle[i], (float)(2 / PI), ROUNDER);
        F whole = quarters[i] - ROUNDER;
        sine[i] = scale_add(whole, -low, scale_add(whole, -high, angle[i]));
        cosine[i] = sine[i] * sine[i];
    }
    evaluate_odd(&fits[0], sine);
    evaluate(&fits[1], cosine);
    EACH(i) {
        U quarter = (U)quarters[i];
        I swap = (I)(quarter & 1) != 0;
        F s = pick(swap, cosine[i], sine[i]), c = pick(swap, sine[i], cosine[i]);
        sine[i] = flip(s, (I)((quarter & 2) << 30));
        cosine[i] = flip(c, (I)(((quarter + 1) & 2) << 30));
    }
}

/* The fit is 2^x on -1/2...1/2. Underflow gives 0, overflow infinity. */
INLINE void power_of_two(const Fit *fit, F x[WAYS]) {
    F scale[WAYS];
    EACH(i) {
        F bounded = at_most(at_least(x[i], -127), 128), rounded = bounded + ROUNDER;
        scale[i] = (F)(((U)rounded + 127) << 23);
        x[i] = bounded - (rounded - ROUNDER);
    }
    evaluate(fit, x);
    EACH(i) x[i] *= scale[i];
}

/* For x > 0. The fit is log2((1 + s) / (1 - s)), odd, for mantissas within sqrt(2) of 1. */
INLINE void logarithm_two(const Fit *fit, F x[WAYS]) {
    const uint32_t root_half_bits = 0x3f3504f3;
    F s[WAYS];
    EACH(i) {
        I exponent = (I)((U)x[i] - root_half_bits) >> 23;
        F mantissa = (F)((U)x[i] - ((U)exponent << 23));
        s[i] = (mantissa - 1) / (mantissa + 1);
        x[i] = pick(x[i] <= FLT_MAX, to_float(exponent), x[i]);
    }
    evaluate_odd(fit, s);
    EACH(i) x[i] += s[i];
}
