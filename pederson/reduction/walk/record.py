"""What the compiled walk found, as bytes that outlast it."""

from typing import NamedTuple

import numpy as np

from pederson.data.arrays import Array
from pederson.native import RowVerdict


class WalkRecord(NamedTuple):
    """What the compiled walk found, as ``Classification.evidence`` gives it."""

    verdicts: bytes
    numbers: bytes
    points: bytes
    bases: bytes

    def centre(self, n: int) -> Array:
        return np.frombuffer(self.points)[:n].copy()

    def point(self, row: int, n: int) -> Array:
        return np.frombuffer(self.points)[(1 + self._number(row)) * n :][:n].copy()

    def points_of(self, rows: Array, n: int) -> Array:
        first_entries = (1 + np.frombuffer(self.numbers, np.intc)[rows]) * n
        return np.frombuffer(self.points)[first_entries[:, None] + np.arange(n)]

    def basis(self, row: int, n: int) -> list[int | None]:
        """The one that was said to imply the row; no rows if there was none."""
        if self.verdicts[row] in (RowVerdict.OPEN, RowVerdict.FACET):
            return [None] * n
        basis = np.frombuffer(self.bases, np.intc)[self._number(row) * n :][:n]
        return [None if basic < 0 else basic for basic in basis.tolist()]

    def _number(self, row: int) -> int:
        return int(np.frombuffer(self.numbers, np.intc)[row])
