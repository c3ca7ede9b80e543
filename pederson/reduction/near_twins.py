"""A quick look, in floats, for vectors that nearly repeat each other."""

import numpy as np

from pederson.data.arrays import Array

NEARLY_DEPENDENT = 1e-10
"""For vectors of length about 1."""


def has_near_twins(vectors: Array) -> bool:
    return bool((gaps_to_neighbours(vectors) <= NEARLY_DEPENDENT).any())


@np.errstate(all="ignore")
def gaps_to_neighbours(vectors: Array) -> Array:
    """Up to a factor of either sign. Twins come together when sorted by their size along an unrelated direction."""
    length = vectors.shape[1]
    ones = np.ones(length)  # A product is far quicker than a sum along so short an axis.
    sizes = abs(vectors) @ ones
    along = vectors @ np.sin(np.arange(1, length + 1) ** 2)
    units = vectors / np.copysign(np.where(sizes > 0, sizes, 1), along)[:, None]
    in_order = units.take(np.argsort(abs(along) / sizes), axis=0)
    return abs(in_order[1:] - in_order[:-1]) @ ones
