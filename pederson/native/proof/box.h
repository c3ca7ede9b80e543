/* Rows with room to spare, proven from rough multipliers and a box around the set (Neumaier and Shcherbina 2004).
 * Nothing is solved, and no sign of a true multiplier is needed. */
#pragma once
#include "ledger.h"

/* True if normal . x + constant > 0 at every x of the set that lies in the box, by (6).
 * Multipliers that are not positive are taken as zero. `scratch` has room for 2n numbers. */
INLINE int positive_in_box(Rows rows, const double *half_widths, const double *normal, double constant,
                           const int *basis, const double *multipliers, double *scratch) {
    int n = rows.n;
    /* What is left of the row once the weighted basic rows are taken from it, and the sizes of those sums' terms. */
    double *residual = scratch, *sizes = scratch + n;
    double excess = constant, excess_size = fabs(constant);
    double total_weight = 1;
    for (int j = 0; j < n; j++) {
        residual[j] = normal[j];
        sizes[j] = fabs(normal[j]);
    }
    for (int k = 0; k < n; k++) {
        double y = multipliers[k];
        if (!(y > 0) || !is_row(rows, basis[k])) continue;
        const double *basic = normal_of(rows, basis[k]);
        int j = 0;
        for (; j + LANES <= n; j += LANES) {
            AT(residual + j) -= y * AT(basic + j);
            AT(sizes + j) += y * vector_magnitude(AT(basic + j));
        }
        for (; j < n; j++) {
            residual[j] -= y * basic[j];
            sizes[j] += y * fabs(basic[j]);
        }
        excess -= y * rows.b[basis[k]];
        excess_size += y * fabs(rows.b[basis[k]]);
        total_weight += y;
    }

    /* The most that the true residual can take from the excess, with each sum's error bounded as in (1). */
    double gamma = gamma_for(n), underflow = TINY * total_weight;
    double loss = gamma * (excess_size + underflow);
    for (int j = 0; j < n; j++) loss += (fabs(residual[j]) + gamma * (sizes[j] + underflow)) * half_widths[j];
    return excess > loss * INFLATE;
}

/* The set is convex and has its centre inside the box. If none of it lies on a side of the box, all of it is inside. */
static int proves_box(const Ledger *ledger, const Box *box, const double *half_widths, double *scratch) {
    Rows rows = ledger->rows.floats;
    int n = rows.n;
    double *side = scratch + 2 * n;
    for (int j = 0; j < n; j++) {
        if (!(fabs(ledger->centre[j]) < half_widths[j] && half_widths[j] <= DBL_MAX)) return 0;
        side[j] = 0;
    }
    for (int number = 0; number < 2 * n; number++) {
        int j = number / 2;
        const int *basis = box->bases + (size_t)number * n;
        const double *multipliers = box->multipliers + (size_t)number * n;
        side[j] = number % 2 ? -1 : 1;
        if (!positive_in_box(rows, half_widths, side, half_widths[j], basis, multipliers, scratch)) return 0;
        side[j] = 0;
    }
    return 1;
}

static Outcome check_box(Ledger *ledger, const Box *box) {
    int n = ledger->rows.floats.n;
    double *half_widths = TAKE(&ledger->arena, double, n), *scratch = TAKE(&ledger->arena, double, 3 * n);
    if (ledger->arena.failed) return NO_MEMORY;
    memcpy(half_widths, box->half_widths, sizeof(double) * n);
    if (!float_mode_is_default() || !proves_box(ledger, box, half_widths, scratch)) return NOT_SHOWN;
    ledger->half_widths = half_widths;
    return DONE;
}

static int ledger_has_box(const Ledger *ledger) { return ledger->half_widths != NULL; }
