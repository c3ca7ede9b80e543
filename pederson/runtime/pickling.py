"""Pickles that say which layout they have, and that keep every digit.

A result's state is plain data: built-in types, Fractions, Decimals, arrays and objects of the public classes. So no
pickle depends on where a private class lives.
"""

import io
import pickle
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, Self, TypeVar

import numpy as np

Class = TypeVar("Class", bound=type)
State = dict[str, Any]

VERSION = 3
"""Of the pickled state. compat/pickles.py reads the earlier ones."""


class Versioned:
    """An object whose pickle states its version. Unless a subclass says otherwise, its state is its fields."""

    def __getstate__(self) -> tuple[int, State]:
        state = self._saved()
        return VERSION, _replaced(state, _mpf_as_data) if _may_hold_mpfs(state) else state

    def __setstate__(self, saved: Any) -> None:
        version, state = saved if isinstance(saved, tuple) else (1, saved)  # Version 1 carried no number.
        if version > VERSION:
            raise pickle.UnpicklingError(
                f"this {type(self).__name__} was saved in version {version} of the layout; upgrade pederson"
            )
        if version < VERSION:
            # By name, since the upgrades stand above everything that they upgrade.
            import_module("pederson.compat.pickles").restore(self, version, state)
        else:
            self._restore(_replaced(state, _data_as_mpf) if _may_hold_mpfs(state) else state)

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def _saved(self) -> State:
        return vars(self)

    def _restore(self, state: State) -> None:
        vars(self).update(state)


def _may_hold_mpfs(state: State) -> bool:
    if "options" not in state:
        return state.get("proven") is False  # A verdict does not know its precision.
    return state["options"]["base"] == 2 and state["options"]["precision"] != "float"


def _mpf_as_data(value: Any) -> Any:
    """Left to itself, mpmath would round the number to the global precision as it unpickles it."""
    return {"mpf": [int(part) for part in value._mpf_]} if hasattr(value, "_mpf_") else value


def _data_as_mpf(value: Any) -> Any:
    if type(value) is not dict or list(value) != ["mpf"]:
        return value
    from mpmath.libmp import MPZ

    sign, mantissa, exponent, bits = value["mpf"]
    return whole_mpf((sign, MPZ(mantissa), exponent, bits))


def _replaced(value: Any, replace: Callable[[Any], Any]) -> Any:
    """Plain data, with ``replace`` applied to each part however deep it lies."""
    if (new := replace(value)) is not value:
        return new
    if type(value) is dict:
        return {key: _replaced(entry, replace) for key, entry in value.items()}
    if type(value) in (list, tuple):
        return type(value)(_replaced(entry, replace) for entry in value)
    if type(value) is np.ndarray and value.dtype == object:
        return np.frompyfunc(replace, 1, 1)(value)
    return value


def keeps_digits(cls: Class) -> Class:
    """Make a class's pickles keep their mpmath numbers whole, however deep in the object those lie.

    Left to itself, mpmath rounds a number to the global precision as it unpickles it, and cannot pickle
    one that belongs to another context.
    """
    cls.__reduce_ex__ = _reduce_keeping_digits  # type: ignore[method-assign, assignment]
    return cls


@cache
def mpmath_context(digits: int | None) -> Any:
    """The context in which we compute at this many digits; or for None, mpmath's global one."""
    import mpmath

    if digits is None:
        return mpmath.mp
    context = mpmath.mp.clone()
    context.dps = digits
    return context


def whole_mpf(parts: tuple[int, ...], digits: int | None = None) -> Any:
    return mpmath_context(digits).make_mpf(parts)


def _reduce_keeping_digits(thing: object, protocol: int) -> Any:
    # What names its precision as "exact" or "float" holds no such number.
    if "mpmath" in sys.modules and not isinstance(getattr(thing, "precision", None), str):
        buffer = io.BytesIO()
        pickler = _DigitKeeper(buffer, protocol)
        pickler.dump(thing)
        if pickler.met_a_number:
            return pickle.loads, (buffer.getvalue(),)
    return object.__reduce_ex__(thing, protocol)


class _DigitKeeper(pickle.Pickler):
    met_a_number = False

    def reducer_override(self, thing: Any) -> Any:
        kind = type(thing)
        if kind.__name__ == "mpf" and hasattr(kind, "context"):
            self.met_a_number = True
            digits = None if thing.context is mpmath_context(None) else thing.context.dps
            return whole_mpf, (thing._mpf_, digits)
        if kind.__reduce_ex__ is _reduce_keeping_digits:
            return object.__reduce_ex__(thing, pickle.DEFAULT_PROTOCOL)
        return NotImplemented
