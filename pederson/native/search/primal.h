/* The primal method: from a feasible point, raise the objective along steepest edges. */
#pragma once
#include "working_set.h"

/* Go along edge k to the row that blocks it. UNBOUNDED if none does. */
static Outcome primal_advance(Simplex *s, int k, int sign) {
    Basis *basis = &s->basis;
    working_set_admit_all(s);
    double size = largest_magnitude(basis->x, basis->n);
    double tie_tolerance = FEASIBILITY / 16 * (size > 0 ? size : 1);
    follow_edge(basis, k, sign);
    int position = blocking_row(basis, &s->working, k, tie_tolerance, s->scores);
    if (position < 0) {
        s->witness = k;
        s->sign = sign;
        return UNBOUNDED;
    }
    Outcome outcome = allow_pivot(s);
    if (outcome != DONE) return outcome;

    /* At a degenerate vertex the row is loosened a little, so that every step gains and none is repeated
     * (after Gill, Murray, Saunders and Wright 1989). */
    double value = panels_value(&s->working, position, basis->x);
    double least_value = tie_tolerance * random_for(s->budget->pivots);
    if (value < least_value) {
        *panels_constant(&s->working, position) += least_value - value;
        value = least_value;
    }
    basis_load_row(basis, &s->working, position);
    basis_pivot(basis, &s->working, position, k, value / fabs(basis->rates[k]), s->budget);
    return DONE;
}

/* Trade the free coordinates for rows. Those along which the set holds a whole line go to zero. */
static Outcome reach_vertex(Simplex *s) {
    Basis *basis = &s->basis;
    for (int k = 0; k < basis->n; k++) {
        if (basis->rows[k] != FREE) continue;
        if (budget_interrupted(s->budget, 4 * (int64_t)basis->n * (s->rows.m + basis->n))) return STOPPED;
        follow_edge(basis, k, 1);
        int uphill = vector_dot(basis->direction, s->objective, basis->n) < 0 ? -1 : 1;
        Outcome outcome = primal_advance(s, k, uphill);
        if (outcome == UNBOUNDED) outcome = primal_advance(s, k, -uphill);
        if (outcome == UNBOUNDED) {
            basis->x[k] = 0;
            locate_point(basis, &s->working);
        } else if (outcome != DONE) {
            return outcome;
        }
    }
    return DONE;
}

static Outcome raise_objective(Simplex *s) {
    Outcome outcome = reach_vertex(s);
    while (outcome == DONE) {
        express_closely(s, s->objective, s->gains);
        int k = steepest_edge(&s->basis, s->gains, s->equality_count);
        outcome = k < 0 ? OPTIMAL : primal_advance(s, k, s->gains[k] < 0 ? -1 : 1);
    }
    return outcome;
}
