/* The choice between the two builds of each unit. */
#pragma once
#include "../proof/cone_interface.h"
#include "../search/interface.h"

#if defined(__x86_64__) && defined(__GNUC__)
static int processor_is_wide(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
}
static const ProofRoutines *proof_build(int wide) { return wide ? &avx2_proof : &portable_proof; }
static const SearchRoutines *search_build(int wide) { return wide ? &avx2_search : &portable_search; }
static const ConeRoutines *cone_build(int wide) { return wide ? &avx2_cones : &portable_cones; }
#else
static int processor_is_wide(void) { return 0; }
static const ProofRoutines *proof_build(int wide) { return &portable_proof; }
static const SearchRoutines *search_build(int wide) { return &portable_search; }
static const ConeRoutines *cone_build(int wide) { return &portable_cones; }
#endif
