/* The state of one linear program, and the rows that it is working on. */

static const double FEASIBILITY = 1e-12; /* of the size of x */
enum { FEW_VARIABLES = 8 };              /* Up to here, weights cost more than the pivots that they save. */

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
    struct Violation {
        double value;
        int row;
    } *violations;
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

/* Whether the loaded row's violation is more than the basic rows' rounding could explain. */
static int beyond_rounding(const Simplex *s, double violation) {
    double amplification = 1;
    for (int k = 0; k < s->vertex.n; k++) amplification += fabs(s->vertex.rates[k]);
    return violation > FEASIBILITY * s->size * amplification;
}
