"""How many digits a problem needs (Pederson 1995, section 6)."""

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from pederson.arithmetic import MOST_DIGITS
from pederson.data.rationals import named_fraction, to_fraction
from pederson.errors import InputError
from pederson.proof.exact import exact_numbers, objective_at
from pederson.proof.provable import answer_of
from pederson.runtime.float_mode import in_default_float_mode
from pederson.solving.call import solve
from pederson.solving.solution import Solution
from pederson.status import Status
from pederson.system import Problem, System, as_problem

_FEWEST = 2


@in_default_float_mode
def fewest_digits(
    problem: Problem | System,
    *,
    tolerance: Any = "1e-6",
    gamma: float | Callable[[int], float] | None = None,
    base: int | None = None,
    streak: int = 5,
    most: int = 200,
    max_pivots: int | None = None,
) -> int | None:
    """The least number of digits ``p`` from which ``solve(problem, p)`` is right; or None, if none is enough.

    A solution is *right* if its status and its basis are exactly right, as ``Solution.verify`` decides.
    At an optimum, the value and each entry of ``x`` must also lie within ``tolerance * max(1, abs(e))`` of
    their exact values ``e`` for that basis. So any one of several optimal vertices will do.

    Args:
        problem: What to solve. That is done fewer than ``most + streak`` times, and usually ``p / streak + streak``.
        tolerance: The error allowed, as above.
        gamma: As for ``solve``, or a function of the digits.
        base: As for ``solve``.
        streak: Rounding can be lucky at ``p`` and not at ``p + 1``, so all of ``p`` to ``p + streak - 1`` must be
            right. Beyond those, nothing is promised.
        most: The largest ``p`` to consider.
        max_pivots: A limit on each solve.

    >>> from pederson import fewest_digits
    >>> from pederson.generators import hilbert
    >>> fewest_digits(hilbert(10)), fewest_digits(hilbert(10), most=16)
    (19, None)
    """
    problem, allowed = as_problem(problem), _tolerance(tolerance)
    for name, value, least in (("streak", streak, 1), ("most", most, _FEWEST)):
        if not isinstance(value, numbers.Integral) or value < least:
            raise InputError(f"{name} must be a whole number, at least {least}, not {value!r}")
    if most + streak - 1 > MOST_DIGITS:
        raise InputError(f"most and streak together reach beyond {MOST_DIGITS} digits")

    @cache
    def right_at(digits: int) -> bool:
        chosen = gamma(digits) if callable(gamma) else gamma
        if isinstance(chosen, numbers.Real) and digits <= chosen < math.inf:
            return False  # The test for zero would leave no digit.
        return _is_right(solve(problem, digits, gamma=chosen, base=base, max_pivots=max_pivots), allowed)

    first = _FEWEST
    while first <= most:
        # From the top down, since a wrong answer rules out every streak that would include it.
        wrong = next((p for p in reversed(range(first, first + streak)) if not right_at(p)), None)
        if wrong is None:
            return first
        first = wrong + 1
    return None


def _is_right(solution: Solution, tolerance: Fraction) -> bool:
    claim = answer_of(solution).claim
    exact = None if claim is None else exact_numbers(solution.problem, claim)
    if exact is None or solution.status is not Status.OPTIMAL:
        return exact is not None
    assert solution.x is not None and exact.x is not None
    pairs = zip([solution.value, *solution.x], [objective_at(solution.problem, exact.x), *exact.x], strict=True)
    return all(abs(to_fraction(found) - true) <= tolerance * max(1, abs(true)) for found, true in pairs)


def _tolerance(value: Any) -> Fraction:
    tolerance = named_fraction(value, "tolerance")
    if tolerance <= 0:
        raise InputError(f"tolerance must be above 0, not {value!r}")
    return tolerance
