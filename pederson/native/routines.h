/* What the compiled routines take and give. Matrices are row-major float64. */
#ifndef PEDERSON_ROUTINES_H
#define PEDERSON_ROUTINES_H

#include <stddef.h>
#include <stdint.h>

typedef enum { OPTIMAL, INFEASIBLE, UNBOUNDED, DONE, THIN, STOPPED, OUT_OF_PIVOTS, NO_MEMORY, LOST } Outcome;

/* The kernel's verdict on a row. The proof turns the ones it confirms into their PROVEN forms. */
enum { OPEN, FACET, REDUNDANT, PROVEN_FACET, PROVEN_BY_BOUND, PROVEN_BY_INTEGERS, VERDICTS };

/* In a basis, position k holds a row number, or FREE for "x[k] stays where it is". */
enum { FREE = -1 };

typedef struct {
    const double *A, *b;
    int m, n;
} Rows;

typedef struct {
    int64_t pivots, max_pivots, work;
    int (*poll)(void *context); /* Called every few milliseconds; non-zero stops the run. */
    void *context;
} Watch;

typedef struct {
    const double *objective;
    const int *equalities, *start; /* start is NULL for a cold start. */
    int equality_count, start_count;
    int *basis;
    double *x, *multipliers, *ray; /* The multipliers go with the basis, position by position. */
    int witness, sign;
} LinearProgram;

typedef struct Clarkson Clarkson;

typedef struct {
    uint8_t *verdicts; /* one a row */
    int *evidence;     /* one a row: the number of its point or of its basis */
    double *points;    /* up to m points, each violating one facet alone */
    int *bases;        /* up to m bases, each implying some redundant rows */
    double *centre;
    int point_count, basis_count, settled;
    Clarkson *shared;
} Findings;

typedef struct {
    Outcome (*solve)(Rows, LinearProgram *, Watch *);
    Outcome (*begin_walk)(Rows, Findings *, Watch *);
    Outcome (*walk)(Findings *, Watch *); /* Any number of threads may run this at once. */
    void (*end_walk)(Findings *);
    Outcome (*prove_rows)(Rows, int rounded, const Findings *, uint8_t *proven, int part, int parts, Watch *);
    Outcome (*prove_claim)(Rows, const LinearProgram *, Outcome claim, Watch *);
    int (*doubtful_rows)(Rows, const double *point, int *doubtful);
} Routines;

extern const Routines portable_routines;

#if defined(__x86_64__) && defined(__GNUC__)
extern const Routines avx2_routines;
#define WIDE_ROUTINES (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &avx2_routines : NULL)
#else
#define WIDE_ROUTINES NULL
#endif

#endif
