/* Written by `python -m mact_cli.engine.lowering.generate`. Edit the formulas, not this. */
#pragma once

/* From mix, in mact_cli/color/links.py. */
FORMULA(mix) {
    Run first = p[0];
    Run second = p[1];
    Run third = p[2];
    Run t1 = subtract(first, second);
    Run t2 = subtract(third, second);
    Run t3 = mad(t1, splat(k[1]), mad(t2, splat(k[0]), first));
    Run t4 = mad(t1, splat(k[3]), mad(t2, splat(k[2]), second));
    Run t5 = mad(t1, splat(k[5]), mad(t2, splat(k[4]), third));
    p[0] = t3;
    p[1] = t4;
    p[2] = t5;
}
TAPE_LOOP(mix, 3, 3)

/* From mix, in mact_cli/color/links.py. */
FORMULA(mix_pullback) {
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = mad(pull2, splat(k[0]), multiply(pull1, splat(k[1])));
    Run t2 = mad(pull0, splat(k[2]), t1);
    Run t3 = mad(pull2, splat(k[3]), multiply(pull1, splat(k[4])));
    Run t4 = mad(pull0, splat(k[5]), t3);
    p[0] = add(pull0, t4);
    p[1] = subtract(subtract(pull1, t2), t4);
    p[2] = add(pull2, t2);
}
TAPE_LOOP(mix_pullback, 6, 3)

/* From multiply_out, in mact_cli/color/links.py. */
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
TAPE_LOOP(multiply_out, 3, 3)

/* From multiply_out, in mact_cli/color/links.py. */
FORMULA(multiply_out_pullback) {
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = mad(pull2, splat(k[0]), multiply(pull1, splat(k[1])));
    Run t2 = mad(pull2, splat(k[3]), multiply(pull1, splat(k[4])));
    Run t3 = mad(pull2, splat(k[6]), multiply(pull1, splat(k[7])));
    p[0] = mad(pull0, splat(k[2]), t1);
    p[1] = mad(pull0, splat(k[5]), t2);
    p[2] = mad(pull0, splat(k[8]), t3);
}
TAPE_LOOP(multiply_out_pullback, 6, 3)

/* From rescale, in mact_cli/color/links.py. */
FORMULA(rescale) {
    Run value = p[0];
    p[0] = mad(value, splat(k[0]), splat(k[1]));
}
TAPE_LOOP(rescale, 1, 1)

/* From rescale, in mact_cli/color/links.py. */
FORMULA(rescale_pullback) {
    Run pull0 = p[1];
    p[0] = multiply(pull0, splat(k[0]));
}
TAPE_LOOP(rescale_pullback, 2, 1)

/* From clip_negatives, in mact_cli/color/links.py. */
FORMULA(clip_negatives) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    p[0] = maximum(splat(0.0f), r);
    p[1] = maximum(splat(0.0f), g);
    p[2] = maximum(splat(0.0f), b);
}
TAPE_LOOP(clip_negatives, 3, 3)

/* From clip_negatives, in mact_cli/color/links.py. */
FORMULA(clip_negatives_pullback) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = where(less_equal(splat(0.0f), b), pull2, splat(0.0f));
    Run t2 = where(less_equal(splat(0.0f), g), pull1, splat(0.0f));
    Run t3 = where(less_equal(splat(0.0f), r), pull0, splat(0.0f));
    p[0] = t3;
    p[1] = t2;
    p[2] = t1;
}
TAPE_LOOP(clip_negatives_pullback, 6, 3)

/* From system_gamma, in mact_cli/color/hdr.py. */
FORMULA(system_gamma) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run t1 = mad(r, splat(k[2]), mad(g, splat(k[0]), multiply(splat(k[1]), b)));
    Run t2 = logarithm_two(maximum(splat(1.00000005e-20f), magnitude(t1)));
    Run t3 = multiply(splat(k[4]), power_of_two(multiply(splat(k[3]), t2)));
    p[0] = multiply(r, t3);
    p[1] = multiply(g, t3);
    p[2] = multiply(b, t3);
}
TAPE_LOOP(system_gamma, 3, 3)

/* From system_gamma, in mact_cli/color/hdr.py. */
FORMULA(system_gamma_pullback) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = mad(r, splat(k[2]), mad(g, splat(k[0]), multiply(splat(k[1]), b)));
    Run t2 = magnitude(t1);
    Run t3 = maximum(splat(1.00000005e-20f), t2);
    Run t4 = power_of_two(multiply(splat(k[3]), logarithm_two(t3)));
    Run t5 = multiply(splat(k[4]), t4);
    Run t6 = multiply(mad(pull0, r, mad(pull2, b, multiply(pull1, g))), splat(k[4]));
    Run t7 = multiply(multiply(t6, multiply(t4, splat(0.6931472f))), splat(k[3]));
    Run t8 = quotient(t7, multiply(t3, splat(0.6931472f)), 1e-12f);
    Run t9 = where(less_equal(splat(1.00000005e-20f), t2), t8, splat(0.0f));
    Run t10 = with_sign_of(t9, t1);
    p[0] = mad(pull0, t5, multiply(t10, splat(k[2])));
    p[1] = mad(pull1, t5, multiply(t10, splat(k[0])));
    p[2] = mad(pull2, t5, multiply(t10, splat(k[1])));
}
TAPE_LOOP(system_gamma_pullback, 6, 3)

/* From reference_white_tones, in mact_cli/color/tone_mapping.py. */
FORMULA(reference_white_tones) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run t1 = maximum(maximum(r, g), maximum(splat(1.0f), b));
    Run t2 = subtract(minimum(splat(k[0]), t1), splat(1.0f));
    Run t3 = add(splat(k[3]), square_root(mad(t2, splat(k[1]), splat(k[2]))));
    Run t4 = divide(t2, t3);
    Run t5 = mad(mad(t4, splat(k[4]), splat(k[5])), t4, splat(k[6]));
    Run t6 = divide(t5, t1);
    p[0] = multiply(r, t6);
    p[1] = multiply(g, t6);
    p[2] = multiply(b, t6);
}
TAPE_LOOP(reference_white_tones, 3, 3)

/* From reference_white_tones, in mact_cli/color/tone_mapping.py. */
FORMULA(reference_white_tones_pullback) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = maximum(r, g);
    Run t2 = maximum(splat(1.0f), b);
    Run t3 = maximum(t1, t2);
    Run t4 = subtract(minimum(splat(k[0]), t3), splat(1.0f));
    Run t5 = square_root(mad(t4, splat(k[1]), splat(k[2])));
    Run t6 = add(splat(k[3]), t5);
    Run t7 = divide(t4, t6);
    Run t8 = mad(t7, splat(k[4]), splat(k[5]));
    Run t9 = divide(mad(t8, t7, splat(k[6])), t3);
    Run t10 = quotient(mad(pull0, r, mad(pull2, b, multiply(pull1, g))), t3, 1e-12f);
    Run t11 = mad(t10, t8, multiply(multiply(t10, t7), splat(k[4])));
    Run t12 = quotient(t11, t6, 1e-12f);
    Run t13 = quotient(negate(multiply(t12, t7)), add(t5, t5), 1e-12f);
    Run t14 = where(less_equal(t3, splat(k[0])), mad(t13, splat(k[1]), t12), splat(0.0f));
    Run t15 = add(negate(multiply(t10, t9)), t14);
    Mask t16 = less_equal(t2, t1);
    Run t17 = where(t16, t15, splat(0.0f));
    Run t18 = where(less_equal(splat(1.0f), b), where(t16, splat(0.0f), t15), splat(0.0f));
    Mask t19 = less_equal(g, r);
    p[0] = mad(pull0, t9, where(t19, t17, splat(0.0f)));
    p[1] = mad(pull1, t9, where(t19, splat(0.0f), t17));
    p[2] = mad(pull2, t9, t18);
}
TAPE_LOOP(reference_white_tones_pullback, 6, 3)

/* From bt2408_tones, in mact_cli/color/tone_mapping.py. */
FORMULA(bt2408_tones) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run t1 = maximum(maximum(r, g), maximum(splat(k[216]), b));
    Run t2 = subtract(splat(k[218]), logarithm_two(minimum(splat(k[217]), t1)));
    Run t3 = plain_fit(k + 0, 9, 1, t2);
    if (any(less_equal(splat(12.0f), t2))) {
        Run t4 = rare_power_of_two(negate(t2));
        Run t5 = magnitude(t4);
        Run t6 = multiply(splat(0.15930176f), rare_logarithm_two(t5));
        Run t7 = where(less(t5, splat(1.1754944e-38f)), splat(0.0f), rare_power_of_two(t6));
        Run t8 = multiply(t7, splat(1.0f));
        Run t9 = divide(mad(t8, splat(-0.1640625f), splat(0.1640625f)), mad(t8, splat(18.6875f), splat(1.0f)));
        Run t10 = rare_power_of_two(plain_fit(k + 54, 7, 1, t9));
        Run t11 = where(less(t4, splat(0.0f)), subtract(splat(1.4619118e-06f), t10), t10);
        t3 = where(less_equal(splat(12.0f), t2), t11, t3);
    }
    Run t12 = multiply(subtract(splat(k[219]), t3), splat(k[220]));
    Run t13 = mad(multiply(splat(k[221]), t12), multiply(t12, t12), splat(k[222]));
    Run t14 = plain_fit(k + 108, 5, 4, t13);
    if (any(less_equal(splat(0.8f), t13))) {
        Run t15 = subtract(splat(1.0f), t13);
        Run t16 = maximum(splat(3.6547797e-07f), multiply(magnitude(t15), splat(1.0f)));
        Run t17 = negate(rare_logarithm_two(minimum(splat(1.9f), t16)));
        Run t18 = plain_fit(k + 162, 6, 1, t17);
        if (any(less(t17, splat(-0.25f)))) {
            Run t19 = rare_power_of_two(multiply(negate(t17), splat(0.012683313f)));
            t18 = where(less(t17, splat(-0.25f)), subtract(splat(1.0f), t19), t18);
        }
        Run t20 = divide(subtract(splat(0.1640625f), t18), mad(t18, splat(18.6875f), splat(0.1640625f)));
        Run t21 = maximum(splat(0.0f), t20);
        Run t22 = multiply(splat(6.277395f), rare_logarithm_two(t21));
        Run t23 = where(less(t21, splat(1.1754944e-38f)), splat(0.0f), rare_power_of_two(t22));
        Run t24 = multiply(t23, splat(1.0f));
        Run t25 = where(less(t15, splat(0.0f)), subtract(splat(0.0f), t24), t24);
        t14 = where(less_equal(splat(0.8f), t13), negate(rare_logarithm_two(t25)), t14);
    }
    Run t26 = divide(power_of_two(subtract(splat(k[218]), t14)), t1);
    p[0] = multiply(r, t26);
    p[1] = multiply(g, t26);
    p[2] = multiply(b, t26);
}
TAPE_LOOP(bt2408_tones, 3, 3)

/* From bt2408_tones, in mact_cli/color/tone_mapping.py. */
FORMULA(bt2408_tones_pullback) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = maximum(r, g);
    Run t2 = maximum(splat(k[216]), b);
    Run t3 = maximum(t1, t2);
    Run t4 = minimum(splat(k[217]), t3);
    Run t5 = subtract(splat(k[218]), logarithm_two(t4));
    Run t6 = power_of_two(negate(t5));
    Run t7 = magnitude(t6);
    Run t8 = power_of_two(multiply(splat(0.15930176f), logarithm_two(t7)));
    Run t9 = where(less(t7, splat(1.1754944e-38f)), splat(0.0f), t8);
    Run t10 = multiply(t9, splat(1.0f));
    Run t11 = mad(t10, splat(18.6875f), splat(1.0f));
    Run t12 = divide(mad(t10, splat(-0.1640625f), splat(0.1640625f)), t11);
    Run t13 = plain_fit(k + 54, 9, 1, t5);
    if (any(less_equal(splat(12.0f), t5))) {
        Run t14 = rare_power_of_two(negate(t5));
        Run t15 = magnitude(t14);
        Run t16 = multiply(splat(0.15930176f), rare_logarithm_two(t15));
        Run t17 = where(less(t15, splat(1.1754944e-38f)), splat(0.0f), rare_power_of_two(t16));
        Run t18 = multiply(t17, splat(1.0f));
        Run t19 = divide(mad(t18, splat(-0.1640625f), splat(0.1640625f)), mad(t18, splat(18.6875f), splat(1.0f)));
        Run t20 = rare_power_of_two(plain_fit(k + 0, 7, 1, t19));
        Run t21 = where(less(t14, splat(0.0f)), subtract(splat(1.4619118e-06f), t20), t20);
        t13 = where(less_equal(splat(12.0f), t5), t21, t13);
    }
    Run t22 = multiply(subtract(splat(k[219]), t13), splat(k[220]));
    Run t23 = multiply(splat(k[221]), t22);
    Run t24 = multiply(t22, t22);
    Run t25 = mad(t23, t24, splat(k[222]));
    Run t26 = subtract(splat(1.0f), t25);
    Run t27 = multiply(magnitude(t26), splat(1.0f));
    Run t28 = maximum(splat(3.6547797e-07f), t27);
    Run t29 = minimum(splat(1.9f), t28);
    Run t30 = negate(logarithm_two(t29));
    Run t31 = power_of_two(multiply(negate(t30), splat(0.012683313f)));
    Run t32 = plain_fit(k + 108, 6, 1, t30);
    if (any(less(t30, splat(-0.25f)))) {
        Run t33 = rare_power_of_two(multiply(negate(t30), splat(0.012683313f)));
        t32 = where(less(t30, splat(-0.25f)), subtract(splat(1.0f), t33), t32);
    }
    Run t34 = mad(t32, splat(18.6875f), splat(0.1640625f));
    Run t35 = divide(subtract(splat(0.1640625f), t32), t34);
    Run t36 = maximum(splat(0.0f), t35);
    Run t37 = power_of_two(multiply(splat(6.277395f), logarithm_two(t36)));
    Run t38 = where(less(t36, splat(1.1754944e-38f)), splat(0.0f), t37);
    Run t39 = multiply(t38, splat(1.0f));
    Run t40 = where(less(t26, splat(0.0f)), subtract(splat(0.0f), t39), t39);
    Run t41 = plain_fit(k + 162, 5, 4, t25);
    if (any(less_equal(splat(0.8f), t25))) {
        Run t42 = subtract(splat(1.0f), t25);
        Run t43 = maximum(splat(3.6547797e-07f), multiply(magnitude(t42), splat(1.0f)));
        Run t44 = negate(rare_logarithm_two(minimum(splat(1.9f), t43)));
        Run t45 = plain_fit(k + 108, 6, 1, t44);
        if (any(less(t44, splat(-0.25f)))) {
            Run t46 = rare_power_of_two(multiply(negate(t44), splat(0.012683313f)));
            t45 = where(less(t44, splat(-0.25f)), subtract(splat(1.0f), t46), t45);
        }
        Run t47 = divide(subtract(splat(0.1640625f), t45), mad(t45, splat(18.6875f), splat(0.1640625f)));
        Run t48 = maximum(splat(0.0f), t47);
        Run t49 = multiply(splat(6.277395f), rare_logarithm_two(t48));
        Run t50 = where(less(t48, splat(1.1754944e-38f)), splat(0.0f), rare_power_of_two(t49));
        Run t51 = multiply(t50, splat(1.0f));
        Run t52 = where(less(t42, splat(0.0f)), subtract(splat(0.0f), t51), t51);
        t41 = where(less_equal(splat(0.8f), t25), negate(rare_logarithm_two(t52)), t41);
    }
    Run t53 = power_of_two(subtract(splat(k[218]), t41));
    Run t54 = divide(t53, t3);
    Run t55 = quotient(mad(pull0, r, mad(pull2, b, multiply(pull1, g))), t3, 1e-12f);
    Run t56 = negate(multiply(t55, multiply(t53, splat(0.6931472f))));
    Run t57 = quotient(negate(t56), multiply(t40, splat(0.6931472f)), 1e-12f);
    Run t58 = power_of_two(multiply(splat(5.277395f), logarithm_two(t36)));
    Run t59 = where(less(t36, splat(1.1754944e-38f)), splat(0.0f), t58);
    Run t60 = where(less_equal(t36, splat(1e-12f)), splat(0.0f), multiply(splat(6.277395f), t59));
    Run t61 = multiply(where(less(t26, splat(0.0f)), negate(t57), t57), splat(1.0f));
    Run t62 = where(less_equal(splat(0.0f), t35), multiply(t61, t60), splat(0.0f));
    Run t63 = quotient(t62, t34, 1e-12f);
    Run t64 = mad(negate(multiply(t63, t35)), splat(18.6875f), negate(t63));
    Run t65 = multiply(negate(t64), multiply(t31, splat(0.6931472f)));
    Run t66 = negate(multiply(t65, splat(0.012683313f)));
    if (any(less(t30, splat(-0.25f)))) {
        Run t67 = rare_power_of_two(multiply(negate(t30), splat(0.012683313f)));
        Run t68 = multiply(negate(t64), multiply(t67, splat(0.6931472f)));
        t66 = where(less(t30, splat(-0.25f)), negate(multiply(t68, splat(0.012683313f))), t66);
    }
    Run t69 = quotient(negate(t66), multiply(t29, splat(0.6931472f)), 1e-12f);
    Run t70 = where(less_equal(t28, splat(1.9f)), t69, splat(0.0f));
    Run t71 = where(less_equal(splat(3.6547797e-07f), t27), t70, splat(0.0f));
    Run t72 = negate(with_sign_of(multiply(t71, splat(1.0f)), t26));
    Run t73 = multiply(t72, t23);
    Run t74 = mad(multiply(t72, t24), splat(k[221]), mad(t73, t22, multiply(t73, t22)));
    Run t75 = negate(multiply(t74, splat(k[220])));
    Run t76 = multiply(power_of_two(plain_fit(k + 0, 7, 1, t12)), splat(0.6931472f));
    Run t77 = multiply(where(less(t6, splat(0.0f)), negate(t75), t75), t76);
    Run t78 = multiply(subtract(splat(1.0f), t12), splat(0.6931472f));
    Run t79 = quotient(multiply(t77, splat(78.84375f)), t78, 1e-12f);
    Run t80 = quotient(negate(t79), t11, 1e-12f);
    Run t81 = mad(negate(multiply(t80, t12)), splat(18.6875f), multiply(negate(t80), splat(0.1640625f)));
    Run t82 = power_of_two(multiply(splat(-0.84069824f), logarithm_two(t7)));
    Run t83 = where(less(t7, splat(1.1754944e-38f)), splat(0.0f), t82);
    Run t84 = where(less_equal(t7, splat(1e-12f)), splat(0.0f), multiply(splat(0.15930176f), t83));
    Run t85 = with_sign_of(multiply(multiply(t81, splat(1.0f)), t84), t6);
    Run t86 = negate(multiply(t85, multiply(t6, splat(0.6931472f))));
    Run t87 = quotient(negate(t86), multiply(t4, splat(0.6931472f)), 1e-12f);
    Run t88 = where(less_equal(t3, splat(k[217])), t87, splat(0.0f));
    Run t89 = add(negate(multiply(t55, t54)), t88);
    Mask t90 = less_equal(t2, t1);
    Run t91 = where(t90, t89, splat(0.0f));
    Run t92 = where(less_equal(splat(k[216]), b), where(t90, splat(0.0f), t89), splat(0.0f));
    Mask t93 = less_equal(g, r);
    p[0] = mad(pull0, t54, where(t93, t91, splat(0.0f)));
    p[1] = mad(pull1, t54, where(t93, splat(0.0f), t91));
    p[2] = mad(pull2, t54, t92);
}
TAPE_LOOP(bt2408_tones_pullback, 6, 3)

/* From lab_from_xyz, in mact_cli/color/spaces/lab.py. */
FORMULA(lab_from_xyz) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    Run t1 = where(below_knee(x, splat(0.008856452f)), multiply(x, splat(7.787037f)), product_plus(cube_root(x), splat(-0.13793103f)));
    Run t2 = where(below_knee(y, splat(0.008856452f)), multiply(y, splat(7.787037f)), product_plus(cube_root(y), splat(-0.13793103f)));
    Run t3 = where(below_knee(z, splat(0.008856452f)), multiply(z, splat(7.787037f)), product_plus(cube_root(z), splat(-0.13793103f)));
    p[0] = multiply(splat(116.0f), t2);
    p[1] = multiply(splat(500.0f), subtract(t1, t2));
    p[2] = multiply(splat(200.0f), subtract(t2, t3));
}
TAPE_LOOP(lab_from_xyz, 3, 3)

/* From lab_from_xyz, in mact_cli/color/spaces/lab.py. */
FORMULA(lab_from_xyz_pullback) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = product(cube_root(x));
    Run t2 = product(cube_root(y));
    Run t3 = product(cube_root(z));
    Run t4 = multiply(pull2, splat(200.0f));
    Run t5 = negate(t4);
    Run t6 = multiply(pull1, splat(500.0f));
    Run t7 = quotient(t5, multiply(splat(3.0f), multiply(t3, t3)), 1e-12f);
    Run t8 = mad(pull0, splat(116.0f), subtract(t4, t6));
    Run t9 = quotient(t8, multiply(splat(3.0f), multiply(t2, t2)), 1e-12f);
    Run t10 = quotient(t6, multiply(splat(3.0f), multiply(t1, t1)), 1e-12f);
    Run t11 = where(below_knee(x, splat(0.008856452f)), multiply(t6, splat(7.787037f)), t10);
    Run t12 = where(below_knee(y, splat(0.008856452f)), multiply(t8, splat(7.787037f)), t9);
    Run t13 = where(below_knee(z, splat(0.008856452f)), multiply(t5, splat(7.787037f)), t7);
    p[0] = t11;
    p[1] = t12;
    p[2] = t13;
}
TAPE_LOOP(lab_from_xyz_pullback, 6, 3)

/* From xyz_from_lab, in mact_cli/color/spaces/lab.py. */
FORMULA(xyz_from_lab) {
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
    Run t1 = multiply(light, splat(0.00862069f));
    Run t2 = mad(a, splat(0.002f), t1);
    Run t3 = mad(b, splat(-0.005f), t1);
    Run t4 = add(t2, splat(0.13793103f));
    Run t5 = where(below_knee(t2, splat(0.068965524f)), multiply(t2, splat(0.12841855f)), multiply(multiply(t4, t4), t4));
    Run t6 = add(t1, splat(0.13793103f));
    Run t7 = where(below_knee(t1, splat(0.068965524f)), multiply(t1, splat(0.12841855f)), multiply(multiply(t6, t6), t6));
    Run t8 = add(t3, splat(0.13793103f));
    Run t9 = where(below_knee(t3, splat(0.068965524f)), multiply(t3, splat(0.12841855f)), multiply(multiply(t8, t8), t8));
    p[0] = t5;
    p[1] = t7;
    p[2] = t9;
}
TAPE_LOOP(xyz_from_lab, 3, 3)

/* From xyz_from_lab, in mact_cli/color/spaces/lab.py. */
FORMULA(xyz_from_lab_pullback) {
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = multiply(light, splat(0.00862069f));
    Run t2 = mad(a, splat(0.002f), t1);
    Run t3 = mad(b, splat(-0.005f), t1);
    Run t4 = add(t2, splat(0.13793103f));
    Run t5 = add(t1, splat(0.13793103f));
    Run t6 = add(t3, splat(0.13793103f));
    Run t7 = multiply(pull2, t6);
    Run t8 = mad(t7, t6, mad(pull2, multiply(t6, t6), multiply(t7, t6)));
    Run t9 = multiply(pull1, t5);
    Run t10 = mad(t9, t5, mad(pull1, multiply(t5, t5), multiply(t9, t5)));
    Run t11 = multiply(pull0, t4);
    Run t12 = mad(t11, t4, mad(pull0, multiply(t4, t4), multiply(t11, t4)));
    Run t13 = where(below_knee(t3, splat(0.068965524f)), multiply(pull2, splat(0.12841855f)), t8);
    Run t14 = where(below_knee(t2, splat(0.068965524f)), multiply(pull0, splat(0.12841855f)), t12);
    Run t15 = where(below_knee(t1, splat(0.068965524f)), multiply(pull1, splat(0.12841855f)), t10);
    Run t16 = multiply(add(add(t13, t14), t15), splat(0.00862069f));
    p[0] = t16;
    p[1] = multiply(t14, splat(0.002f));
    p[2] = multiply(negate(t13), splat(0.005f));
}
TAPE_LOOP(xyz_from_lab_pullback, 6, 3)

/* From hsi_from_rgb, in mact_cli/color/spaces/hsi.py. */
FORMULA(hsi_from_rgb) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run t1 = minimum(minimum(r, g), b);
    Run t2 = add(add(r, g), b);
    Run t3 = add(subtract(g, t1), subtract(b, t1));
    Run t4 = add(t3, subtract(r, t1));
    Mask t5 = less(b, minimum(r, g));
    Mask t6 = less(r, g);
    Run t7 = where(t5, subtract(g, r), where(t6, subtract(b, g), subtract(r, b)));
    Run t8 = where(t5, splat(1.0471976f), where(t6, splat(3.1415927f), splat(5.2359877f)));
    Run t9 = maximum(splat(0.0f), add(t8, odd_fit(k + 0, 9, 1, divide(t7, t4))));
    Run t10 = where(equal(t3, splat(0.0f)), splat(0.0f), minimum(splat(6.283185f), t9));
    Run t11 = where(equal(t2, splat(0.0f)), splat(0.0f), divide(t4, t2));
    p[0] = t10;
    p[1] = t11;
    p[2] = multiply(t2, splat(k[54]));
}
TAPE_LOOP(hsi_from_rgb, 3, 3)

/* From hsi_from_rgb, in mact_cli/color/spaces/hsi.py. */
FORMULA(hsi_from_rgb_pullback) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = minimum(r, g);
    Run t2 = minimum(t1, b);
    Run t3 = add(add(r, g), b);
    Run t4 = add(subtract(g, t2), subtract(b, t2));
    Run t5 = add(t4, subtract(r, t2));
    Mask t6 = less(b, minimum(r, g));
    Mask t7 = less(r, g);
    Run t8 = where(t6, subtract(g, r), where(t7, subtract(b, g), subtract(r, b)));
    Run t9 = divide(t8, t5);
    Run t10 = where(t6, splat(1.0471976f), where(t7, splat(3.1415927f), splat(5.2359877f)));
    Run t11 = multiply(splat(1.7320508f), t9);
    Run t12 = add(t10, odd_fit(k + 0, 9, 1, t9));
    Mask t13 = equal(t4, splat(0.0f));
    Mask t14 = equal(t3, splat(0.0f));
    Mask t15 = less_equal(maximum(splat(0.0f), t12), splat(6.283185f));
    Run t16 = where(less_equal(splat(0.0f), t12), where(t15, pull0, splat(0.0f)), splat(0.0f));
    Run t17 = quotient(pull1, t3, 1e-12f);
    Run t18 = multiply(divide(t16, mad(t11, t11, splat(1.0f))), splat(1.7320508f));
    Run t19 = quotient(t18, t5, 1e-12f);
    Run t20 = where(t13, splat(0.0f), negate(multiply(t19, t9)));
    Run t21 = add(where(t14, splat(0.0f), t17), t20);
    Mask t22 = equal(t21, splat(0.0f));
    Run t23 = where(t14, splat(0.0f), negate(multiply(t17, divide(t5, t3))));
    Run t24 = mad(pull2, splat(k[54]), t23);
    Run t25 = subtract(subtract(negate(t21), t21), t21);
    Mask t26 = less_equal(t1, b);
    Run t27 = where(t26, t25, splat(0.0f));
    Mask t28 = less_equal(r, g);
    Run t29 = where(t6, negate(t19), where(t7, splat(0.0f), t19));
    Run t30 = where(t22, splat(0.0f), add(t21, where(t28, t27, splat(0.0f))));
    Run t31 = where(t6, t19, where(t7, negate(t19), splat(0.0f)));
    Run t32 = where(t22, splat(0.0f), add(t21, where(t28, splat(0.0f), t27)));
    Run t33 = where(t6, splat(0.0f), where(t7, t19, negate(t19)));
    Run t34 = where(t22, splat(0.0f), add(t21, where(t26, splat(0.0f), t25)));
    p[0] = add(add(t24, where(t13, splat(0.0f), t29)), t30);
    p[1] = add(add(t24, where(t13, splat(0.0f), t31)), t32);
    p[2] = add(add(t24, where(t13, splat(0.0f), t33)), t34);
}
TAPE_LOOP(hsi_from_rgb_pullback, 6, 3)

/* From rgb_from_hsi, in mact_cli/color/spaces/hsi.py. */
FORMULA(rgb_from_hsi) {
    Run hue = p[0];
    Run saturation = p[1];
    Run intensity = p[2];
    Run t1 = cosine(hue);
    Run t2 = multiply(splat(0.8660254f), sine(hue));
    Run t3 = multiply(t1, splat(-0.5f));
    Run t4 = add(t3, t2);
    Run t5 = subtract(t3, t2);
    Run t6 = divide(multiply(intensity, saturation), minimum(t1, minimum(t4, t5)));
    p[0] = mad(t6, negate(t1), intensity);
    p[1] = mad(t6, negate(t4), intensity);
    p[2] = mad(t6, negate(t5), intensity);
}
TAPE_LOOP(rgb_from_hsi, 3, 3)

/* From rgb_from_hsi, in mact_cli/color/spaces/hsi.py. */
FORMULA(rgb_from_hsi_pullback) {
    Run hue = p[0];
    Run saturation = p[1];
    Run intensity = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = cosine(hue);
    Run t2 = multiply(splat(0.8660254f), sine(hue));
    Run t3 = multiply(t1, splat(-0.5f));
    Run t4 = add(t3, t2);
    Run t5 = subtract(t3, t2);
    Run t6 = minimum(t4, t5);
    Run t7 = minimum(t1, t6);
    Run t8 = divide(multiply(intensity, saturation), t7);
    Run t9 = negate(pull2);
    Run t10 = negate(pull1);
    Run t11 = negate(pull0);
    Run t12 = quotient(mad(t11, t1, mad(t9, t5, multiply(t10, t4))), t7, 1e-12f);
    Run t13 = negate(multiply(t12, t8));
    Mask t14 = less_equal(t1, t6);
    Run t15 = where(t14, splat(0.0f), t13);
    Mask t16 = less_equal(t4, t5);
    Run t17 = mad(t9, t8, where(t16, splat(0.0f), t15));
    Run t18 = mad(t10, t8, where(t16, t15, splat(0.0f)));
    Run t19 = mad(add(t17, t18), splat(-0.5f), mad(t11, t8, where(t14, t13, splat(0.0f))));
    Run t20 = multiply(add(negate(t17), t18), splat(0.8660254f));
    Run t21 = mad(t20, cosine(hue), negate(multiply(t19, sine(hue))));
    Run t22 = mad(t12, saturation, add(add(pull2, pull1), pull0));
    p[0] = t21;
    p[1] = multiply(t12, intensity);
    p[2] = t22;
}
TAPE_LOOP(rgb_from_hsi_pullback, 6, 3)

/* From sct_from_rgb, in mact_cli/color/spaces/sct.py. */
FORMULA(sct_from_rgb) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run t1 = mad(r, r, multiply(g, g));
    Run t2 = square_root(t1);
    Run t3 = maximum(r, g);
    Run t4 = where(equal(t3, splat(0.0f)), splat(0.0f), divide(minimum(g, r), t3));
    Run t5 = odd_fit(k + 0, 8, 1, t4);
    Run t6 = where(less(r, g), subtract(splat(1.5707963f), t5), t5);
    Run t7 = maximum(b, t2);
    Run t8 = where(equal(t7, splat(0.0f)), splat(0.0f), divide(minimum(t2, b), t7));
    Run t9 = odd_fit(k + 0, 8, 1, t8);
    Run t10 = where(less(b, t2), subtract(splat(1.5707963f), t9), t9);
    Run t11 = multiply(square_root(mad(b, b, t1)), splat(k[54]));
    p[0] = t11;
    p[1] = t10;
    p[2] = t6;
}
TAPE_LOOP(sct_from_rgb, 3, 3)

/* From sct_from_rgb, in mact_cli/color/spaces/sct.py. */
FORMULA(sct_from_rgb_pullback) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = mad(r, r, multiply(g, g));
    Run t2 = square_root(t1);
    Run t3 = square_root(mad(b, b, t1));
    Run t4 = quotient(splat(1.0f), mad(b, b, multiply(t2, t2)), 9.999999e-25f);
    Run t5 = quotient(splat(1.0f), mad(r, r, multiply(g, g)), 9.999999e-25f);
    Run t6 = quotient(multiply(pull0, splat(k[0])), add(t3, t3), 1e-12f);
    Run t7 = quotient(multiply(pull1, multiply(b, t4)), add(t2, t2), 1e-12f);
    Run t8 = add(t6, t7);
    Run t9 = mad(t6, b, negate(multiply(pull1, multiply(t2, t4))));
    Run t10 = mad(t8, g, mad(pull2, multiply(r, t5), multiply(t8, g)));
    Run t11 = mad(t8, r, negate(multiply(pull2, multiply(g, t5))));
    p[0] = mad(t8, r, t11);
    p[1] = t10;
    p[2] = mad(t6, b, t9);
}
TAPE_LOOP(sct_from_rgb_pullback, 6, 3)

/* From rgb_from_sct, in mact_cli/color/spaces/sct.py. */
FORMULA(rgb_from_sct) {
    Run radius = p[0];
    Run polar = p[1];
    Run azimuth = p[2];
    Run t1 = multiply(radius, sine(polar));
    p[0] = multiply(t1, cosine(azimuth));
    p[1] = multiply(t1, sine(azimuth));
    p[2] = multiply(radius, cosine(polar));
}
TAPE_LOOP(rgb_from_sct, 3, 3)

/* From rgb_from_sct, in mact_cli/color/spaces/sct.py. */
FORMULA(rgb_from_sct_pullback) {
    Run radius = p[0];
    Run polar = p[1];
    Run azimuth = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = sine(polar);
    Run t2 = multiply(radius, t1);
    Run t3 = negate(multiply(multiply(pull2, radius), sine(polar)));
    Run t4 = mad(pull1, sine(azimuth), multiply(pull0, cosine(azimuth)));
    Run t5 = mad(multiply(pull1, t2), cosine(azimuth), negate(multiply(multiply(pull0, t2), sine(azimuth))));
    p[0] = mad(pull2, cosine(polar), multiply(t4, t1));
    p[1] = mad(multiply(t4, radius), cosine(polar), t3);
    p[2] = t5;
}
TAPE_LOOP(rgb_from_sct_pullback, 6, 3)

/* From lch_from_lab, in mact_cli/color/spaces/lch.py. */
FORMULA(lch_from_lab) {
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
TAPE_LOOP(lch_from_lab, 3, 3)

/* From lch_from_lab, in mact_cli/color/spaces/lch.py. */
FORMULA(lch_from_lab_pullback) {
    Run a = p[1];
    Run b = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = square_root(mad(a, a, multiply(b, b)));
    Run t2 = magnitude(a);
    Run t3 = magnitude(b);
    Run t4 = maximum(t2, t3);
    Run t5 = where(equal(t4, splat(0.0f)), splat(0.0f), divide(minimum(t3, t2), t4));
    Run t6 = odd_fit(k + 0, 8, 1, t5);
    Run t7 = where(less(t2, t3), subtract(splat(1.5707963f), t6), t6);
    Run t8 = where(less(a, splat(0.0f)), subtract(splat(3.1415927f), t7), t7);
    Run t9 = multiply(with_sign_of(t8, b), splat(57.29578f));
    Mask t10 = less(t9, splat(0.0f));
    Mask t11 = less_equal(splat(360.0f), add_where(t10, t9, splat(360.0f)));
    Run t12 = where(t11, pull2, pull2);
    Run t13 = multiply(where(t10, t12, t12), splat(57.29578f));
    Run t14 = quotient(splat(1.0f), mad(a, a, multiply(b, b)), 9.999999e-25f);
    Run t15 = quotient(pull1, add(t1, t1), 1e-12f);
    Run t16 = mad(t15, a, negate(multiply(t13, multiply(b, t14))));
    Run t17 = mad(t15, b, mad(t13, multiply(a, t14), multiply(t15, b)));
    p[0] = pull0;
    p[1] = mad(t15, a, t16);
    p[2] = t17;
}
TAPE_LOOP(lch_from_lab_pullback, 6, 3)

/* From lab_from_lch, in mact_cli/color/spaces/lch.py. */
FORMULA(lab_from_lch) {
    Run light = p[0];
    Run chroma = p[1];
    Run hue = p[2];
    Run t1 = multiply(hue, splat(0.017453292f));
    p[0] = light;
    p[1] = multiply(chroma, cosine(t1));
    p[2] = multiply(chroma, sine(t1));
}
TAPE_LOOP(lab_from_lch, 3, 3)

/* From lab_from_lch, in mact_cli/color/spaces/lch.py. */
FORMULA(lab_from_lch_pullback) {
    Run chroma = p[1];
    Run hue = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = multiply(hue, splat(0.017453292f));
    Run t2 = mad(multiply(pull2, chroma), cosine(t1), negate(multiply(multiply(pull1, chroma), sine(t1))));
    Run t3 = mad(pull2, sine(t1), multiply(pull1, cosine(t1)));
    p[0] = pull0;
    p[1] = t3;
    p[2] = multiply(t2, splat(0.017453292f));
}
TAPE_LOOP(lab_from_lch_pullback, 6, 3)

/* From chromaticity_from_light, in mact_cli/color/spaces/luv.py. */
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
TAPE_LOOP(chromaticity_from_light, 3, 3)

/* From chromaticity_from_light, in mact_cli/color/spaces/luv.py. */
FORMULA(chromaticity_from_light_pullback) {
    Run x = p[0];
    Run y = p[1];
    Run total = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = quotient(pull2, total, 1e-12f);
    Run t2 = negate(multiply(t1, quotient(y, total, 9.999999e-25f)));
    Run t3 = quotient(pull1, total, 1e-12f);
    Run t4 = mad(t3, negate(quotient(x, total, 9.999999e-25f)), t2);
    p[0] = t3;
    p[1] = add(pull0, t1);
    p[2] = t4;
}
TAPE_LOOP(chromaticity_from_light_pullback, 6, 3)

/* From light_from_chromaticity, in mact_cli/color/spaces/luv.py. */
FORMULA(light_from_chromaticity) {
    Run y = p[0];
    Run du = p[1];
    Run dv = p[2];
    Run t1 = quotient(y, add(dv, splat(1.0f)), 1e-09f);
    p[0] = mad(t1, du, t1);
    p[1] = y;
    p[2] = t1;
}
TAPE_LOOP(light_from_chromaticity, 3, 3)

/* From light_from_chromaticity, in mact_cli/color/spaces/luv.py. */
FORMULA(light_from_chromaticity_pullback) {
    Run y = p[0];
    Run du = p[1];
    Run dv = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = add(dv, splat(1.0f));
    Run t2 = quotient(y, t1, 1e-09f);
    Run t3 = quotient(mad(pull0, du, add(pull2, pull0)), t1, 1e-09f);
    p[0] = add(pull1, t3);
    p[1] = multiply(pull0, t2);
    p[2] = negate(multiply(t3, t2));
}
TAPE_LOOP(light_from_chromaticity_pullback, 6, 3)

/* From luv_from_chromaticity, in mact_cli/color/spaces/luv.py. */
FORMULA(luv_from_chromaticity) {
    Run y = p[0];
    Run du = p[1];
    Run dv = p[2];
    Run t1 = where(below_knee(y, splat(0.008856452f)), multiply(y, splat(7.787037f)), product_plus(cube_root(y), splat(-0.13793103f)));
    Run t2 = multiply(splat(116.0f), t1);
    p[0] = t2;
    p[1] = mad(t2, multiply(du, splat(k[0])), splat(0.0f));
    p[2] = mad(t2, multiply(dv, splat(k[1])), splat(0.0f));
}
TAPE_LOOP(luv_from_chromaticity, 3, 3)

/* From luv_from_chromaticity, in mact_cli/color/spaces/luv.py. */
FORMULA(luv_from_chromaticity_pullback) {
    Run y = p[0];
    Run du = p[1];
    Run dv = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = product(cube_root(y));
    Run t2 = where(below_knee(y, splat(0.008856452f)), multiply(y, splat(7.787037f)), subtract(t1, splat(0.13793103f)));
    Run t3 = multiply(splat(116.0f), t2);
    Run t4 = mad(pull1, multiply(du, splat(k[1])), mad(pull2, multiply(dv, splat(k[0])), pull0));
    Run t5 = multiply(t4, splat(116.0f));
    Run t6 = quotient(t5, multiply(splat(3.0f), multiply(t1, t1)), 1e-12f);
    Run t7 = where(below_knee(y, splat(0.008856452f)), multiply(t5, splat(7.787037f)), t6);
    p[0] = t7;
    p[1] = multiply(multiply(pull1, t3), splat(k[1]));
    p[2] = multiply(multiply(pull2, t3), splat(k[0]));
}
TAPE_LOOP(luv_from_chromaticity_pullback, 6, 3)

/* From chromaticity_from_luv, in mact_cli/color/spaces/luv.py. */
FORMULA(chromaticity_from_luv) {
    Run light = p[0];
    Run u = p[1];
    Run v = p[2];
    Run t1 = quotient(splat(1.0f), light, 1e-20f);
    Run t2 = multiply(light, splat(0.00862069f));
    Run t3 = add(t2, splat(0.13793103f));
    Run t4 = where(below_knee(t2, splat(0.068965524f)), multiply(t2, splat(0.12841855f)), multiply(multiply(t3, t3), t3));
    p[0] = t4;
    p[1] = multiply(multiply(u, splat(k[0])), t1);
    p[2] = multiply(multiply(v, splat(k[1])), t1);
}
TAPE_LOOP(chromaticity_from_luv, 3, 3)

/* From chromaticity_from_luv, in mact_cli/color/spaces/luv.py. */
FORMULA(chromaticity_from_luv_pullback) {
    Run light = p[0];
    Run u = p[1];
    Run v = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = quotient(splat(1.0f), light, 1e-20f);
    Run t2 = multiply(light, splat(0.00862069f));
    Run t3 = add(t2, splat(0.13793103f));
    Run t4 = multiply(pull0, t3);
    Run t5 = mad(t4, t3, mad(pull0, multiply(t3, t3), multiply(t4, t3)));
    Run t6 = where(below_knee(t2, splat(0.068965524f)), multiply(pull0, splat(0.12841855f)), t5);
    Run t7 = mad(pull2, multiply(v, splat(k[0])), multiply(pull1, multiply(u, splat(k[1]))));
    Run t8 = mad(t6, splat(0.00862069f), negate(multiply(quotient(t7, light, 1e-12f), t1)));
    p[0] = t8;
    p[1] = multiply(multiply(pull1, t1), splat(k[1]));
    p[2] = multiply(multiply(pull2, t1), splat(k[0]));
}
TAPE_LOOP(chromaticity_from_luv_pullback, 6, 3)

/* From oklab_from_lms, in mact_cli/color/spaces/oklab.py. */
FORMULA(oklab_from_lms) {
    Run long2 = p[0];
    Run middle = p[1];
    Run short2 = p[2];
    Run t1 = with_sign_of(product(cube_root(magnitude(middle))), middle);
    Run t2 = with_sign_of(product(cube_root(magnitude(long2))), long2);
    Run t3 = subtract(t2, t1);
    Run t4 = with_sign_of(product(cube_root(magnitude(short2))), short2);
    Run t5 = subtract(t4, t1);
    Run t6 = mad(t3, splat(0.21045427f), mad(t5, splat(-0.004072043f), t1));
    Run t7 = mad(t3, splat(1.9779985f), multiply(splat(0.4505937f), t5));
    Run t8 = mad(t3, splat(0.025904043f), multiply(splat(-0.80867577f), t5));
    p[0] = t6;
    p[1] = t7;
    p[2] = t8;
}
TAPE_LOOP(oklab_from_lms, 3, 3)

/* From oklab_from_lms, in mact_cli/color/spaces/oklab.py. */
FORMULA(oklab_from_lms_pullback) {
    Run long2 = p[0];
    Run middle = p[1];
    Run short2 = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = with_sign_of(product(cube_root(magnitude(middle))), middle);
    Run t2 = with_sign_of(product(cube_root(magnitude(long2))), long2);
    Run t3 = with_sign_of(product(cube_root(magnitude(short2))), short2);
    Run t4 = mad(pull2, splat(-0.80867577f), multiply(pull1, splat(0.4505937f)));
    Run t5 = mad(pull0, splat(-0.004072043f), t4);
    Run t6 = quotient(t5, multiply(splat(3.0f), multiply(t3, t3)), 1e-12f);
    Run t7 = mad(pull2, splat(0.025904043f), multiply(pull1, splat(1.9779985f)));
    Run t8 = mad(pull0, splat(0.21045427f), t7);
    Run t9 = quotient(t8, multiply(splat(3.0f), multiply(t2, t2)), 1e-12f);
    Run t10 = quotient(subtract(subtract(pull0, t5), t8), multiply(splat(3.0f), multiply(t1, t1)), 1e-12f);
    p[0] = t9;
    p[1] = t10;
    p[2] = t6;
}
TAPE_LOOP(oklab_from_lms_pullback, 6, 3)

/* From lms_from_oklab, in mact_cli/color/spaces/oklab.py. */
FORMULA(lms_from_oklab) {
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
    Run t1 = mad(a, splat(0.39633778f), mad(b, splat(0.21580376f), light));
    Run t2 = mad(a, splat(-0.105561346f), mad(b, splat(-0.06385417f), light));
    Run t3 = mad(a, splat(-0.08948418f), mad(b, splat(-1.2914855f), light));
    p[0] = multiply(multiply(t1, t1), t1);
    p[1] = multiply(multiply(t2, t2), t2);
    p[2] = multiply(multiply(t3, t3), t3);
}
TAPE_LOOP(lms_from_oklab, 3, 3)

/* From lms_from_oklab, in mact_cli/color/spaces/oklab.py. */
FORMULA(lms_from_oklab_pullback) {
    Run light = p[0];
    Run a = p[1];
    Run b = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = mad(a, splat(0.39633778f), mad(b, splat(0.21580376f), light));
    Run t2 = mad(a, splat(-0.105561346f), mad(b, splat(-0.06385417f), light));
    Run t3 = mad(a, splat(-0.08948418f), mad(b, splat(-1.2914855f), light));
    Run t4 = multiply(pull2, t3);
    Run t5 = multiply(pull1, t2);
    Run t6 = multiply(pull0, t1);
    Run t7 = mad(t4, t3, mad(pull2, multiply(t3, t3), multiply(t4, t3)));
    Run t8 = mad(t5, t2, mad(pull1, multiply(t2, t2), multiply(t5, t2)));
    Run t9 = mad(t6, t1, mad(pull0, multiply(t1, t1), multiply(t6, t1)));
    Run t10 = mad(t7, splat(-0.08948418f), multiply(t8, splat(-0.105561346f)));
    Run t11 = mad(t7, splat(-1.2914855f), multiply(t8, splat(-0.06385417f)));
    p[0] = add(add(t7, t8), t9);
    p[1] = mad(t9, splat(0.39633778f), t10);
    p[2] = mad(t9, splat(0.21580376f), t11);
}
TAPE_LOOP(lms_from_oklab_pullback, 6, 3)

/* From scaled_to_white, in mact_cli/color/spaces/xyz.py. */
FORMULA(scaled_to_white) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    p[0] = multiply(x, splat(k[0]));
    p[1] = y;
    p[2] = multiply(z, splat(k[1]));
}
TAPE_LOOP(scaled_to_white, 3, 3)

/* From scaled_to_white, in mact_cli/color/spaces/xyz.py. */
FORMULA(scaled_to_white_pullback) {
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    p[0] = multiply(pull0, splat(k[0]));
    p[1] = pull1;
    p[2] = multiply(pull2, splat(k[1]));
}
TAPE_LOOP(scaled_to_white_pullback, 6, 3)

/* From relative_to_white, in mact_cli/color/spaces/xyz.py. */
FORMULA(relative_to_white) {
    Run x = p[0];
    Run y = p[1];
    Run z = p[2];
    p[0] = multiply(x, splat(k[0]));
    p[1] = y;
    p[2] = multiply(z, splat(k[1]));
}
TAPE_LOOP(relative_to_white, 3, 3)

/* From relative_to_white, in mact_cli/color/spaces/xyz.py. */
FORMULA(relative_to_white_pullback) {
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    p[0] = multiply(pull0, splat(k[0]));
    p[1] = pull1;
    p[2] = multiply(pull2, splat(k[1]));
}
TAPE_LOOP(relative_to_white_pullback, 6, 3)

/* From hsv_from_rgb, in mact_cli/color/spaces/hsv.py. */
FORMULA(hsv_from_rgb) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run t1 = maximum(maximum(g, b), r);
    Run t2 = subtract(t1, minimum(minimum(r, b), g));
    Mask t3 = less_equal(t1, r);
    Mask t4 = less_equal(t1, g);
    Run t5 = where(t3, subtract(g, b), where(t4, subtract(b, r), subtract(r, g)));
    Run t6 = where(t3, splat(0.0f), where(t4, splat(120.0f), splat(240.0f)));
    Run t7 = mad(quotient(t5, t2, 0.0f), splat(60.0f), t6);
    Run t8 = add_where(less(t7, splat(0.0f)), t7, splat(360.0f));
    Run t9 = add_where(less_equal(splat(360.0f), t8), t8, splat(-360.0f));
    p[0] = t9;
    p[1] = quotient(t2, t1, 0.0f);
    p[2] = multiply(t1, splat(k[0]));
}
TAPE_LOOP(hsv_from_rgb, 3, 3)

/* From hsv_from_rgb, in mact_cli/color/spaces/hsv.py. */
FORMULA(hsv_from_rgb_pullback) {
    Run r = p[0];
    Run g = p[1];
    Run b = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = maximum(g, b);
    Run t2 = maximum(t1, r);
    Run t3 = minimum(r, b);
    Run t4 = subtract(t2, minimum(t3, g));
    Mask t5 = less_equal(t2, r);
    Mask t6 = less_equal(t2, g);
    Run t7 = where(t5, subtract(g, b), where(t6, subtract(b, r), subtract(r, g)));
    Run t8 = where(t5, splat(0.0f), where(t6, splat(120.0f), splat(240.0f)));
    Run t9 = quotient(t7, t4, 0.0f);
    Run t10 = mad(t9, splat(60.0f), t8);
    Mask t11 = less(t10, splat(0.0f));
    Mask t12 = less_equal(splat(360.0f), add_where(t11, t10, splat(360.0f)));
    Run t13 = quotient(pull1, t2, 1e-12f);
    Run t14 = where(t12, pull0, pull0);
    Run t15 = quotient(multiply(where(t11, t14, t14), splat(60.0f)), t4, 1e-12f);
    Run t16 = mad(t15, negate(t9), t13);
    Run t17 = negate(t16);
    Mask t18 = less_equal(t3, g);
    Run t19 = where(t18, t17, splat(0.0f));
    Mask t20 = less_equal(r, b);
    Run t21 = mad(pull2, splat(k[0]), negate(multiply(t13, quotient(t4, t2, 0.0f))));
    Run t22 = add(t21, t16);
    Mask t23 = less_equal(r, t1);
    Run t24 = where(t23, t22, splat(0.0f));
    Mask t25 = less_equal(b, g);
    Run t26 = where(t5, splat(0.0f), where(t6, negate(t15), t15));
    Run t27 = add(where(t20, t19, splat(0.0f)), where(t23, splat(0.0f), t22));
    Run t28 = where(t5, t15, where(t6, splat(0.0f), negate(t15)));
    Run t29 = add(where(t18, splat(0.0f), t17), where(t25, t24, splat(0.0f)));
    Run t30 = where(t5, negate(t15), where(t6, t15, splat(0.0f)));
    Run t31 = add(where(t20, splat(0.0f), t19), where(t25, splat(0.0f), t24));
    p[0] = add(t27, t26);
    p[1] = add(t29, t28);
    p[2] = add(t31, t30);
}
TAPE_LOOP(hsv_from_rgb_pullback, 6, 3)

/* From rgb_from_hsv, in mact_cli/color/spaces/hsv.py. */
FORMULA(rgb_from_hsv) {
    Run hue = p[0];
    Run saturation = p[1];
    Run value = p[2];
    Run t1 = nearest_whole(mad(hue, splat(0.0027777778f), splat(-0.5f)));
    Run t2 = mad(t1, splat(-360.0f), hue);
    Run t3 = multiply(value, saturation);
    Run t4 = subtract(splat(120.0f), magnitude(subtract(t2, splat(180.0f))));
    Run t5 = subtract(magnitude(subtract(t2, splat(120.0f))), splat(60.0f));
    Run t6 = subtract(magnitude(subtract(t2, splat(240.0f))), splat(60.0f));
    Run t7 = multiply(minimum(splat(60.0f), maximum(splat(0.0f), t4)), splat(0.016666668f));
    Run t8 = multiply(minimum(splat(60.0f), maximum(splat(0.0f), t5)), splat(0.016666668f));
    Run t9 = multiply(minimum(splat(60.0f), maximum(splat(0.0f), t6)), splat(0.016666668f));
    p[0] = mad(t3, negate(t7), value);
    p[1] = mad(t3, negate(t8), value);
    p[2] = mad(t3, negate(t9), value);
}
TAPE_LOOP(rgb_from_hsv, 3, 3)

/* From rgb_from_hsv, in mact_cli/color/spaces/hsv.py. */
FORMULA(rgb_from_hsv_pullback) {
    Run hue = p[0];
    Run saturation = p[1];
    Run value = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = nearest_whole(mad(hue, splat(0.0027777778f), splat(-0.5f)));
    Run t2 = mad(t1, splat(-360.0f), hue);
    Run t3 = multiply(value, saturation);
    Run t4 = subtract(t2, splat(180.0f));
    Run t5 = subtract(splat(120.0f), magnitude(t4));
    Run t6 = subtract(t2, splat(120.0f));
    Run t7 = subtract(magnitude(t6), splat(60.0f));
    Run t8 = subtract(t2, splat(240.0f));
    Run t9 = subtract(magnitude(t8), splat(60.0f));
    Run t10 = maximum(splat(0.0f), t5);
    Run t11 = maximum(splat(0.0f), t7);
    Run t12 = maximum(splat(0.0f), t9);
    Run t13 = negate(pull2);
    Run t14 = where(less_equal(t12, splat(60.0f)), multiply(multiply(t13, t3), splat(0.016666668f)), splat(0.0f));
    Run t15 = where(less_equal(splat(0.0f), t9), t14, splat(0.0f));
    Run t16 = negate(pull1);
    Run t17 = where(less_equal(t11, splat(60.0f)), multiply(multiply(t16, t3), splat(0.016666668f)), splat(0.0f));
    Run t18 = where(less_equal(splat(0.0f), t7), t17, splat(0.0f));
    Run t19 = negate(pull0);
    Run t20 = where(less_equal(t10, splat(60.0f)), multiply(multiply(t19, t3), splat(0.016666668f)), splat(0.0f));
    Run t21 = where(less_equal(splat(0.0f), t5), t20, splat(0.0f));
    Run t22 = multiply(minimum(splat(60.0f), t12), splat(0.016666668f));
    Run t23 = multiply(minimum(splat(60.0f), t11), splat(0.016666668f));
    Run t24 = multiply(minimum(splat(60.0f), t10), splat(0.016666668f));
    Run t25 = mad(t19, t24, mad(t13, t22, multiply(t16, t23)));
    Run t26 = add(with_sign_of(t15, t8), with_sign_of(t18, t6));
    Run t27 = mad(t25, saturation, add(add(pull2, pull1), pull0));
    p[0] = add(t26, with_sign_of(negate(t21), t4));
    p[1] = multiply(t25, value);
    p[2] = t27;
}
TAPE_LOOP(rgb_from_hsv_pullback, 6, 3)

/* From ictcp_from_lms, in mact_cli/color/spaces/ictcp.py. */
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
    Run t7 = power_of_two(multiply(splat(0.15930176f), t4));
    Run t8 = where(less(t1, splat(1.1754944e-38f)), splat(0.0f), t7);
    Run t9 = multiply(t8, splat(k[54]));
    Run t10 = power_of_two(multiply(splat(0.15930176f), t5));
    Run t11 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t10);
    Run t12 = multiply(t11, splat(k[55]));
    Run t13 = power_of_two(multiply(splat(0.15930176f), t6));
    Run t14 = where(less(t3, splat(1.1754944e-38f)), splat(0.0f), t13);
    Run t15 = multiply(t14, splat(k[56]));
    Run t16 = divide(mad(t9, splat(-0.1640625f), splat(0.1640625f)), mad(t9, splat(18.6875f), splat(1.0f)));
    Run t17 = divide(mad(t12, splat(-0.1640625f), splat(0.1640625f)), mad(t12, splat(18.6875f), splat(1.0f)));
    Run t18 = divide(mad(t15, splat(-0.1640625f), splat(0.1640625f)), mad(t15, splat(18.6875f), splat(1.0f)));
    Run t19 = plain_fit(k + 0, 7, 1, t16);
    Run t20 = plain_fit(k + 0, 7, 1, t17);
    Run t21 = plain_fit(k + 0, 7, 1, t18);
    Run t22 = power_of_two(t19);
    Run t23 = where(less(long2, splat(0.0f)), subtract(splat(1.4619118e-06f), t22), t22);
    Run t24 = power_of_two(t20);
    Run t25 = where(less(medium, splat(0.0f)), subtract(splat(1.4619118e-06f), t24), t24);
    Run t26 = power_of_two(t21);
    Run t27 = where(less(small, splat(0.0f)), subtract(splat(1.4619118e-06f), t26), t26);
    Run t28 = subtract(t23, t25);
    Run t29 = subtract(t27, t25);
    Run t30 = mad(t28, splat(1.6137695f), multiply(splat(1.7097168f), t29));
    Run t31 = mad(t28, splat(4.378174f), multiply(splat(-0.13256836f), t29));
    p[0] = mad(t28, splat(0.5f), t25);
    p[1] = t30;
    p[2] = t31;
}
TAPE_LOOP(ictcp_from_lms, 3, 3)

/* From ictcp_from_lms, in mact_cli/color/spaces/ictcp.py. */
FORMULA(ictcp_from_lms_pullback) {
    Run long2 = p[0];
    Run medium = p[1];
    Run small = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = magnitude(long2);
    Run t2 = magnitude(medium);
    Run t3 = magnitude(small);
    Run t4 = mad(pull2, splat(-0.13256836f), multiply(pull1, splat(1.7097168f)));
    Run t5 = mad(pull0, splat(0.5f), multiply(pull2, splat(4.378174f)));
    Run t6 = mad(pull1, splat(1.6137695f), t5);
    Run t7 = subtract(subtract(pull0, t4), t6);
    Run t8 = logarithm_two(t1);
    Run t9 = logarithm_two(t2);
    Run t10 = logarithm_two(t3);
    Run t11 = logarithm_two(t3);
    Run t12 = logarithm_two(t2);
    Run t13 = logarithm_two(t1);
    Run t14 = power_of_two(multiply(splat(0.15930176f), t8));
    Run t15 = where(less(t1, splat(1.1754944e-38f)), splat(0.0f), t14);
    Run t16 = multiply(t15, splat(k[54]));
    Run t17 = mad(t16, splat(18.6875f), splat(1.0f));
    Run t18 = power_of_two(multiply(splat(0.15930176f), t9));
    Run t19 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t18);
    Run t20 = multiply(t19, splat(k[55]));
    Run t21 = mad(t20, splat(18.6875f), splat(1.0f));
    Run t22 = power_of_two(multiply(splat(0.15930176f), t10));
    Run t23 = where(less(t3, splat(1.1754944e-38f)), splat(0.0f), t22);
    Run t24 = multiply(t23, splat(k[56]));
    Run t25 = mad(t24, splat(18.6875f), splat(1.0f));
    Run t26 = power_of_two(multiply(splat(-0.84069824f), t11));
    Run t27 = where(less(t3, splat(1.1754944e-38f)), splat(0.0f), t26);
    Run t28 = where(less_equal(t3, splat(1e-12f)), splat(0.0f), multiply(splat(0.15930176f), t27));
    Run t29 = power_of_two(multiply(splat(-0.84069824f), t12));
    Run t30 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t29);
    Run t31 = where(less_equal(t2, splat(1e-12f)), splat(0.0f), multiply(splat(0.15930176f), t30));
    Run t32 = power_of_two(multiply(splat(-0.84069824f), t13));
    Run t33 = where(less(t1, splat(1.1754944e-38f)), splat(0.0f), t32);
    Run t34 = where(less_equal(t1, splat(1e-12f)), splat(0.0f), multiply(splat(0.15930176f), t33));
    Run t35 = divide(mad(t16, splat(-0.1640625f), splat(0.1640625f)), t17);
    Run t36 = divide(mad(t20, splat(-0.1640625f), splat(0.1640625f)), t21);
    Run t37 = divide(mad(t24, splat(-0.1640625f), splat(0.1640625f)), t25);
    Run t38 = multiply(subtract(splat(1.0f), t37), splat(0.6931472f));
    Run t39 = multiply(subtract(splat(1.0f), t36), splat(0.6931472f));
    Run t40 = multiply(subtract(splat(1.0f), t35), splat(0.6931472f));
    Run t41 = plain_fit(k + 0, 7, 1, t35);
    Run t42 = plain_fit(k + 0, 7, 1, t36);
    Run t43 = plain_fit(k + 0, 7, 1, t37);
    Run t44 = power_of_two(t41);
    Run t45 = power_of_two(t42);
    Run t46 = power_of_two(t43);
    Run t47 = multiply(where(less(small, splat(0.0f)), negate(t4), t4), multiply(t46, splat(0.6931472f)));
    Run t48 = quotient(multiply(t47, splat(78.84375f)), t38, 1e-12f);
    Run t49 = quotient(negate(t48), t25, 1e-12f);
    Run t50 = mad(negate(multiply(t49, t37)), splat(18.6875f), multiply(negate(t49), splat(0.1640625f)));
    Run t51 = with_sign_of(multiply(multiply(t50, splat(k[56])), t28), small);
    Run t52 = multiply(where(less(medium, splat(0.0f)), negate(t7), t7), multiply(t45, splat(0.6931472f)));
    Run t53 = quotient(multiply(t52, splat(78.84375f)), t39, 1e-12f);
    Run t54 = quotient(negate(t53), t21, 1e-12f);
    Run t55 = mad(negate(multiply(t54, t36)), splat(18.6875f), multiply(negate(t54), splat(0.1640625f)));
    Run t56 = with_sign_of(multiply(multiply(t55, splat(k[55])), t31), medium);
    Run t57 = multiply(where(less(long2, splat(0.0f)), negate(t6), t6), multiply(t44, splat(0.6931472f)));
    Run t58 = quotient(multiply(t57, splat(78.84375f)), t40, 1e-12f);
    Run t59 = quotient(negate(t58), t17, 1e-12f);
    Run t60 = mad(negate(multiply(t59, t35)), splat(18.6875f), multiply(negate(t59), splat(0.1640625f)));
    Run t61 = with_sign_of(multiply(multiply(t60, splat(k[54])), t34), long2);
    p[0] = t61;
    p[1] = t56;
    p[2] = t51;
}
TAPE_LOOP(ictcp_from_lms_pullback, 6, 3)

/* From lms_from_ictcp, in mact_cli/color/spaces/ictcp.py. */
FORMULA(lms_from_ictcp) {
    Run i = p[0];
    Run ct = p[1];
    Run cp = p[2];
    Run t1 = mad(ct, splat(0.008609037f), multiply(splat(0.111029625f), cp));
    Run t2 = add(i, t1);
    Run t3 = maximum(splat(3.6547797e-07f), multiply(magnitude(t2), splat(1.0f)));
    Run t4 = negate(logarithm_two(minimum(splat(1.9f), t3)));
    Run t5 = plain_fit(k + 0, 6, 1, t4);
    if (any(less(t4, splat(-0.25f)))) {
        Run t6 = rare_power_of_two(multiply(negate(t4), splat(0.012683313f)));
        t5 = where(less(t4, splat(-0.25f)), subtract(splat(1.0f), t6), t5);
    }
    Run t7 = divide(subtract(splat(0.1640625f), t5), mad(t5, splat(18.6875f), splat(0.1640625f)));
    Run t8 = maximum(splat(0.0f), t7);
    Run t9 = power_of_two(multiply(splat(6.277395f), logarithm_two(t8)));
    Run t10 = where(less(t8, splat(1.1754944e-38f)), splat(0.0f), t9);
    Run t11 = multiply(t10, splat(k[54]));
    Run t12 = where(less(t2, splat(0.0f)), subtract(splat(0.0f), t11), t11);
    Run t13 = mad(ct, splat(-0.008609037f), multiply(splat(-0.111029625f), cp));
    Run t14 = add(i, t13);
    Run t15 = maximum(splat(3.6547797e-07f), multiply(magnitude(t14), splat(1.0f)));
    Run t16 = negate(logarithm_two(minimum(splat(1.9f), t15)));
    Run t17 = plain_fit(k + 0, 6, 1, t16);
    if (any(less(t16, splat(-0.25f)))) {
        Run t18 = rare_power_of_two(multiply(negate(t16), splat(0.012683313f)));
        t17 = where(less(t16, splat(-0.25f)), subtract(splat(1.0f), t18), t17);
    }
    Run t19 = divide(subtract(splat(0.1640625f), t17), mad(t17, splat(18.6875f), splat(0.1640625f)));
    Run t20 = maximum(splat(0.0f), t19);
    Run t21 = power_of_two(multiply(splat(6.277395f), logarithm_two(t20)));
    Run t22 = where(less(t20, splat(1.1754944e-38f)), splat(0.0f), t21);
    Run t23 = multiply(t22, splat(k[54]));
    Run t24 = where(less(t14, splat(0.0f)), subtract(splat(0.0f), t23), t23);
    Run t25 = mad(ct, splat(0.56003135f), multiply(splat(-0.32062718f), cp));
    Run t26 = add(i, t25);
    Run t27 = maximum(splat(3.6547797e-07f), multiply(magnitude(t26), splat(1.0f)));
    Run t28 = negate(logarithm_two(minimum(splat(1.9f), t27)));
    Run t29 = plain_fit(k + 0, 6, 1, t28);
    if (any(less(t28, splat(-0.25f)))) {
        Run t30 = rare_power_of_two(multiply(negate(t28), splat(0.012683313f)));
        t29 = where(less(t28, splat(-0.25f)), subtract(splat(1.0f), t30), t29);
    }
    Run t31 = divide(subtract(splat(0.1640625f), t29), mad(t29, splat(18.6875f), splat(0.1640625f)));
    Run t32 = maximum(splat(0.0f), t31);
    Run t33 = power_of_two(multiply(splat(6.277395f), logarithm_two(t32)));
    Run t34 = where(less(t32, splat(1.1754944e-38f)), splat(0.0f), t33);
    Run t35 = multiply(t34, splat(k[54]));
    Run t36 = where(less(t26, splat(0.0f)), subtract(splat(0.0f), t35), t35);
    p[0] = t12;
    p[1] = t24;
    p[2] = t36;
}
TAPE_LOOP(lms_from_ictcp, 3, 3)

/* From lms_from_ictcp, in mact_cli/color/spaces/ictcp.py. */
FORMULA(lms_from_ictcp_pullback) {
    Run i = p[0];
    Run ct = p[1];
    Run cp = p[2];
    Run pull0 = p[3];
    Run pull1 = p[4];
    Run pull2 = p[5];
    Run t1 = mad(ct, splat(0.008609037f), multiply(splat(0.111029625f), cp));
    Run t2 = add(i, t1);
    Run t3 = multiply(magnitude(t2), splat(1.0f));
    Run t4 = maximum(splat(3.6547797e-07f), t3);
    Run t5 = minimum(splat(1.9f), t4);
    Run t6 = negate(logarithm_two(t5));
    Run t7 = power_of_two(multiply(negate(t6), splat(0.012683313f)));
    Run t8 = plain_fit(k + 0, 6, 1, t6);
    if (any(less(t6, splat(-0.25f)))) {
        Run t9 = rare_power_of_two(multiply(negate(t6), splat(0.012683313f)));
        t8 = where(less(t6, splat(-0.25f)), subtract(splat(1.0f), t9), t8);
    }
    Run t10 = mad(t8, splat(18.6875f), splat(0.1640625f));
    Run t11 = divide(subtract(splat(0.1640625f), t8), t10);
    Run t12 = maximum(splat(0.0f), t11);
    Run t13 = mad(ct, splat(-0.008609037f), multiply(splat(-0.111029625f), cp));
    Run t14 = add(i, t13);
    Run t15 = multiply(magnitude(t14), splat(1.0f));
    Run t16 = maximum(splat(3.6547797e-07f), t15);
    Run t17 = minimum(splat(1.9f), t16);
    Run t18 = negate(logarithm_two(t17));
    Run t19 = power_of_two(multiply(negate(t18), splat(0.012683313f)));
    Run t20 = plain_fit(k + 0, 6, 1, t18);
    if (any(less(t18, splat(-0.25f)))) {
        Run t21 = rare_power_of_two(multiply(negate(t18), splat(0.012683313f)));
        t20 = where(less(t18, splat(-0.25f)), subtract(splat(1.0f), t21), t20);
    }
    Run t22 = mad(t20, splat(18.6875f), splat(0.1640625f));
    Run t23 = divide(subtract(splat(0.1640625f), t20), t22);
    Run t24 = maximum(splat(0.0f), t23);
    Run t25 = mad(ct, splat(0.56003135f), multiply(splat(-0.32062718f), cp));
    Run t26 = add(i, t25);
    Run t27 = multiply(magnitude(t26), splat(1.0f));
    Run t28 = maximum(splat(3.6547797e-07f), t27);
    Run t29 = minimum(splat(1.9f), t28);
    Run t30 = negate(logarithm_two(t29));
    Run t31 = power_of_two(multiply(negate(t30), splat(0.012683313f)));
    Run t32 = plain_fit(k + 0, 6, 1, t30);
    if (any(less(t30, splat(-0.25f)))) {
        Run t33 = rare_power_of_two(multiply(negate(t30), splat(0.012683313f)));
        t32 = where(less(t30, splat(-0.25f)), subtract(splat(1.0f), t33), t32);
    }
    Run t34 = mad(t32, splat(18.6875f), splat(0.1640625f));
    Run t35 = divide(subtract(splat(0.1640625f), t32), t34);
    Run t36 = maximum(splat(0.0f), t35);
    Run t37 = where(less(t26, splat(0.0f)), negate(pull2), pull2);
    Run t38 = power_of_two(multiply(splat(5.277395f), logarithm_two(t36)));
    Run t39 = where(less(t36, splat(1.1754944e-38f)), splat(0.0f), t38);
    Run t40 = where(less_equal(t36, splat(1e-12f)), splat(0.0f), multiply(splat(6.277395f), t39));
    Run t41 = where(less_equal(splat(0.0f), t35), multiply(multiply(t37, splat(k[54])), t40), splat(0.0f));
    Run t42 = quotient(t41, t34, 1e-12f);
    Run t43 = mad(negate(multiply(t42, t35)), splat(18.6875f), negate(t42));
    Run t44 = multiply(negate(t43), multiply(t31, splat(0.6931472f)));
    Run t45 = negate(multiply(t44, splat(0.012683313f)));
    if (any(less(t30, splat(-0.25f)))) {
        Run t46 = rare_power_of_two(multiply(negate(t30), splat(0.012683313f)));
        Run t47 = multiply(negate(t43), multiply(t46, splat(0.6931472f)));
        t45 = where(less(t30, splat(-0.25f)), negate(multiply(t47, splat(0.012683313f))), t45);
    }
    Run t48 = quotient(negate(t45), multiply(t29, splat(0.6931472f)), 1e-12f);
    Run t49 = where(less_equal(t28, splat(1.9f)), t48, splat(0.0f));
    Run t50 = where(less_equal(splat(3.6547797e-07f), t27), t49, splat(0.0f));
    Run t51 = with_sign_of(multiply(t50, splat(1.0f)), t26);
    Run t52 = where(less(t14, splat(0.0f)), negate(pull1), pull1);
    Run t53 = power_of_two(multiply(splat(5.277395f), logarithm_two(t24)));
    Run t54 = where(less(t24, splat(1.1754944e-38f)), splat(0.0f), t53);
    Run t55 = where(less_equal(t24, splat(1e-12f)), splat(0.0f), multiply(splat(6.277395f), t54));
    Run t56 = where(less_equal(splat(0.0f), t23), multiply(multiply(t52, splat(k[54])), t55), splat(0.0f));
    Run t57 = quotient(t56, t22, 1e-12f);
    Run t58 = mad(negate(multiply(t57, t23)), splat(18.6875f), negate(t57));
    Run t59 = multiply(negate(t58), multiply(t19, splat(0.6931472f)));
    Run t60 = negate(multiply(t59, splat(0.012683313f)));
    if (any(less(t18, splat(-0.25f)))) {
        Run t61 = rare_power_of_two(multiply(negate(t18), splat(0.012683313f)));
        Run t62 = multiply(negate(t58), multiply(t61, splat(0.6931472f)));
        t60 = where(less(t18, splat(-0.25f)), negate(multiply(t62, splat(0.012683313f))), t60);
    }
    Run t63 = quotient(negate(t60), multiply(t17, splat(0.6931472f)), 1e-12f);
    Run t64 = where(less_equal(t16, splat(1.9f)), t63, splat(0.0f));
    Run t65 = where(less_equal(splat(3.6547797e-07f), t15), t64, splat(0.0f));
    Run t66 = with_sign_of(multiply(t65, splat(1.0f)), t14);
    Run t67 = where(less(t2, splat(0.0f)), negate(pull0), pull0);
    Run t68 = power_of_two(multiply(splat(5.277395f), logarithm_two(t12)));
    Run t69 = where(less(t12, splat(1.1754944e-38f)), splat(0.0f), t68);
    Run t70 = where(less_equal(t12, splat(1e-12f)), splat(0.0f), multiply(splat(6.277395f), t69));
    Run t71 = where(less_equal(splat(0.0f), t11), multiply(multiply(t67, splat(k[54])), t70), splat(0.0f));
    Run t72 = quotient(t71, t10, 1e-12f);
    Run t73 = mad(negate(multiply(t72, t11)), splat(18.6875f), negate(t72));
    Run t74 = multiply(negate(t73), multiply(t7, splat(0.6931472f)));
    Run t75 = negate(multiply(t74, splat(0.012683313f)));
    if (any(less(t6, splat(-0.25f)))) {
        Run t76 = rare_power_of_two(multiply(negate(t6), splat(0.012683313f)));
        Run t77 = multiply(negate(t73), multiply(t76, splat(0.6931472f)));
        t75 = where(less(t6, splat(-0.25f)), negate(multiply(t77, splat(0.012683313f))), t75);
    }
    Run t78 = quotient(negate(t75), multiply(t5, splat(0.6931472f)), 1e-12f);
    Run t79 = where(less_equal(t4, splat(1.9f)), t78, splat(0.0f));
    Run t80 = where(less_equal(splat(3.6547797e-07f), t3), t79, splat(0.0f));
    Run t81 = with_sign_of(multiply(t80, splat(1.0f)), t2);
    Run t82 = mad(t51, splat(0.56003135f), multiply(t66, splat(-0.008609037f)));
    Run t83 = mad(t51, splat(-0.32062718f), multiply(t66, splat(-0.111029625f)));
    p[0] = add(add(t51, t66), t81);
    p[1] = mad(t81, splat(0.008609037f), t82);
    p[2] = mad(t81, splat(0.111029625f), t83);
}
TAPE_LOOP(lms_from_ictcp_pullback, 6, 3)

/* From power_curve, in mact_cli/color/curves.py. */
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
TAPE_LOOP(power_curve, 1, 1)

/* From power_curve, in mact_cli/color/curves.py. */
FORMULA(power_curve_pullback) {
    Run value = p[0];
    Run pull0 = p[1];
    Run t1 = mad(value, splat(k[0]), splat(k[1]));
    Run t2 = maximum(splat(0.0f), t1);
    Run t3 = power_of_two(multiply(splat(k[2]), logarithm_two(t2)));
    Run t4 = where(less(t2, splat(1.1754944e-38f)), splat(0.0f), t3);
    Run t5 = where(less_equal(t2, splat(1e-12f)), splat(k[3]), multiply(splat(k[4]), t4));
    Run t6 = where(less_equal(splat(0.0f), t1), multiply(multiply(pull0, splat(k[5])), t5), splat(0.0f));
    Run t7 = multiply(t6, splat(k[0]));
    if (any(less(value, splat(k[8])))) {
        Run t8 = multiply(pull0, splat(k[9]));
        if (any(less(value, splat(0.0f)))) {
            Run t9 = negate(value);
            Run t10 = mad(t9, splat(k[0]), splat(k[1]));
            Run t11 = maximum(splat(0.0f), t10);
            Run t12 = negate(pull0);
            Run t13 = rare_power_of_two(multiply(splat(k[6]), rare_logarithm_two(t11)));
            Run t14 = where(less(t11, splat(1.1754944e-38f)), splat(0.0f), t13);
            Run t15 = where(less_equal(t11, splat(1e-12f)), splat(k[7]), multiply(splat(k[4]), t14));
            Run t16 = where(less_equal(splat(0.0f), t10), multiply(multiply(t12, splat(k[5])), t15), splat(0.0f));
            Run t17 = where(less(t9, splat(k[8])), multiply(t12, splat(k[9])), multiply(t16, splat(k[0])));
            t8 = where(less(value, splat(0.0f)), negate(t17), t8);
        }
        t7 = where(less(value, splat(k[8])), t8, t7);
    }
    p[0] = t7;
}
TAPE_LOOP(power_curve_pullback, 2, 1)

/* From sampled_curve, in mact_cli/color/curves.py. */
FORMULA(sampled_curve) {
    Run value = p[0];
    Run t1 = polyline(step, multiply(value, splat(k[0])));
    if (any(less(value, splat(0.0f)))) {
        Run t2 = polyline(step, multiply(negate(value), splat(k[0])));
        t1 = where(less(value, splat(0.0f)), negate(t2), t1);
    }
    p[0] = t1;
}
TAPE_LOOP(sampled_curve, 1, 1)

/* From sampled_curve, in mact_cli/color/curves.py. */
FORMULA(sampled_curve_pullback) {
    Run value = p[0];
    Run pull0 = p[1];
    Run t1 = polyline_slope(step, multiply(value, splat(k[0])));
    Run t2 = multiply(multiply(pull0, t1), splat(k[0]));
    if (any(less(value, splat(0.0f)))) {
        Run t3 = polyline_slope(step, multiply(negate(value), splat(k[0])));
        Run t4 = multiply(multiply(negate(pull0), t3), splat(k[0]));
        t2 = where(less(value, splat(0.0f)), negate(t4), t2);
    }
    p[0] = t2;
}
TAPE_LOOP(sampled_curve_pullback, 2, 1)

/* From light_from_pq, in mact_cli/color/hdr.py. */
FORMULA(light_from_pq) {
    Run value = p[0];
    Run t1 = maximum(splat(3.6547797e-07f), multiply(magnitude(value), splat(k[54])));
    Run t2 = negate(logarithm_two(minimum(splat(1.9f), t1)));
    Run t3 = plain_fit(k + 0, 6, 1, t2);
    if (any(less(t2, splat(-0.25f)))) {
        Run t4 = rare_power_of_two(multiply(negate(t2), splat(0.012683313f)));
        t3 = where(less(t2, splat(-0.25f)), subtract(splat(1.0f), t4), t3);
    }
    Run t5 = divide(subtract(splat(0.1640625f), t3), mad(t3, splat(18.6875f), splat(0.1640625f)));
    Run t6 = maximum(splat(0.0f), t5);
    Run t7 = power_of_two(multiply(splat(6.277395f), logarithm_two(t6)));
    Run t8 = where(less(t6, splat(1.1754944e-38f)), splat(0.0f), t7);
    Run t9 = multiply(t8, splat(k[55]));
    Run t10 = where(less(value, splat(0.0f)), subtract(splat(0.0f), t9), t9);
    p[0] = t10;
}
TAPE_LOOP(light_from_pq, 1, 1)

/* From light_from_pq, in mact_cli/color/hdr.py. */
FORMULA(light_from_pq_pullback) {
    Run value = p[0];
    Run pull0 = p[1];
    Run t1 = multiply(magnitude(value), splat(k[54]));
    Run t2 = maximum(splat(3.6547797e-07f), t1);
    Run t3 = minimum(splat(1.9f), t2);
    Run t4 = negate(logarithm_two(t3));
    Run t5 = power_of_two(multiply(negate(t4), splat(0.012683313f)));
    Run t6 = plain_fit(k + 0, 6, 1, t4);
    if (any(less(t4, splat(-0.25f)))) {
        Run t7 = rare_power_of_two(multiply(negate(t4), splat(0.012683313f)));
        t6 = where(less(t4, splat(-0.25f)), subtract(splat(1.0f), t7), t6);
    }
    Run t8 = mad(t6, splat(18.6875f), splat(0.1640625f));
    Run t9 = divide(subtract(splat(0.1640625f), t6), t8);
    Run t10 = maximum(splat(0.0f), t9);
    Run t11 = where(less(value, splat(0.0f)), negate(pull0), pull0);
    Run t12 = power_of_two(multiply(splat(5.277395f), logarithm_two(t10)));
    Run t13 = where(less(t10, splat(1.1754944e-38f)), splat(0.0f), t12);
    Run t14 = where(less_equal(t10, splat(1e-12f)), splat(0.0f), multiply(splat(6.277395f), t13));
    Run t15 = where(less_equal(splat(0.0f), t9), multiply(multiply(t11, splat(k[55])), t14), splat(0.0f));
    Run t16 = quotient(t15, t8, 1e-12f);
    Run t17 = mad(negate(multiply(t16, t9)), splat(18.6875f), negate(t16));
    Run t18 = multiply(negate(t17), multiply(t5, splat(0.6931472f)));
    Run t19 = negate(multiply(t18, splat(0.012683313f)));
    if (any(less(t4, splat(-0.25f)))) {
        Run t20 = rare_power_of_two(multiply(negate(t4), splat(0.012683313f)));
        Run t21 = multiply(negate(t17), multiply(t20, splat(0.6931472f)));
        t19 = where(less(t4, splat(-0.25f)), negate(multiply(t21, splat(0.012683313f))), t19);
    }
    Run t22 = quotient(negate(t19), multiply(t3, splat(0.6931472f)), 1e-12f);
    Run t23 = where(less_equal(t2, splat(1.9f)), t22, splat(0.0f));
    Run t24 = where(less_equal(splat(3.6547797e-07f), t1), t23, splat(0.0f));
    p[0] = with_sign_of(multiply(t24, splat(k[54])), value);
}
TAPE_LOOP(light_from_pq_pullback, 2, 1)

/* From pq_from_light, in mact_cli/color/hdr.py. */
FORMULA(pq_from_light) {
    Run light = p[0];
    Run t1 = magnitude(light);
    Run t2 = power_of_two(multiply(splat(0.15930176f), logarithm_two(t1)));
    Run t3 = where(less(t1, splat(1.1754944e-38f)), splat(0.0f), t2);
    Run t4 = multiply(t3, splat(k[54]));
    Run t5 = divide(mad(t4, splat(-0.1640625f), splat(0.1640625f)), mad(t4, splat(18.6875f), splat(1.0f)));
    Run t6 = power_of_two(plain_fit(k + 0, 7, 1, t5));
    Run t7 = where(less(light, splat(0.0f)), subtract(splat(1.4619118e-06f), t6), t6);
    p[0] = t7;
}
TAPE_LOOP(pq_from_light, 1, 1)

/* From pq_from_light, in mact_cli/color/hdr.py. */
FORMULA(pq_from_light_pullback) {
    Run light = p[0];
    Run pull0 = p[1];
    Run t1 = magnitude(light);
    Run t2 = power_of_two(multiply(splat(0.15930176f), logarithm_two(t1)));
    Run t3 = where(less(t1, splat(1.1754944e-38f)), splat(0.0f), t2);
    Run t4 = multiply(t3, splat(k[54]));
    Run t5 = mad(t4, splat(18.6875f), splat(1.0f));
    Run t6 = divide(mad(t4, splat(-0.1640625f), splat(0.1640625f)), t5);
    Run t7 = where(less(light, splat(0.0f)), negate(pull0), pull0);
    Run t8 = multiply(power_of_two(plain_fit(k + 0, 7, 1, t6)), splat(0.6931472f));
    Run t9 = multiply(subtract(splat(1.0f), t6), splat(0.6931472f));
    Run t10 = quotient(multiply(multiply(t7, t8), splat(78.84375f)), t9, 1e-12f);
    Run t11 = quotient(negate(t10), t5, 1e-12f);
    Run t12 = mad(negate(multiply(t11, t6)), splat(18.6875f), multiply(negate(t11), splat(0.1640625f)));
    Run t13 = power_of_two(multiply(splat(-0.84069824f), logarithm_two(t1)));
    Run t14 = where(less(t1, splat(1.1754944e-38f)), splat(0.0f), t13);
    Run t15 = where(less_equal(t1, splat(1e-12f)), splat(0.0f), multiply(splat(0.15930176f), t14));
    Run t16 = with_sign_of(multiply(multiply(t12, splat(k[54])), t15), light);
    p[0] = t16;
}
TAPE_LOOP(pq_from_light_pullback, 2, 1)

/* From scene_from_hlg, in mact_cli/color/hdr.py. */
FORMULA(scene_from_hlg) {
    Run value = p[0];
    Run t1 = multiply(magnitude(value), splat(k[0]));
    Run t2 = subtract(minimum(splat(1.9f), t1), splat(0.5599107f));
    Run t3 = add(power_of_two(multiply(t2, splat(8.067286f))), splat(0.28466892f));
    Run t4 = where(below_knee(t1, splat(0.5f)), multiply(multiply(t1, t1), splat(0.33333334f)), multiply(t3, splat(0.083333336f)));
    Run t5 = where(less(value, splat(0.0f)), subtract(splat(0.0f), t4), t4);
    p[0] = t5;
}
TAPE_LOOP(scene_from_hlg, 1, 1)

/* From scene_from_hlg, in mact_cli/color/hdr.py. */
FORMULA(scene_from_hlg_pullback) {
    Run value = p[0];
    Run pull0 = p[1];
    Run t1 = multiply(magnitude(value), splat(k[0]));
    Run t2 = subtract(minimum(splat(1.9f), t1), splat(0.5599107f));
    Run t3 = where(less(value, splat(0.0f)), negate(pull0), pull0);
    Run t4 = multiply(power_of_two(multiply(t2, splat(8.067286f))), splat(0.6931472f));
    Run t5 = multiply(multiply(multiply(t3, splat(0.083333336f)), t4), splat(8.067286f));
    Run t6 = where(less_equal(t1, splat(1.9f)), t5, splat(0.0f));
    Run t7 = multiply(t3, splat(0.33333334f));
    Run t8 = where(below_knee(t1, splat(0.5f)), mad(t7, t1, multiply(t7, t1)), t6);
    p[0] = with_sign_of(multiply(t8, splat(k[0])), value);
}
TAPE_LOOP(scene_from_hlg_pullback, 2, 1)

/* From hlg_from_scene, in mact_cli/color/hdr.py. */
FORMULA(hlg_from_scene) {
    Run light = p[0];
    Run t1 = magnitude(light);
    Run t2 = logarithm_two(mad(t1, splat(12.0f), splat(-0.28466892f)));
    Run t3 = where(below_knee(t1, splat(0.083333336f)), square_root(multiply(splat(3.0f), t1)), mad(t2, splat(0.12395743f), splat(0.5599107f)));
    Run t4 = where(less(light, splat(0.0f)), subtract(splat(0.0f), t3), t3);
    p[0] = t4;
}
TAPE_LOOP(hlg_from_scene, 1, 1)

/* From hlg_from_scene, in mact_cli/color/hdr.py. */
FORMULA(hlg_from_scene_pullback) {
    Run light = p[0];
    Run pull0 = p[1];
    Run t1 = magnitude(light);
    Run t2 = square_root(multiply(splat(3.0f), t1));
    Run t3 = where(less(light, splat(0.0f)), negate(pull0), pull0);
    Run t4 = multiply(mad(t1, splat(12.0f), splat(-0.28466892f)), splat(0.6931472f));
    Run t5 = quotient(multiply(t3, splat(0.12395743f)), t4, 1e-12f);
    Run t6 = multiply(quotient(t3, add(t2, t2), 1e-12f), splat(3.0f));
    Run t7 = where(below_knee(t1, splat(0.083333336f)), t6, multiply(t5, splat(12.0f)));
    p[0] = with_sign_of(t7, light);
}
TAPE_LOOP(hlg_from_scene_pullback, 2, 1)

/* From light_from_acescct, in mact_cli/color/acescct.py. */
FORMULA(light_from_acescct) {
    Run value = p[0];
    Run t1 = multiply(value, splat(k[0]));
    Run t2 = minimum(splat(15.999295f), mad(t1, splat(17.52f), splat(-9.72f)));
    Run t3 = multiply(subtract(t1, splat(0.07290553f)), splat(0.09487452f));
    Run t4 = where(below_knee(t1, splat(0.15525115f)), t3, power_of_two(t2));
    p[0] = t4;
}
TAPE_LOOP(light_from_acescct, 1, 1)

/* From light_from_acescct, in mact_cli/color/acescct.py. */
FORMULA(light_from_acescct_pullback) {
    Run value = p[0];
    Run pull0 = p[1];
    Run t1 = multiply(value, splat(k[0]));
    Run t2 = mad(t1, splat(17.52f), splat(-9.72f));
    Run t3 = multiply(power_of_two(minimum(splat(15.999295f), t2)), splat(0.6931472f));
    Run t4 = where(less_equal(t2, splat(15.999295f)), multiply(pull0, t3), splat(0.0f));
    Run t5 = where(below_knee(t1, splat(0.15525115f)), multiply(pull0, splat(0.09487452f)), multiply(t4, splat(17.52f)));
    p[0] = multiply(t5, splat(k[0]));
}
TAPE_LOOP(light_from_acescct_pullback, 2, 1)

/* From acescct_from_light, in mact_cli/color/acescct.py. */
FORMULA(acescct_from_light) {
    Run light = p[0];
    Run t1 = mad(light, splat(10.540237f), splat(0.07290553f));
    Run t2 = mad(logarithm_two(light), splat(0.057077624f), splat(0.55479455f));
    Run t3 = where(below_knee(light, splat(0.0078125f)), t1, t2);
    p[0] = t3;
}
TAPE_LOOP(acescct_from_light, 1, 1)

/* From acescct_from_light, in mact_cli/color/acescct.py. */
FORMULA(acescct_from_light_pullback) {
    Run light = p[0];
    Run pull0 = p[1];
    Run t1 = quotient(multiply(pull0, splat(0.057077624f)), multiply(light, splat(0.6931472f)), 1e-12f);
    Run t2 = where(below_knee(light, splat(0.0078125f)), multiply(pull0, splat(10.540237f)), t1);
    p[0] = t2;
}
TAPE_LOOP(acescct_from_light_pullback, 2, 1)

/* From delta_e_76, in mact_cli/color/difference.py. */
FORMULA(delta_e_76_pullback) {
    Run l1 = p[0];
    Run a1 = p[1];
    Run b1 = p[2];
    Run l2 = p[3];
    Run a2 = p[4];
    Run b2 = p[5];
    Run pull0 = p[6];
    Run t1 = subtract(l1, l2);
    Run t2 = subtract(a1, a2);
    Run t3 = subtract(b1, b2);
    Run t4 = square_root(mad(t1, t1, mad(t2, t2, multiply(t3, t3))));
    Run t5 = quotient(pull0, add(t4, t4), 1e-12f);
    Run t6 = mad(t5, t3, multiply(t5, t3));
    Run t7 = mad(t5, t2, multiply(t5, t2));
    Run t8 = mad(t5, t1, multiply(t5, t1));
    p[0] = t8;
    p[1] = t7;
    p[2] = t6;
    p[3] = negate(t8);
    p[4] = negate(t7);
    p[5] = negate(t6);
}
TAPE_LOOP(delta_e_76_pullback, 7, 6)

/* From delta_e_94, in mact_cli/color/difference.py. */
FORMULA(delta_e_94_pullback) {
    Run l1 = p[0];
    Run a1 = p[1];
    Run b1 = p[2];
    Run l2 = p[3];
    Run a2 = p[4];
    Run b2 = p[5];
    Run pull0 = p[6];
    Run t1 = square_root(mad(a1, a1, multiply(b1, b1)));
    Run t2 = mad(t1, splat(0.045f), splat(1.0f));
    Run t3 = mad(t1, splat(0.015f), splat(1.0f));
    Run t4 = subtract(l1, l2);
    Run t5 = subtract(a1, a2);
    Run t6 = subtract(b1, b2);
    Run t7 = square_root(mad(a2, a2, multiply(b2, b2)));
    Run t8 = subtract(t1, t7);
    Run t9 = mad(t8, negate(t8), mad(t5, t5, multiply(t6, t6)));
    Run t10 = multiply(t3, t3);
    Run t11 = divide(maximum(splat(0.0f), t9), t10);
    Run t12 = divide(t8, t2);
    Run t13 = square_root(mad(t4, t4, mad(t12, t12, t11)));
    Run t14 = quotient(pull0, add(t13, t13), 1e-12f);
    Run t15 = quotient(mad(t14, t12, multiply(t14, t12)), t2, 1e-12f);
    Run t16 = quotient(t14, t10, 1e-12f);
    Run t17 = negate(multiply(t16, t11));
    Run t18 = where(less_equal(splat(0.0f), t9), t16, splat(0.0f));
    Run t19 = negate(t18);
    Run t20 = mad(t19, t8, mad(t19, t8, t15));
    Run t21 = quotient(negate(t20), add(t7, t7), 1e-12f);
    Run t22 = mad(t18, t6, multiply(t18, t6));
    Run t23 = mad(t18, t5, multiply(t18, t5));
    Run t24 = mad(t14, t4, multiply(t14, t4));
    Run t25 = mad(mad(t17, t3, multiply(t17, t3)), splat(0.015f), t20);
    Run t26 = mad(negate(multiply(t15, t12)), splat(0.045f), t25);
    Run t27 = quotient(t26, add(t1, t1), 1e-12f);
    p[0] = t24;
    p[1] = mad(t27, a1, mad(t27, a1, t23));
    p[2] = mad(t27, b1, mad(t27, b1, t22));
    p[3] = negate(t24);
    p[4] = subtract(mad(t21, a2, multiply(t21, a2)), t23);
    p[5] = subtract(mad(t21, b2, multiply(t21, b2)), t22);
}
TAPE_LOOP(delta_e_94_pullback, 7, 6)

/* From delta_e_2000, in mact_cli/color/difference.py. */
FORMULA(delta_e_2000_pullback) {
    Run l1 = p[0];
    Run a1 = p[1];
    Run b1 = p[2];
    Run l2 = p[3];
    Run a2 = p[4];
    Run b2 = p[5];
    Run pull0 = p[6];
    Run t1 = square_root(mad(a1, a1, multiply(b1, b1)));
    Run t2 = square_root(mad(a2, a2, multiply(b2, b2)));
    Run t3 = multiply(add(t1, t2), splat(0.5f));
    Run t4 = multiply(minimum(splat(10000.0f), t3), splat(0.04f));
    Run t5 = multiply(t4, t4);
    Run t6 = multiply(t5, t5);
    Run t7 = multiply(t5, t4);
    Run t8 = multiply(t6, t7);
    Run t9 = add(t8, splat(1.0f));
    Run t10 = divide(t8, t9);
    Run t11 = square_root(t10);
    Run t12 = mad(t11, splat(-0.5f), splat(1.5f));
    Run t13 = multiply(a1, t12);
    Run t14 = multiply(a2, t12);
    Run t15 = square_root(mad(t13, t13, multiply(b1, b1)));
    Run t16 = square_root(mad(t14, t14, multiply(b2, b2)));
    Run t17 = quotient(splat(1.0f), t15, 0.0f);
    Run t18 = quotient(splat(1.0f), t16, 0.0f);
    Run t19 = multiply(t13, t17);
    Run t20 = multiply(b1, t17);
    Run t21 = multiply(t14, t18);
    Run t22 = multiply(b2, t18);
    Run t23 = subtract(t21, t19);
    Run t24 = subtract(t22, t20);
    Run t25 = mad(t23, t23, multiply(t24, t24));
    Run t26 = multiply(a1, b2);
    Run t27 = multiply(b1, a2);
    Run t28 = where(equal(t26, t27), where(equal(b1, splat(0.0f)), a1, b1), where(less(t26, t27), splat(-1.0f), splat(1.0f)));
    Run t29 = add(add(t19, t21), with_sign_of(t24, t28));
    Run t30 = subtract(add(t20, t22), with_sign_of(t23, t28));
    Run t31 = square_root(mad(t29, t29, multiply(t30, t30)));
    Run t32 = maximum(splat(1.0f), t31);
    Run t33 = divide(splat(1.0f), t32);
    Run t34 = multiply(t29, t33);
    Run t35 = multiply(t30, t33);
    Run t36 = multiply(add(t15, t16), splat(0.5f));
    Run t37 = mad(t36, splat(0.045f), splat(1.0f));
    Run t38 = divide(subtract(t16, t15), t37);
    Run t39 = multiply(t15, t16);
    Run t40 = square_root(multiply(t39, t25));
    Run t41 = add(t34, t34);
    Run t42 = mad(t41, t34, splat(-1.0f));
    Run t43 = multiply(t41, t35);
    Run t44 = mad(t41, t42, negate(t34));
    Run t45 = mad(t41, t43, negate(t35));
    Run t46 = mad(t34, splat(-0.14722432f), negate(multiply(t35, splat(0.085f))));
    Run t47 = mad(t44, splat(0.31824702f), negate(multiply(t45, splat(0.03344911f))));
    Run t48 = multiply(mad(t41, t45, negate(t43)), splat(0.1782013f));
    Run t49 = mad(mad(t41, t44, negate(t42)), splat(-0.0907981f), negate(t48));
    Run t50 = add(add(t46, mad(t42, splat(0.24f), splat(1.0f))), add(t47, t49));
    Run t51 = mad(multiply(t36, t50), splat(0.015f), splat(1.0f));
    Run t52 = divide(with_sign_of(t40, t28), t51);
    Run t53 = mad(add(l1, l2), splat(0.5f), splat(-50.0f));
    Run t54 = multiply(t53, t53);
    Run t55 = square_root(add(t54, splat(20.0f)));
    Run t56 = divide(t54, t55);
    Run t57 = mad(t56, splat(0.015f), splat(1.0f));
    Run t58 = divide(subtract(l2, l1), t57);
    Run t59 = multiply(minimum(splat(10000.0f), t36), splat(0.04f));
    Run t60 = multiply(t59, t59);
    Run t61 = multiply(t60, t60);
    Run t62 = multiply(t60, t59);
    Run t63 = multiply(t61, t62);
    Run t64 = add(t63, splat(1.0f));
    Run t65 = divide(t63, t64);
    Run t66 = square_root(t65);
    Run t67 = multiply(splat(-2.0f), t66);
    Mask t68 = both(less_equal(splat(0.0f), t35), less(splat(0.0f), t34));
    Run t69 = mad(t34, splat(0.087155744f), negate(multiply(t35, splat(0.9961947f))));
    Run t70 = where(t68, splat(-1.0f), t69);
    Run t71 = mad(t34, splat(0.9961947f), negate(multiply(t35, splat(-0.087155744f))));
    Run t72 = magnitude(t71);
    Run t73 = magnitude(t70);
    Run t74 = maximum(t73, t72);
    Run t75 = where(equal(t74, splat(0.0f)), splat(0.0f), divide(minimum(t72, t73), t74));
    Run t76 = odd_fit(k + 0, 8, 1, t75);
    Run t77 = where(less(t73, t72), subtract(splat(1.5707963f), t76), t76);
    Run t78 = where(less(t70, splat(0.0f)), subtract(splat(3.1415927f), t77), t77);
    Run t79 = multiply(multiply(t78, t78), splat(-7.5777416f));
    Run t80 = power_of_two(maximum(splat(-40.0f), t79));
    Run t81 = multiply(t80, splat(1.0471976f));
    Run t82 = odd_fit(k + 54, 4, 1, t81);
    Run t83 = multiply(t67, t82);
    Run t84 = mad(t83, t52, t38);
    Run t85 = square_root(mad(t58, t58, mad(t38, t84, multiply(t52, t52))));
    Run t86 = quotient(pull0, add(t85, t85), 1e-12f);
    Run t87 = multiply(t86, t38);
    Run t88 = multiply(t87, t52);
    Run t89 = multiply(multiply(multiply(t88, t67), cosine(t81)), splat(1.0471976f));
    Run t90 = where(less_equal(splat(-40.0f), t79), multiply(t89, multiply(t80, splat(0.6931472f))), splat(0.0f));
    Run t91 = multiply(t90, splat(-7.5777416f));
    Run t92 = mad(t91, t78, multiply(t91, t78));
    Run t93 = quotient(splat(1.0f), mad(t70, t70, multiply(t72, t72)), 9.999999e-25f);
    Run t94 = negate(multiply(t92, multiply(t72, t93)));
    Run t95 = with_sign_of(multiply(t92, multiply(t70, t93)), t71);
    Run t96 = quotient(multiply(multiply(t88, t82), splat(-2.0f)), add(t66, t66), 1e-12f);
    Run t97 = quotient(t96, t64, 1e-12f);
    Run t98 = mad(t97, negate(t65), t97);
    Run t99 = multiply(t98, t62);
    Run t100 = multiply(t98, t61);
    Run t101 = mad(t99, t60, mad(t100, t59, multiply(t99, t60)));
    Run t102 = mad(t101, t59, mad(t100, t60, multiply(t101, t59)));
    Run t103 = where(less_equal(t36, splat(10000.0f)), multiply(t102, splat(0.04f)), splat(0.0f));
    Run t104 = quotient(mad(t86, t58, multiply(t86, t58)), t57, 1e-12f);
    Run t105 = multiply(negate(multiply(t104, t58)), splat(0.015f));
    Run t106 = quotient(t105, t55, 1e-12f);
    Run t107 = quotient(negate(multiply(t106, t56)), add(t55, t55), 1e-12f);
    Run t108 = add(t106, t107);
    Run t109 = multiply(mad(t108, t53, multiply(t108, t53)), splat(0.5f));
    Run t110 = quotient(mad(t87, t83, mad(t86, t52, multiply(t86, t52))), t51, 1e-12f);
    Run t111 = multiply(negate(multiply(t110, t52)), splat(0.015f));
    Run t112 = multiply(t111, t36);
    Run t113 = multiply(negate(t112), splat(0.1782013f));
    Run t114 = multiply(t112, splat(-0.0907981f));
    Run t115 = mad(negate(t112), splat(0.03344911f), multiply(t113, t41));
    Run t116 = mad(t112, splat(0.31824702f), multiply(t114, t41));
    Run t117 = mad(t115, t41, negate(t113));
    Run t118 = mad(t116, t41, mad(t112, splat(0.24f), negate(t114)));
    Run t119 = mad(t115, t43, mad(t113, t45, multiply(t114, t44)));
    Run t120 = mad(t118, t34, mad(t117, t35, mad(t116, t42, t119)));
    Run t121 = quotient(with_sign_of(t110, t28), add(t40, t40), 1e-12f);
    Run t122 = multiply(t121, t25);
    Run t123 = multiply(t121, t39);
    Run t124 = quotient(mad(t86, t84, t87), t37, 1e-12f);
    Run t125 = mad(negate(multiply(t124, t38)), splat(0.045f), mad(t111, t50, t103));
    Run t126 = multiply(t125, splat(0.5f));
    Run t127 = where(t68, splat(0.0f), multiply(negate(t94), splat(0.9961947f)));
    Run t128 = mad(negate(t95), splat(-0.087155744f), multiply(negate(t112), splat(0.085f)));
    Run t129 = add(mad(t117, t41, subtract(t128, t115)), t127);
    Run t130 = where(t68, splat(0.0f), multiply(t94, splat(0.087155744f)));
    Run t131 = mad(t95, splat(0.9961947f), multiply(t112, splat(-0.14722432f)));
    Run t132 = add(add(mad(t118, t41, subtract(t131, t116)), t120), t120);
    Run t133 = add(t132, t130);
    Run t134 = quotient(mad(t129, t30, multiply(t133, t29)), t32, 1e-12f);
    Run t135 = where(less_equal(splat(1.0f), t31), negate(multiply(t134, t33)), splat(0.0f));
    Run t136 = quotient(t135, add(t31, t31), 1e-12f);
    Run t137 = mad(t136, t30, mad(t129, t33, multiply(t136, t30)));
    Run t138 = mad(t136, t29, mad(t133, t33, multiply(t136, t29)));
    Run t139 = mad(t123, t24, mad(t123, t24, with_sign_of(t138, t28)));
    Run t140 = mad(t123, t23, mad(t123, t23, with_sign_of(negate(t137), t28)));
    Run t141 = add(t137, t139);
    Run t142 = add(t138, t140);
    Run t143 = subtract(t137, t139);
    Run t144 = subtract(t138, t140);
    Run t145 = quotient(mad(t141, b2, multiply(t142, t14)), t16, 1e-12f);
    Run t146 = quotient(mad(t143, b1, multiply(t144, t13)), t15, 1e-12f);
    Run t147 = mad(t145, negate(t18), add(mad(t122, t15, t124), t126));
    Run t148 = quotient(t147, add(t16, t16), 1e-12f);
    Run t149 = mad(t146, negate(t17), add(mad(t122, t16, negate(t124)), t126));
    Run t150 = quotient(t149, add(t15, t15), 1e-12f);
    Run t151 = mad(t148, t14, mad(t142, t18, multiply(t148, t14)));
    Run t152 = mad(t150, t13, mad(t144, t17, multiply(t150, t13)));
    Run t153 = multiply(negate(mad(t151, a2, multiply(t152, a1))), splat(0.5f));
    Run t154 = quotient(quotient(t153, add(t11, t11), 1e-12f), t9, 1e-12f);
    Run t155 = mad(t154, negate(t10), t154);
    Run t156 = multiply(t155, t7);
    Run t157 = multiply(t155, t6);
    Run t158 = mad(t156, t5, mad(t157, t4, multiply(t156, t5)));
    Run t159 = multiply(mad(t158, t4, mad(t157, t5, multiply(t158, t4))), splat(0.04f));
    Run t160 = where(less_equal(t3, splat(10000.0f)), t159, splat(0.0f));
    Run t161 = multiply(t160, splat(0.5f));
    Run t162 = quotient(t161, add(t2, t2), 1e-12f);
    Run t163 = quotient(t161, add(t1, t1), 1e-12f);
    Run t164 = mad(t163, a1, mad(t152, t12, multiply(t163, a1)));
    Run t165 = mad(t150, b1, mad(t143, t17, multiply(t150, b1)));
    Run t166 = mad(t162, a2, mad(t151, t12, multiply(t162, a2)));
    Run t167 = mad(t148, b2, mad(t141, t18, multiply(t148, b2)));
    p[0] = add(negate(t104), t109);
    p[1] = t164;
    p[2] = mad(t163, b1, mad(t163, b1, t165));
    p[3] = add(t104, t109);
    p[4] = t166;
    p[5] = mad(t162, b2, mad(t162, b2, t167));
}
TAPE_LOOP(delta_e_2000_pullback, 7, 6)

/* From delta_e_cmc, in mact_cli/color/difference.py. */
FORMULA(delta_e_cmc_pullback) {
    Run l1 = p[0];
    Run a1 = p[1];
    Run b1 = p[2];
    Run l2 = p[3];
    Run a2 = p[4];
    Run b2 = p[5];
    Run pull0 = p[6];
    Run t1 = square_root(mad(a1, a1, multiply(b1, b1)));
    Run t2 = quotient(splat(1.0f), t1, 0.0f);
    Run t3 = multiply(a1, t2);
    Run t4 = multiply(b1, t2);
    Run t5 = mad(t3, splat(-0.26723838f), negate(multiply(t4, splat(0.96363044f))));
    Mask t6 = less_equal(splat(0.0f), subtract(t5, splat(-0.008726535f)));
    Run t7 = mad(t3, splat(-0.19562952f), negate(multiply(t4, splat(0.04158234f))));
    Run t8 = mad(t3, splat(0.32766083f), negate(multiply(t4, splat(0.22943057f))));
    Run t9 = where(t6, add(splat(0.56f), magnitude(t7)), add(splat(0.36f), magnitude(t8)));
    Run t10 = multiply(t1, t1);
    Run t11 = square_root(mad(t10, t10, splat(1900.0f)));
    Run t12 = divide(t10, t11);
    Mask t13 = less(l1, splat(16.0f));
    Run t14 = mad(l1, splat(0.01765f), splat(1.0f));
    Run t15 = divide(multiply(splat(0.08195f), l1), t14);
    Run t16 = where(t13, splat(1.022f), t15);
    Run t17 = mad(t1, splat(0.0131f), splat(1.0f));
    Run t18 = divide(multiply(splat(0.0638f), t1), t17);
    Run t19 = add(t18, splat(0.638f));
    Run t20 = subtract(t9, splat(1.0f));
    Run t21 = mad(t12, t20, splat(1.0f));
    Run t22 = multiply(t19, t21);
    Run t23 = divide(subtract(l1, l2), t16);
    Run t24 = subtract(a1, a2);
    Run t25 = subtract(b1, b2);
    Run t26 = square_root(mad(a2, a2, multiply(b2, b2)));
    Run t27 = subtract(t1, t26);
    Run t28 = mad(t27, negate(t27), mad(t24, t24, multiply(t25, t25)));
    Run t29 = multiply(t22, t22);
    Run t30 = divide(maximum(splat(0.0f), t28), t29);
    Run t31 = divide(t27, t19);
    Run t32 = square_root(mad(t23, t23, mad(t31, t31, t30)));
    Run t33 = quotient(pull0, add(t32, t32), 1e-12f);
    Run t34 = quotient(mad(t33, t31, multiply(t33, t31)), t19, 1e-12f);
    Run t35 = quotient(t33, t29, 1e-12f);
    Run t36 = negate(multiply(t35, t30));
    Run t37 = where(less_equal(splat(0.0f), t28), t35, splat(0.0f));
    Run t38 = negate(t37);
    Run t39 = mad(t38, t27, mad(t38, t27, t34));
    Run t40 = quotient(negate(t39), add(t26, t26), 1e-12f);
    Run t41 = mad(t37, t25, multiply(t37, t25));
    Run t42 = mad(t37, t24, multiply(t37, t24));
    Run t43 = quotient(mad(t33, t23, multiply(t33, t23)), t16, 1e-12f);
    Run t44 = mad(t36, t22, multiply(t36, t22));
    Run t45 = multiply(t44, t19);
    Run t46 = multiply(t45, t12);
    Run t47 = quotient(mad(t44, t21, negate(multiply(t34, t31))), t17, 1e-12f);
    Run t48 = quotient(negate(multiply(t43, t23)), t14, 1e-12f);
    Run t49 = quotient(multiply(t45, t20), t11, 1e-12f);
    Run t50 = quotient(negate(multiply(t49, t12)), add(t11, t11), 1e-12f);
    Run t51 = mad(t50, t10, mad(t50, t10, t49));
    Run t52 = with_sign_of(t46, t8);
    Run t53 = with_sign_of(t46, t7);
    Run t54 = where(t6, multiply(negate(t53), splat(0.04158234f)), multiply(negate(t52), splat(0.22943057f)));
    Run t55 = where(t6, multiply(t53, splat(-0.19562952f)), multiply(t52, splat(0.32766083f)));
    Run t56 = quotient(mad(t54, b1, multiply(t55, a1)), t1, 1e-12f);
    Run t57 = mad(negate(multiply(t47, t18)), splat(0.0131f), t39);
    Run t58 = mad(t51, t1, mad(t51, t1, mad(t47, splat(0.0638f), t57)));
    Run t59 = quotient(mad(t56, negate(t2), t58), add(t1, t1), 1e-12f);
    Run t60 = mad(negate(multiply(t48, t15)), splat(0.01765f), multiply(t48, splat(0.08195f)));
    p[0] = add(t43, where(t13, splat(0.0f), t60));
    p[1] = mad(t59, a1, mad(t59, a1, mad(t55, t2, t42)));
    p[2] = mad(t59, b1, mad(t59, b1, mad(t54, t2, t41)));
    p[3] = negate(t43);
    p[4] = subtract(mad(t40, a2, multiply(t40, a2)), t42);
    p[5] = subtract(mad(t40, b2, multiply(t40, b2)), t41);
}
TAPE_LOOP(delta_e_cmc_pullback, 7, 6)

/* From delta_e_itp, in mact_cli/color/difference.py. */
FORMULA(delta_e_itp_pullback) {
    Run i1 = p[0];
    Run t1 = p[1];
    Run p1 = p[2];
    Run i2 = p[3];
    Run t2 = p[4];
    Run p2 = p[5];
    Run pull0 = p[6];
    Run t3 = multiply(subtract(i1, i2), splat(720.0f));
    Run t4 = multiply(subtract(t1, t2), splat(360.0f));
    Run t5 = multiply(subtract(p1, p2), splat(720.0f));
    Run t6 = square_root(mad(t3, t3, mad(t4, t4, multiply(t5, t5))));
    Run t7 = quotient(pull0, add(t6, t6), 1e-12f);
    Run t8 = multiply(mad(t7, t5, multiply(t7, t5)), splat(720.0f));
    Run t9 = multiply(mad(t7, t4, multiply(t7, t4)), splat(360.0f));
    Run t10 = multiply(mad(t7, t3, multiply(t7, t3)), splat(720.0f));
    p[0] = t10;
    p[1] = t9;
    p[2] = t8;
    p[3] = negate(t10);
    p[4] = negate(t9);
    p[5] = negate(t8);
}
TAPE_LOOP(delta_e_itp_pullback, 7, 6)

/* From off_grey, in mact_cli/engine/greys.py. */
FORMULA(off_grey) {
    Run a = p[0];
    Run b = p[1];
    Run other_a = p[2];
    Run other_b = p[3];
    Run t1 = mad(other_a, other_a, multiply(other_b, other_b));
    Mask t2 = less(mad(a, a, multiply(b, b)), multiply(splat(1e-08f), t1));
    Run t3 = where(t2, multiply(splat(5.9604645e-08f), other_a), a);
    Run t4 = where(t2, multiply(splat(5.9604645e-08f), other_b), b);
    p[0] = t3;
    p[1] = t4;
}
TAPE_LOOP(off_grey, 4, 2)

/* From along_hue, in mact_cli/engine/greys.py. */
FORMULA(along_hue) {
    Run a = p[0];
    Run b = p[1];
    Run other_a = p[2];
    Run other_b = p[3];
    Run pull_a = p[4];
    Run pull_b = p[5];
    Run t1 = mad(other_a, other_a, multiply(other_b, other_b));
    Mask t2 = less(mad(a, a, multiply(b, b)), multiply(splat(1e-08f), t1));
    Run t3 = mad(other_a, other_a, multiply(other_b, other_b));
    Run t4 = divide(mad(pull_a, other_a, multiply(pull_b, other_b)), t3);
    p[0] = where(t2, multiply(t4, other_a), pull_a);
    p[1] = where(t2, multiply(t4, other_b), pull_b);
}
TAPE_LOOP(along_hue, 6, 2)

static const TapeKernel tape_kernels[] = {
    {"mix", 3, 3, 6, false, mix_loop},
    {"mix_pullback", 6, 3, 6, false, mix_pullback_loop},
    {"multiply_out", 3, 3, 9, false, multiply_out_loop},
    {"multiply_out_pullback", 6, 3, 9, false, multiply_out_pullback_loop},
    {"rescale", 1, 1, 2, false, rescale_loop},
    {"rescale_pullback", 2, 1, 1, false, rescale_pullback_loop},
    {"clip_negatives", 3, 3, 0, false, clip_negatives_loop},
    {"clip_negatives_pullback", 6, 3, 0, false, clip_negatives_pullback_loop},
    {"system_gamma", 3, 3, 5, false, system_gamma_loop},
    {"system_gamma_pullback", 6, 3, 5, false, system_gamma_pullback_loop},
    {"reference_white_tones", 3, 3, 7, false, reference_white_tones_loop},
    {"reference_white_tones_pullback", 6, 3, 7, false, reference_white_tones_pullback_loop},
    {"bt2408_tones", 3, 3, 223, false, bt2408_tones_loop},
    {"bt2408_tones_pullback", 6, 3, 223, false, bt2408_tones_pullback_loop},
    {"lab_from_xyz", 3, 3, 0, false, lab_from_xyz_loop},
    {"lab_from_xyz_pullback", 6, 3, 0, false, lab_from_xyz_pullback_loop},
    {"xyz_from_lab", 3, 3, 0, false, xyz_from_lab_loop},
    {"xyz_from_lab_pullback", 6, 3, 0, false, xyz_from_lab_pullback_loop},
    {"hsi_from_rgb", 3, 3, 55, false, hsi_from_rgb_loop},
    {"hsi_from_rgb_pullback", 6, 3, 55, false, hsi_from_rgb_pullback_loop},
    {"rgb_from_hsi", 3, 3, 0, false, rgb_from_hsi_loop},
    {"rgb_from_hsi_pullback", 6, 3, 0, false, rgb_from_hsi_pullback_loop},
    {"sct_from_rgb", 3, 3, 55, false, sct_from_rgb_loop},
    {"sct_from_rgb_pullback", 6, 3, 1, false, sct_from_rgb_pullback_loop},
    {"rgb_from_sct", 3, 3, 0, false, rgb_from_sct_loop},
    {"rgb_from_sct_pullback", 6, 3, 0, false, rgb_from_sct_pullback_loop},
    {"lch_from_lab", 3, 3, 54, false, lch_from_lab_loop},
    {"lch_from_lab_pullback", 6, 3, 54, false, lch_from_lab_pullback_loop},
    {"lab_from_lch", 3, 3, 0, false, lab_from_lch_loop},
    {"lab_from_lch_pullback", 6, 3, 0, false, lab_from_lch_pullback_loop},
    {"chromaticity_from_light", 3, 3, 0, false, chromaticity_from_light_loop},
    {"chromaticity_from_light_pullback", 6, 3, 0, false, chromaticity_from_light_pullback_loop},
    {"light_from_chromaticity", 3, 3, 0, false, light_from_chromaticity_loop},
    {"light_from_chromaticity_pullback", 6, 3, 0, false, light_from_chromaticity_pullback_loop},
    {"luv_from_chromaticity", 3, 3, 2, false, luv_from_chromaticity_loop},
    {"luv_from_chromaticity_pullback", 6, 3, 2, false, luv_from_chromaticity_pullback_loop},
    {"chromaticity_from_luv", 3, 3, 2, false, chromaticity_from_luv_loop},
    {"chromaticity_from_luv_pullback", 6, 3, 2, false, chromaticity_from_luv_pullback_loop},
    {"oklab_from_lms", 3, 3, 0, false, oklab_from_lms_loop},
    {"oklab_from_lms_pullback", 6, 3, 0, false, oklab_from_lms_pullback_loop},
    {"lms_from_oklab", 3, 3, 0, false, lms_from_oklab_loop},
    {"lms_from_oklab_pullback", 6, 3, 0, false, lms_from_oklab_pullback_loop},
    {"scaled_to_white", 3, 3, 2, false, scaled_to_white_loop},
    {"scaled_to_white_pullback", 6, 3, 2, false, scaled_to_white_pullback_loop},
    {"relative_to_white", 3, 3, 2, false, relative_to_white_loop},
    {"relative_to_white_pullback", 6, 3, 2, false, relative_to_white_pullback_loop},
    {"hsv_from_rgb", 3, 3, 1, false, hsv_from_rgb_loop},
    {"hsv_from_rgb_pullback", 6, 3, 1, false, hsv_from_rgb_pullback_loop},
    {"rgb_from_hsv", 3, 3, 0, false, rgb_from_hsv_loop},
    {"rgb_from_hsv_pullback", 6, 3, 0, false, rgb_from_hsv_pullback_loop},
    {"ictcp_from_lms", 3, 3, 57, false, ictcp_from_lms_loop},
    {"ictcp_from_lms_pullback", 6, 3, 57, false, ictcp_from_lms_pullback_loop},
    {"lms_from_ictcp", 3, 3, 55, false, lms_from_ictcp_loop},
    {"lms_from_ictcp_pullback", 6, 3, 55, false, lms_from_ictcp_pullback_loop},
    {"power_curve", 1, 1, 8, false, power_curve_loop},
    {"power_curve_pullback", 2, 1, 10, false, power_curve_pullback_loop},
    {"sampled_curve", 1, 1, 1, true, sampled_curve_loop},
    {"sampled_curve_pullback", 2, 1, 1, true, sampled_curve_pullback_loop},
    {"light_from_pq", 1, 1, 56, false, light_from_pq_loop},
    {"light_from_pq_pullback", 2, 1, 56, false, light_from_pq_pullback_loop},
    {"pq_from_light", 1, 1, 55, false, pq_from_light_loop},
    {"pq_from_light_pullback", 2, 1, 55, false, pq_from_light_pullback_loop},
    {"scene_from_hlg", 1, 1, 1, false, scene_from_hlg_loop},
    {"scene_from_hlg_pullback", 2, 1, 1, false, scene_from_hlg_pullback_loop},
    {"hlg_from_scene", 1, 1, 0, false, hlg_from_scene_loop},
    {"hlg_from_scene_pullback", 2, 1, 0, false, hlg_from_scene_pullback_loop},
    {"light_from_acescct", 1, 1, 1, false, light_from_acescct_loop},
    {"light_from_acescct_pullback", 2, 1, 1, false, light_from_acescct_pullback_loop},
    {"acescct_from_light", 1, 1, 0, false, acescct_from_light_loop},
    {"acescct_from_light_pullback", 2, 1, 0, false, acescct_from_light_pullback_loop},
    {"delta_e_76_pullback", 7, 6, 0, false, delta_e_76_pullback_loop},
    {"delta_e_94_pullback", 7, 6, 0, false, delta_e_94_pullback_loop},
    {"delta_e_2000_pullback", 7, 6, 108, false, delta_e_2000_pullback_loop},
    {"delta_e_cmc_pullback", 7, 6, 0, false, delta_e_cmc_pullback_loop},
    {"delta_e_itp_pullback", 7, 6, 0, false, delta_e_itp_pullback_loop},
    {"off_grey", 4, 2, 0, false, off_grey_loop},
    {"along_hue", 6, 2, 0, false, along_hue_loop},
    {0},
};
