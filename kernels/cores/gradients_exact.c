#include "../scalars.h"

#include "../gradients/loops.h"

#include "../generated/gradients_exact.h"

static bool always(void) { return true; }

const TapeCore exact_tape_core = {"exact", sizeof(Real), always, tape_kernels};
