/* Exact arithmetic on whole numbers times powers of two.
 *
 * Every float64 is such a number, and so is every sum of products of them. That sum, dyadic_dot, is the only
 * arithmetic here. It multiplies as at school (Knuth, TAOCP vol. 2, section 4.3.1), on digits of 64 bits, or limbs.
 * When memory runs out a result is zero and the arena has `failed` set, so look at that before believing one.
 */
#pragma once
#include <limits.h>
#include <math.h>

#include "arena.h"
#include "float_bits.h"

typedef uint64_t Limb;
typedef unsigned __int128 DoubleLimb;

/* Sizes are kept below LONGEST_DYADIC bits, so that adding four of them cannot overflow an int. */
enum { LIMB_BITS = 64, LONGEST_DYADIC = 1 << 28 };

/* sign * mantissa * 2^exponent. The mantissa is odd and has `bits` bits, least limb first. Zero has the sign 0. */
typedef struct {
    const Limb *limbs;
    int sign, bits, exponent;
} Dyadic;

static const Limb LIMB_ONE = 1;
static const Dyadic DYADIC_ZERO = {0}, DYADIC_ONE = {&LIMB_ONE, 1, 1, 0};

INLINE int limbs_for(int bits) { return (unsigned)(bits + LIMB_BITS - 1) / LIMB_BITS; }

/* The size of a non-zero number: 2^(top - 1) <= |a| < 2^top. */
INLINE int dyadic_top(Dyadic a) { return a.exponent + a.bits; }

/* The greatest top among these numbers, or INT_MIN if all are zero. */
INLINE int dyadic_largest_top(const Dyadic *a, int count) {
    int top = INT_MIN;
    for (int j = 0; j < count; j++)
        if (a[j].sign) top = MAX(top, dyadic_top(a[j]));
    return top;
}

INLINE int dyadic_all_zero(const Dyadic *a, int count) { return dyadic_largest_top(a, count) == INT_MIN; }

/* a times -1, 0 or 1. */
INLINE Dyadic dyadic_signed(Dyadic a, int sign) { return (Dyadic){a.limbs, a.sign * sign, a.bits, a.exponent}; }

INLINE Dyadic dyadic_magnitude(Dyadic a) { return dyadic_signed(a, a.sign); }

/* a * 2^shift */
INLINE Dyadic dyadic_shifted(Dyadic a, int shift) { return (Dyadic){a.limbs, a.sign, a.bits, a.exponent + shift}; }

/* A finite float64, exactly. Its mantissa is kept in *limb. */
INLINE Dyadic dyadic_from_double(double value, Limb *limb) {
    const Limb hidden_bit = (Limb)1 << FRACTION_BITS;
    int is_subnormal = exponent_of(value) == -EXPONENT_BIAS;
    Limb mantissa = ((Limb)bits_of(value) & (hidden_bit - 1)) | (is_subnormal ? 0 : hidden_bit);
    if (mantissa == 0) return DYADIC_ZERO;
    int zeros = __builtin_ctzll(mantissa);
    *limb = mantissa >> zeros;
    return (Dyadic){.limbs = limb,
                    .sign = bits_of(value) < 0 ? -1 : 1,
                    .bits = LIMB_BITS - __builtin_clzll(*limb),
                    .exponent = exponent_of(value) + is_subnormal - FRACTION_BITS + zeros};
}

/* The 64 bits from bit `first` on, of a whole number of `length` limbs. */
INLINE Limb limb_at(const Limb *limbs, int length, unsigned first) {
    int index = first / LIMB_BITS;
    DoubleLimb above = index + 1 < length ? limbs[index + 1] : 0;
    return (Limb)((above << LIMB_BITS | limbs[index]) >> first % LIMB_BITS);
}

/* The nearest float64; in the subnormal range, one within 2^-1074. Too large a number gives an infinity. */
INLINE double dyadic_to_double(Dyadic a) {
    if (!a.sign) return 0;
    /* The mantissa is odd, so bits that are cut off are not all zero. Setting the last bit that stays records this,
     * and the conversion then rounds as it would the whole number. */
    int cut = MAX(0, a.bits - (LIMB_BITS - 1));
    int64_t leading = (int64_t)(limb_at(a.limbs, limbs_for(a.bits), cut) | 1);
    double mantissa = (double)(a.sign * leading);
    int exponent = a.exponent + cut;
    return abs(exponent) < EXPONENT_BIAS ? mantissa * power_of_two(exponent) : ldexp(mantissa, exponent);
}

INLINE int dyadic_is_double(Dyadic a) {
    const int least_exponent = 1 - EXPONENT_BIAS - FRACTION_BITS;
    return !a.sign || (a.bits <= FRACTION_BITS + 1 && a.exponent >= least_exponent && dyadic_top(a) <= EXPONENT_BIAS);
}

/* sign * limbs * 2^exponent, for any whole number of `length` limbs. They are shifted in place to make it odd. */
INLINE Dyadic dyadic_normalized(Limb *limbs, int length, int sign, int exponent) {
    while (length > 0 && limbs[length - 1] == 0) length--;
    if (length == 0) return DYADIC_ZERO;
    int first = 0;
    while (limbs[first] == 0) first++;
    int zeros = first * LIMB_BITS + __builtin_ctzll(limbs[first]);
    int bits = length * LIMB_BITS - __builtin_clzll(limbs[length - 1]) - zeros;
    for (int i = 0; zeros && i < limbs_for(bits); i++) limbs[i] = limb_at(limbs, length, zeros + i * LIMB_BITS);
    return (Dyadic){limbs, sign, bits, exponent + zeros};
}

/* The same number with its limbs in another arena. */
INLINE Dyadic dyadic_copy(Arena *arena, Dyadic a) {
    if (!a.sign) return DYADIC_ZERO;
    Limb *limbs = arena_take_packed(arena, sizeof(Limb) * limbs_for(a.bits));
    if (!limbs) return DYADIC_ZERO;
    for (int i = 0; i < limbs_for(a.bits); i++) limbs[i] = a.limbs[i];
    a.limbs = limbs;
    return a;
}

/* sum += digit * b. The sum has room for the result. */
INLINE void add_multiple(Limb *sum, Limb digit, const Limb *b, int length) {
    Limb carry = 0;
    int i = 0;
    for (; i < length; i++) {
        DoubleLimb total = (DoubleLimb)digit * b[i] + sum[i] + carry; /* at most 2^128 - 1 */
        sum[i] = (Limb)total;
        carry = (Limb)(total >> LIMB_BITS);
    }
    for (; carry; i++) {
        sum[i] += carry;
        carry = sum[i] < carry;
    }
}

/* sum += the product of the two mantissas, times 2^offset. */
INLINE void add_product(Limb *sum, const Dyadic *shorter, const Dyadic *longer, unsigned offset) {
    int length = limbs_for(longer->bits);
    Limb spilled = 0;
    sum += offset / LIMB_BITS;
    for (int i = 0; i < limbs_for(shorter->bits); i++) {
        DoubleLimb shifted = (DoubleLimb)shorter->limbs[i] << offset % LIMB_BITS;
        add_multiple(sum++, (Limb)shifted | spilled, longer->limbs, length);
        spilled = (Limb)(shifted >> LIMB_BITS);
    }
    if (spilled) add_multiple(sum, spilled, longer->limbs, length);
}

/* a = |a - b|. Returns the sign of a - b. */
INLINE int subtract_magnitudes(Limb *a, const Limb *b, int length) {
    while (length > 0 && a[length - 1] == b[length - 1]) a[--length] = 0;
    if (length == 0) return 0;
    int sign = a[length - 1] > b[length - 1] ? 1 : -1;
    const Limb *greater = sign > 0 ? a : b, *lesser = sign > 0 ? b : a;
    Limb borrow = 0;
    for (int i = 0; i < length; i++) {
        DoubleLimb difference = (DoubleLimb)greater[i] - lesser[i] - borrow;
        a[i] = (Limb)difference;
        borrow = (Limb)(difference >> LIMB_BITS) & 1;
    }
    return sign;
}

/* The sum of a[k] * b[k], exactly. */
static Dyadic dyadic_dot(Arena *arena, const Dyadic *a, const Dyadic *b, int count) {
    /* Each product is a multiple of 2^lowest, and is less than 2^highest. */
    int lowest = INT_MAX, highest = INT_MIN;
    for (int k = 0; k < count; k++) {
        if (!a[k].sign || !b[k].sign) continue;
        lowest = MIN(lowest, a[k].exponent + b[k].exponent);
        highest = MAX(highest, dyadic_top(a[k]) + dyadic_top(b[k]));
    }
    if (lowest == INT_MAX) return DYADIC_ZERO;
    if (lowest < -LONGEST_DYADIC / 2 || highest > LONGEST_DYADIC / 2) {
        arena->failed = 1;
        return DYADIC_ZERO;
    }

    /* The positive and the negative terms are summed apart, so that no borrow runs far. */
    int carry_bits = 32 - __builtin_clz(count);
    int length = limbs_for(highest - lowest + carry_bits);
    Limb *positive = arena_take_packed(arena, 2 * sizeof(Limb) * length);
    if (!positive) return DYADIC_ZERO;
    Limb *negative = positive + length;
    memset(positive, 0, 2 * sizeof(Limb) * length);
    for (int k = 0; k < count; k++) {
        if (!a[k].sign || !b[k].sign) continue;
        const Dyadic *shorter = a[k].bits <= b[k].bits ? a + k : b + k;
        const Dyadic *longer = a[k].bits <= b[k].bits ? b + k : a + k;
        Limb *sum = a[k].sign == b[k].sign ? positive : negative;
        add_product(sum, shorter, longer, a[k].exponent + b[k].exponent - lowest);
    }

    int sign = subtract_magnitudes(positive, negative, length);
    Dyadic total = dyadic_normalized(positive, length, sign, lowest);
    arena_trim(arena, positive + limbs_for(total.bits));
    return total;
}

INLINE Dyadic dyadic_product(Arena *arena, Dyadic a, Dyadic b) { return dyadic_dot(arena, &a, &b, 1); }

/* a d - b c */
INLINE Dyadic dyadic_determinant(Arena *arena, Dyadic a, Dyadic b, Dyadic c, Dyadic d) {
    Dyadic left[2] = {a, dyadic_signed(b, -1)}, right[2] = {d, c};
    return dyadic_dot(arena, left, right, 2);
}
