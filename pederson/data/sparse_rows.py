"""A matrix that keeps only its entries that are not zero, row by row, with nothing rounded."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from pederson import limits
from pederson.data.arrays import (
    Array,
    fraction_zeros,
    joined,
    nearest_floats,
    negated,
    part_of,
    read_array,
    restored_array,
    saved_array,
)
from pederson.data.decimal_arrays import RECORD, DecimalArray
from pederson.errors import InputError
from pederson.runtime.pickling import State

LEAST_VARIABLES = 200
"""With fewer, the dense routes are the quicker ones however many entries are zero."""
MANY_VARIABLES = 500
"""With fewer, they are also quicker on computed floats, whose exact vertices they can do without."""
GREATEST_DENSITY = 0.1
GREATEST_SHARE_OF_LONG_NUMBERS = 0.25
_SHORT_MANTISSA_BITS = 32
_SAMPLED_ROWS = 16


def is_large_and_sparse(rows: int, variables: int, nonzeros: int) -> bool:
    return variables >= LEAST_VARIABLES and nonzeros <= GREATEST_DENSITY * rows * variables


def may_stay_sparse(rows: int, variables: int, nonzeros: int) -> bool:
    """Whether data that comes sparse may be stored so, whatever its numbers."""
    return is_large_and_sparse(rows, variables, nonzeros) or not limits.tableau_fits(rows, variables)


class SparseRows:
    """Row ``i`` has ``values[starts[i]:starts[i + 1]]`` in those ``columns``, which rise. It is never written to.

    The values are a stored vector (see arrays), and none is zero. ``@`` and ``abs`` work in floats.
    """

    __array_ufunc__ = None  # So that numpy leaves ``vector @ matrix`` to this class.

    def __init__(self, starts: Array, columns: Array, values: Any, width: int) -> None:
        self.starts, self.columns, self.values = starts, columns, values
        self.shape = len(starts) - 1, width

    @staticmethod
    def from_entries(rows: Array, columns: Array, values: Any, shape: tuple[int, int]) -> SparseRows:
        """In any order, and no two in one place. Zeros are left out."""
        limits.check_nonzeros(*shape, len(values))
        present = np.flatnonzero(is_nonzero(values))
        order = present[np.lexsort((columns[present], rows[present]))]
        starts = np.searchsorted(rows[order], np.arange(shape[0] + 1))
        return SparseRows(starts, columns[order].astype(np.intp), part_of(values, order), shape[1])

    @staticmethod
    def from_dense(array: Array) -> SparseRows:
        """Of a stored matrix."""
        rows, columns = np.nonzero(is_nonzero(array))
        starts = np.searchsorted(rows, np.arange(len(array) + 1))
        return SparseRows(starts, columns, part_of(array, (rows, columns)), array.shape[1])

    @staticmethod
    def units(columns: Sequence[int] | Array, width: int) -> SparseRows:
        """Rows that each have a 1, in these columns."""
        return SparseRows(np.arange(len(columns) + 1), np.array(columns, np.intp), np.ones(len(columns)), width)

    @staticmethod
    def stacked(blocks: Sequence[SparseRows]) -> SparseRows:
        """One below the other. A narrower one has zeros in the last columns."""
        lengths = np.concatenate([[0], *(block.lengths for block in blocks)])
        columns, values = np.concatenate([b.columns for b in blocks]), joined([b.values for b in blocks])
        return SparseRows(lengths.cumsum(), columns, values, max(block.shape[1] for block in blocks))

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.values.dtype

    @property
    def lengths(self) -> Array:
        return np.diff(self.starts)

    @cached_property
    def rows(self) -> Array:
        """The row of each entry."""
        return np.repeat(np.arange(len(self)), self.lengths)

    @cached_property
    def floats(self) -> Array:
        """The values, rounded. What is too large becomes infinite."""
        if isinstance(self.values, DecimalArray):
            distinct, places = self.values.distinct()
            return distinct.floats[places]
        return nearest_floats(self.values)

    @cached_property
    def rationals(self) -> Array:
        """The values as gmpy2's, which are ten times as quick as Fractions."""
        return as_rationals(self.values)

    @property
    def suits_sparse_route(self) -> bool:
        if not is_large_and_sparse(*self.shape, len(self.values)):
            return False
        if self.shape[1] >= MANY_VARIABLES or isinstance(self.values, DecimalArray):
            return True
        mantissas, _ = np.frexp(self.floats[np.isfinite(self.floats)])
        is_long = mantissas * 2**_SHORT_MANTISSA_BITS % 1 != 0
        return bool(is_long.sum() <= GREATEST_SHARE_OF_LONG_NUMBERS * len(is_long))

    def dense(self) -> Any:
        """As a stored matrix."""
        limits.check_cells(*self.shape)
        if isinstance(self.values, DecimalArray):
            records = np.zeros(self.shape, RECORD)
            records[self.rows, self.columns] = self.values.records
            return DecimalArray(records, self.values.others)
        array = fraction_zeros(*self.shape) if self.dtype == object else np.zeros(self.shape)
        array[self.rows, self.columns] = self.values
        return array

    def dense_row(self, row: int) -> Array:
        """As a stored vector."""
        entries = slice(self.starts[row], self.starts[row + 1])
        vector = fraction_zeros(self.shape[1]) if self.dtype == object else np.zeros(self.shape[1])
        vector[self.columns[entries]] = self.values[entries]
        return vector

    def entries_of(self, rows: Sequence[int] | Array) -> tuple[Array, Array]:
        """The places of these rows' entries, row after row, and where each row starts among those."""
        chosen = np.asarray(rows, dtype=np.intp)
        lengths = self.lengths[chosen]
        starts = np.concatenate([[0], lengths.cumsum()])
        return np.repeat(self.starts[chosen] - starts[:-1], lengths) + np.arange(starts[-1]), starts

    def part(self, rows: Sequence[int] | Array) -> SparseRows:
        places, starts = self.entries_of(rows)
        return SparseRows(starts, self.columns[places], part_of(self.values, places), self.shape[1])

    def with_values(self, values: Any) -> SparseRows:
        return SparseRows(self.starts, self.columns, values, self.shape[1])

    def with_column(self, column: Array) -> SparseRows:
        """With that stored vector as a last column."""
        m, n = self.shape
        rows, columns = np.concatenate([self.rows, np.arange(m)]), np.concatenate([self.columns, np.full(m, n)])
        return SparseRows.from_entries(rows, columns, joined([self.values, column]), (m, n + 1))

    def in_floats(self, values: Array) -> SparseRows:
        """With these rounded values, of which some may have become zero."""
        return SparseRows.from_entries(self.rows, self.columns, values, self.shape)

    def row_sizes(self) -> Array:
        """The largest entry of each row, in floats."""
        sizes = np.zeros(len(self))
        np.maximum.at(sizes, self.rows, abs(self.floats))
        return sizes

    def by_row(self, values: Array) -> list[dict[int, Any]]:
        """A value for each entry, as a dictionary from columns for each row."""
        columns, entries, starts = self.columns.tolist(), values.tolist(), self.starts.tolist()
        return [dict(zip(columns[a:b], entries[a:b], strict=True)) for a, b in zip(starts, starts[1:], strict=False)]

    def is_same_as(self, other: SparseRows) -> bool:
        has_same_places = np.array_equal(self.starts, other.starts) and np.array_equal(self.columns, other.columns)
        return self.shape == other.shape and has_same_places and bool((self.values == other.values).all())

    def saved(self) -> State:
        """As plain data, for a pickle."""
        values = saved_array(self.values)
        return {"starts": self.starts, "columns": self.columns, "values": values, "width": self.shape[1]}

    @staticmethod
    def restored(state: State) -> SparseRows:
        return SparseRows(state["starts"], state["columns"], restored_array(state["values"]), state["width"])

    def __len__(self) -> int:
        return self.shape[0]

    def __neg__(self) -> SparseRows:
        return self.with_values(negated(self.values))

    def __abs__(self) -> SparseRows:
        return self.with_values(abs(self.floats))

    def __matmul__(self, x: Array) -> Array:
        return np.bincount(self.rows, self.floats * x[self.columns], len(self)).astype(float)

    def __rmatmul__(self, y: Array) -> Array:
        return np.bincount(self.columns, self.floats * y[self.rows], self.shape[1]).astype(float)


def read_sparse(matrix: Any, name: str) -> tuple[SparseRows, bool]:
    """A copy of one of scipy's matrices, and whether it holds floats. Entries in one place add up, as scipy has it."""
    limits.check_nonzeros(matrix.shape[0], matrix.shape[1], matrix.nnz)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    if entries.dtype.kind == "f" and not np.isfinite(entries.data).all():
        k = np.flatnonzero(~np.isfinite(entries.data))[0]
        raise InputError(f"{name}[{entries.row[k]}, {entries.col[k]}]: {entries.data[k]} is not a finite number")
    values, has_floats = read_array(entries.data, f"the entries of {name}", 1)
    return SparseRows.from_entries(entries.row, entries.col, values, matrix.shape), has_floats


def is_scipy_matrix(matrix: Any) -> bool:
    return hasattr(matrix, "tocoo") and len(matrix.shape) == 2


def sparse_if_mostly_zero(array: Array) -> SparseRows | None:
    """Of a stored matrix that is large and sparse. A sample of its rows tells most others."""
    sample = part_of(array, np.s_[:: len(array) // _SAMPLED_ROWS + 1])
    if not is_large_and_sparse(len(sample), array.shape[1], int(is_nonzero(sample).sum()) // 4):
        return None
    sparse = SparseRows.from_dense(array)
    return sparse if sparse.suits_sparse_route else None


def as_rationals(vector: Any) -> Array:
    """A stored vector as gmpy2's numbers. Sparse data repeats its values, so each is converted once."""
    from gmpy2 import mpq

    distinct: Any
    if isinstance(vector, DecimalArray):
        distinct, places = vector.distinct()
    elif vector.dtype == object:
        distinct, places = vector, np.arange(len(vector))
    else:
        distinct, places = np.unique(vector, return_inverse=True)
    return np.fromiter((mpq(*value.as_integer_ratio()) for value in distinct.tolist()), object, len(distinct))[places]


def is_nonzero(array: Any) -> Array:
    return array.records["sign"] != 0 if isinstance(array, DecimalArray) else array.astype(bool)
