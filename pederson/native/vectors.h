/* Vectorised row operations.
 *
 * Many rows are kept in panels. A panel is a transposed block of PANEL rows: n lines of coefficients and
 * then a line of constants, so that one pass along memory evaluates all its rows at once.
 */
#ifdef WIDE
enum { LANES = 4 };
#define LANE_NUMBERS ((Vector){0, 1, 2, 3})
#else
enum { LANES = 2 };
#define LANE_NUMBERS ((Vector){0, 1})
#endif
enum { GROUP = 4, PANEL = GROUP * LANES };

typedef double Vector __attribute__((vector_size(8 * LANES), aligned(8)));
typedef int64_t Mask __attribute__((vector_size(8 * LANES), aligned(8)));

#define AT(pointer) (*(Vector *)(pointer))
#define EACH_VECTOR(v) _Pragma("GCC unroll 4") for (int v = 0; v < GROUP; v++)

INLINE Vector splat(double value) { return value - (Vector){0}; }
INLINE Vector magnitude(Vector a) { return (Vector)((Mask)a & INT64_MAX); }

#ifdef WIDE
INLINE Vector pick(Mask mask, Vector a, Vector b) { return _mm256_blendv_pd(b, a, (Vector)mask); }
INLINE Vector larger(Vector a, Vector b) { return _mm256_max_pd(a, b); }
INLINE int any(Mask mask) { return _mm256_movemask_pd((Vector)mask); }
#else
INLINE Vector pick(Mask mask, Vector a, Vector b) { return (Vector)((mask & (Mask)a) | (~mask & (Mask)b)); }
INLINE Vector larger(Vector a, Vector b) { return pick((Mask)(a > b), a, b); }
INLINE int any(Mask mask) { return (int)((mask[0] & 1) | (mask[1] & 2)); }
#endif

INLINE double largest_lane(Vector a) {
    double best = a[0];
    for (int lane = 1; lane < LANES; lane++) best = MAX(best, a[lane]);
    return best;
}

INLINE int round_up(int count, int unit) { return (count + unit - 1) / unit * unit; }

INLINE double dot(const double *a, const double *b, int n) {
    double total = 0;
    int j = 0;
    if (n >= 2 * LANES) {
        Vector sums = {0}, more[GROUP] = {{0}};
        if (n >= 2 * PANEL) {
            for (; j + PANEL <= n; j += PANEL)
                EACH_VECTOR(v) more[v] += AT(a + j + v * LANES) * AT(b + j + v * LANES);
            sums = (more[0] + more[1]) + (more[2] + more[3]);
        }
        for (; j + LANES <= n; j += LANES) sums += AT(a + j) * AT(b + j);
        for (int lane = 0; lane < LANES; lane++) total += sums[lane];
    }
    for (; j < n; j++) total += a[j] * b[j];
    return total;
}

INLINE double largest_magnitude(const double *a, int n) {
    double best = 0;
    for (int j = 0; j < n; j++) best = MAX(best, fabs(a[j]));
    return best;
}

/* out = the sum of weights[j] times line j of a matrix whose lines are padded to `width`. */
INLINE void combine(double *out, const double *weights, const double *matrix, int lines, int width) {
    int k = 0;
    for (; k + PANEL <= width; k += PANEL) {
        Vector sums[GROUP] = {{0}};
        for (int j = 0; j < lines; j++)
            if (weights[j] != 0)
                EACH_VECTOR(v) sums[v] += weights[j] * AT(matrix + (size_t)j * width + k + v * LANES);
        EACH_VECTOR(v) AT(out + k + v * LANES) = sums[v];
    }
    for (; k < width; k += LANES) {
        Vector sum = {0};
        for (int j = 0; j < lines; j++) sum += weights[j] * AT(matrix + (size_t)j * width + k);
        AT(out + k) = sum;
    }
}

/* Gauss-Jordan on the lines of an inverse: the row with coefficients `rates` takes position k. */
INLINE void exchange(double *inverse, int n, int width, const double *rates, int k) {
    double reciprocal = 1 / rates[k];
    /* Entry k is written with its whole vector, since a lone store would stall the next load. */
    int own = k & -LANES;
    Mask is_k = (Mask)(LANE_NUMBERS == (double)(k - own));
    for (int j = 0; j < n; j++) {
        double *line = inverse + (size_t)j * width, factor = line[k] * reciprocal;
        Vector updated = pick(is_k, splat(factor), AT(line + own) - factor * AT(rates + own));
        if (width > LANES) {
            if (factor == 0) continue;
            for (int l = 0; l < width; l += LANES) AT(line + l) -= factor * AT(rates + l);
        }
        AT(line + own) = updated;
    }
}

INLINE void set_identity(double *matrix, int n, int width) {
    for (int j = 0; j < n; j++)
        for (int k = 0; k < width; k += LANES)
            AT(matrix + (size_t)j * width + k) = (Vector)((Mask)(LANE_NUMBERS == (double)(j - k)) & (Mask)splat(1));
}

typedef struct {
    double *entries;
    int n, count;
} Panels;

/* The constant of a row that is not there: nothing is ever near it. */
static const double ABSENT = 1e300;

static Panels take_panels(Arena *arena, int n, int capacity) {
    return (Panels){TAKE(arena, double, (size_t)round_up(capacity, PANEL) * (n + 1)), n, 0};
}

/* Entry j of the row is PANEL * j further on. */
INLINE double *row_in(const Panels *panels, int row) {
    return panels->entries + (size_t)((unsigned)row / PANEL) * PANEL * (panels->n + 1) + (unsigned)row % PANEL;
}

INLINE double *constant_in(const Panels *panels, int row) { return row_in(panels, row) + PANEL * panels->n; }

INLINE void get_row(const Panels *panels, int row, double *out) {
    const double *entry = row_in(panels, row);
    for (int j = 0; j < panels->n; j++) out[j] = entry[PANEL * j];
}

INLINE void set_row(Panels *panels, int row, const double *coefficients, double constant) {
    double *entry = row_in(panels, row);
    for (int j = 0; j < panels->n; j++) entry[PANEL * j] = coefficients[j];
    entry[PANEL * panels->n] = constant;
}

INLINE int append_row(Panels *panels, const double *coefficients, double constant) {
    int row = panels->count++;
    if (row % PANEL == 0) {
        double *panel = row_in(panels, row);
        for (int j = 0; j <= panels->n; j++)
            EACH_VECTOR(v) AT(panel + PANEL * j + v * LANES) = splat(j < panels->n ? 0 : ABSENT);
    }
    set_row(panels, row, coefficients, constant);
    return row;
}

/* The rows of the panel that starts at `first`, at the point x; or without their constants, along x. */
INLINE void evaluate(const Panels *panels, int first, const double *x, int with_constants, Vector out[GROUP]) {
    const double *panel = row_in(panels, first);
    EACH_VECTOR(v) out[v] = with_constants ? AT(panel + PANEL * panels->n + v * LANES) : splat(0);
    for (int j = 0; j < panels->n; j++)
        EACH_VECTOR(v) out[v] += x[j] * AT(panel + PANEL * j + v * LANES);
}

/* The same for x and along a direction, in one pass. */
INLINE void evaluate_twice(const Panels *panels, int first, const double *x, const double *direction,
                           int with_constants, Vector at_x[GROUP], Vector along[GROUP]) {
    const double *panel = row_in(panels, first);
    EACH_VECTOR(v) at_x[v] = with_constants ? AT(panel + PANEL * panels->n + v * LANES) : splat(0), along[v] = splat(0);
    for (int j = 0; j < panels->n; j++)
        EACH_VECTOR(v) {
            Vector entries = AT(panel + PANEL * j + v * LANES);
            at_x[v] += x[j] * entries, along[v] += direction[j] * entries;
        }
}

/* Finds the greatest of many scores, panel by panel, with no branch that depends on them. */
typedef struct {
    Vector best, first;
    double *scores;
} Contest;

INLINE Contest open_contest(double *scores, double floor) { return (Contest){splat(floor), splat(-1), scores}; }

INLINE void enter(Contest *contest, int first, const Vector scores[GROUP]) {
    EACH_VECTOR(v) AT(contest->scores + first + v * LANES) = scores[v];
    Vector top = larger(larger(scores[0], scores[1]), larger(scores[2], scores[3]));
    contest->first = pick((Mask)(top > contest->best), splat(first), contest->first);
    contest->best = larger(top, contest->best);
}

/* The row with the greatest score, or -1 if none was above the floor. */
INLINE int winner(const Contest *contest) {
    double best = largest_lane(contest->best);
    int lanes = any((Mask)(contest->best == best)), found = 0;
    int first = lanes ? (int)contest->first[__builtin_ctz(lanes)] : -1;
    if (first < 0) return -1;
    EACH_VECTOR(v) found |= any((Mask)(AT(contest->scores + first + v * LANES) == best)) << (v * LANES);
    return first + __builtin_ctz(found);
}
