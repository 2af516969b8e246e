/* What a core runs: a program of steps, on a job of arrays. */
#ifndef MACT_PROGRAM_H /* reached by two paths, which #pragma once misses in some compilers */
#define MACT_PROGRAM_H
#include "compiler.h"

enum { MAX_STEPS = 64, MAX_AXES = 64, MAX_ARRAYS = 3, NAME_BYTES = 64 };

/* The type of a sample. Windows' headers take the names UINT8 and UINT16. */
typedef enum { U8, U16, F16, F32, F64 } Sample;

static inline ptrdiff_t sample_bytes(Sample type) {
    return type == U8 ? 1 : type == F32 ? 4 : type == F64 ? 8 : 2;
}

typedef struct Step Step;
typedef struct Flow Flow;

/* An inlet is where a kernel's loop finds its pixels. Every kernel reads planes. Those that often
   come first can also read packed triples straight from the source, which saves a pass. "Codes"
   are integers that are first looked up in the program's table. */
typedef enum { FROM_PLANES, FROM_FLOATS, FROM_BYTES, FROM_CODES_8, FROM_CODES_16, INLETS } Inlet;

/* A kernel takes a block of pixels from `inputs` planes to `outputs` planes, in place. */
typedef struct {
    const char *name;
    int inputs, outputs;
    size_t numbers;                   /* how many constants and coefficients it reads */
    bool (*accepts)(const Step *);    /* checks the step's table, if it reads one */
    void (*run[INLETS])(const Step *, Flow *);
} Kernel;

struct Step {
    const Kernel *kernel;
    int plane;           /* the first plane that the kernel works on */
    bool reads_alpha;    /* its last input is the source's alpha, as it is stored */
    bool reads_gains;    /* its last three are a gain map's values */
    const void *numbers; /* constants and fits, in the core's precision */
    const void *table;
    size_t table_bytes;
};

/* Where a conversion notes the extremes of its colours, for a caller who asks for them: once they
   are decoded, before a step clips them, and before they become codes. */
enum { DECODED, UNCLIPPED, RESULT, WATCHES };
enum { NEVER = -1, IN_SOURCE = -2 };
enum { EXTRAS = 4 }; /* the codes of extra channels come after those of four colours */

/* What byte_tables.h reads. The extremes of its result are in linear light. */
enum { FIELD_BITS = 21, FINE_BITS = 4, CELLS = 1 << (FIELD_BITS - FINE_BITS) };
typedef struct {
    uint64_t parts[3][256];
    double unit;               /* a field's light is (field - zero) * unit */
    uint64_t zero;
    float least[3], most[3];   /* the fields that are not clipped */
    uint8_t codes[];           /* of CELLS cells: once, or for each channel */
} ByteTables;

/* engine/backends/c_core.py writes a program's code as a Header and a StepCode for each step.
   Their offsets point into a second buffer, the program's data. */
typedef struct {
    double opaque; /* extra channels, such as alpha, are divided by this */
    /* Integer output is value * scale + zero, rounded and clipped, with the bits of `flip` changed.
       A signed code is made as an unsigned one, whose top bit is then flipped. */
    double code_scale[EXTRAS + 1], code_zero[EXTRAS + 1];
    uint64_t code_flip[EXTRAS + 1];
    int64_t watch_after[WATCHES]; /* so many steps. The result is also watched where it is clipped */
    uint64_t alpha;               /* its place among the extra channels */
    uint64_t reads_bgr, writes_bgr;
    uint64_t source_colors, target_colors; /* 3, or 4 for inks; extra channels follow them */
    uint64_t lookup_offset, lookup_bytes; /* tables for integer input: 1, or 1 per channel */
    uint64_t byte_tables_offset, byte_tables_bytes; /* if there are any, they do all the work */
} Header;

typedef struct {
    char name[NAME_BYTES];
    uint64_t plane, reads_alpha, numbers_offset, numbers_bytes, table_offset, table_bytes;
} StepCode;

typedef struct {
    Header header;
    const void *lookup;
    const ByteTables *byte_tables;
    int step_count;
    bool reads_alpha;
    bool has_inks; /* between two steps, even if neither end has */
    Step steps[MAX_STEPS];
} Program;

/* Strides are in bytes, and may be negative. */
typedef struct {
    char *start;
    Sample type;
    size_t channels;
    ptrdiff_t channel_stride, strides[MAX_AXES];
} Array;

/* Cb and Cr at a lower resolution, for a source of two axes whose one channel is Y. Each pair of
   numbers is for down and across. Places are in eighths of a chroma sample. */
enum { EIGHTHS = 8 };
typedef struct {
    const char *planes[2];
    ptrdiff_t strides[2][2], lengths[2];
    ptrdiff_t first[2], steps[2]; /* the place of the first pixel, and from one pixel to the next */
    bool is_bilinear;             /* or else each pixel takes the nearest sample */
} Chroma;

/* The arrays share their axes of pixels. The last array is written, and the others are read. */
typedef struct {
    Array arrays[MAX_ARRAYS];
    int array_count, axes;
    size_t lengths[MAX_AXES];
    double (*extremes)[2][4]; /* if set: each watch's lows and highs, which a conversion widens */
    const Chroma *chroma;     /* or NULL */
    const double *gains[3];   /* a gain map's value for each pixel in turn, or NULL */
} Job;

/* One build of the kernels. `convert` returns the number of pixels that it clipped. */
typedef struct {
    const char *name;
    size_t number_bytes;
    bool fuses;    /* a multiply and an add round once */
    bool permutes; /* it has the kernels whose tables stay in registers */
    bool (*supported)(void); /* by this processor */
    const Kernel *kernels; /* ends with a null name */
    size_t (*convert)(const Program *, const Job *);
    void (*differ)(const Program *, const Job *); /* colour differences, or NULL */
} Core;

extern const Core *const all_cores[]; /* quickest first, then NULL */
extern const Core exact_core;

const Core *find_core(const char *name);
const Kernel *find_kernel(const Core *, const char *name);

/* These return NULL, or what is wrong. */
const char *read_program(Program *, const Core *, const void *code, size_t code_bytes,
                         const void *data, size_t data_bytes);
const char *check_job(const Core *, const Program *, const Job *);

/* Drops axes of length 1, and joins neighbouring axes that are contiguous in every array. */
void merge_axes(Job *);

/* float32 marks a colour difference that it is unsure of with -1. The exact core has a kernel of
   the same formula, with which exact_difference computes pixel n of the two sources again. */
const Kernel *exact_counterpart(const Kernel *);
double exact_difference(const Kernel *, const Job *, char *const sources[2], ptrdiff_t n);

static inline size_t lookup_entries(Sample source) { return source == U8 ? 256 : 65536; }

/* Entries from one channel's table to the next, or 0 if the channels share one. */
static inline size_t lookup_spacing(const Program *program, Sample source, size_t number_bytes) {
    size_t entries = lookup_entries(source);
    return program->header.lookup_bytes == entries * number_bytes ? 0 : entries;
}

#endif
