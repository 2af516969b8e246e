/* Decides what this compiler can build, and hides its extensions behind macros.

   GCC 9 or later and Clang build the vector cores, for x86-64 and AArch64. Every other compiler
   and processor gets the plain core, which is ISO C11 and works on one pixel at a time. Defining
   MACT_PLAIN_C asks for the plain core anywhere. */
#ifndef MACT_COMPILER_H /* reached by two paths, which #pragma once misses in some compilers */
#define MACT_COMPILER_H
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined MACT_PLAIN_C || !defined __GNUC__ || defined _MSC_VER
#define PLAIN_C 1
#elif (defined __clang__ || __GNUC__ >= 9) && (defined __x86_64__ || defined __AARCH64EL__)
#define PLAIN_C 0
#else
#define PLAIN_C 1
#endif

/* The name of the core that needs no special instructions. */
#if PLAIN_C
#define BASELINE "plain"
#else
#define BASELINE "baseline"
#endif

/* On Windows, GCC spills AVX registers with aligned moves to a stack that it has not aligned
   (its bug 54412). setup.py defines MACT_UNALIGNED_MOVES if the assembler can replace those. */
#if PLAIN_C || !defined __x86_64__
#define BUILDS_AVX 0
#elif defined _WIN64 && !defined __clang__ && !defined MACT_UNALIGNED_MOVES
#define BUILDS_AVX 0
#else
#define BUILDS_AVX 1
#endif

/* The proved bounds assume that each operation rounds once, to its own type, as it is written. */
#if defined __FAST_MATH__ || defined _M_FP_FAST || __FINITE_MATH_ONLY__
#error "The error bounds do not hold under -ffast-math or /fp:fast. Build without it."
#endif
#if FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16 && FLT_EVAL_METHOD != 32
#error "The error bounds do not hold with excess precision. On x86, use -msse2 -mfpmath=sse."
#endif
#if defined _MSC_VER && !defined __clang__
#pragma fp_contract(off)
#elif defined __clang__ || !defined __GNUC__
#pragma STDC FP_CONTRACT OFF /* GCC ignores this, and gets -ffp-contract=off */
#endif

/* Hints. Only the speed depends on them. */
#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#define NOINLINE __attribute__((noinline))
#define UNUSED __attribute__((unused))
#define RARELY(condition) __builtin_expect(condition, 0)
#define IS_CONSTANT(value) __builtin_constant_p(value)
#define PREFETCH(address) __builtin_prefetch((const void *)(address))
#else
#ifdef _MSC_VER
#define INLINE static __forceinline
#define NOINLINE __declspec(noinline)
#else
#define INLINE static inline
#define NOINLINE
#endif
#define UNUSED
#define RARELY(condition) (condition)
#define IS_CONSTANT(value) 0
#define PREFETCH(address) (void)(address)
#endif

/* Older GCCs misplace a pragma that is in a macro's argument, so keep these out of EACH_WAY. */
#define PRAGMA(text) _Pragma(#text)
#if defined __GNUC__ && defined __clang__
#define UNROLLED PRAGMA(clang loop unroll(full))
#define UNROLLED_BY(count) PRAGMA(clang loop unroll_count(count))
#elif __GNUC__ >= 8
#define UNROLLED PRAGMA(GCC unroll 16)
#define UNROLLED_BY(count) PRAGMA(GCC unroll count)
#else
#define UNROLLED
#define UNROLLED_BY(count)
#endif

/* Whether the baseline core may run. An unknown compiler might fuse a product into a sum, or keep
   extra bits, whatever it is told. The exact square of this x is 1 + 2^-12 + 2^-26, so a product
   that is rounded to float32 loses the last term. */
static inline bool rounds_as_written(void) {
    volatile float x = 1 + 0x1p-13f, rounded_square = 1 + 0x1p-12f;
    return !PLAIN_C || x * x - rounded_square == 0;
}

#endif
