"""The proof of a set's vertices, which are read off the proven rays of a cone, and the answer that lists them.

A point ``x`` is the vector ``(x, 1)`` and a ray is ``(r, 0)``, up to a positive factor.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pederson.checker.basic import dot
from pederson.checker.cones import eliminate
from pederson.data.arrays import Array, joined, read_only
from pederson.options import NOTHING, Options
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.answers import EmptySet, Enumeration
from pederson.proof.enumerations.coincidence import neighbour_lists
from pederson.proof.enumerations.cones import ConeProof, prove_cone, restored_cone, whole_rows
from pederson.proof.reductions.minimal import MinimalProof, require_exact
from pederson.proof.sealing import Sealed
from pederson.runtime.budget import Budget
from pederson.runtime.caching import cached_property
from pederson.runtime.pickling import State
from pederson.status import Status
from pederson.system import System, stored_system

_ONE = read_only(np.ones(1))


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
        is_at_infinity = np.zeros(system.shape[0] + 1, bool)
        is_at_infinity[-1] = True
        is_ray = cone.lies_on_any(is_at_infinity)
        points, rays = read_only((~is_ray).nonzero()[0]), read_only(is_ray.nonzero()[0])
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
    A, b = joined([system.stored_A, np.zeros((1, system.shape[1]))]), joined([system.stored_b, _ONE])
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
    status = Status.FEASIBLE
    distance = NOTHING
    proof: VertexProof

    def __init__(self, original: System, options: Options, proof: VertexProof) -> None:
        super().__init__("vertices", original, options)
        vars(self).update(proof=proof)

    @property
    def counts(self) -> tuple[int, int, int]:
        """Of the points, the rays and the lines."""
        return len(self.proof.points), len(self.proof.rays), len(self.proof.cone.lines)

    @cached_property
    def points(self) -> Array:
        return read_only(numbers.point_table(self.proof.cone.exact(self.proof.points.tolist()), self.variables))

    @property
    def rays(self) -> Array:
        return numbers.direction_table(self.proof.cone.exact(self.proof.rays.tolist()), self.variables)

    @property
    def lines(self) -> Array:
        return numbers.direction_table(self.proof.cone.lines, self.variables)

    @property
    def generators(self) -> Array:
        """The points, rays and lines, each with its last entry. A ray's or a line's largest entry has size 1."""
        table = np.vstack([self.points, self.rays, self.lines])
        last = np.arange(len(table))[:, None] < len(self.proof.points)
        return numbers.with_unit_rays(joined([table, last.astype(float)], axis=1))

    @property
    def float_points(self) -> Array:
        return numbers.float_points(self.proof.cone, self.proof.points)

    @cached_property
    def incidence(self) -> tuple[tuple[int, ...], ...]:
        m, tight, incidence = self.original.shape[0], self.proof.tight, self.proof.cone.incidence()
        return tuple(tuple(sorted(row for row in [*incidence[k], *tight] if row < m)) for k in self._listed)

    @property
    def adjacency(self) -> list[list[int]]:
        return neighbour_lists(self.proof.cone.edges(), self._listed)

    @property
    def _listed(self) -> list[int]:
        return [*self.proof.points.tolist(), *self.proof.rays.tolist()]

    def _is_proven(self) -> bool:
        if not isinstance(self.proof, VertexProof) or not len(self.proof.points):
            return False
        return self.proof.system is self.original and not self.options.noise


def _rows_in_span(system: System, equalities: Sequence[int]) -> list[int]:
    """The rows that vanish wherever these do."""
    if not equalities:
        return system.equalities
    rows = whole_rows(system)
    directions = eliminate(rows, equalities, system.shape[1] + 1)[0].values()
    return [i for i, row in enumerate(rows) if not any(dot(row, direction) for direction in directions)]
