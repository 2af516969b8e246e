/* How pixels reach a kernel and leave it. The includer defines Real, Run and BATCH. */
#pragma once
#include "compiler.h"
#include "program.h"

/* Between kernels, a block of pixels waits in the L1 cache, with a plane for each channel. Planes
   suit every type of sample, and are quicker than computing on packed pixels. BLOCK is a multiple
   of every BATCH, and a plane has room for a load that overshoots. */
enum { BLOCK = 768, PLANE = BLOCK + 64, PLANES = 7, CACHE_LINE = 64 };

/* One more plane marks the pixels that were clipped, so that each counts once. It is otherwise 0. */
enum { MARKS = PLANES * PLANE, BLOCK_VALUES = MARKS + PLANE };
typedef struct {
    Real *batch; /* the marks of the pixels in hand */
    bool any;
} Marks;

INLINE void mark_lanes(Real *marks, M mask) {
    v_store(marks, v_pick(mask, v_splat(1), v_load(marks)));
}

INLINE void mark(Marks *marks, Mask mask) {
    EACH_WAY(if (RARELY(v_any(WAY(mask))))
                 mark_lanes(marks->batch + i * LANES, WAY(mask)), marks->any = true)
}

/* Counts the marks of a block's pixels, and clears all, those of its padding too. */
static inline size_t take_marks(Real *planes, size_t count) {
    uint32_t marked = 0;
    for (size_t n = 0; n < count; n++) marked += planes[MARKS + n] != 0;
    memset(planes + MARKS, 0, PLANE * sizeof(Real));
    return marked;
}

/* Memory that a later block will need, of which each batch prefetches a few cache lines. A kernel
   that reads or writes packed triples prefetches those itself. Streaming stores would be slower,
   and would push the result out of the cache just before it is written to a file. */
typedef struct {
    uintptr_t next;
    int lines;
    ptrdiff_t apart; /* from one channel's plane to the next, or 0 */
} Lookahead;

/* What a kernel's loop is given for one block. */
struct Flow {
    void *planes;
    size_t count; /* a multiple of BATCH */
    Marks clipped;
    const char *sources[2]; /* for a kernel that reads packed triples, and its tables */
    const float *tables[3];
    float *packed; /* if set, the kernel writes interleaved float32 triples there, not planes */
    bool packed_has_more; /* the next block follows it in memory, so a store may overshoot */
    Lookahead ahead[2];
};

/* Only the vector cores of float32 load and store packed pixels, by triples.h. */
#ifndef STORE_PACKED
#define ALSO(name, inlet) [inlet] = NULL
#define LOAD_PACKED(flow, inlet, source, at, p) (void)0
#define STORE_PACKED(to, p) (void)0
#define PREFETCH_PACKED(to) (void)0
#endif

/* On AMD's Zen 4, a burst of prefetches into the L1 cache stalls the kernel, so they stop at L2.
   Intel's Ice Lake would lose up to 18 % by that. */
INLINE void prefetch(uintptr_t address UNUSED) {
#ifdef ON_AVX512
    if (__builtin_cpu_is("amd")) return __builtin_prefetch((const void *)address, 0, 2);
#endif
    PREFETCH(address);
}

INLINE void look_ahead(Lookahead *ahead) {
    uintptr_t next = ahead->next, apart = (uintptr_t)ahead->apart;
    for (int line = ahead->lines; line > 0; line--, next += CACHE_LINE) {
        prefetch(next);
        if (!RARELY(apart)) continue;
        prefetch(next + apart);
        prefetch(next + 2 * apart);
    }
    ahead->next = next;
}

/* A formula changes the values in p, and marks those that it clips. k holds its constants and fits. */
#define FORMULA(name)                                                                         \
    INLINE void name(const Step *step UNUSED, const Real *restrict k UNUSED, Run p[],         \
                     Marks *clipped UNUSED)

/* A kernel is a formula with a loop around it, which takes a block a batch at a time. */
#define KERNEL(name, inputs, outputs, number_count)                                           \
    enum { name##_inputs = inputs, name##_outputs = outputs, name##_numbers = number_count }; \
    LOOP(name, FROM_PLANES)

#define LOOP(name, inlet)                                                                     \
    static UNUSED void name##_##inlet(const Step *step, Flow *restrict given) {               \
        Flow flow = *given;                                                                   \
        Real *restrict planes = (Real *)flow.planes + step->plane * PLANE;                    \
        const Real *restrict k = step->numbers;                                               \
        bool looks_ahead = flow.ahead[0].lines | flow.ahead[1].lines;                         \
        for (size_t at = 0; at < flow.count; at += BATCH) {                                   \
            Run p[PLANES];                                                                    \
            if (BATCH > 1 && looks_ahead)                                                     \
                look_ahead(given->ahead), look_ahead(given->ahead + 1);                       \
            UNROLLED for (int c = 0; c < name##_inputs; c++) {                                \
                if (inlet == FROM_PLANES) p[c] = load_run(planes + c * PLANE + at);           \
                else if (c % 3 == 0) LOAD_PACKED(&flow, inlet, c / 3, at, p + c);             \
            }                                                                                 \
            flow.clipped.batch = (Real *)flow.planes + MARKS + at;                            \
            name(step, k, p, &flow.clipped);                                                  \
            if (BATCH > 1 && name##_outputs == 3 && flow.packed)                              \
                STORE_PACKED(flow.packed + 3 * at, p);                                        \
            else UNROLLED for (int c = 0; c < name##_outputs; c++)                            \
                store_run(planes + c * PLANE + at, p[c]);                                     \
        }                                                                                     \
        given->clipped = flow.clipped;                                                        \
    }

/* A kernel's entry in a core's table. ALSO(name, inlet) lists its loop for another inlet. */
#define ENTRY(name, accepts, ...)                                                             \
    {#name, name##_inputs, name##_outputs, name##_numbers, accepts,                           \
     {name##_FROM_PLANES, __VA_ARGS__}},
