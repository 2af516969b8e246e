#include "../intrinsics.h"
#if BUILDS_AVX

#define VECTOR_BYTES 32
#define DOUBLES 0
BEGIN_TARGET(AVX2_FEATURES)
#include "../fits.h"
#include "../gradients/loops.h"

#include "../generated/gradients_float32.h"
END_TARGET

const TapeCore avx2_tape_core = {"avx2", sizeof(Real), has_avx2, tape_kernels};
#endif
