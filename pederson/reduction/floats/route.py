"""``reduce`` in floats, with each row's evidence checked against the rows as given."""

from __future__ import annotations

from collections import Counter
from functools import cached_property

import numpy as np

from pederson import native
from pederson.data.arrays import Array, nearest_floats
from pederson.data.rationals import nearest_float
from pederson.native import RowVerdict
from pederson.proof.claim import Partition
from pederson.proof.methods import Method
from pederson.reduction.affine_hull import AffineHull
from pederson.reduction.evidence import Feasible, RowEvidence, WalkRecord, Weights, redundant_rows
from pederson.reduction.floats.hull import narrow_in_floats
from pederson.reduction.walk.narrowing import THINNEST
from pederson.runtime.budget import Budget
from pederson.system import System

ROUNDING = 1e-9
"""The share of a sum's terms that the check of written-out evidence puts down to rounding."""


def reduce_in_floats(system: System, rows: native.Rows, threads: int, budget: Budget) -> Feasible | None:
    """None if the set is empty, or if the evidence does not hold. ``rows`` are the system's, which is in floats."""
    return finish_in_floats(system, walk_as_given(system, rows, threads, budget), threads, budget)


def walk_as_given(system: System, rows: native.Rows, threads: int, budget: Budget) -> native.Classification | None:
    """None if there are equalities to be eliminated first."""
    return None if system.equality_rows else native.compiled.classify_rows(rows, threads, budget, False, True, THINNEST)


def finish_in_floats(
    system: System, found: native.Classification | None, threads: int, budget: Budget
) -> Feasible | None:
    if found is not None and found.has_interior:
        if not found.holds_in_floats(None, budget):
            return None
        return Feasible(Partition([], found.facets()), FloatEvidence(system, None, WalkRecord(*found.evidence())))
    narrowed = narrow_in_floats(system, found, threads, budget)
    if narrowed is None or not narrowed.found.holds_in_floats(narrowed.constant_sizes, budget):
        return None
    hull, found, _ = narrowed
    partition = Partition(sorted(hull.equalities), [hull.rows[position] for position in found.facets()])
    return Feasible(partition, FloatEvidence(hull.core, hull, WalkRecord(*found.evidence())))


class FloatEvidence(RowEvidence):
    """The walk's points and bases on ``core``, which is the system itself if there is no hull."""

    def __init__(self, core: System, hull: AffineHull | None, walk: WalkRecord) -> None:
        self._core = core
        self._hull = hull
        self._walk = walk

    def interior(self) -> Array:
        return self._lifted(self._walk.centre(self._core.shape[1]))

    def point(self, facet: int) -> Array:
        position = facet if self._hull is None else self._positions[facet]
        return self._lifted(self._walk.point(position, self._core.shape[1]))

    def weights(self, row: int) -> Weights:
        if self._hull is None:
            return float_weights(self._core, self._walk, row)
        position = self._positions.get(row)
        return self._hull.lift_weights(row, {} if position is None else float_weights(self._core, self._walk, position))

    def implied_weights(self, row: int) -> Weights:
        assert self._hull is not None
        return self._hull.implied_weights(row)

    def methods(self) -> Counter[str]:
        return +Counter({Method.UNPROVEN.value: (self._core if self._hull is None else self._hull.system).shape[0]})

    @np.errstate(all="ignore")
    def depths(self) -> Array:
        """By how much each facet's point violates it."""
        facets = np.flatnonzero(np.frombuffer(self._walk.verdicts, np.uint8) == RowVerdict.FACET)
        points = self._walk.points_of(facets, self._core.shape[1])
        return -(self._core.stored_A[facets] * points).sum(axis=1) - self._core.stored_b[facets]

    @cached_property
    def _positions(self) -> dict[int, int]:
        return {row: position for position, row in enumerate(self._hull.rows if self._hull else [])}

    def _lifted(self, point: Array) -> Array:
        return point if self._hull is None else self._hull.lift_point(point)


class RoundedEvidence(RowEvidence):
    """Exact evidence, for one who asked for floats."""

    def __init__(self, exact: RowEvidence) -> None:
        self._exact = exact

    def interior(self) -> Array:
        return nearest_floats(self._exact.interior())

    def point(self, facet: int) -> Array:
        return nearest_floats(self._exact.point(facet))

    def weights(self, row: int) -> Weights:
        return rounded_weights(self._exact.weights(row))

    def implied_weights(self, row: int) -> Weights:
        return rounded_weights(self._exact.implied_weights(row))

    def methods(self) -> Counter[str]:
        return +Counter({Method.UNPROVEN.value: self._exact.methods().total()})


def rounded_weights(weights: Weights) -> Weights:
    return {row: nearest_float(weight) for row, weight in weights.items()}


def float_weights(system: System, walk: WalkRecord, row: int) -> Weights:
    """A redundant row's multipliers on its basis."""
    basis = walk.basis(row, system.shape[1])
    rows, columns = [k for k in basis if k is not None], [k is not None for k in basis]
    square, sides = system.stored_A[rows][:, columns].T, system.stored_A[row, columns]
    try:
        solved = np.linalg.solve(square, sides)
    except np.linalg.LinAlgError:
        solved = np.linalg.lstsq(square, sides, rcond=None)[0]
    return {k: weight for k, weight in sorted(zip(rows, solved.tolist(), strict=True)) if weight > 0}


@np.errstate(all="ignore")
def evidence_holds_in_floats(system: System, found: Feasible) -> bool:
    """The check that the compiled walk has of its own, for evidence from the tableau."""
    (equalities, facets), evidence = found.partition, found.evidence
    table = np.column_stack([system.stored_A, system.stored_b])

    def makes_up(target: Array, weights: Weights) -> bool:
        rows, y = table[list(weights)], np.array(list(weights.values()))
        left, terms = target - y @ rows, abs(target) + abs(y) @ abs(rows)
        normal_terms = terms[:-1].max(initial=0)
        return bool((abs(left[:-1]) <= ROUNDING * normal_terms).all() and left[-1] >= -ROUNDING * terms[-1])

    def violates_alone(facet: int) -> bool:
        point = np.append(evidence.point(facet), 1)
        values, terms = table[facets] @ point, abs(table[facets]) @ abs(point)
        is_own = np.equal(facets, facet)
        return bool((values[is_own] < 0).all() and (values >= -ROUNDING * terms)[~is_own].all())

    implied = set(equalities).difference(system.equality_rows)
    return (
        all(map(violates_alone, facets))
        and all(makes_up(-table[row], evidence.implied_weights(row)) for row in implied)
        and all(makes_up(table[row], evidence.weights(row)) for row in redundant_rows(system, found.partition))
    )
