/* Steps with no colour of their own. */
#pragma once
#include "../step.h"

/* Constants: a factor for each channel. With the matrix before it, this is also XYZ. */
STEP(scale) { EACH_CHANNEL(c) EACH(i) p[c][i] *= step->constants[c]; }

EXACT(scale) { EACH_CHANNEL(c) p[c] *= step->exact_constants[c]; }

/* Constant: the value below which a pixel counts as clipped, and not as rounding noise. */
STEP(clip_negatives) {
    float noise = step->constants[0];
    EACH(i) {
        *clipped -= (p[0][i] < noise) | (p[1][i] < noise) | (p[2][i] < noise);
        EACH_CHANNEL(c) p[c][i] = at_least(p[c][i], 0);
    }
}

EXACT(clip_negatives) {
    double noise = step->exact_constants[0];
    *clipped += p[0] < noise || p[1] < noise || p[2] < noise;
    EACH_CHANNEL(c) p[c] = p[c] < 0 ? 0 : p[c];
}
