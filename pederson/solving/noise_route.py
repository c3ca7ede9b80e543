"""``solve`` with noise: each row's value may be off by ε.

The rows loosened by ε decide the status, and bound the optimum. For x, a vertex of the rows as given is preferred:
the exact optimum if it is not held in place by rounding, and otherwise the vertex of the loosened problem's basis.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from pederson.data.arrays import Array, fraction_zeros, joined, nonzero_weights
from pederson.proof.claim import Answer, Claim
from pederson.proof.exact import ExactBasis
from pederson.proof.loosening import Sides, on_own_rows, sides_of, with_loosening_variable
from pederson.proof.solutions.claims import Proof
from pederson.proof.solutions.noise import prove_with_noise, total_weight
from pederson.runtime.budget import Budget, LimitReached
from pederson.solving.exact_route import solve_exactly
from pederson.status import Status
from pederson.system import Problem, System, gain, stored_system

WEIGHT_OF_ROUNDING = 1000
"""An exact optimum whose multipliers are this many times the loosened problem's rests on nearly dependent rows."""


def solve_with_noise(problem: Problem, noise: Fraction, start: Sequence[int], budget: Budget) -> Proof:
    system = problem.system
    sides = sides_of(system, np.arange(system.shape[0]))
    objective = joined([gain(problem), np.zeros(1)])
    loose = solve_exactly(Problem(with_loosening_variable(sides, noise, is_fixed=True), objective), start, budget)
    status = loose.claim.status
    x, y, ray = (None if vector is None else vector[:-1] for vector in loose.numbers())
    if y is not None:
        y = _multipliers_on_own_rows(system, sides, y)
    basic_sides = [position for position in loose.claim.basis if position < len(sides.rows)]
    claim = Claim(status, [*sorted({int(sides.rows[position]) for position in basic_sides})])

    candidates = [(claim, Answer(x, y, ray), loose.method)]
    if status is not Status.INFEASIBLE:
        candidates.insert(0, (claim, Answer(_unloosened_vertex(sides, loose), y, ray), loose.method))
        exact = solve_exactly(problem, start, budget).with_numbers()
        if exact.claim.status is status and _is_well_founded(exact.numbers().multipliers, y):
            candidates.insert(0, (exact.claim, exact.numbers(), exact.method))
    for candidate in candidates:
        if (proof := prove_with_noise(problem, noise, *candidate)) is not None:
            return proof
    raise LimitReached("the answer that was found does not hold; please report this fault")


def nearest_point(system: System, budget: Budget) -> tuple[Array, Fraction]:
    """A point whose greatest miss of a row is least, and that miss."""
    n = system.shape[1]
    loosened = with_loosening_variable(sides_of(system, np.arange(system.shape[0])), Fraction(0), is_fixed=False)
    x = solve_exactly(Problem(loosened, np.eye(1, n + 1, n)[0], sense="min"), (), budget).numbers().x
    assert x is not None, "enough loosening satisfies every row"
    return x[:-1], x[-1]


def _multipliers_on_own_rows(system: System, sides: Sides, on_sides: Array) -> Array:
    weights = on_own_rows(sides, nonzero_weights(on_sides))
    multipliers = fraction_zeros(system.shape[0])
    multipliers[list(weights)] = list(weights.values())
    return multipliers


def _unloosened_vertex(sides: Sides, loose: Proof) -> Array:
    """Of the same basis, with the last row saying that the loosening is zero."""
    loosened = loose.problem.system
    constants = joined([sides.b, np.zeros(1)])
    return ExactBasis(stored_system(loosened.stored_A, constants), loose.claim.basic_constraints).vertex()[:-1]


def _is_well_founded(exact_multipliers: Array | None, loose_multipliers: Array | None) -> bool:
    if exact_multipliers is None or loose_multipliers is None:
        return True
    return total_weight(exact_multipliers) <= WEIGHT_OF_ROUNDING * total_weight(loose_multipliers)
