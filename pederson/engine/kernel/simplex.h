/* One linear program.
 *
 * Violated rows are pivoted in (the dual method), over a working set that grows by the most violated of the
 * rest. Then the objective is raised along edges (the primal method). Each half gets past degenerate vertices
 * by perturbing the other's numbers, so they alternate until neither has anything to do.
 */

static const double FEASIBILITY = 1e-12; /* of the size of x */
static const double COST_NOISE = 1e-9;   /* a cosine */
static const double LEAST_WEIGHT = 1e-12;
enum { MOST_ROUNDS = 40 };
enum { FEW_VARIABLES = 8 }; /* Up to here, weights cost more than the pivots that they save. */

typedef struct {
    Rows rows;
    Watch *watch;
    const double *scales;
    double *objective, objective_factor;
    Vertex vertex;
    Panels working;
    int fixed;       /* The equalities are the first rows of the working set. */
    int *row_number; /* by position in the working set */
    double *values, *scores;
    double *weights; /* the squared length of each row's column in the tableau; NaN until it is needed */
    double *factors; /* by row number: what gives it unit length; negated once it is in the working set */
    struct Violation { double value; int row; } *violations;
    double *gains, *costs; /* by coordinate: the true gains, and the dual method's perturbed multipliers */
    double *drift;         /* what updating the weights needs of the pivot row */
    double *sides;         /* the way each coordinate may move: 1, -1, or 0 for either */
    double size;           /* of x, at its greatest since it was last located */
    int64_t last_pivot;
    int witness, sign;
} Simplex;

INLINE void forget_weights(Simplex *s, int first) {
    EACH_VECTOR(v) AT(s->weights + first + v * LANES) = splat(s->rows.n <= FEW_VARIABLES ? 1 : NAN);
}

static int admit(Simplex *s, int row) {
    Rows rows = s->rows;
    double factor = unit_normal(rows.A + (size_t)row * rows.n, s->scales, rows.n, s->vertex.row);
    int position = append_row(&s->working, s->vertex.row, unit_constant(rows.b[row], factor));
    if (position % PANEL == 0) forget_weights(s, position);
    s->row_number[position] = row, s->factors[row] = -factor;
    return position;
}

INLINE int is_admitted(const Simplex *s, int row) { return signbit(s->factors[row]); }

static void admit_all(Simplex *s) {
    for (int row = 0; row < s->rows.m; row++)
        if (!is_admitted(s, row)) admit(s, row);
}

static void evaluate_working(Simplex *s) {
    Vector values[GROUP];
    s->size = largest_magnitude(s->vertex.x, s->vertex.n);
    for (int first = 0; first < s->working.count; first += PANEL) {
        evaluate(&s->working, first, s->vertex.x, 1, values);
        EACH_VECTOR(v) AT(s->values + first + v * LANES) = values[v];
    }
}

/* Quickselect: bring the `wanted` least values to the front. */
static void select_worst(struct Violation *list, int count, int wanted) {
    for (int low = 0, high = count - 1; low < high;) {
        double middle = list[low + (int)((scatter(low + high) - 1) * (high - low))].value;
        int i = low, j = high;
        while (i <= j) {
            while (list[i].value < middle) i++;
            while (list[j].value > middle) j--;
            if (i > j) break;
            struct Violation swap = list[i];
            list[i++] = list[j], list[j--] = swap;
        }
        if (wanted <= j) high = j;
        else if (wanted >= i) low = i;
        else break;
    }
}

INLINE int batch_size(int n) { return 4 * n + 24; }

/* Admit the most violated of the other rows. False if there is none. */
static int admit_violated(Simplex *s) {
    Rows rows = s->rows;
    if (s->working.count == rows.m) return 0;
    int count = 0, wanted = batch_size(rows.n);
    double *x = s->vertex.direction, cutoff = -FEASIBILITY * s->size;
    for (int j = 0; j < rows.n; j++) x[j] = s->vertex.x[j] * s->scales[j];
    for (int row = 0; row < rows.m; row++) {
        double value = (dot(rows.A + (size_t)row * rows.n, x, rows.n) + rows.b[row]) * s->factors[row];
        if (!(value < cutoff) || is_admitted(s, row)) continue;
        s->violations[count++] = (struct Violation){value, row};
        if (count == 3 * wanted) {
            select_worst(s->violations, count, wanted);
            count = wanted, cutoff = s->violations[wanted].value;
        }
    }
    if (count > wanted) select_worst(s->violations, count, wanted);
    for (int i = 0; i < MIN(count, wanted); i++) admit(s, s->violations[i].row);
    s->watch->work += (int64_t)rows.m * rows.n;
    return count > 0;
}

static Outcome spend_pivot(Simplex *s) {
    if (s->watch->pivots >= s->last_pivot) return LOST;
    return spend(s->watch, (int64_t)s->vertex.n * (s->working.count + 4 * s->vertex.n));
}

/* Write a row in the current coordinates, with one round of iterative refinement. */
static void express_closely(Simplex *s, const double *row, double *rates) {
    Vertex *vertex = &s->vertex;
    double *residual = vertex->direction, *correction = s->scores;
    express(vertex, row, rates);
    memcpy(residual, row, sizeof(double) * vertex->n);
    for (int k = 0; k < vertex->n; k++) {
        if (vertex->basis[k] == FREE) {
            residual[k] -= rates[k];
            continue;
        }
        const double *entry = row_in(&s->working, vertex->basis[k]);
        for (int j = 0; j < vertex->n; j++) residual[j] -= rates[k] * entry[PANEL * j];
    }
    express(vertex, residual, correction);
    for (int k = 0; k < vertex->n; k++) rates[k] += correction[k];
}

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

/* Whether the loaded row's violation is more than the basic rows' rounding could explain. */
static int beyond_rounding(const Simplex *s, double violation) {
    double amplification = 1;
    for (int k = 0; k < s->vertex.n; k++) amplification += fabs(s->vertex.rates[k]);
    return violation > FEASIBILITY * s->size * amplification;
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

/* Make the basis optimal for a nearby objective. A free coordinate that gains is put `reach` away. */
static void choose_costs(Simplex *s, double reach) {
    Vertex *vertex = &s->vertex;
    express(vertex, s->objective, s->gains);
    for (int k = 0; k < vertex->n; k++) {
        double gain = s->gains[k];
        int walled = vertex->basis[k] == FREE && reach > 0 && gain * gain > COST_NOISE * COST_NOISE * vertex->squares[k];
        s->sides[k] = walled ? -copysign(1, gain) : vertex->basis[k] != FREE;
        s->costs[k] = fabs(gain * s->sides[k]);
        if (walled) vertex->x[k] = copysign(reach, gain);
    }
    locate_point(vertex, &s->working);
}

/* Leave out the equalities' coordinates, which never move, and return the squared length of the rest. */
INLINE double movable_part(const Simplex *s, double *part) {
    for (int k = 0; k < s->vertex.n; k++)
        part[k] = (unsigned)s->vertex.basis[k] < (unsigned)s->fixed ? 0 : s->vertex.rates[k];
    return dot(part, part, s->vertex.n);
}

/* The row of the working set that is most violated for its weight (dual steepest edge), or -1. */
static int violated_row(Simplex *s) {
    for (int k = 0; k < s->vertex.n; k++)
        if (s->vertex.basis[k] != FREE) s->values[s->vertex.basis[k]] = 0;
    Contest contest = open_contest(s->scores, 0);
    Vector scores[GROUP], cutoff = splat(-FEASIBILITY * s->size), unit = splat(1 / MAX(s->size, 1e-100));
    for (int first = 0; first < s->working.count; first += PANEL) {
        EACH_VECTOR(v) {
            int at = first + v * LANES;
            Mask violated = (Mask)(AT(s->values + at) < cutoff);
            for (int lanes = any(violated & (Mask)(AT(s->weights + at) != AT(s->weights + at))); lanes; lanes &= lanes - 1) {
                load_row(&s->vertex, &s->working, at + __builtin_ctz(lanes));
                s->weights[at + __builtin_ctz(lanes)] = movable_part(s, s->drift) + LEAST_WEIGHT;
            }
            Vector value = AT(s->values + at) * unit;
            scores[v] = (Vector)(violated & (Mask)(value * value / AT(s->weights + at)));
        }
        enter(&contest, first, scores);
    }
    return winner(&contest);
}

/* The dual ratio test for the loaded row: the coordinate that gives way, or -1. */
static int yielding_coordinate(Simplex *s) {
    const Vertex *vertex = &s->vertex;
    int best = -1, walled = -1;
    double best_score = 0, walled_rate = 0;
    for (int k = 0; k < vertex->n; k++) {
        double length = sqrt(vertex->squares[k]), rate = fabs(vertex->rates[k]);
        if ((unsigned)vertex->basis[k] < (unsigned)s->fixed || !(rate > SMALLEST_PIVOT * length)) continue;
        double score = (s->sides[k] ? s->sides[k] * vertex->rates[k] : rate) / (s->costs[k] + COST_NOISE * length);
        if (score > best_score) best = k, best_score = score;
        if (vertex->basis[k] == FREE && rate > walled_rate * length) walled = k, walled_rate = rate / length;
    }
    return best >= 0 ? best : walled;
}

static void update_costs(Simplex *s, int entering) {
    const Vertex *vertex = &s->vertex;
    double noise = COST_NOISE * sqrt(vertex->squares[entering]) * scatter(s->watch->pivots) / 8;
    double side = s->sides[entering], rate = vertex->rates[entering];
    double step = side * rate < 0 ? 0 : MAX(s->costs[entering], noise) / fabs(rate);
    for (int k = 0; k < vertex->n; k++) s->costs[k] = MAX(0, s->costs[k] - step * s->sides[k] * vertex->rates[k]);
    s->costs[entering] = step, s->sides[entering] = 1;
}

static void update_values(Simplex *s, double step) {
    Vector rates[GROUP];
    for (int first = 0; first < s->working.count; first += PANEL) {
        evaluate(&s->working, first, s->vertex.direction, 0, rates);
        EACH_VECTOR(v) AT(s->values + first + v * LANES) += step * rates[v];
    }
}

/* Update the values and the weights for a step along edge k that makes the loaded row basic. */
static void update_rows(Simplex *s, int k, double step) {
    const Vertex *vertex = &s->vertex;
    int n = vertex->n;
    /* By (4.6) and (4.7), a row's column loses `shift` times its entry k. */
    double *shift = s->gains, reciprocal = 1 / vertex->rates[k];
    movable_part(s, shift);
    shift[k] -= 1;
    for (int l = 0; l < n; l++) shift[l] *= reciprocal;
    double square = dot(shift, shift, n);
    for (int j = 0; j < n; j++) s->drift[j] = 2 * dot(vertex->edges + (size_t)j * vertex->width, shift, n);
    if (vertex->basis[k] != FREE) s->weights[vertex->basis[k]] = 1;
    for (int first = 0; first < s->working.count; first += PANEL) {
        Vector rates[GROUP], overlaps[GROUP];
        evaluate_twice(&s->working, first, vertex->direction, s->drift, 0, rates, overlaps);
        EACH_VECTOR(v) {
            Vector *weights = &AT(s->weights + first + v * LANES), entry = rates[v] * reciprocal;
            AT(s->values + first + v * LANES) += step * rates[v];
            *weights = larger(entry * entry + LEAST_WEIGHT, *weights + rates[v] * (rates[v] * square - overlaps[v]));
        }
    }
}

static void follow_rebuild(Simplex *s) {
    const Vertex *vertex = &s->vertex;
    memcpy(s->gains, s->costs, sizeof(double) * vertex->n);
    for (int k = 0; k < vertex->n; k++) {
        if (vertex->basis[k] != FREE) s->costs[k] = s->gains[vertex->former[k]];
        else if (vertex->former[k] != k) s->costs[k] = s->sides[k] = 0;
    }
    evaluate_working(s);
}

static Outcome satisfy_rows(Simplex *s) {
    Vertex *vertex = &s->vertex;
    evaluate_working(s);
    for (int first = 0; first < s->working.count; first += PANEL) forget_weights(s, first);
    for (;;) {
        int position = violated_row(s);
        if (position < 0) {
            if (vertex->worn.travel > 0) locate_point(vertex, &s->working);
            else if (!admit_violated(s)) return DONE;
            if (interrupted(s->watch, 0)) return STOPPED;
            evaluate_working(s);
            continue;
        }
        load_row(vertex, &s->working, position);
        int entering = yielding_coordinate(s);
        if (entering < 0 && vertex->worn.wear > 0) {
            rebuild(vertex, &s->working);
            follow_rebuild(s);
        } else if (entering < 0) {
            if (beyond_rounding(s, -s->values[position])) return s->witness = position, INFEASIBLE;
            *constant_in(&s->working, position) -= s->values[position];
            s->values[position] = 0;
        } else {
            Outcome outcome = spend_pivot(s);
            if (outcome != DONE) return outcome;
            double step = -s->values[position] / vertex->rates[entering];
            aim(vertex, entering, 1);
            update_costs(s, entering);
            if (vertex->n <= FEW_VARIABLES) update_values(s, step);
            else update_rows(s, entering, step);
            pivot(vertex, &s->working, position, entering, step);
            s->size = MAX(s->size, largest_magnitude(vertex->x, vertex->n));
            if (vertex->rebuilt) follow_rebuild(s);
        }
    }
}

/* Go along edge k to the row that blocks it. UNBOUNDED if none does. */
static Outcome advance(Simplex *s, int k, int sign) {
    Vertex *vertex = &s->vertex;
    admit_all(s);
    double size = largest_magnitude(vertex->x, vertex->n), play = FEASIBILITY / 16 * (size > 0 ? size : 1);
    aim(vertex, k, sign);
    int position = blocking_row(vertex, &s->working, k, play, s->scores);
    if (position < 0) return s->witness = k, s->sign = sign, UNBOUNDED;
    Outcome outcome = spend_pivot(s);
    if (outcome != DONE) return outcome;
    /* At a degenerate vertex the row is loosened a little, so that every step gains and none is repeated. */
    double value = value_of(&s->working, position, vertex->x), least = play * scatter(s->watch->pivots);
    if (value < least) *constant_in(&s->working, position) += least - value, value = least;
    load_row(vertex, &s->working, position);
    pivot(vertex, &s->working, position, k, value / fabs(vertex->rates[k]));
    return DONE;
}

/* Trade the free coordinates for rows. Those along which the set holds a whole line go to zero. */
static Outcome reach_vertex(Simplex *s) {
    Vertex *vertex = &s->vertex;
    for (int k = 0; k < vertex->n; k++) {
        if (vertex->basis[k] != FREE) continue;
        aim(vertex, k, 1);
        int sign = dot(vertex->direction, s->objective, vertex->n) < 0 ? -1 : 1;
        Outcome outcome = advance(s, k, sign);
        if (outcome == UNBOUNDED) outcome = advance(s, k, -sign);
        if (outcome == UNBOUNDED) vertex->x[k] = 0, locate_point(vertex, &s->working);
        else if (outcome != DONE) return outcome;
    }
    return DONE;
}

static Outcome raise_objective(Simplex *s) {
    Outcome outcome = reach_vertex(s);
    while (outcome == DONE) {
        express_closely(s, s->objective, s->gains);
        int k = steepest_edge(&s->vertex, s->gains, s->fixed);
        outcome = k < 0 ? OPTIMAL : advance(s, k, s->gains[k] < 0 ? -1 : 1);
    }
    return outcome;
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
