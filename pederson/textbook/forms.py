"""Two ways to hold a tableau: whole, or as the inverse of its basis."""

from abc import ABC, abstractmethod

import numpy as np

from pederson.arithmetic import Arithmetic
from pederson.data.arrays import Array
from pederson.engine.entry import eliminate
from pederson.textbook.start import BODY, Start


class Form(ABC):
    """Columns keep their numbers from the start. ``columns`` lists those in use, in increasing order."""

    def __init__(self, start: Start, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self.basis = start.basis.copy()
        self.columns = list(range(len(start.names)))
        self._matrix = start.tableau(arithmetic)

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]:
        """The size of the array that a pivot updates, counting the costs as one line."""

    @property
    def right_side(self) -> Array:
        """The negated penalty and cost, and then the basic variables."""
        return self._matrix[:, -1]

    @abstractmethod
    def column(self, j: int) -> Array: ...

    @abstractmethod
    def lines(self, lines: list[int]) -> Array:
        """Those lines of the tableau, over the columns in use."""

    @abstractmethod
    def shown(self, entering: int | None) -> list[int]:
        """The columns that a trace shows."""

    @abstractmethod
    def pivot(self, row: int, entering: int) -> None: ...

    def drop_row(self, row: int) -> None:
        self._matrix = np.delete(self._matrix, BODY + row, axis=0)
        del self.basis[row]

    def drop_columns(self, columns: list[int]) -> None:
        self.columns = sorted(set(self.columns) - set(columns))


class FullTableau(Form):
    @property
    def shape(self) -> tuple[int, int]:
        return len(self.basis) + 1, len(self.columns) + 1

    def column(self, j: int) -> Array:
        return self._matrix[:, self.columns.index(j)].copy()

    def lines(self, lines: list[int]) -> Array:
        return self._matrix[lines, :-1]

    def shown(self, entering: int | None) -> list[int]:
        return self.columns

    def pivot(self, row: int, entering: int) -> None:
        eliminate(self._matrix, BODY + row, self.columns.index(entering))
        self.basis[row] = entering

    def drop_columns(self, columns: list[int]) -> None:
        self._matrix = np.delete(self._matrix, [self.columns.index(j) for j in columns], axis=1)
        super().drop_columns(columns)


class Revised(Form):
    """The first tableau is never changed. The row operations since then are gathered in one matrix.

    That matrix is the inverse of the basis, with the negated prices above it. After it come a spare column,
    where the entering one is put for a pivot, and the right-hand side.
    """

    def __init__(self, start: Start, arithmetic: Arithmetic) -> None:
        super().__init__(start, arithmetic)
        self._first, self._first_basis = self._matrix, start.basis
        size = len(self._first)
        self._matrix = np.full((size, size + 2), arithmetic.number(0))
        self._matrix[range(size), range(size)] = arithmetic.number(1)
        self._matrix[:, -1] = self._first[:, -1]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.basis) + 1, len(self._first_basis) + 1

    def column(self, j: int) -> Array:
        used = self._used(self._first[:, j] != 0)
        return self._matrix[:, used] @ self._first[used, j]

    def lines(self, lines: list[int]) -> Array:
        used = self._used((self._matrix[lines, :-2] != 0).any(axis=0))
        return self._matrix[lines][:, used] @ self._first[used][:, self.columns]

    def shown(self, entering: int | None) -> list[int]:
        """The first basis's columns, which hold the inverse, and the entering one."""
        return self._first_basis + ([] if entering is None or entering in self._first_basis else [entering])

    def pivot(self, row: int, entering: int) -> None:
        self._matrix[:, -2] = self.column(entering)
        eliminate(self._matrix, BODY + row, self._matrix.shape[1] - 2)
        self.basis[row] = entering

    @staticmethod
    def _used(nonzero: Array) -> Array:
        # A product passes over zeros, as eliminate does. One term is kept, so that it has the numbers' type.
        return np.flatnonzero(nonzero) if nonzero.any() else np.arange(1)
