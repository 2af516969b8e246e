/* The operations of --exact's generated code that C lacks. */
#pragma once
#define DOUBLES 1
#include "one_lane.h"

#define minimum v_lesser
#define maximum v_greater
INLINE double with_sign_of(double a, double b) { return signbit(b) ? -a : a; }

/* a / b, or 0 where |b| is at most `least`. */
INLINE double quotient(double a, double b, double least) {
    return a / (fabs(b) <= least ? INFINITY : b);
}
