/* Holds emitted code against the C library in doubles. scripts/sweep_fits.py builds and runs it. */
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

enum { BLOCK = 2048 };
enum { ULPS, RELATIVE, ABSOLUTE, WRONG };

void emitted(const float *x, float *y, int count);
void emitted_fused(const float *x, float *y, int count);
void reference(const double *x, double *y, int count);

static uint64_t bits_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static double from_bits(uint64_t bits)
{
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* The library is slow outside a function's domain. If both ends are outside, so is the block. */
static void exact_values(const double *x, double *y, int count)
{
    double ends[2] = {x[0], x[count - 1]}, at[2];
    reference(ends, at, 2);
    int alike = isfinite(ends[1]) || isnan(ends[0]);
    int same = (isnan(at[0]) && isnan(at[1])) || (at[0] == at[1] && (at[0] == 0 || isinf(at[0])));
    if (!alike || !same)
        reference(x, y, count);
    else
        for (int i = 0; i < count; i++)
            y[i] = at[0];
}

/* Sizes are compared by their bits, since an integer maximum vectorises. */
static void compare(const float *found, const double *exact, int count, double *worst)
{
    int64_t ulps = 0, relative = 0, absolute = 0, wrong = 0;
    for (int i = 0; i < count; i++) {
        double y = found[i], size = fabs(exact[i]), rounded = (float)exact[i];
        double binade = from_bits(bits_of(size) & 0x7ff0000000000000);
        double ulp = (binade > FLT_MIN ? binade : FLT_MIN) * FLT_EPSILON;
        int64_t finite = fabs(rounded) <= FLT_MAX, normal = finite & (size >= FLT_MIN);
        int64_t same_sign = (int64_t)(bits_of(y) ^ bits_of(rounded)) >= 0;
        int64_t same = (bits_of(y) == bits_of(rounded)) | ((y != y) & (rounded != rounded));
        int64_t measured = finite & (size != 0);
        wrong += 1 - (same | (measured & same_sign & (fabs(y) <= FLT_MAX)));
        double apart = from_bits(bits_of(fabs(y - exact[i])) & -finite);
        int64_t a = bits_of(apart), u = bits_of(apart / ulp) & -finite;
        int64_t r = bits_of(apart / size) & -normal;
        absolute = a > absolute ? a : absolute;
        ulps = u > ulps ? u : ulps;
        relative = r > relative ? r : relative;
    }
    int64_t sizes[] = {ulps, relative, absolute};
    for (int k = ULPS; k <= ABSOLUTE; k++)
        if (sizes[k] > (int64_t)bits_of(worst[k]))
            worst[k] = from_bits(sizes[k]);
    worst[WRONG] += wrong;
}

/* Tries one in each `part` of the floats whose bits run from `first` to `last`, all of one sign. */
void sweep(int64_t first, int64_t last, int64_t part, double *worst)
{
    float x[BLOCK], y[BLOCK];
    double wide[BLOCK], exact[BLOCK];
    for (int64_t start = first; start <= last; start += BLOCK * part) {
        int count = (last - start) / part < BLOCK ? (last - start) / part + 1 : BLOCK;
        for (int i = 0; i < count; i++) {
            uint32_t base = start + i * part, room = last - base;
            uint32_t jitter = (uint64_t)(base * 2654435761u) * part >> 32;
            uint32_t bits = base + (jitter < room ? jitter : room);
            memcpy(&x[i], &bits, sizeof bits);
            wide[i] = x[i];
        }
        exact_values(wide, exact, count);
        emitted(x, y, count);
        compare(y, exact, count, worst);
        emitted_fused(x, y, count);
        compare(y, exact, count, worst);
    }
}
