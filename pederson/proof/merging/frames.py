"""Coordinates in which a set is solid and holds no line, and the way back from them. Generators end in 1 or 0."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from pederson.data.arrays import Array, as_fractions, columns_of, fraction_zeros, kernel_floats, own_numbers, read_only
from pederson.proof.sealing import Frozen, ProofFailed
from pederson.runtime.caching import cached_property
from pederson.runtime.pickling import State

_NONE = np.zeros((0, 0))


class Frame(Frozen):
    """Of the ``n`` variables, the ``dependent`` ones are ``(x[free], 1) @ slopes`` on the whole set.

    Each of the free ones in ``along`` has a line, on which it rises by 1 and the ``kept`` ones by its row of ``leans``.
    The frame's own variables are the kept ones, at the point of those lines where the others are zero.
    """

    n: int
    dependent: list[int]
    free: list[int]
    slopes: Array
    along: list[int]
    kept: list[int]
    leans: Array
    is_whole_space: bool

    def __init__(
        self,
        n: int,
        dependent: Sequence[int] = (),
        slopes: Array = _NONE,
        along: Sequence[int] = (),
        leans: Array = _NONE,
    ) -> None:
        dependent, free, along, kept = map(list, _parts_of_variables(n, tuple(dependent), tuple(along)))
        slopes, leans = _own_copy(slopes, len(free) + 1, len(dependent)), _own_copy(leans, len(along), len(kept))
        vars(self).update(n=n, dependent=dependent, free=free, along=along, kept=kept, is_whole_space=len(kept) == n)
        vars(self).update(slopes=slopes, leans=leans)

    @cached_property
    def equalities(self) -> Array:
        """As rows, each with the coefficient 1 for its dependent variable."""
        rows = self._widened(0 - self.slopes.T, [*self.free, -1])
        for row, j in enumerate(self.dependent):
            rows[row, j] += 1
        return read_only(rows)

    @cached_property
    def lines(self) -> Array:
        """As generators."""
        lines = self._widened(self.leans, self.kept)
        for line, j in enumerate(self.along):
            lines[line, j] += 1
        return read_only(self.flattened(lines))

    def flattened(self, generators: Array) -> Array:
        """With their dependent coordinates as the equalities want them. Nothing is rounded."""
        if not self.dependent:
            return generators
        generators = as_fractions(generators).copy()
        generators[:, self.dependent] = generators[:, [*self.free, -1]] @ as_fractions(self.slopes)
        return generators

    def generators_in_frame(self, generators: Array) -> Array:
        if self.is_whole_space:
            return generators
        own = columns_of(generators, [*self.kept, -1])
        if self.along:
            own = as_fractions(own).copy()
            own[:, :-1] -= as_fractions(generators[:, self.along]) @ as_fractions(self.leans)
        return own

    def generators_in_space(self, generators: Array) -> Array:
        if self.is_whole_space:
            return generators
        return self.flattened(self._widened(generators, [*self.kept, -1]))

    def rows_in_space(self, rows: Array) -> Array:
        """They vanish on the lines, and hold no dependent variable."""
        if self.is_whole_space:
            return rows
        if not self.along:
            return self._widened(rows, [*self.kept, -1])
        wide = self._widened(as_fractions(rows), [*self.kept, -1])
        wide[:, self.along] -= wide[:, self.kept] @ as_fractions(self.leans).T
        return wide

    @cached_property
    def float_weights(self) -> tuple[Array, Array]:
        """For each kept variable: its slopes, and its leans."""
        slopes = self.slopes[: len(self.kept)]
        if self.along and self.dependent:
            slopes = self.slopes[list(map(self.free.index, self.kept))]
        return kernel_floats(slopes), kernel_floats(self.leans.T)

    def saved(self) -> State:
        return {name: vars(self)[name] for name in ("n", "dependent", "slopes", "along", "leans")}

    def _widened(self, vectors: Array, columns: list[int]) -> Array:
        """Their entries in these columns, and zeros in the others."""
        shape = len(vectors), self.n + 1
        wide = fraction_zeros(*shape) if vectors.dtype.hasobject else np.zeros(shape)
        for place, j in enumerate(columns):
            wide[:, j] = vectors[:, place]
        return wide


@cache
def whole_space(n: int) -> Frame:
    return Frame(n)


@lru_cache
def _parts_of_variables(n: int, dependent: tuple[int, ...], along: tuple[int, ...]) -> tuple[tuple[int, ...], ...]:
    """The dependent ones, the free ones, those of them that have lines, and the others."""
    free = [j for j in range(n) if j not in dependent]
    kept = [j for j in free if j not in along]
    if sorted([*dependent, *along, *kept]) != list(range(n)):
        raise ProofFailed("a frame lists a variable twice, or one that does not exist")
    return tuple(map(int, dependent)), tuple(free), tuple(map(int, along)), tuple(kept)


def _own_copy(array: Array, height: int, width: int) -> Array:
    if not height * width:
        return np.zeros((height, width))
    if array.shape != (height, width) or not (array.dtype.hasobject or all(map(math.isfinite, array.flat))):
        raise ProofFailed("a frame's numbers do not fit it")
    return own_numbers(array)
