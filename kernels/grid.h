/* Interpolation in a profile's tables, as graph/grid.py defines it and states its error.

   A step's table starts with GRID_HEAD numbers, which say how many nodes lie along each axis. The
   nodes follow. A curve's node is its value and the rise to the next node. A grid's node is four
   values, and the grid's last axis changes fastest. */
#pragma once
#include "cells.h"

enum { GRID_HEAD = 16, MOST_NODES = 1 << 22 };

#if PLAIN_C
#define IN_MEMORY(array) (void)0
#else
typedef Real QuadPair __attribute__((vector_size(8 * sizeof(Real))));
/* Keeps an array out of registers. A lane takes one load from memory, but two shuffles from them. */
#define IN_MEMORY(array) __asm__("" : "+m"(array))
#endif

typedef struct {
    Run values[4];
} Entries;

/* Whether the step's table is as long as its sizes say. */
static bool holds_nodes(const Step *step, int axes, size_t node_bytes) {
    const Real *sizes = step->table;
    if (step->table_bytes < GRID_HEAD * sizeof(Real)) return false;
    size_t nodes = 1;
    for (int axis = 0; axis < axes; axis++) {
        Real size = sizes[axis];
        if (!(size >= 2 && size <= MOST_NODES / nodes && size == floor(size))) return false;
        nodes *= (size_t)size;
    }
    return step->table_bytes == GRID_HEAD * sizeof(Real) + nodes * node_bytes;
}

static bool holds_linear(const Step *step) { return holds_nodes(step, 1, 2 * sizeof(Real)); }
static bool holds_tetrahedral(const Step *step) { return holds_nodes(step, 3, sizeof(Quad)); }
static bool holds_tetrahedral_linear(const Step *step) { return holds_nodes(step, 4, sizeof(Quad)); }
#define holds_trilinear holds_tetrahedral

/* Returns the node below a position, and sets how far the position lies past that node. A NaN gets
   node 0, and makes `past` NaN. */
INLINE I node_below(F position, Real size, F *past) {
    F inside = v_lesser(v_splat(size - 1), v_greater(v_splat(0), position));
    I node = cell_start(position, size);
    *past = inside - v_from_whole(node);
    return node;
}

INLINE void read_curve_nodes(const Real *nodes, const Bits at[LANES], F *values, F *rises) {
#if DOUBLES || PLAIN_C
    Real found[2][LANES];
    EACH_LANE(lane) found[0][lane] = nodes[2 * at[lane]], found[1][lane] = nodes[2 * at[lane] + 1];
    *values = v_load(found[0]), *rises = v_load(found[1]);
#else
    typedef double Twos __attribute__((vector_size(VECTOR_BYTES)));
#define TWO(lane) READ_AS(double, nodes + 2 * (size_t)at[lane])
#if LANES == 16
    F a = (F)(Twos){TWO(0), TWO(1), TWO(2), TWO(3), TWO(4), TWO(5), TWO(6), TWO(7)};
    F b = (F)(Twos){TWO(8), TWO(9), TWO(10), TWO(11), TWO(12), TWO(13), TWO(14), TWO(15)};
    *values = UNZIP(a, b, 0), *rises = UNZIP(a, b, 1);
#else
#if LANES == 8
    F a = (F)(Twos){TWO(0), TWO(1), TWO(4), TWO(5)}, b = (F)(Twos){TWO(2), TWO(3), TWO(6), TWO(7)};
#else
    F a = (F)(Twos){TWO(0), TWO(1)}, b = (F)(Twos){TWO(2), TWO(3)};
#endif
    *values = PAIRS(a, b, 0, 2, 0, 2), *rises = PAIRS(a, b, 1, 3, 1, 3);
#endif
#endif
}

INLINE Entries interpolate_linear(const Step *step, Run x) {
    const Real *sizes = step->table;
    I at[WAYS];
    F past[WAYS];
    Entries found;
    EACH_WAY(at[i] = node_below(WAY(x), sizes[0], past + i))
    IN_MEMORY(at);
    EACH_WAY({
        F values, rises;
        read_curve_nodes(sizes + GRID_HEAD, (const Bits *)(at + i), &values, &rises);
        WAY(found.values[0]) = v_mad(rises, past[i], values);
    })
    return found;
}

/* Each pixel of a batch is a weighted sum of four corners of its cell. Offsets are in bytes. For
   trilinear and four-dimensional grids, each corner is a pair of neighbours along the last axis,
   and the fifth weight interpolates between the two sums. */
typedef struct {
    I offsets[3][WAYS];
    F weights[5][WAYS];
} Corners;

/* Returns the offset of each lane's cell. `strides` is in bytes. */
INLINE I find_cells(const Real *sizes, int axes, const F position[], F past[], Whole strides[]) {
    Whole stride = sizeof(Quad);
    I offsets = {0};
    UNROLLED for (int axis = axes - 1; axis >= 0; axis--) {
        offsets += node_below(position[axis], sizes[axis], past + axis) * stride;
        strides[axis] = stride, stride *= (Whole)sizes[axis];
    }
    return offsets;
}

INLINE I stride_of(F chosen, const F past[3], const Whole strides[3]) {
    I none = {0};
    I later = v_pick_whole(v_equal(past[1], chosen), none + strides[1], none + strides[2]);
    return v_pick_whole(v_equal(past[0], chosen), none + strides[0], later);
}

/* A pixel's tetrahedron follows the cell's edges from the first corner to the opposite one, taking
   first the axis along which the pixel lies furthest. At a tie either choice will do, since that
   corner has no weight. */
INLINE void note_tetrahedra(Corners *corners, int way, I cell, const F past[3],
                            const Whole strides[3]) {
    Sorted by = sorted(past[0], past[1], past[2]);
    corners->offsets[0][way] = cell;
    corners->offsets[1][way] = cell + stride_of(by.most, past, strides);
    corners->offsets[2][way] =
        cell + (strides[0] + strides[1] + strides[2]) - stride_of(by.least, past, strides);
    corners->weights[0][way] = 1 - by.most, corners->weights[1][way] = by.most - by.middle;
    corners->weights[2][way] = by.middle - by.least, corners->weights[3][way] = by.least;
}

#define OFFSET(k) ((const Bits *)corners->offsets[k])[n]
#define WEIGHT(k) ((const Real *)corners->weights[k])[n]
#define SUM_OF_FOUR(term, of) ((term(of, 0) + term(of, 1)) + (term(of, 2) + term(of, 3)))

/* Weighs the corners of pixel n, which lie at `at`. */
INLINE void weigh_corners(const Corners *corners, int n, const char *const at[4], bool in_pairs,
                          Real sums[4]) {
#if PLAIN_C
#define VALUE(c, k) (((const Real *)at[k])[c] * WEIGHT(k))
    for (int c = 0; c < 4; c++) {
        sums[c] = SUM_OF_FOUR(VALUE, c);
        if (in_pairs) sums[c] += (SUM_OF_FOUR(VALUE, c + 4) - sums[c]) * WEIGHT(4);
    }
#else
#define CORNER(Type, k) ({ Type corner; memcpy(&corner, at[k], sizeof corner); corner * WEIGHT(k); })
    Quad sum;
    if (in_pairs) {
        QuadPair pair = SUM_OF_FOUR(CORNER, QuadPair);
        Quad near = {pair[0], pair[1], pair[2], pair[3]}, far = {pair[4], pair[5], pair[6], pair[7]};
        sum = near + (far - near) * WEIGHT(4);
    } else sum = SUM_OF_FOUR(CORNER, Quad);
    memcpy(sums, &sum, sizeof sum);
#endif
}

/* Corner k lies `apart[k]` bytes past the cell, unless the middle two have their own offsets. */
INLINE Entries sum_corners(const Step *step, Corners *corners, const Whole apart[4],
                           bool own_offsets, bool in_pairs) {
    const char *nodes = (const char *)((const Real *)step->table + GRID_HEAD);
    Real sums[4 * BATCH];
    IN_MEMORY(*corners);
    UNROLLED_BY(2) for (int n = 0; n < BATCH; n++) {
        const char *at[4];
        UNROLLED for (int k = 0; k < 4; k++)
            at[k] = own_offsets && k % 3 ? nodes + OFFSET(k) : nodes + apart[k] + OFFSET(0);
        weigh_corners(corners, n, at, in_pairs, sums + 4 * n);
    }
    Entries found;
    EACH_WAY({
        F v[4];
        separate_values(sums + 4 * LANES * i, v);
        for (int c = 0; c < 4; c++) WAY(found.values[c]) = v[c];
    })
    return found;
}

INLINE Entries interpolate_tetrahedral(const Step *step, Run x, Run y, Run z) {
    Corners corners;
    Whole strides[3];
    EACH_WAY({
        F past[3];
        I cell = find_cells(step->table, 3, (F[]){WAY(x), WAY(y), WAY(z)}, past, strides);
        note_tetrahedra(&corners, i, cell, past, strides);
    })
    return sum_corners(step, &corners, (Whole[]){0, 0, 0, strides[0] + strides[1] + strides[2]},
                       true, false);
}

INLINE Entries interpolate_trilinear(const Step *step, Run x, Run y, Run z) {
    Corners corners;
    Whole strides[3];
    EACH_WAY({
        F past[3];
        corners.offsets[0][i] = find_cells(step->table, 3, (F[]){WAY(x), WAY(y), WAY(z)}, past,
                                           strides);
        for (int k = 0; k < 4; k++)
            corners.weights[k][i] = (k & 1 ? past[0] : 1 - past[0]) * (k & 2 ? past[1] : 1 - past[1]);
        corners.weights[4][i] = past[2];
    })
    return sum_corners(step, &corners,
                       (Whole[]){0, strides[0], strides[1], strides[0] + strides[1]}, false, true);
}

INLINE Entries interpolate_tetrahedral_linear(const Step *step, Run x, Run y, Run z, Run w) {
    Corners corners;
    Whole strides[4];
    EACH_WAY({
        F past[4];
        I cell = find_cells(step->table, 4, (F[]){WAY(x), WAY(y), WAY(z), WAY(w)}, past, strides);
        note_tetrahedra(&corners, i, cell, past, strides);
        corners.weights[4][i] = past[3];
    })
    return sum_corners(step, &corners, (Whole[]){0, 0, 0, strides[0] + strides[1] + strides[2]},
                       true, true);
}
