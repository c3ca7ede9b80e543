"""The answer of a textbook method, and the way that it came."""

from functools import cached_property

from pederson.arithmetic import Number
from pederson.data.arrays import Array
from pederson.runtime.pickling import keeps_digits
from pederson.status import Status
from pederson.textbook import traces
from pederson.textbook.conversion import Conversion
from pederson.textbook.prices import prices
from pederson.textbook.run import Run
from pederson.textbook.start import COST


@keeps_digits
class Result:
    """``value``, ``x``, ``ray`` and ``multipliers`` speak of the Problem or StandardForm that was given.

    The rest speaks of ``standard_form``, whose columns, followed by the artificials, are ``column_names``.
    """

    def __init__(
        self, status: Status, run: Run, shape: tuple[int, int], conversion: Conversion | None, sign: int
    ) -> None:
        start, arithmetic = run.start, run.arithmetic
        self._start, self._arithmetic, self._conversion = start, arithmetic.plain, conversion
        self._basis = run.form.basis + run.dropped_artificials
        self.status, self.pivots, self.steps, self.cycle = status, run.pivots, run.steps, run.cycle
        self.standard_form, self.column_names, self.tableau_shape = start.form, start.names, shape
        self.dependent_rows = [start.artificial_rows[j - start.n] for j in run.dropped_artificials]
        self.value: Number | None = None
        self.x: Array | None = None
        self.ray: Array | None = None
        if status is Status.OPTIMAL:
            self.value = arithmetic.export(-sign * run.form.right_side[COST])
        if status in (Status.OPTIMAL, Status.UNBOUNDED):
            self.x = arithmetic.export_array(conversion.point(run.point(), arithmetic) if conversion else run.point())
        if status is Status.UNBOUNDED and run.ray is not None:
            self.ray = arithmetic.export_array(conversion.direction(run.ray) if conversion else run.ray)

    @cached_property
    def multipliers(self) -> Array | None:
        """The proof of an optimum or of emptiness: as in a Solution for a Problem, and prices otherwise."""
        if self.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            return None
        optimal, arithmetic = self.status is Status.OPTIMAL, self._arithmetic.fast
        with arithmetic.rounding():
            p = prices(self._start, self._basis, optimal, arithmetic)
            if p is None:
                return None
            return arithmetic.export_array(
                self._conversion.multipliers(p, optimal, arithmetic) if self._conversion else p
            )

    def trace(self, style: str = "text") -> str:
        """The steps as ``"text"``, ``"markdown"`` or ``"latex"``, with their tableaux if those were kept."""
        return traces.write(self.steps, self.column_names, self._arithmetic, style)

    def __repr__(self) -> str:
        value = "" if self.value is None else f", value={self._arithmetic.format(self._arithmetic.number(self.value))}"
        return f"Result({self.status!r}{value}, pivots={self.pivots})"
