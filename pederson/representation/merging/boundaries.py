"""From corners and the rows that they are on, to the rest of a proof's evidence. The arrays are floats or Fractions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pederson.data.arrays import Array, as_fractions, at_like_lengths, nearest_floats
from pederson.proof.merging.nesting import Boundary

PLAINLY_SHORT = 30
"""Times the most that a corner misses a row by. No other direction is tried for shifts that are no longer."""
MOST_CORRECTIONS = 200


class Pairs(NamedTuple):
    """Rows, and the corner that each is to pass."""

    rows: Array
    corners: Array


def rounding_share(vectors: Array) -> float:
    """Of a product's terms: a few times the proof's bound on its error, so that what is moved by it passes the proof."""
    return 0 if vectors.dtype == object else (vectors.shape[1] + 4) * 2.0**-52


def rising_direction(rows: Array) -> Array:
    """The sum of a pointed set's normals, which is positive along each of its rays."""
    total = at_like_lengths(rows[:, :-1]).sum(axis=0)
    return total / (abs(total).max() or 1)


@np.errstate(all="ignore")
def boundary_of(corners: Array, rows: Array, starts: Array, members: Array) -> Boundary:
    """``starts`` and ``members`` give each row's corners."""
    is_point = corners[:, -1] != 0
    centre = centre_of(corners)
    slice = rows[-1].copy()  # It is 1 >= 0, which will do for a bounded set.
    if not is_point.all():
        slice[:-1] = rising_direction(rows[np.diff(starts) > 0])
        heights = corners[is_point, :-1] @ slice[:-1]
        slice[-1] = (
            centre[:-1] @ slice[:-1] - 2 * heights.min()
        )  # The lowest point is then as high as the centre is above it.
    pairs = Pairs(rows[np.repeat(np.arange(len(rows)), starts[1:] - starts[:-1])], members)
    return Boundary(starts, members, corners + shifts(corners, centre, pairs, sign=1), centre, slice)


def is_usable(boundary: Boundary) -> bool:
    """Whether every corner has found a way out."""
    return bool((abs(boundary.outer) < np.inf).all())


def centre_of(corners: Array) -> Array:
    """The mean of the points, moved along the mean of the rays."""
    is_point = corners[:, -1] != 0
    if is_point.all():
        return corners.sum(axis=0) / len(corners)
    points = corners[is_point]
    extent = (points.max(axis=0) - points.min(axis=0)).max() or abs(points).max()
    return points.sum(axis=0) / len(points) + extent * at_like_lengths(corners[~is_point]).sum(axis=0) / (
        len(corners) - len(points)
    )


def shifts(corners: Array, centre: Array, pairs: Pairs, sign: int) -> Array:
    """For each corner, a short move outwards after which its rows are certainly not positive.

    With the sign -1 it is inwards, and they are not negative.
    """
    terms = pairs.rows * corners[pairs.corners]
    needs = np.maximum(sign * terms.sum(axis=1) + rounding_share(corners) * abs(terms).sum(axis=1), 0)
    best = _along(_from_centre(corners, centre), pairs, needs)
    sizes = abs(pairs.rows[:, :-1]).max(axis=1)
    is_long = ~(_lengths(best) <= PLAINLY_SHORT * (needs / np.where(sizes > 0, sizes, 1)).max(initial=0))
    if is_long.any() or not corners[:, -1].all():
        # On a thin set the way from the centre runs nearly along some faces.
        other = _along(_against_normals(corners, pairs, is_long), pairs, needs)
        # A ray that can stay at infinity costs far less distance.
        is_better = (_lengths(other) < _lengths(best)) | ((corners[:, -1] == 0) & (_lengths(other) < np.inf))
        best = np.where(is_better[:, None], other, best)
    return sign * best


def _from_centre(corners: Array, centre: Array) -> Array:
    """A ray goes beyond infinity."""
    return corners[:, -1:] * corners - centre


def _against_normals(corners: Array, pairs: Pairs, is_wanted: Array) -> Array:
    """Directions with the last entry 0, along which each corner's rows fall at about the same rate."""
    normals = at_like_lengths(nearest_floats(pairs.rows[:, :-1]))
    directions = np.zeros((len(corners), normals.shape[1]))
    np.subtract.at(directions, pairs.corners, normals)
    is_wanted = (is_wanted | (corners[:, -1] == 0))[pairs.corners]
    is_failing = is_wanted & normals.any(axis=1) & ~((normals * directions[pairs.corners]).sum(axis=1) < -0.1)
    for corner in np.unique(pairs.corners[is_failing])[:MOST_CORRECTIONS].tolist():
        own = normals[(pairs.corners == corner) & normals.any(axis=1)]
        directions[corner] = np.linalg.lstsq(own, -np.ones(len(own)), rcond=1e-6)[0]
    directions = np.column_stack([directions, np.zeros(len(corners))])
    return as_fractions(directions) if corners.dtype == object else directions


def _along(directions: Array, pairs: Pairs, needs: Array) -> Array:
    """The least multiple of each direction that lowers every row by its need. It is infinite if there is none."""
    terms = pairs.rows * directions[pairs.corners]
    rates = -terms.sum(axis=1)
    falls = rates > 1000 * rounding_share(directions) * abs(terms).sum(axis=1)
    steps = np.zeros(len(directions), dtype=directions.dtype)
    np.maximum.at(steps, pairs.corners[falls], needs[falls] / rates[falls])
    moves = directions * steps[:, None]
    is_stuck = ~falls & ((needs > 0) | ((rates != 0) & (steps[pairs.corners] > 0)))
    moves[pairs.corners[is_stuck]] = np.inf
    return moves


def _lengths(moves: Array) -> Array:
    return abs(moves).sum(axis=1)
