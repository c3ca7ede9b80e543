/* Checking, in floats, the rows that the search calls facets. What is not shown here stays OPEN.
 *
 * A row is a facet if a point violates it and satisfies every other present row.
 */
#pragma once
#include "ledger.h"

enum { POINTS_AT_A_TIME = 2 };

INLINE const double *point_of(const Findings *findings, int row, int n) {
    return findings->points + (size_t)findings->evidence[row] * n;
}

/* List this part's open rows that have a point, and write the entrywise largest of those points. Returns how many. */
static int list_claimed_facets(const Ledger *ledger, const Findings *findings, int part, int parts, int *claimed,
                               double *farthest) {
    int m = ledger->rows.floats.m, n = ledger->rows.floats.n, count = 0;
    for (int j = 0; j < n; j++) farthest[j] = 0;
    for (int row = 0; row < m; row++) {
        if (findings->verdicts[row] != FACET) continue;
        int number = findings->evidence[row];
        if (number < 0 || number >= findings->point_count) continue;
        if ((parts > 1 && number % parts != part) || !is_open(ledger, row)) continue;
        claimed[count++] = row;
        /* A NaN is passed over here, and fails its own point's test. */
        for (int j = 0; j < n; j++) farthest[j] = MAX(fabs(point_of(findings, row, n)[j]), farthest[j]);
    }
    return count;
}

/* The present rows, each with its constant lowered by twice the bound (1) at `farthest`.
 * At any of the points, a lowered row that is computed as positive is then truly positive as it was. */
static Panels lowered_present_rows(const Ledger *ledger, const double *farthest, double *scaled, Arena *arena) {
    Rows rows = ledger->rows.floats;
    int count = 0;
    for (int row = 0; row < rows.m; row++) count += is_present(ledger, row);
    Panels lowered = take_panels(arena, rows.n, count);
    for (int row = 0; row < rows.m && !arena->failed; row++) {
        if (!is_present(ledger, row)) continue;
        load_scaled_row(rows, row, scaled);
        double error = bounded_value(scaled, farthest, rows.n).error;
        panels_append_row(&lowered, scaled, error < LARGEST_ERROR ? scaled[rows.n] - 2 * error : NAN);
    }
    return lowered;
}

/* For each point, count the rows that are not computed as positive there. */
INLINE void count_doubts(const Panels *lowered, const double *const points[POINTS_AT_A_TIME], int *doubts) {
    Mask positives[POINTS_AT_A_TIME] = {{0}};
    for (int first = 0; first < lowered->count; first += PANEL) {
        const double *panel = panels_row(lowered, first);
        Vector values[POINTS_AT_A_TIME][GROUP];
        for (int p = 0; p < POINTS_AT_A_TIME; p++)
            EACH_VECTOR(v) values[p][v] = AT(panel + PANEL * lowered->n + v * LANES);
        for (int j = 0; j < lowered->n; j++)
            EACH_VECTOR(v) {
                Vector entries = AT(panel + PANEL * j + v * LANES);
                for (int p = 0; p < POINTS_AT_A_TIME; p++) values[p][v] += points[p][j] * entries;
            }
        /* A true comparison is -1, so subtracting it counts. */
        for (int p = 0; p < POINTS_AT_A_TIME; p++)
            EACH_VECTOR(v) positives[p] -= (Mask)(values[p][v] > 0);
    }
    for (int p = 0; p < POINTS_AT_A_TIME; p++) {
        doubts[p] = round_up(lowered->count, PANEL);
        for (int lane = 0; lane < LANES; lane++) doubts[p] -= (int)positives[p][lane];
    }
}

static Outcome check_points(Ledger *ledger, const Findings *findings, int part, int parts, Budget *budget,
                            Arena *arena) {
    Rows rows = ledger->rows.floats;
    int n = rows.n;
    int *claimed = TAKE(arena, int, rows.m);
    double *scaled = TAKE(arena, double, n + 1), *farthest = TAKE(arena, double, n);
    if (arena->failed) return NO_MEMORY;
    int count = list_claimed_facets(ledger, findings, part, parts, claimed, farthest);
    Panels lowered = lowered_present_rows(ledger, farthest, scaled, arena);
    if (arena->failed) return NO_MEMORY;

    for (int first = 0; first < count; first += POINTS_AT_A_TIME) {
        const double *points[POINTS_AT_A_TIME];
        int doubts[POINTS_AT_A_TIME];
        for (int p = 0; p < POINTS_AT_A_TIME; p++)
            points[p] = point_of(findings, claimed[MIN(first + p, count - 1)], n);
        count_doubts(&lowered, points, doubts);
        for (int p = 0; p < POINTS_AT_A_TIME && first + p < count; p++) {
            /* A row that is truly negative is among the doubts, so here it is the only one. */
            int row = claimed[first + p];
            load_scaled_row(rows, row, scaled);
            if (doubts[p] == 1 && is_negative(bounded_value(scaled, points[p], n)))
                ledger_record(ledger, row, FACET_BY_BOUND);
        }
        if (budget_interrupted(budget, (int64_t)lowered.count * n)) return STOPPED;
    }
    return DONE;
}

/* A part is the rows of every parts-th point. */
static Outcome check_facets(Ledger *ledger, const Findings *findings, int part, int parts, Budget *budget) {
    if (!float_mode_is_default()) return NOT_SHOWN;
    Arena arena = {0};
    Outcome outcome = check_points(ledger, findings, part, parts, budget, &arena);
    arena_free(arena);
    return outcome;
}
