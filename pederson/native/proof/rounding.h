/* The floats that stand for exact rows. */
#pragma once
#include "../common/budget.h"
#include "../common/exact_rows.h"

enum { WIDEST_UNSCALED_TOP = 64 };

/* Multiply a row by a power of two if its coefficients, or failing those its constant, are far from 1. */
static void bring_into_range(Dyadic *row, int n) {
    int top = dyadic_largest_top(row, dyadic_all_zero(row, n) ? n + 1 : n);
    if (top == INT_MIN || abs(top) < WIDEST_UNSCALED_TOP) return;
    for (int j = 0; j <= n; j++) row[j] = dyadic_shifted(row[j], -top);
}

/* The vectors become the exact rows, each scaled in place. A constant too large for float64 becomes infinite,
 * and no bound then proves anything about its row. */
static Outcome round_rows(ExactVectors vectors, ExactRows *out, Arena *arena, Budget *budget) {
    int m = vectors.count, n = vectors.length - 1;
    double *A = TAKE(arena, double, n *(size_t)m), *b = TAKE(arena, double, m);
    uint8_t *was_rounded = TAKE(arena, uint8_t, m);
    if (arena->failed) return NO_MEMORY;
    for (int i = 0; i < m; i++) {
        if (budget_interrupted(budget, 8 * (int64_t)n)) return STOPPED;
        Dyadic *row = vector_in(vectors, i);
        bring_into_range(row, n);
        for (int j = 0; j < n; j++) A[(size_t)i * n + j] = dyadic_to_double(row[j]);
        b[i] = dyadic_to_double(row[n]);
        was_rounded[i] = 0;
        for (int j = 0; j <= n; j++) was_rounded[i] |= !dyadic_is_double(row[j]);
    }
    *out = (ExactRows){{A, b, m, n}, vectors.entries, was_rounded};
    return DONE;
}
