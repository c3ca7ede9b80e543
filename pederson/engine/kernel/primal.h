/* The primal method: from a feasible point, raise the objective along steepest edges. */

/* Go along edge k to the row that blocks it. UNBOUNDED if none does. */
static Outcome advance(Simplex *s, int k, int sign) {
    Vertex *vertex = &s->vertex;
    admit_all(s);
    double size = largest_magnitude(vertex->x, vertex->n), play = FEASIBILITY / 16 * (size > 0 ? size : 1);
    aim(vertex, k, sign);
    int position = blocking_row(vertex, &s->working, k, play, s->scores);
    if (position < 0) return s->witness = k, s->sign = sign, UNBOUNDED;
    Outcome outcome = spend_pivot(s);
    if (outcome != DONE) return outcome;
    /* At a degenerate vertex the row is loosened a little, so that every step gains and none is repeated. */
    double value = value_of(&s->working, position, vertex->x), least = play * scatter(s->watch->pivots);
    if (value < least) *constant_in(&s->working, position) += least - value, value = least;
    load_row(vertex, &s->working, position);
    pivot(vertex, &s->working, position, k, value / fabs(vertex->rates[k]));
    return DONE;
}

/* Trade the free coordinates for rows. Those along which the set holds a whole line go to zero. */
static Outcome reach_vertex(Simplex *s) {
    Vertex *vertex = &s->vertex;
    for (int k = 0; k < vertex->n; k++) {
        if (vertex->basis[k] != FREE) continue;
        aim(vertex, k, 1);
        int sign = dot(vertex->direction, s->objective, vertex->n) < 0 ? -1 : 1;
        Outcome outcome = advance(s, k, sign);
        if (outcome == UNBOUNDED) outcome = advance(s, k, -sign);
        if (outcome == UNBOUNDED) vertex->x[k] = 0, locate_point(vertex, &s->working);
        else if (outcome != DONE) return outcome;
    }
    return DONE;
}

static Outcome raise_objective(Simplex *s) {
    Outcome outcome = reach_vertex(s);
    while (outcome == DONE) {
        express_closely(s, s->objective, s->gains);
        int k = steepest_edge(&s->vertex, s->gains, s->fixed);
        outcome = k < 0 ? OPTIMAL : advance(s, k, s->gains[k] < 0 ? -1 : 1);
    }
    return outcome;
}
