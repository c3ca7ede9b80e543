"""Solving in float64: by the compiled kernel, or on numpy where that is missing or loses its way."""

from collections.abc import Sequence

import numpy as np

from pederson import native
from pederson.arrays import Array
from pederson.engine.budget import Budget
from pederson.engine.claim import Answer, Claim
from pederson.status import Status
from pederson.system import Problem, System, stored_system


def solve_in_floats(system: System, gain: Array, start: Sequence[int], budget: Budget) -> tuple[Claim, Answer]:
    """Maximise ``gain @ x`` over a system of float64 arrays, starting from the rows in ``start``."""
    if native.compiled is not None:
        status, basis, witness, sign, numbers = native.compiled.solve(
            system._A, system._b, gain, system._equalities, start, budget
        )
        if status is not None:
            claim = Claim(Status(status), basis, witness, sign)
            return claim, _kernel_answer(claim, len(system._b), np.frombuffer(numbers).reshape(3, -1) + 0.0)
    return _solve_on_numpy(system, gain, start, budget)


def equilibrated(system: System) -> tuple[System, Array, float]:
    """The system scaled by powers of two to numbers near 1, which a fixed test for zero needs.

    Also returns what each row was multiplied by, and the unit in which x is now measured.
    """
    row_scales = _inverse_power_of_two(abs(system._A).max(axis=1, initial=0))
    with np.errstate(over="ignore"):
        b = np.clip(system._b * row_scales, -1e300, 1e300)
        sizes = np.sort(abs(b[b != 0]))
        unit = 1 / float(_inverse_power_of_two(sizes[len(sizes) // 2])) if len(sizes) else 1.0
        b = np.clip(b / unit, -1e300, 1e300)
    scaled = stored_system(system._A * row_scales[:, None], b, system._equalities)
    scaled.row_names, scaled.variable_names = system.row_names, system.variable_names
    return scaled, row_scales, unit


def _kernel_answer(claim: Claim, rows: int, numbers: Array) -> Answer:
    x, weights, ray = numbers
    if claim.status is Status.UNBOUNDED:
        return Answer(x, ray=ray)
    multipliers = np.zeros(rows)
    multipliers[claim.basis] = weights[[row is not None for row in claim.basic_constraints]]
    if claim.status is Status.OPTIMAL:
        return Answer(x, multipliers)
    multipliers[claim.witness] = claim.sign
    return Answer(None, multipliers)


def _solve_on_numpy(system: System, gain: Array, start: Sequence[int], budget: Budget) -> tuple[Claim, Answer]:
    from pederson.engine.search import Search
    from pederson.engine.simplex import read_answer, run_simplex
    from pederson.engine.tableau import Tableau

    scaled, row_scales, unit = equilibrated(system)
    gain_scale = _inverse_power_of_two(abs(gain).max(initial=0))
    tableau = Tableau(Problem(scaled, gain * gain_scale), "float")
    with np.errstate(all="ignore"):
        tableau.canonicalize(start, budget.check)
        claim = run_simplex(Search(tableau, budget))
        x, multipliers, ray = read_answer(tableau, claim)
        return claim, Answer(
            None if x is None else x * unit,
            None if multipliers is None else multipliers * row_scales / gain_scale,
            ray,
        )


def _inverse_power_of_two(sizes: Array) -> Array:
    return np.ldexp(1.0, np.clip(-np.frexp(sizes)[1], -1000, 1000))
