/* Division of exact numbers, where it is known to come out even. */
#pragma once
#include "dyadic.h"

/* a / b, which must leave no remainder. The quotient is found from its lowest limb up (Jebelean 1993). */
static Dyadic exact_quotient(Arena *arena, Dyadic a, Dyadic b) {
    if (b.bits == 1 || !a.sign) return dyadic_signed(dyadic_shifted(a, -b.exponent), b.sign);
    if (a.bits < b.bits) return DYADIC_ZERO; /* Only after memory has run out. */
    int length = limbs_for(a.bits - b.bits + 1);
    Limb *limbs = arena_take_packed(arena, sizeof(Limb) * length);
    if (!limbs) return DYADIC_ZERO;
    memcpy(limbs, a.limbs, sizeof(Limb) * length);
    /* Newton's iteration for the inverse modulo 2^64. An odd number is its own inverse to 3 bits. */
    Limb inverse = b.limbs[0];
    for (int right_bits = 3; right_bits < LIMB_BITS; right_bits *= 2) inverse *= 2 - b.limbs[0] * inverse;
    for (int i = 0; i < length; i++) {
        Limb digit = limbs[i] * inverse, borrow = 0;
        for (int j = 0; i + j < length && (j < limbs_for(b.bits) || borrow); j++) {
            DoubleLimb taken = (DoubleLimb)digit * (j < limbs_for(b.bits) ? b.limbs[j] : 0) + borrow;
            borrow = (Limb)(taken >> LIMB_BITS) + (limbs[i + j] < (Limb)taken);
            limbs[i + j] -= (Limb)taken;
        }
        limbs[i] = digit;
    }
    return dyadic_normalized(limbs, length, a.sign * b.sign, a.exponent - b.exponent);
}
