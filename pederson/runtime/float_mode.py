"""Keeping the processor's floating-point mode from changing an answer.

Another library may leave the thread rounding upwards, or treating subnormal numbers as zero; loading one that
was linked with -ffast-math is enough. Python's own floats obey that mode, so even ``Fraction(5e-324)`` is then 0.
Every public call that reads or makes floats therefore runs in IEEE 754's default mode, and puts the caller's back.
"""

import struct
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# From its bits, since the literal would be read as 0 if this file were compiled in such a mode.
_SUBNORMAL = struct.unpack("=d", struct.pack("=q", 1))[0]
_FAR_BELOW_AN_ULP = 2.0**-60
_ENVIRONMENT_BYTES = 256  # More than any C library's fenv_t.


def in_default_float_mode(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def guarded(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        # is_default_float_mode(), written out: a call would show in the time of a small system.
        if _SUBNORMAL + _SUBNORMAL > 0.0 and 1.0 + _FAR_BELOW_AN_ULP == 1.0 - _FAR_BELOW_AN_ULP:
            return function(*arguments, **options)
        with _default_mode():
            return function(*arguments, **options)

    return guarded


def is_default_float_mode() -> bool:
    """Whether subnormal numbers survive, and sums round to nearest."""
    return _SUBNORMAL + _SUBNORMAL > 0.0 and 1.0 + _FAR_BELOW_AN_ULP == 1.0 - _FAR_BELOW_AN_ULP


def restore_default_float_mode() -> None:
    """For use inside a guarded call, after the user's own code has run and may have changed the mode."""
    if is_default_float_mode():
        return
    library, default = _c_library()
    library.fesetenv(default)
    if not is_default_float_mode():
        raise FloatingPointError("another library has changed the floating-point mode, and it cannot be reset")


@contextmanager
def _default_mode() -> Iterator[None]:
    import ctypes

    library, _ = _c_library()
    callers = ctypes.create_string_buffer(_ENVIRONMENT_BYTES)
    library.fegetenv(callers)
    try:
        restore_default_float_mode()
        yield
    finally:
        library.fesetenv(callers)


def _c_library() -> tuple[Any, Any]:
    """The library with <fenv.h>'s functions, and its FE_DFL_ENV."""
    import ctypes

    if sys.platform == "win32":
        return ctypes.CDLL("ucrtbase"), ctypes.create_string_buffer(struct.pack("=II", 0x3F00003F, 0))
    library = ctypes.CDLL(None)
    for name in ("_FE_DFL_ENV", "__fe_dfl_env"):  # macOS, the BSDs
        if hasattr(library, name):
            return library, ctypes.byref(ctypes.c_char.in_dll(library, name))
    return library, ctypes.c_void_p(-1)  # glibc, musl
