/* The cores behind a pipe, for an emulator. piped_core.py is the other end. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "program.h"

/* Where an array lies in the memory that is sent for it. */
typedef struct {
    uint64_t bytes, start, type, channels, channel_stride, strides[MAX_AXES];
} Placing;

/* A request is followed by the code, the data, and the memory of each array. One without arrays
   is a question about the core, and its code is a kernel's name. */
typedef struct {
    char core[NAME_BYTES];
    uint64_t code_bytes, data_bytes, array_count, axes, lengths[MAX_AXES];
    Placing arrays[MAX_ARRAYS];
} Request;

static char *receive(size_t bytes) {
    char *data = calloc(bytes + 1, 1);
    if (!data || fread(data, 1, bytes, stdin) != bytes) exit(1);
    return data;
}

static void run(const Core *core, const Request *r, const char *code, const char *data) {
    Program program;
    Job job = {.array_count = (int)r->array_count, .axes = (int)r->axes};
    char *memory[MAX_ARRAYS];
    memcpy(job.lengths, r->lengths, sizeof job.lengths);
    for (int k = 0; k < job.array_count; k++) {
        const Placing *placing = &r->arrays[k];
        memory[k] = receive(placing->bytes);
        job.arrays[k] = (Array){memory[k] + placing->start, placing->type, placing->channels,
                                placing->channel_stride, {0}};
        memcpy(job.arrays[k].strides, placing->strides, sizeof placing->strides);
    }
    if (read_program(&program, core, code, r->code_bytes, data, r->data_bytes)) exit(1);
    if (check_job(core, &program, &job)) exit(1);
    merge_axes(&job);
    uint64_t clipped = 0;
    double extremes[WATCHES][2][4] = {{{0}}};
    job.extremes = extremes;
    if (job.array_count == 2) clipped = core->convert(&program, &job);
    else core->differ(&program, &job);
    fwrite(&clipped, sizeof clipped, 1, stdout);
    fwrite(extremes, sizeof extremes, 1, stdout);
    fwrite(memory[job.array_count - 1], 1, r->arrays[job.array_count - 1].bytes, stdout);
    for (int k = 0; k < job.array_count; k++) free(memory[k]);
}

/* A bit for each of: the core exists, it fuses, it permutes, it has the kernel. */
static uint64_t describe(const Core *core, const char *kernel) {
    if (!core) return 0;
    return 1 | core->fuses << 1 | core->permutes << 2 | (find_kernel(core, kernel) != NULL) << 3;
}

int main(void) {
    for (Request r; fread(&r, sizeof r, 1, stdin) == 1; fflush(stdout)) {
        char *code = receive(r.code_bytes), *data = receive(r.data_bytes);
        const Core *core = find_core(r.core);
        if (r.array_count) run(core, &r, code, data);
        else fwrite(&(uint64_t){describe(core, code)}, sizeof(uint64_t), 1, stdout);
        free(code), free(data);
    }
    return 0;
}
