"""Scaling floats by powers of two to numbers near 1, which the tableau's fixed test for zero needs."""

from typing import NamedTuple

import numpy as np

from pederson.data.arrays import Array
from pederson.system import System, with_numbers

LARGEST_CONSTANT = 1e300
WIDEST_SHIFT = 1000


class Scaling(NamedTuple):
    row_factors: Array
    unit: float
    """Of x: the user's variables are this many times the scaled ones."""


def equilibrated(system: System) -> tuple[System, Scaling]:
    """Each row's largest coefficient comes near 1, and then the median constant."""
    row_factors = inverse_power_of_two(abs(system.stored_A).max(axis=1, initial=0))
    with np.errstate(over="ignore"):
        b = np.clip(system.stored_b * row_factors, -LARGEST_CONSTANT, LARGEST_CONSTANT)
        sizes = np.sort(abs(b[b != 0]))
        unit = 1 / float(inverse_power_of_two(sizes[len(sizes) // 2])) if len(sizes) else 1.0
        b = np.clip(b / unit, -LARGEST_CONSTANT, LARGEST_CONSTANT)
    return with_numbers(system, system.stored_A * row_factors[:, None], b), Scaling(row_factors, unit)


def inverse_power_of_two(sizes: Array) -> Array:
    return np.ldexp(1.0, np.clip(-np.frexp(sizes)[1], -WIDEST_SHIFT, WIDEST_SHIFT))
