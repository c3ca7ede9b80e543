/* The redundancy walk, by Clarkson's method (1994).
 *
 * Each row is lowered over the known facets alone. If it stays non-negative, the final basis passes Pederson's
 * sign test and implies it. If not, a ray shot at the offending point finds one more facet. Far rows go first,
 * while few facets are enough, and each starts from the best of the vertices already visited.
 */
#pragma once
#include "shooting.h"

enum {
    MISSES_ALLOWED = 24,  /* Shots along normals stop after this many misses, */
    ROWS_PER_MISS = 6,    /* or in a small system after one for so many rows. */
    MISSES_PER_FACET = 6, /* Each facet found forgives these. */
    ROWS_AT_A_TIME = 8,
    FEW_FACETS = 64,
    MOST_VISITS = 4096,
    LARGEST_KEPT_PIECE = 30 << 20, /* bytes */
    NOT_RECORDED = -1,
    NOT_VISITED = -1,
};

typedef struct {
    AccumulatedError accumulated_error;
    int basis_number; /* among the findings' bases */
} Visit;

/* One thread's state. */
typedef struct {
    Walk *walk;
    Budget *budget;
    Shooter shooter;
    Basis basis;
    double *target; /* the unit normal that points out of the row being lowered */
    double *gains, *scores;

    /* The facets in use. Each is moved inwards by its own tiny amount, so that no vertex is degenerate. */
    Panels known_facets;
    int *known_rows;       /* by position in known_facets */
    double *known_factors; /* likewise */
    uint8_t *is_known;     /* by position in the targets */
    int facets_seen;       /* of those that any thread has found */

    /* Vertices of the known facets' polyhedron, by slot: their points (negated), edges and bases. */
    Panels visited;
    Visit *visits;
    double *visited_edges;
    int *visited_bases;
    int visit_capacity, next_to_replace;
    int slot; /* of the present vertex */
} Walker;

/* A vertex that the new facet cuts off gets a constant that keeps it from being chosen again. */
INLINE void forget_vertices_beyond(Walker *w, const double *normal, double distance) {
    for (int first = 0; first < w->visited.count; first += PANEL) {
        Vector depths[GROUP];
        panels_evaluate(&w->visited, first, normal, ALONG_DIRECTION, depths);
        EACH_VECTOR(v) {
            double *constants = panels_constant(&w->visited, first) + v * LANES;
            AT(constants) = vector_pick((Mask)(depths[v] > distance), vector_splat(ABSENT), AT(constants));
        }
    }
}

static void add_known_facet(Walker *w, int position) {
    Walk *walk = w->walk;
    int row = walk->row_numbers[position];
    double distance = *panels_constant(&walk->targets, position);
    double *normal = w->basis.loaded_row;
    panels_get_row(&walk->targets, position, normal);
    for (int j = 0; j < walk->n; j++) normal[j] *= -distance;
    distance *= 1 - walk->tie_tolerance * random_for(row);
    int index = panels_append_row(&w->known_facets, normal, distance);
    w->known_rows[index] = row;
    w->known_factors[index] = walk->factors[position];
    w->is_known[position] = 1;
    forget_vertices_beyond(w, normal, distance);
}

static void add_all_found_facets(Walker *w) {
    for (; w->facets_seen < w->walk->targets.count; w->facets_seen++) {
        int position = LOAD(w->walk->facet_positions[w->facets_seen]);
        if (position < 0) return;
        if (!w->is_known[position]) add_known_facet(w, position);
    }
}

INLINE size_t edge_entries(const Basis *basis) { return (size_t)basis->n * basis->width; }

static void remember_vertex(Walker *w) {
    if (w->slot != NOT_VISITED) return;
    Basis *basis = &w->basis;
    int n = basis->n, room = MIN(w->visit_capacity, 2 * w->known_facets.count + PANEL);
    double *negated = basis->loaded_row;
    for (int j = 0; j < n; j++) negated[j] = -basis->x[j];
    if (w->visited.count < room) {
        w->slot = panels_append_row(&w->visited, negated, 0);
    } else {
        w->slot = w->next_to_replace++ % w->visited.count;
        panels_set_row(&w->visited, w->slot, negated, 0);
    }
    memcpy(w->visited_edges + w->slot * edge_entries(basis), basis->edges, sizeof(double) * edge_entries(basis));
    memcpy(w->visited_bases + (size_t)w->slot * n, basis->rows, sizeof(int) * n);
    w->visits[w->slot] = (Visit){basis->accumulated_error, NOT_RECORDED};
}

/* Go to the visited vertex that lies farthest towards the target, or to the centre if there is none. */
INLINE void revisit_best(Walker *w) {
    Basis *basis = &w->basis;
    int n = basis->n;
    ArgMax highest = argmax_above(-FARTHEST, w->scores);
    for (int first = 0; first < w->visited.count; first += PANEL) {
        Vector heights[GROUP];
        panels_evaluate(&w->visited, first, w->target, AT_POINT, heights);
        EACH_VECTOR(v) heights[v] = -heights[v];
        argmax_add(&highest, first, heights);
    }
    w->slot = argmax_row(&highest);
    if (w->slot == NOT_VISITED) {
        start_at_origin(basis);
        return;
    }
    panels_get_row(&w->visited, w->slot, basis->x);
    for (int j = 0; j < n; j++) basis->x[j] = -basis->x[j];
    memcpy(basis->edges, w->visited_edges + w->slot * edge_entries(basis), sizeof(double) * edge_entries(basis));
    memcpy(basis->rows, w->visited_bases + (size_t)w->slot * n, sizeof(int) * n);
    basis->accumulated_error = w->visits[w->slot].accumulated_error;
    measure_edges(basis);
}

/* The present basis implies the row, with the multipliers that w->gains holds for the rows at unit length. */
static void record_redundant(Walker *w, int position) {
    Findings *findings = w->walk->findings;
    const int *basic = w->basis.rows;
    int row = w->walk->row_numbers[position], n = w->basis.n;
    if (!claim_row(findings, row, REDUNDANT)) return;
    double *multipliers = findings->multipliers + (size_t)row * n;
    double own_length = w->walk->factors[position] == 0 ? 0 : 1 / w->walk->factors[position];
    for (int k = 0; k < n; k++)
        multipliers[k] = basic[k] == FREE ? 0 : -w->gains[k] * (w->known_factors[basic[k]] * own_length);

    remember_vertex(w);
    Visit *visit = w->visits + w->slot;
    if (visit->basis_number == NOT_RECORDED) {
        visit->basis_number = FETCH_ADD(findings->basis_count, 1);
        int *rows = findings->bases + (size_t)visit->basis_number * n;
        for (int k = 0; k < n; k++) rows[k] = basic[k] == FREE ? FREE : w->known_rows[basic[k]];
    }
    findings->evidence[row] = visit->basis_number;
}

/* Move towards the target's row, which lies at `distance`. ROW_IMPLIED if the known facets keep us short of it,
 * and ROW_VIOLATED with a point beyond it in basis.direction. */
INLINE Outcome walker_approach(Walker *w, double distance) {
    Basis *basis = &w->basis;
    int n = basis->n;
    double radius = w->walk->radius, height = vector_dot(w->target, basis->x, n);
    if (height > distance) {
        memcpy(basis->direction, basis->x, sizeof(double) * n);
        return ROW_VIOLATED;
    }
    for (int pivots_left = 1000 + 100 * n; pivots_left > 0; pivots_left--) {
        basis_express(basis, w->target, w->gains);
        int k = steepest_edge(basis, w->gains, 0);
        if (k < 0) return ROW_IMPLIED;
        double gain = fabs(w->gains[k]);
        follow_edge(basis, k, copysign(1, w->gains[k]));
        int facet = blocking_row(basis, &w->known_facets, k, RATIO_TEST_TIE * radius, w->scores);
        double step = (2 * distance - height) / gain; /* well past the row, if nothing blocks */
        if (facet >= 0) {
            basis_load_row(basis, &w->known_facets, facet);
            double value = panels_value(&w->known_facets, facet, basis->x);
            step = MAX(value, 0) / fabs(basis->rates[k]);
        }
        height += step * gain;
        if (height > distance) {
            for (int j = 0; j < n; j++) basis->direction[j] = basis->x[j] + step * basis->direction[j];
            return ROW_VIOLATED;
        }
        if (facet < 0) break; /* Only a NaN can bring us here. */
        Outcome outcome = spend_pivot(w->budget, (int64_t)n * (2 * w->known_facets.count + 4 * n));
        if (outcome != DONE) return outcome;
        basis_pivot(basis, &w->known_facets, facet, k, step, w->budget);
        w->slot = NOT_VISITED;
        if (basis->accumulated_error.in_x > REBUILD_GROWTH * (radius + fabs(height)))
            refine_point(basis, &w->known_facets);
    }
    return NUMERICAL_FAILURE;
}

/* Leaves the row OPEN if rounding hides its verdict. */
static Outcome walker_settle_row(Walker *w, int position) {
    Walk *walk = w->walk;
    double distance = *panels_constant(&walk->targets, position);
    panels_get_row(&walk->targets, position, w->target);
    for (int j = 0; j < walk->n; j++) w->target[j] *= distance;
    while (verdict_at(walk, position) == OPEN) {
        if (budget_interrupted(w->budget, (int64_t)walk->n * (w->visited.count + 2 * walk->n))) return STOPPED;
        revisit_best(w);
        Outcome outcome = walker_approach(w, distance);
        if (outcome == ROW_IMPLIED) record_redundant(w, position);
        if (outcome != ROW_VIOLATED) return ends_run(outcome) ? outcome : DONE;
        remember_vertex(w);
        int facet = shooter_shoot(&w->shooter, w->basis.direction, 0);
        if (facet < 0 || w->is_known[facet]) break;
        add_known_facet(w, facet);
    }
    return DONE;
}

/* Shoot along the normals of the nearest rows, for as long as that keeps finding facets. */
static Outcome shoot_along_normals(Walker *w) {
    Walk *walk = w->walk;
    int misses = 0, most_misses = MIN(MISSES_ALLOWED, walk->targets.count / ROWS_PER_MISS + 1);
    while (misses < most_misses) {
        int position = FETCH_ADD(walk->shots_taken, 1);
        if (position >= walk->targets.count) break;
        if (verdict_at(walk, position) != OPEN) continue;
        if (budget_interrupted(w->budget, 0) || LOAD(walk->stopped)) return STOPPED;
        panels_get_row(&walk->targets, position, w->target);
        shooter_shoot(&w->shooter, w->target, CLEAN_HIT * walk->tie_tolerance);
        misses = verdict_at(walk, position) == FACET ? MAX(misses - MISSES_PER_FACET, 0) : misses + 1;
    }
    return DONE;
}

/* The walk goes by distance and the findings by row, so each row's place in them is far from the last one's. */
INLINE void prefetch_findings(const Walk *walk, int position) {
    int row = walk->row_numbers[position];
    __builtin_prefetch(walk->findings->verdicts + row, 1);
    __builtin_prefetch(walk->findings->evidence + row, 1);
    __builtin_prefetch(walk->findings->multipliers + (size_t)row * walk->n, 1);
}

static Outcome walker_settle_rows(Walker *w) {
    Walk *walk = w->walk;
    for (;;) {
        int left = walk->targets.count - FETCH_ADD(walk->rows_taken, ROWS_AT_A_TIME);
        if (left <= 0) return DONE;
        if (LOAD(walk->stopped)) return STOPPED;
        for (int position = left - 1; position >= MAX(left - ROWS_AT_A_TIME, 0); position--) {
            if (position >= PREFETCH_DISTANCE) prefetch_findings(walk, position - PREFETCH_DISTANCE);
            if (verdict_at(walk, position) != OPEN) continue;
            /* A facet that is not needed yet slows every pivot, unless there are few or most will be needed. */
            int found = LOAD(walk->findings->point_count);
            if (found <= FEW_FACETS || left < 2 * found) add_all_found_facets(w);
            Outcome outcome = walker_settle_row(w, position);
            if (outcome != DONE) return outcome;
        }
        STORE(walk->findings->settled_count, walk->targets.count - left);
    }
}

static Walker take_walker(Arena *arena, Walk *walk, Budget *budget) {
    int m = walk->targets.count, n = walk->n, width = round_up(n, LANES);
    /* A visit stores n * n numbers, and the memory is to stay in proportion to m * n. */
    int capacity = MIN(MIN(2 * m + PANEL, 8 * (int64_t)m / MAX(n, 1) + 4), MOST_VISITS);
    /* glibc gives memory back to the system once twice its largest piece so far is free, and the next call must then
     * fault it in again. So take all that follows as one piece, larger than the rest of the call needs together. */
    arena_grow(arena, MIN(sizeof(double) * m * (size_t)(12 * width + 16), (size_t)LARGEST_KEPT_PIECE));
    double *scores = TAKE(arena, double, MAX(m, capacity) + PANEL);
    return (Walker){.walk = walk,
                    .budget = budget,
                    .shooter = {walk, budget, scores, TAKE(arena, int, m + PANEL)},
                    .basis = take_basis(arena, n),
                    .target = TAKE(arena, double, width),
                    .gains = TAKE(arena, double, width),
                    .scores = scores,
                    .known_facets = take_panels(arena, n, m),
                    .known_rows = TAKE(arena, int, m),
                    .known_factors = TAKE(arena, double, m),
                    .is_known = TAKE(arena, uint8_t, m),
                    .visited = take_panels(arena, n, capacity),
                    .visits = TAKE(arena, Visit, capacity),
                    .visited_bases = TAKE(arena, int, n *(size_t)capacity),
                    .visited_edges = TAKE(arena, double, n *(size_t)capacity *width),
                    .visit_capacity = capacity};
}

static Outcome continue_walk(Walk *walk, Budget *budget) {
    Arena arena = {0};
    Walker w = take_walker(&arena, walk, budget);
    Outcome outcome = NO_MEMORY;
    if (!arena.failed) {
        memset(w.is_known, 0, walk->targets.count);
        outcome = shoot_along_normals(&w);
    }
    if (outcome == DONE) outcome = walker_settle_rows(&w);
    if (outcome != DONE) STORE(walk->stopped, 1);
    arena_free(arena);
    return outcome;
}
