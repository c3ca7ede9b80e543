"""The types of a user's numbers that storing them would forget, and that tell how much they were rounded."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

NumberTypes = frozenset[str]
"""Some of "decimal", "float32" and "float16"; and "float64", for exact numbers that were computed from floats."""

NO_TYPES: NumberTypes = frozenset()
COMPUTED: NumberTypes = frozenset({"float64"})
DECIMALS: NumberTypes = frozenset({"decimal"})

_BY_CLASS = {str: "decimal", np.str_: "decimal", Decimal: "decimal", np.float32: "float32", np.float16: "float16"}
_FLOAT64 = np.dtype(np.float64)
_FRACTIONS_OF_A_FILE = np.dtype(object, metadata={"read_from": "text"})


def number_types(values: Any) -> NumberTypes:
    """Of a vector or a matrix that ``read_array`` has accepted."""
    dtype = getattr(values, "dtype", None)
    if dtype is _FLOAT64:
        return NO_TYPES
    if isinstance(dtype, np.dtype):
        if dtype.metadata == _FRACTIONS_OF_A_FILE.metadata:
            return DECIMALS
        if dtype.kind == "O":
            return number_types(np.ravel(values).tolist())
        return frozenset([_BY_CLASS[dtype.type]] if dtype.type in _BY_CLASS else [])
    if hasattr(values, "columns"):  # A data frame of pandas, polars or Arrow.
        columns = [column for _, column in values.items()] if hasattr(values, "iloc") else _columns_of(values)
        return NO_TYPES.union(*(number_types(np.asarray(column)) for column in columns))
    if not isinstance(values, Sequence) or isinstance(values, str):
        return NO_TYPES
    classes = set(map(type, values))
    own = frozenset(_BY_CLASS[kind] for kind in classes if kind in _BY_CLASS)
    is_nested = any(issubclass(kind, list | tuple | np.ndarray) for kind in classes)
    return own.union(*map(number_types, values)) if is_nested else own


def read_from_text(fractions: NDArray[Any]) -> NDArray[Any]:
    """A copy of a file's Fractions, with a mark by which ``number_types`` knows them for decimals."""
    marked = np.empty(fractions.shape, _FRACTIONS_OF_A_FILE)
    marked[...] = fractions
    return marked


def _columns_of(table: Any) -> Any:
    return table.iter_columns() if hasattr(table, "iter_columns") else table.columns
