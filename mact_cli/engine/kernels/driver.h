/* Runs a program over a job, a block at a time. Each instruction set's file includes this once. */
#include "difference.h"
#include "rounding.h"
#include "samples.h"
#include "steps/formulas.h"
#include "steps/interpolation.h"

FORMULA_STEPS(DEFINE_PASS)
TABLE_STEPS(DEFINE_TABLE_PASS)

#define AS_PASS(name) name##_pass,
static void (*const passes[])(const Step *, Flow *) = {ALL_STEPS(AS_PASS)};

/* Loads and stores may reach SPARE pixels past a batch. So the end of a job, like pixels with
   extra channels, goes through padded buffers, and needs no code of its own. */
enum { SPARE = 4 };

typedef struct {
    _Alignas(64) float values[3 * (BLOCK + 16)];
} Buffer;

static void widen(const void *source, Sample type, size_t count, float *restrict floats) {
    if (type == UINT8)
        for (size_t k = 0; k < 3 * count; k++) floats[k] = ((const uint8_t *)source)[k];
    else
        for (size_t k = 0; k < 3 * count; k++) floats[k] = ((const uint16_t *)source)[k];
}

/* Converts a job of one block at most: three channels, whole batches, room to spare. */
static size_t convert_block(const Program *program, const Job *block) {
    Buffer between;
    const Step *step = program->steps, *last = step + program->step_count - 1;
    Flow flow = {.from = between.values, .runs = between.values, .count = block->count};
    if (step->kind == STEP_lookup) {
        size_t spacing = lookup_spacing(step, block->source_type, sizeof(float));
        EACH_CHANNEL(c) flow.tables.channels[c] = (const float *)step->table + c * spacing;
        flow.from = block->source;
        flow.from_layout = block->source_type == UINT8 ? CODES_8 : CODES_16;
        step++;
    } else if (block->source_type == FLOAT32 || (SHUFFLES_BYTES && block->source_type == UINT8)) {
        flow.from = block->source;
        flow.from_layout = block->source_type == FLOAT32 ? FLOATS : BYTES;
    } else {
        widen(block->source, block->source_type, block->count, between.values);
        flow.from_layout = FLOATS;
    }
    for (; step <= last; step++) {
        bool writes_target = step == last && block->target_type == FLOAT32;
        flow.to = writes_target ? block->target : between.values;
        flow.to_layout = writes_target ? FLOATS : RUNS;
        passes[step->kind](step, &flow);
        flow.from = between.values;
        flow.from_layout = RUNS;
    }
    if (block->target_type != FLOAT32)
        round_to_codes(program, &flow, block->target_type, block->target);
    size_t clipped = 0;
    EACH_LANE(lane) clipped += (size_t)flow.clipped[lane];
    return clipped;
}

#define COPY_TRIPLES(bytes)                                                                   \
    for (size_t n = 0; n < count; n++)                                                        \
    memcpy(to + n * to_channels * bytes, from + n * from_channels * bytes, 3 * bytes)

static void copy_triples(char *to, size_t to_channels, const char *from, size_t from_channels,
                         Sample type, size_t count) {
    if (type == UINT8) COPY_TRIPLES(1);
    else if (type == UINT16) COPY_TRIPLES(2);
    else COPY_TRIPLES(4);
}

static size_t convert_padded(const Program *program, const Job *part) {
    Buffer source, target;
    size_t padded = (part->count + BATCH - 1) / BATCH * BATCH;
    size_t pixel = 3 * sample_bytes(part->source_type);
    char *bytes = (char *)source.values;
    copy_triples(bytes, 3, part->source, part->channels, part->source_type, part->count);
    memset(bytes + part->count * pixel, 0, (padded + SPARE - part->count) * pixel);
    Job block = {bytes, target.values, part->source_type, part->target_type, padded, 3};
    size_t clipped = convert_block(program, &block);
    copy_triples(part->target, part->channels, (char *)target.values, 3, part->target_type,
                 part->count);
    return clipped + pass_extras(program, part, 0, part->count);
}

static size_t convert(const Program *program, const Job *job) {
    size_t clipped = 0;
    Job part = *job;
    for (size_t left = job->count; left; left -= part.count) {
        bool direct = job->channels == 3 && left >= BATCH + SPARE;
        part.count = direct ? (left - SPARE) / BATCH * BATCH : left;
        if (part.count > BLOCK) part.count = BLOCK;
        clipped += direct ? convert_block(program, &part) : convert_padded(program, &part);
        size_t samples = part.count * job->channels;
        part.source = (const char *)part.source + samples * sample_bytes(job->source_type);
        part.target = (char *)part.target + samples * sample_bytes(job->target_type);
    }
    return clipped;
}
