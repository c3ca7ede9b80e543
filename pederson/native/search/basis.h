/* A basis in floats, and the pivot that changes it.
 *
 * Of Pederson's tableau only the part that expresses x is stored: `edges`, whose column k is the direction
 * in which coordinate k rises. A constraint's column, or a coordinate's line, is computed when it is needed.
 */
#pragma once
#include "../common/budget.h"
#include "../common/panels.h"
#include "choosing.h"

typedef struct {
    double in_edges; /* the longest edge at each vertex passed since the last rebuild, summed */
    double in_x;     /* the distance covered since x was last put back on its rows */
} AccumulatedError;

typedef struct {
    int n, width;
    int *rows; /* by coordinate: a position in the panels, or FREE */
    double *edges, *x;
    double *edge_squares; /* the edges' squared lengths */
    double *loaded_row;
    double *rates;     /* the loaded row, in the current coordinates */
    double *direction; /* the edge that is being followed */
    AccumulatedError accumulated_error;
    int was_rebuilt;        /* by the latest pivot */
    int *former_coordinate; /* after a rebuild, the coordinate that each one was before */
    int *former_rows;
} Basis;

static Basis take_basis(Arena *arena, int n) {
    int width = round_up(n, LANES);
    return (Basis){.n = n,
                   .width = width,
                   .rows = TAKE(arena, int, n),
                   .edges = TAKE(arena, double, width *(size_t)n),
                   .x = TAKE(arena, double, width),
                   .edge_squares = TAKE(arena, double, width),
                   .loaded_row = TAKE(arena, double, width),
                   .rates = TAKE(arena, double, width),
                   .direction = TAKE(arena, double, width),
                   .former_coordinate = TAKE(arena, int, n),
                   .former_rows = TAKE(arena, int, n)};
}

static void start_at_origin(Basis *basis) {
    matrix_set_identity(basis->edges, basis->n, basis->width);
    for (int k = 0; k < basis->n; k++) {
        basis->x[k] = 0;
        basis->edge_squares[k] = 1;
        basis->rows[k] = FREE;
    }
    basis->accumulated_error = (AccumulatedError){0, 0};
}

INLINE double *edge_line(const Basis *basis, int j) { return basis->edges + (size_t)j * basis->width; }

/* The equalities are the first rows of the panels, and their coordinates never move. FREE, as unsigned, is large. */
INLINE int holds_equality(const Basis *basis, int k, int equality_count) {
    return (unsigned)basis->rows[k] < (unsigned)equality_count;
}

INLINE void basis_express(const Basis *basis, const double *row, double *rates) {
    matrix_combine(rates, row, basis->edges, basis->n, basis->width);
}

INLINE void basis_load_row(Basis *basis, const Panels *rows, int row) {
    panels_get_row(rows, row, basis->loaded_row);
    basis_express(basis, basis->loaded_row, basis->rates);
}

/* Set edge_squares, and return the length of the longest edge. */
INLINE double measure_edges(Basis *basis) {
    Vector longest = {0};
    int k = 0;
    for (; k + PANEL <= basis->width; k += PANEL) {
        Vector sums[GROUP] = {{0}};
        for (int j = 0; j < basis->n; j++)
            EACH_VECTOR(v) {
                Vector entries = AT(edge_line(basis, j) + k + v * LANES);
                sums[v] += entries * entries;
            }
        EACH_VECTOR(v) {
            AT(basis->edge_squares + k + v * LANES) = sums[v];
            longest = vector_larger(sums[v], longest);
        }
    }
    for (; k < basis->width; k += LANES) {
        Vector sum = {0};
        for (int j = 0; j < basis->n; j++) {
            Vector entries = AT(edge_line(basis, j) + k);
            sum += entries * entries;
        }
        AT(basis->edge_squares + k) = sum;
        longest = vector_larger(sum, longest);
    }
    return sqrt(largest_lane(longest));
}

INLINE void follow_edge(Basis *basis, int k, double sign) {
    for (int j = 0; j < basis->n; j++) basis->direction[j] = sign * edge_line(basis, j)[k];
}

/* Put x back on the basic rows, by two rounds of iterative refinement (Wilkinson 1963). */
static void refine_point(Basis *basis, const Panels *rows) {
    double *residuals = basis->rates;
    for (int round = 0; round < 2; round++) {
        for (int k = 0; k < basis->n; k++)
            residuals[k] = basis->rows[k] == FREE ? 0 : panels_value(rows, basis->rows[k], basis->x);
        for (int j = 0; j < basis->n; j++) basis->x[j] -= vector_dot(edge_line(basis, j), residuals, basis->n);
    }
    basis->accumulated_error.in_x = 0;
}

/* The same from scratch, so that nothing is left of where x has been. */
static void locate_point(Basis *basis, const Panels *rows) {
    for (int k = 0; k < basis->n; k++)
        if (basis->rows[k] != FREE) basis->x[k] = 0;
    refine_point(basis, rows);
}

/* Gaussian pivoting (Pederson 1995, section 2): make the loaded row basic in place of a coordinate that is marked
 * `vacant`. Returns that coordinate, or -1 if none has a rate above least_pivot. */
INLINE int install_loaded_row(Basis *basis, int row, int vacant, double least_pivot) {
    int best = -1;
    double largest = least_pivot;
    for (int k = 0; k < basis->n; k++) {
        if (basis->rows[k] != vacant || !(fabs(basis->rates[k]) > largest)) continue;
        best = k;
        largest = fabs(basis->rates[k]);
    }
    if (best < 0) return -1;
    matrix_exchange(basis->edges, basis->n, basis->width, basis->rates, best);
    basis->rows[best] = row;
    return best;
}

/* Compute the edges afresh from the basic rows. A row that turns out dependent leaves the basis, as do those
 * that an interruption leaves no time for. */
static void basis_rebuild(Basis *basis, const Panels *rows, Budget *budget) {
    enum { VACATED = -2 };
    int n = basis->n;
    matrix_set_identity(basis->edges, n, basis->width);
    for (int k = 0; k < n; k++) {
        basis->former_rows[k] = basis->rows[k];
        basis->former_coordinate[k] = k;
        if (basis->rows[k] != FREE) basis->rows[k] = VACATED;
    }
    for (int former = 0; former < n; former++) {
        int row = basis->former_rows[former];
        if (row == FREE) continue;
        if (budget_interrupted(budget, 2 * (int64_t)n * n)) break;
        basis_load_row(basis, rows, row);
        int k = install_loaded_row(basis, row, VACATED, SINGULAR_PIVOT);
        if (k >= 0) basis->former_coordinate[k] = former;
    }
    for (int k = 0; k < n; k++)
        if (basis->rows[k] == VACATED) basis->rows[k] = FREE;
    measure_edges(basis);
    locate_point(basis, rows);
    basis->accumulated_error.in_edges = 0;
}

/* Go `step` along the edge that is being followed, and make the loaded row basic in coordinate k. */
INLINE void basis_pivot(Basis *basis, const Panels *rows, int row, int k, double step, Budget *budget) {
    for (int j = 0; j < basis->n; j++) basis->x[j] += step * basis->direction[j];
    basis->accumulated_error.in_x += fabs(step) * sqrt(basis->edge_squares[k]);
    matrix_exchange(basis->edges, basis->n, basis->width, basis->rates, k);
    basis->rows[k] = row;
    double longest = measure_edges(basis);
    basis->accumulated_error.in_edges += longest;
    basis->was_rebuilt = basis->accumulated_error.in_edges > REBUILD_GROWTH * longest;
    if (basis->was_rebuilt) basis_rebuild(basis, rows, budget);
}

/* The steepest edge (Goldfarb and Reid 1977) for a unit objective with these gains, or -1 if none improves it. */
INLINE int steepest_edge(const Basis *basis, const double *gains, int equality_count) {
    int best = -1;
    double steepest = SMALLEST_GAIN * SMALLEST_GAIN;
    for (int k = 0; k < basis->n; k++) {
        /* The squared slope, with the gain's sign unless the coordinate may move either way. */
        double slope = gains[k] * (basis->rows[k] == FREE ? gains[k] : fabs(gains[k])) / basis->edge_squares[k];
        int is_better = (slope > steepest) & !holds_equality(basis, k, equality_count);
        best = is_better ? k : best; /* Branch-free, since the outcome cannot be predicted. */
        steepest = is_better ? slope : steepest;
    }
    return best;
}

/* The ratio test (Pederson 1995, (4.3)) along edge k, which is being followed, or -1 if no row blocks it.
 * Each value is raised by tie_tolerance, so that near a tie the larger pivot wins (after Harris 1973). */
INLINE int blocking_row(const Basis *basis, const Panels *rows, int k, double tie_tolerance, double *scratch) {
    ArgMax soonest = argmax_above(0, scratch);
    Vector least_pivot = vector_splat(SMALLEST_PIVOT * sqrt(basis->edge_squares[k]));
    for (int first = 0; first < rows->count; first += PANEL) {
        Vector values[GROUP], rates[GROUP], reciprocal_steps[GROUP];
        panels_evaluate_twice(rows, first, basis->x, AT_POINT, basis->direction, values, rates);
        EACH_VECTOR(v) {
            Vector fall = vector_zero_unless((Mask)(rates[v] < -least_pivot), -rates[v]);
            reciprocal_steps[v] = fall / (vector_larger(values[v], vector_splat(0)) + tie_tolerance);
        }
        argmax_add(&soonest, first, reciprocal_steps);
    }
    return argmax_row(&soonest);
}
