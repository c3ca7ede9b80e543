/* What the search offers. Nothing in it is trusted: a fault here can cost time or a float answer, never a proof. */
#pragma once
#include "../common/builds.h"
#include "../proof/interface.h"

typedef struct Walk Walk;

typedef struct {
    int balance_columns;    /* not for rows that have been magnified on purpose, since it would undo that */
    int stop_at_lines;      /* end with HOLDS_LINES if the set seems to hold one */
    double least_thickness; /* the least radius, as a share of the centre's distance from the origin */
} WalkOptions;

/* The largest ball in the set, in the search's own variables: variable j is the user's divided by scales[j]. */
typedef struct {
    double *scales;
    double radius;   /* negative if the set is empty, and NaN if none was found */
    int *rows;       /* n + 1 of them hold it in; FREE where there is none */
    double *weights; /* of those rows at unit length, under which their normals cancel */
} Ball;

typedef struct {
    int first, second;
    double thickness; /* of the set between them, at most, as a share of its distance from the origin */
} OppositeRows;

typedef struct {
    const double *gain, *x;
    const double *multipliers; /* by row */
    const int *tight;          /* the equalities and the basic rows */
    int tight_count;
} FloatOptimum;

/* Gaussian elimination in floats. */
typedef struct {
    int *basis;
    double *edges;   /* n x n: column k is the direction in which position k rises and the others stay */
    double *factors; /* by position: what its row was multiplied by */
    double *origin;  /* where the basic rows and the free variables are zero */
} FloatFrame;

/* For a merged hull or list of vertices. */
typedef struct {
    const double *vectors;
    int count, length;
    double noise, angle; /* how far a point may be off, and a ray */
    double share;        /* of those, for the tolerance */
    int may_give_up;     /* whether many facets, of which none is merged, give WORK_LIMIT_REACHED */
    int most_facets;
    int only_looks; /* whether the first tie gives NOT_SHOWN, and a run that meets none WORK_LIMIT_REACHED */
} ProposalQuestion;

/* A proposal's corners and rows, with the evidence that cones/nesting.h checks. */
typedef struct {
    int length, corner_count, row_count;
    double *corners, *rows;
    int64_t *starts; /* by row: where its corners start in `members` */
    int *members;
    double *outer, *centre, *slice;
} Outline;

typedef struct {
    Outline outline;
    int *chosen; /* the generator that each corner is */
} HullProposal;

typedef struct {
    Outline outline; /* If there are rays, its rows are tilted. */
    double *inner;
    int is_thick; /* whether the centre is plainly apart from every row */
} VertexProposal;

typedef struct {
    const double *vectors; /* each with a last entry, which is not part of the span */
    int count, length;
    double noise;
    /* Generators have this above 0. The points are then taken from the first, and the rays at this length. */
    double ray_length;
} SpanQuestion;

typedef struct {
    int rank;
    int *pivots;   /* a column for each basis vector, in which that has 1 and the others 0 */
    double *basis; /* rank x n, with no entry much above 1 */
} Span;

/* Why the first `kept_count` rows, which begin with the equalities, imply a later one. */
typedef struct {
    int row, kept_count, equality_count;
    const int *start; /* kept rows that are thought to */
    int start_count;
    const double *half_widths; /* of a box around the kept rows */
} ReasonQuestion;

typedef struct {
    /* In floats. */
    Outcome (*solve)(Rows, LinearProgram *, Budget *);
    Outcome (*check_optimum)(Rows, const FloatOptimum *, double share);
    Outcome (*begin_walk)(Rows, WalkOptions, Ball *, Findings *, Walk **out, Budget *);
    Outcome (*continue_walk)(Walk *, Budget *); /* Any number of threads may run this at once. */
    void (*end_walk)(Walk *);
    Outcome (*check_in_floats)(Rows, const double *constant_sizes, const double *scales, const Findings *, Budget *);
    Outcome (*find_box)(Rows, const double *scales, const Findings *, Box *, Budget *);
    Outcome (*find_opposite_rows)(Rows, const double *scales, const double *point, double size, double thinnest,
                                  OppositeRows *pairs, int *pair_count);
    Outcome (*find_scales)(Rows, double *scales, Budget *);
    Outcome (*eliminate_in_floats)(Rows, const double *scales, const int *chosen, int count, double least_pivot,
                                   FloatFrame *, Budget *);
    Outcome (*propose_hull)(const ProposalQuestion *, HullProposal *, Arena *, Budget *);
    Outcome (*propose_vertices)(const ProposalQuestion *, VertexProposal *, Arena *, Budget *);
    Outcome (*look_for_ties)(Rows, int are_generators, double noise, Arena *, Budget *);
    Outcome (*find_plain_span)(const SpanQuestion *, Span *, Arena *);

    /* Exactly, or in more digits. */
    Outcome (*eliminate_exactly)(const ExactRows *, const int *chosen, int count, int *basis, ExactVectors *frame,
                                 Arena *, Budget *);
    Outcome (*find_cancellation)(const ExactRows *, const int *chosen, int count, Combination *, Arena *, Budget *);
    Outcome (*find_exact_answer)(const ExactRows *, const Dyadic *objective, const LinearProgram *, Outcome claim,
                                 ExactAnswer *, Arena *, Budget *);
    Outcome (*solve_in_more_digits)(const ExactRows *, const Dyadic *objective, int limbs, LinearProgram *, Budget *);
    Outcome (*find_long_reason)(const ExactRows *, const double *scales, const ReasonQuestion *, Combination *,
                                double *room, Arena *, Budget *);
    Outcome (*settle_near_ties)(const ExactRows *, const double *scales, const Findings *, int with_facets,
                                const ProofRoutines *, Ledger *, Budget *);
} SearchRoutines;

extern const SearchRoutines portable_search, avx2_search;

static const SearchRoutines *search_build(int wide) { return CHOOSE_BUILD(wide, avx2_search, portable_search); }
