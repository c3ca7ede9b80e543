"""Exact data as float64, for the kernel and the error bounds."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pederson.arrays import Array
from pederson.system import System


class Image(NamedTuple):
    """Each row times a positive number, which leaves the set as it is, and then rounded to nearest.

    A constant too large for float64 becomes infinite, and no bound proves anything about its row.
    """

    A: Array
    b: Array
    scales: Array | None = None
    rounded: bool = False

    def take(self, rows: Array) -> Image:
        return Image(self.A[rows], self.b[rows], None if self.scales is None else self.scales[rows], self.rounded)


def image_of(system: System) -> Image:
    if system._A.dtype != object:
        return Image(system._A, system._b)
    if system._image is None:
        system._image = _image(system._A, system._b)
    return system._image


def direction_image(vector: Array) -> Array:
    return vector if vector.dtype != object else _image(vector[None], np.array([Fraction(0)])).A[0]


def nearest_float(value: Fraction) -> float:
    return _ratio(value.numerator, value.denominator)


def _image(A: Array, b: Array) -> Image:
    table, scales, rounded = np.zeros((len(b), A.shape[1] + 1)), np.empty(len(b), dtype=object), False
    for i, (coefficients, constant) in enumerate(zip(A.tolist(), b.tolist(), strict=True)):
        entries = {j: value.as_integer_ratio() for j, value in enumerate([*coefficients, constant]) if value}
        up, down = _scale(entries, len(coefficients))
        floats = [_ratio(top * up, bottom * down) for top, bottom in entries.values()]
        table[i, list(entries)], scales[i] = floats, Fraction(up, down)
        rounded = rounded or not all(
            math.isfinite(near) and _equal(near, top * up, bottom * down)
            for near, (top, bottom) in zip(floats, entries.values(), strict=True)
        )
    return Image(np.ascontiguousarray(table[:, :-1]), table[:, -1].copy(), scales, rounded)


def _scale(entries: dict[int, tuple[int, int]], variables: int) -> tuple[int, int]:
    """What makes the row small whole numbers, if anything does; else a power of two that brings it near 1."""
    common = 1
    for _, bottom in entries.values():
        common = math.lcm(common, bottom)
        if common > 2**53:
            break
    else:
        if all(abs(top) * (common // bottom) <= 2**53 for top, bottom in entries.values()):
            return common, 1
    sizes = {j: top.bit_length() - bottom.bit_length() for j, (top, bottom) in entries.items()}
    size = max((size for j, size in sizes.items() if j < variables), default=sizes.get(variables, 0))
    return (1, 1 << size) if size > 0 else (1 << -size, 1)


def _ratio(top: int, bottom: int) -> float:
    try:
        return top / bottom
    except OverflowError:
        return math.inf if top > 0 else -math.inf


def _equal(near: float, top: int, bottom: int) -> bool:
    near_top, near_bottom = near.as_integer_ratio()
    return near_top * bottom == top * near_bottom
