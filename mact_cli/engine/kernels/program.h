/* What the core runs: a program of steps, on a job of interleaved pixels. */
#ifndef MACT_PROGRAM_H
#define MACT_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "steps/list.h"

enum { MAX_STEPS = 8, MAX_CONSTANTS = 32, MAX_FITS = 4, MAX_TERMS = 25 };

#define AS_ENUM(name) STEP_##name,
typedef enum { ALL_STEPS(AS_ENUM) STEP_lookup, STEP_KINDS } StepKind;

/* How a fit stands in for its function; engine/approximation.py describes each. */
typedef enum { PLAIN, ODD, EVEN, SEEDED } Form;

typedef struct {
    Form form;
    int numerator_terms, denominator_terms;
    bool shifted, monic; /* monic: the denominator, of two terms or more, leads with 1 */
    float center, inverse_scale;
    float numerator[MAX_TERMS], denominator[MAX_TERMS];
} Fit;

/* Every step may begin with a matrix that maps white to white. Row c is stored as two weights:
   channel c + mix[c][0] (first - second) + mix[c][1] (third - second), so greys stay exact. */
typedef struct {
    StepKind kind;
    bool mixes, encodes, at_most_one;
    int fit_count;
    float mix[3][2], constants[MAX_CONSTANTS];
    double exact_mix[3][2], exact_constants[MAX_CONSTANTS];
    Fit fits[MAX_FITS];
    const void *table;
    size_t table_bytes;
} Step;

typedef struct {
    double extra_scale;     /* takes the channels past the third to 0...1 */
    double lowest, highest; /* a value past these counts as clipped by an integer target */
    int step_count;
    Step steps[MAX_STEPS];
} Program;

typedef enum { UINT8, UINT16, FLOAT32, FLOAT64 } Sample;

static inline size_t sample_bytes(Sample type) { return (size_t)1 << type; }

typedef struct {
    const void *source;
    void *target;
    Sample source_type, target_type;
    size_t count, channels;
} Job;

typedef enum { DELTA_E_76, DELTA_E_94, DELTA_E_2000, DELTA_E_CMC, METRICS } Metric;

typedef struct {
    Metric metric;
    const void *first, *second; /* Lab, both FLOAT32 or both FLOAT64 */
    void *distances;            /* float; double for the exact core */
    Sample type;
    size_t count;
} Pairs;

/* One build of the kernels. `convert` returns the number of pixels that it clipped. */
typedef struct {
    const char *name;
    bool fuses; /* a multiply and an add round once */
    bool (*supported)(void);
    size_t (*convert)(const Program *, const Job *);
    void (*differ)(const Step *, const Pairs *);
} Core;

extern const Core avx512_core, avx2_core, baseline_core, exact_core;
extern const Core *const all_cores[]; /* quickest first, then NULL */

const Core *find_core(const char *name);

/* These return NULL, or what is wrong. engine/native.py writes the code that is read here. */
const char *read_program(Program *, const void *code, size_t code_bytes, const void *tables,
                         size_t tables_bytes);
const char *check_job(const Core *, const Program *, const Job *);

double exact_difference(Metric, const double first[3], const double second[3]);

#endif
