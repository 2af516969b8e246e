#include "../intrinsics.h"
#if BUILDS_AVX

#define VECTOR_BYTES 64
BEGIN_TARGET(AVX512_FEATURES)
#include "../float_core.h"
END_TARGET

/* VBMI changes only how 8-bit codes are looked up, so both cores give the same bits. */
BEGIN_TARGET(VBMI_FEATURES)
#include "../lookup_in_registers.h"
END_TARGET

const Core avx512_core = FLOAT_CORE("avx512", has_vbmi, convert_with_tables_in_registers);
const Core avx512_without_vbmi_core = FLOAT_CORE("avx512-without-vbmi", has_avx512, convert);
#endif
