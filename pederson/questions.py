"""Questions around redundancy, each answered with evidence.

All take ``precision`` and the other ``OPTIONS`` below, as ``solve`` does. With noise, a yes holds to within it,
and a no comes with a point that misses by more.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from pederson.arithmetic import Number, Precision, check_precision, in_base
from pederson.checker.basic import read_number
from pederson.data.arrays import Array
from pederson.engine.entry import Settings
from pederson.errors import InputError
from pederson.options import NOTHING, checked_noise, refuse_unknown
from pederson.proof.verdicts.implications import Implication, least_value_shown, proves_interior
from pederson.reduction.interior import find_interior
from pederson.reduction.noise import reduce_with_noise
from pederson.reduction.result import Reduction
from pederson.runtime.budget import Budget, LimitReached
from pederson.runtime.float_mode import in_default_float_mode
from pederson.runtime.pickling import Versioned, keeps_digits
from pederson.solving.chooser import implication_from, solve_within
from pederson.solving.solution import Solution
from pederson.status import Status
from pederson.system import Problem, System, as_system, row_numbers, subsystem

OPTIONS = ("precision", "noise", "gamma", "base", "max_pivots", "time_limit", "progress")

_is_interior = proves_interior  # Pickles of release 0.1.0 look for it here.


@keeps_digits
@dataclass(frozen=True)
class Verdict(Versioned):
    """The answer to a yes-or-no question, with its evidence. It can be used as a bool.

    Attributes:
        holds: True or False; or None if a limit was reached, and using it as a bool is then an error.
        proven: Whether a rigorous check has confirmed it.
        multipliers: A weight for each row that takes part in a yes, by its number.
        margin: The least value of the inequality on the set.
        touching: Whether an implied inequality meets the set. If not, it is strictly redundant.
        point: The evidence for a no, unless the question says otherwise.
        ray: A direction in which the set has no end.
        row: The row that the verdict is about, in ``contains``.
        parts: The verdicts of a question that is made of several.
        noise: As given.
        rank_warning: Says so if the test for zero has cost the matrix its rank, and is otherwise empty.

    >>> from pederson import System, implies
    >>> verdict = implies(System([[1], [-1]], [0, 1]), [-1], 3)  # Does 0 <= x <= 1 imply x <= 3?
    >>> bool(verdict), verdict.margin, verdict.verify()
    (True, Fraction(2, 1), True)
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
    noise: Fraction = field(default=NOTHING, repr=False)
    rank_warning: str = field(default="", repr=False)

    def __bool__(self) -> bool:
        if self.holds is None:
            raise ValueError("a limit was reached, so the answer is neither yes nor no")
        return self.holds

    @property
    def touching(self) -> bool:
        """For an implied inequality: whether it meets the set. If not, it is strictly redundant."""
        return (
            bool(self)
            and self.margin is not None
            and (abs(self.margin) <= self.noise if self.noise else self.margin == 0)
        )

    @in_default_float_mode
    def verify(self) -> bool:
        """Check the answer in exact arithmetic against the data as given."""
        own = self._check is None or self._check()
        return self.holds is not None and own and all(part.verify() for part in self.parts)


def implies(system: System, a: Any, b: Any, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether ``a @ x + b >= 0`` on the whole set. The verdict's ``margin`` is its least value there.

    If the set is empty the answer is yes, with no margin, and the multipliers show the emptiness.

    Args:
        system: The set.
        a: The inequality's coefficients.
        b: Its constant.
        precision: As for ``solve``.
        **options: ``noise``, ``gamma``, ``base``, ``max_pivots``, ``time_limit`` and ``progress``, as for ``solve``.
            With noise, a yes holds to within it, and a no comes with a point that misses by more.

    >>> from pederson import System, implies
    >>> implies(System([[1, 0], [0, 1]], [0, 0]), [1, 2], 0).multipliers
    {0: Fraction(1, 1), 1: Fraction(2, 1)}
    """
    question = Problem(as_system(system), a, b)
    if question.objective is None:
        raise InputError("a must be a vector")
    return _answer(
        "implies", lambda run: run.implies(question.system, question.objective, question.constant), precision, options
    )


def is_redundant(system: System, row: int, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether the other rows imply this one. The verdict's ``touching`` then tells if it meets the set.

    Args:
        system: The rows.
        row: The one to test against all the others, so each of two copies is redundant by itself.
        precision: As for ``solve``.
        **options: As for ``implies``.

    >>> from pederson import System, is_redundant
    >>> square = System([[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1]], [0, 0, 1, 1, 0])
    >>> verdict = is_redundant(square, 4)
    >>> verdict.holds, verdict.touching, verdict.multipliers
    (True, True, {0: Fraction(1, 1), 1: Fraction(1, 1)})
    """
    system = as_system(system)
    (row,) = row_numbers([row], system.shape[0], "row")
    others = subsystem(system, [*range(row), *range(row + 1, system.shape[0])])

    def in_own_numbers(verdict: Verdict) -> Verdict:
        if verdict.multipliers is None:
            return verdict
        return replace(verdict, multipliers={k + (k >= row): weight for k, weight in verdict.multipliers.items()})

    def ask(run: _Run) -> Verdict:
        whole = _all(in_own_numbers(run.implies(others, *side)) for side in _sides(system, row))
        return replace(whole.parts[0], proven=whole.proven, parts=whole.parts[1:]) if whole else whole

    return _answer("is_redundant", ask, precision, options)


def contains(outer: System, inner: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether every point of one set lies in another. If not, the verdict's ``point`` violates ``row`` of ``outer``.

    A yes has in ``parts`` a verdict for each row of ``outer``, and two for an equality.

    Args:
        outer: The set that should be the larger.
        inner: The other, in the same variables.
        precision: As for ``solve``.
        **options: As for ``implies``.

    >>> from pederson import System, contains
    >>> wide, narrow = System([[1], [-1]], [0, 2]), System([[1], [-1]], [0, 1])
    >>> contains(wide, narrow).holds, contains(narrow, wide).row
    (True, 1)
    """
    outer, inner = as_system(outer), as_system(inner)
    if outer.shape[1] != inner.shape[1]:
        raise InputError(f"the outer system has {outer.shape[1]} variables and the inner one {inner.shape[1]}")

    def parts(run: _Run) -> Iterator[Verdict]:
        for row in range(outer.shape[0]):
            for side in _sides(outer, row):
                yield replace(run.implies(inner, *side), row=row)

    return _answer("contains", lambda run: _all(parts(run)), precision, options)


def is_empty(system: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether no point satisfies the rows. A yes has ``multipliers`` that give a contradiction, and a no a ``point``.

    Args:
        system: The rows.
        precision: As for ``solve``.
        **options: As for ``implies``.

    >>> from pederson import System, is_empty
    >>> is_empty(System([[1], [-1]], [-2, 1])).holds  # x >= 2, x <= 1
    True
    """
    system = as_system(system)
    return _answer("is_empty", lambda run: run.is_empty(system), precision, options)


def is_bounded(system: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether the set is bounded. If not, it holds the verdict's ``point + t * ray`` for all ``t >= 0``.

    The ``parts`` of a yes bound each variable from below, and then minus their sum. Each ``margin`` is that bound.

    Args:
        system: The set.
        precision: As for ``solve``.
        **options: As for ``implies``.

    >>> from pederson import System, is_bounded
    >>> verdict = is_bounded(System([[1]], [0]))
    >>> print(verdict.holds, *verdict.ray)
    False 1
    """
    system = as_system(system)
    n = system.shape[1]

    def parts(run: _Run) -> Iterator[Verdict]:
        for direction in [*np.eye(n), -np.ones(n)]:
            lowest, found = run.minimize(system, direction, 0)
            if lowest.status is Status.UNBOUNDED:
                yield Verdict(False, lowest.proven, point=lowest.x, ray=lowest.ray, _check=lowest.verify)
            else:
                yield Verdict(True, lowest.proven, found.weights, found.margin, _check=lowest.verify)

    return _answer("is_bounded", lambda run: _all(parts(run)), precision, options)


def interior_point(system: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Find a ``point`` of the relative interior: one that lies on no row but those that are zero on the whole set.

    ``multipliers`` are positive on just those inequalities and add up to nothing, which shows that they are zero.
    For an empty set the answer is no, with multipliers that show the emptiness.
    With noise it is the interior point of the system that ``reduce`` keeps, and there are no multipliers.

    Args:
        system: The set.
        precision: As for ``solve``.
        **options: As for ``implies``.

    >>> from pederson import System, interior_point
    >>> (x,) = interior_point(System([[1], [-1]], [0, 1])).point
    >>> 0 < x < 1
    True
    """
    system = as_system(system)

    def ask(run: _Run) -> Verdict:
        if emptiness := run.is_empty(system):
            return replace(emptiness, holds=False)
        if run.noise:
            return _interior_with_noise(system, run)
        point, relation = find_interior(system, run.settings, run.budget)
        check = partial(proves_interior, system, point, relation)
        proven = precision == "exact" and check()
        if precision == "exact" and not proven:
            raise LimitReached("the point that was found is not interior; please report this fault")
        return Verdict(True, proven, dict(relation), point=point.copy(), _check=check)

    return _answer("interior_point", ask, precision, options)


class _Run:
    """The linear programs of one question, which share its limits. Each starts where the last one ended."""

    def __init__(self, settings: Settings, noise: Fraction, budget: Budget) -> None:
        self.settings, self.noise, self.budget = settings, noise, budget
        self.rank_warning = ""
        self._last: Solution | None = None

    def minimize(self, system: System, a: Any, b: Number) -> tuple[Solution, Implication]:
        """The least value of ``a @ x + b``, and whether that is non-negative."""
        lowest = Problem(system, a, b, "min")
        start = self._last.basis if self._last is not None and self._last.problem.system is system else []
        outcome = solve_within(lowest, self.settings, self.budget, start, noise=self.noise).with_numbers()
        solution = Solution(lowest, self.settings.precision, self.settings.gamma, outcome, self.budget.pivots)
        self._last = solution
        if outcome.rank is not None:
            self.rank_warning = self.rank_warning or solution.rank_warning
        return solution, implication_from(lowest, outcome, self.settings)

    def implies(self, system: System, a: Any, b: Number) -> Verdict:
        lowest, found = self.minimize(system, a, b)
        weights, check = found.weights if found.holds else None, partial(_is_right, lowest, found.holds)
        return Verdict(found.holds, found.proven, weights, found.margin, found.point, _check=check, noise=self.noise)

    def is_empty(self, system: System) -> Verdict:
        """Only an empty set implies that a constant is non-negative which is below minus the noise."""
        return self.implies(system, np.zeros(system.shape[1]), -1 - self.noise)


@in_default_float_mode
def _answer(name: str, ask: Callable[[_Run], Verdict], precision: Precision, options: dict[str, Any]) -> Verdict:
    refuse_unknown(name, options, OPTIONS)
    precision, gamma = in_base(precision, options.pop("base", None)), options.pop("gamma", None)
    check_precision(precision, gamma)
    noise = checked_noise(options.pop("noise", 0), precision)
    run = _Run(Settings(precision, gamma), noise, Budget(**options))
    try:
        verdict = run.budget.run(ask, run)
    except LimitReached:
        verdict = Verdict(None)
    return replace(verdict, noise=noise, rank_warning=run.rank_warning)


def _interior_with_noise(system: System, run: _Run) -> Verdict:
    reduction = Reduction(system, "exact", reduce_with_noise(system, run.noise, NOTHING, 1, run.budget), 0)
    return Verdict(reduction.interior is not None, reduction.proven, point=reduction.interior, _check=reduction.verify)


def _all(verdicts: Iterable[Verdict]) -> Verdict:
    """The first no, or a yes made of all the parts."""
    parts = []
    for verdict in verdicts:
        if not verdict:
            return verdict
        parts.append(verdict)
    return Verdict(True, all(part.proven for part in parts), parts=tuple(parts))


def _sides(system: System, row: int) -> list[tuple[Array, Number]]:
    """A row as inequalities: itself, and for an equality its negation too."""
    signs = (1, -1) if row in system.equality_rows else (1,)
    return [(system.stored_A[row] * sign, system.stored_b[row] * sign) for sign in signs]


def _is_right(lowest: Solution, holds: bool) -> bool:
    """Whether the exact minimum behind a verdict is as it says, and has the sign that it needs."""
    if not lowest.verify():
        return False
    if lowest.status is not Status.OPTIMAL:
        return holds == (lowest.status is Status.INFEASIBLE)
    certificate = lowest.certificate()
    if not lowest.noise:
        return holds != certificate["value"].startswith("-")
    value, gap = (read_number(certificate[name], name) for name in ("value", "gap"))
    weights = (read_number(text, "multipliers") for text in certificate["multipliers"].values())
    return least_value_shown(value, gap, lowest.noise, weights) >= -lowest.noise if holds else value < -lowest.noise
