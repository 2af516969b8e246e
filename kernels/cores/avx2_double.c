#include "../intrinsics.h"
#if BUILDS_AVX

#define VECTOR_BYTES 32
BEGIN_TARGET(AVX2_FEATURES)
#include "../double_core.h"
END_TARGET

const Core avx2_double_core = DOUBLE_CORE("avx2-double", has_avx2);
#endif
