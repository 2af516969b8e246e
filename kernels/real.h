/* A core's floating-point type, and the integers of its size. The includer sets DOUBLES. */
#pragma once
#include "compiler.h"

#if DOUBLES
typedef double Real;
typedef int64_t Whole;
typedef uint64_t Bits;
#define BY_PRECISION(for_floats, for_doubles) for_doubles
#else
typedef float Real;
typedef int32_t Whole;
typedef uint32_t Bits;
#define BY_PRECISION(for_floats, for_doubles) for_floats
#endif

#define MANTISSA_BITS BY_PRECISION(23, 52)
#define EXPONENT_BIAS BY_PRECISION(127, 1023)
#define SIGN_BIT ((Bits)1 << BY_PRECISION(31, 63))
#define LEAST_NORMAL BY_PRECISION(FLT_MIN, DBL_MIN)
#define LARGEST BY_PRECISION(FLT_MAX, DBL_MAX)
/* Adding this rounds a number to a whole one, which is then in the sum's low bits. */
#define ROUNDER ((Real)((Bits)3 << (MANTISSA_BITS - 1)))

#define EACH_LANE(lane) for (int lane = 0; lane < LANES; lane++)
