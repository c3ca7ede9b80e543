/* Scaling: columns by powers of two, then each row to unit length. */

enum { SAMPLED_ROWS = 1024, SCALING_PASSES = 6, NEGLIGIBLE_BITS = 40, WIDEST_SHIFT = 500, NO_ENTRY = -9999 };

static const double FARTHEST = 1e200;

INLINE int top_exponent(const double *a, const int *shifts, int n) {
    int top = NO_ENTRY;
    for (int j = 0; j < n; j++) top = MAX(top, a[j] != 0 ? exponent_of(a[j]) + shifts[j] : NO_ENTRY);
    return top;
}

/* A quick look that spares most dense data the passes below: no zeros, and columns of like size. */
static int already_balanced(Rows rows, int stride) {
    int64_t least = INT64_MAX, most = INT64_MIN, zeros = 0;
    for (int j = 0; j < rows.n && !zeros; j++) {
        int64_t total = 0;
        for (int i = 0; i < rows.m; i += stride) {
            double entry = rows.A[(size_t)i * rows.n + j];
            total += exponent_of(entry), zeros += entry == 0;
        }
        least = MIN(least, total), most = MAX(most, total);
    }
    return !zeros && (rows.n == 0 || (most - least) * stride <= 2 * (int64_t)rows.m);
}

/* Raise each column that is small in every row. */
static void lift_small_columns(Rows rows, int stride, int *shifts, int *tops) {
    for (int j = 0; j < rows.n; j++) tops[j] = NO_ENTRY;
    for (int i = 0; i < rows.m; i += stride) {
        const double *a = rows.A + (size_t)i * rows.n;
        int top = top_exponent(a, shifts, rows.n);
        for (int j = 0; j < rows.n; j++) tops[j] = MAX(tops[j], a[j] != 0 ? exponent_of(a[j]) - top : NO_ENTRY);
    }
    for (int j = 0; j < rows.n; j++) shifts[j] = tops[j] < -2 && tops[j] != NO_ENTRY ? -tops[j] : 0;
}

/* Move each column towards the geometric mean of its rows. False if all are within a factor of 4 already. */
static int balance_columns(Rows rows, int stride, int *shifts, double *excess, double *counts) {
    int n = rows.n, moved = 0;
    for (int j = 0; j < n; j++) excess[j] = counts[j] = 0;
    for (int i = 0; i < rows.m; i += stride) {
        const double *a = rows.A + (size_t)i * n;
        int floor = top_exponent(a, shifts, n) - NEGLIGIBLE_BITS, total = 0, count = 0;
        for (int j = 0; j < n; j++) {
            int exponent = exponent_of(a[j]) + shifts[j], counted = (a[j] != 0) & (exponent > floor);
            total += counted * exponent, count += counted;
        }
        if (count < 2) continue;
        double mean = (double)total / count;
        for (int j = 0; j < n; j++) {
            int exponent = exponent_of(a[j]) + shifts[j], counted = (a[j] != 0) & (exponent > floor);
            excess[j] += counted * (exponent - mean), counts[j] += counted;
        }
    }
    for (int j = 0; j < n; j++)
        if (fabs(excess[j]) > 2 * counts[j]) shifts[j] -= (int)(excess[j] / counts[j]), moved = 1;
    return moved;
}

/* The kernel's variable j is the user's divided by scales[j]. NULL if memory ran out. */
static double *column_scales(Rows rows, Arena *arena) {
    int n = rows.n, stride = (rows.m / MAX(SAMPLED_ROWS, 4 * n)) | 1;
    int *shifts = TAKE(arena, int, 2 * n);
    double *scales = TAKE(arena, double, 2 * n);
    if (arena->failed) return NULL;
    memset(shifts, 0, sizeof(int) * n);
    if (!already_balanced(rows, stride)) {
        lift_small_columns(rows, stride, shifts, shifts + n);
        for (int pass = 0; pass < SCALING_PASSES; pass++)
            if (!balance_columns(rows, stride, shifts, scales, scales + n)) break;
    }
    for (int j = 0; j < n; j++) scales[j] = power_of_two(MAX(-WIDEST_SHIFT, MIN(shifts[j], WIDEST_SHIFT)));
    return scales;
}

/* Write the scaled unit normal of `a`, and return the factor that gave it unit length: 0 for a zero row. */
INLINE double unit_normal(const double *a, const double *scales, int n, double *normal) {
    double square = 0, factor = 1;
    for (int j = 0; j < n; j++) normal[j] = a[j] * scales[j], square += normal[j] * normal[j];
    if (!(square > 1e-280 && square < 1e280)) {
        double top = largest_magnitude(normal, n);
        if (top == 0) return 0;
        factor = power_of_two(MAX(-1000, MIN(-exponent_of(top), 1000)));
        for (int j = 0; j < n; j++) normal[j] *= factor;
        square = dot(normal, normal, n);
    }
    double reciprocal = 1 / sqrt(square);
    for (int j = 0; j < n; j++) normal[j] *= reciprocal;
    return factor * reciprocal;
}

/* The constant of a row with unit normal, kept finite. */
INLINE double unit_constant(double b, double factor) {
    return factor == 0 ? (b < 0 ? -FARTHEST : FARTHEST) : MAX(-FARTHEST, MIN(b * factor, FARTHEST));
}
