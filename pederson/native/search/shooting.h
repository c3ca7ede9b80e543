/* Ray shooting: the first row that a ray from the centre meets is a facet, and a point just past it shows that. */
#pragma once
#include "targets.h"

typedef struct {
    Walk *walk;
    Budget *budget;
    double *scores; /* by position: how soon the ray meets the row, as the reciprocal of the step */
    int *close;     /* the positions of the rows that it meets within CLEARANCE of the first */
} Shooter;

/* True for the one thread that gets to give the row its verdict. */
INLINE int claim_row(Findings *findings, int row, uint8_t verdict) {
    uint8_t open = OPEN;
    return __atomic_compare_exchange_n(findings->verdicts + row, &open, verdict, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
}

INLINE uint8_t verdict_at(const Walk *walk, int position) {
    return LOAD(walk->findings->verdicts[walk->row_numbers[position]]);
}

/* Score the rows that a ray could meet first or soon after. Returns how many were scored. */
INLINE int score_targets(const Walk *walk, const double *direction, double *scores, double *top_score) {
    double length = sqrt(vector_dot(direction, direction, walk->n)) * (1 + 2 * CLEARANCE);
    Vector best = {0}, values[GROUP];
    int first = 0;
    for (; first < walk->targets.count; first += PANEL) {
        double best_possible = length * walk->nearness[first / PANEL];
        if (true_lanes((Mask)(best > best_possible))) break;
        panels_evaluate(&walk->targets, first, direction, ALONG_DIRECTION, values);
        EACH_VECTOR(v) AT(scores + first + v * LANES) = values[v];
        best = vector_larger(vector_larger(vector_larger(values[0], values[1]), vector_larger(values[2], values[3])),
                             best);
    }
    *top_score = largest_lane(best);
    return first;
}

/* List the rows that score above `floor` and are not known to be redundant. Returns how many. */
INLINE int list_close_rows(Shooter *shooter, int scored, double floor) {
    int count = 0;
    for (int first = 0; first < scored; first += PANEL) {
        int rows = 0; /* a bit for each row of the panel */
        EACH_VECTOR(v) rows |= true_lanes((Mask)(AT(shooter->scores + first + v * LANES) > floor)) << (v * LANES);
        for (; rows; rows &= rows - 1) {
            int position = first + __builtin_ctz(rows);
            if (verdict_at(shooter->walk, position) != REDUNDANT) shooter->close[count++] = position;
        }
    }
    return count;
}

INLINE int are_twins(const Walk *walk, int first, int second) {
    const double *a = panels_row(&walk->targets, first), *b = panels_row(&walk->targets, second);
    double difference = 0;
    for (int j = 0; j < walk->n; j++) difference = MAX(difference, fabs(a[PANEL * j] - b[PANEL * j]));
    return difference * *panels_constant(&walk->targets, first) <= walk->tie_tolerance / 8;
}

INLINE void record_facet(Walk *walk, int position, const double *direction, double step) {
    Findings *findings = walk->findings;
    int row = walk->row_numbers[position];
    if (!claim_row(findings, row, FACET)) return;
    int number = FETCH_ADD(findings->point_count, 1);
    double *point = findings->points + (size_t)number * walk->n;
    for (int j = 0; j < walk->n; j++) point[j] = (walk->centre[j] + step * direction[j]) * walk->scales[j];
    findings->evidence[row] = number;
    STORE(walk->facet_positions[number], position);
}

/* The position of the facet that a ray from the centre meets, which is recorded if new. Of twins, the earliest row
 * is taken. -1 if none is met, or if the next row follows within the share `gap`. */
static int shooter_shoot(Shooter *shooter, const double *direction, double gap) {
    Walk *walk = shooter->walk;
    const double *scores = shooter->scores;
    const int *close = shooter->close;
    double top_score;
    int scored = score_targets(walk, direction, shooter->scores, &top_score);
    shooter->budget->work += (int64_t)scored * walk->n;
    double next_score = top_score * (1 - CLEARANCE);
    int count = list_close_rows(shooter, scored, next_score);
    if (count == 0) return -1;

    int first_met = close[0];
    for (int i = 1; i < count; i++)
        if (scores[close[i]] > scores[first_met]) first_met = close[i];
    int facet = first_met;
    for (int i = 0; i < count; i++) {
        if (close[i] != first_met && !are_twins(walk, close[i], first_met))
            next_score = MAX(next_score, scores[close[i]]);
        else if (walk->row_numbers[close[i]] < walk->row_numbers[facet]) facet = close[i];
    }
    if (next_score > scores[first_met] * (1 - gap)) return -1;
    record_facet(walk, facet, direction, 2 / (scores[facet] + next_score)); /* between the facet and the next row */
    return facet;
}
