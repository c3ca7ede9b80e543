/* Eliminating chosen rows in floats (Pederson 1995, section 2). */
#pragma once
#include "basis.h"
#include "interface.h"
#include "scaling.h"

static Outcome find_scales(Rows rows, double *scales, Budget *budget) {
    Arena arena = {0};
    Outcome outcome = choose_column_scales(rows, 1, scales, &arena, budget) ? DONE : NO_MEMORY;
    arena_free(arena);
    return outcome;
}

static Outcome install_chosen_rows(Rows rows, const double *scales, const int *chosen, int count, double least_pivot,
                                   FloatFrame *frame, Budget *budget, Arena *arena) {
    int n = rows.n;
    Basis basis = take_basis(arena, n);
    Panels unit_rows = take_panels(arena, n, count);
    if (arena->failed) return NO_MEMORY;
    start_at_origin(&basis);
    for (int k = 0; k < n; k++) frame->factors[k] = 1;
    for (int position = 0; position < count; position++) {
        double factor = unit_normal(normal_of(rows, chosen[position]), scales, n, basis.loaded_row);
        panels_append_row(&unit_rows, basis.loaded_row, unit_constant(rows.b[chosen[position]], factor));
        basis_express(&basis, basis.loaded_row, basis.rates);
        int k = install_loaded_row(&basis, position, FREE, least_pivot);
        if (k >= 0) frame->factors[k] = factor;
        if (budget_interrupted(budget, 2 * (int64_t)n * n)) return STOPPED;
    }
    locate_point(&basis, &unit_rows);
    for (int j = 0; j < n; j++) {
        frame->basis[j] = basis.rows[j] == FREE ? FREE : chosen[basis.rows[j]];
        frame->origin[j] = basis.x[j] * scales[j];
        for (int k = 0; k < n; k++) frame->edges[(size_t)j * n + k] = edge_line(&basis, j)[k] * scales[j];
    }
    return DONE;
}

/* Make the chosen rows basic, in their order, as far as each has a pivot above least_pivot at unit length. */
static Outcome eliminate_in_floats(Rows rows, const double *scales, const int *chosen, int count, double least_pivot,
                                   FloatFrame *frame, Budget *budget) {
    Arena arena = {0};
    Outcome outcome = install_chosen_rows(rows, scales, chosen, count, least_pivot, frame, budget, &arena);
    arena_free(arena);
    return outcome;
}
