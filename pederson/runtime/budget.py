"""Counting pivots and time against the user's limits.

A search is handed a ``Budget``. The work around it, such as reading, converting and exact elimination, has none.
It calls ``check_time`` instead, which knows the time limits of the calls that it runs inside.
"""

import math
import numbers
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from pederson.errors import InputError
from pederson.runtime.float_mode import restore_default_float_mode

Progress = Callable[[int, int], object]
"""Called now and then with the pivots made and the rows settled so far."""
Arguments = ParamSpec("Arguments")
Item = TypeVar("Item")

GRACE_SECONDS = 0.2
"""How long after its limit a step is broken off. A short one can finish, so that the run stops between two steps."""
OUT_OF_TIME = "the time limit was reached"

_reasons_to_stop: ContextVar[tuple[Callable[[], bool], ...]] = ContextVar("reasons_to_stop", default=())


class LimitReached(Exception):
    """A run must stop at a limit. The message says why.

    Most calls turn this into the status ``"limit"``. A ``Polyhedron`` has no status, so its operations raise it.

    >>> from pederson import LimitReached, Polyhedron
    >>> try:
    ...     Polyhedron.box([0] * 8, [1] * 8, max_output=100).vertices
    ... except LimitReached:
    ...     print("too many vertices")
    too many vertices
    """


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

    def run(self, work: Callable[..., Item], *arguments: Any) -> Item:
        """Call ``work``, with the time limit made known to ``check_time``."""
        if self.deadline == math.inf:
            return work(*arguments)
        with time_limited(self.deadline - time.monotonic()):
            return work(*arguments)

    def spend(self) -> None:
        """Account for a pivot that is about to be made."""
        if self.pivots >= self.max_pivots:
            raise self.out_of_pivots()
        self.check()
        self.pivots += 1

    def check(self) -> None:
        if time.monotonic() >= self.deadline:
            raise LimitReached(OUT_OF_TIME)
        check_time()
        if self.progress is not None:
            with untimed():
                self.progress(self.pivots, self.settled_rows)
            restore_default_float_mode()

    def out_of_pivots(self) -> LimitReached:
        return LimitReached(f"the limit of {self.max_pivots} pivots was reached")


def check_time() -> None:
    """Raise ``LimitReached`` if the present call has run out of time. It costs about 0.1 µs."""
    for must_stop in _reasons_to_stop.get():
        if must_stop():
            raise LimitReached(OUT_OF_TIME)


def timed(items: Iterable[Item]) -> Iterator[Item]:
    """The items, with ``check_time`` before each."""
    for item in items:
        check_time()
        yield item


def none_if_out_of_time(function: Callable[Arguments, Item]) -> Callable[Arguments, Item | None]:
    """For a remark on an answer, which is not worth losing the answer for."""

    @wraps(function)
    def attempt(*arguments: Arguments.args, **options: Arguments.kwargs) -> Item | None:
        try:
            return function(*arguments, **options)
        except LimitReached:
            return None

    return attempt


def time_limited(seconds: float | None) -> AbstractContextManager[None]:
    """Give a block this much time, or less if an enclosing block has less."""
    if seconds is None:
        return nullcontext()
    deadline = time.monotonic() + seconds + GRACE_SECONDS
    return stopping_when(lambda: time.monotonic() >= deadline)


def stopping_when(must_stop: Callable[[], bool]) -> AbstractContextManager[None]:
    return _with_reasons((*_reasons_to_stop.get(), must_stop))


def untimed() -> AbstractContextManager[None]:
    """For work that must not be broken off, such as the user's own code."""
    return _with_reasons(())


@contextmanager
def _with_reasons(reasons: tuple[Callable[[], bool], ...]) -> Iterator[None]:
    before = _reasons_to_stop.set(reasons)
    try:
        yield
    finally:
        _reasons_to_stop.reset(before)


def check_limits(max_pivots: object, time_limit: object) -> None:
    if max_pivots is not None and not (isinstance(max_pivots, numbers.Integral) and int(max_pivots) >= 0):
        raise InputError(f"max_pivots must be a whole number, at least 0, not {max_pivots!r}")
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and float(time_limit) >= 0):
        raise InputError(f"time_limit must be a number of seconds, at least 0, not {time_limit!r}")
