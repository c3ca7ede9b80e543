/* Setting up the redundancy walk: a centre, and the rows as seen from it.
 *
 * With the centre as origin, row i reads targets[i] . x <= 1. So the first row that a ray meets is the one with the
 * largest targets[i] . direction. Rows are sorted by distance, which lets a ray stop at those too far to matter.
 */
#pragma once
#include "ball.h"
#include "interface.h"

enum { MOST_BUCKETS = 1 << 16, SORTED_OCTAVES = 6, PREFETCH_DISTANCE = 16 };

/* What the threads of one walk share. */
struct Walk {
    Arena arena;
    Findings *findings;
    int n;
    const double *scales;
    double *centre, radius;
    double tie_tolerance; /* Rows closer than this share of their distance cannot be told apart. */

    /* By position, nearest first. */
    Panels targets; /* Their constants are the distances. */
    int *row_numbers;
    double *factors; /* what gave each row unit length */

    double *nearness;     /* for each panel, the largest 1 / distance from there on */
    int *facet_positions; /* in the order found; -1 until written */

    /* Each on a cache line of its own. */
    int shots_taken __attribute__((aligned(CACHE_LINE)));
    int rows_taken __attribute__((aligned(CACHE_LINE)));
    int stopped __attribute__((aligned(CACHE_LINE)));
};

static void describe_ball(const BallProgram *program, Ball *ball) {
    ball->radius = program->lp.x[program->n];
    for (int k = 0; k <= program->n; k++) {
        int row = program->lp.basis[k];
        ball->rows[k] = row == program->count ? FREE : row;
        ball->weights[k] = program->lp.multipliers[k];
    }
}

static int ball_holds_lines(const BallProgram *program) {
    for (int k = 0; k <= program->n; k++)
        if (program->lp.basis[k] == FREE) return 1;
    return 0;
}

static Outcome find_centre(Walk *walk, BallProgram *program, WalkOptions options, Ball *ball, Budget *budget,
                           Arena *scratch) {
    int n = walk->n;
    Outcome outcome = solve_ball(program, ample_radius(program), budget, scratch);
    if (outcome != OPTIMAL) return ends_run(outcome) ? outcome : NO_INTERIOR;
    describe_ball(program, ball);
    walk->radius = ball->radius;
    for (int j = 0; j < n; j++) {
        /* Off centre by a little, so that in a symmetric set no ray meets a ridge. */
        walk->centre[j] = program->lp.x[j] + walk->radius * (random_for(j) - 1.5) / (64 * n);
        walk->findings->centre[j] = walk->centre[j] * walk->scales[j];
    }
    double centre_size = largest_magnitude(walk->centre, n);
    if (!(walk->radius > options.least_thickness * centre_size && walk->radius > 1 / FARTHEST)) return NO_INTERIOR;
    walk->tie_tolerance = MAX(LEAST_TIE_TOLERANCE, CENTRING_ERROR * n * centre_size / walk->radius);
    return options.stop_at_lines && ball_holds_lines(program) ? HOLDS_LINES : DONE;
}

/* A float's bits rise with its logarithm, so equal runs of them make buckets of equal ratio. */
typedef struct {
    double nearest, farthest;
    int shift;
} Buckets;

INLINE int64_t bucket_of(Buckets buckets, double distance) {
    return (bits_of(MIN(distance, buckets.farthest)) - bits_of(buckets.nearest)) >> buckets.shift;
}

/* A rough counting sort. Rows beyond SORTED_OCTAVES of the nearest keep their order. */
static Outcome sort_by_distance(const double *distances, int m, int *order, Arena *scratch) {
    int bucket_count = MIN(m, MOST_BUCKETS) + 1;
    int *starts = TAKE(scratch, int, bucket_count + 1);
    if (scratch->failed) return NO_MEMORY;
    Buckets buckets = {FARTHEST, 0, 0};
    for (int i = 0; i < m; i++) {
        buckets.nearest = MIN(buckets.nearest, distances[i]);
        buckets.farthest = MAX(buckets.farthest, distances[i]);
    }
    buckets.farthest = MIN(buckets.farthest, buckets.nearest * (1 << SORTED_OCTAVES));
    while (bucket_of(buckets, buckets.farthest) >= bucket_count) buckets.shift++;
    memset(starts, 0, sizeof(int) * (bucket_count + 1));
    for (int i = 0; i < m; i++) starts[bucket_of(buckets, distances[i]) + 1]++;
    for (int bucket = 0; bucket < bucket_count; bucket++) starts[bucket + 1] += starts[bucket];
    for (int i = 0; i < m; i++) order[starts[bucket_of(buckets, distances[i])]++] = i;
    return DONE;
}

static Outcome arrange_targets(Walk *walk, BallProgram *program, Arena *scratch) {
    int m = program->count, n = walk->n;
    double *distances = program->b; /* from the origin so far, and from the centre now */
    for (int i = 0; i < m; i++) {
        distances[i] += vector_dot(ball_normal(program, i), walk->centre, n);
        if (!(distances[i] > walk->radius / 2)) return NO_INTERIOR;
    }
    double *target = TAKE(scratch, double, n);
    if (sort_by_distance(distances, m, walk->row_numbers, scratch) != DONE) return NO_MEMORY;
    for (int position = 0; position < m; position++) {
        if (position + PREFETCH_DISTANCE < m)
            __builtin_prefetch(ball_normal(program, walk->row_numbers[position + PREFETCH_DISTANCE]));
        int row = walk->row_numbers[position];
        double factor = -1 / distances[row];
        for (int j = 0; j < n; j++) target[j] = ball_normal(program, row)[j] * factor;
        panels_append_row(&walk->targets, target, distances[row]);
        walk->factors[position] = program->factors[row];
    }
    double nearest = ABSENT;
    for (int position = m - 1; position >= 0; position--) {
        nearest = MIN(nearest, *panels_constant(&walk->targets, position));
        if (position % PANEL == 0) walk->nearness[position / PANEL] = 1 / nearest;
    }
    return DONE;
}

static Outcome prepare_walk(Walk *walk, Rows rows, WalkOptions options, Ball *ball, Budget *budget, Arena *scratch) {
    if (!choose_column_scales(rows, options.balance_columns, ball->scales, scratch, budget)) return NO_MEMORY;
    BallProgram program = take_ball_program(scratch, rows.n, rows.m);
    if (scratch->failed) return NO_MEMORY;
    for (int row = 0; row < rows.m; row++) {
        if (row % ROWS_BETWEEN_CHECKS == 0 && budget_interrupted(budget, ROWS_BETWEEN_CHECKS * (int64_t)rows.n))
            return STOPPED;
        ball_append(&program, normal_of(rows, row), rows.b[row], ball->scales);
    }
    Outcome outcome = find_centre(walk, &program, options, ball, budget, scratch);
    return outcome == DONE ? arrange_targets(walk, &program, scratch) : outcome;
}

static void end_walk(Walk *walk) {
    if (walk) arena_free(walk->arena);
}

/* NO_INTERIOR if the set may be empty, flat or thin, and HOLDS_LINES if asked; the ball then says more. */
static Outcome begin_walk(Rows rows, WalkOptions options, Ball *ball, Findings *findings, Walk **out, Budget *budget) {
    Arena arena = {0}, scratch = {0};
    Walk *walk = TAKE(&arena, Walk, 1);
    *out = walk;
    if (!walk) return NO_MEMORY;
    *walk = (Walk){.findings = findings,
                   .n = rows.n,
                   .scales = ball->scales,
                   .centre = TAKE(&arena, double, rows.n),
                   .nearness = TAKE(&arena, double, rows.m / PANEL + 1),
                   .row_numbers = TAKE(&arena, int, rows.m),
                   .factors = TAKE(&arena, double, rows.m),
                   .facet_positions = TAKE(&arena, int, rows.m),
                   .targets = take_panels(&arena, rows.n, rows.m)};
    walk->arena = arena;
    if (arena.failed) return NO_MEMORY;
    memset(walk->facet_positions, -1, sizeof(int) * rows.m);
    memset(findings->verdicts, OPEN, rows.m);
    memset(findings->evidence, 0, sizeof(int) * rows.m);
    ball->radius = NAN;
    Outcome outcome = prepare_walk(walk, rows, options, ball, budget, &scratch);
    arena_free(scratch);
    return outcome;
}
