/* Ray shooting: the first row that a ray from an interior point meets is a facet.
 *
 * With the centre as origin, row i reads targets[i] . x <= 1, so the first row met has the largest
 * targets[i] . direction. Rows are sorted by distance, and a shot stops at those too far to matter.
 */

static const double THINNEST = 1e-10; /* the least radius, as a share of the centre's distance from 0 */
static const double CLEARANCE = 1e-3; /* how far beyond a facet its point may lie, as a share of its distance */
static const double LEAST_FUZZ = 1e-10;
enum { MOST_BUCKETS = 1 << 16, SORTED_OCTAVES = 6 };

struct Clarkson {
    Arena arena;
    int n;
    const double *scales;
    double *centre, radius;
    double fuzz;     /* Rows closer than this share of their distance cannot be told apart. */
    Panels targets;  /* nearest first; the constants are the distances */
    double *reach;   /* for each panel, the largest 1 / distance from there on */
    int *row_number; /* by position in targets */
    int *facets;     /* positions in the order found; -1 until written */
    /* Counters that the threads share, each on a cache line of its own. */
    int shots_taken __attribute__((aligned(CACHE_LINE))), rows_taken __attribute__((aligned(CACHE_LINE)));
    int stopped __attribute__((aligned(CACHE_LINE)));
};

#define LOAD(place) __atomic_load_n(&(place), __ATOMIC_RELAXED)
#define STORE(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELAXED)
#define FETCH_ADD(place, amount) __atomic_fetch_add(&(place), amount, __ATOMIC_RELAXED)

/* True for the one thread that gets to give the row its verdict. */
INLINE int claim_row(Findings *findings, int row, uint8_t verdict) {
    uint8_t open = OPEN;
    return __atomic_compare_exchange_n(findings->verdicts + row, &open, verdict, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
}

/* The centre of a largest ball inside `unit`, whose last variable is the radius and whose last row caps it. */
static Outcome find_centre(Clarkson *c, Rows unit, Watch *watch, Arena *arena) {
    int n = c->n;
    double *numbers = TAKE(arena, double, 5 * unit.n), *ones = numbers + unit.n;
    LinearProgram lp = {.objective = numbers, .basis = TAKE(arena, int, unit.n)};
    if (arena->failed) return NO_MEMORY;
    lp.x = ones + unit.n, lp.multipliers = lp.x + unit.n, lp.ray = lp.multipliers + unit.n;
    for (int j = 0; j <= n; j++) numbers[j] = j == n, ones[j] = 1;
    Outcome outcome = solve_scaled(unit, ones, &lp, watch, arena);
    if (outcome != OPTIMAL) return outcome == INFEASIBLE || outcome == UNBOUNDED || outcome == LOST ? THIN : outcome;
    c->radius = lp.x[n];
    /* Off centre by a little, so that in a symmetric set no ray meets a ridge. */
    for (int j = 0; j < n; j++) c->centre[j] = lp.x[j] + c->radius * (scatter(j) - 1.5) / (64 * n);
    return c->radius > THINNEST * largest_magnitude(c->centre, n) && c->radius > 1 / FARTHEST ? DONE : THIN;
}

/* Sort the rows roughly by distance, by counting, and store them as targets. */
static Outcome arrange_targets(Clarkson *c, Rows unit, double *distances, Arena *arena) {
    int m = unit.m - 1, n = c->n, buckets = MIN(m, MOST_BUCKETS) + 1, shift = 0;
    int *starts = TAKE(arena, int, buckets + 1);
    double *target = TAKE(arena, double, n), nearest = FARTHEST, farthest = 0;
    if (arena->failed) return NO_MEMORY;
    for (int i = 0; i < m; i++) {
        distances[i] = unit.b[i] + dot(unit.A + (size_t)i * unit.n, c->centre, n);
        if (!(distances[i] > c->radius / 2)) return THIN;
        nearest = MIN(nearest, distances[i]), farthest = MAX(farthest, distances[i]);
    }
    farthest = MIN(farthest, nearest * (1 << SORTED_OCTAVES));
    while ((bits_of(farthest) - bits_of(nearest)) >> shift >= buckets) shift++;
#define BUCKET(i) ((bits_of(MIN(distances[i], farthest)) - bits_of(nearest)) >> shift)
    memset(starts, 0, sizeof(int) * (buckets + 1));
    for (int i = 0; i < m; i++) starts[BUCKET(i) + 1]++;
    for (int bucket = 0; bucket < buckets; bucket++) starts[bucket + 1] += starts[bucket];
    for (int i = 0; i < m; i++) c->row_number[starts[BUCKET(i)]++] = i;
#undef BUCKET
    for (int position = 0; position < m; position++) {
        int i = c->row_number[position];
        if (position + 16 < m) __builtin_prefetch(unit.A + (size_t)c->row_number[position + 16] * unit.n);
        double factor = -1 / distances[i];
        for (int j = 0; j < n; j++) target[j] = unit.A[(size_t)i * unit.n + j] * factor;
        append_row(&c->targets, target, distances[i]);
    }
    nearest = ABSENT;
    for (int position = m - 1; position >= 0; position--) {
        nearest = MIN(nearest, *constant_in(&c->targets, position));
        if (position % PANEL == 0) c->reach[position / PANEL] = 1 / nearest;
    }
    return DONE;
}

static Outcome prepare_targets(Clarkson *c, Rows rows, Watch *watch, Arena *arena) {
    int m = rows.m, n = rows.n;
    double *A = TAKE(arena, double, (size_t)(m + 1) * (n + 1)), *b = TAKE(arena, double, m + 1), total = 0;
    if (arena->failed) return NO_MEMORY;
    for (int i = 0; i < m; i++) {
        double *normal = A + (size_t)i * (n + 1);
        b[i] = unit_constant(rows.b[i], unit_normal(rows.A + (size_t)i * n, c->scales, n, normal));
        normal[n] = -1, total += fabs(b[i]) < FARTHEST ? fabs(b[i]) : 0;
    }
    for (int j = 0; j <= n; j++) A[(size_t)m * (n + 1) + j] = -(j == n);
    b[m] = total > 0 ? 2 * total / m : 1;
    Rows unit = {A, b, m + 1, n + 1};
    Outcome outcome = find_centre(c, unit, watch, arena);
    if (outcome != DONE) return outcome;
    c->fuzz = MAX(LEAST_FUZZ, 1e-14 * n * largest_magnitude(c->centre, n) / c->radius);
    return arrange_targets(c, unit, b, arena);
}

static void end_walk(Findings *findings) {
    if (findings->shared) release(findings->shared->arena);
    findings->shared = NULL;
}

/* THIN if no interior point was found: the set may be empty or flat. */
static Outcome begin_walk(Rows rows, Findings *findings, Watch *watch) {
    Arena arena = {0}, scratch = {0};
    Clarkson *c = findings->shared = TAKE(&arena, Clarkson, 1);
    if (!c) return NO_MEMORY;
    *c = (Clarkson){.n = rows.n, .scales = column_scales(rows, &arena), .centre = TAKE(&arena, double, rows.n)};
    c->reach = TAKE(&arena, double, rows.m / PANEL + 1), c->row_number = TAKE(&arena, int, rows.m);
    c->facets = TAKE(&arena, int, rows.m), c->targets = take_panels(&arena, rows.n, rows.m);
    c->arena = arena;
    Outcome outcome = arena.failed ? NO_MEMORY : prepare_targets(c, rows, watch, &scratch);
    release(scratch);
    if (outcome != DONE) return outcome;
    memset(c->facets, -1, sizeof(int) * rows.m);
    memset(findings->verdicts, OPEN, rows.m);
    for (int j = 0; j < rows.n; j++) findings->centre[j] = c->centre[j] * c->scales[j];
    return DONE;
}

/* Score the rows that a ray could meet first or soon after. Returns how many were scored. */
INLINE int score_targets(const Clarkson *c, const double *direction, double *scores, double *top) {
    double length = sqrt(dot(direction, direction, c->n)) * (1 + 2 * CLEARANCE);
    Vector best = {0}, values[GROUP];
    int first = 0;
    for (; first < c->targets.count && !any((Mask)(best > length * c->reach[first / PANEL])); first += PANEL) {
        evaluate(&c->targets, first, direction, 0, values);
        EACH_VECTOR(v) AT(scores + first + v * LANES) = values[v];
        best = larger(larger(larger(values[0], values[1]), larger(values[2], values[3])), best);
    }
    *top = largest_lane(best);
    return first;
}

INLINE int are_twins(const Clarkson *c, int first, int second) {
    const double *a = row_in(&c->targets, first), *b = row_in(&c->targets, second);
    double difference = 0;
    for (int j = 0; j < c->n; j++) difference = MAX(difference, fabs(a[PANEL * j] - b[PANEL * j]));
    return difference * a[PANEL * c->n] <= c->fuzz / 8;
}

/* The position of the facet that a ray from the centre meets, which is recorded if new.
 * Of twins the first is taken. -1 if none is met, or the next is within `gap` of it. */
static int shoot(Findings *findings, const double *direction, double gap, double *scores, int *close, Watch *watch) {
    Clarkson *c = findings->shared;
    double top;
    int scored = score_targets(c, direction, scores, &top), count = 0, hit = -1;
    double next = top * (1 - CLEARANCE);
    watch->work += (int64_t)scored * c->n;
    for (int first = 0; first < scored; first += PANEL) {
        int lanes = 0;
        EACH_VECTOR(v) lanes |= any((Mask)(AT(scores + first + v * LANES) > next)) << (v * LANES);
        for (; lanes; lanes &= lanes - 1) close[count++] = first + __builtin_ctz(lanes);
    }
    int rivals = 0, best = -1;
    for (int i = 0; i < count; i++) {
        if (LOAD(findings->verdicts[c->row_number[close[i]]]) == REDUNDANT) continue;
        if (best < 0 || scores[close[i]] > scores[best]) best = close[i];
        close[rivals++] = close[i];
    }
    hit = best;
    for (int i = 0; i < rivals; i++) {
        int position = close[i];
        if (position != best && !are_twins(c, position, best)) next = MAX(next, scores[position]);
        else if (c->row_number[position] < c->row_number[hit]) hit = position;
    }
    if (hit < 0 || next > scores[best] * (1 - gap)) return -1;
    if (claim_row(findings, c->row_number[hit], FACET)) {
        int number = findings->evidence[c->row_number[hit]] = FETCH_ADD(findings->point_count, 1);
        double step = 2 / (scores[hit] + next), *point = findings->points + (size_t)number * c->n;
        for (int j = 0; j < c->n; j++) point[j] = (c->centre[j] + step * direction[j]) * c->scales[j];
        STORE(c->facets[number], hit);
    }
    return hit;
}
