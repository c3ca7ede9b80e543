"""The evidence on a set with an interior, worked out from its vertices when it is asked for."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from functools import cached_property

import numpy as np

from pederson.checker.basic import dot
from pederson.checker.cones import Vector
from pederson.data.arrays import Array, as_fractions, nearest_floats
from pederson.proof.enumerations.cones import whole_rows
from pederson.proof.enumerations.vertices import VertexProof, restored_vertices
from pederson.proof.homogeneous import point_of
from pederson.proof.methods import Method
from pederson.proof.reductions.minimal import MinimalProof, Partition
from pederson.reduction.evidence import RowEvidence, Weights
from pederson.reduction.near_twins import has_near_twins
from pederson.runtime.pickling import State
from pederson.solving.exact_route import weights_at_optimum
from pederson.system import Problem, System, subsystem


class VertexEvidence(RowEvidence):
    def __init__(self, kept: MinimalProof | Partition, vertices: VertexProof) -> None:
        self._partition, self._vertices = kept, vertices

    def interior(self) -> Array:
        """A vertex and its neighbours span the set's cone, so their sum is inside it."""
        first = int(self._vertices.points[0])
        edges = (edge for edge in self._vertices.cone.edges() if first in edge)
        return point_of(self._sum_of(sorted({first}.union(*edges))))

    def point(self, facet: int) -> Array:
        """From the middle of the facet, go out half way to the first of the rows that meet it. No other is nearer."""
        rays, system = self._rays_on[facet], self._partition.system
        meeting = {row for k in rays for row in self._incidence[k]} & self._facets - {facet}
        own, *others = whole_rows(subsystem(system, [facet, *meeting]))
        middle, outwards = point_of(self._sum_of(rays)), -np.array(own[:-1], dtype=object)
        rates = ((dot(row, [*middle, 1]), dot(row[:-1], outwards)) for row in others)
        step = min((value / -rate for value, rate in rates if rate < 0), default=Fraction(2, max(map(abs, own[:-1]))))
        return middle + outwards * _power_of_two_below(step / 2)

    def weights(self, row: int) -> Weights:
        lowest = Problem(self._kept, as_fractions(self._partition.system.stored_A[row]), sense="min")
        return {self._partition.facets[position]: weight for position, weight in weights_at_optimum(lowest).items()}

    def implied_weights(self, row: int) -> Weights:
        raise AssertionError("a set with an interior has no implied equality")

    def methods(self) -> Counter[str]:
        return Counter({Method.VERTICES.value: self._partition.system.shape[0]})

    def had_close_calls(self) -> bool:
        """A facet that cuts off next to nothing has two vertices that nearly coincide, or nearly repeats a row."""
        kept = self._kept
        rows = np.column_stack([nearest_floats(kept.stored_A), nearest_floats(kept.stored_b)])
        return has_near_twins(self._vertices.cone.floats) or has_near_twins(rows)

    def saved(self) -> State:
        return {"kind": "vertices", "vertices": self._vertices.saved()}

    @classmethod
    def restored(cls, kept: MinimalProof | Partition, state: State) -> VertexEvidence:
        return cls(kept, restored_vertices(kept.system, state["vertices"]))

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
        return set(self._partition.facets)

    @cached_property
    def _kept(self) -> System:
        return subsystem(self._partition.system, self._partition.facets)


def _power_of_two_below(size: Fraction) -> Fraction:
    return Fraction(2) ** (size.numerator.bit_length() - size.denominator.bit_length() - 1)
