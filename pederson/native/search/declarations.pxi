# The C of the search, as Cython needs it declared, and the build of it that is in use.

cdef extern from "search/interface.h" nogil:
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

    ctypedef struct ProposalQuestion:
        const double *vectors
        int count, length
        double noise, angle, share
        int may_give_up, most_facets, only_looks

    ctypedef struct Outline:
        int length, corner_count, row_count
        double *corners
        double *rows
        int64_t *starts
        int *members
        double *outer
        double *centre
        double *slice

    ctypedef struct HullProposal:
        Outline outline
        int *chosen

    ctypedef struct VertexProposal:
        Outline outline
        double *inner
        int is_thick

    ctypedef struct SpanQuestion:
        const double *vectors
        int count, length
        double noise, ray_length

    ctypedef struct Span:
        int rank
        int *pivots
        double *basis

    ctypedef struct ReasonQuestion:
        int row, kept_count, equality_count
        const int *start
        int start_count
        const double *half_widths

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
        Outcome (*propose_hull)(const ProposalQuestion *, HullProposal *, Arena *, Budget *) noexcept nogil
        Outcome (*propose_vertices)(const ProposalQuestion *, VertexProposal *, Arena *, Budget *) noexcept nogil
        Outcome (*look_for_ties)(FloatRows, int, double, Arena *, Budget *) noexcept nogil
        Outcome (*find_plain_span)(const SpanQuestion *, Span *, Arena *) noexcept nogil
        Outcome (*eliminate_exactly)(
            const ExactRows *, const int *, int, int *, ExactVectors *, Arena *, Budget *
        ) noexcept nogil
        Outcome (*find_cancellation)(
            const ExactRows *, const int *, int, Combination *, Arena *, Budget *
        ) noexcept nogil
        Outcome (*find_exact_answer)(
            const ExactRows *, const Dyadic *, const LinearProgram *, Outcome, ExactAnswer *, Arena *, Budget *
        ) noexcept nogil
        Outcome (*solve_in_more_digits)(
            const ExactRows *, const Dyadic *, int, LinearProgram *, Budget *
        ) noexcept nogil
        Outcome (*find_long_reason)(
            const ExactRows *, const double *, const ReasonQuestion *, Combination *, double *, Arena *, Budget *
        ) noexcept nogil
        Outcome (*settle_near_ties)(
            const ExactRows *, const double *, const Findings *, int, const ProofRoutines *, LedgerState *, Budget *
        ) noexcept nogil

    const SearchRoutines *search_build(bint wide)


cdef extern from "search/cone_frame.h" nogil:
    void choose_frame(FloatRows, const int *, double *, Arena *) noexcept


cdef const SearchRoutines *search = search_build(False)
