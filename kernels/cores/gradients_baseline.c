#define VECTOR_BYTES 16
#define DOUBLES 0
#include "../fits.h"
#include "../gradients/loops.h"

#include "../generated/gradients_float32.h"

static bool always(void) { return true; }

const TapeCore baseline_tape_core = {"baseline", sizeof(Real), always, tape_kernels};
