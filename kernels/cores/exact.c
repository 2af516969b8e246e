/* --exact: plain loops in double precision, with the C library's functions and one rounding. */
#include "../scalars.h"

#include "../double_driver.h"
#include "../grid.h"
#include "../polyline.h"

#include "../generated/exact.h"

static const Kernel kernels[] = {GENERATED_KERNELS{0}};

static void differ(const Program *program, const Job *job) {
    double planes[PLANES * PLANE];
    Flow flow = {.planes = planes};
    Block block;
    for (start_blocks(job, &block); next_block(job, &block);) {
        EACH_STRETCH(stretch, &block)
        for (int k = 0; k < 2; k++) read_stretch(program, job, k, stretch, planes + 3 * k * PLANE);
        flow.count = block.count;
        program->steps->kernel->run[FROM_PLANES](program->steps, &flow);
        EACH_STRETCH(stretch, &block)
        for (size_t n = 0; n < stretch->count; n++)
            *(double *)(stretch->at[2] + (ptrdiff_t)n * pixel_stride(job, 2)) = planes[stretch->place + n];
    }
}

/* A kernel's name is its formula's, and then the shapes of its fits. */
const Kernel *exact_counterpart(const Kernel *fitted) {
    const Kernel *kernel = kernels;
    while (kernel->name && strncmp(kernel->name, fitted->name, strlen(kernel->name))) kernel++;
    return kernel;
}

double exact_difference(const Kernel *kernel, const double values[6]) {
    double planes[6 * PLANE];
    for (int c = 0; c < 6; c++) planes[c * PLANE] = values[c];
    kernel->run[FROM_PLANES](&(Step){.kernel = kernel}, &(Flow){.planes = planes, .count = 1});
    return planes[0];
}

static bool always(void) { return true; }

const Core exact_core = {"exact", sizeof(double), false, false, always, kernels, convert, differ};
