/* Four numbers side by side, such as the values of one node of a table. */
#pragma once
#include "real.h"

#if PLAIN_C
typedef struct {
    Real v[4];
} Quad;
#else
typedef Real Quad __attribute__((vector_size(4 * sizeof(Real))));
#endif
