"""The options that ``vertices``, ``convex_hull`` and ``project`` share, checked once, and the steps that obey them."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from pederson.arithmetic import FLOAT_DIGITS, Arithmetic, Precision, arithmetic_for, in_base
from pederson.data.arrays import Array, as_stored
from pederson.data.rationals import to_fraction
from pederson.engine.entry import Settings
from pederson.errors import InputError
from pederson.options import NOTHING
from pederson.proof.enumerations.cones import ConeOptions
from pederson.proof.enumerations.row_orders import order_of
from pederson.reduction.call import Reducer
from pederson.reduction.chooser import reduce_within
from pederson.reduction.evidence import Stopped
from pederson.reduction.noise import reduce_with_noise
from pederson.reduction.result import Reduction
from pederson.runtime.budget import Budget, LimitReached, Progress
from pederson.system import System, with_numbers

Record = TypeVar("Record")

DEFAULT_OUTPUT_NUMBERS = 20_000_000
"""By default a stage may hold this many numbers. With their lists of rows and edges they take about 1 GB."""
MOST_OUTPUT = 2**29
FORGIVEN_DIGITS = 4


class Accuracy(NamedTuple):
    """How exactly the data is to be read. A result keeps this, to work out its other fields when they are asked for."""

    precision: Precision = "exact"
    gamma: float | None = None
    noise: Fraction = NOTHING

    @property
    def is_plain(self) -> bool:
        """Whether the answer is the exact one for the data as given."""
        return self.precision == "exact" and not self.noise

    @property
    def arithmetic(self) -> Arithmetic:
        return arithmetic_for(self.precision, self.gamma)

    @property
    def rounding(self) -> Fraction:
        """The share of its terms below which a sum counts as zero."""
        if self.precision == "exact":
            return NOTHING
        digits = FLOAT_DIGITS if isinstance(self.precision, str) else int(self.precision)
        test_for_zero = to_fraction(self.arithmetic.export(self.arithmetic.tolerance))
        return (
            test_for_zero if self.gamma is not None else min(test_for_zero, Fraction(10) ** (FORGIVEN_DIGITS - digits))
        )

    def exported(self, array: Array) -> Array:
        """Exact numbers as the user receives them."""
        arithmetic = self.arithmetic
        return array if self.precision == "exact" else arithmetic.export_array(arithmetic.array(array))

    def rounded(self, system: System) -> System:
        if self.precision == "exact":
            return system
        return with_numbers(
            system, as_stored(self.exported(system.stored_A)), as_stored(self.exported(system.stored_b))
        )


class Run:
    """One call. Each of its steps may raise ``LimitReached``."""

    def __init__(
        self,
        precision: Precision = "exact",
        gamma: float | None = None,
        base: int | None = None,
        noise: Any = 0,
        threads: int = 1,
        max_output: int | None = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
    ) -> None:
        checked = Reducer(precision, gamma, threads=threads, base=base, noise=noise)
        if max_output is not None and not (isinstance(max_output, numbers.Integral) and int(max_output) >= 1):
            raise InputError(f"max_output must be a whole number, at least 1, not {max_output!r}")
        self.accuracy = Accuracy(in_base(precision, base), gamma, checked.noise)
        self.threads, self.budget = int(threads), Budget(None, time_limit, progress)
        self._max_output = max_output

    def attempt(self, work: Callable[..., Record], *arguments: Any) -> Record | Stopped:
        try:
            self.budget.check()
            return self.budget.run(work, *arguments, self)
        except LimitReached as stop:
            return Stopped(str(stop), self.accuracy.noise)

    def cone_options(self, variables: int) -> ConeOptions:
        most = DEFAULT_OUTPUT_NUMBERS // (variables + 1) if self._max_output is None else int(self._max_output)
        return ConeOptions(order_of, min(most, MOST_OUTPUT), self.threads, self.budget)

    def reduce_exactly(self, system: System) -> Reduction:
        return self._reduction(system, Accuracy())

    def clean(self, system: System) -> Reduction:
        """Reduce a system with the call's noise or precision."""
        return self._reduction(system, self.accuracy)

    def _reduction(self, system: System, accuracy: Accuracy) -> Reduction:
        if accuracy.noise:
            record = reduce_with_noise(system, accuracy.noise, NOTHING, self.threads, self.budget)
        else:
            settings = Settings(accuracy.precision, accuracy.gamma)
            record = reduce_within(system, settings, NOTHING, self.threads, self.budget)
        return Reduction(system, accuracy.precision, record, self.budget.pivots)
