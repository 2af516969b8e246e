/* The operations of generated scalar code that C lacks. */
#pragma once
#include "intrinsics.h"

typedef double Real;
typedef double Run;
enum { BATCH = 1 };

INLINE double minimum(double a, double b) { return a < b ? a : b; }
INLINE double maximum(double a, double b) { return a > b ? a : b; }
INLINE double with_sign_of(double a, double b) { return signbit(b) ? -a : a; }
INLINE double quotient(double a, double b, double least) { return a / (fabs(b) <= least ? INFINITY : b); }

INLINE Run load_run(const Real *from) { return *from; }
INLINE void store_run(Real *to, Run run) { *to = run; }

/* Vectors of one lane, for grid.h. */
#define DOUBLES 1
#define EACH_WAY(...) { enum { i = 0 }; __VA_ARGS__; }
#define EACH_LANE(lane) for (int lane = 0; lane < LANES; lane++)
#define WAY_OF(run) (run)
enum { LANES = 1, WAYS = 1 };
typedef double F;
typedef long long I, Whole;
typedef unsigned long long Bits;
#define v_load load_run
#define v_store store_run
#define v_lesser minimum
#define v_greater maximum
INLINE F v_splat(Real value) { return value; }
INLINE F v_mad(F a, F b, F c) { return a * b + c; }
INLINE F v_from_whole(I whole) { return (F)whole; }
INLINE I v_truncated(F x) { return (I)x; }
INLINE bool v_equal(F a, F b) { return a == b; }
INLINE I v_pick_whole(bool mask, I yes, I no) { return mask ? yes : no; }
