"""``convex_hull``, and its result."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pederson import report
from pederson.arithmetic import Precision
from pederson.checker.cones import edges_among
from pederson.data.arrays import Array, as_fractions, nearest_floats
from pederson.data.generator_lists import Generators, generator_rows, split_generators
from pederson.options import options_of, refuse_unknown
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.vertices import HullProof, are_within, prove_hull
from pederson.proof.provable import handed_out
from pederson.reduction.result import Reduction
from pederson.representation.coincidence import flattened, near_rows, stand_ins
from pederson.representation.results import Empty, MinimalRows, neighbour_lists, tidy
from pederson.representation.run import Accuracy, Run
from pederson.runtime.budget import Progress
from pederson.runtime.float_mode import in_default_float_mode
from pederson.status import Status
from pederson.system import System, in_floats


@in_default_float_mode
def convex_hull(
    points: Any,
    rays: Any = None,
    lines: Any = None,
    precision: Precision = "exact",
    *,
    gamma: float | None = None,
    base: int | None = None,
    noise: Any = 0,
    threads: int = 1,
    max_output: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    variable_names: Iterable[str] | None = None,
    **unknown: Any,
) -> Hull:
    """Find the minimal system for the hull of some points, rays and lines, and prove that no facet is missing.

    Args:
        points: A matrix with a row for each. If there are none, any rays and lines start from the origin.
        rays: Directions in which the set is unbounded.
        lines: Directions in which it is unbounded both ways.
        precision: ``"exact"``, which is proven; ``"float"``; or a number of digits. The last two round the data and
            the answer, and count as one the facets that rounding could have split.
        gamma: As for ``vertices``.
        base: As for ``solve``.
        noise: How far each coordinate, and each row's value, may be off. Points that are this near a subspace are
            moved into it, and the facets are reduced with this noise, each with a largest coefficient of size 1.
        threads: How many share the work.
        max_output: As for ``vertices``, but it counts facets.
        time_limit: Stop with the status ``"limit"`` after this many seconds.
        progress: Called now and then with the numbers of steps made and of points settled.
        variable_names: For the system.

    >>> from pederson import convex_hull
    >>> hull = convex_hull([[0, 0], [2, 0], [1, 0], [0, 2], ["1/2", "1/2"]])
    >>> hull, hull.extreme
    (Hull(feasible, 0 equalities, 3 facets, proven=True), [0, 1, 3])
    """
    if unknown:
        refuse_unknown("convex_hull", unknown, options_of(convex_hull))
    run = Run(precision, gamma, base, noise, threads, max_output, time_limit, progress)
    generators = generator_rows(Generators(points, rays, lines), variable_names)
    return Hull(generators, run.accuracy, run.attempt(_enclose, generators))


class Enclosed(NamedTuple):
    """The record of a hull that is not empty. With noise or rounding, the proof is of the points as they were moved."""

    proof: HullProof
    tidied: Reduction | None = None


def _enclose(generators: System, run: Run) -> Enclosed | Empty:
    m, n = generators.shape
    if m == 0:
        return Empty(None)
    if run.accuracy.is_plain:
        return Enclosed(prove_hull(generators, run.cone_options(n)))
    proof = prove_hull(flattened(run.accuracy.rounded(generators), run.accuracy), run.cone_options(n))
    return Enclosed(
        proof, tidy(_rows_of(proof, always_unit=True), len(proof.polar.lines), generators.variable_names, run)
    )


def _rows_of(proof: HullProof, always_unit: bool) -> Array:
    rows = proof.polar.exact(proof.facets) + proof.polar.lines
    return numbers.direction_table(rows, proof.generators.shape[1] + 1, always_unit)


class Hull(MinimalRows):
    """The minimal system of a convex hull. Coplanar pieces are one facet, and the facets come in no particular order.

    Attributes:
        system: The facets, and then the equalities. Their exact numbers are written out when it is first read.
        float_system: The same in float64, with no exact numbers to wait for. Each row's largest coefficient has size 1.
        dimension: None if the hull is empty.
        extreme: The numbers of the points that are vertices. Of equal points, the first.
        incidence: For each row of ``system``, the points on it; and then the rays, whose numbers follow the points'.
        adjacency: For each facet, those with which it shares a ridge.
        generators: What the hull is of.

    >>> from pederson import convex_hull
    >>> segment = convex_hull([[0, 1], [2, 1], [1, 1]])
    >>> segment.dimension, segment.system.equalities, sorted(segment.incidence)
    (1, [2], [[0], [0, 1, 2], [1]])
    """

    _QUESTION = "hull"

    @property
    def generators(self) -> Generators:
        parts = split_generators(self._original)
        return Generators(*(part.copy() if self._original.has_floats else as_fractions(part).copy() for part in parts))

    @cached_property
    @in_default_float_mode
    def float_system(self) -> System | None:
        if self.status is not Status.FEASIBLE or self._record.tidied is not None:
            return None if self.system is None else in_floats(self.system)
        polar = self._proof.polar
        equalities = nearest_floats(numbers.direction_table(polar.lines, self._variables + 1, True))
        rows = np.vstack([numbers.float_rows(polar, self._proof.facets), equalities])
        return numbers.system_of_rows(rows, len(equalities), self._names)

    @handed_out
    def extreme(self) -> list[int]:
        return self._extreme.copy()

    @handed_out
    def incidence(self) -> list[list[int]]:
        return [generators.copy() for generators in self._incidence]

    @handed_out
    def adjacency(self) -> list[list[int]]:
        if self.status is not Status.FEASIBLE:
            return []
        polar, count = self._proof.polar, self._counts()["facets"]
        if self._record.tidied is None:
            return neighbour_lists(polar.edges(), {k: place for place, k in enumerate(self._proof.facets)})
        dimension = polar.dimension - (self._exact_dimension() - (self.dimension or 0))
        sets = [set(generators) for generators in self._incidence[:count]]
        return neighbour_lists(edges_among(sets, dimension), {place: place for place in range(count)})

    @property
    def _proof(self) -> HullProof:
        return self._record.proof

    @property
    def _variables(self) -> int:
        return self._original.shape[1]

    @property
    def _names(self) -> tuple[str, ...] | None:
        return self._original.variable_names

    @cached_property
    def _extreme(self) -> list[int]:
        if self.status is not Status.FEASIBLE:
            return []
        if self._record.tidied is None:
            return self._proof.extreme
        merged = stand_ins(self._rows_near_generators, self._proof.extreme)
        return [k for k in self._proof.extreme if k not in merged]

    @cached_property
    def _incidence(self) -> list[list[int]]:
        if self.status is not Status.FEASIBLE:
            return []
        listed = self._original.shape[0] - len(self._original.equality_rows)
        if self._record.tidied is None:
            on_rays = self._proof.polar.incidence()
            return [sorted(on_rays[k]) for k in self._proof.facets] + [
                list(range(listed)) for _ in self._proof.polar.lines
            ]
        incidence: list[list[int]] = [[] for _ in range(sum(self._counts().values()))]
        for k, rows in enumerate(self._rows_near_generators[:listed]):
            for row in rows:
                incidence[row].append(k)
        return incidence

    @cached_property
    @in_default_float_mode
    def _rows_near_generators(self) -> list[set[int]]:
        moved = self._proof.generators
        assert self.system is not None
        return near_rows(self.system, np.column_stack([moved.stored_A, moved.stored_b]), self._accuracy)

    def _exact_dimension(self) -> int:
        return self._variables - len(self._proof.polar.lines)

    def _exact_facet_count(self) -> int:
        return len(self._proof.facets)

    def _exact_rows(self) -> Array:
        return _rows_of(self._proof, always_unit=False)

    def _is_proven(self) -> bool:
        proof, tidied = self._record
        if not self.noise:
            return proof.generators is self._original and tidied is None
        return are_within(proof.generators, self._original, self.noise) and self._proves(tidied, tidied.original)

    def _details(self) -> report.Table:
        points = np.count_nonzero(self._original.stored_b)
        return [*super()._details(), ("vertices", f"{len(self._extreme)} of {points} points")]

    def data(self) -> dict[str, Any]:
        return super().data() | {"extreme": self.extreme}

    def _evidence(self) -> dict[str, Any]:
        proof, tidied = self._record
        if tidied is None:
            return {"extreme": self.extreme, "order": proof.polar.order}
        exact = Hull(proof.generators, Accuracy(), Enclosed(proof))
        moved = as_fractions(split_generators(proof.generators)[0])
        return {"moved": moved, "exact": exact.certificate(), "tidied": tidied.certificate()}

    def _subject(self) -> Generators:
        return Generators(*split_generators(self._original))

    def _exact_twin(self) -> Hull:
        return convex_hull(*self.generators)

    def _is_like(self, exact: MinimalRows) -> bool:
        return isinstance(exact, Hull) and super()._is_like(exact) and sorted(self.incidence) == sorted(exact.incidence)
