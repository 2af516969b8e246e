/* A whole core in doubles, for routes on which float32 is not accurate enough.
   Each instruction set's file includes this once. */
#define DOUBLES 1
#include "fits.h"

#include "grid.h"
#include "polyline.h"
#include "scalar_driver.h"

#include "generated/float64.h"

#include "probes.h"

static const Kernel kernels[] = {GENERATED_KERNELS PROBES{0}};

#define DOUBLE_CORE(name, supported)                                                          \
    {name, sizeof(double), FUSES, false, supported, kernels, convert, NULL}
