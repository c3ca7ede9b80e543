/* Rigorous bounds on the solutions of a basis's equations, from an approximate inverse (Rump 2010, section 10).
 * Numbers in brackets are those of docs/error-analysis.md. Every test is written so that NaN fails it. */
#pragma once
#include "../common/budget.h"
#include "../common/row_values.h"

typedef struct {
    int n, width;
    const int *basis;
    double *rows;          /* B and its constants: the scaled basic rows, n + 1 numbers each */
    double *inverse;       /* R, approximate: line j holds the multipliers that make up unit vector j */
    double *inverse_sizes; /* |R| */
    double alpha;          /* of (3): below 1/2, it proves B regular */
    double *y;             /* the latest multipliers */
    double delta;          /* of (4): how far from them the true ones can be */
    double *scratch;
    int *pivot_columns;
} Enclosure;

static Enclosure take_enclosure(Arena *arena, int n) {
    int width = round_up(n, LANES);
    return (Enclosure){.n = n,
                       .width = width,
                       .rows = TAKE(arena, double, (n + 1) * (size_t)n),
                       .inverse = TAKE(arena, double, width *(size_t)n),
                       .inverse_sizes = TAKE(arena, double, width *(size_t)n),
                       .y = TAKE(arena, double, width),
                       .scratch = TAKE(arena, double, 3 * width),
                       .pivot_columns = TAKE(arena, int, n)};
}

INLINE double *basic_row(const Enclosure *e, int k) { return e->rows + (size_t)k * (e->n + 1); }

/* One of the n steps of an elimination or a product. In few variables all of them together are too short to watch. */
INLINE int step_is_interrupted(int n, Budget *budget) {
    enum { FEW_VARIABLES = 16 };
    return n > FEW_VARIABLES && budget_interrupted(budget, 2 * (int64_t)n * n);
}

/* Gauss-Jordan with partial pivoting. Any approximation will do, since bound_inverse measures it. */
INLINE int approximate_inverse(Enclosure *e, Budget *budget) {
    int n = e->n, width = e->width;
    double *unordered = e->inverse_sizes; /* borrowed until the end */
    double *rates = e->scratch, *is_unused = e->scratch + width;
    matrix_set_identity(unordered, n, width);
    for (int l = 0; l < n; l++) is_unused[l] = 1;
    for (int k = 0; k < n; k++) {
        if (step_is_interrupted(n, budget)) return 0;
        matrix_combine(rates, basic_row(e, k), unordered, n, width);
        int column = -1;
        double largest = 0;
        for (int l = 0; l < n; l++) {
            double size = fabs(rates[l]) * is_unused[l];
            column = size > largest ? l : column;
            largest = MAX(size, largest);
        }
        if (column < 0) return 0;
        matrix_exchange(unordered, n, width, rates, column);
        is_unused[column] = 0;
        e->pivot_columns[k] = column;
    }
    for (int j = 0; j < n; j++)
        for (int k = 0; k < width; k++)
            e->inverse[(size_t)j * width + k] = k < n ? unordered[(size_t)j * width + e->pivot_columns[k]] : 0;
    for (size_t i = 0; i < (size_t)n * width; i += LANES)
        AT(e->inverse_sizes + i) = vector_magnitude(AT(e->inverse + i));
    return 1;
}

/* Set alpha, by (3), to at least the largest column sum of |I - B R|. True if it is below 1/2. */
INLINE int bound_inverse(Enclosure *e, Budget *budget) {
    int n = e->n, width = e->width;
    double *product = e->scratch;
    double *residual_sums = e->scratch + width;  /* by column of the computed |B R - I| */
    double *basis_sums = e->scratch + 2 * width; /* by column of |B| + tau */
    for (int j = 0; j < width; j++) {
        residual_sums[j] = 0;
        basis_sums[j] = 0;
    }
    for (int k = 0; k < n; k++) {
        if (step_is_interrupted(n, budget)) return 0;
        const double *row = basic_row(e, k);
        matrix_combine(product, row, e->inverse, n, width);
        product[k] -= 1;
        for (int l = 0; l < width; l += LANES) AT(residual_sums + l) += vector_magnitude(AT(product + l));
        for (int j = 0; j < n; j++) basis_sums[j] += fabs(row[j]) + TINY;
    }
    double *term_sums = product;
    matrix_combine(term_sums, basis_sums, e->inverse_sizes, n, width);
    e->alpha = 0;
    for (int l = 0; l < n; l++) {
        double column_bound = (residual_sums[l] + gamma_for(n) * (term_sums[l] + 1)) * INFLATE;
        if (!(column_bound < 0.5)) return 0;
        e->alpha = MAX(e->alpha, column_bound);
    }
    return 1;
}

/* True if the basis has a row in every position, and is proven regular. */
static int enclose_basis(Enclosure *e, Rows rows, const int *basis, Budget *budget) {
    int n = e->n;
    e->basis = basis;
    for (int k = 0; k < n; k++)
        if (basis[k] < 0 || basis[k] >= rows.m) return 0;
    for (int k = 0; k < n; k++) load_scaled_row(rows, basis[k], basic_row(e, k));
    return approximate_inverse(e, budget) && bound_inverse(e, budget);
}

/* Enclose, by (4), the y for which the target's coefficients are the sum of y[k] times those of basic row k. */
INLINE void enclose_multipliers(Enclosure *e, const double *target) {
    int n = e->n;
    double *target_sizes = e->scratch, *term_sums = e->scratch + e->width;
    for (int j = 0; j < n; j++) target_sizes[j] = fabs(target[j]) + TINY;
    matrix_combine(e->y, target, e->inverse, n, e->width);
    matrix_combine(term_sums, target_sizes, e->inverse_sizes, n, e->width);
    /* Sums stand in for the maxima: they are no smaller, and they do not lose a NaN. */
    double total = 0;
    for (int k = 0; k < n; k++) total += gamma_for(n) * term_sums[k] + e->alpha * fabs(e->y[k]);
    e->delta = 2 * (total + TINY) * INFLATE;
}

/* True if every multiplier is proven positive, except on the rows that `is_equality` marks, if it is given. */
INLINE int multipliers_positive(const Enclosure *e, const uint8_t *is_equality) {
    int positive = e->delta < DBL_MAX;
    for (int k = 0; k < e->n; k++) positive &= (e->y[k] > e->delta) | (is_equality && is_equality[e->basis[k]]);
    return positive;
}

/* True if constant > the sum of y[k] times basic constant k, for every y in the enclosure. */
INLINE int constant_exceeds(const Enclosure *e, double constant) {
    double excess = constant;
    double term_sum = fabs(constant) + TINY; /* for the rounding of the excess, by (1) */
    double constant_sum = 0;                 /* for the error in y, by (4) */
    for (int k = 0; k < e->n; k++) {
        double basic_constant = basic_row(e, k)[e->n];
        excess -= e->y[k] * basic_constant;
        term_sum += fabs(e->y[k]) * (fabs(basic_constant) + TINY);
        constant_sum += fabs(basic_constant) + TINY;
    }
    return excess > (gamma_for(e->n) * term_sum + e->delta * constant_sum) * INFLATE;
}

/* Write an approximation x to the basis's vertex, and bounds on its error by (5). */
static void enclose_vertex(Enclosure *e, double *x, double *errors) {
    int n = e->n;
    double *sides = e->scratch, *rho = e->scratch + e->width;
    for (int k = 0; k < n; k++) sides[k] = -basic_row(e, k)[n];
    for (int j = 0; j < n; j++) x[j] = vector_dot(e->inverse + (size_t)j * e->width, sides, n);
    double rho_sum = 0;
    for (int k = 0; k < n; k++) {
        Bounded residual = bounded_value(basic_row(e, k), x, n);
        rho[k] = fabs(residual.value) + residual.error;
        rho_sum += rho[k];
    }
    for (int k = 0; k < n; k++) rho[k] += 2 * e->alpha * rho_sum;
    for (int j = 0; j < n; j++)
        errors[j] = (vector_dot(e->inverse_sizes + (size_t)j * e->width, rho, n) + TINY) * INFLATE;
}
