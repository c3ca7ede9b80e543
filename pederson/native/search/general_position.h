/* A short look at whether points or rows are in general position, so that their exact answer should be tried first. */
#pragma once
#include <limits.h>

#include "merged_hull.h"
#include "merged_vertices.h"
#include "spans.h"

/* Each with its constant last, and then 1 >= 0. */
static double *table_with_infinity(Rows rows, Arena *arena) {
    size_t length = rows.n + 1;
    double *table = take_zeroed(arena, sizeof(double) * (rows.m + 1) * length);
    if (!table) return NULL;
    for (int row = 0; row < rows.m; row++) copy_row_with_constant(rows, row, table + row * length);
    table[rows.m * length + rows.n] = 1;
    return table;
}

/* DONE if they plainly span the space, and none comes near a facet in the first steps of the double description. */
static Outcome look_for_ties(Rows rows, int are_generators, double noise, Arena *arena, Budget *budget) {
    int length = rows.n + 1, count = are_generators ? rows.m : rows.m + 1;
    const double *table = table_with_infinity(rows, arena);
    if (!table) return NO_MEMORY;
    Span span;
    SpanQuestion of_span = {
        .vectors = table, .count = count, .length = length, .noise = noise, .ray_length = are_generators ? 1 : 0};
    Outcome outcome = find_plain_span(&of_span, &span, arena);
    if (outcome != DONE) return outcome;
    if (span.rank < rows.n) return NOT_SHOWN;

    MergedCone cone;
    ProposalQuestion q = {.vectors = table,
                          .count = count,
                          .length = length,
                          .noise = noise,
                          .angle = noise,
                          .share = 1,
                          .may_give_up = 1,
                          .most_facets = INT_MAX,
                          .only_looks = 1};
    outcome = are_generators ? hull_describe(&q, count_points(table, count, length), &cone, arena, budget)
                             : vertices_describe(&q, &cone, arena, budget);
    return outcome == WORK_LIMIT_REACHED ? DONE : outcome;
}
