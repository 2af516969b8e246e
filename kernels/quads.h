/* Four floats side by side, such as the values of one entry of a table. */
#pragma once
#include "runs.h"

/* quad_mad is a * b + c. */
#if PLAIN_C
typedef struct {
    float v[4];
} Quad;

INLINE Quad quad_times(Quad a, float b) {
    for (int n = 0; n < 4; n++) a.v[n] *= b;
    return a;
}

INLINE Quad quad_mad(Quad a, float b, Quad c) {
    for (int n = 0; n < 4; n++) c.v[n] += a.v[n] * b;
    return c;
}
#else
typedef float Quad __attribute__((vector_size(16)));

INLINE Quad quad_times(Quad a, float b) { return a * b; }

INLINE Quad quad_mad(Quad a, float b, Quad c) {
#ifdef ON_NEON
    return vfmaq_n_f32(c, a, b);
#elif FUSES
    return _mm_fmadd_ps(a, _mm_set1_ps(b), c);
#else
    return a * b + c;
#endif
}
#endif
