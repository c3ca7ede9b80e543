/* Vectorised operations on rows and small matrices. WIDE is defined in the builds for AVX2. */
#pragma once
#include <math.h>

#include "types.h"

#ifdef WIDE
enum { LANES = 4 };
#define LANE_NUMBERS ((Vector){0, 1, 2, 3})
#else
enum { LANES = 2 };
#define LANE_NUMBERS ((Vector){0, 1})
#endif

/* Long loops work on GROUP vectors at a time, which hides the latency of each addition. */
enum { GROUP = 4, PANEL = GROUP * LANES };

typedef double Vector __attribute__((vector_size(8 * LANES), aligned(8)));
typedef int64_t Mask __attribute__((vector_size(8 * LANES), aligned(8))); /* -1 for true and 0 for false */

/* The vector that starts at a pointer. */
#define AT(pointer) (*(Vector *)(pointer))
#define EACH_VECTOR(v) _Pragma("GCC unroll 4") for (int v = 0; v < GROUP; v++)

INLINE Vector vector_splat(double value) { return value - (Vector){0}; }
INLINE Vector vector_magnitude(Vector a) { return (Vector)((Mask)a & INT64_MAX); }
INLINE Vector vector_zero_unless(Mask mask, Vector a) { return (Vector)(mask & (Mask)a); }

/* true_lanes has bit k set where lane k of the mask is true. */
#ifdef WIDE
INLINE Vector vector_pick(Mask mask, Vector a, Vector b) { return _mm256_blendv_pd(b, a, (Vector)mask); }
INLINE Vector vector_larger(Vector a, Vector b) { return _mm256_max_pd(a, b); }
INLINE int true_lanes(Mask mask) { return _mm256_movemask_pd((Vector)mask); }
#else
INLINE Vector vector_pick(Mask mask, Vector a, Vector b) { return (Vector)((mask & (Mask)a) | (~mask & (Mask)b)); }
INLINE Vector vector_larger(Vector a, Vector b) { return vector_pick((Mask)(a > b), a, b); }
INLINE int true_lanes(Mask mask) { return (int)((mask[0] & 1) | (mask[1] & 2)); }
#endif

INLINE double largest_lane(Vector a) {
    double best = a[0];
    for (int lane = 1; lane < LANES; lane++) best = MAX(best, a[lane]);
    return best;
}

INLINE double sum_of_lanes(Vector a) {
    double total = 0;
    for (int lane = 0; lane < LANES; lane++) total += a[lane];
    return total;
}

INLINE int round_up(int count, int unit) { return (count + unit - 1) / unit * unit; }

INLINE double vector_dot(const double *a, const double *b, int n) {
    double total = 0;
    int j = 0;
    if (n >= 2 * LANES) {
        Vector sum = {0};
        if (n >= 2 * PANEL) {
            Vector sums[GROUP] = {{0}};
            for (; j + PANEL <= n; j += PANEL)
                EACH_VECTOR(v) sums[v] += AT(a + j + v * LANES) * AT(b + j + v * LANES);
            sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        }
        for (; j + LANES <= n; j += LANES) sum += AT(a + j) * AT(b + j);
        total = sum_of_lanes(sum);
    }
    for (; j < n; j++) total += a[j] * b[j];
    return total;
}

INLINE double largest_magnitude(const double *a, int n) {
    double best = 0;
    for (int j = 0; j < n; j++) best = MAX(best, fabs(a[j]));
    return best;
}

/* a -= factor * b */
INLINE void vector_subtract_multiple(double *a, double factor, const double *b, int n) {
    int j = 0;
    for (; j + LANES <= n; j += LANES) AT(a + j) -= factor * AT(b + j);
    for (; j < n; j++) a[j] -= factor * b[j];
}

/* The matrices below have lines padded to `width`, a multiple of LANES. */

/* out = the sum of weights[j] times line j of the matrix. */
INLINE void matrix_combine(double *out, const double *weights, const double *matrix, int lines, int width) {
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

/* Gauss-Jordan on an inverse (Pederson 1995, (4.4)-(4.7)): the row with coefficients `rates` takes position k. */
INLINE void matrix_exchange(double *inverse, int n, int width, const double *rates, int k) {
    double reciprocal = 1 / rates[k];
    /* Entry k is written with its whole vector, since a lone store would stall the next load. */
    int own = k - k % LANES;
    Mask is_k = (Mask)(LANE_NUMBERS == (double)(k - own));
    for (int j = 0; j < n; j++) {
        double *line = inverse + (size_t)j * width;
        double factor = line[k] * reciprocal;
        Vector updated = vector_pick(is_k, vector_splat(factor), AT(line + own) - factor * AT(rates + own));
        if (width > LANES) {
            if (factor == 0) continue;
            for (int l = 0; l < width; l += LANES) AT(line + l) -= factor * AT(rates + l);
        }
        AT(line + own) = updated;
    }
}

INLINE void matrix_set_identity(double *matrix, int n, int width) {
    for (int j = 0; j < n; j++)
        for (int k = 0; k < width; k += LANES)
            AT(matrix + (size_t)j * width + k) =
                vector_zero_unless((Mask)(LANE_NUMBERS == (double)(j - k)), vector_splat(1));
}
