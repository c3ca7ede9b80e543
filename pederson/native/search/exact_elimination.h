/* What Python asks of exact elimination: the frame of some equalities, and the weights under which some rows cancel. */
#pragma once
#include "exact_basis.h"

/* A column over its denominator, up to a positive factor between 1 and 2. */
static void copy_column(const ExactBasis *e, int k, Dyadic *out, Arena *arena) {
    Dyadic denominator = e->columns[k].denominator;
    for (int j = 0; j <= e->n; j++) {
        Dyadic entry = dyadic_copy(arena, e->columns[k].entries[j]);
        out[j] = dyadic_signed(dyadic_shifted(entry, 1 - dyadic_top(denominator)), denominator.sign);
    }
}

/* The frame has a direction for each coordinate that stays FREE in `basis`, in order, and then the vertex. */
static Outcome eliminate_exactly(const ExactRows *rows, const int *chosen, int count, int *basis, ExactVectors *frame,
                                 Arena *arena, Budget *budget) {
    int n = rows->floats.n;
    ExactBasis e = take_exact_basis(arena, rows, 0);
    *frame = (ExactVectors){TAKE(arena, Dyadic, (n + 1) * (size_t)(n + 1)), 0, n + 1};
    if (arena->failed) return NO_MEMORY;
    empty_exact_basis(&e);
    Outcome outcome = install_exactly(&e, chosen, count, budget);
    for (int k = 0; k <= n && outcome == DONE; k++) {
        if (k < n) basis[k] = e.basis[k];
        if (column_is_kept(&e, k)) copy_column(&e, k, vector_in(*frame, frame->count++), arena);
    }
    free_exact_basis(&e);
    return arena->failed ? NO_MEMORY : outcome;
}

/* Weights under which the chosen rows' coefficients add up to nothing, the last row's being positive.
 * NOT_SHOWN if the last row does not depend on the others. */
static Outcome find_cancellation(const ExactRows *rows, const int *chosen, int count, Combination *out, Arena *arena,
                                 Budget *budget) {
    ExactBasis e = take_exact_basis(arena, rows, 1);
    int *used = TAKE(arena, int, count);
    Dyadic *weights = TAKE(arena, Dyadic, count);
    if (arena->failed) return NO_MEMORY;
    empty_exact_basis(&e);
    Outcome outcome = install_exactly(&e, chosen, count - 1, budget);
    int found = outcome == DONE ? exact_weights(&e, exact_row(rows, chosen[count - 1], e.buffer), used, weights) : -1;
    if (found >= 0) {
        for (int k = 0; k < found; k++) weights[k] = dyadic_copy(arena, dyadic_signed(weights[k], -1));
        used[found] = chosen[count - 1];
        weights[found] = dyadic_copy(arena, dyadic_magnitude(e.determinant));
        *out = (Combination){found + 1, used, weights};
    }
    free_exact_basis(&e);
    if (outcome != DONE) return outcome;
    return arena->failed ? NO_MEMORY : found < 0 ? NOT_SHOWN : DONE;
}
