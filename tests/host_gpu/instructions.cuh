// Stands in for the package's file of this name, so that its CUDA source runs on the host.
// Each approximate instruction is as wrong as the PTX manual allows, to a side that its bits pick.
#include <math.h>
#include <stdint.h>
#include <string.h>

#include <utility>

#define DEVICE static inline
#define RARELY static
#define TABLE static const
#define KERNEL(threads) static const unsigned MOST_THREADS = threads; static void

static thread_local struct { unsigned x; } blockIdx, threadIdx;

template <class To, class From> DEVICE To same_bits(From from) {
    To to;
    memcpy(&to, &from, sizeof to);
    return to;
}
#define __float_as_uint same_bits<unsigned, float>
#define __uint_as_float same_bits<float, unsigned>
#define __double_as_longlong same_bits<long long, double>

DEVICE float flushed(float x) { return fabsf(x) < 0x1p-126f ? copysignf(0, x) : x; }
DEVICE int side_of(float x) { return __float_as_uint(x) * 2654435761u >> 31 ? 1 : -1; }

// The farthest float from `exact` that is within `error` of it.
DEVICE float off_by(double exact, double error, int side) {
    if (!isfinite(exact)) return (float)exact;
    float found = (float)(exact + side * error);
    return flushed(fabs(found - exact) > error ? nextafterf(found, -side * INFINITY) : found);
}

DEVICE float approximate_log2(float x) {
    double exact = log2((double)flushed(x));
    return off_by(exact, 0x1p-22 * fmax(1, fabs(exact)), side_of(x));
}

DEVICE float approximate_exp2(float x) {
    float found = (float)exp2((double)flushed(x)), toward = side_of(x) > 0 ? INFINITY : 0;
    return isfinite(found) ? flushed(nextafterf(nextafterf(found, toward), toward)) : found;
}

DEVICE float approximate_reciprocal(float x) {
    double exact = 1.0 / flushed(x);
    return off_by(exact, 0x1p-23 * fabs(exact), side_of(x));
}

DEVICE float approximate_sqrt(float x) {
    double exact = sqrt((double)flushed(x));
    return off_by(exact, 0x1p-23 * exact, side_of(x));
}

DEVICE float from_float16(unsigned short bits) { return same_bits<_Float16>(bits); }
DEVICE unsigned short to_float16(float x) { return same_bits<unsigned short>((_Float16)x); }
DEVICE unsigned short to_float16(double x) { return same_bits<unsigned short>((_Float16)x); }

// As the driver does, this takes each parameter's size from the kernel and not from its caller.
template <class... Types, size_t... k>
static void call(void (*kernel)(Types...), void **parameters, std::index_sequence<k...>) {
    kernel(*(Types *)parameters[k]...);
}

template <class... Types>
static void run_blocks(void (*kernel)(Types...), unsigned first, unsigned end, unsigned threads, void **parameters) {
    for (blockIdx.x = first; blockIdx.x < end; blockIdx.x++)
        for (threadIdx.x = 0; threadIdx.x < threads; threadIdx.x++)
            call(kernel, parameters, std::index_sequence_for<Types...>());
}

#define LAUNCHER(kernel)                                                                      \
    extern "C" bool kernel##_launch(unsigned first, unsigned end, unsigned threads, void **parameters) { \
        if (threads <= MOST_THREADS) run_blocks(kernel, first, end, threads, parameters);     \
        return threads <= MOST_THREADS;                                                       \
    }
