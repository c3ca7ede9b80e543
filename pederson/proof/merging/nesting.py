"""The proof that the set of some rows is near that of some generators. docs/polyhedra-proofs.md has the argument.

Everything here is in a frame's variables. A row has its constant last, a point ends in 1, and a ray in 0.
"""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.checker import nesting as exact
from pederson.checker.basic import CertificateError, Row
from pederson.checker.cones import Vector
from pederson.checker.merged import MOST_DISTANCE
from pederson.checker.polyhedra import primitive_row
from pederson.data.arrays import Array, as_fractions, kernel_floats, nearest_floats, own_numbers
from pederson.data.rationals import float_above, nearest_float
from pederson.proof.enumerations.numbers import two_digits_up
from pederson.proof.merging.frames import Frame
from pederson.runtime.budget import Budget, check_time

MOST_FACES = 5_000_000
"""They take about 1 GB."""
_STARTS, _MEMBERS = np.dtype(np.int64), np.dtype(np.intc)
_HAS_OBJECTS = attrgetter("dtype.hasobject")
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


def own_boundary(proposed: Boundary) -> Boundary:
    starts, members, *numbers = proposed
    return Boundary(own_numbers(starts, _STARTS), own_numbers(members, _MEMBERS), *map(own_numbers, numbers))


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
    if native.is_compiled() and not _has_fractions(boundary.outer, boundary.centre, boundary.slice):
        if _has_fractions(inner, corners, rows) and any(map(_underflows, (inner, corners, rows))):
            return False
        inner_floats, corner_floats, row_floats = map(kernel_floats, (inner, corners, rows))
        holds = native.compiled.is_nested(
            inner_floats, corner_floats, row_floats, boundary, rows_are_needed, MOST_FACES, budget
        )
        if holds is not None:
            return holds
    faces = list(map(frozenset, boundary.faces))
    if not set(boundary.members.tolist()) <= set(range(len(corners))):
        return False
    centre, slice = _whole(np.array([boundary.centre, boundary.slice]))
    vectors = _whole(inner), _whole(corners), _whole(boundary.outer), _whole(rows)
    try:
        exact.require_nested(exact.Nesting(*vectors, faces, centre, slice, length - 1), rows_are_needed, check_time)
    except CertificateError:
        return False
    return True


def outer_reach(frame: Frame, corners: Array, boundary: Boundary, point_count: int) -> float:
    """(N7): how far a point x of the outer set can be from that of the corners; with rays, as a share of 1 + |x|.

    The points come first, and ``is_nested`` has passed. The result is infinite or NaN if there is no bound.
    """
    outer, slice = boundary.outer, boundary.slice
    if not point_count:
        return math.inf
    if native.is_compiled() and not _has_fractions(outer, slice):
        return native.compiled.outer_reach(frame.float_weights, kernel_floats(corners), outer, point_count, slice)
    (slice_in_space,) = as_fractions(frame.rows_in_space(slice[None])).tolist()
    try:
        return float_above(exact.outer_reach(_in_space(frame, corners), _in_space(frame, outer), slice_in_space))
    except CertificateError:
        return math.inf


def greatest_gap(frame: Frame, first: Array, second: Array) -> float:
    """An upper bound on the distances between two lists of generators, pair by pair. Their last entries must agree."""
    if native.is_compiled() and not _has_fractions(first, second):
        return native.compiled.greatest_gap(frame.float_weights, first, second)
    return float_above(max(map(exact.gap_above, _in_space(frame, first), _in_space(frame, second))))


def stated_distance(bound: float) -> Fraction:
    """A bound from floats, rounded up to two digits."""
    return two_digits_up(Fraction(float(bound) * _SLACK))


def is_near_enough(bound: float, noise: Fraction) -> bool:
    """Whether the distance that is stated for it is no more than an answer may be off."""
    if not 0 <= bound * _SLACK < math.inf:
        return False
    return 2 * bound < MOST_DISTANCE * nearest_float(noise) or stated_distance(bound) <= MOST_DISTANCE * noise


def _has_fractions(*arrays: Array) -> bool:
    return any(map(_HAS_OBJECTS, arrays))


def _underflows(array: Array) -> bool:
    """Whether a number would be rounded to zero, which the bounds take to be exact."""
    return array.dtype.hasobject and bool(array[nearest_floats(array) == 0].any())


def _in_space(frame: Frame, generators: Array) -> list[Row]:
    return as_fractions(frame.generators_in_space(generators)).tolist()


def _whole(vectors: Array) -> list[Vector]:
    return list(map(primitive_row, as_fractions(vectors).tolist()))
