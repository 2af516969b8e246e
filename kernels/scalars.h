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
