"""Settling every row of a full-dimensional set on one tableau (Pederson 1995, sections 3 and 7)."""

from typing import NamedTuple

import numpy as np

from pederson.arithmetic import Number
from pederson.data.arrays import Array
from pederson.engine.degenerate import thaw
from pederson.engine.search import CONSTANTS, Search, Target
from pederson.engine.simplex import next_edge


class Verdicts(NamedTuple):
    points: dict[int, Array]
    """For each facet, a point that violates it and no other row that is kept."""
    weights: dict[int, dict[int, Number]]
    """For each redundant row in the order that they went, its multipliers on rows that were still there."""


def walk(search: Search) -> Verdicts:
    """From a feasible vertex, lower each row in turn until it is negative or can fall no further.

    Later rows are tried first, so of rows that say the same thing the first is kept.
    """
    verdicts = Verdicts({}, {})
    open_rows = search.live.copy()
    for row in search.rows[::-1].tolist():
        search.start_afresh()
        while open_rows[row]:
            _settle_at_vertex(search, open_rows, verdicts)
            if open_rows[row]:
                _lower(search, row, open_rows, verdicts)
        search.budget.settled_rows = len(verdicts.points) + len(verdicts.weights)
    return verdicts


def _settle_at_vertex(search: Search, open_rows: Array, verdicts: Verdicts) -> None:
    """Drop the slack rows that pass the sign test, and keep the basic rows that alone block their edge."""
    rows = np.flatnonzero(open_rows)
    for coordinate in search.coordinates.tolist():
        rows = rows[~search.arithmetic.have_sign(search.matrix[coordinate, rows], -1)]
    for row in search.having(1, CONSTANTS, rows).tolist():
        _drop(search, row, open_rows, verdicts)
    basics = search.tableau.basic_constraints
    open_basics = {k: row for k in search.coordinates.tolist() if (row := basics[k]) is not None and open_rows[row]}
    if not open_basics:
        return
    through_vertex = _through_vertex(search)
    for coordinate, basic in open_basics.items():
        if _blocks_backwards(search, coordinate, through_vertex) is None:
            rows = search.having(1, coordinate, search.nonbasic(search.rows))
            step = max([search.arithmetic.number(-1), *search.step(rows, coordinate)])
            verdicts.points[basic], open_rows[basic] = search.tableau.point_along(coordinate, step), False


def _lower(search: Search, row: int, open_rows: Array, verdicts: Verdicts) -> None:
    """Make one step in lowering ``row`` over the other rows, or settle it."""
    search.live[row] = False
    if row in search.tableau.basis:
        coordinate = search.tableau.basic_constraints.index(row)
        replacement = _blocks_backwards(search, coordinate, _through_vertex(search))
        assert replacement is not None
        search.pivot(replacement, coordinate, "redundancy")
    edge = next_edge(search, None, Target(row, -1))
    thaw(search, None if edge else Target(row, -1))
    if edge is None:
        return _drop(search, row, open_rows, verdicts)
    blocking_row, entering = edge
    step = search.step(row, entering) + 1 if blocking_row is None else search.step(blocking_row, entering)
    reached = search.matrix[CONSTANTS, row] + step * search.matrix[entering, row]
    if blocking_row is None or search.arithmetic.sign(reached) < 0:
        verdicts.points[row], open_rows[row] = search.tableau.point_along(entering, step), False
    else:
        search.pivot(blocking_row, entering, "redundancy")
    search.live[row] = True
    return None


def _through_vertex(search: Search) -> Array:
    """The non-basic rows that are zero there."""
    return search.having(0, CONSTANTS, search.nonbasic(search.rows))


def _blocks_backwards(search: Search, coordinate: int, through_vertex: Array) -> int | None:
    """One of those rows that keeps ``coordinate`` from going negative."""
    rows = search.having(1, coordinate, through_vertex)
    return int(rows[np.argmax(search.matrix[coordinate, rows])]) if len(rows) else None


def _drop(search: Search, row: int, open_rows: Array, verdicts: Verdicts) -> None:
    arithmetic, column = search.arithmetic, search.matrix[:, row]
    verdicts.weights[row] = {
        basic: arithmetic.export(column[k])
        for k, basic in enumerate(search.tableau.basic_constraints)
        if basic is not None and search.live[basic] and column[k] > 0
    }
    open_rows[row] = False
    search.drop(row)
