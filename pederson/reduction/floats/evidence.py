"""The evidence on a reduction in floats."""

from __future__ import annotations

from collections import Counter
from functools import cached_property

import numpy as np

from pederson.arithmetic import Float64
from pederson.data.arrays import Array, nearest_floats
from pederson.data.rationals import nearest_float
from pederson.native import RowVerdict
from pederson.proof.methods import Method
from pederson.reduction.affine_hull import AffineHull
from pederson.reduction.evidence import RowEvidence, Weights
from pederson.reduction.walk.record import WalkRecord
from pederson.runtime.pickling import State
from pederson.system import System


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

    def saved(self) -> State:
        hull = None
        if self._hull is not None:  # Its arithmetic is float64, and it has no scaling.
            hull = {name: part for name, part in self._hull._asdict().items() if name not in ("arithmetic", "scaling")}
        return {"kind": "floats", "core": self._core, "hull": hull, "walk": list(self._walk)}

    @classmethod
    def restored(cls, state: State) -> FloatEvidence:
        hull = None if state["hull"] is None else AffineHull(arithmetic=Float64(), **state["hull"])
        return cls(state["core"], hull, WalkRecord(*state["walk"]))

    @cached_property
    def _positions(self) -> dict[int, int]:
        return {row: position for position, row in enumerate(self._hull.rows if self._hull else [])}

    def _lifted(self, point: Array) -> Array:
        return point if self._hull is None else self._hull.lift_point(point)


class RoundedEvidence(RowEvidence):
    """Exact evidence, for one who asked for floats. ``system`` is the one that it is exact for."""

    def __init__(self, system: System, exact: RowEvidence) -> None:
        self._system = system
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

    def saved(self) -> State:
        return {"kind": "rounded", "system": self._system, "exact": self._exact.saved()}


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
