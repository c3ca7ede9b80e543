/* The extreme rays of a cone {y : M y >= 0}, on which vertices, hulls and projections all rest.
 *
 * The proof is a double description in which every sign is certain. What it is told only makes it faster or slower:
 * the order of the rows, and a change of coordinates. docs/polyhedra-proofs.md has the argument.
 */
#pragma once
#include "../common/budget.h"
#include "../common/builds.h"
#include "../common/exact_rows.h"

/* A vector that is not zero, times the power of two that brings its largest entry below 1, and rounded. */
INLINE void round_vector(const Dyadic *vector, int length, double *out) {
    int top = dyadic_largest_top(vector, length);
    for (int j = 0; j < length; j++) out[j] = dyadic_to_double(dyadic_shifted(vector[j], -top));
}

typedef struct Cone Cone;

/* Proposes T in y = T z: upper triangular, with powers of two on its diagonal. It is given a basis of the rows. */
typedef void (*FrameChooser)(Rows, const int *basis, double *frame, Arena *);

typedef struct {
    const ExactRows *rows; /* M, with the constants as its last column */
    const int *order;      /* every row once, with the equalities first */
    int equality_count;
    FrameChooser choose_frame;
    int follows_order; /* If not, a row gives its turn to one near it that cuts deeper. */
    int most_rays;     /* that may be held at any stage */
    int threads;
    int *settled_rows; /* counted up, for a report of progress */
} ConeQuestion;

/* Independent rows, as many as there are coordinates. The equalities come first. */
typedef struct {
    int *rows;
    int equality_count;
} ConeBasis;

/* The arrays belong to the cone. */
typedef struct {
    /* If the cone holds lines: a basis of them, and for each a coordinate on which the others are zero. No more. */
    ExactVectors lines;
    int *line_coordinates;

    int ray_count;
    int64_t incidence_count, edge_count;
    ConeBasis basis;
    int *inserted; /* the rows that cut the cone, in their turn, after the basis */
    int inserted_count;
    /* By row: the first that is equal to it. The others are left out of the incidence. */
    int *first_equal, repeat_count;
} ConeAnswer;

/* The caller's memory, of the sizes that the answer gives. */
typedef struct {
    double *rays;    /* Each lies near a positive multiple of an extreme ray, */
    double *errors;  /* by at most this, entry by entry. */
    int64_t *starts; /* Ray k lies on the inequalities incidence[starts[k]] to incidence[starts[k + 1] - 1]. */
    int *incidence;
    int *edges; /* each as two rays' numbers */
} ConeArrays;

typedef struct {
    const double *entries;
    int count;
} VectorList;

INLINE const double *vector_at(VectorList list, int k, int length) { return list.entries + (size_t)k * length; }

/* The evidence for a merged answer.
 * An entry of `inner`, `corners` or `rows` may be the nearest float to the true one. The others are exact. */
typedef struct {
    int length;
    VectorList inner, corners, rows;
    const double *outer;   /* one for each corner */
    const int64_t *starts; /* by row: where its corners start in `members`. A row may have none. */
    const int *members;
    const double *centre, *slice;
    int rows_are_needed; /* whether each is claimed to be a facet. Then only the last may have no corners. */
} Nesting;

typedef struct {
    Outcome (*open)(const ConeQuestion *, Cone **out);
    /* All the threads call it at once, and there is an answer if all give DONE. */
    Outcome (*run)(void *cone, int part, int parts, Budget *);
    const ConeAnswer *(*answer)(const Cone *);
    /* One part of the answer, of as many as there were threads. They may be written at once. */
    void (*write)(const Cone *, ConeArrays, int part);
    void (*close)(Cone *);
    /* Extreme rays with no rounding, from the rows that they lie on. Only the incidence is read. */
    Outcome (*exact_rays)(const ExactRows *, ConeBasis, ConeArrays, const int *chosen, ExactVectors out, Arena *,
                          Budget *);
    /* (N1) to (N6) for a merged answer. WORK_LIMIT_REACHED says that only exact arithmetic can tell. */
    Outcome (*check_nesting)(const Nesting *, size_t most_faces, Arena *, Budget *);
} ConeRoutines;

extern const ConeRoutines portable_cones, avx2_cones;

static const ConeRoutines *cone_build(int wide) { return CHOOSE_BUILD(wide, avx2_cones, portable_cones); }
