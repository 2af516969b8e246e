/* The instruction sets of the vector cores: how to compile for one, and whether it is there.

   The system's headers come first, before any pragma changes the target. */
#pragma once
#include "compiler.h"

#if !PLAIN_C && defined __x86_64__
#include <immintrin.h>
#elif !PLAIN_C
#include <arm_neon.h>
#endif

#if BUILDS_AVX

#ifdef __clang__
#define BEGIN_TARGET(features)                                                                \
    PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define END_TARGET PRAGMA(clang attribute pop)
#else
#define BEGIN_TARGET(features) PRAGMA(GCC push_options) PRAGMA(GCC target(features))
#define END_TARGET PRAGMA(GCC pop_options)
#endif

/* Every processor with AVX2 and FMA has F16C. */
#define AVX2_FEATURES "avx2,fma,f16c,bmi2"
static inline bool has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("bmi2");
}

#ifdef MACT_EMULATED_AVX512
/* With scripts/emulated_avx512.h, the AVX-512 source runs on AVX2, for the tests. */
#define AVX512_FEATURES AVX2_FEATURES
#define VBMI_FEATURES AVX2_FEATURES
#define has_avx512 has_avx2
#define has_vbmi has_avx2
#else
#define AVX512_FEATURES AVX2_FEATURES ",avx512f,avx512bw,avx512dq,avx512vl"
#define VBMI_FEATURES AVX512_FEATURES ",avx512vbmi"

static inline bool has_avx512(void) {
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
}

static inline bool has_vbmi(void) { return has_avx512() && __builtin_cpu_supports("avx512vbmi"); }
#endif

#endif
