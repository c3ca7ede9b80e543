/* Choosing among many rows: the greatest score, and repeatable random numbers for breaking ties. */
#pragma once
#include "../common/vectors.h"

/* A number in [1, 2) that depends on the key alone, by two rounds of multiplying and folding. */
INLINE double random_for(uint64_t key) {
    key = (key + 1) * 0x9E3779B97F4A7C15u;
    key = (key ^ (key >> 32)) * 0xD6E8FEB86659FD93u;
    return 1 + (double)(int64_t)((key ^ (key >> 32)) >> 11) * 0x1p-53;
}

/* Finds the greatest of many scores, panel by panel, with no branch that depends on them. */
typedef struct {
    Vector best;       /* by lane */
    Vector best_panel; /* by lane: the first row of the panel that holds it, or -1 */
    double *scores;
} ArgMax;

INLINE ArgMax argmax_above(double floor, double *scores) {
    return (ArgMax){vector_splat(floor), vector_splat(-1), scores};
}

INLINE void argmax_add(ArgMax *argmax, int first, const Vector scores[GROUP]) {
    EACH_VECTOR(v) AT(argmax->scores + first + v * LANES) = scores[v];
    Vector top = vector_larger(vector_larger(scores[0], scores[1]), vector_larger(scores[2], scores[3]));
    argmax->best_panel = vector_pick((Mask)(top > argmax->best), vector_splat(first), argmax->best_panel);
    argmax->best = vector_larger(top, argmax->best);
}

/* The row with the greatest score, or -1 if none was above the floor. */
INLINE int argmax_row(const ArgMax *argmax) {
    double best = largest_lane(argmax->best);
    int lanes = true_lanes((Mask)(argmax->best == best));
    int first = lanes ? (int)argmax->best_panel[__builtin_ctz(lanes)] : -1;
    if (first < 0) return -1;
    int rows = 0; /* a bit for each row of that panel */
    EACH_VECTOR(v) rows |= true_lanes((Mask)(AT(argmax->scores + first + v * LANES) == best)) << (v * LANES);
    return first + __builtin_ctz(rows);
}
