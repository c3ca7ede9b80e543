"""The one elementary step that every method here is made of."""

import numpy as np

from pederson.arrays import Array


def eliminate(matrix: Array, row: int, column: int) -> None:
    """Make ``column`` the unit vector with its 1 in ``row``, by row operations in place.

    On the transposed matrix this is Pederson's (4.4)-(4.7).

    >>> matrix = np.array([[2.0, 4.0], [1.0, 5.0]])
    >>> eliminate(matrix, 0, 0)
    >>> matrix.tolist()
    [[1.0, 2.0], [0.0, 3.0]]
    """
    others = np.flatnonzero(matrix[:, column])
    others = others[others != row]
    if matrix.dtype == object:
        # Each operation on a Python number is dear, so zeros are passed over.
        used = np.flatnonzero(matrix[row])
        matrix[row, used] /= matrix[row, column]
        pivot_line = matrix[row, used].tolist()
        # A cell at a time, so that each product's memory serves for the next one.
        for other in others.tolist():
            line = matrix[other]
            factor = line[column]
            cells = [cell - factor * entry for cell, entry in zip(line[used].tolist(), pivot_line, strict=True)]
            line[used] = np.fromiter(cells, object, len(cells))
    else:
        matrix[row] /= matrix[row, column]
        matrix[others] -= np.outer(matrix[others, column], matrix[row])
