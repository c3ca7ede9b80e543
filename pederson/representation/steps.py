"""The steps that the routes of ``vertices``, ``convex_hull`` and ``project`` share. Each may raise ``LimitReached``."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pederson.options import Options
from pederson.proof.enumerations.answers import Enumeration, RowsProof, StoppedEnumeration
from pederson.proof.provable import answer_of
from pederson.proof.reductions.minimal import MinimalProof
from pederson.proof.rounding import rounded_system
from pederson.reduction.chooser import reduce_within
from pederson.reduction.result import Reduction
from pederson.runtime.budget import Budget, LimitReached, NumericalFailure
from pederson.status import Status
from pederson.system import System

TOO_THIN = "the set is too thin for this precision; use exact precision, perhaps with noise"


def enumerate_or_stop(
    call: str, choose: Callable[..., Enumeration], system: System, options: Options, keep: Sequence[int] | None = None
) -> Enumeration:
    """Run a call's chooser, under the call's limits."""
    budget, details = options.new_budget(), () if keep is None else (keep,)
    try:
        budget.check()
        return budget.run(choose, system, *details, options, budget)
    except LimitReached as stop:
        return StoppedEnumeration(call, system, options, keep, str(stop))


def reduced(system: System, options: Options, budget: Budget) -> Reduction:
    """With the call's noise or precision, to which the rows are rounded first."""
    rounded = rounded_system(system, options)
    return Reduction(rounded, options, reduce_within(rounded, options, budget), budget.pivots)


def reduced_after(proof: RowsProof, options: Options, budget: Budget) -> Reduction:
    """What the call's noise or precision leaves of an exact answer's rows."""
    reduction = reduced(proof.unit_rows, options, budget)
    if reduction.status is not Status.FEASIBLE:
        raise NumericalFailure("the set is too thin for its rows to be rounded; use exact precision")
    return reduction


def minimal_proof_of(exact: Reduction) -> MinimalProof:
    """Of a set that is not empty. The proof that builds on it sees to it that it is one."""
    return answer_of(exact).partition
