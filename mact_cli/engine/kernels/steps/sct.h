/* The spherical coordinate transform, from RGB that is not negative.
   Constant: the value of white. */
#pragma once
#include "../step.h"

/* Both angles as arctangents. Fit: atan. */
TUNED_STEP(sct_from_rgb, takes_bytes(step, flow) && shaped(&step->fits[0], ODD, 6, 1)) {
    float per_code = (float)(1 / step->exact_constants[0]);
    F polar[WAYS], radius[WAYS];
    EACH(i) {
        F across = mad(p[0][i], p[0][i], p[1][i] * p[1][i]);
        polar[i] = square_root(across);
        radius[i] = square_root(mad(p[2][i], p[2][i], across));
    }
    quadrant_angle(&step->fits[0], p[1], p[0]);
    quadrant_angle(&step->fits[0], polar, p[2]);
    EACH(i) set_triple(p, i, (Triple){radius[i] * per_code, polar[i], p[1][i]});
}

/* The paper's four cases. Fits: 2 asin(y / sqrt 2), acos, atan, pi/2 - atan. */
STEP(sct_from_rgb_by_cases) {
    float per_code = (float)(1 / step->exact_constants[0]);
    F radius[WAYS], near_blue[WAYS], far_from_blue[WAYS], reddish[WAYS], greenish[WAYS];
    EACH(i) {
        F r = p[0][i], g = p[1][i], b = p[2][i], across = mad(r, r, g * g);
        radius[i] = square_root(mad(b, b, across));
        /* 1 - b / radius, in a form that does not cancel. */
        near_blue[i] = square_root(ratio(across, radius[i] * (radius[i] + b)));
        far_from_blue[i] = ratio(b, radius[i]);
        greenish[i] = reddish[i] = ratio(lesser(g, r), greater(r, g));
    }
    evaluate(&step->fits[0], near_blue);
    evaluate(&step->fits[1], far_from_blue);
    evaluate(&step->fits[2], reddish);
    evaluate(&step->fits[3], greenish);
    EACH(i) {
        F r = p[0][i], g = p[1][i], b = p[2][i];
        F polar = pick(b + b >= radius[i], near_blue[i], far_from_blue[i]);
        F azimuth = pick(g < r, reddish[i], pick(r == 0, splat(RIGHT_ANGLE), greenish[i]));
        p[0][i] = radius[i] * per_code;
        p[1][i] = only_if(radius[i] != 0, at_most(at_least(polar, 0), RIGHT_ANGLE));
        p[2][i] = only_if(r + g != 0, at_most(at_least(azimuth, 0), RIGHT_ANGLE));
    }
}

static inline double within_right_angle(double angle) {
    return angle > RIGHT_ANGLE ? RIGHT_ANGLE : angle;
}

EXACT(sct_from_rgb) {
    double r = p[0], g = p[1], b = p[2], radius = sqrt(r * r + g * g + b * b);
    p[0] = radius / step->exact_constants[0];
    p[1] = radius == 0 ? 0 : within_right_angle(acos(b / radius));
    p[2] = r + g == 0 ? 0 : within_right_angle(atan(fabs(g / r)));
}

EXACT(sct_from_rgb_by_cases) { exact_sct_from_rgb(step, p, clipped); }

/* Fits: sin, cos. */
STEP(rgb_from_sct) {
    F polar_sine[WAYS], polar_cosine[WAYS], sine[WAYS], cosine[WAYS];
    sine_cosine(step->fits, p[1], polar_sine, polar_cosine);
    sine_cosine(step->fits, p[2], sine, cosine);
    EACH(i) {
        F radius = p[0][i], across = radius * polar_sine[i];
        set_triple(p, i, (Triple){across * cosine[i], across * sine[i], radius * polar_cosine[i]});
    }
}

EXACT(rgb_from_sct) {
    double radius = p[0], across = radius * sin(p[1]), blue = radius * cos(p[1]), azimuth = p[2];
    p[0] = across * cos(azimuth), p[1] = across * sin(azimuth), p[2] = blue;
}
