"""Users' vectors and matrices as arrays, with nothing rounded.

An array is *stored* as float64 when that holds every entry exactly, and as Fractions otherwise.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pederson import limits, native
from pederson.errors import InputError
from pederson.rationals import float_fraction, to_fraction

Array = NDArray[Any]

_FLOAT64 = np.dtype(np.float64)
_WHOLE_FLOATS = 2**53
# On a small system, numpy's own test would take a tenth of the whole call.
_all_finite = native.compiled.all_finite if native.compiled else lambda array: np.isfinite(array).all()
_fractions = np.frompyfunc(to_fraction, 1, 1)
_float_fractions: Any = np.frompyfunc(float_fraction, 1, 1)


def read_array(values: Any, name: str, dimensions: int) -> tuple[Array, bool]:
    """A stored copy of ``values``, and whether the user gave any float."""
    if type(values) is np.ndarray and values.dtype is _FLOAT64 and values.ndim == dimensions:
        return _finite(values.copy(), name), True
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


def as_fractions(array: Array) -> Array:
    """A stored array as Fractions."""
    return array if array.dtype == object else _float_fractions(array)


def as_stored(array: Array) -> Array:
    """An array of any arithmetic as a stored one, with nothing rounded."""
    return np.ascontiguousarray(_fractions(array) if array.dtype == object else array)


def fraction_zeros(*shape: int) -> Array:
    return np.full(shape, Fraction(0), dtype=object)


def nonzero_weights(multipliers: Array) -> dict[int, Any]:
    return {row: multipliers[row] for row in np.flatnonzero(multipliers).tolist()}


def joined(blocks: list[Array], axis: int = 0) -> Array:
    """Stored arrays concatenated, as Fractions if any of them is."""
    if any(block.dtype == object for block in blocks):
        blocks = [as_fractions(block) for block in blocks]
    return np.concatenate(blocks, axis=axis)


def _shaped(values: Any, name: str, dimensions: int) -> Array:
    if hasattr(values, "toarray"):
        limits.check_cells(values.shape[0], values.shape[-1] if dimensions == 2 else 0)
        values = values.toarray()
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries")
    try:
        # Lists go through objects, because numpy would round a long integer that stands beside a float.
        array = np.asarray(values) if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    except ValueError:
        raise InputError(f"{name} has rows of different shapes") from None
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
    if not _all_finite(array):
        index = np.argwhere(~np.isfinite(array))[0]
        raise InputError(f"{_place(name, index)}: {array[tuple(index)]} is not a finite number")
    return array


def _place(name: str, index: Any) -> str:
    return f"{name}[{', '.join(str(i) for i in index)}]"
