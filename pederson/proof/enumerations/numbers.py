"""The proofs' whole numbers and enclosures, as the numbers that users receive."""

from collections.abc import Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, Context
from fractions import Fraction

import numpy as np

from pederson.checker.cones import Vector
from pederson.data.arrays import Array, as_fractions, nearest_floats
from pederson.proof.enumerations.cones import ConeProof
from pederson.runtime.budget import timed
from pederson.system import System, stored_system

SHORT = 2**31
SMALLEST = 1e-280
FLOAT_ACCURACY = 1e-8
"""A float vector whose proven error is a larger share of its size is rounded from the exact one instead."""
_TWO_DIGITS_UP = Context(2, ROUND_CEILING, MIN_EMIN, MAX_EMAX)


def fraction_table(vectors: Iterable[Vector], divisors: Iterable[int], length: int) -> Array:
    pairs = timed(zip(vectors, divisors, strict=True))
    rows = [[Fraction(entry, divisor) for entry in vector[:length]] for vector, divisor in pairs]
    table = np.empty((len(rows), length), dtype=object)
    if table.size:
        table[:] = rows
    return table


def point_table(vectors: Sequence[Vector], n: int) -> Array:
    return fraction_table(vectors, (vector[-1] for vector in vectors), n)


def direction_table(vectors: Sequence[Vector], length: int, always_unit: bool = False) -> Array:
    """Rays, lines or rows. Short whole numbers stay, and others are divided by the largest before the constant."""

    def divisor(vector: Vector) -> int:
        return 1 if max(map(abs, vector)) < SHORT and not always_unit else max(map(abs, vector[:-1]))

    return fraction_table(vectors, map(divisor, vectors), length)


def system_of_rows(table: Array, equality_count: int, names: tuple[str, ...] | None = None) -> System:
    """The equalities are the last rows."""
    equalities = range(len(table) - equality_count, len(table))
    return stored_system(table[:, :-1].copy(), table[:, -1].copy(), equalities, variable_names=names)


def float_points(cone: ConeProof, chosen: Array) -> Array:
    """The cone's rays as points, with no exact number unless the error bounds are too weak."""
    floats, errors = (
        (cone.floats, cone.errors) if len(chosen) == len(cone) else (cone.floats[chosen], cone.errors[chosen])
    )
    with np.errstate(all="ignore"):
        points = floats[:, :-1] / floats[:, -1:]
        ones = np.ones(points.shape[1])
        sizes = (abs(points) @ ones) * floats[:, -1]
        is_accurate = errors[:, -1] < FLOAT_ACCURACY * floats[:, -1]
        is_accurate &= (errors @ np.append(ones, 0) <= FLOAT_ACCURACY * sizes) & (sizes < np.inf)
    if len(weak := np.flatnonzero(~is_accurate)):
        rounded = cone.rounded(chosen[weak].tolist())
        is_in_range = (rounded[:, -1] > SMALLEST) & (abs(rounded[:, :-1]) @ ones > SMALLEST)
        points[weak[is_in_range]] = rounded[is_in_range, :-1] / rounded[is_in_range, -1:]
        beyond = weak[~is_in_range]
        points[beyond] = nearest_floats(point_table(cone.exact(chosen[beyond].tolist()), points.shape[1]))
    points += 0.0  # so that no zero is negative
    return points


def float_rows(cone: ConeProof, chosen: Sequence[int]) -> Array:
    """The cone's rays likewise, each with a largest entry of size 1 before the last."""
    floats, errors = cone.floats[chosen], cone.errors[chosen]
    sizes = abs(floats[:, :-1]).max(axis=1, initial=0)
    with np.errstate(all="ignore"):
        rows = floats / sizes[:, None]
    is_accurate = errors[:, :-1].max(axis=1, initial=0) < FLOAT_ACCURACY * sizes
    is_accurate &= errors[:, -1] <= FLOAT_ACCURACY * abs(floats[:, -1])
    if weak := np.flatnonzero(~is_accurate).tolist():
        rows[weak] = nearest_floats(direction_table(cone.exact([chosen[k] for k in weak]), rows.shape[1], True))
    return rows + 0.0


def with_unit_rays(generators: Array) -> Array:
    """Each that ends in 0 is divided by its largest entry. Nothing is rounded."""
    is_ray = generators[:, -1] == 0
    sizes = abs(generators[is_ray]).max(axis=1)
    if (sizes == 1).all():
        return generators
    generators = as_fractions(generators).copy()
    generators[is_ray] /= as_fractions(np.where(sizes == 0, 1, sizes))[:, None]
    return generators


def two_digits_up(size: Fraction) -> Fraction:
    return Fraction(_TWO_DIGITS_UP.divide(size.numerator, size.denominator))
