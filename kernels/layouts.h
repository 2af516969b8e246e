/* Describes how an array's samples lie in memory, for the vector loads and stores.

   A packed pixel's slots are its samples in the order of memory, which may not be that of its
   channels. Layouts that are neither packed nor planar are copied through a packed buffer. */
#pragma once
#include "shuffles.h"

enum { UNIT = LANES == 16 ? 64 : 16 }; /* loads and stores take a multiple of this many pixels */

typedef struct {
    Sample type;
    int channels;     /* 3, or 4 for inks or with alpha */
    int slots;        /* 3 or 4 if packed, 1 if each channel is a plane, 0 if neither */
    int planes[4];    /* the plane for each slot, or for each channel if they are not packed */
    ptrdiff_t first;  /* from a pixel's first channel to its first slot */
    ptrdiff_t pixel_stride, channel_stride;
} Layout;

/* A source may have a fourth slot that is no channel, as a view of RGBA without its alpha has. */
static inline Layout layout_of(const Job *job, int k, int channels, bool is_bgr, bool is_source) {
    const Array *array = &job->arrays[k];
    ptrdiff_t bytes = sample_bytes(array->type), pixel = pixel_stride(job, k);
    ptrdiff_t channel = array->channel_stride;
    Layout layout = {array->type, channels, 0, {0, 1, 2, 3}, 0, pixel, channel};
    bool packed = (channel == bytes || channel == -bytes) &&
                  (pixel == channels * bytes || (is_source && pixel == 4 * bytes));
    bool reversed = packed && channel < 0;
    layout.slots = packed ? (int)(pixel / bytes) : pixel == bytes;
    layout.first = reversed ? (channels - 1) * channel : 0;
    for (int s = 0; s < channels; s++)
        layout.planes[s] = plane_of(reversed ? channels - 1 - s : s, is_bgr);
    return layout;
}

/* How many pixels of a stretch the vectors can reach in place. The rest go through the buffer. */
INLINE size_t direct_count(const Layout *layout, size_t count) {
    bool last_slot_may_not_exist = layout->slots > layout->channels;
    return layout->slots ? (count - last_slot_may_not_exist) / UNIT * UNIT : 0;
}

/* The buffer's layout: packed, with the same planes. */
INLINE Layout buffer_layout(const Layout *layout) {
    Layout packed = *layout;
    packed.slots = layout->channels, packed.first = 0;
    packed.channel_stride = sample_bytes(layout->type);
    packed.pixel_stride = packed.slots * packed.channel_stride;
    return packed;
}

INLINE ptrdiff_t slot_stride(const Layout *layout) {
    return layout->slots > 1 ? sample_bytes(layout->type) : layout->channel_stride;
}

static inline void copy_pixels(char *to, const Layout *target, const char *from,
                               const Layout *source, size_t count) {
    ptrdiff_t bytes = sample_bytes(source->type);
    ptrdiff_t along = slot_stride(source), across = slot_stride(target);
    ptrdiff_t from_pixel = source->pixel_stride, to_pixel = target->pixel_stride;
    if (source->slots == source->channels && target->slots == source->slots)
        return (void)memcpy(to, from, count * (size_t)from_pixel);
#define COPY(size)                                                                            \
    for (ptrdiff_t n = 0; n < (ptrdiff_t)count; n++)                                          \
    memcpy(to + s * across + n * to_pixel, from + s * along + n * from_pixel, size)
    for (int s = 0, channels = source->channels; s < channels; s++) {
        if (bytes == 1) COPY(1);
        else if (bytes == 2) COPY(2);
        else if (bytes == 4) COPY(4);
        else COPY(8);
    }
}

/* Calls `action` with the layout's slots as a constant, so that each gets its own loop. */
#define BY_SLOTS(layout, action, ...)                                                         \
    ((layout)->slots == 1   ? action(1, __VA_ARGS__)                                          \
     : (layout)->slots == 3 ? action(3, __VA_ARGS__)                                          \
                            : action(4, __VA_ARGS__))
