"""``solve``, and the choice between the kernel and the engine."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from pederson.arithmetic import Float64, Precision, check_precision
from pederson.arrays import Array
from pederson.engine.budget import Budget, Cycle, LimitReached, Progress
from pederson.engine.floats import solve_in_floats
from pederson.proof.methods import Method
from pederson.solving.exact_route import checked, solve_exactly
from pederson.solving.solution import Solution
from pederson.system import Problem, System, as_problem, as_system, gain, row_numbers, stored_system

if TYPE_CHECKING:
    from pederson.engine.rules import Rule
    from pederson.engine.steps import Callback
    from pederson.engine.tableau import Tableau


LARGEST_FLOAT = 1e290
"""Constants near the end of float64's range are cut down, so answers out there cannot be trusted."""


class Shortcuts(NamedTuple):
    drop_redundant: bool = False
    objective_cut: bool = False
    face: int | str | None = None
    eliminate: bool = False
    bound: Any = None


class Settings(NamedTuple):
    precision: Precision = "exact"
    gamma: float | None = None
    callback: Callback | None = None
    rule: str | Rule | None = None
    shortcuts: Shortcuts = Shortcuts()

    @property
    def need_engine(self) -> bool:
        """Whether they ask for anything that only Pederson's tableau offers."""
        return self not in (_EXACT, _FLOAT)


_EXACT, _FLOAT = Settings("exact"), Settings("float")


def solve(
    problem: Problem | System,
    precision: Precision = "exact",
    *,
    gamma: float | None = None,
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
) -> Solution:
    """Find the optimum, or show that the problem is infeasible or unbounded.

    ``precision`` is "exact" (proven), "float" or a number of digits, whose zero test ``gamma`` sets.
    ``start`` lists rows to make basic first. The options from ``rule`` on run Pederson's tableau
    in that arithmetic, in place of the compiled kernel; docs/method.md describes them.

    >>> solution = solve(Problem(System([[1, 0], [0, 1], [-3, -2]], [0, 0, 1]), [1, 1]))
    >>> solution.status, solution.value, solution.proven
    ('optimal', Fraction(1, 2), True)
    """
    check_precision(precision, gamma)
    problem = as_problem(problem)
    first = [] if start is None else row_numbers(start, problem.system.shape[0], "start")
    shortcuts = Shortcuts(drop_redundant, objective_cut, face, eliminate, bound)
    budget = Budget(max_pivots, time_limit, progress)
    return solve_or_stop(problem, Settings(precision, gamma, callback, rule, shortcuts), budget, first)


def maximize(system: System, c: Any, precision: Precision = "exact", **options: Any) -> Solution:
    """The maximum of ``c @ x``. The options are those of ``solve``."""
    return solve(Problem(as_system(system), c, sense="max"), precision, **options)


def minimize(system: System, c: Any, precision: Precision = "exact", **options: Any) -> Solution:
    """The minimum of ``c @ x``. The options are those of ``solve``."""
    return solve(Problem(as_system(system), c, sense="min"), precision, **options)


def solve_or_stop(
    problem: Problem, settings: Settings, budget: Budget, start: Sequence[int], tableau: Tableau | None = None
) -> Solution:
    """As ``solve_within``, but a limit gives a solution with that status."""
    try:
        return solve_within(problem, settings, budget, start, tableau)
    except LimitReached as stop:
        solution = Solution(problem, settings.precision, settings.gamma, None, budget.pivots)
        solution._stop, solution.cycle = str(stop), stop.bases if isinstance(stop, Cycle) else None
        return solution


def solve_within(
    problem: Problem,
    settings: Settings,
    budget: Budget,
    start: Sequence[int] = (),
    tableau: Tableau | None = None,
) -> Solution:
    """Solve as one part of a larger run, which ``LimitReached`` ends."""
    if settings.need_engine:
        return _solve_on_engine(problem, settings, budget, start, tableau)
    if settings.precision == "exact":
        claim, method, answer = solve_exactly(problem, start, budget)
    else:
        objective = Float64().array(gain(problem))
        (claim, answer), method = (
            solve_in_floats(in_floats(problem.system), objective, start, budget),
            Method.UNPROVEN,
        )
        check_finite(answer.x, answer.ray)
    return Solution(problem, settings.precision, None, claim, budget.pivots, method, answer)


def check_finite(*vectors: Array | None) -> None:
    if not all(vector is None or vector.dtype == object or (abs(vector) < LARGEST_FLOAT).all() for vector in vectors):
        raise LimitReached("the answer is beyond the range of float64; use exact precision")


def in_floats(system: System) -> System:
    """The system with each number rounded to float64."""
    if system._A.dtype != object:
        return system
    rounded = stored_system(Float64().array(system._A), Float64().array(system._b), system._equalities)
    rounded.row_names, rounded.variable_names = system.row_names, system.variable_names
    return rounded


def _solve_on_engine(
    problem: Problem, settings: Settings, budget: Budget, start: Sequence[int], tableau: Tableau | None
) -> Solution:
    from pederson.engine.rules import largest, rule_named
    from pederson.engine.search import Search
    from pederson.engine.shortcuts import ShortcutRun
    from pederson.engine.simplex import read_answer
    from pederson.engine.tableau import Tableau

    rule = rule_named(settings.rule)
    if tableau is None:
        tableau = Tableau(problem, settings.precision, settings.gamma)
    tableau.canonicalize(start, budget.check)
    search = Search(tableau, budget, settings.callback)
    if rule is largest:
        search.patience = 1  # Its choice depends on the basis alone, so one return means a cycle.
    run = ShortcutRun(search, rule, *settings.shortcuts)
    claim = run.run()
    if tableau.arithmetic.exact:
        _, method, answer = checked(problem, claim)
    else:
        method, answer = Method.UNPROVEN, read_answer(tableau, claim)
    solution = Solution(problem, settings.precision, settings.gamma, claim, budget.pivots, method, answer)
    solution.removals, solution.value = run.removals, tableau.value if claim.status == "optimal" else None
    return solution
