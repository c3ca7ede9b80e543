# Merged hulls and vertices, for Python. Nothing here is trusted.

cdef ProposalQuestion proposal_question(Memory memory, vectors, settings) except *:
    cdef ProposalQuestion question
    question.count, question.length = vectors.shape
    if question.length < 3 or question.count < 1:
        raise ValueError("a cone needs three dimensions to have ridges")
    question.vectors = memory.floats(vectors, <size_t>question.count * question.length)
    question.noise, question.angle, question.share = settings[:3]
    question.may_give_up, question.most_facets = settings[3:]
    question.only_looks = False
    return question


cdef int why_no_proposal(Outcome outcome):
    """As ``NoProposal`` numbers them."""
    return 1 if outcome == WORK_LIMIT_REACHED else 2 if outcome == TOO_MANY_RAYS else 3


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
        outcome = search.propose_hull(&question, &proposal, &memory.arena, &monitor.budget)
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
        outcome = search.propose_vertices(&question, &proposal, &memory.arena, &monitor.budget)
    monitor.finish(outcome)
    if outcome != DONE:
        return why_no_proposal(outcome)
    cdef size_t size = sizeof(double) * question.length * proposal.outline.corner_count
    corners, inner = as_bytes(proposal.outline.corners, size), as_bytes(proposal.inner, size)
    return outline_bytes(&proposal.outline), corners, inner, bool(proposal.is_thick)
