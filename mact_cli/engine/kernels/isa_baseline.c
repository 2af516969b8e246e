/* SSE2 on x86-64, NEON on AArch64. */
#include "intrinsics.h"

#define LANES 4
#include "driver.h"

static bool supported(void) { return true; }

const Core baseline_core = {"baseline", FUSES, supported, convert, differ};
