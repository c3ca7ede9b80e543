"""Corners of small polytopes, in exact arithmetic. A row is its coefficients and then its constant."""

import itertools
import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from pederson.arithmetic import Number, Rational
from pederson.arrays import Array, joined
from pederson.engine.entry import Tableau
from pederson.system import System

EXACT = Rational()


class Corner(NamedTuple):
    """``rows`` are those that pass through the point. The box's own walls have negative numbers."""

    point: Array
    rows: frozenset[int]

    @property
    def on_wall(self) -> bool:
        return min(self.rows) < 0


def exact_rows(system: System) -> Array:
    return EXACT.array(joined([system.stored_A, system.stored_b[:, None]], axis=1))


def box(lows: Sequence[Number], highs: Sequence[Number]) -> list[Corner]:
    return [
        Corner(
            EXACT.array([(lows, highs)[side][axis] for axis, side in enumerate(sides)]),
            frozenset(-1 - 2 * axis - side for axis, side in enumerate(sides)),
        )
        for sides in itertools.product((0, 1), repeat=len(lows))
    ]


def clipped(corners: list[Corner], rows: dict[int, Array], equalities: Collection[int] = ()) -> list[Corner]:
    """The corners of the part of a polytope where the rows hold: Motzkin's double description method."""
    for number, row in rows.items():
        if not corners:
            break
        values = np.array([corner.point for corner in corners]) @ row[:-1] + row[-1]
        inside, outside = np.flatnonzero(values > 0), np.flatnonzero(values < 0)
        on_row = [Corner(corners[k].point, corners[k].rows | {number}) for k in np.flatnonzero(values == 0)]
        for i, k in itertools.product(inside.tolist(), outside.tolist()):
            if are_joined(corners[i], corners[k], corners):
                point = (values[i] * corners[k].point - values[k] * corners[i].point) / (values[i] - values[k])
                on_row.append(Corner(point, corners[i].rows & corners[k].rows | {number}))
        corners = on_row if number in equalities else [*(corners[i] for i in inside), *on_row]
    return corners


def are_joined(first: Corner, second: Corner, corners: list[Corner]) -> bool:
    """Two corners span an edge if no third lies on all the rows that they share."""
    shared = first.rows & second.rows
    return len(shared) >= len(first.point) - 1 and sum(shared <= corner.rows for corner in corners) == 2


def vertices(system: System) -> tuple[list[Array], bool]:
    """The vertices of a non-empty set, and whether it is bounded. If it holds lines, those of a slice."""
    tableau = Tableau(system)
    tableau.canonicalize()
    m, n = system.shape
    rows = dict(enumerate(exact_rows(system)))
    slices = {m + k: EXACT.array(np.eye(n + 1)[k]) for k, row in enumerate(tableau.basic_constraints) if row is None}
    # By Cramer's rule, no vertex is as far out as this.
    reach = 1 + math.factorial(n) * max(map(_largest_whole_entry, rows.values()), default=1) ** n
    corners = clipped(box([-reach] * n, [reach] * n), slices | rows, {*slices, *system.equalities})
    points = [corner.point for corner in corners if not corner.on_wall]
    return points, not slices and len(points) == len(corners)


def outline(corners: list[Corner]) -> Array:
    """A point, a segment or a polygon as floats, with the corners in order round it."""
    points = np.array([corner.point for corner in corners])
    if len(points) > 3:
        spokes = points - points.sum(axis=0) / len(points)
        # Stretching each axis keeps the order, and saves it from rounding in a thin polygon.
        spokes = (spokes / [max(abs(column)) or 1 for column in spokes.T]).astype(float)
        across, up = np.linalg.svd(spokes, full_matrices=False)[0].T[:2]
        points = points[np.argsort(np.arctan2(up, across))]
    return points.astype(float)


def _largest_whole_entry(row: Array) -> int:
    return max(1, int(max(abs(row)) * math.lcm(*(int(entry.denominator) for entry in row))))
