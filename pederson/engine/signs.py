"""What the signs of one row say about the set (Pederson 1995, section 3).

The printed tests use strict signs. These admit zeros, which makes each one exact
for the basic constraints together with that row.
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from pederson.data.arrays import Array


class Conclusion(StrEnum):
    REDUNDANT = "redundant"
    EMPTY = "empty"
    BASIC_REDUNDANT = "basic redundant"
    LOWER_DIMENSIONAL = "lower-dimensional"


class Finding(NamedTuple):
    conclusion: Conclusion
    coordinates: tuple[int, ...] = ()
    """The coordinate whose basic constraint is redundant, or those that are zero on the whole set."""


def sign_test(coefficients: Array, constant: int) -> Finding | None:
    """Apply the four tests to the signs (-1, 0, 1) of a row in canonical form.

    >>> sign_test(np.array([1, -1]), 0)
    Finding(conclusion=<Conclusion.BASIC_REDUNDANT: 'basic redundant'>, coordinates=(0,))
    """
    positive = tuple(np.flatnonzero(coefficients > 0).tolist())
    negative = tuple(np.flatnonzero(coefficients < 0).tolist())
    if not negative and constant >= 0:
        return Finding(Conclusion.REDUNDANT)
    if not positive and constant < 0:
        return Finding(Conclusion.EMPTY)
    if not positive and constant == 0:
        return Finding(Conclusion.LOWER_DIMENSIONAL, negative)
    if len(positive) == 1 and constant <= 0:
        return Finding(Conclusion.BASIC_REDUNDANT, positive)
    return None
