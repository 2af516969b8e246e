/* Reads and writes one sample at a time, converting between its type and a double. */
#pragma once
#include "blocks.h"

INLINE double largest_code(Sample type) { return type == U8 ? 255 : 65535; }

/* Rounds to the nearest float16, ties to even. */
static inline uint16_t half_bits(double value) {
    uint16_t sign = signbit(value) ? 0x8000 : 0;
    double size = fabs(value);
    if (!(size < 65520)) return sign | (size != size ? 0x7e00 : 0x7c00);
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    int exponent = size < 0x1p-14 ? -14 : (int)(bits >> 52) - 1023;
    /* Adding a number whose last place is the float16's leaves the rounded mantissa in low bits. */
    double shifted = size + 0x1p28 * (double)((uint64_t)1 << (exponent + 14));
    memcpy(&bits, &shifted, sizeof bits);
    return sign | (uint16_t)(((exponent + 14) << 10) + (int)(bits & 0xfff));
}

INLINE double read_sample(const char *at, Sample type) {
    switch (type) {
    case U8: return *(const uint8_t *)at;
    case U16: return *(const uint16_t *)at;
    case F32: return *(const float *)at;
    default: return *(const double *)at;
    }
}

/* Integers get the code that the header has for this channel, and NaN gets that of 0. Returns
   whether clipping changed the code. */
INLINE bool write_sample(char *at, Sample type, double value, const Header *header, int channel) {
    if (type == F16) *(uint16_t *)at = half_bits(value);
    if (type == F32) *(float *)at = (float)value;
    if (type == F64) *(double *)at = value;
    if (type > U16) return false;
    double zero = header->code_zero[channel], top = largest_code(type);
    double code = value * header->code_scale[channel] + zero + 0.5;
    double kept = code > top ? top : code > 0 ? code : code == code ? 0 : zero;
    unsigned bits = (unsigned)kept ^ (unsigned)header->code_flip[channel];
    if (type == U8) *(uint8_t *)at = (uint8_t)bits;
    else *(uint16_t *)at = (uint16_t)bits;
    return !(code >= 0 && code < top + 1);
}

/* Puts the source's alpha in the plane from which a step reads its last input. */
static inline void load_alpha(const Header *header, const Job *job, const Block *block,
                              const Step *step, Real *planes, size_t padded) {
    const Array *source = &job->arrays[0];
    ptrdiff_t first = (ptrdiff_t)(header->source_colors + header->alpha) * source->channel_stride;
    ptrdiff_t stride = pixel_stride(job, 0);
    Real *to = planes + (step->kernel->inputs - 1) * PLANE;
    EACH_STRETCH(stretch, block) for (ptrdiff_t n = 0; n < (ptrdiff_t)stretch->count; n++)
        *to++ = (Real)read_sample(stretch->at[0] + first + n * stride, source->type);
    memset(to, 0, (padded - block->count) * sizeof(Real));
}

/* Copies the extra channels, such as alpha, from number `first` on. Their values are scaled to
   0...1. Returns whether it marked any pixel as clipped. */
static inline bool pass_extras(const Header *header, const Job *job, const Stretch *stretch,
                               size_t first, Real *planes) {
    const Array *source = &job->arrays[0], *target = &job->arrays[1];
    bool clipped = false;
    ptrdiff_t colors = (ptrdiff_t)header->source_colors;
    ptrdiff_t gained = (ptrdiff_t)header->target_colors - colors;
    for (ptrdiff_t c = colors + (ptrdiff_t)first; c < (ptrdiff_t)source->channels; c++)
        for (ptrdiff_t n = 0; n < (ptrdiff_t)stretch->count; n++) {
            const char *from = stretch->at[0] + c * source->channel_stride + n * pixel_stride(job, 0);
            char *to =
                stretch->at[1] + (c + gained) * target->channel_stride + n * pixel_stride(job, 1);
            double value = read_sample(from, source->type) / header->opaque;
            if (write_sample(to, target->type, value, header, EXTRAS))
                planes[MARKS + stretch->place + (size_t)n] = 1, clipped = true;
        }
    return clipped;
}
