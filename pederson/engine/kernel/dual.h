/* The dual method: pivot violated rows in, while the basis stays optimal for a nearby objective. */

static const double COST_NOISE = 1e-9; /* a cosine */
static const double LEAST_WEIGHT = 1e-12;

/* Make the basis optimal for a nearby objective. A free coordinate that gains is put `reach` away. */
static void choose_costs(Simplex *s, double reach) {
    Vertex *vertex = &s->vertex;
    express(vertex, s->objective, s->gains);
    for (int k = 0; k < vertex->n; k++) {
        double gain = s->gains[k];
        int walled =
            vertex->basis[k] == FREE && reach > 0 && gain * gain > COST_NOISE * COST_NOISE * vertex->squares[k];
        s->sides[k] = walled ? -copysign(1, gain) : vertex->basis[k] != FREE;
        s->costs[k] = fabs(gain * s->sides[k]);
        if (walled) vertex->x[k] = copysign(reach, gain);
    }
    locate_point(vertex, &s->working);
}

/* Leave out the equalities' coordinates, which never move, and return the squared length of the rest. */
INLINE double movable_part(const Simplex *s, double *part) {
    for (int k = 0; k < s->vertex.n; k++)
        part[k] = (unsigned)s->vertex.basis[k] < (unsigned)s->fixed ? 0 : s->vertex.rates[k];
    return dot(part, part, s->vertex.n);
}

/* The row of the working set that is most violated for its weight (dual steepest edge), or -1. */
static int violated_row(Simplex *s) {
    for (int k = 0; k < s->vertex.n; k++)
        if (s->vertex.basis[k] != FREE) s->values[s->vertex.basis[k]] = 0;
    Contest contest = open_contest(s->scores, 0);
    Vector scores[GROUP], cutoff = splat(-FEASIBILITY * s->size), unit = splat(1 / MAX(s->size, 1e-100));
    for (int first = 0; first < s->working.count; first += PANEL) {
        EACH_VECTOR(v) {
            int at = first + v * LANES;
            Mask violated = (Mask)(AT(s->values + at) < cutoff);
            for (int lanes = any(violated & (Mask)(AT(s->weights + at) != AT(s->weights + at))); lanes;
                 lanes &= lanes - 1) {
                load_row(&s->vertex, &s->working, at + __builtin_ctz(lanes));
                s->weights[at + __builtin_ctz(lanes)] = movable_part(s, s->drift) + LEAST_WEIGHT;
            }
            Vector value = AT(s->values + at) * unit;
            scores[v] = (Vector)(violated & (Mask)(value * value / AT(s->weights + at)));
        }
        enter(&contest, first, scores);
    }
    return winner(&contest);
}

/* The dual ratio test for the loaded row: the coordinate that gives way, or -1. */
static int yielding_coordinate(Simplex *s) {
    const Vertex *vertex = &s->vertex;
    int best = -1, walled = -1;
    double best_score = 0, walled_rate = 0;
    for (int k = 0; k < vertex->n; k++) {
        double length = sqrt(vertex->squares[k]), rate = fabs(vertex->rates[k]);
        if ((unsigned)vertex->basis[k] < (unsigned)s->fixed || !(rate > SMALLEST_PIVOT * length)) continue;
        double score = (s->sides[k] ? s->sides[k] * vertex->rates[k] : rate) / (s->costs[k] + COST_NOISE * length);
        if (score > best_score) best = k, best_score = score;
        if (vertex->basis[k] == FREE && rate > walled_rate * length) walled = k, walled_rate = rate / length;
    }
    return best >= 0 ? best : walled;
}

static void update_costs(Simplex *s, int entering) {
    const Vertex *vertex = &s->vertex;
    double noise = COST_NOISE * sqrt(vertex->squares[entering]) * scatter(s->watch->pivots) / 8;
    double side = s->sides[entering], rate = vertex->rates[entering];
    double step = side * rate < 0 ? 0 : MAX(s->costs[entering], noise) / fabs(rate);
    for (int k = 0; k < vertex->n; k++) s->costs[k] = MAX(0, s->costs[k] - step * s->sides[k] * vertex->rates[k]);
    s->costs[entering] = step, s->sides[entering] = 1;
}

static void update_values(Simplex *s, double step) {
    Vector rates[GROUP];
    for (int first = 0; first < s->working.count; first += PANEL) {
        evaluate(&s->working, first, s->vertex.direction, 0, rates);
        EACH_VECTOR(v) AT(s->values + first + v * LANES) += step * rates[v];
    }
}

/* Update the values and the weights for a step along edge k that makes the loaded row basic. */
static void update_rows(Simplex *s, int k, double step) {
    const Vertex *vertex = &s->vertex;
    int n = vertex->n;
    /* By (4.6) and (4.7), a row's column loses `shift` times its entry k. */
    double *shift = s->gains, reciprocal = 1 / vertex->rates[k];
    movable_part(s, shift);
    shift[k] -= 1;
    for (int l = 0; l < n; l++) shift[l] *= reciprocal;
    double square = dot(shift, shift, n);
    for (int j = 0; j < n; j++) s->drift[j] = 2 * dot(vertex->edges + (size_t)j * vertex->width, shift, n);
    if (vertex->basis[k] != FREE) s->weights[vertex->basis[k]] = 1;
    for (int first = 0; first < s->working.count; first += PANEL) {
        Vector rates[GROUP], overlaps[GROUP];
        evaluate_twice(&s->working, first, vertex->direction, s->drift, 0, rates, overlaps);
        EACH_VECTOR(v) {
            Vector *weights = &AT(s->weights + first + v * LANES), entry = rates[v] * reciprocal;
            AT(s->values + first + v * LANES) += step * rates[v];
            *weights = larger(entry * entry + LEAST_WEIGHT, *weights + rates[v] * (rates[v] * square - overlaps[v]));
        }
    }
}

static void follow_rebuild(Simplex *s) {
    const Vertex *vertex = &s->vertex;
    memcpy(s->gains, s->costs, sizeof(double) * vertex->n);
    for (int k = 0; k < vertex->n; k++) {
        if (vertex->basis[k] != FREE) s->costs[k] = s->gains[vertex->former[k]];
        else if (vertex->former[k] != k) s->costs[k] = s->sides[k] = 0;
    }
    evaluate_working(s);
}

static Outcome satisfy_rows(Simplex *s) {
    Vertex *vertex = &s->vertex;
    evaluate_working(s);
    for (int first = 0; first < s->working.count; first += PANEL) forget_weights(s, first);
    for (;;) {
        int position = violated_row(s);
        if (position < 0) {
            if (vertex->worn.travel > 0) locate_point(vertex, &s->working);
            else if (!admit_violated(s)) return DONE;
            if (interrupted(s->watch, 0)) return STOPPED;
            evaluate_working(s);
            continue;
        }
        load_row(vertex, &s->working, position);
        int entering = yielding_coordinate(s);
        if (entering < 0 && vertex->worn.wear > 0) {
            rebuild(vertex, &s->working);
            follow_rebuild(s);
        } else if (entering < 0) {
            if (beyond_rounding(s, -s->values[position])) return s->witness = position, INFEASIBLE;
            *constant_in(&s->working, position) -= s->values[position];
            s->values[position] = 0;
        } else {
            Outcome outcome = spend_pivot(s);
            if (outcome != DONE) return outcome;
            double step = -s->values[position] / vertex->rates[entering];
            aim(vertex, entering, 1);
            update_costs(s, entering);
            if (vertex->n <= FEW_VARIABLES) update_values(s, step);
            else update_rows(s, entering, step);
            pivot(vertex, &s->working, position, entering, step);
            s->size = MAX(s->size, largest_magnitude(vertex->x, vertex->n));
            if (vertex->rebuilt) follow_rebuild(s);
        }
    }
}
