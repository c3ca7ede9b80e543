/* What the search, the proof and the binding pass to each other. Matrices are row-major float64. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* For what threads share. Each is a flag or a counter that stands alone, so no ordering is needed. */
#define LOAD(place) __atomic_load_n(&(place), __ATOMIC_RELAXED)
#define STORE(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELAXED)
#define FETCH_ADD(place, amount) __atomic_fetch_add(&(place), amount, __ATOMIC_RELAXED)

/* How a routine ended. */
typedef enum {
    DONE,
    /* A linear program. */
    OPTIMAL,
    INFEASIBLE,
    UNBOUNDED,
    /* One row, lowered over the others. */
    ROW_IMPLIED,
    ROW_VIOLATED,
    /* The search for a centre. */
    NO_INTERIOR,
    HOLDS_LINES,
    /* Rounding errors defeated the method. */
    NUMERICAL_FAILURE,
    /* Evidence was put to the proof, and did not show its claim. That refutes nothing. */
    NOT_SHOWN,
    /* An exact elimination has used up the work allowed to it, so FLINT would be quicker. */
    WORK_LIMIT_REACHED,
    /* A double description has more rays than it may hold, or their lists are too long. */
    TOO_MANY_RAYS,
    /* The run must end. */
    STOPPED,
    OUT_OF_PIVOTS,
    NO_MEMORY,
} Outcome;

/* The verdict on a row. Pickles hold these numbers, so new ones go last. */
typedef enum {
    OPEN,
    /* What the search believes. */
    FACET,
    REDUNDANT,
    /* What the proof has shown, and how. */
    FACET_BY_BOUND,
    REDUNDANT_BY_BOUND,
    REDUNDANT_BY_SMALL_RATIOS,
    REDUNDANT_BY_EXACT_SOLVE,
    REDUNDANT_BY_MORE_DIGITS,
    FACET_BY_MORE_DIGITS,
} RowVerdict;

INLINE int is_proven_facet(uint8_t verdict) { return verdict == FACET_BY_BOUND || verdict == FACET_BY_MORE_DIGITS; }

INLINE int is_proven_redundant(uint8_t verdict) {
    return verdict >= REDUNDANT_BY_BOUND && verdict <= REDUNDANT_BY_MORE_DIGITS;
}

/* The m rows A x + b >= 0 in n variables. */
typedef struct {
    const double *A, *b;
    int m, n;
} Rows;

INLINE const double *normal_of(Rows rows, int row) { return rows.A + (size_t)row * rows.n; }

/* `out` has room for n + 1 entries. */
INLINE void copy_row_with_constant(Rows rows, int row, double *out) {
    for (int j = 0; j < rows.n; j++) out[j] = normal_of(rows, row)[j];
    out[rows.n] = rows.b[row];
}

/* A basis has n positions. Position k holds a row number, or FREE for "x[k] stays where it is". */
enum { FREE = -1 };

/* A linear program's question and answer. The multipliers go with the basis, position by position. */
typedef struct {
    const double *objective; /* to be maximised */
    const int *equalities;
    int equality_count;
    const int *start; /* rows to make basic first */
    int start_count;
    int *basis;
    double *x, *multipliers, *ray;
    int witness; /* if infeasible, the row that cannot be satisfied; if unbounded, the position that nothing blocks */
    int sign;    /* -1 if the witness is to be read negated */
} LinearProgram;

/* What the search believes about each row, and why. */
typedef struct {
    uint8_t *verdicts;   /* by row: OPEN, FACET or REDUNDANT */
    int *evidence;       /* by row: the number of its point or of its basis */
    double *centre;      /* a point at which every row is positive */
    double *points;      /* each violates one facet alone */
    int *bases;          /* each implies some redundant rows */
    double *multipliers; /* by row, n each: a redundant row's multipliers on its basis */
    int point_count, basis_count;
    int settled_count;
} Findings;

/* What the search believes about the size of the set: |x[j]| < half_widths[j] on all of it.
 * Basis 2j and its multipliers bound x[j] from below, and those numbered 2j + 1 from above. */
typedef struct {
    double *half_widths;
    int *bases;
    double *multipliers;
} Box;
