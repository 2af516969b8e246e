/* How a step is written, and how pixels reach it and leave it. */
#pragma once
#include "elementary.h"
#include "lookup.h"

/* A step changes p in place. A lane that it clips adds one to that lane of *clipped.

   Any step takes any fit and any layout, and tests for them as it goes. A tuned step also lists
   conditions on `step` and `flow`. For each, the compiler gets another copy of the loop, in which
   it knows the answers, unrolls the polynomials and keeps values in registers. */
#define UNUSED __attribute__((unused))
#define STEP(name) TUNED_STEP(name, false)
#define TUNED_STEP(name, ...) STEP_USUALLY(name, __VA_ARGS__, false, false, false, unused)
#define STEP_USUALLY(name, a, b, c, d, ...)                                                   \
    INLINE bool name##_is_usual(const Step *step UNUSED, const Flow *flow UNUSED, int which) { \
        return which == 0 ? (a) : which == 1 ? (b) : which == 2 ? (c) : (d);                  \
    }                                                                                         \
    INLINE void name(const Step *step UNUSED, F p[3][WAYS], I *clipped UNUSED)
#define EXACT(name)                                                                           \
    static inline void exact_##name(const Step *step UNUSED, double p[3], size_t *clipped UNUSED)

/* Between steps a block of pixels waits in L1, a run of each channel in turn. The first step
   reads the interleaved source itself and the last writes the target, which saves two passes. */
typedef enum { RUNS, FLOATS, BYTES, CODES_8, CODES_16 } Layout; /* CODES go through `tables` */

enum { BLOCK = 1536, AHEAD = 768 }; /* pixels; a block is a multiple of every BATCH */

typedef struct {
    I clipped;
    Layout from_layout, to_layout;
    const void *from;
    float *to, *runs;
    Tables tables;
    size_t count; /* a multiple of BATCH */
} Flow;

INLINE void set_triple(F p[3][WAYS], int i, Triple triple) {
    p[0][i] = triple.x, p[1][i] = triple.y, p[2][i] = triple.z;
}

INLINE void fetch_codes(const Flow *flow, size_t at, int bits, F p[3][WAYS]) {
    const char *codes = (const char *)flow->from + 3 * at * (size_t)bits / 8;
    EACH(i) set_triple(p, i, look_up_triples(flow->tables, codes + 3 * LANES * i * bits / 8, bits));
}

INLINE void fetch_values(const Flow *flow, size_t at, F p[3][WAYS]) {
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

INLINE void fetch(const Flow *flow, size_t at, F p[3][WAYS]) {
    if (flow->from_layout == CODES_8) fetch_codes(flow, at, 8, p);
    else if (flow->from_layout == CODES_16) fetch_codes(flow, at, 16, p);
    else fetch_values(flow, at, p);
}

INLINE void deliver(const Flow *flow, size_t at, F p[3][WAYS]) {
    float *floats = flow->to + 3 * at;
    if (flow->to_layout == FLOATS) {
        EACH(i) store_triples(floats + 3 * LANES * i, (Triple){p[0][i], p[1][i], p[2][i]});
    } else {
        EACH_CHANNEL(c) EACH(i) store(floats + BATCH * c + LANES * i, p[c][i]);
    }
}

INLINE void prefetch_batch(const void *pixels, size_t at, size_t bytes) {
    uintptr_t start = (uintptr_t)pixels + 3 * (at + AHEAD) * bytes;
    UNROLLED for (size_t offset = 0; offset < 3 * BATCH * sizeof(float); offset += 64)
        if (offset < 3 * BATCH * bytes) __builtin_prefetch((const void *)(start + offset));
}

/* Asks for later pixels' memory while these are computed, which hides all its latency. */
INLINE void prefetch(const Flow *flow, size_t at) {
    if (flow->from_layout == FLOATS) prefetch_batch(flow->from, at, 4);
    else if (flow->from_layout == CODES_16) prefetch_batch(flow->from, at, 2);
    else if (flow->from_layout != RUNS) prefetch_batch(flow->from, at, 1);
    if (flow->to_layout == FLOATS) prefetch_batch(flow->to, at, 4);
}

INLINE void mix(const float weights[3][2], F p[3][WAYS]) {
    EACH(i) {
        F first = p[0][i] - p[1][i], third = p[2][i] - p[1][i];
        EACH_CHANNEL(c)
        p[c][i] = scale_add(first, weights[c][0], scale_add(third, weights[c][1], p[c][i]));
    }
}

INLINE bool flows(const Flow *flow, Layout from, Layout to) {
    return flow->from_layout == from && flow->to_layout == to;
}

/* Whether the step is all there is to a conversion of 8-bit RGB. */
INLINE bool takes_bytes(const Step *step, const Flow *flow) {
    return flows(flow, SHUFFLES_BYTES ? BYTES : FLOATS, FLOATS) && !step->mixes;
}

INLINE bool shaped(const Fit *fit, Form form, int numerator_terms, int denominator_terms) {
    return fit->form == form && !fit->shifted && fit->numerator_terms == numerator_terms &&
           fit->denominator_terms == denominator_terms && fit->monic == (denominator_terms > 1);
}

static __attribute__((noinline, unused)) void look_up_block(Tables tables, const void *codes,
                                                            Layout layout, size_t count,
                                                            float *runs) {
    if (layout == CODES_8) look_up_runs(tables, codes, 8, count, runs);
    else look_up_runs(tables, codes, 16, count, runs);
}

INLINE void settle_codes(Flow *flow) {
    if (flow->from_layout < CODES_8) return;
    look_up_block(flow->tables, flow->from, flow->from_layout, flow->count, flow->runs);
    flow->from = flow->runs, flow->from_layout = RUNS;
}

#define BATCHES(name, fetch)                                                                  \
    for (size_t at = 0; at < flow.count; at += BATCH) {                                       \
        F p[3][WAYS];                                                                         \
        prefetch(&flow, at);                                                                  \
        fetch(&flow, at, p);                                                                  \
        if (step->mixes) mix(step->mix, p);                                                   \
        name(step, p, &flow.clipped);                                                         \
        deliver(&flow, at, p);                                                                \
    }

#define DEFINE_PASS(name)                                                                     \
    static void name##_pass(const Step *restrict step, Flow *given) {                         \
        Flow flow = *given;                                                                   \
        if (name##_is_usual(step, &flow, 0)) BATCHES(name, fetch)                             \
        else if (name##_is_usual(step, &flow, 1)) BATCHES(name, fetch)                        \
        else if (name##_is_usual(step, &flow, 2)) BATCHES(name, fetch)                        \
        else if (name##_is_usual(step, &flow, 3)) BATCHES(name, fetch)                        \
        else {                                                                                \
            settle_codes(&flow);                                                              \
            BATCHES(name, fetch_values)                                                       \
        }                                                                                     \
        given->clipped = flow.clipped;                                                        \
    }
