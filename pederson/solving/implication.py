"""Whether a system implies one more inequality: the linear program behind every question on redundancy."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pederson.arithmetic import Number, arithmetic_for
from pederson.arrays import Array, nonzero_weights
from pederson.engine.budget import Budget
from pederson.solving.routes import Settings, check_finite, solve_within
from pederson.solving.solution import Solution
from pederson.status import Status
from pederson.system import Problem, System, subsystem


class Implication(NamedTuple):
    holds: bool
    solution: Solution
    margin: Number = None
    """The inequality's least value on the set, if it has one. It is exactly 0 if it counts as zero."""
    weights: dict[int, Number] | None = None
    """By row: the multipliers that show the margin, or that show the set to be empty."""
    point: Array | None = None
    """A point of the set that violates the inequality."""


@np.errstate(all="ignore")
def implication(system: System, a: Array, b: Number, settings: Settings, budget: Budget) -> Implication:
    """Minimise ``a @ x + b`` over the system."""
    solution = solve_within(Problem(system, a, b, "min"), settings, budget)
    x, y = solution.x, solution.multipliers
    weights = None if y is None else nonzero_weights(y)
    if solution.status is Status.INFEASIBLE:
        return Implication(True, solution, weights=weights)
    arithmetic = arithmetic_for(settings.precision, settings.gamma)
    normal, constant, vertex = arithmetic.array(a), arithmetic.number(b), arithmetic.array(x)
    value = normal @ vertex + constant
    if solution.status is Status.UNBOUNDED:
        ray = arithmetic.array(solution.ray)
        point = vertex + ray * (abs(value) * 2 / -(normal @ ray) + 1)
        check_finite(point)
        return Implication(False, solution, point=arithmetic.export_array(point))
    size = abs(normal).sum() * abs(vertex).max(initial=0) + abs(constant)
    sign = arithmetic.sign(value / size) if settings.precision == "float" and size else arithmetic.sign(value)
    margin = arithmetic.export(value if sign else arithmetic.number(0))
    return Implication(sign >= 0, solution, margin, weights, x if sign < 0 else None)


def row_implication(
    system: System,
    row: int,
    others: Sequence[int],
    settings: Settings,
    budget: Budget,
    equalities: Sequence[int] | None = None,
    sign: int = 1,
) -> Implication:
    """Whether some rows of a system imply another of them (negated if ``sign`` is -1)."""
    rest = subsystem(system, others, equalities)
    found = implication(rest, system._A[row] * sign, system._b[row] * sign, settings, budget)
    if found.weights is None:
        return found
    return found._replace(weights={others[position]: weight for position, weight in found.weights.items()})
