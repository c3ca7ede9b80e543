"""``reduce`` in floats, with each row's evidence checked against the rows as given."""

from __future__ import annotations

import numpy as np

from pederson import native
from pederson.data.arrays import Array
from pederson.options import Options
from pederson.proof.kernel_rows import rows_of
from pederson.proof.reductions.answers import Conflict, KeptRows, ReductionAnswer
from pederson.proof.reductions.minimal import Partition
from pederson.proof.solutions.answers import UnprovenSolution
from pederson.reduction.conflict import conflict_in
from pederson.reduction.evidence import Weights
from pederson.reduction.floats.evidence import FloatEvidence, RoundedEvidence
from pederson.reduction.floats.hull import narrow_in_floats, walk_in_floats
from pederson.reduction.tableau.route import reduce_on_tableau
from pederson.reduction.walk.record import WalkRecord
from pederson.runtime.budget import Budget, NumericalFailure
from pederson.solving.chooser import solve_within
from pederson.solving.float_route import rounded_numbers
from pederson.system import Problem, System

ERROR_IN_EVIDENCE = 1e-9
"""The share of a sum's terms that the check of written-out evidence puts down to rounding."""


def was_never_rounded(floats: System) -> bool:
    return native.is_compiled() and native.compiled.has_short_numbers(rows_of(floats))


def reduce_in_floats(floats: System, options: Options, budget: Budget) -> ReductionAnswer | None:
    """Floats forgive what rounding could explain. None if their evidence does not hold."""
    if not native.is_compiled():
        return _reduce_on_numpy(floats, options, budget)
    found = finish_in_floats(floats, walk_as_given(floats, options.threads, budget), options.threads, budget)
    return found or conflict_in(solve_within(Problem(floats), options, budget), options)


def rounded_reduction(exact: ReductionAnswer) -> ReductionAnswer:
    """An exact answer, for one who asked for floats."""
    if isinstance(exact, KeptRows):
        system = exact.partition.system
        return KeptRows(Partition(system, exact.equalities, exact.facets), RoundedEvidence(system, exact.evidence))
    assert isinstance(exact, Conflict)
    solution = exact.solution
    rounded = UnprovenSolution(solution.problem, solution.claim, rounded_numbers(solution.claim, solution.numbers))
    return Conflict(rounded, exact.conflict)


def walk_as_given(floats: System, threads: int, budget: Budget) -> native.Classification | None:
    """None if there are equalities to be eliminated first."""
    if floats.equality_rows:
        return None
    return walk_in_floats(floats, threads, budget)


def finish_in_floats(
    floats: System, walk: native.Classification | None, threads: int, budget: Budget
) -> KeptRows | None:
    """None if the set is empty, or if the evidence does not hold."""
    if walk is not None and walk.has_interior:
        if not walk.holds_in_floats(None, budget):
            return None
        return KeptRows(Partition(floats, [], walk.facets()), FloatEvidence(floats, None, WalkRecord(*walk.evidence())))
    narrowed = narrow_in_floats(floats, walk, threads, budget)
    if narrowed is None or not narrowed.found.holds_in_floats(narrowed.constant_sizes, budget):
        return None
    hull, walk, _ = narrowed
    partition = Partition(floats, sorted(hull.equalities), [hull.rows[position] for position in walk.facets()])
    return KeptRows(partition, FloatEvidence(hull.core, hull, WalkRecord(*walk.evidence())))


def _reduce_on_numpy(floats: System, options: Options, budget: Budget) -> ReductionAnswer | None:
    try:
        with np.errstate(all="ignore"):
            found = reduce_on_tableau(floats, options, budget)
    except NumericalFailure:
        return None
    return found if isinstance(found, Conflict) or _evidence_holds(floats, found) else None


@np.errstate(all="ignore")
def _evidence_holds(system: System, found: KeptRows) -> bool:
    """The check that the compiled walk has of its own, for evidence from the tableau."""
    equalities, facets, evidence = found.equalities, found.facets, found.evidence
    table = np.column_stack([system.stored_A, system.stored_b])

    def makes_up(target: Array, weights: Weights) -> bool:
        rows, y = table[list(weights)], np.array(list(weights.values()))
        left, terms = target - y @ rows, abs(target) + abs(y) @ abs(rows)
        normal_terms = terms[:-1].max(initial=0)
        return bool(
            (abs(left[:-1]) <= ERROR_IN_EVIDENCE * normal_terms).all() and left[-1] >= -ERROR_IN_EVIDENCE * terms[-1]
        )

    def violates_alone(facet: int) -> bool:
        point = np.append(evidence.point(facet), 1)
        values, terms = table[facets] @ point, abs(table[facets]) @ abs(point)
        is_own = np.equal(facets, facet)
        return bool((values[is_own] < 0).all() and (values >= -ERROR_IN_EVIDENCE * terms)[~is_own].all())

    implied = set(equalities).difference(system.equality_rows)
    return (
        all(map(violates_alone, facets))
        and all(makes_up(-table[row], evidence.implied_weights(row)) for row in implied)
        and all(makes_up(table[row], evidence.weights(row)) for row in found.redundant)
    )
