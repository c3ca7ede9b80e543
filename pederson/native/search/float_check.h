/* Holding the walk's findings to the rows as given, for an answer in floats.
 *
 * The walk sees rows that are scaled, moved to its centre and perturbed. This check allows for rounding in the data and
 * in the multipliers, so it proves nothing. It keeps a gross error from being returned.
 */
#pragma once
#include "../common/budget.h"
#include "scaling.h"

/* Whether a basic row does more than rounding would in making up another. */
INLINE int is_significant(double multiplier, double basic_size, double own_size) {
    return multiplier * basic_size > NEGLIGIBLE_MULTIPLIER * own_size;
}

typedef struct {
    Rows rows;
    const double *constant_sizes; /* by row, the size of the terms that made its constant; NULL if it is given */
    const double *scales;
    double *sizes; /* of the facets, by the number of their points */
    double *residual;
    double usual_distance; /* of the facets from the origin */
} FloatCheck;

INLINE double constant_size(const FloatCheck *check, int row) {
    return check->constant_sizes ? check->constant_sizes[row] : fabs(check->rows.b[row]);
}

/* The point lies halfway from its facet to the next row, so a margin on the one is a margin on the others. */
static int point_violates_row(const FloatCheck *check, int row, const double *point) {
    const double *normal = normal_of(check->rows, row);
    double value = check->rows.b[row], size = constant_size(check, row);
    for (int j = 0; j < check->rows.n; j++) {
        value += normal[j] * point[j];
        size += fabs(normal[j] * point[j]);
    }
    return value < -FLOAT_POINT_MARGIN * size;
}

/* A row that happens to pass near the origin is not known much better than the others, so their usual constant counts
 * too. But it may excuse no more than a small share of the row's own terms, unless those are noise themselves. */
INLINE double shortfall_allowed(double own_terms, double usual_constant) {
    double by_usual = FLOAT_CONSTANT_ERROR * (own_terms + usual_constant);
    double by_own = FLOAT_GROSS_ERROR * own_terms + FLOAT_CONSTANT_NOISE * usual_constant;
    return MIN(by_usual, by_own);
}

static int multipliers_imply_row(const FloatCheck *check, const Findings *findings, int row) {
    Rows rows = check->rows;
    int n = rows.n;
    const int *basis = findings->bases + (size_t)findings->evidence[row] * n;
    const double *y = findings->multipliers + (size_t)row * n;
    double own_size = scaled_size(normal_of(rows, row), check->scales, n);
    double normal_terms = own_size;
    double excess = rows.b[row];
    double constant_terms = constant_size(check, row);
    for (int j = 0; j < n; j++) check->residual[j] = normal_of(rows, row)[j];
    for (int k = 0; k < n; k++) {
        if (basis[k] == FREE) continue;
        double basic_size = check->sizes[findings->evidence[basis[k]]];
        if (!is_significant(y[k], basic_size, own_size)) continue;
        vector_subtract_multiple(check->residual, y[k], normal_of(rows, basis[k]), n);
        normal_terms += y[k] * basic_size;
        excess -= y[k] * rows.b[basis[k]];
        constant_terms += y[k] * constant_size(check, basis[k]);
    }
    return normal_terms < INFINITY && -excess <= shortfall_allowed(constant_terms, own_size * check->usual_distance) &&
           scaled_size(check->residual, check->scales, n) <= FLOAT_NORMAL_ERROR * normal_terms;
}

static Outcome check_verdicts(FloatCheck *check, const Findings *findings, Budget *budget) {
    Rows rows = check->rows;
    int64_t exponent_sum = 0, distances = 0;
    for (int row = 0; row < rows.m; row++) {
        if (findings->verdicts[row] == OPEN) return NUMERICAL_FAILURE;
        if (findings->verdicts[row] != FACET) continue;
        int number = findings->evidence[row];
        check->sizes[number] = scaled_size(normal_of(rows, row), check->scales, rows.n);
        if (!point_violates_row(check, row, findings->points + (size_t)number * rows.n)) return NUMERICAL_FAILURE;
        if (rows.b[row] == 0) continue;
        exponent_sum += exponent_of(rows.b[row] / check->sizes[number]);
        distances++;
    }
    /* The geometric mean, which a few very distant rows do not sway. */
    check->usual_distance = distances ? ldexp(1, exponent_sum / distances) : 0;
    for (int row = 0; row < rows.m; row++) {
        if (findings->verdicts[row] != REDUNDANT) continue;
        if (!multipliers_imply_row(check, findings, row)) return NUMERICAL_FAILURE;
        if (budget_interrupted(budget, (int64_t)rows.n * rows.n)) return STOPPED;
    }
    return DONE;
}

/* DONE if every row has a verdict, and its evidence holds up to rounding. */
static Outcome check_in_floats(Rows rows, const double *constant_sizes, const double *scales, const Findings *findings,
                               Budget *budget) {
    Arena arena = {0};
    FloatCheck check = {
        rows, constant_sizes, scales, TAKE(&arena, double, findings->point_count), TAKE(&arena, double, rows.n), 0};
    Outcome outcome = arena.failed ? NO_MEMORY : check_verdicts(&check, findings, budget);
    arena_free(arena);
    return outcome;
}
