#define VECTOR_BYTES 16
#include "../double_core.h"

static bool always(void) { return true; }

const Core baseline_double_core = DOUBLE_CORE("baseline-double", always);
