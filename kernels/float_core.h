/* A whole core in float32. Each instruction set's file includes this once. */
#define DOUBLES 0
#include "fits.h"

#if PLAIN_C
#include "scalar_driver.h"
#else
#define LOAD_PACKED load_triples
#define STORE_PACKED store_triples
#define PREFETCH_PACKED(to) prefetch_triples(to, F32)
#include "float_driver.h"
#include "triples.h"
#endif
#include "grid.h"
#include "polyline.h"

#include "generated/float32.h"

#include "lut.h"
#include "probes.h"

static const Kernel kernels[] = {GENERATED_KERNELS INTERPOLATIONS PROBES{0}};

#define FLOAT_CORE(name, supported, convert)                                                  \
    {name, sizeof(float), FUSES, PERMUTES, supported, kernels, convert, differ}
