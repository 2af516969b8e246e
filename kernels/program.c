/* Reads a program and checks it, so that no kernel has to. */
#include "program.h"

extern const Core avx512_core, avx512_without_vbmi_core, avx2_core, baseline_core;
extern const Core avx512_double_core, avx2_double_core, baseline_double_core;

const Core *const all_cores[] = {
#if BUILDS_AVX
    &avx512_core, &avx512_without_vbmi_core, &avx512_double_core, &avx2_core, &avx2_double_core,
#endif
    &baseline_core, &baseline_double_core, &exact_core, NULL};

const Core *find_core(const char *name) {
    for (const Core *const *core = all_cores; *core; core++)
        if (!strcmp((*core)->name, name) && (*core)->supported()) return *core;
    return NULL;
}

const Kernel *find_kernel(const Core *core, const char *name) {
    for (const Kernel *kernel = core->kernels; kernel->name; kernel++)
        if (kernel->name[0] == name[0] && !strcmp(kernel->name, name)) return kernel;
    return NULL;
}

static bool lies_in(uint64_t offset, uint64_t bytes, size_t data_bytes) {
    return offset <= data_bytes && bytes <= data_bytes - offset && offset % sizeof(double) == 0;
}

static bool is_3_or_4(uint64_t count) { return count == 3 || count == 4; }

#define MALFORMED "the program is malformed"

static const char *read_step(Step *step, const Core *core, const char *bytes, const char *data,
                             size_t data_bytes) {
    StepCode code;
    memcpy(&code, bytes, sizeof code);
    code.name[NAME_BYTES - 1] = 0;
    const Kernel *kernel = find_kernel(core, code.name);
    if (!kernel) return MALFORMED ": the C core lacks a kernel; generate them and build again";
    if (code.plane > (kernel->inputs == 1 ? 3 : 0) ||
        (code.reads_alpha && kernel->inputs != 4 && kernel->inputs != 5) ||
        code.numbers_bytes != kernel->numbers * core->number_bytes ||
        !lies_in(code.numbers_offset, code.numbers_bytes, data_bytes) ||
        !lies_in(code.table_offset, code.table_bytes, data_bytes))
        return MALFORMED;
    *step = (Step){kernel, (int)code.plane, code.reads_alpha != 0,
                   kernel->inputs == 6 && kernel->outputs == 3, data + code.numbers_offset,
                   data + code.table_offset, (size_t)code.table_bytes};
    return !kernel->accepts || kernel->accepts(step) ? NULL : MALFORMED;
}

const char *read_program(Program *program, const Core *core, const void *code, size_t code_bytes,
                         const void *data, size_t data_bytes) {
    Header *header = &program->header;
    if (code_bytes < sizeof *header || (uintptr_t)data % sizeof(double)) return MALFORMED;
    memcpy(header, code, sizeof *header);
    size_t steps = (code_bytes - sizeof *header) / sizeof(StepCode);
    if (steps > MAX_STEPS || sizeof *header + steps * sizeof(StepCode) != code_bytes ||
        !is_3_or_4(header->source_colors) || !is_3_or_4(header->target_colors) ||
        !lies_in(header->lookup_offset, header->lookup_bytes, data_bytes) ||
        !lies_in(header->byte_tables_offset, header->byte_tables_bytes, data_bytes))
        return MALFORMED;
    uint64_t cells = header->byte_tables_bytes - sizeof(ByteTables);
    if (header->byte_tables_bytes && cells != CELLS && cells != 3 * CELLS) return MALFORMED;
    const void *byte_tables = (const char *)data + header->byte_tables_offset;
    program->byte_tables = header->byte_tables_bytes ? byte_tables : NULL;
    program->lookup = header->lookup_bytes ? (const char *)data + header->lookup_offset : NULL;
    program->step_count = (int)steps, program->reads_alpha = program->has_inks = false;
    for (size_t s = 0; s < steps; s++) {
        const char *bytes = (const char *)code + sizeof *header + s * sizeof(StepCode);
        const char *problem = read_step(&program->steps[s], core, bytes, data, data_bytes);
        if (problem) return problem;
        program->reads_alpha |= program->steps[s].reads_alpha;
        program->has_inks |= program->steps[s].kernel->outputs > 3;
    }
    return NULL;
}

const char *check_job(const Core *core, const Program *program, const Job *job) {
    bool differs = job->array_count == 3, doubles = core->number_bytes == sizeof(double);
    Sample source = job->arrays[0].type, target = job->arrays[job->array_count - 1].type;
    uint64_t colors = program->header.source_colors, channels = job->arrays[0].channels;
    if (job->chroma) {
        const Chroma *chroma = job->chroma;
        bool suits = !differs && channels == 1 && colors == 3 && job->axes == 2 && source <= U16 &&
                     !program->lookup && program->header.watch_after[DECODED] != IN_SOURCE;
        for (int axis = 0; axis < 2; axis++)
            suits &= chroma->lengths[axis] > 0 && chroma->steps[axis] > 0 &&
                     chroma->steps[axis] <= EIGHTHS && chroma->first[axis] >= -EIGHTHS &&
                     chroma->first[axis] <= EIGHTHS * chroma->lengths[axis];
        if (!suits) return "the planes do not suit the job";
        channels = 3;
    }
    if (channels < colors) return "a pixel has too few channels";
    if (program->reads_alpha && program->header.alpha >= channels - colors)
        return "a pixel has no alpha";
    if (job->arrays[1].channels != channels - colors + program->header.target_colors)
        return "the arrays must have the same extra channels";
    bool is_rgb = colors == 3 && program->header.target_colors == 3 && !job->chroma;
    if (program->byte_tables && (source != U8 || target != U8 || doubles || !is_rgb))
        return "byte tables need 8-bit RGB on both sides";
    if (source == F16) return "float16 is only written";
    if (target == F64 && !doubles) return "only a core of doubles writes float64";
    for (const Step *step = program->steps; step < program->steps + program->step_count; step++)
        if (step->reads_gains ? !(doubles && job->gains[0]) : (step->kernel->inputs == 6) != differs)
            return "a kernel does not suit the job";
    if (differs) {
        bool suits = core->differ && program->step_count == 1 && !program->lookup && colors == 3 &&
                     program->header.target_colors == 3 && source >= F32 &&
                     job->arrays[1].type >= F32 && target == (doubles ? F64 : F32);
        return suits ? NULL : "the arrays do not suit a colour difference";
    }
    uint64_t bytes = lookup_entries(source) * core->number_bytes;
    uint64_t given = program->header.lookup_bytes;
    if (program->lookup && (source > U16 || (given != bytes && given != colors * bytes)))
        return "the lookup table does not suit the samples";
    return NULL;
}

void merge_axes(Job *job) {
    if (job->chroma) return;
    int kept = 0;
    for (int axis = 0; axis < job->axes; axis++) {
        size_t length = job->lengths[axis];
        if (length == 1) continue;
        bool joins = kept > 0;
        for (int k = 0; joins && k < job->array_count; k++) {
            const ptrdiff_t *strides = job->arrays[k].strides;
            joins = strides[kept - 1] == strides[axis] * (ptrdiff_t)length;
        }
        if (!joins) job->lengths[kept++] = 1;
        job->lengths[kept - 1] *= length;
        for (int k = 0; k < job->array_count; k++)
            job->arrays[k].strides[kept - 1] = job->arrays[k].strides[axis];
    }
    if (!kept) {
        job->lengths[kept++] = 1;
        for (int k = 0; k < job->array_count; k++) job->arrays[k].strides[0] = 0;
    }
    job->axes = kept;
}
