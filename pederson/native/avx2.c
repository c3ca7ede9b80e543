/* The same routines for processors with AVX2 and FMA. The binding chooses at run time. */
#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define WIDE
#define ROUTINES avx2_routines
#include "everything.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
