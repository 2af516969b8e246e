#include "../intrinsics.h"
#if BUILDS_AVX

#define VECTOR_BYTES 32
BEGIN_TARGET(AVX2_FEATURES)
#include "../float_core.h"
END_TARGET

const Core avx2_core = FLOAT_CORE("avx2", has_avx2, convert);
#endif
