"""Pederson's speed-ups (1995, section 7) and Ye's elimination (1987), as options of the simplex strategy."""

from typing import NamedTuple

import numpy as np

from pederson.arithmetic import Number
from pederson.compat.modules import keep_old_names
from pederson.data.arrays import Array
from pederson.data.rationals import to_fraction
from pederson.engine.degenerate import thaw
from pederson.engine.rules import Rule
from pederson.engine.search import CONSTANTS, Search, Target
from pederson.engine.signs import Conclusion, Finding
from pederson.engine.simplex import find_vertex, raise_objective, step_towards_zero
from pederson.errors import InputError
from pederson.options import Options
from pederson.proof.claim import Claim
from pederson.status import Status
from pederson.system import row_numbers, sense_sign


class Removal(NamedTuple):
    """After ``pivots`` pivots, ``row`` was dropped, or with the reason "tight" it was held at zero."""

    pivots: int
    row: int
    reason: str


class ShortcutRun:
    """With every option off, this is the plain strategy."""

    def __init__(self, search: Search, rule: Rule | None, options: Options) -> None:
        self.search, self.rule = search, rule
        self.drop_redundant, self.objective_cut = options.drop_redundant, options.objective_cut
        bound = options.bound
        self.eliminate = options.eliminate or bound is not None
        self.removals: list[Removal] = []
        self._face = _face_row(search, options.face)
        self._held: list[int] = []
        self._ceiling: Number = None
        if bound is not None:
            self._ceiling = search.arithmetic.number(to_fraction(bound)) * sense_sign(search.tableau.problem)
        self._face_maximum: Number = None

    def run(self) -> Claim:
        search = self.search
        if empty := find_vertex(search, self.rule, self._drop_by_sign_test):
            return empty
        if self._face is not None and (unbounded := self._search_face(self._face)):
            return unbounded
        claim = raise_objective(search, self.rule, self._at_feasible_vertex)
        if claim.status is Status.OPTIMAL and self._held:
            # The multipliers must hold for the whole problem. This also mends a false bound of the user's.
            search.movable[self._held] = True
            search.start_afresh()
            claim = raise_objective(search, self.rule)
        return claim

    def _at_feasible_vertex(self) -> None:
        self._drop_by_sign_test()
        self._drop_searched_face()
        if self.objective_cut:
            self._drop_behind_cut()
        if self.eliminate:
            self._eliminate_dimensions()

    def _drop_by_sign_test(self) -> None:
        search = self.search
        if not self.drop_redundant:
            return
        rows = search.nonbasic(search.rows)
        signs = search.arithmetic.signs(search.matrix[np.ix_(self._lines(), rows)])
        one_positive = ((signs > 0).sum(axis=0) == 1) & (search.arithmetic.signs(search.matrix[CONSTANTS, rows]) <= 0)
        # A pivot below changes the signs, so each row that looks promising is tested when its turn comes.
        for row in rows[(signs >= 0).all(axis=0) | one_positive].tolist():
            match search.tableau.sign_test(row):
                case Finding(Conclusion.REDUNDANT):
                    self._drop(row, "sign test")
                case Finding(Conclusion.BASIC_REDUNDANT, (coordinate,)) if search.movable[coordinate]:
                    basic = search.tableau.basic_constraints[coordinate]
                    assert basic is not None
                    search.pivot(row, coordinate, "removal")
                    self._drop(basic, "sign test")

    def _drop_behind_cut(self) -> None:
        """Drop the rows that follow from the basic ones and "objective >= its value here".

        The cut is never added to the tableau, where it would make the vertex degenerate.
        The path only climbs, so it keeps to the cut by itself.
        """
        search, lines = self.search, self._lines()
        rising, rows = search.improving(search.objective, lines), search.nonbasic(search.rows)
        if not len(rising):
            return  # At the optimum the cut would imply nearly every row, to no purpose.
        gains = search.gains(search.objective, lines)
        for row in rows[(search.arithmetic.signs(search.matrix[np.ix_(rising, rows)]) >= 0).all(axis=0)].tolist():
            if self._least_weight(-search.matrix[lines, row], gains) is not None:
                self._drop(row, "objective cut")

    def _search_face(self, row: int) -> Claim | None:
        """Find the maximum on the face where ``row`` is zero. Returns a claim only if it is unbounded."""
        search = self.search
        search.start_afresh()
        while search.live[row] and search.arithmetic.sign(search.matrix[CONSTANTS, row]) > 0:
            if not step_towards_zero(search, self.rule, Target(row, -1), "face"):
                self._drop(row, "empty face")
        thaw(search, None)
        rates = abs(search.matrix[search.coordinates, row])
        if not search.live[row] or not search.arithmetic.signs(rates).any():
            search.start_afresh()
            return None
        coordinate = int(search.coordinates[np.argmax(rates)])
        if row not in search.tableau.basis:
            search.pivot(row, coordinate, "face")
        search.movable[coordinate] = False
        search.start_afresh()
        claim = raise_objective(search, self.rule)
        search.movable[coordinate] = True
        search.start_afresh()
        self._face_maximum = self._value()
        return claim if claim.status is Status.UNBOUNDED else None

    def _drop_searched_face(self) -> None:
        """Once the path is above the face's maximum it cannot come back to the face."""
        if self._face is not None and self._face_maximum is not None:
            above = self.search.arithmetic.sign(self._value() - self._face_maximum) > 0
            if above and self.search.live[self._face] and self._face not in self.search.tableau.basis:
                self._drop(self._face, "face below the maximum")

    def _eliminate_dimensions(self) -> None:
        """Ye's Corollary 3: hold at zero each basic constraint that is tight at every optimum."""
        search = self.search
        rows = search.nonbasic(search.rows)
        self._lower_ceiling(rows)
        if self._ceiling is None or search.arithmetic.sign(gap := self._ceiling - self._value()) < 0:
            return
        slack, tight = search.having(1, CONSTANTS, rows), search.having(0, CONSTANTS, rows)
        for k in search.coordinates.tolist():
            steepest = max([0, *(search.matrix[k, slack] / search.matrix[CONSTANTS, slack])])
            test = search.gains(search.objective, k) + max(gap, 0) * steepest
            if search.arithmetic.sign(test) < 0 and not len(search.having(1, k, tight)):
                search.movable[k] = False
                self._held.append(k)
                self._record(search.tableau.basic_constraints[k], "tight")

    def _lower_ceiling(self, rows: Array) -> None:
        """Bound the maximum by each row (Ye's Theorem 2) and by their sum (Corollary 5)."""
        search = self.search
        block = search.matrix[np.ix_(np.append(search.coordinates, CONSTANTS), rows)]
        gains = search.gains(search.objective, search.coordinates)
        for column in [*block.T, block.sum(axis=1)]:
            weight = self._least_weight(gains, column[:-1])
            if weight is not None:
                ceiling = self._value() + weight * column[-1]
                self._ceiling = ceiling if self._ceiling is None else min(self._ceiling, ceiling)

    def _least_weight(self, base: Array, change: Array) -> Number:
        """The least ``t >= 0`` with ``base + t * change <= 0``, or None."""
        arithmetic = self.search.arithmetic
        falling = arithmetic.signs(change) < 0
        weight = max([0, *(base[falling] / -change[falling])])
        return None if (arithmetic.signs(base + change * weight) > 0).any() else weight

    def _lines(self) -> Array:
        """The coordinates of the basic inequalities, held or not."""
        basic = self.search.tableau.basic_constraints
        return np.flatnonzero([row is not None and self.search.live[row] for row in basic])

    def _value(self) -> Number:
        return self.search.matrix[CONSTANTS, self.search.objective.column]

    def _drop(self, row: int, reason: str) -> None:
        # A row that holds coordinates frozen is needed for the multipliers.
        if all(row != holder for holder, _ in self.search.frozen):
            self.search.drop(row)
            self._record(row, reason)

    def _record(self, row: int | None, reason: str) -> None:
        assert row is not None
        self.removals.append(Removal(self.search.budget.pivots, row, reason))


def _face_row(search: Search, face: int | str | None) -> int | None:
    """The row to search on. "auto" takes the one that most directly opposes the objective."""
    if face is None:
        return None
    if face != "auto":
        if isinstance(face, str):
            raise InputError(f"face must be a row number or 'auto', not {face!r}")
        return row_numbers([face], len(search.live), "face")[0]
    gains = search.gains(search.objective, search.coordinates)
    opposition = {}
    for row in search.rows.tolist():
        normal = search.matrix[search.coordinates, row]
        if (product := normal @ gains) < 0:
            opposition[row] = product**2 / (normal @ normal)
    return max(opposition, key=opposition.__getitem__, default=None)


keep_old_names(__name__)
