"""A quick look, in floats, for vectors that nearly repeat each other."""

import numpy as np

from pederson.data.arrays import Array

NEARLY_DEPENDENT = 1e-10
"""For vectors of length about 1."""


@np.errstate(all="ignore")
def has_near_twins(vectors: Array, closeness: float = NEARLY_DEPENDENT) -> bool:
    """Up to a factor of either sign. Twins come together when sorted by their size along an unrelated direction."""
    units = np.nan_to_num(vectors / abs(vectors).max(axis=1, initial=0)[:, None])
    along = units @ np.sin(np.arange(1, vectors.shape[1] + 1) ** 2)
    in_order = (units * np.sign(along)[:, None])[np.argsort(abs(along))]
    return bool((abs(np.diff(in_order, axis=0)) <= closeness).all(axis=1).any())
