/* --exact: plain loops in double precision, with the C library's functions and one rounding. */
#include "intrinsics.h"

#define LANES 4 /* the steps' headers hold their vector forms too, which go unused here */
#include "samples.h"
#include "steps/formulas.h"

static inline void exact_mix(const double weights[3][2], double p[3]) {
    double first = p[0] - p[1], third = p[2] - p[1];
    EACH_CHANNEL(c) p[c] += weights[c][0] * first + weights[c][1] * third;
}

#define DEFINE_LOOP(name)                                                                     \
    static void name##_loop(const Step *step, double (*restrict p)[3], size_t count,          \
                            size_t *clipped) {                                                \
        for (size_t n = 0; n < count; n++) {                                                  \
            if (step->mixes) exact_mix(step->exact_mix, p[n]);                                \
            exact_##name(step, p[n], clipped);                                                \
        }                                                                                     \
    }
FORMULA_STEPS(DEFINE_LOOP)

#define AS_LOOP(name) name##_loop,
static void (*const loops[])(const Step *, double (*)[3], size_t, size_t *) = {
    FORMULA_STEPS(AS_LOOP)};

INLINE void read_block(const Step *first, const Job *job, Sample type, size_t start, size_t count,
                       double (*restrict p)[3]) {
    const double *table = type <= UINT16 && first->kind == STEP_lookup ? first->table : NULL;
    size_t spacing = lookup_spacing(first, type, sizeof(double));
    for (size_t n = 0; n < count; n++) EACH_CHANNEL(c) {
        double sample = read_sample(job->source, type, (start + n) * job->channels + c);
        p[n][c] = table ? table[c * spacing + (uint16_t)sample] : sample;
    }
}

INLINE size_t write_block(const Program *program, const Job *job, Sample type, size_t start,
                          size_t count, double (*restrict p)[3]) {
    size_t clipped = 0;
    for (size_t n = 0; n < count; n++) {
        bool inside = true;
        EACH_CHANNEL(c) {
            inside &= !is_clipped(program, type, p[n][c]);
            write_sample(job->target, type, (start + n) * job->channels + c, p[n][c]);
        }
        clipped += !inside;
    }
    return clipped;
}

/* Gives each type its own loop. */
#define FOR_TYPE(type, call)                                                                  \
    switch (type) {                                                                           \
    case UINT8: call(UINT8); break;                                                           \
    case UINT16: call(UINT16); break;                                                         \
    case FLOAT32: call(FLOAT32); break;                                                       \
    default: call(FLOAT64);                                                                   \
    }
#define READ(type) read_block(program->steps, job, type, start, count, p)
#define WRITE(type) clipped += write_block(program, job, type, start, count, p)

static size_t convert(const Program *program, const Job *job) {
    size_t clipped = 0;
    for (size_t start = 0; start < job->count; start += BLOCK) {
        size_t count = job->count - start < BLOCK ? job->count - start : BLOCK;
        double p[BLOCK][3];
        FOR_TYPE(job->source_type, READ)
        for (int s = 0; s < program->step_count; s++) {
            const Step *step = &program->steps[s];
            if (step->kind != STEP_lookup) loops[step->kind](step, p, count, &clipped);
        }
        FOR_TYPE(job->target_type, WRITE)
        clipped += pass_extras(program, job, start, count);
    }
    return clipped;
}

static void differ(const Step *step UNUSED, const Pairs *pairs) {
    for (size_t n = 0; n < pairs->count; n++)
        ((double *)pairs->distances)[n] = exact_difference_at(pairs, n);
}

static bool supported(void) { return true; }

const Core exact_core = {"exact", false, supported, convert, differ};
