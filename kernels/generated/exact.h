/* Written by `python -m mact_cli.engine.lowering.generate`. Edit the formulas, not this. */
#pragma once

/* mix, in mact_cli/color/links.py:
     across, along = first - second, third - second
     return (
         p0 * across + (q0 * along + first),
         p1 * across + (q1 * along + second),
         p2 * across + (q2 * along + third),
     )
*/
FORMULA(mix) {
    double first = p[0];
    double second = p[1];
    double third = p[2];
    double across = first - second;
    double along = third - second;
    p[0] = (k[0] * across) + ((k[1] * along) + first);
    p[1] = (k[2] * across) + ((k[3] * along) + second);
    p[2] = (k[4] * across) + ((k[5] * along) + third);
}
KERNEL(mix, 3, 3, 6)
#define mix_ENTRY ENTRY(mix, NULL, )

/* multiply_out, in mact_cli/color/links.py:
     return a0 * x + (a1 * y + a2 * z), b0 * x + (b1 * y + b2 * z), c0 * x + (c1 * y + c2 * z)
*/
FORMULA(multiply_out) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    p[0] = (k[0] * x) + ((k[1] * y) + (k[2] * z));
    p[1] = (k[3] * x) + ((k[4] * y) + (k[5] * z));
    p[2] = (k[6] * x) + ((k[7] * y) + (k[8] * z));
}
KERNEL(multiply_out, 3, 3, 9)
#define multiply_out_ENTRY ENTRY(multiply_out, NULL, )

/* rescale, in mact_cli/color/links.py:
     return value * factor + shift
*/
FORMULA(rescale) {
    double value = p[0];
    p[0] = (value * k[0]) + k[1];
}
KERNEL(rescale, 1, 1, 2)
#define rescale_ENTRY ENTRY(rescale, NULL, )

/* rescale_within, in mact_cli/color/links.py:
     return f.clip(rescale(value, factor=factor, shift=shift), 0, top)
*/
FORMULA(rescale_within) {
    double value = p[0];
    double t1 = minimum(k[2], maximum(0.0, ((value * k[0]) + k[1])));
    p[0] = t1;
}
KERNEL(rescale_within, 1, 1, 3)
#define rescale_within_ENTRY ENTRY(rescale_within, NULL, )

/* clip_negatives, in mact_cli/color/links.py:
     clipped = (r < 0) | (g < 0) | (b < 0)
     return f.maximum(r, 0), f.maximum(g, 0), f.maximum(b, 0), clipped
*/
FORMULA(clip_negatives) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    bool clipped2 = ((r < 0.0) || (g < 0.0)) || (b < 0.0);
    p[0] = maximum(0.0, r);
    p[1] = maximum(0.0, g);
    p[2] = maximum(0.0, b);
    mark(clipped, clipped2);
}
KERNEL(clip_negatives, 3, 3, 0)
#define clip_negatives_ENTRY ENTRY(clip_negatives, NULL, )

/* keep_in_range, in mact_cli/color/links.py:
     return f.where(angle >= limit, instead, angle)
*/
FORMULA(keep_in_range) {
    double angle = p[0];
    p[0] = (k[0] <= angle) ? k[1] : angle;
}
KERNEL(keep_in_range, 1, 1, 2)
#define keep_in_range_ENTRY ENTRY(keep_in_range, NULL, )

/* true_value, in mact_cli/color/samples.py:
     return f.clip((f.where(code >= half, code - wrap, code) - zero) * step, low, high)
*/
FORMULA(true_value) {
    double code = p[0];
    double t1 = (((k[0] <= code) ? (code - k[1]) : code) - k[2]) * k[3];
    p[0] = minimum(k[5], maximum(k[4], t1));
}
KERNEL(true_value, 1, 1, 6)
#define true_value_ENTRY ENTRY(true_value, NULL, )

/* rgb_from_ycbcr, in mact_cli/color/samples.py:
     luma, blue, red = y - y_zero, cb - cb_zero, cr - cr_zero
     first = f.clip(a1 * blue + (a2 * red + a0 * luma), 0, top)
     second = f.clip(b1 * blue + (b2 * red + b0 * luma), 0, top)
     return first, second, f.clip(c1 * blue + (c2 * red + c0 * luma), 0, top)
*/
FORMULA(rgb_from_ycbcr) {
    double y = p[0];
    double cb = p[1];
    double cr = p[2];
    double luma = y - k[0];
    double blue = cb - k[1];
    double red = cr - k[2];
    double t1 = maximum(0.0, ((k[3] * blue) + ((k[4] * red) + (k[5] * luma))));
    double first = minimum(k[6], t1);
    double t2 = maximum(0.0, ((k[7] * blue) + ((k[8] * red) + (k[9] * luma))));
    double second = minimum(k[6], t2);
    double t3 = (k[10] * blue) + ((k[11] * red) + (k[12] * luma));
    p[0] = first;
    p[1] = second;
    p[2] = minimum(k[6], maximum(0.0, t3));
}
KERNEL(rgb_from_ycbcr, 3, 3, 13)
#define rgb_from_ycbcr_ENTRY ENTRY(rgb_from_ycbcr, NULL, )

/* straight, in mact_cli/color/samples.py:
     return _straight((x, y, z), alpha, opaque)
   _straight(colors, alpha, opaque):
     divisor = f.where(alpha > 0, alpha, opaque)
     return tuple(color / divisor for color in colors)
*/
FORMULA(straight) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    double alpha = p[3];
    double divisor = (0.0 < alpha) ? alpha : k[0];
    p[0] = x / divisor;
    p[1] = y / divisor;
    p[2] = z / divisor;
}
KERNEL(straight, 4, 3, 1)
#define straight_ENTRY ENTRY(straight, NULL, )

/* straight_inks, in mact_cli/color/samples.py:
     return _straight((cyan, magenta, yellow, black), alpha, opaque)
   _straight(colors, alpha, opaque):
     divisor = f.where(alpha > 0, alpha, opaque)
     return tuple(color / divisor for color in colors)
*/
FORMULA(straight_inks) {
    double cyan = p[0];
    double magenta = p[1];
    double yellow = p[2];
    double black = p[3];
    double alpha = p[4];
    double divisor = (0.0 < alpha) ? alpha : k[0];
    p[0] = cyan / divisor;
    p[1] = magenta / divisor;
    p[2] = yellow / divisor;
    p[3] = black / divisor;
}
KERNEL(straight_inks, 5, 4, 1)
#define straight_inks_ENTRY ENTRY(straight_inks, NULL, )

/* over, in mact_cli/color/backgrounds.py:
     return _over((r, g, b), (first, second, third), alpha, opaque, slack)
   _over(colors, behind, alpha, opaque, slack):
     share = _share(alpha, opaque)
     # What a transparent pixel hides may even be NaN.
     shown = [f.where(alpha > 0, color, 0) for color in colors]
     clipped = reduce(or_, ((color < -slack) | (color > 1 + slack) for color in shown))
     pairs = zip(shown, behind, strict=True)
     return (*((f.clip(color, 0, 1) - back) * share + back for color, back in pairs), clipped)
*/
FORMULA(over) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double alpha = p[3];
    double share = (0.0 < alpha) ? minimum(1.0, (alpha / k[0])) : 0.0;
    double color = (0.0 < alpha) ? r : 0.0;
    double color2 = (0.0 < alpha) ? g : 0.0;
    double color3 = (0.0 < alpha) ? b : 0.0;
    bool t1 = ((color < k[1]) || (k[2] < color)) || ((color2 < k[3]) || (k[4] < color2));
    bool clipped2 = t1 || ((color3 < k[5]) || (k[6] < color3));
    double t2 = (minimum(1.0, maximum(0.0, color)) - k[7]) * share;
    double t3 = (minimum(1.0, maximum(0.0, color2)) - k[8]) * share;
    double t4 = (minimum(1.0, maximum(0.0, color3)) - k[9]) * share;
    p[0] = t2 + k[7];
    p[1] = t3 + k[8];
    p[2] = t4 + k[9];
    mark(clipped, clipped2);
}
KERNEL(over, 4, 3, 10)
#define over_ENTRY ENTRY(over, NULL, )

/* inks_over, in mact_cli/color/backgrounds.py:
     inks = (cyan, magenta, yellow, black)
     return _over(inks, (first, second, third, fourth), alpha, opaque, slack)
   _over(colors, behind, alpha, opaque, slack):
     share = _share(alpha, opaque)
     # What a transparent pixel hides may even be NaN.
     shown = [f.where(alpha > 0, color, 0) for color in colors]
     clipped = reduce(or_, ((color < -slack) | (color > 1 + slack) for color in shown))
     pairs = zip(shown, behind, strict=True)
     return (*((f.clip(color, 0, 1) - back) * share + back for color, back in pairs), clipped)
*/
FORMULA(inks_over) {
    double cyan = p[0];
    double magenta = p[1];
    double yellow = p[2];
    double black = p[3];
    double alpha = p[4];
    double share = (0.0 < alpha) ? minimum(1.0, (alpha / k[0])) : 0.0;
    double color = (0.0 < alpha) ? cyan : 0.0;
    double color2 = (0.0 < alpha) ? magenta : 0.0;
    double color3 = (0.0 < alpha) ? yellow : 0.0;
    double color4 = (0.0 < alpha) ? black : 0.0;
    bool t1 = ((color < k[1]) || (k[2] < color)) || ((color2 < k[3]) || (k[4] < color2));
    bool clipped2 = (t1 || ((color3 < k[5]) || (k[6] < color3))) || ((color4 < k[7]) || (k[8] < color4));
    double t2 = (minimum(1.0, maximum(0.0, color)) - k[9]) * share;
    double t3 = (minimum(1.0, maximum(0.0, color2)) - k[10]) * share;
    double t4 = (minimum(1.0, maximum(0.0, color3)) - k[11]) * share;
    double t5 = (minimum(1.0, maximum(0.0, color4)) - k[12]) * share;
    p[0] = t2 + k[9];
    p[1] = t3 + k[10];
    p[2] = t4 + k[11];
    p[3] = t5 + k[12];
    mark(clipped, clipped2);
}
KERNEL(inks_over, 5, 4, 13)
#define inks_over_ENTRY ENTRY(inks_over, NULL, )

/* light_over, in mact_cli/color/backgrounds.py:
     bare = 1 - _share(alpha, opaque)
     return first * bare + r, second * bare + g, third * bare + b
   _share(alpha, opaque):
     return f.where(alpha > 0, f.minimum(alpha / opaque, 1), 0)
*/
FORMULA(light_over) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double alpha = p[3];
    double t1 = (0.0 < alpha) ? minimum(1.0, (alpha / k[0])) : 0.0;
    double bare = 1.0 - t1;
    p[0] = (k[1] * bare) + r;
    p[1] = (k[2] * bare) + g;
    p[2] = (k[3] * bare) + b;
}
KERNEL(light_over, 4, 3, 4)
#define light_over_ENTRY ENTRY(light_over, NULL, )

/* premultiplied, in mact_cli/color/stored_light.py:
     factor = f.where(alpha > 0, f.minimum(alpha / opaque, 1), glows)
     shows = f.maximum(f.where(alpha > 0, 1, 0), glows) > 0
     first, second, third = (f.where(shows, color, 0) * factor for color in (r, g, b))
     return first, second, third
*/
FORMULA(premultiplied) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double alpha = p[3];
    double factor = (0.0 < alpha) ? minimum(1.0, (alpha / k[0])) : k[1];
    bool shows = 0.0 < maximum(k[2], ((0.0 < alpha) ? 1.0 : 0.0));
    double first = (shows ? r : 0.0) * factor;
    double second = (shows ? g : 0.0) * factor;
    double third = (shows ? b : 0.0) * factor;
    p[0] = first;
    p[1] = second;
    p[2] = third;
}
KERNEL(premultiplied, 4, 3, 3)
#define premultiplied_ENTRY ENTRY(premultiplied, NULL, )

/* within_half, in mact_cli/color/stored_light.py:
     first, second, third = (abs(color) >= ROUNDS_TO_INFINITY for color in (r, g, b))
     held = (f.clip(color, -LARGEST_HALF, LARGEST_HALF) for color in (r, g, b))
     return (*held, first | second | third)
*/
FORMULA(within_half) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    bool first = 65520.0 <= fabs(r);
    bool second = 65520.0 <= fabs(g);
    bool third = 65520.0 <= fabs(b);
    p[0] = minimum(65504.0, maximum(-65504.0, r));
    p[1] = minimum(65504.0, maximum(-65504.0, g));
    p[2] = minimum(65504.0, maximum(-65504.0, b));
    mark(clipped, ((first || second) || third));
}
KERNEL(within_half, 3, 3, 0)
#define within_half_ENTRY ENTRY(within_half, NULL, )

/* table_curve, in mact_cli/color/icc/elements.py:
     return f.between_nodes("linear", 1, value * factor + shift)[0]
*/
FORMULA(table_curve) {
    double value = p[0];
    Entries t1 = interpolate_linear(step, ((value * k[0]) + k[1]));
    p[0] = t1.values[0];
}
KERNEL(table_curve, 1, 1, 2)
#define table_curve_ENTRY ENTRY(table_curve, holds_linear, )

/* cube_grid, in mact_cli/color/icc/elements.py:
     return f.between_nodes("tetrahedral", 3, x, y, z)
*/
FORMULA(cube_grid) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    Entries t1 = interpolate_tetrahedral(step, x, y, z);
    p[0] = t1.values[0];
    p[1] = t1.values[1];
    p[2] = t1.values[2];
}
KERNEL(cube_grid, 3, 3, 0)
#define cube_grid_ENTRY ENTRY(cube_grid, holds_tetrahedral, )

/* cube_grid_to_inks, in mact_cli/color/icc/elements.py:
     return f.between_nodes("tetrahedral", 4, x, y, z)
*/
FORMULA(cube_grid_to_inks) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    Entries t1 = interpolate_tetrahedral(step, x, y, z);
    p[0] = t1.values[0];
    p[1] = t1.values[1];
    p[2] = t1.values[2];
    p[3] = t1.values[3];
}
KERNEL(cube_grid_to_inks, 3, 4, 0)
#define cube_grid_to_inks_ENTRY ENTRY(cube_grid_to_inks, holds_tetrahedral, )

/* lab_grid, in mact_cli/color/icc/elements.py:
     return f.between_nodes("trilinear", 3, light, a, b)
*/
FORMULA(lab_grid) {
    double light = p[0];
    double a = p[1];
    double b = p[2];
    Entries t1 = interpolate_trilinear(step, light, a, b);
    p[0] = t1.values[0];
    p[1] = t1.values[1];
    p[2] = t1.values[2];
}
KERNEL(lab_grid, 3, 3, 0)
#define lab_grid_ENTRY ENTRY(lab_grid, holds_trilinear, )

/* lab_grid_to_inks, in mact_cli/color/icc/elements.py:
     return f.between_nodes("trilinear", 4, light, a, b)
*/
FORMULA(lab_grid_to_inks) {
    double light = p[0];
    double a = p[1];
    double b = p[2];
    Entries t1 = interpolate_trilinear(step, light, a, b);
    p[0] = t1.values[0];
    p[1] = t1.values[1];
    p[2] = t1.values[2];
    p[3] = t1.values[3];
}
KERNEL(lab_grid_to_inks, 3, 4, 0)
#define lab_grid_to_inks_ENTRY ENTRY(lab_grid_to_inks, holds_trilinear, )

/* ink_grid, in mact_cli/color/icc/elements.py:
     return f.between_nodes("tetrahedral_linear", 3, magenta, yellow, black, cyan)
*/
FORMULA(ink_grid) {
    double cyan = p[0];
    double magenta = p[1];
    double yellow = p[2];
    double black = p[3];
    Entries t1 = interpolate_tetrahedral_linear(step, magenta, yellow, black, cyan);
    p[0] = t1.values[0];
    p[1] = t1.values[1];
    p[2] = t1.values[2];
}
KERNEL(ink_grid, 4, 3, 0)
#define ink_grid_ENTRY ENTRY(ink_grid, holds_tetrahedral_linear, )

/* ink_grid_to_inks, in mact_cli/color/icc/elements.py:
     return f.between_nodes("tetrahedral_linear", 4, magenta, yellow, black, cyan)
*/
FORMULA(ink_grid_to_inks) {
    double cyan = p[0];
    double magenta = p[1];
    double yellow = p[2];
    double black = p[3];
    Entries t1 = interpolate_tetrahedral_linear(step, magenta, yellow, black, cyan);
    p[0] = t1.values[0];
    p[1] = t1.values[1];
    p[2] = t1.values[2];
    p[3] = t1.values[3];
}
KERNEL(ink_grid_to_inks, 4, 4, 0)
#define ink_grid_to_inks_ENTRY ENTRY(ink_grid_to_inks, holds_tetrahedral_linear, )

/* note_lone_black, in mact_cli/color/icc/elements.py:
     is_alone = (cyan <= 0) & (magenta <= 0) & (yellow <= 0)
     return cyan, magenta, yellow, black, f.where(is_alone, f.maximum(black, 0), -1)
*/
FORMULA(note_lone_black) {
    double cyan = p[0];
    double magenta = p[1];
    double yellow = p[2];
    double black = p[3];
    bool is_alone = ((cyan <= 0.0) && (magenta <= 0.0)) && (yellow <= 0.0);
    p[0] = cyan;
    p[1] = magenta;
    p[2] = yellow;
    p[3] = black;
    p[4] = is_alone ? maximum(0.0, black) : -1.0;
}
KERNEL(note_lone_black, 4, 5, 0)
#define note_lone_black_ENTRY ENTRY(note_lone_black, NULL, )

/* restore_lone_black, in mact_cli/color/icc/elements.py:
     is_mixed = lone < 0
     (kept,) = f.between_nodes("linear", 1, lone * factor)
     colored = (f.where(is_mixed, ink, 0) for ink in (cyan, magenta, yellow))
     return (*colored, f.where(is_mixed, black, kept))
*/
FORMULA(restore_lone_black) {
    double cyan = p[0];
    double magenta = p[1];
    double yellow = p[2];
    double black = p[3];
    double lone = p[4];
    bool is_mixed = lone < 0.0;
    double kept = interpolate_linear(step, (lone * k[0])).values[0];
    p[0] = is_mixed ? cyan : 0.0;
    p[1] = is_mixed ? magenta : 0.0;
    p[2] = is_mixed ? yellow : 0.0;
    p[3] = is_mixed ? black : kept;
}
KERNEL(restore_lone_black, 5, 4, 1)
#define restore_lone_black_ENTRY ENTRY(restore_lone_black, holds_linear, )

/* system_gamma, in mact_cli/color/hdr.py:
     luminance = abs(red * r + (green * g + blue * b))
     factor = gain * f.exp2(power * f.log2(f.maximum(luminance, NO_LIGHT)))
     return r * factor, g * factor, b * factor
*/
FORMULA(system_gamma) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double luminance = fabs(((k[0] * r) + ((k[1] * g) + (k[2] * b))));
    double factor = k[4] * exp2((k[3] * log2(maximum(1e-20, luminance))));
    p[0] = r * factor;
    p[1] = g * factor;
    p[2] = b * factor;
}
KERNEL(system_gamma, 3, 3, 5)
#define system_gamma_ENTRY ENTRY(system_gamma, NULL, )

/* reference_white_tones, in mact_cli/color/tone_mapping.py:
     x = f.maximum(f.maximum(r, g), f.maximum(b, 1))
     above = f.minimum(x, top) - 1
     t = above / (x_slope + f.sqrt(x_bend * above + x_slope * x_slope))
     factor = ((y_bend * t + 2 * y_slope) * t + white) / x
     return r * factor, g * factor, b * factor
*/
FORMULA(reference_white_tones) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double x = maximum(maximum(r, g), maximum(1.0, b));
    double above = minimum(k[0], x) - 1.0;
    double t1 = above / (k[3] + sqrt(((k[1] * above) + k[2])));
    double factor = ((((k[4] * t1) + k[5]) * t1) + k[6]) / x;
    p[0] = r * factor;
    p[1] = g * factor;
    p[2] = b * factor;
}
KERNEL(reference_white_tones, 3, 3, 7)
#define reference_white_tones_ENTRY ENTRY(reference_white_tones, NULL, )

/* bt2408_tones, in mact_cli/color/tone_mapping.py:
     x = f.maximum(f.maximum(r, g), f.maximum(b, knee))
     octaves = pq_stops - f.log2(f.minimum(x, top))
     signal = f.fittable("tone_signal", _signal_at, octaves, FITTED_OCTAVES)
     rest = (top_signal - signal) * per_signal
     drop = (shoulder * rest) * (rest * rest) + white_drop
     factor = f.exp2(pq_stops - f.fittable("tone_octaves", _octaves_at, drop, FITTED_DROP)) / x
     return r * factor, g * factor, b * factor
   _signal_at(octaves):
     return pq_from_light(f.exp2(-octaves), peak=1.0)
   _octaves_at(drop):
     return -f.log2(light_from_pq(1 - drop, full_scale=1.0, peak=1.0))
*/
FORMULA(bt2408_tones) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double x = maximum(maximum(r, g), maximum(k[0], b));
    double octaves = k[2] - log2(minimum(k[1], x));
    double t1 = exp2((-octaves));
    double signal;
    if (t1 < 0.0) {
        double y = pow(fabs(t1), 0.1593017578125) * 1.0;
        double short2 = (0.1640625 - (0.1640625 * y)) / ((18.6875 * y) + 1.0);
        double signal2 = exp2((78.84375 * log2((1.0 - short2))));
        signal = 1.4619118051567933e-06 - signal2;
    } else {
        double y2 = pow(fabs(t1), 0.1593017578125) * 1.0;
        double short3 = (0.1640625 - (0.1640625 * y2)) / ((18.6875 * y2) + 1.0);
        double signal3 = exp2((78.84375 * log2((1.0 - short3))));
        signal = signal3;
    }
    double rest = (k[3] - signal) * k[4];
    double drop = ((k[5] * rest) * (rest * rest)) + k[6];
    double t2 = 1.0 - drop;
    double t3;
    if (t2 < 0.0) {
        double t4 = minimum(1.9, maximum(3.654779512891983e-07, (fabs(t2) / 1.0)));
        double octaves2 = -log2(t4);
        double short4;
        if (octaves2 < -0.25) {
            short4 = 1.0 - exp2(((-octaves2) / 78.84375));
        } else {
            short4 = 1.0 - exp2(((-octaves2) / 78.84375));
        }
        double t5 = (0.1640625 - short4) / ((18.6875 * short4) + 0.1640625);
        double light = pow(maximum(0.0, t5), 6.277394636015326) * 1.0;
        t3 = 0.0 - light;
    } else {
        double t6 = minimum(1.9, maximum(3.654779512891983e-07, (fabs(t2) / 1.0)));
        double octaves3 = -log2(t6);
        double short5;
        if (octaves3 < -0.25) {
            short5 = 1.0 - exp2(((-octaves3) / 78.84375));
        } else {
            short5 = 1.0 - exp2(((-octaves3) / 78.84375));
        }
        double t7 = (0.1640625 - short5) / ((18.6875 * short5) + 0.1640625);
        double light2 = pow(maximum(0.0, t7), 6.277394636015326) * 1.0;
        t3 = light2;
    }
    double factor = exp2((k[2] - (-log2(t3)))) / x;
    p[0] = r * factor;
    p[1] = g * factor;
    p[2] = b * factor;
}
KERNEL(bt2408_tones, 3, 3, 7)
#define bt2408_tones_ENTRY ENTRY(bt2408_tones, NULL, )

/* lab_from_xyz, in mact_cli/color/spaces/lab.py:
     fx, fy, fz = lightness(x), lightness(y), lightness(z)
     return 116 * fy, 500 * (fx - fy), 200 * (fy - fz)
*/
FORMULA(lab_from_xyz) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    double fx;
    if (x < 0.008856451679035631) {
        fx = x * 7.787037037037037;
    } else {
        fx = cbrt(x) - 0.13793103448275862;
    }
    double fy;
    if (y < 0.008856451679035631) {
        fy = y * 7.787037037037037;
    } else {
        fy = cbrt(y) - 0.13793103448275862;
    }
    double fz;
    if (z < 0.008856451679035631) {
        fz = z * 7.787037037037037;
    } else {
        fz = cbrt(z) - 0.13793103448275862;
    }
    p[0] = 116.0 * fy;
    p[1] = 500.0 * (fx - fy);
    p[2] = 200.0 * (fy - fz);
}
KERNEL(lab_from_xyz, 3, 3, 0)
#define lab_from_xyz_ENTRY ENTRY(lab_from_xyz, NULL, )

/* xyz_from_lab, in mact_cli/color/spaces/lab.py:
     fy = light / 116
     fx, fz = fy + a / 500, fy - b / 200
     return light_from_lightness(fx), light_from_lightness(fy), light_from_lightness(fz)
*/
FORMULA(xyz_from_lab) {
    double light = p[0];
    double a = p[1];
    double b = p[2];
    double fy = light / 116.0;
    double fx = fy + (a / 500.0);
    double fz = fy - (b / 200.0);
    double t1;
    if (fx < 0.06896551724137931) {
        t1 = fx / 7.787037037037037;
    } else {
        double root = fx + 0.13793103448275862;
        t1 = (root * root) * root;
    }
    double t2;
    if (fy < 0.06896551724137931) {
        t2 = fy / 7.787037037037037;
    } else {
        double root2 = fy + 0.13793103448275862;
        t2 = (root2 * root2) * root2;
    }
    double t3;
    if (fz < 0.06896551724137931) {
        t3 = fz / 7.787037037037037;
    } else {
        double root3 = fz + 0.13793103448275862;
        t3 = (root3 * root3) * root3;
    }
    p[0] = t1;
    p[1] = t2;
    p[2] = t3;
}
KERNEL(xyz_from_lab, 3, 3, 0)
#define xyz_from_lab_ENTRY ENTRY(xyz_from_lab, NULL, )

/* hsi_from_rgb, in mact_cli/color/spaces/hsi.py:
     return _hsi(r, g, b, full_scale, lambda hue: clip(hue, 0, nextafter(2 * pi, 0)))
   _hsi(r, g, b, full_scale, in_range):
     least, total = minimum(minimum(r, g), b), r + g + b
     cool = (g - least) + (b - least)
     excess = cool + (r - least)
     yellowish, cyanish = kender_cases(r, g, b)
     across = where(yellowish, g - r, where(cyanish, b - g, r - b))
     slope, saturation = within(across / excess, -1, 1), within(excess / total, 0, 1)
     center = where(yellowish, pi / 3, where(cyanish, pi, 5 * pi / 3))
     hue = in_range(center + fittable("hue_atan", hue_arctangent, slope))
     return (
         where(equal(cool, 0), 0, hue),
         where(equal(total, 0), 0, saturation),
         total / (3 * full_scale),
     )
*/
FORMULA(hsi_from_rgb) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double least = minimum(minimum(r, g), b);
    double total = (r + g) + b;
    double cool = (g - least) + (b - least);
    double excess = cool + (r - least);
    bool yellowish = b < minimum(r, g);
    bool cyanish = r < g;
    double across = yellowish ? (g - r) : (cyanish ? (b - g) : (r - b));
    double slope = across / excess;
    double saturation = excess / total;
    double t1 = cyanish ? 3.141592653589793 : 5.235987755982989;
    double center = yellowish ? 1.0471975511965976 : t1;
    double t2 = maximum(0.0, (center + atan((1.7320508075688772 * slope))));
    double hue = minimum(6.283185307179585, t2);
    p[0] = (cool == 0.0) ? 0.0 : hue;
    p[1] = (total == 0.0) ? 0.0 : saturation;
    p[2] = total / k[0];
}
KERNEL(hsi_from_rgb, 3, 3, 1)
#define hsi_from_rgb_ENTRY ENTRY(hsi_from_rgb, NULL, )

/* rgb_from_hsi, in mact_cli/color/spaces/hsi.py:
     red, across = cos(hue), ROOT_THREE / 2 * sin(hue)
     half = red * -0.5
     green, blue = half + across, half - across
     lowest = within(minimum(red, minimum(green, blue)), -1, -0.5)
     reach = intensity * saturation / lowest
     return intensity - reach * red, intensity - reach * green, intensity - reach * blue
*/
FORMULA(rgb_from_hsi) {
    double hue = p[0];
    double saturation = p[1];
    double intensity = p[2];
    double red = cos(hue);
    double across = 0.8660254037844386 * sin(hue);
    double half = red * -0.5;
    double green = half + across;
    double blue = half - across;
    double lowest = minimum(red, minimum(green, blue));
    double reach = (intensity * saturation) / lowest;
    p[0] = intensity - (reach * red);
    p[1] = intensity - (reach * green);
    p[2] = intensity - (reach * blue);
}
KERNEL(rgb_from_hsi, 3, 3, 0)
#define rgb_from_hsi_ENTRY ENTRY(rgb_from_hsi, NULL, )

/* sct_from_rgb, in mact_cli/color/spaces/sct.py:
     r, g, b = (f.within(channel, 0, inf) for channel in (r, g, b))
     squares = r * r + g * g
     across = f.within(f.sqrt(squares), 0, inf)
     radius = f.sqrt(b * b + squares)
     azimuth = f.atan2(g, r)
     return radius / full_scale, f.atan2(across, b), azimuth
*/
FORMULA(sct_from_rgb) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double squares = (r * r) + (g * g);
    double across = sqrt(squares);
    double radius = sqrt(((b * b) + squares));
    double t1 = maximum(r, g);
    double t2 = atan(((t1 == 0.0) ? 0.0 : (minimum(g, r) / t1)));
    double azimuth = (r < g) ? (1.5707963267948966 - t2) : t2;
    double t3 = maximum(b, across);
    double t4 = atan(((t3 == 0.0) ? 0.0 : (minimum(across, b) / t3)));
    p[0] = radius / k[0];
    p[1] = (b < across) ? (1.5707963267948966 - t4) : t4;
    p[2] = azimuth;
}
KERNEL(sct_from_rgb, 3, 3, 1)
#define sct_from_rgb_ENTRY ENTRY(sct_from_rgb, NULL, )

/* rgb_from_sct, in mact_cli/color/spaces/sct.py:
     across = radius * f.sin(polar)
     return across * f.cos(azimuth), across * f.sin(azimuth), radius * f.cos(polar)
*/
FORMULA(rgb_from_sct) {
    double radius = p[0];
    double polar = p[1];
    double azimuth = p[2];
    double across = radius * sin(polar);
    p[0] = across * cos(azimuth);
    p[1] = across * sin(azimuth);
    p[2] = radius * cos(polar);
}
KERNEL(rgb_from_sct, 3, 3, 0)
#define rgb_from_sct_ENTRY ENTRY(rgb_from_sct, NULL, )

/* lch_from_lab, in mact_cli/color/spaces/lch.py:
     return light, sqrt(a * a + b * b), wrapped(atan2(b, a) * (180 / pi), 360)
*/
FORMULA(lch_from_lab) {
    double light = p[0];
    double a = p[1];
    double b = p[2];
    double t1 = atan2(b + 0.0, a + 0.0) * 57.29577951308232;
    double t2 = (t1 < 0.0) ? (t1 + 360.0) : t1;
    p[0] = light;
    p[1] = sqrt(((a * a) + (b * b)));
    p[2] = (360.0 <= t2) ? (t2 - 360.0) : t2;
}
KERNEL(lch_from_lab, 3, 3, 0)
#define lch_from_lab_ENTRY ENTRY(lch_from_lab, NULL, )

/* lab_from_lch, in mact_cli/color/spaces/lch.py:
     radians = hue * (pi / 180)
     return light, chroma * cos(radians), chroma * sin(radians)
*/
FORMULA(lab_from_lch) {
    double light = p[0];
    double chroma = p[1];
    double hue = p[2];
    double radians = hue * 0.017453292519943295;
    p[0] = light;
    p[1] = chroma * cos(radians);
    p[2] = chroma * sin(radians);
}
KERNEL(lab_from_lch, 3, 3, 0)
#define lab_from_lch_ENTRY ENTRY(lab_from_lch, NULL, )

/* chromaticity_from_light, in mact_cli/color/spaces/luv.py:
     return y, quotient(x, total, LEAST_LIGHT) - 1, quotient(y, total, LEAST_LIGHT) - 1
*/
FORMULA(chromaticity_from_light) {
    double x = p[0];
    double y = p[1];
    double total = p[2];
    p[0] = y;
    p[1] = quotient(x, total, 1e-24) - 1.0;
    p[2] = quotient(y, total, 1e-24) - 1.0;
}
KERNEL(chromaticity_from_light, 3, 3, 0)
#define chromaticity_from_light_ENTRY ENTRY(chromaticity_from_light, NULL, )

/* light_from_chromaticity, in mact_cli/color/spaces/luv.py:
     total = quotient(y, dv + 1, LEAST_V_RATIO)
     return total * du + total, y, total
*/
FORMULA(light_from_chromaticity) {
    double y = p[0];
    double du = p[1];
    double dv = p[2];
    double total = quotient(y, (dv + 1.0), 1e-09);
    p[0] = (total * du) + total;
    p[1] = y;
    p[2] = total;
}
KERNEL(light_from_chromaticity, 3, 3, 0)
#define light_from_chromaticity_ENTRY ENTRY(light_from_chromaticity, NULL, )

/* luv_from_chromaticity, in mact_cli/color/spaces/luv.py:
     u_factor, v_factor = _factors(xn, zn)
     light = 116 * lightness(y)
     # Adding 0 keeps black's u and v from being −0.
     return light, light * (du * u_factor) + 0, light * (dv * v_factor) + 0
   _factors(xn, zn):
     total = xn + 15 + 3 * zn
     return 52 * xn / total, 117 / total
*/
FORMULA(luv_from_chromaticity) {
    double y = p[0];
    double du = p[1];
    double dv = p[2];
    double t1;
    if (y < 0.008856451679035631) {
        t1 = y * 7.787037037037037;
    } else {
        t1 = cbrt(y) - 0.13793103448275862;
    }
    double light = 116.0 * t1;
    p[0] = light;
    p[1] = (light * (du * k[0])) + 0.0;
    p[2] = (light * (dv * k[1])) + 0.0;
}
KERNEL(luv_from_chromaticity, 3, 3, 2)
#define luv_from_chromaticity_ENTRY ENTRY(luv_from_chromaticity, NULL, )

/* chromaticity_from_luv, in mact_cli/color/spaces/luv.py:
     u_factor, v_factor = _factors(xn, zn)
     per_light = quotient(1, light, LEAST_LIGHTNESS)
     return light_from_lightness(light / 116), u / u_factor * per_light, v / v_factor * per_light
   _factors(xn, zn):
     total = xn + 15 + 3 * zn
     return 52 * xn / total, 117 / total
*/
FORMULA(chromaticity_from_luv) {
    double light = p[0];
    double u = p[1];
    double v = p[2];
    double per_light = quotient(1.0, light, 1e-20);
    double t1 = light / 116.0;
    double t2;
    if (t1 < 0.06896551724137931) {
        t2 = t1 / 7.787037037037037;
    } else {
        double root = t1 + 0.13793103448275862;
        t2 = (root * root) * root;
    }
    p[0] = t2;
    p[1] = (u / k[0]) * per_light;
    p[2] = (v / k[1]) * per_light;
}
KERNEL(chromaticity_from_luv, 3, 3, 2)
#define chromaticity_from_luv_ENTRY ENTRY(chromaticity_from_luv, NULL, )

/* oklab_from_lms, in mact_cli/color/spaces/oklab.py:
     root = cbrt(middle)
     first, third = cbrt(long) - root, cbrt(short) - root
     (lp, _, lq), (ap, _, aq), (bp, _, bq) = OKLAB_FROM_ROOTS
     return lp * first + (lq * third + root), ap * first + aq * third, bp * first + bq * third
*/
FORMULA(oklab_from_lms) {
    double long2 = p[0];
    double middle = p[1];
    double short2 = p[2];
    double root = cbrt(middle);
    double first = cbrt(long2) - root;
    double third = cbrt(short2) - root;
    double t1 = (0.210454268309314 * first) + ((-0.0040720430116193 * third) + root);
    double t2 = (1.9779985324311684 * first) + (0.450593709617411 * third);
    double t3 = (0.0259040424655478 * first) + (-0.8086757549230774 * third);
    p[0] = t1;
    p[1] = t2;
    p[2] = t3;
}
KERNEL(oklab_from_lms, 3, 3, 0)
#define oklab_from_lms_ENTRY ENTRY(oklab_from_lms, NULL, )

/* lms_from_oklab, in mact_cli/color/spaces/oklab.py:
     long, middle, short = (p * a + (q * b + light) for _, p, q in ROOTS_FROM_OKLAB)
     return long * long * long, middle * middle * middle, short * short * short
*/
FORMULA(lms_from_oklab) {
    double light = p[0];
    double a = p[1];
    double b = p[2];
    double long2 = (0.3963377773761749 * a) + ((0.2158037573099136 * b) + light);
    double middle = (-0.1055613458156586 * a) + ((-0.0638541728258133 * b) + light);
    double short2 = (-0.0894841775298119 * a) + ((-1.2914855480194092 * b) + light);
    p[0] = (long2 * long2) * long2;
    p[1] = (middle * middle) * middle;
    p[2] = (short2 * short2) * short2;
}
KERNEL(lms_from_oklab, 3, 3, 0)
#define lms_from_oklab_ENTRY ENTRY(lms_from_oklab, NULL, )

/* scaled_to_white, in mact_cli/color/spaces/xyz.py:
     return x * xn, y, z * zn
*/
FORMULA(scaled_to_white) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    p[0] = x * k[0];
    p[1] = y;
    p[2] = z * k[1];
}
KERNEL(scaled_to_white, 3, 3, 2)
#define scaled_to_white_ENTRY ENTRY(scaled_to_white, NULL, )

/* relative_to_white, in mact_cli/color/spaces/xyz.py:
     return x / xn, y, z / zn
*/
FORMULA(relative_to_white) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    p[0] = x / k[0];
    p[1] = y;
    p[2] = z / k[1];
}
KERNEL(relative_to_white, 3, 3, 2)
#define relative_to_white_ENTRY ENTRY(relative_to_white, NULL, )

/* hsv_from_rgb, in mact_cli/color/spaces/hsv.py:
     most, least = f.maximum(f.maximum(g, b), r), f.minimum(f.minimum(r, b), g)
     chroma = most - least
     reddish, greenish = r >= most, g >= most
     across = f.where(reddish, g - b, f.where(greenish, b - r, r - g))
     center = f.where(reddish, 0, f.where(greenish, 120, 240))
     hue = wrapped(60 * f.within(f.quotient(across, chroma), -1, 1) + center, 360)
     return hue, f.within(f.quotient(chroma, most), 0, 1), most / full_scale
*/
FORMULA(hsv_from_rgb) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double most = maximum(maximum(g, b), r);
    double least = minimum(minimum(r, b), g);
    double chroma = most - least;
    bool reddish = most <= r;
    bool greenish = most <= g;
    double across = reddish ? (g - b) : (greenish ? (b - r) : (r - g));
    double center = reddish ? 0.0 : (greenish ? 120.0 : 240.0);
    double t1 = (60.0 * quotient(across, chroma, 0.0)) + center;
    double t2 = (t1 < 0.0) ? (t1 + 360.0) : t1;
    double hue = (360.0 <= t2) ? (t2 - 360.0) : t2;
    p[0] = hue;
    p[1] = quotient(chroma, most, 0.0);
    p[2] = most / k[0];
}
KERNEL(hsv_from_rgb, 3, 3, 1)
#define hsv_from_rgb_ENTRY ENTRY(hsv_from_rgb, NULL, )

/* rgb_from_hsv, in mact_cli/color/spaces/hsv.py:
     turned = f.within(hue - 360 * f.nearest_whole(hue / 360 - 0.5), -1, 361)
     chroma = value * saturation
     past = 120 - abs(turned - 180), abs(turned - 120) - 60, abs(turned - 240) - 60
     r, g, b = (value - chroma * (f.clip(degrees, 0, 60) / 60) for degrees in past)
     return r, g, b
*/
FORMULA(rgb_from_hsv) {
    double hue = p[0];
    double saturation = p[1];
    double value = p[2];
    double turned = hue - (360.0 * rint(((hue / 360.0) - 0.5)));
    double chroma = value * saturation;
    double degrees = 120.0 - fabs((turned - 180.0));
    double degrees2 = fabs((turned - 120.0)) - 60.0;
    double degrees3 = fabs((turned - 240.0)) - 60.0;
    double t1 = chroma * (minimum(60.0, maximum(0.0, degrees)) / 60.0);
    double r = value - t1;
    double t2 = chroma * (minimum(60.0, maximum(0.0, degrees2)) / 60.0);
    double g = value - t2;
    double t3 = chroma * (minimum(60.0, maximum(0.0, degrees3)) / 60.0);
    double b = value - t3;
    p[0] = r;
    p[1] = g;
    p[2] = b;
}
KERNEL(rgb_from_hsv, 3, 3, 0)
#define rgb_from_hsv_ENTRY ENTRY(rgb_from_hsv, NULL, )

/* ictcp_from_lms, in mact_cli/color/spaces/ictcp.py:
     long, medium, small = (pq_from_light(x, peak=peak) for x in (long, medium, small))
     # Ct's and Cp's rows sum to 0, so differences keep greys exactly neutral.
     across, along = long - medium, small - medium
     ct, cp = (p * across + q * along for p, _, q in ICTCP_FROM_LMS[1:])
     return 0.5 * across + medium, ct, cp
*/
FORMULA(ictcp_from_lms) {
    double long2 = p[0];
    double medium = p[1];
    double small = p[2];
    double t1;
    if (long2 < 0.0) {
        double y = pow(fabs(long2), 0.1593017578125) * k[0];
        double short2 = (0.1640625 - (0.1640625 * y)) / ((18.6875 * y) + 1.0);
        double signal = exp2((78.84375 * log2((1.0 - short2))));
        t1 = 1.4619118051567933e-06 - signal;
    } else {
        double y2 = pow(fabs(long2), 0.1593017578125) * k[0];
        double short3 = (0.1640625 - (0.1640625 * y2)) / ((18.6875 * y2) + 1.0);
        double signal2 = exp2((78.84375 * log2((1.0 - short3))));
        t1 = signal2;
    }
    double t2;
    if (medium < 0.0) {
        double y3 = pow(fabs(medium), 0.1593017578125) * k[1];
        double short4 = (0.1640625 - (0.1640625 * y3)) / ((18.6875 * y3) + 1.0);
        double signal3 = exp2((78.84375 * log2((1.0 - short4))));
        t2 = 1.4619118051567933e-06 - signal3;
    } else {
        double y4 = pow(fabs(medium), 0.1593017578125) * k[1];
        double short5 = (0.1640625 - (0.1640625 * y4)) / ((18.6875 * y4) + 1.0);
        double signal4 = exp2((78.84375 * log2((1.0 - short5))));
        t2 = signal4;
    }
    double t3;
    if (small < 0.0) {
        double y5 = pow(fabs(small), 0.1593017578125) * k[2];
        double short6 = (0.1640625 - (0.1640625 * y5)) / ((18.6875 * y5) + 1.0);
        double signal5 = exp2((78.84375 * log2((1.0 - short6))));
        t3 = 1.4619118051567933e-06 - signal5;
    } else {
        double y6 = pow(fabs(small), 0.1593017578125) * k[2];
        double short7 = (0.1640625 - (0.1640625 * y6)) / ((18.6875 * y6) + 1.0);
        double signal6 = exp2((78.84375 * log2((1.0 - short7))));
        t3 = signal6;
    }
    double across = t1 - t2;
    double along = t3 - t2;
    double ct = (1.61376953125 * across) + (1.709716796875 * along);
    double cp = (4.378173828125 * across) + (-0.132568359375 * along);
    p[0] = (0.5 * across) + t2;
    p[1] = ct;
    p[2] = cp;
}
KERNEL(ictcp_from_lms, 3, 3, 3)
#define ictcp_from_lms_ENTRY ENTRY(ictcp_from_lms, NULL, )

/* lms_from_ictcp, in mact_cli/color/spaces/ictcp.py:
     signals = (i + (p * ct + q * cp) for _, p, q in LMS_FROM_ICTCP)
     long, medium, small = (light_from_pq(x, full_scale=1.0, peak=peak) for x in signals)
     return long, medium, small
*/
FORMULA(lms_from_ictcp) {
    double i = p[0];
    double ct = p[1];
    double cp = p[2];
    double t1 = (0.008609037037932761 * ct) + (0.11102962500302598 * cp);
    double x = i + t1;
    double long2;
    if (x < 0.0) {
        double t2 = minimum(1.9, maximum(3.654779512891983e-07, (fabs(x) / 1.0)));
        double octaves = -log2(t2);
        double short2;
        if (octaves < -0.25) {
            short2 = 1.0 - exp2(((-octaves) / 78.84375));
        } else {
            short2 = 1.0 - exp2(((-octaves) / 78.84375));
        }
        double t3 = (0.1640625 - short2) / ((18.6875 * short2) + 0.1640625);
        double light = pow(maximum(0.0, t3), 6.277394636015326) * k[0];
        long2 = 0.0 - light;
    } else {
        double t4 = minimum(1.9, maximum(3.654779512891983e-07, (fabs(x) / 1.0)));
        double octaves2 = -log2(t4);
        double short3;
        if (octaves2 < -0.25) {
            short3 = 1.0 - exp2(((-octaves2) / 78.84375));
        } else {
            short3 = 1.0 - exp2(((-octaves2) / 78.84375));
        }
        double t5 = (0.1640625 - short3) / ((18.6875 * short3) + 0.1640625);
        double light2 = pow(maximum(0.0, t5), 6.277394636015326) * k[0];
        long2 = light2;
    }
    double t6 = (-0.008609037037932752 * ct) + (-0.11102962500302593 * cp);
    double x2 = i + t6;
    double medium;
    if (x2 < 0.0) {
        double t7 = minimum(1.9, maximum(3.654779512891983e-07, (fabs(x2) / 1.0)));
        double octaves3 = -log2(t7);
        double short4;
        if (octaves3 < -0.25) {
            short4 = 1.0 - exp2(((-octaves3) / 78.84375));
        } else {
            short4 = 1.0 - exp2(((-octaves3) / 78.84375));
        }
        double t8 = (0.1640625 - short4) / ((18.6875 * short4) + 0.1640625);
        double light3 = pow(maximum(0.0, t8), 6.277394636015326) * k[0];
        medium = 0.0 - light3;
    } else {
        double t9 = minimum(1.9, maximum(3.654779512891983e-07, (fabs(x2) / 1.0)));
        double octaves4 = -log2(t9);
        double short5;
        if (octaves4 < -0.25) {
            short5 = 1.0 - exp2(((-octaves4) / 78.84375));
        } else {
            short5 = 1.0 - exp2(((-octaves4) / 78.84375));
        }
        double t10 = (0.1640625 - short5) / ((18.6875 * short5) + 0.1640625);
        double light4 = pow(maximum(0.0, t10), 6.277394636015326) * k[0];
        medium = light4;
    }
    double t11 = (0.5600313357106791 * ct) + (-0.3206271749873188 * cp);
    double x3 = i + t11;
    double small;
    if (x3 < 0.0) {
        double t12 = minimum(1.9, maximum(3.654779512891983e-07, (fabs(x3) / 1.0)));
        double octaves5 = -log2(t12);
        double short6;
        if (octaves5 < -0.25) {
            short6 = 1.0 - exp2(((-octaves5) / 78.84375));
        } else {
            short6 = 1.0 - exp2(((-octaves5) / 78.84375));
        }
        double t13 = (0.1640625 - short6) / ((18.6875 * short6) + 0.1640625);
        double light5 = pow(maximum(0.0, t13), 6.277394636015326) * k[0];
        small = 0.0 - light5;
    } else {
        double t14 = minimum(1.9, maximum(3.654779512891983e-07, (fabs(x3) / 1.0)));
        double octaves6 = -log2(t14);
        double short7;
        if (octaves6 < -0.25) {
            short7 = 1.0 - exp2(((-octaves6) / 78.84375));
        } else {
            short7 = 1.0 - exp2(((-octaves6) / 78.84375));
        }
        double t15 = (0.1640625 - short7) / ((18.6875 * short7) + 0.1640625);
        double light6 = pow(maximum(0.0, t15), 6.277394636015326) * k[0];
        small = light6;
    }
    p[0] = long2;
    p[1] = medium;
    p[2] = small;
}
KERNEL(lms_from_ictcp, 3, 3, 1)
#define lms_from_ictcp_ENTRY ENTRY(lms_from_ictcp, NULL, )

/* power_curve, in mact_cli/color/curves.py:
     def toe(x: Value) -> Value:
         return toe_slope * x + toe_lift

     def arc(x: Value) -> Value:
         return gain * f.power(f.maximum(slope * x + shift, 0), power) + lift

     def fitted(x: Value) -> Value:
         return f.fittable("curve", arc, x, top)

     def dark(x: Value) -> Value:
         return f.branch(x, 0, lambda x: -f.branch(-x, knee, toe, fitted), toe, rare="below")

     return f.branch(value, knee, dark, fitted, rare="below")
*/
FORMULA(power_curve) {
    double value = p[0];
    double t1;
    if (value < k[7]) {
        double t2;
        if (value < 0.0) {
            double t3 = -value;
            double t4;
            if (t3 < k[7]) {
                t4 = (k[0] * t3) + k[1];
            } else {
                double t5 = k[5] * pow(maximum(0.0, ((k[2] * t3) + k[3])), k[4]);
                t4 = t5 + k[6];
            }
            t2 = -t4;
        } else {
            t2 = (k[0] * value) + k[1];
        }
        t1 = t2;
    } else {
        double t6 = k[5] * pow(maximum(0.0, ((k[2] * value) + k[3])), k[4]);
        t1 = t6 + k[6];
    }
    p[0] = t1;
}
KERNEL(power_curve, 1, 1, 8)
#define power_curve_ENTRY ENTRY(power_curve, NULL, )

/* sampled_curve, in mact_cli/color/curves.py:
     def rising(x: Value) -> Value:
         return f.along("samples", x / full_scale)

     return f.branch(value, 0, lambda x: -rising(-x), rising, rare="below")
*/
FORMULA(sampled_curve) {
    double value = p[0];
    double t1;
    if (value < 0.0) {
        t1 = -polyline(step, ((-value) / k[0]));
    } else {
        t1 = polyline(step, (value / k[0]));
    }
    p[0] = t1;
}
KERNEL(sampled_curve, 1, 1, 1)
#define sampled_curve_ENTRY ENTRY(sampled_curve, holds_polyline, )

/* light_from_pq, in mact_cli/color/hdr.py:
     octaves = -f.log2(f.clip(abs(value) / full_scale, PQ_BLACK / 2, HIGHEST_SIGNAL))
     short = f.branch(
         octaves,
         -FITTED_ABOVE_WHITE,
         shortfall,
         lambda x: f.fittable("pq_shortfall", shortfall, x),
         rare="below",
     )
     light = f.power(f.maximum((SPAN - short) / (C3 * short + SPAN), 0), 1 / M1) * peak
     return _mirrored(value, light)
   _mirrored(x, of_size, at_zero):
     return f.branch(x, 0, lambda _: 2 * at_zero - of_size, lambda _: of_size)
*/
FORMULA(light_from_pq) {
    double value = p[0];
    double t1;
    if (value < 0.0) {
        double t2 = maximum(3.654779512891983e-07, (fabs(value) / k[0]));
        double octaves = -log2(minimum(1.9, t2));
        double short2;
        if (octaves < -0.25) {
            short2 = 1.0 - exp2(((-octaves) / 78.84375));
        } else {
            short2 = 1.0 - exp2(((-octaves) / 78.84375));
        }
        double t3 = (0.1640625 - short2) / ((18.6875 * short2) + 0.1640625);
        double light = pow(maximum(0.0, t3), 6.277394636015326) * k[1];
        t1 = 0.0 - light;
    } else {
        double t4 = maximum(3.654779512891983e-07, (fabs(value) / k[0]));
        double octaves2 = -log2(minimum(1.9, t4));
        double short3;
        if (octaves2 < -0.25) {
            short3 = 1.0 - exp2(((-octaves2) / 78.84375));
        } else {
            short3 = 1.0 - exp2(((-octaves2) / 78.84375));
        }
        double t5 = (0.1640625 - short3) / ((18.6875 * short3) + 0.1640625);
        double light2 = pow(maximum(0.0, t5), 6.277394636015326) * k[1];
        t1 = light2;
    }
    p[0] = t1;
}
KERNEL(light_from_pq, 1, 1, 2)
#define light_from_pq_ENTRY ENTRY(light_from_pq, NULL, )

/* pq_from_light, in mact_cli/color/hdr.py:
     y = f.power(abs(light), M1) * f.power(peak, -M1)
     short = f.within((SPAN - SPAN * y) / (C3 * y + 1), -SPAN / C3, SPAN)
     signal = f.exp2(f.fittable("pq_octaves", signal_octaves, short))
     return _mirrored(light, signal, PQ_BLACK)
   _mirrored(x, of_size, at_zero):
     return f.branch(x, 0, lambda _: 2 * at_zero - of_size, lambda _: of_size)
*/
FORMULA(pq_from_light) {
    double light = p[0];
    double t1;
    if (light < 0.0) {
        double y = pow(fabs(light), 0.1593017578125) * k[0];
        double short2 = (0.1640625 - (0.1640625 * y)) / ((18.6875 * y) + 1.0);
        double signal = exp2((78.84375 * log2((1.0 - short2))));
        t1 = 1.4619118051567933e-06 - signal;
    } else {
        double y2 = pow(fabs(light), 0.1593017578125) * k[0];
        double short3 = (0.1640625 - (0.1640625 * y2)) / ((18.6875 * y2) + 1.0);
        double signal2 = exp2((78.84375 * log2((1.0 - short3))));
        t1 = signal2;
    }
    p[0] = t1;
}
KERNEL(pq_from_light, 1, 1, 1)
#define pq_from_light_ENTRY ENTRY(pq_from_light, NULL, )

/* scene_from_hlg, in mact_cli/color/hdr.py:
     def bright(x: Value) -> Value:
         x = f.minimum(x, HIGHEST_SIGNAL)
         return (f.exp2((x - HLG_C) / (HLG_A * math.log(2))) + HLG_B) / 12

     light = f.branch(abs(value) / full_scale, 0.5, lambda x: x * x / 3, bright)
     return _mirrored(value, light)
   _mirrored(x, of_size, at_zero):
     return f.branch(x, 0, lambda _: 2 * at_zero - of_size, lambda _: of_size)
*/
FORMULA(scene_from_hlg) {
    double value = p[0];
    double t1;
    if (value < 0.0) {
        double t2 = fabs(value) / k[0];
        double light;
        if (t2 < 0.5) {
            light = (t2 * t2) / 3.0;
        } else {
            double t3 = (minimum(1.9, t2) - 0.559910729529562) / 0.12395743031722517;
            light = (exp2(t3) + 0.28466892) / 12.0;
        }
        t1 = 0.0 - light;
    } else {
        double t4 = fabs(value) / k[0];
        double light2;
        if (t4 < 0.5) {
            light2 = (t4 * t4) / 3.0;
        } else {
            double t5 = (minimum(1.9, t4) - 0.559910729529562) / 0.12395743031722517;
            light2 = (exp2(t5) + 0.28466892) / 12.0;
        }
        t1 = light2;
    }
    p[0] = t1;
}
KERNEL(scene_from_hlg, 1, 1, 1)
#define scene_from_hlg_ENTRY ENTRY(scene_from_hlg, NULL, )

/* hlg_from_scene, in mact_cli/color/hdr.py:
     def bright(x: Value) -> Value:
         return HLG_A * math.log(2) * f.log2(12 * x - HLG_B) + HLG_C

     signal = f.branch(abs(light), 1 / 12, lambda x: f.sqrt(3 * x), bright)
     return _mirrored(light, signal)
   _mirrored(x, of_size, at_zero):
     return f.branch(x, 0, lambda _: 2 * at_zero - of_size, lambda _: of_size)
*/
FORMULA(hlg_from_scene) {
    double light = p[0];
    double t1;
    if (light < 0.0) {
        double t2 = fabs(light);
        double signal;
        if (t2 < 0.08333333333333333) {
            signal = sqrt((3.0 * t2));
        } else {
            double t3 = 0.12395743031722517 * log2(((12.0 * t2) - 0.28466892));
            signal = t3 + 0.559910729529562;
        }
        t1 = 0.0 - signal;
    } else {
        double t4 = fabs(light);
        double signal2;
        if (t4 < 0.08333333333333333) {
            signal2 = sqrt((3.0 * t4));
        } else {
            double t5 = 0.12395743031722517 * log2(((12.0 * t4) - 0.28466892));
            signal2 = t5 + 0.559910729529562;
        }
        t1 = signal2;
    }
    p[0] = t1;
}
KERNEL(hlg_from_scene, 1, 1, 0)
#define hlg_from_scene_ENTRY ENTRY(hlg_from_scene, NULL, )

/* light_from_acescct, in mact_cli/color/acescct.py:
     def toe(x: Value) -> Value:
         return (x - BLACK) * (1 / TOE_SLOPE)

     def bright(x: Value) -> Value:
         return f.exp2(f.minimum(STOPS * x - STOPS_BELOW_WHITE, MOST_STOPS))

     return f.branch(value / full_scale, KNEE, toe, bright)
*/
FORMULA(light_from_acescct) {
    double value = p[0];
    double t1 = value / k[0];
    double t2;
    if (t1 < 0.155251141552511) {
        double t3 = (t1 - 0.0729055341958355) * 0.09487452033914275;
        t2 = t3;
    } else {
        double t4 = minimum(15.99929538702341, ((17.52 * t1) - 9.72));
        t2 = exp2(t4);
    }
    p[0] = t2;
}
KERNEL(light_from_acescct, 1, 1, 1)
#define light_from_acescct_ENTRY ENTRY(light_from_acescct, NULL, )

/* acescct_from_light, in mact_cli/color/acescct.py:
     def bright(x: Value) -> Value:
         return f.log2(x) * (1 / STOPS) + STOPS_BELOW_WHITE / STOPS

     return f.branch(light, KNEE_LIGHT, lambda x: TOE_SLOPE * x + BLACK, bright)
*/
FORMULA(acescct_from_light) {
    double light = p[0];
    double t1;
    if (light < 0.0078125) {
        double t2 = (10.5402377416545 * light) + 0.0729055341958355;
        t1 = t2;
    } else {
        double t3 = (log2(light) * 0.05707762557077626) + 0.5547945205479452;
        t1 = t3;
    }
    p[0] = t1;
}
KERNEL(acescct_from_light, 1, 1, 0)
#define acescct_from_light_ENTRY ENTRY(acescct_from_light, NULL, )

/* gained, in mact_cli/color/gain_maps.py:
     return (
         r * _factor(r_map, r_low, r_span, r_power),
         g * _factor(g_map, g_low, g_span, g_power),
         b * _factor(b_map, b_low, b_span, b_power),
     )
   _factor(share, low, span, power):
     return f.exp2(span * f.power(f.clip(share, 0, 1), power) + low)
*/
FORMULA(gained) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double r_map = p[3];
    double g_map = p[4];
    double b_map = p[5];
    double t1 = k[1] * pow(minimum(1.0, maximum(0.0, r_map)), k[0]);
    double t2 = k[4] * pow(minimum(1.0, maximum(0.0, g_map)), k[3]);
    double t3 = k[7] * pow(minimum(1.0, maximum(0.0, b_map)), k[6]);
    p[0] = r * exp2((t1 + k[2]));
    p[1] = g * exp2((t2 + k[5]));
    p[2] = b * exp2((t3 + k[8]));
}
KERNEL(gained, 6, 3, 9)
#define gained_ENTRY ENTRY(gained, NULL, )

/* gained_linearly, in mact_cli/color/gain_maps.py:
     red, green, blue = (
         f.exp2(weight * f.log2(span * f.power(f.clip(share, 0, 1), power) + low))
         for share in (r_map, g_map, b_map)
     )
     return r * red, g * green, b * blue
*/
FORMULA(gained_linearly) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double r_map = p[3];
    double g_map = p[4];
    double b_map = p[5];
    double t1 = k[1] * pow(minimum(1.0, maximum(0.0, r_map)), k[0]);
    double red = exp2((k[3] * log2((t1 + k[2]))));
    double t2 = k[1] * pow(minimum(1.0, maximum(0.0, g_map)), k[0]);
    double green = exp2((k[3] * log2((t2 + k[2]))));
    double t3 = k[1] * pow(minimum(1.0, maximum(0.0, b_map)), k[0]);
    double blue = exp2((k[3] * log2((t3 + k[2]))));
    p[0] = r * red;
    p[1] = g * green;
    p[2] = b * blue;
}
KERNEL(gained_linearly, 6, 3, 4)
#define gained_linearly_ENTRY ENTRY(gained_linearly, NULL, )

/* delta_e_76, in mact_cli/color/difference.py:
     light, a, b = l1 - l2, a1 - a2, b1 - b2
     return f.sqrt(light * light + (a * a + b * b))
*/
FORMULA(delta_e_76) {
    double l1 = p[0];
    double a1 = p[1];
    double b1 = p[2];
    double l2 = p[3];
    double a2 = p[4];
    double b2 = p[5];
    double light = l1 - l2;
    double a = a1 - a2;
    double b = b1 - b2;
    p[0] = sqrt(((light * light) + ((a * a) + (b * b))));
}
KERNEL(delta_e_76, 6, 1, 0)
#define delta_e_76_ENTRY ENTRY(delta_e_76, NULL, )

/* delta_e_94, in mact_cli/color/difference.py:
     c1 = _length(a1, b1)
     sc, sh = 0.045 * c1 + 1, 0.015 * c1 + 1
     return _weighted(l1 - l2, a1 - a2, b1 - b2, c1 - _length(a2, b2), sc, sh)
   _length(x, y):
     return f.sqrt(x * x + y * y)
   _weighted(light, a, b, chroma, sc, sh):
     hue_squared = f.maximum(a * a + b * b - chroma * chroma, 0) / (sh * sh)
     weighted_chroma = chroma / sc
     return f.sqrt(light * light + (weighted_chroma * weighted_chroma + hue_squared))
*/
FORMULA(delta_e_94) {
    double l1 = p[0];
    double a1 = p[1];
    double b1 = p[2];
    double l2 = p[3];
    double a2 = p[4];
    double b2 = p[5];
    double c1 = sqrt(((a1 * a1) + (b1 * b1)));
    double sc = (0.045 * c1) + 1.0;
    double sh = (0.015 * c1) + 1.0;
    double t1 = l1 - l2;
    double t2 = a1 - a2;
    double t3 = b1 - b2;
    double t4 = c1 - sqrt(((a2 * a2) + (b2 * b2)));
    double t5 = maximum(0.0, (((t2 * t2) + (t3 * t3)) - (t4 * t4)));
    double hue_squared = t5 / (sh * sh);
    double weighted_chroma = t4 / sc;
    double t6 = (weighted_chroma * weighted_chroma) + hue_squared;
    p[0] = sqrt(((t1 * t1) + t6));
}
KERNEL(delta_e_94, 6, 1, 0)
#define delta_e_94_ENTRY ENTRY(delta_e_94, NULL, )

/* delta_e_2000, in mact_cli/color/difference.py:
     stretch = 1.5 - 0.5 * _saturating((_length(a1, b1) + _length(a2, b2)) * 0.5)
     wide1, wide2 = a1 * stretch, a2 * stretch
     c1, c2 = _length(wide1, b1), _length(wide2, b2)
     per_c1, per_c2 = f.quotient(1, c1), f.quotient(1, c2)
     ux, uy, vx, vy = wide1 * per_c1, b1 * per_c1, wide2 * per_c2, b2 * per_c2
     dx, dy = vx - ux, vy - uy
     chord_squared = dx * dx + dy * dy
     # Rounding never reverses two products. If they tie, the side is that of h1 against 180°.
     ahead, behind = a1 * b2, b1 * a2
     tied = f.equal(ahead, behind)
     side = f.where(tied, f.where(f.equal(b1, 0), a1, b1), f.where(ahead < behind, -1, 1))
     x, y = (ux + vx) + f.with_sign_of(dy, side), (uy + vy) - f.with_sign_of(dx, side)
     per_length = 1 / f.maximum(_length(x, y), 1)
     cosine, sine = x * per_length, y * per_length
     mean_chroma = (c1 + c2) * 0.5
     chroma = (c2 - c1) / (0.045 * mean_chroma + 1)
     hue = f.with_sign_of(f.sqrt(c1 * c2 * chord_squared), side)
     hue = hue / (0.015 * (mean_chroma * _hue_weight(cosine, sine)) + 1)
     off_middle = (l1 + l2) * 0.5 - 50
     squared = off_middle * off_middle
     light = (l2 - l1) / (0.015 * (squared / f.sqrt(squared + 20)) + 1)
     rotation = -2 * _saturating(mean_chroma) * _blue_rotation(cosine, sine)
     distance = f.sqrt(light * light + (chroma * (rotation * hue + chroma) + hue * hue))
     opposite = abs(ux * vy - uy * vx) < DOUBT
     return f.unsure(distance, opposite & (chord_squared > 2))
   _saturating(chroma):
     c = f.minimum(chroma, 1e4) / 25
     squared = c * c
     seventh = (squared * squared) * (squared * c)
     return f.sqrt(seventh / (seventh + 1))
   _length(x, y):
     return f.sqrt(x * x + y * y)
   _hue_weight(cosine, sine):
     twice = cosine + cosine
     cos2, sin2 = twice * cosine - 1, twice * sine
     cos3, sin3 = twice * cos2 - cosine, twice * sin2 - sine
     cos4, sin4 = twice * cos3 - cos2, twice * sin3 - sin2
     return (_turned(cosine, sine, -30, -0.17) + (0.24 * cos2 + 1)) + (
         _turned(cos3, sin3, 6, 0.32) + _turned(cos4, sin4, -63, -0.20)
     )
   _blue_rotation(cosine, sine):
     toward_blue = f.where((sine >= 0) & (cosine > 0), -1, _turned(cosine, sine, -275))
     from_blue = f.atan2(abs(_turned(cosine, sine, -5)), toward_blue)
     exponent = from_blue * from_blue * (-1 / math.log(2) / math.radians(25) ** 2)
     angle = f.exp2(f.maximum(exponent, -40)) * (math.pi / 3)
     return f.fittable("sine_to_60", f.sin, angle)
*/
FORMULA(delta_e_2000) {
    double l1 = p[0];
    double a1 = p[1];
    double b1 = p[2];
    double l2 = p[3];
    double a2 = p[4];
    double b2 = p[5];
    double t1 = sqrt(((a1 * a1) + (b1 * b1))) + sqrt(((a2 * a2) + (b2 * b2)));
    double c = minimum(10000.0, (t1 * 0.5)) / 25.0;
    double squared = c * c;
    double seventh = (squared * squared) * (squared * c);
    double stretch = 1.5 - (0.5 * sqrt((seventh / (seventh + 1.0))));
    double wide1 = a1 * stretch;
    double wide2 = a2 * stretch;
    double c1 = sqrt(((wide1 * wide1) + (b1 * b1)));
    double c2 = sqrt(((wide2 * wide2) + (b2 * b2)));
    double per_c1 = quotient(1.0, c1, 0.0);
    double per_c2 = quotient(1.0, c2, 0.0);
    double ux = wide1 * per_c1;
    double uy = b1 * per_c1;
    double vx = wide2 * per_c2;
    double vy = b2 * per_c2;
    double dx = vx - ux;
    double dy = vy - uy;
    double chord_squared = (dx * dx) + (dy * dy);
    double ahead = a1 * b2;
    double behind = b1 * a2;
    bool tied = ahead == behind;
    double side = tied ? ((b1 == 0.0) ? a1 : b1) : ((ahead < behind) ? -1.0 : 1.0);
    double x = (ux + vx) + with_sign_of(dy, side);
    double y = (uy + vy) - with_sign_of(dx, side);
    double per_length = 1.0 / maximum(1.0, sqrt(((x * x) + (y * y))));
    double cosine2 = x * per_length;
    double sine2 = y * per_length;
    double mean_chroma = (c1 + c2) * 0.5;
    double chroma = (c2 - c1) / ((0.045 * mean_chroma) + 1.0);
    double t2 = with_sign_of(sqrt(((c1 * c2) * chord_squared)), side);
    double twice = cosine2 + cosine2;
    double cos2 = (twice * cosine2) - 1.0;
    double sin2 = twice * sine2;
    double cos3 = (twice * cos2) - cosine2;
    double sin3 = (twice * sin2) - sine2;
    double cos4 = (twice * cos3) - cos2;
    double sin4 = (twice * sin3) - sin2;
    double t3 = (cosine2 * -0.14722431864335) - (sine2 * 0.085);
    double t4 = (cos3 * 0.31824700651785) - (sin3 * 0.03344910824565);
    double t5 = (cos4 * -0.09079809994791) - (sin4 * 0.17820130483767);
    double t6 = mean_chroma * ((t3 + ((0.24 * cos2) + 1.0)) + (t4 + t5));
    double hue = t2 / ((0.015 * t6) + 1.0);
    double off_middle = ((l1 + l2) * 0.5) - 50.0;
    double squared2 = off_middle * off_middle;
    double t7 = (0.015 * (squared2 / sqrt((squared2 + 20.0)))) + 1.0;
    double light = (l2 - l1) / t7;
    double c3 = minimum(10000.0, mean_chroma) / 25.0;
    double squared3 = c3 * c3;
    double seventh2 = (squared3 * squared3) * (squared3 * c3);
    double t8 = (cosine2 * 0.08715574274766) - (sine2 * 0.99619469809175);
    double toward_blue = ((0.0 <= sine2) && (0.0 < cosine2)) ? -1.0 : t8;
    double t9 = (cosine2 * 0.99619469809175) - (sine2 * -0.08715574274766);
    double from_blue = atan2(fabs(t9) + 0.0, toward_blue + 0.0);
    double exponent = (from_blue * from_blue) * -7.577741506177186;
    double angle = exp2(maximum(-40.0, exponent)) * 1.0471975511965976;
    double rotation = (-2.0 * sqrt((seventh2 / (seventh2 + 1.0)))) * sin(angle);
    double t10 = (chroma * ((rotation * hue) + chroma)) + (hue * hue);
    double distance = sqrt(((light * light) + t10));
    p[0] = distance;
}
KERNEL(delta_e_2000, 6, 1, 0)
#define delta_e_2000_ENTRY ENTRY(delta_e_2000, NULL, )

/* delta_e_cmc, in mact_cli/color/difference.py:
     c1 = _length(a1, b1)
     per_c1 = f.quotient(1, c1)
     cosine, sine = a1 * per_c1, b1 * per_c1
     # The hues from 164° to 345° are those within 90.5° of 254.5°.
     inside = _turned(cosine, sine, -254.5) - _turned(1, 0, 90.5)
     t = f.where(
         inside >= 0,
         0.56 + abs(_turned(cosine, sine, 168, 0.2)),
         0.36 + abs(_turned(cosine, sine, 35, 0.4)),
     )
     squared = c1 * c1
     share = squared / f.sqrt(squared * squared + 1900)
     sl = f.where(l1 < 16, 2 * 0.511, 2 * 0.040975 * l1 / (0.01765 * l1 + 1))
     sc = 0.0638 * c1 / (0.0131 * c1 + 1) + 0.638
     sh = sc * (share * (t - 1) + 1)
     distance = _weighted((l1 - l2) / sl, a1 - a2, b1 - b2, c1 - _length(a2, b2), sc, sh)
     return f.unsure(distance, (abs(inside) < DOUBT) | (abs(l1 - 16) < DOUBT))
   _length(x, y):
     return f.sqrt(x * x + y * y)
   _turned(cosine, sine, degrees, weight):
     p, q = (round(weight * g(math.radians(degrees)), 14) for g in (math.cos, math.sin))
     return cosine * p - sine * q
   _weighted(light, a, b, chroma, sc, sh):
     hue_squared = f.maximum(a * a + b * b - chroma * chroma, 0) / (sh * sh)
     weighted_chroma = chroma / sc
     return f.sqrt(light * light + (weighted_chroma * weighted_chroma + hue_squared))
*/
FORMULA(delta_e_cmc) {
    double l1 = p[0];
    double a1 = p[1];
    double b1 = p[2];
    double l2 = p[3];
    double a2 = p[4];
    double b2 = p[5];
    double c1 = sqrt(((a1 * a1) + (b1 * b1)));
    double per_c1 = quotient(1.0, c1, 0.0);
    double cosine2 = a1 * per_c1;
    double sine2 = b1 * per_c1;
    double t1 = (cosine2 * -0.26723837607826) - (sine2 * 0.96363045320862);
    double inside = t1 - -0.00872653549837;
    double t2 = (cosine2 * -0.19562952014676) - (sine2 * 0.04158233816355);
    double t3 = (cosine2 * 0.3276608177156) - (sine2 * 0.22943057454042);
    double t4 = (0.0 <= inside) ? (0.56 + fabs(t2)) : (0.36 + fabs(t3));
    double squared = c1 * c1;
    double share = squared / sqrt(((squared * squared) + 1900.0));
    double sl = (l1 < 16.0) ? 1.022 : ((0.08195 * l1) / ((0.01765 * l1) + 1.0));
    double sc = ((0.0638 * c1) / ((0.0131 * c1) + 1.0)) + 0.638;
    double sh = sc * ((share * (t4 - 1.0)) + 1.0);
    double t5 = (l1 - l2) / sl;
    double t6 = a1 - a2;
    double t7 = b1 - b2;
    double t8 = c1 - sqrt(((a2 * a2) + (b2 * b2)));
    double t9 = maximum(0.0, (((t6 * t6) + (t7 * t7)) - (t8 * t8)));
    double hue_squared = t9 / (sh * sh);
    double weighted_chroma = t8 / sc;
    double t10 = (weighted_chroma * weighted_chroma) + hue_squared;
    double distance = sqrt(((t5 * t5) + t10));
    p[0] = distance;
}
KERNEL(delta_e_cmc, 6, 1, 0)
#define delta_e_cmc_ENTRY ENTRY(delta_e_cmc, NULL, )

/* delta_e_itp, in mact_cli/color/difference.py:
     steps = (i1 - i2, t1 - t2, p1 - p2)
     i, t, p = (step * weight for step, weight in zip(steps, ITP_WEIGHTS, strict=True))
     return f.sqrt(i * i + (t * t + p * p))
*/
FORMULA(delta_e_itp) {
    double i1 = p[0];
    double t1 = p[1];
    double p1 = p[2];
    double i2 = p[3];
    double t2 = p[4];
    double p2 = p[5];
    double step2 = i1 - i2;
    double step3 = t1 - t2;
    double step4 = p1 - p2;
    double i = step2 * 720.0;
    double t3 = step3 * 360.0;
    double p3 = step4 * 720.0;
    p[0] = sqrt(((i * i) + ((t3 * t3) + (p3 * p3))));
}
KERNEL(delta_e_itp, 6, 1, 0)
#define delta_e_itp_ENTRY ENTRY(delta_e_itp, NULL, )

#define GENERATED_KERNELS \
    mix_ENTRY \
    multiply_out_ENTRY \
    rescale_ENTRY \
    rescale_within_ENTRY \
    clip_negatives_ENTRY \
    keep_in_range_ENTRY \
    true_value_ENTRY \
    rgb_from_ycbcr_ENTRY \
    straight_ENTRY \
    straight_inks_ENTRY \
    over_ENTRY \
    inks_over_ENTRY \
    light_over_ENTRY \
    premultiplied_ENTRY \
    within_half_ENTRY \
    table_curve_ENTRY \
    cube_grid_ENTRY \
    cube_grid_to_inks_ENTRY \
    lab_grid_ENTRY \
    lab_grid_to_inks_ENTRY \
    ink_grid_ENTRY \
    ink_grid_to_inks_ENTRY \
    note_lone_black_ENTRY \
    restore_lone_black_ENTRY \
    system_gamma_ENTRY \
    reference_white_tones_ENTRY \
    bt2408_tones_ENTRY \
    lab_from_xyz_ENTRY \
    xyz_from_lab_ENTRY \
    hsi_from_rgb_ENTRY \
    rgb_from_hsi_ENTRY \
    sct_from_rgb_ENTRY \
    rgb_from_sct_ENTRY \
    lch_from_lab_ENTRY \
    lab_from_lch_ENTRY \
    chromaticity_from_light_ENTRY \
    light_from_chromaticity_ENTRY \
    luv_from_chromaticity_ENTRY \
    chromaticity_from_luv_ENTRY \
    oklab_from_lms_ENTRY \
    lms_from_oklab_ENTRY \
    scaled_to_white_ENTRY \
    relative_to_white_ENTRY \
    hsv_from_rgb_ENTRY \
    rgb_from_hsv_ENTRY \
    ictcp_from_lms_ENTRY \
    lms_from_ictcp_ENTRY \
    power_curve_ENTRY \
    sampled_curve_ENTRY \
    light_from_pq_ENTRY \
    pq_from_light_ENTRY \
    scene_from_hlg_ENTRY \
    hlg_from_scene_ENTRY \
    light_from_acescct_ENTRY \
    acescct_from_light_ENTRY \
    gained_ENTRY \
    gained_linearly_ENTRY \
    delta_e_76_ENTRY \
    delta_e_94_ENTRY \
    delta_e_2000_ENTRY \
    delta_e_cmc_ENTRY \
    delta_e_itp_ENTRY
