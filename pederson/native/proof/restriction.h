/* A system in new variables: the check of whatever eliminated its equalities, or rescaled it.
 *
 * A frame is d directions v_1 .. v_d and then an origin o, all homogeneous. It stands for x = o + the sum of z_l v_l.
 * Suppose that the directions are independent, and that n - d independent rows vanish on every vector of the frame.
 * Then z maps one to one onto the points where those rows are zero, and a row a becomes (a . v_1, .., a . v_d, a . o).
 * With no such rows it is a change of variables.
 */
#pragma once
#include "../common/budget.h"
#include "independence.h"
#include "rounding.h"

/* The places of a vector's non-zero entries. */
typedef struct {
    int count;
    int *places;
} Support;

INLINE void find_support(const Dyadic *vector, int length, Support *support) {
    support->count = 0;
    for (int j = 0; j < length; j++)
        if (vector[j].sign) support->places[support->count++] = j;
}

static int is_frame(ExactVectors frame, int n, Arena *scratch) {
    int d = frame.count - 1;
    if (frame.length != n + 1 || d < 0 || vector_in(frame, d)[n].sign <= 0) return 0;
    Echelon directions = take_echelon(scratch, d, n);
    for (int l = 0; l < d; l++)
        if (scratch->failed || vector_in(frame, l)[n].sign || !extends_echelon(&directions, vector_in(frame, l)))
            return 0;
    return 1;
}

static int are_independent_rows(const ExactRows *rows, const int *chosen, int count, Arena *scratch) {
    Echelon normals = take_echelon(scratch, count, rows->floats.n);
    ExactBuffer buffer = take_exact_buffer(scratch, rows->floats.n);
    for (int k = 0; k < count; k++) {
        if (scratch->failed || chosen[k] < 0 || chosen[k] >= rows->floats.m) return 0;
        if (!extends_echelon(&normals, exact_row(rows, chosen[k], buffer))) return 0;
    }
    return 1;
}

/* Each row's dot product with each vector of the frame. It runs over the sparser of the two. */
static Outcome multiply_by_frame(const ExactRows *rows, ExactVectors frame, ExactVectors products, Arena *arena,
                                 Arena *scratch, Budget *budget) {
    int length = frame.length;
    ExactBuffer buffer = take_exact_buffer(scratch, length - 1);
    Dyadic *left = TAKE(scratch, Dyadic, length), *right = TAKE(scratch, Dyadic, length);
    Support row_support = {0, TAKE(scratch, int, length)};
    Support *frame_supports = TAKE(scratch, Support, frame.count);
    int *places = TAKE(scratch, int, length *(size_t)frame.count);
    if (scratch->failed) return NO_MEMORY;
    for (int l = 0; l < frame.count; l++) {
        frame_supports[l].places = places + (size_t)l * length;
        find_support(vector_in(frame, l), length, frame_supports + l);
    }
    for (int i = 0; i < products.count; i++) {
        const Dyadic *row = exact_row(rows, i, buffer);
        find_support(row, length, &row_support);
        for (int l = 0; l < frame.count; l++) {
            Support support = row_support.count < frame_supports[l].count ? row_support : frame_supports[l];
            for (int t = 0; t < support.count; t++) {
                left[t] = row[support.places[t]];
                right[t] = vector_in(frame, l)[support.places[t]];
            }
            Dyadic product = dyadic_dot(arena, left, right, support.count);
            vector_in(products, i)[l] = product;
            if (budget_interrupted(budget, (int64_t)support.count * product.bits)) return STOPPED;
        }
    }
    return arena->failed ? NO_MEMORY : DONE;
}

/* Leave out the variables that no row contains. The set holds the lines along them, and no verdict depends on them. */
static ExactVectors without_zero_columns(ExactVectors rows, uint8_t *column_is_used) {
    int d = rows.length - 1, length = 1;
    for (int l = 0; l < d; l++) {
        column_is_used[l] = 0;
        for (int i = 0; i < rows.count && !column_is_used[l]; i++) column_is_used[l] = vector_in(rows, i)[l].sign != 0;
        length += column_is_used[l];
    }
    if (length == rows.length) return rows;
    Dyadic *next = rows.entries;
    for (int i = 0; i < rows.count; i++)
        for (int l = 0; l <= d; l++)
            if (l == d || column_is_used[l]) *next++ = vector_in(rows, i)[l];
    return (ExactVectors){rows.entries, rows.count, length};
}

static Outcome restrict_with(const ExactRows *rows, const int *equalities, int equality_count, ExactVectors frame,
                             ExactVectors *products, Arena *arena, Arena *scratch, Budget *budget) {
    int n = rows->floats.n, d = frame.count - 1;
    if (d + equality_count != n || !is_frame(frame, n, scratch) ||
        !are_independent_rows(rows, equalities, equality_count, scratch))
        return scratch->failed ? NO_MEMORY : NOT_SHOWN;
    *products = (ExactVectors){TAKE(arena, Dyadic, frame.count * (size_t)rows->floats.m), rows->floats.m, frame.count};
    if (arena->failed) return NO_MEMORY;
    Outcome outcome = multiply_by_frame(rows, frame, *products, arena, scratch, budget);
    for (int k = 0; outcome == DONE && k < equality_count; k++)
        if (!dyadic_all_zero(vector_in(*products, equalities[k]), d + 1)) return NOT_SHOWN;
    return outcome;
}

/* All the rows in the frame's variables, in their own order, if the frame is right for these equalities. */
static Outcome restrict_rows(const ExactRows *rows, const int *equalities, int equality_count, ExactVectors frame,
                             ExactRows *out, uint8_t *column_is_used, Arena *arena, Budget *budget) {
    Arena scratch = {0};
    ExactVectors products;
    Outcome outcome = restrict_with(rows, equalities, equality_count, frame, &products, arena, &scratch, budget);
    arena_free(scratch);
    return outcome == DONE ? round_rows(without_zero_columns(products, column_is_used), out, arena, budget) : outcome;
}
