"""The order in which a double description takes its rows. Only the sizes of its stages depend on that.

Combinatorial data does best in lexicographic order, which keeps the stages as regular as the answer (Fukuda and Prodon
1996). But that inserts every row, needed or not. Any other data is taken in a scattered order, deepest cuts first.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pederson.data.arrays import Array, nearest_floats, read_only
from pederson.system import System

FEW_VARIABLES = 3
"""Up to this many, the answer has about as many parts as the data, and a scattered order takes near-linear time."""
_SAMPLED_ROWS = 16
LARGEST_SMALL_NUMBER = 2**20
_RATIO_ROUNDING = 1e-15
SMALL_DENOMINATORS = math.lcm(*range(1, 11))
_PLAINLY_NOT_WHOLE = 1e-3
_MOST_FOR_EACH_ORTHANT = 4
_MOST_REMEMBERED_ROWS = 1000
_GOLDEN_SHARE = (math.sqrt(5) - 1) / 2


class Order(NamedTuple):
    """The turns of a cone's rows. It may make a run slow, but cannot make it wrong."""

    rows: Array
    """Of C's ``int``."""
    is_strict: bool
    """If not, a row may give its turn to one that cuts deeper."""


def order_of(system: System) -> Order:
    m, n = system.shape
    if n > FEW_VARIABLES and is_combinatorial(system) and _is_regular(system):
        keys = [*nearest_floats(system.stored_A).T[::-1], nearest_floats(system.stored_b)]
        return Order(np.lexsort(keys).astype(np.intc), True)
    return _remembered_order(m) if m <= _MOST_REMEMBERED_ROWS else _scattered_order(m)


def is_combinatorial(system: System) -> bool:
    """Whether a sample of the coefficients are ratios of small whole numbers. One is as a rule enough to say no."""
    A = system.stored_A
    if A.size and not A.dtype.hasobject:
        middle = A.item(A.size // 2)  # The first row may be a cone's apex, and the last 1 >= 0.
        if abs(math.remainder(middle % 1 * SMALL_DENOMINATORS, 1)) > _PLAINLY_NOT_WHOLE:
            return False
    sample = _sample_of(system)
    if not (abs(sample) < LARGEST_SMALL_NUMBER).all():
        return False
    multiples = sample * SMALL_DENOMINATORS
    return bool((abs(multiples - np.rint(multiples)) <= _RATIO_ROUNDING * abs(multiples)).all())


def _is_regular(system: System) -> bool:
    """Whether most rows may be needed, as those of a symmetric polytope are. A cloud or a grid is mostly inside."""
    (m, n), sample = system.shape, _sample_of(system)
    value_count = len(set(sample.ravel().tolist()))
    if value_count <= 2 or (m <= _MOST_FOR_EACH_ORTHANT << n and 2 * value_count <= sample.size):
        return True
    return len(set((sample * sample).sum(axis=1).tolist()) - {0}) == 1


def _sample_of(system: System) -> Array:
    return nearest_floats(system.stored_A[:: 1 + system.shape[0] // _SAMPLED_ROWS])


def _scattered_order(m: int) -> Order:
    stride = int(m * _GOLDEN_SHARE)
    while math.gcd(stride, m) != 1:
        stride += 1
    # The last row comes first: for vertices it is 1 >= 0, which keeps the stages from reaching beyond infinity.
    return Order(read_only(((m - 1 + stride * np.arange(m)) % m).astype(np.intc)), False)


_remembered_order = lru_cache(_scattered_order)
