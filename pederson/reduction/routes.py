"""``reduce``, and the choice of its route."""

from __future__ import annotations

import numbers
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from pederson import native
from pederson.arithmetic import Precision, arithmetic_for, check_precision
from pederson.arrays import as_fractions
from pederson.engine.budget import Budget, LimitReached, Progress, check_limits
from pederson.errors import InputError
from pederson.rationals import named_fraction, to_fraction
from pederson.reduction.core import has_interior_at, make_good, settle_row_by_row, walk_in_kernel, walk_on_engine
from pederson.reduction.findings import Findings
from pederson.reduction.result import Reduction
from pederson.solving.routes import Settings, in_floats, solve_within
from pederson.solving.solution import Solution
from pederson.status import Status
from pederson.system import Problem, System, as_system

if TYPE_CHECKING:
    from pederson.engine.steps import Callback

MOST_THREADS = 256


def reduce(
    system: System | Problem,
    precision: Precision = "exact",
    *,
    gamma: float | None = None,
    tolerance: Any = 0,
    threads: int = 1,
    max_pivots: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    callback: Callback | None = None,
) -> Reduction:
    """Find the minimal system for the same set, with evidence for every row.

    With a ``tolerance``, a row may also go if the kept system reaches no further than that distance beyond it.
    A ``callback`` sees each pivot, and has the work done on Pederson's tableau in place of the kernel.

    >>> reduction = reduce(System([[1, 0], [0, 1], [-1, -1], [-1, 0]], [0, 0, 1, 1]))
    >>> reduction.facets, reduction.why(3).multipliers
    ([0, 1, 2], {1: Fraction(1, 1), 2: Fraction(1, 1)})
    """
    options = gamma, tolerance, threads, max_pivots, time_limit, progress, callback
    return Reducer(precision, *options).reduce(system)


class Reducer:
    """The options of ``reduce``, checked once for any number of systems."""

    def __init__(
        self,
        precision: Precision,
        gamma: float | None = None,
        tolerance: Any = 0,
        threads: int = 1,
        max_pivots: int | None = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
        callback: Callback | None = None,
    ) -> None:
        check_precision(precision, gamma)
        if threads != 1 and not (isinstance(threads, numbers.Integral) and 1 <= threads <= MOST_THREADS):
            raise InputError(f"threads must be a whole number from 1 to {MOST_THREADS}, not {threads!r}")
        self.settings, self.threads = Settings(precision, gamma, callback), threads
        self.tolerance, self.limits = _distance(tolerance), (max_pivots, time_limit, progress)
        check_limits(max_pivots, time_limit)
        self.exact = precision == "exact"
        self.use_kernel = native.compiled is not None and not self.settings.need_engine

    def reduce(self, subject: System | Problem) -> Reduction:
        system, budget = as_system(subject), Budget(*self.limits)
        try:
            findings = None if system._equalities else self._settle_solid(system, budget)
            if findings is None:
                reduction = self._reduce_any(system, budget)
            else:
                facets, redundant = findings.split()
                reduction = Reduction(system, self.settings.precision, Status.FEASIBLE, [], facets, redundant)
                reduction._findings, reduction.dimension = findings, system._A.shape[1]
            if self.tolerance and reduction.status is Status.FEASIBLE:
                from pederson.reduction.tolerance import drop_within

                reduction.tolerance = self.tolerance
                drop_within(reduction, system, self.tolerance, self.settings, budget)
        except LimitReached as stop:
            reduction = Reduction(system, self.settings.precision, Status.LIMIT, [], [], [])
            reduction._stop = str(stop)
        reduction.pivots = budget.pivots
        return reduction

    def _settle_solid(self, system: System, budget: Budget) -> Findings | None:
        """The short way for the usual case, a set in which the kernel finds an interior."""
        if not self.use_kernel:
            return None
        findings = walk_in_kernel(system if self.exact else in_floats(system), self.exact, self.threads, budget)
        if findings is not None and not findings.complete:
            if self.exact and not has_interior_at(system, findings.kernel_centre()):
                return None
            make_good(findings, self.settings, budget)
        return findings

    def _reduce_any(self, system: System, budget: Budget) -> Reduction:
        from pederson.reduction.hull import narrowing_hulls

        settings = self.settings
        feasibility = solve_within(Problem(system), settings, budget)
        if feasibility.status is Status.INFEASIBLE:
            return _empty(system, feasibility)
        for hull in narrowing_hulls(system, settings, budget):
            # The system itself has been tried already.
            if hull.core is not system and (findings := self._settle_solid(hull.core, budget)) is not None:
                hull.centre = as_fractions(findings.kernel_centre()) if self.exact else findings.kernel_centre()
                break
        else:
            findings = (settle_row_by_row if self.use_kernel else walk_on_engine)(hull.core, settings, budget)
        facets = [hull.rows[position] for position in findings.split()[0]]
        redundant = sorted(set(range(system.shape[0])).difference(facets, hull.equalities))
        reduction = Reduction(system, settings.precision, Status.FEASIBLE, sorted(hull.equalities), facets, redundant)
        reduction._findings, reduction._hull = findings, hull
        reduction._gamma, reduction.dimension = settings.gamma, hull.core.shape[1]
        # Nothing has checked the engine's walk yet.
        if self.exact and not self.use_kernel and not reduction.verify():
            raise AssertionError("the rational simplex method made a false claim")
        return reduction


def _empty(system: System, feasibility: Solution) -> Reduction:
    """The rows that a basis's multipliers use are independent but for one, so none of them can be left out."""
    multipliers = feasibility.multipliers
    assert multipliers is not None
    conflict = np.flatnonzero(multipliers).tolist()
    if not feasibility.proven:
        shares = {row: abs(to_fraction(multipliers[row])) * _size(system, row) for row in conflict}
        noise = max(shares.values()) * to_fraction(arithmetic_for(feasibility.precision, feasibility._gamma).tolerance)
        conflict = [row for row in conflict if shares[row] >= noise]
    reduction = Reduction(system, feasibility.precision, Status.INFEASIBLE, [], [], [])
    reduction._emptiness, reduction.conflict = feasibility, conflict
    return reduction


def _size(system: System, row: int) -> Fraction:
    return Fraction(abs(system._A[row]).max(initial=0) or 1)


def _distance(tolerance: Any) -> Fraction | None:
    if type(tolerance) is int and tolerance == 0:
        return None
    distance = named_fraction(tolerance, "tolerance")
    if distance < 0:
        raise InputError(f"tolerance must be at least 0, not {tolerance!r}")
    return distance
