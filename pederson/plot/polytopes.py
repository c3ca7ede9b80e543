"""Corners of small polytopes, in exact arithmetic. A row is its coefficients and then its constant."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from pederson.arithmetic import Number, Rational
from pederson.data.arrays import Array, joined
from pederson.representation.enumeration import vertices
from pederson.system import System

EXACT = Rational()


class Corner(NamedTuple):
    """``rows`` are those that pass through the point. The box's own walls have negative numbers."""

    point: Array
    rows: frozenset[int]
    neighbours: list[int]
    """Their places in the same list of corners."""


def exact_rows(system: System) -> Array:
    return EXACT.array(joined([system.stored_A, system.stored_b[:, None]], axis=1))


def box(lows: Sequence[Number] | Array, highs: Sequence[Number] | Array) -> dict[int, Array]:
    """Its walls, as rows with negative numbers."""
    axes = np.eye(len(lows), dtype=int).tolist()
    walls = {-1 - 2 * j: [*axis, -lows[j]] for j, axis in enumerate(axes)}
    walls |= {-2 - 2 * j: [*(-entry for entry in axis), highs[j]] for j, axis in enumerate(axes)}
    return {number: EXACT.array(wall) for number, wall in walls.items()}


def clipped(walls: dict[int, Array], rows: dict[int, Array], equalities: Collection[int] = ()) -> list[Corner]:
    """The corners of the part of a box where the rows hold."""
    numbers, table = [*walls, *rows], EXACT.export_array(np.array([*walls.values(), *rows.values()]))
    found = vertices(System(table[:, :-1], table[:, -1], map(numbers.index, equalities)))
    return [
        Corner(point, frozenset(numbers[row] for row in incidence), neighbours)
        for point, incidence, neighbours in zip(
            EXACT.array(found.points), found.incidence, found.adjacency, strict=True
        )
    ]


def points_of(system: System) -> tuple[list[Array], bool]:
    """The vertices of a non-empty set, and whether it is bounded. If it holds lines, those of a slice."""
    found = vertices(system)
    return list(EXACT.array(found.points)), not len(found.rays) and not len(found.lines)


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
