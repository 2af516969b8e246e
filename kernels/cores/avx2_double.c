#include "../intrinsics.h"
#ifdef __x86_64__

#define VECTOR_BYTES 32
BEGIN_TARGET(AVX2_FEATURES)
#include "../double_core.h"
END_TARGET

const Core avx2_double_core = DOUBLE_CORE("avx2-double", has_avx2);
#endif
