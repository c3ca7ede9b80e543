/* A basis in long floats, for linear programs whose ties are too close for float64.
 *
 * Column k is the direction in which coordinate k rises, and column n is the vertex. Each has n + 1 homogeneous
 * entries, then the cost's product with it, and then that of the dual method's perturbed cost.
 */
#pragma once
#include "../common/budget.h"
#include "../common/exact_rows.h"
#include "long_float.h"

/* Long floats, each with a slot of its own. */
typedef struct {
    Dyadic *entries;
    Limb *slots;
} LongVector;

typedef struct {
    const ExactRows *rows;
    LongArithmetic arithmetic;
    int n, height;
    int *basis;
    LongVector columns; /* one after another */
    LongVector rates;   /* the loaded row's product with each column */
    Limb *spare_slots[4];
    ExactBuffer buffer;
} LongBasis;

static LongVector take_long_vector(Arena *arena, size_t length, int limbs) {
    return (LongVector){TAKE(arena, Dyadic, length), TAKE(arena, Limb, length * limbs)};
}

INLINE Dyadic *long_column(const LongBasis *b, int k) { return b->columns.entries + (size_t)k * b->height; }

INLINE Limb *slot_of(const LongBasis *b, int k, int j) {
    return b->columns.slots + ((size_t)k * b->height + j) * b->arithmetic.limbs;
}

INLINE int cost_line(const LongBasis *b) { return b->n + 1; }
INLINE int perturbed_cost_line(const LongBasis *b) { return b->n + 2; }
INLINE Dyadic cost_of(const LongBasis *b, int k) { return long_column(b, k)[cost_line(b)]; }

/* Every coordinate starts free, at the origin. The cost is an exact row. False if memory ran out. */
static int start_long_basis(LongBasis *b, const ExactRows *rows, const Dyadic *cost, int limbs, Arena *arena) {
    int n = rows->floats.n;
    b->rows = rows;
    b->arithmetic.limbs = limbs;
    b->n = n;
    b->height = n + 3;
    b->basis = TAKE(arena, int, n);
    b->columns = take_long_vector(arena, (n + 1) * (size_t)b->height, limbs);
    b->rates = take_long_vector(arena, n + 1, limbs);
    b->buffer = take_exact_buffer(arena, n);
    for (int i = 0; i < 4; i++) b->spare_slots[i] = TAKE(arena, Limb, limbs);
    if (arena->failed) return 0;
    memset(b->columns.entries, 0, sizeof(Dyadic) * (n + 1) * b->height);
    for (int k = 0; k <= n; k++) {
        long_column(b, k)[k] = DYADIC_ONE;
        long_column(b, k)[cost_line(b)] = long_stored(&b->arithmetic, cost[k], slot_of(b, k, cost_line(b)));
        if (k < n) b->basis[k] = FREE;
    }
    return 1;
}

/* A row's rate along edge k, or for k = n its value at the vertex. */
INLINE Dyadic long_rate(LongBasis *b, const Dyadic *row, int k, Limb *slot) {
    return long_dot(&b->arithmetic, row, long_column(b, k), b->n + 1, slot);
}

static void load_long_row(LongBasis *b, int row) {
    const Dyadic *entries = exact_row(b->rows, row, b->buffer);
    for (int k = 0; k <= b->n; k++)
        b->rates.entries[k] = long_rate(b, entries, k, b->rates.slots + (size_t)k * b->arithmetic.limbs);
}

/* Pederson's (4.4)-(4.7): make the loaded row basic in coordinate k. */
static void long_pivot(LongBasis *b, int row, int k) {
    LongArithmetic *arithmetic = &b->arithmetic;
    const Dyadic *rates = b->rates.entries;
    Dyadic reciprocal = long_reciprocal(arithmetic, rates[k], b->spare_slots[0]);
    Dyadic *own = long_column(b, k);
    for (int j = 0; j < b->height; j++) own[j] = long_dot(arithmetic, own + j, &reciprocal, 1, slot_of(b, k, j));
    for (int l = 0; l <= b->n; l++) {
        if (l == k || !rates[l].sign) continue;
        Dyadic *column = long_column(b, l);
        for (int j = 0; j < b->height; j++)
            if (own[j].sign)
                column[j] = long_subtract_multiple(arithmetic, column[j], rates[l], own[j], slot_of(b, l, j));
    }
    b->basis[k] = row;
}

/* In multiplications of floats, roughly. */
INLINE int64_t long_pivot_work(const LongBasis *b) {
    return 16 * (int64_t)b->n * b->n * b->arithmetic.limbs * b->arithmetic.limbs;
}

/* The free coordinate on which the loaded row is largest, or -1 if it is zero on all. */
static int largest_free_rate(const LongBasis *b) {
    const Dyadic *rates = b->rates.entries;
    int best = -1;
    for (int k = 0; k < b->n; k++)
        if (b->basis[k] == FREE && rates[k].sign && (best < 0 || dyadic_top(rates[k]) > dyadic_top(rates[best])))
            best = k;
    return best;
}

/* The binary logarithm of an edge's length, roughly. */
INLINE int edge_top(const LongBasis *b, int k) {
    return dyadic_all_zero(long_column(b, k), b->n) ? 0 : dyadic_largest_top(long_column(b, k), b->n);
}
