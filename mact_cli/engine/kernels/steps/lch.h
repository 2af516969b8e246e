/* CIELAB in polar form, the hue in degrees. */
#pragma once
#include "../step.h"

/* Fit: atan. */
STEP(lch_from_lab) {
    F chroma[WAYS];
    EACH(i) chroma[i] = length(p[1][i], p[2][i]);
    signed_angle(&step->fits[0], p[2], p[1]);
    EACH(i) p[1][i] = chroma[i], p[2][i] = wrapped(p[2][i] * (float)(180 / PI), 360);
}

EXACT(lch_from_lab) {
    double a = p[1], b = p[2];
    p[1] = sqrt(a * a + b * b);
    p[2] = p[1] == 0 ? 0 : exact_wrapped(atan2(b, a) * (180 / PI), 360);
}

/* Fits: sin, cos. */
STEP(lab_from_lch) {
    F sine[WAYS], cosine[WAYS];
    EACH(i) p[2][i] *= (float)(PI / 180);
    sine_cosine(step->fits, p[2], sine, cosine);
    EACH(i) p[2][i] = p[1][i] * sine[i], p[1][i] *= cosine[i];
}

EXACT(lab_from_lch) {
    double chroma = p[1], hue = p[2] * (PI / 180);
    p[1] = chroma * cos(hue), p[2] = chroma * sin(hue);
}
