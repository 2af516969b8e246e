/* --lut: the four ways to interpolate in a three-dimensional table, which the paper compares its
   fits with. A profile's own tables use grid.h.

   Each pixel's cell, case and weights are found for a whole vector at once, with no branches.
   What is left for each pixel is a weighted sum of 128-bit entries. The standard form weighs the
   cell's corners. The cached form weighs differences that engine/lut.py stored in each node,
   and needs fewer weights and fewer cache lines. */
#pragma once
#include "cells.h"

/* quad_mad is a * b + c. */
#if PLAIN_C
INLINE Quad quad_times(Quad a, float b) {
    for (int n = 0; n < 4; n++) a.v[n] *= b;
    return a;
}

INLINE Quad quad_mad(Quad a, float b, Quad c) {
    for (int n = 0; n < 4; n++) c.v[n] += a.v[n] * b;
    return c;
}
#else
INLINE Quad quad_times(Quad a, float b) { return a * b; }

INLINE Quad quad_mad(Quad a, float b, Quad c) {
#ifdef ON_NEON
    return vfmaq_n_f32(c, a, b);
#elif FUSES
    return _mm_fmadd_ps(a, _mm_set1_ps(b), c);
#else
    return a * b + c;
#endif
}
#endif

typedef enum { TRILINEAR, PRISM, PYRAMIDAL, TETRAHEDRAL } Interpolation;

/* A step's numbers. LUT_ANGLES has bit c set where channel c is an angle. The numbers
   of the generated angle_of_vector come after them. */
enum { LUT_FULL_SCALE, LUT_SIZE, LUT_CACHED, LUT_CLIPS, LUT_ANGLES, LUT_NUMBERS = 16 };

/* An angle is stored as its cosine and its sine. An entry is three values and the first angle's
   sine, and a second angle's sine needs a second quad. */
INLINE int entry_floats(const float *k) {
    int angles = (int)k[LUT_ANGLES];
    return angles & (angles - 1) ? 8 : 4;
}

/* A cached node holds its value and the differences that its method needs. */
INLINE int node_floats(const float *k, Interpolation method) {
    static const int entries[] = {8, 6, 7, 4};
    return (k[LUT_CACHED] != 0 ? entries[method] : 1) * entry_floats(k);
}

static bool holds_lut(const Step *step, Interpolation method) {
    const float *k = step->numbers;
    if (!(k[LUT_SIZE] >= 2 && k[LUT_SIZE] <= 129 && k[LUT_SIZE] == floorf(k[LUT_SIZE]) &&
          k[LUT_ANGLES] >= 0 && k[LUT_ANGLES] <= 6))
        return false;
    size_t size = (size_t)k[LUT_SIZE];
    return size * size * size * (size_t)node_floats(k, method) * sizeof(float) == step->table_bytes;
}

/* The masks in this file are integers with every bit set or none, since they also pick offsets. */
INLINE F pick(I mask, F yes, F no) {
#if PLAIN_C
    return v_pick(mask != 0, yes, no);
#elif defined ON_AVX512
    return (F)((mask & (I)yes) | (~mask & (I)no));
#else
    return v_pick(mask, yes, no);
#endif
}

INLINE I pick_whole(I mask, I yes, I no) {
    return (I)v_bits(pick(mask, v_from_bits((U)yes), v_from_bits((U)no)));
}

/* Offsets are in floats. x, y, z are the position inside the cell. */
typedef struct {
    I corner;
    F x, y, z;
    int32_t along_x, along_y, along_z, entry;
} Cell;

/* The terms of a pixel's weighted sum. Each entry lies a constant distance from an anchor, which is
   one of a few offsets that depend on the pixel. */
typedef struct {
    int count;
    uint32_t offsets[5][LANES];
    size_t distance[8];
    int anchor[8];
    float weights[8][LANES];
} Terms;

INLINE void set_anchor(Terms *terms, int anchor, I offset) {
    memcpy(terms->offsets[anchor], &offset, sizeof offset);
}

INLINE void add_term(Terms *terms, int anchor, int32_t distance, F weight) {
    terms->anchor[terms->count] = anchor;
    terms->distance[terms->count] = distance;
    v_store(terms->weights[terms->count++], weight);
}

INLINE I either(I mask, int32_t yes, int32_t no) { return no + (mask & (yes - no)); }

/* Cached entries: value, dx, dy, dxy, dz, dxz, dyz, dxyz. */
INLINE void trilinear(Cell c, bool cached, Terms *terms) {
    F across[4] = {v_splat(1), c.x, c.y, c.x * c.y};
    if (!cached) {
        across[1] = c.x - across[3], across[2] = c.y - across[3];
        across[0] = (1 - c.x) - across[2];
    }
    UNROLLED for (int k = 0; k < 4; k++) {
        F far = across[k] * c.z;
        int32_t near = cached ? k * c.entry : (k & 1) * c.along_x + (k >> 1) * c.along_y;
        add_term(terms, 0, near, cached ? across[k] : across[k] - far);
        add_term(terms, 0, near + (cached ? 4 * c.entry : c.along_z), far);
    }
}

/* Cached entries: value, dx, dy, dxy, dz, dxz. */
INLINE void prism(Cell c, bool cached, Terms *terms) {
    I y_first = ALL_ONES_IF(c.y > c.z);
    F more = pick(y_first, c.y, c.z), less = pick(y_first, c.z, c.y);
    I middle = c.corner + either(y_first, c.along_y, c.along_z);
    F weights[3] = {v_splat(1), more, less};
    if (cached) {
        set_anchor(terms, 1, c.corner + either(y_first, 2 * c.entry, 4 * c.entry));
        set_anchor(terms, 2, middle + either(y_first, 4 * c.entry, 2 * c.entry));
    } else {
        weights[0] = 1 - more, weights[1] = more - less;
        set_anchor(terms, 1, middle);
    }
    UNROLLED for (int k = 0; k < 3; k++) {
        bool far_edge = !cached && k == 2;
        int32_t near = far_edge ? c.along_y + c.along_z : 0;
        F far = weights[k] * c.x;
        add_term(terms, far_edge ? 0 : k, near, cached ? weights[k] : weights[k] - far);
        add_term(terms, far_edge ? 0 : k, near + (cached ? c.entry : c.along_x), far);
    }
}

/* Cached entries: value, dx, dy, dz, dyz, dxz, dxy. */
INLINE void pyramidal(Cell c, bool cached, Terms *terms) {
    I x_least = ALL_ONES_IF(c.x < c.y) & ALL_ONES_IF(c.x < c.z);
    I y_least = ~x_least & ALL_ONES_IF(c.y < c.z);
    I z_least = ~(x_least | y_least);
    F least = pick(x_least, c.x, pick(y_least, c.y, c.z));
    F u = pick(x_least, c.y, c.x), v = pick(z_least, c.y, c.z), uv = u * v;
    I along_u = either(x_least, c.along_y, c.along_x);
    I along_v = either(z_least, c.along_y, c.along_z), face = c.corner + along_u + along_v;
    if (cached) {
        I axis = (y_least & c.entry) | (z_least & (2 * c.entry));
        set_anchor(terms, 1, c.corner + either(x_least, 2 * c.entry, c.entry));
        set_anchor(terms, 2, c.corner + either(z_least, 2 * c.entry, 3 * c.entry));
        set_anchor(terms, 3, c.corner + axis);
        add_term(terms, 0, 0, v_splat(1));
        add_term(terms, 1, 0, u);
        add_term(terms, 2, 0, v);
        add_term(terms, 3, 4 * c.entry, uv);
        set_anchor(terms, 4, face + axis);
        add_term(terms, 4, c.entry, least);
    } else {
        set_anchor(terms, 1, c.corner + along_u);
        set_anchor(terms, 2, c.corner + along_v);
        set_anchor(terms, 3, face);
        add_term(terms, 0, 0, (1 - u) - (v - uv));
        add_term(terms, 1, 0, u - uv);
        add_term(terms, 2, 0, v - uv);
        add_term(terms, 3, 0, uv - least);
        add_term(terms, 0, c.along_x + c.along_y + c.along_z, least);
    }
}

/* Cached entries: value, dx, dy, dz. */
INLINE void tetrahedral(Cell c, bool cached, Terms *terms) {
    I xy = ALL_ONES_IF(c.x >= c.y), yz = ALL_ONES_IF(c.y >= c.z), xz = ALL_ONES_IF(c.x >= c.z);
    I x_most = xy & xz, y_most = ~xy & yz, z_least = yz & xz, y_least = xy & ~yz;
    Sorted by = sorted(c.x, c.y, c.z);
    int32_t diagonal = c.along_x + c.along_y + c.along_z;
    I second = c.corner + pick_whole(x_most, (I){0} + c.along_x,
                                     either(y_most, c.along_y, c.along_z));
    I third = c.corner + diagonal - pick_whole(z_least, (I){0} + c.along_z,
                                               either(y_least, c.along_y, c.along_x));
    if (cached) {
        I first_axis = (~x_most & c.entry) + (~(x_most | y_most) & c.entry);
        I last_axis = (y_least & c.entry) + (z_least & (2 * c.entry));
        I middle_axis = 3 * c.entry - first_axis - last_axis;
        set_anchor(terms, 1, c.corner + first_axis);
        set_anchor(terms, 2, second + middle_axis);
        set_anchor(terms, 3, third + last_axis);
        add_term(terms, 0, 0, v_splat(1));
        add_term(terms, 1, c.entry, by.most);
        add_term(terms, 2, c.entry, by.middle);
        add_term(terms, 3, c.entry, by.least);
    } else {
        set_anchor(terms, 1, second);
        set_anchor(terms, 2, third);
        add_term(terms, 0, 0, 1 - by.most);
        add_term(terms, 1, 0, by.most - by.middle);
        add_term(terms, 2, 0, by.middle - by.least);
        add_term(terms, 0, diagonal, by.least);
    }
}

typedef struct {
    float size, per_value;
    int32_t along_x, along_y, along_z, entry;
} Lut;

INLINE Lut lut_of(const float *k, Interpolation method) {
    float full_scale = k[LUT_FULL_SCALE], size = k[LUT_SIZE];
    int32_t node = node_floats(k, method), row = node * (int32_t)size;
    return (Lut){size, (size - 1) / full_scale, row * (int32_t)size, row, node,
                 entry_floats(k)};
}

INLINE void load_colors(const Flow *flow, bool from_bytes, size_t at, Run p[3]) {
    if (!PLAIN_C && from_bytes) LOAD_PACKED(flow, FROM_BYTES, 0, at, p);
    else UNROLLED for (int c = 0; c < 3; c++) p[c] = load_run((float *)flow->planes + c * PLANE + at);
}

/* Leaves the colours in the planes. As a pass of its own, it costs those that need none nothing. */
static NOINLINE void clip_to_table(float full_scale, Flow *flow, bool from_bytes) {
    Run zero = splat(0), top = splat(full_scale), p[3];
    for (size_t at = 0; at < flow->count; at += BATCH) {
        flow->clipped.batch = (float *)flow->planes + MARKS + at;
        load_colors(flow, from_bytes, at, p);
        UNROLLED for (int c = 0; c < 3; c++) {
            mark(&flow->clipped, one_or_both(less(p[c], zero), less(top, p[c])));
            store_run((float *)flow->planes + c * PLANE + at, minimum(top, maximum(zero, p[c])));
        }
    }
}

/* A NaN takes the first cell and stays in x, y, z. */
INLINE Cell find_cell(Lut lut, const Run p[3], int way) {
    F position[3], node[3], size = v_splat(lut.size);
    UNROLLED for (int c = 0; c < 3; c++) {
        position[c] = WAY_AT(p[c], way) * lut.per_value;
        node[c] = v_from_whole(cell_start(position[c], lut.size));
        position[c] -= node[c];
    }
    F index = v_mad(v_mad(node[0], size, node[1]), size, node[2]);
    return (Cell){v_truncated(index) * lut.along_z, position[0], position[1], position[2],
                  lut.along_x, lut.along_y, lut.along_z, lut.entry};
}

/* Writes a quad for each lane, `spacing` floats apart. */
INLINE void sum_terms(const float *table, const Terms *terms, bool cached, float *to, int spacing) {
    UNROLLED_BY(4) for (int lane = 0; lane < LANES; lane++) {
        Quad sum = {0}, entry;
        UNROLLED for (int k = 0; k < 8; k++) {
            if (k >= terms->count) continue;
            memcpy(&entry, table + terms->distance[k] + terms->offsets[terms->anchor[k]][lane], 16);
            float weight = terms->weights[k][lane];
            sum = k > 0 ? quad_mad(entry, weight, sum) : cached ? entry : quad_times(entry, weight);
        }
        memcpy(to + spacing * lane, &sum, sizeof sum);
    }
}

/* Stores a batch's results. Each angle is first recovered from its cosine, which is in the angle's
   own channel, and its sine, which comes after the third channel. */
static void deliver_quads(const Step *step, Flow *flow, size_t at, float quads[2][4 * BATCH]) {
    const float *k = step->numbers;
    int angles = (int)k[LUT_ANGLES], sines = 3;
    Run p[5];
    for (int way = 0; way < WAYS; way++) {
        F v[4];
        separate_values(quads[entry_floats(k) / 8] + 4 * LANES * way, v);
        WAY_AT(p[4], way) = v[0];
        separate_values(quads[0] + 4 * LANES * way, v);
        for (int c = 0; c < 4; c++) WAY_AT(p[c], way) = v[c];
    }
    for (int c = 0; c < 3; c++) {
        if (!(angles >> c & 1)) continue;
        Run vector[2] = {p[c], p[sines++]};
        angle_of_vector_odd_6_1(step, k + LUT_NUMBERS, vector, NULL);
        p[c] = vector[0];
    }
    if (flow->packed) STORE_PACKED(flow->packed + 3 * at, p);
    else for (int c = 0; c < 3; c++) store_run((float *)flow->planes + c * PLANE + at, p[c]);
}

INLINE void interpolate(const Step *restrict step, Flow *restrict flow, Interpolation method,
                        bool from_bytes, bool cached, bool direct) {
    Lut lut = lut_of(step->numbers, method);
    if (direct) lut.entry = 4;
    for (size_t at = 0; at < flow->count; at += BATCH) {
        float quads[2][4 * BATCH];
        Terms terms[WAYS];
        look_ahead(&flow->ahead[0]), look_ahead(&flow->ahead[1]);
        Run p[3];
        load_colors(flow, from_bytes, at, p);
        UNROLLED for (int i = 0; i < WAYS; i++) {
            Cell cell = find_cell(lut, p, i);
            terms[i].count = 0;
            set_anchor(&terms[i], 0, cell.corner);
            if (method == TRILINEAR) trilinear(cell, cached, &terms[i]);
            if (method == PRISM) prism(cell, cached, &terms[i]);
            if (method == PYRAMIDAL) pyramidal(cell, cached, &terms[i]);
            if (method == TETRAHEDRAL) tetrahedral(cell, cached, &terms[i]);
        }
        if (direct) PREFETCH_PACKED(flow->packed + 3 * at);
        /* If `direct`, quads go straight to the output, each over the spare float of the last. */
        for (int part = 0; part < lut.entry / 4; part++)
            UNROLLED for (int i = 0; i < WAYS; i++) {
                float *to =
                    direct ? flow->packed + 3 * (at + LANES * i) : quads[part] + 4 * LANES * i;
                sum_terms((const float *)step->table + 4 * part, &terms[i], cached, to, 4 - direct);
            }
        if (!direct) deliver_quads(step, flow, at, quads);
    }
}

#define INTERPOLATION(name, method)                                                           \
    static bool name##_accepts(const Step *step) { return holds_lut(step, method); }          \
    static NOINLINE void name##_kernel(const Step *step, Flow *flow, bool from_bytes) {       \
        const float *k = step->numbers;                                                       \
        if (k[LUT_CLIPS] != 0)                                                                \
            clip_to_table(k[LUT_FULL_SCALE], flow, from_bytes), from_bytes = false;           \
        bool cached = k[LUT_CACHED] != 0;                                                     \
        bool direct = !PLAIN_C && k[LUT_ANGLES] == 0 && flow->packed && flow->packed_has_more; \
        if (cached && direct) interpolate(step, flow, method, from_bytes, true, true);        \
        else if (cached) interpolate(step, flow, method, from_bytes, true, false);            \
        else if (direct) interpolate(step, flow, method, from_bytes, false, true);            \
        else interpolate(step, flow, method, from_bytes, false, false);                       \
    }                                                                                         \
    static void name##_FROM_PLANES(const Step *step, Flow *flow) {                            \
        name##_kernel(step, flow, false);                                                     \
    }                                                                                         \
    static UNUSED void name##_FROM_BYTES(const Step *step, Flow *flow) {                      \
        name##_kernel(step, flow, true);                                                      \
    }

INTERPOLATION(trilinear, TRILINEAR)
INTERPOLATION(prism, PRISM)
INTERPOLATION(pyramidal, PYRAMIDAL)
INTERPOLATION(tetrahedral, TETRAHEDRAL)

#if PLAIN_C
#define FOR_BYTES(name) NULL
#else
#define FOR_BYTES(name) name##_FROM_BYTES
#endif
#define TABLE_KERNEL(name)                                                                    \
    {#name, 3, 3, LUT_NUMBERS + angle_of_vector_odd_6_1_numbers, name##_accepts,              \
     {name##_FROM_PLANES, [FROM_BYTES] = FOR_BYTES(name)}},
#define INTERPOLATIONS                                                                        \
    TABLE_KERNEL(trilinear) TABLE_KERNEL(prism) TABLE_KERNEL(pyramidal) TABLE_KERNEL(tetrahedral)
