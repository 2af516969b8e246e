/* Runs a program on vectors of float32, a block at a time: load, the kernels in turn, store. */
#pragma once
#include "byte_tables.h"
#include "chroma.h"
#include "distances.h"
#include "extremes.h"
#include "load.h"
#include "store.h"

static inline Tables tables_of(const Program *program, const Job *job) {
    Tables tables = {{NULL}, NULL, {NULL}};
    size_t spacing = lookup_spacing(program, job->arrays[0].type, sizeof(float));
    for (size_t c = 0; program->lookup && c < program->header.source_colors; c++)
        tables.planes[c] = (const float *)program->lookup + c * spacing;
    return tables;
}

/* Each of the steps prefetches its share of a later block. The next one's last lines would come
   too late, so it is the one after that wherever the row goes on so far. */
INLINE Lookahead lookahead_of(const Job *job, const Block *block, int array, const Layout *layout,
                              int steps) {
    if (!layout->slots || !steps) return (Lookahead){0};
    const char *next = next_start(job, block, array);
    if (job->lengths[job->axes - 1] - block->index[job->axes - 1] >= 2 * BLOCK)
        next += BLOCK * layout->pixel_stride;
    size_t batch = BATCH * (size_t)layout->pixel_stride, share = CACHE_LINE * (size_t)steps;
    return (Lookahead){(uintptr_t)next, (int)((batch + share - 1) / share),
                       layout->slots == 1 ? layout->channel_stride : 0};
}

/* The inlet by which a kernel reads this source directly, or FROM_PLANES if it has none. */
static inline Inlet inlet_of(const Kernel *kernel, const Tables *tables, const Layout *layout) {
    bool is_plain = layout->slots == 3 && layout->planes[0] == 0 && layout->first == 0;
    Inlet inlet = layout->type == F32 ? FROM_FLOATS : layout->type == U8 ? FROM_BYTES : FROM_PLANES;
    if (tables->planes[0]) inlet = layout->type == U8 ? FROM_CODES_8 : FROM_CODES_16;
    return is_plain && kernel->run[inlet] ? inlet : FROM_PLANES;
}

INLINE bool is_whole_batches(const Block *block) {
    return block->stretch_count == 1 && block->count % BATCH == 0;
}

static size_t convert_with(const Tables *tables, const Program *program, const Job *job) {
    if (program->byte_tables) return convert_bytes(program, job);
    _Alignas(64) float planes[BLOCK_VALUES];
    size_t clipped = take_marks(planes, 0);
    const Header *header = &program->header;
    int steps = program->step_count, extras = (int)(job->arrays[1].channels - header->target_colors);
    /* The fourth plane takes the first extra channel, unless an ink or another one needs it. */
    bool has_alpha = extras && header->source_colors == 3 && header->target_colors == 3 &&
                     !program->has_inks && !(program->reads_alpha && header->alpha);
    Layout source = layout_of(job, 0, (int)header->source_colors + has_alpha,
                              header->reads_bgr, true);
    Layout target = layout_of(job, 1, (int)header->target_colors + has_alpha,
                              header->writes_bgr, false);
    Coding coding = coding_of(header);
    bool last_kernel_can_store = steps && program->steps[steps - 1].kernel->outputs == 3 &&
                                 target.type == F32 && target.slots == 3 &&
                                 target.channel_stride > 0 && !header->writes_bgr &&
                                 !is_watched(header, job, steps);
    bool has_inlet = steps && !job->chroma && !is_watched(header, job, 0);
    Inlet first_inlet = has_inlet ? inlet_of(program->steps->kernel, tables, &source) : FROM_PLANES;
    Flow flow = {.planes = planes,
                 .tables = {tables->planes[0], tables->planes[1], tables->planes[2]}};
    Block block;
    Watch watch;
    memset(watch.is_used, 0, sizeof watch.is_used);
    if (job->chroma) source.slots = 0; /* the processor's own prefetching will do for planes */
    for (start_blocks(job, &block); next_block(job, &block);) {
        Inlet inlet = is_whole_batches(&block) ? first_inlet : FROM_PLANES;
        if (job->chroma) EACH_STRETCH(stretch, &block)
            load_planes(job, stretch, planes + stretch->place);
        else if (inlet == FROM_PLANES) EACH_STRETCH(stretch, &block)
            load_stretch(tables, &source, stretch->at[0], stretch->count, planes + stretch->place);
        flow.sources[0] = block.stretches->at[0];
        flow.count = pad_block(planes, source.channels, block.count);
        bool stores = last_kernel_can_store && is_whole_batches(&block);
        flow.packed_has_more = block.index[job->axes - 1] != 0;
        flow.ahead[0] = lookahead_of(job, &block, 0, &source, inlet == FROM_PLANES ? steps : 0);
        flow.ahead[1] = lookahead_of(job, &block, 1, &target, stores ? 0 : steps);
        watch_after(0, &watch, header, job, planes, block.count);
        for (int s = 0; s < steps; s++) {
            const Step *step = &program->steps[s];
            if (step->reads_alpha && !has_alpha)
                load_alpha(header, job, &block, step, planes, flow.count);
            flow.packed = stores && s == steps - 1 ? (float *)block.stretches->at[1] : NULL;
            step->kernel->run[s ? FROM_PLANES : inlet](step, &flow);
            watch_after(s + 1, &watch, header, job, planes, block.count);
        }
        watch_source(&watch, header, job, &block);
        for (size_t n = 0; has_alpha && header->opaque != 1 && n < flow.count; n += LANES)
            v_store(planes + 3 * PLANE + n, v_load(planes + 3 * PLANE + n) / (float)header->opaque);
        if (!stores) EACH_STRETCH(stretch, &block) {
            flow.clipped.any |= store_stretch(&coding, &target, stretch->at[1], stretch->count,
                                              planes + stretch->place);
            if (extras > has_alpha)
                flow.clipped.any |= pass_extras(header, job, stretch, has_alpha, planes);
        }
        if (!flow.clipped.any) continue;
        if (target.type <= U16) watch_planes(&watch, RESULT, header, job, planes, block.count);
        clipped += take_marks(planes, block.count), flow.clipped.any = false;
    }
    report_extremes(&watch, header, job);
    return clipped;
}

static UNUSED size_t convert(const Program *program, const Job *job) {
    Tables tables = tables_of(program, job);
    return convert_with(&tables, program, job);
}

static void differ(const Program *program, const Job *job) {
    _Alignas(64) float planes[BLOCK_VALUES];
    const Step *step = program->steps;
    const Kernel *exact = exact_counterpart(step->kernel);
    const Tables none = {{NULL}, NULL, {NULL}};
    Layout layouts[2] = {layout_of(job, 0, 3, false, true), layout_of(job, 1, 3, false, true)};
    bool reads_both = inlet_of(step->kernel, &none, &layouts[0]) == FROM_FLOATS &&
                      inlet_of(step->kernel, &none, &layouts[1]) == FROM_FLOATS;
    Flow flow = {.planes = planes};
    Block block;
    for (start_blocks(job, &block); next_block(job, &block);) {
        Inlet inlet = reads_both && is_whole_batches(&block) ? FROM_FLOATS : FROM_PLANES;
        for (int k = 0; k < 2; k++) {
            flow.sources[k] = block.stretches->at[k];
            if (inlet == FROM_PLANES) EACH_STRETCH(stretch, &block)
                load_stretch(&none, &layouts[k], stretch->at[k], stretch->count,
                             planes + 3 * k * PLANE + stretch->place);
            flow.ahead[k] = lookahead_of(job, &block, k, &layouts[k], inlet == FROM_PLANES);
        }
        flow.count = pad_block(planes, 6, block.count);
        step->kernel->run[inlet](step, &flow);
        bool unsure = false;
        for (size_t n = 0; n < flow.count; n += BATCH)
            unsure |= any(less(load_run(planes + n), splat(0)));
        store_distances(job, &block, planes, unsure ? exact : NULL);
    }
}
