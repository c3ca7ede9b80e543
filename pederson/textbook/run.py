"""The two-phase and big-M methods, over either form of the tableau."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from pederson.data.arrays import Array
from pederson.errors import InputError
from pederson.report.text import printable
from pederson.status import Status
from pederson.textbook import rules
from pederson.textbook.forms import Form
from pederson.textbook.start import BODY, COST, PENALTY, Start
from pederson.textbook.steps import BIG_M, PHASE_ONE, PHASE_TWO, Step
from pederson.textbook.ye import Elimination, Eliminator

OBJECTIVES = {PHASE_ONE: [PENALTY], PHASE_TWO: [COST], BIG_M: [PENALTY, COST]}


class Run:
    def __init__(
        self,
        start: Start,
        form: Form,
        rule: str,
        dictated: Iterable[tuple[int, int]],
        eliminator: Eliminator | None,
        max_pivots: int | None,
        trace: bool,
    ) -> None:
        self.start, self.form, self.arithmetic = start, form, form.arithmetic
        self.rule, self.dictated, self.eliminator = rule, deque(dictated), eliminator
        self.max_pivots, self.trace = max_pivots, trace
        self.pivots = 0
        self.steps: list[Step] = []
        self.cycle: list[tuple[int, ...]] | None = None
        self.dropped_artificials: list[int] = []
        self.ray: Array | None = None

    def two_phase(self) -> Status:
        if self.start.artificial_rows:
            status = self._phase_one()
            if status is Status.FEASIBLE and not self._drive_out_artificials():
                status = Status.LIMIT
            self._record(PHASE_ONE)
            if status is not Status.FEASIBLE:
                return status
            self._drop_artificials()
        return self._last_phase(PHASE_TWO)

    def big_m(self) -> Status:
        status = self._last_phase(BIG_M)
        if status is Status.LIMIT or self._feasible:
            return status
        if status is Status.OPTIMAL:
            return Status.INFEASIBLE
        # A ray shows nothing until there is a point to start it from.
        status = self._phase_one()
        self._record(PHASE_ONE)
        return Status.UNBOUNDED if status is Status.FEASIBLE else status

    def point(self) -> Array:
        return self._spread(self.form.right_side)[: self.start.n]

    @property
    def _feasible(self) -> bool:
        artificials = self._spread(self.form.right_side)[self.start.n :]
        return not (self.arithmetic.signs(artificials) > 0).any()

    @property
    def _artificial_is_basic(self) -> bool:
        return max(self.form.basis, default=-1) >= self.start.n

    @property
    def _exhausted(self) -> bool:
        return self.max_pivots is not None and self.pivots >= self.max_pivots

    def _phase_one(self) -> Status:
        # The penalty cannot fall for ever, so only rounding can make it look unbounded.
        if self._minimize(PHASE_ONE)[0] is not Status.OPTIMAL:
            return Status.LIMIT
        return Status.FEASIBLE if self._feasible else Status.INFEASIBLE

    def _last_phase(self, phase: str) -> Status:
        status, entering, elimination = self._minimize(phase)
        self._record(phase, entering, elimination=elimination)
        if entering is not None:
            ray = self._spread(-self.form.column(entering))
            ray[entering] = self.arithmetic.number(1)
            self.ray = ray[: self.start.n]
        return status

    def _minimize(self, phase: str) -> tuple[Status, int | None, Elimination | None]:
        """Pivot to the end of a phase. Returns how it ended, any unblocked column, and Ye's last report."""
        form = self.form
        visited: dict[frozenset[int], tuple[int, ...]] = {}
        reference, width = form.basis.copy(), len(form.columns)
        while True:
            elimination = self._eliminate(phase)
            if self.dictated or len(form.columns) < width or not visited:
                # The rule starts afresh: it cannot answer for dictated pivots, or for columns that have gone.
                visited, reference, width = {}, form.basis.copy(), len(form.columns)
            if (key := frozenset(form.basis)) in visited:
                self.cycle = list(visited.values())[list(visited).index(key) :]
                return Status.LIMIT, None, elimination
            if not self.dictated:
                visited[key] = tuple(form.basis)
            columns, costs = self._improving(phase)
            if not len(columns):
                return Status.OPTIMAL, None, elimination
            entering, leaving = self._entering(columns, costs)
            column = form.column(entering)
            rows = rules.blocking_rows(form, column)
            if leaving is not None:
                rows = self._dictated_row(rows, leaving)
            if not len(rows):
                return Status.UNBOUNDED, entering, elimination
            if self._exhausted:
                return Status.LIMIT, None, elimination
            row = rules.leaving_row(self.rule, form, column, rows, reference)
            self._pivot(phase, row, entering, elimination)

    def _improving(self, phase: str) -> tuple[Array, Array]:
        if self._artificial_is_basic:
            return rules.improving(self.form, OBJECTIVES[phase])
        # Every real column's penalty is now zero, and what the tableau holds there is only rounding.
        columns, costs = rules.improving(self.form, [COST])
        real = (columns < self.start.n) & (phase != PHASE_ONE)
        return columns[real], costs[:, real]

    def _eliminate(self, phase: str) -> Elimination | None:
        if self.eliminator is None or phase == PHASE_ONE or self._artificial_is_basic:
            return None
        return self.eliminator.price()

    def _entering(self, columns: Array, costs: Array) -> tuple[int, int | None]:
        """The entering column, and the leaving one if that is dictated."""
        if not self.dictated:
            return rules.entering_column(self.rule, columns, costs, self.arithmetic), None
        entering, leaving = self.dictated.popleft()
        if entering not in columns:
            raise self._refusal(entering, "cannot enter: it has no negative reduced cost")
        return entering, leaving

    def _dictated_row(self, rows: Array, leaving: int) -> Array:
        rows = rows[np.array(self.form.basis, dtype=int)[rows] == leaving]
        if not len(rows):
            raise self._refusal(leaving, "cannot leave: it is not basic in a row with the least ratio")
        return rows

    def _refusal(self, column: int, reason: str) -> InputError:
        return InputError(f"after {self.pivots} pivots, {printable(self.start.names[column])} {reason}")

    def _pivot(self, phase: str, row: int, entering: int, elimination: Elimination | None = None) -> None:
        form = self.form
        gone = self.eliminator.leaving(row, form.column(entering)) if self.eliminator and elimination else None
        self._record(phase, entering, form.basis[row], elimination)
        form.pivot(row, entering)
        self.pivots += 1
        if gone and elimination:
            elimination.columns.append(gone)
            form.drop_columns([gone.column])

    def _drive_out_artificials(self) -> bool:
        """Replace each basic artificial, unless its row has no real entry. False if the pivots run out."""
        for row, basic in enumerate(self.form.basis):
            if basic >= self.start.n:
                sizes = abs(self.form.lines([BODY + row])[0, : self.start.n])
                if self.arithmetic.signs(sizes).any():
                    if self._exhausted:
                        return False
                    self._pivot(PHASE_ONE, row, int(np.argmax(sizes)))
        return True

    def _drop_artificials(self) -> None:
        """An artificial that is still basic marks a row that depends on the others."""
        form, n = self.form, self.start.n
        self.dropped_artificials = sorted(j for j in form.basis if j >= n)
        for j in self.dropped_artificials:
            form.drop_row(form.basis.index(j))
        form.drop_columns(form.columns[n:])

    def _spread(self, column: Array) -> Array:
        """A column's entries, each in the place of its row's basic variable."""
        vector = np.full(len(self.start.names), self.arithmetic.number(0))
        vector[self.form.basis] = column[BODY:]
        return vector

    def _record(
        self,
        phase: str,
        entering: int | None = None,
        leaving: int | None = None,
        elimination: Elimination | None = None,
    ) -> None:
        form, arithmetic = self.form, self.arithmetic
        shown, table = form.shown(entering) if self.trace else [], None
        if self.trace:
            table = arithmetic.export_array(np.column_stack([form.right_side, *map(form.column, shown)]))
        cost, penalty = (arithmetic.export(-form.right_side[line]) for line in (COST, PENALTY))
        step = Step(phase, tuple(form.basis), cost, penalty, entering, leaving, elimination, tuple(shown), table)
        self.steps.append(step)
