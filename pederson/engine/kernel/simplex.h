/* One linear program.
 *
 * Violated rows are pivoted in (the dual method), over a working set that grows by the most violated of the
 * rest. Then the objective is raised along edges (the primal method). Each half gets past degenerate vertices
 * by perturbing the other's numbers, so they alternate until neither has anything to do.
 */

enum { MOST_ROUNDS = 40 };

/* Gaussian pivoting (section 2): make a row basic in place of a free coordinate, if it depends on one. */
static int install(Simplex *s, int position) {
    Vertex *vertex = &s->vertex;
    int best = -1;
    double size = SMALLEST_PIVOT / 100;
    load_row(vertex, &s->working, position);
    for (int k = 0; k < vertex->n; k++)
        if (vertex->basis[k] == FREE && fabs(vertex->rates[k]) > size) best = k, size = fabs(vertex->rates[k]);
    if (best < 0) return 0;
    exchange(vertex->edges, vertex->n, vertex->width, vertex->rates, best);
    vertex->basis[best] = position;
    return 1;
}

static Outcome install_equalities(Simplex *s) {
    Vertex *vertex = &s->vertex;
    for (int position = 0; position < s->fixed; position++) {
        if (interrupted(s->watch, 2 * (int64_t)vertex->n * vertex->n)) return STOPPED;
        s->values[position] = install(s, position);
    }
    locate_point(vertex, &s->working);
    s->size = largest_magnitude(vertex->x, vertex->n);
    for (int position = 0; position < s->fixed; position++) {
        if (s->values[position]) continue;
        int row = s->row_number[position];
        double value = s->factors[row] || s->rows.b[row] ? value_of(&s->working, position, vertex->x) : 0;
        load_row(vertex, &s->working, position);
        if (beyond_rounding(s, fabs(value))) return s->witness = position, s->sign = value < 0 ? 1 : -1, INFEASIBLE;
        *constant_in(&s->working, position) = ABSENT;
    }
    return DONE;
}

static void restore_constants(Simplex *s) {
    for (int position = s->fixed; position < s->working.count; position++) {
        int row = s->row_number[position];
        *constant_in(&s->working, position) = unit_constant(s->rows.b[row], -s->factors[row]);
    }
}

static Outcome alternate(Simplex *s, double reach) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        choose_costs(s, round ? 0 : reach);
        Outcome outcome = satisfy_rows(s);
        if (outcome != DONE) return outcome;
        int64_t before = s->watch->pivots;
        outcome = raise_objective(s);
        if (s->watch->pivots == before || (outcome != OPTIMAL && outcome != UNBOUNDED)) return outcome;
        restore_constants(s);
    }
    return LOST;
}

/* Measure the rows. Returns a distance beyond most of them. */
static double measure_rows(Simplex *s, int admit_now) {
    Rows rows = s->rows;
    double total = 0;
    for (int row = 0; row < rows.m; row++) {
        if (admit_now && !is_admitted(s, row)) admit(s, row);
        if (!is_admitted(s, row))
            s->factors[row] = unit_normal(rows.A + (size_t)row * rows.n, s->scales, rows.n, s->vertex.row);
        if (s->factors[row] == 0 && rows.b[row] < 0 && !is_admitted(s, row)) admit(s, row);
        double distance = fabs(rows.b[row] * s->factors[row]);
        total += distance < FARTHEST ? distance : 0;
    }
    return total > 0 ? 16 * total / rows.m : 1;
}

static void report(Simplex *s, Outcome outcome, LinearProgram *lp) {
    Vertex *vertex = &s->vertex;
    double factor = s->objective_factor;
    lp->witness = s->witness, lp->sign = outcome == OPTIMAL ? 1 : s->sign;
    if (outcome == INFEASIBLE) {
        lp->witness = s->row_number[s->witness], factor = -s->factors[lp->witness] * s->sign;
        get_row(&s->working, s->witness, vertex->row);
        express_closely(s, vertex->row, s->gains);
    }
    if (outcome == UNBOUNDED) aim(vertex, s->witness, s->sign);
    for (int k = 0; k < vertex->n; k++) {
        int position = vertex->basis[k], row = position == FREE ? FREE : s->row_number[position];
        int weighted = row != FREE && factor != 0 && (outcome == OPTIMAL || outcome == INFEASIBLE);
        double multiplier = weighted ? s->gains[k] * (s->factors[row] / factor) : 0;
        lp->basis[k] = row, lp->multipliers[k] = position < s->fixed ? multiplier : MAX(multiplier, 0);
        lp->x[k] = vertex->x[k] * s->scales[k];
        lp->ray[k] = outcome == UNBOUNDED ? vertex->direction[k] * s->scales[k] : 0;
    }
}

static Outcome solve_scaled(Rows rows, const double *scales, LinearProgram *lp, Watch *watch, Arena *arena) {
    int n = rows.n, padded = round_up(MAX(rows.m, n), PANEL), width = round_up(n, LANES);
    Simplex s = {.rows = rows, .watch = watch, .scales = scales, .fixed = lp->equality_count, .sign = 1};
    s.vertex = take_vertex(arena, n), s.working = take_panels(arena, n, rows.m);
    s.objective = TAKE(arena, double, width), s.gains = TAKE(arena, double, width);
    s.costs = TAKE(arena, double, width), s.sides = TAKE(arena, double, width), s.drift = TAKE(arena, double, width);
    s.violations = TAKE(arena, struct Violation, 3 * batch_size(n));
    s.values = TAKE(arena, double, padded), s.weights = TAKE(arena, double, padded);
    s.scores = TAKE(arena, double, padded), s.factors = TAKE(arena, double, rows.m);
    s.row_number = TAKE(arena, int, rows.m);
    if (arena->failed) return NO_MEMORY;
    s.last_pivot = watch->pivots + 1000 + 200 * ((int64_t)n + MIN(rows.m, 20 * n));
    s.objective_factor = unit_normal(lp->objective, scales, n, s.objective);
    memset(s.factors, 0, sizeof(double) * rows.m);
    start_at_origin(&s.vertex);

    for (int i = 0; i < s.fixed; i++) admit(&s, lp->equalities[i]);
    Outcome outcome = install_equalities(&s);
    for (int i = 0; outcome == DONE && i < lp->start_count; i++) {
        if (!is_admitted(&s, lp->start[i])) install(&s, admit(&s, lp->start[i]));
        if (interrupted(watch, 2 * (int64_t)n * n)) outcome = STOPPED;
    }
    if (outcome == DONE) {
        double reach = measure_rows(&s, rows.m <= 2 * batch_size(n));
        measure_edges(&s.vertex);
        outcome = alternate(&s, reach);
    }
    /* Out there a constant may have been cut down to FARTHEST. */
    if (outcome <= UNBOUNDED && !(largest_magnitude(s.vertex.x, n) < FARTHEST / 1e10)) outcome = LOST;
    report(&s, outcome, lp);
    return outcome;
}

static Outcome solve(Rows rows, LinearProgram *lp, Watch *watch) {
    Arena arena = {0};
    double *scales = column_scales(rows, &arena);
    Outcome outcome = scales ? solve_scaled(rows, scales, lp, watch, &arena) : NO_MEMORY;
    release(arena);
    return outcome;
}
