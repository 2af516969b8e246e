/* Colour differences between Lab pairs; the first of each is the reference.
   Fits: atan, exp2, sin. */
#pragma once
#include "samples.h"
#include "step.h"

/* CMC and CIEDE2000 jump at some hues. A lane too near one for float32 to tell the side gets
   this in place of a distance, and is done again in double precision from the given values. */
#define DOUBTFUL (-1.0f)
#define DOUBT 1e-5f

#define DEGREES (PI / 180)
#define DIFFERENCE(name)                                                                      \
    INLINE void name(const Step *step UNUSED, F p[3][WAYS], F q[3][WAYS], F distance[WAYS])

/* cos(angle + degrees), from the angle's cosine and sine, each times `weight`. */
INLINE F turned(F cosine, F sine, double degrees, double weight) {
    return scale_add(cosine, (float)(weight * cos(degrees * DEGREES)),
                     sine * (float)(-weight * sin(degrees * DEGREES)));
}

DIFFERENCE(delta_e_76) {
    EACH(i) {
        F l = p[0][i] - q[0][i], a = p[1][i] - q[1][i], b = p[2][i] - q[2][i];
        distance[i] = square_root(mad(l, l, mad(a, a, b * b)));
    }
}

/* The distance with lightness, chroma and hue each divided by a tolerance. */
INLINE F weighted(F p[3][WAYS], F q[3][WAYS], int i, F chroma, Triple tolerance) {
    F a = p[1][i] - q[1][i], b = p[2][i] - q[2][i], c = chroma - length(q[1][i], q[2][i]);
    F hue_squared = at_least(mad(a, a, mad(b, b, -c * c)), 0) / (tolerance.z * tolerance.z);
    F l = (p[0][i] - q[0][i]) / tolerance.x;
    c /= tolerance.y;
    return square_root(mad(l, l, mad(c, c, hue_squared)));
}

DIFFERENCE(delta_e_94) {
    EACH(i) {
        F chroma = length(p[1][i], p[2][i]);
        Triple tolerance = {splat(1), line(chroma, 0.045f, 1), line(chroma, 0.015f, 1)};
        distance[i] = weighted(p, q, i, chroma, tolerance);
    }
}

DIFFERENCE(delta_e_cmc) {
    EACH(i) {
        F l = p[0][i], chroma = length(p[1][i], p[2][i]);
        F cosine = ratio(p[1][i], chroma), sine = ratio(p[2][i], chroma);
        /* The hues from 164 to 345 degrees are those within 90.5 of 254.5. */
        F inside = turned(cosine, sine, -254.5, 1) - (float)cos(90.5 * DEGREES);
        F t = pick(inside >= 0, 0.56f + magnitude(turned(cosine, sine, 168, 0.2)),
                   0.36f + magnitude(turned(cosine, sine, 35, 0.4)));
        F squared = chroma * chroma, f = squared / square_root(mad(squared, squared, splat(1900)));
        F sl = pick(l < 16, splat(2 * 0.511f), (2 * 0.040975f) * l / line(l, 0.01765f, 1));
        F sc = 0.0638f * chroma / line(chroma, 0.0131f, 1) + 0.638f;
        F found = weighted(p, q, i, chroma, (Triple){sl, sc, sc * mad(f, t - 1, splat(1))});
        I doubtful = (magnitude(inside) < DOUBT) | (magnitude(l - 16) < DOUBT);
        distance[i] = pick(doubtful, splat(DOUBTFUL), found);
    }
}

/* sqrt(c^7 / (c^7 + 25^7)); the cap changes no digit and keeps c^7 finite. */
INLINE F saturating(F chroma) {
    F c = at_most(chroma, 1e4f) * (1.0f / 25), c2 = c * c, c7 = (c2 * c2) * (c2 * c);
    return square_root(c7 / (c7 + 1));
}

/* No hue is ever found as an angle. With u and v the two unit vectors, the hue difference is
   sqrt(C1 C2) |v - u|, on the side of their cross product. The mean hue lies along u + v and
   along v - u turned a right angle, and their sum never vanishes. */
DIFFERENCE(delta_e_2000) {
    F stretch[WAYS], c1[WAYS], c2[WAYS], x[WAYS], y[WAYS];
    F chroma[WAYS], hue[WAYS], mean_chroma[WAYS], from_blue[WAYS], toward_blue[WAYS];
    I doubtful[WAYS];
    EACH(i) stretch[i] = (length(p[1][i], p[2][i]) + length(q[1][i], q[2][i])) * 0.5f;
    EACH(i) stretch[i] = line(saturating(stretch[i]), -0.5f, 1.5f);
    EACH(i) p[1][i] *= stretch[i], c1[i] = length(p[1][i], p[2][i]);
    EACH(i) q[1][i] *= stretch[i], c2[i] = length(q[1][i], q[2][i]);
    EACH(i) {
        F per_c1 = ratio(splat(1), c1[i]), per_c2 = ratio(splat(1), c2[i]);
        F ux = p[1][i] * per_c1, uy = p[2][i] * per_c1;
        F vx = q[1][i] * per_c2, vy = q[2][i] * per_c2;
        F cross = ux * vy - uy * vx, dx = vx - ux, dy = vy - uy, chord = mad(dx, dx, dy * dy);
        I side = sign_of(cross);
        doubtful[i] = (magnitude(cross) < DOUBT) & (chord > 2);
        hue[i] = flip(square_root(c1[i] * c2[i] * chord), side);
        x[i] = (ux + vx) + flip(dy, side), y[i] = (uy + vy) - flip(dx, side);
    }
    EACH(i) {
        F per_length = 1 / at_least(length(x[i], y[i]), 1);
        x[i] *= per_length, y[i] *= per_length;
        mean_chroma[i] = (c1[i] + c2[i]) * 0.5f;
        chroma[i] = (c2[i] - c1[i]) / line(mean_chroma[i], 0.045f, 1);
    }
    EACH(i) {
        F cosine = x[i], sine = y[i];
        F twice = cosine + cosine, cos2 = mad(twice, cosine, splat(-1)), sin2 = twice * sine;
        F cos3 = mad(twice, cos2, -cosine), sin3 = mad(twice, sin2, -sine);
        F cos4 = mad(twice, cos3, -cos2), sin4 = mad(twice, sin3, -sin2);
        F t = (turned(cosine, sine, -30, -0.17) + line(cos2, 0.24f, 1)) +
              (turned(cos3, sin3, 6, 0.32) + turned(cos4, sin4, -63, -0.20));
        hue[i] /= line(mean_chroma[i] * t, 0.015f, 1);
        /* The mean hue less 275 degrees; from 0 to 180 it is too far from blue to matter. */
        toward_blue[i] = pick(sine < 0, turned(cosine, sine, -275, 1), splat(-1));
        from_blue[i] = turned(cosine, sine, -5, 1);
    }
    signed_angle(&step->fits[0], from_blue, toward_blue);
    const double per_square = -1.44269504088896340736 / (25 * DEGREES * 25 * DEGREES);
    EACH(i) from_blue[i] = at_least(from_blue[i] * from_blue[i] * (float)per_square, -30);
    power_of_two(&step->fits[1], from_blue);
    EACH(i) from_blue[i] *= (float)(60 * DEGREES);
    evaluate_odd(&step->fits[2], from_blue);
    EACH(i) {
        F off_middle = line(p[0][i] + q[0][i], 0.5f, -50), squared = off_middle * off_middle;
        F l = (q[0][i] - p[0][i]) / line(squared / square_root(squared + 20), 0.015f, 1);
        F rotation = -2 * from_blue[i] * saturating(mean_chroma[i]);
        F sum = mad(l, l, mad(chroma[i], mad(rotation, hue[i], chroma[i]), hue[i] * hue[i]));
        distance[i] = pick(doubtful[i], splat(DOUBTFUL), square_root(sum));
    }
}

INLINE void fetch_lab(const void *samples, Sample type, size_t at, size_t count, F p[3][WAYS]) {
    float padded[3 * BATCH];
    const float *floats = padded;
    if (type == FLOAT32 && count == BATCH) floats = (const float *)samples + 3 * at;
    else
        for (size_t k = 0; k < 3 * BATCH; k++)
            padded[k] = k < 3 * count ? (float)read_sample(samples, type, 3 * at + k) : 0;
    EACH(i) set_triple(p, i, load_triples(floats + 3 * LANES * i));
}

static void settle_doubts(const Pairs *pairs, size_t start, size_t count) {
    float *distances = pairs->distances;
    for (size_t n = start; n < start + count; n++)
        if (distances[n] == DOUBTFUL) distances[n] = (float)exact_difference_at(pairs, n);
}

static void differ(const Step *step, const Pairs *pairs) {
    for (size_t at = 0; at < pairs->count; at += BATCH) {
        size_t count = pairs->count - at < BATCH ? pairs->count - at : BATCH;
        F p[3][WAYS], q[3][WAYS], distance[WAYS];
        fetch_lab(pairs->first, pairs->type, at, count, p);
        fetch_lab(pairs->second, pairs->type, at, count, q);
        switch (pairs->metric) {
        case DELTA_E_76: delta_e_76(step, p, q, distance); break;
        case DELTA_E_94: delta_e_94(step, p, q, distance); break;
        case DELTA_E_CMC: delta_e_cmc(step, p, q, distance); break;
        default: delta_e_2000(step, p, q, distance);
        }
        float *to = (float *)pairs->distances + at;
        if (count == BATCH) EACH(i) store(to + LANES * i, distance[i]);
        else memcpy(to, distance, count * sizeof(float));
        I doubtful = {0};
        EACH(i) doubtful |= distance[i] == DOUBTFUL;
        if (any(doubtful)) settle_doubts(pairs, at, count);
    }
}
