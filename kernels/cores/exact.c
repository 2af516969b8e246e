/* The core of --exact: doubles and the C library's functions, rounded once for the output. */
#include "../exact.h"

#include "../grid.h"
#include "../polyline.h"
#include "../scalar_driver.h"

#include "../generated/exact.h"

static const Kernel kernels[] = {GENERATED_KERNELS{0}};

/* A kernel's name starts with its formula's name. The exact core's has nothing after that. */
const Kernel *exact_counterpart(const Kernel *fitted) {
    const Kernel *kernel = kernels;
    while (kernel->name && strncmp(kernel->name, fitted->name, strlen(kernel->name))) kernel++;
    return kernel;
}

double exact_difference(const Kernel *kernel, const Job *job, char *const sources[2], ptrdiff_t n) {
    double planes[BLOCK_VALUES];
    for (int k = 0; k < 2; k++)
        for (int c = 0; c < 3; c++) {
            ptrdiff_t offset = n * pixel_stride(job, k) + c * job->arrays[k].channel_stride;
            planes[(3 * k + c) * PLANE] = read_sample(sources[k] + offset, job->arrays[k].type);
        }
    kernel->run[FROM_PLANES](&(Step){.kernel = kernel}, &(Flow){.planes = planes, .count = 1});
    return planes[0];
}

const Core exact_core = {"exact", sizeof(double), false, false, rounds_as_written, kernels,
                         convert, differ};
