/* Writes a block of colour differences, which a kernel has left in the first plane. */
#pragma once
#include "blocks.h"

/* Unless `exact` is NULL, that kernel computes again each distance that is marked as unsure. */
INLINE void store_distances(const Job *job, const Block *block, Real *plane, const Kernel *exact) {
    ptrdiff_t stride = pixel_stride(job, 2);
    EACH_STRETCH(stretch, block) {
        Real *distances = plane + stretch->place;
        ptrdiff_t count = (ptrdiff_t)stretch->count;
        for (ptrdiff_t n = 0; exact && n < count; n++)
            if (distances[n] < 0) distances[n] = (Real)exact_difference(exact, job, stretch->at, n);
        if (stride == sizeof(Real)) memcpy(stretch->at[2], distances, stretch->count * sizeof(Real));
        else for (ptrdiff_t n = 0; n < count; n++)
            *(Real *)(stretch->at[2] + n * stride) = distances[n];
    }
}
