"""Work on every entry of a large array, in blocks, so that the time limit is seen between them."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from pederson.runtime.budget import check_time

PYTHON_NUMBERS_AT_A_TIME = 2048
FLOATS_AT_A_TIME = 1 << 18


def blocks(lines: int, line_length: int, entries_at_a_time: int) -> Iterator[slice]:
    """Runs of whole lines, with ``check_time`` before each."""
    count = entries_at_a_time // (line_length or 1) + 1
    for first in range(0, lines, count):
        check_time()
        yield slice(first, first + count)


def entrywise(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Like ``np.frompyfunc``: a function that converts each entry, and gives an array of objects."""
    on_arrays = np.frompyfunc(convert, 1, 1)

    def in_blocks(values: Any) -> Any:
        values = np.asarray(values)
        if values.size <= PYTHON_NUMBERS_AT_A_TIME:
            check_time()
            return on_arrays(values)
        parts = [on_arrays(values.flat[part]) for part in blocks(values.size, 1, PYTHON_NUMBERS_AT_A_TIME)]
        return np.concatenate(parts).reshape(values.shape)

    return in_blocks


def row_sizes(matrix: Any) -> Any:
    """The largest magnitude in each row."""
    sizes = np.empty(len(matrix), dtype=matrix.dtype)
    for rows in blocks(len(matrix), matrix.shape[1], PYTHON_NUMBERS_AT_A_TIME):
        sizes[rows] = abs(matrix[rows]).max(axis=1, initial=0)
    return sizes
