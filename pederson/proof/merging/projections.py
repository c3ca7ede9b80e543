"""A projection with noise: the merged hull of the shadows of some vertices."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from pederson.checker.merged import LONGEST_DROPPED_SHADOW, MOST_DISTANCE
from pederson.data.arrays import as_fractions
from pederson.data.number_types import COMPUTED, NO_TYPES
from pederson.options import NOTHING, Options
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.answers import Enumeration
from pederson.proof.enumerations.projections import ProjectionRows, combination_near
from pederson.proof.enumerations.vertices import ListedVertices
from pederson.proof.merging.hulls import MergedHull
from pederson.proof.merging.vertices import MergedVertices
from pederson.proof.provable import Provable
from pederson.proof.rounding import rounded_system
from pederson.proof.sealing import Question
from pederson.status import Status
from pederson.system import Problem, System, are_the_same, stored_system


def shadows_of(listed: MergedVertices | ListedVertices, keep: Sequence[int], noise: Fraction) -> System:
    """As the generators of a hull. A ray or a line, whose largest entry is 1, goes if its shadow is only noise."""
    table = listed.generators[:, [*keep, -1]]
    point_count, ray_count, _ = listed.counts
    sizes = as_fractions(abs(table[point_count:]).max(axis=1, initial=0))
    staying = [k for k, size in enumerate(sizes, point_count) if size > min(noise, LONGEST_DROPPED_SHADOW)]
    table = table[[*range(point_count), *staying]]
    lines = [place for place, k in enumerate(staying, point_count) if k >= point_count + ray_count]
    return stored_system(np.ascontiguousarray(table[:, :-1]), table[:, -1].copy(), lines)


def chained_distance(first: Fraction, second: Fraction) -> Fraction:
    """With rays each is a share of 1 + |x|, and the first step has made that longer."""
    return first + second + first * second


class MergedProjection(Enumeration):
    """One of three chains, of which each link is an answer of its own.

    - The original's merged vertices are ``listed``, and the ``hull`` is of their shadows.
    - The ``exact`` projection is of the rows that ``reduced_before`` keeps, and its exact vertices are ``listed``.
    - The same, but there is no list and no hull, since nothing was merged.
    """

    status = Status.FEASIBLE
    keep: tuple[int, ...]
    noise: Fraction
    reduced_before: Provable | None
    exact: ProjectionRows | None
    listed: MergedVertices | ListedVertices | None
    hull: MergedHull | None

    def __init__(
        self,
        original: System,
        options: Options,
        keep: Sequence[int],
        noise: Fraction,
        *,
        reduced_before: Provable | None = None,
        exact: ProjectionRows | None = None,
        listed: MergedVertices | ListedVertices | None = None,
        hull: MergedHull | None = None,
        note: str = "",
    ) -> None:
        super().__init__("project", original, options, keep)
        vars(self).update(noise=noise, reduced_before=reduced_before, exact=exact, listed=listed, hull=hull, note=note)

    @cached_property
    def distance(self) -> Fraction:
        if self.listed is None or self.hull is None:
            return NOTHING
        return numbers.two_digits_up(chained_distance(self.listed.distance, self.hull.distance))

    @property
    def dimension(self) -> int:
        return self._last.dimension

    @property
    def facet_count(self) -> int:
        return self._last.facet_count

    @cached_property
    def exact_system(self) -> System:
        """Each facet has a largest coefficient of size 1, or very nearly."""
        last = self._last
        rows = last.exact_system if isinstance(last, MergedHull) else last.proof.unit_rows
        types = rows.number_types | self.original.number_types | (COMPUTED if self.original.has_floats else NO_TYPES)
        A, b, names = rows.stored_A, rows.stored_b, self.variable_names
        return stored_system(A, b, rows.equality_rows, has_floats=False, number_types=types, variable_names=names)

    @cached_property
    def system(self) -> System:
        return rounded_system(self.exact_system, self.options)

    def why(self, row: int, weights_near: Callable[[Problem], Mapping[int, Any]]) -> dict[int, Any]:
        before = self.listed.reduced_before if isinstance(self.listed, MergedVertices) else self.reduced_before
        own = np.append(self.exact_system.stored_A[row], self.exact_system.stored_b[row])
        return combination_near(self, before, own, MOST_DISTANCE * self.noise, weights_near)

    @property
    def _last(self) -> MergedHull | ProjectionRows:
        return self.hull or self.exact  # type: ignore[return-value]

    def _is_proven(self) -> bool:
        noise, exact, listed, hull = self.options.noise, self.exact, self.listed, self.hull
        if exact is None:
            keep, to_list = self.keep, Question("vertices", self.original, noise)
        elif isinstance(exact, ProjectionRows) and self._is_kept_by(self.reduced_before, exact.original):
            if exact.question != Question("project", exact.original, detail=self.keep):
                return False
            if hull is None:
                return listed is None
            if listed is None or not are_the_same(listed.original, exact.system):
                return False
            keep, to_list = tuple(range(self.variables)), Question("vertices", listed.original)
        else:
            return False
        if not isinstance(listed, MergedVertices | ListedVertices) or listed.question != to_list:
            return False
        if not isinstance(hull, MergedHull) or hull.question != Question("hull", hull.original, hull.options.noise):
            return False
        is_within_noise = hull.options.noise <= noise and self.distance <= MOST_DISTANCE * noise
        return is_within_noise and are_the_same(hull.original, shadows_of(listed, keep, hull.options.noise))
