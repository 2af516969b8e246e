#include "intrinsics.h"
#ifdef __x86_64__

#define LANES 8
BEGIN_TARGET("avx2,fma")
#include "driver.h"
END_TARGET

static bool supported(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

const Core avx2_core = {"avx2", FUSES, supported, convert, differ};
#endif
