"""Minors of one matrix, many at a time. No code is shared with the pivots that they are held against."""

from collections.abc import Sequence
from functools import reduce
from operator import mul

import numpy as np

from pederson.arithmetic import Arithmetic, Number
from pederson.data.arrays import Array

Indices = list[int]

_CELLS_AT_ONCE = 1_000_000


class Determinants:
    """The minors ``f(K : L)`` of (8.5), with rows and columns in the order listed."""

    def __init__(self, matrix: Array, arithmetic: Arithmetic) -> None:
        self.matrix, self.arithmetic = matrix, arithmetic
        self._one = arithmetic.number(1)

    def __call__(self, K: Indices, L: Indices) -> Number:
        return self.grid([K], [L])[0, 0]

    def grid(self, Ks: Sequence[Indices], Ls: Sequence[Indices]) -> Array:
        """``f(K : L)``, with a line for each ``K`` and a column for each ``L``."""
        if not Ks or not Ls or not Ls[0]:
            return np.full((len(Ks), len(Ls)), self._one)
        return self._minors(Ks, Ls)

    def bordered(self, Ks: Sequence[Indices], Ls: Sequence[Indices], columns: Indices) -> Array:
        """``f(K : L,j)``, with a line for each ``K``, and for each ``L`` a column for each ``j`` of ``columns``.

        Minors that differ only in their last column share one elimination, which rounds as separate ones would.
        """
        if not Ks or not Ls or not columns:
            return np.full((len(Ks), len(Ls) * len(columns)), self._one)
        return self._minors(Ks, [L + columns for L in Ls])

    def singular(self, K: Indices, L: Indices) -> bool:
        # The zero test suits numbers the size of an entry, so it is put to the factors and not their product.
        return bool(K) and not self.arithmetic.signs(np.hstack(self._factors([K], [L]))).all()

    def _minors(self, Ks: Sequence[Indices], Ls: Sequence[Indices]) -> Array:
        step = 1 + _CELLS_AT_ONCE // (len(Ls) * len(Ks[0]) * len(Ls[0]))
        parts = [reduce(mul, self._factors(Ks[first : first + step], Ls)) for first in range(0, len(Ks), step)]
        return np.vstack(parts).reshape(len(Ks), -1)

    def _factors(self, Ks: Sequence[Indices], Ls: Sequence[Indices]) -> list[Array]:
        """Arrays whose product is the minors, by Gaussian elimination with partial pivoting.

        Each has a line for each pair of a ``K`` and an ``L``. They hold the signed pivots, and then what is left of
        the last row: one entry, and one more for each column by which ``L`` is longer than ``K``.
        """
        stack = self.matrix[np.array(Ks)[:, None, :, None], np.array(Ls)[None, :, None, :]]
        stack = stack.reshape(-1, len(Ks[0]), len(Ls[0]))
        each, factors = np.arange(len(stack)), []
        while stack.shape[1] > 1:
            largest = np.argmax(abs(stack[:, :, 0]), axis=1)
            top = stack[each, largest]
            stack[each, largest] = stack[:, 0]
            pivots = top[:, 0]
            factors.append(np.where(largest == 0, pivots, -pivots)[:, None])
            multiples = stack[:, 1:, 0] / np.where(pivots == 0, self._one, pivots)[:, None]
            stack = stack[:, 1:, 1:] - multiples[:, :, None] * top[:, None, 1:]
        return [*factors, stack[:, 0]]
