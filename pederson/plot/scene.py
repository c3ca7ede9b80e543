"""What there is to see of a problem, as shapes in the unit coordinates of a window."""

from __future__ import annotations

import itertools
from collections import defaultdict
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pederson.data.arrays import Array
from pederson.engine.entry import Tableau
from pederson.plot.polytopes import EXACT, Corner, box, clipped, exact_rows, outline, points_of
from pederson.plot.window import Window, given_window, window_around
from pederson.reduction.call import reduce
from pederson.reduction.result import Reduction
from pederson.solving.call import solve
from pederson.solving.solution import Solution
from pederson.system import Problem, System, subsystem

if TYPE_CHECKING:
    from pederson.engine.entry import Rule

FEW_ROWS = 16
"""Up to this many rows of a kind are named, and have room made for them."""

BOUNDED_MARGIN, OPEN_MARGIN, PATCH_RADIUS = map(EXACT.number, ("1/8", "1/2", "1/7"))


class Scene:
    """``path`` holds the start and the point after each pivot. Without an objective it is empty.

    The place of an empty set is taken by its *gap*, where all the rows of the conflict fail at once.
    """

    def __init__(
        self,
        reduction: Reduction,
        solution: Solution | None,
        path: list[Array],
        window: Window,
        bounded: bool,
    ) -> None:
        self.reduction, self.solution, self.window, self.bounded = reduction, solution, window, bounded
        self.system = reduction.original
        self.variables = n = self.system.shape[1]
        self.path = [window.unit_point(point) for point in path]
        self._rows = [window.unit_row(row) for row in exact_rows(self.system)]
        self._cube = box([0] * n, [1] * n)
        self._corners = self._gap() if reduction.conflict else self._set()

    @cached_property
    def faces(self) -> dict[int, Array]:
        """Where each kept row meets the set. Negative numbers are the window's walls."""
        return {row: outline(corners) for row, corners in self._corners_on.items()}

    @property
    def body(self) -> list[Array]:
        """The set as one shape, or as its faces if it is a solid."""
        if self.variables == 3 and self.reduction.dimension in (3, None):
            return list(self.faces.values())
        return [outline(self._corners)] if self._corners else []

    @property
    def edges(self) -> list[Array]:
        """The set's own edges, without those that the window cuts into it."""
        corners = self._corners
        pairs = ((corner, corners[k]) for j, corner in enumerate(corners) for k in corner.neighbours if j < k)
        own_rows = self.variables - 1
        return [outline([a, b]) for a, b in pairs if sum(row >= 0 for row in a.rows & b.rows) >= own_rows]

    def boundary(self, row: int) -> Array:
        """Where the row is zero."""
        return self._zero_set(self._rows[row], self._cube)

    def patch(self, row: int) -> Array:
        """A piece of the row's boundary, where it comes nearest to the set."""
        if not self._corners or not len(self.boundary(row)):
            return self.boundary(row)
        centre = _foot(self._rows[row], [corner.point for corner in self._corners])
        near = box(np.maximum(centre - PATCH_RADIUS, 0), np.minimum(centre + PATCH_RADIUS, 1))
        return self._zero_set(self._rows[row], near) if _in_view(centre) else self.boundary(row)

    def nearest(self, rows: list[int], count: int) -> list[int]:
        """Those of the rows whose boundaries are in view and come nearest to the set."""
        points = np.array([corner.point for corner in self._corners or clipped(self._cube, {})], dtype=float)
        seen = {row: self._rows[row].astype(float) for row in rows if len(self.boundary(row))}
        return sorted(seen, key=lambda row: abs(points @ seen[row][:-1] + seen[row][-1]).min())[:count]

    def normal(self, row: int) -> Array:
        """The unit vector towards the side where the row holds."""
        normal = self._rows[row][:-1].astype(float)
        return normal / (np.linalg.norm(normal) or 1)

    def level(self) -> Array:
        """Where the objective is as at the end of the path."""
        assert self.solution is not None
        slopes = EXACT.array(self.solution.problem.objective) * self.window.width
        return self._zero_set(np.append(slopes, -slopes @ self.path[-1]), self._cube)

    def ray(self) -> Array:
        """The part in view of the ray along which the objective improves."""
        assert self.solution is not None
        start, direction = self.path[-1], EXACT.array(self.solution.ray) / self.window.width
        return part_in_view(start, start + direction / max(abs(direction)) * (1 + max(abs(start))))

    def _set(self) -> list[Corner]:
        equalities, facets = self.reduction.equalities, self.reduction.facets
        return clipped(self._cube, {row: self._rows[row] for row in equalities + facets}, equalities)

    def _gap(self) -> list[Corner]:
        assert self.reduction.conflict
        # An equality can fail on either side. The sign of its multiplier says which one conflicts.
        weights = self.reduction.why(self.reduction.conflict[0]).multipliers or {}
        return clipped(self._cube, {row: self._rows[row] * (-1 if weights[row] > 0 else 1) for row in weights})

    @cached_property
    def _corners_on(self) -> dict[int, list[Corner]]:
        corners_on = defaultdict(list)
        for corner in self._corners:
            for row in corner.rows:
                corners_on[row].append(corner)
        return dict(corners_on)

    @staticmethod
    def _zero_set(row: Array, walls: dict[int, Array]) -> Array:
        return outline(clipped(walls, {0: row}, [0]) if any(row[:-1]) else [])


def build_scene(problem: Problem, window: Any, rule: str | Rule | None) -> Scene:
    system = problem.system
    given = None if window is None else given_window(window, system.shape[1])
    reduction = reduce(system)
    assert reduction.system is not None
    solution, path = (None, []) if problem.objective is None else _walk(problem, rule)
    if reduction.conflict:
        points, bounded, others = _conflict_points(reduction.system), False, []
    else:
        (points, bounded), others = points_of(reduction.system), reduction.redundant
    rows = exact_rows(subsystem(system, others if len(others) <= FEW_ROWS else []))
    optional = [*path, *(_foot(row, points) for row in rows if any(row[:-1]))]
    essential = points if reduction.conflict else [*points, *path[-1:]]
    closed = (bounded and reduction.dimension) or len(reduction.conflict or []) == 4
    margin = BOUNDED_MARGIN if closed else OPEN_MARGIN
    return Scene(reduction, solution, path, given or window_around(essential, optional, margin), bounded)


def part_in_view(start: Array, end: Array) -> Array:
    """The ends of the part of a segment that is in the window, or no points."""
    entry, leaving = 0, 1
    for origin, step in zip(start, end - start, strict=True):
        if step:
            first, last = sorted((-origin / step, (1 - origin) / step))
            entry, leaving = max(entry, first), min(leaving, last)
    ends = [start + (end - start) * share for share in (entry, leaving)]
    return np.array(ends if entry <= leaving and _in_view(ends[0]) else [], dtype=float)


def _in_view(point: Array) -> bool:
    return min(point) >= 0 and max(point) <= 1


def _walk(problem: Problem, rule: str | Rule | None) -> tuple[Solution, list[Array]]:
    tableau = Tableau(problem)
    tableau.canonicalize()
    path = [tableau.x]
    solution = solve(problem, rule=rule, callback=lambda pivot: path.append(pivot.x))
    return solution, [EXACT.array(point) for point in path]


def _conflict_points(conflict: System) -> list[Array]:
    """Where all but one of the rows meet: together they frame the gap between the rows."""
    count = conflict.shape[0]
    parts = (subsystem(conflict, rows) for rows in itertools.combinations(range(count), count - 1))
    return [point for part in parts for point in points_of(part)[0]]


def _foot(row: Array, points: list[Array]) -> Array:
    """The point of the row's boundary that is nearest to the points; the middle one, in a tie."""
    normal, array = row[:-1], np.array(points)
    values = array @ normal + row[-1]
    nearest = array[values == min(values)]
    return nearest.sum(axis=0) / len(nearest) - normal * (min(values) / (normal @ normal))
