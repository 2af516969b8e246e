/* SSE2 on x86-64, NEON on AArch64. */
#define VECTOR_BYTES 16
#include "../float_core.h"

static bool always(void) { return true; }

#if PERMUTES
#include "../lookup_in_registers.h"
const Core baseline_core = FLOAT_CORE("baseline", always, convert_with_tables_in_registers);
#else
const Core baseline_core = FLOAT_CORE("baseline", always, convert);
#endif
