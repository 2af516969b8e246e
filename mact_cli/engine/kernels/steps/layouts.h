/* The constants and tables of the steps that read a table, shared with the checks. */
#pragma once
#include "../program.h"

/* A lookup holds one table for all channels, or one each. */
static inline size_t lookup_entries(Sample source) { return source == UINT8 ? 256 : 65536; }

static inline size_t lookup_spacing(const Step *step, Sample source, size_t entry_bytes) {
    size_t entries = lookup_entries(source);
    return step->table_bytes == entries * entry_bytes ? 0 : entries;
}

/* A channel's curve: gain (slope x + shift)^power + lift from the knee up, else
   toe_slope x + toe_lift. With samples, it is the line through them instead. */
enum {
    CURVE_POWER, CURVE_SLOPE, CURVE_SHIFT, CURVE_GAIN, CURVE_LIFT, CURVE_KNEE,
    CURVE_TOE_SLOPE, CURVE_TOE_LIFT, CURVE_SAMPLES, CURVE_CONSTANTS,
    CURVES_WHITE = 3 * CURVE_CONSTANTS, /* the input that stands for 1 */
    CURVES_ENCODE,                      /* 1 from linear light, 0 toward it */
};

/* GRID_ANGLES has bit c set where channel c is an angle; GRID_TURN is a full circle. */
enum { GRID_WHITE, GRID_SIZE, GRID_CACHED, GRID_ANGLES, GRID_TURN };

/* An entry is three values and a sine; a second angle's sine needs a second quad. */
static inline size_t grid_entry_floats(const Step *step) {
    int angles = (int)step->constants[GRID_ANGLES];
    return angles & (angles - 1) ? 8 : 4;
}

/* A cached node holds its value and the differences that its method needs. */
static inline size_t grid_node_floats(const Step *step) {
    static const size_t entries[] = {8, 6, 7, 4};
    bool cached = step->constants[GRID_CACHED] != 0;
    return (cached ? entries[step->kind - STEP_trilinear] : 1) * grid_entry_floats(step);
}
