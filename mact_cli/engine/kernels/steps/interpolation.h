/* The paper's rivals: four ways to interpolate in a three-dimensional table.

   Each pixel's cell, case and weights are found for a whole vector at once, with no branches.
   What is left for each pixel is a weighted sum of 128-bit entries. The standard form weighs the
   cell's corners. The cached form weighs differences that engine/tables.py stored in each node,
   and needs fewer weights and fewer cache lines. */
#pragma once
#include "../step.h"
#include "layouts.h"

/* Offsets are in floats. x, y, z are the position inside the cell. */
typedef struct {
    I corner;
    F x, y, z;
    int32_t along_x, along_y, along_z, entry;
} Cell;

/* An entry is at a constant distance from one of a few offsets that depend on the pixel. */
typedef struct {
    int count;
    uint32_t offsets[5][LANES];
    size_t distance[8];
    int anchor[8];
    float weights[8][LANES];
} Terms;

INLINE void set_anchor(Terms *terms, int anchor, I offset) {
    memcpy(terms->offsets[anchor], &offset, sizeof offset);
}

INLINE void add_term(Terms *terms, int anchor, int32_t distance, F weight) {
    terms->anchor[terms->count] = anchor;
    terms->distance[terms->count] = distance;
    store(terms->weights[terms->count++], weight);
}

INLINE I either(I mask, int32_t yes, int32_t no) { return no + (mask & (yes - no)); }

/* Cached entries: value, dx, dy, dxy, dz, dxz, dyz, dxyz. */
INLINE void trilinear(Cell c, bool cached, Terms *terms) {
    F across[4] = {splat(1), c.x, c.y, c.x * c.y};
    if (!cached) {
        across[1] = c.x - across[3], across[2] = c.y - across[3];
        across[0] = (1 - c.x) - across[2];
    }
    UNROLLED for (int k = 0; k < 4; k++) {
        F far = across[k] * c.z;
        int32_t near = cached ? k * c.entry : (k & 1) * c.along_x + (k >> 1) * c.along_y;
        add_term(terms, 0, near, cached ? across[k] : across[k] - far);
        add_term(terms, 0, near + (cached ? 4 * c.entry : c.along_z), far);
    }
}

/* Cached entries: value, dx, dy, dxy, dz, dxz. */
INLINE void prism(Cell c, bool cached, Terms *terms) {
    I y_first = c.y > c.z;
    F more = pick(y_first, c.y, c.z), less = pick(y_first, c.z, c.y);
    I middle = c.corner + either(y_first, c.along_y, c.along_z);
    F weights[3] = {splat(1), more, less};
    if (cached) {
        set_anchor(terms, 1, c.corner + either(y_first, 2 * c.entry, 4 * c.entry));
        set_anchor(terms, 2, middle + either(y_first, 4 * c.entry, 2 * c.entry));
    } else {
        weights[0] = 1 - more, weights[1] = more - less;
        set_anchor(terms, 1, middle);
    }
    EACH_CHANNEL(k) {
        bool far_edge = !cached && k == 2;
        int32_t near = far_edge ? c.along_y + c.along_z : 0;
        F far = weights[k] * c.x;
        add_term(terms, far_edge ? 0 : k, near, cached ? weights[k] : weights[k] - far);
        add_term(terms, far_edge ? 0 : k, near + (cached ? c.entry : c.along_x), far);
    }
}

/* Cached entries: value, dx, dy, dz, dyz, dxz, dxy. */
INLINE void pyramidal(Cell c, bool cached, Terms *terms) {
    I x_least = (c.x < c.y) & (c.x < c.z), y_least = ~x_least & (c.y < c.z);
    I z_least = ~(x_least | y_least);
    F least = pick(x_least, c.x, pick(y_least, c.y, c.z));
    F u = pick(x_least, c.y, c.x), v = pick(z_least, c.y, c.z), uv = u * v;
    I along_u = either(x_least, c.along_y, c.along_x);
    I along_v = either(z_least, c.along_y, c.along_z), face = c.corner + along_u + along_v;
    if (cached) {
        I axis = (y_least & c.entry) | (z_least & (2 * c.entry));
        set_anchor(terms, 1, c.corner + either(x_least, 2 * c.entry, c.entry));
        set_anchor(terms, 2, c.corner + either(z_least, 2 * c.entry, 3 * c.entry));
        set_anchor(terms, 3, c.corner + axis);
        add_term(terms, 0, 0, splat(1));
        add_term(terms, 1, 0, u);
        add_term(terms, 2, 0, v);
        add_term(terms, 3, 4 * c.entry, uv);
        set_anchor(terms, 4, face + axis);
        add_term(terms, 4, c.entry, least);
    } else {
        set_anchor(terms, 1, c.corner + along_u);
        set_anchor(terms, 2, c.corner + along_v);
        set_anchor(terms, 3, face);
        add_term(terms, 0, 0, (1 - u) - (v - uv));
        add_term(terms, 1, 0, u - uv);
        add_term(terms, 2, 0, v - uv);
        add_term(terms, 3, 0, uv - least);
        add_term(terms, 0, c.along_x + c.along_y + c.along_z, least);
    }
}

/* Cached entries: value, dx, dy, dz. */
INLINE void tetrahedral(Cell c, bool cached, Terms *terms) {
    I xy = c.x >= c.y, yz = c.y >= c.z, xz = c.x >= c.z;
    I x_most = xy & xz, y_most = ~xy & yz, z_least = yz & xz, y_least = xy & ~yz;
    F high = greater(c.x, c.y), low = lesser(c.y, c.x);
    F most = greater(high, c.z), least = lesser(c.z, low), middle = greater(low, lesser(c.z, high));
    int32_t diagonal = c.along_x + c.along_y + c.along_z;
    I second = c.corner + pick_whole(x_most, (I){0} + c.along_x,
                                     either(y_most, c.along_y, c.along_z));
    I third = c.corner + diagonal - pick_whole(z_least, (I){0} + c.along_z,
                                               either(y_least, c.along_y, c.along_x));
    if (cached) {
        I first_axis = (~x_most & c.entry) + (~(x_most | y_most) & c.entry);
        I last_axis = (y_least & c.entry) + (z_least & (2 * c.entry));
        I middle_axis = 3 * c.entry - first_axis - last_axis;
        set_anchor(terms, 1, c.corner + first_axis);
        set_anchor(terms, 2, second + middle_axis);
        set_anchor(terms, 3, third + last_axis);
        add_term(terms, 0, 0, splat(1));
        add_term(terms, 1, c.entry, most);
        add_term(terms, 2, c.entry, middle);
        add_term(terms, 3, c.entry, least);
    } else {
        set_anchor(terms, 1, second);
        set_anchor(terms, 2, third);
        add_term(terms, 0, 0, 1 - most);
        add_term(terms, 1, 0, most - middle);
        add_term(terms, 2, 0, middle - least);
        add_term(terms, 0, diagonal, least);
    }
}

typedef struct {
    float white, size, per_value;
    int32_t along_x, along_y, along_z, entry;
    bool clips;
} Grid;

INLINE Grid grid_of(const Step *step) {
    float white = step->constants[GRID_WHITE], size = step->constants[GRID_SIZE];
    int32_t node = (int32_t)grid_node_floats(step), row = node * (int32_t)size;
    return (Grid){white, size, (size - 1) / white,               row * (int32_t)size,
                  row,   node, (int32_t)grid_entry_floats(step), !step->at_most_one};
}

/* Values outside the table are clipped to it. A NaN takes the first cell and stays in x, y, z. */
INLINE Cell find_cell(Grid grid, Triple p, I *clipped) {
    F position[3] = {p.x, p.y, p.z}, node[3];
    I outside = {0};
    EACH_CHANNEL(c) {
        if (grid.clips) {
            outside |= (position[c] < 0) | (position[c] > grid.white);
            position[c] = at_most(at_least(position[c], 0), grid.white);
        }
        position[c] *= grid.per_value;
        node[c] = at_most(only_if(position[c] > 0, position[c]), grid.size - 2);
        node[c] = to_float(truncated(node[c]));
        position[c] -= node[c];
    }
    *clipped -= outside;
    F index = scale_add(scale_add(node[0], grid.size, node[1]), grid.size, node[2]);
    return (Cell){truncated(index) * grid.along_z, position[0], position[1], position[2],
                  grid.along_x, grid.along_y, grid.along_z, grid.entry};
}

/* Writes a quad for each lane, `spacing` floats apart. */
INLINE void sum_terms(const float *table, const Terms *terms, bool cached, float *to, int spacing) {
    _Pragma("GCC unroll 4") EACH_LANE(lane) {
        Quad sum = {0}, entry;
        UNROLLED for (int k = 0; k < 8; k++) {
            if (k >= terms->count) continue;
            memcpy(&entry, table + terms->distance[k] + terms->offsets[terms->anchor[k]][lane], 16);
            float weight = terms->weights[k][lane];
            sum = k > 0 ? mad_quad(entry, weight, sum) : cached ? entry : entry * weight;
        }
        memcpy(to + spacing * lane, &sum, sizeof sum);
    }
}

/* An angle was interpolated as its cosine, in its own place, and its sine, after the third. */
static void deliver_angles(const Step *step, Flow *flow, size_t at, float quads[2][4 * BATCH]) {
    float planes[5][BATCH], turn = step->constants[GRID_TURN];
    int angles = (int)step->constants[GRID_ANGLES], sines = 3;
    for (int n = 0; n < BATCH; n++)
        for (int c = 0; c < 4; c++) planes[c][n] = quads[0][4 * n + c];
    if (grid_entry_floats(step) == 8)
        for (int n = 0; n < BATCH; n++) planes[4][n] = quads[1][4 * n];
    F p[3][WAYS], sine[WAYS];
    memcpy(p, planes, sizeof p);
    for (int c = 0; c < 3; c++) {
        if (!(angles >> c & 1)) continue;
        memcpy(sine, planes[sines++], sizeof sine);
        signed_angle(&step->fits[0], sine, p[c]);
        EACH(i) p[c][i] = wrapped(sine[i] * (turn / (float)(2 * PI)), turn);
    }
    deliver(flow, at, p);
}

INLINE void interpolate(const Step *restrict step, Flow *restrict flow, StepKind method,
                        bool cached, bool angles) {
    Grid grid = grid_of(step);
    if (!angles) grid.entry = 4;
    for (size_t at = 0; at < flow->count; at += BATCH) {
        F p[3][WAYS];
        float quads[2][4 * BATCH];
        prefetch(flow, at);
        fetch_values(flow, at, p);
        Terms terms[WAYS];
        EACH(i) {
            Cell cell = find_cell(grid, (Triple){p[0][i], p[1][i], p[2][i]}, &flow->clipped);
            terms[i].count = 0;
            set_anchor(&terms[i], 0, cell.corner);
            if (method == STEP_trilinear) trilinear(cell, cached, &terms[i]);
            if (method == STEP_prism) prism(cell, cached, &terms[i]);
            if (method == STEP_pyramidal) pyramidal(cell, cached, &terms[i]);
            if (method == STEP_tetrahedral) tetrahedral(cell, cached, &terms[i]);
        }
        /* With no angles each quad goes straight out, and the next pixel covers its last float. */
        for (int part = 0; part < grid.entry / 4; part++) {
            EACH(i) {
                float *to = angles ? quads[part] + 4 * LANES * i : flow->to + 3 * (at + LANES * i);
                sum_terms((const float *)step->table + 4 * part, &terms[i], cached, to, 3 + angles);
            }
        }
        if (angles) deliver_angles(step, flow, at, quads);
    }
}

#define DEFINE_TABLE_PASS(name)                                                               \
    static void name##_pass(const Step *step, Flow *flow) {                                   \
        bool cached = step->constants[GRID_CACHED] != 0;                                      \
        bool angles = step->constants[GRID_ANGLES] != 0;                                      \
        if (cached && angles) interpolate(step, flow, STEP_##name, true, true);               \
        else if (cached) interpolate(step, flow, STEP_##name, true, false);                   \
        else if (angles) interpolate(step, flow, STEP_##name, false, true);                   \
        else interpolate(step, flow, STEP_##name, false, false);                              \
    }
