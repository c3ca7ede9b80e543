"""Questions around redundancy, each answered with evidence.

All take ``precision`` and the options ``gamma``, ``max_pivots`` and ``time_limit``, as ``solve`` does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from pederson.arithmetic import Number, Precision, check_precision
from pederson.arrays import Array, as_fractions, as_stored
from pederson.engine.budget import Budget, LimitReached
from pederson.errors import InputError
from pederson.proof.exact import row_values, violated_rows
from pederson.rationals import to_fraction
from pederson.solving.implication import Implication, implication, row_implication
from pederson.solving.routes import Settings
from pederson.solving.solution import Solution
from pederson.status import Status
from pederson.system import Problem, System, as_system, row_numbers, subsystem


@dataclass(frozen=True)
class Verdict:
    """A yes or a no, which can be used as a bool. ``holds`` is None if a limit was reached.

    ``multipliers`` (by row) are the evidence for a yes, and ``point`` or ``ray`` that for a no, unless the
    question says otherwise. A question made of several has their verdicts in ``parts``.
    """

    holds: bool | None
    proven: bool = False
    multipliers: dict[int, Number] | None = None
    margin: Number = None
    point: Array | None = None
    ray: Array | None = None
    row: int | None = None
    parts: tuple[Verdict, ...] = field(default=(), repr=False)
    _check: Callable[[], bool] | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        if self.holds is None:
            raise ValueError("a limit was reached, so the answer is neither yes nor no")
        return self.holds

    @property
    def touching(self) -> bool:
        """For an implied inequality: whether it meets the set. If not, it is strictly redundant."""
        return bool(self) and self.margin is not None and self.margin == 0

    def verify(self) -> bool:
        """Check the answer in exact arithmetic against the data as given."""
        own = self._check is None or self._check()
        return self.holds is not None and own and all(part.verify() for part in self.parts)


def implies(system: System, a: Any, b: Any, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether ``a @ x + b >= 0`` on the whole set. ``margin`` is its least value there.

    If the set is empty the answer is yes, with no margin, and the multipliers show the emptiness.
    """
    question = Problem(as_system(system), a, b)
    if question.objective is None:
        raise InputError("a must be a vector")
    arguments = question.system, question.objective, question.constant
    return _answer(lambda *run: _verdict(implication(*arguments, *run)), precision, options)


def is_redundant(system: System, row: int, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether the other rows imply this one. ``touching`` then tells if it meets the set.

    >>> square = System([[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1]], [0, 0, 1, 1, 0])
    >>> verdict = is_redundant(square, 4)
    >>> verdict.holds, verdict.touching, verdict.multipliers
    (True, True, {0: Fraction(1, 1), 1: Fraction(1, 1)})
    """
    system = as_system(system)
    (row,) = row_numbers([row], system.shape[0], "row")
    others = [k for k in range(system.shape[0]) if k != row]

    def ask(settings: Settings, budget: Budget) -> Verdict:
        sides = (row_implication(system, row, others, settings, budget, sign=s) for s in _sides(system, row))
        whole = _all(map(_verdict, sides))
        return replace(whole.parts[0], parts=whole.parts[1:]) if whole else whole

    return _answer(ask, precision, options)


def contains(outer: System, inner: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether every point of ``inner`` lies in ``outer``. If not, ``point`` violates ``row`` of ``outer``.

    ``parts`` has a verdict for each row of ``outer``, and two for an equality.
    """
    outer, inner = as_system(outer), as_system(inner)
    if outer.shape[1] != inner.shape[1]:
        raise InputError(f"the outer system has {outer.shape[1]} variables and the inner one {inner.shape[1]}")

    def parts(settings: Settings, budget: Budget) -> Iterator[Verdict]:
        for row in range(outer.shape[0]):
            for sign in _sides(outer, row):
                found = implication(inner, outer._A[row] * sign, outer._b[row] * sign, settings, budget)
                yield replace(_verdict(found), row=row)

    return _answer(lambda *run: _all(parts(*run)), precision, options)


def is_empty(system: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether no point satisfies the rows: ``multipliers`` that add up to a contradiction, or a ``point``."""
    system = as_system(system)
    return _answer(lambda *run: _verdict(implication(system, np.zeros(system.shape[1]), -1, *run)), precision, options)


def is_bounded(system: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether the set is bounded. If not, it holds ``point + t * ray`` for all ``t >= 0``.

    ``parts`` bound each variable from below and then their sum from above; each ``margin`` is that least value.
    """
    system = as_system(system)
    n = system.shape[1]

    def parts(settings: Settings, budget: Budget) -> Iterator[Verdict]:
        for direction in [*np.eye(n), -np.ones(n)]:
            found = implication(system, direction, 0, settings, budget)
            solution = found.solution
            if solution.status is Status.UNBOUNDED:
                yield Verdict(False, solution.proven, point=solution.x, ray=solution.ray, _check=solution.verify)
            else:
                yield Verdict(True, solution.proven, found.weights, found.margin, _check=solution.verify)

    return _answer(lambda *run: _all(parts(*run)), precision, options)


def interior_point(system: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """A ``point`` of the relative interior: it lies on no row but those that hold with equality on the whole set.

    ``multipliers`` are positive on just those inequalities and add up to nothing, which shows that they do.
    For an empty set the answer is no, with multipliers that show the emptiness.
    """
    from pederson.reduction.hull import narrowing_hulls

    system = as_system(system)

    def ask(settings: Settings, budget: Budget) -> Verdict:
        emptiness = _verdict(implication(system, np.zeros(system.shape[1]), -1, settings, budget))
        if emptiness:
            return replace(emptiness, holds=False)
        *_, hull = narrowing_hulls(system, settings, budget)
        point, relation = hull.lift_point(hull.centre), hull.unscaled(hull.relation)
        return Verdict(
            True,
            emptiness.proven,
            relation,
            point=point,
            _check=partial(_is_interior, system, point, relation),
        )

    return _answer(ask, precision, options)


def _answer(ask: Callable[[Settings, Budget], Verdict], precision: Precision, options: dict[str, Any]) -> Verdict:
    gamma = options.pop("gamma", None)
    check_precision(precision, gamma)
    try:
        return ask(Settings(precision, gamma), Budget(**options))
    except LimitReached:
        return Verdict(None)


def _verdict(found: Implication) -> Verdict:
    weights, check = found.weights if found.holds else None, partial(_is_right, found.solution, found.holds)
    return Verdict(found.holds, found.solution.proven, weights, found.margin, found.point, _check=check)


def _all(verdicts: Iterable[Verdict]) -> Verdict:
    """The first no, or a yes made of all the parts."""
    parts = []
    for verdict in verdicts:
        if not verdict:
            return verdict
        parts.append(verdict)
    return Verdict(True, all(part.proven for part in parts), parts=tuple(parts))


def _sides(system: System, row: int) -> tuple[int, ...]:
    return (1, -1) if row in system._equalities else (1,)


def _is_right(lowest: Solution, holds: bool) -> bool:
    """Whether the exact minimum behind a verdict is as it says, and has the sign that it needs."""
    if not lowest.verify():
        return False
    if lowest.status is not Status.OPTIMAL:
        return holds == (lowest.status is Status.INFEASIBLE)
    return holds != lowest.certificate()["value"].startswith("-")


def _is_interior(system: System, point: Array, relation: dict[int, Number]) -> bool:
    x, rows = as_fractions(as_stored(point)), list(relation)
    weights = np.array([to_fraction(weight) for weight in relation.values()], dtype=object)
    used = subsystem(system, rows)
    vanishes = not rows or not any(weights @ as_fractions(np.column_stack([used._A, used._b])))
    tight = set(np.flatnonzero(row_values(system, x) == 0).tolist()).difference(system._equalities)
    shown = {row for row in rows if relation[row] > 0} | {row for row in rows if row in system._equalities}
    return vanishes and not violated_rows(system, x) and tight <= shown and shown == set(rows)
