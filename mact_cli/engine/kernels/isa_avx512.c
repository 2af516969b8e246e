/* With MACT_NARROW_AVX512 the same 16-lane kernels are built from AVX2, to test them anywhere. */
#include "intrinsics.h"
#ifdef __x86_64__

#define LANES 16
#ifdef MACT_NARROW_AVX512
BEGIN_TARGET("avx2,fma")
#else
BEGIN_TARGET("avx2,fma,avx512f,avx512bw,avx512dq,avx512vl")
#endif
#include "driver.h"
END_TARGET

static bool supported(void) {
#ifdef MACT_NARROW_AVX512
    return avx2_core.supported();
#else
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
}

const Core avx512_core = {"avx512", FUSES, supported, convert, differ};
#endif
