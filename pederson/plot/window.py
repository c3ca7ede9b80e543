"""The part of space that a picture shows.

Shapes are worked out in *unit* coordinates, in which the window is the cube from 0 to 1. The change is exact,
so a small set far from the origin loses nothing when it is then rounded to floats.
"""

import math
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from pederson.arithmetic import Number
from pederson.data.arrays import Array, read_array
from pederson.errors import InputError
from pederson.plot.polytopes import EXACT

MOST_SQUEEZE = 2
"""Axes share one scale unless the set is more than this many times as long as it is wide."""

FARTHEST = 10**5
"""An axis counts from a nearby round number if the window is more than this many widths from zero."""

WIDEST_EXPONENT = 15
"""An axis counts in a power of ten if the window's width has an exponent larger than this."""


class Axis(NamedTuple):
    """The numbers on an axis are those of its variable, less ``origin``, in units of ``10**exponent``."""

    low: float
    high: float
    origin: Decimal
    exponent: int

    def label(self, name: str) -> str:
        if self.origin:
            written = min(f"{self.origin.copy_abs():f}", f"{self.origin.copy_abs():e}", key=len)
            name += f" + {written}" if self.origin < 0 else f" \N{MINUS SIGN} {written}"
        return f"{name}, in units of 1e{self.exponent}" if self.exponent else name


class Window(NamedTuple):
    low: Array
    width: Array

    def unit_point(self, point: Array) -> Array:
        return (EXACT.array(point) - self.low) / self.width

    def unit_row(self, row: Array) -> Array:
        """The row in unit coordinates, scaled so that its largest coefficient has size 1."""
        moved = np.append(row[:-1] * self.width, row[:-1] @ self.low + row[-1])
        return moved / (max(abs(moved[:-1])) or 1)

    def axes(self) -> list[Axis]:
        return [_axis(low, width) for low, width in zip(self.low, self.width, strict=True)]


def given_window(pairs: Any, variables: int) -> Window:
    sides = EXACT.array(read_array(pairs, "window", 2)[0])
    if sides.shape != (variables, 2) or not (sides[:, 0] < sides[:, 1]).all():
        raise InputError(f"window must be {variables} pairs (low, high), each with low below high")
    return Window(sides[:, 0], sides[:, 1] - sides[:, 0])


def window_around(essential: list[Array], optional: list[Array], margin: Number) -> Window:
    """A window on the essential points, and on those optional ones that do not make the rest too small."""
    points = np.array(essential)
    low, high = points.min(axis=0), points.max(axis=0)
    distances = [distance for point in optional if (distance := max(abs(point - low)))]
    size = max(high - low) or min(distances, default=EXACT.number(1))
    reach = np.where(high > low, high - low, size)
    points = np.array([*essential, *(p for p in optional if ((low - reach <= p) & (p <= high + reach)).all())])
    low, high = points.min(axis=0), points.max(axis=0)
    width = np.where(high > low, high - low, max(high - low) or size)
    if max(width) <= MOST_SQUEEZE * min(width):
        width = np.full(len(width), max(width))
    width = width * (1 + 2 * margin)
    return Window((low + high - width) / 2, width)


def _axis(low: Number, width: Number) -> Axis:
    exponent = math.floor(math.log10(int(width.numerator)) - math.log10(int(width.denominator)))
    origin = Decimal(0)
    if abs(low) > FARTHEST * width:
        place = exponent + 1
        steps = int(round((low + width / 2) / EXACT.number(10) ** place))
        while steps % 10 == 0:
            steps, place = steps // 10, place + 1
        origin = Decimal(f"{Decimal(steps)}e{place}")
        low -= steps * EXACT.number(10) ** place
    exponent = exponent if abs(exponent) > WIDEST_EXPONENT else 0
    unit = EXACT.number(10) ** exponent
    return Axis(float(low / unit), float((low + width) / unit), origin, exponent)
