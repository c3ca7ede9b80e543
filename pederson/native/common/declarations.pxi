# The C that the binding uses, as Cython needs it declared.

cdef extern from "search/interface.h" nogil:
    ctypedef enum Outcome:
        DONE, OPTIMAL, INFEASIBLE, UNBOUNDED, NO_INTERIOR, HOLDS_LINES, NOT_SHOWN, TOO_DEAR, OUT_OF_PIVOTS, NO_MEMORY

    ctypedef enum Verdict:
        OPEN, FACET, FACET_BY_MORE_DIGITS, REDUNDANT_BY_MORE_DIGITS

    ctypedef enum WeightsVerdict:
        WEIGHTS_ACCEPTED

    enum:
        FREE

    bint is_proven_facet(uint8_t)
    bint is_proven_redundant(uint8_t)
    int LOAD(int)
    void STORE(int, int)
    int64_t bits_of(double)

    ctypedef struct Arena:
        int failed

    void *arena_take(Arena *, size_t)
    void arena_free(Arena)

    ctypedef struct Budget:
        int64_t pivots, max_pivots, work
        int (*poll)(void *) noexcept
        void *context

    ctypedef struct FloatRows "Rows":
        const double *A
        const double *b
        int m, n

    ctypedef struct Dyadic:
        int sign

    Dyadic dyadic_product(Arena *, Dyadic, Dyadic)
    Dyadic dyadic_copy(Arena *, Dyadic)

    ctypedef struct ExactRows:
        FloatRows floats

    ctypedef struct ExactVectors:
        Dyadic *entries
        int count, length

    ctypedef struct ExactBuffer:
        pass

    ctypedef struct Combination:
        int count
        const int *rows
        const Dyadic *weights

    ctypedef struct ExactAnswer:
        const Dyadic *point
        const Dyadic *ray
        Combination weights
        Dyadic objective_weight

    ExactVectors take_zero_vectors(Arena *, int, int)
    ExactBuffer take_exact_buffer(Arena *, int)
    const Dyadic *exact_row(const ExactRows *, int, ExactBuffer)

    ctypedef struct LinearProgram:
        const double *objective
        const int *equalities
        const int *start
        int equality_count, start_count, witness, sign
        int *basis
        double *x
        double *multipliers
        double *ray

    ctypedef struct Findings:
        uint8_t *verdicts
        int *evidence
        double *centre
        double *points
        int *bases
        double *multipliers
        int point_count, basis_count, settled_count

    ctypedef struct Box:
        double *half_widths
        int *bases
        double *multipliers

    ctypedef struct LedgerState "Ledger":
        pass

    ctypedef struct ProofRoutines:
        Outcome (*round_rows)(ExactVectors, ExactRows *, Arena *, Budget *) noexcept nogil
        Outcome (*restrict_rows)(
            const ExactRows *, const int *, int, ExactVectors, ExactRows *, uint8_t *, Arena *, Budget *
        ) noexcept nogil
        Outcome (*rows_cancel)(const ExactRows *, Combination) noexcept nogil
        Outcome (*prove_claim)(FloatRows, const LinearProgram *, Outcome, Budget *) noexcept nogil
        Outcome (*prove_claim_exactly)(
            const ExactRows *, const Dyadic *, const LinearProgram *, Outcome, const ExactAnswer *
        ) noexcept nogil
        Outcome (*doubtful_rows)(FloatRows, const double *, int *, int *) noexcept nogil
        Outcome (*open_ledger)(const ExactRows *, const double *, LedgerState **) noexcept nogil
        void (*close_ledger)(LedgerState *) noexcept nogil
        Outcome (*check_box)(LedgerState *, const Box *) noexcept nogil
        Outcome (*check_redundant)(LedgerState *, const Findings *, int, int, Budget *) noexcept nogil
        Outcome (*check_facets)(LedgerState *, const Findings *, int, int, Budget *) noexcept nogil
        int (*check_exact_point)(LedgerState *, int, const Dyadic *) noexcept nogil
        WeightsVerdict (*check_exact_weights)(LedgerState *, int, Dyadic, Combination, Verdict) noexcept nogil
        const uint8_t *(*verdicts)(const LedgerState *) noexcept nogil
        const Dyadic *(*exact_point)(const LedgerState *, int) noexcept nogil

    ctypedef struct Walk:
        pass

    ctypedef struct WalkOptions:
        int balance_columns, stop_at_lines
        double least_thickness

    ctypedef struct Ball:
        double *scales
        double radius
        int *rows
        double *weights

    ctypedef struct OppositeRows:
        int first, second
        double thickness

    ctypedef struct FloatOptimum:
        const double *gain
        const double *x
        const double *multipliers
        const int *tight
        int tight_count

    ctypedef struct FloatFrame:
        int *basis
        double *edges
        double *factors
        double *origin

    ctypedef struct SearchRoutines:
        Outcome (*solve)(FloatRows, LinearProgram *, Budget *) noexcept nogil
        Outcome (*check_optimum)(FloatRows, const FloatOptimum *, double) noexcept nogil
        Outcome (*begin_walk)(FloatRows, WalkOptions, Ball *, Findings *, Walk **, Budget *) noexcept nogil
        Outcome (*continue_walk)(Walk *, Budget *) noexcept nogil
        void (*end_walk)(Walk *) noexcept nogil
        Outcome (*check_in_floats)(FloatRows, const double *, const double *, const Findings *, Budget *) noexcept nogil
        Outcome (*find_box)(FloatRows, const double *, const Findings *, Box *, Budget *) noexcept nogil
        Outcome (*find_opposite_rows)(
            FloatRows, const double *, const double *, double, double, OppositeRows *, int *
        ) noexcept nogil
        Outcome (*find_scales)(FloatRows, double *, Budget *) noexcept nogil
        Outcome (*eliminate_in_floats)(
            FloatRows, const double *, const int *, int, double, FloatFrame *, Budget *
        ) noexcept nogil
        Outcome (*eliminate_exactly)(
            const ExactRows *, const int *, int, int *, ExactVectors *, Arena *, Budget *
        ) noexcept nogil
        Outcome (*find_cancellation)(const ExactRows *, const int *, int, Combination *, Arena *, Budget *) noexcept nogil
        Outcome (*find_exact_answer)(
            const ExactRows *, const Dyadic *, const LinearProgram *, Outcome, ExactAnswer *, Arena *, Budget *
        ) noexcept nogil
        Outcome (*solve_in_more_digits)(const ExactRows *, const Dyadic *, int, LinearProgram *, Budget *) noexcept nogil
        Outcome (*settle_near_ties)(
            const ExactRows *, const double *, const Findings *, int, const ProofRoutines *, LedgerState *, Budget *
        ) noexcept nogil


cdef extern from "common/packing.h" nogil:
    size_t packed_words(const Dyadic *, int)
    int64_t *pack_vector(const Dyadic *, int, int64_t *)
    int unpack_vectors(const int64_t *, size_t, ExactVectors, Arena *)


cdef extern from "common/decimal_rows.h" nogil:
    ctypedef struct Decimal:
        pass

    bint row_from_decimals(Arena *, const Decimal *, Decimal, int, Dyadic *)


cdef extern from "common/builds.h" nogil:
    const ProofRoutines *proof_build(int wide)
    const SearchRoutines *search_build(int wide)
    int processor_is_wide()
