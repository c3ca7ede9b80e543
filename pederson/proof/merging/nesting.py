"""The proof that the set of some rows is near that of some generators. docs/polyhedra-proofs.md has the argument.

Everything here is in a frame's variables. A row has its constant last, a point ends in 1, and a ray in 0.
"""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pederson import native
from pederson.checker.basic import CertificateError
from pederson.checker.cones import Vector
from pederson.checker.merged import MOST_DISTANCE
from pederson.checker.nesting import Nesting, require_nested
from pederson.checker.polyhedra import primitive_row
from pederson.data.arrays import Array, as_fractions, as_stored, nearest_floats, read_only
from pederson.data.rationals import nearest_float
from pederson.proof.enumerations.numbers import two_digits_up
from pederson.proof.merging.frames import Frame
from pederson.runtime.budget import Budget, check_time

MOST_FACES = 5_000_000
"""They take about 1 GB."""
SMALLEST_LENGTH = 1e-140
"""It is added to a length, since the squares may have underflowed."""
_SLACK = 1.001
"""It covers the rounding of a distance, made of sums and products of positive terms, and the checker's roots."""


class Boundary(NamedTuple):
    """The evidence that the rows' cone lies within that of the corners, once each is moved a little outwards."""

    starts: Array
    """For each row, where its corners start in ``members``. A row that is not a facet has none."""
    members: Array
    outer: Array
    """Each corner, moved to where its own rows are not positive."""
    centre: Array
    slice: Array
    """A form that is positive on the whole cone."""

    @property
    def faces(self) -> list[list[int]]:
        members = self.members.tolist()
        return [members[start:end] for start, end in pairwise(self.starts.tolist())]


def own_numbers(array: Array, kind: type = np.float64) -> Array:
    """A search's array, as floats or Fractions that nobody else can change. Nobody can change bytes."""
    if type(array.base) is bytes and array.dtype.type is kind and array.flags.c_contiguous:
        return array.view()
    return read_only(as_stored(array).copy() if array.dtype == object else np.array(array, kind, order="C"))


def own_boundary(proposed: Boundary) -> Boundary:
    starts, members, *numbers = proposed
    return Boundary(own_numbers(starts, np.int64), own_numbers(members, np.intc), *map(own_numbers, numbers))


def is_nested(
    inner: Array, corners: Array, rows: Array, boundary: Boundary, budget: Budget, *, rows_are_needed: bool
) -> bool:
    """Whether the rows hold at the inner generators, their cone lies within the outer one, and each corner is extreme.

    Evidence in floats is checked with error bounds. Exact evidence, and what those leave in doubt, goes to the
    stand-alone checker.
    """
    length = rows.shape[1]
    shapes = inner.shape[1:], corners.shape, boundary.centre.shape, boundary.slice.shape, boundary.starts.shape
    if shapes != ((length,), boundary.outer.shape, (length,), (length,), (len(rows) + 1,)):
        return False
    if native.is_compiled() and object not in (boundary.outer.dtype, boundary.centre.dtype, boundary.slice.dtype):
        floats: Any = [_nearest_or_none(part) for part in (inner, corners, rows)]
        if any(part is None for part in floats):
            return False
        holds = native.compiled.is_nested(
            floats[0], floats[1], floats[2], boundary, rows_are_needed, MOST_FACES, budget
        )
        if holds is not None:
            return holds
    faces = list(map(frozenset, boundary.faces))
    if not set(boundary.members.tolist()) <= set(range(len(corners))):
        return False
    centre, slice = _whole(np.array([boundary.centre, boundary.slice]))
    vectors = _whole(inner), _whole(corners), _whole(boundary.outer), _whole(rows)
    try:
        require_nested(Nesting(*vectors, faces, centre, slice, length - 1), rows_are_needed, check_time)
    except CertificateError:
        return False
    return True


def outer_reach(frame: Frame, corners: Array, boundary: Boundary, point_count: int) -> float:
    """(N7): how far a point x of the outer set can be from that of the corners; with rays, as a share of 1 + |x|.

    The points come first. The result is infinite or NaN if there is no bound.
    """
    outer = boundary.outer
    last = outer[:, -1].tolist()
    if not point_count or last[:point_count] != [1] * point_count or max(last[point_count:], default=0) > 0:
        return np.inf
    of_points = gaps_in_space(frame, corners[:point_count], outer[:point_count]).max()
    if point_count == len(corners):
        return of_points
    rays, slice = nearest_floats(outer[point_count:]), nearest_floats(boundary.slice)
    least_heights = rays @ slice - (len(slice) + 4) * 2.0**-52 * (abs(rays) @ abs(slice)) - SMALLEST_LENGTH
    extent = gaps_in_space(frame, corners[:point_count], corners[:1]).max() + of_points
    gaps = _gaps_of_rays(frame, corners[point_count:], outer[point_count:], corners[0])
    rates = (gaps + abs(rays[:, -1]) * extent) / np.maximum(least_heights, 0)
    if frame.along:
        (slice,) = nearest_floats(frame.rows_in_space(boundary.slice[None]))
    return of_points + max(math.hypot(*slice[:-1].tolist()), abs(slice[-1]), SMALLEST_LENGTH) * rates.max()


def _gaps_of_rays(frame: Frame, rays: Array, outer: Array, first_point: Array) -> Array:
    """Upper bounds on ``|r' - r + t p|``. The terms may cancel, so in floats their rounding is added."""
    if rays.dtype == object or outer.dtype == object:
        outer = as_fractions(outer)
        return gaps_in_space(frame, rays, outer - outer[:, -1:] * as_fractions(first_point))
    drifts = outer[:, -1:] * first_point
    return frame.lengths_in_space(abs(outer - rays - drifts) + 2.0**-50 * abs(drifts)) + SMALLEST_LENGTH


def gaps_in_space(frame: Frame, first: Array, second: Array) -> Array:
    """For each pair of generators, an upper bound on the distance between them, but for their last entries."""
    if first.dtype == object or second.dtype == object:
        differences = nearest_floats(as_fractions(first) - as_fractions(second))
    else:
        differences = first - second
    return frame.lengths_in_space(differences) + SMALLEST_LENGTH


def stated_distance(bound: float) -> Fraction:
    """A bound from floats, rounded up to two digits."""
    return two_digits_up(Fraction(float(bound) * _SLACK))


def is_near_enough(bound: float, noise: Fraction) -> bool:
    """Whether the distance that is stated for it is no more than an answer may be off."""
    if not 0 <= bound * _SLACK < np.inf:
        return False
    return 2 * bound < MOST_DISTANCE * nearest_float(noise) or stated_distance(bound) <= MOST_DISTANCE * noise


def _nearest_or_none(array: Array) -> Array | None:
    """None if a number was rounded to zero, which the bounds take to be exact."""
    if array.dtype != object:
        return np.ascontiguousarray(array)
    floats = np.ascontiguousarray(nearest_floats(array))
    return None if array[floats == 0].any() else floats


def _whole(vectors: Array) -> list[Vector]:
    return list(map(primitive_row, as_fractions(vectors).tolist()))
