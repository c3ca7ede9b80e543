"""The one elementary step that every method here is made of."""

import sys

import numpy as np

from pederson.data.arrays import Array
from pederson.data.entrywise import FLOATS_AT_A_TIME, blocks
from pederson.runtime.budget import timed

BYTES_AT_A_TIME = 1 << 19
"""Of Python numbers, between two looks at the clock."""


def eliminate(matrix: Array, row: int, column: int) -> None:
    """Make ``column`` the unit vector with its 1 in ``row``, by row operations in place.

    On the transposed matrix this is Pederson's (4.4)-(4.7).

    >>> matrix = np.array([[2.0, 4.0], [1.0, 5.0]])
    >>> eliminate(matrix, 0, 0)
    >>> matrix.tolist()
    [[1.0, 2.0], [0.0, 3.0]]
    """
    (others,) = matrix[:, column].nonzero()
    others = others[others != row]
    if matrix.dtype == object:
        # Each operation on a Python number is dear, so zeros are passed over.
        (used,) = matrix[row].nonzero()
        pivot, factors = matrix[row, column], matrix[others, column].tolist()
        for part in blocks(len(used), sys.getsizeof(pivot), BYTES_AT_A_TIME):
            places = used[part]
            matrix[row, places] /= pivot
            pivot_line = list(zip(places.tolist(), matrix[row, places].tolist(), strict=True))
            # A cell at a time, so that each product's memory serves for the next one.
            for other, factor in timed(zip(others.tolist(), factors, strict=True)):
                line = matrix[other]
                for j, entry in pivot_line:
                    line[j] -= factor * entry
    else:
        matrix[row] /= matrix[row, column]
        for part in blocks(len(others), matrix.shape[1], FLOATS_AT_A_TIME):
            matrix[others[part]] -= np.outer(matrix[others[part], column], matrix[row])
