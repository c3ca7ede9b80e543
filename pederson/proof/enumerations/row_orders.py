"""The order in which a double description takes its rows. Only the sizes of its stages depend on that.

Combinatorial data does best in lexicographic order, which keeps the stages as regular as the answer (Fukuda and Prodon
1996). Any other data is taken in a scattered order, with the deepest cuts first.
"""

import math
from typing import NamedTuple

import numpy as np

from pederson.data.arrays import Array, nearest_floats
from pederson.system import System

FEW_VARIABLES = 3
"""Up to this many, the answer has about as many parts as the data, and a scattered order takes near-linear time."""
_SAMPLED_ROWS = 16
_LARGEST_SMALL_NUMBER = 2**20
_RATIO_ROUNDING = 1e-15
_GOLDEN_SHARE = (math.sqrt(5) - 1) / 2


class Order(NamedTuple):
    """The turns of a cone's rows. It may make a run slow, but cannot make it wrong."""

    rows: Array
    is_strict: bool
    """If not, a row may give its turn to one that cuts deeper."""


def order_of(system: System) -> Order:
    m, n = system.shape
    if n > FEW_VARIABLES and is_combinatorial(system):
        return Order(np.lexsort([*nearest_floats(system.stored_A).T[::-1], nearest_floats(system.stored_b)]), True)
    stride = int(m * _GOLDEN_SHARE)
    while math.gcd(stride, m) != 1:
        stride += 1
    # The last row comes first: for vertices it is 1 >= 0, which keeps the stages from reaching beyond infinity.
    return Order((m - 1 + stride * np.arange(m)) % m, False)


def is_combinatorial(system: System) -> bool:
    """Whether a sample of the coefficients are ratios of small whole numbers."""
    sample = nearest_floats(system.stored_A[:: 1 + system.shape[0] // _SAMPLED_ROWS])
    if not (abs(sample) < _LARGEST_SMALL_NUMBER).all():
        return False
    multiples = sample * math.lcm(*range(1, 11))
    return bool((abs(multiples - np.rint(multiples)) <= _RATIO_ROUNDING * abs(multiples)).all())
