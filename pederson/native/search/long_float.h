/* Floating point of any length: exact sums of products, cut to a chosen number of limbs.
 *
 * Zero is tested as in Pederson (1995, section 6), but against the terms of each sum and not against 1: a sum that
 * loses half the bits to cancellation is zero. The other half is left for the rounding errors to grow into.
 */
#pragma once
#include "../common/dyadic.h"

typedef struct {
    int limbs;
    Arena scratch;
} LongArithmetic;

INLINE int cancelled_bits_allowed(const LongArithmetic *arithmetic) { return arithmetic->limbs * LIMB_BITS / 2; }

/* Cut a number to the arithmetic's length, and keep its limbs in `slot`. Setting the last bit keeps it odd. */
INLINE Dyadic long_stored(const LongArithmetic *arithmetic, Dyadic a, Limb *slot) {
    if (!a.sign) return DYADIC_ZERO;
    int cut = MAX(0, a.bits - arithmetic->limbs * LIMB_BITS);
    for (int i = 0; i < limbs_for(a.bits - cut); i++)
        slot[i] = limb_at(a.limbs, limbs_for(a.bits), cut + i * LIMB_BITS);
    slot[0] |= 1;
    return (Dyadic){slot, a.sign, a.bits - cut, a.exponent + cut};
}

/* The sum of a[k] * b[k]. The slot may be that of one of the terms. */
INLINE Dyadic long_dot(LongArithmetic *arithmetic, const Dyadic *a, const Dyadic *b, int count, Limb *slot) {
    int largest_term = INT_MIN;
    for (int k = 0; k < count; k++)
        if (a[k].sign && b[k].sign) largest_term = MAX(largest_term, dyadic_top(a[k]) + dyadic_top(b[k]));
    if (largest_term == INT_MIN) return DYADIC_ZERO;
    arena_clear(&arithmetic->scratch);
    Dyadic sum = dyadic_dot(&arithmetic->scratch, a, b, count);
    int is_zero = dyadic_top(sum) < largest_term - cancelled_bits_allowed(arithmetic);
    return is_zero ? DYADIC_ZERO : long_stored(arithmetic, sum, slot);
}

/* a - factor * b */
INLINE Dyadic long_subtract_multiple(LongArithmetic *arithmetic, Dyadic a, Dyadic factor, Dyadic b, Limb *slot) {
    Dyadic left[2] = {DYADIC_ONE, dyadic_signed(factor, -1)}, right[2] = {a, b};
    return long_dot(arithmetic, left, right, 2, slot);
}

/* By Newton's iteration r <- r (2 - a r), which doubles the bits that are right. */
static Dyadic long_reciprocal(LongArithmetic *arithmetic, Dyadic a, Limb *slot) {
    Arena *scratch = &arithmetic->scratch;
    int top = dyadic_top(a);
    Dyadic r = dyadic_shifted(dyadic_from_double(1 / dyadic_to_double(dyadic_shifted(a, -top)), slot), -top);
    for (int right_bits = FRACTION_BITS - 1; right_bits < arithmetic->limbs * LIMB_BITS; right_bits *= 2) {
        arena_clear(scratch);
        Dyadic correction = dyadic_determinant(scratch, dyadic_shifted(DYADIC_ONE, 1), a, r, DYADIC_ONE);
        r = long_stored(arithmetic, dyadic_product(scratch, r, correction), slot);
    }
    return r;
}

/* The sign of a / b - c / d, for positive b and d. What counts as zero is a tie. */
INLINE int long_compare_ratios(LongArithmetic *arithmetic, Dyadic a, Dyadic b, Dyadic c, Dyadic d, Limb *slot) {
    Dyadic left[2] = {a, dyadic_signed(c, -1)}, right[2] = {d, b};
    return long_dot(arithmetic, left, right, 2, slot).sign;
}
