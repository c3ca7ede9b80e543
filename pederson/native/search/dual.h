/* The dual method (Lemke 1954): pivot violated rows in, while the basis stays optimal for a nearby objective.
 * Rows are chosen by dual steepest edge (Forrest and Goldfarb 1992). */
#pragma once
#include "working_set.h"

/* Make the basis optimal for a nearby objective. A free coordinate that gains gets a temporary bound `reach` away. */
static void choose_costs(Simplex *s, double reach) {
    Basis *basis = &s->basis;
    basis_express(basis, s->objective, s->gains);
    for (int k = 0; k < basis->n; k++) {
        double gain = s->gains[k];
        int gains_much = gain * gain > COST_PERTURBATION * COST_PERTURBATION * basis->edge_squares[k];
        if (basis->rows[k] == FREE && reach > 0 && gains_much) {
            basis->x[k] = copysign(reach, gain);
            s->sides[k] = -copysign(1, gain);
        } else {
            s->sides[k] = basis->rows[k] != FREE;
        }
        s->costs[k] = fabs(gain * s->sides[k]);
    }
    locate_point(basis, &s->working);
}

/* Copy the loaded row's rates without those of the equalities, which never move. Returns its squared length. */
INLINE double movable_part(const Simplex *s, double *part) {
    const Basis *basis = &s->basis;
    for (int k = 0; k < basis->n; k++) part[k] = holds_equality(basis, k, s->equality_count) ? 0 : basis->rates[k];
    return vector_dot(part, part, basis->n);
}

/* Give their weights to those violated rows of one vector that have none yet. */
INLINE void weigh_new_rows(Simplex *s, int first, Mask violated) {
    Mask is_nan = (Mask)(AT(s->weights + first) != AT(s->weights + first));
    for (int lanes = true_lanes(violated & is_nan); lanes; lanes &= lanes - 1) {
        int position = first + __builtin_ctz(lanes);
        s->weights[position] = 1; /* Any weight will do for a run that is ending. */
        if (budget_interrupted(s->budget, (int64_t)s->basis.n * s->basis.n)) continue;
        basis_load_row(&s->basis, &s->working, position);
        s->weights[position] = movable_part(s, s->scratch) + LEAST_WEIGHT;
    }
}

/* The row of the working set that is most violated for its weight, or -1. */
static int violated_row(Simplex *s) {
    for (int k = 0; k < s->basis.n; k++)
        if (s->basis.rows[k] != FREE) s->values[s->basis.rows[k]] = 0;
    ArgMax worst = argmax_above(0, s->scores);
    Vector cutoff = vector_splat(-FEASIBILITY * s->x_size);
    Vector per_size = vector_splat(1 / MAX(s->x_size, SMALLEST_SIZE)); /* keeps the squares in range */
    for (int first = 0; first < s->working.count; first += PANEL) {
        Vector scores[GROUP];
        EACH_VECTOR(v) {
            int at = first + v * LANES;
            Mask violated = (Mask)(AT(s->values + at) < cutoff);
            weigh_new_rows(s, at, violated);
            Vector value = AT(s->values + at) * per_size;
            scores[v] = vector_zero_unless(violated, value * value / AT(s->weights + at));
        }
        argmax_add(&worst, first, scores);
    }
    return argmax_row(&worst);
}

/* The dual ratio test for the loaded row: the coordinate that gives way, or -1.
 * If none can on its own side, one at a temporary bound goes beyond it. */
static int yielding_coordinate(Simplex *s) {
    const Basis *basis = &s->basis;
    int best = -1, best_free = -1;
    double best_score = 0, best_free_slope = 0;
    for (int k = 0; k < basis->n; k++) {
        double length = sqrt(basis->edge_squares[k]), size = fabs(basis->rates[k]);
        if (holds_equality(basis, k, s->equality_count) || !(size > SMALLEST_PIVOT * length)) continue;
        double rise = s->sides[k] ? s->sides[k] * basis->rates[k] : size;
        double score = rise / (s->costs[k] + COST_PERTURBATION * length);
        if (score > best_score) {
            best = k;
            best_score = score;
        }
        if (basis->rows[k] == FREE && size > best_free_slope * length) {
            best_free = k;
            best_free_slope = size / length;
        }
    }
    return best >= 0 ? best : best_free;
}

/* The entering cost is raised to a small random amount, so that every step gains and no basis is repeated. */
static void update_costs(Simplex *s, int entering) {
    const Basis *basis = &s->basis;
    double least_cost = COST_PERTURBATION * sqrt(basis->edge_squares[entering]) * random_for(s->budget->pivots) / 8;
    double rate = basis->rates[entering];
    int passes_temporary_bound = s->sides[entering] * rate < 0;
    double step = passes_temporary_bound ? 0 : MAX(s->costs[entering], least_cost) / fabs(rate);
    for (int k = 0; k < basis->n; k++) s->costs[k] = MAX(0, s->costs[k] - step * s->sides[k] * basis->rates[k]);
    s->costs[entering] = step;
    s->sides[entering] = 1;
}

static void update_values(Simplex *s, double step) {
    Vector rates[GROUP];
    for (int first = 0; first < s->working.count; first += PANEL) {
        panels_evaluate(&s->working, first, s->basis.direction, ALONG_DIRECTION, rates);
        EACH_VECTOR(v) AT(s->values + first + v * LANES) += step * rates[v];
    }
}

/* The same with the weights, for a step along edge k that makes the loaded row basic.
 *
 * By Pederson's (4.6) and (4.7), a row's column c becomes c - c[k] shift. So its weight |c|^2 gains
 * c[k] (c[k] |shift|^2 - 2 c . shift), and 2 c . shift is the row's rate along one more direction.
 */
static void update_values_and_weights(Simplex *s, int k, double step) {
    const Basis *basis = &s->basis;
    int n = basis->n;
    double reciprocal = 1 / basis->rates[k];
    double *shift = s->gains, *twice_shift_in_x = s->scratch;
    movable_part(s, shift);
    shift[k] -= 1;
    for (int l = 0; l < n; l++) shift[l] *= reciprocal;
    double shift_square = vector_dot(shift, shift, n);
    for (int j = 0; j < n; j++) twice_shift_in_x[j] = 2 * vector_dot(edge_line(basis, j), shift, n);
    if (basis->rows[k] != FREE) s->weights[basis->rows[k]] = 1;
    for (int first = 0; first < s->working.count; first += PANEL) {
        Vector rates[GROUP], overlaps[GROUP];
        panels_evaluate_twice(&s->working, first, basis->direction, ALONG_DIRECTION, twice_shift_in_x, rates, overlaps);
        EACH_VECTOR(v) {
            int at = first + v * LANES;
            Vector weight = AT(s->weights + at) + rates[v] * (rates[v] * shift_square - overlaps[v]);
            Vector new_entry = rates[v] * reciprocal; /* A weight is at least this one's square, whatever cancels. */
            AT(s->weights + at) = vector_larger(new_entry * new_entry + LEAST_WEIGHT, weight);
            AT(s->values + at) += step * rates[v];
        }
    }
}

/* A rebuild moves rows to other coordinates, and their costs go with them. */
static void follow_rebuild(Simplex *s) {
    const Basis *basis = &s->basis;
    double *former_costs = s->gains;
    memcpy(former_costs, s->costs, sizeof(double) * basis->n);
    for (int k = 0; k < basis->n; k++) {
        if (basis->rows[k] != FREE) {
            s->costs[k] = former_costs[basis->former_coordinate[k]];
        } else if (basis->former_coordinate[k] != k) {
            s->costs[k] = 0;
            s->sides[k] = 0;
        }
    }
    evaluate_working(s);
}

/* Make the loaded row, which is at `position`, basic in the entering coordinate. */
static Outcome dual_pivot(Simplex *s, int position, int entering) {
    Basis *basis = &s->basis;
    Outcome outcome = allow_pivot(s);
    if (outcome != DONE) return outcome;
    double step = -s->values[position] / basis->rates[entering];
    follow_edge(basis, entering, 1);
    update_costs(s, entering);
    if (basis->n <= FEW_VARIABLES) update_values(s, step);
    else update_values_and_weights(s, entering, step);
    basis_pivot(basis, &s->working, position, entering, step, s->budget);
    s->x_size = MAX(s->x_size, largest_magnitude(basis->x, basis->n));
    if (basis->was_rebuilt) follow_rebuild(s);
    return DONE;
}

/* No coordinate can raise the loaded row. Either rounding is to blame, or the set is empty. */
static Outcome face_stuck_row(Simplex *s, int position) {
    if (budget_interrupted(s->budget, (int64_t)s->basis.n * s->basis.n + s->working.count)) return STOPPED;
    if (s->basis.accumulated_error.in_edges > 0) {
        basis_rebuild(&s->basis, &s->working, s->budget);
        follow_rebuild(s);
    } else if (beyond_rounding(s, -s->values[position])) {
        s->witness = position;
        return INFEASIBLE;
    } else {
        *panels_constant(&s->working, position) -= s->values[position];
        s->values[position] = 0;
    }
    return DONE;
}

/* DONE at a point that satisfies all the rows. */
static Outcome satisfy_rows(Simplex *s) {
    Basis *basis = &s->basis;
    if (budget_interrupted(s->budget, (int64_t)basis->n * basis->n)) return STOPPED;
    evaluate_working(s);
    for (int first = 0; first < s->working.count; first += PANEL) forget_weights(s, first);
    for (;;) {
        int position = violated_row(s);
        if (position < 0) {
            if (basis->accumulated_error.in_x > 0) locate_point(basis, &s->working);
            else if (!working_set_admit_violated(s)) return DONE;
            if (budget_interrupted(s->budget, 0)) return STOPPED;
            evaluate_working(s);
            continue;
        }
        basis_load_row(basis, &s->working, position);
        int entering = yielding_coordinate(s);
        Outcome outcome = entering < 0 ? face_stuck_row(s, position) : dual_pivot(s, position, entering);
        if (outcome != DONE) return outcome;
    }
}
