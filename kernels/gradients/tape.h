/* What the backward kernels run: a tape of steps on numbered values. engine/tape.py writes it. */
#pragma once
#include "../program.h"

/* Each numbered value has a plane of TAPE_BLOCK pixels. That is a multiple of every BATCH. */
enum { TAPE_BLOCK = 192, TAPE_ENTRIES = 96, TAPE_ARRAYS = 5, MOST_OPERANDS = 8 };

typedef struct TapeEntry TapeEntry;

typedef struct {
    const char *name;
    size_t inputs, outputs, numbers;
    bool reads_table;
    void (*run)(const TapeEntry *, void *planes, size_t count);
} TapeKernel;

struct TapeEntry {
    const TapeKernel *kernel;
    Step step; /* its numbers and its table */
    const uint8_t *reads, *writes; /* the numbers of its values */
};

typedef struct {
    const char *name;
    size_t number_bytes;
    bool (*supported)(void);
    const TapeKernel *kernels; /* ends with a null name */
} TapeCore;

extern const TapeCore avx2_tape_core, baseline_tape_core, exact_tape_core;
