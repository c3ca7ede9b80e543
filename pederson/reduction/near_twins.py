"""A quick look, in floats, for vectors that nearly repeat each other."""

from functools import cache

import numpy as np

from pederson.data.arrays import Array

NEARLY_DEPENDENT = 1e-10
"""For vectors of length about 1."""


def has_near_twins(vectors: Array) -> bool:
    return bool((gaps_to_neighbours(vectors) <= NEARLY_DEPENDENT).any())


@np.errstate(all="ignore")
def gaps_to_neighbours(vectors: Array) -> Array:
    """Up to a factor of either sign. Twins come together when sorted by their size along an unrelated direction."""
    ones, direction = _ones_and_direction(vectors.shape[1])
    sizes = np.maximum(abs(vectors) @ ones, 5e-324)
    along = vectors @ direction
    units = vectors / np.copysign(sizes, along)[:, None]
    in_order = units.take((abs(along) / sizes).argsort(), axis=0)
    return abs(in_order[1:] - in_order[:-1]) @ ones


@cache
def _ones_and_direction(length: int) -> tuple[Array, Array]:
    """A product with ones is far quicker than a sum along so short an axis."""
    return np.ones(length), np.sin(np.arange(1, length + 1) ** 2)
