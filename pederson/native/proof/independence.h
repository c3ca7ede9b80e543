/* Proving vectors independent, by elimination modulo a prime.
 *
 * A minor that is not zero modulo the prime is not zero. The converse can fail, and then nothing is proven.
 * The prime is 2^61 - 1, so that 2^61 is 1 and a power of two needs only its exponent modulo 61.
 */
#pragma once
#include "../common/dyadic.h"

enum { PRIME_BITS = 61 };
static const Limb PRIME = ((Limb)1 << PRIME_BITS) - 1;

/* For a value below 2^125. */
INLINE Limb modulo_prime(DoubleLimb value) {
    DoubleLimb folded = (value & PRIME) + (value >> PRIME_BITS);
    Limb small = (Limb)(folded & PRIME) + (Limb)(folded >> PRIME_BITS);
    return small >= PRIME ? small - PRIME : small;
}

INLINE Limb residue_of(Dyadic a) {
    if (!a.sign) return 0;
    Limb residue = 0;
    for (int i = limbs_for(a.bits) - 1; i >= 0; i--)
        residue = modulo_prime((DoubleLimb)residue << LIMB_BITS | a.limbs[i]);
    int shift = (a.exponent % PRIME_BITS + PRIME_BITS) % PRIME_BITS;
    residue = modulo_prime((DoubleLimb)residue << shift);
    return a.sign > 0 ? residue : modulo_prime(PRIME - residue);
}

/* Vectors that have been proven independent, in echelon form. */
typedef struct {
    Limb *residues;
    int *pivot_columns;
    int count, length;
} Echelon;

static Echelon take_echelon(Arena *arena, int capacity, int length) {
    return (Echelon){TAKE(arena, Limb, length * (size_t)capacity), TAKE(arena, int, capacity), 0, length};
}

/* Add a vector, if it is proven independent of those before. */
static int extends_echelon(Echelon *echelon, const Dyadic *vector) {
    int length = echelon->length;
    Limb *fresh = echelon->residues + (size_t)echelon->count * length;
    for (int j = 0; j < length; j++) fresh[j] = residue_of(vector[j]);
    for (int i = 0; i < echelon->count; i++) {
        const Limb *earlier = echelon->residues + (size_t)i * length;
        Limb pivot = earlier[echelon->pivot_columns[i]], entry = fresh[echelon->pivot_columns[i]];
        if (entry == 0) continue;
        for (int j = 0; j < length; j++)
            fresh[j] = modulo_prime((DoubleLimb)fresh[j] * pivot + (DoubleLimb)earlier[j] * (PRIME - entry));
    }
    for (int j = 0; j < length; j++) {
        if (fresh[j] == 0) continue;
        echelon->pivot_columns[echelon->count++] = j;
        return 1;
    }
    return 0;
}
