"""Coordinates in which a set is solid and holds no line. A row has its constant last; a point ends in 1, a ray in 0."""

from collections.abc import Sequence
from fractions import Fraction

from pederson.checker.basic import Row, dot, require


class Frame:
    """Each equality gives its ``dependent`` variable. Along each line, its variable in ``along`` rises by 1.

    The frame's own variables are the others, at the point of the lines where those in ``along`` are zero.
    """

    def __init__(
        self, length: int, equalities: Sequence[Row], dependent: list[int], lines: Sequence[Row], along: list[int]
    ) -> None:
        require(not set(dependent) & set(along), "along: one is a dependent variable")
        self._length, self._dependent, self.along = length, dependent, along
        self._kept = [j for j in range(length) if j not in dependent and j not in along]
        self._equalities = _solved_for(equalities, dependent, "dependent")
        self.lines = _solved_for(lines, along, "along")
        require(all(self.flattened(line) == line for line in self.lines), "lines: one leaves the equalities")

    @property
    def length(self) -> int:
        """That of a vector in the frame."""
        return len(self._kept)

    def flattened(self, generator: Row) -> Row:
        """With its dependent coordinates as the equalities want them."""
        moved = list(generator)
        for j, equality in zip(self._dependent, self._equalities, strict=True):
            moved[j] -= dot(equality, generator)
        return moved

    def without_lines(self, generator: Row) -> Row:
        """Moved along the lines to where their variables are zero."""
        for j, line in zip(self.along, self.lines, strict=True):
            generator = _less(generator, generator[j], line)
        return generator

    def without_dependent(self, row: Row) -> Row:
        """The row with the same values wherever the equalities hold, that has no dependent variable."""
        for j, equality in zip(self._dependent, self._equalities, strict=True):
            row = _less(row, row[j], equality)
        return row

    def generator_in_frame(self, generator: Row) -> Row:
        return self.kept_entries(self.without_lines(generator))

    def generator_in_space(self, generator: Row) -> Row:
        return self.flattened(self._widened(generator))

    def row_in_space(self, row: Row) -> Row:
        """It vanishes on the lines, and holds no dependent variable."""
        wide = self._widened(row)
        for j, line in zip(self.along, self.lines, strict=True):
            wide[j] = -dot(wide, line)
        return wide

    def kept_entries(self, vector: Row) -> Row:
        return [vector[j] for j in self._kept]

    def _widened(self, vector: Row) -> Row:
        entries = dict(zip(self._kept, vector, strict=True))
        return [entries.get(j, Fraction(0)) for j in range(self._length)]


def _solved_for(vectors: Sequence[Row], columns: list[int], place: str) -> list[Row]:
    """Gauss-Jordan: the basis of their span whose k-th vector is 1 in the k-th column, and 0 in the other ones."""
    require(len(vectors) == len(columns), f"{place}: needs one variable for each")
    solved: list[Row] = []
    left = list(vectors)
    for j in columns:
        k = next((k for k, vector in enumerate(left) if vector[j]), None)
        require(k is not None, f"{place}: these variables cannot be solved for")
        chosen = left.pop(k or 0)
        pivot = [entry / chosen[j] for entry in chosen]
        solved, left = ([_less(vector, vector[j], pivot) for vector in part] for part in (solved, left))
        solved.append(pivot)
    return solved


def _less(vector: Row, factor: Fraction, other: Row) -> Row:
    return [a - factor * b for a, b in zip(vector, other, strict=True)] if factor else vector
