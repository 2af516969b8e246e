/* Reads a program and checks it, so that no kernel has to. */
#include "program.h"

#include <math.h>
#include <string.h>

#include "steps/layouts.h"

enum { NAME_BYTES = 32 };

#define AS_TEXT(name) #name,
static const char *const step_names[STEP_KINDS] = {ALL_STEPS(AS_TEXT) "lookup"};

const Core *const all_cores[] = {
#ifdef __x86_64__
    &avx512_core, &avx2_core,
#endif
    &baseline_core, &exact_core, NULL};

const Core *find_core(const char *name) {
    for (const Core *const *core = all_cores; *core; core++)
        if (!strcmp((*core)->name, name) && (*core)->supported()) return *core;
    return NULL;
}

typedef struct {
    const char *next;
    size_t left;
    bool failed;
} Reader;

static void read_bytes(Reader *reader, void *into, size_t bytes) {
    if (reader->left < bytes) {
        reader->failed = true;
        return;
    }
    memcpy(into, reader->next, bytes);
    reader->next += bytes;
    reader->left -= bytes;
}

static double read_number(Reader *reader) {
    double number = 0;
    read_bytes(reader, &number, sizeof number);
    return number;
}

static bool is_count(double number, size_t least, size_t most) {
    return number >= (double)least && number <= (double)most && number == floor(number);
}

static size_t read_count(Reader *reader, size_t least, size_t most) {
    double number = read_number(reader);
    if (is_count(number, least, most)) return (size_t)number;
    reader->failed = true;
    return least;
}

static int read_terms(Reader *reader, float *terms) {
    int count = (int)read_count(reader, 1, MAX_TERMS);
    for (int k = 0; k < count; k++) terms[k] = (float)read_number(reader);
    return count;
}

static void read_fit(Reader *reader, Fit *fit) {
    fit->form = (Form)read_count(reader, PLAIN, SEEDED);
    fit->center = (float)read_number(reader);
    fit->inverse_scale = (float)(1 / read_number(reader));
    fit->shifted = fit->center != 0 || fit->inverse_scale != 1;
    fit->numerator_terms = read_terms(reader, fit->numerator);
    fit->denominator_terms = read_terms(reader, fit->denominator);
    fit->monic = fit->denominator_terms > 1 && fit->denominator[fit->denominator_terms - 1] == 1;
}

static void read_step(Reader *reader, Step *step, const char *tables, size_t tables_bytes) {
    memset(step, 0, sizeof *step);
    char name[NAME_BYTES + 1] = {0};
    read_bytes(reader, name, NAME_BYTES);
    while (step->kind < STEP_KINDS && strcmp(step_names[step->kind], name)) step->kind++;
    reader->failed |= step->kind == STEP_KINDS;

    step->at_most_one = read_count(reader, 0, 1);
    step->mixes = read_count(reader, 0, 1);
    for (int k = 0; step->mixes && k < 6; k++)
        step->mix[k / 2][k % 2] = (float)(step->exact_mix[k / 2][k % 2] = read_number(reader));
    size_t constants = read_count(reader, 0, MAX_CONSTANTS);
    for (size_t k = 0; k < constants; k++)
        step->constants[k] = (float)(step->exact_constants[k] = read_number(reader));
    step->encodes = step->constants[CURVES_ENCODE] != 0;
    step->fit_count = (int)read_count(reader, 0, MAX_FITS);
    for (int k = 0; k < step->fit_count; k++) read_fit(reader, &step->fits[k]);

    size_t offset = read_count(reader, 0, tables_bytes);
    step->table_bytes = read_count(reader, 0, tables_bytes - offset);
    step->table = step->table_bytes ? tables + offset : NULL;
    reader->failed |= (uintptr_t)step->table % sizeof(double) != 0;
}

const char *read_program(Program *program, const void *code, size_t code_bytes,
                         const void *tables, size_t tables_bytes) {
    Reader reader = {code, code_bytes, false};
    program->extra_scale = read_number(&reader);
    program->lowest = read_number(&reader);
    program->highest = read_number(&reader);
    program->step_count = (int)read_count(&reader, 1, MAX_STEPS);
    for (int s = 0; s < program->step_count; s++)
        read_step(&reader, &program->steps[s], tables, tables_bytes);
    return reader.failed || reader.left ? "the program is malformed" : NULL;
}

static bool lookup_fits(const Step *step, Sample source, size_t entry_bytes) {
    size_t bytes = lookup_entries(source) * entry_bytes;
    return source <= UINT16 && (step->table_bytes == bytes || step->table_bytes == 3 * bytes);
}

static bool samples_fit(const Step *step) {
    size_t samples = 0;
    for (int c = 0; c < 3; c++) {
        double count = step->exact_constants[c * CURVE_CONSTANTS + CURVE_SAMPLES];
        if (count != 0 && !is_count(count, 2, step->table_bytes)) return false;
        samples += (size_t)count;
    }
    return samples * sizeof(double) == step->table_bytes;
}

static bool grid_fits(const Step *step) {
    const double *k = step->exact_constants;
    if (!is_count(k[GRID_SIZE], 2, 129) || !is_count(k[GRID_ANGLES], 0, 6)) return false;
    size_t size = (size_t)k[GRID_SIZE];
    return size * size * size * grid_node_floats(step) * sizeof(float) == step->table_bytes;
}

const char *check_job(const Core *core, const Program *program, const Job *job) {
    bool exact = core == &exact_core;
    if (job->channels < 3) return "a pixel has at least three channels";
    if (!exact && (job->source_type == FLOAT64 || job->target_type == FLOAT64))
        return "only the exact core takes float64";
    if (program->steps[program->step_count - 1].kind == STEP_lookup)
        return "a lookup cannot end a program";
    for (int s = 0; s < program->step_count; s++) {
        const Step *step = &program->steps[s];
        if (step->kind == STEP_lookup) {
            if (s > 0 || !lookup_fits(step, job->source_type, exact ? 8 : 4))
                return "the lookup table does not suit the samples";
        } else if (step->kind == STEP_any_curve || step->kind == STEP_power_curve) {
            if (!samples_fit(step)) return "the curves do not match their samples";
        } else if (step->kind >= STEP_trilinear) {
            if (exact || program->step_count > 1 || job->target_type != FLOAT32 ||
                !grid_fits(step))
                return "the interpolation table does not suit the job";
        }
    }
    return NULL;
}
