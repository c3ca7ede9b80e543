/* Checking a linear program's answer exactly, given its numbers. Nothing is solved here. */
#pragma once
#include "combinations.h"
#include "ledger.h"
#include "restriction.h"

typedef struct {
    const ExactRows *rows;
    const Dyadic *objective;
    uint8_t *is_equality; /* by row */
    SignFilter filter;
    BoundedValues values;
    ExactBuffer buffer;
    Arena *arena;
} ExactClaimCheck;

INLINE int exact_sign_of_row(ExactClaimCheck *check, int row, const Dyadic *vector) {
    return dyadic_dot(check->arena, exact_row(check->rows, row, check->buffer), vector, check->rows->floats.n + 1).sign;
}

/* True if no row is negative at a point, or falls along a direction, and the equalities are zero. */
static int satisfies_rows(ExactClaimCheck *check, const Dyadic *vector) {
    filter_evaluate(&check->filter, vector, check->values);
    for (int row = 0; row < check->rows->floats.m; row++) {
        int sign = is_positive(bounded_at(check->values, row)) ? 1 : exact_sign_of_row(check, row, vector);
        if (sign < 0 || (sign > 0 && check->is_equality[row])) return 0;
    }
    return 1;
}

/* True if the point is in the set, and on each of the basic rows. */
static int is_feasible_vertex(ExactClaimCheck *check, const int *basis, const Dyadic *point) {
    int n = check->rows->floats.n;
    for (int k = 0; k < n; k++)
        if (basis[k] != FREE && exact_sign_of_row(check, basis[k], point) != 0) return 0;
    return point[n].sign > 0 && satisfies_rows(check, point);
}

/* The sum of the weighted rows, if each is basic or the witness and only equalities weigh negatively; else NULL. */
static Dyadic *legal_sum(ExactClaimCheck *check, Combination weights, const int *basis, int witness) {
    for (int i = 0; i < weights.count; i++) {
        int row = weights.rows[i], is_cited = row == witness;
        for (int k = 0; k < check->rows->floats.n; k++) is_cited |= basis[k] == row;
        if (!is_row(check->rows->floats, row) || !is_cited) return NULL;
        if (weights.weights[i].sign < 0 && !check->is_equality[row]) return NULL;
    }
    return combined_row(check->rows, weights, check->arena);
}

/* Optimal (weak duality): the vertex is feasible, and rows through it add up to minus a multiple of the objective. */
static int proves_optimal_exactly(ExactClaimCheck *check, const int *basis, const ExactAnswer *answer) {
    const Dyadic *sum = legal_sum(check, answer->weights, basis, FREE);
    if (!sum || answer->objective_weight.sign <= 0) return 0;
    for (int j = 0; j < check->rows->floats.n; j++) {
        Dyadic weights[2] = {DYADIC_ONE, answer->objective_weight}, entries[2] = {sum[j], check->objective[j]};
        if (dyadic_dot(check->arena, weights, entries, 2).sign != 0) return 0;
    }
    return is_feasible_vertex(check, basis, answer->point);
}

/* Empty (Farkas): the witness and the basic rows add up to a negative constant. */
static int proves_empty_exactly(ExactClaimCheck *check, const int *basis, int witness, const ExactAnswer *answer) {
    int n = check->rows->floats.n;
    const Dyadic *sum = legal_sum(check, answer->weights, basis, witness);
    return sum && dyadic_all_zero(sum, n) && sum[n].sign < 0;
}

/* Unbounded: the vertex is feasible, and along the ray the objective rises while no row falls. */
static int proves_unbounded_exactly(ExactClaimCheck *check, const int *basis, const ExactAnswer *answer) {
    int n = check->rows->floats.n;
    return answer->ray[n].sign == 0 && dyadic_dot(check->arena, check->objective, answer->ray, n).sign > 0 &&
           satisfies_rows(check, answer->ray) && is_feasible_vertex(check, basis, answer->point);
}

/* The basic rows must be independent as well. No row can then be left out of a conflict. */
static int exact_claim_holds(ExactClaimCheck *check, const LinearProgram *lp, Outcome claim,
                             const ExactAnswer *answer) {
    Rows rows = check->rows->floats;
    int *basic = TAKE(check->arena, int, rows.n), count = 0;
    if (check->arena->failed || !float_mode_is_default()) return 0;
    for (int k = 0; k < rows.n; k++)
        if (lp->basis[k] != FREE) basic[count++] = lp->basis[k];
    if (!are_independent_rows(check->rows, basic, count, check->arena)) return 0;
    memset(check->is_equality, 0, rows.m);
    for (int i = 0; i < lp->equality_count; i++) check->is_equality[lp->equalities[i]] = 1;
    if (claim == INFEASIBLE) return proves_empty_exactly(check, lp->basis, lp->witness, answer);
    for (int row = 0; row < rows.m; row++) filter_append(&check->filter, rows, row);
    if (claim == OPTIMAL) return proves_optimal_exactly(check, lp->basis, answer);
    return claim == UNBOUNDED && proves_unbounded_exactly(check, lp->basis, answer);
}

static Outcome prove_claim_exactly(const ExactRows *rows, const Dyadic *objective, const LinearProgram *lp,
                                   Outcome claim, const ExactAnswer *answer) {
    int m = rows->floats.m, n = rows->floats.n;
    Arena arena = {0};
    ExactClaimCheck check = {.rows = rows,
                             .objective = objective,
                             .is_equality = TAKE(&arena, uint8_t, m),
                             .filter = take_sign_filter(&arena, n, m),
                             .values = take_bounded_values(&arena, m),
                             .buffer = take_exact_buffer(&arena, n),
                             .arena = &arena};
    int holds = exact_claim_holds(&check, lp, claim, answer);
    arena_free(arena);
    return arena.failed ? NO_MEMORY : holds ? DONE : NOT_SHOWN;
}
