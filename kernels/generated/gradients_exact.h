/* Written by `python -m mact_cli.engine.lowering.generate`. Edit the formulas, not this. */
#pragma once

/* From mix, in mact_cli/color/links.py. */
FORMULA(mix) {
    double first = p[0];
    double second = p[1];
    double third = p[2];
    double t1 = first - second;
    double t2 = third - second;
    p[0] = (k[0] * t1) + ((k[1] * t2) + first);
    p[1] = (k[2] * t1) + ((k[3] * t2) + second);
    p[2] = (k[4] * t1) + ((k[5] * t2) + third);
}
TAPE_LOOP(mix, 3, 3)

/* From mix, in mact_cli/color/links.py. */
FORMULA(mix_pullback) {
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = ((pull2 * k[0]) + (pull1 * k[2])) + (pull0 * k[4]);
    double t2 = ((pull2 * k[1]) + (pull1 * k[3])) + (pull0 * k[5]);
    p[0] = pull0 + t2;
    p[1] = (pull1 - t1) - t2;
    p[2] = pull2 + t1;
}
TAPE_LOOP(mix_pullback, 6, 3)

/* From multiply_out, in mact_cli/color/links.py. */
FORMULA(multiply_out) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    p[0] = (k[0] * x) + ((k[1] * y) + (k[2] * z));
    p[1] = (k[3] * x) + ((k[4] * y) + (k[5] * z));
    p[2] = (k[6] * x) + ((k[7] * y) + (k[8] * z));
}
TAPE_LOOP(multiply_out, 3, 3)

/* From multiply_out, in mact_cli/color/links.py. */
FORMULA(multiply_out_pullback) {
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = ((pull2 * k[2]) + (pull1 * k[5])) + (pull0 * k[8]);
    double t2 = ((pull2 * k[1]) + (pull1 * k[4])) + (pull0 * k[7]);
    double t3 = ((pull2 * k[0]) + (pull1 * k[3])) + (pull0 * k[6]);
    p[0] = t1;
    p[1] = t2;
    p[2] = t3;
}
TAPE_LOOP(multiply_out_pullback, 6, 3)

/* From rescale, in mact_cli/color/links.py. */
FORMULA(rescale) {
    double value = p[0];
    p[0] = (value * k[0]) + k[1];
}
TAPE_LOOP(rescale, 1, 1)

/* From rescale, in mact_cli/color/links.py. */
FORMULA(rescale_pullback) {
    double pull0 = p[1];
    p[0] = pull0 * k[0];
}
TAPE_LOOP(rescale_pullback, 2, 1)

/* From clip_negatives, in mact_cli/color/links.py. */
FORMULA(clip_negatives) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    p[0] = maximum(0.0, r);
    p[1] = maximum(0.0, g);
    p[2] = maximum(0.0, b);
}
TAPE_LOOP(clip_negatives, 3, 3)

/* From clip_negatives, in mact_cli/color/links.py. */
FORMULA(clip_negatives_pullback) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    p[0] = (0.0 <= r) ? pull0 : 0.0;
    p[1] = (0.0 <= g) ? pull1 : 0.0;
    p[2] = (0.0 <= b) ? pull2 : 0.0;
}
TAPE_LOOP(clip_negatives_pullback, 6, 3)

/* From system_gamma, in mact_cli/color/hdr.py. */
FORMULA(system_gamma) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double t1 = maximum(1e-20, fabs(((k[0] * r) + ((k[1] * g) + (k[2] * b)))));
    double t2 = k[4] * exp2((k[3] * log2(t1)));
    p[0] = r * t2;
    p[1] = g * t2;
    p[2] = b * t2;
}
TAPE_LOOP(system_gamma, 3, 3)

/* From system_gamma, in mact_cli/color/hdr.py. */
FORMULA(system_gamma_pullback) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = (k[0] * r) + ((k[1] * g) + (k[2] * b));
    double t2 = fabs(t1);
    double t3 = maximum(1e-20, t2);
    double t4 = exp2((k[3] * log2(t3)));
    double t5 = k[4] * t4;
    double t6 = (((pull2 * b) + (pull1 * g)) + (pull0 * r)) * k[4];
    double t7 = quotient(((t6 * (t4 * 0.6931471805599453)) * k[3]), (t3 * 0.6931471805599453), 1e-12);
    double t8 = with_sign_of(((1e-20 <= t2) ? t7 : 0.0), t1);
    p[0] = (pull0 * t5) + (t8 * k[0]);
    p[1] = (pull1 * t5) + (t8 * k[1]);
    p[2] = (pull2 * t5) + (t8 * k[2]);
}
TAPE_LOOP(system_gamma_pullback, 6, 3)

/* From reference_white_tones, in mact_cli/color/tone_mapping.py. */
FORMULA(reference_white_tones) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double t1 = maximum(maximum(r, g), maximum(1.0, b));
    double t2 = minimum(k[0], t1) - 1.0;
    double t3 = t2 / (k[3] + sqrt(((k[1] * t2) + k[2])));
    double t4 = ((((k[4] * t3) + k[5]) * t3) + k[6]) / t1;
    p[0] = r * t4;
    p[1] = g * t4;
    p[2] = b * t4;
}
TAPE_LOOP(reference_white_tones, 3, 3)

/* From reference_white_tones, in mact_cli/color/tone_mapping.py. */
FORMULA(reference_white_tones_pullback) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = maximum(r, g);
    double t2 = maximum(1.0, b);
    double t3 = maximum(t1, t2);
    double t4 = minimum(k[0], t3) - 1.0;
    double t5 = sqrt(((k[1] * t4) + k[2]));
    double t6 = k[3] + t5;
    double t7 = t4 / t6;
    double t8 = (k[4] * t7) + k[5];
    double t9 = ((t8 * t7) + k[6]) / t3;
    double t10 = quotient((((pull2 * b) + (pull1 * g)) + (pull0 * r)), t3, 1e-12);
    double t11 = quotient(((t10 * t8) + ((t10 * t7) * k[4])), t6, 1e-12);
    double t12 = quotient((-(t11 * t7)), (t5 + t5), 1e-12) * k[1];
    double t13 = (-(t10 * t9)) + ((t3 <= k[0]) ? (t11 + t12) : 0.0);
    bool t14 = t2 <= t1;
    double t15 = t14 ? t13 : 0.0;
    bool t16 = g <= r;
    double t17 = (pull2 * t9) + ((1.0 <= b) ? (t14 ? 0.0 : t13) : 0.0);
    p[0] = (pull0 * t9) + (t16 ? t15 : 0.0);
    p[1] = (pull1 * t9) + (t16 ? 0.0 : t15);
    p[2] = t17;
}
TAPE_LOOP(reference_white_tones_pullback, 6, 3)

/* From bt2408_tones, in mact_cli/color/tone_mapping.py. */
FORMULA(bt2408_tones) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double t1 = maximum(maximum(r, g), maximum(k[0], b));
    double t2 = exp2((-(k[2] - log2(minimum(k[1], t1)))));
    double t3;
    if (t2 < 0.0) {
        double t4 = pow(fabs(t2), 0.1593017578125) * 1.0;
        double t5 = (0.1640625 - (0.1640625 * t4)) / ((18.6875 * t4) + 1.0);
        double t6 = exp2((78.84375 * log2((1.0 - t5))));
        t3 = 1.4619118051567933e-06 - t6;
    } else {
        double t7 = pow(fabs(t2), 0.1593017578125) * 1.0;
        double t8 = (0.1640625 - (0.1640625 * t7)) / ((18.6875 * t7) + 1.0);
        double t9 = exp2((78.84375 * log2((1.0 - t8))));
        t3 = t9;
    }
    double t10 = (k[3] - t3) * k[4];
    double t11 = 1.0 - (((k[5] * t10) * (t10 * t10)) + k[6]);
    double t12;
    if (t11 < 0.0) {
        double t13 = maximum(3.654779512891983e-07, (fabs(t11) / 1.0));
        double t14 = -log2(minimum(1.9, t13));
        double t15;
        if (t14 < -0.25) {
            t15 = 1.0 - exp2(((-t14) / 78.84375));
        } else {
            t15 = 1.0 - exp2(((-t14) / 78.84375));
        }
        double t16 = (0.1640625 - t15) / ((18.6875 * t15) + 0.1640625);
        double t17 = pow(maximum(0.0, t16), 6.277394636015326) * 1.0;
        t12 = 0.0 - t17;
    } else {
        double t18 = maximum(3.654779512891983e-07, (fabs(t11) / 1.0));
        double t19 = -log2(minimum(1.9, t18));
        double t20;
        if (t19 < -0.25) {
            t20 = 1.0 - exp2(((-t19) / 78.84375));
        } else {
            t20 = 1.0 - exp2(((-t19) / 78.84375));
        }
        double t21 = (0.1640625 - t20) / ((18.6875 * t20) + 0.1640625);
        double t22 = pow(maximum(0.0, t21), 6.277394636015326) * 1.0;
        t12 = t22;
    }
    double t23 = exp2((k[2] - (-log2(t12)))) / t1;
    p[0] = r * t23;
    p[1] = g * t23;
    p[2] = b * t23;
}
TAPE_LOOP(bt2408_tones, 3, 3)

/* From bt2408_tones, in mact_cli/color/tone_mapping.py. */
FORMULA(bt2408_tones_pullback) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = maximum(r, g);
    double t2 = maximum(k[0], b);
    double t3 = maximum(t1, t2);
    double t4 = minimum(k[1], t3);
    double t5 = exp2((-(k[2] - log2(t4))));
    double t6 = fabs(t5);
    double t7 = pow(t6, 0.1593017578125) * 1.0;
    double t8 = (18.6875 * t7) + 1.0;
    double t9 = (0.1640625 - (0.1640625 * t7)) / t8;
    double t10 = 1.0 - t9;
    double t11 = exp2((78.84375 * log2(t10)));
    double t12;
    if (t5 < 0.0) {
        t12 = 1.4619118051567933e-06 - t11;
    } else {
        t12 = t11;
    }
    double t13 = (k[3] - t12) * k[4];
    double t14 = k[5] * t13;
    double t15 = t13 * t13;
    double t16 = 1.0 - ((t14 * t15) + k[6]);
    double t17;
    if (t16 < 0.0) {
        double t18 = fabs(t16) / 1.0;
        double t19 = maximum(3.654779512891983e-07, t18);
        double t20 = minimum(1.9, t19);
        double t21 = -log2(t20);
        double t22;
        if (t21 < -0.25) {
            double t23 = exp2(((-t21) / 78.84375));
            t22 = 1.0 - t23;
        } else {
            double t24 = exp2(((-t21) / 78.84375));
            t22 = 1.0 - t24;
        }
        double t25 = (18.6875 * t22) + 0.1640625;
        double t26 = (0.1640625 - t22) / t25;
        double t27 = maximum(0.0, t26);
        double t28 = pow(t27, 6.277394636015326) * 1.0;
        t17 = 0.0 - t28;
    } else {
        double t29 = fabs(t16) / 1.0;
        double t30 = maximum(3.654779512891983e-07, t29);
        double t31 = minimum(1.9, t30);
        double t32 = -log2(t31);
        double t33;
        if (t32 < -0.25) {
            double t34 = exp2(((-t32) / 78.84375));
            t33 = 1.0 - t34;
        } else {
            double t35 = exp2(((-t32) / 78.84375));
            t33 = 1.0 - t35;
        }
        double t36 = (18.6875 * t33) + 0.1640625;
        double t37 = (0.1640625 - t33) / t36;
        double t38 = maximum(0.0, t37);
        double t39 = pow(t38, 6.277394636015326) * 1.0;
        t17 = t39;
    }
    double t40 = exp2((k[2] - (-log2(t17))));
    double t41 = t40 / t3;
    double t42 = quotient((((pull2 * b) + (pull1 * g)) + (pull0 * r)), t3, 1e-12);
    double t43;
    if (t5 < 0.0) {
        double t44 = fabs(t16) / 1.0;
        double t45 = maximum(3.654779512891983e-07, t44);
        double t46 = minimum(1.9, t45);
        double t47 = -log2(t46);
        double t48;
        if (t47 < -0.25) {
            double t49 = exp2(((-t47) / 78.84375));
            double t50;
            if (t47 < -0.25) {
                t50 = 1.0 - t49;
            } else {
                double t51 = exp2(((-t47) / 78.84375));
                t50 = 1.0 - t51;
            }
            double t52 = (18.6875 * t50) + 0.1640625;
            double t53 = (0.1640625 - t50) / t52;
            double t54 = maximum(0.0, t53);
            double t55;
            if (t16 < 0.0) {
                double t56 = quotient((-(-(t42 * (t40 * 0.6931471805599453)))), (t17 * 0.6931471805599453), 1e-12);
                t55 = -t56;
            } else {
                double t57 = quotient((-(-(t42 * (t40 * 0.6931471805599453)))), (t17 * 0.6931471805599453), 1e-12);
                t55 = t57;
            }
            double t58 = 6.277394636015326 * pow(t54, 5.277394636015326);
            double t59 = (0.0 <= t53) ? ((t55 * 1.0) * ((t54 <= 1e-12) ? 0.0 : t58)) : 0.0;
            double t60 = quotient(t59, t52, 1e-12);
            double t61 = ((-(t60 * t53)) * 18.6875) - t60;
            double t62 = ((-t61) * (t49 * 0.6931471805599453)) / 78.84375;
            t48 = -t62;
        } else {
            double t63 = exp2(((-t47) / 78.84375));
            double t64;
            if (t47 < -0.25) {
                double t65 = exp2(((-t47) / 78.84375));
                t64 = 1.0 - t65;
            } else {
                t64 = 1.0 - t63;
            }
            double t66 = (18.6875 * t64) + 0.1640625;
            double t67 = (0.1640625 - t64) / t66;
            double t68 = maximum(0.0, t67);
            double t69;
            if (t16 < 0.0) {
                double t70 = quotient((-(-(t42 * (t40 * 0.6931471805599453)))), (t17 * 0.6931471805599453), 1e-12);
                t69 = -t70;
            } else {
                double t71 = quotient((-(-(t42 * (t40 * 0.6931471805599453)))), (t17 * 0.6931471805599453), 1e-12);
                t69 = t71;
            }
            double t72 = 6.277394636015326 * pow(t68, 5.277394636015326);
            double t73 = (0.0 <= t67) ? ((t69 * 1.0) * ((t68 <= 1e-12) ? 0.0 : t72)) : 0.0;
            double t74 = quotient(t73, t66, 1e-12);
            double t75 = ((-(t74 * t67)) * 18.6875) - t74;
            double t76 = ((-t75) * (t63 * 0.6931471805599453)) / 78.84375;
            t48 = -t76;
        }
        double t77 = quotient((-t48), (t46 * 0.6931471805599453), 1e-12);
        double t78 = (3.654779512891983e-07 <= t44) ? ((t45 <= 1.9) ? t77 : 0.0) : 0.0;
        double t79 = -with_sign_of((t78 / 1.0), t16);
        double t80 = t79 * t14;
        double t81 = ((t80 * t13) + (t80 * t13)) + ((t79 * t15) * k[5]);
        double t82 = -(t81 * k[4]);
        t43 = -t82;
    } else {
        double t83 = fabs(t16) / 1.0;
        double t84 = maximum(3.654779512891983e-07, t83);
        double t85 = minimum(1.9, t84);
        double t86 = -log2(t85);
        double t87;
        if (t86 < -0.25) {
            double t88 = exp2(((-t86) / 78.84375));
            double t89;
            if (t86 < -0.25) {
                t89 = 1.0 - t88;
            } else {
                double t90 = exp2(((-t86) / 78.84375));
                t89 = 1.0 - t90;
            }
            double t91 = (18.6875 * t89) + 0.1640625;
            double t92 = (0.1640625 - t89) / t91;
            double t93 = maximum(0.0, t92);
            double t94;
            if (t16 < 0.0) {
                double t95 = quotient((-(-(t42 * (t40 * 0.6931471805599453)))), (t17 * 0.6931471805599453), 1e-12);
                t94 = -t95;
            } else {
                double t96 = quotient((-(-(t42 * (t40 * 0.6931471805599453)))), (t17 * 0.6931471805599453), 1e-12);
                t94 = t96;
            }
            double t97 = 6.277394636015326 * pow(t93, 5.277394636015326);
            double t98 = (0.0 <= t92) ? ((t94 * 1.0) * ((t93 <= 1e-12) ? 0.0 : t97)) : 0.0;
            double t99 = quotient(t98, t91, 1e-12);
            double t100 = ((-(t99 * t92)) * 18.6875) - t99;
            double t101 = ((-t100) * (t88 * 0.6931471805599453)) / 78.84375;
            t87 = -t101;
        } else {
            double t102 = exp2(((-t86) / 78.84375));
            double t103;
            if (t86 < -0.25) {
                double t104 = exp2(((-t86) / 78.84375));
                t103 = 1.0 - t104;
            } else {
                t103 = 1.0 - t102;
            }
            double t105 = (18.6875 * t103) + 0.1640625;
            double t106 = (0.1640625 - t103) / t105;
            double t107 = maximum(0.0, t106);
            double t108;
            if (t16 < 0.0) {
                double t109 = quotient((-(-(t42 * (t40 * 0.6931471805599453)))), (t17 * 0.6931471805599453), 1e-12);
                t108 = -t109;
            } else {
                double t110 = quotient((-(-(t42 * (t40 * 0.6931471805599453)))), (t17 * 0.6931471805599453), 1e-12);
                t108 = t110;
            }
            double t111 = 6.277394636015326 * pow(t107, 5.277394636015326);
            double t112 = (0.0 <= t106) ? ((t108 * 1.0) * ((t107 <= 1e-12) ? 0.0 : t111)) : 0.0;
            double t113 = quotient(t112, t105, 1e-12);
            double t114 = ((-(t113 * t106)) * 18.6875) - t113;
            double t115 = ((-t114) * (t102 * 0.6931471805599453)) / 78.84375;
            t87 = -t115;
        }
        double t116 = quotient((-t87), (t85 * 0.6931471805599453), 1e-12);
        double t117 = (3.654779512891983e-07 <= t83) ? ((t84 <= 1.9) ? t116 : 0.0) : 0.0;
        double t118 = -with_sign_of((t117 / 1.0), t16);
        double t119 = t118 * t14;
        double t120 = ((t119 * t13) + (t119 * t13)) + ((t118 * t15) * k[5]);
        double t121 = -(t120 * k[4]);
        t43 = t121;
    }
    double t122 = quotient(((t43 * (t11 * 0.6931471805599453)) * 78.84375), (t10 * 0.6931471805599453), 1e-12);
    double t123 = quotient((-t122), t8, 1e-12);
    double t124 = ((-(t123 * t9)) * 18.6875) + ((-t123) * 0.1640625);
    double t125 = (t6 <= 1e-12) ? 0.0 : (0.1593017578125 * pow(t6, -0.8406982421875));
    double t126 = with_sign_of(((t124 * 1.0) * t125), t5) * (t5 * 0.6931471805599453);
    double t127 = quotient((-(-t126)), (t4 * 0.6931471805599453), 1e-12);
    double t128 = (-(t42 * t41)) + ((t3 <= k[1]) ? t127 : 0.0);
    bool t129 = t2 <= t1;
    double t130 = t129 ? t128 : 0.0;
    bool t131 = g <= r;
    double t132 = (pull2 * t41) + ((k[0] <= b) ? (t129 ? 0.0 : t128) : 0.0);
    p[0] = (pull0 * t41) + (t131 ? t130 : 0.0);
    p[1] = (pull1 * t41) + (t131 ? 0.0 : t130);
    p[2] = t132;
}
TAPE_LOOP(bt2408_tones_pullback, 6, 3)

/* From lab_from_xyz, in mact_cli/color/spaces/lab.py. */
FORMULA(lab_from_xyz) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    double t1;
    if (x < 0.008856451679035631) {
        t1 = x * 7.787037037037037;
    } else {
        t1 = cbrt(x) - 0.13793103448275862;
    }
    double t2;
    if (y < 0.008856451679035631) {
        t2 = y * 7.787037037037037;
    } else {
        t2 = cbrt(y) - 0.13793103448275862;
    }
    double t3;
    if (z < 0.008856451679035631) {
        t3 = z * 7.787037037037037;
    } else {
        t3 = cbrt(z) - 0.13793103448275862;
    }
    p[0] = 116.0 * t2;
    p[1] = 500.0 * (t1 - t2);
    p[2] = 200.0 * (t2 - t3);
}
TAPE_LOOP(lab_from_xyz, 3, 3)

/* From lab_from_xyz, in mact_cli/color/spaces/lab.py. */
FORMULA(lab_from_xyz_pullback) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1;
    if (x < 0.008856451679035631) {
        double t2 = pull1 * 500.0;
        t1 = t2 * 7.787037037037037;
    } else {
        double t3 = cbrt(x);
        double t4 = pull1 * 500.0;
        t1 = quotient(t4, (3.0 * (t3 * t3)), 1e-12);
    }
    double t5;
    if (y < 0.008856451679035631) {
        double t6 = pull2 * 200.0;
        double t7 = pull1 * 500.0;
        double t8 = (t6 - t7) + (pull0 * 116.0);
        t5 = t8 * 7.787037037037037;
    } else {
        double t9 = cbrt(y);
        double t10 = pull2 * 200.0;
        double t11 = pull1 * 500.0;
        double t12 = (t10 - t11) + (pull0 * 116.0);
        t5 = quotient(t12, (3.0 * (t9 * t9)), 1e-12);
    }
    double t13;
    if (z < 0.008856451679035631) {
        double t14 = pull2 * 200.0;
        double t15 = -t14;
        t13 = t15 * 7.787037037037037;
    } else {
        double t16 = cbrt(z);
        double t17 = pull2 * 200.0;
        double t18 = -t17;
        t13 = quotient(t18, (3.0 * (t16 * t16)), 1e-12);
    }
    p[0] = t1;
    p[1] = t5;
    p[2] = t13;
}
TAPE_LOOP(lab_from_xyz_pullback, 6, 3)

/* From xyz_from_lab, in mact_cli/color/spaces/lab.py. */
FORMULA(xyz_from_lab) {
    double light = p[0];
    double a = p[1];
    double b = p[2];
    double t1 = light / 116.0;
    double t2 = t1 + (a / 500.0);
    double t3 = t1 - (b / 200.0);
    double t4;
    if (t2 < 0.06896551724137931) {
        t4 = t2 / 7.787037037037037;
    } else {
        double t5 = t2 + 0.13793103448275862;
        t4 = (t5 * t5) * t5;
    }
    double t6;
    if (t1 < 0.06896551724137931) {
        t6 = t1 / 7.787037037037037;
    } else {
        double t7 = t1 + 0.13793103448275862;
        t6 = (t7 * t7) * t7;
    }
    double t8;
    if (t3 < 0.06896551724137931) {
        t8 = t3 / 7.787037037037037;
    } else {
        double t9 = t3 + 0.13793103448275862;
        t8 = (t9 * t9) * t9;
    }
    p[0] = t4;
    p[1] = t6;
    p[2] = t8;
}
TAPE_LOOP(xyz_from_lab, 3, 3)

/* From xyz_from_lab, in mact_cli/color/spaces/lab.py. */
FORMULA(xyz_from_lab_pullback) {
    double light = p[0];
    double a = p[1];
    double b = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = light / 116.0;
    double t2 = t1 + (a / 500.0);
    double t3 = t1 - (b / 200.0);
    double t4;
    if (t3 < 0.06896551724137931) {
        t4 = pull2 / 7.787037037037037;
    } else {
        double t5 = t3 + 0.13793103448275862;
        double t6 = pull2 * t5;
        t4 = ((pull2 * (t5 * t5)) + (t6 * t5)) + (t6 * t5);
    }
    double t7;
    if (t2 < 0.06896551724137931) {
        t7 = pull0 / 7.787037037037037;
    } else {
        double t8 = t2 + 0.13793103448275862;
        double t9 = pull0 * t8;
        t7 = ((pull0 * (t8 * t8)) + (t9 * t8)) + (t9 * t8);
    }
    double t10;
    if (t1 < 0.06896551724137931) {
        t10 = pull1 / 7.787037037037037;
    } else {
        double t11 = t1 + 0.13793103448275862;
        double t12 = pull1 * t11;
        double t13 = ((pull1 * (t11 * t11)) + (t12 * t11)) + (t12 * t11);
        t10 = t13;
    }
    p[0] = ((t4 + t7) + t10) / 116.0;
    p[1] = t7 / 500.0;
    p[2] = (-t4) / 200.0;
}
TAPE_LOOP(xyz_from_lab_pullback, 6, 3)

/* From hsi_from_rgb, in mact_cli/color/spaces/hsi.py. */
FORMULA(hsi_from_rgb) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double t1 = minimum(minimum(r, g), b);
    double t2 = (r + g) + b;
    double t3 = (g - t1) + (b - t1);
    double t4 = t3 + (r - t1);
    bool t5 = b < minimum(r, g);
    bool t6 = r < g;
    double t7 = t5 ? 1.0471975511965976 : (t6 ? 3.141592653589793 : 5.235987755982989);
    double t8 = 1.7320508075688772 * ((t5 ? (g - r) : (t6 ? (b - g) : (r - b))) / t4);
    double t9 = minimum(6.283185307179585, maximum(0.0, (t7 + atan(t8))));
    p[0] = (t3 == 0.0) ? 0.0 : t9;
    p[1] = (t2 == 0.0) ? 0.0 : (t4 / t2);
    p[2] = t2 / k[0];
}
TAPE_LOOP(hsi_from_rgb, 3, 3)

/* From hsi_from_rgb, in mact_cli/color/spaces/hsi.py. */
FORMULA(hsi_from_rgb_pullback) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = minimum(r, g);
    double t2 = minimum(t1, b);
    double t3 = (r + g) + b;
    double t4 = (g - t2) + (b - t2);
    double t5 = t4 + (r - t2);
    bool t6 = b < minimum(r, g);
    bool t7 = r < g;
    double t8 = (t6 ? (g - r) : (t7 ? (b - g) : (r - b))) / t5;
    double t9 = t6 ? 1.0471975511965976 : (t7 ? 3.141592653589793 : 5.235987755982989);
    double t10 = 1.7320508075688772 * t8;
    double t11 = t9 + atan(t10);
    bool t12 = t4 == 0.0;
    bool t13 = t3 == 0.0;
    double t14 = (maximum(0.0, t11) <= 6.283185307179585) ? pull0 : 0.0;
    double t15 = ((0.0 <= t11) ? t14 : 0.0) / ((t10 * t10) + 1.0);
    double t16 = quotient(pull1, t3, 1e-12);
    double t17 = quotient((t15 * 1.7320508075688772), t5, 1e-12);
    double t18 = (t13 ? 0.0 : t16) + (t12 ? 0.0 : (-(t17 * t8)));
    bool t19 = t18 == 0.0;
    double t20 = (pull2 / k[0]) + (t13 ? 0.0 : (-(t16 * (t5 / t3))));
    double t21 = ((-t18) - t18) - t18;
    bool t22 = t1 <= b;
    double t23 = t22 ? t21 : 0.0;
    bool t24 = r <= g;
    double t25 = t20 + (t12 ? 0.0 : (t6 ? (-t17) : (t7 ? 0.0 : t17)));
    double t26 = t20 + (t12 ? 0.0 : (t6 ? t17 : (t7 ? (-t17) : 0.0)));
    double t27 = t20 + (t12 ? 0.0 : (t6 ? 0.0 : (t7 ? t17 : (-t17))));
    p[0] = t25 + (t19 ? 0.0 : (t18 + (t24 ? t23 : 0.0)));
    p[1] = t26 + (t19 ? 0.0 : (t18 + (t24 ? 0.0 : t23)));
    p[2] = t27 + (t19 ? 0.0 : (t18 + (t22 ? 0.0 : t21)));
}
TAPE_LOOP(hsi_from_rgb_pullback, 6, 3)

/* From rgb_from_hsi, in mact_cli/color/spaces/hsi.py. */
FORMULA(rgb_from_hsi) {
    double hue = p[0];
    double saturation = p[1];
    double intensity = p[2];
    double t1 = cos(hue);
    double t2 = 0.8660254037844386 * sin(hue);
    double t3 = t1 * -0.5;
    double t4 = t3 + t2;
    double t5 = t3 - t2;
    double t6 = (intensity * saturation) / minimum(t1, minimum(t4, t5));
    p[0] = intensity - (t6 * t1);
    p[1] = intensity - (t6 * t4);
    p[2] = intensity - (t6 * t5);
}
TAPE_LOOP(rgb_from_hsi, 3, 3)

/* From rgb_from_hsi, in mact_cli/color/spaces/hsi.py. */
FORMULA(rgb_from_hsi_pullback) {
    double hue = p[0];
    double saturation = p[1];
    double intensity = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = cos(hue);
    double t2 = 0.8660254037844386 * sin(hue);
    double t3 = t1 * -0.5;
    double t4 = t3 + t2;
    double t5 = t3 - t2;
    double t6 = minimum(t4, t5);
    double t7 = minimum(t1, t6);
    double t8 = (intensity * saturation) / t7;
    double t9 = -pull2;
    double t10 = -pull1;
    double t11 = -pull0;
    double t12 = quotient((((t9 * t5) + (t10 * t4)) + (t11 * t1)), t7, 1e-12);
    double t13 = -(t12 * t8);
    bool t14 = t1 <= t6;
    double t15 = t14 ? 0.0 : t13;
    bool t16 = t4 <= t5;
    double t17 = (t9 * t8) + (t16 ? 0.0 : t15);
    double t18 = (t10 * t8) + (t16 ? t15 : 0.0);
    double t19 = (((-t17) + t18) * 0.8660254037844386) * cos(hue);
    double t20 = ((t11 * t8) + (t14 ? t13 : 0.0)) + ((t17 + t18) * -0.5);
    p[0] = t19 - (t20 * sin(hue));
    p[1] = t12 * intensity;
    p[2] = ((pull2 + pull1) + pull0) + (t12 * saturation);
}
TAPE_LOOP(rgb_from_hsi_pullback, 6, 3)

/* From sct_from_rgb, in mact_cli/color/spaces/sct.py. */
FORMULA(sct_from_rgb) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double t1 = (r * r) + (g * g);
    double t2 = sqrt(t1);
    double t3 = maximum(r, g);
    double t4 = atan(((t3 == 0.0) ? 0.0 : (minimum(g, r) / t3)));
    double t5 = maximum(b, t2);
    double t6 = atan(((t5 == 0.0) ? 0.0 : (minimum(t2, b) / t5)));
    p[0] = sqrt(((b * b) + t1)) / k[0];
    p[1] = (b < t2) ? (1.5707963267948966 - t6) : t6;
    p[2] = (r < g) ? (1.5707963267948966 - t4) : t4;
}
TAPE_LOOP(sct_from_rgb, 3, 3)

/* From sct_from_rgb, in mact_cli/color/spaces/sct.py. */
FORMULA(sct_from_rgb_pullback) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = (r * r) + (g * g);
    double t2 = sqrt(t1);
    double t3 = sqrt(((b * b) + t1));
    double t4 = quotient(1.0, ((b * b) + (t2 * t2)), 1e-24);
    double t5 = quotient(1.0, ((r * r) + (g * g)), 1e-24);
    double t6 = quotient((pull0 / k[0]), (t3 + t3), 1e-12);
    double t7 = t6 + quotient((pull1 * (b * t4)), (t2 + t2), 1e-12);
    p[0] = ((-(pull2 * (g * t5))) + (t7 * r)) + (t7 * r);
    p[1] = ((pull2 * (r * t5)) + (t7 * g)) + (t7 * g);
    p[2] = ((-(pull1 * (t2 * t4))) + (t6 * b)) + (t6 * b);
}
TAPE_LOOP(sct_from_rgb_pullback, 6, 3)

/* From rgb_from_sct, in mact_cli/color/spaces/sct.py. */
FORMULA(rgb_from_sct) {
    double radius = p[0];
    double polar = p[1];
    double azimuth = p[2];
    double t1 = radius * sin(polar);
    p[0] = t1 * cos(azimuth);
    p[1] = t1 * sin(azimuth);
    p[2] = radius * cos(polar);
}
TAPE_LOOP(rgb_from_sct, 3, 3)

/* From rgb_from_sct, in mact_cli/color/spaces/sct.py. */
FORMULA(rgb_from_sct_pullback) {
    double radius = p[0];
    double polar = p[1];
    double azimuth = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = sin(polar);
    double t2 = radius * t1;
    double t3 = (pull1 * sin(azimuth)) + (pull0 * cos(azimuth));
    double t4 = (-((pull2 * radius) * sin(polar))) + ((t3 * radius) * cos(polar));
    double t5 = ((pull1 * t2) * cos(azimuth)) - ((pull0 * t2) * sin(azimuth));
    p[0] = (pull2 * cos(polar)) + (t3 * t1);
    p[1] = t4;
    p[2] = t5;
}
TAPE_LOOP(rgb_from_sct_pullback, 6, 3)

/* From lch_from_lab, in mact_cli/color/spaces/lch.py. */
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
TAPE_LOOP(lch_from_lab, 3, 3)

/* From lch_from_lab, in mact_cli/color/spaces/lch.py. */
FORMULA(lch_from_lab_pullback) {
    double a = p[1];
    double b = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = sqrt(((a * a) + (b * b)));
    double t2 = atan2(b + 0.0, a + 0.0) * 57.29577951308232;
    bool t3 = t2 < 0.0;
    double t4 = (360.0 <= (t3 ? (t2 + 360.0) : t2)) ? pull2 : pull2;
    double t5 = (t3 ? t4 : t4) * 57.29577951308232;
    double t6 = quotient(1.0, ((a * a) + (b * b)), 1e-24);
    double t7 = quotient(pull1, (t1 + t1), 1e-12);
    p[0] = pull0;
    p[1] = ((-(t5 * (b * t6))) + (t7 * a)) + (t7 * a);
    p[2] = ((t5 * (a * t6)) + (t7 * b)) + (t7 * b);
}
TAPE_LOOP(lch_from_lab_pullback, 6, 3)

/* From lab_from_lch, in mact_cli/color/spaces/lch.py. */
FORMULA(lab_from_lch) {
    double light = p[0];
    double chroma = p[1];
    double hue = p[2];
    double t1 = hue * 0.017453292519943295;
    p[0] = light;
    p[1] = chroma * cos(t1);
    p[2] = chroma * sin(t1);
}
TAPE_LOOP(lab_from_lch, 3, 3)

/* From lab_from_lch, in mact_cli/color/spaces/lch.py. */
FORMULA(lab_from_lch_pullback) {
    double chroma = p[1];
    double hue = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = hue * 0.017453292519943295;
    double t2 = ((pull2 * chroma) * cos(t1)) - ((pull1 * chroma) * sin(t1));
    p[0] = pull0;
    p[1] = (pull2 * sin(t1)) + (pull1 * cos(t1));
    p[2] = t2 * 0.017453292519943295;
}
TAPE_LOOP(lab_from_lch_pullback, 6, 3)

/* From chromaticity_from_light, in mact_cli/color/spaces/luv.py. */
FORMULA(chromaticity_from_light) {
    double x = p[0];
    double y = p[1];
    double total = p[2];
    p[0] = y;
    p[1] = quotient(x, total, 1e-24) - 1.0;
    p[2] = quotient(y, total, 1e-24) - 1.0;
}
TAPE_LOOP(chromaticity_from_light, 3, 3)

/* From chromaticity_from_light, in mact_cli/color/spaces/luv.py. */
FORMULA(chromaticity_from_light_pullback) {
    double x = p[0];
    double y = p[1];
    double total = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = quotient(pull2, total, 1e-12);
    double t2 = quotient(pull1, total, 1e-12);
    double t3 = (-(t1 * quotient(y, total, 1e-24))) - (t2 * quotient(x, total, 1e-24));
    p[0] = t2;
    p[1] = pull0 + t1;
    p[2] = t3;
}
TAPE_LOOP(chromaticity_from_light_pullback, 6, 3)

/* From light_from_chromaticity, in mact_cli/color/spaces/luv.py. */
FORMULA(light_from_chromaticity) {
    double y = p[0];
    double du = p[1];
    double dv = p[2];
    double t1 = quotient(y, (dv + 1.0), 1e-09);
    p[0] = (t1 * du) + t1;
    p[1] = y;
    p[2] = t1;
}
TAPE_LOOP(light_from_chromaticity, 3, 3)

/* From light_from_chromaticity, in mact_cli/color/spaces/luv.py. */
FORMULA(light_from_chromaticity_pullback) {
    double y = p[0];
    double du = p[1];
    double dv = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = dv + 1.0;
    double t2 = quotient(y, t1, 1e-09);
    double t3 = quotient(((pull2 + pull0) + (pull0 * du)), t1, 1e-09);
    p[0] = pull1 + t3;
    p[1] = pull0 * t2;
    p[2] = -(t3 * t2);
}
TAPE_LOOP(light_from_chromaticity_pullback, 6, 3)

/* From luv_from_chromaticity, in mact_cli/color/spaces/luv.py. */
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
    double t2 = 116.0 * t1;
    p[0] = t2;
    p[1] = (t2 * (du * k[0])) + 0.0;
    p[2] = (t2 * (dv * k[1])) + 0.0;
}
TAPE_LOOP(luv_from_chromaticity, 3, 3)

/* From luv_from_chromaticity, in mact_cli/color/spaces/luv.py. */
FORMULA(luv_from_chromaticity_pullback) {
    double y = p[0];
    double du = p[1];
    double dv = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1;
    if (y < 0.008856451679035631) {
        t1 = y * 7.787037037037037;
    } else {
        double t2 = cbrt(y);
        t1 = t2 - 0.13793103448275862;
    }
    double t3 = 116.0 * t1;
    double t4;
    if (y < 0.008856451679035631) {
        double t5 = (pull0 + (pull2 * (dv * k[1]))) + (pull1 * (du * k[0]));
        double t6 = t5 * 116.0;
        t4 = t6 * 7.787037037037037;
    } else {
        double t7 = cbrt(y);
        double t8 = (pull0 + (pull2 * (dv * k[1]))) + (pull1 * (du * k[0]));
        double t9 = t8 * 116.0;
        t4 = quotient(t9, (3.0 * (t7 * t7)), 1e-12);
    }
    p[0] = t4;
    p[1] = (pull1 * t3) * k[0];
    p[2] = (pull2 * t3) * k[1];
}
TAPE_LOOP(luv_from_chromaticity_pullback, 6, 3)

/* From chromaticity_from_luv, in mact_cli/color/spaces/luv.py. */
FORMULA(chromaticity_from_luv) {
    double light = p[0];
    double u = p[1];
    double v = p[2];
    double t1 = quotient(1.0, light, 1e-20);
    double t2 = light / 116.0;
    double t3;
    if (t2 < 0.06896551724137931) {
        t3 = t2 / 7.787037037037037;
    } else {
        double t4 = t2 + 0.13793103448275862;
        t3 = (t4 * t4) * t4;
    }
    p[0] = t3;
    p[1] = (u / k[0]) * t1;
    p[2] = (v / k[1]) * t1;
}
TAPE_LOOP(chromaticity_from_luv, 3, 3)

/* From chromaticity_from_luv, in mact_cli/color/spaces/luv.py. */
FORMULA(chromaticity_from_luv_pullback) {
    double light = p[0];
    double u = p[1];
    double v = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = quotient(1.0, light, 1e-20);
    double t2 = light / 116.0;
    double t3;
    if (t2 < 0.06896551724137931) {
        t3 = pull0 / 7.787037037037037;
    } else {
        double t4 = t2 + 0.13793103448275862;
        double t5 = pull0 * t4;
        t3 = ((pull0 * (t4 * t4)) + (t5 * t4)) + (t5 * t4);
    }
    double t6 = quotient(((pull2 * (v / k[1])) + (pull1 * (u / k[0]))), light, 1e-12);
    p[0] = (t3 / 116.0) - (t6 * t1);
    p[1] = (pull1 * t1) / k[0];
    p[2] = (pull2 * t1) / k[1];
}
TAPE_LOOP(chromaticity_from_luv_pullback, 6, 3)

/* From oklab_from_lms, in mact_cli/color/spaces/oklab.py. */
FORMULA(oklab_from_lms) {
    double long2 = p[0];
    double middle = p[1];
    double short2 = p[2];
    double t1 = cbrt(middle);
    double t2 = cbrt(long2) - t1;
    double t3 = cbrt(short2) - t1;
    double t4 = (0.210454268309314 * t2) + ((-0.0040720430116193 * t3) + t1);
    double t5 = (1.9779985324311684 * t2) + (0.450593709617411 * t3);
    double t6 = (0.0259040424655478 * t2) + (-0.8086757549230774 * t3);
    p[0] = t4;
    p[1] = t5;
    p[2] = t6;
}
TAPE_LOOP(oklab_from_lms, 3, 3)

/* From oklab_from_lms, in mact_cli/color/spaces/oklab.py. */
FORMULA(oklab_from_lms_pullback) {
    double long2 = p[0];
    double middle = p[1];
    double short2 = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = cbrt(middle);
    double t2 = cbrt(long2);
    double t3 = cbrt(short2);
    double t4 = (pull2 * -0.8086757549230774) + (pull1 * 0.450593709617411);
    double t5 = t4 + (pull0 * -0.0040720430116193);
    double t6 = (pull2 * 0.0259040424655478) + (pull1 * 1.9779985324311684);
    double t7 = t6 + (pull0 * 0.210454268309314);
    double t8 = quotient(((pull0 - t5) - t7), (3.0 * (t1 * t1)), 1e-12);
    p[0] = quotient(t7, (3.0 * (t2 * t2)), 1e-12);
    p[1] = t8;
    p[2] = quotient(t5, (3.0 * (t3 * t3)), 1e-12);
}
TAPE_LOOP(oklab_from_lms_pullback, 6, 3)

/* From lms_from_oklab, in mact_cli/color/spaces/oklab.py. */
FORMULA(lms_from_oklab) {
    double light = p[0];
    double a = p[1];
    double b = p[2];
    double t1 = (0.3963377773761749 * a) + ((0.2158037573099136 * b) + light);
    double t2 = (-0.1055613458156586 * a) + ((-0.0638541728258133 * b) + light);
    double t3 = (-0.0894841775298119 * a) + ((-1.2914855480194092 * b) + light);
    p[0] = (t1 * t1) * t1;
    p[1] = (t2 * t2) * t2;
    p[2] = (t3 * t3) * t3;
}
TAPE_LOOP(lms_from_oklab, 3, 3)

/* From lms_from_oklab, in mact_cli/color/spaces/oklab.py. */
FORMULA(lms_from_oklab_pullback) {
    double light = p[0];
    double a = p[1];
    double b = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = (0.3963377773761749 * a) + ((0.2158037573099136 * b) + light);
    double t2 = (-0.1055613458156586 * a) + ((-0.0638541728258133 * b) + light);
    double t3 = (-0.0894841775298119 * a) + ((-1.2914855480194092 * b) + light);
    double t4 = pull2 * t3;
    double t5 = pull1 * t2;
    double t6 = pull0 * t1;
    double t7 = ((pull2 * (t3 * t3)) + (t4 * t3)) + (t4 * t3);
    double t8 = ((pull1 * (t2 * t2)) + (t5 * t2)) + (t5 * t2);
    double t9 = ((pull0 * (t1 * t1)) + (t6 * t1)) + (t6 * t1);
    double t10 = (t7 * -0.0894841775298119) + (t8 * -0.1055613458156586);
    double t11 = (t7 * -1.2914855480194092) + (t8 * -0.0638541728258133);
    p[0] = (t7 + t8) + t9;
    p[1] = t10 + (t9 * 0.3963377773761749);
    p[2] = t11 + (t9 * 0.2158037573099136);
}
TAPE_LOOP(lms_from_oklab_pullback, 6, 3)

/* From scaled_to_white, in mact_cli/color/spaces/xyz.py. */
FORMULA(scaled_to_white) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    p[0] = x * k[0];
    p[1] = y;
    p[2] = z * k[1];
}
TAPE_LOOP(scaled_to_white, 3, 3)

/* From scaled_to_white, in mact_cli/color/spaces/xyz.py. */
FORMULA(scaled_to_white_pullback) {
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    p[0] = pull0 * k[1];
    p[1] = pull1;
    p[2] = pull2 * k[0];
}
TAPE_LOOP(scaled_to_white_pullback, 6, 3)

/* From relative_to_white, in mact_cli/color/spaces/xyz.py. */
FORMULA(relative_to_white) {
    double x = p[0];
    double y = p[1];
    double z = p[2];
    p[0] = x / k[0];
    p[1] = y;
    p[2] = z / k[1];
}
TAPE_LOOP(relative_to_white, 3, 3)

/* From relative_to_white, in mact_cli/color/spaces/xyz.py. */
FORMULA(relative_to_white_pullback) {
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    p[0] = pull0 / k[1];
    p[1] = pull1;
    p[2] = pull2 / k[0];
}
TAPE_LOOP(relative_to_white_pullback, 6, 3)

/* From hsv_from_rgb, in mact_cli/color/spaces/hsv.py. */
FORMULA(hsv_from_rgb) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double t1 = maximum(maximum(g, b), r);
    double t2 = t1 - minimum(minimum(r, b), g);
    bool t3 = t1 <= r;
    bool t4 = t1 <= g;
    double t5 = quotient((t3 ? (g - b) : (t4 ? (b - r) : (r - g))), t2, 0.0);
    double t6 = (60.0 * t5) + (t3 ? 0.0 : (t4 ? 120.0 : 240.0));
    double t7 = (t6 < 0.0) ? (t6 + 360.0) : t6;
    p[0] = (360.0 <= t7) ? (t7 - 360.0) : t7;
    p[1] = quotient(t2, t1, 0.0);
    p[2] = t1 / k[0];
}
TAPE_LOOP(hsv_from_rgb, 3, 3)

/* From hsv_from_rgb, in mact_cli/color/spaces/hsv.py. */
FORMULA(hsv_from_rgb_pullback) {
    double r = p[0];
    double g = p[1];
    double b = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = maximum(g, b);
    double t2 = maximum(t1, r);
    double t3 = minimum(r, b);
    double t4 = t2 - minimum(t3, g);
    bool t5 = t2 <= r;
    bool t6 = t2 <= g;
    double t7 = quotient((t5 ? (g - b) : (t6 ? (b - r) : (r - g))), t4, 0.0);
    double t8 = (60.0 * t7) + (t5 ? 0.0 : (t6 ? 120.0 : 240.0));
    bool t9 = t8 < 0.0;
    double t10 = quotient(pull1, t2, 1e-12);
    double t11 = (360.0 <= (t9 ? (t8 + 360.0) : t8)) ? pull0 : pull0;
    double t12 = quotient(((t9 ? t11 : t11) * 60.0), t4, 1e-12);
    double t13 = t10 - (t12 * t7);
    double t14 = -t13;
    bool t15 = t3 <= g;
    double t16 = t15 ? t14 : 0.0;
    bool t17 = r <= b;
    double t18 = ((pull2 / k[0]) - (t10 * quotient(t4, t2, 0.0))) + t13;
    bool t19 = r <= t1;
    double t20 = t19 ? t18 : 0.0;
    bool t21 = b <= g;
    double t22 = ((t17 ? t16 : 0.0) + (t19 ? 0.0 : t18)) + (t5 ? 0.0 : (t6 ? (-t12) : t12));
    double t23 = ((t15 ? 0.0 : t14) + (t21 ? t20 : 0.0)) + (t5 ? t12 : (t6 ? 0.0 : (-t12)));
    double t24 = ((t17 ? 0.0 : t16) + (t21 ? 0.0 : t20)) + (t5 ? (-t12) : (t6 ? t12 : 0.0));
    p[0] = t22;
    p[1] = t23;
    p[2] = t24;
}
TAPE_LOOP(hsv_from_rgb_pullback, 6, 3)

/* From rgb_from_hsv, in mact_cli/color/spaces/hsv.py. */
FORMULA(rgb_from_hsv) {
    double hue = p[0];
    double saturation = p[1];
    double value = p[2];
    double t1 = hue - (360.0 * rint(((hue / 360.0) - 0.5)));
    double t2 = value * saturation;
    double t3 = minimum(60.0, maximum(0.0, (120.0 - fabs((t1 - 180.0)))));
    double t4 = minimum(60.0, maximum(0.0, (fabs((t1 - 120.0)) - 60.0)));
    double t5 = minimum(60.0, maximum(0.0, (fabs((t1 - 240.0)) - 60.0)));
    p[0] = value - (t2 * (t3 / 60.0));
    p[1] = value - (t2 * (t4 / 60.0));
    p[2] = value - (t2 * (t5 / 60.0));
}
TAPE_LOOP(rgb_from_hsv, 3, 3)

/* From rgb_from_hsv, in mact_cli/color/spaces/hsv.py. */
FORMULA(rgb_from_hsv_pullback) {
    double hue = p[0];
    double saturation = p[1];
    double value = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = hue - (360.0 * rint(((hue / 360.0) - 0.5)));
    double t2 = value * saturation;
    double t3 = t1 - 180.0;
    double t4 = 120.0 - fabs(t3);
    double t5 = t1 - 120.0;
    double t6 = fabs(t5) - 60.0;
    double t7 = t1 - 240.0;
    double t8 = fabs(t7) - 60.0;
    double t9 = maximum(0.0, t4);
    double t10 = maximum(0.0, t6);
    double t11 = maximum(0.0, t8);
    double t12 = -pull2;
    double t13 = (0.0 <= t8) ? ((t11 <= 60.0) ? ((t12 * t2) / 60.0) : 0.0) : 0.0;
    double t14 = -pull1;
    double t15 = (0.0 <= t6) ? ((t10 <= 60.0) ? ((t14 * t2) / 60.0) : 0.0) : 0.0;
    double t16 = -pull0;
    double t17 = (0.0 <= t4) ? ((t9 <= 60.0) ? ((t16 * t2) / 60.0) : 0.0) : 0.0;
    double t18 = (t12 * (minimum(60.0, t11) / 60.0)) + (t14 * (minimum(60.0, t10) / 60.0));
    double t19 = t18 + (t16 * (minimum(60.0, t9) / 60.0));
    double t20 = (with_sign_of(t13, t7) + with_sign_of(t15, t5)) + with_sign_of((-t17), t3);
    p[0] = t20;
    p[1] = t19 * value;
    p[2] = ((pull2 + pull1) + pull0) + (t19 * saturation);
}
TAPE_LOOP(rgb_from_hsv_pullback, 6, 3)

/* From ictcp_from_lms, in mact_cli/color/spaces/ictcp.py. */
FORMULA(ictcp_from_lms) {
    double long2 = p[0];
    double medium = p[1];
    double small = p[2];
    double t1;
    if (long2 < 0.0) {
        double t2 = pow(fabs(long2), 0.1593017578125) * k[0];
        double t3 = (0.1640625 - (0.1640625 * t2)) / ((18.6875 * t2) + 1.0);
        double t4 = exp2((78.84375 * log2((1.0 - t3))));
        t1 = 1.4619118051567933e-06 - t4;
    } else {
        double t5 = pow(fabs(long2), 0.1593017578125) * k[0];
        double t6 = (0.1640625 - (0.1640625 * t5)) / ((18.6875 * t5) + 1.0);
        double t7 = exp2((78.84375 * log2((1.0 - t6))));
        t1 = t7;
    }
    double t8;
    if (medium < 0.0) {
        double t9 = pow(fabs(medium), 0.1593017578125) * k[1];
        double t10 = (0.1640625 - (0.1640625 * t9)) / ((18.6875 * t9) + 1.0);
        double t11 = exp2((78.84375 * log2((1.0 - t10))));
        t8 = 1.4619118051567933e-06 - t11;
    } else {
        double t12 = pow(fabs(medium), 0.1593017578125) * k[1];
        double t13 = (0.1640625 - (0.1640625 * t12)) / ((18.6875 * t12) + 1.0);
        double t14 = exp2((78.84375 * log2((1.0 - t13))));
        t8 = t14;
    }
    double t15;
    if (small < 0.0) {
        double t16 = pow(fabs(small), 0.1593017578125) * k[2];
        double t17 = (0.1640625 - (0.1640625 * t16)) / ((18.6875 * t16) + 1.0);
        double t18 = exp2((78.84375 * log2((1.0 - t17))));
        t15 = 1.4619118051567933e-06 - t18;
    } else {
        double t19 = pow(fabs(small), 0.1593017578125) * k[2];
        double t20 = (0.1640625 - (0.1640625 * t19)) / ((18.6875 * t19) + 1.0);
        double t21 = exp2((78.84375 * log2((1.0 - t20))));
        t15 = t21;
    }
    double t22 = t1 - t8;
    double t23 = t15 - t8;
    double t24 = (4.378173828125 * t22) + (-0.132568359375 * t23);
    p[0] = (0.5 * t22) + t8;
    p[1] = (1.61376953125 * t22) + (1.709716796875 * t23);
    p[2] = t24;
}
TAPE_LOOP(ictcp_from_lms, 3, 3)

/* From ictcp_from_lms, in mact_cli/color/spaces/ictcp.py. */
FORMULA(ictcp_from_lms_pullback) {
    double long2 = p[0];
    double medium = p[1];
    double small = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = fabs(long2);
    double t2 = pow(t1, 0.1593017578125) * k[0];
    double t3 = (18.6875 * t2) + 1.0;
    double t4 = (0.1640625 - (0.1640625 * t2)) / t3;
    double t5 = 1.0 - t4;
    double t6 = fabs(medium);
    double t7 = pow(t6, 0.1593017578125) * k[1];
    double t8 = (18.6875 * t7) + 1.0;
    double t9 = (0.1640625 - (0.1640625 * t7)) / t8;
    double t10 = 1.0 - t9;
    double t11 = fabs(small);
    double t12 = pow(t11, 0.1593017578125) * k[2];
    double t13 = (18.6875 * t12) + 1.0;
    double t14 = (0.1640625 - (0.1640625 * t12)) / t13;
    double t15 = 1.0 - t14;
    double t16;
    if (small < 0.0) {
        double t17 = (pull2 * -0.132568359375) + (pull1 * 1.709716796875);
        t16 = -t17;
    } else {
        double t18 = (pull2 * -0.132568359375) + (pull1 * 1.709716796875);
        t16 = t18;
    }
    double t19 = exp2((78.84375 * log2(t15))) * 0.6931471805599453;
    double t20 = quotient(((t16 * t19) * 78.84375), (t15 * 0.6931471805599453), 1e-12);
    double t21 = quotient((-t20), t13, 1e-12);
    double t22 = ((-(t21 * t14)) * 18.6875) + ((-t21) * 0.1640625);
    double t23 = (t11 <= 1e-12) ? 0.0 : (0.1593017578125 * pow(t11, -0.8406982421875));
    double t24;
    if (medium < 0.0) {
        double t25 = (pull2 * -0.132568359375) + (pull1 * 1.709716796875);
        double t26 = ((pull0 * 0.5) + (pull2 * 4.378173828125)) + (pull1 * 1.61376953125);
        double t27 = (pull0 - t25) - t26;
        t24 = -t27;
    } else {
        double t28 = (pull2 * -0.132568359375) + (pull1 * 1.709716796875);
        double t29 = ((pull0 * 0.5) + (pull2 * 4.378173828125)) + (pull1 * 1.61376953125);
        double t30 = (pull0 - t28) - t29;
        t24 = t30;
    }
    double t31 = exp2((78.84375 * log2(t10))) * 0.6931471805599453;
    double t32 = quotient(((t24 * t31) * 78.84375), (t10 * 0.6931471805599453), 1e-12);
    double t33 = quotient((-t32), t8, 1e-12);
    double t34 = ((-(t33 * t9)) * 18.6875) + ((-t33) * 0.1640625);
    double t35 = (t6 <= 1e-12) ? 0.0 : (0.1593017578125 * pow(t6, -0.8406982421875));
    double t36;
    if (long2 < 0.0) {
        double t37 = ((pull0 * 0.5) + (pull2 * 4.378173828125)) + (pull1 * 1.61376953125);
        t36 = -t37;
    } else {
        double t38 = ((pull0 * 0.5) + (pull2 * 4.378173828125)) + (pull1 * 1.61376953125);
        t36 = t38;
    }
    double t39 = exp2((78.84375 * log2(t5))) * 0.6931471805599453;
    double t40 = quotient(((t36 * t39) * 78.84375), (t5 * 0.6931471805599453), 1e-12);
    double t41 = quotient((-t40), t3, 1e-12);
    double t42 = ((-(t41 * t4)) * 18.6875) + ((-t41) * 0.1640625);
    double t43 = (t1 <= 1e-12) ? 0.0 : (0.1593017578125 * pow(t1, -0.8406982421875));
    p[0] = with_sign_of(((t42 * k[0]) * t43), long2);
    p[1] = with_sign_of(((t34 * k[1]) * t35), medium);
    p[2] = with_sign_of(((t22 * k[2]) * t23), small);
}
TAPE_LOOP(ictcp_from_lms_pullback, 6, 3)

/* From lms_from_ictcp, in mact_cli/color/spaces/ictcp.py. */
FORMULA(lms_from_ictcp) {
    double i = p[0];
    double ct = p[1];
    double cp = p[2];
    double t1 = (0.008609037037932761 * ct) + (0.11102962500302598 * cp);
    double t2 = i + t1;
    double t3;
    if (t2 < 0.0) {
        double t4 = minimum(1.9, maximum(3.654779512891983e-07, (fabs(t2) / 1.0)));
        double t5 = -log2(t4);
        double t6;
        if (t5 < -0.25) {
            t6 = 1.0 - exp2(((-t5) / 78.84375));
        } else {
            t6 = 1.0 - exp2(((-t5) / 78.84375));
        }
        double t7 = (0.1640625 - t6) / ((18.6875 * t6) + 0.1640625);
        double t8 = pow(maximum(0.0, t7), 6.277394636015326) * k[0];
        t3 = 0.0 - t8;
    } else {
        double t9 = minimum(1.9, maximum(3.654779512891983e-07, (fabs(t2) / 1.0)));
        double t10 = -log2(t9);
        double t11;
        if (t10 < -0.25) {
            t11 = 1.0 - exp2(((-t10) / 78.84375));
        } else {
            t11 = 1.0 - exp2(((-t10) / 78.84375));
        }
        double t12 = (0.1640625 - t11) / ((18.6875 * t11) + 0.1640625);
        double t13 = pow(maximum(0.0, t12), 6.277394636015326) * k[0];
        t3 = t13;
    }
    double t14 = (-0.008609037037932752 * ct) + (-0.11102962500302593 * cp);
    double t15 = i + t14;
    double t16;
    if (t15 < 0.0) {
        double t17 = maximum(3.654779512891983e-07, (fabs(t15) / 1.0));
        double t18 = -log2(minimum(1.9, t17));
        double t19;
        if (t18 < -0.25) {
            t19 = 1.0 - exp2(((-t18) / 78.84375));
        } else {
            t19 = 1.0 - exp2(((-t18) / 78.84375));
        }
        double t20 = (0.1640625 - t19) / ((18.6875 * t19) + 0.1640625);
        double t21 = pow(maximum(0.0, t20), 6.277394636015326) * k[0];
        t16 = 0.0 - t21;
    } else {
        double t22 = maximum(3.654779512891983e-07, (fabs(t15) / 1.0));
        double t23 = -log2(minimum(1.9, t22));
        double t24;
        if (t23 < -0.25) {
            t24 = 1.0 - exp2(((-t23) / 78.84375));
        } else {
            t24 = 1.0 - exp2(((-t23) / 78.84375));
        }
        double t25 = (0.1640625 - t24) / ((18.6875 * t24) + 0.1640625);
        double t26 = pow(maximum(0.0, t25), 6.277394636015326) * k[0];
        t16 = t26;
    }
    double t27 = (0.5600313357106791 * ct) + (-0.3206271749873188 * cp);
    double t28 = i + t27;
    double t29;
    if (t28 < 0.0) {
        double t30 = maximum(3.654779512891983e-07, (fabs(t28) / 1.0));
        double t31 = -log2(minimum(1.9, t30));
        double t32;
        if (t31 < -0.25) {
            t32 = 1.0 - exp2(((-t31) / 78.84375));
        } else {
            t32 = 1.0 - exp2(((-t31) / 78.84375));
        }
        double t33 = (0.1640625 - t32) / ((18.6875 * t32) + 0.1640625);
        double t34 = pow(maximum(0.0, t33), 6.277394636015326) * k[0];
        t29 = 0.0 - t34;
    } else {
        double t35 = maximum(3.654779512891983e-07, (fabs(t28) / 1.0));
        double t36 = -log2(minimum(1.9, t35));
        double t37;
        if (t36 < -0.25) {
            t37 = 1.0 - exp2(((-t36) / 78.84375));
        } else {
            t37 = 1.0 - exp2(((-t36) / 78.84375));
        }
        double t38 = (0.1640625 - t37) / ((18.6875 * t37) + 0.1640625);
        double t39 = pow(maximum(0.0, t38), 6.277394636015326) * k[0];
        t29 = t39;
    }
    p[0] = t3;
    p[1] = t16;
    p[2] = t29;
}
TAPE_LOOP(lms_from_ictcp, 3, 3)

/* From lms_from_ictcp, in mact_cli/color/spaces/ictcp.py. */
FORMULA(lms_from_ictcp_pullback) {
    double i = p[0];
    double ct = p[1];
    double cp = p[2];
    double pull0 = p[3];
    double pull1 = p[4];
    double pull2 = p[5];
    double t1 = (0.008609037037932761 * ct) + (0.11102962500302598 * cp);
    double t2 = i + t1;
    double t3 = fabs(t2) / 1.0;
    double t4 = maximum(3.654779512891983e-07, t3);
    double t5 = minimum(1.9, t4);
    double t6 = -log2(t5);
    double t7 = (-0.008609037037932752 * ct) + (-0.11102962500302593 * cp);
    double t8 = i + t7;
    double t9 = fabs(t8) / 1.0;
    double t10 = maximum(3.654779512891983e-07, t9);
    double t11 = minimum(1.9, t10);
    double t12 = -log2(t11);
    double t13 = (0.5600313357106791 * ct) + (-0.3206271749873188 * cp);
    double t14 = i + t13;
    double t15 = fabs(t14) / 1.0;
    double t16 = maximum(3.654779512891983e-07, t15);
    double t17 = minimum(1.9, t16);
    double t18 = -log2(t17);
    double t19;
    if (t18 < -0.25) {
        double t20 = exp2(((-t18) / 78.84375));
        double t21;
        if (t18 < -0.25) {
            t21 = 1.0 - t20;
        } else {
            double t22 = exp2(((-t18) / 78.84375));
            t21 = 1.0 - t22;
        }
        double t23 = (18.6875 * t21) + 0.1640625;
        double t24 = (0.1640625 - t21) / t23;
        double t25 = maximum(0.0, t24);
        double t26;
        if (t14 < 0.0) {
            t26 = -pull2;
        } else {
            t26 = pull2;
        }
        double t27 = 6.277394636015326 * pow(t25, 5.277394636015326);
        double t28 = (0.0 <= t24) ? ((t26 * k[0]) * ((t25 <= 1e-12) ? 0.0 : t27)) : 0.0;
        double t29 = quotient(t28, t23, 1e-12);
        double t30 = ((-(t29 * t24)) * 18.6875) - t29;
        double t31 = ((-t30) * (t20 * 0.6931471805599453)) / 78.84375;
        t19 = -t31;
    } else {
        double t32 = exp2(((-t18) / 78.84375));
        double t33;
        if (t18 < -0.25) {
            double t34 = exp2(((-t18) / 78.84375));
            t33 = 1.0 - t34;
        } else {
            t33 = 1.0 - t32;
        }
        double t35 = (18.6875 * t33) + 0.1640625;
        double t36 = (0.1640625 - t33) / t35;
        double t37 = maximum(0.0, t36);
        double t38;
        if (t14 < 0.0) {
            t38 = -pull2;
        } else {
            t38 = pull2;
        }
        double t39 = 6.277394636015326 * pow(t37, 5.277394636015326);
        double t40 = (0.0 <= t36) ? ((t38 * k[0]) * ((t37 <= 1e-12) ? 0.0 : t39)) : 0.0;
        double t41 = quotient(t40, t35, 1e-12);
        double t42 = ((-(t41 * t36)) * 18.6875) - t41;
        double t43 = ((-t42) * (t32 * 0.6931471805599453)) / 78.84375;
        t19 = -t43;
    }
    double t44 = quotient((-t19), (t17 * 0.6931471805599453), 1e-12);
    double t45 = (3.654779512891983e-07 <= t15) ? ((t16 <= 1.9) ? t44 : 0.0) : 0.0;
    double t46 = with_sign_of((t45 / 1.0), t14);
    double t47;
    if (t12 < -0.25) {
        double t48 = exp2(((-t12) / 78.84375));
        double t49;
        if (t12 < -0.25) {
            t49 = 1.0 - t48;
        } else {
            double t50 = exp2(((-t12) / 78.84375));
            t49 = 1.0 - t50;
        }
        double t51 = (18.6875 * t49) + 0.1640625;
        double t52 = (0.1640625 - t49) / t51;
        double t53 = maximum(0.0, t52);
        double t54;
        if (t8 < 0.0) {
            t54 = -pull1;
        } else {
            t54 = pull1;
        }
        double t55 = 6.277394636015326 * pow(t53, 5.277394636015326);
        double t56 = (0.0 <= t52) ? ((t54 * k[0]) * ((t53 <= 1e-12) ? 0.0 : t55)) : 0.0;
        double t57 = quotient(t56, t51, 1e-12);
        double t58 = ((-(t57 * t52)) * 18.6875) - t57;
        double t59 = ((-t58) * (t48 * 0.6931471805599453)) / 78.84375;
        t47 = -t59;
    } else {
        double t60 = exp2(((-t12) / 78.84375));
        double t61;
        if (t12 < -0.25) {
            double t62 = exp2(((-t12) / 78.84375));
            t61 = 1.0 - t62;
        } else {
            t61 = 1.0 - t60;
        }
        double t63 = (18.6875 * t61) + 0.1640625;
        double t64 = (0.1640625 - t61) / t63;
        double t65 = maximum(0.0, t64);
        double t66;
        if (t8 < 0.0) {
            t66 = -pull1;
        } else {
            t66 = pull1;
        }
        double t67 = 6.277394636015326 * pow(t65, 5.277394636015326);
        double t68 = (0.0 <= t64) ? ((t66 * k[0]) * ((t65 <= 1e-12) ? 0.0 : t67)) : 0.0;
        double t69 = quotient(t68, t63, 1e-12);
        double t70 = ((-(t69 * t64)) * 18.6875) - t69;
        double t71 = ((-t70) * (t60 * 0.6931471805599453)) / 78.84375;
        t47 = -t71;
    }
    double t72 = quotient((-t47), (t11 * 0.6931471805599453), 1e-12);
    double t73 = (3.654779512891983e-07 <= t9) ? ((t10 <= 1.9) ? t72 : 0.0) : 0.0;
    double t74 = with_sign_of((t73 / 1.0), t8);
    double t75;
    if (t6 < -0.25) {
        double t76 = exp2(((-t6) / 78.84375));
        double t77;
        if (t6 < -0.25) {
            t77 = 1.0 - t76;
        } else {
            double t78 = exp2(((-t6) / 78.84375));
            t77 = 1.0 - t78;
        }
        double t79 = (18.6875 * t77) + 0.1640625;
        double t80 = (0.1640625 - t77) / t79;
        double t81 = maximum(0.0, t80);
        double t82;
        if (t2 < 0.0) {
            t82 = -pull0;
        } else {
            t82 = pull0;
        }
        double t83 = 6.277394636015326 * pow(t81, 5.277394636015326);
        double t84 = (0.0 <= t80) ? ((t82 * k[0]) * ((t81 <= 1e-12) ? 0.0 : t83)) : 0.0;
        double t85 = quotient(t84, t79, 1e-12);
        double t86 = ((-(t85 * t80)) * 18.6875) - t85;
        double t87 = ((-t86) * (t76 * 0.6931471805599453)) / 78.84375;
        t75 = -t87;
    } else {
        double t88 = exp2(((-t6) / 78.84375));
        double t89;
        if (t6 < -0.25) {
            double t90 = exp2(((-t6) / 78.84375));
            t89 = 1.0 - t90;
        } else {
            t89 = 1.0 - t88;
        }
        double t91 = (18.6875 * t89) + 0.1640625;
        double t92 = (0.1640625 - t89) / t91;
        double t93 = maximum(0.0, t92);
        double t94;
        if (t2 < 0.0) {
            t94 = -pull0;
        } else {
            t94 = pull0;
        }
        double t95 = 6.277394636015326 * pow(t93, 5.277394636015326);
        double t96 = (0.0 <= t92) ? ((t94 * k[0]) * ((t93 <= 1e-12) ? 0.0 : t95)) : 0.0;
        double t97 = quotient(t96, t91, 1e-12);
        double t98 = ((-(t97 * t92)) * 18.6875) - t97;
        double t99 = ((-t98) * (t88 * 0.6931471805599453)) / 78.84375;
        t75 = -t99;
    }
    double t100 = quotient((-t75), (t5 * 0.6931471805599453), 1e-12);
    double t101 = (3.654779512891983e-07 <= t3) ? ((t4 <= 1.9) ? t100 : 0.0) : 0.0;
    double t102 = with_sign_of((t101 / 1.0), t2);
    double t103 = (t46 * 0.5600313357106791) + (t74 * -0.008609037037932752);
    double t104 = (t46 * -0.3206271749873188) + (t74 * -0.11102962500302593);
    p[0] = (t46 + t74) + t102;
    p[1] = t103 + (t102 * 0.008609037037932761);
    p[2] = t104 + (t102 * 0.11102962500302598);
}
TAPE_LOOP(lms_from_ictcp_pullback, 6, 3)

/* From power_curve, in mact_cli/color/curves.py. */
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
TAPE_LOOP(power_curve, 1, 1)

/* From power_curve, in mact_cli/color/curves.py. */
FORMULA(power_curve_pullback) {
    double value = p[0];
    double pull0 = p[1];
    double t1;
    if (value < k[9]) {
        double t2;
        if (value < 0.0) {
            double t3 = -value;
            double t4;
            if (t3 < k[9]) {
                double t5 = -pull0;
                t4 = t5 * k[6];
            } else {
                double t6 = (k[0] * t3) + k[1];
                double t7 = maximum(0.0, t6);
                double t8 = -pull0;
                double t9 = (t8 * k[2]) * ((t7 <= 1e-12) ? k[8] : (k[4] * pow(t7, k[7])));
                t4 = ((0.0 <= t6) ? t9 : 0.0) * k[0];
            }
            t2 = -t4;
        } else {
            t2 = pull0 * k[6];
        }
        t1 = t2;
    } else {
        double t10 = (k[0] * value) + k[1];
        double t11 = maximum(0.0, t10);
        double t12 = (t11 <= 1e-12) ? k[5] : (k[4] * pow(t11, k[3]));
        double t13 = ((0.0 <= t10) ? ((pull0 * k[2]) * t12) : 0.0) * k[0];
        t1 = t13;
    }
    p[0] = t1;
}
TAPE_LOOP(power_curve_pullback, 2, 1)

/* From sampled_curve, in mact_cli/color/curves.py. */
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
TAPE_LOOP(sampled_curve, 1, 1)

/* From sampled_curve, in mact_cli/color/curves.py. */
FORMULA(sampled_curve_pullback) {
    double value = p[0];
    double pull0 = p[1];
    double t1;
    if (value < 0.0) {
        double t2 = (-pull0) * polyline_slope(step, ((-value) / k[0]));
        t1 = -(t2 / k[0]);
    } else {
        double t3 = (pull0 * polyline_slope(step, (value / k[0]))) / k[0];
        t1 = t3;
    }
    p[0] = t1;
}
TAPE_LOOP(sampled_curve_pullback, 2, 1)

/* From light_from_pq, in mact_cli/color/hdr.py. */
FORMULA(light_from_pq) {
    double value = p[0];
    double t1;
    if (value < 0.0) {
        double t2 = maximum(3.654779512891983e-07, (fabs(value) / k[0]));
        double t3 = -log2(minimum(1.9, t2));
        double t4;
        if (t3 < -0.25) {
            t4 = 1.0 - exp2(((-t3) / 78.84375));
        } else {
            t4 = 1.0 - exp2(((-t3) / 78.84375));
        }
        double t5 = (0.1640625 - t4) / ((18.6875 * t4) + 0.1640625);
        double t6 = pow(maximum(0.0, t5), 6.277394636015326) * k[1];
        t1 = 0.0 - t6;
    } else {
        double t7 = maximum(3.654779512891983e-07, (fabs(value) / k[0]));
        double t8 = -log2(minimum(1.9, t7));
        double t9;
        if (t8 < -0.25) {
            t9 = 1.0 - exp2(((-t8) / 78.84375));
        } else {
            t9 = 1.0 - exp2(((-t8) / 78.84375));
        }
        double t10 = (0.1640625 - t9) / ((18.6875 * t9) + 0.1640625);
        double t11 = pow(maximum(0.0, t10), 6.277394636015326) * k[1];
        t1 = t11;
    }
    p[0] = t1;
}
TAPE_LOOP(light_from_pq, 1, 1)

/* From light_from_pq, in mact_cli/color/hdr.py. */
FORMULA(light_from_pq_pullback) {
    double value = p[0];
    double pull0 = p[1];
    double t1 = fabs(value) / k[0];
    double t2 = maximum(3.654779512891983e-07, t1);
    double t3 = minimum(1.9, t2);
    double t4 = -log2(t3);
    double t5;
    if (t4 < -0.25) {
        double t6 = exp2(((-t4) / 78.84375));
        double t7;
        if (t4 < -0.25) {
            t7 = 1.0 - t6;
        } else {
            double t8 = exp2(((-t4) / 78.84375));
            t7 = 1.0 - t8;
        }
        double t9 = (18.6875 * t7) + 0.1640625;
        double t10 = (0.1640625 - t7) / t9;
        double t11 = maximum(0.0, t10);
        double t12;
        if (value < 0.0) {
            t12 = -pull0;
        } else {
            t12 = pull0;
        }
        double t13 = 6.277394636015326 * pow(t11, 5.277394636015326);
        double t14 = (0.0 <= t10) ? ((t12 * k[1]) * ((t11 <= 1e-12) ? 0.0 : t13)) : 0.0;
        double t15 = quotient(t14, t9, 1e-12);
        double t16 = ((-(t15 * t10)) * 18.6875) - t15;
        double t17 = ((-t16) * (t6 * 0.6931471805599453)) / 78.84375;
        t5 = -t17;
    } else {
        double t18 = exp2(((-t4) / 78.84375));
        double t19;
        if (t4 < -0.25) {
            double t20 = exp2(((-t4) / 78.84375));
            t19 = 1.0 - t20;
        } else {
            t19 = 1.0 - t18;
        }
        double t21 = (18.6875 * t19) + 0.1640625;
        double t22 = (0.1640625 - t19) / t21;
        double t23 = maximum(0.0, t22);
        double t24;
        if (value < 0.0) {
            t24 = -pull0;
        } else {
            t24 = pull0;
        }
        double t25 = 6.277394636015326 * pow(t23, 5.277394636015326);
        double t26 = (0.0 <= t22) ? ((t24 * k[1]) * ((t23 <= 1e-12) ? 0.0 : t25)) : 0.0;
        double t27 = quotient(t26, t21, 1e-12);
        double t28 = ((-(t27 * t22)) * 18.6875) - t27;
        double t29 = ((-t28) * (t18 * 0.6931471805599453)) / 78.84375;
        t5 = -t29;
    }
    double t30 = quotient((-t5), (t3 * 0.6931471805599453), 1e-12);
    double t31 = (3.654779512891983e-07 <= t1) ? ((t2 <= 1.9) ? t30 : 0.0) : 0.0;
    p[0] = with_sign_of((t31 / k[0]), value);
}
TAPE_LOOP(light_from_pq_pullback, 2, 1)

/* From pq_from_light, in mact_cli/color/hdr.py. */
FORMULA(pq_from_light) {
    double light = p[0];
    double t1;
    if (light < 0.0) {
        double t2 = pow(fabs(light), 0.1593017578125) * k[0];
        double t3 = (0.1640625 - (0.1640625 * t2)) / ((18.6875 * t2) + 1.0);
        double t4 = exp2((78.84375 * log2((1.0 - t3))));
        t1 = 1.4619118051567933e-06 - t4;
    } else {
        double t5 = pow(fabs(light), 0.1593017578125) * k[0];
        double t6 = (0.1640625 - (0.1640625 * t5)) / ((18.6875 * t5) + 1.0);
        double t7 = exp2((78.84375 * log2((1.0 - t6))));
        t1 = t7;
    }
    p[0] = t1;
}
TAPE_LOOP(pq_from_light, 1, 1)

/* From pq_from_light, in mact_cli/color/hdr.py. */
FORMULA(pq_from_light_pullback) {
    double light = p[0];
    double pull0 = p[1];
    double t1 = fabs(light);
    double t2 = pow(t1, 0.1593017578125) * k[0];
    double t3 = (18.6875 * t2) + 1.0;
    double t4 = (0.1640625 - (0.1640625 * t2)) / t3;
    double t5 = 1.0 - t4;
    double t6;
    if (light < 0.0) {
        t6 = -pull0;
    } else {
        t6 = pull0;
    }
    double t7 = exp2((78.84375 * log2(t5))) * 0.6931471805599453;
    double t8 = quotient(((t6 * t7) * 78.84375), (t5 * 0.6931471805599453), 1e-12);
    double t9 = quotient((-t8), t3, 1e-12);
    double t10 = (((-(t9 * t4)) * 18.6875) + ((-t9) * 0.1640625)) * k[0];
    double t11 = (t1 <= 1e-12) ? 0.0 : (0.1593017578125 * pow(t1, -0.8406982421875));
    p[0] = with_sign_of((t10 * t11), light);
}
TAPE_LOOP(pq_from_light_pullback, 2, 1)

/* From scene_from_hlg, in mact_cli/color/hdr.py. */
FORMULA(scene_from_hlg) {
    double value = p[0];
    double t1;
    if (value < 0.0) {
        double t2 = fabs(value) / k[0];
        double t3;
        if (t2 < 0.5) {
            t3 = (t2 * t2) / 3.0;
        } else {
            double t4 = (minimum(1.9, t2) - 0.559910729529562) / 0.12395743031722517;
            t3 = (exp2(t4) + 0.28466892) / 12.0;
        }
        t1 = 0.0 - t3;
    } else {
        double t5 = fabs(value) / k[0];
        double t6;
        if (t5 < 0.5) {
            t6 = (t5 * t5) / 3.0;
        } else {
            double t7 = (minimum(1.9, t5) - 0.559910729529562) / 0.12395743031722517;
            t6 = (exp2(t7) + 0.28466892) / 12.0;
        }
        t1 = t6;
    }
    p[0] = t1;
}
TAPE_LOOP(scene_from_hlg, 1, 1)

/* From scene_from_hlg, in mact_cli/color/hdr.py. */
FORMULA(scene_from_hlg_pullback) {
    double value = p[0];
    double pull0 = p[1];
    double t1 = fabs(value) / k[0];
    double t2;
    if (t1 < 0.5) {
        double t3;
        if (value < 0.0) {
            t3 = -pull0;
        } else {
            t3 = pull0;
        }
        double t4 = t3 / 3.0;
        t2 = (t4 * t1) + (t4 * t1);
    } else {
        double t5 = (minimum(1.9, t1) - 0.559910729529562) / 0.12395743031722517;
        double t6;
        if (value < 0.0) {
            t6 = -pull0;
        } else {
            t6 = pull0;
        }
        double t7 = ((t6 / 12.0) * (exp2(t5) * 0.6931471805599453)) / 0.12395743031722517;
        t2 = (t1 <= 1.9) ? t7 : 0.0;
    }
    p[0] = with_sign_of((t2 / k[0]), value);
}
TAPE_LOOP(scene_from_hlg_pullback, 2, 1)

/* From hlg_from_scene, in mact_cli/color/hdr.py. */
FORMULA(hlg_from_scene) {
    double light = p[0];
    double t1;
    if (light < 0.0) {
        double t2 = fabs(light);
        double t3;
        if (t2 < 0.08333333333333333) {
            t3 = sqrt((3.0 * t2));
        } else {
            double t4 = 0.12395743031722517 * log2(((12.0 * t2) - 0.28466892));
            t3 = t4 + 0.559910729529562;
        }
        t1 = 0.0 - t3;
    } else {
        double t5 = fabs(light);
        double t6;
        if (t5 < 0.08333333333333333) {
            t6 = sqrt((3.0 * t5));
        } else {
            double t7 = 0.12395743031722517 * log2(((12.0 * t5) - 0.28466892));
            t6 = t7 + 0.559910729529562;
        }
        t1 = t6;
    }
    p[0] = t1;
}
TAPE_LOOP(hlg_from_scene, 1, 1)

/* From hlg_from_scene, in mact_cli/color/hdr.py. */
FORMULA(hlg_from_scene_pullback) {
    double light = p[0];
    double pull0 = p[1];
    double t1 = fabs(light);
    double t2;
    if (t1 < 0.08333333333333333) {
        double t3 = sqrt((3.0 * t1));
        double t4;
        if (light < 0.0) {
            t4 = -pull0;
        } else {
            t4 = pull0;
        }
        t2 = quotient(t4, (t3 + t3), 1e-12) * 3.0;
    } else {
        double t5;
        if (light < 0.0) {
            t5 = -pull0;
        } else {
            t5 = pull0;
        }
        double t6 = ((12.0 * t1) - 0.28466892) * 0.6931471805599453;
        double t7 = quotient((t5 * 0.12395743031722517), t6, 1e-12) * 12.0;
        t2 = t7;
    }
    p[0] = with_sign_of(t2, light);
}
TAPE_LOOP(hlg_from_scene_pullback, 2, 1)

/* From light_from_acescct, in mact_cli/color/acescct.py. */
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
TAPE_LOOP(light_from_acescct, 1, 1)

/* From light_from_acescct, in mact_cli/color/acescct.py. */
FORMULA(light_from_acescct_pullback) {
    double value = p[0];
    double pull0 = p[1];
    double t1 = value / k[0];
    double t2;
    if (t1 < 0.155251141552511) {
        t2 = pull0 * 0.09487452033914275;
    } else {
        double t3 = (17.52 * t1) - 9.72;
        double t4 = exp2(minimum(15.99929538702341, t3)) * 0.6931471805599453;
        double t5 = ((t3 <= 15.99929538702341) ? (pull0 * t4) : 0.0) * 17.52;
        t2 = t5;
    }
    p[0] = t2 / k[0];
}
TAPE_LOOP(light_from_acescct_pullback, 2, 1)

/* From acescct_from_light, in mact_cli/color/acescct.py. */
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
TAPE_LOOP(acescct_from_light, 1, 1)

/* From acescct_from_light, in mact_cli/color/acescct.py. */
FORMULA(acescct_from_light_pullback) {
    double light = p[0];
    double pull0 = p[1];
    double t1;
    if (light < 0.0078125) {
        t1 = pull0 * 10.5402377416545;
    } else {
        double t2 = quotient((pull0 * 0.05707762557077626), (light * 0.6931471805599453), 1e-12);
        t1 = t2;
    }
    p[0] = t1;
}
TAPE_LOOP(acescct_from_light_pullback, 2, 1)

/* From delta_e_76, in mact_cli/color/difference.py. */
FORMULA(delta_e_76_pullback) {
    double l1 = p[0];
    double a1 = p[1];
    double b1 = p[2];
    double l2 = p[3];
    double a2 = p[4];
    double b2 = p[5];
    double pull0 = p[6];
    double t1 = l1 - l2;
    double t2 = a1 - a2;
    double t3 = b1 - b2;
    double t4 = sqrt(((t1 * t1) + ((t2 * t2) + (t3 * t3))));
    double t5 = quotient(pull0, (t4 + t4), 1e-12);
    double t6 = (t5 * t3) + (t5 * t3);
    double t7 = (t5 * t2) + (t5 * t2);
    double t8 = (t5 * t1) + (t5 * t1);
    p[0] = t8;
    p[1] = t7;
    p[2] = t6;
    p[3] = -t8;
    p[4] = -t7;
    p[5] = -t6;
}
TAPE_LOOP(delta_e_76_pullback, 7, 6)

/* From delta_e_94, in mact_cli/color/difference.py. */
FORMULA(delta_e_94_pullback) {
    double l1 = p[0];
    double a1 = p[1];
    double b1 = p[2];
    double l2 = p[3];
    double a2 = p[4];
    double b2 = p[5];
    double pull0 = p[6];
    double t1 = sqrt(((a1 * a1) + (b1 * b1)));
    double t2 = (0.045 * t1) + 1.0;
    double t3 = (0.015 * t1) + 1.0;
    double t4 = l1 - l2;
    double t5 = a1 - a2;
    double t6 = b1 - b2;
    double t7 = sqrt(((a2 * a2) + (b2 * b2)));
    double t8 = t1 - t7;
    double t9 = ((t5 * t5) + (t6 * t6)) - (t8 * t8);
    double t10 = t3 * t3;
    double t11 = maximum(0.0, t9) / t10;
    double t12 = t8 / t2;
    double t13 = sqrt(((t4 * t4) + ((t12 * t12) + t11)));
    double t14 = quotient(pull0, (t13 + t13), 1e-12);
    double t15 = quotient(((t14 * t12) + (t14 * t12)), t2, 1e-12);
    double t16 = quotient(t14, t10, 1e-12);
    double t17 = -(t16 * t11);
    double t18 = (0.0 <= t9) ? t16 : 0.0;
    double t19 = -t18;
    double t20 = (t15 + (t19 * t8)) + (t19 * t8);
    double t21 = quotient((-t20), (t7 + t7), 1e-12);
    double t22 = (t18 * t6) + (t18 * t6);
    double t23 = (t18 * t5) + (t18 * t5);
    double t24 = (t14 * t4) + (t14 * t4);
    double t25 = (t20 + (((t17 * t3) + (t17 * t3)) * 0.015)) + ((-(t15 * t12)) * 0.045);
    double t26 = quotient(t25, (t1 + t1), 1e-12);
    p[0] = t24;
    p[1] = (t23 + (t26 * a1)) + (t26 * a1);
    p[2] = (t22 + (t26 * b1)) + (t26 * b1);
    p[3] = -t24;
    p[4] = ((t21 * a2) + (t21 * a2)) - t23;
    p[5] = ((t21 * b2) + (t21 * b2)) - t22;
}
TAPE_LOOP(delta_e_94_pullback, 7, 6)

/* From delta_e_2000, in mact_cli/color/difference.py. */
FORMULA(delta_e_2000_pullback) {
    double l1 = p[0];
    double a1 = p[1];
    double b1 = p[2];
    double l2 = p[3];
    double a2 = p[4];
    double b2 = p[5];
    double pull0 = p[6];
    double t1 = sqrt(((a1 * a1) + (b1 * b1)));
    double t2 = sqrt(((a2 * a2) + (b2 * b2)));
    double t3 = (t1 + t2) * 0.5;
    double t4 = minimum(10000.0, t3) / 25.0;
    double t5 = t4 * t4;
    double t6 = t5 * t5;
    double t7 = t5 * t4;
    double t8 = t6 * t7;
    double t9 = t8 + 1.0;
    double t10 = t8 / t9;
    double t11 = sqrt(t10);
    double t12 = 1.5 - (0.5 * t11);
    double t13 = a1 * t12;
    double t14 = a2 * t12;
    double t15 = sqrt(((t13 * t13) + (b1 * b1)));
    double t16 = sqrt(((t14 * t14) + (b2 * b2)));
    double t17 = quotient(1.0, t15, 0.0);
    double t18 = quotient(1.0, t16, 0.0);
    double t19 = t13 * t17;
    double t20 = b1 * t17;
    double t21 = t14 * t18;
    double t22 = b2 * t18;
    double t23 = t21 - t19;
    double t24 = t22 - t20;
    double t25 = (t23 * t23) + (t24 * t24);
    double t26 = a1 * b2;
    double t27 = b1 * a2;
    double t28 = (t26 == t27) ? ((b1 == 0.0) ? a1 : b1) : ((t26 < t27) ? -1.0 : 1.0);
    double t29 = (t19 + t21) + with_sign_of(t24, t28);
    double t30 = (t20 + t22) - with_sign_of(t23, t28);
    double t31 = sqrt(((t29 * t29) + (t30 * t30)));
    double t32 = maximum(1.0, t31);
    double t33 = 1.0 / t32;
    double t34 = t29 * t33;
    double t35 = t30 * t33;
    double t36 = (t15 + t16) * 0.5;
    double t37 = (0.045 * t36) + 1.0;
    double t38 = (t16 - t15) / t37;
    double t39 = t15 * t16;
    double t40 = sqrt((t39 * t25));
    double t41 = t34 + t34;
    double t42 = (t41 * t34) - 1.0;
    double t43 = t41 * t35;
    double t44 = (t41 * t42) - t34;
    double t45 = (t41 * t43) - t35;
    double t46 = ((t34 * -0.14722431864335) - (t35 * 0.085)) + ((0.24 * t42) + 1.0);
    double t47 = (t44 * 0.31824700651785) - (t45 * 0.03344910824565);
    double t48 = (((t41 * t44) - t42) * -0.09079809994791) - (((t41 * t45) - t43) * 0.17820130483767);
    double t49 = t46 + (t47 + t48);
    double t50 = (0.015 * (t36 * t49)) + 1.0;
    double t51 = with_sign_of(t40, t28) / t50;
    double t52 = ((l1 + l2) * 0.5) - 50.0;
    double t53 = t52 * t52;
    double t54 = sqrt((t53 + 20.0));
    double t55 = t53 / t54;
    double t56 = (0.015 * t55) + 1.0;
    double t57 = (l2 - l1) / t56;
    double t58 = minimum(10000.0, t36) / 25.0;
    double t59 = t58 * t58;
    double t60 = t59 * t59;
    double t61 = t59 * t58;
    double t62 = t60 * t61;
    double t63 = t62 + 1.0;
    double t64 = t62 / t63;
    double t65 = sqrt(t64);
    double t66 = -2.0 * t65;
    bool t67 = (0.0 <= t35) && (0.0 < t34);
    double t68 = (t34 * 0.08715574274766) - (t35 * 0.99619469809175);
    double t69 = t67 ? -1.0 : t68;
    double t70 = (t34 * 0.99619469809175) - (t35 * -0.08715574274766);
    double t71 = fabs(t70);
    double t72 = atan2(t71 + 0.0, t69 + 0.0);
    double t73 = (t72 * t72) * -7.577741506177186;
    double t74 = exp2(maximum(-40.0, t73));
    double t75 = t74 * 1.0471975511965976;
    double t76 = sin(t75);
    double t77 = t66 * t76;
    double t78 = (t77 * t51) + t38;
    double t79 = sqrt(((t57 * t57) + ((t38 * t78) + (t51 * t51))));
    double t80 = quotient(pull0, (t79 + t79), 1e-12);
    double t81 = t80 * t38;
    double t82 = t81 * t51;
    double t83 = (((t82 * t66) * cos(t75)) * 1.0471975511965976) * (t74 * 0.6931471805599453);
    double t84 = ((-40.0 <= t73) ? t83 : 0.0) * -7.577741506177186;
    double t85 = (t84 * t72) + (t84 * t72);
    double t86 = quotient(1.0, ((t69 * t69) + (t71 * t71)), 1e-24);
    double t87 = -(t85 * (t71 * t86));
    double t88 = with_sign_of((t85 * (t69 * t86)), t70);
    double t89 = quotient(((t82 * t76) * -2.0), (t65 + t65), 1e-12);
    double t90 = quotient(t89, t63, 1e-12);
    double t91 = t90 - (t90 * t64);
    double t92 = t91 * t61;
    double t93 = t91 * t60;
    double t94 = ((t93 * t58) + (t92 * t59)) + (t92 * t59);
    double t95 = (((t93 * t59) + (t94 * t58)) + (t94 * t58)) / 25.0;
    double t96 = quotient(((t80 * t57) + (t80 * t57)), t56, 1e-12);
    double t97 = quotient(((-(t96 * t57)) * 0.015), t54, 1e-12);
    double t98 = t97 + quotient((-(t97 * t55)), (t54 + t54), 1e-12);
    double t99 = ((t98 * t52) + (t98 * t52)) * 0.5;
    double t100 = quotient((((t80 * t51) + (t80 * t51)) + (t81 * t77)), t50, 1e-12);
    double t101 = (-(t100 * t51)) * 0.015;
    double t102 = t101 * t36;
    double t103 = (-t102) * 0.17820130483767;
    double t104 = t102 * -0.09079809994791;
    double t105 = ((-t102) * 0.03344910824565) + (t103 * t41);
    double t106 = (t102 * 0.31824700651785) + (t104 * t41);
    double t107 = (-t103) + (t105 * t41);
    double t108 = ((t102 * 0.24) - t104) + (t106 * t41);
    double t109 = (((t103 * t45) + (t104 * t44)) + (t105 * t43)) + (t106 * t42);
    double t110 = (t109 + (t107 * t35)) + (t108 * t34);
    double t111 = quotient(with_sign_of(t100, t28), (t40 + t40), 1e-12);
    double t112 = t111 * t25;
    double t113 = t111 * t39;
    double t114 = quotient(((t80 * t78) + t81), t37, 1e-12);
    double t115 = (((t36 <= 10000.0) ? t95 : 0.0) + (t101 * t49)) + ((-(t114 * t38)) * 0.045);
    double t116 = t115 * 0.5;
    double t117 = ((-t88) * -0.08715574274766) + ((-t102) * 0.085);
    double t118 = ((t117 - t105) + (t107 * t41)) + (t67 ? 0.0 : ((-t87) * 0.99619469809175));
    double t119 = (t88 * 0.99619469809175) + (t102 * -0.14722431864335);
    double t120 = ((((t119 - t106) + (t108 * t41)) + t110) + t110) + (t67 ? 0.0 : (t87 * 0.08715574274766));
    double t121 = quotient(((t118 * t30) + (t120 * t29)), t32, 1e-12);
    double t122 = quotient(((1.0 <= t31) ? (-(t121 * t33)) : 0.0), (t31 + t31), 1e-12);
    double t123 = ((t118 * t33) + (t122 * t30)) + (t122 * t30);
    double t124 = ((t120 * t33) + (t122 * t29)) + (t122 * t29);
    double t125 = (with_sign_of(t124, t28) + (t113 * t24)) + (t113 * t24);
    double t126 = (with_sign_of((-t123), t28) + (t113 * t23)) + (t113 * t23);
    double t127 = t123 + t125;
    double t128 = t124 + t126;
    double t129 = t123 - t125;
    double t130 = t124 - t126;
    double t131 = quotient(((t127 * b2) + (t128 * t14)), t16, 1e-12);
    double t132 = quotient(((t129 * b1) + (t130 * t13)), t15, 1e-12);
    double t133 = quotient(((((t112 * t15) + t114) + t116) - (t131 * t18)), (t16 + t16), 1e-12);
    double t134 = quotient(((((t112 * t16) - t114) + t116) - (t132 * t17)), (t15 + t15), 1e-12);
    double t135 = ((t128 * t18) + (t133 * t14)) + (t133 * t14);
    double t136 = ((t130 * t17) + (t134 * t13)) + (t134 * t13);
    double t137 = quotient(((-((t135 * a2) + (t136 * a1))) * 0.5), (t11 + t11), 1e-12);
    double t138 = quotient(t137, t9, 1e-12);
    double t139 = t138 - (t138 * t10);
    double t140 = t139 * t7;
    double t141 = t139 * t6;
    double t142 = ((t141 * t4) + (t140 * t5)) + (t140 * t5);
    double t143 = (((t141 * t5) + (t142 * t4)) + (t142 * t4)) / 25.0;
    double t144 = ((t3 <= 10000.0) ? t143 : 0.0) * 0.5;
    double t145 = quotient(t144, (t2 + t2), 1e-12);
    double t146 = quotient(t144, (t1 + t1), 1e-12);
    double t147 = (((t129 * t17) + (t134 * b1)) + (t134 * b1)) + (t146 * b1);
    double t148 = (((t127 * t18) + (t133 * b2)) + (t133 * b2)) + (t145 * b2);
    p[0] = (-t96) + t99;
    p[1] = ((t136 * t12) + (t146 * a1)) + (t146 * a1);
    p[2] = t147 + (t146 * b1);
    p[3] = t96 + t99;
    p[4] = ((t135 * t12) + (t145 * a2)) + (t145 * a2);
    p[5] = t148 + (t145 * b2);
}
TAPE_LOOP(delta_e_2000_pullback, 7, 6)

/* From delta_e_cmc, in mact_cli/color/difference.py. */
FORMULA(delta_e_cmc_pullback) {
    double l1 = p[0];
    double a1 = p[1];
    double b1 = p[2];
    double l2 = p[3];
    double a2 = p[4];
    double b2 = p[5];
    double pull0 = p[6];
    double t1 = sqrt(((a1 * a1) + (b1 * b1)));
    double t2 = quotient(1.0, t1, 0.0);
    double t3 = a1 * t2;
    double t4 = b1 * t2;
    double t5 = (t3 * -0.26723837607826) - (t4 * 0.96363045320862);
    bool t6 = 0.0 <= (t5 - -0.00872653549837);
    double t7 = (t3 * -0.19562952014676) - (t4 * 0.04158233816355);
    double t8 = (t3 * 0.3276608177156) - (t4 * 0.22943057454042);
    double t9 = t1 * t1;
    double t10 = sqrt(((t9 * t9) + 1900.0));
    double t11 = t9 / t10;
    bool t12 = l1 < 16.0;
    double t13 = (0.01765 * l1) + 1.0;
    double t14 = (0.08195 * l1) / t13;
    double t15 = t12 ? 1.022 : t14;
    double t16 = (0.0131 * t1) + 1.0;
    double t17 = (0.0638 * t1) / t16;
    double t18 = t17 + 0.638;
    double t19 = (t6 ? (0.56 + fabs(t7)) : (0.36 + fabs(t8))) - 1.0;
    double t20 = (t11 * t19) + 1.0;
    double t21 = t18 * t20;
    double t22 = (l1 - l2) / t15;
    double t23 = a1 - a2;
    double t24 = b1 - b2;
    double t25 = sqrt(((a2 * a2) + (b2 * b2)));
    double t26 = t1 - t25;
    double t27 = ((t23 * t23) + (t24 * t24)) - (t26 * t26);
    double t28 = t21 * t21;
    double t29 = maximum(0.0, t27) / t28;
    double t30 = t26 / t18;
    double t31 = sqrt(((t22 * t22) + ((t30 * t30) + t29)));
    double t32 = quotient(pull0, (t31 + t31), 1e-12);
    double t33 = quotient(((t32 * t30) + (t32 * t30)), t18, 1e-12);
    double t34 = quotient(t32, t28, 1e-12);
    double t35 = -(t34 * t29);
    double t36 = (0.0 <= t27) ? t34 : 0.0;
    double t37 = -t36;
    double t38 = (t33 + (t37 * t26)) + (t37 * t26);
    double t39 = quotient((-t38), (t25 + t25), 1e-12);
    double t40 = (t36 * t24) + (t36 * t24);
    double t41 = (t36 * t23) + (t36 * t23);
    double t42 = quotient(((t32 * t22) + (t32 * t22)), t15, 1e-12);
    double t43 = (t35 * t21) + (t35 * t21);
    double t44 = t43 * t18;
    double t45 = t44 * t11;
    double t46 = quotient(((-(t33 * t30)) + (t43 * t20)), t16, 1e-12);
    double t47 = quotient((-(t42 * t22)), t13, 1e-12);
    double t48 = quotient((t44 * t19), t10, 1e-12);
    double t49 = quotient((-(t48 * t11)), (t10 + t10), 1e-12);
    double t50 = (t48 + (t49 * t9)) + (t49 * t9);
    double t51 = with_sign_of(t45, t8);
    double t52 = with_sign_of(t45, t7);
    double t53 = t6 ? ((-t52) * 0.04158233816355) : ((-t51) * 0.22943057454042);
    double t54 = t6 ? (t52 * -0.19562952014676) : (t51 * 0.3276608177156);
    double t55 = quotient(((t53 * b1) + (t54 * a1)), t1, 1e-12) * t2;
    double t56 = (t38 + ((-(t46 * t17)) * 0.0131)) + (t46 * 0.0638);
    double t57 = quotient((((t56 + (t50 * t1)) + (t50 * t1)) - t55), (t1 + t1), 1e-12);
    double t58 = t12 ? 0.0 : (((-(t47 * t14)) * 0.01765) + (t47 * 0.08195));
    p[0] = t42 + t58;
    p[1] = ((t41 + (t54 * t2)) + (t57 * a1)) + (t57 * a1);
    p[2] = ((t40 + (t53 * t2)) + (t57 * b1)) + (t57 * b1);
    p[3] = -t42;
    p[4] = ((t39 * a2) + (t39 * a2)) - t41;
    p[5] = ((t39 * b2) + (t39 * b2)) - t40;
}
TAPE_LOOP(delta_e_cmc_pullback, 7, 6)

/* From delta_e_itp, in mact_cli/color/difference.py. */
FORMULA(delta_e_itp_pullback) {
    double i1 = p[0];
    double t1 = p[1];
    double p1 = p[2];
    double i2 = p[3];
    double t2 = p[4];
    double p2 = p[5];
    double pull0 = p[6];
    double t3 = (i1 - i2) * 720.0;
    double t4 = (t1 - t2) * 360.0;
    double t5 = (p1 - p2) * 720.0;
    double t6 = sqrt(((t3 * t3) + ((t4 * t4) + (t5 * t5))));
    double t7 = quotient(pull0, (t6 + t6), 1e-12);
    double t8 = ((t7 * t5) + (t7 * t5)) * 720.0;
    double t9 = ((t7 * t4) + (t7 * t4)) * 360.0;
    double t10 = ((t7 * t3) + (t7 * t3)) * 720.0;
    p[0] = t10;
    p[1] = t9;
    p[2] = t8;
    p[3] = -t10;
    p[4] = -t9;
    p[5] = -t8;
}
TAPE_LOOP(delta_e_itp_pullback, 7, 6)

/* From off_grey, in mact_cli/engine/greys.py. */
FORMULA(off_grey) {
    double a = p[0];
    double b = p[1];
    double other_a = p[2];
    double other_b = p[3];
    double t1 = 1e-08 * ((other_a * other_a) + (other_b * other_b));
    bool t2 = ((a * a) + (b * b)) < t1;
    p[0] = t2 ? (5.960464477539063e-08 * other_a) : a;
    p[1] = t2 ? (5.960464477539063e-08 * other_b) : b;
}
TAPE_LOOP(off_grey, 4, 2)

/* From along_hue, in mact_cli/engine/greys.py. */
FORMULA(along_hue) {
    double a = p[0];
    double b = p[1];
    double other_a = p[2];
    double other_b = p[3];
    double pull_a = p[4];
    double pull_b = p[5];
    double t1 = 1e-08 * ((other_a * other_a) + (other_b * other_b));
    bool t2 = ((a * a) + (b * b)) < t1;
    double t3 = ((pull_a * other_a) + (pull_b * other_b)) / ((other_a * other_a) + (other_b * other_b));
    p[0] = t2 ? (t3 * other_a) : pull_a;
    p[1] = t2 ? (t3 * other_b) : pull_b;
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
    {"bt2408_tones", 3, 3, 7, false, bt2408_tones_loop},
    {"bt2408_tones_pullback", 6, 3, 7, false, bt2408_tones_pullback_loop},
    {"lab_from_xyz", 3, 3, 0, false, lab_from_xyz_loop},
    {"lab_from_xyz_pullback", 6, 3, 0, false, lab_from_xyz_pullback_loop},
    {"xyz_from_lab", 3, 3, 0, false, xyz_from_lab_loop},
    {"xyz_from_lab_pullback", 6, 3, 0, false, xyz_from_lab_pullback_loop},
    {"hsi_from_rgb", 3, 3, 1, false, hsi_from_rgb_loop},
    {"hsi_from_rgb_pullback", 6, 3, 1, false, hsi_from_rgb_pullback_loop},
    {"rgb_from_hsi", 3, 3, 0, false, rgb_from_hsi_loop},
    {"rgb_from_hsi_pullback", 6, 3, 0, false, rgb_from_hsi_pullback_loop},
    {"sct_from_rgb", 3, 3, 1, false, sct_from_rgb_loop},
    {"sct_from_rgb_pullback", 6, 3, 1, false, sct_from_rgb_pullback_loop},
    {"rgb_from_sct", 3, 3, 0, false, rgb_from_sct_loop},
    {"rgb_from_sct_pullback", 6, 3, 0, false, rgb_from_sct_pullback_loop},
    {"lch_from_lab", 3, 3, 0, false, lch_from_lab_loop},
    {"lch_from_lab_pullback", 6, 3, 0, false, lch_from_lab_pullback_loop},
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
    {"ictcp_from_lms", 3, 3, 3, false, ictcp_from_lms_loop},
    {"ictcp_from_lms_pullback", 6, 3, 3, false, ictcp_from_lms_pullback_loop},
    {"lms_from_ictcp", 3, 3, 1, false, lms_from_ictcp_loop},
    {"lms_from_ictcp_pullback", 6, 3, 1, false, lms_from_ictcp_pullback_loop},
    {"power_curve", 1, 1, 8, false, power_curve_loop},
    {"power_curve_pullback", 2, 1, 10, false, power_curve_pullback_loop},
    {"sampled_curve", 1, 1, 1, true, sampled_curve_loop},
    {"sampled_curve_pullback", 2, 1, 1, true, sampled_curve_pullback_loop},
    {"light_from_pq", 1, 1, 2, false, light_from_pq_loop},
    {"light_from_pq_pullback", 2, 1, 2, false, light_from_pq_pullback_loop},
    {"pq_from_light", 1, 1, 1, false, pq_from_light_loop},
    {"pq_from_light_pullback", 2, 1, 1, false, pq_from_light_pullback_loop},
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
    {"delta_e_2000_pullback", 7, 6, 0, false, delta_e_2000_pullback_loop},
    {"delta_e_cmc_pullback", 7, 6, 0, false, delta_e_cmc_pullback_loop},
    {"delta_e_itp_pullback", 7, 6, 0, false, delta_e_itp_pullback_loop},
    {"off_grey", 4, 2, 0, false, off_grey_loop},
    {"along_hue", 6, 2, 0, false, along_hue_loop},
    {0},
};
