/* The ledger of a minimal system.
 *
 * Let P be the set of the rows as given. Call a row *present* until it is proven redundant. Three things always hold:
 *
 *   - P has an interior point, the centre;
 *   - the present rows define P, since a row goes only if present rows imply it or it is positive on all of P;
 *   - a proven facet has a point that violates it and no other present row.
 *
 * So once no row is OPEN, the facets are a minimal system for P.
 */
#pragma once
#include "../common/float_mode.h"
#include "../common/row_values.h"
#include "interface.h"

struct Ledger {
    Arena arena;
    ExactRows rows;
    uint8_t *verdicts;
    double *centre;
    double *half_widths; /* |x[j]| < half_widths[j] on P; NULL until that is proven */

    /* For exact evidence, and made when the first comes. */
    Arena scratch;
    SignFilter filter; /* the rows that were present then */
    BoundedValues values;
    ExactBuffer buffer;
    Dyadic **exact_points; /* by row */
};

INLINE int is_row(Rows rows, int row) { return row >= 0 && row < rows.m; }

INLINE int is_open(const Ledger *ledger, int row) {
    return is_row(ledger->rows.floats, row) && LOAD(ledger->verdicts[row]) == OPEN;
}

INLINE int is_present(const Ledger *ledger, int row) {
    return is_row(ledger->rows.floats, row) && !is_proven_redundant(LOAD(ledger->verdicts[row]));
}

INLINE void ledger_record(Ledger *ledger, int row, RowVerdict verdict) { STORE(ledger->verdicts[row], verdict); }

/* The sign of a row at a finite point, by exact arithmetic; or 0 if memory ran out. */
static int exact_sign_at(const ExactRows *rows, int row, const double *x) {
    int n = rows->floats.n, sign = 0;
    Arena arena = {0};
    ExactBuffer row_buffer = take_exact_buffer(&arena, n), point_buffer = take_exact_buffer(&arena, n);
    if (!arena.failed) {
        const Dyadic *point = exact_from_floats(x, 1, n, point_buffer);
        sign = dyadic_dot(&arena, exact_row(rows, row, row_buffer), point, n + 1).sign;
    }
    arena_free(arena);
    return sign;
}

/* True if each row is positive at the centre, or has no variables and holds. The latter are redundant at once. */
static int proves_interior(Ledger *ledger, double *scaled) {
    Rows rows = ledger->rows.floats;
    for (int j = 0; j < rows.n; j++)
        if (!isfinite(ledger->centre[j])) return 0;
    for (int row = 0; row < rows.m; row++) {
        load_scaled_row(rows, row, scaled);
        if (largest_magnitude(scaled, rows.n) == 0) {
            if (!(rows.b[row] >= 0)) return 0;
            ledger_record(ledger, row, REDUNDANT_BY_BOUND);
        } else if (!is_positive(bounded_value(scaled, ledger->centre, rows.n))) {
            if (exact_sign_at(&ledger->rows, row, ledger->centre) <= 0) return 0;
        }
    }
    return 1;
}

static void close_ledger(Ledger *ledger) {
    if (!ledger) return;
    arena_free(ledger->scratch);
    arena_free(ledger->arena);
}

/* There is a ledger only if the centre is proven interior. It borrows the rows. */
static Outcome open_ledger(const ExactRows *rows, const double *centre, Ledger **out) {
    int m = rows->floats.m, n = rows->floats.n;
    Arena arena = {0};
    Ledger *ledger = TAKE(&arena, Ledger, 1);
    uint8_t *verdicts = TAKE(&arena, uint8_t, m);
    double *own_centre = TAKE(&arena, double, n), *scaled = TAKE(&arena, double, n + 1);
    Outcome outcome = NO_MEMORY;
    if (!arena.failed) {
        *ledger = (Ledger){.arena = arena, .rows = *rows, .verdicts = verdicts, .centre = own_centre};
        memset(verdicts, OPEN, m);
        memcpy(own_centre, centre, sizeof(double) * n);
        outcome = float_mode_is_default() && proves_interior(ledger, scaled) ? DONE : NOT_SHOWN;
    }
    if (outcome != DONE) arena_free(arena);
    *out = outcome == DONE ? ledger : NULL;
    return outcome;
}

static const uint8_t *ledger_verdicts(const Ledger *ledger) { return ledger->verdicts; }
