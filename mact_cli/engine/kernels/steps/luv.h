/* CIELUV, from XYZ divided by the white's. Constants: the white's XYZ. Fit: cbrt.

   u' - u'n and v' - v'n are put over one denominator and written in x - y and z - y, which
   cannot cancel and are exactly 0 for a grey. */
#pragma once
#include "lab.h"

TUNED_STEP(luv_from_xyz, ends_in_cube_root(step, flow, CODES_8, true)) {
    float xn = step->constants[0], zn3 = 3 * step->constants[2], white_sum = xn + 15 + zn3;
    float to_l = (float)(116 * lightness_unit(&step->fits[0]));
    F luminance[WAYS];
    EACH(i) luminance[i] = p[1][i];
    lightness(step, luminance);
    EACH(i) {
        F x = p[0][i], y = p[1][i], z = p[2][i], l = to_l * luminance[i];
        F sum = scale_add(x, xn, scale_add(z, zn3, 15 * y));
        F weight = only_if(sum != 0, l / sum);
        F u = scale_add(x - y, 15, zn3 * (x - z)), v = scale_add(y - x, xn, zn3 * (y - z));
        set_triple(p, i, (Triple){l, weight * u * (52 * xn / white_sum),
                                  weight * v * (117 / white_sum)});
    }
}

EXACT(luv_from_xyz) {
    double xn = step->exact_constants[0], zn3 = 3 * step->exact_constants[2];
    double x = p[0], y = p[1], z = p[2], l = 116 * exact_lightness(y);
    double sum = xn * x + 15 * y + zn3 * z, weight = sum == 0 ? 0 : l / (sum * (xn + 15 + zn3));
    p[0] = l;
    p[1] = weight * 52 * xn * (15 * (x - y) + zn3 * (x - z));
    p[2] = weight * 117 * (xn * (y - x) + zn3 * (y - z));
}

/* The weights of u and v beside L, in x's numerator, in z's, and in their denominator. */
typedef struct {
    double xu, zu, zv, v;
} LuvWeights;

static inline LuvWeights luv_weights(const Step *step) {
    double xn = step->exact_constants[0], zn = step->exact_constants[2], sum = xn + 15 + 3 * zn;
    return (LuvWeights){sum / (52 * xn), -sum / (156 * zn), -5 * sum / (117 * zn), sum / 117};
}

STEP(xyz_from_luv) {
    LuvWeights w = luv_weights(step);
    EACH(i) {
        F l = p[0][i], u = p[1][i], v = p[2][i], y = light_from_lightness(l * (1.0f / 116));
        F divisor = scale_add(v, (float)w.v, l);
        F x = scale_add(u, (float)w.xu, l) / divisor;
        F z = scale_add(u, (float)w.zu, scale_add(v, (float)w.zv, l)) / divisor;
        I defined = divisor != 0;
        set_triple(p, i, (Triple){pick(defined, x * y, y), y, pick(defined, z * y, y)});
    }
}

EXACT(xyz_from_luv) {
    LuvWeights w = luv_weights(step);
    double l = p[0], u = p[1], v = p[2], y = exact_light_from_lightness(l / 116);
    double divisor = l + w.v * v;
    p[0] = divisor == 0 ? y : y * ((l + w.xu * u) / divisor);
    p[1] = y;
    p[2] = divisor == 0 ? y : y * ((l + w.zu * u + w.zv * v) / divisor);
}
