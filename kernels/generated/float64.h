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
    Run first = p[0];
    Run second = p[1];
    Run third = p[2];
    Run across = subtract(first, second);
    Run along = subtract(third, second);
    Run t1 = mad(across, splat(k[1]), mad(along, splat(k[0]), first));
    Run t2 = mad(across, splat(k[3]), mad(along, splat(k[2]), second));
    Run t3 = mad(across, splat(k[5]), mad(along, splat(k[4]), third));
    p[0] = t1;
    p[1] = t2;
    p[2] = t3;
}
KERNEL(mix, 3, 3, 6)
#define mix_ENTRY ENTRY(mix, NULL, )

/* multiply_out, in mact_cli/color/links.py:
     return a0 * x + (a1 * y + a2 * z), b0 * x + (b1 * y + b2 * z), c0 * x + (c1 * y + c2 * z)
*/
FORMULA(multiply_out) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    Run t1 = mad(x, splat(k[2]), mad(y, splat(k[0]), multiply(splat(k[1]), z)));
    Run t2 = mad(x, splat(k[5]), mad(y, splat(k[3]), multiply(splat(k[4]), z)));
    Run t3 = mad(x, splat(k[8]), mad(y, splat(k[6]), multiply(splat(k[7]), z)));
    p[0] = t1;
    p[1] = t2;
    p[2] = t3;
}
KERNEL(multiply_out, 3, 3, 9)
#define multiply_out_ENTRY ENTRY(multiply_out, NULL, )

/* rescale, in mact_cli/color/links.py:
     return value * factor + shift
*/
FORMULA(rescale) {
    Run value = p[0];
    p[0] = mad(value, splat(k[0]), splat(k[1]));
}
KERNEL(rescale, 1, 1, 2)
#define rescale_ENTRY ENTRY(rescale, NULL, )

/* rescale_within, in mact_cli/color/links.py:
     return f.clip(rescale(value, factor=factor, shift=shift), 0, top)
*/
FORMULA(rescale_within) {
    Run value = p[0];
    Run t1 = maximum(splat(0.0), mad(value, splat(k[0]), splat(k[1])));
    p[0] = minimum(splat(k[2]), t1);
}
KERNEL(rescale_within, 1, 1, 3)
#define rescale_within_ENTRY ENTRY(rescale_within, NULL, )

/* clip_negatives, in mact_cli/color/links.py:
     clipped = (r < 0) | (g < 0) | (b < 0)
     return f.maximum(r, 0), f.maximum(g, 0), f.maximum(b, 0), clipped
*/
FORMULA(clip_negatives) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Mask t1 = one_or_both(less(r, splat(0.0)), less(g, splat(0.0)));
    Mask clipped2 = one_or_both(t1, less(b, splat(0.0)));
    p[0] = maximum(splat(0.0), r);
    p[1] = maximum(splat(0.0), g);
    p[2] = maximum(splat(0.0), b);
    mark(clipped, clipped2);
}
KERNEL(clip_negatives, 3, 3, 0)
#define clip_negatives_ENTRY ENTRY(clip_negatives, NULL, )

/* keep_in_range, in mact_cli/color/links.py:
     return f.where(angle >= limit, instead, angle)
*/
FORMULA(keep_in_range) {
    Run angle = p[0];
    Run t1 = where(less_equal(splat(k[0]), angle), splat(k[1]), angle);
    p[0] = t1;
}
KERNEL(keep_in_range, 1, 1, 2)
#define keep_in_range_ENTRY ENTRY(keep_in_range, NULL, )

/* true_value, in mact_cli/color/samples.py:
     return f.clip((f.where(code >= half, code - wrap, code) - zero) * step, low, high)
*/
FORMULA(true_value) {
    Run code = p[0];
    Run t1 = where(less_equal(splat(k[0]), code), subtract(code, splat(k[1])), code);
    Run t2 = maximum(splat(k[4]), multiply(subtract(t1, splat(k[2])), splat(k[3])));
    p[0] = minimum(splat(k[5]), t2);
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
    Run y = p[0];
    Run cb = p[1];
    Run cr = p[2];
    Run luma = subtract(y, splat(k[0]));
    Run blue = subtract(cb, splat(k[1]));
    Run red = subtract(cr, splat(k[2]));
    Run t1 = mad(red, splat(k[3]), multiply(splat(k[4]), luma));
    Run first = minimum(splat(k[6]), maximum(splat(0.0), mad(blue, splat(k[5]), t1)));
    Run t2 = mad(red, splat(k[7]), multiply(splat(k[8]), luma));
    Run second = minimum(splat(k[6]), maximum(splat(0.0), mad(blue, splat(k[9]), t2)));
    Run t3 = mad(red, splat(k[10]), multiply(splat(k[11]), luma));
    Run t4 = minimum(splat(k[6]), maximum(splat(0.0), mad(blue, splat(k[12]), t3)));
    p[0] = first;
    p[1] = second;
    p[2] = t4;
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
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    Run alpha = p[3];
    Run divisor = where(less(splat(0.0), alpha), alpha, splat(k[0]));
    p[0] = divide(x, divisor);
    p[1] = divide(y, divisor);
    p[2] = divide(z, divisor);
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
    Run cyan = p[0];
    Run magenta = p[1];
    Run yellow = p[2];
    Run black = p[3];
    Run alpha = p[4];
    Run divisor = where(less(splat(0.0), alpha), alpha, splat(k[0]));
    p[0] = divide(cyan, divisor);
    p[1] = divide(magenta, divisor);
    p[2] = divide(yellow, divisor);
    p[3] = divide(black, divisor);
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
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run alpha = p[3];
    Run t1 = minimum(splat(1.0), multiply(alpha, splat(k[0])));
    Run share = where(less(splat(0.0), alpha), t1, splat(0.0));
    Run color = where(less(splat(0.0), alpha), r, splat(0.0));
    Run color2 = where(less(splat(0.0), alpha), g, splat(0.0));
    Run color3 = where(less(splat(0.0), alpha), b, splat(0.0));
    Mask t2 = one_or_both(less(color, splat(k[1])), less(splat(k[2]), color));
    Mask t3 = one_or_both(less(color2, splat(k[3])), less(splat(k[4]), color2));
    Mask t4 = one_or_both(less(color3, splat(k[5])), less(splat(k[6]), color3));
    Mask clipped2 = one_or_both(one_or_both(t2, t3), t4);
    Run t5 = subtract(minimum(splat(1.0), maximum(splat(0.0), color)), splat(k[7]));
    Run t6 = subtract(minimum(splat(1.0), maximum(splat(0.0), color2)), splat(k[8]));
    Run t7 = subtract(minimum(splat(1.0), maximum(splat(0.0), color3)), splat(k[9]));
    p[0] = mad(t5, share, splat(k[7]));
    p[1] = mad(t6, share, splat(k[8]));
    p[2] = mad(t7, share, splat(k[9]));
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
    Run cyan = p[0];
    Run magenta = p[1];
    Run yellow = p[2];
    Run black = p[3];
    Run alpha = p[4];
    Run t1 = minimum(splat(1.0), multiply(alpha, splat(k[0])));
    Run share = where(less(splat(0.0), alpha), t1, splat(0.0));
    Run color = where(less(splat(0.0), alpha), cyan, splat(0.0));
    Run color2 = where(less(splat(0.0), alpha), magenta, splat(0.0));
    Run color3 = where(less(splat(0.0), alpha), yellow, splat(0.0));
    Run color4 = where(less(splat(0.0), alpha), black, splat(0.0));
    Mask t2 = one_or_both(less(color, splat(k[1])), less(splat(k[2]), color));
    Mask t3 = one_or_both(less(color2, splat(k[3])), less(splat(k[4]), color2));
    Mask t4 = one_or_both(less(color3, splat(k[5])), less(splat(k[6]), color3));
    Mask t5 = one_or_both(less(color4, splat(k[7])), less(splat(k[8]), color4));
    Mask clipped2 = one_or_both(one_or_both(one_or_both(t2, t3), t4), t5);
    Run t6 = subtract(minimum(splat(1.0), maximum(splat(0.0), color)), splat(k[9]));
    Run t7 = subtract(minimum(splat(1.0), maximum(splat(0.0), color2)), splat(k[10]));
    Run t8 = subtract(minimum(splat(1.0), maximum(splat(0.0), color3)), splat(k[11]));
    Run t9 = subtract(minimum(splat(1.0), maximum(splat(0.0), color4)), splat(k[12]));
    p[0] = mad(t6, share, splat(k[9]));
    p[1] = mad(t7, share, splat(k[10]));
    p[2] = mad(t8, share, splat(k[11]));
    p[3] = mad(t9, share, splat(k[12]));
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
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run alpha = p[3];
    Run t1 = minimum(splat(1.0), multiply(alpha, splat(k[0])));
    Run bare = subtract(splat(1.0), where(less(splat(0.0), alpha), t1, splat(0.0)));
    p[0] = mad(bare, splat(k[1]), r);
    p[1] = mad(bare, splat(k[2]), g);
    p[2] = mad(bare, splat(k[3]), b);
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
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run alpha = p[3];
    Run t1 = minimum(splat(1.0), multiply(alpha, splat(k[0])));
    Run factor = where(less(splat(0.0), alpha), t1, splat(k[1]));
    Run t2 = where(less(splat(0.0), alpha), splat(1.0), splat(0.0));
    Mask shows = less(splat(0.0), maximum(splat(k[2]), t2));
    Run first = multiply(where(shows, r, splat(0.0)), factor);
    Run second = multiply(where(shows, g, splat(0.0)), factor);
    Run third = multiply(where(shows, b, splat(0.0)), factor);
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
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Mask first = less_equal(splat(65520.0), magnitude(r));
    Mask second = less_equal(splat(65520.0), magnitude(g));
    Mask third = less_equal(splat(65520.0), magnitude(b));
    Run t1 = minimum(splat(65504.0), maximum(splat(-65504.0), r));
    Run t2 = minimum(splat(65504.0), maximum(splat(-65504.0), g));
    Run t3 = minimum(splat(65504.0), maximum(splat(-65504.0), b));
    p[0] = t1;
    p[1] = t2;
    p[2] = t3;
    mark(clipped, one_or_both(one_or_both(first, second), third));
}
KERNEL(within_half, 3, 3, 0)
#define within_half_ENTRY ENTRY(within_half, NULL, )

/* table_curve, in mact_cli/color/icc/elements.py:
     return f.between_nodes("linear", 1, value * factor + shift)[0]
*/
FORMULA(table_curve) {
    Run value = p[0];
    Entries t1 = interpolate_linear(step, mad(value, splat(k[0]), splat(k[1])));
    p[0] = t1.values[0];
}
KERNEL(table_curve, 1, 1, 2)
#define table_curve_ENTRY ENTRY(table_curve, holds_linear, )

/* cube_grid, in mact_cli/color/icc/elements.py:
     return f.between_nodes("tetrahedral", 3, x, y, z)
*/
FORMULA(cube_grid) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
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
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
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
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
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
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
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
    Run cyan = p[0];
    Run magenta = p[1];
    Run yellow = p[2];
    Run black = p[3];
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
    Run cyan = p[0];
    Run magenta = p[1];
    Run yellow = p[2];
    Run black = p[3];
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
    Run cyan = p[0];
    Run magenta = p[1];
    Run yellow = p[2];
    Run black = p[3];
    Mask t1 = both(less_equal(cyan, splat(0.0)), less_equal(magenta, splat(0.0)));
    Mask is_alone = both(t1, less_equal(yellow, splat(0.0)));
    Run t2 = where(is_alone, maximum(splat(0.0), black), splat(-1.0));
    p[0] = cyan;
    p[1] = magenta;
    p[2] = yellow;
    p[3] = black;
    p[4] = t2;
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
    Run cyan = p[0];
    Run magenta = p[1];
    Run yellow = p[2];
    Run black = p[3];
    Run lone = p[4];
    Mask is_mixed = less(lone, splat(0.0));
    Entries t1 = interpolate_linear(step, multiply(lone, splat(k[0])));
    Run kept = t1.values[0];
    p[0] = where(is_mixed, cyan, splat(0.0));
    p[1] = where(is_mixed, magenta, splat(0.0));
    p[2] = where(is_mixed, yellow, splat(0.0));
    p[3] = where(is_mixed, black, kept);
}
KERNEL(restore_lone_black, 5, 4, 1)
#define restore_lone_black_ENTRY ENTRY(restore_lone_black, holds_linear, )

/* system_gamma, in mact_cli/color/hdr.py:
     luminance = abs(red * r + (green * g + blue * b))
     factor = gain * f.exp2(power * f.log2(f.maximum(luminance, NO_LIGHT)))
     return r * factor, g * factor, b * factor
*/
FORMULA(system_gamma) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run t1 = mad(r, splat(k[2]), mad(g, splat(k[0]), multiply(splat(k[1]), b)));
    Run luminance = magnitude(t1);
    Run t2 = multiply(splat(k[3]), logarithm_two(maximum(splat(1e-20), luminance)));
    Run factor = multiply(splat(k[4]), power_of_two(t2));
    p[0] = multiply(r, factor);
    p[1] = multiply(g, factor);
    p[2] = multiply(b, factor);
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
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run x = maximum(maximum(r, g), maximum(splat(1.0), b));
    Run above = subtract(minimum(splat(k[0]), x), splat(1.0));
    Run t1 = square_root(mad(above, splat(k[1]), splat(k[2])));
    Run t2 = divide(above, add(splat(k[3]), t1));
    Run t3 = mad(mad(t2, splat(k[4]), splat(k[5])), t2, splat(k[6]));
    Run factor = divide(t3, x);
    p[0] = multiply(r, factor);
    p[1] = multiply(g, factor);
    p[2] = multiply(b, factor);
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
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run x = maximum(maximum(r, g), maximum(splat(k[0]), b));
    Run octaves = subtract(splat(k[2]), logarithm_two(minimum(splat(k[1]), x)));
    Run t1 = power_of_two(negate(octaves));
    Run t2 = magnitude(t1);
    Run t3 = multiply(splat(0.1593017578125), logarithm_two(t2));
    Run t4 = where(less(t2, splat(2.2250738585072014e-308)), splat(0.0), power_of_two(t3));
    Run y = multiply(t4, splat(1.0));
    Run short2 = divide(mad(y, splat(-0.1640625), splat(0.1640625)), mad(y, splat(18.6875), splat(1.0)));
    Run t5 = multiply(splat(78.84375), logarithm_two(subtract(splat(1.0), short2)));
    Run signal = power_of_two(t5);
    Run signal2 = where(less(t1, splat(0.0)), subtract(splat(1.4619118051567933e-06), signal), signal);
    Run rest = multiply(subtract(splat(k[3]), signal2), splat(k[4]));
    Run drop = mad(multiply(splat(k[5]), rest), multiply(rest, rest), splat(k[6]));
    Run t6 = subtract(splat(1.0), drop);
    Run t7 = maximum(splat(3.654779512891983e-07), multiply(magnitude(t6), splat(1.0)));
    Run octaves2 = negate(logarithm_two(minimum(splat(1.9), t7)));
    Run t8 = multiply(negate(octaves2), splat(0.012683313515655966));
    Run short3 = subtract(splat(1.0), power_of_two(t8));
    if (any(less(octaves2, splat(-0.25)))) {
        Run t9 = multiply(negate(octaves2), splat(0.012683313515655966));
        short3 = where(less(octaves2, splat(-0.25)), subtract(splat(1.0), rare_power_of_two(t9)), short3);
    }
    Run t10 = divide(subtract(splat(0.1640625), short3), mad(short3, splat(18.6875), splat(0.1640625)));
    Run t11 = maximum(splat(0.0), t10);
    Run t12 = multiply(splat(6.277394636015326), logarithm_two(t11));
    Run t13 = where(less(t11, splat(2.2250738585072014e-308)), splat(0.0), power_of_two(t12));
    Run light = multiply(t13, splat(1.0));
    Run t14 = where(less(t6, splat(0.0)), subtract(splat(0.0), light), light);
    Run t15 = subtract(splat(k[2]), negate(logarithm_two(t14)));
    Run factor = divide(power_of_two(t15), x);
    p[0] = multiply(r, factor);
    p[1] = multiply(g, factor);
    p[2] = multiply(b, factor);
}
KERNEL(bt2408_tones, 3, 3, 7)
#define bt2408_tones_ENTRY ENTRY(bt2408_tones, NULL, )

/* lab_from_xyz, in mact_cli/color/spaces/lab.py:
     fx, fy, fz = lightness(x), lightness(y), lightness(z)
     return 116 * fy, 500 * (fx - fy), 200 * (fy - fz)
*/
FORMULA(lab_from_xyz) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    Run t1 = product_plus(cube_root(x), splat(-0.13793103448275862));
    Run fx = where(below_knee(x, splat(0.008856451679035631)), multiply(x, splat(7.787037037037037)), t1);
    Run t2 = product_plus(cube_root(y), splat(-0.13793103448275862));
    Run fy = where(below_knee(y, splat(0.008856451679035631)), multiply(y, splat(7.787037037037037)), t2);
    Run t3 = product_plus(cube_root(z), splat(-0.13793103448275862));
    Run fz = where(below_knee(z, splat(0.008856451679035631)), multiply(z, splat(7.787037037037037)), t3);
    p[0] = multiply(splat(116.0), fy);
    p[1] = multiply(splat(500.0), subtract(fx, fy));
    p[2] = multiply(splat(200.0), subtract(fy, fz));
}
KERNEL(lab_from_xyz, 3, 3, 0)
#define lab_from_xyz_ENTRY ENTRY(lab_from_xyz, NULL, )

FORMULA(lab_from_xyz_cube_root) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    Run t1 = subtract(cube_root_fit(k + 0, 0, 0, x, false), splat(0.13793103448275862));
    Run fx = where(below_knee(x, splat(0.008856451679035631)), multiply(x, splat(7.787037037037037)), t1);
    Run t2 = subtract(cube_root_fit(k + 0, 0, 0, y, false), splat(0.13793103448275862));
    Run fy = where(below_knee(y, splat(0.008856451679035631)), multiply(y, splat(7.787037037037037)), t2);
    Run t3 = subtract(cube_root_fit(k + 0, 0, 0, z, false), splat(0.13793103448275862));
    Run fz = where(below_knee(z, splat(0.008856451679035631)), multiply(z, splat(7.787037037037037)), t3);
    p[0] = multiply(splat(116.0), fy);
    p[1] = multiply(splat(500.0), subtract(fx, fy));
    p[2] = multiply(splat(200.0), subtract(fy, fz));
}
KERNEL(lab_from_xyz_cube_root, 3, 3, 54)
#define lab_from_xyz_cube_root_ENTRY ENTRY(lab_from_xyz_cube_root, NULL, )

/* xyz_from_lab, in mact_cli/color/spaces/lab.py:
     fy = light / 116
     fx, fz = fy + a / 500, fy - b / 200
     return light_from_lightness(fx), light_from_lightness(fy), light_from_lightness(fz)
*/
FORMULA(xyz_from_lab) {
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
    Run fy = multiply(light, splat(0.008620689655172414));
    Run fx = mad(a, splat(0.002), fy);
    Run fz = mad(b, splat(-0.005), fy);
    Run root = add(fx, splat(0.13793103448275862));
    Run t1 = where(below_knee(fx, splat(0.06896551724137931)), multiply(fx, splat(0.12841854934601665)), multiply(multiply(root, root), root));
    Run root2 = add(fy, splat(0.13793103448275862));
    Run t2 = where(below_knee(fy, splat(0.06896551724137931)), multiply(fy, splat(0.12841854934601665)), multiply(multiply(root2, root2), root2));
    Run root3 = add(fz, splat(0.13793103448275862));
    Run t3 = where(below_knee(fz, splat(0.06896551724137931)), multiply(fz, splat(0.12841854934601665)), multiply(multiply(root3, root3), root3));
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
FORMULA(hsi_from_rgb_odd_8_1) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run least = minimum(minimum(r, g), b);
    Run total = add(add(r, g), b);
    Run cool = add(subtract(g, least), subtract(b, least));
    Run excess = add(cool, subtract(r, least));
    Mask yellowish = less(b, minimum(r, g));
    Mask cyanish = less(r, g);
    Run across = where(yellowish, subtract(g, r), where(cyanish, subtract(b, g), subtract(r, b)));
    Run slope = divide(across, excess);
    Run saturation = divide(excess, total);
    Run t1 = where(cyanish, splat(3.141592653589793), splat(5.235987755982989));
    Run center = where(yellowish, splat(1.0471975511965976), t1);
    Run t2 = multiply(splat(1.7320508075688772), slope);
    Run t3 = magnitude(t2);
    Run t4 = divide(minimum(splat(1.0), t3), maximum(splat(1.0), t3));
    Run t5 = odd_fit(k + 0, 8, 1, t4);
    Run t6 = where(less(splat(1.0), t3), subtract(splat(1.5707963267948966), t5), t5);
    Run t7 = maximum(splat(0.0), add(center, with_sign_of(t6, t2)));
    Run hue = minimum(splat(6.283185307179585), t7);
    Run t8 = where(equal(total, splat(0.0)), splat(0.0), saturation);
    p[0] = where(equal(cool, splat(0.0)), splat(0.0), hue);
    p[1] = t8;
    p[2] = multiply(total, splat(k[54]));
}
KERNEL(hsi_from_rgb_odd_8_1, 3, 3, 55)
#define hsi_from_rgb_odd_8_1_ENTRY ENTRY(hsi_from_rgb_odd_8_1, NULL, )

/* rgb_from_hsi, in mact_cli/color/spaces/hsi.py:
     red, across = cos(hue), ROOT_THREE / 2 * sin(hue)
     half = red * -0.5
     green, blue = half + across, half - across
     lowest = within(minimum(red, minimum(green, blue)), -1, -0.5)
     reach = intensity * saturation / lowest
     return intensity - reach * red, intensity - reach * green, intensity - reach * blue
*/
FORMULA(rgb_from_hsi) {
    Run hue = p[0];
    Run saturation = p[1];
    Run intensity = p[2];
    Run red = cosine(hue);
    Run across = multiply(splat(0.8660254037844386), sine(hue));
    Run half = multiply(red, splat(-0.5));
    Run green = add(half, across);
    Run blue = subtract(half, across);
    Run lowest = minimum(red, minimum(green, blue));
    Run reach = divide(multiply(intensity, saturation), lowest);
    p[0] = mad(reach, negate(red), intensity);
    p[1] = mad(reach, negate(green), intensity);
    p[2] = mad(reach, negate(blue), intensity);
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
FORMULA(sct_from_rgb_odd_8_1) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run squares = mad(r, r, multiply(g, g));
    Run across = square_root(squares);
    Run radius = square_root(mad(b, b, squares));
    Run t1 = maximum(r, g);
    Run t2 = where(equal(t1, splat(0.0)), splat(0.0), divide(minimum(g, r), t1));
    Run t3 = odd_fit(k + 0, 8, 1, t2);
    Run azimuth = where(less(r, g), subtract(splat(1.5707963267948966), t3), t3);
    Run t4 = maximum(b, across);
    Run t5 = where(equal(t4, splat(0.0)), splat(0.0), divide(minimum(across, b), t4));
    Run t6 = odd_fit(k + 0, 8, 1, t5);
    Run t7 = where(less(b, across), subtract(splat(1.5707963267948966), t6), t6);
    p[0] = multiply(radius, splat(k[54]));
    p[1] = t7;
    p[2] = azimuth;
}
KERNEL(sct_from_rgb_odd_8_1, 3, 3, 55)
#define sct_from_rgb_odd_8_1_ENTRY ENTRY(sct_from_rgb_odd_8_1, NULL, )

/* rgb_from_sct, in mact_cli/color/spaces/sct.py:
     across = radius * f.sin(polar)
     return across * f.cos(azimuth), across * f.sin(azimuth), radius * f.cos(polar)
*/
FORMULA(rgb_from_sct) {
    Run radius = p[0];
    Run polar = p[1];
    Run azimuth = p[2];
    Run across = multiply(radius, sine(polar));
    p[0] = multiply(across, cosine(azimuth));
    p[1] = multiply(across, sine(azimuth));
    p[2] = multiply(radius, cosine(polar));
}
KERNEL(rgb_from_sct, 3, 3, 0)
#define rgb_from_sct_ENTRY ENTRY(rgb_from_sct, NULL, )

/* lch_from_lab, in mact_cli/color/spaces/lch.py:
     return light, sqrt(a * a + b * b), wrapped(atan2(b, a) * (180 / pi), 360)
*/
FORMULA(lch_from_lab_odd_8_1) {
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
    Run t1 = magnitude(a);
    Run t2 = magnitude(b);
    Run t3 = maximum(t1, t2);
    Run t4 = where(equal(t3, splat(0.0)), splat(0.0), divide(minimum(t2, t1), t3));
    Run t5 = odd_fit(k + 0, 8, 1, t4);
    Run t6 = where(less(t1, t2), subtract(splat(1.5707963267948966), t5), t5);
    Run t7 = where(less(a, splat(0.0)), subtract(splat(3.141592653589793), t6), t6);
    Run t8 = multiply(with_sign_of(t7, b), splat(57.29577951308232));
    Run t9 = add_where(less(t8, splat(0.0)), t8, splat(360.0));
    Run t10 = add_where(less_equal(splat(360.0), t9), t9, splat(-360.0));
    p[0] = light;
    p[1] = square_root(mad(a, a, multiply(b, b)));
    p[2] = t10;
}
KERNEL(lch_from_lab_odd_8_1, 3, 3, 54)
#define lch_from_lab_odd_8_1_ENTRY ENTRY(lch_from_lab_odd_8_1, NULL, )

/* lab_from_lch, in mact_cli/color/spaces/lch.py:
     radians = hue * (pi / 180)
     return light, chroma * cos(radians), chroma * sin(radians)
*/
FORMULA(lab_from_lch) {
    Run light = p[0];
    Run chroma = p[1];
    Run hue = p[2];
    Run radians = multiply(hue, splat(0.017453292519943295));
    p[0] = light;
    p[1] = multiply(chroma, cosine(radians));
    p[2] = multiply(chroma, sine(radians));
}
KERNEL(lab_from_lch, 3, 3, 0)
#define lab_from_lch_ENTRY ENTRY(lab_from_lch, NULL, )

/* chromaticity_from_light, in mact_cli/color/spaces/luv.py:
     return y, quotient(x, total, LEAST_LIGHT) - 1, quotient(y, total, LEAST_LIGHT) - 1
*/
FORMULA(chromaticity_from_light) {
    Run x = p[0];
    Run y = p[1];
    Run total = p[2];
    p[0] = y;
    p[1] = subtract(quotient(x, total, 1e-24), splat(1.0));
    p[2] = subtract(quotient(y, total, 1e-24), splat(1.0));
}
KERNEL(chromaticity_from_light, 3, 3, 0)
#define chromaticity_from_light_ENTRY ENTRY(chromaticity_from_light, NULL, )

/* light_from_chromaticity, in mact_cli/color/spaces/luv.py:
     total = quotient(y, dv + 1, LEAST_V_RATIO)
     return total * du + total, y, total
*/
FORMULA(light_from_chromaticity) {
    Run y = p[0];
    Run du = p[1];
    Run dv = p[2];
    Run total = quotient(y, add(dv, splat(1.0)), 1e-09);
    p[0] = mad(total, du, total);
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
    Run y = p[0];
    Run du = p[1];
    Run dv = p[2];
    Run t1 = product_plus(cube_root(y), splat(-0.13793103448275862));
    Run t2 = where(below_knee(y, splat(0.008856451679035631)), multiply(y, splat(7.787037037037037)), t1);
    Run light = multiply(splat(116.0), t2);
    Run t3 = mad(light, multiply(du, splat(k[0])), splat(0.0));
    Run t4 = mad(light, multiply(dv, splat(k[1])), splat(0.0));
    p[0] = light;
    p[1] = t3;
    p[2] = t4;
}
KERNEL(luv_from_chromaticity, 3, 3, 2)
#define luv_from_chromaticity_ENTRY ENTRY(luv_from_chromaticity, NULL, )

FORMULA(luv_from_chromaticity_cube_root) {
    Run y = p[0];
    Run du = p[1];
    Run dv = p[2];
    Run t1 = subtract(cube_root_fit(k + 0, 0, 0, y, false), splat(0.13793103448275862));
    Run t2 = where(below_knee(y, splat(0.008856451679035631)), multiply(y, splat(7.787037037037037)), t1);
    Run light = multiply(splat(116.0), t2);
    Run t3 = mad(light, multiply(du, splat(k[54])), splat(0.0));
    Run t4 = mad(light, multiply(dv, splat(k[55])), splat(0.0));
    p[0] = light;
    p[1] = t3;
    p[2] = t4;
}
KERNEL(luv_from_chromaticity_cube_root, 3, 3, 56)
#define luv_from_chromaticity_cube_root_ENTRY ENTRY(luv_from_chromaticity_cube_root, NULL, )

/* chromaticity_from_luv, in mact_cli/color/spaces/luv.py:
     u_factor, v_factor = _factors(xn, zn)
     per_light = quotient(1, light, LEAST_LIGHTNESS)
     return light_from_lightness(light / 116), u / u_factor * per_light, v / v_factor * per_light
   _factors(xn, zn):
     total = xn + 15 + 3 * zn
     return 52 * xn / total, 117 / total
*/
FORMULA(chromaticity_from_luv) {
    Run light = p[0];
    Run u = p[1];
    Run v = p[2];
    Run per_light = quotient(splat(1.0), light, 1e-20);
    Run t1 = multiply(light, splat(0.008620689655172414));
    Run root = add(t1, splat(0.13793103448275862));
    Run t2 = where(below_knee(t1, splat(0.06896551724137931)), multiply(t1, splat(0.12841854934601665)), multiply(multiply(root, root), root));
    p[0] = t2;
    p[1] = multiply(multiply(u, splat(k[0])), per_light);
    p[2] = multiply(multiply(v, splat(k[1])), per_light);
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
    Run long2 = p[0];
    Run middle = p[1];
    Run short2 = p[2];
    Run root = with_sign_of(product(cube_root(magnitude(middle))), middle);
    Run t1 = with_sign_of(product(cube_root(magnitude(long2))), long2);
    Run first = subtract(t1, root);
    Run t2 = with_sign_of(product(cube_root(magnitude(short2))), short2);
    Run third = subtract(t2, root);
    Run t3 = mad(first, splat(0.210454268309314), mad(third, splat(-0.0040720430116193), root));
    Run t4 = mad(first, splat(1.9779985324311684), multiply(splat(0.450593709617411), third));
    Run t5 = mad(first, splat(0.0259040424655478), multiply(splat(-0.8086757549230774), third));
    p[0] = t3;
    p[1] = t4;
    p[2] = t5;
}
KERNEL(oklab_from_lms, 3, 3, 0)
#define oklab_from_lms_ENTRY ENTRY(oklab_from_lms, NULL, )

FORMULA(oklab_from_lms_cube_root) {
    Run long2 = p[0];
    Run middle = p[1];
    Run short2 = p[2];
    Run t1 = cube_root_fit(k + 0, 0, 0, magnitude(middle), true);
    Run root = with_sign_of(t1, middle);
    Run t2 = cube_root_fit(k + 0, 0, 0, magnitude(long2), true);
    Run first = subtract(with_sign_of(t2, long2), root);
    Run t3 = cube_root_fit(k + 0, 0, 0, magnitude(short2), true);
    Run third = subtract(with_sign_of(t3, short2), root);
    Run t4 = mad(first, splat(0.210454268309314), mad(third, splat(-0.0040720430116193), root));
    Run t5 = mad(first, splat(1.9779985324311684), multiply(splat(0.450593709617411), third));
    Run t6 = mad(first, splat(0.0259040424655478), multiply(splat(-0.8086757549230774), third));
    p[0] = t4;
    p[1] = t5;
    p[2] = t6;
}
KERNEL(oklab_from_lms_cube_root, 3, 3, 54)
#define oklab_from_lms_cube_root_ENTRY ENTRY(oklab_from_lms_cube_root, NULL, )

/* lms_from_oklab, in mact_cli/color/spaces/oklab.py:
     long, middle, short = (p * a + (q * b + light) for _, p, q in ROOTS_FROM_OKLAB)
     return long * long * long, middle * middle * middle, short * short * short
*/
FORMULA(lms_from_oklab) {
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
    Run long2 = mad(a, splat(0.3963377773761749), mad(b, splat(0.2158037573099136), light));
    Run middle = mad(a, splat(-0.1055613458156586), mad(b, splat(-0.0638541728258133), light));
    Run short2 = mad(a, splat(-0.0894841775298119), mad(b, splat(-1.2914855480194092), light));
    p[0] = multiply(multiply(long2, long2), long2);
    p[1] = multiply(multiply(middle, middle), middle);
    p[2] = multiply(multiply(short2, short2), short2);
}
KERNEL(lms_from_oklab, 3, 3, 0)
#define lms_from_oklab_ENTRY ENTRY(lms_from_oklab, NULL, )

/* scaled_to_white, in mact_cli/color/spaces/xyz.py:
     return x * xn, y, z * zn
*/
FORMULA(scaled_to_white) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    p[0] = multiply(x, splat(k[0]));
    p[1] = y;
    p[2] = multiply(z, splat(k[1]));
}
KERNEL(scaled_to_white, 3, 3, 2)
#define scaled_to_white_ENTRY ENTRY(scaled_to_white, NULL, )

/* relative_to_white, in mact_cli/color/spaces/xyz.py:
     return x / xn, y, z / zn
*/
FORMULA(relative_to_white) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    p[0] = multiply(x, splat(k[0]));
    p[1] = y;
    p[2] = multiply(z, splat(k[1]));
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
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run most = maximum(maximum(g, b), r);
    Run least = minimum(minimum(r, b), g);
    Run chroma = subtract(most, least);
    Mask reddish = less_equal(most, r);
    Mask greenish = less_equal(most, g);
    Run across = where(reddish, subtract(g, b), where(greenish, subtract(b, r), subtract(r, g)));
    Run center = where(reddish, splat(0.0), where(greenish, splat(120.0), splat(240.0)));
    Run t1 = mad(quotient(across, chroma, 0.0), splat(60.0), center);
    Run t2 = add_where(less(t1, splat(0.0)), t1, splat(360.0));
    Run hue = add_where(less_equal(splat(360.0), t2), t2, splat(-360.0));
    p[0] = hue;
    p[1] = quotient(chroma, most, 0.0);
    p[2] = multiply(most, splat(k[0]));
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
    Run hue = p[0];
    Run saturation = p[1];
    Run value = p[2];
    Run t1 = mad(hue, splat(0.002777777777777778), splat(-0.5));
    Run turned = mad(nearest_whole(t1), splat(-360.0), hue);
    Run chroma = multiply(value, saturation);
    Run degrees = subtract(splat(120.0), magnitude(subtract(turned, splat(180.0))));
    Run degrees2 = subtract(magnitude(subtract(turned, splat(120.0))), splat(60.0));
    Run degrees3 = subtract(magnitude(subtract(turned, splat(240.0))), splat(60.0));
    Run t2 = minimum(splat(60.0), maximum(splat(0.0), degrees));
    Run r = mad(chroma, negate(multiply(t2, splat(0.016666666666666666))), value);
    Run t3 = minimum(splat(60.0), maximum(splat(0.0), degrees2));
    Run g = mad(chroma, negate(multiply(t3, splat(0.016666666666666666))), value);
    Run t4 = minimum(splat(60.0), maximum(splat(0.0), degrees3));
    Run b = mad(chroma, negate(multiply(t4, splat(0.016666666666666666))), value);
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
    Run long2 = p[0];
    Run medium = p[1];
    Run small = p[2];
    Run t1 = magnitude(long2);
    Run t2 = magnitude(medium);
    Run t3 = magnitude(small);
    Run t4 = logarithm_two(t1);
    Run t5 = logarithm_two(t2);
    Run t6 = logarithm_two(t3);
    Run t7 = power_of_two(multiply(splat(0.1593017578125), t4));
    Run t8 = where(less(t1, splat(2.2250738585072014e-308)), splat(0.0), t7);
    Run y = multiply(t8, splat(k[0]));
    Run t9 = power_of_two(multiply(splat(0.1593017578125), t5));
    Run t10 = where(less(t2, splat(2.2250738585072014e-308)), splat(0.0), t9);
    Run y2 = multiply(t10, splat(k[1]));
    Run t11 = power_of_two(multiply(splat(0.1593017578125), t6));
    Run t12 = where(less(t3, splat(2.2250738585072014e-308)), splat(0.0), t11);
    Run y3 = multiply(t12, splat(k[2]));
    Run short2 = divide(mad(y, splat(-0.1640625), splat(0.1640625)), mad(y, splat(18.6875), splat(1.0)));
    Run short3 = divide(mad(y2, splat(-0.1640625), splat(0.1640625)), mad(y2, splat(18.6875), splat(1.0)));
    Run short4 = divide(mad(y3, splat(-0.1640625), splat(0.1640625)), mad(y3, splat(18.6875), splat(1.0)));
    Run t13 = logarithm_two(subtract(splat(1.0), short2));
    Run t14 = logarithm_two(subtract(splat(1.0), short3));
    Run t15 = logarithm_two(subtract(splat(1.0), short4));
    Run signal = power_of_two(multiply(splat(78.84375), t13));
    Run t16 = where(less(long2, splat(0.0)), subtract(splat(1.4619118051567933e-06), signal), signal);
    Run signal2 = power_of_two(multiply(splat(78.84375), t14));
    Run t17 = where(less(medium, splat(0.0)), subtract(splat(1.4619118051567933e-06), signal2), signal2);
    Run signal3 = power_of_two(multiply(splat(78.84375), t15));
    Run t18 = where(less(small, splat(0.0)), subtract(splat(1.4619118051567933e-06), signal3), signal3);
    Run across = subtract(t16, t17);
    Run along = subtract(t18, t17);
    Run ct = mad(across, splat(1.61376953125), multiply(splat(1.709716796875), along));
    Run cp = mad(across, splat(4.378173828125), multiply(splat(-0.132568359375), along));
    p[0] = mad(across, splat(0.5), t17);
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
    Run i = p[0];
    Run ct = p[1];
    Run cp = p[2];
    Run t1 = mad(ct, splat(0.008609037037932761), multiply(splat(0.11102962500302598), cp));
    Run x = add(i, t1);
    Run t2 = maximum(splat(3.654779512891983e-07), multiply(magnitude(x), splat(1.0)));
    Run octaves = negate(logarithm_two(minimum(splat(1.9), t2)));
    Run t3 = multiply(negate(octaves), splat(0.012683313515655966));
    Run short2 = subtract(splat(1.0), power_of_two(t3));
    if (any(less(octaves, splat(-0.25)))) {
        Run t4 = multiply(negate(octaves), splat(0.012683313515655966));
        short2 = where(less(octaves, splat(-0.25)), subtract(splat(1.0), rare_power_of_two(t4)), short2);
    }
    Run t5 = divide(subtract(splat(0.1640625), short2), mad(short2, splat(18.6875), splat(0.1640625)));
    Run t6 = maximum(splat(0.0), t5);
    Run t7 = multiply(splat(6.277394636015326), logarithm_two(t6));
    Run t8 = where(less(t6, splat(2.2250738585072014e-308)), splat(0.0), power_of_two(t7));
    Run light = multiply(t8, splat(k[0]));
    Run long2 = where(less(x, splat(0.0)), subtract(splat(0.0), light), light);
    Run t9 = mad(ct, splat(-0.008609037037932752), multiply(splat(-0.11102962500302593), cp));
    Run x2 = add(i, t9);
    Run t10 = maximum(splat(3.654779512891983e-07), multiply(magnitude(x2), splat(1.0)));
    Run octaves2 = negate(logarithm_two(minimum(splat(1.9), t10)));
    Run t11 = multiply(negate(octaves2), splat(0.012683313515655966));
    Run short3 = subtract(splat(1.0), power_of_two(t11));
    if (any(less(octaves2, splat(-0.25)))) {
        Run t12 = multiply(negate(octaves2), splat(0.012683313515655966));
        short3 = where(less(octaves2, splat(-0.25)), subtract(splat(1.0), rare_power_of_two(t12)), short3);
    }
    Run t13 = divide(subtract(splat(0.1640625), short3), mad(short3, splat(18.6875), splat(0.1640625)));
    Run t14 = maximum(splat(0.0), t13);
    Run t15 = multiply(splat(6.277394636015326), logarithm_two(t14));
    Run t16 = where(less(t14, splat(2.2250738585072014e-308)), splat(0.0), power_of_two(t15));
    Run light2 = multiply(t16, splat(k[0]));
    Run medium = where(less(x2, splat(0.0)), subtract(splat(0.0), light2), light2);
    Run t17 = mad(ct, splat(0.5600313357106791), multiply(splat(-0.3206271749873188), cp));
    Run x3 = add(i, t17);
    Run t18 = maximum(splat(3.654779512891983e-07), multiply(magnitude(x3), splat(1.0)));
    Run octaves3 = negate(logarithm_two(minimum(splat(1.9), t18)));
    Run t19 = multiply(negate(octaves3), splat(0.012683313515655966));
    Run short4 = subtract(splat(1.0), power_of_two(t19));
    if (any(less(octaves3, splat(-0.25)))) {
        Run t20 = multiply(negate(octaves3), splat(0.012683313515655966));
        short4 = where(less(octaves3, splat(-0.25)), subtract(splat(1.0), rare_power_of_two(t20)), short4);
    }
    Run t21 = divide(subtract(splat(0.1640625), short4), mad(short4, splat(18.6875), splat(0.1640625)));
    Run t22 = maximum(splat(0.0), t21);
    Run t23 = multiply(splat(6.277394636015326), logarithm_two(t22));
    Run t24 = where(less(t22, splat(2.2250738585072014e-308)), splat(0.0), power_of_two(t23));
    Run light3 = multiply(t24, splat(k[0]));
    Run small = where(less(x3, splat(0.0)), subtract(splat(0.0), light3), light3);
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
    Run value = p[0];
    Run t1 = maximum(splat(0.0), mad(value, splat(k[2]), splat(k[3])));
    Run t2 = power_of_two(multiply(splat(k[4]), logarithm_two(t1)));
    Run t3 = where(less(t1, splat(2.2250738585072014e-308)), splat(0.0), t2);
    Run t4 = mad(t3, splat(k[5]), splat(k[6]));
    if (any(less(value, splat(k[7])))) {
        Run t5 = mad(value, splat(k[0]), splat(k[1]));
        if (any(less(value, splat(0.0)))) {
            Run t6 = negate(value);
            Run t7 = maximum(splat(0.0), mad(t6, splat(k[2]), splat(k[3])));
            Run t8 = rare_power_of_two(multiply(splat(k[4]), rare_logarithm_two(t7)));
            Run t9 = where(less(t7, splat(2.2250738585072014e-308)), splat(0.0), t8);
            Run t10 = where(less(t6, splat(k[7])), mad(t6, splat(k[0]), splat(k[1])), mad(t9, splat(k[5]), splat(k[6])));
            t5 = where(less(value, splat(0.0)), negate(t10), t5);
        }
        t4 = where(less(value, splat(k[7])), t5, t4);
    }
    p[0] = t4;
}
KERNEL(power_curve, 1, 1, 8)
#define power_curve_ENTRY ENTRY(power_curve, NULL, )

FORMULA(power_curve_plain_6_5) {
    Run value = p[0];
    Run t1 = plain_fit(k + 0, 6, 5, value);
    if (any(less_equal(splat(k[61]), value))) {
        Run t2 = maximum(splat(0.0), mad(value, splat(k[56]), splat(k[57])));
        Run t3 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t2)));
        Run t4 = where(less(t2, splat(2.2250738585072014e-308)), splat(0.0), t3);
        t1 = where(less_equal(splat(k[61]), value), mad(t4, splat(k[59]), splat(k[60])), t1);
    }
    Run t5 = t1;
    if (any(less(value, splat(k[62])))) {
        Run t6 = mad(value, splat(k[54]), splat(k[55]));
        if (any(less(value, splat(0.0)))) {
            Run t7 = negate(value);
            Run t8 = plain_fit(k + 0, 6, 5, t7);
            if (any(less_equal(splat(k[61]), t7))) {
                Run t9 = maximum(splat(0.0), mad(t7, splat(k[56]), splat(k[57])));
                Run t10 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t9)));
                Run t11 = where(less(t9, splat(2.2250738585072014e-308)), splat(0.0), t10);
                t8 = where(less_equal(splat(k[61]), t7), mad(t11, splat(k[59]), splat(k[60])), t8);
            }
            Run t12 = where(less(t7, splat(k[62])), mad(t7, splat(k[54]), splat(k[55])), t8);
            t6 = where(less(value, splat(0.0)), negate(t12), t6);
        }
        t5 = where(less(value, splat(k[62])), t6, t5);
    }
    p[0] = t5;
}
KERNEL(power_curve_plain_6_5, 1, 1, 63)
#define power_curve_plain_6_5_ENTRY ENTRY(power_curve_plain_6_5, NULL, )

FORMULA(power_curve_root_6_6) {
    Run value = p[0];
    Run t1 = root_fit(k + 0, 6, 6, value);
    if (any(less_equal(splat(k[61]), value))) {
        Run t2 = maximum(splat(0.0), mad(value, splat(k[56]), splat(k[57])));
        Run t3 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t2)));
        Run t4 = where(less(t2, splat(2.2250738585072014e-308)), splat(0.0), t3);
        t1 = where(less_equal(splat(k[61]), value), mad(t4, splat(k[59]), splat(k[60])), t1);
    }
    Run t5 = t1;
    if (any(less(value, splat(k[62])))) {
        Run t6 = mad(value, splat(k[54]), splat(k[55]));
        if (any(less(value, splat(0.0)))) {
            Run t7 = negate(value);
            Run t8 = root_fit(k + 0, 6, 6, t7);
            if (any(less_equal(splat(k[61]), t7))) {
                Run t9 = maximum(splat(0.0), mad(t7, splat(k[56]), splat(k[57])));
                Run t10 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t9)));
                Run t11 = where(less(t9, splat(2.2250738585072014e-308)), splat(0.0), t10);
                t8 = where(less_equal(splat(k[61]), t7), mad(t11, splat(k[59]), splat(k[60])), t8);
            }
            Run t12 = where(less(t7, splat(k[62])), mad(t7, splat(k[54]), splat(k[55])), t8);
            t6 = where(less(value, splat(0.0)), negate(t12), t6);
        }
        t5 = where(less(value, splat(k[62])), t6, t5);
    }
    p[0] = t5;
}
KERNEL(power_curve_root_6_6, 1, 1, 63)
#define power_curve_root_6_6_ENTRY ENTRY(power_curve_root_6_6, NULL, )

/* sampled_curve, in mact_cli/color/curves.py:
     def rising(x: Value) -> Value:
         return f.along("samples", x / full_scale)

     return f.branch(value, 0, lambda x: -rising(-x), rising, rare="below")
*/
FORMULA(sampled_curve) {
    Run value = p[0];
    Run t1 = polyline(step, multiply(value, splat(k[0])));
    if (any(less(value, splat(0.0)))) {
        Run t2 = polyline(step, multiply(negate(value), splat(k[0])));
        t1 = where(less(value, splat(0.0)), negate(t2), t1);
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
    Run value = p[0];
    Run t1 = maximum(splat(3.654779512891983e-07), multiply(magnitude(value), splat(k[0])));
    Run octaves = negate(logarithm_two(minimum(splat(1.9), t1)));
    Run t2 = multiply(negate(octaves), splat(0.012683313515655966));
    Run short2 = subtract(splat(1.0), power_of_two(t2));
    if (any(less(octaves, splat(-0.25)))) {
        Run t3 = multiply(negate(octaves), splat(0.012683313515655966));
        short2 = where(less(octaves, splat(-0.25)), subtract(splat(1.0), rare_power_of_two(t3)), short2);
    }
    Run t4 = divide(subtract(splat(0.1640625), short2), mad(short2, splat(18.6875), splat(0.1640625)));
    Run t5 = maximum(splat(0.0), t4);
    Run t6 = multiply(splat(6.277394636015326), logarithm_two(t5));
    Run t7 = where(less(t5, splat(2.2250738585072014e-308)), splat(0.0), power_of_two(t6));
    Run light = multiply(t7, splat(k[1]));
    Run t8 = where(less(value, splat(0.0)), subtract(splat(0.0), light), light);
    p[0] = t8;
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
    Run light = p[0];
    Run t1 = magnitude(light);
    Run t2 = multiply(splat(0.1593017578125), logarithm_two(t1));
    Run t3 = where(less(t1, splat(2.2250738585072014e-308)), splat(0.0), power_of_two(t2));
    Run y = multiply(t3, splat(k[0]));
    Run short2 = divide(mad(y, splat(-0.1640625), splat(0.1640625)), mad(y, splat(18.6875), splat(1.0)));
    Run t4 = multiply(splat(78.84375), logarithm_two(subtract(splat(1.0), short2)));
    Run signal = power_of_two(t4);
    Run t5 = where(less(light, splat(0.0)), subtract(splat(1.4619118051567933e-06), signal), signal);
    p[0] = t5;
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
    Run value = p[0];
    Run t1 = multiply(magnitude(value), splat(k[0]));
    Run t2 = subtract(minimum(splat(1.9), t1), splat(0.559910729529562));
    Run t3 = power_of_two(multiply(t2, splat(8.067285659607931)));
    Run t4 = multiply(multiply(t1, t1), splat(0.3333333333333333));
    Run t5 = multiply(add(t3, splat(0.28466892)), splat(0.08333333333333333));
    Run light = where(below_knee(t1, splat(0.5)), t4, t5);
    Run t6 = where(less(value, splat(0.0)), subtract(splat(0.0), light), light);
    p[0] = t6;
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
    Run light = p[0];
    Run t1 = magnitude(light);
    Run t2 = logarithm_two(mad(t1, splat(12.0), splat(-0.28466892)));
    Run t3 = mad(t2, splat(0.12395743031722517), splat(0.559910729529562));
    Run signal = where(below_knee(t1, splat(0.08333333333333333)), square_root(multiply(splat(3.0), t1)), t3);
    Run t4 = where(less(light, splat(0.0)), subtract(splat(0.0), signal), signal);
    p[0] = t4;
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
    Run value = p[0];
    Run t1 = multiply(value, splat(k[0]));
    Run t2 = minimum(splat(15.99929538702341), mad(t1, splat(17.52), splat(-9.72)));
    Run t3 = multiply(subtract(t1, splat(0.0729055341958355)), splat(0.09487452033914275));
    Run t4 = where(below_knee(t1, splat(0.155251141552511)), t3, power_of_two(t2));
    p[0] = t4;
}
KERNEL(light_from_acescct, 1, 1, 1)
#define light_from_acescct_ENTRY ENTRY(light_from_acescct, NULL, )

/* acescct_from_light, in mact_cli/color/acescct.py:
     def bright(x: Value) -> Value:
         return f.log2(x) * (1 / STOPS) + STOPS_BELOW_WHITE / STOPS

     return f.branch(light, KNEE_LIGHT, lambda x: TOE_SLOPE * x + BLACK, bright)
*/
FORMULA(acescct_from_light) {
    Run light = p[0];
    Run t1 = mad(light, splat(10.5402377416545), splat(0.0729055341958355));
    Run t2 = mad(logarithm_two(light), splat(0.05707762557077626), splat(0.5547945205479452));
    Run t3 = where(below_knee(light, splat(0.0078125)), t1, t2);
    p[0] = t3;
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
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run r_map = p[3];
    Run g_map = p[4];
    Run b_map = p[5];
    Run t1 = minimum(splat(1.0), maximum(splat(0.0), r_map));
    Run t2 = power_of_two(multiply(splat(k[0]), logarithm_two(t1)));
    Run t3 = where(less(t1, splat(2.2250738585072014e-308)), splat(0.0), t2);
    Run t4 = minimum(splat(1.0), maximum(splat(0.0), g_map));
    Run t5 = power_of_two(multiply(splat(k[3]), logarithm_two(t4)));
    Run t6 = where(less(t4, splat(2.2250738585072014e-308)), splat(0.0), t5);
    Run t7 = minimum(splat(1.0), maximum(splat(0.0), b_map));
    Run t8 = power_of_two(multiply(splat(k[6]), logarithm_two(t7)));
    Run t9 = where(less(t7, splat(2.2250738585072014e-308)), splat(0.0), t8);
    Run t10 = multiply(r, power_of_two(mad(t3, splat(k[1]), splat(k[2]))));
    Run t11 = multiply(g, power_of_two(mad(t6, splat(k[4]), splat(k[5]))));
    Run t12 = multiply(b, power_of_two(mad(t9, splat(k[7]), splat(k[8]))));
    p[0] = t10;
    p[1] = t11;
    p[2] = t12;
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
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run r_map = p[3];
    Run g_map = p[4];
    Run b_map = p[5];
    Run t1 = minimum(splat(1.0), maximum(splat(0.0), r_map));
    Run t2 = minimum(splat(1.0), maximum(splat(0.0), g_map));
    Run t3 = minimum(splat(1.0), maximum(splat(0.0), b_map));
    Run t4 = logarithm_two(t1);
    Run t5 = logarithm_two(t2);
    Run t6 = logarithm_two(t3);
    Run t7 = power_of_two(multiply(splat(k[0]), t4));
    Run t8 = where(less(t1, splat(2.2250738585072014e-308)), splat(0.0), t7);
    Run t9 = power_of_two(multiply(splat(k[0]), t5));
    Run t10 = where(less(t2, splat(2.2250738585072014e-308)), splat(0.0), t9);
    Run t11 = power_of_two(multiply(splat(k[0]), t6));
    Run t12 = where(less(t3, splat(2.2250738585072014e-308)), splat(0.0), t11);
    Run t13 = logarithm_two(mad(t8, splat(k[1]), splat(k[2])));
    Run t14 = logarithm_two(mad(t10, splat(k[1]), splat(k[2])));
    Run t15 = logarithm_two(mad(t12, splat(k[1]), splat(k[2])));
    Run red = power_of_two(multiply(splat(k[3]), t13));
    Run green = power_of_two(multiply(splat(k[3]), t14));
    Run blue = power_of_two(multiply(splat(k[3]), t15));
    p[0] = multiply(r, red);
    p[1] = multiply(g, green);
    p[2] = multiply(b, blue);
}
KERNEL(gained_linearly, 6, 3, 4)
#define gained_linearly_ENTRY ENTRY(gained_linearly, NULL, )

/* hsi_from_rgb_wrapped, in mact_cli/color/spaces/hsi.py:
     return _hsi(r, g, b, full_scale, lambda hue: wrapped(hue, 2 * pi))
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
FORMULA(hsi_from_rgb_wrapped_mirrored) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run least = minimum(minimum(r, g), b);
    Run total = add(add(r, g), b);
    Run cool = add(subtract(g, least), subtract(b, least));
    Run excess = add(cool, subtract(r, least));
    Mask yellowish = less(b, minimum(r, g));
    Mask cyanish = less(r, g);
    Run across = where(yellowish, subtract(g, r), where(cyanish, subtract(b, g), subtract(r, b)));
    Run slope = divide(across, excess);
    Run saturation = divide(excess, total);
    Run t1 = where(cyanish, splat(3.141592653589793), splat(5.235987755982989));
    Run center = where(yellowish, splat(1.0471975511965976), t1);
    Run t2 = add(center, mirrored_fit(k + 0, 0, 0, slope));
    Run t3 = add_where(less(t2, splat(0.0)), t2, splat(6.283185307179586));
    Run hue = add_where(less_equal(splat(6.283185307179586), t3), t3, splat(-6.283185307179586));
    Run t4 = where(equal(total, splat(0.0)), splat(0.0), saturation);
    p[0] = where(equal(cool, splat(0.0)), splat(0.0), hue);
    p[1] = t4;
    p[2] = multiply(total, splat(k[54]));
}
KERNEL(hsi_from_rgb_wrapped_mirrored, 3, 3, 55)
#define hsi_from_rgb_wrapped_mirrored_ENTRY ENTRY(hsi_from_rgb_wrapped_mirrored, NULL, )

/* sct_from_rgb_by_cases, in mact_cli/color/spaces/sct.py:
     squares = r * r + g * g
     radius = f.sqrt(b * b + squares)
     cosine = f.within(b / radius, 0, 1)
     # √(1 − B/L), in a form that does not cancel near pure blue.
     from_blue = f.sqrt(f.within(squares / (radius * (radius + b)), 0, 1))
     slope = f.within(f.minimum(g, r) / f.maximum(r, g), 0, 1)
     polar = f.either(
         cosine >= 0.5,
         f.fittable("asin", half_angle_arcsine, f.within(from_blue, 0, 0.5**0.5 + OVERLAP)),
         f.fittable("acos", f.acos, f.within(cosine, 0, 0.5 + OVERLAP)),
     )
     steep = f.where(f.equal(r, 0), pi / 2, f.fittable("atan_g", arccotangent, slope))
     azimuth = f.where(g < r, f.fittable("atan_f", f.atan, slope), steep)
     polar = f.where(f.equal(radius, 0), 0, f.clip(polar, 0, pi / 2))
     return radius / full_scale, polar, f.where(f.equal(r + g, 0), 0, f.clip(azimuth, 0, pi / 2))
*/
FORMULA(sct_from_rgb_by_cases_plain) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run squares = mad(r, r, multiply(g, g));
    Run radius = square_root(mad(b, b, squares));
    Run cosine2 = divide(b, radius);
    Run t1 = divide(squares, multiply(radius, add(radius, b)));
    Run from_blue = square_root(t1);
    Run slope = divide(minimum(g, r), maximum(r, g));
    Run t2 = where(less_equal(splat(0.5), cosine2), plain_fit(k + 0, 0, 0, from_blue), plain_fit(k + 54, 0, 0, cosine2));
    Run steep = where(equal(r, splat(0.0)), splat(1.5707963267948966), plain_fit(k + 108, 0, 0, slope));
    Run azimuth = where(less(g, r), plain_fit(k + 162, 0, 0, slope), steep);
    Run t3 = minimum(splat(1.5707963267948966), maximum(splat(0.0), t2));
    Run polar = where(equal(radius, splat(0.0)), splat(0.0), t3);
    Run t4 = minimum(splat(1.5707963267948966), maximum(splat(0.0), azimuth));
    Run t5 = where(equal(add(r, g), splat(0.0)), splat(0.0), t4);
    p[0] = multiply(radius, splat(k[216]));
    p[1] = polar;
    p[2] = t5;
}
KERNEL(sct_from_rgb_by_cases_plain, 3, 3, 217)
#define sct_from_rgb_by_cases_plain_ENTRY ENTRY(sct_from_rgb_by_cases_plain, NULL, )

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
    hsi_from_rgb_odd_8_1_ENTRY \
    rgb_from_hsi_ENTRY \
    sct_from_rgb_odd_8_1_ENTRY \
    rgb_from_sct_ENTRY \
    lch_from_lab_odd_8_1_ENTRY \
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
    power_curve_plain_6_5_ENTRY \
    power_curve_root_6_6_ENTRY \
    light_from_pq_ENTRY \
    pq_from_light_ENTRY \
    scene_from_hlg_ENTRY \
    hlg_from_scene_ENTRY \
    light_from_acescct_ENTRY \
    acescct_from_light_ENTRY \
    gained_ENTRY \
    gained_linearly_ENTRY \
    lab_from_xyz_cube_root_ENTRY \
    hsi_from_rgb_wrapped_mirrored_ENTRY \
    sct_from_rgb_by_cases_plain_ENTRY \
    luv_from_chromaticity_cube_root_ENTRY \
    oklab_from_lms_cube_root_ENTRY
