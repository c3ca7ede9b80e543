"""Exact products and solutions of stored arrays, by FLINT."""

from fractions import Fraction
from typing import Any

import numpy as np

from pederson.arrays import Array, fraction_zeros


class Singular(ArithmeticError):
    """The rows of a basis are not independent."""


def exact_matrix(array: Array) -> Any:
    from flint import fmpq, fmpq_mat

    matrix = fmpq_mat(*array.shape)
    places = np.nonzero(array)
    for i, j, value in zip(*(part.tolist() for part in (*places, array[places])), strict=True):
        matrix[i, j] = fmpq(*value.as_integer_ratio())
    return matrix


def product(matrix: Array, vector: Array) -> Array:
    if not matrix.size:
        return fraction_zeros(len(matrix))
    return _fractions((exact_matrix(matrix) * exact_matrix(vector[:, None])).entries())


def solution(square: Any, sides: Array) -> Array:
    """Of the equations whose matrix ``exact_matrix`` made."""
    if not len(sides):
        return fraction_zeros(0)
    try:
        return _fractions(square.solve(exact_matrix(sides[:, None])).entries())
    except ZeroDivisionError:
        raise Singular from None


def weights_making_up(vectors: Array, target: Array) -> Array | None:
    """Weights under which independent vectors add up to the target, or None if there are none."""
    count, length = vectors.shape
    if count == length:
        return solution(exact_matrix(vectors.T), target)
    reduced, rank = exact_matrix(np.column_stack([vectors.T, target])).rref()
    if rank < count or (count and reduced[count - 1, count - 1] == 0):
        raise Singular
    return _fractions([reduced[k, count] for k in range(count)]) if rank == count else None


def _fractions(entries: list[Any]) -> Array:
    return np.array([Fraction(int(entry.p), int(entry.q)) for entry in entries], dtype=object)
