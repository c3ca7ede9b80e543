"""The mpf that results hold."""

from typing import Any

import mpmath


class LongFloat(mpmath.mpf):
    """mpmath rounds its own numbers to the global precision as it unpickles them. These keep their digits."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return long_float, (self._mpf_,)


def long_float(parts: tuple[int, ...]) -> LongFloat:
    number = object.__new__(LongFloat)
    number._mpf_ = parts
    return number
