/* A box around the set, with the multipliers that show each of its 2n sides. */
#pragma once
#include "simplex.h"

/* The facets, as a system of their own. */
typedef struct {
    Rows rows;
    int *row_numbers;
    const double *scales;
} FacetRows;

static FacetRows gather_facets(Rows rows, const double *scales, const Findings *findings, Arena *arena) {
    int n = rows.n, count = 0;
    double *A = TAKE(arena, double, n *(size_t)findings->point_count), *b = TAKE(arena, double, findings->point_count);
    int *row_numbers = TAKE(arena, int, findings->point_count);
    for (int row = 0; row < rows.m && count < findings->point_count && !arena->failed; row++) {
        if (findings->verdicts[row] != FACET) continue;
        memcpy(A + (size_t)count * n, normal_of(rows, row), sizeof(double) * n);
        b[count] = rows.b[row];
        row_numbers[count++] = row;
    }
    return (FacetRows){{A, b, count, n}, row_numbers, scales};
}

/* The one variable that a row contains, or -1. */
INLINE int sole_variable(const double *normal, int n) {
    int variable = -1;
    for (int j = 0; j < n; j++) {
        if (normal[j] == 0) continue;
        if (variable >= 0) return -1;
        variable = j;
    }
    return variable;
}

/* Most models bound their variables, and such a row is a side of the box as it stands, unless it is far too loose.
 * reaches[side] becomes how far the set extends that way, at most. */
static void use_variable_bounds(Rows rows, const Findings *findings, Box *box, double *reaches) {
    int n = rows.n;
    double *known_reach = box->half_widths;
    for (int j = 0; j < n; j++) known_reach[j] = fabs(findings->centre[j]);
    for (int number = 0; number < findings->point_count; number++)
        for (int j = 0; j < n; j++)
            known_reach[j] = MAX(known_reach[j], fabs(findings->points[(size_t)number * n + j]));
    for (int row = 0; row < rows.m; row++) {
        int j = sole_variable(normal_of(rows, row), n);
        if (j < 0) continue;
        double coefficient = normal_of(rows, row)[j];
        double reach = rows.b[row] / fabs(coefficient);
        int side = 2 * j + (coefficient < 0);
        int is_tight_enough = findings->verdicts[row] == FACET || reach <= LOOSEST_BOUND * known_reach[j];
        if (!is_tight_enough || !(reach < reaches[side])) continue;
        reaches[side] = reach;
        box->bases[(size_t)side * n] = row;
        box->multipliers[(size_t)side * n] = 1 / fabs(coefficient);
    }
}

static Outcome find_side(FacetRows facets, int side, Box *box, double *reach, Budget *budget, Arena *arena) {
    int n = facets.rows.n, j = side / 2;
    LinearProgram lp = take_linear_program(arena, n);
    double *outward = TAKE(arena, double, n);
    if (arena->failed) return NO_MEMORY;
    memset(outward, 0, sizeof(double) * n);
    outward[j] = side % 2 ? 1 : -1;
    lp.objective = outward;
    Outcome outcome = simplex_solve_scaled(facets.rows, facets.scales, &lp, budget, arena);
    if (outcome != OPTIMAL) return outcome;
    *reach = outward[j] * lp.x[j];
    for (int k = 0; k < n; k++) {
        box->bases[(size_t)side * n + k] = lp.basis[k] == FREE ? FREE : facets.row_numbers[lp.basis[k]];
        box->multipliers[(size_t)side * n + k] = lp.multipliers[k];
    }
    return DONE;
}

static Outcome find_sides(Rows rows, const double *scales, const Findings *findings, Box *box, Budget *budget,
                          Arena *arena, Arena *scratch) {
    int n = rows.n;
    double *reaches = TAKE(arena, double, 2 * n);
    FacetRows facets = gather_facets(rows, scales, findings, arena);
    if (arena->failed) return NO_MEMORY;
    for (int side = 0; side < 2 * n; side++) reaches[side] = INFINITY;
    for (size_t i = 0; i < 2 * (size_t)n * n; i++) {
        box->bases[i] = FREE;
        box->multipliers[i] = 0;
    }
    use_variable_bounds(rows, findings, box, reaches);
    for (int side = 0; side < 2 * n; side++) {
        if (reaches[side] < INFINITY) continue;
        arena_clear(scratch);
        Outcome outcome = find_side(facets, side, box, reaches + side, budget, scratch);
        if (outcome != DONE) return outcome;
    }
    /* Twice what is needed, so that each side has room to spare itself. */
    for (int j = 0; j < n; j++) box->half_widths[j] = 2 * MAX(fabs(reaches[2 * j]), fabs(reaches[2 * j + 1]));
    return DONE;
}

/* UNBOUNDED if there is none. */
static Outcome find_box(Rows rows, const double *scales, const Findings *findings, Box *box, Budget *budget) {
    Arena arena = {0}, scratch = {0};
    Outcome outcome = find_sides(rows, scales, findings, box, budget, &arena, &scratch);
    arena_free(scratch);
    arena_free(arena);
    return outcome;
}
