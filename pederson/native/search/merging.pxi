# Merged hulls and vertices, for Python. Nothing here is trusted.

cdef extern from "search/merged_hull.h" nogil:
    ctypedef struct ProposalQuestion:
        const double *vectors
        int count, length
        double noise, angle, share
        int may_be_flat, may_give_up, most_facets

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

    Outcome propose_hull(const ProposalQuestion *, HullProposal *, Arena *, Budget *)

cdef extern from "search/merged_vertices.h" nogil:
    ctypedef struct VertexProposal:
        Outline outline
        double *inner
        int is_thick

    Outcome propose_vertices(const ProposalQuestion *, VertexProposal *, Arena *, Budget *)


cdef ProposalQuestion proposal_question(Memory memory, vectors, settings) except *:
    cdef ProposalQuestion question
    question.count, question.length = vectors.shape
    if question.length < 3 or question.count < 1:
        raise ValueError("a cone needs three dimensions to have ridges")
    question.vectors = <double *>memory.copy(vectors, <size_t>question.count * question.length, sizeof(double))
    question.noise, question.angle, question.share = settings[:3]
    question.may_be_flat, question.may_give_up, question.most_facets = settings[3:]
    return question


cdef str why_no_proposal(Outcome outcome):
    reasons = {NO_INTERIOR: "flat", TOO_MANY_RAYS: "too large", WORK_LIMIT_REACHED: "nothing to merge"}
    return reasons.get(outcome, "no proposal")


cdef tuple outline_bytes(const Outline *o):
    cdef size_t vector = sizeof(double) * o.length
    return (
        as_bytes(o.starts, sizeof(int64_t) * (o.row_count + 1)),
        as_bytes(o.members, sizeof(int) * o.starts[o.row_count]),
        as_bytes(o.outer, vector * o.corner_count),
        as_bytes(o.centre, vector),
        as_bytes(o.slice, vector),
        as_bytes(o.rows, vector * o.row_count),
    )


def merged_hull(generators, settings, budget):
    cdef Memory memory = new_memory()
    cdef ProposalQuestion question = proposal_question(memory, generators, settings)
    cdef HullProposal proposal
    cdef BudgetMonitor monitor = new_monitor(budget)
    with nogil:
        outcome = propose_hull(&question, &proposal, &memory.arena, &monitor.budget)
    monitor.finish(outcome)
    if outcome != DONE and outcome != HOLDS_LINES:
        return why_no_proposal(outcome)
    chosen = [proposal.chosen[i] for i in range(proposal.outline.corner_count)]
    return chosen if outcome == HOLDS_LINES else (outline_bytes(&proposal.outline), chosen)


def merged_vertices(rows, settings, budget):
    cdef Memory memory = new_memory()
    cdef ProposalQuestion question = proposal_question(memory, rows, settings)
    cdef VertexProposal proposal
    cdef BudgetMonitor monitor = new_monitor(budget)
    with nogil:
        outcome = propose_vertices(&question, &proposal, &memory.arena, &monitor.budget)
    monitor.finish(outcome)
    if outcome != DONE:
        return why_no_proposal(outcome)
    cdef size_t size = sizeof(double) * question.length * proposal.outline.corner_count
    corners, inner = as_bytes(proposal.outline.corners, size), as_bytes(proposal.inner, size)
    return outline_bytes(&proposal.outline), corners, inner, bool(proposal.is_thick)
