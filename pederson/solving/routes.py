"""``solve``, ``maximize`` and ``minimize``."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from pederson.arithmetic import Precision, check_precision, in_base
from pederson.budget import Budget, Progress
from pederson.engine.entry import Callback, Rule, Settings, Shortcuts, Tableau
from pederson.float_mode import in_default_float_mode
from pederson.options import NOTHING, checked_noise, options_of, refuse_unknown
from pederson.solving.solution import Solution
from pederson.solving.strategy import solve_or_stop
from pederson.system import Problem, System, as_problem, as_system, row_numbers


@in_default_float_mode
def solve(
    problem: Problem | System,
    precision: Precision = "exact",
    *,
    gamma: float | None = None,
    base: int | None = None,
    noise: Any = 0,
    max_pivots: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    start: Iterable[int] | None = None,
    rule: str | Rule | None = None,
    callback: Callback | None = None,
    drop_redundant: bool = False,
    objective_cut: bool = False,
    face: int | str | None = None,
    eliminate: bool = False,
    bound: Any = None,
    **unknown: Any,
) -> Solution:
    """Find the optimum, or show that the problem is infeasible or unbounded.

    ``precision`` is "exact" (proven), "float" or a number of digits, whose zero test ``gamma`` sets.
    Digits are held in binary, as in mpmath; with ``base=10`` they are decimal, and the results are Decimals.
    With ``noise``, each row's value may be off by that much: ``x`` satisfies every row to within it, and no
    point that does so is better by more than ``gap``.
    ``start`` lists rows to make basic first. The options from ``rule`` on run Pederson's tableau
    in that arithmetic, in place of the compiled kernel; docs/method.md describes them.

    >>> solution = solve(Problem(System([[1, 0], [0, 1], [-3, -2]], [0, 0, 1]), [1, 1]))
    >>> solution.status, solution.value, solution.proven
    ('optimal', Fraction(1, 2), True)
    """
    if unknown:
        refuse_unknown("solve", unknown, options_of(solve))
    precision = in_base(precision, base)
    check_precision(precision, gamma)
    problem = as_problem(problem)
    first = [] if start is None else row_numbers(start, problem.system.shape[0], "start")
    settings = Settings(
        precision, gamma, callback, rule, Shortcuts(drop_redundant, objective_cut, face, eliminate, bound)
    )
    allowed_noise = checked_noise(noise, precision, settings.need_engine)
    return solution_for(problem, settings, Budget(max_pivots, time_limit, progress), first, noise=allowed_noise)


def maximize(system: System, c: Any, precision: Precision = "exact", **options: Any) -> Solution:
    """The maximum of ``c @ x``. The options are those of ``solve``."""
    return solve(Problem(as_system(system), c, sense="max"), precision, **options)


def minimize(system: System, c: Any, precision: Precision = "exact", **options: Any) -> Solution:
    """The minimum of ``c @ x``. The options are those of ``solve``."""
    return solve(Problem(as_system(system), c, sense="min"), precision, **options)


def solution_for(
    problem: Problem,
    settings: Settings,
    budget: Budget,
    start: Sequence[int] = (),
    tableau: Tableau | None = None,
    noise: Fraction = NOTHING,
) -> Solution:
    """``solve`` for options that have been checked."""
    outcome = solve_or_stop(problem, settings, budget, start, tableau, noise)
    return Solution(problem, settings.precision, settings.gamma, outcome, budget.pivots)
