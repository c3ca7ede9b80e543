"""The choice of a route for a linear program."""

from collections.abc import Sequence

from pederson.engine.entry import Tableau
from pederson.options import Options
from pederson.proof.solutions.answers import SolutionAnswer
from pederson.runtime.budget import Budget, Cycle, LimitReached
from pederson.solving.exact_route import solve_exactly
from pederson.solving.float_route import solve_in_floats
from pederson.solving.noise_route import solve_with_noise
from pederson.solving.record import Record
from pederson.solving.tableau_route import solve_by_tableau
from pederson.system import Problem


def solve_within(
    problem: Problem, options: Options, budget: Budget, start: Sequence[int] = (), tableau: Tableau | None = None
) -> Record:
    """Solve as one part of a larger run, which ``LimitReached`` ends. A ``tableau`` is one to carry on from."""
    if options.is_noisy:
        return Record(solve_with_noise(problem, options.noise, start, budget, options.tilt))
    if options.needs_tableau:
        return solve_by_tableau(tableau or Tableau(problem, options.precision, options.gamma), options, start, budget)
    if options.precision == "exact":
        return Record(solve_exactly(problem, start, budget))
    return Record(solve_in_floats(problem, start, budget))


def solve_or_stop(
    problem: Problem, options: Options, budget: Budget, start: Sequence[int] = (), tableau: Tableau | None = None
) -> Record:
    """As ``solve_within``, but a limit is recorded too."""
    try:
        return budget.run(solve_within, problem, options, budget, start, tableau)
    except LimitReached as stop:
        return Record(SolutionAnswer(str(stop)), cycle=stop.bases if isinstance(stop, Cycle) else None)
