/* Loads a stretch of samples into planes of float32. */
#pragma once
#include "lookup.h"

INLINE void load_packed(int slots, Sample type, const int plane_numbers[], const char *from,
                        size_t count, float *planes) {
    float *to[4];
    for (int s = 0; s < slots; s++) to[s] = planes + plane_numbers[s] * PLANE;
    for (size_t at = 0; at < count; at += 2 * LANES)
        UNROLLED for (size_t n = at; n != at + 2 * LANES; n += LANES) {
            F v[4] = {{0}};
            get_pixels(type, slots, from + (ptrdiff_t)n * slots * sample_bytes(type), v);
            UNROLLED for (int s = 0; s < slots; s++) v_store(to[s] + n, v[s]);
        }
}

/* Loads the channels from `first` on. Packed pixels are always loaded whole. */
INLINE void load_values(int slots, Sample type, const Layout *layout, int first, const char *from,
                        size_t count, float *planes) {
    if (slots > 1) return load_packed(slots, type, layout->planes, from, count, planes);
    for (int c = first; c < layout->channels; c++)
        load_packed(1, type, layout->planes + c, from + c * layout->channel_stride, count, planes);
}

static void load_alpha_bytes(const Layout *layout, const char *from, size_t count, float *planes) {
    int slot = layout->planes[0] == 3 ? 0 : 3;
    for (size_t n = 0; n < count; n += LANES)
        v_store(planes + 3 * PLANE + n, byte_of(get_words(4, from + 4 * n), slot));
}

static void load_direct(const Tables *tables, const Layout *layout, const char *from, size_t count,
                        float *planes) {
    bool looks_up = tables->planes[0];
    /* The first channel that no table covers. */
    int first = tables->planes[3] ? 4 : looks_up ? 3 : 0;
    if (first < layout->channels) switch (layout->type) {
        case U8:
            if (looks_up && layout->slots == 4) load_alpha_bytes(layout, from, count, planes);
            else BY_SLOTS(layout, load_values, U8, layout, first, from, count, planes);
            break;
        case U16: BY_SLOTS(layout, load_values, U16, layout, first, from, count, planes); break;
        case F32: BY_SLOTS(layout, load_values, F32, layout, 0, from, count, planes); break;
        default: BY_SLOTS(layout, load_values, F64, layout, 0, from, count, planes);
        }
    if (!looks_up) return;
    if (tables->in_registers) tables->in_registers(tables, layout, from, count, planes);
    else if (layout->type == U8)
        BY_SLOTS(layout, look_up_colors, 8, tables, layout, from, count, planes);
    else BY_SLOTS(layout, look_up_colors, 16, tables, layout, from, count, planes);
}

/* It may write up to UNIT values past the stretch, which the next stretch or the padding replaces. */
static void load_stretch(const Tables *tables, const Layout *layout, const char *from, size_t count,
                         float *planes) {
    size_t direct = direct_count(layout, count), rest = count - direct;
    from += layout->first;
    if (direct) load_direct(tables, layout, from, direct, planes);
    if (!rest) return;
    _Alignas(64) char buffer[BLOCK * 4 * sizeof(double)];
    Layout packed = buffer_layout(layout);
    size_t padded = (rest + UNIT - 1) / UNIT * UNIT, pixel = (size_t)packed.pixel_stride;
    copy_pixels(buffer, &packed, from + (ptrdiff_t)direct * layout->pixel_stride, layout, rest);
    memset(buffer + rest * pixel, 0, (padded - rest) * pixel);
    load_direct(tables, &packed, buffer, padded, planes + direct);
}
