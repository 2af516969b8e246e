#define VECTOR_BYTES 16
#define DOUBLES 0
#include "../fits.h"
#include "../gradients/loops.h"

#include "../generated/gradients_float32.h"

const TapeCore baseline_tape_core = {BASELINE, sizeof(Real), rounds_as_written, tape_kernels};
