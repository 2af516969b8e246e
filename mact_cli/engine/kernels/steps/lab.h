/* CIELAB, from XYZ divided by the white's. Fit: cbrt. */
#pragma once
#include "../step.h"

#define LAB_KNEE (216.0 / 24389)
#define LAB_TOE_SLOPE (841.0 / 108)
#define LAB_OFFSET (16.0 / 116)

/* Lightness here is the CIE's f(t) less 16/116, which makes black exactly 0 and keeps the
   shadows' digits. A fitted cube root comes as lightness over the toe's slope. */
INLINE double lightness_unit(const Fit *fit) { return fit->form == SEEDED ? 1 : LAB_TOE_SLOPE; }

INLINE void lightness(const Step *step, F t[WAYS]) {
    const Fit *fit = &step->fits[0];
    F root[WAYS], scale[WAYS];
    I above_one = {0};
    EACH(i) root[i] = t[i], above_one |= t[i] > JUST_ABOVE_ONE;
    if (fit->form == SEEDED) {
        seeded_cube_root(fit, root, (float)-LAB_OFFSET);
    } else if (__builtin_expect(step->at_most_one || !any(above_one), 1)) {
        evaluate(fit, root);
    } else {
        EACH(i) scale[i] = reduce_for_cube_root(&root[i]);
        evaluate(fit, root);
        float offset = (float)(LAB_OFFSET / LAB_TOE_SLOPE);
        EACH(i) root[i] = mad(root[i], scale[i], (scale[i] - 1) * offset);
    }
    I dark[WAYS], any_dark = {0};
    EACH(i) any_dark |= dark[i] = below(t[i], splat((float)LAB_KNEE));
    if (__builtin_expect(any(any_dark), 0)) {
        float slope = (float)LAB_TOE_SLOPE;
        EACH(i) root[i] = pick(dark[i], fit->form == SEEDED ? t[i] * slope : t[i], root[i]);
    }
    EACH(i) t[i] = root[i];
}

static inline double exact_lightness(double t) {
    return t > LAB_KNEE ? cbrt(t) - LAB_OFFSET : t * LAB_TOE_SLOPE;
}

INLINE bool ends_in_cube_root(const Step *step, const Flow *flow, Layout from, bool seeded) {
    return flows(flow, from, FLOATS) && step->mixes && (seeded || step->at_most_one) &&
           shaped(&step->fits[0], seeded ? SEEDED : PLAIN, 5, seeded ? 1 : 5);
}

INLINE F light_from_lightness(F f) {
    F root = f + (float)LAB_OFFSET;
    return pick(below(f, splat(8.0f / 116)), f * (float)(1 / LAB_TOE_SLOPE), root * root * root);
}

static inline double exact_light_from_lightness(double f) {
    double root = f + LAB_OFFSET;
    return f > 8.0 / 116 ? root * root * root : f / LAB_TOE_SLOPE;
}

TUNED_STEP(lab_from_xyz, ends_in_cube_root(step, flow, CODES_8, true),
           ends_in_cube_root(step, flow, CODES_16, true), ends_in_cube_root(step, flow, RUNS, true),
           ends_in_cube_root(step, flow, CODES_8, false)) {
    double unit = lightness_unit(&step->fits[0]);
    float l = (float)(116 * unit), a = (float)(500 * unit), b = (float)(200 * unit);
    EACH_CHANNEL(c) lightness(step, p[c]);
    EACH(i) {
        F x = p[0][i], y = p[1][i], z = p[2][i];
        set_triple(p, i, (Triple){l * y, a * (x - y), b * (y - z)});
    }
}

EXACT(lab_from_xyz) {
    double x = exact_lightness(p[0]), y = exact_lightness(p[1]), z = exact_lightness(p[2]);
    p[0] = 116 * y, p[1] = 500 * (x - y), p[2] = 200 * (y - z);
}

TUNED_STEP(xyz_from_lab, flows(flow, FLOATS, RUNS) && !step->mixes) {
    EACH(i) {
        F y = p[0][i] * (1.0f / 116);
        F x = scale_add(p[1][i], 1.0f / 500, y), z = scale_add(p[2][i], -1.0f / 200, y);
        set_triple(p, i, (Triple){x, y, z});
        EACH_CHANNEL(c) p[c][i] = light_from_lightness(p[c][i]);
    }
}

EXACT(xyz_from_lab) {
    double y = p[0] / 116;
    p[0] = y + p[1] / 500, p[2] = y - p[2] / 200, p[1] = y;
    EACH_CHANNEL(c) p[c] = exact_light_from_lightness(p[c]);
}
