/* Stores planes of float32 as a stretch of samples. */
#pragma once
#include "layouts.h"

/* The header's codes, for each plane. */
typedef struct {
    float scale[4], zero[4];
    uint32_t flip[4];
} Coding;

static inline Coding coding_of(const Header *header) {
    Coding coding;
    for (int c = 0; c < 4; c++) {
        int channel = c < (int)header->target_colors ? c : EXTRAS;
        coding.scale[c] = (float)header->code_scale[channel];
        coding.zero[c] = (float)header->code_zero[channel];
        coding.flip[c] = (uint32_t)header->code_flip[channel];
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

/* A NaN gets the code of 0, and counts as clipped. All codes have ROUNDER added. */
INLINE void clip_codes(int channels, float top, const F zeros[4], F codes[4], float *marks) {
    M inside = v_equal(v_splat(0), v_splat(0));
    UNROLLED for (int s = 0; s < channels; s++) {
        F kept = v_lesser(v_splat(ROUNDER + top), v_greater(v_splat(ROUNDER), codes[s]));
        inside = v_both(inside, v_equal(kept, codes[s]));
        codes[s] = v_pick(v_equal(kept, kept), kept, zeros[s]);
    }
    v_store(marks, v_pick(inside, v_load(marks), v_splat(1)));
}

INLINE bool store_values(int slots, int channels, Sample type, const Coding *given,
                         const Layout *layout, char *to, size_t count, float *planes) {
    const Coding coding = *given;
    const uint32_t top = (uint32_t)largest_code(type);
    ptrdiff_t bytes = sample_bytes(type), channel_stride = layout->channel_stride;
    const float *from[4];
    F scale[4], zero[4];
    U rounder = (U)v_splat(ROUNDER), flips[4];
    bool clipped = false;
    UNROLLED for (int s = 0; s < channels; s++) {
        int plane = layout->planes[s];
        from[s] = planes + plane * PLANE;
        scale[s] = v_splat(coding.scale[plane]), zero[s] = v_splat(coding.zero[plane] + ROUNDER);
        flips[s] = rounder ^ coding.flip[plane];
    }
    for (ptrdiff_t n = 0; n < (ptrdiff_t)count; n += LANES) {
        F v[4] = {{0}};
        UNROLLED for (int s = 0; s < channels; s++) v[s] = v_load(from[s] + n);
        if (type <= U16) {
            /* Most vectors need no clipping, and one test of their codes' high bits shows it. */
            U all = {0};
            UNROLLED for (int s = 0; s < channels; s++)
                v[s] = v_mad(v[s], scale[s], zero[s]), all |= (U)v[s] ^ rounder;
            if (RARELY(has_high_bits(all, top)))
                clip_codes(channels, (float)top, zero, v, planes + MARKS + n), clipped = true;
            UNROLLED for (int s = 0; s < channels; s++) v[s] = (F)((U)v[s] ^ flips[s]);
        }
        if (slots > 1) put_pixels(type, slots, to + n * slots * bytes, v);
        else UNROLLED for (int s = 0; s < channels; s++)
            put_pixels(type, 1, to + s * channel_stride + n * bytes, v + s);
    }
    return clipped;
}

static bool store_direct(const Coding *coding, const Layout *layout, char *to, size_t count,
                         float *planes) {
#define STORE(slots, channels, type) store_values(slots, channels, type, coding, layout, to, count, planes)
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

/* Returns whether it marked any pixel as clipped. */
static bool store_stretch(const Coding *coding, const Layout *layout, char *to, size_t count,
                          float *planes) {
    size_t direct = direct_count(layout, count), rest = count - direct;
    to += layout->first;
    bool clipped = direct && store_direct(coding, layout, to, direct, planes);
    if (!rest) return clipped;
    _Alignas(64) char buffer[BLOCK * 4 * sizeof(float)];
    Layout packed = buffer_layout(layout);
    clipped |= store_direct(coding, &packed, buffer, rest, planes + direct);
    copy_pixels(to + (ptrdiff_t)direct * layout->pixel_stride, layout, buffer, &packed, rest);
    return clipped;
}
