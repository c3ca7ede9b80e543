/* The redundancy walk, by Clarkson's method.
 *
 * Each row is lowered over the known facets alone. If it stays non-negative, the final basis passes Pederson's
 * sign test and implies it. If not, a ray shot at the offending point finds one more facet. Far rows go first,
 * while few facets are enough, and each starts from the best of the vertices already visited.
 */

enum { SHOT_CREDIT = 24, CREDIT_FOR_A_FACET = 6, ROWS_AT_A_TIME = 8, FEW_FACETS = 64, UNRECORDED = -1 };

typedef struct {
    Wear worn;
    int recorded; /* its number among the findings' bases */
} Visit;

typedef struct {
    Findings *findings;
    Clarkson *shared;
    Watch *watch;
    Vertex vertex;
    /* The facets in use. Each is moved inwards by its own tiny amount, so that no vertex is degenerate. */
    Panels walls;
    int *wall_rows, facets_seen;
    uint8_t *is_wall;
    /* Vertices of the walls' polyhedron: their points (negated), and their edges and bases. */
    Panels visited;
    Visit *visits;
    double *visited_edges;
    int *visited_bases, visit_capacity, next_visit;
    double *scores, *target, *gains;
    int *close;
} Walker;

static void add_wall(Walker *w, int position) {
    Clarkson *c = w->shared;
    double *normal = w->vertex.row, distance = *constant_in(&c->targets, position);
    get_row(&c->targets, position, normal);
    for (int j = 0; j < c->n; j++) normal[j] *= -distance;
    distance *= 1 - c->fuzz * scatter(c->row_number[position]);
    w->wall_rows[append_row(&w->walls, normal, distance)] = c->row_number[position];
    w->is_wall[position] = 1;
    for (int first = 0; first < w->visited.count; first += PANEL) {
        Vector depths[GROUP];
        evaluate(&w->visited, first, normal, 0, depths);
        EACH_VECTOR(v) {
            Vector *constants = &AT(constant_in(&w->visited, first) + v * LANES);
            *constants = pick((Mask)(depths[v] > distance), splat(ABSENT), *constants);
        }
    }
}

static void add_known_facets(Walker *w) {
    for (int position; w->facets_seen < w->shared->targets.count; w->facets_seen++) {
        if ((position = LOAD(w->shared->facets[w->facets_seen])) < 0) return;
        if (!w->is_wall[position]) add_wall(w, position);
    }
}

static int remember_vertex(Walker *w) {
    Vertex *vertex = &w->vertex;
    int n = vertex->n, room = MIN(w->visit_capacity, 2 * w->walls.count + PANEL), slot;
    for (int j = 0; j < n; j++) vertex->row[j] = -vertex->x[j];
    if (w->visited.count < room) slot = append_row(&w->visited, vertex->row, 0);
    else set_row(&w->visited, slot = w->next_visit++ % w->visited.count, vertex->row, 0);
    memcpy(w->visited_edges + (size_t)slot * n * vertex->width, vertex->edges, sizeof(double) * n * vertex->width);
    memcpy(w->visited_bases + (size_t)slot * n, vertex->basis, sizeof(int) * n);
    w->visits[slot] = (Visit){vertex->worn, UNRECORDED};
    return slot;
}

/* Go to the visited vertex where the target is lowest, and return its slot; or to the centre, and -1. */
INLINE int revisit_best(Walker *w) {
    Vertex *vertex = &w->vertex;
    Contest contest = open_contest(w->scores, -FARTHEST);
    for (int first = 0; first < w->visited.count; first += PANEL) {
        Vector scores[GROUP];
        evaluate(&w->visited, first, w->target, 1, scores);
        EACH_VECTOR(v) scores[v] = -scores[v];
        enter(&contest, first, scores);
    }
    int slot = winner(&contest), n = vertex->n;
    if (slot < 0) return start_at_origin(vertex), -1;
    get_row(&w->visited, slot, vertex->x);
    for (int j = 0; j < n; j++) vertex->x[j] = -vertex->x[j];
    memcpy(vertex->edges, w->visited_edges + (size_t)slot * n * vertex->width, sizeof(double) * n * vertex->width);
    memcpy(vertex->basis, w->visited_bases + (size_t)slot * n, sizeof(int) * n);
    vertex->worn = w->visits[slot].worn;
    measure_edges(vertex);
    return slot;
}

static void record_redundant(Walker *w, int row, int slot) {
    Findings *findings = w->findings;
    if (!claim_row(findings, row, REDUNDANT)) return;
    Visit *visit = w->visits + (slot < 0 ? remember_vertex(w) : slot);
    if (visit->recorded == UNRECORDED) {
        visit->recorded = FETCH_ADD(findings->basis_count, 1);
        int *basis = findings->bases + (size_t)visit->recorded * w->vertex.n;
        for (int k = 0; k < w->vertex.n; k++)
            basis[k] = w->vertex.basis[k] == FREE ? FREE : w->wall_rows[w->vertex.basis[k]];
    }
    findings->evidence[row] = visit->recorded;
}

/* Move towards the target, a unit normal that points out of the row at `distance`.
 * OPTIMAL if the walls keep us inside; INFEASIBLE with a point outside in vertex->direction. */
INLINE Outcome approach(Walker *w, double distance, int *slot) {
    Vertex *vertex = &w->vertex;
    int n = vertex->n;
    double radius = w->shared->radius, height = dot(w->target, vertex->x, n);
    if (height > distance) return memcpy(vertex->direction, vertex->x, sizeof(double) * n), INFEASIBLE;
    for (int left = 1000 + 100 * n; left > 0; left--) {
        express(vertex, w->target, w->gains);
        int k = steepest_edge(vertex, w->gains, 0);
        if (k < 0) return OPTIMAL;
        double gain = fabs(w->gains[k]), step = (2 * distance - height) / gain;
        aim(vertex, k, copysign(1, w->gains[k]));
        int wall = blocking_row(vertex, &w->walls, k, 1e-15 * radius, w->scores);
        if (wall >= 0) {
            load_row(vertex, &w->walls, wall);
            double value = value_of(&w->walls, wall, vertex->x);
            step = MAX(value, 0) / fabs(vertex->rates[k]);
        }
        if ((height += step * gain) > distance) {
            for (int j = 0; j < n; j++) vertex->direction[j] = vertex->x[j] + step * vertex->direction[j];
            return INFEASIBLE;
        }
        Outcome outcome = spend(w->watch, (int64_t)n * (2 * w->walls.count + 4 * n));
        if (outcome != DONE) return outcome;
        pivot(vertex, &w->walls, wall, k, step);
        if (vertex->worn.travel > WEAR_LIMIT * (radius + fabs(height))) settle_point(vertex, &w->walls);
        *slot = -1;
    }
    return LOST;
}

/* Leaves the row OPEN if rounding hides its verdict. */
static Outcome settle_row(Walker *w, int position) {
    Clarkson *c = w->shared;
    int row = c->row_number[position];
    double distance = *constant_in(&c->targets, position);
    get_row(&c->targets, position, w->target);
    for (int j = 0; j < c->n; j++) w->target[j] *= distance;
    while (LOAD(w->findings->verdicts[row]) == OPEN) {
        if (interrupted(w->watch, (int64_t)c->n * (w->visited.count + 2 * c->n))) return STOPPED;
        int slot = revisit_best(w);
        Outcome outcome = approach(w, distance, &slot);
        if (outcome == OPTIMAL) record_redundant(w, row, slot);
        if (outcome != INFEASIBLE) return outcome == OPTIMAL || outcome == LOST ? DONE : outcome;
        if (slot < 0) remember_vertex(w);
        int facet = shoot(w->findings, w->vertex.direction, 0, w->scores, w->close, w->watch);
        if (facet < 0 || w->is_wall[facet]) break;
        add_wall(w, facet);
    }
    return DONE;
}

/* Shoot along the normals of the nearest rows, for as long as that keeps finding facets. */
static Outcome shoot_along_normals(Walker *w) {
    Clarkson *c = w->shared;
    for (int credit = SHOT_CREDIT, position;
         credit > 0 && (position = FETCH_ADD(c->shots_taken, 1)) < c->targets.count;) {
        uint8_t *verdict = w->findings->verdicts + c->row_number[position];
        if (LOAD(*verdict) != OPEN) continue;
        if (interrupted(w->watch, 0) || LOAD(c->stopped)) return STOPPED;
        get_row(&c->targets, position, w->target);
        shoot(w->findings, w->target, 1000 * c->fuzz, w->scores, w->close, w->watch);
        credit = LOAD(*verdict) == FACET ? MIN(credit + CREDIT_FOR_A_FACET, SHOT_CREDIT) : credit - 1;
    }
    return DONE;
}

static Outcome settle_rows(Walker *w) {
    Clarkson *c = w->shared;
    for (int left; (left = c->targets.count - FETCH_ADD(c->rows_taken, ROWS_AT_A_TIME)) > 0;) {
        if (LOAD(c->stopped)) return STOPPED;
        for (int position = left - 1; position >= MAX(left - ROWS_AT_A_TIME, 0); position--) {
            if (LOAD(w->findings->verdicts[c->row_number[position]]) != OPEN) continue;
            /* A facet that is not needed yet slows every pivot, unless there are few or most will be needed. */
            int known = LOAD(w->findings->point_count);
            if (known <= FEW_FACETS || left < 2 * known) add_known_facets(w);
            Outcome outcome = settle_row(w, position);
            if (outcome != DONE) return outcome;
        }
        STORE(w->findings->settled, c->targets.count - left);
    }
    return DONE;
}

static Outcome walk(Findings *findings, Watch *watch) {
    Arena arena = {0};
    Clarkson *c = findings->shared;
    int m = c->targets.count, n = c->n, width = round_up(n, LANES);
    Walker w = {.findings = findings, .shared = c, .watch = watch, .vertex = take_vertex(&arena, n)};
    /* A visit stores n * n numbers, and the memory is to stay in proportion to m * n. */
    w.visit_capacity = MIN(MIN(2 * m + PANEL, 8 * (int64_t)m / MAX(n, 1) + 4), 4096);
    w.target = TAKE(&arena, double, width), w.gains = TAKE(&arena, double, width);
    w.wall_rows = TAKE(&arena, int, m), w.close = TAKE(&arena, int, m + PANEL), w.is_wall = TAKE(&arena, uint8_t, m);
    w.scores = TAKE(&arena, double, MAX(m, w.visit_capacity) + PANEL);
    w.walls = take_panels(&arena, n, m), w.visited = take_panels(&arena, n, w.visit_capacity);
    w.visits = TAKE(&arena, Visit, w.visit_capacity);
    w.visited_bases = TAKE(&arena, int, (size_t)w.visit_capacity *n);
    w.visited_edges = TAKE(&arena, double, (size_t)w.visit_capacity * n * width);
    Outcome outcome = NO_MEMORY;
    if (!arena.failed) memset(w.is_wall, 0, m), outcome = shoot_along_normals(&w);
    if (outcome == DONE) outcome = settle_rows(&w);
    if (outcome != DONE) STORE(c->stopped, 1);
    release(arena);
    return outcome;
}
