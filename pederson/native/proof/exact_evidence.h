/* Checking points and weights of any length, exactly. This settles the ties and near ties that floats cannot. */
#pragma once
#include "combinations.h"
#include "ledger.h"

/* Make room for one check. False if there is none. */
static int begin_exact_check(Ledger *ledger) {
    Rows rows = ledger->rows.floats;
    Arena *arena = &ledger->arena;
    if (!ledger->exact_points && !arena->failed) {
        int count = 0;
        for (int row = 0; row < rows.m; row++) count += is_present(ledger, row);
        ledger->filter = take_sign_filter(arena, rows.n, count);
        ledger->values = take_bounded_values(arena, count);
        ledger->buffer = take_exact_buffer(arena, rows.n);
        ledger->exact_points = TAKE(arena, Dyadic *, rows.m);
        for (int row = 0; row < rows.m && !arena->failed; row++)
            if (is_present(ledger, row)) filter_append(&ledger->filter, rows, row);
    }
    arena_clear(&ledger->scratch);
    return !arena->failed && float_mode_is_default();
}

INLINE int sign_at_exact_point(Ledger *ledger, int row, const Dyadic *point) {
    const Dyadic *entries = exact_row(&ledger->rows, row, ledger->buffer);
    return dyadic_dot(&ledger->scratch, entries, point, ledger->rows.floats.n + 1).sign;
}

static int violates_alone(Ledger *ledger, int row, const Dyadic *point) {
    if (point[ledger->rows.floats.n].sign <= 0 || sign_at_exact_point(ledger, row, point) >= 0) return 0;
    filter_evaluate(&ledger->filter, point, ledger->values);
    for (int position = 0; position < ledger->filter.scaled.count; position++) {
        if (is_positive(bounded_at(ledger->values, position))) continue;
        int other = ledger->filter.row_numbers[position];
        if (other != row && is_present(ledger, other) && sign_at_exact_point(ledger, other, point) < 0) return 0;
    }
    return !ledger->scratch.failed;
}

/* A row is a facet if a point violates it and satisfies every other present row. The ledger keeps the point. */
static int check_exact_point(Ledger *ledger, int row, const Dyadic *point) {
    int n = ledger->rows.floats.n;
    if (!is_open(ledger, row) || !begin_exact_check(ledger) || !violates_alone(ledger, row, point)) return 0;
    Dyadic *kept = TAKE(&ledger->arena, Dyadic, n + 1);
    for (int j = 0; kept && j <= n; j++) kept[j] = dyadic_copy(&ledger->arena, point[j]);
    if (ledger->arena.failed) return 0;
    ledger->exact_points[row] = kept;
    ledger_record(ledger, row, FACET_BY_MORE_DIGITS);
    return 1;
}

static const Dyadic *ledger_exact_point(const Ledger *ledger, int row) { return ledger->exact_points[row]; }

/* own_weight times the row, less the reason's rows; or NULL if memory ran out. */
static Dyadic *residual_row(Ledger *ledger, int row, Dyadic own_weight, Combination reason) {
    Dyadic *residual = combined_row(&ledger->rows, reason, &ledger->scratch);
    const Dyadic *own = exact_row(&ledger->rows, row, ledger->buffer);
    for (int j = 0; residual && j <= ledger->rows.floats.n; j++)
        residual[j] = dyadic_determinant(&ledger->scratch, own_weight, DYADIC_ONE, residual[j], own[j]);
    return ledger->scratch.failed ? NULL : residual;
}

/* True if the residual is positive on the whole box: (6) with nothing rounded. It is overwritten. */
static int residual_positive_in_box(Ledger *ledger, Dyadic *residual) {
    int n = ledger->rows.floats.n;
    if (!ledger->half_widths) return 0;
    for (int j = 0; j < n; j++) residual[j] = dyadic_signed(dyadic_magnitude(residual[j]), -1);
    const Dyadic *corner = exact_from_floats(ledger->half_widths, 1, n, ledger->buffer);
    return dyadic_dot(&ledger->scratch, residual, corner, n + 1).sign > 0;
}

/* A row is redundant if a positive multiple of it is a positive combination of other present rows, plus a residual
 * that is a non-negative constant or is positive on the whole box. `method` says how the weights were found. */
static WeightsVerdict check_exact_weights(Ledger *ledger, int row, Dyadic own_weight, Combination reason,
                                          RowVerdict method) {
    int n = ledger->rows.floats.n;
    if (!is_open(ledger, row) || !is_proven_redundant(method) || !begin_exact_check(ledger)) return WEIGHTS_REFUSED;
    if (own_weight.sign <= 0 || !is_positive_combination(&ledger->rows, reason)) return WEIGHTS_REFUSED;
    for (int k = 0; k < reason.count; k++)
        if (reason.rows[k] == row || !is_present(ledger, reason.rows[k])) return WEIGHTS_REFUSED;

    Dyadic *residual = residual_row(ledger, row, own_weight, reason);
    if (!residual) return WEIGHTS_REFUSED;
    if (dyadic_all_zero(residual, n)) {
        int excess_sign = residual[n].sign;
        if (excess_sign < 0) return WEIGHTS_REFUSED;
        if (excess_sign == 0 && reason.count == 1 && reason.rows[0] > row) return WEIGHTS_SHOW_LATER_TWIN;
    } else if (!residual_positive_in_box(ledger, residual)) {
        return WEIGHTS_REFUSED;
    }
    ledger_record(ledger, row, method);
    return WEIGHTS_ACCEPTED;
}
