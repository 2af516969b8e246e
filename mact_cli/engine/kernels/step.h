/* How a step is written, and how pixels reach it and leave it. */
#pragma once
#include "elementary.h"
#include "interleave.h"

/* A step changes p in place. A lane that it clips adds one to that lane of *clipped. */
#define UNUSED __attribute__((unused))
#define STEP(name) INLINE void name(const Step *step UNUSED, F p[3][WAYS], I *clipped UNUSED)
#define EXACT(name)                                                                           \
    static inline void exact_##name(const Step *step UNUSED, double p[3], size_t *clipped UNUSED)

/* Between steps a block of pixels waits in L1, a run of each channel in turn. The first step
   reads the interleaved source itself and the last writes the target, which saves two passes. */
typedef enum { RUNS, FLOATS, BYTES } Layout;

typedef struct {
    const char *next;
    size_t stride; /* bytes for each batch */
} Prefetch;

typedef struct {
    I clipped;
    Layout from_layout, to_layout;
    const void *from;
    float *to;
    size_t count; /* a multiple of BATCH */
    Prefetch source_ahead, target_ahead;
} Flow;

INLINE void set_triple(F p[3][WAYS], int i, Triple triple) {
    p[0][i] = triple.x, p[1][i] = triple.y, p[2][i] = triple.z;
}

INLINE void fetch(const Flow *flow, size_t at, F p[3][WAYS]) {
    const float *floats = (const float *)flow->from + 3 * at;
#if SHUFFLES_BYTES
    const uint8_t *bytes = (const uint8_t *)flow->from + 3 * at;
    if (flow->from_layout == BYTES) {
        EACH(i) set_triple(p, i, load_byte_triples(bytes + 3 * LANES * i));
        return;
    }
#endif
    if (flow->from_layout == FLOATS) {
        EACH(i) set_triple(p, i, load_triples(floats + 3 * LANES * i));
    } else {
        EACH_CHANNEL(c) EACH(i) p[c][i] = load(floats + BATCH * c + LANES * i);
    }
}

INLINE void deliver(const Flow *flow, size_t at, F p[3][WAYS]) {
    float *floats = flow->to + 3 * at;
    if (flow->to_layout == FLOATS) {
        EACH(i) store_triples(floats + 3 * LANES * i, (Triple){p[0][i], p[1][i], p[2][i]});
    } else {
        EACH_CHANNEL(c) EACH(i) store(floats + BATCH * c + LANES * i, p[c][i]);
    }
}

/* Asks for the next block's memory while this one is computed. */
INLINE void prefetch(Prefetch *ahead) {
    for (size_t offset = 0; offset < ahead->stride; offset += 64)
        __builtin_prefetch(ahead->next + offset);
    ahead->next += ahead->stride;
}

INLINE void mix(const float weights[3][2], F p[3][WAYS]) {
    EACH(i) {
        F first = p[0][i] - p[1][i], third = p[2][i] - p[1][i];
        EACH_CHANNEL(c)
        p[c][i] = scale_add(first, weights[c][0], scale_add(third, weights[c][1], p[c][i]));
    }
}

#define DEFINE_PASS(name)                                                                     \
    static void name##_pass(const Step *step, Flow *flow) {                                   \
        for (size_t at = 0; at < flow->count; at += BATCH) {                                  \
            F p[3][WAYS];                                                                     \
            prefetch(&flow->source_ahead);                                                    \
            prefetch(&flow->target_ahead);                                                    \
            fetch(flow, at, p);                                                               \
            if (step->mixes) mix(step->mix, p);                                               \
            name(step, p, &flow->clipped);                                                    \
            deliver(flow, at, p);                                                             \
        }                                                                                     \
    }
