#include "../exact.h"

#include "../gradients/loops.h"

#include "../generated/gradients_exact.h"

const TapeCore exact_tape_core = {"exact", sizeof(Real), rounds_as_written, tape_kernels};
