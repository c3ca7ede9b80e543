"""Evidence that is written out for every row, as the tableau leaves it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from pederson.arithmetic import Arithmetic
from pederson.data.arrays import Array
from pederson.engine.entry import Verdicts
from pederson.reduction.affine_hull import AffineHull
from pederson.reduction.evidence import RowEvidence, Weights
from pederson.runtime.pickling import State


@dataclass(frozen=True)
class ListedEvidence(RowEvidence):
    centre: Array
    points: dict[int, Array]
    reasons: dict[int, Weights]
    implied: dict[int, Weights]
    counts: Counter[str]

    def interior(self) -> Array:
        return self.centre.copy()

    def point(self, facet: int) -> Array:
        return self.points[facet].copy()

    def weights(self, row: int) -> Weights:
        return dict(self.reasons[row])

    def implied_weights(self, row: int) -> Weights:
        return dict(self.implied[row])

    def methods(self) -> Counter[str]:
        return self.counts.copy()

    def saved(self) -> State:
        return {"kind": "listed", **vars(self), "counts": dict(self.counts)}

    @classmethod
    def restored(cls, state: State) -> ListedEvidence:
        return cls(state["centre"], state["points"], state["reasons"], state["implied"], Counter(state["counts"]))


def lifted_evidence(hull: AffineHull, centre: Array, verdicts: Verdicts, counts: Counter[str]) -> ListedEvidence:
    """From a centre and verdicts in the hull's core."""
    system = hull.system
    points = {hull.rows[position]: hull.lift_point(point) for position, point in verdicts.points.items()}
    in_core = {hull.rows[position]: weights for position, weights in _on_facets(verdicts, hull.arithmetic).items()}
    kept = {*points, *hull.equalities}
    reasons = {row: hull.lift_weights(row, in_core.get(row, {})) for row in range(system.shape[0]) if row not in kept}
    implied = {row: hull.implied_weights(row) for row in hull.equalities if row not in system.equality_rows}
    return ListedEvidence(hull.lift_point(centre), points, reasons, implied, counts)


def _on_facets(verdicts: Verdicts, arithmetic: Arithmetic) -> dict[int, Weights]:
    """A row cites only rows that went after it. So from the last back, each cited one can be replaced by its reason."""
    resolved: dict[int, Weights] = {}
    for row, cited in reversed(verdicts.weights.items()):
        total: Weights = {}
        for other, weight in cited.items():
            for facet, share in resolved.get(other, {other: 1}).items():
                total[facet] = total.get(facet, 0) + arithmetic.number(weight) * share
        resolved[row] = dict(sorted(total.items()))
    return resolved
