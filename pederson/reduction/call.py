"""``reduce``."""

import numbers
from typing import Any

from pederson.arithmetic import Precision, check_precision, in_base
from pederson.engine.entry import Callback, Settings
from pederson.errors import InputError
from pederson.options import NOTHING, checked_noise, non_negative, options_of, refuse_unknown
from pederson.reduction.chooser import EXACT, exact_reduction, reduce_within
from pederson.reduction.evidence import Record, Stopped
from pederson.reduction.noise import reduce_with_noise
from pederson.reduction.result import Reduction
from pederson.runtime.budget import Budget, LimitReached, Progress, check_limits
from pederson.runtime.float_mode import in_default_float_mode
from pederson.system import Problem, System, as_system

MOST_THREADS = 256


@in_default_float_mode
def reduce(
    system: System | Problem,
    precision: Precision = "exact",
    *,
    gamma: float | None = None,
    base: int | None = None,
    noise: Any = 0,
    tolerance: Any = 0,
    threads: int = 1,
    max_pivots: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    callback: Callback | None = None,
    **unknown: Any,
) -> Reduction:
    """Find the fewest rows that describe the same set, with evidence for the verdict on every row.

    The compiled kernel does the work, unless a number of digits, ``gamma`` or ``callback`` is given.
    Those run Pederson's tableau.

    Args:
        system: The rows. A problem's objective is ignored.
        precision: ``"exact"``, which is proven; ``"float"``; or a number of digits.
        gamma: As for ``solve``.
        base: As for ``solve``.
        noise: How far each row's value may be off. Rows go that hold to within it on the kept system, and rows
            that are within it of zero on the whole set become equalities.
        tolerance: A row may also go if the kept system reaches no further than this distance beyond it.
        threads: How many share the rows.
        max_pivots: Stop with the status ``"limit"`` after this many pivots.
        time_limit: Likewise, after this many seconds.
        progress: Called now and then with the numbers of pivots made and of rows settled.
        callback: Called with a ``Pivot`` after each one.

    >>> from pederson import System, reduce
    >>> reduction = reduce(System([[1, 0], [0, 1], [-1, -1], [-1, 0]], [0, 0, 1, 1]))
    >>> reduction.facets, reduction.redundant
    ([0, 1, 2], [3])
    """
    if unknown:
        refuse_unknown("reduce", unknown, options_of(reduce))
    reducer = Reducer(precision, gamma, tolerance, threads, max_pivots, time_limit, progress, callback, base, noise)
    return reducer.reduce(system)


class Reducer:
    """The options of ``reduce``, checked once for any number of systems. The caller sets the floating-point mode."""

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
        base: int | None = None,
        noise: Any = 0,
    ) -> None:
        precision = in_base(precision, base)
        check_precision(precision, gamma)
        if threads != 1 and not (isinstance(threads, numbers.Integral) and 1 <= threads <= MOST_THREADS):
            raise InputError(f"threads must be a whole number from 1 to {MOST_THREADS}, not {threads!r}")
        self.settings, self.threads = Settings(precision, gamma, callback), threads
        self.tolerance, self.limits = non_negative(tolerance, "tolerance"), (max_pivots, time_limit, progress)
        self.noise = checked_noise(noise, precision, callback is not None)
        check_limits(max_pivots, time_limit)
        # The usual call goes straight to its route, since on a small system each step on the way shows.
        forgives_nothing = self.tolerance is NOTHING and self.noise is NOTHING
        self.is_plain = self.settings == EXACT and forgives_nothing and time_limit is None

    def reduce(self, subject: System | Problem) -> Reduction:
        system, budget = as_system(subject), Budget(*self.limits)
        record: Record
        try:
            if self.is_plain:
                record = exact_reduction(system, self.threads, budget)
            elif self.noise:
                record = budget.run(reduce_with_noise, system, self.noise, self.tolerance, self.threads, budget)
            else:
                record = budget.run(reduce_within, system, self.settings, self.tolerance, self.threads, budget)
        except LimitReached as stop:
            record = Stopped(str(stop), self.noise)
        return Reduction(system, self.settings.precision, record, budget.pivots)
