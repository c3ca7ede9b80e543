"""Proofs of a set's vertices and of a hull's facets. Each reads them off the proven rays of a cone.

A point ``x`` is the vector ``(x, 1)`` and a ray is ``(r, 0)``, up to a positive factor.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pederson.checker.basic import dot
from pederson.checker.cones import eliminate
from pederson.checker.polyhedra import meet_within
from pederson.data.arrays import Array, as_fractions, joined
from pederson.proof.enumerations.cones import ConeOptions, ConeProof, prove_cone, whole_rows
from pederson.proof.reductions.minimal import MinimalProof
from pederson.system import System, stored_system


class VertexProof(NamedTuple):
    """Made here alone. The cone is that over the set, with one more row for ``1 >= 0``."""

    system: System
    cone: ConeProof
    tight: list[int]
    """The rows that were known to be zero on the whole set. The cone's incidence leaves them out."""
    points: Array
    """The numbers of the cone's rays that are points. There are none if the set is empty."""
    rays: Array
    noise: Fraction = Fraction(0)
    """If it is not 0, the lists leave out what ``prove_merged`` has shown that they may."""


class HullProof(NamedTuple):
    """Made here alone. The polar is the cone of the rows that hold on the hull: its lines are the equalities."""

    generators: System
    polar: ConeProof

    @property
    def facets(self) -> list[int]:
        """The numbers of the polar's rays, but for ``1 >= 0``, on which no point lies."""
        return np.flatnonzero(self.polar.lies_on_any(self.generators.stored_b != 0)).tolist()

    @property
    def extreme(self) -> list[int]:
        """The generators that are vertices. Of equal ones, the first."""
        needed = self.polar.facet_rows()
        return needed[self.generators.stored_b[needed] != 0].tolist()


def prove_vertices(system: System, options: ConeOptions, minimal: MinimalProof | None = None) -> VertexProof:
    """A proof of the minimal system, if there is one, saves the cone from finding the implied equalities itself."""
    m, n = system.shape
    is_usable = minimal is not None and minimal.system is system and not minimal.noise and not minimal.tolerance
    tight = _rows_in_span(system, minimal.equalities) if minimal is not None and is_usable else system.equalities
    A, b = joined([system.stored_A, np.zeros((1, n))]), joined([system.stored_b, np.ones(1)])
    cone = prove_cone(stored_system(A, b, tight), options)
    is_ray = cone.lies_on_any(np.arange(m + 1) == m)
    return VertexProof(system, cone, tight, np.flatnonzero(~is_ray), np.flatnonzero(is_ray))


def prove_minimal(vertices: VertexProof) -> MinimalProof | None:
    """The facets of the cone, but for the one at infinity. None if the set is empty or flat."""
    system, cone = vertices.system, vertices.cone
    A = system.stored_A
    if not len(vertices.points) or vertices.tight or A[cone.rows_on_every_ray()].any():
        return None
    rows = cone.facet_rows()
    rows = rows[rows < system.shape[0]]
    return MinimalProof(system, [], rows[A[rows].any(axis=1).astype(bool)].tolist())


def prove_merged(proof: VertexProof, stand_ins: Mapping[int, int], noise: Fraction) -> VertexProof:
    """Leave out each generator whose rows all meet, to within the noise, at a stand-in of its kind that stays."""
    system, cone, rays = proof.system, proof.cone, set(proof.rays.tolist())
    pairs = {k: other for k, other in stand_ins.items() if other not in stand_ins and (k in rays) == (other in rays)}
    gone = []
    if pairs and not proof.noise:
        rows = as_fractions(np.column_stack([system.stored_A, system.stored_b])).tolist()
        incidence = cone.incidence()
        for k, stand_in in zip(pairs, cone.exact(list(pairs.values())), strict=True):
            if meet_within((rows[i] for i in incidence[k] if i < len(rows)), stand_in, noise):
                gone.append(k)
    points, rays_left = np.setdiff1d(proof.points, gone), np.setdiff1d(proof.rays, gone)
    return proof._replace(points=points, rays=rays_left, noise=max(noise, proof.noise))


def prove_hull(generators: System, options: ConeOptions) -> HullProof:
    """The generators are rows, and the lines among them count as equalities. One at least is a point."""
    return HullProof(generators, prove_cone(generators, options))


def are_within(moved: System, generators: System, noise: Fraction) -> bool:
    """Whether the same rays and lines are listed, and the same points but for at most the noise in each coordinate."""
    if moved is generators:
        return True
    if moved.shape != generators.shape or moved.equality_rows != generators.equality_rows:
        return False
    constants = as_fractions(generators.stored_b)
    distances = abs(as_fractions(moved.stored_A) - as_fractions(generators.stored_A))
    return bool((as_fractions(moved.stored_b) == constants).all() and (distances <= noise * constants[:, None]).all())


def _rows_in_span(system: System, equalities: list[int]) -> list[int]:
    """The rows that vanish wherever these do."""
    if not equalities:
        return system.equalities
    rows = whole_rows(system)
    directions = eliminate(rows, equalities, system.shape[1] + 1)[0].values()
    return [i for i, row in enumerate(rows) if not any(dot(row, direction) for direction in directions)]
