/* HSI by Kender's cases, from RGB that is not negative. */
#pragma once
#include "../step.h"

#define ROOT_THREE 1.73205080756887729353
#define LAST_HUE 6.28318501f /* the last float before a full turn */

/* Constant: the value of white. Whole codes come in unscaled, which keeps their differences
   exact. Fit: atan(sqrt(3) x). */
TUNED_STEP(hsi_from_rgb, takes_bytes(step, flow) && shaped(&step->fits[0], ODD, 9, 1)) {
    float per_sum = (float)(1 / (3 * step->exact_constants[0]));
    F slope[WAYS], center[WAYS];
    I hueless[WAYS];
    EACH(i) {
        F r = p[0][i], g = p[1][i], b = p[2][i];
        F warm = lesser(r, g), least = lesser(warm, b), sum = r + g + b;
        F cool = (g - least) + (b - least), excess = cool + (r - least);
        I yellowish = warm > b, cyanish = g > r;
        slope[i] = pick(yellowish, g - r, pick(cyanish, b - g, r - b)) / excess;
        center[i] = pick(yellowish, splat((float)(PI / 3)),
                         pick(cyanish, splat((float)PI), splat((float)(5 * PI / 3))));
        hueless[i] = cool == 0;
        p[1][i] = ratio(excess, sum);
        p[2][i] = sum * per_sum;
    }
    evaluate_odd(&step->fits[0], slope);
    EACH(i) {
        /* The default strays too little for wrapping to be worth its cost. */
        F hue = center[i] + slope[i];
        hue = step->fits[0].form == ODD ? at_most(at_least(hue, 0), LAST_HUE)
                                        : wrapped(hue, (float)(2 * PI));
        p[0][i] = only_if(~hueless[i], hue);
    }
}

EXACT(hsi_from_rgb) {
    double r = p[0], g = p[1], b = p[2], sum = r + g + b, hue = 0, excess;
    if (r > b && g > b) {
        excess = (g - b) + (r - b);
        hue = PI / 3 + atan(ROOT_THREE * (g - r) / excess);
    } else if (g > r) {
        excess = (b - r) + (g - r);
        hue = PI + atan(ROOT_THREE * (b - g) / excess);
    } else {
        excess = (r - g) + (b - g);
        if (b > g) hue = 5 * PI / 3 + atan(ROOT_THREE * (r - b) / excess);
    }
    p[0] = isnan(sum) ? sum : exact_wrapped(hue, 2 * PI);
    p[1] = sum == 0 ? 0 : excess / sum;
    p[2] = sum / (3 * step->exact_constants[0]);
}

/* Each channel leaves I in step with the cosine of H about its own axis, and the least of them
   is I (1 - S): that gives all three with no cases. Fits: sin, cos. */
STEP(rgb_from_hsi) {
    F sine[WAYS], cosine[WAYS];
    sine_cosine(step->fits, p[0], sine, cosine);
    EACH(i) {
        F half = cosine[i] * -0.5f, intensity = p[2][i];
        F r = cosine[i], g = scale_add(sine[i], (float)(ROOT_THREE / 2), half);
        F b = scale_add(sine[i], (float)(-ROOT_THREE / 2), half);
        F reach = intensity * p[1][i] / -lesser(r, lesser(g, b));
        set_triple(p, i, (Triple){r, g, b});
        EACH_CHANNEL(c) p[c][i] = mad(p[c][i], reach, intensity);
    }
}

EXACT(rgb_from_hsi) {
    double r = cos(p[0]), across = ROOT_THREE / 2 * sin(p[0]), g = across - r / 2;
    double b = -across - r / 2, intensity = p[2], least = g < b ? g : b;
    double reach = intensity * p[1] / -(r < least ? r : least);
    p[0] = intensity + reach * r, p[1] = intensity + reach * g, p[2] = intensity + reach * b;
}
