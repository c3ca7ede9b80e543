/* One linear program in floats.
 *
 * Violated rows are pivoted in (the dual method), over a working set that grows by the most violated of the
 * rest. Then the objective is raised along edges (the primal method). Each half gets past degenerate vertices
 * by perturbing the other's numbers, so they alternate until neither has anything to do.
 */
#pragma once
#include "dual.h"
#include "primal.h"

enum { MOST_ALTERNATIONS = 40, ROWS_BETWEEN_CHECKS = 64 };

/* Far more pivots than any sound run takes. */
INLINE int64_t pivots_allowed(Rows rows) { return 1000 + 200 * ((int64_t)rows.n + MIN(rows.m, 20 * rows.n)); }

static Simplex take_simplex(Arena *arena, Rows rows) {
    int n = rows.n, width = round_up(n, LANES), padded = round_up(MAX(rows.m, n), PANEL);
    return (Simplex){.rows = rows,
                     .factors = TAKE(arena, double, rows.m),
                     .objective = TAKE(arena, double, width),
                     .basis = take_basis(arena, n),
                     .gains = TAKE(arena, double, width),
                     .costs = TAKE(arena, double, width),
                     .sides = TAKE(arena, double, width),
                     .scratch = TAKE(arena, double, width),
                     .violations = TAKE(arena, Violation, candidate_room(n)),
                     .working = take_panels(arena, n, rows.m),
                     .row_numbers = TAKE(arena, int, rows.m),
                     .values = TAKE(arena, double, padded),
                     .scores = TAKE(arena, double, padded),
                     .weights = TAKE(arena, double, padded),
                     .sign = 1};
}

/* Make a row basic in place of a free coordinate. False if it depends on none. */
static int simplex_install(Simplex *s, int position) {
    basis_load_row(&s->basis, &s->working, position);
    return install_loaded_row(&s->basis, position, FREE, SMALLEST_FIRST_PIVOT) >= 0;
}

/* An equality that depends on the others must hold where they do, and is then left out. */
static Outcome simplex_install_equalities(Simplex *s) {
    Basis *basis = &s->basis;
    double *is_basic = s->values;
    for (int position = 0; position < s->equality_count; position++) {
        if (budget_interrupted(s->budget, 2 * (int64_t)basis->n * basis->n)) return STOPPED;
        is_basic[position] = simplex_install(s, position);
    }
    locate_point(basis, &s->working);
    s->x_size = largest_magnitude(basis->x, basis->n);
    for (int position = 0; position < s->equality_count; position++) {
        if (is_basic[position]) continue;
        int row = s->row_numbers[position];
        int is_zero_row = s->factors[row] == 0 && s->rows.b[row] == 0;
        double value = is_zero_row ? 0 : panels_value(&s->working, position, basis->x);
        basis_load_row(basis, &s->working, position);
        if (beyond_rounding(s, fabs(value))) {
            s->witness = position;
            s->sign = value < 0 ? 1 : -1;
            return INFEASIBLE;
        }
        *panels_constant(&s->working, position) = ABSENT;
    }
    return DONE;
}

static Outcome simplex_install_start(Simplex *s, const LinearProgram *lp) {
    for (int i = 0; i < lp->start_count; i++) {
        if (!is_admitted(s, lp->start[i])) simplex_install(s, working_set_admit(s, lp->start[i]));
        if (budget_interrupted(s->budget, 2 * (int64_t)s->rows.n * s->rows.n)) return STOPPED;
    }
    return DONE;
}

/* Find each row's factor, and admit a short system whole. Returns a distance beyond most of the rows. */
static double measure_rows(Simplex *s) {
    Rows rows = s->rows;
    int is_short = rows.m <= 2 * batch_size(rows.n);
    double total_distance = 0;
    for (int row = 0; row < rows.m; row++) {
        if (row % ROWS_BETWEEN_CHECKS == 0 && budget_interrupted(s->budget, ROWS_BETWEEN_CHECKS * (int64_t)rows.n))
            break;
        if (!is_admitted(s, row) && !is_short)
            s->factors[row] = unit_normal(normal_of(rows, row), s->scales, rows.n, s->basis.loaded_row);
        /* A row that says 0 >= 1 has no length, so it would never be seen as violated. */
        int is_impossible = s->factors[row] == 0 && rows.b[row] < 0;
        if (!is_admitted(s, row) && (is_short || is_impossible)) working_set_admit(s, row);
        double distance = fabs(rows.b[row] * s->factors[row]);
        total_distance += distance < FARTHEST ? distance : 0;
    }
    return total_distance > 0 ? 16 * total_distance / rows.m : 1;
}

static void restore_constants(Simplex *s) {
    for (int position = s->equality_count; position < s->working.count; position++) {
        int row = s->row_numbers[position];
        *panels_constant(&s->working, position) = unit_constant(s->rows.b[row], -s->factors[row]);
    }
}

static Outcome simplex_alternate(Simplex *s, double reach) {
    for (int round = 0; round < MOST_ALTERNATIONS; round++) {
        choose_costs(s, round == 0 ? reach : 0);
        Outcome outcome = satisfy_rows(s);
        if (outcome != DONE) return outcome;
        int64_t pivots_before = s->budget->pivots;
        outcome = raise_objective(s);
        if (s->budget->pivots == pivots_before || (outcome != OPTIMAL && outcome != UNBOUNDED)) return outcome;
        restore_constants(s);
    }
    return NUMERICAL_FAILURE;
}

/* Write the answer in the user's rows and variables. */
static void simplex_report(Simplex *s, Outcome outcome, LinearProgram *lp) {
    Basis *basis = &s->basis;
    lp->witness = s->witness;
    lp->sign = outcome == OPTIMAL ? 1 : s->sign;
    /* The multipliers make up the objective or the witness, whose rates s->gains then holds. */
    double target_factor = outcome == OPTIMAL ? s->objective_factor : 0;
    if (outcome == INFEASIBLE) {
        lp->witness = s->row_numbers[s->witness];
        target_factor = -s->factors[lp->witness] * s->sign;
        panels_get_row(&s->working, s->witness, basis->loaded_row);
        express_closely(s, basis->loaded_row, s->gains);
    }
    if (outcome == UNBOUNDED) follow_edge(basis, s->witness, s->sign);
    for (int k = 0; k < basis->n; k++) {
        int row = basis->rows[k] == FREE ? FREE : s->row_numbers[basis->rows[k]];
        double multiplier = row != FREE && target_factor != 0 ? s->gains[k] * (s->factors[row] / target_factor) : 0;
        lp->basis[k] = row;
        lp->multipliers[k] = holds_equality(basis, k, s->equality_count) ? multiplier : MAX(multiplier, 0);
        lp->x[k] = basis->x[k] * s->scales[k];
        lp->ray[k] = outcome == UNBOUNDED ? basis->direction[k] * s->scales[k] : 0;
    }
}

static Outcome simplex_solve_scaled(Rows rows, const double *scales, LinearProgram *lp, Budget *budget, Arena *arena) {
    Simplex s = take_simplex(arena, rows);
    if (arena->failed) return NO_MEMORY;
    int64_t square_work = (int64_t)rows.n * rows.n;
    if (budget_interrupted(budget, square_work)) return STOPPED;
    s.budget = budget;
    s.last_pivot = budget->pivots + pivots_allowed(rows);
    s.scales = scales;
    s.objective_factor = unit_normal(lp->objective, scales, rows.n, s.objective);
    s.equality_count = lp->equality_count;
    memset(s.factors, 0, sizeof(double) * rows.m);
    start_at_origin(&s.basis);
    if (budget_interrupted(budget, square_work)) return STOPPED;

    for (int i = 0; i < lp->equality_count; i++) working_set_admit(&s, lp->equalities[i]);
    Outcome outcome = simplex_install_equalities(&s);
    if (outcome == DONE) outcome = simplex_install_start(&s, lp);
    if (outcome == DONE) {
        double reach = measure_rows(&s);
        measure_edges(&s.basis);
        outcome = budget_interrupted(budget, square_work) ? STOPPED : simplex_alternate(&s, reach);
    }
    if (!ends_run(outcome) && !(largest_magnitude(s.basis.x, rows.n) < FARTHEST_ANSWER)) outcome = NUMERICAL_FAILURE;
    simplex_report(&s, outcome, lp);
    return outcome;
}

static Outcome simplex_solve(Rows rows, LinearProgram *lp, Budget *budget) {
    Arena arena = {0};
    double *scales = TAKE(&arena, double, rows.n);
    Outcome outcome = NO_MEMORY;
    if (choose_column_scales(rows, 1, scales, &arena, budget))
        outcome = simplex_solve_scaled(rows, scales, lp, budget, &arena);
    arena_free(arena);
    return outcome;
}

/* With room for its answer, and no objective yet. */
static LinearProgram take_linear_program(Arena *arena, int n) {
    return (LinearProgram){.basis = TAKE(arena, int, n),
                           .x = TAKE(arena, double, n),
                           .multipliers = TAKE(arena, double, n),
                           .ray = TAKE(arena, double, n)};
}
