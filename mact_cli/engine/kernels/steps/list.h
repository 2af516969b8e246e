/* Every step has a vector form, STEP(name), and a scalar one in double precision, EXACT(name).
   They stand side by side in this folder. The interpolated tables have only the first. */
#define FORMULA_STEPS(X)                                                                      \
    X(scale) X(clip_negatives) X(power_curve) X(any_curve)                                    \
    X(lab_from_xyz) X(xyz_from_lab)                                                           \
    X(lch_from_lab) X(lab_from_lch)                                                           \
    X(luv_from_xyz) X(xyz_from_luv)                                                           \
    X(oklab_from_lms) X(lms_from_oklab)                                                       \
    X(hsi_from_rgb) X(rgb_from_hsi)                                                           \
    X(sct_from_rgb) X(sct_from_rgb_by_cases) X(rgb_from_sct)

#define TABLE_STEPS(X) X(trilinear) X(prism) X(pyramidal) X(tetrahedral)

#define ALL_STEPS(X) FORMULA_STEPS(X) TABLE_STEPS(X)
