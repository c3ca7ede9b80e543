"""The proof of a hull's facets, which are the proven rays of the polar cone, and the answer that lists them."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

import numpy as np

from pederson.checker.cones import Vector, edges_among
from pederson.data.arrays import as_fractions, nearest_floats
from pederson.options import Options
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.answers import MinimalRows, RowsProof
from pederson.proof.enumerations.coincidence import near_rows, neighbour_lists, representatives
from pederson.proof.enumerations.cones import ConeProof, prove_cone, restored_cone
from pederson.proof.provable import Provable
from pederson.proof.sealing import ProofFailed
from pederson.runtime.budget import Budget
from pederson.runtime.pickling import State
from pederson.system import System


class HullProof(RowsProof):
    """The polar is the cone of the rows that hold on the hull: its lines are the equalities."""

    generators: System
    polar: ConeProof

    def __init__(self, generators: System, polar: ConeProof) -> None:
        vars(self).update(generators=generators, polar=polar)
        vars(self).update(variables=generators.shape[1], equality_count=len(polar.lines))

    @cached_property
    def facets(self) -> tuple[int, ...]:
        """The numbers of the polar's rays, but for ``1 >= 0``, on which no point lies."""
        return tuple(np.flatnonzero(self.polar.lies_on_any(self.generators.stored_b != 0)).tolist())

    @property
    def facet_count(self) -> int:
        return len(self.facets)

    @property
    def extreme(self) -> list[int]:
        """The generators that are vertices. Of equal ones, the first."""
        needed = self.polar.facet_rows()
        return needed[self.generators.stored_b[needed] != 0].tolist()

    def vectors(self) -> list[Vector]:
        return [*self.polar.exact(list(self.facets)), *self.polar.lines]

    def saved(self) -> State:
        return {"generators": self.generators, "polar": self.polar.saved()}


def restored_hull(state: State) -> HullProof:
    return HullProof(state["generators"], restored_cone(state["polar"]))


def prove_hull(generators: System, options: Options, budget: Budget) -> HullProof:
    """The generators are rows, and the lines among them count as equalities."""
    if not generators.stored_b.any():
        raise ProofFailed("a hull was asked for with no point")
    return HullProof(generators, prove_cone(generators, options, budget))


class HullRows(MinimalRows):
    """With noise or rounding, the proof is of the points as they were moved."""

    proof: HullProof

    def __init__(
        self, original: System, options: Options, proof: HullProof, reduced_after: Provable | None = None
    ) -> None:
        super().__init__("hull", original, options)
        vars(self).update(proof=proof, reduced_after=reduced_after)

    @cached_property
    def float_system(self) -> System | None:
        if self.reduced_after is not None:
            return super().float_system
        polar = self.proof.polar
        equalities = nearest_floats(numbers.direction_table(polar.lines, self.variables + 1, always_unit=True))
        rows = np.vstack([numbers.float_rows(polar, list(self.proof.facets)), equalities])
        return numbers.system_of_rows(rows, len(equalities), self.variable_names)

    @cached_property
    def extreme(self) -> tuple[int, ...]:
        extreme = self.proof.extreme
        if self.reduced_after is None:
            return tuple(extreme)
        represented = representatives(dict(enumerate(self._rows_near_generators)), extreme)
        return tuple(k for k in extreme if k not in represented)

    @cached_property
    def incidence(self) -> tuple[tuple[int, ...], ...]:
        points_and_rays = range(self.original.shape[0] - len(self.original.equality_rows))
        if self.reduced_after is None:
            on_rays = self.proof.polar.incidence()
            on_facets = tuple(tuple(sorted(on_rays[k])) for k in self.proof.facets)
            return on_facets + (tuple(points_and_rays),) * self.proof.equality_count
        incidence: list[list[int]] = [[] for _ in range(self.system.shape[0])]
        for k in points_and_rays:
            for row in self._rows_near_generators[k]:
                incidence[row].append(k)
        return tuple(map(tuple, incidence))

    @property
    def adjacency(self) -> list[list[int]]:
        polar = self.proof.polar
        if self.reduced_after is None:
            return neighbour_lists(polar.edges(), self.proof.facets)
        new_equalities = self.variables - self.dimension - self.proof.equality_count
        sets = [set(generators) for generators in self.incidence[: self.facet_count]]
        return neighbour_lists(edges_among(sets, polar.dimension - new_equalities), range(len(sets)))

    @cached_property
    def _rows_near_generators(self) -> list[set[int]]:
        moved = self.proof.generators
        return near_rows(self.system, np.column_stack([moved.stored_A, moved.stored_b]), self.options)

    def _is_proven(self) -> bool:
        if not isinstance(self.proof, HullProof) or not self._is_reduced_after_as_asked():
            return False
        return _are_within(self.proof.generators, self.original, self.options.noise)


def _are_within(moved: System, generators: System, noise: Fraction) -> bool:
    """Whether the same rays and lines are listed, and the same points but for at most the noise in each coordinate."""
    if moved is generators:
        return True
    if moved.shape != generators.shape or moved.equality_rows != generators.equality_rows:
        return False
    constants = as_fractions(generators.stored_b)
    distances = abs(as_fractions(moved.stored_A) - as_fractions(generators.stored_A))
    return bool((as_fractions(moved.stored_b) == constants).all() and (distances <= noise * constants[:, None]).all())
