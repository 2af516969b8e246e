// The operations that generated CUDA is written in: those of kernels/runs.h, for one pixel.
// The compiler is told never to fuse by itself, so each rounds exactly as the machine graph says.
#include "instructions.cuh"

// Samples

DEVICE float from_bfloat16(unsigned short bits) { return __uint_as_float((unsigned)bits << 16); }

// To the nearest, ties to even.
DEVICE unsigned short to_bfloat16(float x) {
    unsigned bits = __float_as_uint(x);
    return (unsigned short)(x != x ? 0x7fc0 : (bits + 0x7fff + (bits >> 16 & 1)) >> 16);
}

// The rounded, clipped code of value * scale + zero. NaN gets 0.
template <class Real> DEVICE unsigned to_code(Real value, double scale, double zero, double top) {
    Real code = fma(value, (Real)scale, (Real)zero);
    return (unsigned)rint(code > (Real)top ? (Real)top : code > 0 ? code : (Real)0);
}

// Sampled tone curves, in doubles, as kernels/polyline.h computes them

struct Samples {
    const double *at;
    int last;
    bool inverted;
};

// The segment that x lies on. One that starts at x is preferred.
DEVICE int segment(Samples curve, double x) {
    int low = 0, high = curve.last;
    if (!curve.inverted) {
        double position = x * curve.last;
        return position >= 0 && position < curve.last ? (int)position : curve.last - 1;
    }
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (curve.at[middle] <= x) low = middle;
        else high = middle;
    }
    return low;
}

template <class Real> DEVICE Real polyline(Samples curve, Real x) {
    int low = segment(curve, x);
    double start = curve.at[low], rise = curve.at[low + 1] - start;
    if (!curve.inverted) return (Real)(start + ((double)x * curve.last - low) * rise);
    double position = low + (x - start) / rise;
    return (Real)((position < 0 ? 0 : position) / curve.last);
}

template <class Real> DEVICE Real polyline_slope(Samples curve, Real x) {
    int low = segment(curve, x);
    double slope = (curve.at[low + 1] - curve.at[low]) * curve.last;
    return (Real)(!curve.inverted ? slope : x < curve.at[0] ? 0 : 1 / slope);
}

// Fits, with the numbers and the order of operations of engine/fits/rational.py

enum { TOP = 4, BOTTOM = TOP + 25 };

DEVICE float mad(float a, float b, float c) { return fmaf(a, b, c); }
DEVICE double mad(double a, double b, double c) { return a * b + c; } // graphs in doubles never fuse

template <class Real> DEVICE Real plain_fit(const Real *k, int top, int bottom, Real x) {
    Real found = k[TOP + top - 1];
#pragma unroll
    for (int n = top - 2; n >= 0; n--) found = mad(found, x, k[TOP + n]);
    if (bottom == 1) return found;
    Real divisor = x + k[BOTTOM + bottom - 2];
#pragma unroll
    for (int n = bottom - 3; n >= 0; n--) divisor = mad(divisor, x, k[BOTTOM + n]);
    return found / divisor;
}

template <class Real> DEVICE Real odd_fit(const Real *k, int top, int bottom, Real x) {
    return x * plain_fit(k, top, bottom, x * x);
}

template <class Real> DEVICE Real root_fit(const Real *k, int top, int bottom, Real x) {
    return plain_fit<Real>(k, top, bottom, sqrt(x));
}

namespace exact {
typedef double Real;

DEVICE double minimum(double a, double b) { return a < b ? a : b; }
DEVICE double maximum(double a, double b) { return a > b ? a : b; }
DEVICE double with_sign_of(double a, double b) { return __double_as_longlong(b) < 0 ? -a : a; }
DEVICE double quotient(double a, double b, double least) { return fabs(b) <= least ? a * 0.0 : a / b; }
}

namespace floats {
typedef float Real;
typedef float Run;
typedef bool Mask;
constexpr float LEAST_NORMAL = 1.17549435e-38f;

DEVICE float splat(float a) { return a; }
DEVICE float add(float a, float b) { return a + b; }
DEVICE float subtract(float a, float b) { return a - b; }
DEVICE float multiply(float a, float b) { return a * b; }
DEVICE float negate(float a) { return -a; }
DEVICE float magnitude(float a) { return fabsf(a); }
DEVICE float minimum(float a, float b) { return a < b ? a : b; }
DEVICE float maximum(float a, float b) { return a > b ? a : b; }
DEVICE float nearest_whole(float a) { return rintf(a); }
DEVICE float with_sign_of(float a, float b) {
    return __uint_as_float(__float_as_uint(a) ^ (__float_as_uint(b) & 0x80000000u));
}

DEVICE bool less(float a, float b) { return a < b; }
DEVICE bool below_knee(float a, float b) { return a < b; }
DEVICE bool less_equal(float a, float b) { return a <= b; }
DEVICE bool equal(float a, float b) { return a == b; }
DEVICE bool both(bool a, bool b) { return a & b; }
DEVICE bool one_or_both(bool a, bool b) { return a | b; }
DEVICE bool any(bool mask) { return mask; }
DEVICE float where(bool mask, float yes, float no) { return mask ? yes : no; }
DEVICE float add_where(bool mask, float a, float b) { return a + (mask ? b : 0.0f); }

DEVICE float power_of_two(float x) { return approximate_exp2(x); }
DEVICE float logarithm_two(float x) { return approximate_log2(x); }
DEVICE float rare_power_of_two(float x) { return approximate_exp2(x); }
DEVICE float rare_logarithm_two(float x) { return approximate_log2(x); }
DEVICE float sine(float x) { return sinf(x); }
DEVICE float cosine(float x) { return cosf(x); }

// A product that is not yet multiplied out, so that a following sum can be fused with it.
struct Factors {
    float first, second;
};

DEVICE float product(Factors f) { return f.first * f.second; }
DEVICE float product_plus(Factors f, float c) { return fmaf(f.first, f.second, c); }

// For t >= 0. With r near t^(-1/3) and y = t r^2, the cube root is y (y r)^(-2/3), and y r is so
// near 1 that a line will do. The instructions' errors then count only as their square.
DEVICE Factors cube_root(float t) {
    float r = approximate_exp2(approximate_log2(fmaxf(t, LEAST_NORMAL)) * (-1.0f / 3));
    float y = t * r * r;
    return {y, fmaf(fmaf(-y, r, 1.0f), 2.0f / 3, 1.0f)};
}

// Wherever a bound is proved, division and square roots round as IEEE 754 says.
namespace rounded {
DEVICE float divide(float a, float b) { return a / b; }
DEVICE float square_root(float a) { return sqrtf(a); }
DEVICE float quotient(float a, float b, float least) { return fabsf(b) <= least ? a * 0.0f : a / b; }
}

// These take a fifth of the instructions. They are for the colour differences that have no bound.
namespace quick {
DEVICE float divide(float a, float b) { return a * approximate_reciprocal(b); }
DEVICE float square_root(float a) { return approximate_sqrt(a); }
DEVICE float quotient(float a, float b, float least) {
    return a * (fabsf(b) <= fmaxf(least, LEAST_NORMAL) ? 0.0f : approximate_reciprocal(b));
}
}
}
