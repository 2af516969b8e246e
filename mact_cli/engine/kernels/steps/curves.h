/* Tone curves, in either direction. They mirror through 0. */
#pragma once
#include "../step.h"
#include "layouts.h"

static inline double along_samples(const double *samples, size_t count, double x) {
    double position = x * (double)(count - 1);
    size_t k = position < (double)(count - 1) ? (size_t)position : count - 2;
    return samples[k] + (position - (double)k) * (samples[k + 1] - samples[k]);
}

static inline double back_along_samples(const double *samples, size_t count, double y) {
    size_t low = 0, high = count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (samples[middle] < y) low = middle;
        else high = middle;
    }
    double position = (double)low + (y - samples[low]) / (samples[high] - samples[low]);
    return (position < 0 ? 0 : position) / (double)(count - 1);
}

EXACT(any_curve) {
    const double *samples = step->table, *all = step->exact_constants;
    double white = fabs(all[CURVES_WHITE]);
    for (int c = 0; c < 3; c++) {
        const double *k = all + c * CURVE_CONSTANTS;
        size_t count = (size_t)k[CURVE_SAMPLES];
        double x = fabs(p[c]), y;
        if (count) {
            y = step->encodes ? back_along_samples(samples, count, x)
                                   : along_samples(samples, count, x / white);
            samples += count;
        } else if (x < k[CURVE_KNEE]) {
            y = k[CURVE_TOE_SLOPE] * x + k[CURVE_TOE_LIFT];
        } else {
            double base = k[CURVE_SLOPE] * x + k[CURVE_SHIFT];
            y = k[CURVE_GAIN] * pow(base < 0 ? 0 : base, k[CURVE_POWER]) + k[CURVE_LIFT];
        }
        p[c] = p[c] < 0 ? -y : y;
    }
}

/* Sampled curves have no vector form: each lane looks up its own segment. */
STEP(any_curve) {
    float values[3][BATCH];
    memcpy(values, p, sizeof values);
    for (int n = 0; n < BATCH; n++) {
        double pixel[3] = {values[0][n], values[1][n], values[2][n]};
        exact_any_curve(step, pixel, NULL);
        EACH_CHANNEL(c) values[c][n] = (float)pixel[c];
    }
    memcpy(p, values, sizeof values);
}

/* The part above the knee of any parametric curve. Fits: log2, exp2. */
static __attribute__((noinline)) void any_power(const Step *step, const float *k, F x[WAYS]) {
    F y[WAYS];
    EACH(i) y[i] = x[i] = line(x[i], k[CURVE_SLOPE], k[CURVE_SHIFT]);
    logarithm_two(&step->fits[0], y);
    EACH(i) y[i] *= k[CURVE_POWER];
    power_of_two(&step->fits[1], y);
    EACH(i) x[i] = line(only_if(~(x[i] < FLT_MIN), y[i]), k[CURVE_GAIN], k[CURVE_LIFT]);
}

/* Lanes past white leave the curve's own fit. The others keep its value, so that a pixel's bits
   never depend on its neighbours. */
static __attribute__((noinline)) void mend_past_white(const Step *step, const float *k,
                                                      float white, const F x[WAYS], F y[WAYS]) {
    F general[WAYS];
    EACH(i) general[i] = x[i];
    any_power(step, k, general);
    EACH(i) y[i] = pick(x[i] > white, general[i], y[i]);
}

INLINE bool is_fitted_curve(const Step *step, const Flow *flow, bool encodes) {
    return step->fit_count == 3 && step->mixes == encodes && step->encodes == encodes &&
           flows(flow, encodes ? RUNS : FLOATS, RUNS) &&
           shaped(&step->fits[2], PLAIN, encodes ? 5 : 6, encodes ? 4 : 3);
}

/* The third fit, where there is one, is the whole curve from the knee to white; when encoding, it
   takes the square root of the light. */
INLINE void fitted_power(const Step *step, F x[WAYS]) {
    if (step->encodes) EACH(i) x[i] = square_root(x[i]);
    evaluate(&step->fits[2], x);
}

INLINE void whole_curve(const Step *step, const float *k, float white, F values[WAYS]) {
    F x[WAYS], y[WAYS];
    I past_white = {0};
    EACH(i) y[i] = x[i] = magnitude(values[i]), past_white |= x[i] > white;
    if (step->fit_count > 2) fitted_power(step, y);
    if (__builtin_expect(step->fit_count <= 2 || any(past_white), 0)) {
        /* Copies, so that x and y can stay in registers on the common path. */
        F given[WAYS], mended[WAYS];
        EACH(i) given[i] = x[i], mended[i] = y[i];
        if (step->fit_count > 2) mend_past_white(step, k, white, given, mended);
        else any_power(step, k, mended);
        EACH(i) y[i] = mended[i];
    }
    EACH(i) {
        I in_toe = below(x[i], splat(k[CURVE_KNEE]));
        F toe = line(x[i], k[CURVE_TOE_SLOPE], k[CURVE_TOE_LIFT]);
        values[i] = flip(pick(in_toe, toe, y[i]), sign_of(values[i] + 0.0f));
    }
}

TUNED_STEP(power_curve, is_fitted_curve(step, flow, false), is_fitted_curve(step, flow, true)) {
    float white = step->constants[CURVES_WHITE] * JUST_ABOVE_ONE;
    EACH_CHANNEL(c) {
        const float *k = step->constants + c * CURVE_CONSTANTS;
        I outside = {0};
        EACH(i) outside |= below(p[c][i], splat(k[CURVE_KNEE])) | below(splat(white), p[c][i]);
        if (step->fit_count > 2 && !any(outside)) fitted_power(step, p[c]);
        else whole_curve(step, k, white, p[c]);
    }
}

EXACT(power_curve) { exact_any_curve(step, p, clipped); }
