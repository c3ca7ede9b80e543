"""The proof that the set of some rows is near that of some generators. docs/polyhedra-proofs.md has the argument.

Everything here is in a frame's variables. A row has its constant last, a point ends in 1, and a ray in 0.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.checker.basic import CertificateError
from pederson.checker.cones import Vector
from pederson.checker.merged import MOST_DISTANCE
from pederson.checker.nesting import Nesting, require_nested
from pederson.checker.polyhedra import primitive_row
from pederson.data.arrays import Array, as_fractions, as_stored, nearest_floats, read_only
from pederson.proof.enumerations.numbers import two_digits_up
from pederson.proof.merging.frames import Frame
from pederson.runtime.budget import Budget, check_time

MOST_FACES = 5_000_000
"""They take about 1 GB."""
SMALLEST_LENGTH = 1e-140
"""A length that is not zero counts as at least this, since its square may have underflowed."""
_SLACK = 1.001
"""It covers the rounding of a distance, which is made of sums and products of positive terms, and the checker's roots."""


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


def own_numbers(array: Array) -> Array:
    """A search's array, as floats or Fractions that nobody else holds."""
    return read_only(as_stored(array).copy() if array.dtype == object else np.array(array, float, order="C"))


def own_boundary(proposed: Boundary) -> Boundary:
    starts, members, *numbers = proposed
    lists = read_only(np.array(starts, np.int64)), read_only(np.array(members, np.intc))
    return Boundary(*lists, *map(own_numbers, numbers))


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
    if native.is_compiled() and not any(part.dtype == object for part in boundary):
        floats = [_nearest_or_none(part) for part in (inner, corners, rows)]
        if any(part is None for part in floats):
            return False
        holds = native.compiled.is_nested(*floats, boundary, rows_are_needed, MOST_FACES, budget)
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


@np.errstate(all="ignore")
def outer_reach(frame: Frame, corners: Array, boundary: Boundary, size: float) -> float:
    """(N7): how far a point x of the outer set can be from that of the corners; with rays, as a share of 1 + |x|.

    ``size`` bounds the length of every corner that is a point. The result is infinite or NaN if there is no bound.
    """
    outer, is_point = boundary.outer, corners[:, -1] != 0
    gaps = gaps_in_space(frame, corners, outer)
    if not is_point.any() or (outer[is_point, -1] != 1).any() or (outer[~is_point, -1] > 0).any():
        return np.inf
    of_points = gaps[is_point].max()
    if is_point.all():
        return of_points
    rays = as_fractions(outer[~is_point])
    heights = nearest_floats(rays @ as_fractions(boundary.slice))
    rates = (gaps[~is_point] + abs(nearest_floats(rays[:, -1])) * (size + of_points)) / heights
    (slice,) = nearest_floats(frame.rows_in_space(boundary.slice[None]))
    return of_points + max(np.linalg.norm(slice[:-1]), abs(slice[-1]), SMALLEST_LENGTH) * rates.max()


@np.errstate(all="ignore")
def gaps_in_space(frame: Frame, first: Array, second: Array) -> Array:
    """For each pair of generators, an upper bound on the distance between them, but for their last entries."""
    if first.dtype == object or second.dtype == object:
        differences = nearest_floats(as_fractions(first) - as_fractions(second))
    else:
        differences = first - second
    return np.maximum(frame.lengths_in_space(differences), SMALLEST_LENGTH * (first != second).any(axis=1))


def proven_distance(bound: float, noise: Fraction) -> Fraction | None:
    """A bound from floats, rounded up to two digits. None if that is more than an answer may be off."""
    if not 0 <= bound * _SLACK < np.inf:
        return None
    distance = two_digits_up(Fraction(float(bound) * _SLACK))
    return distance if distance <= MOST_DISTANCE * noise else None


def _nearest_or_none(array: Array) -> Array | None:
    """None if a number was rounded to zero, which the bounds take to be exact."""
    floats = np.ascontiguousarray(nearest_floats(array))
    return None if array.dtype == object and array[floats == 0].any() else floats


def _whole(vectors: Array) -> list[Vector]:
    return list(map(primitive_row, as_fractions(vectors).tolist()))
