"""Exact ``reduce`` in two or three variables, in near-linear time however many facets there are.

The usual walk puts each facet's point to every other facet, which is quadratic. But in so few variables a set has
about as many vertices as facets, so the double description is quick, and the facets can be read off its incidence.
The walk is quicker still while the facets are few. So it goes first, and is broken off if they prove to be many.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

import numpy as np

from pederson.checker.basic import dot
from pederson.checker.cones import Vector
from pederson.data.arrays import Array, as_fractions, nearest_floats, nonzero_weights
from pederson.proof.enumerations.cones import ConeOptions, whole_rows
from pederson.proof.enumerations.row_orders import order_of
from pederson.proof.enumerations.vertices import VertexProof, prove_minimal, prove_vertices
from pederson.proof.homogeneous import point_of
from pederson.proof.methods import Method
from pederson.proof.reductions.minimal import MinimalProof
from pederson.reduction.evidence import Feasible, RowEvidence, Weights
from pederson.reduction.near_twins import has_near_twins
from pederson.runtime.budget import Budget, LimitReached
from pederson.solving.exact_route import solve_exactly
from pederson.system import Problem, System, subsystem

MANY_ROWS = 1500
TRIAL_PIVOTS = {1: 2, 2: 2, 3: 12}
"""By the number of variables, and times the square root of the rows: a little more than mostly redundant rows take."""
ROWS_PER_POLL = 30_000
"""The compiled code polls its budget after a fixed amount of work: a few milliseconds."""
RAYS_PER_ROW = 4
"""Twice what Euler's formula allows."""

Walk = Callable[[System, int, Budget], Feasible | None]


class _BrokenOff(LimitReached):
    pass


class _TrialBudget(Budget):
    """The user's budget, but for so many polls and pivots only."""

    def __init__(self, users: Budget, polls: int, pivots: int) -> None:
        vars(self).update(vars(users))
        self._users, self._polls_left = users, polls
        self.max_pivots = min(users.max_pivots, users.pivots + pivots)

    def out_of_pivots(self) -> LimitReached:
        return self._users.out_of_pivots() if self.max_pivots == self._users.max_pivots else _BrokenOff()

    def check(self) -> None:
        super().check()
        self._polls_left -= 1
        if self._polls_left < 0:
            raise _BrokenOff


def may_have_many_facets(system: System) -> bool:
    return len(system.stored_b) >= MANY_ROWS and system.shape[1] in TRIAL_PIVOTS and not system.equality_rows


def walk_or_list_vertices(walk: Walk, system: System, threads: int, budget: Budget) -> Feasible | None:
    """As the walk does, it gives None if the set is empty."""
    m, n = system.shape
    trial = _TrialBudget(budget, m // ROWS_PER_POLL, TRIAL_PIVOTS[n] * math.isqrt(m))
    try:
        return walk(system, 1, trial)
    except _BrokenOff:
        pass
    finally:
        budget.pivots = trial.pivots
    vertices = prove_vertices(system, ConeOptions(order_of, RAYS_PER_ROW * m, 1, budget))
    proof = prove_minimal(vertices)
    return walk(system, threads, budget) if proof is None else Feasible(proof, VertexEvidence(proof, vertices))


class VertexEvidence(RowEvidence):
    """The evidence on a set with an interior, worked out from its vertices when it is asked for."""

    def __init__(self, proof: MinimalProof, vertices: VertexProof) -> None:
        self._proof, self._vertices = proof, vertices

    def interior(self) -> Array:
        """A vertex and its neighbours span the set's cone, so their sum is inside it."""
        first = int(self._vertices.points[0])
        edges = (edge for edge in self._vertices.cone.edges() if first in edge)
        return point_of(self._sum_of(sorted({first}.union(*edges))))

    def point(self, facet: int) -> Array:
        """From the middle of the facet, go out half way to the first of the rows that meet it. No other is nearer."""
        rays, system = self._rays_on[facet], self._proof.system
        meeting = {row for k in rays for row in self._incidence[k]} & self._facets - {facet}
        own, *others = whole_rows(subsystem(system, [facet, *meeting]))
        middle, outwards = point_of(self._sum_of(rays)), -np.array(own[:-1], dtype=object)
        rates = ((dot(row, [*middle, 1]), dot(row[:-1], outwards)) for row in others)
        step = min((value / -rate for value, rate in rates if rate < 0), default=Fraction(2, max(map(abs, own[:-1]))))
        return middle + outwards * _power_of_two_below(step / 2)

    def weights(self, row: int) -> Weights:
        lowest = Problem(self._kept, as_fractions(self._proof.system.stored_A[row]), sense="min")
        multipliers = solve_exactly(lowest, (), Budget()).numbers().multipliers
        assert multipliers is not None, "exact arithmetic refutes a redundancy that was proven"
        return {self._proof.facets[position]: weight for position, weight in nonzero_weights(multipliers).items()}

    def implied_weights(self, row: int) -> Weights:
        raise AssertionError("a set with an interior has no implied equality")

    def methods(self) -> Counter[str]:
        return Counter({Method.VERTICES.value: self._proof.system.shape[0]})

    def had_close_calls(self) -> bool:
        """A facet that cuts off next to nothing has two vertices that nearly coincide, or nearly repeats a row."""
        kept = self._kept
        rows = np.column_stack([nearest_floats(kept.stored_A), nearest_floats(kept.stored_b)])
        return has_near_twins(self._vertices.cone.floats) or has_near_twins(rows)

    def _sum_of(self, rays: list[int]) -> Vector:
        """Of the rays, each shifted to about the same size."""
        vectors = self._vertices.cone.exact(rays)
        sizes = [max(map(abs, vector)).bit_length() for vector in vectors]
        shifted = (
            [entry << max(sizes) - size for entry in vector] for vector, size in zip(vectors, sizes, strict=True)
        )
        return tuple(map(sum, zip(*shifted, strict=True)))

    @cached_property
    def _incidence(self) -> list[list[int]]:
        return self._vertices.cone.incidence()

    @cached_property
    def _rays_on(self) -> dict[int, list[int]]:
        rays_on: dict[int, list[int]] = {}
        for k, rows in enumerate(self._incidence):
            for row in rows:
                rays_on.setdefault(row, []).append(k)
        return rays_on

    @cached_property
    def _facets(self) -> set[int]:
        return set(self._proof.facets)

    @cached_property
    def _kept(self) -> System:
        return subsystem(self._proof.system, self._proof.facets)


def _power_of_two_below(size: Fraction) -> Fraction:
    return Fraction(2) ** (size.numerator.bit_length() - size.denominator.bit_length() - 1)
