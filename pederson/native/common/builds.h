/* The choice between the two builds of each unit. Only x86-64 has the one for AVX2. */
#pragma once

#if defined(__x86_64__) && defined(__GNUC__)
static int processor_is_wide(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
}
#define CHOOSE_BUILD(wide, avx2, portable) ((wide) ? &(avx2) : &(portable))
#else
static int processor_is_wide(void) { return 0; }
#define CHOOSE_BUILD(wide, avx2, portable) (&(portable))
#endif
