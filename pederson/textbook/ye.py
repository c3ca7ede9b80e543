"""Columns that are zero in every optimal solution (Ye 1987). ``None`` stands for an infinite bound."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pederson.arithmetic import Arithmetic, Number
from pederson.data.arrays import Array
from pederson.errors import InputError
from pederson.runtime.pickling import keeps_digits
from pederson.textbook.forms import Form
from pederson.textbook.start import BODY, COST


class Eliminated(NamedTuple):
    column: int
    corollary: int
    """1 or 2 at a non-degenerate vertex, 3 or 4 otherwise. The even ones remove the leaving column."""
    margin: Number | None
    """The left side of (8), for Corollaries 1 and 3."""


@keeps_digits
@dataclass(frozen=True)
class Elimination:
    """What was known at one basis, and what went."""

    deltas: list[Number | None]
    """Theorem 2's bound on the change in cost, from each row."""
    corollary_5: Number | None
    """The gap by Corollary 5."""
    gap: Number | None
    """The paper's Delta: the cost less the best lower bound so far, the user's included."""
    columns: list[Eliminated]


class Eliminator:
    """Keeps the best lower bound along a run. The basis must be feasible, and hold no artificial."""

    def __init__(self, form: Form, real_columns: int, bound: Number | None) -> None:
        self.form, self.arithmetic, self.real_columns = form, form.arithmetic, real_columns
        self.given = self.bound = bound

    def check_given_bound(self, unbounded: bool = False) -> None:
        """A wrong bound cannot pass unseen: a run that ends above it has prices that suit every column."""
        cost = -self.form.right_side[COST]
        if self.given is not None and (unbounded or self.arithmetic.sign(cost - self.given) < 0):
            raise InputError("the bound given for Ye's elimination is wrong: a feasible point passes it")

    def price(self) -> Elimination:
        """Raise the bound if this basis can, and drop every column that passes (8)."""
        self.check_given_bound()
        form, arithmetic = self.form, self.arithmetic
        columns = [j for j in form.columns if j < self.real_columns]
        table = form.lines(list(range(COST, BODY + len(form.basis))))[:, : len(columns)]
        c, A, b, cost = table[0], table[1:], form.right_side[BODY:], -form.right_side[COST]
        deltas = [_dual_bound(c, row, value, arithmetic) for row, value in zip(A, b, strict=True)]
        summed = _dual_bound(c, A.sum(axis=0), b.sum(), arithmetic)
        bounds = [cost + delta for delta in [*deltas, summed] if delta is not None]
        self.bound = max(bounds if self.bound is None else [self.bound, *bounds], default=None)
        gone = []
        for place in np.flatnonzero(arithmetic.signs(c) > 0):
            margin = self._margin(c[place], A[:, place], b)
            if margin is not None and arithmetic.sign(margin) > 0 and columns[place] not in form.basis:
                gone.append(Eliminated(columns[place], 3 if self._degenerate else 1, self._export(margin)))
        form.drop_columns([entry.column for entry in gone])
        corollary_5 = None if summed is None else -summed
        return Elimination([*map(self._export, deltas)], self._export(corollary_5), self._export(self._gap), gone)

    def leaving(self, row: int, column: Array) -> Eliminated | None:
        """Corollaries 2 and 4: whether the column about to leave ``row`` can go for good."""
        arithmetic, u, b = self.arithmetic, column[BODY:], self.form.right_side[BODY:]
        others = [i for i in np.flatnonzero(arithmetic.signs(u) > 0) if i != row]
        if others:
            if self._gap is None:
                return None
            farthest = max(self._gap / -column[COST], b[row] / u[row])
            if (arithmetic.signs(b[others] / u[others] - farthest) <= 0).any():
                return None
        return Eliminated(self.form.basis[row], 4 if self._degenerate else 2, None)

    @property
    def _gap(self) -> Number | None:
        return None if self.bound is None else -self.form.right_side[COST] - self.bound

    @property
    def _degenerate(self) -> bool:
        return not self.arithmetic.signs(self.form.right_side[BODY:]).all()

    def _margin(self, c: Number, a: Array, b: Array) -> Number | None:
        """The left side of (8), with Corollary 3's guard on the rows where ``b`` is zero."""
        negative = self.arithmetic.signs(a) < 0
        if not negative.any():
            return c
        if self._gap is None or (self.arithmetic.signs(b[negative]) <= 0).any():
            return None
        return c + self._gap * (a[negative] / b[negative]).min()

    def _export(self, value: Number | None) -> Number | None:
        return None if value is None else self.arithmetic.export(value)


def _dual_bound(c: Array, a: Array, b: Number, arithmetic: Arithmetic) -> Number | None:
    """(10): ``b`` times the largest ``mu`` with ``c - mu a >= 0``. The dual point is ``mu`` alone."""
    positive = np.flatnonzero(arithmetic.signs(a) > 0)
    if not len(positive):
        return None
    mu = (c[positive] / a[positive]).min()
    return None if (arithmetic.signs(c - a * mu) < 0).any() else b * mu
