/* Cuts a job into blocks. A stretch is consecutive pixels along the job's last axis, such as part
   of a row. A block holds one stretch, or several where the rows are short. */
#pragma once
#include "flow.h"

enum { MAX_STRETCHES = 48 };

typedef struct {
    char *at[MAX_ARRAYS]; /* its first pixel's first channel, in each array */
    size_t place, count;  /* where it lies in the block */
    size_t row, column;   /* and along the job's first and last axes */
} Stretch;

typedef struct {
    Stretch stretches[MAX_STRETCHES];
    int stretch_count;
    size_t count;
    /* Where the next block starts. */
    size_t index[MAX_AXES];
    ptrdiff_t offsets[MAX_ARRAYS];
    bool is_last;
} Block;

INLINE ptrdiff_t pixel_stride(const Job *job, int array) {
    return job->arrays[array].strides[job->axes - 1];
}

static inline void start_blocks(const Job *job, Block *block) {
    block->is_last = false;
    for (int axis = 0; axis < job->axes; axis++) {
        block->index[axis] = 0;
        block->is_last |= job->lengths[axis] == 0;
    }
    memset(block->offsets, 0, sizeof block->offsets);
}

/* Moves along the last axis, and carries into the others like a counter. */
static inline void advance(const Job *job, Block *block, size_t count) {
    for (int axis = job->axes - 1; axis >= 0; axis--, count = 1) {
        bool carries = block->index[axis] + count == job->lengths[axis];
        ptrdiff_t move = carries ? -(ptrdiff_t)block->index[axis] : (ptrdiff_t)count;
        block->index[axis] += (size_t)move;
        for (int k = 0; k < job->array_count; k++)
            block->offsets[k] += move * job->arrays[k].strides[axis];
        if (!carries) return;
    }
    block->is_last = true;
}

static inline bool next_block(const Job *job, Block *block) {
    int last = job->axes - 1;
    block->count = 0, block->stretch_count = 0;
    while (!block->is_last && block->stretch_count < MAX_STRETCHES) {
        size_t left = job->lengths[last] - block->index[last];
        size_t room = BLOCK - block->count, count = left < room ? left : room;
        /* A row is cut only after a multiple of 64 pixels, which vectors can load whole. */
        if (count < left && block->count && (count % 64 || !count)) break;
        Stretch *stretch = &block->stretches[block->stretch_count++];
        for (int k = 0; k < job->array_count; k++)
            stretch->at[k] = job->arrays[k].start + block->offsets[k];
        stretch->place = block->count, stretch->count = count;
        stretch->row = block->index[0], stretch->column = block->index[last];
        block->count += count;
        advance(job, block, count);
    }
    return block->count;
}

INLINE const char *next_start(const Job *job, const Block *block, int array) {
    return job->arrays[array].start + block->offsets[array];
}

#define EACH_STRETCH(stretch, block)                                                          \
    for (const Stretch *stretch = (block)->stretches;                                         \
         stretch < (block)->stretches + (block)->stretch_count; stretch++)

/* The plane of a channel. BGR swaps the first and the third. */
INLINE int plane_of(int channel, bool is_bgr) {
    return is_bgr && channel < 3 ? 2 - channel : channel;
}

/* Kernels work on whole batches, so this fills the last one with zeros. Returns the new count. */
static inline size_t pad_block(Real *planes, int plane_count, size_t count) {
    size_t padded = (count + BATCH - 1) / BATCH * BATCH;
    for (int c = 0; padded > count && c < plane_count; c++)
        memset(planes + c * PLANE + count, 0, (padded - count) * sizeof(Real));
    return padded;
}
