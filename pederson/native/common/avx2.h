/* Compiles the header that UNIT names for processors with AVX2, FMA and BMI2. The binding chooses at run time. */
#if defined(UNIT) && defined(__x86_64__) && defined(__GNUC__)
/* The system's headers come first, so that their functions are left as they are. */
#include <immintrin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma,bmi,bmi2"))), apply_to = function)
#else
#pragma GCC target("avx2,fma,bmi,bmi2")
#endif

#define WIDE
#include UNIT

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
