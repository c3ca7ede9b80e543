/* Real numbers that are known to within a radius, for the few steps that need exact quotients.
 * Every test is written so that NaN fails it. */
#pragma once
#include <math.h>

#include "../common/tolerances.h"
#include "../common/types.h"
#include "../common/vectors.h"

/* An entry that is not zero must lie between this and its reciprocal. */
static const double SMALLEST_ENTRY = 0x1p-400;

/* Times the sum of its terms' sizes, it bounds the error of a product of two vectors that may each have been rounded.
 */
INLINE double product_error_share(int length) { return (length + 4) * 0x1p-53 * INFLATE; }

typedef struct {
    double middle, radius;
} Interval;

/* A radius is a sum of non-negative terms, so this factor covers its own rounding, and the last term any underflow. */
INLINE Interval interval_around(double middle, double radius) {
    return (Interval){middle, (radius + 0x1p-52 * fabs(middle)) * (1 + 0x1p-20) + 0x1p-1000};
}

INLINE int interval_is_negative(Interval a) { return a.middle < -a.radius; }

INLINE int interval_is_positive(Interval a) { return a.middle > a.radius; }

/* a - factor * b */
INLINE Interval interval_less_multiple(Interval a, Interval factor, Interval b) {
    double product = factor.middle * b.middle;
    double product_radius = fabs(factor.middle) * b.radius + factor.radius * (fabs(b.middle) + b.radius);
    return interval_around(a.middle - product, a.radius + product_radius + 0x1p-52 * fabs(product));
}

/* The divisor must not hold zero. */
INLINE Interval interval_quotient(Interval a, Interval b) {
    double middle = a.middle / b.middle;
    return interval_around(middle, (a.radius + fabs(middle) * b.radius) / (fabs(b.middle) - b.radius));
}

/* If the entries of both factors are, no product underflows or overflows. So a value's error is a share of its terms
 * alone. */
static int entries_are_in_range(const double *entries, size_t count) {
    int are_all = 1;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        Vector sizes = vector_magnitude(AT(entries + i));
        Mask is_in_range = (Mask)((sizes == 0) | ((sizes > SMALLEST_ENTRY) & (sizes < 1 / SMALLEST_ENTRY)));
        are_all &= true_lanes(~is_in_range) == 0;
    }
    for (; i < count; i++) {
        double size = fabs(entries[i]);
        are_all &= size == 0 || (size > SMALLEST_ENTRY && size < 1 / SMALLEST_ENTRY);
    }
    return are_all;
}

/* The radius is 0 if every term is. */
INLINE Interval rounded_dot(const double *a, const double *b, int length) {
    double sum = 0, sizes = 0;
    for (int j = 0; j < length; j++) {
        sum += a[j] * b[j];
        sizes += fabs(a[j] * b[j]);
    }
    return (Interval){sum, product_error_share(length) * sizes};
}
