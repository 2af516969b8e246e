/* The baseline and exact cores behind a pipe, for an emulator. piped_core.py is the other end. */
#include <stdio.h>
#include <stdlib.h>

#include "program.h"

typedef struct {
    uint64_t exact, metric, channels, count, source_type, target_type, bytes[4];
} Request; /* then the code, the tables or the second Lab array, and the source */

static void *receive(size_t bytes) {
    void *data = malloc(bytes + 1);
    if (!data || fread(data, 1, bytes, stdin) != bytes) exit(1);
    return data;
}

int main(void) {
    for (Request r; fread(&r, sizeof r, 1, stdin) == 1;) {
        void *code = receive(r.bytes[0]), *tables = receive(r.bytes[1]);
        void *source = receive(r.bytes[2]), *target = malloc(r.bytes[3] + 1);
        const Core *core = r.exact ? &exact_core : &baseline_core;
        Program program;
        uint64_t clipped = 0;
        if (!target || read_program(&program, code, r.bytes[0], tables, r.bytes[1])) return 1;
        if (r.metric < METRICS) {
            Pairs pairs = {r.metric, source, tables, target, r.source_type, r.count};
            core->differ(program.steps, &pairs);
        } else {
            Job job = {source, target, r.source_type, r.target_type, r.count, r.channels};
            if (check_job(core, &program, &job)) return 1;
            clipped = core->convert(&program, &job);
        }
        fwrite(&clipped, sizeof clipped, 1, stdout);
        fwrite(target, 1, r.bytes[3], stdout);
        fflush(stdout);
        free(code), free(tables), free(source), free(target);
    }
    return 0;
}
