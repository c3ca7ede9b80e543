/* Zero multipliers and touching rows, which no error bound can settle.
 *
 * The multipliers are guessed as ratios of small integers. The guess is then checked in float64 operations
 * that are each shown to be exact, so this is for data that was not rounded.
 */

static const double LARGEST_DENOMINATOR = 0x1p26, LARGEST_NUMERATOR = 0x1p45;

/* The denominator of the first convergent of `value` within `error` of it, or 0. */
INLINE double small_denominator(double value, double error) {
    double denominator = 1, previous = 0, rest = value - floor(value);
    while (!(fabs(value * denominator - rint(value * denominator)) <= error * denominator)) {
        double quotient = floor(1 / rest), next = quotient * denominator + previous;
        rest = 1 / rest - quotient, previous = denominator, denominator = next;
        if (!(denominator <= LARGEST_DENOMINATOR)) return 0;
    }
    return denominator;
}

/* Add whole * entry to *sum. False unless the product and the sum are both exact. */
INLINE int add_exactly(double *sum, double whole, double entry) {
    double product = whole * entry;
    if ((entry != 0 && fabs(entry) < TINY) || fma(whole, entry, -product) != 0) return 0;
    double before = *sum, after = *sum = before + product;
    return after - before == product && after - product == before;
}

/* Write whole numbers that, over the returned denominator, approximate the unscaled multipliers; or return 0. */
INLINE double guess_ratios(const Enclosure *e, double target_scale, double *numerators) {
    double denominator = 1;
    for (int k = 0; k < e->n && denominator > 0 && denominator <= LARGEST_DENOMINATOR; k++) {
        double unscale = e->scales[k] / target_scale * denominator;
        denominator *= small_denominator(e->y[k] * unscale, e->radius * unscale);
    }
    for (int k = 0; k < e->n; k++) {
        numerators[k] = rint(e->y[k] * e->scales[k] / target_scale * denominator);
        if (!(fabs(numerators[k]) < LARGEST_NUMERATOR)) return 0;
    }
    return denominator <= LARGEST_DENOMINATOR ? denominator : 0;
}

/* *out = denominator * own - the sum of numerators[k] * column[basis[k] * stride]. False unless it is exact. */
INLINE int exact_excess(const Enclosure *e, double denominator, double own, const double *numerators,
                        const double *column, size_t stride, double *out) {
    *out = 0;
    int exact = add_exactly(out, denominator, own);
    for (int k = 0; k < e->n; k++)
        if (numerators[k] != 0) exact &= add_exactly(out, -numerators[k], column[e->basis[k] * stride]);
    return exact;
}

/* True if the basis is shown to imply `row`, whose multipliers have just been enclosed. */
static int implied_by_small_ratios(Enclosure *e, Rows rows, int row, const double *target, double target_scale) {
    int n = e->n, used = 0, last = 0;
    double *numerators = e->scratch, denominator = guess_ratios(e, target_scale, numerators), excess;
    if (denominator < 1) return 0;
    for (int k = 0; k < n; k++) {
        if (numerators[k] < 0 || (numerators[k] > 0 && e->basis[k] == FREE)) return 0;
        if (numerators[k] > 0) used++, last = e->basis[k];
    }
    for (int j = 0; j < n; j++) {
        double own = rows.A[(size_t)row * n + j];
        if (!exact_excess(e, denominator, own, numerators, rows.A + j, n, &excess) || excess != 0) return 0;
    }
    if (constant_exceeds(e, target[n])) return 1;
    if (!exact_excess(e, denominator, rows.b[row], numerators, rows.b, 1, &excess)) return 0;
    /* A row that repeats a later one is the one to keep. */
    return excess > 0 || (excess == 0 && !(used == 1 && last > row));
}
