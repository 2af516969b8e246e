// The GPU's own instructions. engine/bounds/ptx.py gives their errors.
// The tests put another file in this one's place, and so run all other code on the host.
#define DEVICE static __device__ __forceinline__
#define RARELY static __device__ __noinline__
#define TABLE static __device__ const
#define KERNEL(threads) extern "C" __global__ __launch_bounds__(threads) void

#define APPROXIMATE(name, instruction)                                                        \
    DEVICE float name(float x) {                                                              \
        float y;                                                                              \
        asm(instruction ".approx.ftz.f32 %0, %1;" : "=f"(y) : "f"(x));                        \
        return y;                                                                             \
    }
APPROXIMATE(approximate_log2, "lg2")
APPROXIMATE(approximate_exp2, "ex2")
APPROXIMATE(approximate_reciprocal, "rcp")
APPROXIMATE(approximate_sqrt, "sqrt")

DEVICE float from_float16(unsigned short bits) {
    float x;
    asm("cvt.f32.f16 %0, %1;" : "=f"(x) : "h"(bits));
    return x;
}

DEVICE unsigned short to_float16(float x) {
    unsigned short bits;
    asm("cvt.rn.f16.f32 %0, %1;" : "=h"(bits) : "f"(x));
    return bits;
}

DEVICE unsigned short to_float16(double x) {
    unsigned short bits;
    asm("cvt.rn.f16.f64 %0, %1;" : "=h"(bits) : "d"(x));
    return bits;
}
