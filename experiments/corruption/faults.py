"""A fault in one function: which of its calls go wrong, and in what way."""

import copy
from enum import StrEnum
from importlib import import_module
from numbers import Number
from random import Random
from typing import Any

import numpy as np

from experiments.corruption.changes import can_change, changed, changed_findings, grafted
from experiments.corruption.functions import KERNEL
from experiments.corruption.patching import Call
from experiments.corruption.watchdog import Runaway

ATTEMPTS = 4
"""At finding a wrong value. A function may refuse other arguments, and a constructor other parts."""


class Way(StrEnum):
    CHANGED = "a changed value"
    OTHER_ARGUMENT = "its value for another argument"
    SUBSTITUTED = "its value in another call"
    GRAFTED = "a part of its value in another call"


class Recorder:
    """Keeps a function's honest values, for a fault to hand back later."""

    def __init__(self) -> None:
        self.values: list[Any] = []

    def __call__(self, value: Any, call: Call | None) -> Any:
        self.values.append(_own_copy(value))
        return value


class Fault:
    """``honest_calls`` is how many values the function hands back when the workload runs with no fault."""

    def __init__(self, way: Way, rng: Random, honest_calls: int, donors: list[Any]) -> None:
        self._way, self._rng, self._donors = way, rng, donors
        # A lone fault gets further, since the steps around it are sound. A lasting one also meets every fallback.
        self._first = rng.choice([0, rng.randrange(honest_calls), rng.randrange(honest_calls)])
        self._lasts = rng.random() < 0.5
        self._most_calls = 100 + 10 * honest_calls
        self._calls = 0
        self._is_busy = False
        self.has_struck = False

    def __call__(self, value: Any, call: Call | None) -> Any:
        number, self._calls = self._calls, self._calls + 1
        if number > self._most_calls:
            raise Runaway
        if self._is_busy or number < self._first or (self.has_struck and not self._lasts):
            return value
        self._is_busy = True  # The function may call itself as it works out its value for another argument.
        try:
            wrong = self._in_place_of(value, call)
        finally:
            self._is_busy = False
        self.has_struck |= wrong is not value
        return wrong

    def _in_place_of(self, value: Any, call: Call | None) -> Any:
        """If this fault's way yields nothing new, the value is changed instead."""
        for way in [self._way] * ATTEMPTS + [Way.CHANGED] * ATTEMPTS:
            try:
                wrong = self._attempt(way, value, call)
            except Exception:
                continue
            if not _are_alike(wrong, value):
                return wrong
        return value

    def _attempt(self, way: Way, value: Any, call: Call | None) -> Any:
        rng = self._rng
        if way is Way.OTHER_ARGUMENT:
            return value if call is None else _with_other_argument(call, rng)
        if way is not Way.CHANGED:
            donor = _own_copy(rng.choice(self._donors))
            return donor if way is Way.SUBSTITUTED else grafted(value, donor, rng)
        if call is not None and type(value).__name__ == "Classification" and type(call.arguments[0]).__name__ == "Rows":
            return changed_findings(import_module(KERNEL), call.arguments[0], value, rng)
        return changed(value, rng)


def _with_other_argument(call: Call, rng: Random) -> Any:
    """The other arguments stay the very same objects, so what comes back is sealed for almost the right question."""
    arguments = list(call.arguments)
    place = rng.choice([place for place, argument in enumerate(arguments) if can_change(argument)])
    arguments[place] = changed(arguments[place], rng)
    return call.honest(*arguments, **call.keywords)


def _own_copy(value: Any) -> Any:
    """A caller may write to these."""
    return copy.copy(value) if isinstance(value, list | dict | set | np.ndarray) else value


def _are_alike(first: Any, second: Any) -> bool:
    if first is second or type(first) is not type(second):
        return first is second
    if isinstance(first, np.ndarray):
        return np.array_equal(first, second)
    if isinstance(first, tuple | list):
        return len(first) == len(second) and all(map(_are_alike, first, second))
    if isinstance(first, dict):
        return _are_alike(list(first.items()), list(second.items()))
    return isinstance(first, Number | str | bytes | set) and first == second
