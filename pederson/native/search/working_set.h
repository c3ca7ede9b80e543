/* The state of one linear program in floats, and the rows that it is working on. */
#pragma once
#include "../common/budget.h"
#include "basis.h"
#include "scaling.h"

enum { FEW_VARIABLES = 8 }; /* Up to here, steepest-edge weights cost more than the pivots that they save. */

typedef struct {
    double value;
    int row;
} Violation;

typedef struct {
    Rows rows;
    Budget *budget;
    int64_t last_pivot; /* after which the method is taken to be going round in circles */
    const double *scales;
    double *factors; /* by row number: what gives it unit length; negated once it is in the working set */
    double *objective, objective_factor;
    Basis basis;
    double x_size; /* at its greatest since x was last located */

    /* The working set starts with the equalities. These go by position in it. */
    Panels working;
    int equality_count;
    int *row_numbers;
    double *values, *scores;
    double *weights; /* the squared length of each row's column in the tableau; NaN until it is needed */

    /* By coordinate. */
    double *gains;
    double *costs; /* the dual method's perturbed multipliers */
    double *sides; /* the way that it may move: 1, -1, or 0 for either */

    Violation *violations;
    double *scratch;
    int witness, sign;
} Simplex;

INLINE void forget_weights(Simplex *s, int first) {
    EACH_VECTOR(v) AT(s->weights + first + v * LANES) = vector_splat(s->rows.n <= FEW_VARIABLES ? 1 : NAN);
}

/* Add a row to the working set, and return its position. */
static int working_set_admit(Simplex *s, int row) {
    double *normal = s->basis.loaded_row;
    double factor = unit_normal(normal_of(s->rows, row), s->scales, s->rows.n, normal);
    int position = panels_append_row(&s->working, normal, unit_constant(s->rows.b[row], factor));
    if (position % PANEL == 0) forget_weights(s, position);
    s->row_numbers[position] = row;
    s->factors[row] = -factor;
    return position;
}

INLINE int is_admitted(const Simplex *s, int row) { return signbit(s->factors[row]); }

static void working_set_admit_all(Simplex *s) {
    for (int row = 0; row < s->rows.m; row++)
        if (!is_admitted(s, row)) working_set_admit(s, row);
}

static void evaluate_working(Simplex *s) {
    Vector values[GROUP];
    s->x_size = largest_magnitude(s->basis.x, s->basis.n);
    for (int first = 0; first < s->working.count; first += PANEL) {
        panels_evaluate(&s->working, first, s->basis.x, AT_POINT, values);
        EACH_VECTOR(v) AT(s->values + first + v * LANES) = values[v];
    }
}

/* Quickselect (Hoare 1961): bring the `wanted` least values to the front. */
static void select_worst(Violation *list, int count, int wanted) {
    int low = 0, high = count - 1;
    while (low < high) {
        double middle = list[low + (int)((random_for(low + high) - 1) * (high - low))].value;
        int i = low, j = high;
        while (i <= j) {
            while (list[i].value < middle) i++;
            while (list[j].value > middle) j--;
            if (i > j) break;
            Violation swapped = list[i];
            list[i++] = list[j];
            list[j--] = swapped;
        }
        if (wanted <= j) high = j;
        else if (wanted >= i) low = i;
        else break;
    }
}

/* How many rows are admitted at a time, and how many candidates are gathered before the worst are picked out. */
INLINE int batch_size(int n) { return 4 * n + 24; }
INLINE int candidate_room(int n) { return 3 * batch_size(n); }

/* Admit the most violated of the other rows. False if there is none. */
static int working_set_admit_violated(Simplex *s) {
    Rows rows = s->rows;
    if (s->working.count == rows.m) return 0;
    int count = 0, wanted = batch_size(rows.n);
    double cutoff = -FEASIBILITY * s->x_size;
    double *users_x = s->scratch;
    for (int j = 0; j < rows.n; j++) users_x[j] = s->basis.x[j] * s->scales[j];
    for (int row = 0; row < rows.m; row++) {
        double value = (vector_dot(normal_of(rows, row), users_x, rows.n) + rows.b[row]) * s->factors[row];
        if (!(value < cutoff) || is_admitted(s, row)) continue;
        s->violations[count++] = (Violation){value, row};
        if (count == candidate_room(rows.n)) {
            select_worst(s->violations, count, wanted);
            count = wanted;
            cutoff = s->violations[wanted].value;
        }
    }
    if (count > wanted) select_worst(s->violations, count, wanted);
    for (int i = 0; i < MIN(count, wanted); i++) working_set_admit(s, s->violations[i].row);
    s->budget->work += (int64_t)rows.m * rows.n;
    return count > 0;
}

static Outcome allow_pivot(Simplex *s) {
    if (s->budget->pivots >= s->last_pivot) return NUMERICAL_FAILURE;
    return spend_pivot(s->budget, (int64_t)s->basis.n * (s->working.count + 4 * s->basis.n));
}

/* Write a row in the current coordinates, with one round of iterative refinement. */
static void express_closely(Simplex *s, const double *row, double *rates) {
    Basis *basis = &s->basis;
    double *residual = s->scratch, *correction = s->scores;
    basis_express(basis, row, rates);
    memcpy(residual, row, sizeof(double) * basis->n);
    for (int k = 0; k < basis->n; k++) {
        if (basis->rows[k] == FREE) {
            residual[k] -= rates[k];
            continue;
        }
        const double *entry = panels_row(&s->working, basis->rows[k]);
        for (int j = 0; j < basis->n; j++) residual[j] -= rates[k] * entry[PANEL * j];
    }
    basis_express(basis, residual, correction);
    for (int k = 0; k < basis->n; k++) rates[k] += correction[k];
}

/* Whether the loaded row's violation is more than the basic rows' rounding could explain. */
static int beyond_rounding(const Simplex *s, double violation) {
    double amplification = 1;
    for (int k = 0; k < s->basis.n; k++) amplification += fabs(s->basis.rates[k]);
    return violation > FEASIBILITY * s->x_size * amplification;
}
