"""Points as whole numbers, whose last divides the others."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from pederson.data.arrays import Array


def homogeneous(point: Sequence[float]) -> list[int]:
    ratios = [entry.as_integer_ratio() for entry in point]
    common = math.lcm(*(bottom for _, bottom in ratios))
    return [*(top * (common // bottom) for top, bottom in ratios), common]


def point_of(whole_numbers: Sequence[int]) -> Array:
    *tops, bottom = whole_numbers
    return np.array([Fraction(top, bottom) for top in tops], dtype=object)
