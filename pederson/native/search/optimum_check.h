/* The usual case of solving/float_check.py, which has the method: an optimum in floats that holds as it stands. */
#pragma once
#include "../common/arena.h"
#include "../common/vectors.h"
#include "interface.h"

/* False after an overflow or a NaN. */
INLINE int is_rounding(double sum, double terms, double share) {
    return fabs(sum) <= share * terms && terms < INFINITY;
}

static int row_is_zero_at(Rows rows, int row, const double *x, double share) {
    const double *normal = normal_of(rows, row);
    double terms = fabs(rows.b[row]);
    for (int j = 0; j < rows.n; j++) terms += fabs(normal[j] * x[j]);
    return is_rounding(vector_dot(normal, x, rows.n) + rows.b[row], terms, share);
}

static int vertex_holds(Rows rows, const FloatOptimum *optimum, double share) {
    for (int i = 0; i < optimum->tight_count; i++)
        if (!row_is_zero_at(rows, optimum->tight[i], optimum->x, share)) return 0;
    for (int row = 0; row < rows.m; row++) {
        int is_slack = vector_dot(normal_of(rows, row), optimum->x, rows.n) + rows.b[row] >= 0;
        if (!is_slack && !row_is_zero_at(rows, row, optimum->x, share)) return 0;
    }
    return 1;
}

static int multipliers_cancel_gain(Rows rows, const FloatOptimum *optimum, double share, double *sums, double *terms) {
    for (int j = 0; j < rows.n; j++) {
        sums[j] = optimum->gain[j];
        terms[j] = fabs(optimum->gain[j]);
    }
    for (int row = 0; row < rows.m; row++) {
        double weight = optimum->multipliers[row];
        if (weight == 0) continue;
        for (int j = 0; j < rows.n; j++) {
            sums[j] += weight * normal_of(rows, row)[j];
            terms[j] += fabs(weight * normal_of(rows, row)[j]);
        }
    }
    for (int j = 0; j < rows.n; j++)
        if (!is_rounding(sums[j], terms[j], share)) return 0;
    return 1;
}

/* DONE if each sum is off by no more than this share of its terms. */
static Outcome check_optimum(Rows rows, const FloatOptimum *optimum, double share) {
    Arena arena = {0};
    double *sums = TAKE(&arena, double, rows.n), *terms = TAKE(&arena, double, rows.n);
    Outcome outcome = arena.failed ? NO_MEMORY : NOT_SHOWN;
    if (!arena.failed && vertex_holds(rows, optimum, share) &&
        multipliers_cancel_gain(rows, optimum, share, sums, terms))
        outcome = DONE;
    arena_free(arena);
    return outcome;
}
