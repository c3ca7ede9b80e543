"""All that is asked of HiGHS (Huangfu and Hall 2018): bases, and the floats that go with them. None of it is believed.

HiGHS hears neither Ctrl-C nor our clock, so it runs a slice of iterations at a time, and carries on from its basis.
A run that stops early forgets its presolve, and so the presolved program is solved as one of its own.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from importlib import import_module
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from pederson.data.arrays import Array
from pederson.proof.sparse.products import Rational
from pederson.runtime.budget import OUT_OF_TIME, Budget, LimitReached
from pederson.solving.sparse.program import FREE, LOWER, UPPER, Basis, Program

WORK_IN_A_SLICE = 2e8
"""Iterations times the program's size, for the first slice. That is a few tenths of a second at most."""
LEAST_SLICE = 100
SECONDS_IN_A_SLICE, STARTS_IN_A_SLICE, MOST_GROWTH = 0.5, 3, 4
MOST_ITERATIONS_A_QUANTITY = 100
"""Beyond these HiGHS is taken to have stalled."""
LARGEST = 1e18
"""HiGHS reads a bound or a cost of 1e20 as infinite."""
FAR = 1e11
"""The dual method tries variables at their bounds. Beyond this, the rounding errors of doing so can make it fail."""
MOST_EXPONENT = 1000
"""Of a scale, which must be a float itself."""
USUAL_EXPONENT = 16
"""A row or a cost is scaled if its largest entry is not between two to minus this and two to this."""
TOLERANCE = 1e-9

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "solver": "simplex",
    "parallel": "off",
    "allow_unbounded_or_infeasible": True,
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
}
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_PERTURBATION = "primal_simplex_bound_perturbation_multiplier"
_THEIR_SIDES = {LOWER: "kLower", UPPER: "kUpper", FREE: "kZero", None: "kBasic"}


class FloatProgram(NamedTuple):
    """As a ``Program``, with compressed rows. Each quantity is ``scales`` times the exact one."""

    starts: Array
    columns: Array
    entries: Array
    lower: Array
    upper: Array
    cost: Array
    scales: Array
    cost_scale: float = 1.0


def floats_of(numbers: Iterable[Rational | None], missing: float = 0.0) -> Array:
    """Kept within the range of float64."""
    given = [missing if number is None else number for number in numbers]
    try:
        return np.fromiter(map(float, given), float, len(given))
    except OverflowError:
        return np.array([number if number is missing else max(-1e300, min(number, 1e300)) for number in given], float)


@np.errstate(all="ignore")
def rounded_program(program: Program, entries: Array | None = None) -> FloatProgram:
    """``entries`` are those of its rows in floats, if they are at hand."""
    lengths = np.fromiter(map(len, program.rows), np.intp, len(program.rows))
    columns = np.fromiter(chain.from_iterable(program.rows), np.int32)
    if entries is None or not np.isfinite(entries).all():
        entries = floats_of(chain.from_iterable(map(dict.values, program.rows)))
    largest = np.zeros(len(lengths))
    rows = np.repeat(np.arange(len(lengths)), lengths)
    np.maximum.at(largest, rows, abs(entries))
    scales = np.concatenate([np.ones(program.n), usual_scales(largest)])
    cost = np.zeros(program.n)
    cost[list(program.cost)] = floats_of(program.cost.values())
    cost_scale = float(usual_scales(abs(cost).max(initial=0)))
    lower, upper = floats_of(program.lower, -math.inf), floats_of(program.upper, math.inf)
    lower, upper = (np.where(np.isinf(b), b, np.clip(b * scales, -LARGEST, LARGEST)) for b in (lower, upper))
    starts = np.concatenate([[0], lengths.cumsum()])
    entries = entries * scales[program.n + rows]
    return FloatProgram(starts, columns, entries, lower, upper, cost * cost_scale, scales, cost_scale)


def without_far(lower: Array, upper: Array) -> tuple[Array, Array]:
    """The bounds, less those that are far off on either side of zero."""
    lower, upper = np.minimum(lower, LARGEST), np.maximum(upper, -LARGEST)
    return np.where(lower < -FAR, -math.inf, lower), np.where(upper > FAR, math.inf, upper)


def usual_scales(sizes: Array) -> Array:
    exponents = np.clip(np.frexp(sizes)[1], -MOST_EXPONENT, MOST_EXPONENT)
    return np.ldexp(1.0, np.where(abs(exponents) > USUAL_EXPONENT, -exponents, 0))


class Model:
    """A program that HiGHS holds. After a change it carries on from its last basis."""

    def __init__(self, floats: FloatProgram, budget: Budget) -> None:
        self.floats, self._budget, self._n = floats, budget, len(floats.cost)
        n, m, count = self._n, len(floats.starts) - 1, len(floats.entries)
        self._slice = max(LEAST_SLICE, int(WORK_IN_A_SLICE / (count + 20 * m + n + 1)))
        highspy = self._highspy = import_module("highspy")
        self._sides = {ours: getattr(highspy.HighsBasisStatus, name) for ours, name in _THEIR_SIDES.items()}
        self._highs, self._is_warm = highspy.Highs(), False
        _configure(self._highs)
        form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
        bounds = floats.lower[:n], floats.upper[:n], floats.lower[n:], floats.upper[n:]
        matrix = floats.starts.astype(np.int32), floats.columns.astype(np.int32), floats.entries
        self._highs.passModel(n, m, count, *form, floats.cost, *bounds, *matrix, np.zeros(n, np.int32))

    def start_from(self, basis: Basis) -> None:
        """HiGHS mends an *alien* basis, which may be singular or of the wrong size."""
        sides = [self._sides[basis.get(k)] for k in range(len(self.floats.lower))]
        theirs = self._highspy.HighsBasis()
        theirs.col_status, theirs.row_status, theirs.alien = sides[: self._n], sides[self._n :], True
        self._is_warm = self._highs.setBasis(theirs) != self._highspy.HighsStatus.kError

    def set_cost(self, cost: Array) -> None:
        self._highs.changeColsCost(self._n, np.arange(self._n, dtype=np.int32), cost)

    def set_bounds(self, k: int, lower: float, upper: float) -> None:
        if k < self._n:
            self._highs.changeColBounds(k, lower, upper)
        else:
            self._highs.changeRowBounds(k - self._n, lower, upper)

    def finds_optimum(self, is_feasible: bool = False) -> bool:
        """If the last basis is still feasible, the primal method is the quicker."""
        highs = self._highs
        highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX if is_feasible else _DUAL_SIMPLEX)
        # From a vertex nearby, unperturbed bounds halve the pivots. They are perturbed if one slice is not enough.
        highs.setOptionValue(_PERTURBATION, 0.0 if is_feasible else 1.0)
        if not self._is_warm:
            self._is_warm = True
            if not self._start_from_presolved():
                return False
        return self._runs_to_optimum(highs)

    def finds_known_optimum(self) -> bool:
        """Of a program that has one. Presolve may misjudge it, and the dual method fail where the primal does not."""
        return self.finds_optimum() or self.finds_optimum(is_feasible=True)

    def basis(self) -> Basis:
        """Empty if there is none."""
        theirs, ours = self._highs.getBasis(), {int(side): own for own, side in self._sides.items()}
        sides = map(ours.get, map(int, [*theirs.col_status, *theirs.row_status])) if theirs.valid else ()
        return {k: side for k, side in enumerate(sides) if side is not None}

    def numbers(self) -> tuple[Array, Array]:
        """The values of the quantities, and their reduced costs, in the exact program's units."""
        solution, floats = self._highs.getSolution(), self.floats
        values, costs = solution.col_value + solution.row_value, solution.col_dual + solution.row_dual
        return np.array(values) / floats.scales, np.array(costs) * floats.scales / floats.cost_scale

    def _start_from_presolved(self) -> bool:
        """False if there is plainly no optimum."""
        highs, outcomes = self._highs, self._highspy.HighsPresolveStatus
        self._set_limits(highs, self._slice)
        highs.presolve()
        outcome = highs.getModelPresolveStatus()
        if outcome == outcomes.kReducedToEmpty:
            self._set_limits(highs, self._slice)
            highs.run()
        elif outcome == outcomes.kReduced:
            smaller = self._highspy.Highs()
            _configure(smaller)
            smaller.passModel(highs.getPresolvedLp())
            if not self._runs_to_optimum(smaller):
                return False
            self._set_limits(highs, self._slice)
            highs.postsolve(smaller.getSolution(), smaller.getBasis())
        return outcome not in (outcomes.kInfeasible, outcomes.kUnboundedOrInfeasible)

    def _runs_to_optimum(self, highs: Any) -> bool:
        budget, statuses = self._budget, self._highspy.HighsModelStatus
        stalled = budget.pivots + MOST_ITERATIONS_A_QUANTITY * len(self.floats.lower)
        iterations, quickest = self._slice, math.inf
        highs.setOptionValue("presolve", "off")
        while True:
            self._set_limits(highs, iterations)
            start, before = time.monotonic(), budget.pivots
            highs.run()
            validity, count = highs.getInfoValue("simplex_iteration_count")
            budget.pivots += max(count, 0) if validity == self._highspy.HighsStatus.kOk else 0  # Else it is not set.
            status = highs.getModelStatus()
            if status == statuses.kTimeLimit:
                raise LimitReached(OUT_OF_TIME)
            if status == statuses.kIterationLimit and budget.pivots >= budget.max_pivots:
                raise budget.out_of_pivots()
            if status != statuses.kIterationLimit or not before < budget.pivots < stalled:
                return bool(status == statuses.kOptimal)
            # Starting again takes a time of its own, of which the quickest slice gives an idea.
            quickest = min(quickest, seconds := time.monotonic() - start)
            wanted = max(SECONDS_IN_A_SLICE, STARTS_IN_A_SLICE * quickest)
            iterations = max(LEAST_SLICE, int(iterations * min(MOST_GROWTH, wanted / (seconds or wanted))))
            highs.setOptionValue(_PERTURBATION, 1.0)

    def _set_limits(self, highs: Any, iterations: int) -> None:
        """Its time limit counts all of a model's runs together."""
        budget = self._budget
        budget.check()
        highs.setOptionValue("time_limit", highs.getRunTime() + max(budget.deadline - time.monotonic(), 0.0))
        highs.setOptionValue("simplex_iteration_limit", int(min(iterations, budget.max_pivots - budget.pivots)))


def _configure(highs: Any) -> None:
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
