/* Scaling: columns by powers of two, then each row to unit length. The search's variable j is the user's divided by
 * scales[j]. Balancing is by geometric means, as in Curtis and Reid (1972), on the exponents alone. */
#pragma once
#include "../common/arena.h"
#include "../common/budget.h"
#include "../common/float_bits.h"
#include "../common/tolerances.h"
#include "../common/vectors.h"

enum {
    SAMPLED_ROWS = 1024,
    SCALING_PASSES = 6,
    NEGLIGIBLE_BITS = 40, /* An entry this far below its row's largest is taken for noise. */
    BALANCED_BITS = 2,    /* A column this near to its rows' means is left alone. */
    WIDEST_COLUMN_SHIFT = 500,
    WIDEST_NORMAL_SHIFT = 1000,
    NO_ENTRY = -9999, /* the exponent of zero */
};

INLINE int top_exponent(const double *a, const int *shifts, int n) {
    int top = NO_ENTRY;
    for (int j = 0; j < n; j++) top = MAX(top, a[j] != 0 ? exponent_of(a[j]) + shifts[j] : NO_ENTRY);
    return top;
}

/* A quick look that spares most dense data the passes below: no zeros, and columns of like size. */
static int already_balanced(Rows rows, int stride) {
    int64_t least = INT64_MAX, most = INT64_MIN;
    for (int j = 0; j < rows.n; j++) {
        int64_t exponent_sum = 0, zeros = 0;
        for (int i = 0; i < rows.m; i += stride) {
            double entry = normal_of(rows, i)[j];
            exponent_sum += exponent_of(entry);
            zeros += entry == 0;
        }
        if (zeros) return 0;
        least = MIN(least, exponent_sum);
        most = MAX(most, exponent_sum);
    }
    return rows.n == 0 || (most - least) * stride <= BALANCED_BITS * (int64_t)rows.m;
}

/* Raise each column that is small in every row. */
static void lift_small_columns(Rows rows, int stride, int *shifts, int *tops) {
    for (int j = 0; j < rows.n; j++) tops[j] = NO_ENTRY;
    for (int i = 0; i < rows.m; i += stride) {
        const double *a = normal_of(rows, i);
        int top = top_exponent(a, shifts, rows.n);
        for (int j = 0; j < rows.n; j++) tops[j] = MAX(tops[j], a[j] != 0 ? exponent_of(a[j]) - top : NO_ENTRY);
    }
    for (int j = 0; j < rows.n; j++) shifts[j] = tops[j] < -BALANCED_BITS && tops[j] != NO_ENTRY ? -tops[j] : 0;
}

INLINE int counts_in_balance(double entry, int shift, int floor) {
    return (entry != 0) & (exponent_of(entry) + shift > floor);
}

/* Move each column towards the geometric mean of its rows. False if none had to move. */
static int balance_columns(Rows rows, int stride, int *shifts, double *excess, double *counts) {
    int n = rows.n, moved = 0;
    memset(excess, 0, sizeof(double) * n);
    memset(counts, 0, sizeof(double) * n);
    for (int i = 0; i < rows.m; i += stride) {
        const double *a = normal_of(rows, i);
        int floor = top_exponent(a, shifts, n) - NEGLIGIBLE_BITS;
        int exponent_sum = 0, count = 0;
        for (int j = 0; j < n; j++) {
            int counted = counts_in_balance(a[j], shifts[j], floor);
            exponent_sum += counted * (exponent_of(a[j]) + shifts[j]);
            count += counted;
        }
        if (count < 2) continue;
        double mean = (double)exponent_sum / count;
        for (int j = 0; j < n; j++) {
            int counted = counts_in_balance(a[j], shifts[j], floor);
            excess[j] += counted * (exponent_of(a[j]) + shifts[j] - mean);
            counts[j] += counted;
        }
    }
    for (int j = 0; j < n; j++) {
        if (fabs(excess[j]) <= BALANCED_BITS * counts[j]) continue;
        shifts[j] -= (int)(excess[j] / counts[j]);
        moved = 1;
    }
    return moved;
}

/* Without `balance`, only columns that are small in every row are raised. False if memory ran out. */
static int choose_column_scales(Rows rows, int balance, double *scales, Arena *arena, Budget *budget) {
    int n = rows.n;
    int stride = balance ? (rows.m / MAX(SAMPLED_ROWS, 4 * n)) | 1 : 1; /* odd, since rows often come in pairs */
    int *shifts = TAKE(arena, int, 2 * n);
    double *counts = TAKE(arena, double, n);
    if (arena->failed) return 0;
    memset(shifts, 0, sizeof(int) * n);
    if (!already_balanced(rows, stride)) {
        lift_small_columns(rows, stride, shifts, shifts + n);
        for (int pass = 0; balance && pass < SCALING_PASSES; pass++) {
            if (budget_interrupted(budget, 4 * (int64_t)n * (rows.m / stride))) break;
            if (!balance_columns(rows, stride, shifts, scales, counts)) break;
        }
    }
    for (int j = 0; j < n; j++) scales[j] = power_of_two(clamped_exponent(shifts[j], WIDEST_COLUMN_SHIFT));
    return 1;
}

/* Write the scaled unit normal of `a`, and return the factor that gave it unit length: 0 for a zero row. */
INLINE double unit_normal(const double *a, const double *scales, int n, double *normal) {
    double square = 0, factor = 1;
    for (int j = 0; j < n; j++) {
        normal[j] = a[j] * scales[j];
        square += normal[j] * normal[j];
    }
    if (!(square > 1 / SAFE_SQUARE_RANGE && square < SAFE_SQUARE_RANGE)) {
        double top = largest_magnitude(normal, n);
        if (top == 0 || !isfinite(top) || isnan(square)) {
            /* A row that overflows is taken for one with no variables. The checks of the answer will tell. */
            memset(normal, 0, sizeof(double) * n);
            return 0;
        }
        factor = power_of_two(clamped_exponent(-exponent_of(top), WIDEST_NORMAL_SHIFT));
        for (int j = 0; j < n; j++) normal[j] *= factor;
        square = vector_dot(normal, normal, n);
    }
    double reciprocal = 1 / sqrt(square);
    for (int j = 0; j < n; j++) normal[j] *= reciprocal;
    return factor * reciprocal;
}

/* The constant of a row with unit normal, kept finite. */
INLINE double unit_constant(double b, double factor) {
    if (factor == 0) return b < 0 ? -FARTHEST : FARTHEST;
    return MAX(-FARTHEST, MIN(b * factor, FARTHEST));
}

/* The largest scaled coefficient of a row. */
INLINE double scaled_size(const double *a, const double *scales, int n) {
    double size = 0;
    for (int j = 0; j < n; j++) size = MAX(size, fabs(a[j]) * scales[j]);
    return size;
}
