/* The core that needs no special instructions: SSE2 on x86-64, NEON on AArch64, or plain C. */
#define VECTOR_BYTES 16
#include "../float_core.h"

#if PERMUTES
#include "../lookup_in_registers.h"
const Core baseline_core = FLOAT_CORE(BASELINE, rounds_as_written, convert_with_tables_in_registers);
#else
const Core baseline_core = FLOAT_CORE(BASELINE, rounds_as_written, convert);
#endif
