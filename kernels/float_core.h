/* All of a core of float32 vectors. Each instruction set's file includes this once. */
#define DOUBLES 0
#define LOAD_PACKED load_triples
#define STORE_PACKED store_triples

#include "fits.h"
#include "float_driver.h"
#include "triples.h"
#include "grid.h"
#include "polyline.h"

#include "generated/float32.h"

#include "interpolation.h"
#include "probes.h"

static const Kernel kernels[] = {GENERATED_KERNELS INTERPOLATIONS PROBES{0}};

#define FLOAT_CORE(name, supported, convert)                                                  \
    {name, sizeof(float), FUSES, PERMUTES, supported, kernels, convert, differ}
