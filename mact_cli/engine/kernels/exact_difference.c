/* The colour differences as their standards write them, in double precision. */
#include <math.h>

#include "program.h"

#define DEGREES (3.14159265358979323846 / 180)

static double square(double x) { return x * x; }
static double chroma_of(double a, double b) { return sqrt(a * a + b * b); }
static double cos_degrees(double angle) { return cos(angle * DEGREES); }

static double hue_of(double a, double b) {
    double hue = a == 0 && b == 0 ? 0 : atan2(b, a) / DEGREES;
    return hue < 0 ? hue + 360 : hue;
}

static double weighted(const double p[3], const double q[3], double sl, double sc, double sh) {
    double chroma = chroma_of(p[1], p[2]) - chroma_of(q[1], q[2]);
    double hue_squared = square(p[1] - q[1]) + square(p[2] - q[2]) - square(chroma);
    if (hue_squared < 0) hue_squared = 0;
    return sqrt(square((p[0] - q[0]) / sl) + square(chroma / sc) + hue_squared / square(sh));
}

static double cmc(const double p[3], const double q[3]) {
    double chroma = chroma_of(p[1], p[2]), hue = hue_of(p[1], p[2]);
    double t = hue >= 164 && hue <= 345 ? 0.56 + fabs(0.2 * cos_degrees(hue + 168))
                                        : 0.36 + fabs(0.4 * cos_degrees(hue + 35));
    double fourth = square(square(chroma)), f = sqrt(fourth / (fourth + 1900));
    double sl = p[0] < 16 ? 0.511 : 0.040975 * p[0] / (1 + 0.01765 * p[0]);
    double sc = 0.0638 * chroma / (1 + 0.0131 * chroma) + 0.638;
    return weighted(p, q, 2 * sl, sc, sc * (f * t + 1 - f));
}

static double saturating(double chroma) {
    double seventh = square(square(chroma) * chroma) * chroma;
    return sqrt(seventh / (seventh + 6103515625.0));
}

static double ciede2000(const double p[3], const double q[3]) {
    double stretch = 1.5 - saturating((chroma_of(p[1], p[2]) + chroma_of(q[1], q[2])) / 2) / 2;
    double c1 = chroma_of(p[1] * stretch, p[2]), c2 = chroma_of(q[1] * stretch, q[2]);
    double h1 = hue_of(p[1] * stretch, p[2]), h2 = hue_of(q[1] * stretch, q[2]);
    double turn = h2 - h1, mean_hue = (h1 + h2) / 2;
    /* Near 180 degrees the cross product knows the side, where two rounded angles may not. */
    double ahead = p[1] * q[2], behind = p[2] * q[1];
    bool long_way = fabs(fabs(turn) - 180) > 1 ? fabs(turn) > 180
                    : turn > 0                 ? ahead < behind
                                               : ahead > behind;
    if (long_way) {
        turn += turn > 0 ? -360 : 360;
        mean_hue += mean_hue < 180 ? 180 : -180;
    }
    double t = 1 - 0.17 * cos_degrees(mean_hue - 30) + 0.24 * cos_degrees(2 * mean_hue) +
               0.32 * cos_degrees(3 * mean_hue + 6) - 0.20 * cos_degrees(4 * mean_hue - 63);
    double mean_chroma = (c1 + c2) / 2, off_middle = square((p[0] + q[0]) / 2 - 50);
    double l = (q[0] - p[0]) / (1 + 0.015 * off_middle / sqrt(20 + off_middle));
    double c = (c2 - c1) / (1 + 0.045 * mean_chroma);
    double h = 2 * sqrt(c1 * c2) * sin(turn / 2 * DEGREES) / (1 + 0.015 * mean_chroma * t);
    double rotation = sin(60 * DEGREES * exp(-square((mean_hue - 275) / 25)));
    return sqrt(l * l + c * c + h * h - 2 * saturating(mean_chroma) * rotation * c * h);
}

double exact_difference(Metric metric, const double p[3], const double q[3]) {
    if (metric == DELTA_E_2000) return ciede2000(p, q);
    if (metric == DELTA_E_CMC) return cmc(p, q);
    if (metric == DELTA_E_76)
        return sqrt(square(p[0] - q[0]) + square(p[1] - q[1]) + square(p[2] - q[2]));
    double chroma = chroma_of(p[1], p[2]);
    return weighted(p, q, 1, 1 + 0.045 * chroma, 1 + 0.015 * chroma);
}
