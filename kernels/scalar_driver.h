/* Runs a program a block at a time, reading and writing one sample at a time. Every core uses this
   driver but the vector cores of float32, which have float_driver.h. */
#pragma once
#include "chroma.h"
#include "distances.h"
#include "extremes.h"
#if !DOUBLES
#include "byte_tables.h"
#endif

/* `pixel` and `channel` are the strides, in bytes. */
INLINE void read_pixels(const Program *program, int colors, Sample type, const char *from,
                        ptrdiff_t pixel, ptrdiff_t channel, size_t count, Real *restrict planes) {
    bool is_bgr = program->header.reads_bgr;
    const Real *table = type <= U16 ? program->lookup : NULL;
    size_t spacing = lookup_spacing(program, type, sizeof(Real));
    for (ptrdiff_t n = 0; n < (ptrdiff_t)count; n++)
        for (int c = 0; c < colors; c++) {
            int plane = plane_of(c, is_bgr);
            double sample = read_sample(from + n * pixel + c * channel, type);
            planes[plane * PLANE + n] =
                table ? table[(size_t)plane * spacing + (uint16_t)sample] : (Real)sample;
        }
}

/* Returns whether it marked any pixel as clipped. */
INLINE bool write_pixels(const Program *program, int colors, Sample type, char *restrict to,
                         ptrdiff_t pixel, ptrdiff_t channel, size_t count, Real *restrict planes) {
    const Header header = program->header;
    bool clipped = false;
    for (ptrdiff_t n = 0; n < (ptrdiff_t)count; n++) {
        bool outside = false;
        for (int c = 0; c < colors; c++) {
            int plane = plane_of(c, header.writes_bgr);
            outside |= write_sample(to + n * pixel + c * channel, type, planes[plane * PLANE + n],
                                    &header, plane);
        }
        if (outside) planes[MARKS + n] = 1, clipped = true;
    }
    return clipped;
}

/* Gives each type its own loop, and packed floats one more, which the compiler can vectorise. */
#define BY_LAYOUT(call, colors, array, pixel)                                                 \
    ptrdiff_t channel = (array)->channel_stride;                                              \
    Sample type = (array)->type;                                                              \
    if (colors == 4) call(4, type, pixel, channel);                                           \
    else if (type == F32 && channel == 4 && pixel == 12) call(3, F32, 12, 4);                 \
    else if (type == F64 && channel == 8 && pixel == 24) call(3, F64, 24, 8);                 \
    else if (type == U8) call(3, U8, pixel, channel);                                         \
    else if (type == U16) call(3, U16, pixel, channel);                                       \
    else call(3, type, pixel, channel)

static void read_stretch(const Program *program, const Job *job, int k, const Stretch *stretch,
                         Real *planes) {
#define READ(colors, type, pixel, channel)                                                    \
    read_pixels(program, colors, type, stretch->at[k], pixel, channel, stretch->count,        \
                planes + stretch->place)
    BY_LAYOUT(READ, program->header.source_colors, &job->arrays[k], pixel_stride(job, k));
}

static bool write_stretch(const Program *program, const Job *job, const Stretch *stretch,
                          Real *planes) {
#define WRITE(colors, type, pixel, channel)                                                   \
    return write_pixels(program, colors, type, stretch->at[1], pixel, channel, stretch->count, \
                        planes + stretch->place)
    BY_LAYOUT(WRITE, program->header.target_colors, &job->arrays[1], pixel_stride(job, 1));
}

/* `first` counts the pixels before the block. Only cores of doubles have a kernel that reads these. */
static inline void load_gains(const Job *job, size_t first, size_t count, Real *planes) {
    for (int c = 0; c < 3; c++)
        for (size_t n = 0; n < count; n++) planes[(3 + c) * PLANE + n] = (Real)job->gains[c][first + n];
    pad_block(planes + 3 * PLANE, 3, count);
}

static size_t convert(const Program *program, const Job *job) {
#if !DOUBLES
    if (program->byte_tables) return convert_bytes(program, job);
#endif
    _Alignas(64) Real planes[BLOCK_VALUES];
    size_t clipped = take_marks(planes, 0);
    const Header *header = &program->header;
    Flow flow = {.planes = planes};
    Block block;
    Watch watch;
    memset(watch.is_used, 0, sizeof watch.is_used);
    size_t done = 0;
    for (start_blocks(job, &block); next_block(job, &block);) {
        EACH_STRETCH(stretch, &block) {
            if (job->chroma) load_planes(job, stretch, planes + stretch->place);
            else read_stretch(program, job, 0, stretch, planes);
        }
        watch_source(&watch, header, job, &block);
        flow.count = pad_block(planes, (int)header->source_colors, block.count);
        watch_after(0, &watch, header, job, planes, block.count);
        for (int s = 0; s < program->step_count; s++) {
            const Step *step = &program->steps[s];
            if (step->reads_alpha) load_alpha(header, job, &block, step, planes, flow.count);
            if (step->reads_gains) load_gains(job, done, block.count, planes);
            step->kernel->run[FROM_PLANES](step, &flow);
            watch_after(s + 1, &watch, header, job, planes, block.count);
        }
        done += block.count;
        EACH_STRETCH(stretch, &block) {
            flow.clipped.any |= write_stretch(program, job, stretch, planes);
            flow.clipped.any |= pass_extras(header, job, stretch, 0, planes);
        }
        if (!flow.clipped.any) continue;
        watch_planes(&watch, RESULT, header, job, planes, block.count);
        clipped += take_marks(planes, block.count), flow.clipped.any = false;
    }
    report_extremes(&watch, header, job);
    return clipped;
}

/* Only for one lane: the cores of doubles leave colour differences to the exact one. */
static inline void differ(const Program *program, const Job *job) {
    _Alignas(64) Real planes[BLOCK_VALUES];
    const Step *step = program->steps;
    const Kernel *exact = DOUBLES ? NULL : exact_counterpart(step->kernel);
    Flow flow = {.planes = planes};
    Block block;
    for (start_blocks(job, &block); next_block(job, &block);) {
        EACH_STRETCH(stretch, &block)
            for (int k = 0; k < 2; k++)
                read_stretch(program, job, k, stretch, planes + 3 * k * PLANE);
        flow.count = block.count;
        step->kernel->run[FROM_PLANES](step, &flow);
        store_distances(job, &block, planes, exact);
    }
}
