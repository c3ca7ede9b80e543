"""An answer from Pederson's tableau, in any arithmetic."""

from collections.abc import Sequence

from pederson.engine.entry import Tableau, read_numbers, solve_on_tableau
from pederson.options import Options
from pederson.proof.methods import Method
from pederson.proof.sealing import ProofFailed
from pederson.proof.solutions.answers import UnprovenSolution
from pederson.proof.solutions.claims import prove_by_flint
from pederson.runtime.budget import Budget
from pederson.solving.record import Record
from pederson.status import Status


def solve_by_tableau(tableau: Tableau, options: Options, start: Sequence[int], budget: Budget) -> Record:
    claim, removals = solve_on_tableau(tableau, options, start, budget)
    if not tableau.arithmetic.exact:
        value = tableau.value if claim.status is Status.OPTIMAL else None
        rounded = UnprovenSolution(tableau.problem, claim, read_numbers(tableau, claim), value)
        return Record(rounded, removals, rank=len(tableau.basis))
    # Even the rational tableau's word is not taken for it.
    sealed = prove_by_flint(tableau.problem, claim, Method.RATIONAL_PIVOTS)
    if sealed is None:
        raise ProofFailed("the rational simplex method made a claim that is false")
    return Record(sealed, removals)
