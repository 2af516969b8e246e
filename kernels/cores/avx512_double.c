#include "../intrinsics.h"
#if BUILDS_AVX

#define VECTOR_BYTES 64
BEGIN_TARGET(AVX512_FEATURES)
#include "../double_core.h"
END_TARGET

const Core avx512_double_core = DOUBLE_CORE("avx512-double", has_avx512);
#endif
