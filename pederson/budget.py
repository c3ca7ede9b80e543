"""Counting pivots and time against the user's limits."""

import math
import numbers
import time
from collections.abc import Callable

from pederson.errors import InputError
from pederson.float_mode import restore_default_float_mode

Progress = Callable[[int, int], object]
"""Called now and then with the pivots made and the rows settled so far."""


class LimitReached(Exception):
    """The run must stop with the status "limit". The argument says why."""


class NumericalFailure(LimitReached):
    """The method cannot go on in this arithmetic or by this rule, though it could in another."""


class Cycle(NumericalFailure):
    def __init__(self, bases: list[list[int]]) -> None:
        super().__init__(f"the pivots go round a cycle of {len(bases) - 1}")
        self.bases = bases


class Budget:
    pivots = 0
    settled_rows = 0
    max_pivots: float = math.inf
    deadline = math.inf
    progress: Progress | None = None
    is_watched = False
    """Whether ``check`` has anything to do."""

    def __init__(
        self, max_pivots: int | None = None, time_limit: float | None = None, progress: Progress | None = None
    ) -> None:
        if max_pivots is not None or time_limit is not None or progress is not None:
            check_limits(max_pivots, time_limit)
            self.progress, self.is_watched = progress, True
            self.max_pivots = math.inf if max_pivots is None else min(int(max_pivots), 2**62)
            self.deadline = math.inf if time_limit is None else time.monotonic() + float(time_limit)

    def spend(self) -> None:
        """Account for a pivot that is about to be made."""
        if self.pivots >= self.max_pivots:
            raise self.out_of_pivots()
        self.check()
        self.pivots += 1

    def check(self) -> None:
        if time.monotonic() >= self.deadline:
            raise LimitReached("the time limit was reached")
        if self.progress is not None:
            self.progress(self.pivots, self.settled_rows)
            restore_default_float_mode()

    def out_of_pivots(self) -> LimitReached:
        return LimitReached(f"the limit of {self.max_pivots} pivots was reached")


def check_limits(max_pivots: object, time_limit: object) -> None:
    if max_pivots is not None and not (isinstance(max_pivots, numbers.Integral) and int(max_pivots) >= 0):
        raise InputError(f"max_pivots must be a whole number, at least 0, not {max_pivots!r}")
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and float(time_limit) >= 0):
        raise InputError(f"time_limit must be a number of seconds, at least 0, not {time_limit!r}")
