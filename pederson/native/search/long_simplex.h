/* One linear program in long floats. It carries on from the basis at which float64 stopped.
 *
 * The dual method reaches a feasible vertex, and the primal method then lowers the cost. Rows are looked at in
 * float64 first, so only those that are nearly tied cost long arithmetic.
 */
#pragma once
#include "../common/row_values.h"
#include "choosing.h"
#include "long_basis.h"

typedef enum { INEQUALITY, EQUALITY, LEFT_OUT } Role;

typedef struct {
    const ExactRows *rows;
    uint8_t *roles, *is_basic; /* by row */
    SignFilter filter;         /* all the rows that may ever take part */
    BoundedValues values, rates;
    Budget *budget;

    /* Of the latest run. */
    Arena run_memory;
    LongBasis basis;
    int64_t last_pivot;
    int witness, sign;
} LongSimplex;

/* Every row starts LEFT_OUT. */
static LongSimplex take_long_simplex(Arena *arena, const ExactRows *rows, int capacity, Budget *budget) {
    LongSimplex s = {.rows = rows,
                     .roles = TAKE(arena, uint8_t, rows->floats.m),
                     .is_basic = TAKE(arena, uint8_t, rows->floats.m),
                     .filter = take_sign_filter(arena, rows->floats.n, capacity),
                     .values = take_bounded_values(arena, capacity),
                     .rates = take_bounded_values(arena, capacity),
                     .budget = budget};
    if (!arena->failed) memset(s.roles, LEFT_OUT, rows->floats.m);
    return s;
}

static void free_long_simplex(LongSimplex *s) {
    arena_free(s->basis.arithmetic.scratch);
    arena_free(s->run_memory);
}

INLINE void take_part(LongSimplex *s, int row) {
    s->roles[row] = INEQUALITY;
    filter_append(&s->filter, s->rows->floats, row);
}

INLINE int can_block(const LongSimplex *s, int row) { return s->roles[row] == INEQUALITY && !s->is_basic[row]; }

INLINE int holds_inequality(const LongSimplex *s, int k) {
    return s->basis.basis[k] != FREE && s->roles[s->basis.basis[k]] == INEQUALITY;
}

/* Make the loaded row basic in coordinate k. */
static void exchange_long(LongSimplex *s, int row, int k) {
    if (s->basis.basis[k] != FREE) s->is_basic[s->basis.basis[k]] = 0;
    s->is_basic[row] = 1;
    long_pivot(&s->basis, row, k);
}

static Outcome counted_long_pivot(LongSimplex *s, int row, int k) {
    if (s->budget->pivots >= s->last_pivot) return NUMERICAL_FAILURE;
    int64_t filter_work = 4 * (int64_t)s->filter.scaled.count * s->basis.n;
    Outcome outcome = spend_pivot(s->budget, long_pivot_work(&s->basis) + filter_work);
    if (outcome == DONE) exchange_long(s, row, k);
    return s->basis.arithmetic.scratch.failed ? NO_MEMORY : outcome;
}

/* Make rows basic as far as they are independent. An equality that is not must hold where the others do. */
static Outcome install_long(LongSimplex *s, const int *chosen, int count, Role role) {
    for (int i = 0; i < count; i++) {
        int row = chosen[i];
        if (row == FREE || s->roles[row] != role || s->is_basic[row]) continue;
        if (budget_interrupted(s->budget, long_pivot_work(&s->basis))) return STOPPED;
        load_long_row(&s->basis, row);
        int k = largest_free_rate(&s->basis);
        int value_sign = s->basis.rates.entries[s->basis.n].sign;
        if (k >= 0) {
            exchange_long(s, row, k);
        } else if (role == EQUALITY && value_sign != 0) {
            s->witness = row;
            s->sign = -value_sign;
            return INFEASIBLE;
        }
    }
    return DONE;
}

/* The most violated row at the vertex, or -1. A violation that floats can see goes before any that they cannot. */
static int violated_long_row(LongSimplex *s) {
    LongBasis *b = &s->basis;
    int count = s->filter.scaled.count, worst = -1;
    filter_evaluate(&s->filter, long_column(b, b->n), s->values);
    for (int position = 0; position < count; position++) {
        if (!is_negative(bounded_at(s->values, position)) || !can_block(s, s->filter.row_numbers[position])) continue;
        if (worst < 0 || s->values.values[position] < s->values.values[worst]) worst = position;
    }
    if (worst >= 0) return s->filter.row_numbers[worst];
    int worst_top = INT_MIN;
    for (int position = 0; position < count; position++) {
        int row = s->filter.row_numbers[position];
        if (is_positive(bounded_at(s->values, position)) || !can_block(s, row)) continue;
        const Dyadic *entries = exact_row(s->rows, row, b->buffer);
        Dyadic value = long_rate(b, entries, b->n, b->spare_slots[0]);
        if (value.sign >= 0) continue;
        if (dyadic_all_zero(entries, b->n)) return row;
        int distance_top = dyadic_top(value) - dyadic_largest_top(entries, b->n);
        if (distance_top > worst_top) {
            worst = row;
            worst_top = distance_top;
        }
    }
    return worst;
}

/* Give each basic inequality a positive cost for the dual method: the size of its own, plus a tiny random amount.
 * Then every step gains, and no basis is repeated. */
static void perturb_costs(LongSimplex *s, int cost_top) {
    LongBasis *b = &s->basis;
    int line = perturbed_cost_line(b);
    for (int k = 0; k < b->n; k++) {
        if (!holds_inequality(s, k) || long_column(b, k)[line].sign > 0) continue;
        Dyadic random = dyadic_from_double(random_for(s->budget->pivots * b->n + k), b->spare_slots[0]);
        Dyadic tiny = dyadic_shifted(random, cost_top + edge_top(b, k) - cancelled_bits_allowed(&b->arithmetic) + 16);
        long_column(b, k)[line] = long_subtract_multiple(&b->arithmetic, dyadic_magnitude(cost_of(b, k)),
                                                         dyadic_signed(DYADIC_ONE, -1), tiny, slot_of(b, k, line));
    }
}

/* The dual ratio test for the loaded row: the coordinate that gives way, or -1. A free one costs nothing. */
static int yielding_long_coordinate(LongSimplex *s) {
    LongBasis *b = &s->basis;
    const Dyadic *rates = b->rates.entries;
    int best = largest_free_rate(b), line = perturbed_cost_line(b);
    if (best >= 0) return best;
    for (int k = 0; k < b->n; k++) {
        if (!holds_inequality(s, k) || rates[k].sign <= 0) continue;
        if (best < 0 || long_compare_ratios(&b->arithmetic, long_column(b, k)[line], rates[k],
                                            long_column(b, best)[line], rates[best], b->spare_slots[0]) < 0)
            best = k;
    }
    return best;
}

/* The dual method. DONE at a feasible vertex. */
static Outcome satisfy_long_rows(LongSimplex *s, int cost_top) {
    for (;;) {
        int row = violated_long_row(s);
        if (row < 0) return DONE;
        perturb_costs(s, cost_top);
        load_long_row(&s->basis, row);
        int k = yielding_long_coordinate(s);
        if (k < 0) {
            s->witness = row;
            return INFEASIBLE;
        }
        Outcome outcome = counted_long_pivot(s, row, k);
        if (outcome != DONE) return outcome;
    }
}

/* An edge along which the cost falls, or -1: roughly the steepest, or by Bland's rule (1977) that of the least row. */
static int falling_edge(const LongSimplex *s, int by_bland) {
    const LongBasis *b = &s->basis;
    int best = -1, best_score = INT_MIN;
    for (int k = 0; k < b->n; k++) {
        int falls = b->basis[k] == FREE ? cost_of(b, k).sign != 0 : holds_inequality(s, k) && cost_of(b, k).sign < 0;
        if (!falls) continue;
        int score = by_bland ? -b->basis[k] : dyadic_top(cost_of(b, k)) - edge_top(b, k);
        if (score > best_score) {
            best = k;
            best_score = score;
        }
    }
    return best;
}

/* By floats: a step along sign times edge k that is certain to be blocked, or infinity. */
static double longest_possible_step(LongSimplex *s, int k, int sign) {
    double longest = INFINITY;
    filter_evaluate(&s->filter, long_column(&s->basis, s->basis.n), s->values);
    filter_evaluate(&s->filter, long_column(&s->basis, k), s->rates);
    for (int position = 0; position < s->filter.scaled.count; position++) {
        double least_fall = -sign * s->rates.values[position] - s->rates.errors[position];
        double most_value = MAX(s->values.values[position], 0) + s->values.errors[position];
        if (least_fall > 0 && most_value < longest * least_fall && can_block(s, s->filter.row_numbers[position]))
            longest = most_value / least_fall;
    }
    return longest;
}

/* The ratio test (Pederson 1995, (4.3)) along sign times edge k: the first of the rows that block it, or -1. */
static int blocking_long_row(LongSimplex *s, int k, int sign) {
    LongBasis *b = &s->basis;
    LongArithmetic *arithmetic = &b->arithmetic;
    Limb *value_slot = b->rates.slots, *fall_slot = b->spare_slots[1]; /* No row is loaded yet. */
    double longest = longest_possible_step(s, k, sign);
    int best = -1;
    Dyadic best_value = DYADIC_ZERO, best_fall = DYADIC_ZERO;
    for (int position = 0; position < s->filter.scaled.count; position++) {
        double most_fall = -sign * s->rates.values[position] + s->rates.errors[position];
        double least_value = s->values.values[position] - s->values.errors[position];
        int row = s->filter.row_numbers[position];
        if (most_fall <= 0 || least_value > longest * most_fall || !can_block(s, row)) continue;
        const Dyadic *entries = exact_row(s->rows, row, b->buffer);
        Dyadic fall = dyadic_signed(long_rate(b, entries, k, fall_slot), -sign);
        if (fall.sign <= 0) continue;
        Dyadic value = long_rate(b, entries, b->n, value_slot);
        if (value.sign <= 0) return row;
        if (best >= 0 && long_compare_ratios(arithmetic, value, fall, best_value, best_fall, b->spare_slots[0]) >= 0)
            continue;
        best = row;
        best_value = long_stored(arithmetic, value, b->spare_slots[2]);
        best_fall = long_stored(arithmetic, fall, b->spare_slots[3]);
    }
    return best;
}

/* The primal method. If asked, it ends with ROW_VIOLATED as soon as the cost is negative. */
static Outcome lower_cost(LongSimplex *s, int stop_below_zero) {
    LongBasis *b = &s->basis;
    for (int stalls = 0;;) {
        if (stop_below_zero && cost_of(b, b->n).sign < 0) return ROW_VIOLATED;
        int k = falling_edge(s, stalls > b->n);
        if (k < 0) return OPTIMAL;
        int sign = -cost_of(b, k).sign;
        int row = blocking_long_row(s, k, sign);
        if (row < 0) {
            s->witness = k;
            s->sign = sign;
            return UNBOUNDED;
        }
        load_long_row(b, row);
        stalls = b->rates.entries[b->n].sign ? 0 : stalls + 1;
        Outcome outcome = counted_long_pivot(s, row, k);
        if (outcome != DONE) return outcome;
    }
}

/* Minimise an exact row over those that take part, from the program's equalities and start. */
static Outcome run_long_simplex(LongSimplex *s, const Dyadic *cost, const LinearProgram *lp, int limbs,
                                int stop_below_zero) {
    int n = s->rows->floats.n;
    arena_clear(&s->run_memory);
    if (!start_long_basis(&s->basis, s->rows, cost, limbs, &s->run_memory)) return NO_MEMORY;
    for (int position = 0; position < s->filter.scaled.count; position++)
        s->is_basic[s->filter.row_numbers[position]] = 0;
    s->last_pivot = s->budget->pivots + 1000 + 200 * (int64_t)n;
    s->witness = 0;
    s->sign = 1;
    Outcome outcome = install_long(s, lp->equalities, lp->equality_count, EQUALITY);
    if (outcome == DONE) outcome = install_long(s, lp->start, lp->start_count, INEQUALITY);
    if (outcome == DONE) outcome = satisfy_long_rows(s, dyadic_all_zero(cost, n) ? 0 : dyadic_largest_top(cost, n));
    return outcome == DONE ? lower_cost(s, stop_below_zero) : outcome;
}

/* Maximise the objective, an exact row, over all the rows. Of the answer it writes the basis, witness and sign. */
static Outcome solve_in_more_digits(const ExactRows *rows, const Dyadic *objective, int limbs, LinearProgram *lp,
                                    Budget *budget) {
    int m = rows->floats.m, n = rows->floats.n;
    Arena arena = {0};
    LongSimplex s = take_long_simplex(&arena, rows, m, budget);
    Dyadic *cost = TAKE(&arena, Dyadic, n + 1);
    Outcome outcome = NO_MEMORY;
    if (!arena.failed) {
        for (int j = 0; j <= n; j++) cost[j] = dyadic_signed(objective[j], -1);
        for (int row = 0; row < m; row++) take_part(&s, row);
        for (int i = 0; i < lp->equality_count; i++) s.roles[lp->equalities[i]] = EQUALITY;
        outcome = run_long_simplex(&s, cost, lp, limbs, 0);
    }
    if (!ends_run(outcome)) {
        memcpy(lp->basis, s.basis.basis, sizeof(int) * n);
        lp->witness = s.witness;
        lp->sign = s.sign;
    }
    free_long_simplex(&s);
    arena_free(arena);
    return outcome;
}
