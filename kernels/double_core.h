/* All of a core of vector doubles. Each instruction set's file includes this once. */
#define DOUBLES 1
#include "fits.h"

#include "double_driver.h"
#include "grid.h"
#include "polyline.h"

#include "generated/float64.h"

#include "probes.h"

static const Kernel kernels[] = {GENERATED_KERNELS PROBES{0}};

#define DOUBLE_CORE(name, supported) {name, sizeof(double), FUSES, false, supported, kernels, convert, NULL}
