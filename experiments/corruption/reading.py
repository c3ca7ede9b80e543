"""A result's fields as plain data. An exception from the library is kept apart from a field that makes no sense."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from experiments.corruption.geometry import Table
from pederson import Problem, System, Verdict, Vertices


class Refused(Exception):
    """The library raised an exception in place of a field, as it may."""


class Reading:
    """Each attribute is the result's own, read afresh. A judge may go on after a refusal, so those are noted."""

    def __init__(self, result: Any, refusals: list[Exception]) -> None:
        self._result, self._refusals = result, refusals

    def __getattr__(self, name: str) -> Any:
        return self.call("__getattribute__", name)

    def call(self, method: str, *arguments: Any) -> Any:
        try:
            value = getattr(self._result, method)(*arguments)
        except Exception as error:
            self._refusals.append(error)
            raise Refused from error
        return self._plain(value)

    def _plain(self, value: Any) -> Any:
        """Each sequence becomes a tuple, and each finite float a Fraction."""
        if isinstance(value, Verdict | Vertices):
            return Reading(value, self._refusals)
        if isinstance(value, System):
            rows = self._plain(np.column_stack([value.A, value.b]))
            return Table(value.shape[1], rows, tuple(value.equalities))
        if isinstance(value, Problem):
            return self._plain([value.system, value.objective, value.constant, value.sense])
        if isinstance(value, np.ndarray):
            return self._plain(value.tolist())
        if isinstance(value, list | tuple):
            return tuple(map(self._plain, value))
        if isinstance(value, dict):
            return {key: self._plain(entry) for key, entry in value.items()}
        return Fraction(value) if isinstance(value, float) and math.isfinite(value) else value
