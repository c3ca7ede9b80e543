/* A vertex and the pivot that moves it.
 *
 * Of Pederson's tableau only the part that expresses x is stored: `edges`, whose column k is the direction
 * in which coordinate k rises. A constraint's column, or a coordinate's line, is computed when it is needed.
 */

/* Rows have unit length, so these two are cosines. */
static const double SMALLEST_PIVOT = 1e-9, SMALLEST_GAIN = 1e-11;

/* Rebuild once the rounding gathered on the way is this many times that of one step here. */
static const double WEAR_LIMIT = 1000;

typedef struct {
    double wear;   /* the longest edge vectors at the vertices passed since the last rebuild, summed */
    double travel; /* the distance covered since then */
} Wear;

typedef struct {
    int n, width;
    double *edges, *x;
    int *basis;      /* positions in the panels, or FREE */
    double *squares; /* of the edges' lengths */
    double *rates;   /* the latest row, in the current coordinates */
    double *row, *direction;
    int *former; /* after a rebuild, the coordinate that each one was before */
    Wear worn;
    int rebuilt;
} Vertex;

static Vertex take_vertex(Arena *arena, int n) {
    int width = round_up(n, LANES);
    Vertex vertex = {.n = n, .width = width, .edges = TAKE(arena, double, (size_t)n *width)};
    vertex.x = TAKE(arena, double, width), vertex.squares = TAKE(arena, double, width);
    vertex.rates = TAKE(arena, double, width), vertex.row = TAKE(arena, double, width);
    vertex.direction = TAKE(arena, double, width);
    vertex.basis = TAKE(arena, int, n), vertex.former = TAKE(arena, int, 2 * n);
    return vertex;
}

static void start_at_origin(Vertex *vertex) {
    set_identity(vertex->edges, vertex->n, vertex->width);
    for (int k = 0; k < vertex->n; k++) vertex->x[k] = 0, vertex->squares[k] = 1, vertex->basis[k] = FREE;
    vertex->worn = (Wear){0, 0};
}

INLINE void express(const Vertex *vertex, const double *row, double *rates) {
    combine(rates, row, vertex->edges, vertex->n, vertex->width);
}

/* Returns the length of the longest edge. */
INLINE double measure_edges(Vertex *vertex) {
    int k = 0, width = vertex->width;
    Vector longest = {0};
    for (; k + PANEL <= width; k += PANEL) {
        Vector sums[GROUP] = {{0}};
        for (int j = 0; j < vertex->n; j++)
            EACH_VECTOR(v) {
                Vector entries = AT(vertex->edges + (size_t)j * width + k + v * LANES);
                sums[v] += entries * entries;
            }
        EACH_VECTOR(v) longest = larger(AT(vertex->squares + k + v * LANES) = sums[v], longest);
    }
    for (; k < width; k += LANES) {
        Vector sum = {0};
        for (int j = 0; j < vertex->n; j++) {
            Vector entries = AT(vertex->edges + (size_t)j * width + k);
            sum += entries * entries;
        }
        longest = larger(AT(vertex->squares + k) = sum, longest);
    }
    return sqrt(largest_lane(longest));
}

INLINE void aim(Vertex *vertex, int k, double sign) {
    for (int j = 0; j < vertex->n; j++) vertex->direction[j] = sign * vertex->edges[(size_t)j * vertex->width + k];
}

INLINE void load_row(Vertex *vertex, const Panels *rows, int row) {
    get_row(rows, row, vertex->row);
    express(vertex, vertex->row, vertex->rates);
}

INLINE double value_of(const Panels *rows, int row, const double *x) {
    const double *entry = row_in(rows, row);
    double value = entry[PANEL * rows->n];
    for (int j = 0; j < rows->n; j++) value += entry[PANEL * j] * x[j];
    return value;
}

/* Put x back on the basic rows, by two rounds of iterative refinement. */
static void settle_point(Vertex *vertex, const Panels *rows) {
    for (int round = 0; round < 2; round++) {
        for (int k = 0; k < vertex->n; k++)
            vertex->rates[k] = vertex->basis[k] == FREE ? 0 : value_of(rows, vertex->basis[k], vertex->x);
        for (int j = 0; j < vertex->n; j++)
            vertex->x[j] -= dot(vertex->edges + (size_t)j * vertex->width, vertex->rates, vertex->n);
    }
    vertex->worn.travel = 0;
}

/* The same from scratch, so that nothing is left of where x has been. */
static void locate_point(Vertex *vertex, const Panels *rows) {
    for (int k = 0; k < vertex->n; k++)
        if (vertex->basis[k] != FREE) vertex->x[k] = 0;
    settle_point(vertex, rows);
}

/* Compute the edges afresh from the basic rows. A row that turns out dependent leaves the basis. */
static void rebuild(Vertex *vertex, const Panels *rows) {
    enum { VACANT = -2 };
    int n = vertex->n, *before = vertex->former + n;
    set_identity(vertex->edges, n, vertex->width);
    for (int k = 0; k < n; k++) {
        before[k] = vertex->basis[k], vertex->former[k] = k;
        if (before[k] != FREE) vertex->basis[k] = VACANT;
    }
    for (int old = 0; old < n; old++) {
        if (before[old] == FREE) continue;
        load_row(vertex, rows, before[old]);
        int best = -1;
        double size = 1e-15;
        for (int k = 0; k < n; k++)
            if (vertex->basis[k] == VACANT && fabs(vertex->rates[k]) > size) best = k, size = fabs(vertex->rates[k]);
        if (best < 0) continue;
        exchange(vertex->edges, n, vertex->width, vertex->rates, best);
        vertex->basis[best] = before[old], vertex->former[best] = old;
    }
    for (int k = 0; k < n; k++)
        if (vertex->basis[k] == VACANT) vertex->basis[k] = FREE;
    measure_edges(vertex);
    locate_point(vertex, rows);
    vertex->worn.wear = 0;
}

/* Go `step` along vertex->direction, and make the loaded row basic in coordinate k. */
INLINE void pivot(Vertex *vertex, const Panels *rows, int row, int k, double step) {
    for (int j = 0; j < vertex->n; j++) vertex->x[j] += step * vertex->direction[j];
    vertex->worn.travel += fabs(step) * sqrt(vertex->squares[k]);
    exchange(vertex->edges, vertex->n, vertex->width, vertex->rates, k);
    vertex->basis[k] = row;
    double longest = measure_edges(vertex);
    vertex->rebuilt = (vertex->worn.wear += longest) > WEAR_LIMIT * longest;
    if (vertex->rebuilt) rebuild(vertex, rows);
}

/* The steepest edge for a unit objective with these gains, or -1. Rows before `fixed` are equalities. */
INLINE int steepest_edge(const Vertex *vertex, const double *gains, int fixed) {
    int best = -1;
    double steepest = SMALLEST_GAIN * SMALLEST_GAIN;
    for (int k = 0; k < vertex->n; k++) {
        int row = vertex->basis[k];
        double slope = gains[k] * (row == FREE ? gains[k] : fabs(gains[k])) / vertex->squares[k];
        int better = (slope > steepest) & ((unsigned)row >= (unsigned)fixed);
        best = better ? k : best, steepest = better ? slope : steepest;
    }
    return best;
}

/* The ratio test (4.3) along vertex->direction, or -1. Rows within `play` of a tie go by their pivot's size. */
INLINE int blocking_row(const Vertex *vertex, const Panels *rows, int k, double play, double *scratch) {
    Contest contest = open_contest(scratch, 0);
    Vector least = splat(SMALLEST_PIVOT * sqrt(vertex->squares[k]));
    for (int first = 0; first < rows->count; first += PANEL) {
        Vector values[GROUP], rates[GROUP], scores[GROUP];
        evaluate_twice(rows, first, vertex->x, vertex->direction, 1, values, rates);
        EACH_VECTOR(v)
            scores[v] = (Vector)((Mask)(rates[v] < -least) & (Mask)-rates[v]) / (larger(values[v], splat(0)) + play);
        enter(&contest, first, scores);
    }
    return winner(&contest);
}
