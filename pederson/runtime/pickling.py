"""Pickles that say which layout they have, and that keep every digit."""

import io
import pickle
import sys
from functools import cache
from typing import Any, Self, TypeVar

Class = TypeVar("Class", bound=type)
State = dict[str, Any]

VERSION = 2
"""Of the pickled state. Version 1, that of release 0.1.0, carried no number."""


class Versioned:
    """An object whose pickle states its version. A subclass whose fields have changed overrides ``_upgraded``."""

    def __getstate__(self) -> tuple[int, State]:
        return VERSION, vars(self)

    def __setstate__(self, saved: tuple[int, State] | State | bytes) -> None:
        if isinstance(saved, tuple):
            version, state = saved
            if version != VERSION:
                raise pickle.UnpicklingError(
                    f"this {type(self).__name__} was saved in version {version} of the layout; upgrade pederson"
                )
        else:
            # Version 1 pickled the state of a result at p digits a second time.
            state = self._upgraded(pickle.loads(saved) if isinstance(saved, bytes) else saved)
        vars(self).update(state)

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    @classmethod
    def _upgraded(cls, state: State) -> State:
        """The present state for one of version 1."""
        return state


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
    # A result that names its precision as "exact" or "float" holds no such number.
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
