#define VECTOR_BYTES 16
#include "../double_core.h"

const Core baseline_double_core = DOUBLE_CORE(BASELINE "-double", rounds_as_written);
