/* Checking the kernel's claims with rigorous bounds. What is not confirmed here is left open, not refuted. */

enum { POINTS_AT_A_TIME = 2 };

/* List the rows that are not proven positive at a point, which may itself have been rounded. -1: no memory. */
static int doubtful_rows(Rows rows, const double *point, int *doubtful) {
    double *row = malloc(sizeof(double) * (rows.n + 1)), error;
    int count = row ? 0 : -1;
    for (int i = 0; row && i < rows.m; i++) {
        scaled_row(rows.A + (size_t)i * rows.n, rows.b[i], rows.n, row);
        double value = bounded_value(row, point, rows.n, &error);
        if (!(value > error)) doubtful[count++] = i;
    }
    free(row);
    return count;
}

/* For each point, count the rows that are not proven positive there. */
INLINE void count_doubts(const Panels *lowered, const double *const points[POINTS_AT_A_TIME], int *doubts) {
    Mask positives[POINTS_AT_A_TIME] = {{0}};
    for (int first = 0; first < lowered->count; first += PANEL) {
        const double *panel = row_in(lowered, first);
        Vector values[POINTS_AT_A_TIME][GROUP];
        for (int p = 0; p < POINTS_AT_A_TIME; p++)
            EACH_VECTOR(v) values[p][v] = AT(panel + PANEL * lowered->n + v * LANES);
        for (int j = 0; j < lowered->n; j++)
            EACH_VECTOR(v) {
                Vector entries = AT(panel + PANEL * j + v * LANES);
                for (int p = 0; p < POINTS_AT_A_TIME; p++) values[p][v] += points[p][j] * entries;
            }
        for (int p = 0; p < POINTS_AT_A_TIME; p++)
            EACH_VECTOR(v) positives[p] -= (Mask)(values[p][v] > 0);
    }
    for (int p = 0; p < POINTS_AT_A_TIME; p++) {
        doubts[p] = round_up(lowered->count, PANEL);
        for (int lane = 0; lane < LANES; lane++) doubts[p] -= (int)positives[p][lane];
    }
}

/* A facet is proven if its point violates it and satisfies every other row that is called a facet. */
static Outcome prove_facets(Rows rows, const Findings *findings, uint8_t *proven, int part, int parts, Watch *watch,
                            Arena *arena) {
    int n = rows.n, count = 0, doubts[POINTS_AT_A_TIME];
    int *facets = TAKE(arena, int, rows.m);
    double *row = TAKE(arena, double, n + 1), *farthest = TAKE(arena, double, n), error;
    if (arena->failed) return NO_MEMORY;
    for (int i = 0; i < rows.m; i++) facets[count] = i, count += findings->verdicts[i] == FACET;
    Panels lowered = take_panels(arena, n, count);
    if (arena->failed) return NO_MEMORY;
#define POINT(f) (findings->points + (size_t)findings->evidence[facets[f]] * n)
    for (int j = 0; j < n; j++) farthest[j] = 0;
    for (int f = 0; f < count; f++) {
        if ((unsigned)findings->evidence[facets[f]] >= (unsigned)findings->point_count) return DONE;
        for (int j = 0; j < n; j++) farthest[j] = MAX(fabs(POINT(f)[j]), farthest[j]);
    }
    /* Each constant is lowered by more than the error at any of the points, so a computed sign is a true one. */
    for (int f = 0; f < count; f++) {
        scaled_row(rows.A + (size_t)facets[f] * n, rows.b[facets[f]], n, row);
        bounded_value(row, farthest, n, &error);
        append_row(&lowered, row, error < 1e280 ? row[n] - 2 * error : NAN);
    }
    int end = (int)((int64_t)count * (part + 1) / parts);
    for (int f = (int)((int64_t)count * part / parts); f < end; f += POINTS_AT_A_TIME) {
        const double *points[POINTS_AT_A_TIME];
        for (int p = 0; p < POINTS_AT_A_TIME; p++) points[p] = POINT(MIN(f + p, end - 1));
        count_doubts(&lowered, points, doubts);
        for (int p = 0; p < POINTS_AT_A_TIME && f + p < end; p++) {
            int i = facets[f + p];
            scaled_row(rows.A + (size_t)i * n, rows.b[i], n, row);
            double value = bounded_value(row, points[p], n, &error);
            if (value < -error && doubts[p] == 1) proven[i] = PROVEN_FACET;
        }
        if (interrupted(watch, (int64_t)count * n)) return STOPPED;
    }
#undef POINT
    return DONE;
}

static int all_facets(Rows rows, const Findings *findings, const int *basis) {
    for (int k = 0; k < rows.n; k++)
        if (basis[k] != FREE && ((unsigned)basis[k] >= (unsigned)rows.m || findings->verdicts[basis[k]] != FACET))
            return 0;
    return 1;
}

/* True if the enclosure shows that the basis implies `row`, helped by zeros in data that was not rounded. */
INLINE int implied_despite_zeros(const Enclosure *e, Rows rows, int row, const double *target) {
    int n = rows.n, used = 0, through_origin = rows.b[row] >= 0;
    for (int k = 0; k < n; k++) {
        if (e->basis[k] != FREE) {
            if (!(e->y[k] > e->radius)) return 0;
            used++, through_origin &= rows.b[e->basis[k]] == 0;
            continue;
        }
        /* A variable that none of these rows contains has the multiplier zero. */
        if (rows.A[(size_t)row * n + k] != 0) return 0;
        for (int l = 0; l < n; l++)
            if (e->basis[l] != FREE && rows.A[(size_t)e->basis[l] * n + k] != 0) return 0;
    }
    /* With one row used, this might be its twin, and the one to keep. */
    return (through_origin && used > 1) || constant_exceeds(e, target[n]);
}

/* A redundant row is proven if it follows from a basis of rows that are called facets. */
static Outcome prove_redundant(Rows rows, int rounded, const Findings *findings, uint8_t *proven, int part, int parts,
                               Watch *watch, Arena *arena) {
    int n = rows.n, bases = findings->basis_count;
    int *first = TAKE(arena, int, bases), *next = TAKE(arena, int, rows.m);
    double *target = TAKE(arena, double, n + 1);
    Enclosure e = take_enclosure(arena, n);
    if (arena->failed) return NO_MEMORY;
    memset(first, -1, sizeof(int) * bases);
    for (int i = rows.m - 1; i >= 0; i--)
        if (findings->verdicts[i] == REDUNDANT && (unsigned)findings->evidence[i] < (unsigned)bases)
            next[i] = first[findings->evidence[i]], first[findings->evidence[i]] = i;
    for (int number = part; number < bases; number += parts) {
        const int *basis = findings->bases + (size_t)number * n;
        if (!all_facets(rows, findings, basis) || !enclose_basis(&e, rows, basis, watch)) continue;
        for (int i = first[number]; i >= 0; i = next[i]) {
            double scale = scaled_row(rows.A + (size_t)i * n, rows.b[i], n, target);
            enclose_multipliers(&e, target);
            if (multipliers_positive(&e, NULL) && constant_exceeds(&e, target[n])) proven[i] = PROVEN_BY_BOUND;
            else if (!rounded && implied_despite_zeros(&e, rows, i, target)) proven[i] = PROVEN_BY_BOUND;
            else if (!rounded && implied_by_small_ratios(&e, rows, i, target, scale)) proven[i] = PROVEN_BY_INTEGERS;
            if (interrupted(watch, 4 * (int64_t)n * n)) return STOPPED;
        }
    }
    return DONE;
}

/* Mark in `proven` this thread's share of the rows whose verdicts hold. */
static Outcome prove_rows(Rows rows, int rounded, const Findings *findings, uint8_t *proven, int part, int parts,
                          Watch *watch) {
    Arena arena = {0};
    Outcome outcome = prove_facets(rows, findings, proven, part, parts, watch, &arena);
    if (outcome == DONE) outcome = prove_redundant(rows, rounded, findings, proven, part, parts, watch, &arena);
    release(arena);
    return outcome;
}

/* True if every row outside the basis is an inequality that is proven positive at the basis's vertex. */
static int vertex_feasible(Enclosure *e, Rows rows, uint8_t *is_equality, double *row, double *x) {
    enum { BASIC = 2 };
    int n = rows.n;
    double *errors = x + n, gamma = gamma_for(n), total = 0;
    enclose_vertex(e, x, errors);
    for (int j = 0; j < n; j++) total += errors[j] += gamma * fabs(x[j]);
    for (int k = 0; k < n; k++) is_equality[e->basis[k]] = BASIC;
    for (int i = 0; i < rows.m; i++) {
        if (is_equality[i] == BASIC) continue;
        const double *a = rows.A + (size_t)i * n;
        for (int j = 0; j < n; j++) row[j] = fabs(a[j]);
        double error = (dot(row, errors, n) + gamma * fabs(rows.b[i]) + TINY * (total + 1)) * INFLATE;
        double value = dot(a, x, n) + rows.b[i];
        if (is_equality[i] || !(value > error && value < DBL_MAX)) return 0;
    }
    return 1;
}

static int claim_holds(Rows rows, const LinearProgram *lp, Outcome claim, Watch *watch, Arena *arena) {
    int n = rows.n, witness = lp->witness;
    Enclosure e = take_enclosure(arena, n);
    double *target = TAKE(arena, double, n + 1), *x = TAKE(arena, double, 2 * n);
    uint8_t *is_equality = TAKE(arena, uint8_t, rows.m);
    if (arena->failed || !enclose_basis(&e, rows, lp->basis, watch)) return 0;
    memset(is_equality, 0, rows.m);
    for (int i = 0; i < lp->equality_count; i++) is_equality[lp->equalities[i]] = 1;
    if (claim == OPTIMAL) scaled_row(lp->objective, 0, n, target);
    else if (claim != INFEASIBLE || (unsigned)witness >= (unsigned)rows.m || (lp->sign < 0 && !is_equality[witness]))
        return 0;
    else scaled_row(rows.A + (size_t)witness * n, rows.b[witness], n, target);
    for (int j = 0; j <= n; j++) target[j] = claim == INFEASIBLE && lp->sign < 0 ? target[j] : -target[j];
    enclose_multipliers(&e, target);
    if (!multipliers_positive(&e, is_equality)) return 0;
    return claim == OPTIMAL ? vertex_feasible(&e, rows, is_equality, target, x) : constant_exceeds(&e, target[n]);
}

/* DONE if the basis is proven optimal, or proven to show the set empty; LOST if the bounds cannot tell. */
static Outcome prove_claim(Rows rows, const LinearProgram *lp, Outcome claim, Watch *watch) {
    Arena arena = {0};
    int holds = claim_holds(rows, lp, claim, watch, &arena);
    release(arena);
    return holds ? DONE : LOST;
}
