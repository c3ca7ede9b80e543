"""Warnings and errors that code written for scipy recognises. scipy is never imported for their sake."""

import inspect
import sys
import warnings
from typing import Any

from pederson.errors import InputError


class WrongType(InputError, TypeError):
    """Bad input for which scipy raises a TypeError."""


def scipy_class(name: str) -> Any:
    """A class of ``scipy.optimize``, or None if the program has not loaded that, and so cannot ask for it."""
    return getattr(sys.modules.get("scipy.optimize"), name, None)


def warn(message: str) -> None:
    """Warn at the line that called ``linprog``."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("pederson."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, scipy_class("OptimizeWarning") or UserWarning, stacklevel=level)
