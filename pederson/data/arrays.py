"""Users' vectors and matrices as arrays, with nothing rounded.

An array is *stored* as float64 when that holds every entry exactly, and as Fractions otherwise.
A ``DecimalArray`` counts as an array of Fractions.
"""

import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pederson import limits
from pederson.data.decimal_arrays import PLAIN_BYTES, RECORD, DecimalArray
from pederson.data.entrywise import entrywise
from pederson.data.rationals import float_fraction, nearest_float, to_fraction
from pederson.errors import InputError
from pederson.runtime.budget import check_time
from pederson.runtime.float_mode import in_default_float_mode

Array = NDArray[Any]

_FLOAT64 = np.dtype(np.float64)
_FLOAT_BYTES = _FLOAT64.itemsize
_WHOLE_FLOATS = 2**53
_ZERO = Fraction(0)
_PLAIN_NUMBERS = frozenset({int, float, str, Fraction})
_DEEPEST_NESTING = 3
_SMALL_ARRAY = 1000
_TALL_TABLE = 200
_SHORT_ROW = 4
_TOP_BYTE = 7 if sys.byteorder == "little" else 0
_fractions = entrywise(to_fraction)
_nearest_floats = entrywise(nearest_float)
_float_fractions = entrywise(float_fraction)


def read_array(values: Any, name: str, dimensions: int) -> tuple[Array, bool]:
    """A stored copy of ``values``, and whether the user gave any float."""
    if type(values) is np.ndarray and values.dtype is _FLOAT64 and values.ndim == dimensions:
        return _finite(values.copy(), name), True
    return _converted(values, name, dimensions)


@in_default_float_mode
def as_fractions(array: Array) -> Array:
    """A stored array as Fractions."""
    return np.asarray(array) if array.dtype == object else _float_fractions(array)


def as_stored(array: Array) -> Array:
    """An array of any arithmetic as a stored one, with nothing rounded."""
    return np.ascontiguousarray(_fractions(array) if array.dtype == object else array)


def read_only(array: Array) -> Array:
    if type(array) is DecimalArray:
        return array
    view = array.view()
    view.setflags(write=False)
    return view


def table_in(floats: bytes, width: int) -> Array:
    """What the kernel has written, row by row. Nobody can change it."""
    return np.ndarray((len(floats) // (_FLOAT_BYTES * width), width), _FLOAT64, floats)


def nearest_floats(array: Array) -> Array:
    """A stored array rounded to float64. What is too large for it becomes infinite."""
    if isinstance(array, DecimalArray):
        return array.floats
    return _nearest_floats(array).astype(float) if array.dtype.hasobject else array


def kernel_floats(array: Array) -> Array:
    """The same, row by row in memory, as the kernel takes them."""
    return np.ascontiguousarray(nearest_floats(array) if array.dtype.hasobject else array)


def own_numbers(array: Array, kind: np.dtype[Any] = _FLOAT64) -> Array:
    """A search's array, as Fractions or numbers of this kind that nobody else can change.

    A view of the kernel's bytes needs no copy. An array from a pickle may lie in bytes too, but can be written to.
    """
    flags = array.flags
    if type(array.base) is bytes and array.dtype == kind and flags.c_contiguous and not flags.writeable:
        return array.view()
    return read_only(as_stored(array).copy() if array.dtype == object else np.array(array, kind, order="C"))


def part_of(array: Array, index: Any) -> Any:
    """``array[index]``, stored as the array is."""
    return array.part(index) if isinstance(array, DecimalArray) else np.ascontiguousarray(array[index])


def chosen_rows(table: Array, rows: Sequence[int]) -> Array:
    """``table[rows]``, which for a few floats is slower."""
    return table[np.array(rows, np.intp)] if table.dtype.hasobject else table.take(rows, axis=0)


def columns_of(table: Array, columns: Sequence[int]) -> Array:
    """A copy of these columns, row by row in memory. ``take`` is slow on a tall table."""
    if isinstance(table, DecimalArray):
        return table.part(np.s_[:, list(columns)])
    if len(table) < _TALL_TABLE:
        return table.take(columns, axis=1)
    chosen = np.empty((len(table), len(columns)), table.dtype)
    for place, j in enumerate(columns):
        chosen[:, place] = table[:, j]
    return chosen


def copy_columns(table: Array, matrix: Array) -> None:
    """Into the table's first ones. numpy copies short rows slowly, so a tall matrix goes column by column."""
    height, width = matrix.shape
    if height < _TALL_TABLE or width > _SHORT_ROW:
        table[:height, :width] = matrix
        return
    for j in range(width):
        table[:height, j] = matrix[:, j]


def at_like_lengths(rows: Array) -> Array:
    """Each row of floats over its largest entry. It divides, since the reciprocal of a tiny entry would overflow."""
    sizes = abs(rows).max(axis=1, initial=0)
    return rows / np.where(sizes > 0, sizes, 1)[:, None]


def fraction_zeros(*shape: int) -> Array:
    zeros = np.empty(shape, object)
    zeros.fill(_ZERO)
    return zeros


def nonzero_weights(multipliers: Array) -> dict[int, Any]:
    if multipliers.dtype == object:  # Testing a Fraction is slow, and nearly all are the zero of fraction_zeros.
        return {row: weight for row, weight in enumerate(multipliers.tolist()) if weight is not _ZERO and weight}
    return {row: multipliers[row] for row in np.flatnonzero(multipliers).tolist()}


def negated(array: Array) -> Any:
    """``-array``, stored as the array is."""
    return array.negated() if isinstance(array, DecimalArray) else -array


def joined(blocks: list[Any], axis: int = 0) -> Any:
    """Stored arrays concatenated: as decimals if all are parts of the same ones, or as Fractions if any is exact."""
    check_time()
    if not any(block.dtype.hasobject for block in blocks):
        return np.concatenate(blocks, axis=axis)
    if all(isinstance(block, DecimalArray) and block.others is blocks[0].others for block in blocks):
        records = np.concatenate([block.records.view(PLAIN_BYTES) for block in blocks], axis=axis)
        return DecimalArray(records.view(RECORD), blocks[0].others)
    return np.concatenate([as_fractions(block) for block in blocks], axis=axis)


def saved_array(array: Any) -> Any:
    """A stored array as plain data, for a pickle."""
    return {"records": array.records, "others": array.others} if isinstance(array, DecimalArray) else array


def restored_array(saved: Any) -> Any:
    return DecimalArray(saved["records"], saved["others"]) if isinstance(saved, dict) else saved


def unconverted(values: Any, name: str) -> Array:
    """An array of any shape in which each entry is still the number that was given."""
    _refuse_disguised(values, name)
    if isinstance(values, np.ndarray):
        return np.asarray(values)
    if hasattr(values, "columns") and hasattr(values, "shape"):
        return _from_table(values, name)
    if type(values).__module__.startswith("mpmath.") and hasattr(values, "tolist"):
        values = values.tolist()  # Before mpmath 1.4, numpy cannot make out the shape of its matrices.
    try:
        # Lists go through objects, because numpy would round a long integer that stands beside a float.
        return np.array(values, dtype=object)
    except ValueError:
        raise InputError(f"{name} has rows of different shapes") from None


@in_default_float_mode
def _converted(values: Any, name: str, dimensions: int) -> tuple[Array, bool]:
    array = _shaped(values, name, dimensions)
    if array.dtype.kind == "f" and array.dtype.itemsize <= 8:
        return _finite(array.astype(float, order="C"), name), True
    if array.dtype.kind in "biu" and ((array < _WHOLE_FLOATS) & (array > -_WHOLE_FLOATS)).all():
        return array.astype(float, order="C"), False
    entries = list(array.ravel())
    kinds = set(map(type, entries))
    has_floats = any(issubclass(kind, float | np.floating) for kind in kinds)
    if kinds <= {int, float, np.float64} and all(abs(v) < _WHOLE_FLOATS for v in entries if type(v) is int):
        return _finite(array.astype(float, order="C"), name), has_floats
    exact = np.empty(len(entries), dtype=object)
    for position, entry in enumerate(entries):
        try:
            exact[position] = to_fraction(entry)
        except InputError as error:
            raise InputError(f"{_place(name, np.unravel_index(position, array.shape))}: {error}") from None
    return exact.reshape(array.shape), has_floats


def _refuse_disguised(values: Any, name: str, depth: int = 0) -> None:
    """numpy would read what a mask hides, and a time as its count of ticks, even in a list of rows."""
    if isinstance(values, np.ndarray):
        if "numpy.ma" in sys.modules and np.ma.is_masked(values):
            raise InputError(f"{name} has masked entries")
        if values.dtype.kind in "mM":
            raise InputError(f"{name} holds times ({values.dtype}), not numbers")
        values = values.ravel().tolist() if values.dtype == object else ()
    is_open = isinstance(values, Sequence) and not isinstance(values, str) and depth < _DEEPEST_NESTING
    if is_open and not _PLAIN_NUMBERS.issuperset(map(type, values)):
        for part in values:
            _refuse_disguised(part, name, depth + 1)


def _from_table(table: Any, name: str) -> Array:
    """A data frame, column by column: as a whole it would turn its long integers into floats."""
    if hasattr(table, "iloc"):  # pandas
        if all(kind == _FLOAT64 for kind in table.dtypes):
            return np.asarray(table)
        columns = [column.tolist() for _, column in table.items()]
    elif hasattr(table, "iter_columns"):  # polars
        columns = [column.to_list() for column in table.iter_columns()]
    elif hasattr(table, "to_pylist"):  # Arrow
        columns = [column.to_pylist() for column in table.columns]
    else:
        raise InputError(f"{name}: a {type(table).__name__} cannot be read exactly; give an array or a list of rows")
    return np.array(columns, dtype=object).reshape(table.shape[::-1]).T


def _shaped(values: Any, name: str, dimensions: int) -> Array:
    if hasattr(values, "toarray"):
        limits.check_cells(values.shape[0], values.shape[-1] if dimensions == 2 else 0)
        values = values.toarray()
    array = unconverted(values, name)
    if dimensions == 2 and array.shape == (0,):
        return array.reshape(0, 0)
    if dimensions == 1 and array.ndim == 2 and 1 in array.shape:
        return array.ravel()
    if array.ndim != dimensions:
        raise InputError(_shape_fault(array, name, dimensions))
    return array


def _shape_fault(array: Array, name: str, dimensions: int) -> str:
    if dimensions == 2 and array.ndim == 1:
        lengths = [len(row) if isinstance(row, list | tuple | np.ndarray) else 1 for row in array]
        for row, length in enumerate(lengths):
            if length != lengths[0]:
                return f"{name} is ragged: row {row} has {length} entries and row 0 has {lengths[0]}"
    wanted = "a vector" if dimensions == 1 else "a matrix (a list of rows)"
    return f"{name} must be {wanted}, but has shape {array.shape}"


def _finite(array: Array, name: str) -> Array:
    if array.size < _SMALL_ARRAY:
        # numpy's test would take a tenth of a whole small call. An infinity or a NaN has one of two top bytes.
        top_bytes = array.tobytes()[_TOP_BYTE::8]
        if 0x7F not in top_bytes and 0xFF not in top_bytes:
            return array
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"{_place(name, index)}: {array[tuple(index)]} is not a finite number")
    return array


def _place(name: str, index: Any) -> str:
    return f"{name}[{', '.join(str(i) for i in index)}]"
