"""Three proofs of a projection. A search chooses the steps, and each step is checked here.

Two of them take the hull of the shadows of some points and rays of the set, and show that nothing lies outside it.
The third eliminates the variables one by one.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pederson.checker.basic import dot
from pederson.checker.cones import Vector, primitive
from pederson.checker.polyhedra import eliminated, whole
from pederson.data.arrays import Array
from pederson.proof.enumerations.cones import ConeOptions, system_of_vectors, unit_floats, whole_rows, widened
from pederson.proof.enumerations.vertices import VertexProof, prove_hull
from pederson.proof.reductions.minimal import MinimalProof
from pederson.proof.solutions.claims import Proof
from pederson.status import Status
from pederson.system import Problem, System, subsystem

_BLOCK_ENTRIES = 1 << 16


class Lifted(NamedTuple):
    """Points and rays of the set, and lines, whose shadows span the projection; and the order of their hull."""

    generators: list[Vector]
    lines: list[Vector]
    order: list[int]


class ProjectionProof(NamedTuple):
    """Made here alone. The rows are a minimal system, in the kept variables and then the constant."""

    system: System
    keep: list[int]
    equalities: list[Vector]
    facets: list[Vector]
    lifted: Lifted | None = None
    """None if variables were eliminated."""


class InnerHull:
    """The hull of the shadows of generators that are known to be in the set. It lies within the projection."""

    def __init__(self, system: System, keep: list[int], options: ConeOptions, lines: Sequence[Vector] = ()) -> None:
        self._system, self._keep, self._options = system, keep, options
        self._columns = [*keep, system.shape[1]]
        self._lines = list(lines)
        self._generators: dict[Vector, Vector] = {}  # by shadow
        self._valid_rows: set[Vector] = set()
        self._found: ProjectionProof | None = None

    def lowest(self, row: Vector) -> Problem:
        """The linear program that says whether a row holds on the whole projection."""
        *objective, constant = map(Fraction, widened(row, self._columns, self._system.shape[1] + 1))
        return Problem(self._system, objective, constant, "min")

    def accept(self, proof: Proof) -> list[Vector]:
        """A linear program shows that its objective is a valid row, or else gives new shadows, which are returned."""
        problem, answer = proof.problem, proof.numbers()
        if problem.system is not self._system or proof.noise or answer.x is None:
            raise ValueError("this is not a point of the set")
        found = [whole([*answer.x, 1])] + ([] if answer.ray is None else [whole([*answer.ray, 0])])
        if problem.objective is not None and problem.sense == "min" and proof.claim.status is Status.OPTIMAL:
            row = whole([*map(Fraction, problem.objective), problem.constant])
            if dot(row, found[0]) >= 0:
                self._valid_rows.add(row)
                return []
        return self._add(found)

    def open_rows(self) -> list[Vector]:
        """The rows of the hull, with each equality both ways, that are not yet known to hold on the projection."""
        found, length = self._hull(), self._system.shape[1] + 1
        rows = [*found.equalities, *(tuple(-entry for entry in row) for row in found.equalities)]
        return [row for row in rows + found.facets if widened(row, self._columns, length) not in self._valid_rows]

    def proof(self) -> ProjectionProof | None:
        return None if self.open_rows() else self._hull()

    def proof_from_vertices(self, vertices: VertexProof, likely: Sequence[int]) -> ProjectionProof:
        """Start from the likely rays of the cone, one of them a point, and add those that are outside their hull."""
        cone = vertices.cone
        if vertices.system is not self._system or self._lines != cone.lines:
            raise ValueError("these are the vertices of another set")
        self._add(cone.exact(likely))
        is_left = np.ones(len(cone), bool)
        is_left[likely] = False
        while True:
            found, left = self._hull(), np.flatnonzero(is_left)
            doubts = _rows_in_doubt(found, cone.floats[left][:, self._columns], cone.errors[left][:, self._columns])
            doubtful = left[list(doubts)].tolist()
            outside = [
                generator
                for generator, facets in zip(cone.exact(doubtful), doubts.values(), strict=True)
                if not _satisfies(self._shadow(generator), found, facets)
            ]
            if not outside:
                return found
            self._add(outside)
            # The hull only grows, so what was inside it stays inside.
            is_left[:] = False

    def _shadow(self, generator: Vector) -> Vector:
        return primitive(generator[j] for j in self._columns)

    def _add(self, generators: Sequence[Vector]) -> list[Vector]:
        shadows = {self._shadow(generator): generator for generator in generators}
        new = {shadow: one for shadow, one in shadows.items() if any(shadow) and shadow not in self._generators}
        self._generators |= new
        if new:
            self._found = None
        if len(self._generators) > self._options.most_rays:
            raise self._options.too_large()
        return list(new)

    def _hull(self) -> ProjectionProof:
        """Not a proof until the projection is seen to lie within it."""
        if self._found is None:
            # Points go first, as they do in a certificate.
            shadows = sorted(self._generators, key=lambda shadow: shadow[-1] == 0)
            rows = [*shadows, *map(self._shadow, self._lines)]
            generators = system_of_vectors(rows, range(len(shadows), len(rows)), len(self._columns))
            hull = prove_hull(generators, self._options)
            lifted = Lifted([self._generators[shadow] for shadow in shadows], self._lines, hull.polar.order)
            facets = hull.polar.exact(hull.facets)
            self._found = ProjectionProof(self._system, self._keep, hull.polar.lines, facets, lifted)
        return self._found


def _rows_in_doubt(hull: ProjectionProof, floats: Array, errors: Array) -> dict[int, list[int]]:
    """By (P8): the shadows that are not certainly inside the hull, each with the facets that it may violate."""
    length = floats.shape[1]
    facets = unit_floats(hull.facets, length)
    bounds = (errors + (length + 4) * 2.0**-52 * (abs(floats) + 2.0**-300)).max(axis=1) * (1 + 2.0**-20)
    doubts = {}
    block = 1 + _BLOCK_ENTRIES // (1 + len(facets))
    for first in range(0, len(floats), block):
        values = facets @ floats[first : first + block].T
        is_inside = values.min(axis=0, initial=np.inf) > bounds[first : first + block]
        for k in np.flatnonzero(~is_inside | bool(hull.equalities)).tolist():
            doubts[first + k] = np.flatnonzero(~(values[:, k] > bounds[first + k])).tolist()
    return doubts


def _satisfies(shadow: Vector, hull: ProjectionProof, facets: list[int]) -> bool:
    return not any(dot(row, shadow) for row in hull.equalities) and all(
        dot(hull.facets[i], shadow) >= 0 for i in facets
    )


class Elimination:
    """Fourier-Motzkin elimination. ``system`` is the present stage, which must be reduced before the next."""

    def __init__(self, original: System) -> None:
        self.original = self.system = original
        self.variables = list(range(original.shape[1]))
        self.rows: list[Vector] | None = None
        """The stage's minimal system, once it is known."""
        self.equalities: list[int] = []

    def accept(self, minimal: MinimalProof) -> None:
        if minimal.system is not self.system or minimal.noise or minimal.tolerance:
            raise ValueError("this is not the minimal system of this stage")
        kept = subsystem(self.system, sorted(minimal.equalities + minimal.facets), minimal.equalities)
        self.rows, self.equalities = whole_rows(kept), kept.equalities

    def eliminate(self, variable: int) -> None:
        assert self.rows is not None
        rows, equalities = eliminated(self.rows, set(self.equalities), self.variables.index(variable))
        self.variables.remove(variable)
        self.system, self.rows = system_of_vectors(rows, equalities, len(self.variables) + 1), None

    def proof(self, keep: list[int]) -> ProjectionProof:
        assert self.rows is not None and sorted(keep) == self.variables
        columns = [*map(self.variables.index, keep), -1]
        rows = [tuple(row[j] for j in columns) for row in self.rows]
        facets = [row for i, row in enumerate(rows) if i not in self.equalities]
        return ProjectionProof(self.original, keep, [rows[i] for i in self.equalities], facets)
