"""Minors of one matrix, many at a time. No code is shared with the pivots that they are held against."""

from collections.abc import Sequence

import numpy as np

from pederson.arithmetic import Arithmetic, Number
from pederson.arrays import Array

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
        minors = np.full((len(Ks), len(Ls)), self._one)
        if minors.size and Ls[0]:
            step = 1 + _CELLS_AT_ONCE // (len(Ls) * len(Ls[0]) ** 2)
            for first in range(0, len(Ks), step):
                factors = self._factors(Ks[first : first + step], Ls)
                minors[first : first + step] = factors.prod(axis=1).reshape(-1, len(Ls))
        return minors

    def singular(self, K: Indices, L: Indices) -> bool:
        # The zero test suits numbers the size of an entry, so it is put to the factors and not their product.
        return bool(K) and not self.arithmetic.signs(self._factors([K], [L])).all()

    def _factors(self, Ks: Sequence[Indices], Ls: Sequence[Indices]) -> Array:
        """For each minor, numbers whose product it is, by Gaussian elimination with partial pivoting."""
        size = len(Ls[0])
        stack = self.matrix[np.array(Ks)[:, None, :, None], np.array(Ls)[None, :, None, :]]
        stack = stack.reshape(-1, size, size)
        each, factors = np.arange(len(stack)), []
        while stack.shape[1] > 1:
            largest = np.argmax(abs(stack[:, :, 0]), axis=1)
            top = stack[each, largest]
            stack[each, largest] = stack[:, 0]
            pivots = top[:, 0]
            factors.append(np.where(largest == 0, pivots, -pivots))
            multiples = stack[:, 1:, 0] / np.where(pivots == 0, self._one, pivots)[:, None]
            stack = stack[:, 1:, 1:] - multiples[:, :, None] * top[:, None, 1:]
        return np.column_stack([*factors, stack[:, 0, 0]])
