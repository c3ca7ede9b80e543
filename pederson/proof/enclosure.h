/* Rigorous bounds on the solutions of a basis's equations. docs/error-analysis.md derives each inequality.
 *
 * Every test is written so that NaN fails it. Nothing here shares the kernel's state or trusts its numbers.
 */
#include <float.h>

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD != 0
#error "the error bounds need plain IEEE double arithmetic"
#endif

/* Added to magnitudes. It covers underflow, both here and in the data's rounding to float64. */
static const double TINY = 0x1p-300;

/* Multiplies a computed bound, to cover the rounding in computing it. */
static const double INFLATE = 1 + 0x1p-20;

enum { WIDEST_ROW_SHIFT = 600 };

/* The relative error of a sum of n + 1 products of rounded data, in any order, fused or not. */
INLINE double gamma_for(int n) { return (n + 4) * 0x1p-52 * INFLATE; }

/* Copy a row, times the power of two that brings it near 1, which is returned. The constant goes last. */
INLINE double scaled_row(const double *a, double b, int n, double *out) {
    int shift = -exponent_of(largest_magnitude(a, n));
    double scale = power_of_two(MAX(-WIDEST_ROW_SHIFT, MIN(shift, WIDEST_ROW_SHIFT)));
    for (int j = 0; j < n; j++) out[j] = a[j] * scale;
    out[n] = b * scale;
    return scale;
}

/* The value of a scaled row at x, and in *error a bound on how far the true row's value is from it. */
INLINE double bounded_value(const double *row, const double *x, int n, double *error) {
    double value = row[n], size = fabs(row[n]) + TINY;
    for (int j = 0; j < n; j++) value += row[j] * x[j], size += (fabs(row[j]) + TINY) * fabs(x[j]);
    *error = gamma_for(n) * size;
    return value;
}

typedef struct {
    int n, width;
    const int *basis;
    double *rows; /* the scaled basic rows, n + 1 numbers each; the unit vector for a free coordinate */
    double *scales;
    double *inverse;   /* approximate: line j holds the multipliers that make up unit vector j */
    double *sizes;     /* its magnitudes */
    double alpha;      /* a bound on the inverse's error: below 1/2 proves the basis regular */
    double *y, radius; /* the latest multipliers, and how far from them the true ones can be */
    double *scratch;
    int *order;
} Enclosure;

static Enclosure take_enclosure(Arena *arena, int n) {
    int width = round_up(n, LANES);
    Enclosure e = {.n = n, .width = width, .rows = TAKE(arena, double, (size_t)n *(n + 1))};
    e.inverse = TAKE(arena, double, (size_t)n *width), e.sizes = TAKE(arena, double, (size_t)n *width);
    e.scales = TAKE(arena, double, n), e.y = TAKE(arena, double, width);
    e.scratch = TAKE(arena, double, 3 * width), e.order = TAKE(arena, int, n);
    return e;
}

INLINE const double *basic_row(const Enclosure *e, int k) { return e->rows + (size_t)k * (e->n + 1); }

/* Any approximation will do, since bound_inverse measures it. False if a pivot is zero. */
INLINE int approximate_inverse(Enclosure *e, Watch *watch) {
    int n = e->n, width = e->width;
    double *work = e->sizes, *rates = e->scratch, *unused = e->scratch + width;
    set_identity(work, n, width);
    for (int l = 0; l < n; l++) unused[l] = 1;
    for (int k = 0; k < n; k++) {
        combine(rates, basic_row(e, k), work, n, width);
        int best = -1;
        double size = 0;
        for (int l = 0; l < n; l++) {
            double candidate = fabs(rates[l]) * unused[l];
            best = candidate > size ? l : best, size = MAX(candidate, size);
        }
        if (best < 0) return 0;
        exchange(work, n, width, rates, best);
        unused[best] = 0, e->order[k] = best;
    }
    watch->work += 3 * (int64_t)n * n * n;
    for (int j = 0; j < n; j++)
        for (int k = 0; k < width; k++)
            e->inverse[(size_t)j * width + k] = k < n ? work[(size_t)j * width + e->order[k]] : 0;
    for (size_t i = 0; i < (size_t)n * width; i += LANES) AT(e->sizes + i) = magnitude(AT(e->inverse + i));
    return 1;
}

/* alpha >= the largest column sum of |I - B R|, for the true basic rows B and the computed inverse R. */
INLINE int bound_inverse(Enclosure *e) {
    int n = e->n, width = e->width;
    double *product = e->scratch, *sums = product + width, *weights = sums + width;
    for (int j = 0; j < width; j++) sums[j] = weights[j] = 0;
    for (int k = 0; k < n; k++) {
        const double *row = basic_row(e, k);
        combine(product, row, e->inverse, n, width);
        product[k] -= 1;
        for (int l = 0; l < width; l += LANES) AT(sums + l) += magnitude(AT(product + l));
        for (int j = 0; j < n; j++) weights[j] += fabs(row[j]) + TINY;
    }
    combine(product, weights, e->sizes, n, width);
    int regular = 1;
    e->alpha = 0;
    for (int l = 0; l < n; l++) {
        double bound = (sums[l] + gamma_for(n) * (product[l] + 1)) * INFLATE;
        regular &= bound < 0.5, e->alpha = MAX(e->alpha, bound);
    }
    return regular;
}

/* True if the basis is proven regular. */
static int enclose_basis(Enclosure *e, Rows rows, const int *basis, Watch *watch) {
    int n = e->n;
    e->basis = basis;
    for (int k = 0; k < n; k++) {
        double *out = e->rows + (size_t)k * (n + 1);
        if (basis[k] == FREE)
            for (int j = 0; j <= n; j++) out[j] = j == k, e->scales[k] = 1;
        else if (basis[k] < 0 || basis[k] >= rows.m) return 0;
        else e->scales[k] = scaled_row(rows.A + (size_t)basis[k] * n, rows.b[basis[k]], n, out);
    }
    return approximate_inverse(e, watch) && bound_inverse(e);
}

/* Enclose the y with target = sum of y[k] * basic row k, in the coefficients. */
INLINE void enclose_multipliers(Enclosure *e, const double *target) {
    int n = e->n;
    double *weights = e->scratch, *sizes = e->scratch + e->width, total = 0;
    for (int j = 0; j < n; j++) weights[j] = fabs(target[j]) + TINY;
    combine(e->y, target, e->inverse, n, e->width);
    combine(sizes, weights, e->sizes, n, e->width);
    /* Sums stand in for maxima: they are no smaller, and they do not lose a NaN. */
    for (int k = 0; k < n; k++) total += e->alpha * fabs(e->y[k]) + gamma_for(n) * sizes[k];
    e->radius = 2 * (total + TINY) * INFLATE;
}

/* True if every multiplier is proven positive, except on rows that `is_equality` marks. */
INLINE int multipliers_positive(const Enclosure *e, const uint8_t *is_equality) {
    int positive = e->radius < DBL_MAX;
    for (int k = 0; k < e->n; k++) {
        if (e->basis[k] == FREE) return 0;
        positive &= (e->y[k] > e->radius) | (is_equality && is_equality[e->basis[k]]);
    }
    return positive;
}

/* True if constant > sum of y[k] * basic constant k, for every y in the enclosure. */
INLINE int constant_exceeds(const Enclosure *e, double constant) {
    double size = fabs(constant) + TINY, spread = 0;
    for (int k = 0; k < e->n; k++) {
        double basic = basic_row(e, k)[e->n];
        constant -= e->y[k] * basic;
        size += fabs(e->y[k]) * (fabs(basic) + TINY), spread += fabs(basic) + TINY;
    }
    return constant > (gamma_for(e->n) * size + e->radius * spread) * INFLATE;
}

/* Write an approximation x to the basis's vertex, and bounds on its error. */
static void enclose_vertex(Enclosure *e, double *x, double *errors) {
    int n = e->n;
    double *residuals = e->scratch, total = 0;
    for (int k = 0; k < n; k++) residuals[k] = -basic_row(e, k)[n];
    for (int j = 0; j < n; j++) x[j] = dot(e->inverse + (size_t)j * e->width, residuals, n);
    for (int k = 0; k < n; k++) {
        double error, value = bounded_value(basic_row(e, k), x, n, &error);
        total += residuals[k] = fabs(value) + error;
    }
    for (int k = 0; k < n; k++) residuals[k] += 2 * e->alpha * total;
    for (int j = 0; j < n; j++) errors[j] = (dot(e->sizes + (size_t)j * e->width, residuals, n) + TINY) * INFLATE;
}
