"""The choice of a way to reduce a system, and what to try when one gives up."""

from fractions import Fraction

import numpy as np

from pederson import native
from pederson.arithmetic import arithmetic_for
from pederson.data.arrays import nonzero_weights
from pederson.data.rationals import to_fraction
from pederson.engine.entry import Settings, Tableau
from pederson.proof.kernel_rows import rows_of
from pederson.proof.reductions.minimal import MinimalProof, prove_by_certificate
from pederson.reduction.evidence import Empty, Feasible
from pederson.reduction.floats.route import RoundedEvidence, evidence_holds_in_floats, reduce_in_floats
from pederson.reduction.tableau.route import reduce_on_tableau
from pederson.reduction.tolerance import drop_within
from pederson.reduction.vertices.route import may_have_many_facets, walk_or_list_vertices
from pederson.reduction.walk.route import reduce_exactly
from pederson.runtime.budget import Budget, LimitReached, NumericalFailure
from pederson.solving.chooser import Outcome, solve_within
from pederson.solving.float_route import rounded_answer
from pederson.status import Status
from pederson.system import Problem, System, in_floats

EXACT, FLOAT = Settings("exact"), Settings("float")


def reduce_within(
    system: System, settings: Settings, tolerance: Fraction, threads: int, budget: Budget
) -> Feasible | Empty:
    """Reduce as one part of a run, which ``LimitReached`` ends."""
    if settings == EXACT:
        found = exact_reduction(system, threads, budget)
    elif settings == FLOAT:
        found = _in_floats(system, threads, budget)
    else:
        found = _on_tableau(system, settings, budget)
    if tolerance and isinstance(found, Feasible):
        found = _proven_if_exact(system, drop_within(system, found, tolerance, settings, budget), settings)
    return found


def exact_reduction(system: System, threads: int, budget: Budget) -> Feasible | Empty:
    if not native.is_compiled():
        found = None
    elif may_have_many_facets(system):
        found = walk_or_list_vertices(reduce_exactly, system, threads, budget)
    else:
        found = reduce_exactly(system, threads, budget)
    return found or _on_tableau(system, EXACT, budget)


def _in_floats(system: System, threads: int, budget: Budget) -> Feasible | Empty:
    """Floats forgive what rounding could explain. Where their evidence fails, the exact answer is rounded."""
    floats = in_floats(system)
    found: Feasible | Empty | None
    if not native.is_compiled():
        found = _in_floats_on_numpy(floats, budget)
    elif native.compiled.has_short_numbers(rows := rows_of(floats)):
        # Such data was never rounded, so there is nothing to forgive, and its close calls are cheap to settle.
        found = _rounded(exact_reduction(floats, threads, budget))
    else:
        found = reduce_in_floats(floats, rows, threads, budget) or _emptiness(system, FLOAT, budget)
    return found or _rounded(exact_reduction(system, threads, budget))


def _in_floats_on_numpy(system: System, budget: Budget) -> Feasible | Empty | None:
    try:
        with np.errstate(all="ignore"):
            found = _on_tableau(system, FLOAT, budget)
    except NumericalFailure:
        return None
    return found if isinstance(found, Empty) or evidence_holds_in_floats(system, found) else None


def _on_tableau(system: System, settings: Settings, budget: Budget) -> Feasible | Empty:
    feasibility = Problem(system)
    tableau = Tableau(feasibility, settings.precision, settings.gamma) if settings.need_engine else None
    outcome = solve_within(feasibility, settings, budget, tableau=tableau)
    if empty := _conflict_shown(feasibility, outcome, settings):
        return empty
    found = reduce_on_tableau(system, settings, budget, tableau)._replace(rank=outcome.rank)
    return _proven_if_exact(system, found, settings)


def _proven_if_exact(system: System, found: Feasible, settings: Settings) -> Feasible:
    """Evidence that no compiled check has seen goes to the stand-alone checker."""
    if settings.precision != "exact" or isinstance(found.verdicts, MinimalProof):
        return found
    proof = prove_by_certificate(system, found.evidence.certificate(system, found))
    if proof is None:
        raise LimitReached("the evidence that was found does not hold; please report this fault")
    return found._replace(verdicts=proof)


def _emptiness(system: System, settings: Settings, budget: Budget) -> Empty | None:
    feasibility = Problem(system)
    return _conflict_shown(feasibility, solve_within(feasibility, settings, budget), settings)


def _conflict_shown(feasibility: Problem, outcome: Outcome, settings: Settings) -> Empty | None:
    """The rows that a basis's multipliers use are independent but for one, so none of them can be left out."""
    system = feasibility.system
    if outcome.status is not Status.INFEASIBLE:
        return None
    outcome = outcome.with_numbers()
    multipliers = outcome.numbers().multipliers
    assert multipliers is not None
    weights = nonzero_weights(multipliers)
    if outcome.proof is None:
        shares = {row: abs(to_fraction(weight)) * _size(system, row) for row, weight in weights.items()}
        noise = max(shares.values()) * to_fraction(arithmetic_for(settings.precision, settings.gamma).tolerance)
        weights = {row: weight for row, weight in weights.items() if shares[row] >= noise}
    return Empty(feasibility, outcome, list(weights))


def _rounded(exact: Feasible | Empty) -> Feasible | Empty:
    if isinstance(exact, Feasible):
        return Feasible(exact.partition, RoundedEvidence(exact.evidence))
    claim = exact.outcome.claim
    assert claim is not None
    return exact._replace(outcome=Outcome(unproven=(claim, rounded_answer(claim, exact.outcome.numbers()))))


def _size(system: System, row: int) -> Fraction:
    return Fraction(abs(system.stored_A[row]).max(initial=0) or 1)
