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
    Run t1 = maximum(splat(0.0f), mad(value, splat(k[0]), splat(k[1])));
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
    Mask t1 = one_or_both(less(r, splat(0.0f)), less(g, splat(0.0f)));
    Mask clipped2 = one_or_both(t1, less(b, splat(0.0f)));
    p[0] = maximum(splat(0.0f), r);
    p[1] = maximum(splat(0.0f), g);
    p[2] = maximum(splat(0.0f), b);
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
    Run first = minimum(splat(k[6]), maximum(splat(0.0f), mad(blue, splat(k[5]), t1)));
    Run t2 = mad(red, splat(k[7]), multiply(splat(k[8]), luma));
    Run second = minimum(splat(k[6]), maximum(splat(0.0f), mad(blue, splat(k[9]), t2)));
    Run t3 = mad(red, splat(k[10]), multiply(splat(k[11]), luma));
    Run t4 = maximum(splat(0.0f), mad(blue, splat(k[12]), t3));
    p[0] = first;
    p[1] = second;
    p[2] = minimum(splat(k[6]), t4);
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
    Run divisor = where(less(splat(0.0f), alpha), alpha, splat(k[0]));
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
    Run divisor = where(less(splat(0.0f), alpha), alpha, splat(k[0]));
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
    Run t1 = minimum(splat(1.0f), multiply(alpha, splat(k[0])));
    Run share = where(less(splat(0.0f), alpha), t1, splat(0.0f));
    Run color = where(less(splat(0.0f), alpha), r, splat(0.0f));
    Run color2 = where(less(splat(0.0f), alpha), g, splat(0.0f));
    Run color3 = where(less(splat(0.0f), alpha), b, splat(0.0f));
    Mask t2 = one_or_both(less(color, splat(k[1])), less(splat(k[2]), color));
    Mask t3 = one_or_both(less(color2, splat(k[3])), less(splat(k[4]), color2));
    Mask t4 = one_or_both(less(color3, splat(k[5])), less(splat(k[6]), color3));
    Mask clipped2 = one_or_both(one_or_both(t2, t3), t4);
    Run t5 = minimum(splat(1.0f), maximum(splat(0.0f), color));
    Run t6 = mad(subtract(t5, splat(k[7])), share, splat(k[7]));
    Run t7 = minimum(splat(1.0f), maximum(splat(0.0f), color2));
    Run t8 = mad(subtract(t7, splat(k[8])), share, splat(k[8]));
    Run t9 = minimum(splat(1.0f), maximum(splat(0.0f), color3));
    Run t10 = mad(subtract(t9, splat(k[9])), share, splat(k[9]));
    p[0] = t6;
    p[1] = t8;
    p[2] = t10;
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
    Run t1 = minimum(splat(1.0f), multiply(alpha, splat(k[0])));
    Run share = where(less(splat(0.0f), alpha), t1, splat(0.0f));
    Run color = where(less(splat(0.0f), alpha), cyan, splat(0.0f));
    Run color2 = where(less(splat(0.0f), alpha), magenta, splat(0.0f));
    Run color3 = where(less(splat(0.0f), alpha), yellow, splat(0.0f));
    Run color4 = where(less(splat(0.0f), alpha), black, splat(0.0f));
    Mask t2 = one_or_both(less(color, splat(k[1])), less(splat(k[2]), color));
    Mask t3 = one_or_both(less(color2, splat(k[3])), less(splat(k[4]), color2));
    Mask t4 = one_or_both(less(color3, splat(k[5])), less(splat(k[6]), color3));
    Mask t5 = one_or_both(less(color4, splat(k[7])), less(splat(k[8]), color4));
    Mask clipped2 = one_or_both(one_or_both(one_or_both(t2, t3), t4), t5);
    Run t6 = minimum(splat(1.0f), maximum(splat(0.0f), color));
    Run t7 = mad(subtract(t6, splat(k[9])), share, splat(k[9]));
    Run t8 = minimum(splat(1.0f), maximum(splat(0.0f), color2));
    Run t9 = mad(subtract(t8, splat(k[10])), share, splat(k[10]));
    Run t10 = minimum(splat(1.0f), maximum(splat(0.0f), color3));
    Run t11 = mad(subtract(t10, splat(k[11])), share, splat(k[11]));
    Run t12 = minimum(splat(1.0f), maximum(splat(0.0f), color4));
    Run t13 = mad(subtract(t12, splat(k[12])), share, splat(k[12]));
    p[0] = t7;
    p[1] = t9;
    p[2] = t11;
    p[3] = t13;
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
    Run t1 = minimum(splat(1.0f), multiply(alpha, splat(k[0])));
    Run bare = subtract(splat(1.0f), where(less(splat(0.0f), alpha), t1, splat(0.0f)));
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
    Run t1 = minimum(splat(1.0f), multiply(alpha, splat(k[0])));
    Run factor = where(less(splat(0.0f), alpha), t1, splat(k[1]));
    Run t2 = where(less(splat(0.0f), alpha), splat(1.0f), splat(0.0f));
    Mask shows = less(splat(0.0f), maximum(splat(k[2]), t2));
    Run first = multiply(where(shows, r, splat(0.0f)), factor);
    Run second = multiply(where(shows, g, splat(0.0f)), factor);
    Run third = multiply(where(shows, b, splat(0.0f)), factor);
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
    Mask first = less_equal(splat(65520.0f), magnitude(r));
    Mask second = less_equal(splat(65520.0f), magnitude(g));
    Mask third = less_equal(splat(65520.0f), magnitude(b));
    Run t1 = minimum(splat(65504.0f), maximum(splat(-65504.0f), r));
    Run t2 = minimum(splat(65504.0f), maximum(splat(-65504.0f), g));
    Run t3 = minimum(splat(65504.0f), maximum(splat(-65504.0f), b));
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
    Mask t1 = both(less_equal(cyan, splat(0.0f)), less_equal(magenta, splat(0.0f)));
    Mask is_alone = both(t1, less_equal(yellow, splat(0.0f)));
    Run t2 = where(is_alone, maximum(splat(0.0f), black), splat(-1.0f));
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
    Mask is_mixed = less(lone, splat(0.0f));
    Entries t1 = interpolate_linear(step, multiply(lone, splat(k[0])));
    Run kept = t1.values[0];
    p[0] = where(is_mixed, cyan, splat(0.0f));
    p[1] = where(is_mixed, magenta, splat(0.0f));
    p[2] = where(is_mixed, yellow, splat(0.0f));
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
    Run t2 = logarithm_two(maximum(splat(1.00000005e-20f), luminance));
    Run factor = multiply(splat(k[4]), power_of_two(multiply(splat(k[3]), t2)));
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
    Run x = maximum(maximum(r, g), maximum(splat(1.0f), b));
    Run above = subtract(minimum(splat(k[0]), x), splat(1.0f));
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
FORMULA(bt2408_tones_plain_7_1_plain_6_1_plain_5_4_plain_9_1) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run x = maximum(maximum(r, g), maximum(splat(k[216]), b));
    Run octaves = subtract(splat(k[218]), logarithm_two(minimum(splat(k[217]), x)));
    Run signal = plain_fit(k + 0, 9, 1, octaves);
    if (any(less_equal(splat(12.0f), octaves))) {
        Run t1 = rare_power_of_two(negate(octaves));
        Run t2 = magnitude(t1);
        Run t3 = multiply(splat(0.15930176f), rare_logarithm_two(t2));
        Run t4 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), rare_power_of_two(t3));
        Run y = multiply(t4, splat(1.0f));
        Run short2 = divide(mad(y, splat(-0.1640625f), splat(0.1640625f)), mad(y, splat(18.6875f), splat(1.0f)));
        Run signal2 = rare_power_of_two(plain_fit(k + 54, 7, 1, short2));
        Run t5 = where(less(t1, splat(0.0f)), subtract(splat(1.4619118e-06f), signal2), signal2);
        signal = where(less_equal(splat(12.0f), octaves), t5, signal);
    }
    Run rest = multiply(subtract(splat(k[219]), signal), splat(k[220]));
    Run drop = mad(multiply(splat(k[221]), rest), multiply(rest, rest), splat(k[222]));
    Run t6 = plain_fit(k + 108, 5, 4, drop);
    if (any(less_equal(splat(0.8f), drop))) {
        Run t7 = subtract(splat(1.0f), drop);
        Run t8 = maximum(splat(3.6547797e-07f), multiply(magnitude(t7), splat(1.0f)));
        Run octaves2 = negate(rare_logarithm_two(minimum(splat(1.9f), t8)));
        Run short3 = plain_fit(k + 162, 6, 1, octaves2);
        if (any(less(octaves2, splat(-0.25f)))) {
            Run t9 = rare_power_of_two(multiply(negate(octaves2), splat(0.012683313f)));
            short3 = where(less(octaves2, splat(-0.25f)), subtract(splat(1.0f), t9), short3);
        }
        Run t10 = divide(subtract(splat(0.1640625f), short3), mad(short3, splat(18.6875f), splat(0.1640625f)));
        Run t11 = maximum(splat(0.0f), t10);
        Run t12 = multiply(splat(6.277395f), rare_logarithm_two(t11));
        Run t13 = where(less(t11, splat(1.1754944e-38f)), splat(0.0f), rare_power_of_two(t12));
        Run light = multiply(t13, splat(1.0f));
        Run t14 = where(less(t7, splat(0.0f)), subtract(splat(0.0f), light), light);
        t6 = where(less_equal(splat(0.8f), drop), negate(rare_logarithm_two(t14)), t6);
    }
    Run factor = divide(power_of_two(subtract(splat(k[218]), t6)), x);
    p[0] = multiply(r, factor);
    p[1] = multiply(g, factor);
    p[2] = multiply(b, factor);
}
KERNEL(bt2408_tones_plain_7_1_plain_6_1_plain_5_4_plain_9_1, 3, 3, 223)
#define bt2408_tones_plain_7_1_plain_6_1_plain_5_4_plain_9_1_ENTRY ENTRY(bt2408_tones_plain_7_1_plain_6_1_plain_5_4_plain_9_1, NULL, )

/* lab_from_xyz, in mact_cli/color/spaces/lab.py:
     fx, fy, fz = lightness(x), lightness(y), lightness(z)
     return 116 * fy, 500 * (fx - fy), 200 * (fy - fz)
*/
FORMULA(lab_from_xyz) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    Run fx = where(below_knee(x, splat(0.008856452f)), multiply(x, splat(7.787037f)), product_plus(cube_root(x), splat(-0.13793103f)));
    Run fy = where(below_knee(y, splat(0.008856452f)), multiply(y, splat(7.787037f)), product_plus(cube_root(y), splat(-0.13793103f)));
    Run fz = where(below_knee(z, splat(0.008856452f)), multiply(z, splat(7.787037f)), product_plus(cube_root(z), splat(-0.13793103f)));
    p[0] = multiply(splat(116.0f), fy);
    p[1] = multiply(splat(500.0f), subtract(fx, fy));
    p[2] = multiply(splat(200.0f), subtract(fy, fz));
}
KERNEL(lab_from_xyz, 3, 3, 0)
#define lab_from_xyz_ENTRY ENTRY(lab_from_xyz, NULL, )

FORMULA(lab_from_xyz_cube_root_5_5) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    Run t1 = subtract(cube_root_fit(k + 0, 5, 5, x, false), splat(0.13793103f));
    Run fx = where(below_knee(x, splat(0.008856452f)), multiply(x, splat(7.787037f)), t1);
    Run t2 = subtract(cube_root_fit(k + 0, 5, 5, y, false), splat(0.13793103f));
    Run fy = where(below_knee(y, splat(0.008856452f)), multiply(y, splat(7.787037f)), t2);
    Run t3 = subtract(cube_root_fit(k + 0, 5, 5, z, false), splat(0.13793103f));
    Run fz = where(below_knee(z, splat(0.008856452f)), multiply(z, splat(7.787037f)), t3);
    p[0] = multiply(splat(116.0f), fy);
    p[1] = multiply(splat(500.0f), subtract(fx, fy));
    p[2] = multiply(splat(200.0f), subtract(fy, fz));
}
KERNEL(lab_from_xyz_cube_root_5_5, 3, 3, 54)
#define lab_from_xyz_cube_root_5_5_ENTRY ENTRY(lab_from_xyz_cube_root_5_5, NULL, )

FORMULA(lab_from_xyz_cube_root) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    Run t1 = subtract(cube_root_fit(k + 0, 0, 0, x, false), splat(0.13793103f));
    Run fx = where(below_knee(x, splat(0.008856452f)), multiply(x, splat(7.787037f)), t1);
    Run t2 = subtract(cube_root_fit(k + 0, 0, 0, y, false), splat(0.13793103f));
    Run fy = where(below_knee(y, splat(0.008856452f)), multiply(y, splat(7.787037f)), t2);
    Run t3 = subtract(cube_root_fit(k + 0, 0, 0, z, false), splat(0.13793103f));
    Run fz = where(below_knee(z, splat(0.008856452f)), multiply(z, splat(7.787037f)), t3);
    p[0] = multiply(splat(116.0f), fy);
    p[1] = multiply(splat(500.0f), subtract(fx, fy));
    p[2] = multiply(splat(200.0f), subtract(fy, fz));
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
    Run fy = multiply(light, splat(0.00862069f));
    Run fx = mad(a, splat(0.002f), fy);
    Run fz = mad(b, splat(-0.005f), fy);
    Run root = add(fx, splat(0.13793103f));
    Run t1 = where(below_knee(fx, splat(0.068965524f)), multiply(fx, splat(0.12841855f)), multiply(multiply(root, root), root));
    Run root2 = add(fy, splat(0.13793103f));
    Run t2 = where(below_knee(fy, splat(0.068965524f)), multiply(fy, splat(0.12841855f)), multiply(multiply(root2, root2), root2));
    Run root3 = add(fz, splat(0.13793103f));
    Run t3 = where(below_knee(fz, splat(0.068965524f)), multiply(fz, splat(0.12841855f)), multiply(multiply(root3, root3), root3));
    p[0] = t1;
    p[1] = t2;
    p[2] = t3;
}
KERNEL(xyz_from_lab, 3, 3, 0)
LOOP(xyz_from_lab, FROM_FLOATS)
#define xyz_from_lab_ENTRY ENTRY(xyz_from_lab, NULL, ALSO(xyz_from_lab, FROM_FLOATS))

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
FORMULA(hsi_from_rgb_odd_9_1) {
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
    Run t1 = where(cyanish, splat(3.1415927f), splat(5.2359877f));
    Run center = where(yellowish, splat(1.0471976f), t1);
    Run t2 = maximum(splat(0.0f), add(center, odd_fit(k + 0, 9, 1, slope)));
    Run hue = minimum(splat(6.283185f), t2);
    Run t3 = where(equal(cool, splat(0.0f)), splat(0.0f), hue);
    Run t4 = where(equal(total, splat(0.0f)), splat(0.0f), saturation);
    p[0] = t3;
    p[1] = t4;
    p[2] = multiply(total, splat(k[54]));
}
KERNEL(hsi_from_rgb_odd_9_1, 3, 3, 55)
LOOP(hsi_from_rgb_odd_9_1, FROM_BYTES)
#define hsi_from_rgb_odd_9_1_ENTRY ENTRY(hsi_from_rgb_odd_9_1, NULL, ALSO(hsi_from_rgb_odd_9_1, FROM_BYTES))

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
    Run across = multiply(splat(0.8660254f), sine(hue));
    Run half = multiply(red, splat(-0.5f));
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
FORMULA(sct_from_rgb_odd_6_1) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run squares = mad(r, r, multiply(g, g));
    Run across = square_root(squares);
    Run radius = square_root(mad(b, b, squares));
    Run t1 = maximum(r, g);
    Run t2 = where(equal(t1, splat(0.0f)), splat(0.0f), divide(minimum(g, r), t1));
    Run t3 = odd_fit(k + 0, 6, 1, t2);
    Run azimuth = where(less(r, g), subtract(splat(1.5707963f), t3), t3);
    Run t4 = maximum(b, across);
    Run t5 = where(equal(t4, splat(0.0f)), splat(0.0f), divide(minimum(across, b), t4));
    Run t6 = odd_fit(k + 0, 6, 1, t5);
    Run t7 = where(less(b, across), subtract(splat(1.5707963f), t6), t6);
    p[0] = multiply(radius, splat(k[54]));
    p[1] = t7;
    p[2] = azimuth;
}
KERNEL(sct_from_rgb_odd_6_1, 3, 3, 55)
LOOP(sct_from_rgb_odd_6_1, FROM_BYTES)
#define sct_from_rgb_odd_6_1_ENTRY ENTRY(sct_from_rgb_odd_6_1, NULL, ALSO(sct_from_rgb_odd_6_1, FROM_BYTES))

FORMULA(sct_from_rgb_odd_8_1) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run squares = mad(r, r, multiply(g, g));
    Run across = square_root(squares);
    Run radius = square_root(mad(b, b, squares));
    Run t1 = maximum(r, g);
    Run t2 = where(equal(t1, splat(0.0f)), splat(0.0f), divide(minimum(g, r), t1));
    Run t3 = odd_fit(k + 0, 8, 1, t2);
    Run azimuth = where(less(r, g), subtract(splat(1.5707963f), t3), t3);
    Run t4 = maximum(b, across);
    Run t5 = where(equal(t4, splat(0.0f)), splat(0.0f), divide(minimum(across, b), t4));
    Run t6 = odd_fit(k + 0, 8, 1, t5);
    Run t7 = where(less(b, across), subtract(splat(1.5707963f), t6), t6);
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
FORMULA(lch_from_lab_odd_6_1) {
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
    Run t1 = magnitude(a);
    Run t2 = magnitude(b);
    Run t3 = maximum(t1, t2);
    Run t4 = where(equal(t3, splat(0.0f)), splat(0.0f), divide(minimum(t2, t1), t3));
    Run t5 = odd_fit(k + 0, 6, 1, t4);
    Run t6 = where(less(t1, t2), subtract(splat(1.5707963f), t5), t5);
    Run t7 = where(less(a, splat(0.0f)), subtract(splat(3.1415927f), t6), t6);
    Run t8 = multiply(with_sign_of(t7, b), splat(57.29578f));
    Run t9 = add_where(less(t8, splat(0.0f)), t8, splat(360.0f));
    Run t10 = add_where(less_equal(splat(360.0f), t9), t9, splat(-360.0f));
    p[0] = light;
    p[1] = square_root(mad(a, a, multiply(b, b)));
    p[2] = t10;
}
KERNEL(lch_from_lab_odd_6_1, 3, 3, 54)
#define lch_from_lab_odd_6_1_ENTRY ENTRY(lch_from_lab_odd_6_1, NULL, )

FORMULA(lch_from_lab_odd_8_1) {
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
    Run t1 = magnitude(a);
    Run t2 = magnitude(b);
    Run t3 = maximum(t1, t2);
    Run t4 = where(equal(t3, splat(0.0f)), splat(0.0f), divide(minimum(t2, t1), t3));
    Run t5 = odd_fit(k + 0, 8, 1, t4);
    Run t6 = where(less(t1, t2), subtract(splat(1.5707963f), t5), t5);
    Run t7 = where(less(a, splat(0.0f)), subtract(splat(3.1415927f), t6), t6);
    Run t8 = multiply(with_sign_of(t7, b), splat(57.29578f));
    Run t9 = add_where(less(t8, splat(0.0f)), t8, splat(360.0f));
    Run t10 = add_where(less_equal(splat(360.0f), t9), t9, splat(-360.0f));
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
    Run radians = multiply(hue, splat(0.017453292f));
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
    Run t1 = subtract(quotient(x, total, 9.999999e-25f), splat(1.0f));
    Run t2 = subtract(quotient(y, total, 9.999999e-25f), splat(1.0f));
    p[0] = y;
    p[1] = t1;
    p[2] = t2;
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
    Run total = quotient(y, add(dv, splat(1.0f)), 1e-09f);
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
    Run t1 = where(below_knee(y, splat(0.008856452f)), multiply(y, splat(7.787037f)), product_plus(cube_root(y), splat(-0.13793103f)));
    Run light = multiply(splat(116.0f), t1);
    Run t2 = mad(light, multiply(du, splat(k[0])), splat(0.0f));
    Run t3 = mad(light, multiply(dv, splat(k[1])), splat(0.0f));
    p[0] = light;
    p[1] = t2;
    p[2] = t3;
}
KERNEL(luv_from_chromaticity, 3, 3, 2)
#define luv_from_chromaticity_ENTRY ENTRY(luv_from_chromaticity, NULL, )

FORMULA(luv_from_chromaticity_cube_root_5_5) {
    Run y = p[0];
    Run du = p[1];
    Run dv = p[2];
    Run t1 = subtract(cube_root_fit(k + 0, 5, 5, y, false), splat(0.13793103f));
    Run t2 = where(below_knee(y, splat(0.008856452f)), multiply(y, splat(7.787037f)), t1);
    Run light = multiply(splat(116.0f), t2);
    Run t3 = mad(light, multiply(du, splat(k[54])), splat(0.0f));
    Run t4 = mad(light, multiply(dv, splat(k[55])), splat(0.0f));
    p[0] = light;
    p[1] = t3;
    p[2] = t4;
}
KERNEL(luv_from_chromaticity_cube_root_5_5, 3, 3, 56)
#define luv_from_chromaticity_cube_root_5_5_ENTRY ENTRY(luv_from_chromaticity_cube_root_5_5, NULL, )

FORMULA(luv_from_chromaticity_cube_root) {
    Run y = p[0];
    Run du = p[1];
    Run dv = p[2];
    Run t1 = subtract(cube_root_fit(k + 0, 0, 0, y, false), splat(0.13793103f));
    Run t2 = where(below_knee(y, splat(0.008856452f)), multiply(y, splat(7.787037f)), t1);
    Run light = multiply(splat(116.0f), t2);
    Run t3 = mad(light, multiply(du, splat(k[54])), splat(0.0f));
    Run t4 = mad(light, multiply(dv, splat(k[55])), splat(0.0f));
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
    Run per_light = quotient(splat(1.0f), light, 1e-20f);
    Run t1 = multiply(light, splat(0.00862069f));
    Run root = add(t1, splat(0.13793103f));
    Run t2 = where(below_knee(t1, splat(0.068965524f)), multiply(t1, splat(0.12841855f)), multiply(multiply(root, root), root));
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
    Run t3 = mad(first, splat(0.21045427f), mad(third, splat(-0.004072043f), root));
    Run t4 = mad(first, splat(1.9779985f), multiply(splat(0.4505937f), third));
    Run t5 = mad(first, splat(0.025904043f), multiply(splat(-0.80867577f), third));
    p[0] = t3;
    p[1] = t4;
    p[2] = t5;
}
KERNEL(oklab_from_lms, 3, 3, 0)
#define oklab_from_lms_ENTRY ENTRY(oklab_from_lms, NULL, )

FORMULA(oklab_from_lms_cube_root_5_5) {
    Run long2 = p[0];
    Run middle = p[1];
    Run short2 = p[2];
    Run t1 = cube_root_fit(k + 0, 5, 5, magnitude(middle), true);
    Run root = with_sign_of(t1, middle);
    Run t2 = cube_root_fit(k + 0, 5, 5, magnitude(long2), true);
    Run first = subtract(with_sign_of(t2, long2), root);
    Run t3 = cube_root_fit(k + 0, 5, 5, magnitude(short2), true);
    Run third = subtract(with_sign_of(t3, short2), root);
    Run t4 = mad(first, splat(0.21045427f), mad(third, splat(-0.004072043f), root));
    Run t5 = mad(first, splat(1.9779985f), multiply(splat(0.4505937f), third));
    Run t6 = mad(first, splat(0.025904043f), multiply(splat(-0.80867577f), third));
    p[0] = t4;
    p[1] = t5;
    p[2] = t6;
}
KERNEL(oklab_from_lms_cube_root_5_5, 3, 3, 54)
#define oklab_from_lms_cube_root_5_5_ENTRY ENTRY(oklab_from_lms_cube_root_5_5, NULL, )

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
    Run t4 = mad(first, splat(0.21045427f), mad(third, splat(-0.004072043f), root));
    Run t5 = mad(first, splat(1.9779985f), multiply(splat(0.4505937f), third));
    Run t6 = mad(first, splat(0.025904043f), multiply(splat(-0.80867577f), third));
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
    Run long2 = mad(a, splat(0.39633778f), mad(b, splat(0.21580376f), light));
    Run middle = mad(a, splat(-0.105561346f), mad(b, splat(-0.06385417f), light));
    Run short2 = mad(a, splat(-0.08948418f), mad(b, splat(-1.2914855f), light));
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
    Run center = where(reddish, splat(0.0f), where(greenish, splat(120.0f), splat(240.0f)));
    Run t1 = mad(quotient(across, chroma, 0.0f), splat(60.0f), center);
    Run t2 = add_where(less(t1, splat(0.0f)), t1, splat(360.0f));
    Run hue = add_where(less_equal(splat(360.0f), t2), t2, splat(-360.0f));
    p[0] = hue;
    p[1] = quotient(chroma, most, 0.0f);
    p[2] = multiply(most, splat(k[0]));
}
KERNEL(hsv_from_rgb, 3, 3, 1)
LOOP(hsv_from_rgb, FROM_BYTES)
#define hsv_from_rgb_ENTRY ENTRY(hsv_from_rgb, NULL, ALSO(hsv_from_rgb, FROM_BYTES))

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
    Run t1 = nearest_whole(mad(hue, splat(0.0027777778f), splat(-0.5f)));
    Run turned = mad(t1, splat(-360.0f), hue);
    Run chroma = multiply(value, saturation);
    Run degrees = subtract(splat(120.0f), magnitude(subtract(turned, splat(180.0f))));
    Run degrees2 = subtract(magnitude(subtract(turned, splat(120.0f))), splat(60.0f));
    Run degrees3 = subtract(magnitude(subtract(turned, splat(240.0f))), splat(60.0f));
    Run t2 = minimum(splat(60.0f), maximum(splat(0.0f), degrees));
    Run r = mad(chroma, negate(multiply(t2, splat(0.016666668f))), value);
    Run t3 = minimum(splat(60.0f), maximum(splat(0.0f), degrees2));
    Run g = mad(chroma, negate(multiply(t3, splat(0.016666668f))), value);
    Run t4 = minimum(splat(60.0f), maximum(splat(0.0f), degrees3));
    Run b = mad(chroma, negate(multiply(t4, splat(0.016666668f))), value);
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
FORMULA(ictcp_from_lms_plain_7_1) {
    Run long2 = p[0];
    Run medium = p[1];
    Run small = p[2];
    Run t1 = magnitude(long2);
    Run t2 = magnitude(medium);
    Run t3 = magnitude(small);
    Run t4 = logarithm_two(t1);
    Run t5 = logarithm_two(t2);
    Run t6 = logarithm_two(t3);
    Run t7 = power_of_two(multiply(splat(0.15930176f), t4));
    Run t8 = where(less(t1, splat(1.1754944e-38f)), splat(0.0f), t7);
    Run y = multiply(t8, splat(k[54]));
    Run t9 = power_of_two(multiply(splat(0.15930176f), t5));
    Run t10 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t9);
    Run y2 = multiply(t10, splat(k[55]));
    Run t11 = power_of_two(multiply(splat(0.15930176f), t6));
    Run t12 = where(less(t3, splat(1.1754944e-38f)), splat(0.0f), t11);
    Run y3 = multiply(t12, splat(k[56]));
    Run short2 = divide(mad(y, splat(-0.1640625f), splat(0.1640625f)), mad(y, splat(18.6875f), splat(1.0f)));
    Run short3 = divide(mad(y2, splat(-0.1640625f), splat(0.1640625f)), mad(y2, splat(18.6875f), splat(1.0f)));
    Run short4 = divide(mad(y3, splat(-0.1640625f), splat(0.1640625f)), mad(y3, splat(18.6875f), splat(1.0f)));
    Run t13 = plain_fit(k + 0, 7, 1, short2);
    Run t14 = plain_fit(k + 0, 7, 1, short3);
    Run t15 = plain_fit(k + 0, 7, 1, short4);
    Run signal = power_of_two(t13);
    Run t16 = where(less(long2, splat(0.0f)), subtract(splat(1.4619118e-06f), signal), signal);
    Run signal2 = power_of_two(t14);
    Run t17 = where(less(medium, splat(0.0f)), subtract(splat(1.4619118e-06f), signal2), signal2);
    Run signal3 = power_of_two(t15);
    Run t18 = where(less(small, splat(0.0f)), subtract(splat(1.4619118e-06f), signal3), signal3);
    Run across = subtract(t16, t17);
    Run along = subtract(t18, t17);
    Run ct = mad(across, splat(1.6137695f), multiply(splat(1.7097168f), along));
    Run cp = mad(across, splat(4.378174f), multiply(splat(-0.13256836f), along));
    p[0] = mad(across, splat(0.5f), t17);
    p[1] = ct;
    p[2] = cp;
}
KERNEL(ictcp_from_lms_plain_7_1, 3, 3, 57)
#define ictcp_from_lms_plain_7_1_ENTRY ENTRY(ictcp_from_lms_plain_7_1, NULL, )

/* lms_from_ictcp, in mact_cli/color/spaces/ictcp.py:
     signals = (i + (p * ct + q * cp) for _, p, q in LMS_FROM_ICTCP)
     long, medium, small = (light_from_pq(x, full_scale=1.0, peak=peak) for x in signals)
     return long, medium, small
*/
FORMULA(lms_from_ictcp_plain_6_1) {
    Run i = p[0];
    Run ct = p[1];
    Run cp = p[2];
    Run t1 = mad(ct, splat(0.008609037f), multiply(splat(0.111029625f), cp));
    Run x = add(i, t1);
    Run t2 = maximum(splat(3.6547797e-07f), multiply(magnitude(x), splat(1.0f)));
    Run octaves = negate(logarithm_two(minimum(splat(1.9f), t2)));
    Run short2 = plain_fit(k + 0, 6, 1, octaves);
    if (any(less(octaves, splat(-0.25f)))) {
        Run t3 = rare_power_of_two(multiply(negate(octaves), splat(0.012683313f)));
        short2 = where(less(octaves, splat(-0.25f)), subtract(splat(1.0f), t3), short2);
    }
    Run t4 = divide(subtract(splat(0.1640625f), short2), mad(short2, splat(18.6875f), splat(0.1640625f)));
    Run t5 = maximum(splat(0.0f), t4);
    Run t6 = power_of_two(multiply(splat(6.277395f), logarithm_two(t5)));
    Run t7 = where(less(t5, splat(1.1754944e-38f)), splat(0.0f), t6);
    Run light = multiply(t7, splat(k[54]));
    Run long2 = where(less(x, splat(0.0f)), subtract(splat(0.0f), light), light);
    Run t8 = mad(ct, splat(-0.008609037f), multiply(splat(-0.111029625f), cp));
    Run x2 = add(i, t8);
    Run t9 = maximum(splat(3.6547797e-07f), multiply(magnitude(x2), splat(1.0f)));
    Run octaves2 = negate(logarithm_two(minimum(splat(1.9f), t9)));
    Run short3 = plain_fit(k + 0, 6, 1, octaves2);
    if (any(less(octaves2, splat(-0.25f)))) {
        Run t10 = rare_power_of_two(multiply(negate(octaves2), splat(0.012683313f)));
        short3 = where(less(octaves2, splat(-0.25f)), subtract(splat(1.0f), t10), short3);
    }
    Run t11 = divide(subtract(splat(0.1640625f), short3), mad(short3, splat(18.6875f), splat(0.1640625f)));
    Run t12 = maximum(splat(0.0f), t11);
    Run t13 = power_of_two(multiply(splat(6.277395f), logarithm_two(t12)));
    Run t14 = where(less(t12, splat(1.1754944e-38f)), splat(0.0f), t13);
    Run light2 = multiply(t14, splat(k[54]));
    Run medium = where(less(x2, splat(0.0f)), subtract(splat(0.0f), light2), light2);
    Run t15 = mad(ct, splat(0.56003135f), multiply(splat(-0.32062718f), cp));
    Run x3 = add(i, t15);
    Run t16 = maximum(splat(3.6547797e-07f), multiply(magnitude(x3), splat(1.0f)));
    Run octaves3 = negate(logarithm_two(minimum(splat(1.9f), t16)));
    Run short4 = plain_fit(k + 0, 6, 1, octaves3);
    if (any(less(octaves3, splat(-0.25f)))) {
        Run t17 = rare_power_of_two(multiply(negate(octaves3), splat(0.012683313f)));
        short4 = where(less(octaves3, splat(-0.25f)), subtract(splat(1.0f), t17), short4);
    }
    Run t18 = divide(subtract(splat(0.1640625f), short4), mad(short4, splat(18.6875f), splat(0.1640625f)));
    Run t19 = maximum(splat(0.0f), t18);
    Run t20 = power_of_two(multiply(splat(6.277395f), logarithm_two(t19)));
    Run t21 = where(less(t19, splat(1.1754944e-38f)), splat(0.0f), t20);
    Run light3 = multiply(t21, splat(k[54]));
    Run small = where(less(x3, splat(0.0f)), subtract(splat(0.0f), light3), light3);
    p[0] = long2;
    p[1] = medium;
    p[2] = small;
}
KERNEL(lms_from_ictcp_plain_6_1, 3, 3, 55)
#define lms_from_ictcp_plain_6_1_ENTRY ENTRY(lms_from_ictcp_plain_6_1, NULL, )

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
    Run t1 = maximum(splat(0.0f), mad(value, splat(k[2]), splat(k[3])));
    Run t2 = power_of_two(multiply(splat(k[4]), logarithm_two(t1)));
    Run t3 = where(less(t1, splat(1.1754944e-38f)), splat(0.0f), t2);
    Run t4 = mad(t3, splat(k[5]), splat(k[6]));
    if (any(less(value, splat(k[7])))) {
        Run t5 = mad(value, splat(k[0]), splat(k[1]));
        if (any(less(value, splat(0.0f)))) {
            Run t6 = negate(value);
            Run t7 = maximum(splat(0.0f), mad(t6, splat(k[2]), splat(k[3])));
            Run t8 = rare_power_of_two(multiply(splat(k[4]), rare_logarithm_two(t7)));
            Run t9 = where(less(t7, splat(1.1754944e-38f)), splat(0.0f), t8);
            Run t10 = where(less(t6, splat(k[7])), mad(t6, splat(k[0]), splat(k[1])), mad(t9, splat(k[5]), splat(k[6])));
            t5 = where(less(value, splat(0.0f)), negate(t10), t5);
        }
        t4 = where(less(value, splat(k[7])), t5, t4);
    }
    p[0] = t4;
}
KERNEL(power_curve, 1, 1, 8)
#define power_curve_ENTRY ENTRY(power_curve, NULL, )

FORMULA(power_curve_plain_6_3) {
    Run value = p[0];
    Run t1 = plain_fit(k + 0, 6, 3, value);
    if (any(less_equal(splat(k[61]), value))) {
        Run t2 = maximum(splat(0.0f), mad(value, splat(k[56]), splat(k[57])));
        Run t3 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t2)));
        Run t4 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t3);
        t1 = where(less_equal(splat(k[61]), value), mad(t4, splat(k[59]), splat(k[60])), t1);
    }
    Run t5 = t1;
    if (any(less(value, splat(k[62])))) {
        Run t6 = mad(value, splat(k[54]), splat(k[55]));
        if (any(less(value, splat(0.0f)))) {
            Run t7 = negate(value);
            Run t8 = plain_fit(k + 0, 6, 3, t7);
            if (any(less_equal(splat(k[61]), t7))) {
                Run t9 = maximum(splat(0.0f), mad(t7, splat(k[56]), splat(k[57])));
                Run t10 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t9)));
                Run t11 = where(less(t9, splat(1.1754944e-38f)), splat(0.0f), t10);
                t8 = where(less_equal(splat(k[61]), t7), mad(t11, splat(k[59]), splat(k[60])), t8);
            }
            Run t12 = where(less(t7, splat(k[62])), mad(t7, splat(k[54]), splat(k[55])), t8);
            t6 = where(less(value, splat(0.0f)), negate(t12), t6);
        }
        t5 = where(less(value, splat(k[62])), t6, t5);
    }
    p[0] = t5;
}
KERNEL(power_curve_plain_6_3, 1, 1, 63)
#define power_curve_plain_6_3_ENTRY ENTRY(power_curve_plain_6_3, NULL, )

FORMULA(power_curve_plain_6_5) {
    Run value = p[0];
    Run t1 = plain_fit(k + 0, 6, 5, value);
    if (any(less_equal(splat(k[61]), value))) {
        Run t2 = maximum(splat(0.0f), mad(value, splat(k[56]), splat(k[57])));
        Run t3 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t2)));
        Run t4 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t3);
        t1 = where(less_equal(splat(k[61]), value), mad(t4, splat(k[59]), splat(k[60])), t1);
    }
    Run t5 = t1;
    if (any(less(value, splat(k[62])))) {
        Run t6 = mad(value, splat(k[54]), splat(k[55]));
        if (any(less(value, splat(0.0f)))) {
            Run t7 = negate(value);
            Run t8 = plain_fit(k + 0, 6, 5, t7);
            if (any(less_equal(splat(k[61]), t7))) {
                Run t9 = maximum(splat(0.0f), mad(t7, splat(k[56]), splat(k[57])));
                Run t10 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t9)));
                Run t11 = where(less(t9, splat(1.1754944e-38f)), splat(0.0f), t10);
                t8 = where(less_equal(splat(k[61]), t7), mad(t11, splat(k[59]), splat(k[60])), t8);
            }
            Run t12 = where(less(t7, splat(k[62])), mad(t7, splat(k[54]), splat(k[55])), t8);
            t6 = where(less(value, splat(0.0f)), negate(t12), t6);
        }
        t5 = where(less(value, splat(k[62])), t6, t5);
    }
    p[0] = t5;
}
KERNEL(power_curve_plain_6_5, 1, 1, 63)
#define power_curve_plain_6_5_ENTRY ENTRY(power_curve_plain_6_5, NULL, )

#if PERMUTES
FORMULA(power_curve_piecewise_4_18) {
    Run value = p[0];
    Run t1 = piecewise_fit(k + 0, 4, 18, value);
    if (any(less_equal(splat(k[137]), value))) {
        Run t2 = maximum(splat(0.0f), mad(value, splat(k[132]), splat(k[133])));
        Run t3 = rare_power_of_two(multiply(splat(k[134]), rare_logarithm_two(t2)));
        Run t4 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t3);
        t1 = where(less_equal(splat(k[137]), value), mad(t4, splat(k[135]), splat(k[136])), t1);
    }
    Run t5 = t1;
    if (any(less(value, splat(k[138])))) {
        Run t6 = mad(value, splat(k[130]), splat(k[131]));
        if (any(less(value, splat(0.0f)))) {
            Run t7 = negate(value);
            Run t8 = piecewise_fit(k + 0, 4, 18, t7);
            if (any(less_equal(splat(k[137]), t7))) {
                Run t9 = maximum(splat(0.0f), mad(t7, splat(k[132]), splat(k[133])));
                Run t10 = rare_power_of_two(multiply(splat(k[134]), rare_logarithm_two(t9)));
                Run t11 = where(less(t9, splat(1.1754944e-38f)), splat(0.0f), t10);
                t8 = where(less_equal(splat(k[137]), t7), mad(t11, splat(k[135]), splat(k[136])), t8);
            }
            Run t12 = where(less(t7, splat(k[138])), mad(t7, splat(k[130]), splat(k[131])), t8);
            t6 = where(less(value, splat(0.0f)), negate(t12), t6);
        }
        t5 = where(less(value, splat(k[138])), t6, t5);
    }
    p[0] = t5;
}
KERNEL(power_curve_piecewise_4_18, 1, 1, 139)
#define power_curve_piecewise_4_18_ENTRY ENTRY(power_curve_piecewise_4_18, NULL, )
#else
#define power_curve_piecewise_4_18_ENTRY
#endif

FORMULA(power_curve_root_5_4) {
    Run value = p[0];
    Run t1 = root_fit(k + 0, 5, 4, value);
    if (any(less_equal(splat(k[61]), value))) {
        Run t2 = maximum(splat(0.0f), mad(value, splat(k[56]), splat(k[57])));
        Run t3 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t2)));
        Run t4 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t3);
        t1 = where(less_equal(splat(k[61]), value), mad(t4, splat(k[59]), splat(k[60])), t1);
    }
    Run t5 = t1;
    if (any(less(value, splat(k[62])))) {
        Run t6 = mad(value, splat(k[54]), splat(k[55]));
        if (any(less(value, splat(0.0f)))) {
            Run t7 = negate(value);
            Run t8 = root_fit(k + 0, 5, 4, t7);
            if (any(less_equal(splat(k[61]), t7))) {
                Run t9 = maximum(splat(0.0f), mad(t7, splat(k[56]), splat(k[57])));
                Run t10 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t9)));
                Run t11 = where(less(t9, splat(1.1754944e-38f)), splat(0.0f), t10);
                t8 = where(less_equal(splat(k[61]), t7), mad(t11, splat(k[59]), splat(k[60])), t8);
            }
            Run t12 = where(less(t7, splat(k[62])), mad(t7, splat(k[54]), splat(k[55])), t8);
            t6 = where(less(value, splat(0.0f)), negate(t12), t6);
        }
        t5 = where(less(value, splat(k[62])), t6, t5);
    }
    p[0] = t5;
}
KERNEL(power_curve_root_5_4, 1, 1, 63)
#define power_curve_root_5_4_ENTRY ENTRY(power_curve_root_5_4, NULL, )

FORMULA(power_curve_root_5_5) {
    Run value = p[0];
    Run t1 = root_fit(k + 0, 5, 5, value);
    if (any(less_equal(splat(k[61]), value))) {
        Run t2 = maximum(splat(0.0f), mad(value, splat(k[56]), splat(k[57])));
        Run t3 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t2)));
        Run t4 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t3);
        t1 = where(less_equal(splat(k[61]), value), mad(t4, splat(k[59]), splat(k[60])), t1);
    }
    Run t5 = t1;
    if (any(less(value, splat(k[62])))) {
        Run t6 = mad(value, splat(k[54]), splat(k[55]));
        if (any(less(value, splat(0.0f)))) {
            Run t7 = negate(value);
            Run t8 = root_fit(k + 0, 5, 5, t7);
            if (any(less_equal(splat(k[61]), t7))) {
                Run t9 = maximum(splat(0.0f), mad(t7, splat(k[56]), splat(k[57])));
                Run t10 = rare_power_of_two(multiply(splat(k[58]), rare_logarithm_two(t9)));
                Run t11 = where(less(t9, splat(1.1754944e-38f)), splat(0.0f), t10);
                t8 = where(less_equal(splat(k[61]), t7), mad(t11, splat(k[59]), splat(k[60])), t8);
            }
            Run t12 = where(less(t7, splat(k[62])), mad(t7, splat(k[54]), splat(k[55])), t8);
            t6 = where(less(value, splat(0.0f)), negate(t12), t6);
        }
        t5 = where(less(value, splat(k[62])), t6, t5);
    }
    p[0] = t5;
}
KERNEL(power_curve_root_5_5, 1, 1, 63)
#define power_curve_root_5_5_ENTRY ENTRY(power_curve_root_5_5, NULL, )

#if PERMUTES
FORMULA(power_curve_piecewise_4_21) {
    Run value = p[0];
    Run t1 = piecewise_fit(k + 0, 4, 21, value);
    if (any(less_equal(splat(k[137]), value))) {
        Run t2 = maximum(splat(0.0f), mad(value, splat(k[132]), splat(k[133])));
        Run t3 = rare_power_of_two(multiply(splat(k[134]), rare_logarithm_two(t2)));
        Run t4 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t3);
        t1 = where(less_equal(splat(k[137]), value), mad(t4, splat(k[135]), splat(k[136])), t1);
    }
    Run t5 = t1;
    if (any(less(value, splat(k[138])))) {
        Run t6 = mad(value, splat(k[130]), splat(k[131]));
        if (any(less(value, splat(0.0f)))) {
            Run t7 = negate(value);
            Run t8 = piecewise_fit(k + 0, 4, 21, t7);
            if (any(less_equal(splat(k[137]), t7))) {
                Run t9 = maximum(splat(0.0f), mad(t7, splat(k[132]), splat(k[133])));
                Run t10 = rare_power_of_two(multiply(splat(k[134]), rare_logarithm_two(t9)));
                Run t11 = where(less(t9, splat(1.1754944e-38f)), splat(0.0f), t10);
                t8 = where(less_equal(splat(k[137]), t7), mad(t11, splat(k[135]), splat(k[136])), t8);
            }
            Run t12 = where(less(t7, splat(k[138])), mad(t7, splat(k[130]), splat(k[131])), t8);
            t6 = where(less(value, splat(0.0f)), negate(t12), t6);
        }
        t5 = where(less(value, splat(k[138])), t6, t5);
    }
    p[0] = t5;
}
KERNEL(power_curve_piecewise_4_21, 1, 1, 139)
#define power_curve_piecewise_4_21_ENTRY ENTRY(power_curve_piecewise_4_21, NULL, )
#else
#define power_curve_piecewise_4_21_ENTRY
#endif

/* sampled_curve, in mact_cli/color/curves.py:
     def rising(x: Value) -> Value:
         return f.along("samples", x / full_scale)

     return f.branch(value, 0, lambda x: -rising(-x), rising, rare="below")
*/
FORMULA(sampled_curve) {
    Run value = p[0];
    Run t1 = polyline(step, multiply(value, splat(k[0])));
    if (any(less(value, splat(0.0f)))) {
        Run t2 = polyline(step, multiply(negate(value), splat(k[0])));
        t1 = where(less(value, splat(0.0f)), negate(t2), t1);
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
FORMULA(light_from_pq_plain_6_1) {
    Run value = p[0];
    Run t1 = maximum(splat(3.6547797e-07f), multiply(magnitude(value), splat(k[54])));
    Run octaves = negate(logarithm_two(minimum(splat(1.9f), t1)));
    Run short2 = plain_fit(k + 0, 6, 1, octaves);
    if (any(less(octaves, splat(-0.25f)))) {
        Run t2 = rare_power_of_two(multiply(negate(octaves), splat(0.012683313f)));
        short2 = where(less(octaves, splat(-0.25f)), subtract(splat(1.0f), t2), short2);
    }
    Run t3 = divide(subtract(splat(0.1640625f), short2), mad(short2, splat(18.6875f), splat(0.1640625f)));
    Run t4 = maximum(splat(0.0f), t3);
    Run t5 = power_of_two(multiply(splat(6.277395f), logarithm_two(t4)));
    Run t6 = where(less(t4, splat(1.1754944e-38f)), splat(0.0f), t5);
    Run light = multiply(t6, splat(k[55]));
    Run t7 = where(less(value, splat(0.0f)), subtract(splat(0.0f), light), light);
    p[0] = t7;
}
KERNEL(light_from_pq_plain_6_1, 1, 1, 56)
#define light_from_pq_plain_6_1_ENTRY ENTRY(light_from_pq_plain_6_1, NULL, )

/* pq_from_light, in mact_cli/color/hdr.py:
     y = f.power(abs(light), M1) * f.power(peak, -M1)
     short = f.within((SPAN - SPAN * y) / (C3 * y + 1), -SPAN / C3, SPAN)
     signal = f.exp2(f.fittable("pq_octaves", signal_octaves, short))
     return _mirrored(light, signal, PQ_BLACK)
   _mirrored(x, of_size, at_zero):
     return f.branch(x, 0, lambda _: 2 * at_zero - of_size, lambda _: of_size)
*/
FORMULA(pq_from_light_plain_7_1) {
    Run light = p[0];
    Run t1 = magnitude(light);
    Run t2 = power_of_two(multiply(splat(0.15930176f), logarithm_two(t1)));
    Run t3 = where(less(t1, splat(1.1754944e-38f)), splat(0.0f), t2);
    Run y = multiply(t3, splat(k[54]));
    Run short2 = divide(mad(y, splat(-0.1640625f), splat(0.1640625f)), mad(y, splat(18.6875f), splat(1.0f)));
    Run signal = power_of_two(plain_fit(k + 0, 7, 1, short2));
    Run t4 = where(less(light, splat(0.0f)), subtract(splat(1.4619118e-06f), signal), signal);
    p[0] = t4;
}
KERNEL(pq_from_light_plain_7_1, 1, 1, 55)
#define pq_from_light_plain_7_1_ENTRY ENTRY(pq_from_light_plain_7_1, NULL, )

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
    Run t2 = subtract(minimum(splat(1.9f), t1), splat(0.5599107f));
    Run t3 = add(power_of_two(multiply(t2, splat(8.067286f))), splat(0.28466892f));
    Run light = where(below_knee(t1, splat(0.5f)), multiply(multiply(t1, t1), splat(0.33333334f)), multiply(t3, splat(0.083333336f)));
    Run t4 = where(less(value, splat(0.0f)), subtract(splat(0.0f), light), light);
    p[0] = t4;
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
    Run t2 = logarithm_two(mad(t1, splat(12.0f), splat(-0.28466892f)));
    Run signal = where(below_knee(t1, splat(0.083333336f)), square_root(multiply(splat(3.0f), t1)), mad(t2, splat(0.12395743f), splat(0.5599107f)));
    Run t3 = where(less(light, splat(0.0f)), subtract(splat(0.0f), signal), signal);
    p[0] = t3;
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
    Run t2 = minimum(splat(15.999295f), mad(t1, splat(17.52f), splat(-9.72f)));
    Run t3 = multiply(subtract(t1, splat(0.07290553f)), splat(0.09487452f));
    Run t4 = where(below_knee(t1, splat(0.15525115f)), t3, power_of_two(t2));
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
    Run t1 = mad(light, splat(10.540237f), splat(0.07290553f));
    Run t2 = mad(logarithm_two(light), splat(0.057077624f), splat(0.55479455f));
    Run t3 = where(below_knee(light, splat(0.0078125f)), t1, t2);
    p[0] = t3;
}
KERNEL(acescct_from_light, 1, 1, 0)
#define acescct_from_light_ENTRY ENTRY(acescct_from_light, NULL, )

/* delta_e_76, in mact_cli/color/difference.py:
     light, a, b = l1 - l2, a1 - a2, b1 - b2
     return f.sqrt(light * light + (a * a + b * b))
*/
FORMULA(delta_e_76) {
    Run l1 = p[0];
    Run a1 = p[1];
    Run b1 = p[2];
    Run l2 = p[3];
    Run a2 = p[4];
    Run b2 = p[5];
    Run light = subtract(l1, l2);
    Run a = subtract(a1, a2);
    Run b = subtract(b1, b2);
    Run t1 = square_root(mad(light, light, mad(a, a, multiply(b, b))));
    p[0] = t1;
}
KERNEL(delta_e_76, 6, 1, 0)
LOOP(delta_e_76, FROM_FLOATS)
#define delta_e_76_ENTRY ENTRY(delta_e_76, NULL, ALSO(delta_e_76, FROM_FLOATS))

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
    Run l1 = p[0];
    Run a1 = p[1];
    Run b1 = p[2];
    Run l2 = p[3];
    Run a2 = p[4];
    Run b2 = p[5];
    Run c1 = square_root(mad(a1, a1, multiply(b1, b1)));
    Run sc = mad(c1, splat(0.045f), splat(1.0f));
    Run sh = mad(c1, splat(0.015f), splat(1.0f));
    Run t1 = subtract(l1, l2);
    Run t2 = subtract(a1, a2);
    Run t3 = subtract(b1, b2);
    Run t4 = subtract(c1, square_root(mad(a2, a2, multiply(b2, b2))));
    Run t5 = mad(t4, negate(t4), mad(t2, t2, multiply(t3, t3)));
    Run hue_squared = divide(maximum(splat(0.0f), t5), multiply(sh, sh));
    Run weighted_chroma = divide(t4, sc);
    Run t6 = mad(weighted_chroma, weighted_chroma, hue_squared);
    p[0] = square_root(mad(t1, t1, t6));
}
KERNEL(delta_e_94, 6, 1, 0)
LOOP(delta_e_94, FROM_FLOATS)
#define delta_e_94_ENTRY ENTRY(delta_e_94, NULL, ALSO(delta_e_94, FROM_FLOATS))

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
FORMULA(delta_e_2000_odd_6_1_odd_4_1) {
    Run l1 = p[0];
    Run a1 = p[1];
    Run b1 = p[2];
    Run l2 = p[3];
    Run a2 = p[4];
    Run b2 = p[5];
    Run t1 = add(square_root(mad(a1, a1, multiply(b1, b1))), square_root(mad(a2, a2, multiply(b2, b2))));
    Run t2 = minimum(splat(10000.0f), multiply(t1, splat(0.5f)));
    Run c = multiply(t2, splat(0.04f));
    Run squared = multiply(c, c);
    Run seventh = multiply(multiply(squared, squared), multiply(squared, c));
    Run t3 = square_root(divide(seventh, add(seventh, splat(1.0f))));
    Run stretch = mad(t3, splat(-0.5f), splat(1.5f));
    Run wide1 = multiply(a1, stretch);
    Run wide2 = multiply(a2, stretch);
    Run c1 = square_root(mad(wide1, wide1, multiply(b1, b1)));
    Run c2 = square_root(mad(wide2, wide2, multiply(b2, b2)));
    Run per_c1 = quotient(splat(1.0f), c1, 0.0f);
    Run per_c2 = quotient(splat(1.0f), c2, 0.0f);
    Run ux = multiply(wide1, per_c1);
    Run uy = multiply(b1, per_c1);
    Run vx = multiply(wide2, per_c2);
    Run vy = multiply(b2, per_c2);
    Run dx = subtract(vx, ux);
    Run dy = subtract(vy, uy);
    Run chord_squared = mad(dx, dx, multiply(dy, dy));
    Run ahead = multiply(a1, b2);
    Run behind = multiply(b1, a2);
    Mask tied = equal(ahead, behind);
    Run t4 = where(less(ahead, behind), splat(-1.0f), splat(1.0f));
    Run side = where(tied, where(equal(b1, splat(0.0f)), a1, b1), t4);
    Run x = add(add(ux, vx), with_sign_of(dy, side));
    Run y = subtract(add(uy, vy), with_sign_of(dx, side));
    Run t5 = maximum(splat(1.0f), square_root(mad(x, x, multiply(y, y))));
    Run per_length = divide(splat(1.0f), t5);
    Run cosine2 = multiply(x, per_length);
    Run sine2 = multiply(y, per_length);
    Run mean_chroma = multiply(add(c1, c2), splat(0.5f));
    Run chroma = divide(subtract(c2, c1), mad(mean_chroma, splat(0.045f), splat(1.0f)));
    Run t6 = square_root(multiply(multiply(c1, c2), chord_squared));
    Run twice = add(cosine2, cosine2);
    Run cos2 = mad(twice, cosine2, splat(-1.0f));
    Run sin2 = multiply(twice, sine2);
    Run cos3 = mad(twice, cos2, negate(cosine2));
    Run sin3 = mad(twice, sin2, negate(sine2));
    Run cos4 = mad(twice, cos3, negate(cos2));
    Run sin4 = mad(twice, sin3, negate(sin2));
    Run t7 = mad(cosine2, splat(-0.14722432f), negate(multiply(sine2, splat(0.085f))));
    Run t8 = mad(cos3, splat(0.31824702f), negate(multiply(sin3, splat(0.03344911f))));
    Run t9 = mad(cos4, splat(-0.0907981f), negate(multiply(sin4, splat(0.1782013f))));
    Run t10 = add(add(t7, mad(cos2, splat(0.24f), splat(1.0f))), add(t8, t9));
    Run t11 = mad(multiply(mean_chroma, t10), splat(0.015f), splat(1.0f));
    Run hue = divide(with_sign_of(t6, side), t11);
    Run off_middle = mad(add(l1, l2), splat(0.5f), splat(-50.0f));
    Run squared2 = multiply(off_middle, off_middle);
    Run t12 = divide(squared2, square_root(add(squared2, splat(20.0f))));
    Run light = divide(subtract(l2, l1), mad(t12, splat(0.015f), splat(1.0f)));
    Run c3 = multiply(minimum(splat(10000.0f), mean_chroma), splat(0.04f));
    Run squared3 = multiply(c3, c3);
    Run seventh2 = multiply(multiply(squared3, squared3), multiply(squared3, c3));
    Run t13 = square_root(divide(seventh2, add(seventh2, splat(1.0f))));
    Mask t14 = both(less_equal(splat(0.0f), sine2), less(splat(0.0f), cosine2));
    Run t15 = mad(cosine2, splat(0.087155744f), negate(multiply(sine2, splat(0.9961947f))));
    Run toward_blue = where(t14, splat(-1.0f), t15);
    Run t16 = mad(cosine2, splat(0.9961947f), negate(multiply(sine2, splat(-0.087155744f))));
    Run t17 = magnitude(t16);
    Run t18 = magnitude(toward_blue);
    Run t19 = maximum(t18, t17);
    Run t20 = where(equal(t19, splat(0.0f)), splat(0.0f), divide(minimum(t17, t18), t19));
    Run t21 = odd_fit(k + 0, 6, 1, t20);
    Run t22 = where(less(t18, t17), subtract(splat(1.5707963f), t21), t21);
    Run from_blue = where(less(toward_blue, splat(0.0f)), subtract(splat(3.1415927f), t22), t22);
    Run exponent = multiply(multiply(from_blue, from_blue), splat(-7.5777416f));
    Run angle = multiply(power_of_two(maximum(splat(-40.0f), exponent)), splat(1.0471976f));
    Run rotation = multiply(multiply(splat(-2.0f), t13), odd_fit(k + 54, 4, 1, angle));
    Run t23 = mad(chroma, mad(rotation, hue, chroma), multiply(hue, hue));
    Run distance = square_root(mad(light, light, t23));
    Mask opposite = less(magnitude(mad(ux, vy, negate(multiply(uy, vx)))), splat(1.0000001e-05f));
    Run t24 = where(both(opposite, less(splat(2.0f), chord_squared)), splat(-1.0f), distance);
    p[0] = t24;
}
KERNEL(delta_e_2000_odd_6_1_odd_4_1, 6, 1, 108)
LOOP(delta_e_2000_odd_6_1_odd_4_1, FROM_FLOATS)
#define delta_e_2000_odd_6_1_odd_4_1_ENTRY ENTRY(delta_e_2000_odd_6_1_odd_4_1, NULL, ALSO(delta_e_2000_odd_6_1_odd_4_1, FROM_FLOATS))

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
    Run l1 = p[0];
    Run a1 = p[1];
    Run b1 = p[2];
    Run l2 = p[3];
    Run a2 = p[4];
    Run b2 = p[5];
    Run c1 = square_root(mad(a1, a1, multiply(b1, b1)));
    Run per_c1 = quotient(splat(1.0f), c1, 0.0f);
    Run cosine2 = multiply(a1, per_c1);
    Run sine2 = multiply(b1, per_c1);
    Run t1 = mad(cosine2, splat(-0.26723838f), negate(multiply(sine2, splat(0.96363044f))));
    Run inside = subtract(t1, splat(-0.008726535f));
    Run t2 = mad(cosine2, splat(-0.19562952f), negate(multiply(sine2, splat(0.04158234f))));
    Run t3 = mad(cosine2, splat(0.32766083f), negate(multiply(sine2, splat(0.22943057f))));
    Run t4 = where(less_equal(splat(0.0f), inside), add(splat(0.56f), magnitude(t2)), add(splat(0.36f), magnitude(t3)));
    Run squared = multiply(c1, c1);
    Run t5 = square_root(mad(squared, squared, splat(1900.0f)));
    Run share = divide(squared, t5);
    Run t6 = divide(multiply(splat(0.08195f), l1), mad(l1, splat(0.01765f), splat(1.0f)));
    Run sl = where(less(l1, splat(16.0f)), splat(1.022f), t6);
    Run t7 = divide(multiply(splat(0.0638f), c1), mad(c1, splat(0.0131f), splat(1.0f)));
    Run sc = add(t7, splat(0.638f));
    Run t8 = mad(share, subtract(t4, splat(1.0f)), splat(1.0f));
    Run sh = multiply(sc, t8);
    Run t9 = divide(subtract(l1, l2), sl);
    Run t10 = subtract(a1, a2);
    Run t11 = subtract(b1, b2);
    Run t12 = subtract(c1, square_root(mad(a2, a2, multiply(b2, b2))));
    Run t13 = mad(t12, negate(t12), mad(t10, t10, multiply(t11, t11)));
    Run hue_squared = divide(maximum(splat(0.0f), t13), multiply(sh, sh));
    Run weighted_chroma = divide(t12, sc);
    Run t14 = mad(weighted_chroma, weighted_chroma, hue_squared);
    Run distance = square_root(mad(t9, t9, t14));
    Mask t15 = less(magnitude(subtract(l1, splat(16.0f))), splat(1.0000001e-05f));
    Mask t16 = one_or_both(less(magnitude(inside), splat(1.0000001e-05f)), t15);
    p[0] = where(t16, splat(-1.0f), distance);
}
KERNEL(delta_e_cmc, 6, 1, 0)
LOOP(delta_e_cmc, FROM_FLOATS)
#define delta_e_cmc_ENTRY ENTRY(delta_e_cmc, NULL, ALSO(delta_e_cmc, FROM_FLOATS))

/* delta_e_itp, in mact_cli/color/difference.py:
     steps = (i1 - i2, t1 - t2, p1 - p2)
     i, t, p = (step * weight for step, weight in zip(steps, ITP_WEIGHTS, strict=True))
     return f.sqrt(i * i + (t * t + p * p))
*/
FORMULA(delta_e_itp) {
    Run i1 = p[0];
    Run t1 = p[1];
    Run p1 = p[2];
    Run i2 = p[3];
    Run t2 = p[4];
    Run p2 = p[5];
    Run step2 = subtract(i1, i2);
    Run step3 = subtract(t1, t2);
    Run step4 = subtract(p1, p2);
    Run i = multiply(step2, splat(720.0f));
    Run t3 = multiply(step3, splat(360.0f));
    Run p3 = multiply(step4, splat(720.0f));
    Run t4 = square_root(mad(i, i, mad(t3, t3, multiply(p3, p3))));
    p[0] = t4;
}
KERNEL(delta_e_itp, 6, 1, 0)
LOOP(delta_e_itp, FROM_FLOATS)
#define delta_e_itp_ENTRY ENTRY(delta_e_itp, NULL, ALSO(delta_e_itp, FROM_FLOATS))

/* angle_of_vector, in mact_cli/engine/lut.py:
     angle = atan2(sine, cosine) * (turn / (2 * pi))
     return wrapped(angle, turn)
*/
FORMULA(angle_of_vector_odd_6_1) {
    Run cosine2 = p[0];
    Run sine2 = p[1];
    Run t1 = magnitude(cosine2);
    Run t2 = magnitude(sine2);
    Run t3 = maximum(t1, t2);
    Run t4 = where(equal(t3, splat(0.0f)), splat(0.0f), divide(minimum(t2, t1), t3));
    Run t5 = odd_fit(k + 0, 6, 1, t4);
    Run t6 = where(less(t1, t2), subtract(splat(1.5707963f), t5), t5);
    Run t7 = where(less(cosine2, splat(0.0f)), subtract(splat(3.1415927f), t6), t6);
    Run angle = multiply(with_sign_of(t7, sine2), splat(k[54]));
    Run t8 = add_where(less(angle, splat(0.0f)), angle, splat(k[55]));
    Run t9 = add_where(less_equal(splat(k[56]), t8), t8, splat(-k[55]));
    p[0] = t9;
}
KERNEL(angle_of_vector_odd_6_1, 2, 1, 57)
#define angle_of_vector_odd_6_1_ENTRY ENTRY(angle_of_vector_odd_6_1, NULL, )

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
FORMULA(hsi_from_rgb_wrapped_mirrored_6_1) {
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
    Run t1 = where(cyanish, splat(3.1415927f), splat(5.2359877f));
    Run center = where(yellowish, splat(1.0471976f), t1);
    Run t2 = add(center, mirrored_fit(k + 0, 6, 1, slope));
    Run t3 = add_where(less(t2, splat(0.0f)), t2, splat(6.2831855f));
    Run hue = add_where(less_equal(splat(6.2831855f), t3), t3, splat(-6.2831855f));
    Run t4 = where(equal(cool, splat(0.0f)), splat(0.0f), hue);
    Run t5 = where(equal(total, splat(0.0f)), splat(0.0f), saturation);
    p[0] = t4;
    p[1] = t5;
    p[2] = multiply(total, splat(k[54]));
}
KERNEL(hsi_from_rgb_wrapped_mirrored_6_1, 3, 3, 55)
LOOP(hsi_from_rgb_wrapped_mirrored_6_1, FROM_BYTES)
#define hsi_from_rgb_wrapped_mirrored_6_1_ENTRY ENTRY(hsi_from_rgb_wrapped_mirrored_6_1, NULL, ALSO(hsi_from_rgb_wrapped_mirrored_6_1, FROM_BYTES))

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
    Run t1 = where(cyanish, splat(3.1415927f), splat(5.2359877f));
    Run center = where(yellowish, splat(1.0471976f), t1);
    Run t2 = add(center, mirrored_fit(k + 0, 0, 0, slope));
    Run t3 = add_where(less(t2, splat(0.0f)), t2, splat(6.2831855f));
    Run hue = add_where(less_equal(splat(6.2831855f), t3), t3, splat(-6.2831855f));
    Run t4 = where(equal(cool, splat(0.0f)), splat(0.0f), hue);
    Run t5 = where(equal(total, splat(0.0f)), splat(0.0f), saturation);
    p[0] = t4;
    p[1] = t5;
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
    Run t2 = where(less_equal(splat(0.5f), cosine2), plain_fit(k + 0, 0, 0, from_blue), plain_fit(k + 54, 0, 0, cosine2));
    Run steep = where(equal(r, splat(0.0f)), splat(1.5707964f), plain_fit(k + 108, 0, 0, slope));
    Run azimuth = where(less(g, r), plain_fit(k + 162, 0, 0, slope), steep);
    Run t3 = minimum(splat(1.5707963f), maximum(splat(0.0f), t2));
    Run polar = where(equal(radius, splat(0.0f)), splat(0.0f), t3);
    Run t4 = minimum(splat(1.5707963f), maximum(splat(0.0f), azimuth));
    Run t5 = where(equal(add(r, g), splat(0.0f)), splat(0.0f), t4);
    p[0] = multiply(radius, splat(k[216]));
    p[1] = polar;
    p[2] = t5;
}
KERNEL(sct_from_rgb_by_cases_plain, 3, 3, 217)
LOOP(sct_from_rgb_by_cases_plain, FROM_BYTES)
#define sct_from_rgb_by_cases_plain_ENTRY ENTRY(sct_from_rgb_by_cases_plain, NULL, ALSO(sct_from_rgb_by_cases_plain, FROM_BYTES))

/* Chains: mact_cli/engine/lowering/chains.py. */
#if FUSES
FORMULA(mix__lab_from_xyz) {
    mix(step, k + 0, p + 0, clipped);
    lab_from_xyz(step, k + 6, p + 0, clipped);
}
KERNEL(mix__lab_from_xyz, 3, 3, 6)
LOOP(mix__lab_from_xyz, FROM_CODES_8)
LOOP(mix__lab_from_xyz, FROM_CODES_16)
#define mix__lab_from_xyz_ENTRY ENTRY(mix__lab_from_xyz, NULL, ALSO(mix__lab_from_xyz, FROM_CODES_8), ALSO(mix__lab_from_xyz, FROM_CODES_16))
#else
#define mix__lab_from_xyz_ENTRY
#endif

#if FUSES
FORMULA(mix__lab_from_xyz_cube_root_5_5) {
    mix(step, k + 0, p + 0, clipped);
    lab_from_xyz_cube_root_5_5(step, k + 6, p + 0, clipped);
}
KERNEL(mix__lab_from_xyz_cube_root_5_5, 3, 3, 60)
LOOP(mix__lab_from_xyz_cube_root_5_5, FROM_CODES_8)
#define mix__lab_from_xyz_cube_root_5_5_ENTRY ENTRY(mix__lab_from_xyz_cube_root_5_5, NULL, ALSO(mix__lab_from_xyz_cube_root_5_5, FROM_CODES_8))
#else
#define mix__lab_from_xyz_cube_root_5_5_ENTRY
#endif

#if FUSES
FORMULA(mix__chromaticity_from_light__luv_from_chromaticity) {
    mix(step, k + 0, p + 0, clipped);
    chromaticity_from_light(step, k + 6, p + 0, clipped);
    luv_from_chromaticity(step, k + 6, p + 0, clipped);
}
KERNEL(mix__chromaticity_from_light__luv_from_chromaticity, 3, 3, 8)
LOOP(mix__chromaticity_from_light__luv_from_chromaticity, FROM_CODES_8)
#define mix__chromaticity_from_light__luv_from_chromaticity_ENTRY ENTRY(mix__chromaticity_from_light__luv_from_chromaticity, NULL, ALSO(mix__chromaticity_from_light__luv_from_chromaticity, FROM_CODES_8))
#else
#define mix__chromaticity_from_light__luv_from_chromaticity_ENTRY
#endif

#if FUSES
FORMULA(mix__oklab_from_lms) {
    mix(step, k + 0, p + 0, clipped);
    oklab_from_lms(step, k + 6, p + 0, clipped);
}
KERNEL(mix__oklab_from_lms, 3, 3, 6)
LOOP(mix__oklab_from_lms, FROM_CODES_8)
#define mix__oklab_from_lms_ENTRY ENTRY(mix__oklab_from_lms, NULL, ALSO(mix__oklab_from_lms, FROM_CODES_8))
#else
#define mix__oklab_from_lms_ENTRY
#endif

#if FUSES
FORMULA(mix__scaled_to_white) {
    mix(step, k + 0, p + 0, clipped);
    scaled_to_white(step, k + 6, p + 0, clipped);
}
KERNEL(mix__scaled_to_white, 3, 3, 8)
LOOP(mix__scaled_to_white, FROM_CODES_8)
#define mix__scaled_to_white_ENTRY ENTRY(mix__scaled_to_white, NULL, ALSO(mix__scaled_to_white, FROM_CODES_8))
#else
#define mix__scaled_to_white_ENTRY
#endif

#if FUSES
FORMULA(mix__ictcp_from_lms_plain_7_1) {
    mix(step, k + 0, p + 0, clipped);
    ictcp_from_lms_plain_7_1(step, k + 6, p + 0, clipped);
}
KERNEL(mix__ictcp_from_lms_plain_7_1, 3, 3, 63)
LOOP(mix__ictcp_from_lms_plain_7_1, FROM_CODES_8)
#define mix__ictcp_from_lms_plain_7_1_ENTRY ENTRY(mix__ictcp_from_lms_plain_7_1, NULL, ALSO(mix__ictcp_from_lms_plain_7_1, FROM_CODES_8))
#else
#define mix__ictcp_from_lms_plain_7_1_ENTRY
#endif

#if FUSES
FORMULA(each_power_curve_plain_6_3) {
    power_curve_plain_6_3(step, k + 0, p + 0, clipped);
    power_curve_plain_6_3(step, k + 63, p + 1, clipped);
    power_curve_plain_6_3(step, k + 126, p + 2, clipped);
}
KERNEL(each_power_curve_plain_6_3, 3, 3, 189)
LOOP(each_power_curve_plain_6_3, FROM_FLOATS)
#define each_power_curve_plain_6_3_ENTRY ENTRY(each_power_curve_plain_6_3, NULL, ALSO(each_power_curve_plain_6_3, FROM_FLOATS))
#else
#define each_power_curve_plain_6_3_ENTRY
#endif

#if FUSES
FORMULA(rgb_from_ycbcr__each_power_curve_plain_6_3) {
    rgb_from_ycbcr(step, k + 0, p + 0, clipped);
    power_curve_plain_6_3(step, k + 13, p + 0, clipped);
    power_curve_plain_6_3(step, k + 76, p + 1, clipped);
    power_curve_plain_6_3(step, k + 139, p + 2, clipped);
}
KERNEL(rgb_from_ycbcr__each_power_curve_plain_6_3, 3, 3, 202)
LOOP(rgb_from_ycbcr__each_power_curve_plain_6_3, FROM_BYTES)
#define rgb_from_ycbcr__each_power_curve_plain_6_3_ENTRY ENTRY(rgb_from_ycbcr__each_power_curve_plain_6_3, NULL, ALSO(rgb_from_ycbcr__each_power_curve_plain_6_3, FROM_BYTES))
#else
#define rgb_from_ycbcr__each_power_curve_plain_6_3_ENTRY
#endif

#if PERMUTES
FORMULA(each_power_curve_piecewise_4_18) {
    power_curve_piecewise_4_18(step, k + 0, p + 0, clipped);
    power_curve_piecewise_4_18(step, k + 139, p + 1, clipped);
    power_curve_piecewise_4_18(step, k + 278, p + 2, clipped);
}
KERNEL(each_power_curve_piecewise_4_18, 3, 3, 417)
LOOP(each_power_curve_piecewise_4_18, FROM_FLOATS)
#define each_power_curve_piecewise_4_18_ENTRY ENTRY(each_power_curve_piecewise_4_18, NULL, ALSO(each_power_curve_piecewise_4_18, FROM_FLOATS))
#else
#define each_power_curve_piecewise_4_18_ENTRY
#endif

#if PERMUTES
FORMULA(rgb_from_ycbcr__each_power_curve_piecewise_4_18) {
    rgb_from_ycbcr(step, k + 0, p + 0, clipped);
    power_curve_piecewise_4_18(step, k + 13, p + 0, clipped);
    power_curve_piecewise_4_18(step, k + 152, p + 1, clipped);
    power_curve_piecewise_4_18(step, k + 291, p + 2, clipped);
}
KERNEL(rgb_from_ycbcr__each_power_curve_piecewise_4_18, 3, 3, 430)
LOOP(rgb_from_ycbcr__each_power_curve_piecewise_4_18, FROM_BYTES)
#define rgb_from_ycbcr__each_power_curve_piecewise_4_18_ENTRY ENTRY(rgb_from_ycbcr__each_power_curve_piecewise_4_18, NULL, ALSO(rgb_from_ycbcr__each_power_curve_piecewise_4_18, FROM_BYTES))
#else
#define rgb_from_ycbcr__each_power_curve_piecewise_4_18_ENTRY
#endif

#if FUSES
FORMULA(mix__each_power_curve_root_5_4) {
    mix(step, k + 0, p + 0, clipped);
    power_curve_root_5_4(step, k + 6, p + 0, clipped);
    power_curve_root_5_4(step, k + 69, p + 1, clipped);
    power_curve_root_5_4(step, k + 132, p + 2, clipped);
}
KERNEL(mix__each_power_curve_root_5_4, 3, 3, 195)
LOOP(mix__each_power_curve_root_5_4, FROM_CODES_8)
#define mix__each_power_curve_root_5_4_ENTRY ENTRY(mix__each_power_curve_root_5_4, NULL, ALSO(mix__each_power_curve_root_5_4, FROM_CODES_8))
#else
#define mix__each_power_curve_root_5_4_ENTRY
#endif

#if PERMUTES
FORMULA(mix__each_power_curve_piecewise_4_21) {
    mix(step, k + 0, p + 0, clipped);
    power_curve_piecewise_4_21(step, k + 6, p + 0, clipped);
    power_curve_piecewise_4_21(step, k + 145, p + 1, clipped);
    power_curve_piecewise_4_21(step, k + 284, p + 2, clipped);
}
KERNEL(mix__each_power_curve_piecewise_4_21, 3, 3, 423)
LOOP(mix__each_power_curve_piecewise_4_21, FROM_CODES_8)
#define mix__each_power_curve_piecewise_4_21_ENTRY ENTRY(mix__each_power_curve_piecewise_4_21, NULL, ALSO(mix__each_power_curve_piecewise_4_21, FROM_CODES_8))
#else
#define mix__each_power_curve_piecewise_4_21_ENTRY
#endif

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
    bt2408_tones_plain_7_1_plain_6_1_plain_5_4_plain_9_1_ENTRY \
    lab_from_xyz_ENTRY \
    xyz_from_lab_ENTRY \
    hsi_from_rgb_odd_9_1_ENTRY \
    rgb_from_hsi_ENTRY \
    sct_from_rgb_odd_6_1_ENTRY \
    sct_from_rgb_odd_8_1_ENTRY \
    rgb_from_sct_ENTRY \
    lch_from_lab_odd_6_1_ENTRY \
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
    ictcp_from_lms_plain_7_1_ENTRY \
    lms_from_ictcp_plain_6_1_ENTRY \
    power_curve_ENTRY \
    sampled_curve_ENTRY \
    power_curve_plain_6_3_ENTRY \
    power_curve_plain_6_5_ENTRY \
    power_curve_piecewise_4_18_ENTRY \
    power_curve_root_5_4_ENTRY \
    power_curve_root_5_5_ENTRY \
    power_curve_piecewise_4_21_ENTRY \
    light_from_pq_plain_6_1_ENTRY \
    pq_from_light_plain_7_1_ENTRY \
    scene_from_hlg_ENTRY \
    hlg_from_scene_ENTRY \
    light_from_acescct_ENTRY \
    acescct_from_light_ENTRY \
    delta_e_76_ENTRY \
    delta_e_94_ENTRY \
    delta_e_2000_odd_6_1_odd_4_1_ENTRY \
    delta_e_cmc_ENTRY \
    delta_e_itp_ENTRY \
    angle_of_vector_odd_6_1_ENTRY \
    lab_from_xyz_cube_root_5_5_ENTRY \
    lab_from_xyz_cube_root_ENTRY \
    hsi_from_rgb_wrapped_mirrored_6_1_ENTRY \
    hsi_from_rgb_wrapped_mirrored_ENTRY \
    sct_from_rgb_by_cases_plain_ENTRY \
    luv_from_chromaticity_cube_root_5_5_ENTRY \
    luv_from_chromaticity_cube_root_ENTRY \
    oklab_from_lms_cube_root_5_5_ENTRY \
    oklab_from_lms_cube_root_ENTRY \
    mix__lab_from_xyz_ENTRY \
    mix__lab_from_xyz_cube_root_5_5_ENTRY \
    mix__chromaticity_from_light__luv_from_chromaticity_ENTRY \
    mix__oklab_from_lms_ENTRY \
    mix__scaled_to_white_ENTRY \
    mix__ictcp_from_lms_plain_7_1_ENTRY \
    each_power_curve_plain_6_3_ENTRY \
    rgb_from_ycbcr__each_power_curve_plain_6_3_ENTRY \
    each_power_curve_piecewise_4_18_ENTRY \
    rgb_from_ycbcr__each_power_curve_piecewise_4_18_ENTRY \
    mix__each_power_curve_root_5_4_ENTRY \
    mix__each_power_curve_piecewise_4_21_ENTRY
