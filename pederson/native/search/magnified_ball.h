/* Whether some rows imply another, where floats cannot tell at once.
 *
 * They fail to just if they and the row's negation have an interior point. If the largest ball there has a radius that
 * floats cannot tell from zero, the rows that hold it nearly cancel. The space is then magnified across those, and the
 * ball is sought again. In the end a positive radius gives a point, and a negative one gives weights.
 */
#pragma once
#include "magnification.h"

/* The ball's first row is the negation of the row in question. Any equalities come next. */
enum { OWN_INDEX = 0 };

typedef struct {
    const ExactRows *rows;
    const double *scales;
    Budget *budget;
    Magnification magnification;
    double size; /* of the points that matter, in the search's variables and so in the magnified ones */
    BallProgram ball;

    /* By row of the ball. */
    int *row_numbers;
    double *weights; /* under which the rows, at their given lengths, nearly cancel */
    Dyadic *exact_weights;
    double *shares; /* the weights for unit lengths, over the largest */

    /* Working space. */
    LinearProgram correction;
    Basis inverse;
    int *start, *fixed, *cited_rows;
    Dyadic *cited_weights;
    double *ones, *row, *floats;
    ExactBuffer buffer;
    Arena for_row, for_step; /* cleared for each row in question, and for each product or linear program */
} MagnifiedBall;

static MagnifiedBall take_magnified_ball(Arena *arena, const ExactRows *rows, const double *scales, int capacity,
                                         Budget *budget) {
    int n = rows->floats.n, width = round_up(n + 1, LANES);
    MagnifiedBall b = {.rows = rows,
                       .scales = scales,
                       .budget = budget,
                       .magnification = take_magnification(arena, n),
                       .ball = take_ball_program(arena, n, capacity),
                       .row_numbers = TAKE(arena, int, capacity),
                       .weights = TAKE(arena, double, capacity),
                       .exact_weights = TAKE(arena, Dyadic, capacity),
                       .shares = TAKE(arena, double, capacity),
                       .correction = take_linear_program(arena, n + 1),
                       .inverse = take_basis(arena, n + 1),
                       .start = TAKE(arena, int, n + 1),
                       .fixed = TAKE(arena, int, capacity),
                       .cited_rows = TAKE(arena, int, capacity),
                       .cited_weights = TAKE(arena, Dyadic, capacity),
                       .ones = TAKE(arena, double, n + 1),
                       .row = TAKE(arena, double, width),
                       .floats = TAKE(arena, double, width),
                       .buffer = take_exact_buffer(arena, n)};
    for (int j = 0; j <= n && !arena->failed; j++) b.ones[j] = 1;
    return b;
}

static void free_magnified_ball(MagnifiedBall *b) {
    arena_free(b->for_row);
    arena_free(b->for_step);
}

INLINE int magnified_ball_failed(const MagnifiedBall *b) { return b->for_row.failed || b->for_step.failed; }

INLINE int is_equality_of_ball(const MagnifiedBall *b, int index) {
    return index != OWN_INDEX && index <= b->ball.lp.equality_count;
}

/* The first step takes in the scales of the columns. */
INLINE const double *present_scales(const MagnifiedBall *b) { return b->magnification.count ? b->ones : b->scales; }

/* Write a row in the present variables to b->row, in floats. Returns its largest coefficient. */
INLINE double magnify_roughly(MagnifiedBall *b, int row) {
    copy_row_with_constant(b->rows->floats, row, b->floats);
    magnify_in_floats(&b->magnification, b->floats, b->row);
    return largest_magnitude(b->row, b->ball.n);
}

/* The same in more digits, for a row that has mostly cancelled. */
static void magnify_again(MagnifiedBall *b, int row) {
    const Magnification *m = &b->magnification;
    if (m->count == 1 && !row_was_rounded(b->rows, row)) {
        matrix_combine_closely(b->row, b->floats, m->steps[0], m->n + 1, m->width);
    } else {
        arena_clear(&b->for_step);
        magnify_exactly(m, exact_row(b->rows, row, b->buffer), b->row, &b->for_step);
        b->budget->work += 16 * (int64_t)m->n * m->n * m->count;
    }
}

/* For the row that was magnified last, and has that largest coefficient. */
static void append_to_ball(MagnifiedBall *b, int row, double largest, double weight) {
    int n = b->ball.n, index = b->ball.count;
    b->row_numbers[index] = row;
    b->weights[index] = weight;
    if (b->magnification.count && !(largest >= MOSTLY_CANCELLED * scaled_size(b->floats, b->scales, n)))
        magnify_again(b, row);
    if (index == OWN_INDEX)
        for (int j = 0; j <= n; j++) b->row[j] = -b->row[j];
    ball_append(&b->ball, b->row, b->row[n], present_scales(b));
    if (is_equality_of_ball(b, index)) ball_normal(&b->ball, index)[n] = 0; /* It keeps no distance. */
}

INLINE void admit_to_ball(MagnifiedBall *b, int row, double weight) {
    append_to_ball(b, row, magnify_roughly(b, row), weight);
}

/* False for a row that the magnification has taken far out of sight. */
INLINE int admit_unless_far(MagnifiedBall *b, int row) {
    double largest = magnify_roughly(b, row);
    if (b->row[b->ball.n] > OUT_OF_SIGHT * b->size * largest) return 0;
    append_to_ball(b, row, largest, 0);
    return 1;
}

/* Start afresh, with just the row in question. */
static void begin_magnified_ball(MagnifiedBall *b, int row) {
    arena_clear(&b->for_row);
    empty_ball(&b->ball);
    b->ball.lp.start = b->start;
    b->ball.lp.start_count = 0;
    b->magnification.count = 0;
    admit_to_ball(b, row, 1);
}

INLINE double share_of(const MagnifiedBall *b, int index) {
    return b->weights[index] == 0 ? 0 : b->weights[index] / b->ball.factors[index];
}

/* Magnify across the rows that have weights, near a point. The row in question depends on the others. */
static Outcome magnify_ball(MagnifiedBall *b, const double *point) {
    Magnification *m = &b->magnification;
    int count = b->ball.count;
    double *step = TAKE(&b->for_row, double, (m->n + 1) * (size_t)m->width);
    if (!step) return NO_MEMORY;
    if (budget_interrupted(b->budget, (int64_t)m->n * m->n * (count + m->n))) return STOPPED;
    for (int index = 0; index < count; index++) b->shares[index] = fabs(share_of(b, index));
    double per_largest = 1 / largest_magnitude(b->shares, count);
    for (int index = 0; index < count; index++) b->shares[index] *= index == OWN_INDEX ? 0 : per_largest;
    add_magnification(m, &b->ball, b->shares, point, present_scales(b), step);
    empty_ball(&b->ball);
    for (int index = 0; index < count; index++) admit_to_ball(b, b->row_numbers[index], b->weights[index]);
    return DONE;
}

/* Rows that still cancel when magnified are likely to do so exactly. If so, list all but the row in question.
 * Returns how many, or 0. */
static int rows_of_exact_tie(MagnifiedBall *b, int *tied) {
    int n = b->ball.n, count = 0;
    double total_share = 0, constant = 0;
    memset(b->row, 0, sizeof(double) * n);
    for (int index = 0; index < b->ball.count; index++) {
        if (b->weights[index] == 0) continue;
        double share = share_of(b, index);
        vector_subtract_multiple(b->row, -share, ball_normal(&b->ball, index), n);
        constant += share * b->ball.b[index];
        total_share += fabs(share);
        if (index != OWN_INDEX) tied[count++] = b->row_numbers[index];
    }
    return MAX(largest_magnitude(b->row, n), fabs(constant) / b->size) <= EXACT_TIE * total_share ? count : 0;
}

/* DONE with the sign of the radius, which is 0 if floats cannot tell. The next program starts where this one ends. */
static Outcome solve_magnified_ball(MagnifiedBall *b, int *sign) {
    LinearProgram *lp = &b->ball.lp;
    int n = b->ball.n;
    arena_clear(&b->for_step);
    Outcome outcome = solve_ball(&b->ball, b->size, b->budget, &b->for_step);
    if (outcome != OPTIMAL) return ends_run(outcome) ? outcome : NOT_SHOWN;
    lp->start_count = 0;
    for (int k = 0; k <= n; k++)
        if (lp->basis[k] != FREE && lp->basis[k] != b->ball.count) b->start[lp->start_count++] = lp->basis[k];
    double doubt = FEASIBILITY * largest_magnitude(lp->x, n);
    *sign = (lp->x[n] > doubt) - (lp->x[n] < -doubt);
    return DONE;
}

/* The ball's centre in the rows' own variables, exactly. NULL if memory ran out. */
static const Dyadic *centre_of_ball(MagnifiedBall *b) {
    return unmagnified_point(&b->magnification, exact_from_floats(b->ball.lp.x, 1, b->ball.n, b->buffer), &b->for_row);
}

/* Add a linear program's multipliers to the weights, apart from those up to `negligible` in size. */
static void add_to_weights(MagnifiedBall *b, const LinearProgram *lp, double negligible) {
    for (int k = 0; k <= b->ball.n; k++) {
        int index = lp->basis[k];
        if (index == FREE || index == b->ball.count || !(fabs(lp->multipliers[k]) > negligible)) continue;
        Limb limb;
        double more = lp->multipliers[k] * b->ball.factors[index];
        Dyadic terms[2] = {b->exact_weights[index], dyadic_from_double(more, &limb)};
        Dyadic ones[2] = {DYADIC_ONE, DYADIC_ONE};
        b->exact_weights[index] =
            terms[0].sign ? dyadic_dot(&b->for_row, terms, ones, 2) : dyadic_copy(&b->for_row, terms[1]);
        b->weights[index] += more;
    }
}

/* The ball's multipliers become the weights. */
static void take_balls_weights(MagnifiedBall *b) {
    memset(b->weights, 0, sizeof(double) * b->ball.count);
    memset(b->exact_weights, 0, sizeof(Dyadic) * b->ball.count);
    add_to_weights(b, &b->ball.lp, NEGLIGIBLE_MULTIPLIER);
}

/* The rows whose weights have a legal sign. The row in question comes first, with the negative of its weight. */
static Combination weighted_rows_of_ball(MagnifiedBall *b) {
    int count = 0;
    for (int index = 0; index < b->ball.count; index++) {
        int sign = b->exact_weights[index].sign;
        if (index != OWN_INDEX && sign <= 0 && !(sign && is_equality_of_ball(b, index))) continue;
        b->cited_rows[count] = b->row_numbers[index];
        b->cited_weights[count++] = dyadic_signed(b->exact_weights[index], index == OWN_INDEX ? -1 : 1);
    }
    return (Combination){count, b->cited_rows, b->cited_weights};
}

/* With n + 1 equalities, the correction's linear program is a set of equations. False if they are singular. */
static int solve_correction_directly(MagnifiedBall *b) {
    Basis *inverse = &b->inverse;
    start_at_origin(inverse);
    for (int i = 0; i < inverse->n; i++) {
        basis_express(inverse, ball_normal(&b->ball, b->fixed[i]), inverse->rates);
        if (install_loaded_row(inverse, b->fixed[i], FREE, SMALLEST_FIRST_PIVOT) < 0) return 0;
    }
    basis_express(inverse, b->correction.objective, inverse->rates);
    for (int k = 0; k < inverse->n; k++) {
        b->correction.basis[k] = inverse->rows[k];
        b->correction.multipliers[k] = -inverse->rates[k];
    }
    return 1;
}

/* Write the weighted sum of the rows to b->row, in the present variables. False if memory ran out. */
static int remainder_exactly(MagnifiedBall *b) {
    const Dyadic *sum = combined_row(b->rows, weighted_rows_of_ball(b), &b->for_step);
    if (sum) magnify_exactly(&b->magnification, sum, b->row, &b->for_step);
    return sum != NULL;
}

/* The same, while the weights are still floats. False if twice their digits will not do. */
static int remainder_in_floats(MagnifiedBall *b) {
    const Magnification *m = &b->magnification;
    double *table = TAKE(&b->for_step, double, (m->n + 1) * (size_t)m->width), *weights = b->row;
    if (!table || m->count != 1) return 0;
    memset(table, 0, sizeof(double) * (m->n + 1) * m->width);
    int count = 0;
    for (int index = 0; index < b->ball.count; index++) {
        if (b->weights[index] == 0) continue;
        if (row_was_rounded(b->rows, b->row_numbers[index])) return 0;
        copy_row_with_constant(b->rows->floats, b->row_numbers[index], table + (size_t)count * m->width);
        weights[count++] = index == OWN_INDEX ? -b->weights[index] : b->weights[index];
    }
    matrix_combine_closely(b->floats, weights, table, count, m->width);
    magnify_in_floats(m, b->floats, b->row);
    return 1;
}

/* The set is huge in the magnified variables, so the weights need more digits than floats have. One more linear program
 * cancels what they leave, as in Gleixner, Steffy and Wolter (2016). A weight that is large may change either way. */
static Outcome refine_weights(MagnifiedBall *b, int round) {
    BallProgram *ball = &b->ball;
    LinearProgram *lp = &b->correction;
    int n = ball->n;
    arena_clear(&b->for_step);
    if (!(round == 0 && remainder_in_floats(b)) && !remainder_exactly(b)) return NO_MEMORY;
    b->row[n] = 0;
    double large = largest_magnitude(b->row, n) * LARGE_WEIGHT;
    if (large == 0) return DONE;
    lp->objective = b->row;
    lp->start = b->start;
    lp->start_count = ball->lp.start_count;
    lp->equalities = b->fixed;
    lp->equality_count = 0;
    for (int index = 0; index < ball->count; index++)
        if (b->weights[index] > large * ball->factors[index] || is_equality_of_ball(b, index))
            b->fixed[lp->equality_count++] = index;
    if (lp->equality_count != n + 1 || !solve_correction_directly(b)) {
        Rows rows = {ball->A, ball->b, ball->count + 1, n + 1};
        Outcome outcome = simplex_solve_scaled(rows, b->ones, lp, b->budget, &b->for_step);
        if (outcome != OPTIMAL) return ends_run(outcome) ? outcome : NOT_SHOWN;
    }
    add_to_weights(b, lp, 0);
    return DONE;
}

/* Each refinement gains about the digits that a magnification costs. */
INLINE int most_refinements(const MagnifiedBall *b) { return b->magnification.count + 2; }
