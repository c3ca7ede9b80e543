"""Decimal numbers that carry their own precision, as mpmath's do.

A plain ``Decimal`` is rounded as the thread's context says, and that context belongs to the user.
"""

from collections.abc import Callable
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
    DivisionByZero,
    InvalidOperation,
    Overflow,
)
from functools import cache
from typing import Any, ClassVar


def decimal_context(digits: int) -> Context:
    """Every field is given, so that nothing comes from ``decimal.DefaultContext``."""
    traps = [InvalidOperation, DivisionByZero, Overflow]
    return Context(digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, flags=[], traps=traps)


def _operator(name: str, reflected: bool = False) -> Callable[..., Any]:
    operation = getattr(Context, name)

    def apply(self: "RoundedDecimal", *others: Any) -> Any:
        operands = (*others, self) if reflected else (self, *others)
        try:
            return type(self)(operation(self.context, *operands))
        except TypeError:
            return NotImplemented

    return apply


class RoundedDecimal(Decimal):
    """A ``Decimal`` whose operators round to the digits of its class. ``rounded_type`` makes the classes."""

    __slots__ = ()
    context: ClassVar[Context]

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", reflected=True)
    __pow__, __neg__, __pos__, __abs__ = _operator("power"), _operator("minus"), _operator("plus"), _operator("abs")

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.context.prec, str(self))


@cache
def rounded_type(digits: int) -> type[RoundedDecimal]:
    return type("RoundedDecimal", (RoundedDecimal,), {"__slots__": (), "context": decimal_context(digits)})


def _unpickled(digits: int, text: str) -> RoundedDecimal:
    return rounded_type(digits)(text)
