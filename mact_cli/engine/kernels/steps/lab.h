/* CIELAB, from XYZ divided by the white's. Fit: cbrt. */
#pragma once
#include "../step.h"

#define LAB_KNEE (216.0 / 24389)
#define LAB_TOE_SLOPE (841.0 / 108)
#define LAB_OFFSET (16.0 / 116)

/* The CIE's f(t) less 16/116, which makes black exactly 0 and keeps the shadows' digits. */
INLINE void lightness(const Fit *fit, F t[WAYS]) {
    F root[WAYS];
    EACH(i) root[i] = t[i];
    if (fit->form == SEEDED) {
        seeded_cube_root(fit, root, (float)-LAB_OFFSET);
    } else {
        I above_one = {0};
        EACH(i) above_one |= t[i] > JUST_ABOVE_ONE;
        if (__builtin_expect(any(above_one), 0)) reduced_cube_root(fit, root);
        else evaluate(fit, root);
        EACH(i) root[i] -= (float)LAB_OFFSET;
    }
    EACH(i) t[i] = pick(t[i] > (float)LAB_KNEE, root[i], t[i] * (float)LAB_TOE_SLOPE);
}

static inline double exact_lightness(double t) {
    return t > LAB_KNEE ? cbrt(t) - LAB_OFFSET : t * LAB_TOE_SLOPE;
}

INLINE F light_from_lightness(F f) {
    F root = f + (float)LAB_OFFSET;
    return pick(f > 8.0f / 116, root * root * root, f * (float)(1 / LAB_TOE_SLOPE));
}

static inline double exact_light_from_lightness(double f) {
    double root = f + LAB_OFFSET;
    return f > 8.0 / 116 ? root * root * root : f / LAB_TOE_SLOPE;
}

STEP(lab_from_xyz) {
    EACH_CHANNEL(c) lightness(&step->fits[0], p[c]);
    EACH(i) {
        F x = p[0][i], y = p[1][i], z = p[2][i];
        set_triple(p, i, (Triple){116 * y, 500 * (x - y), 200 * (y - z)});
    }
}

EXACT(lab_from_xyz) {
    double x = exact_lightness(p[0]), y = exact_lightness(p[1]), z = exact_lightness(p[2]);
    p[0] = 116 * y, p[1] = 500 * (x - y), p[2] = 200 * (y - z);
}

STEP(xyz_from_lab) {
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
