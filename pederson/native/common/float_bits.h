/* The parts of a float64. */
#pragma once
#include <string.h>

#include "types.h"

enum { FRACTION_BITS = 52, EXPONENT_BIAS = 1023 };

INLINE int64_t bits_of(double value) {
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* floor(log2 |value|) for a normal number, and -1023 for zero or a subnormal one. */
INLINE int exponent_of(double value) { return (int)((bits_of(value) >> FRACTION_BITS) & 0x7FF) - EXPONENT_BIAS; }

/* For exponents from -1022 to 1023. */
INLINE double power_of_two(int exponent) {
    int64_t bits = (int64_t)(exponent + EXPONENT_BIAS) << FRACTION_BITS;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

INLINE int clamped_exponent(int value, int widest) { return MAX(-widest, MIN(value, widest)); }
