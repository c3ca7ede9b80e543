"""The rows of an empty set that cannot hold together, from the search for any point."""

from fractions import Fraction

from pederson.data.rationals import to_fraction
from pederson.options import Options
from pederson.proof.reductions.answers import Conflict
from pederson.solving.record import Record
from pederson.status import Status
from pederson.system import System


def conflict_in(search: Record, options: Options) -> Conflict | None:
    """The rows that a basis's multipliers use are independent but for one, so none of them can be left out."""
    solution = search.answer
    if solution.status is not Status.INFEASIBLE:
        return None
    weights = solution.weights
    if options.precision != "exact":
        system = solution.problem.system
        shares = {row: abs(to_fraction(weight)) * _size(system, row) for row, weight in weights.items()}
        negligible = max(shares.values()) * to_fraction(options.arithmetic.tolerance)
        weights = {row: weight for row, weight in weights.items() if shares[row] >= negligible}
    return Conflict(solution, list(weights), search.rank)


def _size(system: System, row: int) -> Fraction:
    return Fraction(abs(system.stored_A[row]).max(initial=0) or 1)
