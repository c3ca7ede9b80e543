/* Checking, in floats, the rows that the search calls redundant. What is not shown here stays OPEN.
 *
 * A reason may cite only rows that the search calls facets. This check drops none of those, so no reason is circular.
 */
#pragma once
#include "box.h"
#include "enclosure.h"
#include "small_ratios.h"

enum { SPARE_BITS_FOR_SMALL_RATIOS = 26 };

typedef struct {
    Ledger *ledger;
    const Findings *findings;
    Budget *budget;
    Ratios ratios;
    Enclosure enclosure;
    double *scratch;
    int *first_row, *next_row; /* for each basis, a list of the rows that wait for its enclosure */
} RedundancyCheck;

INLINE const int *basis_numbered(const RedundancyCheck *check, int number) {
    return check->findings->bases + (size_t)number * check->ledger->rows.floats.n;
}

INLINE const double *multipliers_of(const RedundancyCheck *check, int row) {
    return check->findings->multipliers + (size_t)row * check->ledger->rows.floats.n;
}

INLINE int may_be_cited(const RedundancyCheck *check, const int *rows, int count) {
    for (int k = 0; k < count; k++)
        if (!is_present(check->ledger, rows[k]) || check->findings->verdicts[rows[k]] != FACET) return 0;
    return 1;
}

static int proven_by_box(RedundancyCheck *check, int row, const int *basis) {
    const double *half_widths = check->ledger->half_widths;
    Rows rows = check->ledger->rows.floats;
    return half_widths && positive_in_box(rows, half_widths, normal_of(rows, row), rows.b[row], basis,
                                          multipliers_of(check, row), check->scratch);
}

static int proven_by_small_ratios(RedundancyCheck *check, int row, const int *basis) {
    Ratios *ratios = &check->ratios;
    return guess_ratios(ratios, basis, multipliers_of(check, row), check->ledger->rows.floats.n) &&
           may_be_cited(check, ratios->rows, ratios->count) && ratios_imply(ratios, &check->ledger->rows, row);
}

/* In a cone the excess is the row's own constant, which needs no bound. With n = 1 the basis could be a twin. */
INLINE int basis_is_a_cone_under(const ExactRows *rows, const int *basis, int row) {
    if (rows->floats.n == 1 || row_was_rounded(rows, row) || rows->floats.b[row] < 0) return 0;
    for (int k = 0; k < rows->floats.n; k++)
        if (row_was_rounded(rows, basis[k]) || rows->floats.b[basis[k]] != 0) return 0;
    return 1;
}

/* The row's basis has been enclosed. */
static int proven_by_enclosure(RedundancyCheck *check, int row) {
    const ExactRows *rows = &check->ledger->rows;
    Enclosure *e = &check->enclosure;
    double *target = check->scratch;
    load_scaled_row(rows->floats, row, target);
    enclose_multipliers(e, target);
    if (!multipliers_positive(e, NULL)) return 0;
    return constant_exceeds(e, target[e->n]) || basis_is_a_cone_under(rows, e->basis, row);
}

/* Such rows are likely to have small ratios, which then cost less than an enclosure. */
INLINE int suggests_small_ratios(Rows rows, int row) {
    int64_t bits = 0;
    for (int j = 0; j < rows.n; j++) bits |= bits_of(normal_of(rows, row)[j]);
    return (bits & ((1 << SPARE_BITS_FOR_SMALL_RATIOS) - 1)) == 0;
}

/* The tests that need no inverse. Rows that they leave are listed under their bases. */
static Outcome check_each_row(RedundancyCheck *check, int part, int parts) {
    Rows rows = check->ledger->rows.floats;
    const Findings *findings = check->findings;
    for (int row = 0; row < rows.m; row++) {
        int number = findings->evidence[row];
        if (findings->verdicts[row] != REDUNDANT || number < 0 || number >= findings->basis_count) continue;
        if ((parts > 1 && number % parts != part) || !is_open(check->ledger, row)) continue;
        const int *basis = basis_numbered(check, number);
        if (proven_by_box(check, row, basis)) {
            ledger_record(check->ledger, row, REDUNDANT_BY_BOUND);
        } else if (suggests_small_ratios(rows, row) && proven_by_small_ratios(check, row, basis)) {
            ledger_record(check->ledger, row, REDUNDANT_BY_SMALL_RATIOS);
        } else {
            check->next_row[row] = check->first_row[number];
            check->first_row[number] = row;
        }
        if (budget_interrupted(check->budget, 2 * (int64_t)rows.n * rows.n)) return STOPPED;
    }
    return DONE;
}

static Outcome check_each_basis(RedundancyCheck *check) {
    Rows rows = check->ledger->rows.floats;
    for (int number = 0; number < check->findings->basis_count; number++) {
        if (check->first_row[number] < 0) continue;
        const int *basis = basis_numbered(check, number);
        int enclosed =
            may_be_cited(check, basis, rows.n) && enclose_basis(&check->enclosure, rows, basis, check->budget);
        for (int row = check->first_row[number]; row >= 0; row = check->next_row[row]) {
            if (enclosed && proven_by_enclosure(check, row)) ledger_record(check->ledger, row, REDUNDANT_BY_BOUND);
            else if (!suggests_small_ratios(rows, row) && proven_by_small_ratios(check, row, basis))
                ledger_record(check->ledger, row, REDUNDANT_BY_SMALL_RATIOS);
            if (budget_interrupted(check->budget, 4 * (int64_t)rows.n * rows.n)) return STOPPED;
        }
    }
    return DONE;
}

/* A part is the rows of every parts-th basis. */
static Outcome check_redundant(Ledger *ledger, const Findings *findings, int part, int parts, Budget *budget) {
    if (!float_mode_is_default()) return NOT_SHOWN;
    Rows rows = ledger->rows.floats;
    Arena arena = {0};
    RedundancyCheck check = {.ledger = ledger,
                             .findings = findings,
                             .budget = budget,
                             .ratios = take_ratios(&arena, rows.n),
                             .enclosure = take_enclosure(&arena, rows.n),
                             .scratch = TAKE(&arena, double, 2 * rows.n + 1),
                             .first_row = TAKE(&arena, int, findings->basis_count),
                             .next_row = TAKE(&arena, int, rows.m)};
    Outcome outcome = NO_MEMORY;
    if (!arena.failed) {
        memset(check.first_row, -1, sizeof(int) * findings->basis_count);
        outcome = check_each_row(&check, part, parts);
    }
    if (outcome == DONE) outcome = check_each_basis(&check);
    arena_free(arena);
    return outcome;
}
