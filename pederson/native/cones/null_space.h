/* The vectors on which some rows vanish, by elimination with no rounding and no fractions (Bareiss 1968).
 *
 * After k independent rows, every entry of a column is a minor of order k of those rows, so each division is exact.
 * When a single free column is left, it is the rows' vector of cofactors.
 */
#pragma once
#include "../common/exact_quotient.h"
#include "interface.h"

typedef struct {
    Dyadic *entries;
    int coordinate; /* It began as this unit vector. While it is free, the other free columns are zero there. */
    int row;        /* the one row so far that does not vanish on it; FREE if all do */
} NullColumn;

typedef struct {
    const ExactRows *rows;
    int length, free_count;
    int keeps_edges; /* whether to go on updating the columns that are no longer free */
    NullColumn *columns;
    Dyadic determinant;
    Dyadic *rates; /* the latest row's product with each column */
    ExactBuffer buffer;
    Arena limbs, scratch; /* Each step writes to the scratch, and then the two change places. */
} NullSpace;

static NullSpace take_null_space(Arena *arena, const ExactRows *rows) {
    int length = rows->floats.n + 1;
    NullSpace space = {.rows = rows,
                       .length = length,
                       .columns = TAKE(arena, NullColumn, length),
                       .rates = TAKE(arena, Dyadic, length),
                       .buffer = take_exact_buffer(arena, length - 1)};
    Dyadic *entries = TAKE(arena, Dyadic, length * (size_t)length);
    for (int k = 0; !arena->failed && k < length; k++) space.columns[k].entries = entries + (size_t)k * length;
    return space;
}

static void free_null_space(NullSpace *space) {
    arena_free(space->limbs);
    arena_free(space->scratch);
}

INLINE int null_space_failed(const NullSpace *space) { return space->limbs.failed || space->scratch.failed; }

/* Start with no rows. The constant's column comes first, so that it is the first to be eliminated. */
static void null_space_reset(NullSpace *space, int keeps_edges) {
    int length = space->length;
    space->free_count = length;
    space->keeps_edges = keeps_edges;
    space->determinant = DYADIC_ONE;
    for (int k = 0; k < length; k++) {
        NullColumn *column = &space->columns[k];
        column->coordinate = (k + length - 1) % length;
        column->row = FREE;
        memset(column->entries, 0, sizeof(Dyadic) * length);
        column->entries[column->coordinate] = DYADIC_ONE;
    }
}

INLINE int null_column_is_kept(const NullSpace *space, int k) {
    return space->keeps_edges || space->columns[k].row == FREE;
}

/* Make the latest row vanish on column k, by a multiple of the pivot's column. */
static void null_space_clear_column(NullSpace *space, int k, int pivot) {
    Dyadic *entries = space->columns[k].entries;
    const Dyadic *pivot_entries = space->columns[pivot].entries;
    for (int j = 0; j < space->length; j++) {
        if (!entries[j].sign && !pivot_entries[j].sign) continue;
        Dyadic minor =
            dyadic_determinant(&space->scratch, space->rates[pivot], space->rates[k], pivot_entries[j], entries[j]);
        entries[j] = exact_quotient(&space->scratch, minor, space->determinant);
    }
}

/* Add a row. False if it depends on those before, which changes nothing. */
static int null_space_add(NullSpace *space, int row) {
    int length = space->length, pivot = -1;
    const Dyadic *entries = exact_row(space->rows, row, space->buffer);
    arena_clear(&space->scratch);
    for (int k = 0; k < length; k++) {
        if (space->columns[k].row != FREE) continue;
        space->rates[k] = dyadic_dot(&space->scratch, entries, space->columns[k].entries, length);
        if (pivot < 0 && space->rates[k].sign) pivot = k;
    }
    if (pivot < 0) return 0;

    for (int k = 0; k < length; k++) {
        if (k == pivot || !null_column_is_kept(space, k)) continue;
        if (space->columns[k].row != FREE)
            space->rates[k] = dyadic_dot(&space->scratch, entries, space->columns[k].entries, length);
        null_space_clear_column(space, k, pivot);
    }
    Dyadic *edge = space->columns[pivot].entries;
    for (int j = 0; space->keeps_edges && j < length; j++) edge[j] = dyadic_copy(&space->scratch, edge[j]);
    space->columns[pivot].row = row;
    space->free_count--;
    space->determinant = space->rates[pivot];

    Arena older = space->limbs;
    space->limbs = space->scratch;
    space->scratch = older;
    return 1;
}

/* The sign of a row at a vector. It uses the scratch, and leaves the columns as they are. */
static int null_space_sign(NullSpace *space, int row, const Dyadic *vector) {
    arena_clear(&space->scratch);
    return dyadic_dot(&space->scratch, exact_row(space->rows, row, space->buffer), vector, space->length).sign;
}

/* Negate an extreme ray if need be, so that it points into the cone. Some row of the basis is not zero on it. */
static void orient_ray(NullSpace *space, ConeBasis basis, Dyadic *ray) {
    int sign = 0;
    for (int k = basis.equality_count; !sign && k < space->length; k++)
        sign = null_space_sign(space, basis.rows[k], ray);
    for (int j = 0; j < space->length; j++) ray[j] = dyadic_signed(ray[j], sign);
}

/* The extreme ray that lies on these rows and on the equalities, or NULL if they leave more than a line.
 * It is valid until the space is next reset. */
static const Dyadic *solve_for_ray(NullSpace *space, ConeBasis basis, const int *rows, int count) {
    null_space_reset(space, 0);
    for (int k = 0; k < basis.equality_count; k++) null_space_add(space, basis.rows[k]);
    for (int k = 0; k < count && space->free_count > 1; k++) null_space_add(space, rows[k]);
    if (space->free_count != 1) return NULL;
    NullColumn *column = space->columns;
    while (column->row != FREE) column++;
    orient_ray(space, basis, column->entries);
    return null_space_failed(space) ? NULL : column->entries;
}
