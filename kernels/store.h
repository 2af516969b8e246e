/* Stores planes of float32 as a stretch of samples. */
#pragma once
#include "layouts.h"

/* Integer codes are value * scale + zero, for each plane. */
typedef struct {
    float scale[4], zero[4], lowest, highest;
} Coding;

static inline Coding coding_of(const Header *header, Sample type) {
    Coding coding = {.lowest = (float)header->lowest, .highest = (float)header->highest};
    for (int c = 0; c < 4; c++) {
        coding.scale[c] = (float)(c < 3 ? header->code_scale[c] : largest_code(type));
        coding.zero[c] = (float)(c < 3 ? header->code_zero[c] : 0);
    }
    return coding;
}

INLINE bool has_high_bits(U codes, uint32_t top) {
#ifdef ON_AVX512
    return _mm512_test_epi32_mask((__m512i)codes, _mm512_set1_epi32((int32_t)~top));
#else
    return v_any((I)((codes & ~top) != 0));
#endif
}

/* Returns how many pixels it clipped, among the first `pixels` lanes; the rest are padding. A NaN
   becomes 0, and counts as clipped. */
INLINE size_t clip_codes(const Coding *coding, int channels, float top, const F values[4],
                         F codes[4], ptrdiff_t pixels) {
    M inside = v_equal(v_splat(0), v_splat(0));
    UNROLLED for (int s = 0; s < channels; s++) {
        inside = v_both(inside, v_both(v_less_equal(v_splat(coding->lowest), values[s]),
                                       v_less_equal(values[s], v_splat(coding->highest))));
        F zero = v_splat(ROUNDER);
        codes[s] = v_lesser(zero + top, v_pick(v_less(zero, codes[s]), codes[s], zero));
    }
    unsigned lanes = pixels >= LANES ? (1u << LANES) - 1 : pixels > 0 ? (1u << pixels) - 1 : 0;
    return (size_t)__builtin_popcount(~v_truths(inside) & lanes);
}

INLINE size_t store_values(int slots, int channels, Sample type, const Coding *given,
                           const Layout *layout, char *to, size_t count, size_t pixels,
                           const float *planes) {
    const Coding coding = *given;
    const uint32_t top = (uint32_t)largest_code(type);
    ptrdiff_t bytes = sample_bytes(type), channel_stride = layout->channel_stride;
    const float *from[4];
    F scale[4], zero[4];
    size_t clipped = 0;
    UNROLLED for (int s = 0; s < channels; s++) {
        int plane = layout->planes[s];
        from[s] = planes + plane * PLANE;
        scale[s] = v_splat(coding.scale[plane]), zero[s] = v_splat(coding.zero[plane] + ROUNDER);
    }
    for (ptrdiff_t n = 0; n < (ptrdiff_t)count; n += LANES) {
        F values[4], v[4] = {{0}};
        UNROLLED for (int s = 0; s < channels; s++) v[s] = values[s] = v_load(from[s] + n);
        if (type <= U16) {
            /* Most vectors need no clipping, and one test of their codes' high bits shows it. */
            U all = {0}, rounder = (U)v_splat(ROUNDER);
            UNROLLED for (int s = 0; s < channels; s++)
                v[s] = v_mad(values[s], scale[s], zero[s]), all |= (U)v[s] ^ rounder;
            if (RARELY(has_high_bits(all, top)))
                clipped += clip_codes(&coding, channels, (float)top, values, v,
                                      (ptrdiff_t)pixels - n);
            UNROLLED for (int s = 0; s < channels; s++) v[s] = (F)((U)v[s] ^ rounder);
        }
        if (slots > 1) put_pixels(type, slots, to + n * slots * bytes, v);
        else UNROLLED for (int s = 0; s < channels; s++)
            put_pixels(type, 1, to + s * channel_stride + n * bytes, v + s);
    }
    return clipped;
}

static size_t store_direct(const Coding *coding, const Layout *layout, char *to, size_t count,
                           size_t pixels, const float *planes) {
#define STORE(slots, channels, type) store_values(slots, channels, type, coding, layout, to, count, pixels, planes)
#define STORE_AS(type)                                                                        \
    layout->channels == 3 ? (layout->slots == 1 ? STORE(1, 3, type) : STORE(3, 3, type))      \
                          : (layout->slots == 1 ? STORE(1, 4, type) : STORE(4, 4, type))
    switch (layout->type) {
    case U8: return STORE_AS(U8);
    case U16: return STORE_AS(U16);
    case F16: return STORE_AS(F16);
    default: return STORE_AS(F32);
    }
}

/* Returns the number of pixels that it clipped. */
static size_t store_stretch(const Coding *coding, const Layout *layout, char *to, size_t count,
                            const float *planes) {
    size_t direct = direct_count(layout, count), rest = count - direct;
    to += layout->first;
    size_t clipped = direct ? store_direct(coding, layout, to, direct, direct, planes) : 0;
    if (!rest) return clipped;
    _Alignas(64) char buffer[BLOCK * 4 * sizeof(float)];
    Layout packed = buffer_layout(layout);
    clipped += store_direct(coding, &packed, buffer, rest, rest, planes + direct);
    copy_pixels(to + (ptrdiff_t)direct * layout->pixel_stride, layout, buffer, &packed, rest);
    return clipped;
}
