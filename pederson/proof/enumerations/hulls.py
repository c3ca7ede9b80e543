"""The proof of a hull's facets, which are the proven rays of the polar cone, and the answer that lists them."""

from __future__ import annotations

import numpy as np

from pederson.checker.cones import Vector
from pederson.data.arrays import Array, nearest_floats, read_only
from pederson.data.generator_lists import count_points
from pederson.options import Options
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.answers import MinimalRows, RowsProof
from pederson.proof.enumerations.coincidence import neighbour_lists
from pederson.proof.enumerations.cones import ConeProof, prove_cone, restored_cone
from pederson.proof.sealing import ProofFailed
from pederson.runtime.budget import Budget
from pederson.runtime.caching import cached_property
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
    def facets(self) -> Array:
        """The numbers of the polar's rays, but for ``1 >= 0``, on which no point lies."""
        return read_only(self.polar.lies_on_any(nearest_floats(self.generators.stored_b) != 0).nonzero()[0])

    @property
    def facet_count(self) -> int:
        return len(self.facets)

    @property
    def extreme(self) -> list[int]:
        """The generators that are vertices. Of equal ones, the first."""
        needed = self.polar.facet_rows()
        return needed[nearest_floats(self.generators.stored_b)[needed] != 0].tolist()

    def vectors(self) -> list[Vector]:
        return [*self.polar.exact(self.facets.tolist()), *self.polar.lines]

    def float_table(self) -> Array:
        """The same in floats, each with a largest coefficient of size 1."""
        facets = numbers.float_rows(self.polar, self.facets)
        if not self.equality_count:
            return facets
        equalities = numbers.direction_table(self.polar.lines, self.variables + 1, always_unit=True)
        return np.concatenate([facets, nearest_floats(equalities)])

    def saved(self) -> State:
        return {"generators": self.generators, "polar": self.polar.saved()}


def restored_hull(state: State) -> HullProof:
    return HullProof(state["generators"], restored_cone(state["polar"]))


def prove_hull(generators: System, options: Options, budget: Budget) -> HullProof:
    """The generators are rows, and the lines among them count as equalities."""
    if not count_points(generators):
        raise ProofFailed("a hull was asked for with no point")
    return HullProof(generators, prove_cone(generators, options, budget))


class HullRows(MinimalRows):
    proof: HullProof

    def __init__(self, original: System, options: Options, proof: HullProof) -> None:
        super().__init__("hull", original, options)
        vars(self).update(proof=proof)

    @cached_property
    def float_system(self) -> System:
        return numbers.system_of_rows(self.proof.float_table(), self.proof.equality_count, self.variable_names)

    @cached_property
    def extreme(self) -> tuple[int, ...]:
        return tuple(self.proof.extreme)

    @cached_property
    def incidence(self) -> tuple[tuple[int, ...], ...]:
        points_and_rays = range(self.original.shape[0] - len(self.original.equality_rows))
        on_rays = self.proof.polar.incidence()
        on_facets = tuple(tuple(sorted(on_rays[k])) for k in self.proof.facets.tolist())
        return on_facets + (tuple(points_and_rays),) * self.proof.equality_count

    @property
    def adjacency(self) -> list[list[int]]:
        return neighbour_lists(self.proof.polar.edges(), self.proof.facets.tolist())

    def _is_proven(self) -> bool:
        return isinstance(self.proof, HullProof) and self.proof.generators is self.original and not self.options.noise
