/* A row's value at a point, with a rigorous bound on its error. Numbers in brackets are those of
 * docs/error-analysis.md. Every test on these values must be written so that NaN fails it. */
#pragma once
#include <float.h>

#include "exact_rows.h"
#include "panels.h"

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD != 0
#error "the error bounds need plain IEEE double arithmetic"
#endif

/* gamma in (1): the relative error of a sum of n + 1 products of rounded data, in any order, fused or not.
 * It is more than twice the standard bound (Higham 2002, section 3.1). */
INLINE double gamma_for(int n) { return (n + 4) * 0x1p-52 * INFLATE; }

/* Copy a row, times the power of two that brings its coefficients near 1. The constant goes last. */
INLINE void scale_row(const double *normal, double constant, int n, double *out) {
    double scale = power_of_two(clamped_exponent(-exponent_of(largest_magnitude(normal, n)), WIDEST_ROW_SHIFT));
    for (int j = 0; j < n; j++) out[j] = normal[j] * scale;
    out[n] = constant * scale;
}

INLINE void load_scaled_row(Rows rows, int row, double *out) {
    scale_row(normal_of(rows, row), rows.b[row], rows.n, out);
}

/* The true value lies within `error` of `value`. */
typedef struct {
    double value, error;
} Bounded;

/* A scaled row at x, by (1). */
INLINE Bounded bounded_value(const double *row, const double *x, int n) {
    double value = row[n];
    double size = fabs(row[n]) + TINY;
    for (int j = 0; j < n; j++) {
        value += row[j] * x[j];
        size += (fabs(row[j]) + TINY) * fabs(x[j]);
    }
    return (Bounded){value, gamma_for(n) * size};
}

INLINE int is_positive(Bounded bounded) { return bounded.value > bounded.error; }
INLINE int is_negative(Bounded bounded) { return bounded.value < -bounded.error; }

/* Chosen rows, for bounding all their values at exact points. Only those left in doubt need exact arithmetic,
 * as in the filtered predicates of Fortune and Van Wyk (1996). */
typedef struct {
    Panels scaled;
    int *row_numbers; /* by position */
    double *point;    /* n + 1 numbers of scratch */
} SignFilter;

static SignFilter take_sign_filter(Arena *arena, int n, int capacity) {
    return (SignFilter){take_panels(arena, n, capacity), TAKE(arena, int, capacity), TAKE(arena, double, n + 1)};
}

INLINE void filter_append(SignFilter *filter, Rows rows, int row) {
    load_scaled_row(rows, row, filter->point);
    int position = panels_append_row(&filter->scaled, filter->point, filter->point[rows.n]);
    filter->row_numbers[position] = row;
}

/* By position, and padded to a whole panel. */
typedef struct {
    double *values, *errors;
} BoundedValues;

static BoundedValues take_bounded_values(Arena *arena, int capacity) {
    return (BoundedValues){TAKE(arena, double, round_up(capacity, PANEL)),
                           TAKE(arena, double, round_up(capacity, PANEL))};
}

INLINE Bounded bounded_at(BoundedValues all, int position) {
    return (Bounded){all.values[position], all.errors[position]};
}

/* Bound each row's value at a positive multiple of a homogeneous point, by (2). */
static void filter_evaluate(SignFilter *filter, const Dyadic *point, BoundedValues out) {
    int n = filter->scaled.n;
    int shift = dyadic_all_zero(point, n + 1) ? 0 : -dyadic_largest_top(point, n + 1);
    for (int j = 0; j <= n; j++) filter->point[j] = dyadic_to_double(dyadic_shifted(point[j], shift));
    for (int first = 0; first < filter->scaled.count; first += PANEL) {
        const double *panel = panels_row(&filter->scaled, first);
        Vector values[GROUP] = {{0}}, sizes[GROUP] = {{0}};
        for (int j = 0; j <= n; j++) {
            double coordinate = filter->point[j], coordinate_size = fabs(coordinate) + TINY;
            EACH_VECTOR(v) {
                Vector entries = AT(panel + PANEL * j + v * LANES);
                values[v] += entries * coordinate;
                sizes[v] += vector_magnitude(entries) * coordinate_size;
            }
        }
        EACH_VECTOR(v) {
            AT(out.values + first + v * LANES) = values[v];
            AT(out.errors + first + v * LANES) = gamma_for(n) * (sizes[v] + (n + 1) * TINY);
        }
    }
}
