/* Gaussian elimination with nothing rounded, and with no fractions (Bareiss 1968).
 *
 * As in basis.h, column k is the direction in which coordinate k rises. Column n is the vertex, and all are
 * homogeneous. Each is held times a determinant of the basic rows, so that its entries are minors and stay short.
 * A column that a pivot does not touch keeps its older determinant (Lee and Saunders 1995), which suits sparse rows.
 */
#pragma once
#include "../common/budget.h"
#include "../common/exact_quotient.h"
#include "../common/exact_rows.h"

/* A pivot may be this many bits smaller than the largest, if it makes for shorter numbers. The unit
 * pivots of a long, unstable recurrence need that much, while rounding noise is smaller still. */
enum { PIVOT_THRESHOLD_BITS = 40 };

/* In place of FREE, for a coordinate that no row may take. */
enum { HELD_AT_ZERO = -2 };

typedef struct {
    Dyadic *entries;
    Dyadic denominator;
    Limb *storage; /* for the entries' limbs */
} ExactColumn;

typedef struct {
    const ExactRows *rows;
    int n;
    int keeps_edges; /* The columns of basic rows are needed for weights alone. */
    int *basis;
    ExactColumn *columns;
    Dyadic determinant;
    Arena determinants;
    int64_t work_left; /* in multiplications, roughly */

    /* The loaded row's product with each column. */
    Dyadic *rates;
    Arena rate_limbs;

    ExactBuffer buffer;
    Dyadic *left, *right;
    int *places;
    Arena scratch;
} ExactBasis;

static ExactBasis take_exact_basis(Arena *arena, const ExactRows *rows, int keeps_edges) {
    int n = rows->floats.n;
    ExactBasis e = {.rows = rows,
                    .n = n,
                    .keeps_edges = keeps_edges,
                    .basis = TAKE(arena, int, n),
                    .rates = TAKE(arena, Dyadic, n + 1),
                    .buffer = take_exact_buffer(arena, n),
                    .left = TAKE(arena, Dyadic, n + 1),
                    .right = TAKE(arena, Dyadic, n + 1),
                    .places = TAKE(arena, int, n + 1)};
    Dyadic *entries = TAKE(arena, Dyadic, (n + 1) * (size_t)(n + 1));
    e.columns = arena->failed ? NULL : TAKE(arena, ExactColumn, n + 1);
    for (int k = 0; e.columns && k <= n; k++) e.columns[k] = (ExactColumn){.entries = entries + (size_t)k * (n + 1)};
    return e;
}

static void free_exact_basis(ExactBasis *e) {
    for (int k = 0; e->columns && k <= e->n; k++) free(e->columns[k].storage);
    arena_free(e->determinants);
    arena_free(e->rate_limbs);
    arena_free(e->scratch);
}

INLINE int ran_out_of_memory(const ExactBasis *e) {
    return e->determinants.failed || e->rate_limbs.failed || e->scratch.failed;
}

static void empty_exact_basis(ExactBasis *e) {
    arena_clear(&e->determinants);
    e->determinant = DYADIC_ONE;
    e->work_left = INT64_MAX;
    memset(e->columns[0].entries, 0, sizeof(Dyadic) * (e->n + 1) * (e->n + 1));
    for (int k = 0; k <= e->n; k++) {
        e->columns[k].entries[k] = DYADIC_ONE;
        e->columns[k].denominator = DYADIC_ONE;
        if (k < e->n) e->basis[k] = FREE;
    }
}

INLINE int column_is_kept(const ExactBasis *e, int k) { return k == e->n || e->basis[k] == FREE || e->keeps_edges; }

/* Copy new entries, whose limbs lie anywhere, into a column's own storage. */
static void store_column(ExactBasis *e, ExactColumn *column, const Dyadic *entries) {
    size_t size = 0;
    for (int j = 0; j <= e->n; j++) size += entries[j].sign ? limbs_for(entries[j].bits) : 0;
    Limb *storage = malloc(sizeof(Limb) * (size + 1));
    if (!storage) {
        e->scratch.failed = 1;
        return;
    }
    Limb *next = storage;
    for (int j = 0; j <= e->n; j++) {
        column->entries[j] = entries[j];
        if (!entries[j].sign) continue;
        column->entries[j].limbs = memcpy(next, entries[j].limbs, sizeof(Limb) * limbs_for(entries[j].bits));
        next += limbs_for(entries[j].bits);
    }
    free(column->storage);
    column->storage = storage;
}

static void load_exact_row(ExactBasis *e, const Dyadic *entries) {
    int count = 0;
    for (int j = 0; j <= e->n; j++) {
        if (!entries[j].sign) continue;
        e->left[count] = entries[j];
        e->places[count++] = j;
    }
    arena_clear(&e->rate_limbs);
    for (int k = 0; k <= e->n; k++) {
        e->rates[k] = DYADIC_ZERO;
        if (!column_is_kept(e, k)) continue;
        for (int t = 0; t < count; t++) e->right[t] = e->columns[k].entries[e->places[t]];
        e->rates[k] = dyadic_dot(&e->rate_limbs, e->left, e->right, count);
    }
}

/* A number that is held times column k's determinant, brought to the present one. */
INLINE Dyadic up_to_date(ExactBasis *e, Arena *arena, Dyadic value, int k) {
    return exact_quotient(arena, dyadic_product(arena, value, e->determinant), e->columns[k].denominator);
}

INLINE int rate_top(const ExactBasis *e, int k) {
    return dyadic_top(e->rates[k]) - dyadic_top(e->columns[k].denominator);
}

/* Of the free coordinates on which the loaded row is not small, the one that lengthens the determinant least; or -1. */
static int choose_exact_pivot(const ExactBasis *e) {
    int top = INT_MIN, best = -1, least_growth = INT_MAX;
    for (int k = 0; k < e->n; k++)
        if (e->basis[k] == FREE && e->rates[k].sign) top = MAX(top, rate_top(e, k));
    for (int k = 0; k < e->n; k++) {
        if (e->basis[k] != FREE || !e->rates[k].sign || rate_top(e, k) < top - PIVOT_THRESHOLD_BITS) continue;
        /* A bit of length counts as much as a bit of size, so that of full mantissas a large one is taken. */
        int growth = e->rates[k].bits - e->columns[k].denominator.bits + (top - rate_top(e, k));
        if (growth < least_growth) {
            best = k;
            least_growth = growth;
        }
    }
    return best;
}

/* Pederson's (4.4)-(4.7) on coordinate k, for the loaded row. */
static Outcome exact_pivot(ExactBasis *e, int row, int k, Budget *budget) {
    int n = e->n;
    ExactColumn *own = e->columns + k;
    Dyadic *updated = e->left;
    arena_clear(&e->scratch);
    Dyadic pivot = dyadic_copy(&e->determinants, up_to_date(e, &e->scratch, e->rates[k], k));
    for (int j = 0; j <= n; j++) updated[j] = up_to_date(e, &e->scratch, own->entries[j], k);
    store_column(e, own, updated);
    for (int l = 0; l <= n && !ran_out_of_memory(e); l++) {
        if (l == k || !e->rates[l].sign) continue;
        ExactColumn *column = e->columns + l;
        int64_t work = 0;
        arena_clear(&e->scratch);
        for (int j = 0; j <= n; j++) {
            updated[j] = DYADIC_ZERO;
            if (!column->entries[j].sign && !own->entries[j].sign) continue;
            Dyadic minor = dyadic_determinant(&e->scratch, pivot, e->rates[l], own->entries[j], column->entries[j]);
            updated[j] = exact_quotient(&e->scratch, minor, column->denominator);
            work += LEAST_WORK + (int64_t)limbs_for(minor.bits) * limbs_for(minor.bits);
        }
        store_column(e, column, updated);
        column->denominator = pivot;
        e->work_left -= work;
        if (e->work_left < 0) return WORK_LIMIT_REACHED;
        if (budget_interrupted(budget, work)) return STOPPED;
    }
    own->denominator = pivot;
    e->determinant = pivot;
    e->basis[k] = row;
    return ran_out_of_memory(e) ? NO_MEMORY : DONE;
}

/* Make the chosen rows basic in their order, as far as they are independent. */
static Outcome install_exactly(ExactBasis *e, const int *chosen, int count, Budget *budget) {
    for (int i = 0; i < count; i++) {
        load_exact_row(e, exact_row(e->rows, chosen[i], e->buffer));
        int k = choose_exact_pivot(e);
        Outcome outcome = k < 0 ? DONE : exact_pivot(e, chosen[i], k, budget);
        if (outcome != DONE) return outcome;
    }
    return ran_out_of_memory(e) ? NO_MEMORY : DONE;
}

/* The weights under which the basic rows add up to |determinant| times a row's coefficients, if there are any.
 * They are written to `rows` and `weights`, and last until the next row is loaded. Returns how many, or -1. */
static int exact_weights(ExactBasis *e, const Dyadic *row, int *rows, Dyadic *weights) {
    int count = 0;
    load_exact_row(e, row);
    for (int k = 0; k < e->n; k++)
        if (e->rates[k].sign && e->basis[k] < 0) return -1;
    for (int k = 0; k < e->n; k++) {
        if (!e->rates[k].sign) continue;
        rows[count] = e->basis[k];
        weights[count++] = dyadic_signed(up_to_date(e, &e->rate_limbs, e->rates[k], k), e->determinant.sign);
    }
    return count;
}
