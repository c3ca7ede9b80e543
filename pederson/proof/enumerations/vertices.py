"""The proof of a set's vertices, which are read off the proven rays of a cone, and the answer that lists them.

A point ``x`` is the vector ``(x, 1)`` and a ray is ``(r, 0)``, up to a positive factor.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from pederson.checker.basic import dot
from pederson.checker.cones import Vector, edges_among, eliminate
from pederson.checker.polyhedra import meet_within
from pederson.data.arrays import Array, as_fractions, joined, read_only
from pederson.options import Options
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.answers import EmptySet, Enumeration
from pederson.proof.enumerations.coincidence import near_rows, neighbour_lists, representatives
from pederson.proof.enumerations.cones import ConeProof, prove_cone, restored_cone, whole_rows
from pederson.proof.provable import Provable
from pederson.proof.reductions.minimal import MinimalProof, require_exact
from pederson.proof.rounding import exported
from pederson.proof.sealing import Sealed
from pederson.runtime.budget import Budget
from pederson.runtime.pickling import State
from pederson.status import Status
from pederson.system import System, stored_system


class VertexProof(Sealed):
    """The cone is that over the set, with one more row for ``1 >= 0``."""

    system: System
    cone: ConeProof
    tight: tuple[int, ...]
    """The rows that were known to be zero on the whole set. The cone's incidence leaves them out."""
    points: Array
    """The numbers of the cone's rays that are points. There are none if the set is empty."""
    rays: Array

    def __init__(self, system: System, cone: ConeProof, tight: Sequence[int]) -> None:
        m = system.shape[0]
        is_ray = cone.lies_on_any(np.arange(m + 1) == m)
        points, rays = read_only(np.flatnonzero(~is_ray)), read_only(np.flatnonzero(is_ray))
        vars(self).update(system=system, cone=cone, tight=tuple(tight), points=points, rays=rays)

    def saved(self) -> State:
        return {"cone": self.cone.saved(), "tight": list(self.tight)}


def restored_vertices(system: System, state: State) -> VertexProof:
    return VertexProof(system, restored_cone(state["cone"]), state["tight"])


def prove_vertices(
    system: System, options: Options, budget: Budget, minimal: MinimalProof | None = None
) -> VertexProof:
    """A proof of the minimal system, if there is one, saves the cone from finding the implied equalities itself."""
    tight = system.equalities if minimal is None else _rows_in_span(system, require_exact(minimal, system).equalities)
    A, b = joined([system.stored_A, np.zeros((1, system.shape[1]))]), joined([system.stored_b, np.ones(1)])
    return VertexProof(system, prove_cone(stored_system(A, b, tight), options, budget), tight)


def prove_minimal(vertices: VertexProof) -> MinimalProof | None:
    """The facets of the cone, but for the one at infinity. None if the set is empty or flat."""
    system, cone = vertices.system, vertices.cone
    A = system.stored_A
    if not len(vertices.points) or vertices.tight or A[cone.rows_on_every_ray()].any():
        return None
    rows = cone.facet_rows()
    rows = rows[rows < system.shape[0]]
    return MinimalProof(system, [], rows[A[rows].any(axis=1).astype(bool)].tolist())


class NoVertices(EmptySet):
    """An empty set, as its cone shows by holding no point."""

    proof: VertexProof

    def __init__(self, proof: VertexProof, options: Options) -> None:
        super().__init__("vertices", proof.system, options, None, None)
        vars(self).update(proof=proof)

    def _is_proven(self) -> bool:
        return isinstance(self.proof, VertexProof) and not len(self.proof.points) and not self.options.noise


class ListedVertices(Enumeration):
    """With noise or rounding, the proof is of what ``reduced_before`` keeps, and split vertices are listed once."""

    status = Status.FEASIBLE
    proof: VertexProof
    reduced_before: Provable | None
    listed_points: Array
    """The numbers of those of the cone's rays."""
    listed_rays: Array

    def __init__(
        self, original: System, options: Options, proof: VertexProof, reduced_before: Provable | None = None
    ) -> None:
        super().__init__("vertices", original, options)
        vars(self).update(proof=proof, reduced_before=reduced_before)
        points, rays = proof.points, proof.rays
        if not options.forgives_nothing:
            left_out = self._left_out()
            points, rays = np.setdiff1d(points, left_out), np.setdiff1d(rays, left_out)
        vars(self).update(listed_points=points, listed_rays=rays)

    @property
    def points(self) -> Array:
        return self.float_points if self.options.precision == "float" else exported(self._points, self.options)

    @property
    def rays(self) -> Array:
        return self._directions(self.proof.cone.exact(self.listed_rays.tolist()))

    @property
    def lines(self) -> Array:
        return self._directions(self.proof.cone.lines)

    @property
    def float_points(self) -> Array:
        return numbers.float_points(self.proof.cone, self.listed_points)

    @cached_property
    def incidence(self) -> tuple[tuple[int, ...], ...]:
        if not self.options.forgives_nothing:
            return tuple(tuple(sorted(rows)) for rows in self._near_rows(self.original, self._listed))
        m, tight, incidence = self.original.shape[0], self.proof.tight, self.proof.cone.incidence()
        return tuple(tuple(sorted(row for row in [*incidence[k], *tight] if row < m)) for k in self._listed)

    @property
    def adjacency(self) -> list[list[int]]:
        cone, kept, listed = self.proof.cone, self.proof.system, self._listed
        if len(listed) == len(cone):
            return neighbour_lists(cone.edges(), listed)
        sets = [rows.difference(kept.equality_rows) for rows in self._near_rows(kept, listed)]
        for rows in sets[len(self.listed_points) :]:
            rows.add(kept.shape[0])  # A ray lies on 1 >= 0.
        return neighbour_lists(edges_among(sets, cone.dimension), range(len(listed)))

    @property
    def _listed(self) -> list[int]:
        return [*self.listed_points.tolist(), *self.listed_rays.tolist()]

    @cached_property
    def _points(self) -> Array:
        return read_only(numbers.point_table(self.proof.cone.exact(self.listed_points.tolist()), self.variables))

    def _directions(self, vectors: Sequence[Vector]) -> Array:
        table = numbers.direction_table(vectors, self.variables, always_unit=self.options.precision != "exact")
        return exported(table, self.options)

    def _near_rows(self, system: System, chosen: list[int]) -> list[set[int]]:
        """For these rays of the cone, points first, the rows of a system that count as zero on each."""
        vectors, length = self.proof.cone.exact(chosen), self.variables + 1
        points = numbers.point_table([vector for vector in vectors if vector[-1]], length)
        rays = numbers.direction_table([vector for vector in vectors if not vector[-1]], length, always_unit=True)
        return near_rows(system, np.vstack([points, rays]), self.options)

    def _left_out(self) -> list[int]:
        """Those whose rows all count as zero at another of their kind, which stays."""
        points, rays = self.proof.points.tolist(), self.proof.rays.tolist()
        near = dict(zip(points + rays, self._near_rows(self.proof.system, points + rays), strict=True))
        represented = representatives(near, points) | representatives(near, rays)
        return self._within_noise(represented) if self.options.noise else list(represented)

    def _within_noise(self, represented: Mapping[int, int]) -> list[int]:
        """Those of which that is exactly so, by the checker's own test."""
        if not represented:
            return []
        system, cone = self.proof.system, self.proof.cone
        rows = as_fractions(np.column_stack([system.stored_A, system.stored_b])).tolist()
        incidence, staying = cone.incidence(), cone.exact(list(represented.values()))
        return [
            k
            for k, representative in zip(represented, staying, strict=True)
            if meet_within((rows[i] for i in incidence[k] if i < len(rows)), representative, self.options.noise)
        ]

    def _is_proven(self) -> bool:
        if not isinstance(self.proof, VertexProof) or not len(self.proof.points):
            return False
        if not self.options.noise:
            return self.proof.system is self.original
        return self._is_kept_by(self.reduced_before, self.proof.system)


def _rows_in_span(system: System, equalities: Sequence[int]) -> list[int]:
    """The rows that vanish wherever these do."""
    if not equalities:
        return system.equalities
    rows = whole_rows(system)
    directions = eliminate(rows, equalities, system.shape[1] + 1)[0].values()
    return [i for i, row in enumerate(rows) if not any(dot(row, direction) for direction in directions)]
