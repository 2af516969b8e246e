/* Looks up 8-bit codes with the table in registers, by AVX-512 VBMI or NEON.

   A table of 256 floats is kept as four tables of bytes, one for each byte of a float. Byte
   shuffles read those for a whole vector of codes, and the results are put together again. AVX2
   cannot do this: 256 floats would fill its sixteen registers twice over. */
#pragma once
#include "float_driver.h"

#ifdef ON_NEON

INLINE uint8x16_t codes_of(int slots, int slot, const uint8_t *from) {
    if (slots == 1) return vld1q_u8(from);
    return slots == 3 ? vld3q_u8(from).val[slot] : vld4q_u8(from).val[slot];
}

INLINE void look_up_slot(int slots, int slot, const uint8_t *table, const char *from, size_t count,
                         float *to) {
    for (size_t at = 0; at < count; at += 16) {
        uint8x16_t codes = codes_of(slots, slot, (const uint8_t *)from + at * (size_t)slots);
        uint8x16x4_t bytes;
        UNROLLED for (int b = 0; b < 4; b++) {
            bytes.val[b] = vqtbl4q_u8(vld1q_u8_x4(table + 256 * b), codes);
            UNROLLED for (int part = 64; part < 256; part += 64)
                bytes.val[b] = vqtbx4q_u8(bytes.val[b], vld1q_u8_x4(table + 256 * b + part),
                                          codes - (uint8_t)part);
        }
        vst4q_u8((uint8_t *)(to + at), bytes);
    }
}

#else

typedef uint8_t Bytes __attribute__((vector_size(64)));

/* Each index's entry among 256 bytes. */
INLINE Bytes entries_of(const Bytes table[4], Bytes indices) {
    __m512i at = (__m512i)indices;
    __m512i lower = _mm512_permutex2var_epi8((__m512i)table[0], at, (__m512i)table[1]);
    __m512i upper = _mm512_permutex2var_epi8((__m512i)table[2], at, (__m512i)table[3]);
    return (Bytes)_mm512_mask_blend_epi8(_mm512_movepi8_mask(at), lower, upper);
}

/* In each 16 bytes, units of `size` bytes from a and b in turn, from their low or high halves. */
INLINE Bytes unpack(int size, int high, Bytes a, Bytes b) {
    __m512i x = (__m512i)a, y = (__m512i)b;
    if (size == 1) return (Bytes)(high ? _mm512_unpackhi_epi8(x, y) : _mm512_unpacklo_epi8(x, y));
    return (Bytes)(high ? _mm512_unpackhi_epi16(x, y) : _mm512_unpacklo_epi16(x, y));
}

/* Unpacking shuffles the pixels, so they are picked in the order that undoes it. */
#define PIXEL_OF(group, lane) (lane / 4 * 16 + group * 4 + lane % 4)

INLINE void look_up_slot(int slots, int slot, const uint8_t *table, const char *from, size_t count,
                         float *to) {
    const Bytes pixels = {SIXTEEN(PIXEL_OF, 0), SIXTEEN(PIXEL_OF, 1), SIXTEEN(PIXEL_OF, 2),
                          SIXTEEN(PIXEL_OF, 3)};
    const Bytes picks = pixels * (uint8_t)slots + (uint8_t)slot;
    Bytes tables[4][4];
    UNROLLED for (int k = 0; k < 16; k++) tables[k / 4][k % 4] = READ_AS(Bytes, table + 64 * k);
    for (size_t at = 0; at < count; at += 64, from += 64 * slots) {
        Bytes source[4], bytes[4];
        UNROLLED for (int k = 0; k < 4; k++)
            source[k] = READ_AS(Bytes, from + 64 * (k < slots ? k : 0));
        Bytes codes = slots > 1 ? entries_of(source, picks)
                                : (Bytes)_mm512_permutexvar_epi8((__m512i)picks, (__m512i)source[0]);
        UNROLLED for (int b = 0; b < 4; b++) bytes[b] = entries_of(tables[b], codes);
        UNROLLED for (int half = 0; half < 2; half++) {
            Bytes low = unpack(1, half, bytes[0], bytes[1]);
            Bytes high = unpack(1, half, bytes[2], bytes[3]);
            UNROLLED for (int k = 0; k < 2; k++)
                WRITE_AS(Bytes, to + at + 32 * half + 16 * k, unpack(2, k, low, high));
        }
    }
}

#endif

INLINE void look_up_slots(int slots, const Tables *tables, const Layout *layout, const char *from,
                          size_t count, float *planes) {
    for (int s = 0; s < (slots == 4 ? 4 : 3); s++) {
        int plane = layout->planes[s];
        if (plane == 3) continue;
        const char *codes = slots == 1 ? from + s * layout->channel_stride : from;
        look_up_slot(slots, slots == 1 ? 0 : s, tables->bytes[plane], codes, count,
                     planes + plane * PLANE);
    }
}

static void look_up_in_registers(const Tables *tables, const Layout *layout, const char *from,
                                 size_t count, float *planes) {
    BY_SLOTS(layout, look_up_slots, tables, layout, from, count, planes);
}

static size_t convert_with_tables_in_registers(const Program *program, const Job *job) {
    _Alignas(64) uint8_t bytes[3][4][256];
    Tables tables = tables_of(program, job);
    if (program->lookup && !tables.planes[3] && job->arrays[0].type == U8) {
        tables.in_registers = look_up_in_registers;
        for (int c = 0; c < 3; c++) {
            bool repeats = c > 0 && tables.planes[c] == tables.planes[0];
            const uint8_t *floats = (const uint8_t *)tables.planes[c];
            for (int code = 0; !repeats && code < 256; code++)
                UNROLLED for (int b = 0; b < 4; b++) bytes[c][b][code] = floats[4 * code + b];
            tables.bytes[c] = (const uint8_t *)bytes[repeats ? 0 : c];
        }
    }
    return convert_with(&tables, program, job);
}
