# The order in which the walk's evidence is put to the ledger, cheapest check first. Nothing here is trusted.

def settle_rows(Ledger ledger not None, int threads, budget):
    # The redundant rows go first, so that a facet's point need not satisfy rows that only touch the set.
    cdef bint box_first = box_is_cheaper_than_inverses(ledger.found)
    if box_first:
        offer_box(ledger, budget)
    ledger.check_redundant(threads, budget)
    if not box_first and has_open_rows(ledger, False) and offer_box(ledger, budget):
        ledger.check_redundant(threads, budget)
    if has_open_rows(ledger, False):
        settle_near_ties(ledger, False, budget)

    ledger.check_facets(threads, budget)
    if has_open_rows(ledger, True):
        settle_near_ties(ledger, True, budget)


cdef bint box_is_cheaper_than_inverses(Classification found):
    """An inverse costs about n**3 for each basis, and takes its rows out of their order in memory.

    The box costs 2n linear programs of some 8n pivots on the facets. Both are counted here in units of n**2.
    """
    cdef FloatRows rows = found.rows.exact.floats
    cdef double inverses = <double>found.findings.basis_count * rows.n + rows.m / (rows.n + 1.0)
    return inverses >= 16.0 * (found.findings.point_count + 50)


cdef bint offer_box(Ledger ledger, budget) except -1:
    box = ledger.found.find_box(budget)
    return box is not None and ledger.check_box(*box)


cdef bint has_open_rows(Ledger ledger, bint with_facets):
    cdef const uint8_t *verdicts = ledger.routines.verdicts(ledger.state)
    cdef const uint8_t *claimed = ledger.found.findings.verdicts
    cdef int row
    for row in range(ledger.rows.exact.floats.m):
        if verdicts[row] == OPEN and (with_facets or claimed[row] != FACET):
            return True
    return False


cdef int settle_near_ties(Ledger ledger, bint with_facets, budget) except -1:
    cdef Classification found = ledger.found
    cdef BudgetMonitor monitor = new_monitor(budget)
    with nogil:
        outcome = search.settle_near_ties(
            &ledger.rows.exact, found.ball.scales, &found.findings, with_facets, ledger.routines, ledger.state,
            &monitor.budget,
        )
    return monitor.finish(outcome)
