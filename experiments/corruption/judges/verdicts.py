"""The judges of the six questions.

With noise, a yes must hold to within it on the rows loosened just enough not to be empty, unless no point is within the
noise of every row. A no needs such a point, which violates the inequality by more than the noise.
"""

from fractions import Fraction

from experiments.corruption import geometry
from experiments.corruption.geometry import ONE, ZERO, Table, Vector, dot, holds_on, least_miss, loosened, lowest, unit
from experiments.corruption.judges.evidence import (
    require,
    require_contradiction,
    require_point,
    require_ray,
    shortfall,
)
from experiments.corruption.reading import Reading


def judge_implies(table: Table, inequality: Vector, noise: Fraction, verdict: Reading) -> None:
    require(verdict.row is None and not verdict.parts, "row, parts: the question has none")
    _judge_inequality(table, inequality, noise, verdict)


def judge_is_empty(table: Table, noise: Fraction, verdict: Reading) -> None:
    if verdict.holds:
        require(verdict.margin is None and verdict.point is None, "margin, point: an empty set has none")
        require_contradiction("multipliers", table, verdict.multipliers, noise)
    else:
        require_point("point", table, verdict.point, noise)


def judge_is_redundant(table: Table, row: int, noise: Fraction, verdict: Reading) -> None:
    # As 0 >= 0 the row is of no use in showing itself, and the others keep their numbers.
    others = table._replace(rows=(*table.rows[:row], (ZERO,) * (table.n + 1), *table.rows[row + 1 :]))
    if not verdict.holds:
        _judge_violated_side(others, table.sides_of(row), noise, verdict)
        return
    verdicts, sides = [verdict, *verdict.parts], table.sides_of(row)
    require(len(verdicts) == len(sides), "parts: there is not a verdict for each side")
    for own, side in zip(verdicts, sides, strict=True):
        require(own.holds and row not in own.multipliers, "multipliers: the row is used to show itself")
        _judge_inequality(others, side, noise, own)


def judge_contains(outer: Table, inner: Table, noise: Fraction, verdict: Reading) -> None:
    if not verdict.holds:
        require(verdict.row in range(len(outer.rows)), "row: there is no such row")
        _judge_violated_side(inner, outer.sides_of(verdict.row), noise, verdict)
        return
    rows = [row for row in range(len(outer.rows)) for _ in outer.sides_of(row)]
    require([part.row for part in verdict.parts] == rows, "parts: there is not a verdict for each side")
    for part, side in zip(verdict.parts, outer.sides, strict=True):
        require(part.holds, "parts: a yes has a no among them")
        _judge_inequality(inner, side, noise, part)


def judge_is_bounded(table: Table, noise: Fraction, verdict: Reading) -> None:
    if not verdict.holds:
        require_point("point", table, verdict.point, noise)
        require_ray(table, verdict.ray)
        return
    directions = [*(unit(table.n + 1, j) for j in range(table.n)), (-ONE,) * table.n + (ZERO,)]
    require(len(verdict.parts) == len(directions), "parts: there is not a bound for each direction")
    for part, direction in zip(verdict.parts, directions, strict=True):
        require(part.holds, "parts: a yes has a no among them")
        _judge_bound(table, direction, noise, part)


def judge_interior_point(table: Table, noise: Fraction, verdict: Reading) -> None:
    if not verdict.holds:
        require_contradiction("multipliers", table, verdict.multipliers, noise)
        return
    x, weights = verdict.point, verdict.multipliers
    require_point("point", table, x, noise)
    if noise:
        return  # It is interior to a kept system that the verdict does not show.
    through = {i for i, row in enumerate(table.rows) if not dot(row, (*x, ONE))}.difference(table.equalities)
    require(all(holds_on(table, geometry.negated(table.rows[i])) for i in through), "point: it is on the boundary")
    constant = shortfall("multipliers", table, weights, (ZERO,) * (table.n + 1), table.equalities)
    weighted = {i for i, weight in weights.items() if weight}.difference(table.equalities)
    require(constant == 0 and weighted == through, "multipliers: they do not show just the rows that are zero")


def _judge_violated_side(table: Table, sides: list[Vector], noise: Fraction, verdict: Reading) -> None:
    point = (*verdict.point, ONE)
    _judge_inequality(table, min(sides, key=lambda side: dot(side, point)), noise, verdict)


def _judge_inequality(table: Table, inequality: Vector, noise: Fraction, verdict: Reading) -> None:
    margin = verdict.margin
    require(verdict.ray is None, "ray: the question has none")
    if verdict.holds:
        _judge_bound(table, inequality, noise, verdict)
        require(margin is None or margin >= -noise, "holds: the margin says no")
        require(noise or verdict.touching == (margin == 0), "touching: the margin says otherwise")
        return
    require_point("point", table, verdict.point, noise)
    require(dot(inequality, (*verdict.point, ONE)) < -noise, "point: it does not violate the inequality")
    _judge_margin(table, inequality, noise, margin)


def _judge_bound(table: Table, inequality: Vector, noise: Fraction, verdict: Reading) -> None:
    """The multipliers show the margin; or if there is none, that the set is empty."""
    margin, weights = verdict.margin, verdict.multipliers
    if margin is None:
        require_contradiction("multipliers", table, weights, noise)
        return
    _judge_margin(table, inequality, noise, margin)
    require(-shortfall("multipliers", table, weights, inequality, table.equalities) >= margin, "multipliers: too weak")


def _judge_margin(table: Table, inequality: Vector, noise: Fraction, margin: Fraction | None) -> None:
    require(least_miss(table) <= noise, "margin: the set is empty")
    least = lowest(loosened(table, least_miss(table)), inequality)
    if least is None or margin is None or not noise:
        require(margin == least, "margin: it is not the least value")
    else:
        require(margin <= least, "margin: it is not a lower bound")
