/* OKLab, from cone responses. Constants: the matrix between their cube roots and OKLab, by rows.
   Its rows sum to 1, 0, 0, so the middle column is implied and greys stay exact. Fit: cbrt. */
#pragma once
#include "lab.h"

TUNED_STEP(oklab_from_lms, ends_in_cube_root(step, flow, CODES_8, true)) {
    const float *m = step->constants;
    EACH_CHANNEL(c) {
        F root[WAYS];
        EACH(i) root[i] = magnitude(p[c][i]);
        if (step->fits[0].form == SEEDED) {
            seeded_cube_root(&step->fits[0], root, 0);
        } else {
            F scale[WAYS];
            EACH(i) scale[i] = reduce_for_cube_root(&root[i]);
            evaluate(&step->fits[0], root);
            EACH(i) {
                root[i] = line(root[i], (float)LAB_TOE_SLOPE, (float)LAB_OFFSET) * scale[i];
                root[i] = only_if(~(magnitude(p[c][i]) < FLT_MIN), root[i]);
            }
        }
        EACH(i) p[c][i] = flip(root[i], sign_of(p[c][i]));
    }
    EACH(i) {
        F middle = p[1][i], first = p[0][i] - middle, third = p[2][i] - middle;
        p[0][i] = scale_add(first, m[0], scale_add(third, m[2], middle));
        p[1][i] = scale_add(first, m[3], third * m[5]);
        p[2][i] = scale_add(first, m[6], third * m[8]);
    }
}

EXACT(oklab_from_lms) {
    const double *m = step->exact_constants;
    double middle = cbrt(p[1]), first = cbrt(p[0]) - middle, third = cbrt(p[2]) - middle;
    EACH_CHANNEL(c) p[c] = m[3 * c] * first + m[3 * c + 2] * third;
    p[0] += middle;
}

/* The inverse matrix's first column is all ones. */
STEP(lms_from_oklab) {
    const float *m = step->constants;
    EACH(i) {
        F l = p[0][i], a = p[1][i], b = p[2][i];
        EACH_CHANNEL(c) {
            F root = scale_add(a, m[3 * c + 1], scale_add(b, m[3 * c + 2], l));
            p[c][i] = root * root * root;
        }
    }
}

EXACT(lms_from_oklab) {
    const double *m = step->exact_constants;
    double l = p[0], a = p[1], b = p[2];
    EACH_CHANNEL(c) {
        double root = l + m[3 * c + 1] * a + m[3 * c + 2] * b;
        p[c] = root * root * root;
    }
}
