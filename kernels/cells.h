/* What a profile's tables (grid.h) and those of --lut (lut.h) share: the nodes, the search for a
   pixel's cell, and the order of its positions in that cell.

   Each has its own weighted sum. grid.h adds in pairs without fusing, which its proved error counts
   on, and lut.h adds in turn and fuses. One sum for both would change the last bits of a quarter to
   a half of the results. */
#pragma once
#include "flow.h"
#include "quads.h"

/* The node at which a position's cell starts, on an axis of `size` nodes. A NaN gets node 0. */
INLINE I cell_start(F position, Real size) {
    return v_truncated(v_greater(v_lesser(v_splat(size - 2), position), v_splat(0)));
}

typedef struct {
    F most, middle, least;
} Sorted;

/* A NaN in any of the three reaches the result. */
INLINE Sorted sorted(F x, F y, F z) {
    F high = v_greater(x, y), low = v_lesser(y, x), rest = v_lesser(z, high);
    return (Sorted){v_greater(high, z), v_greater(low, rest), v_lesser(rest, low)};
}

/* From four values for each of LANES pixels to a vector for each value. */
INLINE void separate_values(const Real *pixels, F v[4]) {
#if DOUBLES || PLAIN_C
    Real planes[4][LANES];
    EACH_LANE(lane) {
        UNROLLED for (int c = 0; c < 4; c++) planes[c][lane] = pixels[4 * lane + c];
    }
    UNROLLED for (int c = 0; c < 4; c++) v[c] = v_load(planes[c]);
#else
    get_pixels(F32, 4, (const char *)pixels, v);
#endif
}
